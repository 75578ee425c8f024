//! A symbolic synthesis under way. It can be paused, so that it can take turns with another.

use crate::engine::{Engine, Makeup};
use crate::error::Result;
use crate::model::Stepper;
use std::rc::Rc;

pub(crate) trait Exploration {
    /// All that has been done so far, the encoding included.
    fn work(&self) -> u64;
    /// Allows only this much more work. After a failure at that cap, it can go on.
    fn cap_work(&self, more: u64);
    /// Explores the states that break no spec at once, for about `work` of the `most` that can be afforded. That tells how
    /// large the model is at least. It leaves a cap behind.
    fn explore_for(&mut self, work: u64, most: u64) -> Result<Explored>;
    /// Goes on with the synthesis for about this much work, and tells whether it is sure enough of an end to be let finish.
    /// It leaves a cap behind.
    fn advance_for(&mut self, work: u64) -> Result<bool>;
    fn finish(self: Box<Self>) -> Result<Rc<dyn Engine>>;
}

/// How far an exploration has come.
#[derive(Clone, Copy)]
pub(crate) struct Explored {
    /// The explicit engine would visit at least so many.
    pub states: usize,
    pub is_complete: bool,
}

/// For a stage before the supervisor, the specs are left out.
pub(super) fn stepper_for(stepper: &Rc<Stepper>, makeup: Makeup) -> Rc<Stepper> {
    if makeup == Makeup::TimedPlantAndSpecs {
        return stepper.clone();
    }
    let plant = stepper.model.plant_alone(makeup.has_timers());
    Rc::new(Stepper::new(Rc::new(plant)))
}
