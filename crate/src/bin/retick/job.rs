//! An open model, and where its answers go.

use crate::arguments::{Arguments, ModelFile};
use crate::coarser::Adviser;
use crate::input::{self, Source};
use crate::json::Printed;
use crate::numbers::grouped;
use crate::output::{self, Failure};
use crate::progress::Bar;
use crate::report;
use retick::{Count, EngineKind, Error, Question, Sets, Stage, Storage, Verification, Workspace};
use serde::Serialize;
use serde_json::Value;
use std::io::{self, Write};
use std::rc::Rc;

/// Every state's number is below this. The library takes an id from here on for one of its own handles.
const MOST_STATES: usize = 1 << 30;

/// Whether a command's answer is yes.
pub type Verdict = Result<bool, Failure>;

pub struct Job {
    pub source: Source,
    pub workspace: Workspace,
    pub bar: Bar,
    json: bool,
    verification: Option<Verification>,
}

impl Drop for Job {
    fn drop(&mut self) {
        self.bar.clear();
    }
}

impl Job {
    pub fn open(model: &ModelFile, arguments: &Arguments, adviser: &Rc<Adviser>) -> Result<Self, Failure> {
        let source = input::read_model(&model.path)?;
        let settings = arguments.settings();
        let mut workspace = match Workspace::with_settings(&source.text, arguments.limits(), settings) {
            Ok(workspace) => workspace,
            Err(Error::Model(diagnostics)) => {
                return Err(match input::foreign(&source.name, source.text.as_bytes()) {
                    Some(advice) => Failure::Engine(advice),
                    None => Failure::Model(source, diagnostics),
                });
            }
            Err(error) => return Err(error.into()),
        };
        output::diagnose(&source, workspace.warnings());

        let bar = Bar::new();
        let shown = bar.clone();
        let adviser = adviser.clone();
        adviser.take_up(&source.text);
        workspace.on_progress(move |progress| {
            shown.show(progress);
            adviser.note_work(&shown);
        });

        let mut job = Job { source, workspace, bar, json: arguments.json, verification: None };
        if arguments.verify {
            job.verification = Some(job.workspace.verify()?);
        }
        Ok(job)
    }

    /// Runs a command that answers this question. If it is refused, and the trace lacks only ticks, the refusal says
    /// where they go.
    pub fn ask(&self, question: &Question, command: impl FnOnce() -> Verdict) -> Verdict {
        self.check_numbers(question)?;
        let verdict = command();
        let is_refused = matches!(verdict, Err(Failure::Engine(Error::Input(_))));
        if is_refused
            && !question.after.is_empty()
            && let Some(mended) = self.workspace.with_ticks(&question.after)?
            && let Err(error) = self.workspace.source(question)
        {
            return Err(Error::Input(format!("{error}. It lacks only ticks: {mended}")).into());
        }
        verdict
    }

    /// A user can give only numbers, so none may be taken for a handle of the symbolic engine.
    pub fn check_numbers(&self, question: &Question) -> Result<(), Error> {
        let mut numbers = question.from.into_iter().chain(question.to);
        if let Some(number) = numbers.find(|&number| number >= MOST_STATES)
            && self.workspace.engine_of(Stage::Supervisor)? == EngineKind::Symbolic
        {
            let most = grouped(MOST_STATES - 1);
            return Err(Error::Input(format!(
                "there is no state {number}: no state has a number above {most}"
            )));
        }
        Ok(())
    }

    /// How many states of a stage meet a condition, if one is given. Of the supervisor's, only those that can be the
    /// source of a question count.
    pub fn matching(&self, stage: Stage, condition: Option<&str>) -> Result<Option<Count>, Error> {
        let Some(condition) = condition else { return Ok(None) };
        if stage != Stage::Supervisor {
            return self.workspace.matching(stage, condition).map(Some);
        }
        let mut question = Question::default();
        question.condition = Some(condition.to_owned());
        self.workspace.sources(&question).map(Some)
    }

    pub fn style(&self, stage: Stage) -> Result<report::Style, Error> {
        Ok(report::Style {
            tick: self.workspace.outline().tick_microseconds,
            has_numbers: self.workspace.engine_of(stage)? == EngineKind::Explicit,
        })
    }

    /// Prints an answer about a stage that either engine may hold.
    pub fn answer_about(
        &self,
        stage: Stage,
        yes: bool,
        value: &Value,
        as_text: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Verdict {
        let is_of_plant = matches!(stage, Stage::Activity | Stage::Timed);
        let warnings = if is_of_plant { Vec::new() } else { self.workspace.supervisor_warnings()? };

        self.print(self.workspace.storage(stage)?, yes, Printed(value), &warnings, as_text)
    }

    /// Prints an answer that only the explicit engine gives.
    pub fn answer(
        &self,
        yes: bool,
        value: impl Serialize,
        warnings: &[String],
        as_text: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Verdict {
        self.print(Storage::default(), yes, value, warnings, as_text)
    }

    /// With the self-check if that was asked for. A failed self-check makes the answer a no.
    pub fn print(
        &self,
        storage: Storage,
        yes: bool,
        value: impl Serialize,
        warnings: &[String],
        as_text: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Verdict {
        #[derive(Serialize)]
        struct Answer<'a, T> {
            #[serde(flatten)]
            value: T,
            engine: EngineKind,
            #[serde(skip_serializing_if = "Option::is_none")]
            sets: Option<Sets>,
            #[serde(skip_serializing_if = "<[String]>::is_empty")]
            warnings: &'a [String],
            #[serde(skip_serializing_if = "Option::is_none")]
            verification: &'a Option<Verification>,
        }

        self.bar.clear();
        output::warn(warnings);
        let Storage { engine, sets, .. } = storage;
        let answer = Answer { value, engine, sets, warnings, verification: &self.verification };
        output::answer(self.json, &answer, |out| {
            as_text(out)?;
            if let Some(verification) = &self.verification {
                report::verification(out, verification)?;
            }
            Ok(())
        })?;

        let is_sound = self.verification.as_ref().is_none_or(|verification| verification.faults.is_empty());
        Ok(yes && is_sound)
    }
}
