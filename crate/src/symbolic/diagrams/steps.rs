//! The transitions of each event of the timed graph, as diagrams.
//!
//! # Sets of steps
//!
//! A state gives a value to each *slot*: the location of each block, each variable, and each timer. A *step* is a state
//! together with a [`Change`] for each slot, which adds a number or sets a value. A set of steps is a guard ANDed with
//! changes, and blocks synchronize by ANDing their sets of steps. That never sets two changes against each other, since
//! a block writes only its own slots. The plant reads none of a spec's.
//!
//! A diagram that says nothing of a slot's change allows it every change. Only the finished relation reads that silence
//! as "keeps its value". So in a union, a slot that one member changes must be given a change by all, if only
//! [`Change::KEEP`].
//!
//! A slot with only one value, such as the timer of an event without bounds, has no level, and reads as that value.
//!
//! # Time
//!
//! An event is *defined* in a state when some plant block has it in its alphabet, and all that do can take it there.
//! Its timer counts the ticks for which it has been defined, from 0 up to its *horizon*: the upper bound, or the lower
//! bound if there is no upper one. With `reset` for setting a timer to 0, and with bounds:
//!
//! ```text
//! event e:  plant blocks' steps ∧ timer(e) ≥ lower(e) ∧ reset timer(e) ∧ reset the timers of events that e undefines
//! tick:     no defined event is at its upper bound ∧ add 1 to each defined event's timer that is below its horizon
//! ```
//!
//! Either is then ANDed with the steps of the specs that have the event. In a model without bounds there are no timers,
//! and `tick` is an event like any other.
//!
//! The outcomes of one event have one timer. For that timer they count as one event, which is defined where any is.
//!
//! The timer of an event that is not defined is 0 in every reachable state. The steps rely on that, and are right only
//! from states where it holds. Those are [`Transitions::consistent`].

use super::expressions::Compiler;
use super::kernel::{Change, Diagrams, Direction, Relation, Set};
use crate::engine::Slot;
use crate::error::Result;
use crate::model::{Block, Bounds, DeadlineClock, EventId, Expr, Kind, Role, TICK, Transition, VariableId};
use std::collections::{BTreeMap, BTreeSet};

pub(super) struct Transitions {
    /// By event.
    pub events: Vec<EventSteps>,
    /// The states in which each event that is not defined has its timer at 0.
    pub consistent: Set,
}

/// What one event does in the whole model.
pub(super) struct EventSteps {
    /// The states where the plant can do it, as far as its blocks and the timers go.
    pub plant_can: Set,
    /// Of those, the states where every spec can take it too. These are the sources of `steps`.
    pub enabled: Set,
    pub steps: Set,
}

/// What one event does in the plant alone, timers included.
struct PlantSteps {
    can: Set,
    steps: Set,
}

/// What one block does on one event, time aside.
struct BlockSteps {
    /// The states where it has an open transition on the event.
    can: Set,
    steps: Set,
    /// The slots that some of those transitions may change.
    writes: BTreeSet<Slot>,
}

/// The blocks that have one event in their alphabet.
#[derive(Default)]
struct Participants {
    plant: Vec<BlockSteps>,
    specs: Vec<BlockSteps>,
}

/// An event of the plant whose bounds are not `[0, inf]`.
struct TimedEvent {
    /// Of several outcomes, the first.
    event: EventId,
    /// The states where it is defined: the intersection of its guards.
    defined: Set,
    /// One for each of its plant blocks. Several outcomes have one for all.
    guards: Vec<Guard>,
}

/// The timed events, in their order.
struct Timers {
    events: Vec<TimedEvent>,
    /// By variable of the diagrams: the places of those whose timer can count, and whose guards read that variable.
    readers: Vec<Vec<usize>>,
}

impl Timers {
    fn new(compiler: &Compiler, events: Vec<TimedEvent>) -> Self {
        let mut readers = vec![Vec::new(); compiler.layout.slots.len()];
        for (place, timed) in events.iter().enumerate() {
            if compiler.layout.place(Slot::Timer(timed.event)).is_some() {
                for &variable in timed.guards.iter().flat_map(|guard| &guard.reads) {
                    readers[variable].push(place);
                }
            }
        }
        Timers { events, readers }
    }
}

/// Where one block can take an event.
struct Guard {
    states: Set,
    /// The variables of the diagrams on which that depends.
    reads: Vec<usize>,
}

impl Guard {
    fn new(states: &Set) -> Result<Self> {
        Ok(Guard { states: states.clone(), reads: states.support()? })
    }
}

pub(super) fn compile(compiler: &mut Compiler) -> Result<Transitions> {
    let participants = participants(compiler)?;
    let timed = Timers::new(compiler, timed_events(compiler, &participants)?);

    let mut events = Vec::new();
    for (event, timer) in compiler.model.event_ids().zip(compiler.model.timers()) {
        events.push(event_steps(compiler, event, timer, &participants[event], &timed)?);
    }
    Ok(Transitions { events, consistent: consistent_states(compiler, &timed.events)? })
}

