//! The game on zones: one least fixed point, with one more clock for the time that is allowed.
//!
//! That clock is the last. It is minus the ticks that are left, so it runs with the others and must not pass 0. A point
//! is *won* if the controller can reach a target from it before that. The decisions are those of the
//! [`Arena`](crate::symbolic::arena), and the promise of a state is the least allowance with which it is won.

use super::encoding::ZoneEncoding;
use super::federation::Federation;
use super::fixpoint::Fixpoint;
use super::growing::Growing;
use super::moves::Moves;
use super::place::Arrival;
use super::product::locate;
use super::rays::steady_ticks;
use super::set::ZoneSet;
use super::steps::Steps;
use super::zone::{Bound, Ray, Zone};
use crate::error::Result;
use crate::model::Forcing;
use crate::symbolic::arena::Arena;
use crate::symbolic::sets::{Direction, Events, StateSet, too_long};
use crate::symbolic::solver::Promises;
use std::borrow::Cow;
use std::collections::BTreeMap;

/// An allowance with which a state is won if it can be at all.
pub(super) const AMPLE: i64 = 1 << 50;

pub(super) struct WonZones {
    /// Those of the arena.
    states: ZoneSet,
    won: Growing,
    losing: ZoneSet,
}

impl WonZones {
    pub fn solve(arena: &Arena<ZoneEncoding>, targets: &ZoneSet) -> Result<Self> {
        let product = &arena.states.product;
        let mut won = Growing::new(product)?;
        let stale = targets.places().map(|(place, _)| place).collect();
        let evaluate = |place, won: &Growing| won_at(arena, targets, place, won);
        Fixpoint::new(product, nearest_first(targets)).raise(
            &mut won,
            stale,
            |_, _| true,
            evaluate,
            usize::MAX,
        )?;

        let mut losing = Vec::new();
        for (place, states) in arena.states.places() {
            let winning = won.at(place).without_last(&product.meter)?;
            let longest = won.at(place).meeting(allowing_at_most(states, i64::from(u32::MAX) - 1));
            if !longest.without_last(&product.meter)?.covers(&winning, &product.meter)? {
                return Err(too_long());
            }
            losing.push((place, states.minus(&winning, &product.meter)?));
        }
        Ok(WonZones { states: arena.states.clone(), won, losing: ZoneSet::new(product, losing)? })
    }

    /// Of some states at one place, those that are won with so many ticks.
    fn won_within(&self, place: usize, states: &Federation, ticks: i64) -> Result<Federation> {
        self.won.at(place).meeting(allowing_at_most(states, ticks)).without_last(&self.states.product.meter)
    }
}

/// The places from which those of the targets can be reached, breadth first.
///
/// The best play seldom takes a detour, so in this order the first sweep is often the last. That matters: a set of
/// points that are won by detours, and will be won sooner in the end, can have a hundred times the zones of the answer.
fn nearest_first(targets: &ZoneSet) -> Vec<usize> {
    let places = &targets.product.places;
    let mut order: Vec<usize> = targets.places().map(|(place, _)| place).collect();
    let mut is_met: Vec<bool> = (0..places.len()).map(|place| targets.at(place).is_some()).collect();
    let mut next = 0;
    while let Some(&place) = order.get(next) {
        let sources = targets.product.sources_of(place, |_, _| true);
        order.extend(sources.filter(|&source| !std::mem::replace(&mut is_met[source], true)));
        next += 1;
    }
    order
}

/// The bound on the further clock of some states, of which there are any.
fn allowing_at_most(states: &Federation, ticks: i64) -> Bound {
    Bound::at_least(states.zones()[0].size(), -ticks)
}

