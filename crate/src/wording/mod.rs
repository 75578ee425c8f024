//! The one place where typed reasons become sentences.

pub(crate) mod causes;
pub(crate) mod comparisons;
pub(crate) mod runs;

use crate::analysis::trace::Stuck;
use crate::engine::{Space, StateId};
use crate::error::Error;
use crate::explicit::time_stop::TimeStop;
use crate::model::{Block, EventId, Kind, Model, Requirement};
use crate::text::either;

fn ticked(names: impl IntoIterator<Item = impl std::fmt::Display>) -> impl Iterator<Item = String> {
    names.into_iter().map(|name| format!("`{name}`"))
}

fn blocks(model: &Model, blocks: &[usize]) -> Vec<String> {
    let mention = |block: &Block| match &block.extras.requirement {
        Some(Requirement { line, text }) => format!("the requirement on line {line} (`{text}`)"),
        None => format!("`{}`", block.name),
    };
    blocks.iter().map(|&block| mention(&model.blocks[block])).collect()
}

fn events(model: &Model, events: &[EventId]) -> Vec<String> {
    model.names(events.iter().copied())
}

/// A state, as a sentence refers to it.
pub(crate) fn state(space: &dyn Space, state: StateId) -> String {
    if space.is_numbered() {
        format!("state {}", state.index())
    } else {
        format!("the state ({})", causes::label(space, state))
    }
}

pub(crate) fn stuck(space: &dyn Space, stuck: Stuck) -> Error {
    let possible = match &stuck.possible[..] {
        [] => "nothing".to_owned(),
        some => format!("only {}", either(ticked(events(space.model(), some)))),
    };
    let (name, place, here) = (space.model().name(stuck.event), stuck.after + 1, state(space, stuck.state));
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
