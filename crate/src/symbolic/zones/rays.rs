//! How long a wait is steady. As time passes, a state and each of its successors move along a straight line, so what is
//! said of them can change only where such a line crosses a zone.

use super::product::{Product, locate};
use super::zone::{Ray, UNBOUNDED};

/// The least number of ticks, from 1 on, until a clock of the state passes a bound or `next_crossing` tells of a change.
/// That is asked for the state and for each successor, with its place.
pub(super) fn steady_ticks(
    product: &Product,
    state: &[u32],
    mut next_crossing: impl FnMut(usize, &Ray) -> i64,
) -> u32 {
    let mut ticks = until_next_bound(product, state);
    for (index, (place, ray)) in rays(product, state).iter().enumerate() {
        if ticks <= 1 {
            break;
        }
        // The state's own ray is also that of its successor under `tick`, which is one tick ahead.
        ticks = ticks.min(next_crossing(*place, ray) - i64::from(index == 0));
    }
    ticks.clamp(1, u32::MAX.into()) as u32
}

fn until_next_bound(product: &Product, state: &[u32]) -> i64 {
    let (place, point) = locate(state);
    let mut ticks = UNBOUNDED;
    for (number, clock) in product.places[place].numbered_clocks() {
        // At 0, an event that resets a clock may lead to the same state as one that does not.
        for bound in [clock.horizon.min(1), clock.lower, clock.horizon] {
            if point[number] < bound {
                ticks = ticks.min(bound - point[number]);
            }
        }
    }
    ticks
}

/// That of a state, and then that of its successor under each event but `tick`. Each comes with its place.
pub(super) fn rays(product: &Product, state: &[u32]) -> Vec<(usize, Ray)> {
    let (own_place, start) = locate(state);
    let place = &product.places[own_place];
    let mut is_running = vec![false];
    is_running.extend(place.numbered_clocks().map(|(number, clock)| start[number] < clock.horizon));
    let own = Ray { start, is_running };

    let mut rays = vec![(own_place, own.clone())];
    for edge in place.edges.iter().filter(|edge| -own.start[edge.guard.right] <= edge.guard.most) {
        let Some(arrival) = &edge.arrival else { continue };
        let continued = &arrival.continued[..arrival.continued.len() - 1];
        let start = continued.iter().map(|&clock| own.start[clock]).collect();
        let is_running = continued.iter().map(|&clock| own.is_running[clock]).collect();
        rays.push((arrival.place, Ray { start, is_running }));
    }
    rays
}

impl Ray {
    /// Where it is one tick on.
    pub fn next_point(&self) -> Vec<i64> {
        self.start
            .iter()
            .zip(&self.is_running)
            .map(|(value, &is_running)| value + i64::from(is_running))
            .collect()
    }

    /// With a further clock, for an allowance of ticks that either runs down or stays.
    pub fn with_allowance(&self, allowance: i64, runs_down: bool) -> Ray {
        let mut ray = self.clone();
        ray.start.push(-allowance);
        ray.is_running.push(runs_down);
        ray
    }
}
