//! The supervisor and its strategies as source code.

use super::Workspace;
use crate::choice;
use crate::engine::Makeup;
use crate::error::{Error, Result};
use crate::generate::{Controller, File, c, structured_text};
use crate::model::{EventId, Forcing};
use crate::text::ticks;
use serde::Deserialize;

/// From a bound or a deadline of so many ticks on, that is the likely reason why the diagrams meet their limit.
const LONG_TICKS: u32 = 1_000;

data! {
    /// What a controller is written in.
    #[derive(Copy, Default, Eq, Deserialize)]
    #[serde(rename_all = "snake_case")]
    pub enum CodeLanguage {
        /// C99: a header, its source and an example program.
        #[default]
        C,
        /// IEC 61131-3 Structured Text: one function block.
        St,
    }

    /// A controller as source code.
    #[derive(Default)]
    pub struct Generated {
        /// None if the supervisor is empty.
        pub files: Vec<GeneratedFile>,
        /// The name that was asked for, made safe for the language.
        pub name: String,
        /// The events that it has a strategy for.
        pub goals: Vec<String>,
        /// The rows of its table of tests, which is the part that can grow large.
        pub table_rows: usize,
        /// The most operators, assignments and rows that it takes to decide whether an event is allowed.
        pub steps: usize,
        /// Of names that had to be shortened or numbered. This is serialised only if there are any.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        #[cfg_attr(feature = "typescript", tsify(optional))]
        pub warnings: Vec<String>,
    }

    /// One file of a controller.
    pub struct GeneratedFile {
        /// With its extension, and no folder.
        pub name: String,
        /// All of it.
        pub text: String,
    }
}

options! {
    /// Which controller is wanted.
    #[derive(Default)]
    pub struct GenerateRequest {
        /// What to write it in.
        pub language: CodeLanguage,
        /// Of its files, and of its functions or its function block. Any text will do; with none it is `controller`.
        pub name: String,
        /// The events to make strategies for. With `None`, those that change a mode.
        pub goals: Option<Vec<String>>,
        /// What a forced event beats.
        pub forcing: Forcing,
    }
}

impl Workspace {
    /// Writes the supervisor and its strategies as code. The bytes depend only on the model and the request, since
    /// the tables always come from a symbolic synthesis of their own.
    pub fn generate(&self, request: &GenerateRequest) -> Result<Generated> {
        let longest = self.model().horizons().max().unwrap_or(0);
        self.write_controller(request).map_err(|error| match error {
            Error::TooLarge(why) if longest >= LONG_TICKS => Error::TooLarge(format!(
                "{why}. A controller is always made from diagrams, which grow with the bounds, and this model waits \
                 for up to {}",
                ticks(longest as usize, self.model().tick_microseconds)
            )),
            other => other,
        })
    }

    fn write_controller(&self, request: &GenerateRequest) -> Result<Generated> {
        let goals = self.goals(request)?;
        let name = match request.language {
            CodeLanguage::C => c::name(&request.name),
            CodeLanguage::St => structured_text::name(&request.name),
        };
        let mut generated = Generated { name, goals: self.names(&goals), ..Generated::default() };

        let supervisor = choice::on_diagrams(&self.stepper, Makeup::TimedPlantAndSpecs, &self.budget)?;
        if supervisor.is_empty() {
            return Ok(generated);
        }
        let controller = Controller::new(&*supervisor, &goals, request.forcing, &self.budget)?;
        let files = match request.language {
            CodeLanguage::C => c::files(&controller, &generated.name),
            CodeLanguage::St => structured_text::files(&controller, &generated.name),
        };

        generated.files = files.into_iter().map(|File { name, text }| GeneratedFile { name, text }).collect();
        generated.table_rows = controller.comparisons();
        generated.steps = controller.steps_of_an_event();
        generated.warnings = controller.warnings();
        Ok(generated)
    }

    /// Each once, in the order of their declaration.
    fn goals(&self, request: &GenerateRequest) -> Result<Vec<EventId>> {
        let Some(names) = &request.goals else {
            return Ok(self.model().reconfiguration_events());
        };
        let mut goals = Vec::new();
        for name in names {
            goals.push(self.event(name)?);
        }
        goals.sort_unstable();
        goals.dedup();
        Ok(goals)
    }
}
