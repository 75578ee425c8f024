//! States in groups, by the values of some of their parts.

use super::Census;
use crate::budget::{Budget, Held};
use crate::error::Result;
use crate::model::EventId;
use std::collections::BTreeSet;

/// A link in its set, and the name that an answer makes of it.
const LINK_BYTES: usize = 256;

pub(crate) struct Partition {
    /// In no particular order.
    pub cells: Vec<Cell>,
    /// From a cell to another, by their places, and the event.
    pub links: BTreeSet<(usize, usize, EventId)>,
    held: Held,
}

impl Partition {
    pub fn new(budget: &Budget) -> Result<Self> {
        Ok(Partition { cells: Vec::new(), links: BTreeSet::new(), held: budget.hold(0)? })
    }

    /// Adds a link that is new.
    pub fn link(&mut self, from: usize, to: usize, event: EventId) -> Result<()> {
        self.held.add(LINK_BYTES)?;
        self.links.insert((from, to, event));
        Ok(())
    }
}

/// One group. It is not empty, so its survey has a loser or a slowest state.
pub(crate) struct Cell {
    pub census: Census,
    pub has_target: bool,
}
