//! The explicit engine: states are packed into words, explored one by one, and numbered.

pub(crate) mod graph;
pub(crate) mod localize;
pub(crate) mod synthesis;
