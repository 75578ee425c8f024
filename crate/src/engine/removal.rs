//! Why synthesis removed a state.

use super::{Edge, Node, Space, StateId};
use crate::error::Result;
use crate::model::{EventId, Model, Situation, Stepper, TICK};

/// The timed plant in product with the specs, and why synthesis removed states of it.
pub(crate) trait Removals {
    fn space(&self) -> &dyn Space;
    /// Any state that the reason leads to went earlier, so following reasons comes to an end.
    fn reason(&self, removed: StateId) -> Result<Removal>;
}

pub(crate) enum Removal {
    /// The invariant of a spec fails here.
    Violated,
    /// The plant can do this event, which cannot be stopped here, and a spec refuses it.
    Refused(EventId),
    /// An uncontrollable event, or a tick that nothing can preempt, leads to a removed state.
    Unstoppable(Edge),
    /// A spec refuses `tick`, and this forcible event, like every other, leads to a removed state.
    MustForce(Edge),
    /// No marked state can be reached.
    Blocking {
        /// The blocks that are marked in none of the states that can be reached.
        unmarked: Vec<usize>,
        /// One of the farthest of those states.
        end: StateId,
        /// A shortest run to a state that went earlier, if there is one.
        exit: Vec<Edge>,
    },
}

impl Removal {
    /// For a state that breaks a spec at once.
    pub fn at_once(stepper: &Stepper, situation: &Situation) -> Removal {
        if stepper.violated(situation).next().is_some() {
            return Removal::Violated;
        }
        let mut uncontrollable = stepper
            .model
            .event_ids()
            .filter(|&event| event != TICK && !stepper.model.events[event].prohibitible);
        let is_refused = |&event: &EventId| {
            stepper.plant_can(situation, event) && stepper.refusers(situation, event, true).next().is_some()
        };
        Removal::Refused(uncontrollable.find(is_refused).unwrap_or(TICK))
    }

    /// For a state that went at this time, if the states that went earlier left it uncontrollable.
    pub fn for_control(
        model: &Model,
        node: &Node,
        time: usize,
        time_of: impl Fn(StateId) -> usize,
    ) -> Option<Removal> {
        let timed: Vec<_> = node.edges.iter().map(|&edge| (time_of(edge.target), edge)).collect();
        let earliest = |wanted: &dyn Fn(EventId) -> bool| {
            let lost = timed.iter().filter(|(went, edge)| *went < time && wanted(edge.event));
            lost.min_by_key(|(went, _)| *went).map(|(_, edge)| *edge)
        };
        if let Some(edge) = earliest(&|event| event != TICK && !model.events[event].prohibitible) {
            return Some(Removal::Unstoppable(edge));
        } else if timed.iter().any(|(went, edge)| *went >= time && model.events[edge.event].forcible) {
            return None;
        }
        let forced = earliest(&|event| node.preempted && model.events[event].forcible);
        earliest(&|event| event == TICK).map(Removal::Unstoppable).or(forced.map(Removal::MustForce))
    }
}
