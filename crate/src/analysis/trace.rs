//! Follows a sequence of events whose waits are folded.

use crate::budget::Budget;
use crate::engine::{Edge, Handle, Space, Word};
use crate::error::{Error, Result};
use crate::model::{EventId, TICK};
use crate::text::grouped;
use std::collections::HashSet;
use std::iter::repeat_n;

/// No run that Retick finds is longer than the states it may explore, so only a typed one can pass this.
const MOST_STEPS: usize = 100_000_000;
/// The search for the ticks that a trace lacks is a courtesy, and ends after this many steps.
const MOST_TRIES: usize = 200_000;

/// What comes of following a word, unless it cannot be followed to its end.
pub(crate) type Followed<T> = std::result::Result<T, Stuck>;

/// The place where a trace cannot go on.
pub(crate) struct Stuck {
    /// How many events came before.
    pub after: usize,
    pub state: Handle,
    pub event: EventId,
    pub possible: Vec<EventId>,
}

/// The state where a word ends. `visit` hears of each step, with the place of its entry and its source.
pub(crate) fn follow(
    space: &dyn Space,
    mut state: Handle,
    word: &Word,
    budget: &Budget,
    mut visit: impl FnMut(usize, Handle, Edge) -> Result<()>,
) -> Result<Followed<Handle>> {
    let total = word.iter().map(|&(_, times)| times).fold(0, usize::saturating_add);
    let most = MOST_STEPS.max(budget.limits.max_states);
    if total > most {
        return Err(Error::TooLarge(format!("a trace may have at most {} steps", grouped(most))));
    }

    let mut done = 0;
    for (entry, &(event, times)) in word.iter().enumerate() {
        for _ in 0..times {
            budget.step("following the run", done, total);
            let node = space.node(state)?;
            let Some(target) = node.step(event) else {
                let possible = node.edges.iter().map(|edge| edge.event).collect();
                return Ok(Err(Stuck { after: done, state, event, possible }));
            };
            visit(entry, state, Edge { event, target })?;
            state = target;
            done += 1;
        }
    }
    Ok(Ok(state))
}

/// For a word that is known to be possible from the initial state.
pub(crate) fn end_of(space: &dyn Space, events: &[EventId], budget: &Budget) -> Result<Handle> {
    let word: Vec<_> = events.iter().map(|&event| (event, 1)).collect();
    let end = follow(space, Handle::INITIAL, &word, budget, |_, _, _| Ok(()))?;
    Ok(end.ok().expect("a trace of the supervisor is one of what it was cut from"))
}

/// A point that the search for missing ticks has still to go on from.
struct Attempt {
    state: Handle,
    /// How many of the typed events lie before it.
    matched: usize,
    /// The length of the run up to the state that it was reached from.
    depth: usize,
    /// What led here from there. The initial state has none.
    event: Option<EventId>,
}

/// The word with ticks added, each as late as it can be, so that it is possible from the initial state.
/// `None` if it needs none, or if the search finds no way.
///
/// The search is depth first, and tries the next typed event before a tick. `run` leads to the attempt in hand, and the
/// first `depth` of its events lead to the parent of each attempt on the stack. A state is left once for each count of
/// matched events, and at most [`MOST_TRIES`] are left in all.
pub(crate) fn with_ticks(space: &dyn Space, word: &Word, budget: &Budget) -> Result<Option<Vec<EventId>>> {
    let spelt_out = word.iter().flat_map(|&(event, times)| repeat_n(event, times));
    let typed: Vec<EventId> = spelt_out.take(MOST_TRIES).collect();

    let mut stack = vec![Attempt { state: Handle::INITIAL, matched: 0, depth: 0, event: None }];
    let mut run = Vec::new();
    let mut seen = HashSet::new();
    while seen.len() < MOST_TRIES
        && let Some(Attempt { state, matched, depth, event }) = stack.pop()
    {
        budget.pulse("following the run", seen.len());
        run.truncate(depth);
        run.extend(event);
        let Some(&wanted) = typed.get(matched) else {
            let has_added = run.len() > typed.len();
            return Ok(has_added.then_some(run));
        };
        if !seen.insert((state, matched)) {
            continue;
        }

        let node = space.node(state)?;
        let depth = run.len();
        if let Some(state) = node.step(TICK) {
            stack.push(Attempt { state, matched, depth, event: Some(TICK) });
        }
        if let Some(state) = node.step(wanted) {
            stack.push(Attempt { state, matched: matched + 1, depth, event: Some(wanted) });
        }
    }
    Ok(None)
}
