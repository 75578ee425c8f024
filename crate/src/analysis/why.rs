//! What lies beside a chain of causes: why the plant itself cannot do an event, and which spec to drop.

use crate::budget::Budget;
use crate::engine::{Engine, StateId};
use crate::error::Result;
use crate::model::{EventId, Role, TICK};

/// All trials together may explore this many states.
const TRIAL_STATES: usize = 1_000_000;

/// What holds an event back, when it is not the supervisor.
pub(crate) enum Hindrance {
    /// It can occur.
    Nothing,
    /// These plant blocks cannot take it. With none, it is in no plant block.
    Undefined(Vec<usize>),
    /// It is `tick`, and the upper bounds of these events have run out.
    Due(Vec<EventId>),
    /// Its lower bound needs this many more ticks.
    Early(u32),
}

/// `None` if it is the supervisor that stops the event.
pub(crate) fn hindrance(
    supervisor: &dyn Engine,
    state: StateId,
    event: EventId,
) -> Result<Option<Hindrance>> {
    let (stepper, situation) = (supervisor.stepper(), supervisor.situation(state));
    Ok(if supervisor.node(state)?.step(event).is_some() {
        Some(Hindrance::Nothing)
    } else if stepper.plant_can(&situation, event) {
        None
    } else if !stepper.is_defined(&situation, event) {
        Some(Hindrance::Undefined(stepper.refusers(&situation, event, false).collect()))
    } else if event == TICK {
        Some(Hindrance::Due(stepper.due(&situation).collect()))
    } else {
        Some(Hindrance::Early(stepper.model.bounds(event).lower - situation.elapsed[event]))
    })
}

/// Specs, by their places in the model. One that is in neither list is known not to help.
#[derive(Default)]
pub(crate) struct Trials {
    /// Without any one of these, there is a supervisor.
    pub droppable: Vec<usize>,
    pub undecided: Vec<usize>,
}

/// Synthesizes without each spec in turn, within a small budget for all. The `suspects` go first and get most of it.
pub(crate) fn drop_each_spec(empty: &dyn Engine, suspects: &[usize], budget: &Budget) -> Result<Trials> {
    let model = empty.model();
    let mut specs: Vec<usize> =
        (0..model.blocks.len()).filter(|&block| model.blocks[block].role == Role::Spec).collect();
    specs.sort_by_key(|spec| !suspects.contains(spec));
    // Compiling a model costs about as much as a state for each of its parts.
    let compiling =
        model.events.len() + model.blocks.iter().map(|block| 1 + block.transitions.len()).sum::<usize>();
    let (mut trials, mut left) = (Trials::default(), TRIAL_STATES);
    for (place, &spec) in specs.iter().enumerate() {
        budget.report("trying without each spec", place, Some(specs.len()));
        let rivals = if place < suspects.len() { (suspects.len() + 1).min(specs.len()) } else { specs.len() };
        let share = left / (rivals - place);
        if share < compiling {
            trials.undecided.push(spec);
            continue;
        }
        let mut relaxed = model.clone();
        relaxed.blocks.remove(spec);
        match empty.has_supervisor(&relaxed, &budget.side(share)) {
            Ok(helps) => trials.droppable.extend(helps.then_some(spec)),
            Err(error) if error.is_limit() => trials.undecided.push(spec),
            Err(error) => return Err(error),
        }
        left = left.saturating_sub(compiling + budget.explored().min(share));
    }
    trials.droppable.sort_unstable();
    trials.undecided.sort_unstable();
    Ok(trials)
}
