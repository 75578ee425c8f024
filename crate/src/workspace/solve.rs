//! The timed reconfiguration solver (TRS), and its answer in words.

use super::question::Placed;
use super::{Stage, State, Workspace};
use crate::analysis::Arena;
use crate::analysis::field;
use crate::analysis::paths::{Objective, Paths};
use crate::analysis::steps::Means;
use crate::error::{Error, Result};
use crate::explicit::graph::{Edge, StateNumber};
use crate::model::{EventId, Forcing, Question, TICK};
use crate::text::{all_of, grouped};

const MOST_PATHS: usize = 10_000;
const MOST_EVENTS_IN_ALL_PATHS: usize = 20_000_000;
pub(super) const MOST_EXPLAINED_STEPS: usize = 2_000;
const MOST_OBSTACLES: usize = 8;

options! {
    /// Which paths are wanted.
    #[derive(Copy)]
    pub struct Ranking {
        pub minimize: Objective,
        /// At most this many.
        pub paths: usize,
        /// The graph to solve on.
        pub on: Stage,
    }
}

impl Default for Ranking {
    fn default() -> Self {
        Ranking { minimize: Objective::Ticks, paths: 3, on: Stage::Supervisor }
    }
}

data! {
    /// The forcible paths from a source to a target.
    #[derive(Default)]
    pub struct Solution {
        /// `None` when the supervisor is empty.
        pub source: Option<usize>,
        /// How many states are targets.
        pub targets: usize,
        pub solvable: bool,
        /// The size of the attraction field.
        pub field: usize,
        /// Best first.
        pub paths: Vec<Run>,
        /// With no path: where backtracking stopped, nearest to the source first, and only the first few.
        pub obstacles: Vec<Obstacle>,
        /// How many such states the source can reach. With none, it can reach no target by any means.
        pub obstacle_count: usize,
        /// The answer in a sentence.
        pub summary: String,
    }

    /// A sequence of transitions from the source.
    pub struct Run {
        /// With each `tick`.
        pub events: Vec<String>,
        pub ticks: usize,
        /// One for each event, up to 2,000.
        pub steps: Vec<Step>,
    }

    /// One transition, and what the controller does to get it.
    pub struct Step {
        pub from: usize,
        pub event: String,
        pub to: usize,
        pub forced: bool,
        pub disabled: Vec<String>,
        /// The rivals that cannot be disabled and that forcing beats.
        pub preempts: Vec<String>,
        /// Whether this step holds under weak forcing too.
        pub weak: bool,
        /// The same in words.
        pub reason: String,
    }

    /// A transition that would lead on to a target, but that the controller cannot make happen.
    pub struct Obstacle {
        pub state: State,
        pub event: String,
        /// What may happen in its place.
        pub rivals: Vec<String>,
        pub reason: String,
    }
}

impl Workspace {
    /// Finds the best forcible paths or, if there are none, what stands in their way.
    pub fn solve(&self, question: &Question, ranking: &Ranking) -> Result<Solution> {
        if ranking.paths > MOST_PATHS {
            return Err(Error::TooLarge(format!("at most {} paths can be listed", grouped(MOST_PATHS))));
        }
        let Some(placed) = self.place(question, ranking.on)? else {
            return Ok(Solution {
                summary: "The supervisor is empty, so there is no path.".into(),
                ..Solution::default()
            });
        };
        let (arena, source) = (self.arena(&placed), placed.source);
        let field = self.field(&placed)?;
        let mut solution = Solution {
            source: Some(source),
            targets: placed.targets.count_ones(..),
            solvable: field.states[source],
            field: field.states.count_ones(..),
            ..Solution::default()
        };
        let mut events = 0;
        for run in Paths::new(arena, &field, ranking.minimize, &self.budget)?.take(ranking.paths) {
            events += run.len();
            if events > MOST_EVENTS_IN_ALL_PATHS {
                let limit = grouped(MOST_EVENTS_IN_ALL_PATHS);
                return Err(Error::TooLarge(format!(
                    "these paths have more than {limit} events in all: ask for fewer"
                )));
            }
            solution
                .paths
                .push(self.run(source, &run, |index, state| self.forcible_step(&arena, state, run[index])));
        }
        if !solution.solvable {
            let obstacles = field::obstacles(&arena, source, &self.budget)?;
            solution.obstacle_count = obstacles.len();
            let nearest = obstacles.iter().take(MOST_OBSTACLES);
            solution.obstacles = nearest.map(|&(state, edge)| self.obstacle(&placed, state, edge)).collect();
        }
        solution.summary = summary(&solution, placed.targets[source]).into();
        Ok(solution)
    }

    /// `explain` is given the place of a step in the run, and the state that it leaves.
    pub(super) fn run(
        &self,
        source: StateNumber,
        run: &[Edge],
        explain: impl Fn(usize, StateNumber) -> Step,
    ) -> Run {
        let states = std::iter::once(source).chain(run.iter().map(|edge| edge.target));
        let explained = states.take(run.len().min(MOST_EXPLAINED_STEPS)).enumerate();
        Run {
            events: self.model.names(run.iter().map(|edge| edge.event)),
            ticks: run.iter().filter(|edge| edge.event == TICK).count(),
            steps: explained.map(|(index, state)| explain(index, state)).collect(),
        }
    }

    fn forcible_step(&self, arena: &Arena, from: StateNumber, edge: Edge) -> Step {
        let Means { forced, disabled, preempts } = arena.means(from, edge);
        let (event, disabled, preempts) =
            (self.model.name(edge.event), self.model.names(disabled), self.model.names(preempts));
        let mut reason = match (disabled.is_empty(), forced) {
            (true, true) => format!("Force {event} ahead of {}.", all_of(&preempts)),
            (false, true) => {
                format!("Disable {}; force {event} ahead of {}.", all_of(&disabled), all_of(&preempts))
            }
            (false, false) => format!("Disable {}; only {event} is left.", all_of(&disabled)),
            (true, false) => "Nothing else can happen.".to_owned(),
        };
        let unbeaten = self.model.names(arena.unbeaten(from, edge, Forcing::Weak));
        if !unbeaten.is_empty() {
            reason += &format!(" Not a weak step: {} could come first.", all_of(&unbeaten));
        }
        Step { from, event, to: edge.target, forced, disabled, preempts, weak: unbeaten.is_empty(), reason }
    }

    /// Why the controller cannot make sure of an event that has rivals.
    pub(super) fn why_unsure(&self, event: EventId) -> &'static str {
        if self.model.events[event].forcible {
            "weak forcing beats only the clock"
        } else {
            "it cannot be forced"
        }
    }

    pub(super) fn obstacle(&self, placed: &Placed, state: StateNumber, edge: Edge) -> Obstacle {
        let arena = self.arena(placed);
        let (event, rivals) =
            (self.model.name(edge.event), self.model.names(arena.unbeaten(state, edge, arena.forcing)));
        let why = self.why_unsure(edge.event);
        let reason = format!("The way on is {event}, but {why}, and {} may come first.", all_of(&rivals));
        Obstacle { state: placed.built.describe(state), event, rivals, reason }
    }
}

fn summary(solution: &Solution, at_target: bool) -> &'static str {
    match solution {
        _ if at_target => "The source is already a target.",
        Solution { solvable: true, .. } => "The controller can dictate every step to a target.",
        Solution { targets: 0, .. } => "No forcible path: the event can occur in no state.",
        Solution { obstacle_count: 0, .. } => {
            "No forcible path: no target can be reached from the source at all."
        }
        _ => "No forcible path: on every way to a target, the plant decides some step.",
    }
}
