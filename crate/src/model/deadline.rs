//! The spec of `require due within ticks after start`.

use super::{EventId, TICK};

/// A block that counts ticks. Its location is [`OFF`](Self::OFF), which is initial and alone is marked, or else 1 plus
/// the ticks that have passed. Only questions can read it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct DeadlineClock {
    /// Turns the clock off.
    pub due: EventId,
    /// Starts the clock, unless it runs.
    pub start: EventId,
    pub ticks: u32,
    /// Whether it refuses `tick` when the time is up. If not, the count stays there.
    pub is_binding: bool,
}

impl DeadlineClock {
    pub const OFF: u32 = 0;
    /// The location at which no tick has passed.
    pub const STARTED: u32 = 1;

    /// The location at which the time is up.
    pub fn last(&self) -> u32 {
        Self::STARTED + self.ticks
    }

    /// Where an event leads from a location, or `None` if it is refused.
    pub fn after(&self, location: u32, event: EventId) -> Option<u32> {
        if event == self.due {
            Some(Self::OFF)
        } else if event == self.start {
            Some(location.max(Self::STARTED))
        } else if event != TICK || location == Self::OFF {
            Some(location)
        } else if location < self.last() {
            Some(location + 1)
        } else {
            (!self.is_binding).then_some(location)
        }
    }
}
