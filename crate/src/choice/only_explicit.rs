//! The choice in a build without the symbolic engine.

use super::{Candidate, EngineChoice};
use crate::engine::{Engine, Handle, Makeup};
use crate::error::{Error, Result};
use crate::model::Model;
use std::rc::Rc;

/// Past this many states of a small model, the page does better to fetch its full module, which has both engines.
const MOST_SLIM_STATES: usize = 300_000;
/// So many waits are taken to run side by side.
const CONCURRENT_WAITS: usize = 3;

/// It has nothing to hold, since the explicit engine keeps its own graphs.
#[derive(Default)]
pub(crate) struct Seat {}

impl Seat {
    /// The slim module gives up on a large supervisor as at a limit, and the page then asks the full one.
    pub fn engine(&self, candidate: &Candidate) -> Result<Rc<dyn Engine>> {
        let may_hand_over = cfg!(feature = "slim") && candidate.makeup == Makeup::TimedPlantAndSpecs;
        match candidate.wanted {
            EngineChoice::Auto if may_hand_over => {
                let most_states = MOST_SLIM_STATES / candidate.state_weight();
                if long_wait_states(&candidate.stepper.model) > most_states {
                    return Err(Error::StateLimit { limit: most_states });
                }
                let watcher = Box::new(move |states, _| states > most_states);
                candidate.budget.watched(watcher, || candidate.on_explicit_engine())
            }
            EngineChoice::Auto | EngineChoice::Explicit => candidate.on_explicit_engine(),
            EngineChoice::Symbolic | EngineChoice::Zones | EngineChoice::Diagrams => {
                Err(Error::Input("this build has no symbolic engine".into()))
            }
        }
    }

    pub fn carried(&self, _former: Handle) -> Option<Handle> {
        None
    }
}

/// A guess at the states that the longest bounds and deadlines alone make. It spares a model with long bounds an
/// exploration that is bound to fail, and a wrong guess costs only the download of the full module.
fn long_wait_states(model: &Model) -> usize {
    let mut longest = [0; CONCURRENT_WAITS];
    for mut ticks in model.horizons() {
        for kept in &mut longest {
            if ticks > *kept {
                std::mem::swap(kept, &mut ticks);
            }
        }
    }
    longest.iter().map(|&ticks| ticks as usize + 1).fold(1, usize::saturating_mul)
}
