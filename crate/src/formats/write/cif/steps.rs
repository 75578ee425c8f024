//! When a block takes each transition, and what holds afterwards. CIF has no first choice among edges, and no
//! timers, so both must be spelt out.

use crate::expression::simplify::{all, any, choice, not, substituted, truth, within};
use crate::model::{Action, EventId, Expr, Model, Term, Transition, VariableId};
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
    let block = &model.blocks[place];
    let mut steps = Steps::new();
    let mut transitions = block.transitions.clone();
    transitions.sort_by_key(|step| (step.from, step.event));
    for alternatives in transitions.chunk_by(|a, b| (a.from, a.event) == (b.from, b.event)) {
        let mut none_before = truth(true);
        for &transition in alternatives {
            let is_open = match block.action(&transition) {
                Some(action) => is_enabled(model, action),
                None => truth(true),
            };
            let is_taken = all([is_open.clone(), none_before.clone()]);
            none_before = all([none_before, not(is_open.clone())]);
            steps.entry(transition.event).or_default().push(Step { transition, is_open, is_taken });
        }
    }
    steps
}

/// The guard holds, and each update keeps its variable in range.
fn is_enabled(model: &Model, action: &Action) -> Expr {
    let mut conditions = Vec::from_iter(action.guard.clone());
    for (id, value) in &action.updates {
        conditions.extend(within(value, model.variables[*id].range()));
    }
    all(conditions)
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
        let own = steps[block].get(&event)?;
        match *reading {
            Term::Is(_, state) => {
                let entering = own.iter().filter(|step| step.transition.to == state as usize);
                Some(any(entering.map(|step| at_source(model, block, step, &step.is_taken))))
            }
            Term::Variable(id) => Some(value_after(model, block, own, id)),
            _ => None,
        }
    })
}

/// The value of a block's variable after one of these steps, as a chain of `if`s in their order.
fn value_after(model: &Model, block: usize, steps: &[Step], variable: VariableId) -> Expr {
    let mut value = Expr::new(Term::Variable(variable));
    for step in steps.iter().rev() {
        let Some(action) = model.blocks[block].action(&step.transition) else { continue };
        if let Some((_, assigned)) = action.updates.iter().find(|(updated, _)| *updated == variable) {
            value = choice(at_source(model, block, step, &step.is_taken), assigned.clone(), value);
        }
    }
    value
}
