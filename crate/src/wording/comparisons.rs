//! How the answers on the projection and on the decentralized loop compare with the supervisor's.

use super::events;
use crate::analysis::orders::Flaw;
use crate::model::{EventId, Model};
use crate::text::all_of;

pub(crate) enum Orders<'a> {
    NeitherHasAPath,
    SamePath,
    /// The supervisor's word is flawed in the projection, or else longer than the projection's own.
    Differ {
        word: &'a [EventId],
        flaw: Option<Flaw>,
        projection_has_path: bool,
    },
    OnlyProjection(Option<Impasse<'a>>),
}

/// Where the supervisor is stuck.
pub(crate) struct Impasse<'a> {
    /// Of that state, if it has one.
    pub number: Option<usize>,
    pub label: &'a str,
    pub reason: &'a str,
    /// Whether `tick` takes part.
    pub is_about_time: bool,
}

pub(crate) fn orders(model: &Model, orders: &Orders) -> String {
    match orders {
        Orders::NeitherHasAPath => "The two orders agree: neither has a forcible path.".into(),
        Orders::SamePath => {
            "The two orders agree: without its ticks, the supervisor's path is a best path of the projection."
                .into()
        }
        Orders::Differ { word, flaw: found, projection_has_path } => {
            let how = if *projection_has_path {
                "their best paths are not the same"
            } else {
                "only the supervisor has a path"
            };
            let why = match found {
                Some(found) => flaw(model, word, found),
                None => "Without `tick` as a rival, the projection has a shorter one.".to_owned(),
            };
            format!("The two orders differ: {how}. {why}")
        }
        Orders::OnlyProjection(found) => {
            let why = match found {
                Some(found) => impasse(found),
                None => {
                    "It merges the source with states that the supervisor cannot reach from there.".to_owned()
                }
            };
            format!("The two orders differ: only the projection has a path. {why}")
        }
    }
}

fn impasse(Impasse { number, label, reason, is_about_time }: &Impasse) -> String {
    let why = if *is_about_time {
        "Removing `tick` removes a rival."
    } else {
        "It merges states that the supervisor tells apart."
    };
    let state = super::number_or_label(*number, || (*label).to_owned());
    format!("{why} The supervisor is stuck in {state}. {reason}")
}

fn flaw(model: &Model, word: &[EventId], flaw: &Flaw) -> String {
    let at = |place: usize| match place {
        0 => "at the source".to_owned(),
        _ => format!("after `{}`", super::brief_events(model, &word[..place])),
    };
    match *flaw {
        Flaw::TargetAlready(place) => {
            let here = at(place);
            format!(
                "The projection is at a target already {here}, since it cannot tell now from a few ticks later."
            )
        }
        Flaw::Rivals(place, ref rivals) => {
            let here = at(place);
            let rivals = all_of(events(model, rivals));
            let name = model.name(word[place]);
            format!("The projection forgets the timers, so {here} it lets {rivals} come before {name}.")
        }
        Flaw::Returns(place) => {
            let name = model.name(word[place]);
            format!("In the projection, {name} {} only returns to an earlier state.", at(place))
        }
        Flaw::EndsElsewhere => "In the projection, this path does not end in the chosen state.".to_owned(),
    }
}

pub(crate) enum Team<'a> {
    Empty,
    OtherLanguages,
    /// This local automaton does not accept a path.
    Refuses(&'a str),
    OtherCost,
    SameCost,
    NoPath,
}

pub(crate) fn team(team: &Team) -> String {
    match team {
        Team::Empty => "The supervisor is empty, so it has no local automata.".into(),
        Team::OtherLanguages => "The closed loop does not have the supervisor's languages.".into(),
        Team::Refuses(local) => format!("`{local}` does not accept a path."),
        Team::OtherCost => {
            "The closed loop has the supervisor's languages, but another answer. It merges some of \
             the supervisor's states, and transitions that lead to one state are not rivals."
                .into()
        }
        Team::SameCost => {
            "Same best cost as the centralized supervisor, and every local automaton accepts each path."
                .into()
        }
        Team::NoPath => "Like the centralized supervisor, the closed loop has no forcible path.".into(),
    }
}
