//! When a block takes each transition, and what holds afterwards. CIF has no first choice among edges, and no
//! timers, so both must be spelt out.

use crate::formats::logic::{all, any, choice, not, substituted, truth, within};
use crate::model::{EventId, Expr, Model, Term, Transition};
use std::collections::BTreeMap;

pub(super) struct Step {
    pub transition: Transition,
    pub is_open: Expr,
    /// It is open, and no earlier one from its state on its event is.
    pub is_taken: Expr,
}

/// The steps of one block, by event.
pub(super) type Steps = BTreeMap<EventId, Vec<Step>>;

pub(super) fn steps(model: &Model, place: usize) -> Steps {
    let (block, mut steps) = (&model.blocks[place], Steps::new());
    let mut transitions = block.transitions.clone();
    transitions.sort_by_key(|step| (step.from, step.event));
    for rivals in transitions.chunk_by(|a, b| (a.from, a.event) == (b.from, b.event)) {
        let mut none_before = truth(true);
        for &transition in rivals {
            let is_open = all(block.action(&transition).into_iter().flat_map(|action| {
                let in_range = action.updates.iter().flat_map(|(id, value)| {
                    within(value, model.variables[*id].least.into(), model.variables[*id].most.into())
                });
                action.guard.iter().cloned().chain(in_range)
            }));
            let is_taken = all([is_open.clone(), none_before.clone()]);
            none_before = all([none_before, not(is_open.clone())]);
            steps.entry(transition.event).or_default().push(Step { transition, is_open, is_taken });
        }
    }
    steps
}

fn at_source(model: &Model, block: usize, step: &Step, condition: &Expr) -> Expr {
    match model.blocks[block].states.len() {
        1 => condition.clone(),
        _ => all([Expr::new(Term::Is(block, step.transition.from as u32)), condition.clone()]),
    }
}

/// Whether a block can take an event of its alphabet.
pub(super) fn can_take(model: &Model, steps: &[Steps], block: usize, event: EventId) -> Expr {
    any(steps[block]
        .get(&event)
        .into_iter()
        .flatten()
        .map(|step| at_source(model, block, step, &step.is_open)))
}

/// Whether a condition will hold after an event, given that the event occurs.
pub(super) fn after(model: &Model, steps: &[Steps], event: EventId, condition: &Expr) -> Expr {
    substituted(condition, &|reading| {
        let block = model.owner(reading)?;
        let own = steps[block].get(&event)?.iter();
        let taken = |step: &Step| at_source(model, block, step, &step.is_taken);
        match *reading {
            Term::Is(_, state) => {
                Some(any(own.filter(|step| step.transition.to == state as usize).map(taken)))
            }
            Term::Variable(id) => Some(own.rev().fold(Expr::new(Term::Variable(id)), |otherwise, step| {
                let mut updates =
                    model.blocks[block].action(&step.transition).into_iter().flat_map(|each| &each.updates);
                match updates.find(|(updated, _)| *updated == id) {
                    Some((_, value)) => choice(taken(step), value.clone(), otherwise),
                    None => otherwise,
                }
            })),
            _ => None,
        }
    })
}
