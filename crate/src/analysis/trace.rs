//! Follows a sequence of events whose waits are folded.

use crate::budget::Budget;
use crate::engine::{Edge, Space, StateId};
use crate::error::{Error, Result};
use crate::model::{EventId, TICK};
use crate::text::grouped;
use std::collections::HashSet;

/// No run that Retick finds is longer than the states it may explore, so only a typed one can pass this.
const MOST_STEPS: usize = 100_000_000;
/// The search for the ticks that a trace lacks is a courtesy, and ends after this many steps.
const MOST_TRIES: usize = 200_000;

/// Each event, and how often it occurs in a row.
pub(crate) type Word = [(EventId, usize)];

pub(crate) fn once_each(events: &[EventId]) -> Vec<(EventId, usize)> {
    events.iter().map(|&event| (event, 1)).collect()
}

/// The place where a trace cannot go on.
pub(crate) struct Stuck {
    /// How many events came before.
    pub after: usize,
    pub state: StateId,
    pub event: EventId,
    pub possible: Vec<EventId>,
}

/// The state where a word ends. `visit` hears of each step, with the place of its entry and its source.
pub(crate) fn follow(
    space: &dyn Space,
    mut state: StateId,
    word: &Word,
    budget: &Budget,
    mut visit: impl FnMut(usize, StateId, Edge) -> Result<()>,
) -> Result<std::result::Result<StateId, Stuck>> {
    let total = word.iter().fold(0usize, |sum, entry| sum.saturating_add(entry.1));
    let most = MOST_STEPS.max(budget.limits.max_states);
    if total > most {
        return Err(Error::TooLarge(format!("a trace may have at most {} steps", grouped(most))));
    }
    let steps = word
        .iter()
        .enumerate()
        .flat_map(|(entry, &(event, times))| std::iter::repeat_n((entry, event), times));
    for (after, (entry, event)) in steps.enumerate() {
        budget.step("following the run", after, total);
        let node = space.node(state)?;
        let Some(target) = node.step(event) else {
            let possible = node.edges.iter().map(|edge| edge.event).collect();
            return Ok(Err(Stuck { after, state, event, possible }));
        };
        visit(entry, state, Edge { event, target })?;
        state = target;
    }
    Ok(Ok(state))
}

/// The word with ticks added, each as late as it can be, so that it is possible from the initial state.
/// `None` if it needs none, or if the search finds no way.
pub(crate) fn with_ticks(space: &dyn Space, word: &Word, budget: &Budget) -> Result<Option<Vec<EventId>>> {
    let typed = word.iter().flat_map(|&(event, times)| std::iter::repeat_n(event, times));
    let typed: Vec<_> = typed.take(MOST_TRIES).collect();
    // A state, the typed events before it, and the run up to it: its last event and what it keeps of `run`.
    let (mut open, mut run, mut seen) = (vec![(StateId::INITIAL, 0, TICK, 0)], Vec::new(), HashSet::new());
    while let Some((state, done, last, kept)) = open.pop().filter(|_| seen.len() < MOST_TRIES) {
        budget.pulse("following the run", seen.len());
        run.truncate(kept);
        run.push(last);
        let Some(&event) = typed.get(done) else {
            return Ok((run.len() > done + 1).then(|| run.split_off(1)));
        };
        if seen.insert((state, done)) {
            let node = space.node(state)?;
            open.extend(node.step(TICK).map(|next| (next, done, TICK, run.len())));
            open.extend(node.step(event).map(|next| (next, done + 1, event, run.len())));
        }
    }
    Ok(None)
}

/// For a word that is known to be possible.
pub(crate) fn end_of(space: &dyn Space, word: &[EventId], budget: &Budget) -> Result<StateId> {
    let end = follow(space, StateId::INITIAL, &once_each(word), budget, |_, _, _| Ok(()))?;
    Ok(end.ok().expect("a trace of the supervisor is one of what it was cut from"))
}
