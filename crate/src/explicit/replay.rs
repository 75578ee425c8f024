//! Carries states and paths of the supervisor over to the graphs that are made from it.

use super::graph::search::BreadthFirstTree;
use super::{Built, Numbered};
use crate::engine::{Handle, Selection};
use crate::error::Result;
use crate::model::{EventId, TICK};

impl Numbered {
    /// Where a shortest trace to each selected state leads in `other`, which may have no `tick`, or be one block.
    /// Linear time.
    pub fn carry_over(&self, selection: &Selection, other: &Built, has_tick: bool) -> Result<Vec<Handle>> {
        let (graph, budget) = (self.graph(), &self.budget);
        let selected = self.select(selection);
        let last = selected.maximum();
        let search = BreadthFirstTree::new(graph, 0, |_| true, |state| Some(state) == last, budget)?;
        let _held = budget.hold_each(graph.states(), 8)?;
        let mut images = budget.filled(graph.states(), Some(Handle::INITIAL))?;
        for state in search.order[1..].iter().map(|&state| state as usize) {
            let (parent, event) = search.arrival(graph, state);
            images[state] = images[parent].and_then(|image| match event {
                TICK if !has_tick => Some(image),
                _ if !other.hears(event) => Some(image),
                _ => other.graph().step(image.index(), event).map(Handle::new),
            });
        }
        let mut carried: Vec<Handle> = selected.ones().filter_map(|state| images[state]).collect();
        carried.sort_unstable();
        carried.dedup();
        Ok(carried)
    }
}

impl Built {
    /// A single block lets the events of the others pass.
    fn hears(&self, event: EventId) -> bool {
        self.block().is_none_or(|block| self.model.blocks[block].has(event))
    }

    /// Of a single block: its state after `lead`, and after each event of `word` that moves it, and whether it
    /// accepts them all.
    pub fn replay(&self, lead: &[EventId], word: &[EventId]) -> (Vec<usize>, bool) {
        let step = |state, &event: &EventId| {
            if self.hears(event) { self.graph().step(state, event) } else { Some(state) }
        };
        let Some(start) = lead.iter().try_fold(0, step) else { return (Vec::new(), false) };
        let mut states = vec![start];
        let end = word.iter().try_fold(start, |state, event| {
            step(state, event).inspect(|&next| states.extend((next != state).then_some(next)))
        });
        (states, end.is_some())
    }
}
