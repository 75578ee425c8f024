//! Reconfiguration: how to get from a state to the point where the system may switch mode.

mod attractor;
pub(crate) mod field;
pub(crate) mod game;
pub(crate) mod paths;
pub(crate) mod steps;
pub(crate) mod timing;

use crate::explicit::graph::{Graph, StateNumber};
use crate::model::{Event, EventId, Forcing};
use fixedbitset::FixedBitSet;

/// A graph, what its events allow the controller to do, and where the controller wants to be.
#[derive(Clone, Copy)]
pub(crate) struct Arena<'a> {
    pub graph: &'a Graph,
    pub events: &'a [Event],
    pub forcing: Forcing,
    pub targets: &'a FixedBitSet,
}

/// The states where `event` can occur, or the one state `chosen`.
pub(crate) fn targets(graph: &Graph, event: Option<EventId>, chosen: Option<StateNumber>) -> FixedBitSet {
    let mut targets = FixedBitSet::with_capacity(graph.states());
    match (chosen, event) {
        (Some(state), _) => targets.insert(state),
        (None, Some(event)) => graph.for_each_edge(|_, state, edge| {
            if edge.event == event {
                targets.insert(state);
            }
        }),
        (None, None) => {}
    }
    targets
}
