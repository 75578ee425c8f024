//! The guarantee: a reachability game between the controller and the plant.
//! This is its rules and what can be read off a solution; [`attractor`](super::attractor) solves it.

use super::Arena;
use super::attractor::Entry;
use crate::budget::Budget;
use crate::error::Result;
use crate::explicit::graph::search::distances_to;
use crate::explicit::graph::{Edge, NONE, StateNumber};
use crate::model::{EventId, Forcing, TICK};
use fixedbitset::FixedBitSet;
use std::collections::HashMap;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Choice {
    Wait,
    Allow(Edge),
    Force(Edge),
}

/// What can be promised from a state: the most ticks, and then the most steps, before a target.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Promise {
    pub ticks: u32,
    pub steps: u32,
}

const NO_PROMISE: Promise = Promise { ticks: u32::MAX, steps: u32::MAX };

impl Promise {
    #[inline(always)]
    pub(super) fn before(self, event: EventId) -> Promise {
        Promise { ticks: self.ticks + u32::from(event == TICK), steps: self.steps + 1 }
    }

    #[inline(always)]
    pub(super) fn worse(self, other: Promise) -> Promise {
        Promise { ticks: self.ticks.max(other.ticks), steps: self.steps.max(other.steps) }
    }
}

impl Arena<'_> {
    #[inline(always)]
    pub(super) fn must(&self, event: EventId) -> bool {
        !self.events[event].prohibitible
    }

    fn choices(&self, state: StateNumber) -> impl Iterator<Item = Choice> {
        let edges = self.graph.edges(state);
        let (is_free, has_must) =
            (!self.graph.is_preempted(state), edges.clone().any(|edge| self.must(edge.event)));
        let allowed = edges.clone().filter(move |_| is_free && !has_must).map(Choice::Allow);
        let forced = edges.filter(|edge| self.events[edge.event].forcible).map(Choice::Force);
        (is_free && has_must).then_some(Choice::Wait).into_iter().chain(allowed).chain(forced)
    }

    /// The transitions among which the plant picks.
    pub fn outcomes(&self, state: StateNumber, choice: Choice) -> impl Iterator<Item = Edge> {
        self.graph.edges(state).filter(move |&Edge { event, .. }| match choice {
            Choice::Wait => self.must(event),
            Choice::Allow(allowed) => event == allowed.event,
            Choice::Force(forced) => {
                event == forced.event || self.forcing == Forcing::Weak && event != TICK && self.must(event)
            }
        })
    }
}

pub(crate) struct Game {
    pub winning: FixedBitSet,
    pub(super) ledger: Vec<Entry>,
    /// The first of the winning states with the most ticks.
    pub worst: Option<StateNumber>,
}

/// A play that the controller loses.
pub(crate) struct Witness {
    pub run: Vec<(Choice, Edge)>,
    /// The run ends where this step began. With none, it ends where the controller has no decision.
    pub loop_start: Option<usize>,
    pub can_reach_target: bool,
    /// Where the loop comes nearest to a target, and the transition that would bring it nearer.
    pub way_on: Option<(StateNumber, Edge)>,
}

impl Game {
    pub fn promise(&self, state: StateNumber) -> Option<Promise> {
        self.winning[state].then(|| self.ledger[state].promise)
    }

    /// The best of the choices whose outcomes are all known to win. Linear in the state's transitions.
    pub(super) fn best(&self, arena: &Arena, state: StateNumber) -> Option<(Promise, Choice)> {
        let worth =
            |edge: Edge| self.promise(edge.target).map_or(NO_PROMISE, |promise| promise.before(edge.event));
        let (mut uncontrollable, mut waiting) = (Promise::default(), Promise::default());
        for edge in arena.graph.edges(state).filter(|edge| arena.must(edge.event)) {
            waiting = waiting.worse(worth(edge));
            uncontrollable =
                if edge.event == TICK { uncontrollable } else { uncontrollable.worse(worth(edge)) };
        }
        let racing = if arena.forcing == Forcing::Weak { uncontrollable } else { Promise::default() };
        let valued = arena.choices(state).map(|choice| match choice {
            Choice::Wait => (waiting, choice),
            Choice::Allow(edge) => (worth(edge), choice),
            Choice::Force(edge) => (worth(edge).worse(racing), choice),
        });
        valued.filter(|(promise, _)| *promise != NO_PROMISE).min_by_key(|(promise, _)| *promise)
    }

    /// The strategy. There is nothing to choose at a target, or in a losing state.
    pub fn choice(&self, arena: &Arena, state: StateNumber) -> Option<Choice> {
        self.best(arena, state).filter(|_| !arena.targets[state]).map(|(_, choice)| choice)
    }

    /// A play of the strategy that takes all the ticks promised.
    pub fn worst_run(&self, arena: &Arena, source: StateNumber) -> Vec<(Choice, Edge)> {
        let step = |state| {
            let choice = self.choice(arena, state)?;
            Some((
                choice,
                arena
                    .outcomes(state, choice)
                    .max_by_key(|edge| self.ledger[edge.target].promise.before(edge.event))?,
            ))
        };
        std::iter::successors(step(source), |(_, edge)| step(edge.target)).collect()
    }

    /// In a losing state every decision has a losing outcome. So that the play is telling, the controller
    /// makes for the nearest target by the surest way, and the plant closes a loop as soon as it can.
    pub fn witness(&self, arena: &Arena, source: StateNumber, budget: &Budget) -> Result<Witness> {
        let distances = distances_to(arena.graph, arena.targets, budget)?;
        let (mut run, mut visited, mut state) = (Vec::new(), HashMap::new(), source);
        let loop_start = loop {
            if let Some(earlier) = visited.insert(state, run.len()) {
                break Some(earlier);
            }
            let hope = |choice: &Choice| {
                let ahead = || arena.outcomes(state, *choice).map(|edge| distances[edge.target]);
                (ahead().min(), ahead().max())
            };
            let step = arena.choices(state).min_by_key(hope).and_then(|choice| {
                let losing = arena.outcomes(state, choice).filter(|edge| !self.winning[edge.target]);
                Some((
                    choice,
                    losing.max_by_key(|edge| (visited.contains_key(&edge.target), distances[edge.target]))?,
                ))
            });
            let Some(step) = step else { break None };
            run.push(step);
            state = step.1.target;
        };
        let on_loop = run[loop_start.unwrap_or(run.len())..].iter().map(|(_, edge)| edge.target);
        let way_on = on_loop.min_by_key(|&state| distances[state]).and_then(|state| {
            Some((state, arena.graph.edges(state).find(|edge| distances[edge.target] < distances[state])?))
        });
        Ok(Witness { run, loop_start, can_reach_target: distances[source] != NONE, way_on })
    }
}
