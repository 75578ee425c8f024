//! Changes to a model, made as small changes to its text, so that comments and layout stay.

mod blocks;
mod events;
mod joining;
mod rename;
mod spelling;

use super::formula::Shape;
use super::print::quoted;
use super::symbols::Symbol;
use super::symbols::written::Written;
use super::syntax::{Document, Name, Origin, Source};
use super::units::duration;
use super::{parse_quietly, parser, read_tick};
use crate::diagnostic::{Positions, Reporter, Severity, Span, TextChange, is_line_end};
use crate::error::{Error, Result};
use crate::model::{Event, Role};
use serde::Deserialize;

pub(crate) use joining::{Replacements, replace_events, without_start};

data! {
    /// One change to a model. Blocks, states and events go by name.
    #[derive(Deserialize)]
    #[serde(tag = "edit", rename_all = "snake_case")]
    #[expect(missing_docs, reason = "each field is the name or the value that its variant speaks of")]
    pub enum Edit {
        /// Everywhere that the symbol is used.
        Rename { symbol: Symbol, name: String },
        /// With one state.
        AddBlock { role: Role, name: String },
        /// On no transition yet. The first state of a block is initial and marked.
        AddState { block: String, state: String },
        /// With its transitions. If it was initial, another state becomes so.
        RemoveState { block: String, state: String },
        /// In place of the block's initial state.
        SetInitial { block: String, state: String },
        /// Marks or unmarks one state.
        SetMarked { block: String, state: String, marked: bool },
        /// Declares the event if need be.
        AddTransition { block: String, from: String, event: String, to: String },
        /// Its states and its event stay.
        RemoveTransition { block: String, from: String, event: String },
        /// Replaces the declarations of these names, or adds them.
        SetEvents { events: Vec<Event> },
        /// Takes out its declaration.
        RemoveEvent { name: String },
        /// In place of what the `const` line gives.
        SetConstant { name: String, value: i64 },
        /// Its events stay.
        RemoveBlock { name: String },
        /// Keeps its guard and its updates. Declares the new event if need be.
        ChangeTransition { block: String, from: String, event: String, to: String, new_from: String, new_event: String, new_to: String },
        /// Declares `outcome` as one more outcome of `event`.
        AddOutcome { event: String, outcome: String },
        /// In place of what the `tick` line gives, such as `500 ms`. Adds the line if need be.
        SetTick { length: String },
    }
}

type Changes = Vec<(Span, String)>;

/// The changes that carry out an edit, in order of place. Refuses one that would bring in an error.
pub fn edit(text: &str, edit: &Edit) -> Result<Vec<TextChange>> {
    let is_sound = first_error(text).is_none();
    // A text with no plant is at fault, and a first block mends it.
    let mends = || {
        matches!(edit, Edit::AddBlock { .. })
            && apply(text, edit).is_ok_and(|edited| first_error(&edited).is_none())
    };
    if !is_sound && !matches!(edit, Edit::Rename { .. } | Edit::SetConstant { .. }) && !mends() {
        return Err(Error::Input("mend the errors in the text first".into()));
    }
    let (changes, shared_line) = changes(text, edit)?;
    // The last block may go, which leaves a model as it begins.
    let empties = matches!(edit, Edit::RemoveBlock { .. }) && parse_quietly(text).blocks.len() == 1;
    if let Some(error) = first_error(&changed(text, &changes)).filter(|_| is_sound && !empties) {
        return Err(Error::Input(match shared_line {
            Some(line) => format!("this would change every copy that line {line} makes, and then: {error}"),
            None => error,
        }));
    }
    let positions = Positions::new(text);
    Ok(changes.into_iter().map(|(span, text)| positions.change(&span, text)).collect())
}

/// A text without errors, after an edit that may bring some in.
pub(crate) fn apply(text: &str, edit: &Edit) -> Result<String> {
    Ok(changed(text, &changes(text, edit)?.0))
}

/// The changes come in the order of the text.
pub(super) fn changed(text: &str, changes: &[(Span, String)]) -> String {
    let mut result = String::new();
    let mut done = 0;
    for (span, new) in changes {
        result.extend([&text[done..span.start], new]);
        done = span.end;
    }
    result + &text[done..]
}

