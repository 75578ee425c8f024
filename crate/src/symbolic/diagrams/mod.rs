//! Sets of states as decision diagrams, at a cost that grows slowly with the number of blocks.
//!
//! Read it in this order:
//!
//! - `kernel` knows nothing of models.
//! - `ranges`, `layout`, `order` and `arrangement` give the model's locations, variables and timers their levels, and
//!   `blueprint` keeps those.
//! - `line`, `integers`, `expressions`, `steps` and `encoding` turn the model into sets and relations.
//! - `supervisor` is synthesis, and `rounds` the same in small steps, for explanations.
//! - `attractor` solves the game into `layers`. `cuts`, `decisions` and `policy` make whole strategies of those.
//! - `distances` finds shortest runs.
//! - `solver` offers all that to the rest of the engine.

mod arrangement;
mod attractor;
mod blueprint;
mod cuts;
mod decisions;
mod distances;
mod encoding;
mod expressions;
mod integers;
mod kernel;
mod layers;
mod layout;
mod line;
mod order;
mod policy;
mod ranges;
mod rounds;
mod solver;
mod steps;
mod supervisor;

pub(crate) use blueprint::Blueprint;
