//! The timed reconfiguration solver (TRS): forcible paths, or what stands in their way.

use super::ids::id_of;
use super::question::starts_at_target;
use super::{Run, State, Workspace};
use crate::analysis::Placed;
use crate::analysis::paths::{Next, Paths};
use crate::analysis::run::enforce;
use crate::engine::{Count, Edge, Field, Handle, Objective, Obstacles, Stage};
use crate::error::{Error, Result};
use crate::model::Question;
use crate::text::grouped;
use crate::wording::runs::{self, Finding};

const MOST_PATHS: usize = 10_000;
const MOST_OBSTACLES: usize = 8;

options! {
    /// Which paths are wanted.
    #[derive(Copy)]
    pub struct Ranking {
        /// What the best path has least of.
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
        /// Whether there is a forcible path.
        pub solvable: bool,
        /// The size of the attraction field.
        pub field: usize,
        /// Best first.
        pub paths: Vec<Run>,
        /// The search for further paths reached its limit, so there may be more.
        pub cut_short: bool,
        /// With no path: where backtracking stopped, nearest to the source first, and only the first few.
        pub obstacles: Vec<Obstacle>,
        /// How many such states the source can reach. With none, it can reach no target by any means.
        pub obstacle_count: usize,
        /// The same three counts, where they may be too large for `usize`.
        pub exact: SolutionCounts,
        /// The counts were left out, as [`Settings::uncounted`](crate::Settings::uncounted) asks. This is serialised only
        /// where it is true.
        #[serde(skip_serializing_if = "std::ops::Not::not")]
        #[cfg_attr(feature = "typescript", tsify(optional))]
        pub uncounted: bool,
        /// The answer in a sentence.
        pub summary: String,
        /// That the supervisor has given up a starting state. This is serialised only if there are any.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        #[cfg_attr(feature = "typescript", tsify(optional))]
        pub warnings: Vec<String>,
    }

    /// The counts of a [`Solution`], exact at any size.
    #[derive(Default)]
    pub struct SolutionCounts {
        /// The states that are targets.
        pub targets: Count,
        /// Those of the attraction field.
        pub field: Count,
        /// Those where backtracking stopped.
        pub obstacle_count: Count,
    }

    /// A transition that would lead on to a target, but that the controller cannot make happen.
    pub struct Obstacle {
        /// Where it starts.
        pub state: State,
        /// Its event.
        pub event: String,
        /// What may happen in its place.
        pub rivals: Vec<String>,
        /// The same in words.
        pub reason: String,
    }
}

impl Workspace {
    /// Finds the best forcible paths or, if there are none, what stands in their way.
    pub fn solve(&self, question: &Question, ranking: &Ranking) -> Result<Solution> {
        if ranking.paths > MOST_PATHS {
            return Err(Error::TooLarge(format!("at most {} paths can be listed", grouped(MOST_PATHS))));
        }
        self.ask(ranking.on, || self.find_solution(question, ranking))
    }

    fn find_solution(&self, question: &Question, ranking: &Ranking) -> Result<Solution> {
        let Some(placed) = self.place(question, ranking.on)? else {
            return Ok(Solution { summary: runs::solution(Finding::Empty).into(), ..Solution::default() });
        };
        let Placed { engine, source, aim, .. } = &placed;
        let field = engine.field(aim, *source)?;
        let mut solution = Solution {
            source: Some(id_of(&**engine, *source)),
            solvable: field.contains(*source),
            uncounted: self.skips_counts(&**engine),
            warnings: self.supervisor_warnings()?,
            ..Solution::default()
        };
        if !solution.uncounted {
            solution.exact.targets = engine.count(&aim.targets)?;
            solution.exact.field = field.size()?;
        }

        if solution.solvable {
            self.add_paths(&mut solution, &placed, &*field, ranking)?;
        } else {
            let Obstacles { count, nearest } = engine.obstacles(aim, *source, MOST_OBSTACLES)?;
            if !solution.uncounted {
                solution.exact.obstacle_count = count()?;
            }
            for stop in nearest {
                solution.obstacles.push(self.obstacle(&placed, stop)?);
            }
        }

        solution.targets = solution.exact.targets.saturated();
        solution.field = solution.exact.field.saturated();
        solution.obstacle_count = solution.exact.obstacle_count.saturated();
        let finding = match solution {
            _ if starts_at_target(&placed)? => Finding::Arrived,
            Solution { cut_short: true, .. } => Finding::SomePaths,
            Solution { solvable: true, .. } => Finding::Paths,
            _ if !engine.has_any(&aim.targets)? => Finding::NoTargets,
            _ if solution.obstacles.is_empty() => Finding::Unreachable,
            _ => Finding::PlantDecides,
        };
        Ok(Solution { summary: runs::solution(finding).into(), ..solution })
    }

    fn add_paths(
        &self,
        solution: &mut Solution,
        placed: &Placed,
        field: &dyn Field,
        ranking: &Ranking,
    ) -> Result<()> {
        let mut paths = Paths::new(placed, field, ranking.minimize)?;
        // The runs of one answer count against the memory limit together.
        let mut held = Vec::new();
        let mut spelt = 0;
        while solution.paths.len() < ranking.paths {
            let next = paths.next()?;
            solution.cut_short = matches!(next, Next::Undecided);
            let Next::Path(path) = next else { break };
            let mut run = enforce(placed, &path, self.unfolded(ranking.paths))?;
            let path = self.path(placed, &mut run, spelt)?;
            spelt += path.events.len();
            solution.paths.push(path);
            held.push(run.held);
        }
        Ok(())
    }

    fn obstacle(
        &self,
        Placed { engine, aim, .. }: &Placed,
        (state, edge): (Handle, Edge),
    ) -> Result<Obstacle> {
        let rivals = engine.node(state)?.fork(self.model(), aim.forcing).unbeaten(edge, aim.forcing);
        Ok(Obstacle {
            state: State::new(&**engine, state)?,
            event: self.model().name(edge.event),
            rivals: self.names(&rivals),
            reason: runs::obstacle(self.model(), edge.event, &rivals),
        })
    }
}
