//! Do projection and path solving commute on a question? Often not.

use super::Placed;
use crate::engine::Edge;
use crate::error::Result;
use crate::model::EventId;
use std::collections::HashSet;

/// Why a word of the projection is not a forcible path there. Each but the last has a place in the word.
pub(crate) enum Flaw {
    TargetAlready(usize),
    Rivals(usize, Vec<EventId>),
    Returns(usize),
    EndsElsewhere,
}

/// The first flaw, or `None` if the word is a forcible path.
pub(crate) fn flaw(projected: &Placed, word: &[EventId]) -> Result<Option<Flaw>> {
    let mut state = projected.source;
    let mut visited = HashSet::from([state]);
    for (place, &event) in word.iter().enumerate() {
        let node = projected.engine.node(state)?;
        if projected.is_target(state, &node) {
            return Ok(Some(Flaw::TargetAlready(place)));
        }

        let target = node.step(event).expect("the projection has every word of the supervisor");
        let rivals = projected.fork(&node).unbeaten(Edge { event, target }, projected.aim.forcing);
        if !rivals.is_empty() {
            return Ok(Some(Flaw::Rivals(place, rivals)));
        }

        if !visited.insert(target) {
            return Ok(Some(Flaw::Returns(place)));
        }
        state = target;
    }

    let has_arrived = projected.is_target(state, &projected.engine.node(state)?);
    Ok(if has_arrived { None } else { Some(Flaw::EndsElsewhere) })
}
