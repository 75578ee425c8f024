//! The explicit engine: states are packed into words, explored one by one, and numbered. What needs those
//! numbers, or the whole graph, is here too.

mod attractor;
mod built;
mod deadline;
mod effort;
mod engine;
mod field;
pub(crate) mod graph;
pub(crate) mod localize;
#[cfg(feature = "symbolic")]
mod partition;
pub(crate) mod replay;
mod stages;
mod start;
pub(crate) mod synthesis;
pub(crate) mod table;
pub(crate) mod time_stop;
pub(crate) mod tree;
mod unfold;
mod verify;

pub(crate) use built::Built;
pub(crate) use deadline::DeadlineGraph;
pub(crate) use engine::Numbered;
pub(crate) use stages::Stages;
pub(crate) use unfold::unfold;
