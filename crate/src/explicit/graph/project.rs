//! Removes `tick` by subset construction. The result can be exponentially larger, so it obeys the limits.

use super::{Edge, Graph, MARKED};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::TICK;
use fixedbitset::FixedBitSet;
use std::collections::HashMap;
use std::rc::Rc;

/// What a subset costs beside its members: its place in the map and the list, and its allocation.
const SUBSET_OVERHEAD_BYTES: u64 = 96;
const SUBSETS_PER_REPORT: usize = 1 << 10;

pub(crate) fn without_tick(graph: &Graph, budget: &Budget) -> Result<Graph> {
    let mut projected = Graph::new(graph.events());
    if graph.states() == 0 {
        return Ok(projected);
    }
    let mut inside = FixedBitSet::with_capacity(graph.states());
    let mut members = Vec::new();
    close(graph, [0].into_iter(), &mut inside, &mut members);
    let mut subsets: Vec<Rc<[u32]>> = vec![members[..].into()];
    let mut numbers = HashMap::from([(subsets[0].clone(), 0)]);
    let mut successors = vec![Vec::new(); graph.events()];
    let (mut events, mut bytes) = (Vec::new(), 0);
    while let Some(subset) = subsets.get(projected.states()).cloned() {
        for Edge { event, target } in subset.iter().flat_map(|&state| graph.edges(state as usize)) {
            if event != TICK {
                events.extend(successors[event].is_empty().then_some(event));
                successors[event].push(target as u32);
            }
        }
        events.sort_unstable();
        projected.make_room(1, events.len(), subsets.len() + events.len(), budget)?;
        budget.make_room(&mut subsets, events.len())?;
        numbers.try_reserve(events.len()).map_err(|_| budget.out_of_memory())?;
        for event in events.drain(..) {
            close(graph, successors[event].drain(..), &mut inside, &mut members);
            let target = numbers.get(&members[..]).copied().unwrap_or_else(|| {
                bytes += 4 * members.len() as u64 + SUBSET_OVERHEAD_BYTES;
                subsets.push(members[..].into());
                numbers.insert(subsets[subsets.len() - 1].clone(), subsets.len() - 1);
                subsets.len() - 1
            });
            projected.push_edge(Edge { event, target });
        }
        let is_marked = subset.iter().any(|&state| graph.is_marked(state as usize));
        projected.push_state(if is_marked { MARKED } else { 0 });
        budget.admit(subsets.len(), bytes + projected.bytes())?;
        if projected.states().is_multiple_of(SUBSETS_PER_REPORT) {
            budget.report("projecting", subsets.len(), None);
        }
    }
    Ok(projected)
}

/// Fills `members`, in order, with what ticks reach from `seeds`. `inside` is empty before and after.
fn close(graph: &Graph, seeds: impl Iterator<Item = u32>, inside: &mut FixedBitSet, members: &mut Vec<u32>) {
    members.clear();
    for seed in seeds {
        let waiting = std::iter::successors(Some(seed as usize), |&state| graph.step(state, TICK));
        members.extend(waiting.take_while(|&state| !inside.put(state)).map(|state| state as u32));
    }
    members.iter().for_each(|&state| inside.remove(state as usize));
    members.sort_unstable();
}
