//! The places that wait to be looked at again.

use crate::symbolic::sets::Direction;
use std::collections::BTreeSet;

/// Gives its numbers in sweeps, up or down. So each waits until all others have had their turn, and gathers what they
/// have for it.
pub(super) struct Agenda {
    direction: Direction,
    waiting: BTreeSet<usize>,
    latest: usize,
}

impl Agenda {
    pub fn new(direction: Direction) -> Self {
        Agenda { direction, waiting: BTreeSet::new(), latest: 0 }
    }

    pub fn add(&mut self, number: usize) {
        self.waiting.insert(number);
    }

    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    pub fn next(&mut self) -> Option<usize> {
        self.latest = *match self.direction {
            Direction::Forward => self.waiting.range(self.latest + 1..).next().or(self.waiting.first()),
            Direction::Backward => self.waiting.range(..self.latest).next_back().or(self.waiting.last()),
        }?;
        self.waiting.take(&self.latest)
    }
}
