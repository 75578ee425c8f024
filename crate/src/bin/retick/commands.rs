//! What each command does. A command's result says whether its answer is yes.

use crate::arguments::{Arguments, Command, ModelFile};
use crate::input::{self, Source};
use crate::output::{self, Failure};
use crate::progress::Bar;
use crate::report;
use retick::{Error, Ranking, Stage, Workspace};
use serde::Serialize;
use serde_json::json;
use std::io::{self, Write};

type Verdict = Result<bool, Failure>;

/// An open model, and where its answers go.
struct Job {
    source: Source,
    workspace: Workspace,
    bar: Bar,
    json: bool,
}

pub fn run(arguments: &Arguments) -> Verdict {
    let open = |model| Job::open(model, arguments);
    match &arguments.command {
        Command::Check(model) => open(model)?.check(),
        Command::Synth { model, stage } => open(model)?.synth((*stage).into()),
        Command::Solve { model, question, minimize, paths } => {
            let job = open(model)?;
            let mut ranking = Ranking::default();
            (ranking.minimize, ranking.paths) = ((*minimize).into(), *paths);
            job.solve(&question.question(&job.workspace)?, &ranking)
        }
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.bar.clear();
    }
}

impl Job {
    fn open(model: &ModelFile, arguments: &Arguments) -> Result<Self, Failure> {
        let source = input::read_model(&model.path)?;
        let mut workspace = match Workspace::new(&source.text, arguments.limits()) {
            Err(Error::Model(diagnostics)) => return Err(Failure::Model(source, diagnostics)),
            other => other?,
        };
        output::diagnose(&source, workspace.warnings());
        let bar = Bar::new();
        let shown = bar.clone();
        workspace.on_progress(move |progress| shown.show(progress));
        Ok(Job { source, workspace, bar, json: arguments.json })
    }

    fn answer(
        &self,
        value: &impl Serialize,
        as_text: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        self.bar.clear();
        output::answer(self.json, value, as_text)
    }

    fn check(&self) -> Verdict {
        let late = self.workspace.time_warning()?;
        self.bar.clear();
        output::diagnose(&self.source, late.as_slice());
        let (diagnostics, outline) =
            ([self.workspace.warnings(), late.as_slice()].concat(), self.workspace.outline());
        let value = json!({ "diagnostics": diagnostics, "kind": outline.kind });
        self.answer(&value, |out| report::check(out, &self.source.name, &outline, diagnostics.len()))?;
        Ok(true)
    }

    fn synth(&self, stage: Stage) -> Verdict {
        let size = self.workspace.size(stage)?;
        let value = json!({ "stage": stage, "states": size.states, "transitions": size.transitions });
        self.answer(&value, |out| report::size(out, stage, size))?;
        Ok(size.states > 0)
    }

    fn solve(&self, question: &retick::Question, ranking: &Ranking) -> Verdict {
        let solution = self.workspace.solve(question, ranking)?;
        let source = solution.source.map(|id| self.workspace.state(ranking.on, id)).transpose()?;
        self.answer(&solution, |out| {
            report::question(out, question, source.as_ref())?;
            report::solution(out, &solution)
        })?;
        Ok(solution.solvable)
    }
}
