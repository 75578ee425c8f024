//! A run with what the controller does at each step. Its waits are folded, so its size follows its events.

use super::Placed;
use crate::budget::Held;
use crate::engine::{Choice, Edge, Node, StateId};
use crate::error::Result;
use crate::model::{EventId, Forcing, Model, TICK};

/// A leg, and the step with its sentence that an answer makes of it.
const LEG_BYTES: usize = 600;

/// How the controller makes one forcible step happen.
#[derive(PartialEq)]
pub(crate) struct Means {
    pub forced: bool,
    pub disabled: Vec<EventId>,
    pub preempts: Vec<EventId>,
    /// The rivals that weak forcing does not beat.
    pub racing: Vec<EventId>,
}

/// What a choice in the game comes to.
#[derive(PartialEq)]
pub(crate) struct Deed {
    pub choice: Choice,
    pub disabled: Vec<EventId>,
    pub preempts: Vec<EventId>,
    /// The events among which the plant picks.
    pub outcomes: Vec<EventId>,
}

impl Deed {
    pub fn new(model: &Model, node: &Node, forcing: Forcing, choice: Choice) -> Self {
        let outcomes: Vec<_> = node.fork(model, forcing).outcomes(choice).map(|edge| edge.event).collect();
        let events =
            node.preempted.then_some(TICK).into_iter().chain(node.edges.iter().map(|edge| edge.event));
        let excluded = events.filter(|event| outcomes.binary_search(event).is_err());
        let (disabled, preempts) = excluded.partition(|&event| model.events[event].prohibitible);
        Deed { choice, disabled, preempts, outcomes }
    }
}

/// One event, or ticks that the controller treats alike.
pub(crate) struct Leg<Control> {
    pub from: StateId,
    pub event: EventId,
    pub to: StateId,
    pub times: usize,
    pub control: Control,
}

pub(crate) struct Trail<Control> {
    pub legs: Vec<Leg<Control>>,
    pub end: StateId,
    /// No leg before this place is made longer.
    sealed: usize,
    steps: usize,
    pub held: Held,
}

impl<Control: PartialEq> Trail<Control> {
    /// The first `unfolded` steps each get a leg of their own.
    pub fn new(placed: &Placed, unfolded: usize) -> Result<Self> {
        Ok(Trail {
            legs: Vec::new(),
            end: placed.source,
            sealed: unfolded,
            steps: 0,
            held: placed.budget.hold(0)?,
        })
    }

    /// Makes the next step begin a leg, and returns that leg's place.
    pub fn seal(&mut self) -> usize {
        self.sealed = self.sealed.max(self.legs.len());
        self.legs.len()
    }

    pub fn push(&mut self, placed: &Placed, Edge { event, target }: Edge, control: Control) -> Result<()> {
        self.steps += 1;
        placed.budget.pulse("following the run", self.steps);
        let from = std::mem::replace(&mut self.end, target);
        match self.legs.get_mut(self.sealed..).and_then(|open| open.last_mut()) {
            Some(last) if event == TICK && last.event == TICK && last.control == control => {
                (last.to, last.times) = (target, last.times + 1)
            }
            _ => {
                self.held.add(LEG_BYTES)?;
                self.legs.push(Leg { from, event, to: target, times: 1, control });
            }
        }
        Ok(())
    }
}

/// A forcible path, with the means of each step.
pub(crate) fn dictate(placed: &Placed, path: &[Edge], unfolded: usize) -> Result<Trail<Means>> {
    let (model, mut trail) = (placed.engine.model(), Trail::new(placed, unfolded)?);
    for &edge in path {
        let node = placed.engine.node(trail.end)?;
        let fork = node.fork(model, placed.aim.forcing);
        let ((disabled, stubborn), racing) = (fork.rivals(edge), fork.unbeaten(edge, Forcing::Weak));
        let forced = model.events[edge.event].forcible && !stubborn.is_empty();
        trail.push(
            placed,
            edge,
            Means { forced, disabled, preempts: if forced { stubborn } else { Vec::new() }, racing },
        )?;
    }
    Ok(trail)
}
