//! A graph in which a chain of ticks is one edge.

use super::leap::{Leap, MAY_LEAP};
use super::trace::CycleFinder;
use super::trail::{Line, Trail};
use crate::budget::Budget;
use crate::engine::{Edge, Handle, Node, Space};
use crate::error::Result;
use crate::model::TICK;

/// A wait of more leaps is several edges, so that no edge costs more than this.
const MOST_LEAPS: usize = 20_000;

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

pub(super) struct Wait {
    pub end: Handle,
    pub ticks: usize,
}

impl Folding<'_> {
    /// Where a state's edges lead, while more states may come to be shown.
    pub fn successors(&self, state: Handle, shown: &Trail) -> Result<Vec<Handle>> {
        let folded = self.fold(state, shown, |wait| wait.ticks >= self.least)?;
        Ok(folded.edges.iter().map(|edge| edge.target).collect())
    }

    /// A state's edges, once all that is shown is known. Even a short wait is folded if that joins two such states.
    pub fn among(&self, state: Handle, shown: &Trail) -> Result<Folded> {
        self.fold(state, shown, |wait| wait.ticks >= self.least || shown.has(wait.end))
    }

    fn fold(&self, state: Handle, shown: &Trail, is_wanted: impl Fn(&Wait) -> bool) -> Result<Folded> {
        let mut node = self.space.node(state)?;
        let mut ticks = 1;
        if self.least > 0
            && let Some(wait) = self.wait(state, &node, shown, MOST_LEAPS)?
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
    /// `ticks` ticks lead from `start` to the end of `leap`, through states that are like `start` and not shown.
    pub(super) fn wait(
        &self,
        start: Handle,
        node: &Node,
        shown: &Trail,
        most_leaps: usize,
    ) -> Result<Option<Wait>> {
        let Some(target) = node.step(TICK) else { return Ok(None) };
        let mut leap = Leap::step(start, Edge { event: TICK, target });
        let mut ticks = 1;
        let mut cycle = CycleFinder::new(start);
        for leaps in 1..most_leaps {
            let end = leap.to;
            if end == start || shown.has(end) || cycle.closed_by(leap).is_some() {
                break;
            }
            self.budget.pulse("following a wait", leaps);
            let inner = self.space.node(end)?;
            let Some(target) = inner.step(TICK) else { break };
            if target == end || !self.is_alike(node, &inner) {
                break;
            }
            leap = self.leap(Leap::step(end, Edge { event: TICK, target }), shown)?;
            ticks += leap.times as usize;
        }
        Ok(Some(Wait { end: leap.to, ticks }))
    }

    /// A tick for as long as it is steady, or up to the first state that is shown. An event that has led to one state
    /// before and after a tick resets all that runs, so it goes on to do so.
    fn leap(&self, tick: Leap, shown: &Trail) -> Result<Leap> {
        let steady = tick.most_times(self.space)?;
        if !MAY_LEAP || steady == 1 {
            return Ok(tick);
        }
        let line = Line::new(self.space, tick.from, tick.to, steady);
        let meeting = shown.meeting(self.space, &line, usize::MAX);
        tick.repeated(self.space, meeting.map_or(steady, |meeting| meeting.after))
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
