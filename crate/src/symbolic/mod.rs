//! The symbolic engine: sets of states are decision diagrams, and single states are stepped by the model's own rules.

mod arrangement;
mod attractor;
mod diagram;
mod encoding;
mod engine;
mod expressions;
mod field;
mod game;
mod layout;
mod order;
mod partition;
mod policy;
mod region;
mod removals;
mod spread;
mod steps;
mod supervisor;
mod verify;

pub(crate) use supervisor::Synthesis;
