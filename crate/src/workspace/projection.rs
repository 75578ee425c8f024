//! Do projection and path solving commute on a question? Often not, so this computes both orders.

use super::{Obstacle, Ranking, Solution, Workspace};
use crate::analysis::orders::flaw;
use crate::engine::{Objective, Stage};
use crate::error::Result;
use crate::model::{EventId, Question, TICK};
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
        let fewest_events = |on| Ranking { minimize: Objective::Events, paths: 1, on };
        let on_supervisor = self.solve(question, &fewest_events(Stage::Supervisor))?;
        let on_projection = self.solve(question, &fewest_events(Stage::Projected))?;
        let solve_first = self.best_without_ticks(&on_supervisor)?;
        let project_first = self.best_without_ticks(&on_projection)?;

        let outcome = match (&solve_first, &project_first, self.place(question, Stage::Projected)?) {
            (Some(word), other, Some(placed)) => match flaw(&placed, word)? {
                None if other.as_ref().is_none_or(|other| other.len() >= word.len()) => Outcome::SamePath,
                flaw => Outcome::Differ { word, flaw, projection_has_path: other.is_some() },
            },
            (None, Some(_), _) => Outcome::OnlyProjection(impasse(&on_supervisor.obstacles)),
            _ => Outcome::NeitherHasAPath,
        };
        Ok(Orders {
            solve_first: solve_first.as_deref().map(|word| self.names(word)),
            project_first: project_first.as_deref().map(|word| self.names(word)),
            agree: matches!(outcome, Outcome::SamePath | Outcome::NeitherHasAPath),
            report: comparisons::orders(self.model(), &outcome),
        })
    }

    fn best_without_ticks(&self, solution: &Solution) -> Result<Option<Vec<EventId>>> {
        let Some(best) = solution.paths.first() else { return Ok(None) };
        let events = self.word(&best.events)?.into_iter().map(|(event, _)| event);
        Ok(Some(events.filter(|&event| event != TICK).collect()))
    }
}

/// The obstacle that tells most. One about time is what the projection cannot see.
fn impasse(obstacles: &[Obstacle]) -> Option<Impasse<'_>> {
    let obstacle = obstacles.iter().find(|each| is_about_time(each)).or(obstacles.first())?;
    Some(Impasse {
        number: (!obstacle.state.unnumbered).then_some(obstacle.state.id),
        label: &obstacle.state.label,
        reason: &obstacle.reason,
        is_about_time: is_about_time(obstacle),
    })
}

fn is_about_time(obstacle: &Obstacle) -> bool {
    obstacle.event == "tick" || obstacle.rivals.iter().any(|rival| rival == "tick")
}
