//! The best path of one subproblem: A* from its spur state, around the states of its prefix.
//!
//! A steady wait is one step of the search. The states inside it are one entry of the heap, under the least cost of
//! leaving any of them, and are taken out one by one only while that may be the best.

use super::path::Estimate;
use super::terrain::{Cost, INFINITE, Terrain};
use super::{ENTRY_BYTES, MOST_SPLITS, Subproblem};
use crate::analysis::leap::{Leap, MAY_LEAP};
use crate::analysis::trail::Line;
use crate::budget::Held;
use crate::engine::{Edge, Handle};
use crate::error::Result;
use crate::model::TICK;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

/// What A* has still to expand. Among equal totals the state nearest a target goes first, so that ties cost no breadth.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Open {
    /// The cost from the spur state to here, and `ahead`.
    total: Cost,
    /// It is infinite for the inside of a wait, which so comes after all single states of its total.
    ahead: Cost,
    state: Handle,
    inside: Option<Inside>,
}

/// The states from 1 to `ticks` ticks after another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Inside {
    ticks: u32,
    is_last_best: bool,
}

/// The cheapest known way from the spur state to another.
#[derive(Clone, Copy)]
struct Arrival {
    cost: Cost,
    last: Leap,
}

pub(super) struct Search<'a> {
    terrain: &'a Terrain<'a>,
    subproblem: &'a Subproblem,
    heap: BinaryHeap<Reverse<Open>>,
    /// The spur state itself has none.
    arrivals: HashMap<Handle, Arrival>,
    /// The search would have gone the same way with only so many steps of the prefix fixed.
    prefix: usize,
    held: Held,
}

/// A cheapest target, and its cost from the spur state.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub target: Handle,
    pub cost: Cost,
}

impl<'a> Search<'a> {
    pub fn new(terrain: &'a Terrain<'a>, subproblem: &'a Subproblem) -> Result<Self> {
        // The spur state costs nothing, and is no target.
        let spur = Open { total: INFINITE, ahead: INFINITE, state: subproblem.spur.state, inside: None };
        let heap = BinaryHeap::from([Reverse(spur)]);
        let held = terrain.placed.budget.hold(0)?;
        Ok(Search { terrain, subproblem, heap, arrivals: HashMap::new(), prefix: 0, held })
    }

    /// `None` if there is no path, or if the limit on splits was passed.
    ///
    /// No estimate is too high, so the first target to leave the heap is a cheapest one. A state enters the heap again
    /// only by a cheaper way, and every step costs something, so the heap runs empty if no target comes.
    pub fn run(&mut self) -> Result<Option<Goal>> {
        while self.terrain.splits.get() <= MOST_SPLITS
            && let Some(Reverse(Open { total, ahead, state, inside })) = self.heap.pop()
        {
            self.held.resize((self.arrivals.len() * ENTRY_BYTES) as u64)?;
            if MAY_LEAP && let Some(inside) = inside {
                self.split(state, inside)?;
                continue;
            }

            let spent = total - ahead;
            let is_stale = self.arrivals.get(&state).is_some_and(|known| known.cost < spent);
            if is_stale {
                continue;
            }
            if ahead == 0 {
                return Ok(Some(Goal { target: state, cost: spent }));
            }
            self.expand(state, spent)?;
        }
        Ok(None)
    }

    fn expand(&mut self, state: Handle, spent: Cost) -> Result<()> {
        let is_spur = state == self.subproblem.spur.state;
        for edge in self.terrain.expand(state)? {
            if is_spur && !self.subproblem.may_leave_by(edge) {
                continue;
            }
            // The bans hold only in the spur state, so that is not like those after it.
            let mut leap = Leap::step(state, edge);
            if MAY_LEAP && !is_spur && edge.event == TICK && edge.target != state {
                leap = self.wait(leap)?;
                self.open_inside(state, leap.times - 1)?;
            }
            self.arrive(leap, spent)?;
        }
        Ok(())
    }

    /// A tick for as long as it is steady, or up to the first state of the prefix.
    fn wait(&self, tick: Leap) -> Result<Leap> {
        let placed = self.terrain.placed;
        let space = &*placed.engine;
        let steady = self.terrain.steady_ticks(tick)?;
        if steady == 1 {
            return Ok(tick);
        }
        let Subproblem { path, spur, .. } = self.subproblem;
        let line = Line::new(space, tick.from, tick.to, steady);
        let meeting = path.places(placed)?.meeting(space, &line, spur.prefix);
        tick.repeated(space, meeting.map_or(steady, |meeting| meeting.after))
    }

    /// Queues the states from 1 to so many ticks after one that has been expanded.
    fn open_inside(&mut self, state: Handle, ticks: u32) -> Result<()> {
        if ticks == 0 {
            return Ok(());
        }
        // Where an event leads to one state from all of them, it has been taken for less before the wait.
        let Some(exit) = self.terrain.cheapest_exit(state, ticks, &|_| Ok(INFINITE))? else { return Ok(()) };
        let total = self.arrivals[&state].cost + exit.cost;
        let inside = Some(Inside { ticks, is_last_best: exit.is_last });
        self.heap.push(Reverse(Open { total, ahead: INFINITE, state, inside }));
        Ok(())
    }

    /// Takes the best state out of the inside of a wait. If that is the first, the others lie in its own wait.
    fn split(&mut self, state: Handle, inside: Inside) -> Result<()> {
        self.terrain.splits.update(|splits| splits + 1);
        let ticks = if inside.is_last_best { inside.ticks } else { 1 };
        let target = self.terrain.placed.engine.after_ticks(state, ticks)?;
        let wait = Leap { times: ticks, ..Leap::step(state, Edge { event: TICK, target }) };
        self.arrive(wait, self.arrivals[&state].cost)?;
        self.open_inside(state, ticks - 1)
    }

    /// Queues the end of a leap whose start costs `spent`, unless it has no way on or is known for no more.
    fn arrive(&mut self, leap: Leap, spent: Cost) -> Result<()> {
        let Subproblem { path, spur, .. } = self.subproblem;
        let Estimate { cost: ahead, prefix } = path.estimate_around(self.terrain, spur.prefix, leap.to)?;
        self.prefix = self.prefix.max(prefix);

        let cost = spent + self.terrain.cost(leap.event, leap.times);
        if ahead != INFINITE && self.arrivals.get(&leap.to).is_none_or(|known| cost < known.cost) {
            self.arrivals.insert(leap.to, Arrival { cost, last: leap });
            self.heap.push(Reverse(Open { total: cost + ahead, ahead, state: leap.to, inside: None }));
        }
        Ok(())
    }

    /// No way through a state is cheaper than the best, so the way on from there costs at least the difference.
    pub fn learn(&self, goal: Option<Goal>) -> Result<()> {
        let Subproblem { path, spur, .. } = self.subproblem;
        for (&state, arrival) in &self.arrivals {
            let cost = goal.map_or(INFINITE, |goal| goal.cost.saturating_sub(arrival.cost));
            if cost > path.estimate(self.terrain, spur.prefix, state)?.cost {
                path.learn(state, Estimate { cost, prefix: self.prefix })?;
            }
        }
        Ok(())
    }

    /// From the spur state.
    pub fn way_to(&self, mut state: Handle) -> Vec<Leap> {
        let mut leaps = Vec::new();
        while let Some(arrival) = self.arrivals.get(&state) {
            leaps.push(arrival.last);
            state = arrival.last.from;
        }
        leaps.reverse();
        leaps
    }
}
