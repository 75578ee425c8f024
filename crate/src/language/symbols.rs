//! What an editor needs to know about a place in the text. These work on text with errors too.

use super::lexer::{Lexer, Token, TokenKind};
use super::parse_quietly;
use super::parser::{BLOCK_KEYWORDS, PROBLEM_KEYWORDS, TOP_KEYWORDS};
use super::print::quoted;
use super::syntax::{BlockSyntax, Document, EventLine, Name, StatementKind};
use crate::diagnostic::{Positions, Reporter, Span};
use crate::model::Bounds;
use crate::text::{all_of, counted};
use serde::Deserialize;
use std::collections::HashSet;

data! {
    /// Something with a name.
    #[derive(Deserialize)]
    #[serde(tag = "kind", rename_all = "snake_case")]
    #[expect(missing_docs, reason = "each field is the name or the value that its variant speaks of")]
    pub enum Symbol {
        Event { name: String },
        Block { name: String },
        State { block: String, name: String },
    }

    /// The symbol at a place in the text. Places count UTF-16 code units.
    pub struct Hover {
        /// What is named there.
        pub symbol: Symbol,
        /// Where the name starts.
        pub from: usize,
        /// Where it ends.
        pub to: usize,
        /// Sentences about it.
        pub notes: Vec<String>,
    }

    /// A word that may be typed at a place.
    pub struct Completion {
        /// As it must be typed.
        pub label: String,
        /// It belongs to the language, and not to the model.
        pub is_keyword: bool,
        /// A few words about it.
        pub detail: String,
    }
}

impl<'a> Document<'a> {
    pub fn block(&self, name: &str) -> Option<&BlockSyntax<'a>> {
        self.blocks.iter().find(|block| block.name.text == name)
    }

    /// Every mention of an event, its declaration first.
    pub fn event_mentions(&self) -> impl Iterator<Item = &Name<'a>> {
        let in_problems = self.problems.iter().flat_map(|problem| problem.after.iter().chain(&problem.event));
        self.declarations()
            .map(|(_, name)| name)
            .chain(self.blocks.iter().flat_map(BlockSyntax::events))
            .chain(in_problems)
    }
}

/// Describes the event, block or state that is named at `offset`.
pub fn hover(text: &str, offset: usize) -> Option<Hover> {
    let (document, positions) = (parse_quietly(text), Positions::new(text));
    let byte = positions.byte_at(offset);
    let is_here = |name: &&Name| (name.span.start..=name.span.end).contains(&byte);
    let found = |span: &Span, symbol, notes| Hover {
        symbol,
        from: positions.at(span.start).utf16,
        to: positions.at(span.end).utf16,
        notes,
    };
    if let Some(Name { text: name, span, .. }) = document.event_mentions().find(is_here) {
        return Some(found(span, Symbol::Event { name: name.to_string() }, about_event(&document, name)));
    }
    document.blocks.iter().find_map(|block| {
        let Name { text: name, span, .. } =
            std::iter::once(&block.name).chain(block.states()).find(is_here)?;
        Some(if *span == block.name.span {
            let states: HashSet<_> = block.states().map(|state| &state.text).collect();
            let note = format!("A {} block of {}.", block.role.keyword(), counted(states.len(), "state"));
            found(span, Symbol::Block { name: name.to_string() }, vec![note])
        } else {
            found(
                span,
                Symbol::State { block: block.name.text.to_string(), name: name.to_string() },
                about_state(block, name),
            )
        })
    })
}

fn about_event(document: &Document, name: &str) -> Vec<String> {
    let mut notes = match document.declarations().find(|(_, declared)| declared.text == name) {
        Some((line, _)) => meaning(line),
        None if name.eq_ignore_ascii_case("tick") => {
            vec!["One unit of time. Only a forced event can hold it back.".to_owned()]
        }
        None => vec!["This event is not declared.".to_owned()],
    };
    let users: Vec<_> =
        document.blocks.iter().filter(|block| block.events().any(|event| event.text == name)).collect();
    notes.extend(
        (!users.is_empty())
            .then(|| format!("Used by {}.", all_of(users.iter().map(|block| &block.name.text)))),
    );
    notes
}

fn meaning(line: &EventLine) -> Vec<String> {
    let ticks = |count: u32| counted(count as usize, "tick");
    let timing = line.bounds.as_ref().map(|(bounds, _)| match *bounds {
        Bounds { lower: 0, upper: None } => "May occur at any time, or never.".to_owned(),
        Bounds { lower, upper: None } => format!("May occur after {} or more.", ticks(lower)),
        Bounds { lower, upper: Some(upper) } if lower == upper => {
            format!("Occurs after exactly {}.", ticks(upper))
        }
        Bounds { lower, upper: Some(upper) } => format!("Occurs after {lower} to {}.", ticks(upper)),
    });
    let control = match (line.prohibitible.is_some(), line.forcible) {
        (true, true) => "The supervisor can disable it and force it.",
        (true, false) => "The supervisor can disable it, but not force it.",
        (false, true) => "The supervisor can force it, but not disable it.",
        (false, false) => "The supervisor can neither disable it nor force it.",
    };
    let description = Some(line.description.clone()).filter(|description| !description.is_empty());
    description.into_iter().chain(timing).chain([control.to_owned()]).collect()
}

