//! Writes a model as tidy `.tdes` text that reads back to the same model.

mod expression;

pub(crate) use expression::in_formula;

use super::lexer::is_name_char;
use super::parser::FLAGS;
use super::units::duration;
use crate::diagnostic::is_line_end;
use crate::model::{Block, Bounds, Event, EventId, Forcing, Model, Problem, Role, Transition};
use std::borrow::Cow;
use std::fmt::{self, Display, Formatter};

const LINE_WIDTH: usize = 100;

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
pub(super) fn before_keyword(name: &str) -> Cow<'_, str> {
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
    let locations = locations
        .map(|(block, state)| format!("{} is {}", expression::label(block), expression::label(state)));
    let elapsed = elapsed.map(|(event, ticks)| format!("elapsed({}) = {ticks}", expression::label(event)));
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

/// The lines that say which states there are, and which are initial and marked.
fn states(out: &mut Formatter, block: &Block) -> fmt::Result {
    writeln!(out, "  initial {}", quoted(&block.states[block.initial]))?;
    let states = || block.states.iter().map(String::as_str).enumerate();
    let mut mentioned = vec![false; block.states.len()];
    if block.marked.contains(&false) {
        list(out, "marked", states().filter(|(id, _)| block.marked[*id]).map(|(_, name)| name))?;
        mentioned.clone_from(&block.marked);
    } else if block.extras.marked_when.is_empty() {
        writeln!(out, "  marked *")?;
    }
    mentioned[block.initial] = true;
    // A loop may be written as a part of an `on` line, which names no state.
    for step in block.transitions.iter().filter(|step| is_plain(block) || step.from != step.to) {
        (mentioned[step.from], mentioned[step.to]) = (true, true);
    }
    list(out, "states", states().filter(|(id, _)| !mentioned[*id]).map(|(_, name)| name))
}

/// Whether its transitions can be listed in any order, and without `on`.
fn is_plain(Block { extras, .. }: &Block) -> bool {
    extras.actions.is_empty() && !extras.is_stateless && !extras.has_on_lines
}

/// In their own order, since the first that is open is taken.
fn transitions_in_order(out: &mut Formatter, model: &Model, place: usize) -> fmt::Result {
    let block = &model.blocks[place];
    let (mut lines, mut rest) = (Vec::new(), &block.transitions[..]);
    while let [first, ..] = rest {
        let is_loop = |state| rest.get(state) == Some(&Transition { from: state, to: state, ..*first });
        let is_on =
            (block.extras.has_on_lines || block.extras.is_stateless) && (0..block.states.len()).all(is_loop);
        lines.push((is_on, first));
        rest = &rest[if is_on { block.states.len() } else { 1 }..];
    }
    let key = |&(is_on, step): &(bool, &Transition)| (is_on, step.from, step.to, step.action);
    for group in lines.chunk_by(|a, b| key(a) == key(b)) {
        match group[0] {
            (true, _) => write!(out, "  on ")?,
            (false, step) => write!(
                out,
                "  {} -> {} : ",
                quoted(&block.states[step.from]),
                quoted(&block.states[step.to])
            )?,
        }
        let events: Vec<_> =
            group.iter().map(|(_, step)| before_keyword(&model.events[step.event].name)).collect();
        let action =
            block.action(group[0].1).map(|action| model.show_action(place, action)).unwrap_or_default();
        writeln!(out, "{}{}{action}", events.join(", "), if action.is_empty() { "" } else { " " })?;
    }
    Ok(())
}

fn block(out: &mut Formatter, model: &Model, place: usize) -> fmt::Result {
    let (block, events) = (&model.blocks[place], &model.events);
    writeln!(out, "\n{} {} {{", Role::keyword(block.role), quoted(&block.name))?;
    let first = model.variables.partition_point(|variable| variable.block < place);
    for variable in model.variables[first..].iter().take_while(|variable| variable.block == place) {
        let (name, least, most) = (in_formula(&variable.name), variable.least, variable.most);
        writeln!(out, "  var {name} in {least}..{most} = {}", variable.initial)?;
    }
    if !block.extras.is_stateless {
        states(out, block)?;
    } else if block.alphabet.is_empty() && block.extras.marked_when.is_empty() {
        writeln!(out, "  marked *")?;
    }
    for condition in &block.extras.marked_when {
        // Words alone could be read as a list of states.
        let text = model.show_in(Some(place), condition);
        let has_sign = text.contains(['=', '<', '>', '(']) && !text.contains('`');
        writeln!(out, "  marked when {}", if has_sign { text } else { format!("({text})") })?;
    }
    let mut steps = block.transitions.clone();
    steps.sort_unstable_by_key(|step| step.event);
    let unused =
        block.alphabet.iter().filter(|event| steps.binary_search_by_key(*event, |step| step.event).is_err());
    list(out, "alphabet", unused.map(|&event| &*events[event].name))?;
    if !is_plain(block) {
        transitions_in_order(out, model, place)?;
        return writeln!(out, "}}");
    }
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
        ("where", question.condition.clone()),
        ("event", question.event.as_ref().map(|event| quoted(event).into_owned())),
        ("to", question.to.map(|state| state.to_string())),
        ("reach", question.reach.clone()),
        ("forcing", (question.forcing == Forcing::Weak).then(|| "weak".to_owned())),
    ];
    for (keyword, value) in lines {
        value.map_or(Ok(()), |value| writeln!(out, "  {keyword} {value}"))?;
    }
    writeln!(out, "}}")
}

impl Display for Model {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        if let Some(length) = self.tick_microseconds {
            writeln!(out, "tick {}\n", duration(length))?;
        }
        for event in &self.events[1..] {
            writeln!(out, "event {}{}", quoted(&event.name), attributes(event))?;
        }
        self.body().fmt(out)
    }
}

impl Model {
    /// All but the length of a tick and the declarations of events.
    pub fn body(&self) -> impl Display {
        struct Body<'a>(&'a Model);
        impl Display for Body<'_> {
            fn fmt(&self, out: &mut Formatter) -> fmt::Result {
                let (model, mut lines) = (self.0, Vec::new());
                for (name, value) in model.definitions() {
                    lines.push(format!("let {} = {}", in_formula(name), model.show(value)));
                }
                for (place, each) in model.blocks.iter().enumerate() {
                    match (&each.extras.requirement, &each.extras.invariant) {
                        (Some(requirement), _) => lines.push(requirement.text.clone()),
                        (None, invariant) => {
                            block(out, model, place)?;
                            lines.extend(
                                invariant.iter().map(|each| format!("require always {}", model.show(each))),
                            );
                        }
                    }
                }
                if !lines.is_empty() {
                    writeln!(out, "\n{}", lines.join("\n"))?;
                }
                self.0.problems.iter().try_for_each(|each| problem(out, each))
            }
        }
        Body(self)
    }
}
