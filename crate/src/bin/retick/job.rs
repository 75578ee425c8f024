//! An open model, and where its answers go.

use crate::arguments::{Arguments, ModelFile};
use crate::input::{self, Source};
use crate::output::{self, Failure};
use crate::progress::Bar;
use crate::report;
use retick::{Error, Settings, Verification, Workspace};
use serde::Serialize;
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
        settings.folded = !arguments.json;
        settings.set = arguments.set.iter().cloned().collect();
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

    /// Prints an answer, with the self-check if that was asked for. A failed self-check makes it a no.
    pub fn answer(
        &self,
        yes: bool,
        value: impl Serialize,
        as_text: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Verdict {
        #[derive(Serialize)]
        struct Answer<'a, T> {
            #[serde(flatten)]
            value: T,
            #[serde(skip_serializing_if = "Option::is_none")]
            verification: &'a Option<Verification>,
        }
        self.bar.clear();
        output::answer(self.json, &Answer { value, verification: &self.verification }, |out| {
            as_text(out)?;
            self.verification.iter().try_for_each(|verification| report::verification(out, verification))
        })?;
        Ok(yes && self.verification.iter().all(|verification| verification.faults.is_empty()))
    }
}
