//! Picks steps of which no endless run can be made, even with ticks between them.
//!
//! Rank the clocks in any way. A step *makes progress* if the highest clock at its source runs on and has time left, and
//! its edge lies on no cycle that may take no time. Along such steps the highest clock can only get higher. So in the end
//! it is one clock that runs on and on, its time is used up, and no cycle is left to go round.
//!
//! Synthesis takes a least fixed point over these steps, and a greatest over the others. That is quick where the
//! controller chooses to go round a cycle. It is slow where the plant does so by itself, so such edges are left out too.

use super::place::{Counter, Transition};
use super::product::Product;
use super::zone::{Bound, FREE};
use crate::error::Result;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ranking {
    /// The bounded clocks, by their horizons.
    Longest,
    /// The same with one more clock above them all.
    LedBy(Counter),
    /// No step makes progress.
    Empty,
}

/// By place, and then by edge: whether the edge lies on no cycle that rules it out.
pub(super) struct Progress(Vec<Vec<bool>>);

/// An edge whose steps can make progress.
pub(super) struct Advance {
    /// They make none into the states that meet this, where the highest clock has no time left.
    pub run_out: Option<Bound>,
}

impl Progress {
    pub fn new(product: &Product) -> Result<Self> {
        let model = product.model();
        let is_uncontrollable = |edge: &Transition| !model.events[edge.event].prohibitible;
        // Synthesis counts on no other event.
        let matters = |edge: &Transition| is_uncontrollable(edge) || model.events[edge.event].forcible;
        let is_instant = |edge: &Transition| matters(edge) && edge.guard.most == 0;
        let instant = components(product, is_instant)?;
        let by_plant = components(product, is_uncontrollable)?;

        let mut by_place = Vec::new();
        for (source, place) in product.places.iter().enumerate() {
            let is_eligible = |edge: &Transition| {
                let Some(arrival) = edge.arrival.as_ref().filter(|_| matters(edge)) else { return false };
                let is_on_instant_cycle = is_instant(edge) && instant[source] == instant[arrival.place];
                let is_on_plant_cycle =
                    is_uncontrollable(edge) && by_plant[source] == by_plant[arrival.place];
                !is_on_instant_cycle && !is_on_plant_cycle
            };
            by_place.push(place.edges.iter().map(is_eligible).collect());
        }
        Ok(Progress(by_place))
    }

    /// Of one edge of a place.
    pub fn advance(
        &self,
        product: &Product,
        ranking: Ranking,
        source: usize,
        edge: usize,
    ) -> Option<Advance> {
        if !self.0[source][edge] || ranking == Ranking::Empty {
            return None;
        }
        let place = &product.places[source];
        let is_leader = |counter| ranking == Ranking::LedBy(counter);
        let ranked =
            place.numbered_clocks().filter(|(_, clock)| clock.is_bounded() || is_leader(clock.counter));
        let (number, clock) = ranked.max_by_key(|(_, clock)| (is_leader(clock.counter), clock.horizon))?;

        let successor = place.edges[edge].arrival.as_ref()?.successors[number];
        let run_out = (!clock.is_bounded()).then_some(Bound::at_least(successor, clock.horizon));
        (successor != FREE).then_some(Advance { run_out })
    }
}

/// For each place, a number for its strongly connected component under some edges. This is Kosaraju's method.
fn components(product: &Product, counts: impl Fn(&Transition) -> bool) -> Result<Vec<usize>> {
    const NONE: usize = usize::MAX;
    let mut components = vec![NONE; product.places.len()];
    let counts = |place: usize, edge: usize| counts(&product.places[place].edges[edge]);
    let order = postorder(product, counts)?;
    for &root in order.iter().rev() {
        let mut pending = vec![root];
        while let Some(place) = pending.pop() {
            if components[place] != NONE {
                continue;
            }
            components[place] = root;
            pending.extend(product.sources_of(place, counts));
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
