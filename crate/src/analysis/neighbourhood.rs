//! Small pieces of a graph, for a view that must never hold the whole of a large one.

use super::Placed;
use super::waits::Folding;
use crate::engine::{Engine, Field, StateId};
use crate::error::Result;
use std::collections::HashSet;

/// Predecessors are many where a reset leads back to one state, and would crowd out all else.
const MOST_PREDECESSORS: usize = 8;

/// Distinct states in the order in which they were offered, up to a limit.
pub(crate) struct Chosen {
    pub order: Vec<StateId>,
    pub members: HashSet<StateId>,
    most: usize,
}

impl Chosen {
    pub fn new(most: usize) -> Self {
        Chosen { order: Vec::new(), members: HashSet::new(), most }
    }

    pub fn is_full(&self) -> bool {
        self.order.len() >= self.most
    }

    pub fn add(&mut self, state: StateId) -> bool {
        let is_new = !self.is_full() && self.members.insert(state);
        self.order.extend(is_new.then_some(state));
        is_new
    }

    /// The targets of a state's edges. A wait ends at a state that is chosen already.
    fn successors(&self, graph: &Folding, state: StateId) -> Result<Vec<StateId>> {
        let (edges, _) = graph.edges(state, &self.members, false)?;
        Ok(edges.iter().map(|edge| edge.target).collect())
    }

    /// Adds states breadth first from the initial one.
    pub fn flood(&mut self, graph: &Folding) -> Result<()> {
        let (mut all, mut next) = (Chosen::new(self.most), 0);
        all.add(StateId::INITIAL);
        while let Some(&state) = all.order.get(next) {
            next += 1;
            self.add(state);
            self.successors(graph, state)?.into_iter().for_each(|target| _ = all.add(target));
        }
        Ok(())
    }

    /// `seeds`; then `expanded` with their successors and predecessors; then what is `depth` steps ahead of `seeds`.
    pub fn surround(
        &mut self,
        engine: &dyn Engine,
        graph: &Folding,
        seeds: &[StateId],
        expanded: &[StateId],
        depth: usize,
    ) -> Result<()> {
        let mut layer: Vec<StateId> = seeds.iter().copied().filter(|&state| self.add(state)).collect();
        let mut around = HashSet::new();
        for &state in expanded {
            let before =
                if self.is_full() { Vec::new() } else { engine.predecessors(state, MOST_PREDECESSORS)? };
            let after = self.successors(graph, state)?;
            around.extend([state].into_iter().chain(after).chain(before).filter(|&state| self.add(state)));
        }
        let mut walked: HashSet<StateId> = layer.iter().copied().collect();
        for _ in 0..depth {
            for state in std::mem::take(&mut layer) {
                let after = self.successors(graph, state)?;
                let is_next =
                    |next: &StateId| (self.add(*next) || around.contains(next)) && walked.insert(*next);
                layer.extend(after.into_iter().filter(is_next));
            }
            if layer.is_empty() {
                break;
            }
        }
        Ok(())
    }
}

/// Up to `most` states of the attraction field, nearest to the source first.
pub(crate) fn nearest_in_field(placed: &Placed, field: &dyn Field, most: usize) -> Result<Vec<StateId>> {
    let Placed { engine, aim, source, budget, .. } = placed;
    let (mut chosen, mut next) = (Chosen::new(most), 0);
    if field.contains(*source) {
        chosen.add(*source);
    }
    while let Some(&state) = chosen.order.get(next).filter(|_| !chosen.is_full()) {
        next += 1;
        budget.pulse("searching", next);
        let node = engine.node(state)?;
        if !aim.targets.contains(&**engine, state, &node) {
            let steps = node.fork(engine.model(), aim.forcing).forcible_steps();
            steps
                .filter(|(_, edge)| field.contains(edge.target))
                .for_each(|(_, edge)| _ = chosen.add(edge.target));
        }
    }
    Ok(chosen.order)
}
