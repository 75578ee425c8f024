//! Sets of states as zones, at a cost that does not depend on the length of a tick.
//!
//! Read it in this order:
//!
//! - `zone` and `federation` are the kernel, `count` and `polynomial` count its points, and `meter` counts its work.
//! - `product` explores the model without time, and `place` is one of those states with its clocks.
//! - `set`, `steps`, `conditions` and `encoding` make sets of states and relations of that, and `rays` finds how long a
//!   wait is steady.
//! - `moves`, `agenda`, `growing` and `fixpoint` are what synthesis and the game share.
//! - `progress`, `schedule`, `safety` and `supervisor` are synthesis.
//! - `game`, `distances` and `nearest` each add a clock, for the ticks that a play or a run may take.
//! - `solver` offers those to the rest of the engine.

mod agenda;
mod conditions;
mod count;
mod distances;
mod encoding;
mod federation;
mod fixpoint;
mod game;
mod growing;
mod meter;
mod moves;
mod nearest;
mod place;
mod polynomial;
mod product;
mod progress;
mod rays;
mod safety;
mod schedule;
mod set;
mod solver;
mod steps;
mod supervisor;
#[cfg(test)]
mod tests;
mod zone;

pub(crate) use product::longest_clock;
pub(crate) use supervisor::ZoneSynthesis;
