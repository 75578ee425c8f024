//! Writes a model as tidy `.tdes` text that reads back to the same model.

use super::lexer::is_name_char;
use super::parser::FLAGS;
use crate::diagnostic::is_line_end;
use crate::model::{Block, Bounds, Event, EventId, Forcing, Model, Problem, Role};
use std::borrow::Cow;
use std::fmt::{self, Display, Formatter};

const LINE_WIDTH: usize = 100;

/// A name as it must be written: in backticks unless it is plain.
pub(crate) fn quoted(name: &str) -> Cow<'_, str> {
    let is_plain = !name.is_empty() && name.chars().all(is_name_char);
    if is_plain && !FLAGS.iter().any(|flag| flag.eq_ignore_ascii_case(name)) {
        name.into()
    } else {
        format!("`{}`", name.replace('`', "``")).into()
    }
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
    let locations = locations.map(|(block, state)| format!("{} is {}", quoted(block), quoted(state)));
    let elapsed = elapsed.map(|(event, ticks)| format!("elapsed({}) = {ticks}", quoted(event)));
    locations.chain(elapsed).collect::<Vec<_>>().join(" and ")
}

impl Model {
    /// A sequence of events as people type it.
    fn word(&self, events: &[EventId]) -> String {
        word(events.iter().map(|&event| &*self.events[event].name))
    }

    /// The same for a sentence: the middle of a long sequence is left out.
    pub fn brief_word(&self, events: &[EventId]) -> String {
        match events.len() {
            0..=24 => self.word(events),
            length => format!("{} … {}", self.word(&events[..12]), self.word(&events[length - 12..])),
        }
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

/// Repeats the keyword on further lines where the list is long.
fn list<'a>(out: &mut Formatter, keyword: &str, names: impl Iterator<Item = &'a str>) -> fmt::Result {
    let mut line = String::new();
    for name in names.map(quoted) {
        if !line.is_empty() && line.len() + name.len() > LINE_WIDTH {
            writeln!(out, "  {keyword} {}", std::mem::take(&mut line))?;
        }
        line += if line.is_empty() { "" } else { ", " };
        line += &name;
    }
    if line.is_empty() { Ok(()) } else { writeln!(out, "  {keyword} {line}") }
}

fn block(out: &mut Formatter, block: &Block, events: &[Event]) -> fmt::Result {
    writeln!(out, "\n{} {} {{", Role::keyword(block.role), quoted(&block.name))?;
    writeln!(out, "  initial {}", quoted(&block.states[block.initial]))?;
    let states = || block.states.iter().map(String::as_str).enumerate();
    let mut mentioned = vec![false; block.states.len()];
    if block.marked.contains(&false) {
        list(out, "marked", states().filter(|(id, _)| block.marked[*id]).map(|(_, name)| name))?;
        mentioned.clone_from(&block.marked);
    } else {
        writeln!(out, "  marked *")?;
    }
    mentioned[block.initial] = true;
    block.transitions.iter().for_each(|step| (mentioned[step.from], mentioned[step.to]) = (true, true));
    list(out, "states", states().filter(|(id, _)| !mentioned[*id]).map(|(_, name)| name))?;

    let mut steps = block.transitions.clone();
    steps.sort_unstable_by_key(|step| step.event);
    let unused =
        block.alphabet.iter().filter(|event| steps.binary_search_by_key(*event, |step| step.event).is_err());
    list(out, "alphabet", unused.map(|&event| &*events[event].name))?;
    steps.sort_unstable_by_key(|step| (step.from, step.to, step.event));
    for group in steps.chunk_by(|a, b| (a.from, a.to) == (b.from, b.to)) {
        let ends =
            format!("{} -> {} :", quoted(&block.states[group[0].from]), quoted(&block.states[group[0].to]));
        list(out, &ends, group.iter().map(|step| &*events[step.event].name))?;
    }
    writeln!(out, "}}")
}

fn problem(out: &mut Formatter, Problem { name, question }: &Problem) -> fmt::Result {
    writeln!(out, "\nproblem {} {{", quoted(name))?;
    let lines = [
        ("after", Some(question.after.clone()).filter(|after| !after.is_empty())),
        ("from", question.from.map(|state| state.to_string())),
        ("event", question.event.as_ref().map(|event| quoted(event).into_owned())),
        ("to", question.to.map(|state| state.to_string())),
        ("forcing", (question.forcing == Forcing::Weak).then(|| "weak".to_owned())),
    ];
    for (keyword, value) in lines {
        value.map_or(Ok(()), |value| writeln!(out, "  {keyword} {value}"))?;
    }
    writeln!(out, "}}")
}

impl Display for Model {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        for event in &self.events[1..] {
            writeln!(out, "event {}{}", quoted(&event.name), attributes(event))?;
        }
        self.body().fmt(out)
    }
}

impl Model {
    /// The blocks and problems, without the declarations of events.
    pub fn body(&self) -> impl Display {
        struct Body<'a>(&'a Model);
        impl Display for Body<'_> {
            fn fmt(&self, out: &mut Formatter) -> fmt::Result {
                self.0.blocks.iter().try_for_each(|each| block(out, each, &self.0.events))?;
                self.0.problems.iter().try_for_each(|each| problem(out, each))
            }
        }
        Body(self)
    }
}
