//! What lies beside a chain of causes: why the plant itself cannot do an event, and which spec to drop.

use super::chain::{Link, Why};
use crate::budget::Budget;
use crate::engine::{Engine, StateId};
use crate::error::Result;
use crate::model::{EventId, Model, Role, TICK};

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

/// A spec that has `tick` in its alphabet, and its states that have no transition on it.
pub(crate) struct MissingTick {
    pub spec: usize,
    pub states: Vec<usize>,
}

/// The spec nearest to the root of a chain that refuses `tick` and has such states. A requirement means to have them.
pub(crate) fn missing_tick(model: &Model, links: &[Link]) -> Option<MissingTick> {
    let links =
        links.iter().rev().flat_map(|link| [link].into_iter().chain(link.escapes.iter().map(|(_, end)| end)));
    let refusers = links.flat_map(|link| match &link.why {
        Why::Breaks(TICK, specs) | Why::MustForce(_, specs) => &specs[..],
        Why::Blocking { refusals, .. } => {
            refusals.iter().find(|(event, _)| *event == TICK).map_or(&[][..], |(_, specs)| specs)
        }
        _ => &[],
    });
    let mut is_seen = vec![false; model.blocks.len()];
    refusers.filter(|&&spec| !std::mem::replace(&mut is_seen[spec], true)).find_map(|&spec| {
        let block = Some(&model.blocks[spec])
            .filter(|block| block.extras.requirement.is_none() && !block.extras.is_stateless)?;
        let mut has_tick = vec![false; block.states.len()];
        block.transitions.iter().for_each(|step| has_tick[step.from] |= step.event == TICK);
        let states: Vec<_> = (0..has_tick.len()).filter(|&state| !has_tick[state]).collect();
        (!states.is_empty()).then_some(MissingTick { spec, states })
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
    let is_plain = !(0..model.blocks.len()).any(|block| model.is_extended(block));
    let (mut trials, mut left) = (Trials::default(), TRIAL_STATES);
    for (place, &spec) in specs.iter().enumerate() {
        budget.report("trying without each spec", place, Some(specs.len()));
        let rivals = if place < suspects.len() { (suspects.len() + 1).min(specs.len()) } else { specs.len() };
        let share = left / (rivals - place);
        // A spec that others read stays, with a transition for each of its states and events.
        let block = &model.blocks[spec];
        let completing = if is_plain { 0 } else { block.states.len().saturating_mul(block.alphabet.len()) };
        if share < compiling.saturating_add(completing) {
            trials.undecided.push(spec);
            continue;
        }
        match empty.has_supervisor(&model.relaxing(spec), &budget.side(share)) {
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
