//! One event, or a steady wait taken at once. A wait may be a billion ticks long, so nothing may go through one tick by
//! tick where the engine can tell how long it is steady.

use crate::engine::{Edge, Handle, Space};
use crate::error::{Error, Result};
use crate::model::{EventId, TICK};
use crate::text::grouped;

/// Only zones know of steady waits. A build without them leaves out the code that this guards.
pub(super) const MAY_LEAP: bool = cfg!(feature = "symbolic");

/// The most steps of a run or a trace, ticks among them. A browser counts them in 32 bits.
const MOST_STEPS: u64 = if usize::BITS > 32 { 50_000_000_000 } else { 4_000_000_000 };

/// The steps of a run after some more, unless that passes their limit.
pub(super) fn add_steps(steps: usize, more: usize) -> Result<usize> {
    let total = steps.saturating_add(more);
    if total as u64 > MOST_STEPS {
        return Err(Error::TooLarge(format!("a trace may have at most {} steps", grouped(MOST_STEPS))));
    }
    Ok(total)
}

/// One event, or ticks that start in states which are alike.
#[derive(Clone, Copy)]
pub(crate) struct Leap {
    pub from: Handle,
    pub event: EventId,
    pub to: Handle,
    pub times: u32,
}

impl Leap {
    pub fn step(from: Handle, edge: Edge) -> Self {
        Leap { from, event: edge.event, to: edge.target, times: 1 }
    }

    /// How often in a row a step can be taken from states that are alike.
    pub fn most_times(self, space: &dyn Space) -> Result<u32> {
        if self.event != TICK {
            Ok(1)
        } else if self.to == self.from {
            Ok(u32::MAX)
        } else if MAY_LEAP {
            space.steady_ticks(self.from)
        } else {
            Ok(1)
        }
    }

    /// The same event from the same state, at least once and no more than the [`most_times`](Self::most_times).
    pub fn repeated(self, space: &dyn Space, times: u32) -> Result<Leap> {
        let ends_elsewhere = MAY_LEAP && times != self.times && self.to != self.from;
        let to = if ends_elsewhere { space.after_ticks(self.from, times)? } else { self.to };
        Ok(Leap { to, times, ..self })
    }

    /// A step as often as it can be taken at once, but no more than `most` times.
    pub fn up_to(self, space: &dyn Space, most: usize) -> Result<Leap> {
        if most == 1 {
            return Ok(self);
        }
        let times = most.min(self.most_times(space)? as usize);
        self.repeated(space, times as u32)
    }

    /// The first few ticks of a wait, and the rest.
    pub fn split(self, space: &dyn Space, ticks: u32) -> Result<(Leap, Leap)> {
        let first = self.repeated(space, ticks)?;
        Ok((first, Leap { from: first.to, times: self.times - ticks, ..self }))
    }

    /// A tick for as long as the states that it starts from pass a test, and at most `steady` times. The first passes.
    /// If those that pass are no interval, the wait ends after one that passes.
    pub fn as_long_as(
        self,
        space: &dyn Space,
        steady: u32,
        passes: impl Fn(Handle) -> Result<bool>,
    ) -> Result<Leap> {
        // Bisection: the state after `passing` ticks passes, and that after `end` fails or is not steady. Mostly all
        // pass, so the last is tried first.
        let mut passing = 0;
        let mut end = steady;
        let mut tried = steady - 1;
        while tried > passing {
            if passes(space.after_ticks(self.from, tried)?)? {
                passing = tried;
            } else {
                end = tried;
            }
            tried = passing + (end - passing) / 2;
        }
        self.repeated(space, end)
    }
}
