//! Turns a condition on present and next values into guards and updates, and checks that it leaves no choice.

use super::components::System;
use super::space::{Space, coming, now};
use crate::formats::logic::{all, any, binary, constant, is, not, number, size, substituted, truth, within};
use crate::formats::read::draft::Draft;
use crate::formats::{Reading, excerpt, fault, past_limit};
use crate::model::{EventId, Expr, Operator, Term};
use std::collections::BTreeSet;

#[derive(Clone, PartialEq)]
pub(super) struct Effect {
    pub guard: Expr,
    pub updates: Vec<Update>,
    pub terms: usize,
}

#[derive(Clone, PartialEq)]
pub(super) struct Update {
    pub variable: usize,
    pub value: Expr,
    /// What the guard leaves to check.
    pub in_range: Expr,
}

pub(super) struct Step {
    pub from: usize,
    pub event: EventId,
    pub to: usize,
    pub effect: Effect,
    pub line: usize,
}

impl Effect {
    pub fn is_open(&self) -> Expr {
        all([self.guard.clone()].into_iter().chain(self.updates.iter().map(|update| update.in_range.clone())))
    }

    pub fn value(&self, variable: usize) -> Option<&Expr> {
        self.updates.iter().find(|update| update.variable == variable).map(|update| &update.value)
    }
}

fn primes(term: &Term) -> BTreeSet<usize> {
    let mut found = BTreeSet::new();
    term.for_each_reading(&mut |reading| found.extend(coming(reading)));
    found
}

fn conjuncts(condition: &Expr) -> &[Expr] {
    if let Term::All(parts) = &**condition { parts } else { std::slice::from_ref(condition) }
}

/// The variable whose next value a condition fixes, and that value.
fn fixed(term: &Term, space: &Space) -> Option<(usize, Expr)> {
    let Term::Binary(operator, left, right) = term else { return None };
    [(left, right), (right, left)].into_iter().find_map(|(target, value)| {
        let variable = coming(target).filter(|_| primes(value).is_empty())?;
        match (operator, space.variables[variable]) {
            (Operator::Equal, _) => Some((variable, value.clone())),
            (Operator::Unequal, (0, 1)) => {
                Some((variable, number(1 - constant(value).filter(|bit| (0..2).contains(bit))?)))
            }
            _ => None,
        }
    })
}

/// One for each alternative that fixes the next values in its own way.
pub(super) fn effects(condition: Expr, system: &System, line: usize) -> Reading<Vec<Effect>> {
    let (space, mut found) = (&system.space, Vec::new());
    let condition = space.checked(condition, line)?;
    let (primed, mut pending) = (primes(&condition), vec![(condition, Vec::<(usize, Expr)>::new())]);
    while let Some((condition, mut values)) = pending.pop() {
        space.spend_on_item(values.len(), line)?;
        let condition = space.checked(condition, line)?;
        let parts = conjuncts(&condition);
        let is_choice = |part: &Expr| matches!(**part, Term::Any(_)) && !primes(part).is_empty();
        if is(&condition, false) {
            continue;
        } else if let Some((variable, value)) = parts.iter().find_map(|part| fixed(part, space)) {
            let rest = substituted(&condition, &|reading| {
                (coming(reading) == Some(variable)).then(|| value.clone())
            });
            values.push((variable, value));
            pending.push((rest, values));
        } else if let Some(place) = parts.iter().position(is_choice) {
            let Term::Any(alternatives) = &*parts[place] else { continue };
            for alternative in alternatives.iter().rev() {
                let parts =
                    parts.iter().enumerate().map(|(own, part)| if own == place { alternative } else { part });
                pending.push((all(parts.cloned()), values.clone()));
            }
        } else if let Some(&free) = primed.iter().find(|id| values.iter().all(|(own, _)| own != *id)) {
            let name = excerpt(&system.variables[free].name);
            let message = format!(
                "this edge is nondeterministic: it names the next value of {name}, but no `==` fixes that value"
            );
            return Err(fault(line, message));
        } else {
            found.extend(effect(condition.clone(), values, space, line)?);
        }
    }
    Ok(found)
}

/// `None` if it can never happen.
fn effect(guard: Expr, values: Vec<(usize, Expr)>, space: &Space, line: usize) -> Reading<Option<Effect>> {
    let mut effect = Effect { terms: size(&guard, usize::MAX).unwrap_or(0), guard, updates: Vec::new() };
    for (variable, value) in values {
        let ((least, most), mut needed) = (space.variables[variable], Vec::new());
        for end in within(&value, least, most) {
            if !space.never_holds(&all([effect.guard.clone(), not(end.clone())]), line)? {
                needed.push(end);
            }
        }
        effect.terms += 3 * size(&value, usize::MAX).unwrap_or(0);
        effect.updates.push(Update { variable, value, in_range: all(needed) });
    }
    Ok((!is(&effect.is_open(), false)).then_some(effect))
}

/// When two steps from one state on one event do different things.
fn differ(a: &Step, b: &Step) -> Expr {
    let variables = a.effect.updates.iter().chain(&b.effect.updates).map(|update| update.variable);
    let values = variables.map(|id| {
        let [a, b] = [a, b].map(|step| step.effect.value(id).cloned().unwrap_or_else(|| now(id)));
        binary(Operator::Unequal, a, b)
    });
    any([truth(a.to != b.to)].into_iter().chain(values))
}

/// Drops repeated steps, and refuses two that can be open at once and differ.
pub(super) fn make_deterministic(steps: &mut Vec<Step>, draft: &Draft, space: &Space) -> Reading<()> {
    steps.sort_by_key(|step| (step.from, step.event));
    let mut kept: Vec<Step> = Vec::new();
    'steps: for step in steps.drain(..) {
        for rival in
            kept.iter().rev().take_while(|rival| (rival.from, rival.event) == (step.from, step.event))
        {
            space.spend(1 + step.effect.terms + rival.effect.terms, step.line)?;
            if rival.to == step.to && rival.effect == step.effect {
                continue 'steps;
            }
            let both = all([rival.effect.is_open(), step.effect.is_open(), differ(rival, &step)]);
            let rivals = || {
                let (state, event) =
                    (excerpt(&draft.states[step.from].name), excerpt(&draft.events[step.event].name));
                format!("state {state} has two transitions on {event}, here and on line {}", rival.line)
            };
            match space.can_hold(&both, step.line)? {
                Some(false) => {}
                Some(true) => {
                    let message =
                        format!("the automaton is nondeterministic: {}, that can be open at once", rivals());
                    return Err(fault(step.line, message));
                }
                None => {
                    let message = format!(
                        "{}, and it takes too long to tell whether both can be open at once",
                        rivals()
                    );
                    return Err(past_limit(step.line, message));
                }
            }
        }
        kept.push(step);
    }
    kept.sort_by_key(|step| step.line);
    *steps = kept;
    Ok(())
}
