//! Do projection and path solving commute on a question? Often not, so this computes both orders.

use super::question::Placed;
use super::{Ranking, Solution, Stage, Workspace};
use crate::analysis::paths::Objective;
use crate::error::Result;
use crate::explicit::graph::Edge;
use crate::model::{EventId, Question};
use crate::text::all_of;
use std::collections::HashSet;

data! {
    /// The two orders, each by its path with the fewest events.
    pub struct Orders {
        /// Solve, then project: the supervisor's path without its ticks.
        pub solve_first: Option<Vec<String>>,
        /// Project, then solve: the projection's path.
        pub project_first: Option<Vec<String>>,
        /// Neither has a path, or the first is a forcible path of the projection and as short as any.
        pub agree: bool,
        pub report: String,
    }
}

impl Workspace {
    /// Solves before and after the tick projection, and says whether the answers agree and, if not, why.
    pub fn compare_orders(&self, question: &Question) -> Result<Orders> {
        let solve = |on| self.solve(question, &Ranking { minimize: Objective::Events, paths: 1, on });
        let (before, after) = (solve(Stage::Supervisor)?, solve(Stage::Projected)?);
        let tick_free = |solution: &Solution| {
            Some(
                solution
                    .paths
                    .first()?
                    .events
                    .iter()
                    .filter(|event| *event != "tick")
                    .cloned()
                    .collect::<Vec<_>>(),
            )
        };
        let (solve_first, project_first) = (tick_free(&before), tick_free(&after));
        let difference = match (&solve_first, &project_first, self.place(question, Stage::Projected)?) {
            (Some(word), other, Some(placed)) => {
                let flaw = self.flaw_in_projection(&placed, &self.events(word)?)?;
                let lead = if other.is_none() {
                    "only the supervisor has a path"
                } else {
                    "their best paths are not the same"
                };
                let is_longer = other.as_ref().is_some_and(|other| other.len() < word.len());
                let shorter = is_longer
                    .then(|| "Without `tick` as a rival, the projection has a shorter one.".to_owned());
                flaw.or(shorter).map(|why| format!("{lead}. {why}"))
            }
            (None, Some(_), _) => {
                Some(format!("only the projection has a path. {}", hidden_by_projection(&before)))
            }
            _ => None,
        };
        let report = match &difference {
            Some(difference) => format!("The two orders differ: {difference}"),
            None if solve_first.is_none() => "The two orders agree: neither has a forcible path.".to_owned(),
            None => "The two orders agree: without its ticks, the supervisor's path is a best path of the projection.".to_owned(),
        };
        Ok(Orders { solve_first, project_first, agree: difference.is_none(), report })
    }

    /// Why a word of the projection is not a forcible path there.
    fn flaw_in_projection(&self, placed: &Placed, word: &[EventId]) -> Result<Option<String>> {
        let arena = self.arena(placed);
        let (mut state, mut visited) = (placed.source, HashSet::from([placed.source]));
        for (index, edge @ Edge { event, target }) in
            self.follow(arena.graph, state, word)?.into_iter().enumerate()
        {
            let place = if index == 0 {
                "at the source".to_owned()
            } else {
                format!("after `{}`", self.model.brief_word(&word[..index]))
            };
            let (name, rivals) =
                (self.model.name(event), self.model.names(arena.unbeaten(state, edge, arena.forcing)));
            if placed.targets[state] {
                return Ok(Some(format!(
                    "The projection is at a target already {place}, since it cannot tell now from a few ticks later."
                )));
            } else if !rivals.is_empty() {
                return Ok(Some(format!(
                    "The projection forgets the timers, so {place} it lets {} come before {name}.",
                    all_of(&rivals)
                )));
            } else if !visited.insert(target) {
                return Ok(Some(format!(
                    "In the projection, {name} {place} only returns to an earlier state."
                )));
            }
            state = target;
        }
        Ok((!placed.targets[state])
            .then(|| "In the projection, this path does not end in the chosen state.".to_owned()))
    }
}

fn hidden_by_projection(before: &Solution) -> String {
    let Some(nearest) = before.obstacles.first() else {
        return "It merges the source with states that the supervisor cannot reach from there.".to_owned();
    };
    let about_time = before
        .obstacles
        .iter()
        .find(|each| each.event == "tick" || each.rivals.iter().any(|rival| rival == "tick"));
    let why = if about_time.is_some() {
        "Removing `tick` removes a rival."
    } else {
        "It merges states that the supervisor tells apart."
    };
    let obstacle = about_time.unwrap_or(nearest);
    format!("{why} The supervisor is stuck in state {}. {}", obstacle.state.id, obstacle.reason)
}
