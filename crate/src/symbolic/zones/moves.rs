//! What the plant and the controller can do at one place. Synthesis and the game are both made of these.

use super::federation::Federation;
use super::place::{Arrival, Expiry, Place, Transition};
use super::product::Product;
use super::zone::Bound;
use crate::error::Result;
use crate::symbolic::sets::{Direction, Events};
use std::borrow::Cow;

pub(super) struct Moves<'a, Good> {
    pub product: &'a Product,
    pub place: &'a Place,
    /// Takes the place of an edge among those that are here, and gives the states at its end that are good to be in.
    pub good: Good,
}

impl<'a, Good: Fn(usize, &Arrival) -> Cow<'a, Federation>> Moves<'a, Good> {
    fn edges(&self, events: Events) -> impl Iterator<Item = (usize, &'a Transition)> {
        let model = self.product.model();
        self.place.edges.iter().enumerate().filter(move |(_, edge)| events.has(model, edge.event))
    }

    pub fn has_any(&self, events: Events) -> bool {
        self.edges(events).next().is_some()
    }

    /// From where an edge leads to a good state.
    fn preimage(&self, index: usize, edge: &Transition) -> Result<Federation> {
        let Some(arrival) = &edge.arrival else { return Ok(Federation::default()) };
        let good = (self.good)(index, arrival);
        let good = good.zones();
        self.product.meter.make(&self.place.universe, 2 * good.len() + 1)?;
        Ok(good.iter().filter_map(|zone| edge.preimage(arrival, zone)).collect())
    }

    /// The states of `among` in which one of these events leads to a good state.
    pub fn leading_on(&self, events: Events, among: &Federation) -> Result<Federation> {
        let mut found = Federation::default();
        for (index, edge) in self.edges(events) {
            for zone in self.preimage(index, edge)?.zones() {
                found.insert_within(zone, among, &self.product.meter)?;
            }
        }
        Ok(found)
    }

    /// The states of `among` in which each uncontrollable event is too early to occur, or leads to a good state.
    pub fn harmless(&self, among: &Federation) -> Result<Federation> {
        let meter = &self.product.meter;
        let mut harmless = among.clone();
        for (index, edge) in self.edges(Events::Uncontrollable) {
            if harmless.is_empty() {
                break;
            }
            let preimage = self.preimage(index, edge)?;
            let mut narrowed = Federation::default();
            for zone in harmless.zones() {
                let ready = zone.clone().meeting(edge.guard);
                if ready.map_or(Ok(true), |ready| preimage.covers_zone(&ready, meter))? {
                    narrowed.insert(zone.clone(), meter)?;
                    continue;
                }
                narrowed.insert_within(zone, &preimage, meter)?;
                if let Some(early) = zone.clone().meeting(edge.guard.opposite()) {
                    narrowed.insert(early, meter)?;
                }
            }
            harmless = narrowed;
        }
        Ok(harmless)
    }

    /// The states of `among` in which the plant cannot tick.
    pub fn without_tick(&self, among: &Federation) -> Result<Federation> {
        if !self.place.plant_ticks {
            return Ok(among.clone());
        }
        let mut found = Federation::default();
        for (number, clock) in self.place.numbered_clocks() {
            if clock.expiry == Expiry::EventIsDue {
                found.add(&among.meeting(Bound::at_least(number, clock.horizon)), &self.product.meter)?;
            }
        }
        Ok(found)
    }

    /// The `goals`, and the states from which a wait leads there through `passable` ones.
    pub fn waiting_for(&self, goals: Federation, passable: &Federation) -> Result<Federation> {
        let meter = &self.product.meter;
        let mut found = goals;
        if self.place.can_wait {
            found = found.with_waits(passable, Direction::Backward, meter)?;
        }
        found.prune(meter)?;
        Ok(found)
    }
}
