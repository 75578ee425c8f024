//! The syntax tree. Everything keeps its place in the text, for diagnostics and for edits.
//!
//! The parser gives a [`Source`]. Expansion makes a flat [`Document`] of the same kinds of parts. A part that a
//! loop or a template made has the span of the text that it was made from, and an [`Origin`].

use super::formula::Formula;
use crate::diagnostic::{Context, Span};
use crate::model::{Bounds, Constant, Event, Forcing, Role};
use std::borrow::Cow;

/// The turn of a loop, or the `use`, that made a part. `None` for one that stands in the text as it is.
pub(super) type Origin = Option<std::rc::Rc<Context>>;

#[derive(Clone, Debug)]
pub(super) struct Name<'a> {
    pub text: Cow<'a, str>,
    pub span: Span,
    pub form: Form<'a>,
}

#[derive(Clone, Debug)]
pub(super) enum Form<'a> {
    /// A loop variable or a parameter may stand for it, or for a part between dots.
    Word,
    /// In backticks: taken as it is.
    Quoted,
    /// Such as `done.(i + 1)`. Only in a [`Source`].
    #[expect(clippy::box_collection, reason = "it keeps the common names small")]
    Pieces(Box<Vec<Piece<'a>>>),
    /// Expansion made its text, which is therefore not the text at its span.
    Made,
}

#[derive(Clone, Debug)]
pub(super) enum Piece<'a> {
    Text(Name<'a>),
    Hole(Formula<'a>),
}

/// A text as it is written.
#[derive(Default)]
pub(super) struct Source<'a> {
    pub items: Vec<Item<'a>>,
    /// These four stand only at the top level, and hold for the whole text.
    pub constants: Vec<Definition<'a>>,
    pub templates: Vec<Template<'a>>,
    pub ticks: Vec<Formula<'a>>,
    /// The conditions of the `starts when` lines.
    pub starts: Vec<Formula<'a>>,
    /// As [`Document::damaged`].
    pub damaged: bool,
}

/// What may stand at the top level, in a template, or in a loop there.
#[derive(Clone)]
pub(super) enum Item<'a> {
    Event(EventLine<'a>),
    Block(BlockSyntax<'a>),
    Problem(Box<ProblemSyntax<'a>>),
    /// In a loop or a template.
    Const(Definition<'a>),
    Let(Definition<'a>),
    Require(Box<RequireLine<'a>>),
    Use(Use<'a>),
    Loop(Box<Loop<'a, Item<'a>>>),
}

#[derive(Clone)]
pub(super) struct Loop<'a, T> {
    pub variable: Name<'a>,
    pub range: [Formula<'a>; 2],
    pub body: Vec<T>,
    /// The words and signs of the body: what one turn costs.
    pub size: usize,
}

#[derive(Clone)]
pub(super) struct Template<'a> {
    pub name: Name<'a>,
    pub parameters: Vec<Name<'a>>,
    pub body: Vec<Item<'a>>,
    pub size: usize,
}

#[derive(Clone)]
pub(super) struct Use<'a> {
    pub span: Span,
    pub template: Name<'a>,
    pub arguments: Vec<Formula<'a>>,
}

/// A text with its loops and templates written out.
#[derive(Default)]
pub(super) struct Document<'a> {
    pub events: Vec<EventLine<'a>>,
    pub blocks: Vec<BlockSyntax<'a>>,
    pub problems: Vec<ProblemSyntax<'a>>,
    pub lets: Vec<Definition<'a>>,
    pub requirements: Vec<RequireLine<'a>>,
    pub start: Option<Formula<'a>>,
    /// Each with the span of its name.
    pub constants: Vec<(Constant, Span)>,
    /// Those of them that a loop or a template made.
    pub made_constants: Vec<Constant>,
    /// Some constant was needed where none of that name was declared yet.
    pub has_missed_constant: bool,
    pub tick_microseconds: Option<u64>,
    /// That of the `tick` line, if another is given in its place.
    pub replaced_tick: Option<u64>,
    /// Something could not be read or written out, so a name that seems unknown may be declared there.
    pub damaged: bool,
}

/// A `const` or a `let`.
#[derive(Clone)]
pub(super) struct Definition<'a> {
    pub name: Name<'a>,
    pub value: Formula<'a>,
    pub origin: Origin,
}

#[derive(Clone, Default)]
pub(super) struct EventLine<'a> {
    pub span: Span,
    pub names: Vec<Name<'a>>,
    /// The places of the names that a `|` joins to the one before, in order.
    pub joined: Vec<usize>,
    pub bounds: Option<(Bounds, Span)>,
    /// The bounds, unless they are plain numbers. Expansion puts their values in `bounds`.
    pub formulas: Vec<Formula<'a>>,
    pub prohibitible: Option<Span>,
    pub forcible: Option<Span>,
    pub description: String,
    pub origin: Origin,
}

#[derive(Clone)]
pub(super) struct BlockSyntax<'a> {
    pub role: Role,
    pub name: Name<'a>,
    /// From the keyword to the closing brace.
    pub span: Span,
    /// Just after the opening brace.
    pub body_start: usize,
    pub statements: Vec<Statement<'a>>,
    /// There is nothing between its braces, not even a loop without turns.
    pub is_blank: bool,
    /// A line could not be read, so what seems to be missing may only be misspelt.
    pub damaged: bool,
    pub origin: Origin,
}

