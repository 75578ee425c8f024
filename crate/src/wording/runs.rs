//! Steps, decisions, waits, and the answers that they belong to.

use super::{brief, events, state};
use crate::analysis::play::{LosingPlay, WayOn};
use crate::analysis::run::{ControlAction, Enforcement};
use crate::analysis::timing::{Cause, Delay};
use crate::engine::{Choice, Count, FoldedWord, Space};
use crate::error::Error;
use crate::model::{EventId, Model};
use crate::text::{all_of, counted, either, grouped, ticks};

pub(crate) fn enforcement(model: &Model, event: EventId, enforcement: &Enforcement) -> String {
    let event = model.name(event);
    let disabled = all_of(events(model, &enforcement.disabled));
    let preempts = all_of(events(model, &enforcement.preempts));
    let mut text = match (enforcement.disabled.is_empty(), enforcement.forced) {
        (true, true) => format!("Force {event} ahead of {preempts}."),
        (false, true) => format!("Disable {disabled}; force {event} ahead of {preempts}."),
        (false, false) => format!("Disable {disabled}; only {event} is left."),
        (true, false) => "Nothing else can happen.".to_owned(),
    };
    if !enforcement.racing.is_empty() {
        let racing = all_of(events(model, &enforcement.racing));
        text += &format!(" Not a weak step: {racing} could come first.");
    }
    text
}

pub(crate) fn control_action(model: &Model, action: &ControlAction) -> String {
    let choice = match action.choice {
        Choice::Wait => "Wait.".to_owned(),
        Choice::Allow(event) => format!("Allow {}.", model.name(event)),
        Choice::Force(event) if action.preempts.is_empty() => format!("Force {}.", model.name(event)),
        Choice::Force(event) => {
            format!("Force {} ahead of {}.", model.name(event), all_of(events(model, &action.preempts)))
        }
    };
    match &action.disabled[..] {
        [] => choice,
        some => format!("Disable {}. {choice}", all_of(events(model, some))),
    }
}

/// A decision, and what the plant made of it.
pub(crate) fn played(model: &Model, event: EventId, action: &ControlAction) -> String {
    let decision = control_action(model, action);
    if action.outcomes.len() == 1 {
        return decision;
    }
    let outcomes = either(events(model, &action.outcomes));
    format!("{decision} Of {outcomes}, the plant picks {}.", model.name(event))
}

/// Where there is nothing to decide.
pub(crate) fn no_action(is_winning: bool) -> &'static str {
    if is_winning { "This is a target." } else { "There is no guarantee from here." }
}

pub(crate) const BEFORE_START: &str = "The model has not started yet: these steps are nobody's moves.";
pub(crate) const NEVER_STARTS: &str = "the model never starts: `starts when` holds in no state of the plant";

pub(crate) fn given_up_starts(given_up: &Count, kept: &Count, example: &str) -> String {
    let which = if given_up.saturated() == 1 { ":" } else { ", such as" };
    let given_up = counted(given_up, "starting state");
    let kept = if kept.is_zero() { "none".to_owned() } else { grouped(kept) };
    format!(
        "the supervisor has had to give up {given_up}{which} {example}. It keeps {kept}, and answers hold only there"
    )
}

pub(crate) fn undecided_starts(limit: &Error) -> String {
    format!("whether the supervisor keeps every starting state is not decided: {limit}")
}

/// Why the controller cannot make sure of an event that has rivals.
fn unsure(model: &Model, event: EventId) -> &'static str {
    if model.events[event].forcible { "weak forcing beats only the clock" } else { "it cannot be forced" }
}

pub(crate) fn obstacle(model: &Model, event: EventId, rivals: &[EventId]) -> String {
    let name = model.name(event);
    let why = unsure(model, event);
    let rivals = all_of(events(model, rivals));
    format!("The way on is {name}, but {why}, and {rivals} may come first.")
}

pub(crate) fn losing_play(space: &dyn Space, play: &LosingPlay) -> String {
    let model = space.model();
    let mut text = how_it_is_lost(space, play);
    if let Some(WayOn { state: place, event }) = play.way_on {
        let here = state(space, place);
        let why = unsure(model, event);
        text += &format!(" In {here} the way on is `{}`, but {why}.", model.name(event));
    }
    text
}

fn how_it_is_lost(space: &dyn Space, play: &LosingPlay) -> String {
    if !play.can_reach_target {
        return "No target can be reached from the source at all.".to_owned();
    }
    let Some(start) = play.loop_start else {
        let end = state(space, play.run.end);
        return format!("The plant can lead the system to {end}, where nothing more can happen.");
    };
    let mut cycle = FoldedWord::default();
    for segment in &play.run.segments[start..] {
        cycle.push(segment.event, segment.times);
    }
    format!("The plant can hold the system in the loop `{}` for ever.", brief(space.model(), &cycle))
}

