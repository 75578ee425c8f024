//! Dijkstra's algorithm on sets of states, taken only as far as it is asked. With one kind of step it is breadth first.

use super::kernel::{Relation, Set};
use crate::engine::Cost;
use crate::error::Result;
use crate::symbolic::sets::Distances;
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
pub(super) struct Dijkstra {
    /// Where the steps may lead.
    within: Set,
    steps: Vec<WeightedSteps>,
    /// One for each cost that some state is known to have, from the lowest up.
    settled: Vec<Ball>,
    /// The priority queue: by cost, the states that can be reached at that cost. Some may be reached for less.
    queue: BTreeMap<Cost, Set>,
}

impl Dijkstra {
    pub fn new(start: Set, within: &Set, steps: Vec<WeightedSteps>) -> Self {
        let queue = BTreeMap::from([(0, start)]);
        Dijkstra { within: within.clone(), steps, settled: Vec::new(), queue }
    }

    /// Every step costs 1.
    pub fn breadth_first(start: Set, within: &Set, relation: Rc<Relation>) -> Self {
        Dijkstra::new(start, within, vec![WeightedSteps { cost: 1, relation }])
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
        let mut entries = BTreeMap::new();
        for steps in &self.steps {
            let mut reached = layer.image(&steps.relation, &self.within)?;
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

    fn is_settled(&self, state: &[u32]) -> bool {
        self.settled.last().is_some_and(|ball| ball.states.contains(state))
    }
}

impl Distances for Dijkstra {
    fn cost_of(&mut self, state: &[u32]) -> Result<Option<Cost>> {
        // Only the first layer has states outside `within`.
        while !self.is_settled(state) && (self.settled.is_empty() || self.within.contains(state)) {
            if self.next_layer()?.is_none() {
                break;
            }
        }
        let first = self.settled.partition_point(|ball| !ball.states.contains(state));
        Ok(self.settled.get(first).map(|ball| ball.cost))
    }

    fn stop(&mut self) {
        self.queue.clear();
    }
}
