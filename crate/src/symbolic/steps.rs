//! The steps of each event as a diagram.

use super::diagram::{Change, Direction, Set};
use super::expressions::Compiler;
use super::layout::Slot;
use crate::error::Result;
use crate::model::{EventId, Kind, Role, TICK, Transition};
use std::collections::{BTreeMap, BTreeSet};

/// What one event does.
pub(super) struct Steps {
    /// The states where the plant can do it.
    pub plant_can: Set,
    /// Of those, the states where every spec allows it.
    pub possible: Set,
    pub steps: Set,
}

/// What one block does on one event.
struct Part {
    is_spec: bool,
    can: Set,
    steps: Set,
    writes: BTreeSet<Slot>,
}

/// A timed event, the places that each of its plant blocks reads for it, and where that block can take it.
struct Timed {
    event: EventId,
    defined: Set,
    needs: Vec<(Vec<usize>, Set)>,
}

/// By event, and then the states in which the timers of the events that are not defined are at rest.
pub(super) fn compile(compiler: &mut Compiler) -> Result<(Vec<Steps>, Set)> {
    let (model, diagrams) = (compiler.model, compiler.diagrams);
    let mut parts: Vec<Vec<Part>> = model.event_ids().map(|_| Vec::new()).collect();
    for (index, block) in model.blocks.iter().enumerate() {
        let mut by_event: BTreeMap<_, Vec<_>> =
            block.alphabet.iter().map(|&event| (event, Vec::new())).collect();
        block.transitions.iter().for_each(|step| by_event.entry(step.event).or_default().push(*step));
        for (event, transitions) in by_event {
            parts[event].push(part(compiler, index, transitions)?);
        }
    }
    let of = |event: EventId, specs: bool| parts[event].iter().filter(move |part| part.is_spec == specs);
    let all = |event, specs, set: fn(&Part) -> &Set| {
        diagrams.all(of(event, specs).map(|part| Ok(set(part).clone())))
    };
    let mut timed = Vec::new();
    for event in model
        .event_ids()
        .filter(|&event| of(event, false).next().is_some() && model.bounds(event) != Default::default())
    {
        let needs = of(event, false).map(|part| (part.can.support(), part.can.clone())).collect();
        timed.push(Timed { event, defined: all(event, false, |part| &part.can)?, needs });
    }
    let mut compiled = Vec::new();
    for event in model.event_ids() {
        let defined = all(event, false, |part| &part.can)?;
        let (plant_can, plant_steps) = if event == TICK && model.kind() == Kind::Bounded {
            ageing(compiler, &timed)?
        } else if of(event, false).next().is_none() {
            (diagrams.constant(false), diagrams.constant(false))
        } else {
            let moves = all(event, false, |part| &part.steps)?;
            let writes = of(event, false)
                .flat_map(|part| &part.writes)
                .filter_map(|&slot| compiler.layout.place(slot));
            let ripe = compiler.range(Slot::Timer(event), model.bounds(event).lower.into()..i64::MAX)?;
            let resets = resets(compiler, event, &defined, &moves, &writes.collect(), &timed)?;
            (defined.and(&ripe)?, moves.and(&ripe)?.and(&resets)?)
        };
        let possible = plant_can.and(&all(event, true, |part| &part.can)?)?;
        compiled.push(Steps {
            plant_can,
            possible,
            steps: plant_steps.and(&all(event, true, |part| &part.steps)?)?,
        });
    }
    let at_rest = timed.iter().map(|each| each.defined.or(&compiler.range(Slot::Timer(each.event), 0..1)?));
    Ok((compiled, diagrams.all(at_rest)?))
}

