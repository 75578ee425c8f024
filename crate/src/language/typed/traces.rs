//! Traces: events in a row, in which a wait may be folded as `tick×120` or `tick*120`.

use crate::language::lexer::{TraceWord, trace_words};
use crate::language::print::quoted;
use crate::model::{EventId, Model, TICK};

/// A longer wait is written folded.
const LONGEST_SPELT_WAIT: usize = 3;

/// Tells whether the model declares an event of this name.
pub(in crate::language) type IsEvent<'a> = &'a dyn Fn(&str) -> bool;

/// Whether a word could stand in a trace.
pub(super) fn is_step(word: &TraceWord, is_event: IsEvent) -> bool {
    word.name == "tick" || is_event(&word.name)
}

pub(in crate::language) fn is_trace(text: &str, is_event: IsEvent) -> bool {
    trace_words(text).iter().all(|word| is_step(word, is_event))
}

/// Whether the length of a wait is being typed at the end of a text.
pub(in crate::language) fn ends_in_wait(text: &str) -> bool {
    let before_length = text.trim_end_matches(|c: char| c.is_ascii_digit() || c == ',');
    before_length.ends_with("tick×") || before_length.ends_with("tick*")
}

/// Makes `tick×3000` of `tick×3,000`, as a wait is shown to people. A comma also parts events, which may be named by
/// digits, so the commas stay where each group of digits is an event.
pub(super) fn ungrouped(text: &str, is_event: IsEvent) -> String {
    let words = trace_words(text);
    let mut result = String::new();
    let mut copied = 0;
    for (place, word) in words.iter().enumerate() {
        let groups = groups_after(text, word, &words[place + 1..]);
        if groups.iter().all(|group| is_event(&group.name)) {
            continue;
        }
        for group in groups {
            let comma = group.span.start - 1;
            result += &text[copied..comma];
            copied = group.span.start;
        }
    }
    result + &text[copied..]
}

/// The words that could be the further groups of three digits in the length of a wait. Other words have none.
fn groups_after<'w>(text: &str, first: &TraceWord, rest: &'w [TraceWord]) -> &'w [TraceWord] {
    let typed = &text[first.span.clone()];
    let digits = typed.bytes().rev().take_while(u8::is_ascii_digit).count();
    if first.name != "tick" || !(1..=3).contains(&digits) {
        return &[];
    }

    let mut end = first.span.end;
    for (count, word) in rest.iter().enumerate() {
        let joined = &text[end..word.span.end];
        if !joined.strip_prefix(',').is_some_and(is_group_of_digits) {
            return &rest[..count];
        }
        end = word.span.end;
    }
    rest
}

fn is_group_of_digits(text: &str) -> bool {
    text.len() == 3 && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `tick start tick*120 done`, of events that each occur so many times in a row.
pub(crate) fn trace_text(model: &Model, word: &[(EventId, usize)]) -> String {
    let mut entries = Vec::new();
    for alike in word.chunk_by(|(one, _), (other, _)| one == other) {
        let (event, _) = alike[0];
        let times: usize = alike.iter().map(|(_, times)| times).sum();
        if event == TICK && times > LONGEST_SPELT_WAIT {
            entries.push(format!("tick*{times}"));
            continue;
        }
        for _ in 0..times {
            entries.push(quoted(&model.events[event].name).into());
        }
    }
    entries.join(" ")
}
