//! The `.tdes` language: text → syntax tree → checked [`Model`], and back to text.

pub(crate) mod diagnostic;
pub(crate) mod edit;
mod lexer;
mod lints;
mod parser;
pub(crate) mod print;
mod resolve;
pub(crate) mod symbols;
mod syntax;

use diagnostic::{Diagnostic, Reporter};
use serde::Deserialize;

pub(crate) use lexer::{MAX_NAME_BYTES, split_word};
pub(crate) use resolve::{EventNames, closest};

/// An index into [`Model::events`].
pub(crate) type EventId = usize;

/// The clock is event 0 of every model, so that it sorts first.
pub(crate) const TICK: EventId = 0;
pub(crate) const MAX_BOUND: u32 = 1_000_000_000;

/// A checked model: every name is resolved and every block is deterministic.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Model {
    pub events: Vec<Event>,
    pub blocks: Vec<Block>,
    pub problems: Vec<Problem>,
}

data! {
    /// An event as it is declared.
    #[derive(Default, Deserialize)]
    pub struct Event {
        pub name: String,
        /// In a bounded model, an event without bounds has `[0, inf]`.
        pub bounds: Option<Bounds>,
        pub prohibitible: bool,
        pub forcible: bool,
        pub description: String,
    }

    /// Time bounds in ticks. An upper bound of `None` is infinite.
    #[derive(Copy, Default, Eq, Deserialize)]
    pub struct Bounds {
        pub lower: u32,
        pub upper: Option<u32>,
    }

    /// What a block is for.
    #[derive(Copy, Eq, Deserialize)]
    #[serde(rename_all = "snake_case")]
    pub enum Role {
        Plant,
        Reconfiguration,
        Spec,
    }

    /// How a model speaks of time.
    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum Kind {
        /// Some event has time bounds.
        Bounded,
        /// A plant block mentions `tick`.
        Explicit,
        Untimed,
    }

    /// What a forced event beats.
    #[derive(Copy, Default, Eq, Deserialize)]
    #[serde(rename_all = "snake_case")]
    pub enum Forcing {
        /// Every rival.
        #[default]
        Strong,
        /// Only the clock.
        Weak,
    }

    /// A saved question.
    pub struct Problem {
        pub name: String,
        pub question: Question,
    }
}

options! {
    /// From where, and to where? State numbers are the supervisor's.
    #[derive(Default)]
    pub struct Question {
        /// The events that lead from the initial state to the source, separated by spaces or commas.
        pub after: String,
        /// The source by number, in place of `after`.
        pub from: Option<usize>,
        /// The targets are the states where this event can occur.
        pub event: Option<String>,
        /// One target by number, in place of the states of `event`.
        pub to: Option<usize>,
        pub forcing: Forcing,
    }
}

/// One automaton of a model.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Block {
    pub name: String,
    pub role: Role,
    pub states: Vec<String>,
    pub initial: usize,
    pub marked: Vec<bool>,
    /// Sorted, and a superset of the events of `transitions`.
    pub alphabet: Vec<EventId>,
    pub transitions: Vec<Transition>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Transition {
    pub from: usize,
    pub event: EventId,
    pub to: usize,
}

/// Reads a model. It is `None` exactly when one of the diagnostics is an error.
pub(crate) fn read(text: &str) -> (Option<Model>, Vec<Diagnostic>) {
    let mut reporter = Reporter::new(text);
    let document = parser::parse(text, &mut reporter);
    let model = resolve::resolve(&document, &mut reporter);
    lints::warn(&document, &model, &mut reporter);
    ((!reporter.has_errors()).then_some(model), reporter.finish())
}

/// Whether a text is meant as a model, errors or not.
pub(crate) fn has_block(text: &str) -> bool {
    text.contains('{') && !parser::parse_quietly(text).blocks.is_empty()
}

/// A warning, found outside the text, that points at an event's declaration.
pub(crate) fn warning_at_event(text: &str, event: &str, message: String, help: &str) -> Diagnostic {
    let document = parser::parse_quietly(text);
    let declared = document.declarations().find(|(_, name)| name.text == event);
    let mut reporter = Reporter::new(text);
    reporter.warning(&declared.map_or(0..0, |(_, name)| name.span.clone()), message, help);
    reporter.finish().remove(0)
}

impl Model {
    pub fn kind(&self) -> Kind {
        if self.events.iter().any(|event| event.bounds.is_some()) {
            Kind::Bounded
        } else if self.plant().any(|block| block.has(TICK)) {
            Kind::Explicit
        } else {
            Kind::Untimed
        }
    }

    /// The `plant` and `reconfiguration` blocks.
    pub fn plant(&self) -> impl Iterator<Item = &Block> {
        self.blocks.iter().filter(|block| block.role != Role::Spec)
    }

    /// For each event, whether some plant block has it. The others never occur.
    pub fn in_plant(&self) -> Vec<bool> {
        let mut found = vec![false; self.events.len()];
        self.plant().flat_map(|block| &block.alphabet).for_each(|&event| found[event] = true);
        found
    }

    /// For each event, whether it changes the state of a `reconfiguration` block.
    pub fn changes_mode(&self) -> Vec<bool> {
        let mut found = vec![false; self.events.len()];
        for block in self.blocks.iter().filter(|block| block.role == Role::Reconfiguration) {
            block.transitions.iter().for_each(|step| found[step.event] |= step.from != step.to);
        }
        found
    }

    pub fn name(&self, event: EventId) -> String {
        self.events[event].name.clone()
    }

    /// A sequence of events as people type it.
    fn word(&self, events: &[EventId]) -> String {
        print::word(events.iter().map(|&event| &*self.events[event].name))
    }

    /// The same for a sentence: the middle of a long sequence is left out.
    pub fn brief_word(&self, events: &[EventId]) -> String {
        match events.len() {
            0..=24 => self.word(events),
            length => format!("{} … {}", self.word(&events[..12]), self.word(&events[length - 12..])),
        }
    }

    pub fn names(&self, events: impl IntoIterator<Item = EventId>) -> Vec<String> {
        events.into_iter().map(|event| self.name(event)).collect()
    }
}

impl Event {
    /// An uncontrollable event with no bounds.
    pub fn named(name: &str) -> Self {
        Event { name: name.to_owned(), ..Event::default() }
    }
}

impl Block {
    pub fn has(&self, event: EventId) -> bool {
        self.alphabet.binary_search(&event).is_ok()
    }
}

impl Role {
    pub(crate) fn keyword(self) -> &'static str {
        match self {
            Role::Plant => "plant",
            Role::Reconfiguration => "reconfiguration",
            Role::Spec => "spec",
        }
    }
}
