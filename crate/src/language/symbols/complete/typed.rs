//! Completes the word that is being typed in a field of a question.

use super::complete_condition;
use crate::language::lexer::is_name_char;
use crate::language::print::quoted;
use crate::language::symbols::{Completion, Offers};
use crate::language::typed::{ends_in_wait, is_trace};

/// What completes `typed`, the text before the cursor in a question about the model `text`.
///
/// The field takes a condition and, if the model's `events` are given, also a trace. Unless the user has asked, there
/// are offers only for a word that is begun and not finished, and for the state after `is`.
pub fn complete_typed(text: &str, typed: &str, events: Option<&[String]>, is_asked: bool) -> Offers {
    let start = typed.trim_end_matches(is_name_char);
    let word = &typed[start.len()..];
    let mut offers = Offers { from: start.encode_utf16().count(), completions: Vec::new() };
    if !is_asked && word.is_empty() && !awaits_state(start) {
        return offers;
    }

    let candidates = match events {
        Some(events) => in_source(text, start, events),
        None => in_condition(text, start),
    };
    if !is_asked && candidates.iter().any(|each| each.label == word) {
        return offers;
    }
    offers.completions = candidates.into_iter().filter(|each| is_begun_by(&each.label, word)).collect();
    offers
}

fn awaits_state(start: &str) -> bool {
    let mut words = start.split_whitespace().rev();
    start.ends_with(char::is_whitespace) && words.next() == Some("is") && words.next().is_some()
}

/// In any letter case, and without the backtick that the name may need.
fn is_begun_by(label: &str, word: &str) -> bool {
    let name = label.strip_prefix('`').unwrap_or(label);
    name.to_lowercase().starts_with(&word.to_lowercase())
}

fn in_condition(text: &str, start: &str) -> Vec<Completion> {
    complete_condition(text, start, start.encode_utf16().count())
}

/// A first word may start a trace or a condition. After that it is clear which.
fn in_source(text: &str, start: &str, events: &[String]) -> Vec<Completion> {
    if ends_in_wait(start) {
        return Vec::new();
    }
    if !is_trace(start, &|name| events.iter().any(|event| event == name)) {
        return in_condition(text, start);
    }

    let mut candidates = vec![event("tick")];
    candidates.extend(events.iter().map(|name| event(name)));
    if start.trim().is_empty() {
        candidates.extend(in_condition(text, start));
    }
    candidates
}

fn event(name: &str) -> Completion {
    Completion { label: quoted(name).into(), is_keyword: false, detail: "event".into() }
}