/// By event. A block that has an event in its alphabet and no transition on it takes part, and never can take it.
fn participants(compiler: &mut Compiler) -> Result<Vec<Participants>> {
    let model = compiler.model;
    let mut participants: Vec<Participants> = model.event_ids().map(|_| Participants::default()).collect();

    for (index, block) in model.blocks.iter().enumerate() {
        for (event, transitions) in transitions_by_event(block) {
            let steps = match block.extras.deadline {
                Some(clock) => deadline_steps(compiler, index, clock, event)?,
                None => block_steps(compiler, index, &transitions)?,
            };
            if block.role == Role::Spec {
                participants[event].specs.push(steps);
            } else {
                participants[event].plant.push(steps);
            }
        }
    }
    Ok(participants)
}

/// For each event of a block's alphabet: its transitions, in the order of their sources and then of the text.
fn transitions_by_event(block: &Block) -> BTreeMap<EventId, Vec<Transition>> {
    let mut by_event: BTreeMap<_, _> = block.alphabet.iter().map(|&event| (event, Vec::new())).collect();
    for transition in &block.transitions {
        by_event.entry(transition.event).or_default().push(*transition);
    }
    for transitions in by_event.values_mut() {
        transitions.sort_by_key(|transition| transition.from);
    }
    by_event
}

/// Takes the transitions of the block at `index` on one event, in the order of [`transitions_by_event`].
///
/// A transition is *open* where the block is at its source, its guard holds, and each of its updates stays in range. Of
/// those that are open in a state, the first is taken.
fn block_steps(compiler: &mut Compiler, index: usize, transitions: &[Transition]) -> Result<BlockSteps> {
    let diagrams = compiler.diagrams;
    let block = &compiler.model.blocks[index];
    let writes = written_slots(block, index, transitions);

    let mut can = Vec::new();
    let mut steps = Vec::new();
    // Where one of the transitions so far from the present source is open. Later ones are not taken there.
    let mut earlier_open = diagrams.empty();

    for (place, transition) in transitions.iter().enumerate() {
        let mut open = compiler.equals(Slot::Location(index), transition.from as i64)?;
        if let Some(guard) = block.action(transition).and_then(|action| action.guard.as_ref()) {
            open = open.and(&compiler.condition(guard)?)?;
        }

        // The steps go into a union, so each gives a change to every slot that any of them writes.
        let mut changes = Vec::new();
        for &slot in &writes {
            if let Slot::Variable(variable) = slot
                && let Some(value) = assigned_value(block, transition, variable)
            {
                let update = compiler.update(variable, value)?;
                open = open.and(&update.in_range)?;
                changes.push(update.steps);
            } else if slot == Slot::Location(index) {
                changes.push(compiler.change(slot, location_change(transitions, place))?);
            } else {
                changes.push(compiler.change(slot, Change::KEEP)?);
            }
        }

        let taken;
        if place > 0 && transitions[place - 1].from == transition.from {
            taken = open.minus(&earlier_open)?;
            earlier_open = earlier_open.or(&open)?;
        } else {
            taken = open.clone();
            earlier_open = open.clone();
        }
        steps.push(taken.and(&diagrams.intersection(changes)?)?);
        can.push(open);
    }

    Ok(BlockSteps { can: diagrams.union(can)?, steps: diagrams.union(steps)?, writes })
}

/// What the deadline at `index` does on one event. It treats all counts alike but the last, so a tick is one shift.
fn deadline_steps(
    compiler: &Compiler,
    index: usize,
    clock: DeadlineClock,
    event: EventId,
) -> Result<BlockSteps> {
    let slot = Slot::Location(index);
    let off = DeadlineClock::OFF..DeadlineClock::STARTED;
    let counting = DeadlineClock::STARTED..clock.last();
    let expired = clock.last()..clock.last() + 1;

    let mut can = Vec::new();
    let mut steps = Vec::new();
    for locations in [off, counting, expired] {
        let Some(first) = clock.transition(locations.start, event) else { continue };
        let is_shift = event == TICK || first.from == first.to;
        let change = if is_shift { Change::Add(distance(&first)) } else { Change::Set(first.to as u32) };
        let sources = compiler.range(slot, locations.start.into()..locations.end.into())?;
        steps.push(sources.and(&compiler.change(slot, change)?)?);
        can.push(sources);
    }

    let diagrams = compiler.diagrams;
    Ok(BlockSteps {
        can: diagrams.union(can)?,
        steps: diagrams.union(steps)?,
        writes: BTreeSet::from([slot]),
    })
}

