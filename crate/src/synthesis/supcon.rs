//! The supervisor: explore, prune, and number what is left.

use super::Product;
use super::explore::{Goal, explore};
use super::prune::prune;
use super::rules::{Parts, Rules};
use crate::automaton::{Edge, Graph, NONE, PREEMPTED};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::{Model, TICK};
use fixedbitset::FixedBitSet;

pub(crate) fn supervisor(model: &Model, budget: &Budget) -> Result<Product> {
    let explored = explore(Rules::new(model, Parts::TimedPlantAndSpecs, budget)?, Goal::Supervisor, budget)?;
    let alive = prune(&explored.graph, &explored.rules, |_, _| {}, budget)?;
    if alive.is_full() {
        return Ok(explored);
    }
    let Product { graph, rules, keys: all_keys } = explored;
    let (graph, order) = restrict(graph, &alive, budget)?;
    let words = rules.layout.words;
    let mut keys = budget.with_room(order.len() * words)?;
    keys.extend(order.iter().flat_map(|&old| &all_keys[old as usize * words..][..words]));
    Ok(Product { graph, rules, keys })
}

/// The reachable part of the states that are `alive`, numbered breadth first, with their old numbers.
fn restrict(whole: Graph, alive: &FixedBitSet, budget: &Budget) -> Result<(Graph, Vec<u32>)> {
    let mut graph = Graph::new(whole.events());
    let most = alive.count_ones(..);
    let (mut numbers, mut order) = (budget.filled(whole.states(), NONE)?, budget.with_room(most)?);
    if alive[0] {
        numbers[0] = 0;
        order.push(0);
    }
    while let Some(&old) = order.get(graph.states()) {
        budget.step("numbering", graph.states(), most);
        graph.make_room(1, whole.edge_ids(old as usize).len(), most, budget)?;
        let mut flags = whole.flags(old as usize);
        for Edge { event, target } in whole.edges(old as usize) {
            if !alive[target] {
                flags |= if event == TICK { PREEMPTED } else { 0 };
                continue;
            }
            if numbers[target] == NONE {
                numbers[target] = order.len() as u32;
                order.push(target as u32);
            }
            graph.push_edge(Edge { event, target: numbers[target] as usize });
        }
        graph.push_state(flags);
    }
    graph.shrink_to_fit();
    Ok((graph, order))
}
