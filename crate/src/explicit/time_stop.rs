//! Can time stop? That takes a cycle without `tick` in the timed graph.

use super::graph::search::{cycle_without_tick, shortest_word};
use super::synthesis;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::{EventId, Kind, Model};

pub(crate) struct TimeStop {
    /// A shortest trace to the cycle.
    pub lead: Vec<EventId>,
    pub cycle: Vec<EventId>,
}

/// Builds the timed graph, unless the blocks alone show that there is no such cycle.
pub(crate) fn find(model: &Model, budget: &Budget) -> Result<Option<TimeStop>> {
    if model.kind() == Kind::Untimed || !model.may_repeat_at_once(|_| true).contains(&true) {
        return Ok(None);
    }
    let timed = synthesis::timed_graph(model, budget)?;
    let _held = budget.hold(timed.bytes())?;
    let Some((state, cycle)) = cycle_without_tick(&timed.graph, budget)? else { return Ok(None) };
    Ok(Some(TimeStop { lead: shortest_word(&timed.graph, state, budget)?, cycle }))
}
