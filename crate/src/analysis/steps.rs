//! Forcible steps: the transitions that the controller can make the next to happen.

use super::Arena;
use crate::explicit::graph::{Edge, StateNumber};
use crate::model::{EventId, Forcing, TICK};

/// Where some of a state's transitions lead: nowhere, all to one state, or to several.
#[derive(Clone, Copy, Default)]
enum Spread {
    #[default]
    Nowhere,
    To(StateNumber),
    Several,
}

impl Spread {
    fn add(&mut self, target: StateNumber) {
        *self = if self.rivals(target) { Spread::Several } else { Spread::To(target) };
    }

    fn rivals(self, target: StateNumber) -> bool {
        match self {
            Spread::Nowhere => false,
            Spread::To(only) => only != target,
            Spread::Several => true,
        }
    }
}

/// The transitions of one state that cannot be disabled, summed up so that each step is judged in O(1).
pub(crate) struct Contest {
    uncontrollable: Spread,
    tick: Spread,
    preempted: bool,
}

/// How the controller makes one step happen.
pub(crate) struct Means {
    pub forced: bool,
    pub disabled: Vec<EventId>,
    pub preempts: Vec<EventId>,
}

impl Arena<'_> {
    pub fn contest(&self, state: StateNumber) -> Contest {
        let preempted = self.graph.is_preempted(state);
        let mut contest = Contest { uncontrollable: Spread::Nowhere, tick: Spread::Nowhere, preempted };
        for Edge { event, target } in self.graph.edges(state) {
            if event == TICK {
                contest.tick.add(target);
            } else if !self.events[event].prohibitible {
                contest.uncontrollable.add(target);
            }
        }
        contest
    }

    pub fn is_forcible(&self, contest: &Contest, Edge { event, target }: Edge, forcing: Forcing) -> bool {
        let forcible = self.events[event].forcible;
        let (raced, timed) = (contest.uncontrollable.rivals(target), contest.tick.rivals(target));
        match forcing {
            Forcing::Strong => forcible || !(raced || timed),
            Forcing::Weak => !raced && (forcible || !(timed || contest.preempted)),
        }
    }

    /// The forcible steps from a state, with their numbers. A path ends at a target, so those have none.
    pub fn steps(&self, state: StateNumber) -> impl Iterator<Item = (usize, Edge)> {
        let (contest, is_target) = (self.contest(state), self.targets[state]);
        let edges = self.graph.edge_ids(state).zip(self.graph.edges(state));
        edges.filter(move |(_, edge)| !is_target && self.is_forcible(&contest, *edge, self.forcing))
    }

    /// The rivals of a transition, as those that can be disabled and those that cannot. A preempted tick
    /// is among the latter.
    fn rivals(&self, state: StateNumber, step: Edge) -> (Vec<EventId>, Vec<EventId>) {
        let rivals = self.graph.edges(state).filter(|edge| edge.target != step.target).map(|edge| edge.event);
        let preempted = self.graph.is_preempted(state).then_some(TICK);
        preempted.into_iter().chain(rivals).partition(|&event| self.events[event].prohibitible)
    }

    pub fn means(&self, state: StateNumber, step: Edge) -> Means {
        let (disabled, stubborn) = self.rivals(state, step);
        let forced = self.events[step.event].forcible && !stubborn.is_empty();
        Means { forced, disabled, preempts: if forced { stubborn } else { Vec::new() } }
    }

    /// The rivals that keep a transition from being a forcible step. Empty exactly when it is one.
    pub fn unbeaten(&self, state: StateNumber, step: Edge, forcing: Forcing) -> Vec<EventId> {
        let forcible = self.events[step.event].forcible;
        let (_, mut stubborn) = self.rivals(state, step);
        stubborn.retain(|&rival| match forcing {
            Forcing::Strong => !(forcible || rival == TICK && self.graph.is_preempted(state)),
            Forcing::Weak => !(forcible && rival == TICK),
        });
        stubborn
    }
}
