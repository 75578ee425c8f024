//! States, told by what they mean.

use super::{Built, Stage, Workspace};
use crate::error::{Error, Result};
use crate::explicit::graph::{Graph, StateNumber};
use crate::model::{Bounds, Model, Role};
use crate::text::grouped;

data! {
    /// A state of one stage.
    pub struct State {
        pub id: usize,
        /// Such as `M1 idle · M2 down`. Empty in a stage whose states have no meaning of their own.
        pub label: String,
        pub locations: Vec<Location>,
        /// The timers of the events that are defined here.
        pub timers: Vec<Timer>,
        pub initial: bool,
        pub marked: bool,
        /// The plant can tick here and this stage does not.
        pub preempted: bool,
    }

    /// Where one block is.
    pub struct Location {
        pub block: String,
        pub role: Role,
        pub state: String,
    }

    pub struct Timer {
        pub event: String,
        pub bounds: Bounds,
        /// Brandin and Wonham's timer. It counts down from the upper bound, or if that is infinite, the lower.
        pub value: u32,
        /// The ticks until the lower bound lets the event occur.
        pub wait: u32,
    }
}

impl Workspace {
    /// Decodes one state of a stage.
    pub fn state(&self, stage: Stage, id: usize) -> Result<State> {
        let built = self.build(stage)?;
        Ok(built.describe(existing(built.graph(), id)?))
    }
}

pub(super) fn label(model: &Model, location: impl Fn(usize) -> Option<usize>) -> String {
    let blocks = model.blocks.iter().enumerate();
    let parts =
        blocks.filter_map(|(index, block)| Some([&*block.name, &block.states[location(index)?]].join(" ")));
    parts.collect::<Vec<_>>().join(" · ")
}

impl Built {
    pub fn label(&self, id: StateNumber) -> String {
        label(&self.model, |block| self.location(id, block))
    }

    pub fn describe(&self, id: StateNumber) -> State {
        let blocks = self.model.blocks.iter().enumerate();
        let locations = blocks.filter_map(|(index, block)| {
            let state = block.states[self.location(id, index)?].clone();
            Some(Location { block: block.name.clone(), role: block.role, state })
        });
        let (label, locations) = (self.label(id), locations.collect());
        let (marked, preempted) = (self.graph().is_marked(id), self.graph().is_preempted(id));
        State { id, label, locations, timers: self.timers(id), initial: id == 0, marked, preempted }
    }

    fn timers(&self, id: StateNumber) -> Vec<Timer> {
        let Some(product) = self.product() else { return Vec::new() };
        let options = product.options(id);
        let timers =
            self.model.event_ids().zip(&self.model.events).filter(|(event, _)| options.is_defined(*event));
        let timers = timers.filter_map(|(event, declared)| {
            let (bounds, elapsed) = (declared.bounds?, product.elapsed(id, event)?);
            let value = bounds.upper.unwrap_or(bounds.lower) - elapsed;
            Some(Timer {
                event: declared.name.clone(),
                bounds,
                value,
                wait: bounds.lower.saturating_sub(elapsed),
            })
        });
        timers.collect()
    }
}

pub(super) fn existing(graph: &Graph, id: usize) -> Result<StateNumber> {
    match graph.states() {
        states if id < states => Ok(id),
        0 => Err(Error::Input(format!("there is no state {id}: the supervisor is empty"))),
        states => {
            Err(Error::Input(format!("there is no state {id}: the states are 0 to {}", grouped(states - 1))))
        }
    }
}
