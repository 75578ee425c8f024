//! Deadlines in a packed state.
//!
//! A short one is a plain automaton in the tables. Of a longer one they hold only whether it runs, and its ticks are
//! counted in a field of their own, like those of a timer. Its location in the model is the sum of the two.

use super::layout::{Field, Layout};
use crate::model::{Block, DeadlineClock, Model, TICK};

/// So that its locations have 8 bits, and its rows stay in the first-level cache.
const MOST_TABLED_TICKS: u32 = 254;

/// The ticks of a deadline that is too long for the tables. They are 0 while it is off.
pub(super) struct Counter {
    /// Its place in the model.
    pub block: usize,
    pub clock: DeadlineClock,
    pub count: Field,
    is_running: Field,
}

/// Of a block that is a deadline: the automaton that the tables hold.
pub(super) fn tabled_clock(block: &Block) -> Option<DeadlineClock> {
    let clock = block.extras.deadline?;
    Some(if counted_clock(block).is_some() { clock.switch() } else { clock })
}

/// Of a block that needs a counter.
pub(super) fn counted_clock(block: &Block) -> Option<DeadlineClock> {
    block.extras.deadline.filter(|clock| clock.ticks > MOST_TABLED_TICKS)
}

/// Those of the blocks that are in the layout.
pub(super) fn counters(model: &Model, layout: &Layout) -> Vec<Counter> {
    let mut counters = Vec::new();
    for (place, block) in model.blocks.iter().enumerate() {
        if let Some(clock) = block.extras.deadline
            && let Some(count) = layout.counts[place]
            && let Some(is_running) = layout.locations[place]
        {
            counters.push(Counter { block: place, clock, count, is_running });
        }
    }
    counters
}

impl Counter {
    /// Takes `tick` out of `allowed` if the time is up, and otherwise notes in `ageing` what a tick adds to the state.
    #[inline(always)]
    pub fn read(&self, key: &[u64], allowed: &mut [u64], ageing: &mut [u64]) {
        let has_time = self.count.get(key) < self.clock.ticks as usize;
        allowed[0] &= !(u64::from(self.clock.is_binding & !has_time) << TICK.index());
        self.count.fill(ageing, self.is_running.get(key) as u64 & u64::from(has_time));
    }
}
