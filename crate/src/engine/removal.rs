//! Why synthesis removed a state.

use super::{Edge, Handle, Node, Space, Way};
use crate::error::Result;
use crate::model::{EventId, Model, Situation, Stepper, TICK};

/// The timed plant in product with the specs, and why synthesis removed states of it.
pub(crate) trait Removals {
    fn space(&self) -> &dyn Space;
    /// Any state that the reason leads to went earlier, so following reasons comes to an end.
    fn reason(&self, removed: Handle) -> Result<Removal>;
    /// For a removed state that has `tick`: some n of at least 1, of which the least is taken with
    /// [`Space::steady_ticks`]. The states after fewer ticks than that have the same reason, but for its handles.
    fn steady_ticks(&self, _removed: Handle) -> Result<u32> {
        Ok(1)
    }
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
        end: Handle,
        /// A shortest run to a state that went earlier, if there is one.
        exit: Option<Way>,
    },
}

impl Removal {
    /// For a state that breaks a spec at once.
    pub fn at_once(stepper: &Stepper, situation: &Situation) -> Removal {
        if stepper.violated(situation).next().is_some() {
            return Removal::Violated;
        }
        let refused = stepper.model.event_ids().find(|&event| {
            is_uncontrollable(&stepper.model, event)
                && stepper.plant_can(situation, event)
                && stepper.refusers(situation, event, true).next().is_some()
        });
        Removal::Refused(refused.unwrap_or(TICK))
    }

    /// For a state that went at this time, if the states that went earlier left it uncontrollable. Of several
    /// transitions to blame, it takes the first of those whose target went earliest.
    pub fn for_control(
        model: &Model,
        node: &Node,
        time: usize,
        time_after: impl Fn(Edge) -> usize,
    ) -> Option<Removal> {
        let mut lost = Vec::new();
        let mut can_force = false;
        for &edge in &node.edges {
            let went = time_after(edge);
            if went < time {
                lost.push((went, edge));
            } else {
                can_force |= model.events[edge.event].forcible;
            }
        }

        if let Some(edge) = earliest(&lost, |event| is_uncontrollable(model, event)) {
            return Some(Removal::Unstoppable(edge));
        }
        if can_force {
            return None;
        }
        if let Some(edge) = earliest(&lost, |event| event == TICK) {
            return Some(Removal::Unstoppable(edge));
        }
        if !node.preempted {
            return None;
        }
        earliest(&lost, |event| model.events[event].forcible).map(Removal::MustForce)
    }
}

/// Neither disabling nor forcing can stop it.
fn is_uncontrollable(model: &Model, event: EventId) -> bool {
    event != TICK && !model.events[event].prohibitible
}

/// Takes transitions, each after the time at which its target went.
fn earliest(lost: &[(usize, Edge)], is_wanted: impl Fn(EventId) -> bool) -> Option<Edge> {
    let wanted = lost.iter().filter(|(_, edge)| is_wanted(edge.event));
    let (_, edge) = wanted.min_by_key(|(went, _)| went)?;
    Some(*edge)
}
