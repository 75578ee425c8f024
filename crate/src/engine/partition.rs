//! States in groups, by the values of some of their parts.

use super::Survey;
use crate::model::EventId;
use std::collections::BTreeSet;

pub(crate) struct Partition {
    /// In no particular order.
    pub cells: Vec<Cell>,
    /// From a cell to another, by their places, and the event.
    pub links: BTreeSet<(usize, usize, EventId)>,
}

/// One group. It is not empty, so its survey has a loser or a slowest state.
pub(crate) struct Cell {
    pub survey: Survey,
    pub has_target: bool,
}
