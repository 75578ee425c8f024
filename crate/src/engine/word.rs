//! Sequences of events whose waits are folded, so that their size follows their events.

use super::Handle;
use crate::model::{EventId, TICK};
use std::iter::repeat_n;
use std::ops::Deref;

/// Each event, and how often it occurs in a row. Only `tick` occurs other than once.
pub(crate) type Word = [(EventId, usize)];

/// A word in which each wait is one entry, and none is empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct FoldedWord(Vec<(EventId, usize)>);

/// A run from some state, and where it ends.
pub(crate) struct Way {
    pub word: FoldedWord,
    pub end: Handle,
}

impl FoldedWord {
    pub fn of(word: &Word) -> Self {
        let mut folded = FoldedWord::default();
        for &(event, times) in word {
            folded.push(event, times);
        }
        folded
    }

    pub fn push(&mut self, event: EventId, times: usize) {
        match self.0.last_mut() {
            Some((TICK, before)) if event == TICK => *before = before.saturating_add(times),
            _ if times > 0 => self.0.push((event, times)),
            _ => {}
        }
    }

    /// How many events it has, ticks among them.
    pub fn steps(&self) -> usize {
        self.0.iter().map(|&(_, times)| times).fold(0, usize::saturating_add)
    }

    /// With each tick of a wait, of which there may be billions.
    pub fn events(&self) -> impl Iterator<Item = EventId> {
        self.0.iter().flat_map(|&(event, times)| repeat_n(event, times))
    }
}

impl Deref for FoldedWord {
    type Target = Word;

    fn deref(&self) -> &Word {
        &self.0
    }
}

impl FromIterator<EventId> for FoldedWord {
    fn from_iter<Events: IntoIterator<Item = EventId>>(events: Events) -> Self {
        let mut word = FoldedWord::default();
        for event in events {
            word.push(event, 1);
        }
        word
    }
}
