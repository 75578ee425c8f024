//! The one place where typed reasons become sentences.

pub(crate) mod causes;
pub(crate) mod coarser;
pub(crate) mod comparisons;
pub(crate) mod runs;

use crate::analysis::trace::Stuck;
use crate::engine::{FoldedWord, Handle, Space};
use crate::error::Error;
use crate::explicit::time_stop::TimeStop;
use crate::model::{Block, EventId, Kind, Model, Requirement};
use crate::text::either;
use std::fmt::Display;

fn in_backticks(names: impl IntoIterator<Item = impl Display>) -> Vec<String> {
    names.into_iter().map(|name| format!("`{name}`")).collect()
}

fn blocks(model: &Model, places: &[usize]) -> Vec<String> {
    places.iter().map(|&place| block(&model.blocks[place])).collect()
}

/// A block, as a sentence refers to it.
fn block(block: &Block) -> String {
    match &block.extras.requirement {
        Some(Requirement { line, text }) => format!("the requirement on line {line} (`{text}`)"),
        None => format!("`{}`", block.name),
    }
}

fn events(model: &Model, events: &[EventId]) -> Vec<String> {
    model.names(events.iter().copied())
}

/// A word for a sentence. Only the ends of a long one are shown, so no more than those are spelt out.
fn brief(model: &Model, word: &FoldedWord) -> String {
    const EACH_END: usize = 32;
    let mut ends: Vec<EventId> = word.events().take(EACH_END).collect();
    let last: Vec<EventId> = word.events().rev().take(EACH_END.min(word.steps() - ends.len())).collect();
    ends.extend(last.into_iter().rev());
    model.brief_word(&ends)
}

/// A state, as a sentence refers to it.
pub(crate) fn state(space: &dyn Space, state: Handle) -> String {
    number_or_label(space.number(state), || causes::label(space, state))
}

fn number_or_label(number: Option<impl Display>, label: impl FnOnce() -> String) -> String {
    match number {
        Some(number) => format!("state {number}"),
        None => format!("the state ({})", label()),
    }
}

pub(crate) fn stuck(space: &dyn Space, stuck: Stuck) -> Error {
    let possible = match &stuck.possible[..] {
        [] => "nothing".to_owned(),
        some => format!("only {}", either(in_backticks(events(space.model(), some)))),
    };
    let name = space.model().name(stuck.event);
    let place = stuck.after + 1;
    let here = state(space, stuck.state);
    Error::Input(format!("event {place} of the trace, `{name}`, cannot occur in {here}: {possible} can"))
}

/// The warning and its mend.
pub(crate) fn time_stop(model: &Model, TimeStop { lead, cycle }: &TimeStop) -> (String, &'static str) {
    let start = if lead.is_empty() {
        "from the start".to_owned()
    } else {
        format!("after `{}`", model.brief_word(lead))
    };
    let message = format!(
        "time can stop: {start}, the cycle `{}` can repeat for ever with no tick",
        model.brief_word(cycle)
    );
    let help = match model.kind() {
        Kind::Bounded => "Give one event of the cycle a lower bound of 1 or more.",
        _ => "Put a `tick` into the cycle.",
    };
    (message, help)
}
