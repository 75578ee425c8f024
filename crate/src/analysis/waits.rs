//! A graph in which a chain of ticks is one edge.

use crate::budget::Budget;
use crate::engine::{Edge, Handle, Node, Space};
use crate::error::Result;
use crate::model::TICK;
use std::collections::HashSet;

/// A longer wait is several edges, so that no edge costs more than this many steps.
const LONGEST_WAIT: usize = 20_000;

/// A chain goes through states that offer what its first does, and ends at the first that is shown.
pub(crate) struct Folding<'a> {
    pub space: &'a dyn Space,
    /// The fewest ticks that are folded. With 0, none are.
    pub least: usize,
    /// A chain passes only states whose other events lead to the same states, so that it hides no more than itself.
    pub is_exact: bool,
    pub budget: &'a Budget,
}

/// The edges of one state.
pub(crate) struct Folded {
    pub edges: Vec<Edge>,
    /// How many ticks the first stands for. It is 1 unless that is a folded wait.
    pub ticks: usize,
}

struct Wait {
    end: Handle,
    ticks: usize,
}

impl Folding<'_> {
    /// Where a state's edges lead, while more states may come to be shown.
    pub fn successors(&self, state: Handle, shown: &HashSet<Handle>) -> Result<Vec<Handle>> {
        let folded = self.fold(state, shown, |wait| wait.ticks >= self.least)?;
        Ok(folded.edges.iter().map(|edge| edge.target).collect())
    }

    /// A state's edges, once all that is shown is known. Even a short wait is folded if that joins two such states.
    pub fn among(&self, state: Handle, shown: &HashSet<Handle>) -> Result<Folded> {
        self.fold(state, shown, |wait| wait.ticks >= self.least || shown.contains(&wait.end))
    }

    fn fold(
        &self,
        state: Handle,
        shown: &HashSet<Handle>,
        is_wanted: impl Fn(&Wait) -> bool,
    ) -> Result<Folded> {
        let mut node = self.space.node(state)?;
        let mut ticks = 1;
        if self.least > 0
            && let Some(wait) = self.wait(state, &node, shown)?
            && is_wanted(&wait)
        {
            // Edges are in the order of their events, and `tick` is the first.
            node.edges[0].target = wait.end;
            ticks = wait.ticks;
        }
        Ok(Folded { edges: node.edges, ticks })
    }

    /// The chain from a state, or `None` if that state has no `tick`.
    ///
    /// `ticks` ticks lead from `start` to `end`, through states that are like `start` and not shown. Brent's method
    /// ends a cycle early: the landmark moves up at each power of two, so a cycle comes back to it once that power
    /// passes the cycle's length.
    fn wait(&self, start: Handle, node: &Node, shown: &HashSet<Handle>) -> Result<Option<Wait>> {
        let Some(mut end) = node.step(TICK) else { return Ok(None) };
        let mut ticks = 1;
        let mut landmark = start;
        while ticks < LONGEST_WAIT && end != start && end != landmark && !shown.contains(&end) {
            self.budget.pulse("following a wait", ticks);
            let inner = self.space.node(end)?;
            let Some(next) = inner.step(TICK) else { break };
            if next == end || !self.is_alike(node, &inner) {
                break;
            }
            if ticks.is_power_of_two() {
                landmark = end;
            }
            end = next;
            ticks += 1;
        }
        Ok(Some(Wait { end, ticks }))
    }

    fn is_alike(&self, one: &Node, other: &Node) -> bool {
        one.marked == other.marked
            && one.edges.len() == other.edges.len()
            && one.edges.iter().zip(&other.edges).all(|(one, other)| self.is_edge_alike(one, other))
    }

    fn is_edge_alike(&self, one: &Edge, other: &Edge) -> bool {
        let may_lead_apart = !self.is_exact || one.event == TICK;
        one.event == other.event && (may_lead_apart || one.target == other.target)
    }
}
