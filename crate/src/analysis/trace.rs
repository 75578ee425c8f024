//! Follows a sequence of events whose waits are folded.

use super::leap::{Leap, add_steps};
use crate::budget::Budget;
use crate::engine::{Edge, Handle, Space, Word};
use crate::error::{Error, Result};
use crate::model::EventId;
use crate::text::grouped;

/// No run that Retick finds takes more leaps than the states it may explore, so only a typed one can pass this.
const MOST_LEAPS: usize = 100_000_000;

/// What comes of following a word, unless it cannot be followed to its end.
pub(crate) type Followed<T> = std::result::Result<T, Stuck>;

/// Hears of each leap, with the place of its entry in the word.
type Visitor<'a> = &'a mut dyn FnMut(usize, Leap) -> Result<()>;

/// The place where a trace cannot go on.
pub(crate) struct Stuck {
    /// How many events came before.
    pub after: usize,
    pub state: Handle,
    pub event: EventId,
    pub possible: Vec<EventId>,
}

/// The state where a word ends. Unless there is a visitor, the whole turns of a cycle of ticks are skipped.
pub(crate) fn follow(
    space: &dyn Space,
    mut state: Handle,
    word: &Word,
    budget: &Budget,
    mut visitor: Option<Visitor>,
) -> Result<Followed<Handle>> {
    let total = word.iter().try_fold(0, |total, &(_, times)| add_steps(total, times))?;
    let most_leaps = MOST_LEAPS.max(budget.limits.max_states);

    let mut leaps = 0;
    let mut end_of_entry = 0;
    for (entry, &(event, times)) in word.iter().enumerate() {
        end_of_entry += times;
        let mut left = times;
        let mut cycle = CycleFinder::new(state);
        while left > 0 {
            leaps += 1;
            budget.step("following the run", leaps, total);
            if leaps > most_leaps {
                let most = grouped(most_leaps);
                return Err(Error::TooLarge(format!(
                    "a trace may have at most {most} steps outside steady waits"
                )));
            }

            let node = space.node(state)?;
            let Some(target) = node.step(event) else {
                let possible = node.edges.iter().map(|edge| edge.event).collect();
                return Ok(Err(Stuck { after: end_of_entry - left, state, event, possible }));
            };
            let leap = Leap::step(state, Edge { event, target }).up_to(space, left)?;
            state = leap.to;
            left -= leap.times as usize;
            if let Some(visit) = &mut visitor {
                visit(entry, leap)?;
            } else if let Some(length) = cycle.closed_by(leap) {
                left %= length;
            }
        }
    }
    Ok(Ok(state))
}

/// For a word that is known to be possible from the initial state.
pub(crate) fn end_of(space: &dyn Space, word: &Word, budget: &Budget) -> Result<Handle> {
    let end = follow(space, Handle::INITIAL, word, budget, None)?;
    Ok(end.ok().expect("a trace of the supervisor is one of what it was cut from"))
}

/// Brent's method, for the leaps of a wait. The landmark moves up at each power of two, so a cycle comes back to it once
/// that power passes the cycle's length.
pub(super) struct CycleFinder {
    landmark: Handle,
    /// Since the landmark.
    ticks: usize,
    leaps: usize,
}

impl CycleFinder {
    pub fn new(start: Handle) -> Self {
        CycleFinder { landmark: start, ticks: 0, leaps: 0 }
    }

    /// Takes the next leap. If that shows a cycle, this gives the ticks of one or more whole turns.
    pub fn closed_by(&mut self, leap: Leap) -> Option<usize> {
        self.ticks += leap.times as usize;
        self.leaps += 1;
        if leap.to == self.landmark {
            return Some(self.ticks);
        }
        if self.leaps.is_power_of_two() {
            self.landmark = leap.to;
            self.ticks = 0;
        }
        None
    }
}
