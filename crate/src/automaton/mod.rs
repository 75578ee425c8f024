//! The compact graph that every stage is stored in, and the operations that need nothing else.

mod graph;
pub(crate) mod search;

pub(crate) use graph::{Edge, Graph, MARKED, NONE, PREEMPTED, StateId, bits_for};
