//! The compact graph that every stage is stored in, and the operations that need nothing else.

mod batch;
pub(crate) mod compare;
mod graph;
pub(crate) mod minimise;
pub(crate) mod project;
pub(crate) mod search;

pub(crate) use batch::Batch;
pub(crate) use graph::{Edge, Graph, MARKED, NONE, PREEMPTED, StateId, bits_for};
