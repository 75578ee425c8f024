//! Solves the game backwards from the targets, by Dijkstra's algorithm generalised to and-or graphs (Knuth,
//! 1977). A counter tells when all of a decision's transitions are known, so the time is linear but for the
//! ordering of distinct promises.

use super::field::Arena;
use super::graph::{Batch, Edge, StateIndex};
use crate::budget::{Budget, Held};
use crate::engine::{Census, Choice, Game, Handle, Promise, Selection, Survey};
use crate::error::Result;
use crate::model::{EventId, Forcing, TICK};
use fixedbitset::FixedBitSet;
use std::collections::BTreeMap;

/// In [`Entry::awaited`], above the count: `tick` is awaited too. In a preempted state it stays so.
const AWAITS_TICK: u32 = 1 << 30;
/// The plant can do nothing by itself here, so the controller may allow any one event.
const MAY_ALLOW: u32 = 1 << 31;

/// A state in a list of offers, which may have doubled.
const BYTES_PER_OFFER: u64 = 8;
/// A list of offers in its map.
const BYTES_PER_PROMISE: u64 = 96;
/// An edge of a batch, and the room for its offer in both of the usual lists.
const BYTES_PER_BATCHED: usize = 16;

/// One record for each state, so that an edge costs one cache miss.
#[derive(Clone, Copy)]
struct Entry {
    /// Final once the state is winning. Until then, the worst of the known transitions that cannot be
    /// disabled; under weak forcing, of those that forcing does not beat.
    promise: Promise,
    /// How many uncontrollable events lead to states that are not yet known to win.
    awaited: u32,
}

pub(super) struct Solved {
    arena: Arena,
    winning: FixedBitSet,
    ledger: Vec<Entry>,
    _held: Held,
}

#[derive(Clone, Copy)]
struct EventKind {
    /// What a transition on the event adds to [`Entry::awaited`].
    weight: u32,
    forcible: bool,
}

struct Solver {
    game: Solved,
    /// By event.
    kinds: Vec<EventKind>,
    offers: BTreeMap<Promise, Vec<u32>>,
    /// Most offers are one step more than the promise in hand, without a tick or with one. They gather here.
    usual: [Vec<u32>; 2],
    /// How many offers there are, with those in hand.
    offered: usize,
    held: Held,
}

impl Solved {
    #[inline(never)]
    pub fn new(arena: Arena) -> Result<Self> {
        let built = arena.built.clone();
        let graph = built.graph();
        let budget = &built.budget;
        let _held = budget.hold(graph.bytes())?;
        let states = graph.states();
        let reverse = graph.reversed(|_| true, budget)?;
        let mut solver = Solver::new(arena, budget)?;
        let most_edges = (0..states).map(|state| reverse.edge_ids(state).len()).max().unwrap_or(0);
        let _batch = budget.hold_each(Batch::SIZE + most_edges, BYTES_PER_BATCHED)?;
        let mut batch = Batch::new(0);
        let mut done = 0;
        let mut latest = Promise::default();

        // Every state with a promise below the first offer is settled, and its edges have been passed back. An edge
        // offers only more than the promise it comes from, and is passed back once, so the offers run out.
        while let Some((promise, mut won)) = solver.offers.pop_first() {
            debug_assert!(
                std::mem::replace(&mut latest, promise) <= promise,
                "promises are settled in order"
            );
            let in_hand = won.len();
            solver.settle(promise, &mut won);
            let mut rest = &won[..];
            while !rest.is_empty() {
                reverse.gather(rest, &mut batch);
                solver.make_room(batch.edges, budget)?;
                solver.pass_back(promise, &mut batch);
                rest = &rest[batch.states..];
                done += batch.states;
                budget.step_by("solving the game", done, batch.states, states);
            }
            solver.offered -= in_hand;
            for (ticks, usual) in
                (promise.ticks..).zip(&mut solver.usual).filter(|(_, usual)| !usual.is_empty())
            {
                solver.offers.entry(Promise { ticks, steps: promise.steps + 1 }).or_default().append(usual);
            }
        }
        Ok(solver.game)
    }

    fn known(&self, state: StateIndex) -> Option<Promise> {
        self.winning[state].then(|| self.ledger[state].promise)
    }

    fn best(&self, state: StateIndex) -> Option<(Promise, Choice)> {
        let fork = self.arena.built.fork(state, self.arena.forcing);
        fork.best(|edge| Some(self.known(edge.target.index())?.before(edge.event)))
    }
}

impl Game for Solved {
    fn counts_steps(&self) -> bool {
        true
    }

    fn promise(&self, state: Handle) -> Result<Option<Promise>> {
        Ok(self.known(state.index()))
    }

    fn choice(&self, state: Handle) -> Result<Option<Choice>> {
        Ok(self.best(state.index()).filter(|_| !self.arena.targets[state.index()]).map(|(_, choice)| choice))
    }

    fn survey(&self, among: &Selection) -> Result<Survey> {
        Ok(self.census(among)?.survey)
    }

