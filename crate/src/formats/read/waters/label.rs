//! What may stand on an edge or a node: an event, a proposition, or an array of them.

use super::values::Value;

/// The proposition of marked states.
pub(super) const ACCEPTING: &str = ":accepting";
/// The proposition of states that the supervisor must avoid.
pub(super) const FORBIDDEN: &str = ":forbidden";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Controllable,
    Uncontrollable,
    Proposition,
}

#[derive(Clone)]
pub(super) struct Label {
    pub name: String,
    /// `None` where the declaration lacks it.
    pub kind: Option<Kind>,
    pub is_observable: bool,
    /// The place of its declaration among all.
    pub order: usize,
    /// For an array, the range of each index that is still to come. `None` for one that cannot be worked out.
    pub ranges: Vec<Option<Value>>,
}

impl Label {
    /// A proposition such as `:accepting`, which needs no declaration.
    pub fn built_in(name: String) -> Label {
        Label { name, kind: Some(Kind::Proposition), is_observable: true, order: 0, ranges: Vec::new() }
    }

    /// The element of an array at these indices, each written as in `[2]`.
    pub fn at(&self, indices: &[String]) -> Label {
        let mut element = self.clone();
        element.name += &indices.concat();
        element.ranges.drain(..indices.len().min(self.ranges.len()));
        element
    }
}
