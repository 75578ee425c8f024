//! Steps, decisions, waits, and the answers that they belong to.

use super::{events, state};
use crate::analysis::play::Defeat;
use crate::analysis::run::{Deed, Means};
use crate::analysis::timing::{Cause, Delay};
use crate::engine::{Choice, Space};
use crate::model::{EventId, Model};
use crate::text::{all_of, either, ticks};

pub(crate) fn means(model: &Model, event: EventId, means: &Means) -> String {
    let event = model.name(event);
    let [disabled, preempts, racing] =
        [&means.disabled, &means.preempts, &means.racing].map(|some| all_of(events(model, some)));
    let deed = match (means.disabled.is_empty(), means.forced) {
        (true, true) => format!("Force {event} ahead of {preempts}."),
        (false, true) => format!("Disable {disabled}; force {event} ahead of {preempts}."),
        (false, false) => format!("Disable {disabled}; only {event} is left."),
        (true, false) => "Nothing else can happen.".to_owned(),
    };
    if means.racing.is_empty() { deed } else { format!("{deed} Not a weak step: {racing} could come first.") }
}

pub(crate) fn deed(model: &Model, deed: &Deed) -> String {
    let choice = match deed.choice {
        Choice::Wait => "Wait.".to_owned(),
        Choice::Allow(event) => format!("Allow {}.", model.name(event)),
        Choice::Force(event) if deed.preempts.is_empty() => format!("Force {}.", model.name(event)),
        Choice::Force(event) => {
            format!("Force {} ahead of {}.", model.name(event), all_of(events(model, &deed.preempts)))
        }
    };
    match &deed.disabled[..] {
        [] => choice,
        some => format!("Disable {}. {choice}", all_of(events(model, some))),
    }
}

/// A decision, and what the plant made of it.
pub(crate) fn played(model: &Model, event: EventId, played: &Deed) -> String {
    match &played.outcomes[..] {
        [_] => deed(model, played),
        some => format!(
            "{} Of {}, the plant picks {}.",
            deed(model, played),
            either(events(model, some)),
            model.name(event)
        ),
    }
}

/// Where there is nothing to decide.
pub(crate) fn no_deed(is_winning: bool) -> &'static str {
    if is_winning { "This is a target." } else { "There is no guarantee from here." }
}

/// Why the controller cannot make sure of an event that has rivals.
fn unsure(model: &Model, event: EventId) -> &'static str {
    if model.events[event].forcible { "weak forcing beats only the clock" } else { "it cannot be forced" }
}

pub(crate) fn obstacle(model: &Model, event: EventId, rivals: &[EventId]) -> String {
    let (name, why) = (model.name(event), unsure(model, event));
    format!("The way on is {name}, but {why}, and {} may come first.", all_of(events(model, rivals)))
}

pub(crate) fn defeat(space: &dyn Space, defeat: &Defeat) -> String {
    let model = space.model();
    let reason = match defeat.loop_start {
        _ if !defeat.can_reach_target => "No target can be reached from the source at all.".to_owned(),
        Some(start) => {
            let legs = defeat.trail.legs[start..].iter();
            let cycle: Vec<_> = legs.flat_map(|leg| std::iter::repeat_n(leg.event, leg.times)).collect();
            format!("The plant can hold the system in the loop `{}` for ever.", model.brief_word(&cycle))
        }
        None => format!(
            "The plant can lead the system to {}, where nothing more can happen.",
            state(space, defeat.trail.end)
        ),
    };
    let Some((place, event)) = defeat.way_on else { return reason };
    format!(
        "{reason} In {} the way on is `{}`, but {}.",
        state(space, place),
        model.name(event),
        unsure(model, event)
    )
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

pub(crate) fn delay(model: &Model, Cause { delay, bound }: Cause, event: Option<EventId>) -> String {
    let [own, other] = [event, bound]
        .map(|event| event.map(|event| format!("{} {}", model.name(event), model.bounds(event))));
    let (name, own) = (event.map(|event| model.name(event)).unwrap_or_default(), own.unwrap_or_default());
    match (delay, other) {
        (Delay::Behind, Some(other)) => format!("the run waits for {other}"),
        _ if event.is_none() => "no event follows".into(),
        (Delay::LowerBound, _) => format!("the lower bound of {own}"),
        (Delay::UpperBound, _) => format!("the plant's choice, within the upper bound of {own}"),
        (Delay::Disabled, Some(other)) => {
            format!("the supervisor disables {name} while the run waits for {other}")
        }
        (Delay::Disabled, None) => format!("the supervisor disables {name} until then"),
        (Delay::Plant, _) => format!("the plant's own ticks lead up to {name}"),
        (Delay::Unforced | Delay::Behind, _) => format!("no bound: {name} could already occur"),
    }
}

pub(crate) fn tightening(
    model: &Model,
    deadline: usize,
    before: Option<usize>,
    after: Option<usize>,
) -> String {
    let time = |count| ticks(count, model.tick_microseconds);
    let (goal, now) = (time(deadline), before.map_or("no guarantee".into(), time));
    match after {
        None => "There is no guarantee, with or without tighter bounds among those tried.".into(),
        Some(worst) if after == before && worst <= deadline => {
            format!("The deadline of {goal} is met already: the worst case is {now}.")
        }
        Some(worst) if worst <= deadline => format!(
            "These bounds meet the deadline of {goal}: the worst case goes from {now} to {}.",
            time(worst)
        ),
        Some(_) if after == before => format!(
            "The deadline of {goal} is not met: no tighter bounds were found that do better than {now}."
        ),
        Some(worst) => format!(
            "The deadline of {goal} is not met: the best bounds found take the worst case from {now} to {}.",
            time(worst)
        ),
    }
}
