//! The `.tdes` language: text → syntax tree → expanded document → checked [`Model`], and back to text.

mod condition;
pub(crate) mod edit;
mod expand;
mod formula;
mod lexer;
mod limits;
mod lints;
mod names;
mod parser;
pub(crate) mod print;
mod resolve;
pub(crate) mod symbols;
mod syntax;
mod times;
pub(crate) mod typed;
pub(crate) mod units;

use crate::diagnostic::{Diagnostic, Reporter};
use crate::error::{Error, Result};
use crate::model::{Event, Model};
use crate::text::all_of;
use limits::MOST_PASSES;
use syntax::Document;

pub(crate) use condition::read_condition;
pub(crate) use expand::Overrides;
pub(crate) use lexer::{MAX_NAME_BYTES, folded_ticks, split_word};
pub(crate) use lints::reachable;
pub(crate) use names::{EventNames, closest};
pub(crate) use times::{StatedTime, TimeKind, read_tick, stated_times};

/// A constant may be used above its line, but one that a loop or a template makes is known only once that is written
/// out. So a text that has missed a constant is written out again, with those that the last pass made.
fn document<'a>(text: &'a str, overrides: &Overrides, reporter: &mut Reporter<'a>) -> Document<'a> {
    let mut foreseen = Vec::new();
    let mut passes = 0;
    loop {
        let document = expand::expand(parser::parse(text, reporter), overrides, &foreseen, reporter);
        passes += 1;
        if !document.has_missed_constant || document.made_constants == foreseen || passes == MOST_PASSES {
            return document;
        }
        foreseen = document.made_constants;
        *reporter = Reporter::new(text);
    }
}

/// Parses and expands, whatever the errors.
fn parse_quietly(text: &str) -> Document<'_> {
    document(text, &Overrides::default(), &mut Reporter::new(text))
}

/// Reads a model. It is `None` exactly when one of the diagnostics is an error.
pub(crate) fn read(text: &str) -> (Option<Model>, Vec<Diagnostic>) {
    read_with(text, &Overrides::default())
}

/// The same, with other values for some constants or for the tick.
pub(crate) fn read_with(text: &str, overrides: &Overrides) -> (Option<Model>, Vec<Diagnostic>) {
    let mut reporter = Reporter::new(text);
    let document = document(text, overrides, &mut reporter);
    let model = resolve::resolve(&document, &mut reporter);
    lints::warn(&document, &model, &mut reporter);
    times::warn_of_bare_ticks(&document, &mut reporter);
    ((!reporter.has_errors()).then_some(model), reporter.finish())
}

/// Refuses a value for a constant that the model does not have.
pub(crate) fn check_overrides(model: &Model, overrides: &Overrides) -> Result<()> {
    let known = || model.constants.iter().map(|constant| &*constant.name);
    let Some(name) = overrides.constants.keys().find(|name| known().all(|known| known != *name)) else {
        return Ok(());
    };
    let help = match closest(name, known()) {
        Some(near) => format!("did you mean `{near}`?"),
        None if model.constants.is_empty() => "it has none".to_owned(),
        None => format!("it has {}", all_of(known())),
    };
    Err(Error::Input(format!("the model has no constant `{name}` to set: {help}")))
}

/// Blocks that other files may complete, such as a spec without its plant.
pub(crate) struct Fragment {
    pub model: Model,
    /// Some event, or its bounds, are worked out and not just written down.
    pub has_made_events: bool,
}

pub(crate) fn read_fragment(text: &str) -> (Option<Fragment>, Vec<Diagnostic>) {
    let mut reporter = Reporter::new(text);
    let document = document(text, &Overrides::default(), &mut reporter);
    let model = resolve::resolve_fragment(&document, &mut reporter);
    let has_made_events = document
        .declarations()
        .any(|(line, name)| line.origin.is_some() || !line.formulas.is_empty() || !name.is_literal());
    ((!reporter.has_errors()).then_some(Fragment { model, has_made_events }), reporter.finish())
}

/// Whether these events, which replace or join those of a text, can be declared by changing just their own lines.
/// A line in a loop or a template declares others too, and so may one whose bounds are formulas.
pub(crate) fn can_redeclare(text: &str, events: &[Event]) -> bool {
    let document = parse_quietly(text);
    let names = EventNames::new(events);
    let declared = document.events.iter().flat_map(syntax::EventLine::events);
    document.declarations().zip(declared).all(|((line, name), old)| {
        let is_own =
            line.origin.is_none() && name.is_literal() && (line.formulas.is_empty() || line.names.len() == 1);
        let new = names.get(&name.text).and_then(|id| events.get(id.index()));
        // An edit keeps the outcomes of an event as the text has them.
        new.is_none_or(|new| *new == old || is_own && new.outcome_of == old.outcome_of)
    })
}

/// Whether a text is meant as a model, errors or not.
pub(crate) fn has_block(text: &str) -> bool {
    let is_requirement = || read_fragment(text).0.is_some_and(|fragment| !fragment.model.blocks.is_empty());
    text.contains('{') && !parse_quietly(text).blocks.is_empty()
        || text.contains("require") && is_requirement()
}

/// A warning, found outside the text, that points at an event's declaration.
pub(crate) fn warning_at_event(
    text: &str,
    overrides: &Overrides,
    event: &str,
    message: String,
    help: &str,
) -> Diagnostic {
    let document = document(text, overrides, &mut Reporter::new(text));
    let declared = document.declarations().find(|(_, name)| name.text == event);
    let mut reporter = Reporter::new(text);
    reporter.warning(&declared.map_or(0..0, |(_, name)| name.span.clone()), message, help);
    reporter.finish().remove(0)
}
