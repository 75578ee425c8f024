//! Paths, runs, timing and explanations, written once for every engine. Results are typed values, with no English.

pub(crate) mod chain;
pub(crate) mod coarsen;
mod leap;
pub(crate) mod missing_ticks;
pub(crate) mod neighbourhood;
pub(crate) mod orders;
pub(crate) mod paths;
pub(crate) mod play;
pub(crate) mod run;
mod schedule;
pub(crate) mod switches;
pub(crate) mod tighten;
pub(crate) mod timing;
pub(crate) mod trace;
mod trail;
pub(crate) mod waiting;
pub(crate) mod waits;
pub(crate) mod why;

use crate::budget::Budget;
use crate::engine::{Aim, Edge, Engine, Fork, Handle, Node};
use crate::model::EventId;
use std::rc::Rc;

/// A question, placed in a graph that is not empty.
pub(crate) struct Placed {
    pub engine: Rc<dyn Engine>,
    pub source: Handle,
    /// The event that the question leads up to.
    pub wanted: Option<EventId>,
    pub aim: Aim,
    pub budget: Budget,
}

impl Placed {
    fn is_target(&self, state: Handle, node: &Node) -> bool {
        self.aim.targets.contains(&*self.engine, state, node)
    }

    /// What the controller can do in a state, under the question's forcing.
    fn fork<'a>(&'a self, node: &'a Node) -> Fork<'a, impl Iterator<Item = Edge> + Clone> {
        node.fork(self.engine.model(), self.aim.forcing)
    }
}
