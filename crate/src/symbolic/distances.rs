//! Dijkstra's algorithm on sets of states, taken only as far as it is asked. With one kind of step it is breadth first.

use super::diagram::{Relation, Set};
use crate::engine::Cost;
use crate::error::Result;
use std::collections::BTreeMap;
use std::rc::Rc;

/// Steps that all cost the same.
pub(super) struct WeightedSteps {
    /// More than 0.
    pub cost: Cost,
    pub relation: Rc<Relation>,
}

/// All the states that cost no more than this.
struct Ball {
    cost: Cost,
    states: Set,
}

/// The least cost of reaching each state from some starting states.
pub(super) struct Distances {
    /// Where the steps may lead.
    within: Set,
    steps: Vec<WeightedSteps>,
    /// States that get a cost, and from which no step is taken.
    ends: Option<Set>,
    /// One for each cost that some state is known to have, from the lowest up.
    settled: Vec<Ball>,
    /// The priority queue: by cost, the states that can be reached at that cost. Some may be reached for less.
    queue: BTreeMap<Cost, Set>,
}

impl Distances {
    pub fn new(start: Set, within: &Set, steps: Vec<WeightedSteps>) -> Self {
        let queue = BTreeMap::from([(0, start)]);
        Distances { within: within.clone(), steps, ends: None, settled: Vec::new(), queue }
    }

    /// Every step costs 1.
    pub fn breadth_first(start: Set, within: &Set, relation: Rc<Relation>) -> Self {
        Distances::new(start, within, vec![WeightedSteps { cost: 1, relation }])
    }

    /// No way leads on from these states.
    pub fn ending_at(self, ends: Set) -> Self {
        Distances { ends: Some(ends), ..self }
    }

    /// The states of the next higher cost. `None` once all that can be reached has been given.
    pub fn next_layer(&mut self) -> Result<Option<Set>> {
        // All states that cost less than the first of the queue are settled, and their successors are queued. An entry
        // that has no new state queues nothing, so the queue runs out or a layer is found.
        while let Some((&cost, queued)) = self.queue.first_key_value() {
            let mut layer = queued.clone();
            let mut states = queued.clone();
            if let Some(cheaper) = self.settled.last() {
                layer = queued.minus(&cheaper.states)?;
                states = queued.or(&cheaper.states)?;
            }
            let entries = self.entries_after(&layer, cost)?;

            // Nothing changes until all that can fail is done, so that a later question can go on from here.
            self.queue.pop_first();
            self.queue.extend(entries);
            if !layer.is_empty() {
                self.settled.push(Ball { cost, states });
                return Ok(Some(layer));
            }
        }
        Ok(None)
    }

    /// The entries of the queue that change when the steps are taken from a layer of this cost.
    fn entries_after(&self, layer: &Set, cost: Cost) -> Result<BTreeMap<Cost, Set>> {
        let sources = match &self.ends {
            Some(ends) => layer.minus(ends)?,
            None => layer.clone(),
        };

        let mut entries = BTreeMap::new();
        for steps in &self.steps {
            let mut reached = sources.image(&steps.relation, &self.within)?;
            if reached.is_empty() {
                continue;
            }
            let total = cost + steps.cost;
            if let Some(queued) = self.queue.get(&total) {
                reached = queued.or(&reached)?;
            }
            entries.insert(total, reached);
        }
        Ok(entries)
    }

    /// The cost of a state, if the search has come to it yet.
    pub fn known_cost(&self, state: &[u32]) -> Option<Cost> {
        let first = self.settled.partition_point(|ball| !ball.states.contains(state));
        self.settled.get(first).map(|ball| ball.cost)
    }

    /// The cost of a state. `None` if it cannot be reached.
    pub fn cost_of(&mut self, state: &[u32]) -> Result<Option<Cost>> {
        while !self.is_settled(state) {
            if self.next_layer()?.is_none() {
                break;
            }
        }
        Ok(self.known_cost(state))
    }

    fn is_settled(&self, state: &[u32]) -> bool {
        self.settled.last().is_some_and(|ball| ball.states.contains(state))
    }
}
