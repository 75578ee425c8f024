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

/// A word for a sentence. A long wait is one entry, and the middle of a long word is left out.
fn brief(model: &Model, word: &FoldedWord) -> String {
    const MOST_SPELT_TICKS: usize = 5;
    const EACH_END: usize = 12;
    let mut entries = Vec::new();
    for &(event, times) in word.iter() {
        if times > MOST_SPELT_TICKS {
            entries.push(format!("tick×{times}"));
        } else {
            entries.extend(vec![model.word(&[event]); times]);
        }
    }
    if entries.len() > 2 * EACH_END {
        entries.splice(EACH_END..entries.len() - EACH_END, ["…".to_owned()]);
    }
    entries.join(" ")
}

fn brief_events(model: &Model, events: &[EventId]) -> String {
    brief(model, &events.iter().copied().collect())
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
        format!("after `{}`", brief_events(model, lead))
    };
    let message = format!(
        "time can stop: {start}, the cycle `{}` can repeat for ever with no tick",
        brief_events(model, cycle)
    );
    let help = match model.kind() {
        Kind::Bounded => "Give one event of the cycle a lower bound of 1 or more.",
        _ => "Put a `tick` into the cycle.",
    };
    (message, help)
}
