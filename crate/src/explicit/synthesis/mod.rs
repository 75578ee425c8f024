//! From a model to its graphs: the activity graph, the timed graph and the supervisor.

pub(crate) mod explain;
mod explore;
mod interner;
mod layout;
mod lookup;
mod moves;
mod prune;
mod rules;
mod supcon;
mod sweep;
mod words;

use crate::budget::Budget;
use crate::error::Result;
use crate::explicit::graph::{Graph, StateNumber};
use crate::model::{EventId, Model, TICK};
use explore::Goal;
use rules::{Parts, Rules};

pub(crate) use rules::Options;
pub(crate) use supcon::supervisor;

/// A product of blocks, whose states can be decoded into locations and timers.
pub(crate) struct Product {
    pub graph: Graph,
    rules: Rules,
    /// The packed states, one after another.
    keys: Vec<u64>,
}

pub(crate) fn activity_graph(model: &Model, budget: &Budget) -> Result<Product> {
    explore::explore(model, Parts::Activities, Goal::Everything, budget)
}

pub(crate) fn timed_graph(model: &Model, budget: &Budget) -> Result<Product> {
    explore::explore(model, Parts::TimedPlant, Goal::Everything, budget)
}

/// The timed plant in product with the specs, with nothing removed.
pub(crate) fn closed_loop(model: &Model, budget: &Budget) -> Result<Product> {
    explore::explore(model, Parts::TimedPlantAndSpecs, Goal::Everything, budget)
}

impl Product {
    fn key(&self, state: StateNumber) -> &[u64] {
        let words = self.rules.layout.words;
        &self.keys[state * words..][..words]
    }

    /// The state of a block of the model, or `None` if the block is not part of this product.
    pub fn location(&self, state: StateNumber, block: usize) -> Option<usize> {
        self.rules.layout.locations[block].map(|field| field.get(self.key(state)))
    }

    /// How many ticks an event has been defined for, counted no further than its bounds can tell apart.
    pub fn elapsed(&self, state: StateNumber, event: EventId) -> Option<u32> {
        self.rules.layout.timers[event].map(|field| field.get(self.key(state)) as u32)
    }

    /// What the plant can do in a state, and what the specs allow of it.
    pub fn options(&self, state: StateNumber) -> Options {
        let mut options = Options::default();
        self.read_options(state, &mut options);
        options
    }

    /// The same as [`Product::options`], into a value that it gave earlier.
    pub fn read_options(&self, state: StateNumber, options: &mut Options) {
        self.rules.options(self.key(state), options);
    }

    /// The prohibitible events that the plant can do in a state, whose `options` these are, and this graph cannot.
    pub fn disabled<'a>(&'a self, state: StateNumber, options: &'a Options) -> impl Iterator<Item = EventId> {
        options.plant_events().filter(move |&event| event != TICK && self.graph.step(state, event).is_none())
    }
}
