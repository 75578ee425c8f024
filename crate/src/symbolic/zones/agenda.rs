//! The places that wait to be looked at again.

use crate::symbolic::sets::Direction;
use std::collections::BTreeSet;

/// Gives its numbers in sweeps, up or down. So each waits until all others have had their turn, and gathers what they
/// have for it.
pub(super) struct Agenda {
    direction: Direction,
    waiting: BTreeSet<usize>,
    latest: usize,
    sweeps: usize,
}

impl Agenda {
    pub fn new(direction: Direction) -> Self {
        Agenda { direction, waiting: BTreeSet::new(), latest: 0, sweeps: 0 }
    }

    pub fn add(&mut self, number: usize) {
        self.waiting.insert(number);
    }

    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    /// How often it has had to go back.
    pub fn sweeps(&self) -> usize {
        self.sweeps
    }

    pub fn next(&mut self) -> Option<usize> {
        let [ahead, first] = match self.direction {
            Direction::Forward => [self.waiting.range(self.latest + 1..).next(), self.waiting.first()],
            Direction::Backward => [self.waiting.range(..self.latest).next_back(), self.waiting.last()],
        };
        self.sweeps += usize::from(ahead.is_none());
        self.latest = *ahead.or(first)?;
        self.waiting.take(&self.latest)
    }
}
