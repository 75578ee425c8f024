//! Paths, runs, timing and explanations, written once for every engine. Results are typed values, with no English.

pub(crate) mod chain;
pub(crate) mod neighbourhood;
pub(crate) mod orders;
pub(crate) mod paths;
pub(crate) mod play;
pub(crate) mod run;
pub(crate) mod switches;
pub(crate) mod tighten;
pub(crate) mod timing;
pub(crate) mod trace;
pub(crate) mod waits;
pub(crate) mod why;

use crate::budget::Budget;
use crate::engine::{Aim, Engine, StateId};
use crate::model::EventId;
use std::rc::Rc;

/// A question, placed in a graph that is not empty.
pub(crate) struct Placed {
    pub engine: Rc<dyn Engine>,
    pub source: StateId,
    /// The event that the question leads up to.
    pub wanted: Option<EventId>,
    pub aim: Aim,
    pub budget: Budget,
}
