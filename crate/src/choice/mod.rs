//! Chooses the engine for a stage. The command line, the library and the page all get their choice from here.
//!
//! - `trial` finds the engine to start with, and which others are worth a try.
//! - `race` chooses between zones and diagrams.
//! - `thresholds` says up to how many states the explicit engine is kept.
//! - `seat` holds the engine, and changes it when a question is too much for it.
//! - `only_explicit` stands in for all of those in a build that has one engine.

#[cfg(not(feature = "symbolic"))]
mod only_explicit;
#[cfg(feature = "symbolic")]
mod race;
#[cfg(feature = "symbolic")]
mod seat;
#[cfg(feature = "symbolic")]
mod thresholds;
#[cfg(feature = "symbolic")]
mod trial;

#[cfg(not(feature = "symbolic"))]
pub(crate) use only_explicit::Seat;
#[cfg(feature = "symbolic")]
pub(crate) use {seat::Seat, thresholds::Thresholds, trial::on_diagrams};

use crate::budget::Budget;
use crate::engine::{Engine, Makeup, Stage};
use crate::error::Result;
use crate::explicit::Stages;
use crate::model::Stepper;
use serde::Deserialize;
use std::rc::Rc;

/// The explicit engine reads so many words of its tables in the time that a state of a small model takes it.
const WORDS_PER_SMALL_STATE: usize = 256;

data! {
    /// Which engine is wanted.
    #[derive(Copy, Default, Eq, Deserialize)]
    #[serde(rename_all = "snake_case")]
    pub enum EngineChoice {
        /// The explicit engine up to the limit of states, and the symbolic one beyond. In a model with variables or
        /// requirements, the symbolic engine has its chance from a million states on. A question that is too much for
        /// one engine goes to the other, which then holds the stage. The ids of states stay valid.
        Auto,
        /// States are explored one by one, and have numbers.
        #[default]
        Explicit,
        /// States are handled in whole sets, stored in whichever way suits the model. States have no numbers, and
        /// their ids are only handles.
        Symbolic,
        /// The symbolic engine, with zones as its sets.
        Zones,
        /// The symbolic engine, with decision diagrams as its sets.
        Diagrams,
    }
}

/// One stage of a model, on its way to an engine.
pub(crate) struct Candidate<'a> {
    pub stage: Stage,
    pub makeup: Makeup,
    pub wanted: EngineChoice,
    pub budget: &'a Budget,
    /// Keeps the explicit engine's graph, also for whatever needs state numbers.
    pub stages: &'a Stages,
    pub stepper: &'a Rc<Stepper>,
    #[cfg(feature = "symbolic")]
    pub thresholds: Thresholds,
}

impl Candidate<'_> {
    /// How many states of a small model take the explicit engine as long as one of these. For each state it reads a
    /// set of events for each block.
    fn state_weight(&self) -> usize {
        let model = &self.stepper.model;
        let words = self.makeup.blocks(model).count().saturating_mul(model.events.len().div_ceil(64));
        1 + words / WORDS_PER_SMALL_STATE
    }

    fn on_explicit_engine(&self) -> Result<Rc<dyn Engine>> {
        Ok(self.stages.get(self.stage)?)
    }
}
