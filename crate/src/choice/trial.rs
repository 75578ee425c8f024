//! How `auto` chooses between two engines. It prefers the explicit one, whose states have numbers.
//!
//! The explicit engine starts. Each time its states have doubled, the symbolic engine explores for a share of that
//! time. As soon as that trial has found too many states for the explicit engine, it takes over.

use super::Candidate;
use crate::budget::Budget;
use crate::engine::{Engine, Makeup};
use crate::error::Result;
use crate::model::Stepper;
use crate::symbolic::Synthesis;
use std::cell::RefCell;
use std::rc::Rc;

/// The explicit engine is done with fewer states than this before a trial could pay.
const FIRST_TURN: usize = 50_000;
/// With variables or requirements, a state costs the explicit engine more, so it is given fewer.
const MOST_EXTENDED_STATES: usize = 1_000_000;

/// A symbolic synthesis that takes turns with the explicit one.
struct Trial {
    stepper: Rc<Stepper>,
    makeup: Makeup,
    budget: Budget,
    /// Dropped once it is known that the model fits the explicit engine, so that its memory is free.
    synthesis: Option<Synthesis>,
    /// The count of explicit states at which the trial has its next turn.
    next_turn: usize,
    most_explicit_states: usize,
}

impl Trial {
    fn new(candidate: &Candidate) -> Self {
        let mut most_explicit_states = candidate.budget.limits.max_states;
        if !candidate.stepper.model.is_plain() {
            most_explicit_states = most_explicit_states.min(MOST_EXTENDED_STATES);
        }
        Trial {
            stepper: candidate.stepper.clone(),
            makeup: candidate.makeup,
            budget: candidate.budget.clone(),
            synthesis: None,
            next_turn: FIRST_TURN,
            most_explicit_states,
        }
    }

    /// Whether the explicit engine, which has found this many states, should give up.
    ///
    /// A trial that meets a limit proves nothing about the explicit engine, which then goes on.
    fn takes_over(&mut self, explicit_states: usize) -> bool {
        if explicit_states < self.next_turn {
            return false;
        }
        self.next_turn = explicit_states.saturating_mul(2);

        // A unit of symbolic work takes about a fifth of the time of an explicit state.
        let work = explicit_states as u64;
        if self.synthesis.is_none() {
            self.synthesis = Synthesis::new(&self.stepper, self.makeup, &self.budget, Some(work)).ok();
        }
        let Some(synthesis) = &mut self.synthesis else { return false };
        let Ok((found, is_complete)) = synthesis.explore_for(work) else { return false };

        if found > self.most_explicit_states {
            return true;
        }
        if is_complete {
            self.synthesis = None;
            self.next_turn = usize::MAX;
        }
        false
    }
}

impl Candidate<'_> {
    pub(super) fn on_either_engine(&self) -> Result<Rc<dyn Engine>> {
        let trial = Rc::new(RefCell::new(Trial::new(self)));
        let watching = trial.clone();
        let watcher = Box::new(move |states| watching.borrow_mut().takes_over(states));
        match self.budget.watched(watcher, self.explicit) {
            Err(error) if error.is_limit() => {}
            settled => return settled,
        }

        let begun = trial.borrow_mut().synthesis.take();
        match begun {
            Some(synthesis) => Ok(Rc::new(synthesis.finish()?)),
            None => self.on_symbolic_engine(),
        }
    }

    pub(super) fn on_symbolic_engine(&self) -> Result<Rc<dyn Engine>> {
        symbolic(self.stepper, self.makeup, self.budget)
    }
}

pub(crate) fn symbolic(stepper: &Rc<Stepper>, makeup: Makeup, budget: &Budget) -> Result<Rc<dyn Engine>> {
    let synthesis = Synthesis::new(stepper, makeup, budget, None)?;
    Ok(Rc::new(synthesis.finish()?))
}
