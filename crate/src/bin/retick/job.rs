//! An open model, and where its answers go.

use crate::arguments::{Arguments, ModelFile};
use crate::input::{self, Source};
use crate::json::Printed;
use crate::output::{self, Failure};
use crate::progress::Bar;
use crate::report;
use retick::{EngineKind, Error, Question, Settings, Stage, Verification, Workspace};
use serde::Serialize;
use serde_json::Value;
use std::io::{self, Write};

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
    pub fn open(model: &ModelFile, arguments: &Arguments) -> Result<Self, Failure> {
        let source = input::read_model(&model.path)?;
        let mut settings = Settings::default();
        settings.set = arguments.set.iter().cloned().collect();
        (settings.folded, settings.engine) = (!arguments.json, arguments.engine());
        let mut workspace = match Workspace::with_settings(&source.text, arguments.limits(), settings) {
            Err(Error::Model(diagnostics)) => {
                return Err(input::foreign(&source.name, source.text.as_bytes())
                    .map_or(Failure::Model(source, diagnostics), Failure::Engine));
            }
            other => other?,
        };
        output::diagnose(&source, workspace.warnings());
        let bar = Bar::new();
        let shown = bar.clone();
        workspace.on_progress(move |progress| shown.show(progress));
        let mut job = Job { source, workspace, bar, json: arguments.json, verification: None };
        job.verification = arguments.verify.then(|| job.workspace.verify()).transpose()?;
        Ok(job)
    }

    /// Refuses a question whose trace lacks ticks, and says where they go.
    pub fn possible(&self, question: Question) -> Result<Question, Error> {
        let mended =
            if question.after.is_empty() { None } else { self.workspace.with_ticks(&question.after)? };
        match mended.map(|mended| (mended, self.workspace.source(&question))) {
            Some((mended, Err(error))) => {
                Err(Error::Input(format!("{error}. It lacks only ticks: {mended}")))
            }
            _ => Ok(question),
        }
    }

    pub fn style(&self, stage: Stage) -> Result<report::Style, Error> {
        Ok(report::Style {
            tick: self.workspace.outline().tick_microseconds,
            has_numbers: self.has_numbers(stage)?,
        })
    }

    fn has_numbers(&self, stage: Stage) -> Result<bool, Error> {
        Ok(self.workspace.engine_of(stage)? == EngineKind::Explicit)
    }

    /// Prints an answer about a stage that either engine may hold.
    pub fn answer_about(
        &self,
        stage: Stage,
        yes: bool,
        value: &Value,
        as_text: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Verdict {
        self.print(
            self.workspace.engine_of(stage)?,
            yes,
            Printed { value, has_numbers: self.has_numbers(stage)? },
            as_text,
        )
    }

    /// Prints an answer that only the explicit engine gives.
    pub fn answer(
        &self,
        yes: bool,
        value: impl Serialize,
        as_text: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Verdict {
        self.print(EngineKind::Explicit, yes, value, as_text)
    }

    /// With the self-check if that was asked for. A failed self-check makes the answer a no.
    fn print(
        &self,
        engine: EngineKind,
        yes: bool,
        value: impl Serialize,
        as_text: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Verdict {
        #[derive(Serialize)]
        struct Answer<'a, T> {
            #[serde(flatten)]
            value: T,
            engine: EngineKind,
            #[serde(skip_serializing_if = "Option::is_none")]
            verification: &'a Option<Verification>,
        }
        self.bar.clear();
        output::answer(self.json, &Answer { value, engine, verification: &self.verification }, |out| {
            as_text(out)?;
            self.verification.iter().try_for_each(|verification| report::verification(out, verification))
        })?;
        Ok(yes && self.verification.iter().all(|verification| verification.faults.is_empty()))
    }
}
