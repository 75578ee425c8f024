//! Which variable of the diagrams holds each location, variable and timer of the model.

use super::diagram::MOST_VALUES;
pub(super) use crate::engine::Slot;
use crate::error::{Error, Result};
use crate::model::{Model, Situation, Term};
use crate::text::grouped;
use std::collections::HashMap;

/// The recursions go as deep as there are variables.
const MOST_SLOTS: usize = 2_000;

impl Slot {
    /// The slots of a model, in the order of its text.
    pub fn all(model: &Model) -> Result<Vec<Slot>> {
        let in_plant = model.in_plant();
        let slots: Vec<Slot> = ((0..model.blocks.len()).map(Slot::Location))
            .chain(model.variable_ids().map(Slot::Variable))
            .chain(model.event_ids().filter(|&event| in_plant[event]).map(Slot::Timer))
            .filter(|slot| slot.size(model) > 1)
            .collect();
        if slots.len() > MOST_SLOTS || slots.iter().any(|slot| slot.size(model) > MOST_VALUES) {
            return Err(Error::TooLarge(format!(
                "the symbolic engine takes at most {} blocks, variables and timers, each of at most {} values",
                grouped(MOST_SLOTS),
                grouped(MOST_VALUES as usize)
            )));
        }
        Ok(slots)
    }

    pub fn read_by(reading: &Term) -> Option<Slot> {
        match *reading {
            Term::Is(block, _) => Some(Slot::Location(block)),
            Term::Variable(variable) => Some(Slot::Variable(variable)),
            Term::Elapsed(event) => Some(Slot::Timer(event)),
            _ => None,
        }
    }

    pub fn size(self, model: &Model) -> u32 {
        match self {
            Slot::Location(block) => model.blocks[block].states.len() as u32,
            Slot::Variable(variable) => {
                model.variables[variable].most.abs_diff(model.variables[variable].least) + 1
            }
            Slot::Timer(event) => model.bounds(event).horizon() + 1,
        }
    }

    pub fn value(self, model: &Model, situation: &Situation) -> u32 {
        match self {
            Slot::Location(block) => situation.locations[block],
            Slot::Variable(variable) => situation.values[variable].abs_diff(model.variables[variable].least),
            Slot::Timer(event) => situation.elapsed[event],
        }
    }

    /// What the value 0 of the diagrams stands for.
    pub fn least(self, model: &Model) -> i64 {
        if let Slot::Variable(variable) = self { model.variables[variable].least.into() } else { 0 }
    }
}

pub(super) struct Layout {
    /// From the top down.
    pub slots: Vec<Slot>,
    places: HashMap<Slot, usize>,
}

impl Layout {
    pub fn new(slots: Vec<Slot>) -> Self {
        Layout { places: slots.iter().copied().zip(0..).collect(), slots }
    }

    /// `None` for what has only its least value.
    pub fn place(&self, slot: Slot) -> Option<usize> {
        self.places.get(&slot).copied()
    }

    pub fn encode(&self, model: &Model, situation: &Situation) -> Vec<u32> {
        self.slots.iter().map(|slot| slot.value(model, situation)).collect()
    }

    /// Takes the initial situation, for what has no slot.
    pub fn decode(&self, model: &Model, values: &[u32], mut situation: Situation) -> Situation {
        for (&slot, &value) in self.slots.iter().zip(values) {
            match slot {
                Slot::Location(block) => situation.locations[block] = value,
                Slot::Variable(variable) => {
                    situation.values[variable] = model.variables[variable].least + value as i32
                }
                Slot::Timer(event) => situation.elapsed[event] = value,
            }
        }
        situation
    }
}
