//! Plays of a solved game: the strategy against the plant at its slowest, and a play that the controller loses.
//! Both are linear in their length.

use super::Placed;
use super::run::{Deed, Trail};
use crate::engine::{Choice, Edge, Game, StateId};
use crate::error::Result;
use crate::model::EventId;
use std::collections::HashMap;

/// A visited state in the map and in the list.
const VISIT_BYTES: usize = 64;

/// A play of the strategy that takes all the ticks promised.
pub(crate) fn worst_run(placed: &Placed, game: &dyn Game, unfolded: usize) -> Result<Trail<Deed>> {
    let (model, forcing) = (placed.engine.model(), placed.aim.forcing);
    let mut trail = Trail::new(placed, unfolded)?;
    while let Some(choice) = game.choice(trail.end)? {
        let (node, mut slowest) = (placed.engine.node(trail.end)?, None);
        for edge in node.fork(model, forcing).outcomes(choice) {
            let worth = game.promise(edge.target)?.map(|promise| promise.before(edge.event));
            slowest = slowest.filter(|(known, _)| *known > worth).or(Some((worth, edge)));
        }
        let (_, edge) = slowest.expect("every decision has an outcome");
        trail.push(placed, edge, Deed::new(model, &node, forcing, choice))?;
    }
    Ok(trail)
}

/// A play that the controller loses.
pub(crate) struct Defeat {
    pub trail: Trail<Deed>,
    /// The play ends where this leg began. With none, it ends where the controller has no decision.
    pub loop_start: Option<usize>,
    pub can_reach_target: bool,
    /// Where the loop comes nearest to a target, and the event that would bring it nearer.
    pub way_on: Option<(StateId, EventId)>,
}

/// In a losing state every decision has a losing outcome. So that the play is telling, the controller
/// makes for the nearest target by the surest way, and the plant closes a loop as soon as it can.
pub(crate) fn defeat(placed: &Placed, game: &dyn Game, unfolded: usize) -> Result<Defeat> {
    let Placed { engine, aim, budget, .. } = placed;
    let (model, distances) = (engine.model(), engine.distances_to(&aim.targets)?);
    let distance = |state| Ok(distances(state)?.unwrap_or(u32::MAX));
    let ahead = |edges: &[Edge]| edges.iter().map(|edge| distance(edge.target)).collect::<Result<Vec<_>>>();
    let (mut moves, mut visited): (Vec<(Choice, Edge)>, _) = (Vec::new(), HashMap::new());
    let (mut state, mut held) = (placed.source, budget.hold(0)?);
    let first_of_loop = loop {
        held.add(VISIT_BYTES)?;
        budget.pulse("following the run", moves.len());
        if let Some(earlier) = visited.insert(state, moves.len()) {
            break Some(earlier);
        }
        let node = engine.node(state)?;
        let (fork, distances) = (node.fork(model, aim.forcing), ahead(&node.edges)?);
        let distance = |edge: Edge| distances[node.edges.partition_point(|other| other.event < edge.event)];
        let hope = |&choice: &Choice| {
            (fork.outcomes(choice).map(distance).min(), fork.outcomes(choice).map(distance).max())
        };
        let Some(choice) = fork.choices().map(|(choice, _)| choice).min_by_key(hope) else { break None };
        let mut losing = Vec::new();
        for edge in fork.outcomes(choice) {
            losing.extend(game.promise(edge.target)?.is_none().then_some(edge));
        }
        let picked =
            losing.into_iter().max_by_key(|&edge| (visited.contains_key(&edge.target), distance(edge)));
        let Some(edge) = picked else { break None };
        moves.push((choice, edge));
        state = edge.target;
    };
    let (mut trail, mut loop_start, mut nearest) = (Trail::new(placed, unfolded)?, None, None);
    for (place, &(choice, edge)) in moves.iter().enumerate() {
        loop_start = loop_start.or_else(|| (first_of_loop == Some(place)).then(|| trail.seal()));
        let deed = Deed::new(model, &engine.node(trail.end)?, aim.forcing, choice);
        trail.push(placed, edge, deed)?;
        if loop_start.is_some() {
            let here = distance(edge.target)?;
            nearest = nearest.filter(|&(known, _)| known <= here).or(Some((here, edge.target)));
        }
    }
    let mut way_on = None;
    if let Some((here, state)) = nearest {
        let edges = engine.node(state)?.edges;
        way_on =
            ahead(&edges)?.iter().position(|&there| there < here).map(|place| (state, edges[place].event));
    }
    Ok(Defeat { trail, loop_start, can_reach_target: distances(placed.source)?.is_some(), way_on })
}
