//! Small pieces of a graph, for a view that must never hold the whole of a large one.

use super::Placed;
use super::trail::Trail;
use super::waits::Folding;
use crate::engine::{Engine, Field, Handle};
use crate::error::Result;
use std::collections::HashSet;

/// Predecessors are many where a reset leads back to one state, and would crowd out all else.
const MOST_PREDECESSORS: usize = 8;

/// A state in the list and in the set of [`Chosen`], which may just have doubled.
pub(crate) const CHOSEN_BYTES: usize = 56;

/// Distinct states in the order in which they were offered, up to a limit.
pub(crate) struct Chosen {
    pub order: Vec<Handle>,
    pub members: Trail,
    most: usize,
}

impl Chosen {
    pub fn new(most: usize) -> Self {
        Chosen { order: Vec::new(), members: Trail::default(), most }
    }

    pub fn is_full(&self) -> bool {
        self.order.len() >= self.most
    }

    /// Whether the state was taken: it is new, and there was room.
    pub fn add(&mut self, state: Handle) -> bool {
        if self.is_full() || !self.members.add(state, self.order.len()) {
            return false;
        }
        self.order.push(state);
        true
    }

    /// Adds states breadth first from the initial one.
    pub fn flood(&mut self, graph: &Folding) -> Result<()> {
        // The queue is a list of its own, since the search must also pass through states that were chosen before.
        let mut queue = Chosen::new(self.most);
        queue.add(Handle::INITIAL);
        let mut next = 0;
        while let Some(&state) = queue.order.get(next) {
            next += 1;
            self.add(state);
            for target in graph.successors(state, &self.members)? {
                queue.add(target);
            }
        }
        Ok(())
    }

    /// `seeds`; then `expanded` with their successors and predecessors; then what is `depth` steps ahead of `seeds`.
    pub fn surround(
        &mut self,
        engine: &dyn Engine,
        graph: &Folding,
        seeds: &[Handle],
        expanded: &[Handle],
        depth: usize,
    ) -> Result<()> {
        let mut layer = self.add_all(seeds);

        let mut around = HashSet::new();
        for &state in expanded {
            let neighbours = self.with_neighbours(engine, graph, state)?;
            around.extend(self.add_all(&neighbours));
        }

        // Breadth first. What lies around an expanded state is chosen already, but has still to be walked through.
        let mut walked: HashSet<Handle> = layer.iter().copied().collect();
        for _ in 0..depth {
            for state in std::mem::take(&mut layer) {
                for next in graph.successors(state, &self.members)? {
                    let may_walk = self.add(next) || around.contains(&next);
                    if may_walk && walked.insert(next) {
                        layer.push(next);
                    }
                }
            }
            if layer.is_empty() {
                break;
            }
        }
        Ok(())
    }

    /// Gives those that were taken.
    fn add_all(&mut self, states: &[Handle]) -> Vec<Handle> {
        let mut taken = Vec::new();
        for &state in states {
            if self.add(state) {
                taken.push(state);
            }
        }
        taken
    }

    /// A state, its successors, and then some predecessors. Those take a search, which is spared once there is no room.
    fn with_neighbours(&self, engine: &dyn Engine, graph: &Folding, state: Handle) -> Result<Vec<Handle>> {
        let before =
            if self.is_full() { Vec::new() } else { engine.predecessors(state, MOST_PREDECESSORS)? };
        let after = graph.successors(state, &self.members)?;
        Ok([vec![state], after, before].concat())
    }
}

/// Up to `most` states of the attraction field, nearest to the source first.
pub(crate) fn nearest_in_field(placed: &Placed, field: &dyn Field, most: usize) -> Result<Vec<Handle>> {
    let mut chosen = Chosen::new(most);
    if field.contains(placed.source) {
        chosen.add(placed.source);
    }

    // Breadth first: the chosen states from `next` on are the queue.
    let mut held = placed.budget.hold(0)?;
    let mut next = 0;
    while next < chosen.order.len() && !chosen.is_full() {
        let state = chosen.order[next];
        next += 1;
        placed.budget.pulse("searching", next);
        held.resize(chosen.order.len() as u64 * CHOSEN_BYTES as u64)?;
        let node = placed.engine.node(state)?;
        if placed.is_target(state, &node) {
            continue;
        }
        for (_, edge) in placed.fork(&node).forcible_steps() {
            if field.contains(edge.target) {
                chosen.add(edge.target);
            }
        }
    }
    Ok(chosen.order)
}
