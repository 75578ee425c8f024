//! Conditions on a state, by which a question names its source or its targets.

use super::{EventId, Situation};

/// All of its parts must hold.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Condition {
    /// A block and its location.
    pub locations: Vec<(usize, u32)>,
    pub elapsed: Vec<(EventId, u32)>,
}

impl Condition {
    pub fn is_true(&self) -> bool {
        self.locations.is_empty() && self.elapsed.is_empty()
    }

    /// The blocks that it reads.
    pub fn blocks(&self) -> impl Iterator<Item = usize> {
        self.locations.iter().map(|&(block, _)| block)
    }

    pub fn reads_timers(&self) -> bool {
        !self.elapsed.is_empty()
    }

    pub fn holds(&self, situation: &Situation) -> bool {
        self.locations.iter().all(|&(block, location)| situation.locations[block] == location)
            && self.elapsed.iter().all(|&(event, ticks)| situation.elapsed[event] == ticks)
    }
}
