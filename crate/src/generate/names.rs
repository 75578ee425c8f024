//! The model's names as identifiers. Each gets a prefix that tells its kind, so none is a reserved word, and no two
//! differ only in case.

use super::code::{Array, Place, constant};
use super::identifiers::{Changes, distinct};
use crate::engine::Slot;
use crate::expression::Expr;
use crate::expression::fold::number;
use crate::model::{Block, EventId, Model};
use std::collections::HashMap;

/// The states of a larger block go by their numbers.
pub(super) const MOST_NAMED_STATES: usize = 200;

/// An element of the state's array.
pub(super) struct Cell {
    pub slot: Slot,
    pub name: String,
    pub meaning: String,
}

/// One of the program's named constants.
pub(super) struct Constant {
    pub name: String,
    pub value: usize,
    pub meaning: String,
}

pub(super) struct Names {
    /// Without a prefix, since an event has several.
    pub events: Vec<String>,
    pub cells: Vec<Cell>,
    /// By block, and then by state.
    states: Vec<Vec<String>>,
    indices: HashMap<Slot, usize>,
    pub changes: Changes,
}

impl Names {
    pub fn new(model: &Model, slots: &[Slot]) -> Self {
        let mut changes = Changes::default();
        let events = distinct(model.names(model.event_ids()), &mut changes);
        let blocks = distinct(model.blocks.iter().map(|block| block.name.clone()).collect(), &mut changes);
        let variables = model.variable_ids().map(|variable| model.full_name(variable)).collect();
        let variables = distinct(variables, &mut changes);

        let mut cells = Vec::new();
        for &slot in slots {
            let name = match slot {
                Slot::Location(block) => format!("AT_{}", blocks[block]),
                Slot::Variable(variable) => format!("VALUE_{}", variables[variable]),
                Slot::Timer(event) => format!("TIMER_{}", events[event]),
            };
            cells.push(Cell { slot, name, meaning: meaning(model, slot) });
        }

        let states = state_names(model, &blocks, &mut changes);
        let indices = slots.iter().copied().zip(0..).collect();
        Names { events, cells, states, indices, changes }
    }

    /// Of a slot's cell.
    pub fn index(&self, slot: Slot) -> usize {
        self.indices[&slot]
    }

    /// `None` for what has only one value, and so no cell.
    pub fn place(&self, array: Array, slot: Slot) -> Option<Place> {
        self.indices.get(&slot).map(|&index| Place::Element(array, index))
    }

    pub fn event_name(&self, event: EventId) -> String {
        format!("EVENT_{}", self.events[event])
    }

    pub fn event(&self, event: EventId) -> Expr {
        constant(&self.event_name(event), event.index())
    }

    pub fn has_named_states(&self, block: usize) -> bool {
        !self.states[block].is_empty()
    }

    pub fn state(&self, block: usize, state: usize) -> Expr {
        match self.states[block].get(state) {
            Some(name) => constant(name, state),
            None => number(state as i64),
        }
    }

    /// The indices of the cells.
    pub fn cell_constants(&self) -> Vec<Constant> {
        let mut constants = Vec::new();
        for (value, cell) in self.cells.iter().enumerate() {
            constants.push(Constant { name: cell.name.clone(), value, meaning: cell.meaning.clone() });
        }
        constants
    }

    /// The states that have names.
    pub fn state_constants(&self, model: &Model) -> Vec<Constant> {
        let mut constants = Vec::new();
        for (block, names) in model.blocks.iter().zip(&self.states) {
            for (value, name) in names.iter().enumerate() {
                let meaning = format!("{} is {}", block.name, block.state_name(value));
                constants.push(Constant { name: name.clone(), value, meaning });
            }
        }
        constants
    }
}

fn meaning(model: &Model, slot: Slot) -> String {
    match slot {
        Slot::Location(block) => format!("the state of {}", model.blocks[block].name),
        Slot::Variable(variable) => model.full_name(variable),
        Slot::Timer(event) => {
            format!("the ticks for which {} has been defined", model.name_of_outcomes(event))
        }
    }
}

/// By block, and then by state. Takes the identifiers of the blocks.
fn state_names(model: &Model, blocks: &[String], changes: &mut Changes) -> Vec<Vec<String>> {
    // Those of different blocks may clash too, so all are made distinct together.
    let mut wanted = Vec::new();
    for (block, identifier) in model.blocks.iter().zip(blocks) {
        for state in block.state_names().take(named_states(block)) {
            wanted.push(format!("{identifier}_{state}"));
        }
    }
    let mut names = distinct(wanted, changes).into_iter().map(|name| format!("IS_{name}"));

    let mut by_block = Vec::new();
    for block in &model.blocks {
        by_block.push(names.by_ref().take(named_states(block)).collect());
    }
    by_block
}

/// How many of its states get a name: all or none.
fn named_states(block: &Block) -> usize {
    let count = block.state_count();
    if (2..=MOST_NAMED_STATES).contains(&count) { count } else { 0 }
}
