//! Why the supervisor is empty, or an event cannot occur.

use super::{blocks, brief, events, in_backticks, state};
use crate::analysis::chain::{Escape, Link, Refusal, Why};
use crate::analysis::why::{Hindrance, MissingTick, Trials};
use crate::engine::{FoldedWord, Handle, Space};
use crate::language::print::quoted;
use crate::model::{EventId, Model, TICK};
use crate::text::{all_of, counted, either};

const MOST_NAMED_SPECS: usize = 6;
const MOST_NAMED_STATES: usize = 4;

pub(crate) fn label(space: &dyn Space, state: Handle) -> String {
    space.makeup().label(space.model(), &space.situation(state))
}

pub(crate) fn link(space: &dyn Space, link: &Link) -> String {
    let model = space.model();
    let mut text = why(model, &link.why);
    for Escape { event, root } in &link.escapes {
        let name = model.name(*event);
        let place = label(space, root.state);
        let reason = why(model, &root.why);
        text += &format!(" Forcing `{name}` is no way out, since it can end at {place}. {reason}");
    }
    text
}

fn why(model: &Model, why: &Why) -> String {
    match why {
        Why::Leads(event) => format!("Suppose that `{}` occurs.", model.name(*event)),
        Why::Forbidden(event, specs) => {
            format!("`{}` here would break {}.", model.name(*event), all_of(blocks(model, specs)))
        }
        Why::Unstoppable(events) => {
            let how = if events.iter().any(|&(event, _)| event == TICK) {
                "nothing safe can be disabled or forced to stop that"
            } else {
                "that cannot be disabled"
            };
            format!("The plant can go on with `{}`, and {how}.", brief(model, events))
        }
        Why::MustForce(event, specs) => format!(
            "{} does not allow `tick`, so an event must be forced, and every choice fails. Take `{}`.",
            capitalised(either(blocks(model, specs))),
            model.name(*event)
        ),
        Why::Breaks(event, specs) => {
            let name = model.name(*event);
            let how =
                if *event == TICK { "no forcible event can preempt it" } else { "it cannot be disabled" };
            let specs = all_of(blocks(model, specs));
            format!("The plant can do `{name}` and {how}, but that breaks {specs}.")
        }
        Why::Violates(specs) => format!("This state breaks {}.", all_of(blocks(model, specs))),
        Why::Blocking { unmarked, exit, refusals } => blocking(model, unmarked, exit, refusals),
    }
}

fn capitalised(mut text: String) -> String {
    if let Some(first) = text.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    text
}

fn blocking(model: &Model, unmarked: &[usize], exit: &FoldedWord, refusals: &[Refusal]) -> String {
    let safely = if exit.is_empty() { "" } else { " safely" };
    let cause = match unmarked {
        [] => "the blocks are never all marked at once".to_owned(),
        some => format!("{} cannot get to one", all_of(blocks(model, some))),
    };
    let mut text = format!("No marked state can be reached{safely}: {cause}.");

    if !exit.is_empty() {
        text += &format!(" Every other way on is lost too; the shortest is `{}`.", brief(model, exit));
    } else if !refusals.is_empty() {
        let refused: Vec<String> = refusals.iter().map(|each| refusal(model, each)).collect();
        text += &format!(" In the end these are refused: {}.", refused.join("; "));
    }
    text
}

fn refusal(model: &Model, Refusal { event, specs }: &Refusal) -> String {
    format!("`{}` by {}", model.name(*event), all_of(blocks(model, specs)))
}

pub(crate) fn skipped(causes: usize) -> String {
    format!("{} of the same kinds follow.", counted(causes, "more cause"))
}

/// What the supervisor is after, by the root of a chain and the specs that it names.
fn purpose(model: &Model, links: &[Link], specs: &[usize]) -> String {
    let named = all_of(blocks(model, specs));
    match links.last().map(|root| &root.why) {
        Some(Why::Forbidden(..) | Why::Breaks(..) | Why::Violates(_)) => format!("to keep {named}"),
        _ if specs.is_empty() => "to avoid blocking".to_owned(),
        _ => format!("to avoid blocking under {named}"),
    }
}

pub(crate) fn empty(model: &Model, links: &[Link], specs: &[usize], trials: &Trials) -> String {
    let mut text = format!("The supervisor is empty: there is no way {}.", purpose(model, links, specs));

    match &blocks(model, &trials.droppable)[..] {
        [] => {}
        [only] => text += &format!(" Without {only} there is a supervisor."),
        several => text += &format!(" Without any one of {} there is a supervisor.", either(several)),
    }

    let mut undecided = blocks(model, &trials.undecided);
    if undecided.len() > MOST_NAMED_SPECS {
        let others = undecided.split_off(MOST_NAMED_SPECS - 1);
        undecided.push(format!("one of {}", counted(others.len(), "other spec")));
    }
    if !undecided.is_empty() {
        let specs = either(undecided);
        text += &format!(" Whether there is one without {specs} is not decided: that is too large a search.");
    }
    text
}

/// The commonest cause of an empty supervisor, with its mend.
pub(crate) fn missing_tick(model: &Model, MissingTick { spec, states }: &MissingTick) -> String {
    let block = &model.blocks[*spec];
    let names = states.iter().take(MOST_NAMED_STATES).map(|&state| &block.states[state]);
    let mut named = in_backticks(names);
    if states.len() > MOST_NAMED_STATES {
        named.push(counted(states.len() - MOST_NAMED_STATES, "other state"));
    }

    let first = quoted(&block.states[states[0]]);
    let likewise = if states.len() > 1 { ", and the like for the others" } else { "" };
    format!(
        " `{}` mentions `tick` but has none in {}, so it forbids time to pass there. Unless that is a deadline, \
         add `{first} -> {first} : tick`{likewise}.",
        block.name,
        all_of(named),
    )
}

pub(crate) fn stopped(
    space: &dyn Space,
    place: Handle,
    event: EventId,
    links: &[Link],
    specs: &[usize],
) -> String {
    let model = space.model();
    let how = if event == TICK { "preempted" } else { "disabled" };
    format!("`{}` is {how} in {} {}.", model.name(event), state(space, place), purpose(model, links, specs))
}

pub(crate) fn hindered(space: &dyn Space, place: Handle, event: EventId, hindrance: &Hindrance) -> String {
    let model = space.model();
    let name = model.name(event);
    let here = state(space, place);
    let why = match hindrance {
        Hindrance::Nothing => return format!("`{name}` can occur in {here}."),
        Hindrance::Undefined(none) if none.is_empty() => "it is in no plant block".to_owned(),
        Hindrance::Undefined(some) => {
            let has_guards = some.iter().any(|&block| model.is_extended(block));
            let open = if has_guards { "open " } else { "" };
            format!("there is no {open}transition on it in {}", all_of(blocks(model, some)))
        }
        Hindrance::Due(due) => {
            format!("the upper bound of {} has run out", all_of(in_backticks(events(model, due))))
        }
        Hindrance::Early(left) => format!("its lower bound needs {} more", counted(left, "tick")),
    };
    format!("The plant itself cannot do `{name}` in {here}: {why}.")
}
