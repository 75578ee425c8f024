//! Plays of a solved game: the strategy against the plant at its slowest, and a play that the controller loses.
//! Both are linear in their length.

use super::Placed;
use super::run::{ControlAction, FoldedRun};
use crate::budget::Held;
use crate::engine::{Choice, Edge, Game, Handle, Measure, Node};
use crate::error::Result;
use crate::model::EventId;
use std::collections::HashMap;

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
        let edge = slowest_outcome(placed, game, &node, choice)?;
        run.push(placed, edge, control_action(placed, &node, choice))?;
    }
    Ok(run)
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
    outcome: Edge,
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
    /// `state` is losing, and `visited` gives the round that began in each state before it. Every round adds a state
    /// to those, so the loop ends.
    fn play(&self) -> Result<Lasso> {
        let budget = &self.placed.budget;
        let mut held = budget.hold(0)?;
        let mut rounds = Vec::new();
        let mut visited = HashMap::new();
        let mut state = self.placed.source;
        let loop_start = loop {
            held.add(VISIT_BYTES)?;
            budget.pulse("following the run", rounds.len());
            if let Some(earlier) = visited.insert(state, rounds.len()) {
                break Some(earlier);
            }
            let Some(round) = self.round(state, &visited)? else { break None };
            state = round.outcome.target;
            rounds.push(round);
        };
        Ok(Lasso { rounds, loop_start, _held: held })
    }

    /// `None` in a dead end.
    fn round(&self, state: Handle, visited: &HashMap<Handle, usize>) -> Result<Option<Round>> {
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
        let mut losing = Vec::new();
        for edge in fork.outcomes(choice) {
            if self.game.promise(edge.target)?.is_none() {
                losing.push(edge);
            }
        }
        let outcome =
            losing.into_iter().max_by_key(|&edge| (visited.contains_key(&edge.target), distance(edge)));
        Ok(outcome.map(|outcome| Round { choice, outcome }))
    }

    /// For the rounds of a loop, of which there is at least one. The first of the nearest states is taken.
    fn way_on(&self, rounds: &[Round]) -> Result<Option<WayOn>> {
        let mut state = rounds[0].outcome.target;
        let mut least = UNREACHABLE;
        for round in rounds {
            let distance = self.distance(round.outcome.target)?;
            if distance < least {
                least = distance;
                state = round.outcome.target;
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
