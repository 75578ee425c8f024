//! The symbolic engine: sets of states are decision diagrams, and single states are stepped by the model's own rules.
//!
//! Read it in this order:
//!
//! - `diagram` is the kernel, which knows nothing of models.
//! - `ranges`, `layout`, `order` and `arrangement` give the model's locations, variables and timers their levels, and
//!   `blueprint` keeps those.
//! - `line`, `integers`, `expressions`, `steps` and `encoding` turn the model into sets and relations.
//! - `supervisor` is synthesis, and `region` is its result as a graph.
//! - `attractor` solves the game. `game` reads single answers off it, and `cuts`, `decisions` and `policy` whole
//!   strategies.
//! - `distances`, `field`, `partition`, `removals`, `start` and `verify` answer the other questions.
//! - `engine` puts it all behind the engine interface.

mod arena;
mod arrangement;
mod attractor;
mod blueprint;
mod cuts;
mod decisions;
mod diagram;
mod diagram_solver;
mod distances;
mod encoding;
mod engine;
mod exploration;
mod expressions;
mod field;
mod game;
mod integers;
mod layers;
mod layout;
mod line;
mod order;
mod partition;
mod policy;
mod ranges;
mod region;
mod removals;
mod rounds;
mod sets;
mod solver;
mod start;
mod steps;
mod supervisor;
mod verify;
mod zones;

pub(crate) use blueprint::Blueprint;
pub(crate) use exploration::Exploration;
pub(crate) use sets::most_work;
pub(crate) use zones::{ZoneSynthesis, longest_clock};
