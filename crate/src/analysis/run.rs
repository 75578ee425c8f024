//! A run with what the controller does at each step. Its waits are folded, so its size follows its events.

use super::Placed;
use super::leap::{Leap, MAY_LEAP, add_steps};
use crate::budget::Held;
use crate::engine::{Choice, Edge, Handle, Node, Rivals};
use crate::error::Result;
use crate::model::{EventId, Forcing, Model, TICK};

/// A segment, the step with its sentence that an answer makes of it, and the tree of JSON that a caller makes of that.
const SEGMENT_BYTES: usize = 1_800;

/// What the controller does at one step.
pub(crate) trait Rivalry: Clone + PartialEq {
    /// The other events that an answer names for the step. There may be as many as the model has.
    fn named(&self) -> impl Iterator<Item = &EventId>;
}

/// What these events take as names in an answer and in its sentences, with the copy that a caller makes.
pub(crate) fn bytes_of_names<'a>(model: &Model, events: impl IntoIterator<Item = &'a EventId>) -> usize {
    const BYTES_PER_NAME: usize = 112;
    const COPIES: usize = 4;
    let bytes = events.into_iter().map(|&event| BYTES_PER_NAME + COPIES * model.events[event].name.len());
    bytes.fold(0, usize::saturating_add)
}

/// How the controller makes one forcible step happen.
#[derive(Clone, PartialEq)]
pub(crate) struct Enforcement {
    pub forced: bool,
    pub disabled: Vec<EventId>,
    pub preempts: Vec<EventId>,
    /// The rivals that weak forcing does not beat.
    pub racing: Vec<EventId>,
}

impl Enforcement {
    fn new(placed: &Placed, node: &Node, step: Edge) -> Self {
        let fork = placed.fork(node);
        let Rivals { prohibitible, uncontrollable } = fork.rivals(step);
        let forced = fork.events[step.event].forcible && !uncontrollable.is_empty();
        Enforcement {
            forced,
            disabled: prohibitible,
            preempts: if forced { uncontrollable } else { Vec::new() },
            racing: fork.unbeaten(step, Forcing::Weak),
        }
    }
}

impl Rivalry for Enforcement {
    fn named(&self) -> impl Iterator<Item = &EventId> {
        self.disabled.iter().chain(&self.preempts).chain(&self.racing)
    }
}

/// What a choice in the game comes to.
#[derive(Clone, PartialEq)]
pub(crate) struct ControlAction {
    pub choice: Choice,
    pub disabled: Vec<EventId>,
    pub preempts: Vec<EventId>,
    /// The events among which the plant picks.
    pub outcomes: Vec<EventId>,
}

impl ControlAction {
    pub fn new(model: &Model, node: &Node, forcing: Forcing, choice: Choice) -> Self {
        let fork = node.fork(model, forcing);
        let outcomes: Vec<EventId> = fork.outcomes(choice).map(|edge| edge.event).collect();
        let excluded = fork.rivals_among(|edge| outcomes.binary_search(&edge.event).is_err());
        ControlAction { choice, disabled: excluded.prohibitible, preempts: excluded.uncontrollable, outcomes }
    }
}

impl Rivalry for ControlAction {
    fn named(&self) -> impl Iterator<Item = &EventId> {
        self.disabled.iter().chain(&self.preempts).chain(&self.outcomes)
    }
}

/// One event, or ticks that the controller treats alike.
pub(crate) struct Segment<Control> {
    pub from: Handle,
    pub event: EventId,
    pub to: Handle,
    pub times: usize,
    pub control: Control,
}

pub(crate) struct FoldedRun<Control> {
    pub segments: Vec<Segment<Control>>,
    pub end: Handle,
    /// No segment before this place is made longer.
    sealed: usize,
    /// Ticks among them.
    pub steps: usize,
    pub held: Held,
}

impl<Control: Rivalry> FoldedRun<Control> {
    /// An empty run at the source. Its first `unfolded` steps will each get a segment of their own.
    pub fn new(placed: &Placed, unfolded: usize) -> Result<Self> {
        let held = placed.budget.hold(0)?;
        Ok(FoldedRun { segments: Vec::new(), end: placed.source, sealed: unfolded, steps: 0, held })
    }

    /// Makes the next step begin a segment, and returns that segment's place.
    pub fn seal(&mut self) -> usize {
        self.sealed = self.sealed.max(self.segments.len());
        self.segments.len()
    }

    pub fn push(&mut self, placed: &Placed, mut leap: Leap, control: Control) -> Result<()> {
        while MAY_LEAP && leap.times > 1 && self.segments.len() < self.sealed {
            let (tick, rest) = leap.split(&*placed.engine, 1)?;
            self.append(placed, tick, control.clone())?;
            leap = rest;
        }
        self.append(placed, leap, control)
    }

    fn append(&mut self, placed: &Placed, leap: Leap, control: Control) -> Result<()> {
        let Leap { from, event, to, .. } = leap;
        let times = leap.times as usize;
        self.steps = add_steps(self.steps, times)?;
        placed.budget.pulse("following the run", self.steps);

        if event == TICK
            && let Some(wait) = self.open_wait()
            && wait.control == control
        {
            wait.to = to;
            wait.times += times;
        } else {
            let names = bytes_of_names(placed.engine.model(), control.named().chain([&event]));
            self.held.add(SEGMENT_BYTES + names)?;
            self.segments.push(Segment { from, event, to, times, control });
        }
        self.end = to;
        Ok(())
    }

    /// The last segment, if it is a wait that may be made longer.
    fn open_wait(&mut self) -> Option<&mut Segment<Control>> {
        let open = self.segments.get_mut(self.sealed..)?;
        open.last_mut().filter(|last| last.event == TICK)
    }
}

/// A forcible path, with how each step is made to happen.
pub(crate) fn enforce(placed: &Placed, path: &[Leap], unfolded: usize) -> Result<FoldedRun<Enforcement>> {
    let mut run = FoldedRun::new(placed, unfolded)?;
    for &leap in path {
        let node = placed.engine.node(leap.from)?;
        let edge = Edge { event: leap.event, target: node.step(leap.event).expect("a path has its steps") };
        run.push(placed, leap, Enforcement::new(placed, &node, edge))?;
    }
    Ok(run)
}
