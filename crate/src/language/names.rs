//! Finds things by name, and says what is wrong with a name.

use super::print::in_formula;
use super::syntax::Name;
use crate::diagnostic::{Reporter, Span};
use crate::model::{Event, EventId, TICK};
use std::collections::HashMap;

/// Bounds the work of one suggestion, whatever the size of the model.
pub(super) const MOST_CANDIDATES: usize = 2000;
const LONGEST_SUGGESTION: usize = 64;

/// The candidate that `typed` is most likely a slip for.
pub(crate) fn closest<'a>(typed: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let typed = typed.to_lowercase();
    let length = typed.chars().count();
    let allowed = (length / 3).max(1);
    if length == 0 || length > LONGEST_SUGGESTION {
        return None;
    }
    candidates
        .take(MOST_CANDIDATES)
        .filter(|candidate| {
            candidate.len() <= 4 * LONGEST_SUGGESTION && candidate.chars().count().abs_diff(length) <= allowed
        })
        .map(|candidate| (strsim::osa_distance(&typed, &candidate.to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= allowed && *distance < length)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, candidate)| candidate)
}

/// Finds events by name.
pub(crate) struct EventNames<'a> {
    events: &'a [Event],
    ids: HashMap<&'a str, EventId>,
}

impl<'a> EventNames<'a> {
    pub fn new(events: &'a [Event]) -> Self {
        EventNames {
            events,
            ids: events.iter().enumerate().map(|(id, event)| (&*event.name, EventId::new(id))).collect(),
        }
    }

    /// `Tick` is the clock too, unless the model declares an event of that spelling.
    pub fn get(&self, name: &str) -> Option<EventId> {
        self.ids.get(name).copied().or(name.eq_ignore_ascii_case("tick").then_some(TICK))
    }

    /// Without `tick`.
    pub fn declared(&self) -> impl ExactSizeIterator<Item = &'a str> {
        self.events[1..].iter().map(|event| &*event.name)
    }

    pub fn suggest(&self, name: &str) -> Option<&'a str> {
        closest(name, self.events.iter().map(|event| &*event.name))
    }
}

/// `help` is for when nothing that is known comes close.
#[inline(never)]
pub(super) fn report_unknown(
    what: &str,
    name: &Name,
    known: &mut dyn Iterator<Item = &str>,
    help: &str,
    reporter: &mut Reporter,
) {
    if reporter.drops_error(&name.span) {
        return;
    }
    let message = format!("unknown {what} `{}`", name.text);
    match closest(&name.text, known) {
        Some(near) => suggest(name, message, near, reporter),
        None => _ = reporter.error(&name.span, message, help),
    }
}

pub(super) fn suggest(name: &Name, message: String, near: &str, reporter: &mut Reporter) {
    reporter.error(&name.span, message, format!("Did you mean `{near}`?"));
    if name.is_literal() {
        reporter.fix(format!("Change to {near}"), &name.span, in_formula(near));
    }
}

pub(super) fn report_repeat(what: &str, name: &Name, earlier: &Span, reporter: &mut Reporter) {
    let help = if *earlier == name.span {
        "This line is written out more than once. Put a loop variable or a parameter in the name, as in `M.i`.".into()
    } else {
        format!("The first is on line {}. Rename or remove one.", reporter.line(earlier))
    };
    reporter.error(&name.span, format!("{what} `{}` is declared twice", name.text), help);
}
