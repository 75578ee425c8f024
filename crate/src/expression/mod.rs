//! Expressions over a state: the term and its value, its range, constructors that fold, searches, and its text.
//!
//! A term refers to blocks, variables and events by number, and knows no model. Whoever has those numbers tells the
//! ranges through a [`Domain`], and the names through [`print::Names`]. That lets a reader of another format work on
//! terms before there is a model.

pub(crate) mod fold;
mod ids;
mod operator;
pub(crate) mod print;
mod range;
pub(crate) mod search;
pub(crate) mod simplify;
mod situation;
mod term;
#[cfg(test)]
pub(crate) mod tests;
pub(crate) mod witness;

pub(crate) use ids::{EventId, TICK, VariableId};
pub(crate) use operator::Operator;
pub(crate) use range::{Domain, Range};
pub(crate) use situation::{Coordinate, Situation};
pub(crate) use term::{Expr, Term};
