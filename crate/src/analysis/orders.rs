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

pub(crate) fn flaw(projected: &Placed, word: &[EventId]) -> Result<Option<Flaw>> {
    let Placed { engine, aim, source, .. } = projected;
    let (mut state, mut visited) = (*source, HashSet::from([*source]));
    for (place, &event) in word.iter().enumerate() {
        let node = engine.node(state)?;
        let target = node.step(event).expect("the projection has every word of the supervisor");
        let rivals = node.fork(engine.model(), aim.forcing).unbeaten(Edge { event, target }, aim.forcing);
        if aim.targets.contains(&**engine, state, &node) {
            return Ok(Some(Flaw::TargetAlready(place)));
        } else if !rivals.is_empty() {
            return Ok(Some(Flaw::Rivals(place, rivals)));
        } else if !visited.insert(target) {
            return Ok(Some(Flaw::Returns(place)));
        }
        state = target;
    }
    Ok((!aim.targets.contains(&**engine, state, &engine.node(state)?)).then_some(Flaw::EndsElsewhere))
}
