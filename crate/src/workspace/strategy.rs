//! The strategy behind a guarantee: state by state, and as a file.

use super::question::Placed;
use super::states::existing;
use super::{Stage, Workspace};
use crate::analysis::game::{Choice, Game, Promise};
use crate::error::{Error, Result};
use crate::explicit::graph::StateNumber;
use crate::formats::write_csv;
use crate::language::print::word;
use crate::model::{Question, TICK};
use crate::text::all_of;
use serde::Deserialize;
use std::io::{self, Write};

data! {
    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum Action {
        /// The state is a target.
        Arrived,
        /// Disable all that can be, and let the plant move.
        Wait,
        /// Disable all events but one.
        Allow,
        Force,
        /// The state has no guarantee.
        Losing,
    }

    /// What the strategy does in one state.
    pub struct Decision {
        pub state: usize,
        pub label: String,
        pub worst_ticks: Option<usize>,
        pub worst_steps: Option<usize>,
        pub action: Action,
        pub force: Option<String>,
        pub disable: Vec<String>,
        /// What the forced event beats.
        pub preempts: Vec<String>,
        /// The events among which the plant then picks.
        pub outcomes: Vec<String>,
        pub reason: String,
    }

    #[derive(Copy, Eq, Deserialize)]
    #[serde(rename_all = "snake_case")]
    pub enum StrategyFormat {
        Json,
        Csv,
    }
}

impl Workspace {
    /// What the strategy for a question's targets does in a state of the supervisor.
    pub fn decision(&self, question: &Question, state: usize) -> Result<Decision> {
        let state = existing(self.build(Stage::Supervisor)?.graph(), state)?;
        let placed = self.place(question, Stage::Supervisor)?.expect("the supervisor has a state");
        Ok(self.follow_strategy(&placed, &*self.game(&placed)?, state))
    }

    /// Streams the decision of every state of the supervisor.
    pub fn write_strategy(
        &self,
        question: &Question,
        format: StrategyFormat,
        out: &mut dyn Write,
    ) -> Result<()> {
        let placed = self.place(question, Stage::Supervisor)?;
        let solved = placed.map(|placed| self.game(&placed).map(|game| (placed, game))).transpose()?;
        let decisions = solved.iter().flat_map(|(placed, game)| {
            let states = placed.built.graph().states();
            (0..states).map(move |state| {
                self.budget.step("writing", state, states);
                self.follow_strategy(placed, game, state)
            })
        });
        match format {
            StrategyFormat::Json => write_json(question, decisions, out),
            StrategyFormat::Csv => write_csv(COLUMNS, decisions.map(cells), out),
        }
        .map_err(Error::from)
    }

    fn follow_strategy(&self, placed: &Placed, game: &Game, state: StateNumber) -> Decision {
        self.decide(placed, state, game.choice(&self.arena(placed), state), game.promise(state))
    }

    pub(super) fn decide(
        &self,
        placed: &Placed,
        state: StateNumber,
        choice: Option<Choice>,
        promise: Option<Promise>,
    ) -> Decision {
        let arena = self.arena(placed);
        let outcomes: Vec<_> =
            choice.iter().flat_map(|&choice| arena.outcomes(state, choice)).map(|edge| edge.event).collect();
        let events = arena
            .graph
            .is_preempted(state)
            .then_some(TICK)
            .into_iter()
            .chain(arena.graph.edges(state).map(|edge| edge.event));
        let excluded = events.filter(|event| choice.is_some() && outcomes.binary_search(event).is_err());
        let (disable, preempts): (Vec<_>, Vec<_>) =
            excluded.partition(|&event| arena.events[event].prohibitible);
        let (disable, preempts) = (self.model.names(disable), self.model.names(preempts));
        let (action, force, deed) = match choice {
            None if promise.is_some() => (Action::Arrived, None, "This is a target.".to_owned()),
            None => (Action::Losing, None, "There is no guarantee from here.".to_owned()),
            Some(Choice::Wait) => (Action::Wait, None, "Wait.".to_owned()),
            Some(Choice::Allow(edge)) => {
                (Action::Allow, None, format!("Allow {}.", self.model.name(edge.event)))
            }
            Some(Choice::Force(edge)) => {
                let ahead = if preempts.is_empty() {
                    String::new()
                } else {
                    format!(" ahead of {}", all_of(&preempts))
                };
                (
                    Action::Force,
                    Some(self.model.name(edge.event)),
                    format!("Force {}{ahead}.", self.model.name(edge.event)),
                )
            }
        };
        Decision {
            state,
            label: placed.built.label(state),
            worst_ticks: promise.map(|promise| promise.ticks as usize),
            worst_steps: promise.map(|promise| promise.steps as usize),
            reason: if disable.is_empty() { deed } else { format!("Disable {}. {deed}", all_of(&disable)) },
            action,
            force,
            disable,
            preempts,
            outcomes: self.model.names(outcomes),
        }
    }
}

fn write_json(
    question: &Question,
    decisions: impl Iterator<Item = Decision>,
    out: &mut dyn Write,
) -> io::Result<()> {
    write!(out, "{{\"question\":{},\"strategy\":[", serde_json::to_string(question)?)?;
    for decision in decisions {
        out.write_all(if decision.state == 0 { b"\n" } else { b",\n" })?;
        serde_json::to_writer(&mut *out, &decision)?;
    }
    writeln!(out, "\n]}}")
}

const COLUMNS: [&str; 8] =
    ["state", "label", "worst_ticks", "worst_steps", "action", "force", "disable", "outcomes"];

fn cells(each: Decision) -> [String; 8] {
    let number = |value: Option<usize>| value.map(|value| value.to_string()).unwrap_or_default();
    let list = |events: &[String]| word(events.iter().map(String::as_str));
    let (ticks, steps, action) =
        (number(each.worst_ticks), number(each.worst_steps), format!("{:?}", each.action).to_lowercase());
    [
        each.state.to_string(),
        each.label,
        ticks,
        steps,
        action,
        list(each.force.as_slice()),
        list(&each.disable),
        list(&each.outcomes),
    ]
}
