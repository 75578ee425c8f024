//! The states that a run has been in, with its waits kept whole. Whether a wait meets them is found by arithmetic.

use super::leap::{Leap, MAY_LEAP};
use crate::engine::{Handle, Space};
use crate::error::Result;
use crate::model::Situation;
use std::cell::RefCell;
use std::collections::HashMap;

/// States, each with a place, such as the number of steps that lead to it.
#[derive(Default)]
pub(crate) struct Trail {
    /// Those that were added alone.
    places: HashMap<Handle, usize>,
    /// Those of them that are not among the `lines` yet. They stay here for as long as no wait is steady.
    unlined: RefCell<Vec<Handle>>,
    /// By activity, each with the place of its first state.
    lines: RefCell<HashMap<Situation, Vec<(Clocks, usize)>>>,
    has_waits: bool,
}

/// States that differ only in their clocks, of which each stands still or goes up by one from each state to the next.
/// Such are the states of a steady wait, and those that one event leads to from there.
pub(super) struct Line {
    /// What they share: a situation without its timers and the counts of its deadlines.
    activity: Situation,
    clocks: Clocks,
}

struct Clocks {
    /// The value of each in the first state, and whether it goes up.
    values: Vec<(u32, bool)>,
    states: u32,
}

/// Where a line meets a trail.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Meeting {
    /// How many states of the line come before.
    pub after: u32,
    pub place: usize,
}

impl Trail {
    /// Whether the state is new among those that were added alone. If not, it keeps its place.
    pub fn add(&mut self, state: Handle, place: usize) -> bool {
        let count = self.places.len();
        self.places.entry(state).or_insert(place);
        let is_new = self.places.len() > count;
        if MAY_LEAP && is_new {
            self.unlined.get_mut().push(state);
        }
        is_new
    }

    /// Adds the states that the steps of a leap start from, of which the first gets this place.
    pub(super) fn add_leap(&mut self, space: &dyn Space, leap: Leap, place: usize) -> Result<()> {
        self.add(leap.from, place);
        if MAY_LEAP && leap.times > 1 {
            let Line { activity, clocks } = Line::of_wait(space, leap.from, leap.times)?;
            self.lines.get_mut().entry(activity).or_default().push((clocks, place));
            self.has_waits = true;
        }
        Ok(())
    }

    /// Whether the state was added alone.
    pub fn has(&self, state: Handle) -> bool {
        self.places.contains_key(&state)
    }

    pub(super) fn place_of(&self, space: &dyn Space, state: Handle) -> Option<usize> {
        let alone = self.places.get(&state).copied();
        if MAY_LEAP && self.has_waits && alone.is_none() {
            return self.meeting(space, &Line::new(space, state, state, 1), usize::MAX).map(|met| met.place);
        }
        alone
    }

    /// The first state of a line that has a place of at most `last_place`.
    pub(super) fn meeting(&self, space: &dyn Space, line: &Line, last_place: usize) -> Option<Meeting> {
        let mut lines = self.lines.borrow_mut();
        for state in self.unlined.take() {
            let Line { activity, clocks } = Line::new(space, state, state, 1);
            lines.entry(activity).or_default().push((clocks, self.places[&state]));
        }

        let meetings = lines.get(&line.activity)?.iter().filter_map(|(clocks, first_place)| {
            let (after, along) = line.clocks.first_shared(clocks)?;
            Some(Meeting { after, place: first_place + along as usize })
        });
        meetings.filter(|meeting| meeting.place <= last_place).min()
    }
}

impl Line {
    /// So many states, from the first two.
    pub fn new(space: &dyn Space, first: Handle, second: Handle, states: u32) -> Self {
        let (activity, before) = split_off_clocks(space, first);
        let (_, after) = split_off_clocks(space, second);
        let values = before.into_iter().zip(after).map(|(before, after)| (before, after != before)).collect();
        Line { activity, clocks: Clocks { values, states } }
    }

    /// The states that the ticks of a steady wait start from.
    pub fn of_wait(space: &dyn Space, first: Handle, ticks: u32) -> Result<Self> {
        Ok(Line::new(space, first, space.after_ticks(first, 1)?, ticks))
    }
}

fn split_off_clocks(space: &dyn Space, state: Handle) -> (Situation, Vec<u32>) {
    let mut activity = space.situation(state);
    let mut clocks = std::mem::take(&mut activity.elapsed);
    for (block, location) in space.model().blocks.iter().zip(&mut activity.locations) {
        if block.extras.deadline.is_some() {
            clocks.push(std::mem::take(location));
        }
    }
    (activity, clocks)
}

impl Clocks {
    /// The first of these states that is one of the others, by its index in each.
    fn first_shared(&self, others: &Clocks) -> Option<(u32, u32)> {
        // Each clock fixes the index here, the index there, their difference, or nothing.
        let mut here = None;
        let mut there = None;
        let mut lead = None;
        for (&(own, own_rises), &(other, other_rises)) in self.values.iter().zip(&others.values) {
            let gap = i64::from(other) - i64::from(own);
            let is_consistent = match (own_rises, other_rises) {
                (true, false) => *here.get_or_insert(gap) == gap,
                (false, true) => *there.get_or_insert(-gap) == -gap,
                (true, true) => *lead.get_or_insert(gap) == gap,
                (false, false) => gap == 0,
            };
            if !is_consistent {
                return None;
            }
        }

        // What is left free is as small as it can be.
        let here = here.or(lead.map(|lead| lead + there.unwrap_or((-lead).max(0)))).unwrap_or(0);
        let there = there.or(lead.map(|lead| here - lead)).unwrap_or(0);
        let is_shared = lead.is_none_or(|lead| here - there == lead)
            && (0..i64::from(self.states)).contains(&here)
            && (0..i64::from(others.states)).contains(&there);
        is_shared.then_some((here as u32, there as u32))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_clocks(rng: &mut fastrand::Rng) -> Clocks {
        Clocks { values: (0..3).map(|_| (rng.u32(..3), rng.bool())).collect(), states: rng.u32(1..6) }
    }

    fn states(clocks: &Clocks) -> Vec<Vec<u32>> {
        let state =
            |index| clocks.values.iter().map(|&(value, rises)| value + index * u32::from(rises)).collect();
        (0..clocks.states).map(state).collect()
    }

    #[test]
    fn two_lines_meet_where_their_lists_of_states_do() {
        let mut rng = fastrand::Rng::with_seed(0);
        let mut meetings = 0;
        for _ in 0..20_000 {
            let one = random_clocks(&mut rng);
            let other = random_clocks(&mut rng);
            let others = states(&other);
            let listed = states(&one).iter().zip(0..).find_map(|(state, here)| {
                let there = others.iter().position(|other| other == state)?;
                Some((here, there as u32))
            });
            assert_eq!(one.first_shared(&other), listed);
            meetings += usize::from(listed.is_some_and(|(here, there)| here > 0 && there > 0));
        }
        assert!(meetings > 100, "{meetings}");
    }
}
