//! Writes a model as tidy `.tdes` text that reads back to the same model.

mod blocks;
mod expression;

pub(crate) use expression::{in_formula, label};

use super::lexer::is_name_char;
use super::parser::FLAGS;
use super::units::duration;
use crate::diagnostic::is_line_end;
use crate::model::{Bounds, Event, EventId, Forcing, Model, Problem};
use std::borrow::Cow;
use std::fmt::{self, Display, Formatter};

/// A name as it must be written: in backticks unless it is plain.
pub(crate) fn quoted(name: &str) -> Cow<'_, str> {
    let is_plain = !name.is_empty() && name.chars().all(is_name_char);
    if is_plain && !FLAGS.iter().any(|flag| flag.eq_ignore_ascii_case(name)) {
        name.into()
    } else {
        in_backticks(name)
    }
}

fn in_backticks(name: &str) -> Cow<'_, str> {
    format!("`{}`", name.replace('`', "``")).into()
}

/// An event in a list that `when`, `do`, `needs` or `within` may end.
pub(crate) fn before_keyword(name: &str) -> Cow<'_, str> {
    let is_keyword =
        ["when", "do", "needs", "within", "always"].iter().any(|word| word.eq_ignore_ascii_case(name));
    if is_keyword || name.contains("..") { in_backticks(name) } else { quoted(name) }
}

/// A sequence of events as people type it.
pub(crate) fn word<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    names.into_iter().map(quoted).collect::<Vec<_>>().join(" ")
}

/// The condition that blocks are in these states, and that events have been defined for these ticks.
pub(crate) fn describing<'a>(
    locations: impl Iterator<Item = (&'a str, &'a str)>,
    elapsed: impl Iterator<Item = (&'a str, u32)>,
) -> String {
    let locations = locations.map(|(block, state)| format!("{} is {}", label(block), label(state)));
    let elapsed = elapsed.map(|(event, ticks)| format!("elapsed({}) = {ticks}", label(event)));
    locations.chain(elapsed).collect::<Vec<_>>().join(" and ")
}

impl Model {
    /// A sequence of events as people type it.
    pub fn word(&self, events: &[EventId]) -> String {
        word(events.iter().map(|&event| &*self.events[event].name))
    }
}

impl Display for Bounds {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self.upper {
            Some(upper) => write!(out, "[{}, {upper}]", self.lower),
            None => write!(out, "[{}, inf]", self.lower),
        }
    }
}

/// `start`, or `passed | failed`.
pub(crate) fn declared_names(outcomes: &[Event]) -> String {
    outcomes.iter().map(|event| quoted(&event.name)).collect::<Vec<_>>().join(" | ")
}

/// A line for each event, or for all its outcomes.
pub(crate) fn declarations(events: &[Event]) -> String {
    let mut text = String::new();
    for outcomes in events.chunk_by(Event::is_outcome_with) {
        text += &format!("event {}{}\n", declared_names(outcomes), attributes(&outcomes[0]));
    }
    text
}

/// What follows the names in an event's declaration, with its leading space.
pub(crate) fn attributes(event: &Event) -> String {
    let mut text = event.bounds.map(|bounds| format!(" {bounds}")).unwrap_or_default();
    text += if event.prohibitible { " prohibitible" } else { "" };
    text += if event.forcible { " forcible" } else { "" };
    if !event.description.is_empty() {
        text += &format!(
            " \"{}\"",
            event.description.replace(is_line_end, " ").replace('\\', "\\\\").replace('"', "\\\"")
        );
    }
    text
}

fn problem(out: &mut Formatter, Problem { name, question }: &Problem) -> fmt::Result {
    writeln!(out, "\nproblem {} {{", quoted(name))?;
    let lines = [
        ("after", Some(question.after.clone()).filter(|after| !after.is_empty())),
        ("from", question.from.map(|state| state.to_string())),
        ("where", question.condition.clone()),
        ("event", question.event.as_ref().map(|event| quoted(event).into_owned())),
        ("to", question.to.map(|state| state.to_string())),
        ("reach", question.reach.clone()),
        ("forcing", (question.forcing == Forcing::Weak).then(|| "weak".to_owned())),
    ];
    for (keyword, value) in lines {
        if let Some(value) = value {
            writeln!(out, "  {keyword} {value}")?;
        }
    }
    writeln!(out, "}}")
}

impl Display for Model {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        if let Some(length) = self.tick_microseconds {
            writeln!(out, "tick {}\n", duration(length))?;
        }
        out.write_str(&declarations(self.declared()))?;
        self.body().fmt(out)
    }
}

impl Model {
    /// The block at this place, after an empty line.
    pub fn block_text(&self, place: usize) -> String {
        let when_is_event = !self.blocks[place].extras.actions.is_empty()
            && self.events.iter().any(|event| event.name == "when");
        let mut text = String::new();
        blocks::block(&mut text, self, place, when_is_event).expect("a string takes any text");
        text
    }

    /// The `starts when` line, if the model has one.
    pub fn start_line(&self) -> Option<String> {
        self.start.as_ref().map(|condition| format!("starts when {}", self.show(condition)))
    }

    /// All but the length of a tick and the declarations of events.
    pub fn body(&self) -> impl Display {
        Body(self)
    }
}

struct Body<'a>(&'a Model);

impl Display for Body<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let Body(model) = self;
        // These stand after the blocks.
        let mut lines = Vec::new();
        for (name, value) in model.definitions() {
            lines.push(format!("let {} = {}", in_formula(name), model.show(value)));
        }

        let when_is_event = model.events.iter().any(|event| event.name == "when");
        for (place, block) in model.blocks.iter().enumerate() {
            if let Some(requirement) = &block.extras.requirement {
                lines.push(requirement.text.clone());
                continue;
            }
            blocks::block(out, model, place, when_is_event)?;
            if let Some(invariant) = &block.extras.invariant {
                lines.push(format!("require always {}", model.show(invariant)));
            }
        }

        lines.extend(model.start_line());
        if !lines.is_empty() {
            writeln!(out, "\n{}", lines.join("\n"))?;
        }
        for each in &model.problems {
            problem(out, each)?;
        }
        Ok(())
    }
}
