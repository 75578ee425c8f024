//! Small pieces of a graph, for a view that must never hold the whole of a large one.

use super::ids::id_of;
use super::memory::state_bytes;
use super::{State, Workspace};
use crate::analysis::neighbourhood::{CHOSEN_BYTES, Chosen};
use crate::analysis::waits::Folding;
use crate::engine::{Edge, Engine, Handle, Naming, Selection, Space, Stage};
use crate::error::Result;
use crate::explicit::Numbered;
use crate::model::{Action, Model};
use std::rc::Rc;

options! {
    /// Which states to show. They are taken in the order of these fields until `most` is reached.
    pub struct SliceRequest {
        /// The graph that they are of.
        pub stage: Stage,
        /// These states.
        pub states: Vec<usize>,
        /// These states, their successors and their predecessors.
        pub expanded: Vec<usize>,
        /// Then whatever lies within this many steps ahead of `states`.
        pub depth: usize,
        /// Then all the others.
        pub whole: bool,
        /// The most states to give.
        pub most: usize,
        /// Make one arrow of this many ticks or more, through states that offer the same events. 0 folds nothing.
        /// A wait ends at any state that is shown. With `whole`, the other events must also lead to the same states.
        pub fold: usize,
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
            fold: 0,
        }
    }
}

data! {
    /// Some states of a stage, and all transitions among them.
    pub struct Slice {
        /// The states.
        pub nodes: Vec<Node>,
        /// The transitions.
        pub arrows: Vec<Arrow>,
        /// The states of the whole stage, unless [`Settings::uncounted`](crate::Settings::uncounted) leaves this at 0.
        pub total: usize,
    }

    /// A state of a slice.
    pub struct Node {
        /// The state.
        pub state: State,
        /// How many of its transitions lead out of the slice.
        pub hidden: usize,
    }

    /// A transition.
    pub struct Arrow {
        /// Its source.
        pub from: usize,
        /// Its event.
        pub event: String,
        /// Its target.
        pub to: usize,
        /// More than 1 for a folded wait.
        pub times: usize,
        /// Its guard and updates, as `when … do …`. Only a single block has them.
        pub action: Option<String>,
        /// The same with the guard and the updates apart. This is serialised only where there are any.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        #[cfg_attr(feature = "typescript", tsify(optional))]
        pub clauses: Vec<String>,
    }
}

/// A state as plain data, with its arrows.
const NODE_BYTES: usize = 1000;

/// A block that has guards or updates.
pub(super) struct Written {
    built: Rc<Numbered>,
    /// Its place in the model.
    block: usize,
    /// For each edge, the place of its action among those of the block.
    actions: Vec<Option<u32>>,
}

impl Workspace {
    /// A piece of a stage that is small enough to draw.
    pub fn slice(&self, request: &SliceRequest) -> Result<Slice> {
        let engine = self.engine(request.stage)?;
        let total = match engine.naming() {
            Naming::Numbered(states) => Some(states),
            Naming::Registered(_) if self.skips_counts(&*engine) => None,
            Naming::Registered(_) => Some(engine.count(&Selection::All)?.saturated()),
        };
        let mut slice = Slice { nodes: Vec::new(), arrows: Vec::new(), total: total.unwrap_or(0) };
        if engine.is_empty() {
            return Ok(slice);
        }

        let mut held = self.budget.hold(0)?;
        let written = self.written(request.stage)?;
        let least = if written.is_some() { 0 } else { request.fold };
        let graph = Folding { space: &*engine, least, is_exact: request.whole, budget: &self.budget };
        // A search of the whole graph chooses each state twice.
        let most = request.most.min(total.unwrap_or(usize::MAX)).min(self.budget.limits.max_states);
        held.add(most.saturating_mul(2 * CHOSEN_BYTES))?;
        let chosen = self.choose(&*engine, &graph, request)?;

        let node_bytes = NODE_BYTES + state_bytes(&*engine);
        for &from in &chosen.order {
            held.add(node_bytes)?;
            self.budget.step("describing", slice.nodes.len(), chosen.order.len());
            let folded = graph.among(from, &chosen.members)?;
            let mut arrows = self.arrows(&*engine, from, &folded.edges, written.as_ref());
            if let Some(first) = arrows.first_mut() {
                first.times = folded.ticks;
            }
            let mut hidden = 0;
            for (arrow, edge) in arrows.into_iter().zip(&folded.edges) {
                if chosen.members.has(edge.target) {
                    slice.arrows.push(arrow);
                } else {
                    hidden += 1;
                }
            }
            slice.nodes.push(Node { state: State::new(&*engine, from)?, hidden });
        }
        Ok(slice)
    }

    fn choose(&self, engine: &dyn Engine, graph: &Folding, request: &SliceRequest) -> Result<Chosen> {
        let handles = |ids: &[usize]| -> Result<Vec<Handle>> {
            ids.iter().map(|&id| self.existing(engine, request.stage, id)).collect()
        };
        let states = handles(&request.states)?;
        let expanded = handles(&request.expanded)?;
        let mut chosen = Chosen::new(request.most);
        chosen.surround(engine, graph, &states, &expanded, request.depth)?;
        if !request.whole {
            return Ok(chosen);
        }

        match engine.naming() {
            Naming::Numbered(states) if graph.least == 0 => {
                for state in 0..states.min(request.most) {
                    chosen.add(Handle::new(state));
                }
            }
            _ => chosen.flood(graph)?,
        }
        Ok(chosen)
    }

    /// `None` unless the stage is a block with guards or updates.
    pub(super) fn written(&self, stage: Stage) -> Result<Option<Written>> {
        let Stage::Block(block) = stage else { return Ok(None) };
        if self.model().blocks[block].extras.actions.is_empty() {
            return Ok(None);
        }
        let built = self.stages.get(stage)?;
        let actions = built.action_places();
        Ok((!actions.is_empty()).then_some(Written { built, block, actions }))
    }

    /// All that leave a state.
    pub(super) fn arrows(
        &self,
        space: &dyn Space,
        from: Handle,
        edges: &[Edge],
        written: Option<&Written>,
    ) -> Vec<Arrow> {
        let mut arrows: Vec<_> = edges.iter().map(|edge| self.arrow(space, from, edge)).collect();
        let Some(Written { built, block, actions }) = written else { return arrows };
        let model = self.model();
        for (arrow, &place) in arrows.iter_mut().zip(&actions[built.edges_of(from)]) {
            let Some(place) = place else { continue };
            arrow.clauses = clauses(model, *block, &model.blocks[*block].extras.actions[place as usize]);
            arrow.action = Some(arrow.clauses.join(" "));
        }
        arrows
    }

    fn arrow(&self, space: &dyn Space, from: Handle, edge: &Edge) -> Arrow {
        Arrow {
            from: id_of(space, from),
            event: self.model().name(edge.event),
            to: id_of(space, edge.target),
            times: 1,
            action: None,
            clauses: Vec::new(),
        }
    }
}

/// `when …` and `do …`, as far as the action has them.
fn clauses(model: &Model, block: usize, Action { guard, updates }: &Action) -> Vec<String> {
    let mut clauses = Vec::new();
    if guard.is_some() {
        clauses.push(model.show_action(block, &Action { guard: guard.clone(), updates: Vec::new() }));
    }
    if !updates.is_empty() {
        clauses.push(model.show_action(block, &Action { guard: None, updates: updates.clone() }));
    }
    clauses
}
