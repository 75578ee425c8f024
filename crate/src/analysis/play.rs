//! Plays of a solved game: the strategy against the plant at its slowest, and a play that the controller loses.
//! Both are linear in their leaps.

use super::Placed;
use super::leap::{Leap, MAY_LEAP, add_steps};
use super::run::{ControlAction, FoldedRun};
use super::trail::{Line, Trail};
use crate::budget::Held;
use crate::engine::{Choice, Edge, Game, Handle, Measure, Node};
use crate::error::Result;
use crate::model::{EventId, TICK};

/// A visited state in the map and in the list, which may just have doubled.
const VISIT_BYTES: usize = 96;
/// The distance of a state from which no target can be reached.
const UNREACHABLE: u32 = u32::MAX;

/// A play of the strategy that takes all the ticks promised. The strategy wins, so it ends at a target.
pub(crate) fn worst_run(
    placed: &Placed,
    game: &dyn Game,
    unfolded: usize,
) -> Result<FoldedRun<ControlAction>> {
    let mut run = FoldedRun::new(placed, unfolded)?;
    while let Some(choice) = game.choice(run.end)? {
        let node = placed.engine.node(run.end)?;
        let mut leap = Leap::step(run.end, slowest_outcome(placed, game, &node, choice)?);
        if MAY_LEAP && leap.event == TICK {
            leap = slowest_wait(placed, game, leap)?;
        }
        run.push(placed, leap, control_action(placed, &node, choice))?;
    }
    Ok(run)
}

/// A tick, for as long as it is the slowest outcome of waiting, and keeps the promise. No decision is better then.
fn slowest_wait(placed: &Placed, game: &dyn Game, tick: Leap) -> Result<Leap> {
    let space = &*placed.engine;
    let steady = tick.most_times(space)?.min(game.steady_ticks(tick.from)?);
    let is_slowest = |state| {
        let slowest = slowest_outcome(placed, game, &space.node(state)?, Choice::Wait)?;
        Ok(slowest.event == TICK && game.promise(slowest.target)? < game.promise(state)?)
    };
    tick.as_long_as(space, steady, is_slowest)
}

/// The last of the outcomes after which the promise is worst.
fn slowest_outcome(placed: &Placed, game: &dyn Game, node: &Node, choice: Choice) -> Result<Edge> {
    let mut slowest = None;
    let mut worst = None;
    for edge in placed.fork(node).outcomes(choice) {
        let promise = game.promise(edge.target)?.map(|promise| promise.before(edge.event));
        if promise >= worst {
            worst = promise;
            slowest = Some(edge);
        }
    }
    Ok(slowest.expect("every decision has an outcome"))
}

fn control_action(placed: &Placed, node: &Node, choice: Choice) -> ControlAction {
    ControlAction::new(placed.engine.model(), node, placed.aim.forcing, choice)
}

/// A play that the controller loses.
pub(crate) struct LosingPlay {
    pub run: FoldedRun<ControlAction>,
    /// The play ends where this segment began. With none, it ends where the controller has no decision.
    pub loop_start: Option<usize>,
    pub can_reach_target: bool,
    pub way_on: Option<WayOn>,
}

/// Where a loop comes nearest to a target, and the event that would bring it nearer.
#[derive(Clone, Copy)]
pub(crate) struct WayOn {
    pub state: Handle,
    pub event: EventId,
}

/// In a losing state every decision has a losing outcome. So that the play is telling, the controller
/// makes for the nearest target by the surest way, and the plant closes a loop as soon as it can.
pub(crate) fn losing_play(placed: &Placed, game: &dyn Game, unfolded: usize) -> Result<LosingPlay> {
    let players = Players { placed, game, distances: placed.engine.distances_to(&placed.aim.targets)? };
    let lasso = players.play()?;

    let mut run = FoldedRun::new(placed, unfolded)?;
    let mut loop_start = None;
    for (place, round) in lasso.rounds.iter().enumerate() {
        if lasso.loop_start == Some(place) {
            loop_start = Some(run.seal());
        }
        let node = placed.engine.node(run.end)?;
        run.push(placed, round.outcome, control_action(placed, &node, round.choice))?;
    }

    let way_on = match lasso.loop_start {
        Some(start) => players.way_on(&lasso.rounds[start..])?,
        None => None,
    };
    let can_reach_target = players.distance(placed.source)? != UNREACHABLE;
    Ok(LosingPlay { run, loop_start, can_reach_target, way_on })
}

/// What the controller decides, and what the plant makes of it.
struct Round {
    choice: Choice,
    outcome: Leap,
}

/// Rounds from the source, up to a dead end or the first state that comes again.
struct Lasso {
    rounds: Vec<Round>,
    /// The round that began in that state.
    loop_start: Option<usize>,
    _held: Held,
}

/// The controller and the plant of a losing play.
struct Players<'a> {
    placed: &'a Placed,
    game: &'a dyn Game,
    /// The fewest steps to a target, whoever picks them.
    distances: Box<dyn Measure<u32> + 'a>,
}

