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
    /// With the state where the supervisor is stuck, why, and whether `tick` takes part.
    OnlyProjection(Option<(usize, &'a str, bool)>),
}

pub(crate) fn orders(model: &Model, orders: &Orders) -> String {
    let difference = match orders {
        Orders::NeitherHasAPath => return "The two orders agree: neither has a forcible path.".into(),
        Orders::SamePath => {
            return "The two orders agree: without its ticks, the supervisor's path is a best path of the projection.".into();
        }
        Orders::Differ { word, flaw: found, projection_has_path } => {
            let lead = if *projection_has_path { "their best paths are not the same" } else { "only the supervisor has a path" };
            let shorter = || "Without `tick` as a rival, the projection has a shorter one.".to_owned();
            format!("{lead}. {}", found.as_ref().map_or_else(shorter, |found| flaw(model, word, found)))
        }
        Orders::OnlyProjection(None) => {
            "only the projection has a path. It merges the source with states that the supervisor cannot reach from there.".into()
        }
        Orders::OnlyProjection(Some((state, reason, is_about_time))) => {
            let why = if *is_about_time { "Removing `tick` removes a rival." } else { "It merges states that the supervisor tells apart." };
            format!("only the projection has a path. {why} The supervisor is stuck in state {state}. {reason}")
        }
    };
    format!("The two orders differ: {difference}")
}

fn flaw(model: &Model, word: &[EventId], flaw: &Flaw) -> String {
    let at = |place: usize| match place {
        0 => "at the source".to_owned(),
        _ => format!("after `{}`", model.brief_word(&word[..place])),
    };
    match *flaw {
        Flaw::TargetAlready(place) => {
            format!(
                "The projection is at a target already {}, since it cannot tell now from a few ticks later.",
                at(place)
            )
        }
        Flaw::Rivals(place, ref rivals) => {
            let (rivals, name) = (all_of(events(model, rivals)), model.name(word[place]));
            format!(
                "The projection forgets the timers, so {} it lets {rivals} come before {name}.",
                at(place)
            )
        }
        Flaw::Returns(place) => {
            format!(
                "In the projection, {} {} only returns to an earlier state.",
                model.name(word[place]),
                at(place)
            )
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
