//! Do projection and path solving commute on a question? Often not, so this computes both orders.

use super::{Obstacle, Ranking, Solution, Workspace};
use crate::analysis::orders::flaw;
use crate::engine::{Objective, Stage};
use crate::error::Result;
use crate::model::{Question, TICK};
use crate::wording::comparisons::{self, Impasse, Orders as Outcome};

data! {
    /// The two orders, each by its path with the fewest events.
    pub struct Orders {
        /// Solve, then project: the supervisor's path without its ticks.
        pub solve_first: Option<Vec<String>>,
        /// Project, then solve: the projection's path.
        pub project_first: Option<Vec<String>>,
        /// Neither has a path, or the first is a forcible path of the projection and as short as any.
        pub agree: bool,
        /// The comparison in words.
        pub report: String,
    }
}

impl Workspace {
    /// Solves before and after the tick projection, and says whether the answers agree and, if not, why.
    pub fn compare_orders(&self, question: &Question) -> Result<Orders> {
        let solve = |on| self.solve(question, &Ranking { minimize: Objective::Events, paths: 1, on });
        let (before, after) = (solve(Stage::Supervisor)?, solve(Stage::Projected)?);
        let tick_free = |solution: &Solution| {
            let word = solution.paths.first().map(|path| self.spelt_out(path)).transpose();
            word.map(|word| Some(word?.into_iter().filter(|&event| event != TICK).collect::<Vec<_>>()))
        };
        let (solve_first, project_first) = (tick_free(&before)?, tick_free(&after)?);
        let outcome = match (&solve_first, &project_first, self.place(question, Stage::Projected)?) {
            (Some(word), other, Some(placed)) => match flaw(&placed, word)? {
                None if other.as_ref().is_none_or(|other| other.len() >= word.len()) => Outcome::SamePath,
                flaw => Outcome::Differ { word, flaw, projection_has_path: other.is_some() },
            },
            (None, Some(_), _) => {
                let is_about_time =
                    |each: &&Obstacle| each.rivals.iter().chain([&each.event]).any(|event| event == "tick");
                let telling = before.obstacles.iter().find(is_about_time).or(before.obstacles.first());
                Outcome::OnlyProjection(telling.map(|each| Impasse {
                    state: each.state.id,
                    reason: &each.reason,
                    is_about_time: is_about_time(&each),
                }))
            }
            _ => Outcome::NeitherHasAPath,
        };
        Ok(Orders {
            solve_first: solve_first.as_deref().map(|word| self.names(word)),
            project_first: project_first.as_deref().map(|word| self.names(word)),
            agree: matches!(outcome, Outcome::SamePath | Outcome::NeitherHasAPath),
            report: comparisons::orders(self.model(), &outcome),
        })
    }
}
