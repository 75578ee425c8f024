//! Finds the largest set of states that is controllable and nonblocking (Brandin and Wonham's supcon).
//!
//! Removal spreads backwards over a worklist. For blocking, each state remembers one successor on its
//! way to a marked state, and only the states whose way was cut look for another. A round of removal
//! then costs what it disturbs, not the whole graph. At worst that is still quadratic.

use super::rules::Rules;
use super::words::contains;
use crate::budget::Budget;
use crate::error::Result;
use crate::explicit::graph::{Edge, Graph, NONE, StateIndex};
use crate::model::TICK;
use fixedbitset::FixedBitSet;

const DISTURBED_PER_REPORT: usize = 1 << 15;

/// Whether a state must go once the states that are not `alive` are gone.
#[inline]
pub(super) fn is_uncontrollable(
    graph: &Graph,
    rules: &Rules,
    state: StateIndex,
    alive: impl Fn(StateIndex) -> bool,
) -> bool {
    let mut needs_forcing = graph.is_preempted(state);
    let mut can_force = false;
    for Edge { event, target } in graph.edges(state) {
        if alive(target) {
            can_force |= contains(&rules.forcible, event);
        } else if contains(&rules.uncontrollable, event) {
            return true;
        } else {
            needs_forcing |= event == TICK;
        }
    }
    needs_forcing && !can_force
}

/// Returns the states that stay, given some that are known to be bad. `removed` hears of each other state,
/// with a time later than that of the states that caused it to go. States that block together share a time.
#[inline(never)]
pub(super) fn prune(
    graph: &Graph,
    rules: &Rules,
    is_bad: impl Fn(StateIndex) -> bool,
    mut removed: impl FnMut(StateIndex, usize),
    budget: &Budget,
) -> Result<FixedBitSet> {
    let states = graph.states();
    let _held = budget.hold(graph.bytes() + 16 * states as u64)?;
    let mut pruner = Pruner {
        graph,
        rules,
        reverse: graph.reversed(|_| true, budget)?,
        alive: FixedBitSet::with_capacity(states),
        way_on: budget.filled(states, NONE)?,
        gone: budget.with_room(states)?,
        stranded: budget.with_room(states)?,
        queue: budget.with_room(states)?,
    };
    pruner.alive.insert_range(..);

    for state in 0..states {
        if is_bad(state) {
            pruner.remove(state);
        } else if graph.is_marked(state) {
            pruner.way_on[state] = state as u32;
        } else {
            pruner.stranded.push(state as u32);
        }
    }

    let mut done = 0;
    let mut blocking = 0..0;
    let mut disturbed = 0;
    loop {
        while let Some(&state) = pruner.gone.get(done) {
            removed(state as usize, if blocking.contains(&done) { blocking.start } else { done });
            pruner.spread(state as usize);
            done += 1;
            budget.step("removing bad states", done, states);
        }
        // Many rounds may each remove little and disturb much.
        disturbed += pruner.remove_blocking();
        if disturbed >= DISTURBED_PER_REPORT {
            budget.report("removing bad states", done, Some(states));
            disturbed = 0;
        }
        blocking = done..pruner.gone.len();
        if blocking.is_empty() {
            return Ok(pruner.alive);
        }
    }
}

struct Pruner<'a> {
    graph: &'a Graph,
    rules: &'a Rules,
    reverse: Graph,
    alive: FixedBitSet,
    /// The next state on a way to a marked state. A marked state has itself, and a stranded one `NONE`.
    way_on: Vec<u32>,
    gone: Vec<u32>,
    stranded: Vec<u32>,
    queue: Vec<u32>,
}

impl Pruner<'_> {
    fn remove(&mut self, state: StateIndex) {
        debug_assert!(self.alive[state], "a state goes once");
        self.alive.remove(state);
        self.way_on[state] = NONE;
        self.gone.push(state as u32);
    }

    /// Looks again at the predecessors of a state that has gone.
    #[inline(never)]
    fn spread(&mut self, gone: StateIndex) {
        for id in self.reverse.edge_ids(gone) {
            let Edge { event, target: state } = self.reverse.edge(id);
            if !self.alive[state] {
                continue;
            }
            let matters_to_time = event == TICK || contains(&self.rules.forcible, event);
            if contains(&self.rules.uncontrollable, event)
                || matters_to_time
                    && is_uncontrollable(self.graph, self.rules, state, |other| self.alive[other])
            {
                self.remove(state);
            } else if self.way_on[state] == gone as u32 {
                self.way_on[state] = NONE;
                self.stranded.push(state as u32);
            }
        }
    }

    /// Returns how many states it had to look at.
    #[inline(never)]
    fn remove_blocking(&mut self) -> usize {
        // Whoever counted on a stranded state is stranded too. The first round has no ways to cut.
        let mut next = 0;
        while let Some(&stranded) = self.stranded.get(next) {
            next += 1;
            for Edge { target: state, .. } in self.reverse.edges(stranded as usize) {
                if self.way_on[state] == stranded {
                    self.way_on[state] = NONE;
                    self.stranded.push(state as u32);
                }
            }
        }

        for &state in self.stranded.iter().filter(|&&state| self.alive[state as usize]) {
            if let Some(edge) = self.graph.edges(state as usize).find(|edge| self.way_on[edge.target] != NONE)
            {
                self.way_on[state as usize] = edge.target as u32;
                self.queue.push(state);
            }
        }

        let mut next = 0;
        while let Some(&rescued) = self.queue.get(next) {
            next += 1;
            for Edge { target: state, .. } in self.reverse.edges(rescued as usize) {
                if self.way_on[state] == NONE && self.alive[state] {
                    self.way_on[state] = rescued;
                    self.queue.push(state as u32);
                }
            }
        }

        self.queue.clear();
        let disturbed = self.stranded.len();
        while let Some(state) = self.stranded.pop() {
            if self.alive[state as usize] && self.way_on[state as usize] == NONE {
                self.remove(state as usize);
            }
        }
        disturbed
    }
}
