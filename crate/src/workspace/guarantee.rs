//! The guarantee, in numbers and in words.

use super::question::Placed;
use super::{Run, Stage, State, Step, Workspace};
use crate::analysis::game::{Choice, Game};
use crate::error::Result;
use crate::explicit::graph::Edge;
use crate::model::{Forcing, Question, TICK};
use crate::text::{counted, either};

data! {
    /// What the controller can promise, whatever the plant does.
    #[derive(Default)]
    pub struct Guarantee {
        /// `None` when the supervisor is empty.
        pub source: Option<usize>,
        /// The most ticks from the source to a target. `None` if the source loses.
        pub worst_ticks: Option<usize>,
        /// How many states have a guarantee, out of `states`.
        pub winning: usize,
        pub states: usize,
        /// The largest `worst_ticks` of a winning state.
        pub max_ticks: Option<usize>,
        /// The first state that needs `max_ticks`.
        pub worst_state: Option<State>,
        /// A play of the strategy from the source that takes `worst_ticks`.
        pub worst_run: Option<Run>,
        /// If the source loses, how.
        pub witness: Option<Witness>,
        /// The answer in a sentence.
        pub summary: String,
    }

    /// A play in which the plant keeps the system from every target. It has such an answer to any decision.
    pub struct Witness {
        pub run: Run,
        /// The events from this place on can repeat for ever. With none, the run ends in a dead end.
        pub loop_start: Option<usize>,
        pub reason: String,
    }
}

impl Workspace {
    /// Solves the game between the controller and the plant, for every state of the supervisor.
    pub fn guarantee(&self, question: &Question) -> Result<Guarantee> {
        let Some(placed) = self.place(question, Stage::Supervisor)? else {
            return Ok(Guarantee {
                summary: "The supervisor is empty, so nothing is guaranteed.".into(),
                ..Guarantee::default()
            });
        };
        let (game, source) = (self.game(&placed)?, placed.source);
        let ticks = |state| game.promise(state).map(|promise| promise.ticks as usize);
        let worst_ticks = ticks(source);
        Ok(Guarantee {
            source: Some(source),
            worst_ticks,
            winning: game.winning.count_ones(..),
            states: placed.built.graph().states(),
            max_ticks: game.worst.and_then(ticks),
            worst_state: game.worst.map(|state| placed.built.describe(state)),
            worst_run: worst_ticks.map(|_| self.play(&placed, &game.worst_run(&self.arena(&placed), source))),
            witness: worst_ticks.is_none().then(|| self.witness(&placed, &game)).transpose()?,
            summary: match worst_ticks {
                _ if placed.targets[source] => "The source is already a target.".into(),
                Some(0) => "Guaranteed with no tick passing, whatever the plant does.".into(),
                Some(ticks) => {
                    format!("Guaranteed within {}, whatever the plant does.", counted(ticks, "tick"))
                }
                None => "No guarantee: the controller cannot make sure of reaching a target.".into(),
            },
        })
    }

    fn witness(&self, placed: &Placed, game: &Game) -> Result<Witness> {
        let found = game.witness(&self.arena(placed), placed.source, &self.budget)?;
        let events: Vec<_> = found.run.iter().map(|(_, edge)| edge.event).collect();
        let end = found.run.last().map_or(placed.source, |(_, edge)| edge.target);
        let mut reason = match found.loop_start {
            _ if !found.can_reach_target => "No target can be reached from the source at all.".to_owned(),
            Some(start) => format!(
                "The plant can hold the system in the loop `{}` for ever.",
                self.model.brief_word(&events[start..])
            ),
            None => format!("The plant can lead the system to state {end}, where nothing more can happen."),
        };
        if let Some((state, Edge { event, .. })) = found.way_on {
            let (name, why) = (self.model.name(event), self.why_unsure(event));
            reason += &format!(" In state {state} the way on is `{name}`, but {why}.");
        }
        Ok(Witness { run: self.play(placed, &found.run), loop_start: found.loop_start, reason })
    }

    fn play(&self, placed: &Placed, moves: &[(Choice, Edge)]) -> Run {
        let (arena, edges) = (self.arena(placed), moves.iter().map(|(_, edge)| *edge).collect::<Vec<_>>());
        self.run(placed.source, &edges, |index, from| {
            let (choice, Edge { event, target: to }) = moves[index];
            let decision = self.decide(placed, from, Some(choice), None);
            let (event, mut reason) = (self.model.name(event), decision.reason);
            if decision.outcomes.len() > 1 {
                reason += &format!(" Of {}, the plant picks {event}.", either(&decision.outcomes));
            }
            let beats_only_tick =
                decision.preempts.iter().all(|rival| *rival == self.model.events[TICK].name);
            let weak = arena.forcing == Forcing::Weak || beats_only_tick;
            Step {
                from,
                event,
                to,
                forced: decision.force.is_some(),
                disabled: decision.disable,
                preempts: decision.preempts,
                weak,
                reason,
            }
        })
    }
}
