//! States, told by what they mean.

use super::Workspace;
use super::ids::id_of;
use crate::engine::{Engine, Handle, Node, Space, Stage};
use crate::error::Result;
use crate::language::print::describing;
use crate::model::{Bounds, Coordinate, Model, Role, Situation, Term, VariableId};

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
        /// The timers of the events that are defined here. The outcomes of one event each show the timer that they share.
        pub timers: Vec<Timer>,
        /// The stage starts here.
        pub initial: bool,
        /// The model's `starts when` line first holds here. This is serialised only where it is true.
        #[serde(skip_serializing_if = "std::ops::Not::not")]
        #[cfg_attr(feature = "typescript", tsify(optional))]
        pub starting: bool,
        /// It comes only before a starting state, so its steps are nobody's moves. This is serialised only where it is true.
        #[serde(skip_serializing_if = "std::ops::Not::not")]
        #[cfg_attr(feature = "typescript", tsify(optional))]
        pub unstarted: bool,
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
    pub(super) fn new(engine: &dyn Engine, state: Handle) -> Result<Self> {
        let model = engine.model();
        let makeup = engine.makeup();
        let situation = engine.situation(state);
        let node = engine.node(state)?;

        let mut locations = Vec::new();
        let mut variables = Vec::new();
        let mut value_conditions = Vec::new();
        for part in makeup.parts(model) {
            let block = &model.blocks[part.block(model)];
            match part {
                Coordinate::Location(place) => {
                    let state = block.state_name(situation.locations[place] as usize).into_owned();
                    locations.push(Location { block: block.name.clone(), role: block.role, state });
                }
                Coordinate::Variable(id) => {
                    let name = model.variables[id].name.clone();
                    let value = situation.values[id];
                    value_conditions.push(value_condition(model, id, value));
                    variables.push(VariableValue { block: block.name.clone(), name, value });
                }
            }
        }

        let timers = timers(engine, &situation, &node);
        let mut condition = condition(&locations, &timers, value_conditions);
        if condition.is_empty() && makeup.is_product() {
            condition = "true".to_owned();
        }
        let knows_start = knows_start(engine);
        Ok(State {
            id: id_of(engine, state),
            label: makeup.label(model, &situation),
            condition,
            locations,
            variables,
            timers,
            initial: state == Handle::INITIAL,
            starting: knows_start && engine.is_starting(state)?,
            unstarted: knows_start && !engine.has_started(state)?,
            marked: node.marked,
            preempted: node.preempted,
            unnumbered: !engine.is_numbered(),
        })
    }
}

impl Timer {
    /// The ticks since the event became defined, as far as its bounds tell them apart.
    pub(super) fn elapsed(&self) -> u32 {
        self.bounds.horizon() - self.value
    }
}

/// Whether the model has a `starts when` line, and these states have all that it reads.
fn knows_start(space: &dyn Space) -> bool {
    let model = space.model();
    let Some(condition) = &model.start else { return false };
    space.makeup().is_product() && space.makeup().check(model, condition).is_ok()
}

fn timers(space: &dyn Space, situation: &Situation, node: &Node) -> Vec<Timer> {
    let mut timers = Vec::new();
    if !space.makeup().has_timers() {
        return timers;
    }
    let model = space.model();
    for event in model.event_ids().filter(|&event| space.stepper().is_defined(situation, event)) {
        let Some(bounds) = model.events[event].bounds else { continue };
        let elapsed = space.stepper().elapsed(situation, event);
        timers.push(Timer {
            event: model.name(event),
            bounds,
            value: bounds.horizon() - elapsed,
            wait: bounds.lower.saturating_sub(elapsed),
            enabled: node.step(event).is_some(),
        });
    }
    timers
}

/// The locations, then the timers that count, and then the variables.
fn condition(locations: &[Location], timers: &[Timer], mut conjuncts: Vec<String>) -> String {
    let counting = timers.iter().filter(|timer| timer.bounds.horizon() > 0);
    let described = describing(
        locations.iter().map(|each| (&*each.block, &*each.state)),
        counting.map(|timer| (&*timer.event, timer.elapsed())),
    );
    if !described.is_empty() {
        conjuncts.insert(0, described);
    }
    conjuncts.join(" and ")
}

/// `Belt.bottles = 2`
pub(super) fn value_condition(model: &Model, variable: VariableId, value: i32) -> String {
    format!("{} = {value}", model.show(&Term::Variable(variable).into()))
}
