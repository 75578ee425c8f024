//! Small pieces of a graph, for a view that must never hold the whole of a large one.

use super::states::existing;
use super::{Stage, State, Workspace};
use crate::error::Result;
use crate::explicit::graph::{Graph, StateNumber};
use std::collections::HashSet;

options! {
    /// Which states to show. They are taken in the order of these fields until `most` is reached.
    pub struct SliceRequest {
        pub stage: Stage,
        /// These states.
        pub states: Vec<usize>,
        /// These states, their successors and their predecessors.
        pub expanded: Vec<usize>,
        /// Then whatever lies within this many steps ahead of `states`.
        pub depth: usize,
        /// Then all the others.
        pub whole: bool,
        pub most: usize,
    }
}

impl Default for SliceRequest {
    fn default() -> Self {
        SliceRequest {
            stage: Stage::Supervisor,
            states: vec![0],
            expanded: Vec::new(),
            depth: 1,
            whole: false,
            most: 100,
        }
    }
}

data! {
    /// Some states of a stage, and all transitions among them.
    pub struct Slice {
        pub nodes: Vec<Node>,
        pub arrows: Vec<Arrow>,
        /// The states of the whole stage.
        pub total: usize,
    }

    pub struct Node {
        pub state: State,
        /// How many of its transitions lead out of the slice.
        pub hidden: usize,
    }

    pub struct Arrow {
        pub from: usize,
        pub event: String,
        pub to: usize,
    }
}

/// Predecessors are many where a reset leads back to one state, and would crowd out all else.
const MOST_PREDECESSORS: usize = 8;

impl Workspace {
    pub fn slice(&self, request: &SliceRequest) -> Result<Slice> {
        let built = self.build(request.stage)?;
        let graph = built.graph();
        let mut slice = Slice { nodes: Vec::new(), arrows: Vec::new(), total: graph.states() };
        if graph.states() == 0 {
            return Ok(slice);
        }
        let chosen = choose(graph, request)?;
        let shown: HashSet<StateNumber> = chosen.iter().copied().collect();
        for from in chosen {
            let inside = graph.edges(from).filter(|edge| shown.contains(&edge.target));
            let hidden = graph.edges(from).len() - inside.clone().count();
            slice.arrows.extend(inside.map(|edge| Arrow {
                from,
                event: self.model.name(edge.event),
                to: edge.target,
            }));
            slice.nodes.push(Node { state: built.describe(from), hidden });
        }
        Ok(slice)
    }
}

fn choose(graph: &Graph, request: &SliceRequest) -> Result<Vec<StateNumber>> {
    request.states.iter().chain(&request.expanded).try_for_each(|&state| existing(graph, state).map(drop))?;
    let successors = |state| graph.edges(state).map(|edge| edge.target);
    let (mut chosen, mut seen) = (Vec::new(), HashSet::new());
    let mut add = |state: &StateNumber| {
        let is_new = chosen.len() < request.most && seen.insert(*state);
        chosen.extend(is_new.then_some(*state));
        is_new
    };
    let mut layer: Vec<StateNumber> = request.states.iter().copied().filter(&mut add).collect();
    let mut around = Vec::new();
    for &state in &request.expanded {
        let predecessors =
            (0..graph.states()).filter(|&other| successors(other).any(|target| target == state));
        around.extend(
            [state]
                .into_iter()
                .chain(successors(state))
                .chain(predecessors.take(MOST_PREDECESSORS))
                .filter(&mut add),
        );
    }
    let mut walked: HashSet<StateNumber> = layer.iter().copied().collect();
    let around: HashSet<StateNumber> = around.into_iter().collect();
    for _ in 0..request.depth {
        if layer.is_empty() {
            break;
        }
        let next = layer.iter().flat_map(|&state| successors(state));
        layer =
            next.filter(|state| (add(state) || around.contains(state)) && walked.insert(*state)).collect();
    }
    if request.whole {
        (0..graph.states().min(request.most)).for_each(|state| _ = add(&state));
    }
    Ok(chosen)
}
