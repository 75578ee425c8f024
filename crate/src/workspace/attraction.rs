//! The attraction field and the backtracking tree, in pieces that a view can show.

use super::states::existing;
use super::{Stage, State, Workspace};
use crate::analysis::field::{backward_steps, forward};
use crate::error::Result;
use crate::explicit::graph::StateNumber;
use crate::model::Question;

data! {
    /// Where a state of the supervisor stands in a question.
    pub struct Standing {
        pub state: usize,
        pub target: bool,
        pub in_field: bool,
        pub worst_ticks: Option<usize>,
    }

    /// The children of one node of the backtracking forcibility tree.
    #[derive(Default)]
    pub struct Branches {
        pub total: usize,
        /// The first few, those that end in the source before the others.
        pub branches: Vec<Branch>,
    }

    pub struct Branch {
        pub state: State,
        /// The forcible step from this state to its parent. The roots, which are the targets, have none.
        pub event: Option<String>,
        pub fate: Fate,
    }

    #[derive(Copy, Eq, PartialOrd, Ord)]
    #[serde(rename_all = "snake_case")]
    pub enum Fate {
        /// The source: this branch is a forcible path.
        Source,
        /// Some branch below ends in the source.
        Proper,
        /// No branch below does.
        Pruned,
        /// The state is already on this branch, which is cut here.
        Repeated,
    }
}

impl Workspace {
    pub fn standings(&self, question: &Question, states: &[usize]) -> Result<Vec<Standing>> {
        let Some(placed) = self.place(question, Stage::Supervisor)? else { return Ok(Vec::new()) };
        let (field, game) = (self.field(&placed)?, self.game(&placed)?);
        let standing = |&state: &usize| {
            let worst_ticks =
                game.promise(existing(placed.built.graph(), state)?).map(|promise| promise.ticks as usize);
            Ok(Standing { state, target: placed.targets[state], in_field: field.states[state], worst_ticks })
        };
        states.iter().map(standing).collect()
    }

    /// Up to `most` states of the attraction field, nearest to the source first.
    pub fn field_states(&self, question: &Question, most: usize) -> Result<Vec<usize>> {
        let Some(placed) = self.place(question, Stage::Supervisor)? else { return Ok(Vec::new()) };
        let field = self.field(&placed)?;
        let reached =
            forward(&self.arena(&placed), placed.source, |state| field.states[state], |_| {}, &self.budget)?;
        Ok(reached.order.iter().take(most).map(|&state| state as usize).collect())
    }

    /// Unfolds the tree below `branch`, the states from a root down. The empty branch gives the roots.
    pub fn backtrack(&self, question: &Question, branch: &[usize], most: usize) -> Result<Branches> {
        let Some(placed) = self.place(question, Stage::Supervisor)? else { return Ok(Branches::default()) };
        let arena = self.arena(&placed);
        let reached =
            forward(&arena, placed.source, |state| !branch.contains(&state), |_| {}, &self.budget)?.states;
        let fate = |state: StateNumber| match state {
            _ if branch.contains(&state) => Fate::Repeated,
            _ if state == placed.source => Fate::Source,
            _ if reached[state] => Fate::Proper,
            _ => Fate::Pruned,
        };
        let mut children: Vec<_> = match branch.last() {
            None => placed.targets.ones().map(|state| (fate(state), state, None)).collect(),
            Some(&state) if state == placed.source => Vec::new(),
            Some(&state) => {
                let steps = self
                    .memos
                    .backward
                    .get((placed.aim, placed.forcing), || backward_steps(&arena, &self.budget))?;
                steps
                    .edges(existing(arena.graph, state)?)
                    .map(|edge| (fate(edge.target), edge.target, Some(edge.event)))
                    .collect()
            }
        };
        children.sort_unstable();
        let described = children.iter().take(most).map(|&(fate, state, event)| Branch {
            state: placed.built.describe(state),
            event: event.map(|event| self.model.name(event)),
            fate,
        });
        Ok(Branches { total: children.len(), branches: described.collect() })
    }
}