pub(crate) enum Verdict {
    Empty,
    Arrived,
    Within(usize),
    Losing,
}

pub(crate) fn guarantee(model: &Model, verdict: Verdict) -> String {
    match verdict {
        Verdict::Empty => "The supervisor is empty, so nothing is guaranteed.".into(),
        Verdict::Arrived => "The source is already a target.".into(),
        Verdict::Within(0) => "Guaranteed with no tick passing, whatever the plant does.".into(),
        Verdict::Within(count) => {
            format!("Guaranteed within {}, whatever the plant does.", ticks(count, model.tick_microseconds))
        }
        Verdict::Losing => "No guarantee: the controller cannot make sure of reaching a target.".into(),
    }
}

pub(crate) enum Finding {
    Empty,
    Arrived,
    Paths,
    /// The search for further paths reached its limit.
    SomePaths,
    NoTargets,
    Unreachable,
    PlantDecides,
}

pub(crate) fn solution(finding: Finding) -> &'static str {
    match finding {
        Finding::Empty => "The supervisor is empty, so there is no path.",
        Finding::Arrived => "The source is already a target.",
        Finding::Paths => "The controller can dictate every step to a target.",
        Finding::SomePaths => {
            "The controller can dictate every step to a target. The search reached its limit, so there may be more paths."
        }
        Finding::NoTargets => "No forcible path: the event can occur in no state.",
        Finding::Unreachable => "No forcible path: no target can be reached from the source at all.",
        Finding::PlantDecides => "No forcible path: on every way to a target, the plant decides some step.",
    }
}

/// Why ticks pass before an event, or at the end of a run if none follows.
pub(crate) fn delay(model: &Model, Cause { delay, bound }: Cause, event: Option<EventId>) -> String {
    let awaited = bound.map(|bound| with_bounds(model, bound));
    if delay == Delay::Behind
        && let Some(awaited) = &awaited
    {
        return format!("the run waits for {awaited}");
    }
    let Some(event) = event else { return "no event follows".into() };

    let name = model.name(event);
    let own = with_bounds(model, event);
    match delay {
        Delay::LowerBound => format!("the lower bound of {own}"),
        Delay::UpperBound => format!("the plant's choice, within the upper bound of {own}"),
        Delay::Disabled => match awaited {
            Some(awaited) => format!("the supervisor disables {name} while the run waits for {awaited}"),
            None => format!("the supervisor disables {name} until then"),
        },
        Delay::Plant => format!("the plant's own ticks lead up to {name}"),
        Delay::Unforced | Delay::Behind => format!("no bound: {name} could already occur"),
    }
}

/// Such as `done [2, 5]`.
fn with_bounds(model: &Model, event: EventId) -> String {
    format!("{} {}", model.name(event), model.bounds(event))
}

/// `before` and `after` are the worst cases without and with the new bounds.
pub(crate) fn undecided_tightening(
    model: &Model,
    deadline: usize,
    best: Option<usize>,
    trials: usize,
) -> String {
    let time = |count| ticks(count, model.tick_microseconds);
    format!(
        "Whether the deadline of {} can be met is not decided: the search reached its limit after {} syntheses. The \
         best that it found is {}. Vary fewer bounds, or use a longer tick.",
        time(deadline),
        grouped(trials),
        best.map_or("no guarantee".into(), time)
    )
}

pub(crate) fn tightening(
    model: &Model,
    deadline: usize,
    before: Option<usize>,
    after: Option<usize>,
) -> String {
    let Some(worst) = after else {
        return "There is no guarantee, with or without tighter bounds among those tried.".into();
    };
    let time = |count| ticks(count, model.tick_microseconds);
    let goal = time(deadline);
    let now = before.map_or("no guarantee".into(), time);
    let then = time(worst);

    let is_met = worst <= deadline;
    let is_changed = after != before;
    match (is_met, is_changed) {
        (true, false) => format!("The deadline of {goal} is met already: the worst case is {now}."),
        (true, true) => {
            format!("These bounds meet the deadline of {goal}: the worst case goes from {now} to {then}.")
        }
        (false, false) => {
            format!(
                "The deadline of {goal} is not met: no tighter bounds were found that do better than {now}."
            )
        }
        (false, true) => format!(
            "The deadline of {goal} is not met: the best bounds found take the worst case from {now} to {then}."
        ),
    }
}
