//! What makes one path better than another.

use crate::model::{EventId, TICK};
use serde::Deserialize;

data! {
    /// What the best path has least of. The other count breaks ties.
    #[derive(Copy, Default, Eq, Deserialize)]
    #[serde(rename_all = "snake_case")]
    pub enum Objective {
        /// The temporal optimum.
        #[default]
        Ticks,
        /// The spatial optimum: the fewest steps other than `tick`.
        Events,
    }
}

/// The objective in the high half and the tie-breaker in the low, so that sums compare as pairs.
pub(crate) type Cost = u64;

impl Objective {
    pub(crate) fn cost(self, event: EventId) -> Cost {
        let is_minimized = match self {
            Objective::Ticks => event == TICK,
            Objective::Events => event != TICK,
        };
        if is_minimized { 1 << 32 } else { 1 }
    }
}
