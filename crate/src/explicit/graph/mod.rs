//! The compact graph that every stage is stored in, and the operations that need nothing else.

mod batch;
pub(crate) mod compare;
pub(crate) mod minimise;
pub(crate) mod project;
mod rows;
pub(crate) mod search;
mod subsets;

pub(crate) use batch::Batch;
pub(crate) use rows::{Edge, Graph, MARKED, NONE, PREEMPTED, StateIndex, bits_for};
