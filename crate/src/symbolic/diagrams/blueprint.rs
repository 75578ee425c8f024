//! What is settled about a stage before any diagram is made. It outlasts an encoding that runs out of work.

use super::encoding::Encoding;
use super::layout::Layout;
use super::order::{cost_of_order, order};
use super::supervisor::Synthesis;
use crate::budget::Budget;
use crate::engine::Makeup;
use crate::error::{Error, Result};
use crate::model::Stepper;
use crate::symbolic::exploration::stepper_for;
use crate::text::grouped;
use std::cell::OnceCell;
use std::rc::Rc;

/// Ordering the slots, and counting the transitions, take time with the square of their number.
const MOST_SLOTS: usize = 2_000;

pub(crate) struct Blueprint {
    stepper: Rc<Stepper>,
    makeup: Makeup,
    /// In the order of the model's text.
    unordered: Layout,
    ordered: OnceCell<Layout>,
}

impl Blueprint {
    /// Linear in the model.
    pub fn new(stepper: &Rc<Stepper>, makeup: Makeup) -> Result<Self> {
        let stepper = stepper_for(stepper, makeup);
        let unordered = Layout::new(&stepper.model)?;
        Ok(Blueprint { stepper, makeup, unordered, ordered: OnceCell::new() })
    }

    /// Refuses a model with too many slots. That can still be explored for a while, in the order of its text.
    pub fn check_slots(&self) -> Result<()> {
        if self.is_within_limit() {
            return Ok(());
        }
        Err(Error::TooLarge(format!(
            "the symbolic engine takes at most {} blocks, variables and timers, and this model has {}",
            grouped(MOST_SLOTS),
            grouped(self.slots())
        )))
    }

    pub fn is_within_limit(&self) -> bool {
        self.slots() <= MOST_SLOTS
    }

    /// How many locations, variables and timers a state has.
    pub fn slots(&self) -> usize {
        self.unordered.slots.len()
    }

    /// About the most steps that the first encoding spends on the order of the slots.
    pub fn cost_of_order(&self) -> usize {
        if self.is_within_limit() { cost_of_order(&self.stepper.model, &self.unordered.slots) } else { 0 }
    }

    /// `cap` holds for the encoding and all that follows it, until another is set.
    pub fn encode(&self, budget: &Budget, cap: u64) -> Result<Synthesis> {
        let layout = if self.is_within_limit() {
            self.ordered.get_or_init(|| self.unordered.reordered(order(&self.stepper, &self.unordered)))
        } else {
            &self.unordered
        };
        let encoding = Encoding::new(self.stepper.clone(), layout.clone(), budget, cap)?;
        Synthesis::new(encoding, self.makeup)
    }
}