fn about_state(block: &BlockSyntax, name: &str) -> Vec<String> {
    let (mut initial, mut marked, mut leaving) = ("", "an unmarked", Vec::new());
    for statement in &block.statements {
        let is_listed = statement.list.iter().any(|listed| listed.text == name);
        match &statement.kind {
            StatementKind::Initial if is_listed => initial = ", and its initial state",
            StatementKind::Marked if is_listed => marked = "a marked",
            StatementKind::MarkedAll => marked = "a marked",
            StatementKind::Transition { from, .. } if from.text == name => {
                leaving.extend(statement.list.iter().map(|event| &event.text))
            }
            _ => {}
        }
    }
    let events = if leaving.is_empty() { "No event".to_owned() } else { all_of(leaving) };
    vec![
        format!("This is {marked} state of {}{initial}.", block.name.text),
        format!("{events} can occur here."),
    ]
}

/// What may be typed at `offset`, which is the start of a word.
pub fn complete(text: &str, offset: usize) -> Vec<Completion> {
    let (document, byte) = (parse_quietly(text), Positions::new(text).byte_at(offset));
    let Some((heading, line)) = context(&text[..byte]) else { return Vec::new() };
    let keywords = |words: &[&str]| -> Vec<Completion> {
        words
            .iter()
            .map(|word| Completion { label: (*word).to_owned(), is_keyword: true, detail: String::new() })
            .collect()
    };
    let named = |name: &str, detail: &str| Completion {
        label: quoted(name).into_owned(),
        is_keyword: false,
        detail: detail.to_owned(),
    };
    let events = || {
        document
            .declarations()
            .map(|(line, name)| named(&name.text, &line.description))
            .chain([named("tick", "the clock")])
            .collect()
    };
    let states = || -> Vec<Completion> {
        let (block, mut seen) = (heading.get(1).and_then(|name| document.block(&name.text)), HashSet::new());
        let mentions =
            block.into_iter().flat_map(BlockSyntax::states).filter(|state| state.span.start != byte);
        mentions.filter(|state| seen.insert(&state.text)).map(|state| named(&state.text, "state")).collect()
    };
    let keyword = |tokens: &[Token]| tokens.first().map(Token::keyword);
    let has = |kind| line.iter().any(|token| token.kind == kind);
    match (keyword(&heading).as_deref(), keyword(&line).as_deref()) {
        (None, None) => keywords(&TOP_KEYWORDS),
        (None, Some("event")) if has(TokenKind::Mark('[')) && !has(TokenKind::Mark(']')) => {
            keywords(&["inf"])
        }
        (None, Some("event")) if line.len() > 1 => keywords(&["prohibitible", "forcible"]),
        (Some("problem"), None) => keywords(&PROBLEM_KEYWORDS),
        (Some("problem"), Some("after" | "event")) => events(),
        (Some("problem"), Some("forcing")) => keywords(&["strong", "weak"]),
        (None | Some("problem"), _) => Vec::new(),
        (_, None) => [states(), keywords(&BLOCK_KEYWORDS)].concat(),
        (_, Some(first)) if has(TokenKind::Mark(':')) || first == "alphabet" => events(),
        _ => states(),
    }
}

/// The heading of the block that the text ends in, and its last statement. `None` in a comment or description.
fn context(text: &str) -> Option<(Vec<Token<'_>>, Vec<Token<'_>>)> {
    let (mut lexer, mut ignored) = (Lexer::new(text), Reporter::new(text));
    let (mut heading, mut previous, mut line, mut end) = (Vec::new(), Vec::new(), Vec::new(), 0);
    while let Some(token) = lexer.next(&mut ignored) {
        end = token.span.end;
        match token.kind {
            TokenKind::LineEnd if line.is_empty() => {}
            TokenKind::LineEnd => previous = std::mem::take(&mut line),
            TokenKind::Mark('{') => {
                heading = std::mem::take(if line.is_empty() { &mut previous } else { &mut line })
            }
            TokenKind::Mark('}') => (heading, line) = (Vec::new(), Vec::new()),
            _ => line.push(token),
        }
    }
    let in_prose = text[end..].contains('#') || line.iter().any(|token| token.kind == TokenKind::Description);
    (!in_prose).then_some((heading, line))
}
