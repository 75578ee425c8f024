//! The supervisor and its strategies as source code.

use super::Workspace;
use crate::choice;
use crate::engine::Makeup;
use crate::error::Result;
use crate::generate::{Controller, c, structured_text};
use crate::model::{Forcing, TICK};
use serde::Deserialize;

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
        let (model, changes_mode) = (self.model(), self.model().changes_mode());
        let mut goals = match &request.goals {
            Some(goals) => goals.iter().map(|goal| self.event(goal)).collect::<Result<Vec<_>>>()?,
            None => model.event_ids().filter(|&event| event != TICK && changes_mode[event]).collect(),
        };
        goals.sort_unstable();
        goals.dedup();
        let name = match request.language {
            CodeLanguage::C => c::name(&request.name),
            CodeLanguage::St => structured_text::name(&request.name),
        };
        let nothing = Generated { name, goals: self.names(&goals), ..Generated::default() };
        let engine = choice::symbolic(&self.stepper, Makeup::TimedPlantAndSpecs, &self.budget)?;
        if engine.is_empty() {
            return Ok(nothing);
        }
        let policy = engine.policy(&goals, request.forcing)?.expect("the symbolic engine has a policy");
        let controller = Controller::new(model, &policy, request.forcing, &self.budget)?;
        let files = match request.language {
            CodeLanguage::C => c::files(&controller, &nothing.name),
            CodeLanguage::St => structured_text::files(&controller, &nothing.name),
        };
        Ok(Generated {
            files: files.into_iter().map(|(name, text)| GeneratedFile { name, text }).collect(),
            table_rows: controller.comparisons(),
            steps: controller.steps_of_an_event(),
            ..nothing
        })
    }
}
