//! The `.tdes` language: text → syntax tree → checked [`Model`], and back to text.

mod condition;
pub(crate) mod edit;
mod lexer;
mod lints;
mod parser;
pub(crate) mod print;
mod resolve;
pub(crate) mod symbols;
mod syntax;

use crate::diagnostic::{Diagnostic, Reporter};
use crate::model::Model;

pub(crate) use condition::read_condition;
pub(crate) use lexer::{MAX_NAME_BYTES, folded_ticks, split_word};
pub(crate) use lints::reachable;
pub(crate) use resolve::{EventNames, closest};

/// Reads a model. It is `None` exactly when one of the diagnostics is an error.
pub(crate) fn read(text: &str) -> (Option<Model>, Vec<Diagnostic>) {
    let mut reporter = Reporter::new(text);
    let document = parser::parse(text, &mut reporter);
    let model = resolve::resolve(&document, &mut reporter);
    lints::warn(&document, &model, &mut reporter);
    ((!reporter.has_errors()).then_some(model), reporter.finish())
}

/// Reads blocks that other files may complete, such as a spec without its plant.
pub(crate) fn read_part(text: &str) -> (Option<Model>, Vec<Diagnostic>) {
    let mut reporter = Reporter::new(text);
    let model = resolve::resolve_part(&parser::parse(text, &mut reporter), &mut reporter);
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
