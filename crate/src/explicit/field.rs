//! The attraction field, by backtracking from the targets, and what stops that where there is no path.
//! All of it takes linear time, but for the ordering of distinct costs.

use super::built::Built;
use super::graph::search::BreadthFirstTree;
use super::graph::{self, Graph, StateIndex};
use crate::budget::{Budget, Held, Room};
use crate::engine::{Cost, Count, Field, Handle, Measure, Objective, Obstacles};
use crate::error::Result;
use crate::model::Forcing;
use fixedbitset::FixedBitSet;
use std::collections::BTreeMap;
use std::rc::Rc;

const PHASE: &str = "backtracking";
const UNREACHED: Cost = Cost::MAX;

/// A graph, what a forced event beats, and where the controller wants to be.
pub(super) struct Arena {
    pub built: Rc<Built>,
    pub forcing: Forcing,
    pub targets: Rc<FixedBitSet>,
}

impl Arena {
    /// The forcible steps from a state, as their numbers and targets. A path ends at a target, so those have none.
    #[inline(always)]
    fn steps(&self, state: StateIndex) -> impl Iterator<Item = (usize, StateIndex)> {
        let first = self.built.graph().edge_ids(state).start;
        let is_target = self.targets[state];
        let steps = self.built.fork(state, self.forcing).forcible_steps().filter(move |_| !is_target);
        steps.map(move |(place, edge)| (first + place, edge.target.index()))
    }

    /// What forcible steps reach from the source through states that `is_open` accepts. `taken` hears of each
    /// step but those back into the source.
    pub fn forward(
        &self,
        source: StateIndex,
        is_open: impl Fn(StateIndex) -> bool,
        mut taken: impl FnMut(usize),
    ) -> Result<FixedBitSet> {
        let budget = &self.built.budget;
        let total = self.built.graph().states();
        let mut states = FixedBitSet::with_capacity(total);
        let mut room = Room::new(budget)?;
        let mut pending = Vec::new();
        if is_open(source) {
            states.insert(source);
            pending.push(source as u32);
        }

        let mut done = 0;
        while let Some(state) = pending.pop() {
            done += 1;
            budget.step(PHASE, done, total);
            for (id, target) in self.steps(state as usize).filter(|&(_, to)| to != source && is_open(to)) {
                taken(id);
                if !states.put(target) {
                    room.push(&mut pending, target as u32)?;
                }
            }
        }
        Ok(states)
    }

    /// Every forcible step of the graph, turned round.
    pub fn backward_steps(&self) -> Result<(Graph, Held)> {
        let graph = self.built.graph();
        let budget = &self.built.budget;
        let mut steps = FixedBitSet::with_capacity(graph.transitions());
        for state in 0..graph.states() {
            budget.step(PHASE, state, graph.states());
            for (id, _) in self.steps(state) {
                steps.insert(id);
            }
        }
        reversed(graph, &steps, budget)
    }
}

fn reversed(graph: &Graph, steps: &FixedBitSet, budget: &Budget) -> Result<(Graph, Held)> {
    let held = budget.hold(graph.bytes_of_alike(graph.states(), steps.count_ones(..)))?;
    Ok((graph.reversed(|id| steps[id], budget)?, held))
}

pub(super) struct Attraction {
    arena: Arena,
    states: FixedBitSet,
    /// The forcible steps that the source can reach, without those back into it, turned round.
    reverse: Graph,
    _held: Held,
}

impl Attraction {
    pub fn new(arena: Arena, source: StateIndex) -> Result<Self> {
        let graph = arena.built.graph();
        let budget = &arena.built.budget;
        let mut steps = FixedBitSet::with_capacity(graph.transitions());
        let mut reached = arena.forward(source, |_| true, |id| steps.insert(id))?;
        let (reverse, _held) = reversed(graph, &steps, budget)?;
        reached.intersect_with(&arena.targets);
        Ok(Attraction { states: backtrack(&reverse, reached, budget)?, reverse, _held, arena })
    }
}

impl Field for Attraction {
    fn size(&self) -> Result<Count> {
        Ok(self.states.count_ones(..).into())
    }

    fn contains(&self, state: Handle) -> bool {
        self.states[state.index()]
    }

    /// Dijkstra, with a bucket for each cost.
    fn remaining(&self, objective: Objective) -> Result<Box<dyn Measure<Cost> + '_>> {
        let budget = &self.arena.built.budget;
        let total = self.states.count_ones(..);
        let held = budget.hold(8 * self.states.len() as u64 + 4 * total as u64)?;
        let mut remaining = budget.filled(self.states.len(), UNREACHED)?;
        let targets: Vec<u32> =
            self.states.intersection(&self.arena.targets).map(|state| state as u32).collect();
        for &state in &targets {
            remaining[state as usize] = 0;
        }

        let mut buckets = BTreeMap::from([(0, targets)]);
        let mut done = 0;
        while let Some((cost, states)) = buckets.pop_first() {
            for state in states.into_iter().map(|state| state as usize) {
                if remaining[state] < cost {
                    continue;
                }
                done += 1;
                budget.step(PHASE, done, total);
                for graph::Edge { event, target: before } in self.reverse.edges(state) {
                    let through = cost + objective.cost(event);
                    if through < remaining[before] {
                        remaining[before] = through;
                        buckets.entry(through).or_default().push(before as u32);
                    }
                }
            }
        }

        Ok(Box::new(move |state: Handle| {
            let _held = &held;
            Ok(Some(remaining[state.index()]).filter(|&cost| cost != UNREACHED))
        }))
    }
}

fn backtrack(reverse: &Graph, mut found: FixedBitSet, budget: &Budget) -> Result<FixedBitSet> {
    let _held = budget.hold_each(reverse.states(), 4)?;
    let mut pending = budget.with_room(reverse.states())?;
    let mut done = 0;
    pending.extend(found.ones().map(|state| state as u32));
    while let Some(state) = pending.pop() {
        done += 1;
        budget.step(PHASE, done, reverse.states());
        for source in reverse.targets(reverse.edge_ids(state as usize)) {
            if !found.put(source) {
                pending.push(source as u32);
            }
        }
    }
    Ok(found)
}

pub(super) fn obstacles(arena: &Arena, source: StateIndex, most: usize) -> Result<Obstacles> {
    let graph = arena.built.graph();
    let budget = &arena.built.budget;
    let attracted = backtrack(&arena.backward_steps()?.0, (*arena.targets).clone(), budget)?;
    let search = BreadthFirstTree::new(graph, source, |state| !attracted[state], |_| false, budget)?;

    let mut count: usize = 0;
    let mut nearest = Vec::new();
    for state in search.order.iter().map(|&state| state as usize).filter(|&state| !attracted[state]) {
        let Some(way_on) = graph.edges(state).find(|edge| attracted[edge.target]) else { continue };
        count += 1;
        if nearest.len() < most {
            nearest.push((Handle::new(state), way_on.into()));
        }
    }
    Ok(Obstacles { count: Box::new(move || Ok(count.into())), nearest })
}