/// The variables that some of the transitions update, and the block's location unless all are self-loops.
fn written_slots(block: &Block, index: usize, transitions: &[Transition]) -> BTreeSet<Slot> {
    let mut writes = BTreeSet::new();
    for transition in transitions {
        if transition.from != transition.to {
            writes.insert(Slot::Location(index));
        }
        if let Some(action) = block.action(transition) {
            writes.extend(action.updates.iter().map(|(variable, _)| Slot::Variable(*variable)));
        }
    }
    writes
}

/// `None` if the transition does not update the variable.
fn assigned_value<'a>(block: &'a Block, transition: &Transition, variable: VariableId) -> Option<&'a Expr> {
    let updates = &block.action(transition)?.updates;
    updates.iter().find(|(updated, _)| *updated == variable).map(|(_, value)| value)
}

/// How the transition at `place` changes the location: by adding the distance to its target, or by setting the target.
///
/// Both are right, and the choice is for size. Neighbouring sources with the same change share one branch of the
/// diagram. So a counter that is written out as states (0 to 1, 1 to 2, ...) adds, and is one branch however long it
/// is. A self-loop adds 0, which is no change. Any other transition sets, so that those with one target are alike.
fn location_change(transitions: &[Transition], place: usize) -> Change {
    let own = &transitions[place];
    let neighbours = &transitions[place.saturating_sub(1)..transitions.len().min(place + 2)];
    let is_counting =
        neighbours.iter().any(|other| other.from.abs_diff(own.from) == 1 && distance(other) == distance(own));

    if is_counting || own.from == own.to { Change::Add(distance(own)) } else { Change::Set(own.to as u32) }
}

fn distance(transition: &Transition) -> i32 {
    transition.to as i32 - transition.from as i32
}

/// The states where all of some blocks can take their event.
fn all_can(diagrams: &Diagrams, blocks: &[BlockSteps]) -> Result<Set> {
    diagrams.intersection(blocks.iter().map(|block| block.can.clone()).collect())
}

/// The steps that some blocks take together.
fn synchronized(diagrams: &Diagrams, blocks: &[BlockSteps]) -> Result<Set> {
    diagrams.intersection(blocks.iter().map(|block| block.steps.clone()).collect())
}

fn timed_events(compiler: &Compiler, participants: &[Participants]) -> Result<Vec<TimedEvent>> {
    let mut timed = Vec::new();
    for outcomes in compiler.model.outcomes() {
        let event = outcomes.first();
        let plants = outcomes.events().map(|outcome| &participants[outcome].plant);
        let plants: Vec<_> = plants.filter(|plant| !plant.is_empty()).collect();
        if plants.is_empty() || compiler.model.bounds(event) == Bounds::default() {
            continue;
        }

        let mut sets = Vec::new();
        for plant in &plants {
            sets.push(all_can(compiler.diagrams, plant)?);
        }
        let defined = compiler.diagrams.union(sets)?;
        let guards = match plants[..] {
            [plant] => plant.iter().map(|block| Guard::new(&block.can)).collect::<Result<_>>()?,
            _ => vec![Guard::new(&defined)?],
        };
        timed.push(TimedEvent { event, defined, guards });
    }
    Ok(timed)
}

/// Takes an event, and the one that its timer goes by.
fn event_steps(
    compiler: &Compiler,
    event: EventId,
    timer: EventId,
    participants: &Participants,
    timed: &Timers,
) -> Result<EventSteps> {
    let diagrams = compiler.diagrams;
    let defined = all_can(diagrams, &participants.plant)?;

    let plant = if event == TICK && compiler.model.kind() == Kind::Bounded {
        clock_steps(compiler, &timed.events)?
    } else if participants.plant.is_empty() {
        // An event that no plant block has never occurs.
        PlantSteps { can: diagrams.empty(), steps: diagrams.empty() }
    } else {
        plant_steps(compiler, timer, &participants.plant, &defined, timed)?
    };

    let enabled = plant.can.and(&all_can(diagrams, &participants.specs)?)?;
    let steps = plant.steps.and(&synchronized(diagrams, &participants.specs)?)?;
    Ok(EventSteps { plant_can: plant.can, enabled, steps })
}

