//! A number for each state, and the run that goes down such numbers.

use super::Handle;
use crate::error::Result;
#[cfg(feature = "symbolic")]
use {
    super::{FoldedWord, Space, Way},
    crate::model::TICK,
};

/// A number for each state that has one.
pub(crate) trait Measure<T> {
    fn at(&self, state: Handle) -> Result<Option<T>>;

    /// As [`Game::steady_ticks`](super::Game::steady_ticks), with these numbers in place of the promises.
    fn steady_ticks(&self, _state: Handle) -> Result<u32> {
        Ok(1)
    }
}

impl<T, Look: Fn(Handle) -> Result<Option<T>>> Measure<T> for Look {
    fn at(&self, state: Handle) -> Result<Option<T>> {
        self(state)
    }
}

/// The first of the shortest runs from a state to one that has no steps left. `None` if the state has no number.
#[cfg(feature = "symbolic")]
pub(crate) fn shortest_way(
    space: &dyn Space,
    steps: &dyn Measure<u32>,
    start: Handle,
) -> Result<Option<Way>> {
    let Some(mut left) = steps.at(start)? else { return Ok(None) };
    let mut way = Way { word: FoldedWord::default(), end: start };

    // `left` is the number of `way.end`, and each round lowers it.
    while left > 0 {
        let mut nearer = None;
        for edge in space.node(way.end)?.edges {
            if steps.at(edge.target)? == Some(left - 1) {
                nearer = Some(edge);
                break;
            }
        }
        let edge = nearer.expect("a state has a step to the layer before");

        // `tick` is the first event, and once it leads nearer it does so all through a steady wait. It takes three
        // states to show that, since any two numbers are affine.
        let mut times = 1;
        if edge.event == TICK {
            let steady = space.steady_ticks(way.end)?.min(steps.steady_ticks(way.end)?);
            times = if steady > 2 { steady.min(left) } else { 1 };
        }
        way.end = if times > 1 { space.after_ticks(way.end, times)? } else { edge.target };
        way.word.push(edge.event, times as usize);
        left -= times;
    }
    Ok(Some(way))
}
