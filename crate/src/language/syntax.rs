//! The syntax tree. Everything keeps its place in the text, for diagnostics and for edits.

use crate::diagnostic::Span;
use crate::model::{Bounds, Event, Forcing, Role};
use std::borrow::Cow;

#[derive(Clone, Debug)]
pub(super) struct Name<'a> {
    pub text: Cow<'a, str>,
    pub span: Span,
}

#[derive(Default)]
pub(super) struct Document<'a> {
    pub events: Vec<EventLine<'a>>,
    pub blocks: Vec<BlockSyntax<'a>>,
    pub problems: Vec<ProblemSyntax<'a>>,
}

#[derive(Default)]
pub(super) struct EventLine<'a> {
    pub span: Span,
    pub names: Vec<Name<'a>>,
    pub bounds: Option<(Bounds, Span)>,
    pub prohibitible: Option<Span>,
    pub forcible: bool,
    pub description: String,
}

pub(super) struct BlockSyntax<'a> {
    pub role: Role,
    pub name: Name<'a>,
    /// From the keyword to the closing brace.
    pub span: Span,
    /// Just after the opening brace.
    pub body_start: usize,
    pub statements: Vec<Statement<'a>>,
    /// A line could not be read, so what seems to be missing may only be misspelt.
    pub damaged: bool,
}

pub(super) struct Statement<'a> {
    pub span: Span,
    pub kind: StatementKind<'a>,
    /// The statement's list: states, or for `Alphabet` and `Transition` events.
    pub list: Vec<Name<'a>>,
}

pub(super) enum StatementKind<'a> {
    Initial,
    Marked,
    MarkedAll,
    States,
    Alphabet,
    Transition { from: Name<'a>, to: Name<'a> },
}

pub(super) struct ProblemSyntax<'a> {
    pub name: Name<'a>,
    pub after: Vec<Name<'a>>,
    pub event: Option<Name<'a>>,
    pub from: Option<usize>,
    pub to: Option<usize>,
    pub forcing: Forcing,
    pub damaged: bool,
}

impl EventLine<'_> {
    /// What this line declares one of its names to be.
    pub fn event(&self, name: &str) -> Event {
        Event {
            name: name.to_owned(),
            bounds: self.bounds.as_ref().map(|(bounds, _)| *bounds),
            prohibitible: self.prohibitible.is_some(),
            forcible: self.forcible,
            description: self.description.clone(),
        }
    }
}

impl<'a> Statement<'a> {
    pub fn states(&self) -> impl Iterator<Item = &Name<'a>> {
        let (ends, list): (_, &[Name]) = match &self.kind {
            StatementKind::Transition { from, to } => (Some([from, to]), &[]),
            StatementKind::Alphabet => (None, &[]),
            _ => (None, &self.list),
        };
        ends.into_iter().flatten().chain(list)
    }

    pub fn events(&self) -> &[Name<'a>] {
        match self.kind {
            StatementKind::Transition { .. } | StatementKind::Alphabet => &self.list,
            _ => &[],
        }
    }
}

impl<'a> BlockSyntax<'a> {
    pub fn states(&self) -> impl Iterator<Item = &Name<'a>> {
        self.statements.iter().flat_map(Statement::states)
    }

    pub fn events(&self) -> impl Iterator<Item = &Name<'a>> {
        self.statements.iter().flat_map(Statement::events)
    }
}

impl<'a> Document<'a> {
    pub fn declarations(&self) -> impl Iterator<Item = (&EventLine<'a>, &Name<'a>)> {
        self.events.iter().flat_map(|line| line.names.iter().map(move |name| (line, name)))
    }
}
