//! Follows a sequence of events whose waits are folded.

use crate::budget::Budget;
use crate::engine::{Edge, Space, StateId};
use crate::error::{Error, Result};
use crate::model::EventId;
use crate::text::grouped;

/// No run that Retick finds is longer than the states it may explore, so only a typed one can pass this.
const MOST_STEPS: usize = 100_000_000;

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

/// For a word that is known to be possible.
pub(crate) fn end_of(space: &dyn Space, word: &[EventId], budget: &Budget) -> Result<StateId> {
    let end = follow(space, StateId::INITIAL, &once_each(word), budget, |_, _, _| Ok(()))?;
    Ok(end.ok().expect("a trace of the supervisor is one of what it was cut from"))
}
