//! The model's names as identifiers. Each gets a prefix that tells its kind, so none is a reserved word, and no two
//! differ only in case.

use super::code::Value;
use crate::engine::Slot;
use crate::model::{EventId, Model};
use std::collections::HashMap;

const LONGEST: usize = 40;
/// The states of a larger block go by their numbers.
const MOST_NAMED_STATES: usize = 200;

/// A place in the state's array.
pub(super) struct Cell {
    pub slot: Slot,
    pub name: String,
    pub meaning: String,
}

pub(super) struct Names {
    /// Without a prefix, since an event has several.
    pub events: Vec<String>,
    pub cells: Vec<Cell>,
    /// By block, and then by state.
    pub states: Vec<Vec<String>>,
    places: HashMap<Slot, usize>,
}

/// The runs of ASCII letters and digits, joined by single underscores.
fn plain(name: &str) -> String {
    let words: Vec<_> =
        name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let mut joined = words.join("_");
    joined.truncate(LONGEST);
    joined.trim_end_matches('_').to_owned()
}

/// What a controller and its files are called.
pub(super) fn program_name(wanted: &str, is_reserved: impl Fn(&str) -> bool) -> String {
    let name = plain(wanted);
    if name.is_empty() {
        "controller".into()
    } else if name.starts_with(|c: char| c.is_ascii_digit()) || is_reserved(&name) {
        format!("controller_{name}")
    } else {
        name
    }
}

/// Names that need no change keep their spelling, and the others give way to them with a number.
fn distinct(names: &[String]) -> Vec<String> {
    let (mut taken, mut found) = (HashMap::new(), vec![String::new(); names.len()]);
    let mut order: Vec<_> = names.iter().map(|name| plain(name)).enumerate().collect();
    order.sort_by_key(|(index, stem)| *stem != names[*index]);
    order.retain_mut(|(index, stem)| {
        if stem.is_empty() {
            stem.push('x');
        }
        let is_taken = taken.insert(stem.to_ascii_lowercase(), 1).is_some();
        found[*index].clone_from(stem);
        is_taken
    });
    for (index, stem) in order {
        let key = stem.to_ascii_lowercase();
        let number =
            (taken[&key] + 1..).find(|number| !taken.contains_key(&format!("{key}_{number}"))).unwrap_or(0);
        taken.extend([(format!("{key}_{number}"), 1), (key, number)]);
        found[index] = format!("{stem}_{number}");
    }
    found
}

impl Names {
    pub fn new(model: &Model, slots: Vec<Slot>) -> Self {
        let events = distinct(&model.names(model.event_ids()));
        let blocks = distinct(&Vec::from_iter(model.blocks.iter().map(|block| block.name.clone())));
        let variables =
            distinct(&Vec::from_iter(model.variable_ids().map(|variable| model.full_name(variable))));
        let cell = |&slot: &Slot| {
            let (name, meaning) = match slot {
                Slot::Location(block) => {
                    (format!("AT_{}", blocks[block]), format!("the state of {}", model.blocks[block].name))
                }
                Slot::Variable(variable) => {
                    (format!("VALUE_{}", variables[variable]), model.full_name(variable))
                }
                Slot::Timer(event) => (
                    format!("TIMER_{}", events[event]),
                    format!("the ticks for which {} has been defined", model.name(event)),
                ),
            };
            Cell { slot, name, meaning }
        };
        let named = |block: usize| {
            let states = &model.blocks[block].states;
            if (2..=MOST_NAMED_STATES).contains(&states.len()) { &states[..] } else { &[] }
        };
        let blocks = &blocks;
        let in_full = (0..blocks.len())
            .flat_map(|block| named(block).iter().map(move |state| format!("{}_{state}", blocks[block])));
        let mut states = distinct(&Vec::from_iter(in_full)).into_iter().map(|name| format!("IS_{name}"));
        Names {
            cells: slots.iter().map(cell).collect(),
            states: (0..blocks.len())
                .map(|block| states.by_ref().take(named(block).len()).collect())
                .collect(),
            places: slots.into_iter().zip(0..).collect(),
            events,
        }
    }

    pub fn place(&self, slot: Slot) -> usize {
        self.places[&slot]
    }

    /// `None` for what has only one value.
    pub fn cell(&self, slot: Slot) -> Option<&str> {
        self.places.get(&slot).map(|&place| &*self.cells[place].name)
    }

    pub fn event(&self, event: EventId) -> Value {
        Value::Constant(format!("EVENT_{}", self.events[event]))
    }

    pub fn has_states(&self, block: usize) -> bool {
        !self.states[block].is_empty()
    }

    pub fn state(&self, block: usize, state: usize) -> Value {
        self.states[block]
            .get(state)
            .map_or(Value::Number(state as i64), |name| Value::Constant(name.clone()))
    }
}