    fn census(&self, among: &Selection) -> Result<Census> {
        let mut selected = self.arena.built.select(among)?;
        let states = selected.count_ones(..);
        let loser = selected.difference(&self.winning).next();
        selected.intersect_with(&self.winning);
        let slowest = selected.ones().rev().max_by_key(|&state| self.ledger[state].promise.ticks);
        let slowest = slowest.map(Handle::new);
        let loser = loser.map(Handle::new);
        let survey = Survey { slowest, loser };
        Ok(Census { survey, states: states.into(), winning: selected.count_ones(..).into() })
    }
}

impl Solver {
    #[inline(never)]
    fn new(arena: Arena, budget: &Budget) -> Result<Self> {
        let graph = arena.built.graph();
        let events = &arena.built.model.events;
        let _held = budget.hold_each(graph.states(), size_of::<Entry>())?;
        let weight =
            |event: EventId| if event == TICK { AWAITS_TICK } else { u32::from(!events[event].prohibitible) };
        let kinds: Vec<_> = (EventId::below(events.len()).zip(events))
            .map(|(id, event)| EventKind { weight: weight(id), forcible: event.forcible })
            .collect();
        let mut ledger = budget.filled(graph.states(), Entry { promise: Promise::default(), awaited: 0 })?;
        let entries = &mut ledger[..];
        graph.for_each_edge(|_, state, Edge { event, .. }| entries[state].awaited += kinds[event].weight);
        for (state, entry) in ledger.iter_mut().enumerate() {
            entry.awaited |= u32::from(graph.is_preempted(state)) * AWAITS_TICK;
            entry.awaited |= u32::from(entry.awaited == 0) * MAY_ALLOW;
        }

        let winning = FixedBitSet::with_capacity(graph.states());
        let offered = arena.targets.count_ones(..);
        let held = budget.hold(offered as u64 * BYTES_PER_OFFER)?;
        let mut targets = budget.with_room(offered)?;
        targets.extend(arena.targets.ones().map(|state| state as u32));
        let offers = BTreeMap::from([(Promise::default(), targets)]);
        Ok(Solver {
            game: Solved { arena, winning, ledger, _held },
            kinds,
            offers,
            usual: Default::default(),
            offered,
            held,
        })
    }

    /// For this many more offers.
    fn make_room(&mut self, more: usize, budget: &Budget) -> Result<()> {
        let offers = (self.offered + more) as u64 * BYTES_PER_OFFER;
        self.held.resize(offers + self.offers.len() as u64 * BYTES_PER_PROMISE)?;
        for usual in &mut self.usual {
            budget.make_room(usual, more)?;
        }
        Ok(())
    }

    /// Keeps the states that have had no better offer, and gives them this one.
    #[inline(never)]
    fn settle(&mut self, promise: Promise, offered: &mut Vec<u32>) {
        let mut count = 0;
        for index in 0..offered.len() {
            let state = offered[index];
            offered[count] = state;
            count += usize::from(!self.game.winning.put(state as usize));
        }
        offered.truncate(count);
        for &state in offered.iter() {
            self.game.ledger[state as usize].promise = promise;
        }
    }

    /// Takes the reverse edges of states that have won with this promise.
    #[inline(never)]
    fn pass_back(&mut self, promise: Promise, batch: &mut Batch) {
        let events = &mut batch.events[..];
        let states = &mut batch.targets[..];
        let mut count = 0;
        for edge in 0..batch.edges {
            let state = states[edge];
            events[count] = events[edge];
            states[count] = state;
            count += usize::from(!self.game.winning.contains(state as usize));
        }

        // Reading the entries first lets their cache misses overlap.
        std::hint::black_box(
            states[..count].iter().fold(0, |all, &state| all ^ self.game.ledger[state as usize].awaited),
        );

        for edge in 0..count {
            let state = states[edge] as usize;
            let event = EventId::new(events[edge] as usize);
            let Some(offer) = self.offer(state, event, promise.before(event)) else { continue };
            self.offered += 1;
            if offer.steps == promise.steps + 1 {
                self.usual[(offer.ticks - promise.ticks) as usize].push(state as u32);
            } else {
                self.offers.entry(offer).or_default().push(state as u32);
            }
        }
    }

    /// What a state can promise, now that one of its transitions is known to have this `worth`.
    #[inline(always)]
    fn offer(&mut self, state: StateIndex, event: EventId, worth: Promise) -> Option<Promise> {
        let EventKind { weight, forcible } = self.kinds[event];
        let entry = &mut self.game.ledger[state];
        debug_assert!(entry.awaited >= weight, "a transition is passed back once");
        entry.awaited -= weight;
        let with_rivals = entry.promise.worse(worth);
        if self.game.arena.forcing == Forcing::Strong {
            entry.promise = std::hint::select_unpredictable(weight != 0, with_rivals, entry.promise);
            let is_chosen = forcible | (entry.awaited == MAY_ALLOW);
            let is_last = (weight != 0) & (entry.awaited == 0);
            let offer = std::hint::select_unpredictable(is_chosen, worth, with_rivals);
            return (is_chosen | is_last).then_some(offer);
        }

        if weight == 1 {
            entry.promise = with_rivals;
        }

        match entry.awaited {
            MAY_ALLOW => Some(worth),
            0 | AWAITS_TICK if weight == 1 => self.game.best(state).map(|(promise, _)| promise),
            0 | AWAITS_TICK if forcible || event == TICK => Some(with_rivals),
            _ => None,
        }
    }
}
