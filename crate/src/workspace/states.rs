//! States, told by what they mean.

use super::Workspace;
use crate::engine::{Space, Stage, StateId};
use crate::error::Result;
use crate::language::print::describing;
use crate::model::{Bounds, EventId, Role};

data! {
    /// A state of one stage.
    pub struct State {
        /// Its number, which an edit to the model may give to another state.
        pub id: usize,
        /// Such as `M1 idle · M2 down`. Empty in a stage whose states have no meaning of their own.
        pub label: String,
        /// A condition that this state meets and no other, for [`Question`](crate::Question). Empty where the label is.
        pub condition: String,
        /// One for each block of the stage.
        pub locations: Vec<Location>,
        /// The timers of the events that are defined here.
        pub timers: Vec<Timer>,
        /// The stage starts here.
        pub initial: bool,
        /// Every block is marked.
        pub marked: bool,
        /// The plant can tick here and this stage does not.
        pub preempted: bool,
    }

    /// Where one block is.
    pub struct Location {
        /// The block's name.
        pub block: String,
        /// The block's role.
        pub role: Role,
        /// The name of its state.
        pub state: String,
    }

    /// How long an event has been defined.
    pub struct Timer {
        /// The event's name.
        pub event: String,
        /// The event's bounds.
        pub bounds: Bounds,
        /// Brandin and Wonham's timer. It counts down from the upper bound, or if that is infinite, the lower.
        pub value: u32,
        /// The ticks until the lower bound lets the event occur.
        pub wait: u32,
        /// The event can occur now: its wait is over, and nothing disables it.
        pub enabled: bool,
    }
}

impl Workspace {
    /// Decodes one state of a stage.
    pub fn state(&self, stage: Stage, id: usize) -> Result<State> {
        let engine = self.engine(stage)?;
        State::new(&*engine, engine.existing(id)?)
    }
}

impl State {
    pub(super) fn new(space: &dyn Space, id: StateId) -> Result<Self> {
        let (model, makeup, situation, node) =
            (space.model(), space.makeup(), space.situation(id), space.node(id)?);
        let locations: Vec<_> = (makeup.blocks(model))
            .map(|(index, block)| {
                let state = block.states[situation.locations[index] as usize].clone();
                Location { block: block.name.clone(), role: block.role, state }
            })
            .collect();
        let running = model
            .event_ids()
            .filter(|&event| makeup.has_timers() && space.stepper().is_defined(&situation, event));
        let timer = |event: EventId| {
            let (bounds, elapsed): (Bounds, u32) = (model.events[event].bounds?, situation.elapsed[event]);
            let (value, wait) = (bounds.horizon() - elapsed, bounds.lower.saturating_sub(elapsed));
            Some(Timer { event: model.name(event), bounds, value, wait, enabled: node.step(event).is_some() })
        };
        let timers: Vec<_> = running.filter_map(timer).collect();
        let counting = timers.iter().filter(|timer| timer.bounds.horizon() > 0);
        Ok(State {
            id: id.index(),
            label: makeup.label(model, &situation),
            condition: describing(
                locations.iter().map(|each| (&*each.block, &*each.state)),
                counting.map(|timer| (&*timer.event, timer.bounds.horizon() - timer.value)),
            ),
            locations,
            timers,
            initial: id == StateId::INITIAL,
            marked: node.marked,
            preempted: node.preempted,
        })
    }
}