/// With [`Draft::shared_line`].
fn changes(text: &str, edit: &Edit) -> Result<(Changes, Option<usize>)> {
    let source = parser::parse(text, &mut Reporter::new(text));
    let document = parse_quietly(text);
    let written = &Written::new(text, &source);
    let mut draft = Draft { text, written, document: &document, changes: Vec::new(), shared_line: None };
    match edit {
        Edit::Rename { symbol, name } => draft.rename(symbol, valid(name)?)?,
        Edit::AddBlock { role, name } => {
            let block =
                format!("{} {} {{\n  initial s0\n  marked s0\n}}\n", role.keyword(), quoted(valid(name)?));
            draft.insert(
                text.len(),
                format!("{}\n{block}", if text.ends_with(is_line_end) { "" } else { "\n" }),
            );
        }
        Edit::AddState { block, state } => draft.in_block(block, |block| block.add_state(valid(state)?))?,
        Edit::RemoveState { block, state } => draft.in_block(block, |block| block.remove_state(state))?,
        Edit::SetInitial { block, state } => draft.in_block(block, |block| block.set_initial(state))?,
        Edit::SetMarked { block, state, marked } => {
            draft.in_block(block, |block| block.set_marked(state, *marked))?
        }
        Edit::AddTransition { block, from, event, to } => {
            draft.declare_if_new(block, event)?;
            draft.in_block(block, |block| block.add_transition(valid(from)?, event, valid(to)?))?;
        }
        Edit::RemoveTransition { block, from, event } => {
            draft.in_block(block, |block| block.remove_transition(from, event))?
        }
        Edit::ChangeTransition { block, from, event, to, new_from, new_event, new_to } => {
            draft.declare_if_new(block, new_event)?;
            let new = [valid(new_from)?, new_event, valid(new_to)?];
            draft.in_block(block, |block| block.change_transition([from, event, to], new))?;
        }
        Edit::RemoveBlock { name } => draft.remove_block(name)?,
        Edit::SetEvents { events } => draft.set_events(events)?,
        Edit::AddOutcome { event, outcome } => draft.add_outcome(event, valid(outcome)?)?,
        Edit::RemoveEvent { name } => draft.remove_event(name)?,
        Edit::SetConstant { name, value } => draft.set_constant(&source, name, *value)?,
        Edit::SetTick { length } => draft.set_tick(&source, duration(read_tick(length)?)),
    }
    draft.changes.sort_by_key(|(span, _)| (span.start, span.end));
    // Copies of one line may each ask for a change.
    draft.changes.dedup();
    if let Some(pair) = draft.changes.windows(2).find(|pair| pair[1].0.start < pair[0].0.end) {
        return Err(draft.refusal(&pair[1].0, "is written out several times, and its copies cannot differ"));
    }
    Ok((draft.changes, draft.shared_line))
}

fn first_error(text: &str) -> Option<String> {
    super::read(text).1.into_iter().find(|each| each.severity == Severity::Error).map(|error| error.message)
}

fn valid(name: &str) -> Result<&str> {
    if name.trim().is_empty() || name.contains(is_line_end) {
        return Err(Error::Input("a name must not be empty, and must fit on one line".into()));
    }
    Ok(name)
}

/// A text, and changes to it that do not overlap.
struct Draft<'a> {
    text: &'a str,
    document: &'a Document<'a>,
    written: &'a Written<'a>,
    changes: Changes,
    /// The line that is edited, if a loop or a template writes it out.
    shared_line: Option<usize>,
}

impl Draft<'_> {
    fn replace(&mut self, span: &Span, text: impl Into<String>) {
        self.changes.push((span.clone(), text.into()));
    }

    fn insert(&mut self, at: usize, text: String) {
        self.replace(&(at..at), text);
    }

    /// The line around a span, without its line end.
    fn line(&self, span: &Span) -> Span {
        let before = self.text[..span.start].rsplit(is_line_end).next().unwrap_or_default();
        let after = self.text[span.end..].split(is_line_end).next().unwrap_or_default();
        span.start - before.len()..span.end + after.len()
    }

    /// Takes the line too, unless something else, such as a comment, is on it.
    fn remove_statement(&mut self, span: &Span) {
        let line = self.line(span);
        if self.text[line.clone()].trim().len() > span.len() {
            return self.replace(span, "");
        }
        let rest = &self.text[line.end..];
        let line_end =
            if rest.starts_with("\r\n") { 2 } else { rest.chars().next().map_or(0, char::len_utf8) };
        self.replace(&(line.start..line.end + line_end), "");
    }

    /// Takes names out of a statement's list, and the statement with them if none is left.
    fn remove_names(&mut self, statement: &Span, list: &[Name], is_removed: impl Fn(&Name) -> bool) {
        let kept: Vec<&str> =
            list.iter().filter(|name| !is_removed(name)).map(|name| &self.text[name.span.clone()]).collect();
        if kept.is_empty() && !list.is_empty() {
            self.remove_statement(statement);
        } else if kept.len() < list.len() {
            self.replace(&(list[0].span.start..list[list.len() - 1].span.end), kept.join(", "));
        }
    }

    fn line_number(&self, span: &Span) -> usize {
        Reporter::new(self.text).line(span)
    }

    /// `why` follows the words "line 3".
    fn refusal(&self, span: &Span, why: &str) -> Error {
        Error::Input(format!("line {} {why}: change it in the text", self.line_number(span)))
    }

    fn note_origin(&mut self, origin: &Origin, span: &Span) {
        if origin.is_some() && self.shared_line.is_none() {
            self.shared_line = Some(self.line_number(span));
        }
    }

    fn declare_if_new(&mut self, block: &str, event: &str) -> Result<()> {
        if valid(event)? != "tick" && !self.document.declarations().any(|(_, name)| name.text == event) {
            self.declare_for(block, event)?;
        }
        Ok(())
    }

    fn set_tick(&mut self, source: &Source, length: String) {
        if let Some(own) = source.ticks.first() {
            return self.replace(&own.span, length);
        }
        // The comments at the top give the model its title, so they stay first.
        let heading =
            self.text.split_inclusive('\n').take_while(|line| line.starts_with('#') && line.ends_with('\n'));
        self.insert(heading.map(str::len).sum(), format!("tick {length}\n"));
    }

    fn set_constant(&mut self, source: &Source, name: &str, value: i64) -> Result<()> {
        let Some(definition) = source.constants.iter().find(|each| each.name.text == name) else {
            return Err(match self.document.constants.iter().find(|(each, _)| each.name == name) {
                Some((_, span)) => self.refusal(span, &format!("makes `{name}` in a loop or a template")),
                None => Error::Input(format!("there is no constant `{name}`")),
            });
        };
        if matches!(*definition.value.shape, Shape::Broken) {
            return Err(self.refusal(&definition.name.span, "has an error"));
        }
        self.replace(&definition.value.span, value.to_string());
        Ok(())
    }
}