fn part(compiler: &mut Compiler, index: usize, mut transitions: Vec<Transition>) -> Result<Part> {
    let (block, diagrams, location) =
        (&compiler.model.blocks[index], compiler.diagrams, Slot::Location(index));
    transitions.sort_by_key(|step| step.from);
    let updates = |step: &Transition| block.action(step).into_iter().flat_map(|action| &action.updates);
    let mut writes: BTreeSet<Slot> =
        transitions.iter().flat_map(updates).map(|(variable, _)| Slot::Variable(*variable)).collect();
    writes.extend(transitions.iter().any(|step| step.from != step.to).then_some(location));
    let (mut can, mut steps, mut taken) = (Vec::new(), Vec::new(), diagrams.constant(false));
    for (place, step) in transitions.iter().enumerate() {
        let mut open = compiler.range(location, step.from as i64..step.from as i64 + 1)?;
        if let Some(guard) = block.action(step).and_then(|action| action.guard.as_ref()) {
            open = open.and(&compiler.condition(guard)?)?;
        }
        let mut changes = Vec::new();
        for &slot in &writes {
            changes.push(match updates(step).find(|(variable, _)| Slot::Variable(*variable) == slot) {
                Some((variable, value)) => {
                    let (fits, update) = compiler.update(*variable, value)?;
                    open = open.and(&fits)?;
                    Ok(update)
                }
                None if slot == location => compiler.change(slot, movement(&transitions, place)),
                None => compiler.change(slot, Change::KEEP),
            });
        }
        let is_first = place == 0 || transitions[place - 1].from != step.from;
        let first_open = if is_first { open.clone() } else { open.minus(&taken)? };
        taken = if is_first { open.clone() } else { taken.or(&open)? };
        steps.push(first_open.and(&diagrams.all(changes)?));
        can.push(Ok(open));
    }
    Ok(Part {
        is_spec: block.role == Role::Spec,
        can: diagrams.any(can)?,
        steps: diagrams.any(steps)?,
        writes,
    })
}

/// A counter that is written out as states moves by a distance, and anything else to a place.
fn movement(transitions: &[Transition], place: usize) -> Change {
    let distance = |step: &Transition| step.to as i32 - step.from as i32;
    let (own, neighbours) =
        (&transitions[place], &transitions[place.saturating_sub(1)..transitions.len().min(place + 2)]);
    let is_alike =
        |other: &Transition| other.from.abs_diff(own.from) == 1 && distance(other) == distance(own);
    if own.from == own.to || neighbours.iter().any(is_alike) {
        Change::Add(distance(own))
    } else {
        Change::Set(own.to as u32)
    }
}

/// Where `tick` can occur, and what it does to the timers.
fn ageing(compiler: &Compiler, timed: &[Timed]) -> Result<(Set, Set)> {
    let (mut can, mut steps) = (Vec::new(), Vec::new());
    for Timed { event, defined, .. } in timed {
        let (slot, bounds) = (Slot::Timer(*event), compiler.model.bounds(*event));
        let counts = compiler.range(slot, 0..bounds.horizon().into())?;
        let (keep, add) = (compiler.change(slot, Change::KEEP)?, compiler.change(slot, Change::Add(1))?);
        let may_wait = if bounds.upper.is_some() { counts.clone() } else { compiler.diagrams.constant(true) };
        let waits = defined.choose(&may_wait, &compiler.range(slot, 0..1)?)?;
        steps.push(waits.and(&defined.and(&counts)?.choose(&add, &keep)?));
        can.push(Ok(waits));
    }
    Ok((compiler.diagrams.all(can)?, compiler.diagrams.all(steps)?))
}

/// What an event does to the timers. That of an event which is not defined is at rest already, so only the blocks
/// that read what this one writes can reset another's.
fn resets(
    compiler: &Compiler,
    event: EventId,
    defined: &Set,
    moves: &Set,
    writes: &BTreeSet<usize>,
    timed: &[Timed],
) -> Result<Set> {
    let (diagrams, mut resets) =
        (compiler.diagrams, vec![compiler.change(Slot::Timer(event), Change::Set(0))]);
    let backward =
        (!timed.is_empty()).then(|| diagrams.relation([moves], Direction::Backward)).transpose()?;
    for (other, backward) in timed.iter().filter(|other| other.event != event).zip(backward.iter().cycle()) {
        let slot = Slot::Timer(other.event);
        let touched: Vec<_> = other
            .needs
            .iter()
            .filter(|(reads, _)| reads.iter().any(|place| writes.contains(place)))
            .collect();
        if touched.is_empty() {
            continue;
        }
        let stays = diagrams.all(touched.iter().map(|(_, can)| Ok(can.clone())))?.image(backward, defined)?;
        let (running, reset) = (other.defined.and(defined)?, compiler.change(slot, Change::Set(0))?);
        if running.minus(&stays)?.is_empty() {
            continue;
        }
        resets.push(if running.and(&stays)?.is_empty() {
            Ok(reset)
        } else {
            stays.choose(&compiler.change(slot, Change::KEEP)?, &reset)
        });
    }
    diagrams.all(resets)
}