/// `tick` in a model with bounds. Each timer has its say on its own, and a tick is the intersection of those.
fn clock_steps(compiler: &Compiler, timed: &[TimedEvent]) -> Result<PlantSteps> {
    let diagrams = compiler.diagrams;
    let mut can = Vec::new();
    let mut steps = Vec::new();

    for TimedEvent { event, defined, .. } in timed {
        let timer = Slot::Timer(*event);
        let bounds = compiler.model.bounds(*event);
        let below_horizon = compiler.range(timer, 0..bounds.horizon().into())?;
        let keep = compiler.change(timer, Change::KEEP)?;
        let advance = compiler.change(timer, Change::Add(1))?;

        // An upper bound stops time once it is reached. Without one, the timer just stays at its horizon. Where the
        // event is not defined, asking for a timer of 0 only leaves out states that are not consistent.
        let not_due = if bounds.upper.is_some() { below_horizon.clone() } else { diagrams.full() };
        let lets_time_pass = defined.if_then_else(&not_due, &compiler.equals(timer, 0)?)?;

        let counting = defined.and(&below_horizon)?;
        let change = counting.if_then_else(&advance, &keep)?;
        steps.push(lets_time_pass.and(&change)?);
        can.push(lets_time_pass);
    }
    Ok(PlantSteps { can: diagrams.intersection(can)?, steps: diagrams.intersection(steps)? })
}

/// Any other event of the plant. Takes its timer, its plant blocks, and the states where it is `defined`.
fn plant_steps(
    compiler: &Compiler,
    timer: EventId,
    blocks: &[BlockSteps],
    defined: &Set,
    timed: &Timers,
) -> Result<PlantSteps> {
    let untimed_steps = synchronized(compiler.diagrams, blocks)?;
    let lower = compiler.model.bounds(timer).lower;
    let has_waited = compiler.range(Slot::Timer(timer), lower.into()..i64::MAX)?;

    let written_slots = blocks.iter().flat_map(|block| &block.writes);
    let writes = written_slots.filter_map(|&slot| compiler.layout.place(slot)).collect();
    let occurrence = Occurrence { timer, defined, steps: &untimed_steps, writes };
    let resets = resets(compiler, &occurrence, timed)?;

    let can = defined.and(&has_waited)?;
    let steps = untimed_steps.and(&has_waited)?.and(&resets)?;
    Ok(PlantSteps { can, steps })
}

/// What an event does to the plant's locations and variables, from which follows what it does to the timers.
struct Occurrence<'a> {
    timer: EventId,
    defined: &'a Set,
    steps: &'a Set,
    /// The variables of the diagrams that it may change.
    writes: BTreeSet<usize>,
}

/// The changes that an event makes to the timers. It resets its own, and that of each event which is not defined in
/// the state that it leads to.
fn resets(compiler: &Compiler, occurrence: &Occurrence, timed: &Timers) -> Result<Set> {
    let diagrams = compiler.diagrams;
    let mut resets = vec![compiler.change(Slot::Timer(occurrence.timer), Change::Set(0))?];
    let readers = occurrence.writes.iter().flat_map(|&variable| &timed.readers[variable]);
    let mut others: BTreeSet<usize> = readers.copied().collect();
    others.retain(|&place| timed.events[place].event != occurrence.timer);
    if others.is_empty() {
        return diagrams.intersection(resets);
    }

    let backward = diagrams.relation([occurrence.steps], Direction::Backward)?;
    for place in others {
        resets.extend(reset_of_other(compiler, occurrence, &backward, &timed.events[place])?);
    }
    diagrams.intersection(resets)
}

/// The change that an event makes to the timer of another. Takes the event's steps as a `backward` relation. `None` if
/// it never has to reset that timer, which keeps the diagram of an event down to the slots near it.
///
/// Where the other event is not defined beforehand, its timer is 0, and it is all the same whether that is reset or
/// kept. So only the states where it is defined matter. There all its guards hold, and only one that reads what this
/// event writes can cease to.
fn reset_of_other(
    compiler: &Compiler,
    occurrence: &Occurrence,
    backward: &Relation,
    other: &TimedEvent,
) -> Result<Option<Set>> {
    let mut affected = Vec::new();
    for guard in &other.guards {
        if guard.reads.iter().any(|variable| occurrence.writes.contains(variable)) {
            affected.push(guard.states.clone());
        }
    }

    // The states from which this event leads to one where the affected guards hold.
    let stays_defined = compiler.diagrams.intersection(affected)?.image(backward, occurrence.defined)?;
    let both_defined = other.defined.and(occurrence.defined)?;
    let timer = Slot::Timer(other.event);
    let reset = compiler.change(timer, Change::Set(0))?;

    if both_defined.is_subset(&stays_defined)? {
        return Ok(None);
    }
    if !both_defined.intersects(&stays_defined)? {
        return Ok(Some(reset));
    }
    let keep = compiler.change(timer, Change::KEEP)?;
    Ok(Some(stays_defined.if_then_else(&keep, &reset)?))
}

fn consistent_states(compiler: &Compiler, timed: &[TimedEvent]) -> Result<Set> {
    let mut conditions = Vec::new();
    for TimedEvent { event, defined, .. } in timed {
        let at_zero = compiler.equals(Slot::Timer(*event), 0)?;
        conditions.push(defined.or(&at_zero)?);
    }
    compiler.diagrams.intersection(conditions)
}
