//! Chooses an engine. The explicit one is kept wherever the model fits it, since its states have numbers.
//!
//! The explicit engine starts. Each time its states have doubled, the symbolic engine explores for a share of that
//! time. As soon as it has found too many states for the other, it takes over.

use crate::budget::Budget;
use crate::engine::{Engine, Makeup};
use crate::error::Result;
use crate::model::Stepper;
use crate::symbolic::Synthesis;
use std::cell::RefCell;
use std::rc::Rc;

const FIRST_LOOK: usize = 50_000;
/// A unit of symbolic work takes about a fifth of the time of an explicit state.
const WORK_PER_STATE: u64 = 1;
/// With variables or requirements, a state costs the explicit engine more, and there are no released numbers to keep.
const MOST_EXTENDED_STATES: usize = 1_000_000;

pub(crate) fn symbolic(stepper: &Rc<Stepper>, makeup: Makeup, budget: &Budget) -> Result<Rc<dyn Engine>> {
    Ok(Rc::new(Synthesis::new(stepper, makeup, budget, None)?.finish()?))
}

struct Scout {
    stepper: Rc<Stepper>,
    makeup: Makeup,
    /// Dropped once it is known that the model fits, so that its memory is free.
    synthesis: Option<Synthesis>,
    look_at: usize,
    most: usize,
}

impl Scout {
    /// Whether the explicit engine, which has come this far, should give up.
    fn is_hopeless(&mut self, states: usize, budget: &Budget) -> bool {
        if states < self.look_at {
            return false;
        }
        self.look_at = states.saturating_mul(2);
        let work = states as u64 * WORK_PER_STATE;
        if self.synthesis.is_none() {
            self.synthesis = Synthesis::new(&self.stepper, self.makeup, budget, Some(work)).ok();
        }
        match self.synthesis.as_mut().map(|synthesis| synthesis.explore_for(work)) {
            Some(Ok((found, _))) if found > self.most => return true,
            Some(Ok((_, true))) => (self.synthesis, self.look_at) = (None, usize::MAX),
            _ => {}
        }
        false
    }
}

pub(crate) fn either(
    stepper: &Rc<Stepper>,
    makeup: Makeup,
    budget: &Budget,
    explicit: impl FnOnce() -> Result<Rc<dyn Engine>>,
) -> Result<Rc<dyn Engine>> {
    let most = budget.limits.max_states.min(if stepper.model.is_plain() {
        usize::MAX
    } else {
        MOST_EXTENDED_STATES
    });
    let scout = Rc::new(RefCell::new(Scout {
        stepper: stepper.clone(),
        makeup,
        synthesis: None,
        look_at: FIRST_LOOK,
        most,
    }));
    let (shared, own_budget) = (scout.clone(), budget.clone());
    let numbered = budget
        .watched(Box::new(move |states| shared.borrow_mut().is_hopeless(states, &own_budget)), explicit);
    match (numbered, scout.borrow_mut().synthesis.take()) {
        (Err(error), Some(begun)) if error.is_limit() => Ok(Rc::new(begun.finish()?)),
        (Err(error), None) if error.is_limit() => symbolic(stepper, makeup, budget),
        (other, _) => other,
    }
}
