//! Adds the ticks that a typed trace lacks.

use super::leap::{Leap, MAY_LEAP, add_steps};
use super::schedule::earliest_times;
use crate::budget::Budget;
use crate::engine::{Edge, FoldedWord, Handle, Space, Word};
use crate::error::Result;
use crate::model::{EventId, TICK};
use std::collections::HashSet;

/// The search is a courtesy, and ends after this many leaps.
const MOST_TRIES: usize = 200_000;

/// The events of a trace other than `tick`, and the ticks before each and after the last.
pub(super) struct Typed {
    pub events: Vec<EventId>,
    pub waits: Vec<usize>,
}

impl Typed {
    fn new(word: &Word) -> Self {
        let mut typed = Typed { events: Vec::new(), waits: vec![0] };
        for &(event, times) in word {
            if event == TICK {
                typed.waits[typed.events.len()] += times;
            } else {
                typed.events.push(event);
                typed.waits.push(0);
            }
        }
        typed
    }
}

/// A point that the search has still to go on from.
#[derive(Clone, Copy)]
struct Attempt {
    state: Handle,
    /// How many of the typed events lie before it.
    matched: usize,
    /// The ticks that lie before it.
    time: usize,
    /// The time before which the next typed event may not come.
    ready: usize,
    /// The length of the run up to the state that it was reached from.
    depth: usize,
    /// What led here from there. The initial state has none.
    entry: Option<(EventId, usize)>,
}

/// The word with ticks added, each as late as it can be, so that it is possible from the initial state.
/// `None` if it needs none, or if the search finds no way.
///
/// The search is depth first, and tries the next typed event before a tick. `run` leads to the attempt in hand, and the
/// first `depth` of its entries lead to the parent of each attempt on the stack. At most [`MOST_TRIES`] are taken up.
pub(crate) fn with_ticks(space: &dyn Space, word: &Word, budget: &Budget) -> Result<Option<FoldedWord>> {
    let Ok(steps) = word.iter().try_fold(0, |total, &(_, times)| add_steps(total, times)) else {
        return Ok(None);
    };
    let typed = Typed::new(word);

    // Without these, an event that must be put off for the sake of a later one would be tried at each tick.
    let earliest = if MAY_LEAP { earliest_times(space.stepper(), &typed) } else { Some(Vec::new()) };
    let Some(earliest) = earliest else { return Ok(None) };
    let ready_time = |matched: usize, time: usize| {
        time.saturating_add(typed.waits[matched]).max(earliest.get(matched).copied().unwrap_or(0))
    };

    let ready = ready_time(0, 0);
    let mut stack =
        vec![Attempt { state: Handle::INITIAL, matched: 0, time: 0, ready, depth: 0, entry: None }];
    let mut run = Vec::new();
    let mut seen = HashSet::new();
    for tries in 0..MOST_TRIES {
        budget.pulse("following the run", tries);
        let Some(attempt) = stack.pop() else { break };
        let Attempt { state, matched, time, ready, .. } = attempt;
        run.truncate(attempt.depth);
        run.extend(attempt.entry);

        let is_ready = time >= ready;
        if is_ready && matched == typed.events.len() {
            let has_added = time > steps - matched;
            return Ok(has_added.then(|| FoldedWord::of(&run)));
        }
        if is_ready && !seen.insert((state, matched)) {
            continue;
        }

        let node = space.node(state)?;
        let depth = run.len();
        let next = if is_ready { node.step(typed.events[matched]) } else { None };
        if let Some(target) = node.step(TICK) {
            let most = match next {
                _ if !is_ready => ready - time,
                None if target != state => usize::MAX,
                _ => 1,
            };
            let wait = Leap::step(state, Edge { event: TICK, target }).up_to(space, most)?;
            let ticks = wait.times as usize;
            if let Ok(time) = add_steps(time, ticks) {
                stack.push(Attempt { state: wait.to, time, depth, entry: Some((TICK, ticks)), ..attempt });
            }
        }
        if let Some(state) = next {
            let entry = Some((typed.events[matched], 1));
            let matched = matched + 1;
            stack.push(Attempt { state, matched, time, ready: ready_time(matched, time), depth, entry });
        }
    }
    Ok(None)
}
