//! The transitions of an automaton with variables, and the check that they leave no choice.

use super::effects::Effect;
use super::primes::present;
use super::space::Space;
use crate::expression::search::Verdict;
use crate::expression::simplify::{all, any, binary, truth};
use crate::formats::read::draft::Draft;
use crate::formats::{Reading, excerpt, fault, past_limit};
use crate::model::{EventId, Expr, Operator};

pub(super) struct Step {
    pub from: usize,
    pub event: EventId,
    pub to: usize,
    pub effect: Effect,
    pub line: usize,
}

impl Step {
    /// Whether its automaton, which has this place, is at its source and can take it.
    pub fn can_be_taken(&self, automaton: usize, space: &Space) -> Expr {
        all([space.is_at(automaton, self.from), self.effect.is_enabled()])
    }

    fn value_after(&self, variable: usize) -> Expr {
        self.effect.value(variable).cloned().unwrap_or_else(|| present(variable))
    }
}

/// Drops repeated steps, and refuses two from one state on one event that can be enabled at once and differ.
pub(super) fn make_deterministic(mut steps: Vec<Step>, draft: &Draft, space: &Space) -> Reading<Vec<Step>> {
    steps.sort_by_key(|step| (step.from, step.event));

    // No two steps in `kept` conflict. It is sorted too, so those that a new step could conflict with come last.
    let mut kept: Vec<Step> = Vec::new();
    for step in steps {
        if is_new(&step, &kept, draft, space)? {
            kept.push(step);
        }
    }

    kept.sort_by_key(|step| step.line);
    Ok(kept)
}

/// Whether a step repeats none of those that are kept. It fails if it conflicts with one.
fn is_new(step: &Step, kept: &[Step], draft: &Draft, space: &Space) -> Reading<bool> {
    for other in kept.iter().rev() {
        if other.from != step.from || other.event != step.event {
            break;
        }
        space.spend(1 + step.effect.terms + other.effect.terms, step.line)?;
        if other.to == step.to && other.effect == step.effect {
            return Ok(false);
        }
        refuse_conflict(other, step, draft, space)?;
    }
    Ok(true)
}

fn refuse_conflict(earlier: &Step, step: &Step, draft: &Draft, space: &Space) -> Reading<()> {
    let conflict =
        all([earlier.effect.is_enabled(), step.effect.is_enabled(), outcomes_differ(earlier, step)]);
    let can_conflict = space.can_hold(&conflict, step.line)?;
    if can_conflict == Verdict::No {
        return Ok(());
    }

    let state = excerpt(&draft.states[step.from].name);
    let event = excerpt(&draft.events[step.event].name);
    let pair = format!("state {state} has two transitions on {event}, here and on line {}", earlier.line);
    if can_conflict == Verdict::Undecided {
        let message = format!("{pair}, and it takes too long to tell whether both can be open at once");
        return Err(past_limit(step.line, message));
    }
    Err(fault(step.line, format!("the automaton is nondeterministic: {pair}, that can be open at once")))
}

/// When two steps lead to different locations, or leave some variable with different values.
fn outcomes_differ(a: &Step, b: &Step) -> Expr {
    let mut differences = vec![truth(a.to != b.to)];
    for update in a.effect.updates.iter().chain(&b.effect.updates) {
        let variable = update.variable;
        differences.push(binary(Operator::Unequal, a.value_after(variable), b.value_after(variable)));
    }
    any(differences)
}