impl Players<'_> {
    /// `state` is losing, and `visited` gives the steps that lead to each state before it. Every round adds a state to
    /// those, so the loop ends.
    fn play(&self) -> Result<Lasso> {
        let Placed { engine, budget, .. } = self.placed;
        let mut held = budget.hold(0)?;
        let mut rounds = Vec::new();
        let mut visited = Trail::default();
        let mut state = self.placed.source;
        let mut steps = 0;
        let loop_start = loop {
            held.add(VISIT_BYTES)?;
            budget.pulse("following the run", rounds.len());
            if let Some(earlier) = visited.place_of(&**engine, state) {
                break Some(self.begin_round_at(&mut rounds, earlier)?);
            }
            visited.add(state, steps);
            let Some(mut round) = self.round(state, &visited)? else { break None };
            if MAY_LEAP && round.outcome.event == TICK && round.outcome.to != state {
                round.outcome = self.wait(round.outcome, &visited)?;
                visited.add_leap(&**engine, round.outcome, steps)?;
            }
            state = round.outcome.to;
            steps = add_steps(steps, round.outcome.times as usize)?;
            rounds.push(round);
        };
        Ok(Lasso { rounds, loop_start, _held: held })
    }

    /// The place of the round that begins after so many steps. A wait is split if that is inside it.
    fn begin_round_at(&self, rounds: &mut Vec<Round>, mut steps: usize) -> Result<usize> {
        let mut place = 0;
        while steps >= rounds[place].outcome.times as usize {
            steps -= rounds[place].outcome.times as usize;
            place += 1;
        }
        if MAY_LEAP && steps > 0 {
            let (before, after) = rounds[place].outcome.split(&*self.placed.engine, steps as u32)?;
            rounds[place].outcome = before;
            place += 1;
            rounds.insert(place, Round { choice: Choice::Wait, outcome: after });
        }
        Ok(place)
    }

    /// The tick of a round, for as long as both players are sure to do the same. They go by the order of the distances
    /// after each transition, and by which transitions close a loop.
    fn wait(&self, tick: Leap, visited: &Trail) -> Result<Leap> {
        let space = &*self.placed.engine;
        let state = tick.from;
        let mut steady = tick.most_times(space)?;
        steady = steady.min(self.game.steady_ticks(state)?).min(self.distances.steady_ticks(state)?);
        if steady == 1 {
            return Ok(tick);
        }

        // No transition leads to a later state of the wait than its first, unless it is a loop in all of them.
        let node = space.node(state)?;
        let next = space.node(tick.to)?;
        let outcomes = self.losing_outcomes(&node, Choice::Wait)?;
        for (first, second) in outcomes.into_iter().zip(self.losing_outcomes(&next, Choice::Wait)?) {
            let targets = Line::new(space, first.target, second.target, steady);
            if let Some(meeting) = visited.meeting(space, &targets, usize::MAX) {
                steady = meeting.after.max(1);
            }
        }

        let order = self.order_of_distances(state)?;
        tick.as_long_as(space, steady, |later| Ok(self.order_of_distances(later)? == order))
    }

    /// For each transition of a state, how many lead nearer to a target.
    fn order_of_distances(&self, state: Handle) -> Result<Vec<usize>> {
        let distances = self.distances_after(&self.placed.engine.node(state)?.edges)?;
        let mut sorted = distances.clone();
        sorted.sort_unstable();
        Ok(distances.iter().map(|distance| sorted.partition_point(|other| other < distance)).collect())
    }

    /// `None` in a dead end.
    fn round(&self, state: Handle, visited: &Trail) -> Result<Option<Round>> {
        let node = self.placed.engine.node(state)?;
        let fork = self.placed.fork(&node);
        let distances = self.distances_after(&node.edges)?;
        let distance = |edge: Edge| distances[node.edges.partition_point(|other| other.event < edge.event)];

        // The controller takes the decision whose best outcome is nearest, and of those the one whose worst is.
        let decision = fork.choices().min_by_key(|&(choice, _)| {
            let best = fork.outcomes(choice).map(distance).min();
            let worst = fork.outcomes(choice).map(distance).max();
            (best, worst)
        });
        let Some((choice, _)) = decision else { return Ok(None) };

        // The plant takes a losing outcome: one that closes a loop if it can, and then the farthest.
        let closes_loop = |edge: Edge| visited.place_of(&*self.placed.engine, edge.target).is_some();
        let losing = self.losing_outcomes(&node, choice)?;
        let outcome = losing.into_iter().max_by_key(|&edge| (closes_loop(edge), distance(edge)));
        Ok(outcome.map(|edge| Round { choice, outcome: Leap::step(state, edge) }))
    }

    fn losing_outcomes(&self, node: &Node, choice: Choice) -> Result<Vec<Edge>> {
        let mut losing = Vec::new();
        for edge in self.placed.fork(node).outcomes(choice) {
            if self.game.promise(edge.target)?.is_none() {
                losing.push(edge);
            }
        }
        Ok(losing)
    }

    /// For the rounds of a loop, of which there is at least one. The first of the nearest states is taken.
    fn way_on(&self, rounds: &[Round]) -> Result<Option<WayOn>> {
        // The distances along a wait are affine, so the least is after its first tick or its last.
        let mut candidates = Vec::new();
        for Round { outcome, .. } in rounds {
            if outcome.times > 1 {
                candidates.push(outcome.repeated(&*self.placed.engine, 1)?.to);
            }
            candidates.push(outcome.to);
        }

        let mut state = candidates[0];
        let mut least = UNREACHABLE;
        for candidate in candidates {
            let distance = self.distance(candidate)?;
            if distance < least {
                least = distance;
                state = candidate;
            }
        }

        let edges = self.placed.engine.node(state)?.edges;
        let nearer = self.distances_after(&edges)?.iter().position(|&distance| distance < least);
        Ok(nearer.map(|place| WayOn { state, event: edges[place].event }))
    }

    fn distance(&self, state: Handle) -> Result<u32> {
        Ok(self.distances.at(state)?.unwrap_or(UNREACHABLE))
    }

    fn distances_after(&self, edges: &[Edge]) -> Result<Vec<u32>> {
        edges.iter().map(|edge| self.distance(edge.target)).collect()
    }
}
