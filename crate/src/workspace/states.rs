//! States, told by what they mean.

use super::Workspace;
use super::ids::id_of;
use crate::engine::{Handle, Space, Stage};
use crate::error::Result;
use crate::language::print::describing;
use crate::model::{Bounds, EventId, Part, Role, Term};

data! {
    /// A state of one stage.
    pub struct State {
        /// Its number, which an edit to the model may give to another state. On the symbolic engine it is only a
        /// handle for further questions to the same workspace.
        pub id: usize,
        /// Such as `M1 idle · Belt.bottles = 2`. Empty in a stage whose states have no meaning of their own.
        pub label: String,
        /// A condition that this state meets and no other, for [`Question`](crate::Question). Empty where states have no meaning.
        pub condition: String,
        /// One for each block of the stage that has states.
        pub locations: Vec<Location>,
        /// Those of the blocks of the stage. A single block is shown as it is written, and has none.
        pub variables: Vec<VariableValue>,
        /// The timers of the events that are defined here.
        pub timers: Vec<Timer>,
        /// The stage starts here.
        pub initial: bool,
        /// Every block is marked.
        pub marked: bool,
        /// The plant can tick here and this stage does not.
        pub preempted: bool,
        /// Its `id` is only a handle, and no number to show to people. This is serialised only where it is true.
        #[serde(skip_serializing_if = "std::ops::Not::not")]
        #[cfg_attr(feature = "typescript", tsify(optional))]
        pub unnumbered: bool,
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

    /// What one variable holds.
    pub struct VariableValue {
        /// The name of its block.
        pub block: String,
        /// Its name within that block.
        pub name: String,
        /// Its value.
        pub value: i32,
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
        State::new(&*engine, self.existing(&*engine, stage, id)?)
    }
}

impl State {
    pub(super) fn new(space: &dyn Space, state: Handle) -> Result<Self> {
        let (model, makeup, situation, node) =
            (space.model(), space.makeup(), space.situation(state), space.node(state)?);
        let (mut locations, mut variables, mut conditions) = (Vec::new(), Vec::new(), Vec::new());
        for part in makeup.parts(model) {
            let block = &model.blocks[part.block(model)];
            match part {
                Part::Location(index) => {
                    let state = block.states[situation.locations[index] as usize].clone();
                    locations.push(Location { block: block.name.clone(), role: block.role, state });
                }
                Part::Variable(id) => {
                    let (name, value) = (model.variables[id].name.clone(), situation.values[id]);
                    conditions.push(format!("{} = {value}", model.show(&Term::Variable(id).into())));
                    variables.push(VariableValue { block: block.name.clone(), name, value });
                }
            }
        }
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
        let described = describing(
            locations.iter().map(|each| (&*each.block, &*each.state)),
            counting.map(|timer| (&*timer.event, timer.bounds.horizon() - timer.value)),
        );
        conditions.splice(..0, Some(described).filter(|text| !text.is_empty()));
        if conditions.is_empty() && makeup.is_product() {
            conditions.push("true".to_owned());
        }
        Ok(State {
            id: id_of(space, state),
            label: makeup.label(model, &situation),
            condition: conditions.join(" and "),
            locations,
            variables,
            timers,
            initial: state == Handle::INITIAL,
            marked: node.marked,
            preempted: node.preempted,
            unnumbered: !space.is_numbered(),
        })
    }
}
