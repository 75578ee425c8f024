//! From a model to its graphs: the activity graph, the timed graph and the supervisor.

mod code;
mod counter;
pub(crate) mod explain;
mod explore;
mod guards;
mod interner;
mod layout;
mod lookup;
mod moves;
mod outcomes;
mod prune;
mod rules;
mod supcon;
mod sweep;
mod tabulate;
mod words;

use crate::budget::Budget;
use crate::engine::Makeup;
use crate::error::Result;
use crate::explicit::graph::{Graph, StateIndex};
use crate::model::{Model, Situation};
use explore::Goal;
use rules::Rules;

pub(crate) use rules::Options;
pub(crate) use supcon::supervisor;

/// A product of blocks, whose states can be decoded into locations, variables and timers.
pub(crate) struct Product {
    pub graph: Graph,
    rules: Rules,
    /// The packed states, one after another.
    keys: Vec<u64>,
}

pub(crate) fn activity_graph(model: &Model, budget: &Budget) -> Result<Product> {
    explore::explore(model, Makeup::Activities, Goal::Everything, budget)
}

pub(crate) fn timed_graph(model: &Model, budget: &Budget) -> Result<Product> {
    explore::explore(model, Makeup::TimedPlant, Goal::Everything, budget)
}

/// The timed plant in product with the specs, with nothing removed.
pub(crate) fn closed_loop(model: &Model, budget: &Budget) -> Result<Product> {
    explore::explore(model, Makeup::TimedPlantAndSpecs, Goal::Everything, budget)
}

impl Product {
    fn key(&self, state: StateIndex) -> &[u64] {
        let words = self.rules.layout.words;
        &self.keys[state * words..][..words]
    }

    /// The state of a block of the model, or `None` if the block is not part of this product.
    pub fn location(&self, state: StateIndex, block: usize) -> Option<usize> {
        let key = self.key(state);
        let layout = &self.rules.layout;
        let count = layout.counts[block].map_or(0, |field| field.get(key));
        layout.locations[block].map(|field| field.get(key) + count)
    }

    pub fn makeup(&self) -> Makeup {
        self.rules.makeup
    }

    pub fn bytes(&self) -> u64 {
        self.graph.bytes() + 8 * self.keys.len() as u64
    }

    /// Overwrites the parts of a situation that this product has.
    pub fn decode(&self, model: &Model, state: StateIndex, situation: &mut Situation) {
        let key = self.key(state);
        let layout = &self.rules.layout;
        for (fields, values) in
            [(&layout.locations, &mut situation.locations), (&layout.timers, &mut situation.elapsed)]
        {
            for (field, value) in fields.iter().zip(values) {
                *value = field.map_or(*value, |field| field.get(key) as u32);
            }
        }
        for counter in &self.rules.counters {
            situation.locations[counter.block] += counter.count.get(key) as u32;
        }
        for ((field, variable), value) in
            layout.variables.iter().zip(&model.variables).zip(&mut situation.values)
        {
            *value = field.map_or(*value, |field| variable.least + field.get(key) as i32);
        }
    }

    /// What the plant can do in a state, and what the specs allow of it.
    pub fn options(&self, state: StateIndex) -> Options {
        let mut options = Options::default();
        self.read_options(state, &mut options);
        options
    }

    /// The same as [`Product::options`], into a value that it gave earlier.
    pub fn read_options(&self, state: StateIndex, options: &mut Options) {
        self.rules.options(self.key(state), options);
    }
}
