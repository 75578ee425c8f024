//! Which variable of the diagrams holds each location, variable and timer of the model.

use super::kernel::MOST_VALUES;
use super::ranges::reachable_ranges;
use crate::engine::Slot;
use crate::error::{Error, Result};
use crate::expression::{Domain, Range};
use crate::model::{Coordinate, Model, Situation, Term};
use crate::text::grouped;
use std::collections::HashMap;

impl Slot {
    /// The slots of a model that are declared with more than one value, in the order of its text.
    pub(super) fn all(model: &Model) -> Vec<Slot> {
        let in_plant = model.in_plant();
        let locations = (0..model.blocks.len()).map(Slot::Location);
        let variables = model.variable_ids().map(Slot::Variable);
        let in_plant = model.outcomes().filter(|outcomes| outcomes.events().any(|event| in_plant[event]));
        let timers = in_plant.map(|outcomes| Slot::Timer(outcomes.first()));

        locations.chain(variables).chain(timers).filter(|slot| !slot.declared(model).is_single()).collect()
    }

    /// `None` for a term that does not itself read the state.
    pub(super) fn read_by(reading: &Term) -> Option<Slot> {
        match *reading {
            Term::Is(block, _) => Some(Slot::Location(block)),
            Term::Variable(variable) => Some(Slot::Variable(variable)),
            Term::Elapsed(event) => Some(Slot::Timer(event)),
            _ => None,
        }
    }

    /// The values that the model's text gives it.
    pub(super) fn declared(self, model: &Model) -> Range {
        match self {
            Slot::Location(block) => model.range(Coordinate::Location(block)),
            Slot::Variable(variable) => model.range(Coordinate::Variable(variable)),
            Slot::Timer(event) => Range::new(0, model.bounds(event).horizon().into()),
        }
    }

    /// As the model counts it.
    pub(super) fn value(self, situation: &Situation) -> i64 {
        match self {
            Slot::Location(block) => situation.locations[block].into(),
            Slot::Variable(variable) => situation.values[variable].into(),
            Slot::Timer(event) => situation.elapsed[event].into(),
        }
    }
}

#[derive(Clone)]
pub(super) struct Layout {
    /// From the top down. A place in this list is a variable of the diagrams.
    pub slots: Vec<Slot>,
    /// By place: every value that the slot has in a reachable state. The diagrams count them from 0.
    extents: Vec<Range>,
    places: HashMap<Slot, usize>,
}

impl Layout {
    /// The slots that may come to have more than one value, in the order of the model's text.
    pub fn new(model: &Model) -> Result<Self> {
        let ranges = reachable_ranges(model);
        let mut slots = Vec::new();
        let mut extents = Vec::new();
        for slot in Slot::all(model) {
            let extent = match slot {
                Slot::Variable(variable) => ranges[variable],
                Slot::Location(_) | Slot::Timer(_) => slot.declared(model),
            };
            if !extent.is_single() {
                slots.push(slot);
                extents.push(extent);
            }
        }

        if extents.iter().any(|extent| extent.width() >= MOST_VALUES.into()) {
            return Err(Error::TooLarge(format!(
                "the symbolic engine takes no variable that can reach more than {} values",
                grouped(MOST_VALUES as usize)
            )));
        }
        Ok(Layout::of(slots, extents))
    }

    fn of(slots: Vec<Slot>, extents: Vec<Range>) -> Self {
        let places = slots.iter().copied().zip(0..).collect();
        Layout { slots, extents, places }
    }

    /// Takes the same slots in another order.
    pub fn reordered(&self, slots: Vec<Slot>) -> Self {
        let extents = slots.iter().map(|slot| self.extents[self.places[slot]]).collect();
        Layout::of(slots, extents)
    }

    /// `None` for a slot that has only its initial value, and so needs no variable.
    pub fn place(&self, slot: Slot) -> Option<usize> {
        self.places.get(&slot).copied()
    }

    /// The values that the diagrams have for a slot, as the model counts them.
    pub fn extent(&self, model: &Model, slot: Slot) -> Range {
        match (self.place(slot), slot) {
            (Some(place), _) => self.extents[place],
            (None, Slot::Variable(variable)) => Range::exactly(model.variables[variable].initial.into()),
            (None, Slot::Location(_) | Slot::Timer(_)) => Range::exactly(0),
        }
    }

    pub fn sizes(&self) -> Vec<u32> {
        self.extents.iter().map(|extent| extent.width() as u32 + 1).collect()
    }

    /// Of a reachable state.
    pub fn encode(&self, situation: &Situation) -> Vec<u32> {
        let slots = self.slots.iter().zip(&self.extents);
        slots.map(|(slot, extent)| (slot.value(situation) - extent.least) as u32).collect()
    }

    /// What has no place in the layout has its initial value.
    pub fn decode(&self, model: &Model, values: &[u32]) -> Situation {
        let mut situation = Situation::initial(model);
        for ((&slot, extent), &value) in self.slots.iter().zip(&self.extents).zip(values) {
            match slot {
                Slot::Location(block) => situation.locations[block] = value,
                Slot::Variable(variable) => situation.values[variable] = extent.least as i32 + value as i32,
                Slot::Timer(event) => situation.elapsed[event] = value,
            }
        }
        situation
    }
}
