//! Chooses the engine for a stage. The command line, the library and the page all get their choice from here.

#[cfg(feature = "symbolic")]
mod trial;

#[cfg(feature = "symbolic")]
pub(crate) use trial::symbolic;

use crate::budget::Budget;
use crate::engine::{Engine, Makeup};
use crate::error::Result;
use crate::model::Stepper;
use serde::Deserialize;
use std::rc::Rc;

data! {
    /// Which engine is wanted.
    #[derive(Copy, Default, Eq, Deserialize)]
    #[serde(rename_all = "snake_case")]
    pub enum EngineChoice {
        /// The explicit engine up to the limit of states, or up to a million in a model with variables or requirements.
        /// Beyond that, the symbolic engine.
        Auto,
        /// States are explored one by one, and have numbers.
        #[default]
        Explicit,
        /// Sets of states are decision diagrams. States have no numbers, and their ids are only handles.
        Symbolic,
    }
}

/// One stage of a model, on its way to an engine.
pub(crate) struct Candidate<'a> {
    #[cfg_attr(not(feature = "symbolic"), expect(dead_code, reason = "only the symbolic engine reads it"))]
    pub stepper: &'a Rc<Stepper>,
    pub makeup: Makeup,
    pub budget: &'a Budget,
    /// Builds it on the explicit engine. The caller keeps that graph for whatever needs state numbers.
    pub explicit: &'a dyn Fn() -> Result<Rc<dyn Engine>>,
}

impl Candidate<'_> {
    pub fn build(&self, wanted: EngineChoice) -> Result<Rc<dyn Engine>> {
        match wanted {
            EngineChoice::Auto => self.on_either_engine(),
            EngineChoice::Explicit => (self.explicit)(),
            EngineChoice::Symbolic => self.on_symbolic_engine(),
        }
    }
}

#[cfg(not(feature = "symbolic"))]
impl Candidate<'_> {
    /// Past this many states, the page does better to fetch its full module, which has both engines.
    const MOST_SLIM_STATES: usize = 300_000;

    /// The slim module gives up on a large supervisor as at a limit, and the page then asks the full one.
    fn on_either_engine(&self) -> Result<Rc<dyn Engine>> {
        if cfg!(feature = "slim") && self.makeup == Makeup::TimedPlantAndSpecs {
            self.budget.watched(Box::new(|states| states > Self::MOST_SLIM_STATES), self.explicit)
        } else {
            (self.explicit)()
        }
    }

    fn on_symbolic_engine(&self) -> Result<Rc<dyn Engine>> {
        Err(crate::error::Error::Input("this build has no symbolic engine".into()))
    }
}
