//! The symbolic engine: states are handled in whole sets, and single states are stepped by the model's own rules.
//!
//! Read it in this order:
//!
//! - `sets` is what a kind of sets offers. `exploration` and `solver` are the work that each kind does in its own way.
//! - `diagrams` and `zones` are the two kinds.
//! - `region` is the result of synthesis as a graph.
//! - `arena` defines the game, and `game` reads single answers off its solution.
//! - `field`, `partition`, `removals`, `start` and `verify` answer the other questions.
//! - `engine` puts it all behind the engine interface.

mod arena;
mod diagrams;
mod engine;
mod exploration;
mod field;
mod game;
mod partition;
mod region;
mod removals;
mod sets;
mod solver;
mod start;
mod verify;
mod zones;

pub(crate) use diagrams::Blueprint;
pub(crate) use exploration::Exploration;
pub(crate) use sets::most_work;
pub(crate) use zones::{ZoneSynthesis, longest_clock};
