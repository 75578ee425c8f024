//! A graph in which a chain of ticks is one edge.

use crate::budget::Budget;
use crate::engine::{Edge, Node, Space, StateId};
use crate::error::Result;
use crate::model::TICK;
use std::collections::HashSet;

/// A longer wait is several edges, so that no edge costs more than this many steps.
const LONGEST_WAIT: usize = 20_000;

pub(crate) struct Folding<'a> {
    pub space: &'a dyn Space,
    /// The fewest ticks that are folded. With 0, none are.
    pub least: usize,
    /// A chain passes only states whose other events lead to the same states, so that it hides no more than itself.
    pub is_exact: bool,
    pub budget: &'a Budget,
}

impl Folding<'_> {
    /// The edges of a state, and the ticks that its `tick` stands for. A chain goes through states that offer what
    /// this one does, and ends at the first that is `shown`. Once those are `all`, even a short one joins two of them.
    pub fn edges(&self, state: StateId, shown: &HashSet<StateId>, all: bool) -> Result<(Vec<Edge>, usize)> {
        let mut node = self.space.node(state)?;
        let Some(mut end) = node.step(TICK).filter(|_| self.least > 0) else { return Ok((node.edges, 1)) };
        // A circle of ticks comes back to the landmark, which moves on at each power of two.
        let (mut times, mut landmark) = (1_usize, state);
        while !shown.contains(&end) && end != state && end != landmark && times < LONGEST_WAIT {
            self.budget.pulse("following a wait", times);
            let inner = self.space.node(end)?;
            let Some(next) = inner.step(TICK).filter(|&next| next != end && self.is_alike(&node, &inner))
            else {
                break;
            };
            landmark = if times.is_power_of_two() { end } else { landmark };
            (end, times) = (next, times + 1);
        }
        if times < self.least && !(all && shown.contains(&end)) {
            return Ok((node.edges, 1));
        }
        node.edges[0].target = end;
        Ok((node.edges, times))
    }

    fn is_alike(&self, one: &Node, other: &Node) -> bool {
        let is_same = |(a, b): (&Edge, &Edge)| {
            a.event == b.event && (!self.is_exact || a.event == TICK || a.target == b.target)
        };
        one.marked == other.marked
            && one.edges.len() == other.edges.len()
            && one.edges.iter().zip(&other.edges).all(is_same)
    }
}