/// The points of a place that are won, if those of `won` are.
fn won_at(
    arena: &Arena<ZoneEncoding>,
    targets: &ZoneSet,
    number: usize,
    won: &Growing,
) -> Result<Federation> {
    let product = &*arena.states.product;
    let meter = &product.meter;
    let Some(states) = arena.states.at(number).map(Federation::extended) else {
        return Ok(Federation::default());
    };
    let mut goals = targets.at(number).map(Federation::extended).unwrap_or_default();
    if goals.covers(&states, meter)? {
        return Ok(goals);
    }

    let place = &product.places[number];
    let moves = Moves { product, place, good: |_, arrival: &Arrival| Cow::Borrowed(won.at(arrival.place)) };
    let harmless = moves.harmless(&states)?;
    let may_force = if arena.forcing == Forcing::Strong { &states } else { &harmless };
    goals.add(&moves.leading_on(Events::Forcible, may_force)?, meter)?;

    // Where the plant cannot tick, it has an event that is due, or the model has no bounds at all.
    if moves.has_any(Events::Uncontrollable) {
        goals.add(&moves.without_tick(&harmless)?, meter)?;
    } else if !place.plant_ticks {
        goals.add(&moves.leading_on(Events::AllButTick, &states)?, meter)?;
    }
    moves.waiting_for(goals, &harmless)
}

/// The least allowance with which a point is in some zones that have the further clock.
pub(super) fn least_allowance(zones: &Federation, point: &[i64]) -> Option<i64> {
    zones.zones().iter().filter_map(|zone| zone.most_of_last(point)).max().map(|most| -most)
}

/// For at least so many ticks, the least allowance along a ray stays the same, or falls by one with each.
pub(super) fn next_bend(zones: &Federation, ray: &Ray) -> i64 {
    let Some(least) = least_allowance(zones, &ray.start) else {
        return zones.next_crossing(&ray.with_allowance(AMPLE, false));
    };
    let runs_down = least_allowance(zones, &ray.next_point()) == Some(least - 1);
    let enough = zones.next_crossing(&ray.with_allowance(least, runs_down));
    enough.min(zones.next_crossing(&ray.with_allowance(least - 1, runs_down)))
}

impl Promises<ZoneSet> for WonZones {
    fn ticks(&self, state: &[u32]) -> Option<u32> {
        let (place, point) = locate(state);
        least_allowance(self.won.at(place), &point).map(|ticks| ticks as u32)
    }

    fn losing(&self) -> &ZoneSet {
        &self.losing
    }

    fn slowest_of(&self, winning: &ZoneSet) -> Result<ZoneSet> {
        let meter = &self.states.product.meter;
        let mut slowest: BTreeMap<usize, Federation> = BTreeMap::new();

        // `slowest` has the states so far that are not won with `too_few` ticks, and all so far are won with one more.
        let mut too_few = 0;
        for (place, zones) in winning.places() {
            let Some(states) = self.states.at(place) else { continue };
            let last = states.zones()[0].size();
            let allowed = states.extended().meeting(Bound::at_most(last, -too_few));
            let late = allowed.minus(self.won.at(place), meter)?;
            if late.is_empty() {
                continue;
            }
            for zone in zones.zones().iter().map(Zone::extended) {
                for piece in late.pieces_of(&zone, meter)? {
                    if -piece.least(last) > too_few {
                        too_few = -piece.least(last);
                        slowest.clear();
                    }
                    if let Some(latest) = piece.meeting(Bound::at_most(last, -too_few)) {
                        slowest.entry(place).or_default().insert(latest.without_last(), meter)?;
                    }
                }
            }
        }
        if slowest.is_empty() { Ok(winning.clone()) } else { ZoneSet::new(&winning.product, slowest) }
    }

    fn unwon_near(&self, state: &[u32], ticks: u32) -> Result<ZoneSet> {
        let product = &self.states.product;
        let without_tick = Steps::of(Events::AllButTick, Direction::Forward);
        let near = ZoneSet::point(product, state)?.closure(&without_tick, &self.states)?;

        let mut unwon = Vec::new();
        for (place, _) in near.places() {
            let Some(states) = self.states.at(place) else { continue };
            let won = self.won_within(place, states, ticks.into())?;
            unwon.push((place, states.minus(&won, &product.meter)?));
        }
        ZoneSet::new(product, unwon)
    }

    fn steady_ticks(&self, state: &[u32]) -> u32 {
        steady_ticks(&self.states.product, state, |place, ray| next_bend(self.won.at(place), ray))
    }
}
