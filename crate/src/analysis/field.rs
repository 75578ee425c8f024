//! The attraction field, by backtracking from the targets, and what stops that where there is no path.

use super::Arena;
use crate::budget::Budget;
use crate::error::Result;
use crate::explicit::graph::search::Search;
use crate::explicit::graph::{Edge, Graph, StateNumber};
use fixedbitset::FixedBitSet;

/// The states on a walk of forcible steps from the source to a target. Linear time.
pub(crate) struct Field {
    pub source: StateNumber,
    pub states: FixedBitSet,
    /// By edge number: the forcible steps that the source can reach, without those back into it.
    pub steps: FixedBitSet,
    /// The same steps, turned round.
    pub reverse: Graph,
}

impl Field {
    pub fn new(arena: &Arena, source: StateNumber, budget: &Budget) -> Result<Self> {
        let mut steps = FixedBitSet::with_capacity(arena.graph.transitions());
        let mut reached = forward(arena, source, |_| true, |id| steps.insert(id), budget)?.states;
        let reverse = arena.graph.reversed(|id| steps[id], budget)?;
        reached.intersect_with(arena.targets);
        Ok(Field { source, states: backtrack(&reverse, reached, budget)?, steps, reverse })
    }
}

pub(crate) struct Reached {
    pub states: FixedBitSet,
    /// Nearest first.
    pub order: Vec<u32>,
}

/// What forcible steps reach from the source through states that `is_open` accepts. `taken` hears of each
/// step but those back into the source.
pub(crate) fn forward(
    arena: &Arena,
    source: StateNumber,
    is_open: impl Fn(StateNumber) -> bool,
    mut taken: impl FnMut(usize),
    budget: &Budget,
) -> Result<Reached> {
    let mut states = FixedBitSet::with_capacity(arena.graph.states());
    let mut order = Vec::from_iter(is_open(source).then_some(source as u32));
    states.set(source, is_open(source));
    let mut next = 0;
    while let Some(&state) = order.get(next) {
        next += 1;
        for (id, edge) in
            arena.steps(state as usize).filter(|(_, edge)| edge.target != source && is_open(edge.target))
        {
            taken(id);
            if !states.put(edge.target) {
                budget.make_room(&mut order, 1)?;
                order.push(edge.target as u32);
            }
        }
    }
    Ok(Reached { states, order })
}

fn backtrack(reverse: &Graph, mut found: FixedBitSet, budget: &Budget) -> Result<FixedBitSet> {
    let mut pending = budget.with_room(reverse.states())?;
    pending.extend(found.ones().map(|state| state as u32));
    while let Some(state) = pending.pop() {
        pending.extend(
            reverse
                .edges(state as usize)
                .filter(|edge| !found.put(edge.target))
                .map(|edge| edge.target as u32),
        );
    }
    Ok(found)
}

/// Every forcible step of the graph, turned round.
pub(crate) fn backward_steps(arena: &Arena, budget: &Budget) -> Result<Graph> {
    let mut steps = FixedBitSet::with_capacity(arena.graph.transitions());
    (0..arena.graph.states()).for_each(|state| arena.steps(state).for_each(|(id, _)| steps.insert(id)));
    arena.graph.reversed(|id| steps[id], budget)
}

/// The states where backtracking stops: each has no forcible path, but a transition to a state that has.
/// They come with that transition, nearest to the source first. Those that the source cannot reach
/// are left out, so there are none when it can reach no target at all.
pub(crate) fn obstacles(
    arena: &Arena,
    source: StateNumber,
    budget: &Budget,
) -> Result<Vec<(StateNumber, Edge)>> {
    let attracted = backtrack(&backward_steps(arena, budget)?, arena.targets.clone(), budget)?;
    let search = Search::new(arena.graph, source, |state| !attracted[state], |_| false, budget)?;
    let outside = search.order.iter().map(|&state| state as usize).filter(|&state| !attracted[state]);
    Ok(outside
        .filter_map(|state| Some((state, arena.graph.edges(state).find(|edge| attracted[edge.target])?)))
        .collect())
}