#[derive(Clone)]
pub(super) struct Statement<'a> {
    pub span: Span,
    pub kind: StatementKind<'a>,
    /// The statement's list: states, or for `Alphabet`, `Transition` and `On` events.
    pub list: Vec<Name<'a>>,
    /// Of a `Transition` or an `On`.
    pub action: Option<Box<ActionSyntax<'a>>>,
    pub origin: Origin,
}

#[derive(Clone)]
pub(super) enum StatementKind<'a> {
    Initial,
    Marked,
    MarkedAll,
    MarkedWhen(Formula<'a>),
    States,
    Alphabet,
    Transition {
        from: Name<'a>,
        to: Name<'a>,
    },
    On,
    Variable(Box<VariableSyntax<'a>>),
    /// Only in a [`Source`].
    Loop(Box<Loop<'a, Statement<'a>>>),
}

#[derive(Clone)]
pub(super) struct ActionSyntax<'a> {
    pub guard: Option<Formula<'a>>,
    /// `x += 1` is here as `x := x + 1`.
    pub updates: Vec<(Name<'a>, Formula<'a>)>,
}

#[derive(Clone)]
pub(super) struct VariableSyntax<'a> {
    pub name: Name<'a>,
    /// The least, the most and, if it is given, the initial value. None if they could not be read.
    pub formulas: Vec<Formula<'a>>,
    /// All three, once expansion has found them sound.
    pub values: Option<[i32; 3]>,
}

#[derive(Clone)]
pub(super) struct RequireLine<'a> {
    pub span: Span,
    pub kind: RequireKind,
    /// For `Within`, the event that is due and the one that starts the count.
    pub events: Vec<Name<'a>>,
    /// The condition, or the deadline.
    pub formula: Formula<'a>,
    pub origin: Origin,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum RequireKind {
    Needs,
    Always,
    /// With its ticks, once expansion has found them.
    Within(u32),
}

#[derive(Clone)]
pub(super) struct ProblemSyntax<'a> {
    pub name: Name<'a>,
    pub after: Vec<Name<'a>>,
    pub event: Option<Name<'a>>,
    pub from: Option<usize>,
    pub to: Option<usize>,
    /// `anywhere` is here as `true`.
    pub condition: Option<Formula<'a>>,
    pub reach: Option<Formula<'a>>,
    pub forcing: Forcing,
    pub damaged: bool,
    pub origin: Origin,
}

impl Name<'_> {
    /// Whether the text at its span is this name, so that a change there changes just this.
    pub fn is_literal(&self) -> bool {
        matches!(self.form, Form::Word | Form::Quoted)
    }
}

impl<'a> EventLine<'a> {
    /// Its names, with the outcomes of one event together.
    pub fn groups(&self) -> impl Iterator<Item = &[Name<'a>]> {
        let mut place = 0;
        self.names.chunk_by(move |_, _| {
            place += 1;
            self.joined.binary_search(&place).is_ok()
        })
    }

    /// What it declares each of its names to be.
    pub fn events(&self) -> impl Iterator<Item = Event> {
        self.groups().flat_map(move |group| group.iter().map(move |name| self.event(name, group)))
    }

    fn event(&self, name: &Name, group: &[Name]) -> Event {
        Event {
            name: name.text.to_string(),
            bounds: self.bounds.as_ref().map(|(bounds, _)| *bounds),
            prohibitible: self.prohibitible.is_some(),
            forcible: self.forcible.is_some(),
            description: self.description.clone(),
            outcome_of: (group.len() > 1).then(|| group[0].text.to_string()),
        }
    }
}

impl<'a> Statement<'a> {
    pub fn new(span: Span, kind: StatementKind<'a>, list: Vec<Name<'a>>) -> Self {
        Statement { span, kind, list, action: None, origin: None }
    }

    pub fn states(&self) -> impl Iterator<Item = &Name<'a>> {
        let (ends, list): (_, &[Name]) = match &self.kind {
            StatementKind::Transition { from, to } => (Some([from, to]), &[]),
            StatementKind::Alphabet | StatementKind::On => (None, &[]),
            _ => (None, &self.list),
        };
        ends.into_iter().flatten().chain(list)
    }

    pub fn events(&self) -> &[Name<'a>] {
        match self.kind {
            StatementKind::Transition { .. } | StatementKind::Alphabet | StatementKind::On => &self.list,
            _ => &[],
        }
    }
}

impl<'a> BlockSyntax<'a> {
    pub fn is_stateless(&self) -> bool {
        !self.is_blank && self.states().next().is_none()
    }

    pub fn variables(&self) -> impl Iterator<Item = (&Statement<'a>, &VariableSyntax<'a>)> {
        self.statements.iter().filter_map(|statement| match &statement.kind {
            StatementKind::Variable(variable) => Some((statement, &**variable)),
            _ => None,
        })
    }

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
