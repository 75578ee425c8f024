//! Picks edges of the product of which no endless run can be made, even with ticks between them.
//!
//! Rank the bounded clocks by their horizons. An edge *makes progress* if the highest one at its source runs on, and it
//! lies on no cycle that may take no time. Along such edges the highest clock can only get higher. So in the end it is
//! one clock that runs on and on, time stops at its horizon, and no cycle is left to go round.
//!
//! Synthesis takes a least fixed point over these edges, and a greatest over the others. That is quick where the
//! controller chooses to go round a cycle. It is slow where the plant does so by itself, so such edges are left out too.

use super::product::{Product, Transition};
use super::zone::FREE;
use crate::error::Result;

/// By place, and then by edge.
pub(super) fn progress_edges(product: &Product) -> Result<Vec<Vec<bool>>> {
    let model = product.model();
    let is_uncontrollable = |edge: &Transition| !model.events[edge.event].prohibitible;
    // Synthesis counts on no other event.
    let matters = |edge: &Transition| is_uncontrollable(edge) || model.events[edge.event].forcible;
    let is_instant = |edge: &Transition| matters(edge) && edge.guard.most == 0;
    let instant = components(product, is_instant)?;
    let by_plant = components(product, is_uncontrollable)?;

    let mut by_place = Vec::new();
    for (source, place) in product.places.iter().enumerate() {
        let bounded = place.numbered_clocks().filter(|(_, clock)| clock.is_bounded());
        let highest = bounded.max_by_key(|(_, clock)| (clock.horizon, clock.counter));
        let makes_progress = |edge: &Transition| {
            let Some(arrival) = edge.arrival.as_ref().filter(|_| matters(edge)) else { return false };
            highest.is_some_and(|(number, _)| arrival.successors[number] != FREE)
                && !(is_instant(edge) && instant[source] == instant[arrival.place])
                && !(is_uncontrollable(edge) && by_plant[source] == by_plant[arrival.place])
        };
        by_place.push(place.edges.iter().map(makes_progress).collect());
    }
    Ok(by_place)
}

/// For each place, a number for its strongly connected component under some edges. This is Kosaraju's method.
fn components(product: &Product, counts: impl Fn(&Transition) -> bool) -> Result<Vec<usize>> {
    const NONE: usize = usize::MAX;
    let mut components = vec![NONE; product.places.len()];
    let order = postorder(product, |place, edge| counts(&product.places[place].edges[edge]))?;
    for &root in order.iter().rev() {
        let mut pending = vec![root];
        while let Some(place) = pending.pop() {
            if components[place] != NONE {
                continue;
            }
            components[place] = root;
            for &(source, edge) in &product.places[place].entries {
                pending.extend(counts(&product.places[source].edges[edge]).then_some(source));
            }
        }
    }
    Ok(components)
}

/// All places, each after those that some edges lead to from it, as far as cycles allow. `counts` takes a place, and the
/// place of an edge among those that are there.
pub(super) fn postorder(product: &Product, counts: impl Fn(usize, usize) -> bool) -> Result<Vec<usize>> {
    let mut order = Vec::with_capacity(product.places.len());
    let mut is_met = vec![false; product.places.len()];
    for root in 0..product.places.len() {
        if std::mem::replace(&mut is_met[root], true) {
            continue;
        }
        // The path of a depth-first search, with the next edge to try at each place.
        let mut path = vec![(root, 0)];
        while let Some((place, next)) = path.pop() {
            let Some(edge) = product.places[place].edges.get(next) else {
                product.meter.spend(1)?;
                order.push(place);
                continue;
            };
            path.push((place, next + 1));
            if let Some(arrival) = edge.arrival.as_ref().filter(|_| counts(place, next))
                && !std::mem::replace(&mut is_met[arrival.place], true)
            {
                path.push((arrival.place, 0));
            }
        }
    }
    Ok(order)
}
