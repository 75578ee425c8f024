//! The order of the variables, from the model's structure and never from the order of its text.
//!
//! What one event or invariant touches should lie close together. Slots that much of the model touches go to the
//! top, where their cases are told apart once. The line then runs with the flow: what moves first lies higher.
//! A timer goes just below the last thing that decides whether it runs.

use super::arrangement::{Tie, arrange};
use super::layout::Slot;
use crate::model::{Expr, Model, Role, Situation, Stepper, TICK, Term};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// A hub has this many times the usual number of neighbours, and at least a share of all slots.
const HUB_FACTOR: f32 = 3.0;
const HUB_SHARE: f32 = 0.15;
/// A timer that more slots than this decide on goes to the top.
const MOST_OWNERS: usize = 3;

/// Bounds the trial run that tells which end of the line comes first.
const MOST_TRIAL_STEPS: usize = 2_000_000;

type Touched = BTreeSet<usize>;

struct Structure {
    places: HashMap<Slot, usize>,
    /// By event: what its plant blocks read.
    deciders: Vec<Touched>,
    ties: BTreeMap<Touched, f32>,
}

pub(super) fn order(stepper: &Stepper, slots: Vec<Slot>) -> Vec<Slot> {
    let model = &*stepper.model;
    let (timers, others): (Vec<Slot>, Vec<Slot>) =
        slots.iter().partition(|slot| matches!(slot, Slot::Timer(_)));
    let structure = Structure::new(model, &others);
    let hubs = structure.hubs(others.len());
    let ties = structure.ties.iter().map(|(members, &weight)| Tie {
        members: members.iter().copied().filter(|member| !hubs.contains(member)).collect(),
        weight,
    });
    let mut line = arrange(others.len(), ties.filter(|tie| tie.members.len() > 1).collect());
    line.retain(|place| !hubs.contains(place));
    let starts = first_changes(stepper, &others);
    let middle = (line.len() as f32 - 1.0) / 2.0;
    if line
        .iter()
        .enumerate()
        .map(|(rank, &place)| (rank as f32 - middle) * starts[place] as f32)
        .sum::<f32>()
        < 0.0
    {
        line.reverse();
    }
    let mut ranks = vec![0; others.len()];
    hubs.iter().chain(&line).enumerate().for_each(|(rank, &place)| ranks[place] = rank + 1);
    let mut ordered: Vec<_> = others.iter().zip(&ranks).map(|(&slot, &rank)| (rank, 0, slot)).collect();
    for timer in timers {
        let Slot::Timer(event) = timer else { continue };
        let owners = || structure.deciders[event].iter().map(|&place| ranks[place]);
        let is_shared = owners().filter(|&rank| rank > hubs.len()).count() > MOST_OWNERS;
        ordered.push((
            if is_shared { hubs.len() } else { owners().max().unwrap_or(0) },
            timer.size(model),
            timer,
        ));
    }
    ordered.sort_unstable();
    ordered.into_iter().map(|(.., slot)| slot).collect()
}

/// For each slot, the round in which it first changes when all that can happen does so in rounds, time aside.
fn first_changes(stepper: &Stepper, slots: &[Slot]) -> Vec<usize> {
    let (model, initial) = (&stepper.model, stepper.initial());
    let changes_mode = model.changes_mode();
    let ripe: Vec<u32> = model.event_ids().map(|event| model.bounds(event).lower).collect();
    let rounds = (2 * slots.len()).min(MOST_TRIAL_STEPS / (model.events.len() * model.blocks.len()));
    let (mut starts, mut situation) = (vec![rounds; slots.len()], initial.clone());
    let step = |situation: &Situation, event| {
        stepper.step(&Situation { elapsed: ripe.clone(), ..situation.clone() }, event)
    };
    for round in 0..rounds {
        let possible: Vec<_> =
            model.event_ids().skip(1).filter(|&event| step(&situation, event).is_some()).collect();
        for next in possible.iter().filter_map(|&event| step(&situation, event)) {
            let has_changed = |slot: &Slot| slot.value(model, &next) != slot.value(model, &initial);
            slots
                .iter()
                .zip(&mut starts)
                .filter(|(slot, _)| has_changed(slot))
                .for_each(|(_, start)| *start = round.min(*start));
        }
        if !starts.contains(&rounds) {
            break;
        }
        // A change of mode might stop the flow.
        for &event in possible.iter().filter(|&&event| !changes_mode[event]) {
            situation = step(&situation, event).unwrap_or(situation);
        }
    }
    starts
}

impl Structure {
    fn new(model: &Model, slots: &[Slot]) -> Self {
        let empty = vec![Touched::new(); model.events.len()];
        let mut structure = Structure {
            places: slots.iter().copied().zip(0..).collect(),
            deciders: empty.clone(),
            ties: BTreeMap::new(),
        };
        let mut touched = empty;
        for (index, block) in model.blocks.iter().enumerate() {
            let mut own: BTreeMap<_, (Touched, BTreeSet<_>)> = BTreeMap::new();
            for step in &block.transitions {
                let (reads, actions) = own.entry(step.event).or_default();
                reads.extend(structure.places.get(&Slot::Location(index)));
                for action in block.action(step).filter(|_| actions.insert(step.action)).into_iter() {
                    reads.extend(action.guard.iter().flat_map(|guard| structure.readings(guard)));
                    for (variable, value) in &action.updates {
                        reads.extend(
                            structure
                                .readings(value)
                                .iter()
                                .chain(structure.places.get(&Slot::Variable(*variable))),
                        );
                    }
                }
            }
            for (event, (reads, _)) in own {
                touched[event].extend(&reads);
                if block.role != Role::Spec {
                    structure.deciders[event].extend(reads);
                }
            }
            for condition in block.extras.invariant.iter().chain(&block.extras.marked_when) {
                structure.tie_parts(condition);
            }
        }
        touched[TICK].clear();
        touched.into_iter().for_each(|members| structure.tie(members));
        structure
    }

    fn readings(&self, expr: &Expr) -> Touched {
        let mut found = Touched::new();
        expr.for_each_reading(&mut |reading| {
            found.extend(Slot::read_by(reading).and_then(|slot| self.places.get(&slot)))
        });
        found
    }

    /// The parts of a conjunction have nothing to do with each other.
    fn tie_parts(&mut self, condition: &Expr) {
        match &**condition {
            Term::All(parts) => parts.iter().for_each(|part| self.tie_parts(part)),
            Term::Named(_, inner) => self.tie_parts(inner),
            _ => self.tie(self.readings(condition)),
        }
    }

    fn tie(&mut self, members: Touched) {
        if members.len() > 1 {
            *self.ties.entry(members).or_default() += 1.0;
        }
    }

    /// The most connected first.
    fn hubs(&self, slots: usize) -> Vec<usize> {
        let mut degrees = vec![0.0; slots];
        self.ties.keys().flatten().for_each(|&member| degrees[member] += 1.0);
        let mut sorted: Vec<usize> = (0..slots).collect();
        sorted.sort_by(|&a, &b| f32::total_cmp(&degrees[b], &degrees[a]));
        let usual = sorted.get(slots / 2).map_or(0.0, |&middle| degrees[middle]);
        let least = (HUB_FACTOR * usual)
            .min(0.4 * self.ties.len() as f32)
            .max(HUB_SHARE * slots as f32)
            .max(1.2 * usual)
            .max(3.5);
        sorted.into_iter().take_while(|&slot| degrees[slot] >= least).collect()
    }
}
