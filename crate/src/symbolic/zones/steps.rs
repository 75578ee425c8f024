//! Images and closures of sets, under the steps of some events.

use super::agenda::Agenda;
use super::federation::{Federation, outside};
use super::growing::Growing;
use super::product::Product;
use super::set::ZoneSet;
use super::zone::Zone;
use crate::error::Result;
use crate::model::{EventId, TICK};
use crate::symbolic::sets::{Direction, Events};
use std::collections::BTreeMap;
use std::rc::Rc;

#[derive(Clone)]
pub(super) struct Steps {
    pub events: Events,
    pub direction: Direction,
    /// By event: the states in which it is taken not to occur.
    pub excluded: Option<Rc<[ZoneSet]>>,
}

impl Steps {
    pub fn of(events: Events, direction: Direction) -> Self {
        Steps { events, direction, excluded: None }
    }

    /// The part of a zone from which an event may occur.
    fn sources(&self, product: &Product, place: usize, event: EventId, zone: Zone) -> Result<Vec<Zone>> {
        let Some(excluded) = self.excluded.as_ref().and_then(|excluded| excluded[event].at(place)) else {
            return Ok(vec![zone]);
        };
        if zone.size() > product.places[place].universe.size() {
            return outside(&zone, excluded.extended().zones(), usize::MAX, &product.meter);
        }
        outside(&zone, excluded.zones(), usize::MAX, &product.meter)
    }

    /// Where the events other than `tick` lead from some zones, by place. The zones may have a further clock. Backwards,
    /// the result has also values that no clock can have.
    pub fn by_events(&self, product: &Product, place: usize, zones: &[Zone]) -> Result<Vec<(usize, Zone)>> {
        let is_taken = |event| self.events.has(product.model(), event);
        let mut reached = Vec::new();
        if self.direction == Direction::Forward {
            for edge in product.places[place].edges.iter().filter(|edge| is_taken(edge.event)) {
                let Some(arrival) = &edge.arrival else { continue };
                for zone in zones {
                    product.meter.make(zone, 2)?;
                    for source in self.sources(product, place, edge.event, zone.clone())? {
                        reached.extend(edge.image(arrival, &source).map(|image| (arrival.place, image)));
                    }
                }
            }
            return Ok(reached);
        }

        for &(source, index) in &product.places[place].entries {
            let edge = &product.places[source].edges[index];
            let Some(arrival) = edge.arrival.as_ref().filter(|_| is_taken(edge.event)) else { continue };
            for zone in zones {
                product.meter.make(zone, 2)?;
                let Some(preimage) = edge.preimage(arrival, zone) else { continue };
                let pieces = self.sources(product, source, edge.event, preimage)?;
                reached.extend(pieces.into_iter().map(|piece| (source, piece)));
            }
        }
        Ok(reached)
    }

    /// The states of `within` at a place in which a tick may end, if it is taken in this direction.
    pub fn lanes(&self, place: usize, within: &ZoneSet) -> Result<Federation> {
        let product = &*within.product;
        let waits = product.places[place].can_wait && self.events.has(product.model(), TICK);
        let Some(lanes) = within.at(place).filter(|_| waits) else { return Ok(Federation::default()) };
        let Some(excluded) = self.excluded.as_ref().and_then(|excluded| excluded[TICK].at(place)) else {
            return Ok(lanes.clone());
        };
        if self.direction == Direction::Backward {
            return lanes.minus(excluded, &product.meter);
        }
        let after_excluded = excluded.zones().iter().map(|zone| zone.ticked(Direction::Forward)).collect();
        lanes.minus(&after_excluded, &product.meter)
    }

    /// A tick forward leaves out some of the points that stand for the states which it reaches. This adds them.
    fn completed(&self, product: &Product, place: usize, zone: Zone) -> Result<Vec<Zone>> {
        if self.direction == Direction::Backward {
            return Ok(vec![zone]);
        }
        product.meter.make(&zone, zone.size())?;
        Ok(product.places[place].saturated(zone))
    }
}

pub(super) fn image(set: &ZoneSet, steps: &Steps, within: &ZoneSet) -> Result<ZoneSet> {
    let product = &*set.product;
    let meter = &product.meter;
    let mut found = Growing::new(product)?;
    for (place, zones) in set.places() {
        meter.spend(1)?;
        let lanes = steps.lanes(place, within)?;
        for zone in zones.zones().iter().filter(|_| !lanes.is_empty()) {
            for piece in lanes.pieces_of(&zone.ticked(steps.direction), meter)? {
                for piece in steps.completed(product, place, piece)? {
                    found.insert(product, place, piece)?;
                }
            }
        }
        for (reached, zone) in steps.by_events(product, place, zones.zones())? {
            let Some(within) = within.at(reached) else { continue };
            for piece in within.pieces_of(&zone, meter)? {
                found.insert(product, reached, piece)?;
            }
        }
    }
    found.into_set(&set.product)
}

/// A closure under way.
///
/// Every wait from a state that has been found ends in another. So does every event, unless the state is in `fresh`.
/// Only zones with a new state become fresh, so the agenda runs out.
pub(super) struct Flood {
    steps: Steps,
    within: ZoneSet,
    found: Growing,
    fresh: BTreeMap<usize, Vec<Zone>>,
    agenda: Agenda,
}

impl Flood {
    pub fn new(start: &ZoneSet, steps: Steps, within: &ZoneSet) -> Result<Self> {
        let mut flood = Flood {
            agenda: Agenda::new(steps.direction),
            steps,
            within: within.clone(),
            found: Growing::new(&start.product)?,
            fresh: BTreeMap::new(),
        };
        for (place, zones) in start.places() {
            flood.arrive(place, zones.clone())?;
        }
        Ok(flood)
    }

    /// Goes on for about this much work, and tells whether the closure is complete. After an error it is of no use.
    pub fn spread_for(&mut self, work: u64) -> Result<bool> {
        let product = self.within.product.clone();
        let meter = &product.meter;
        let pause_at = meter.work().saturating_add(work);
        while meter.work() < pause_at
            && let Some(place) = self.agenda.next()
        {
            let zones = self.fresh.remove(&place).unwrap_or_default();
            let reached = self.steps.by_events(&product, place, &zones)?;
            for alike in reached.chunk_by(|one, other| one.0 == other.0) {
                let target = alike[0].0;
                let Some(within) = self.within.at(target) else { continue };
                let mut entered = Federation::default();
                for (_, zone) in alike {
                    for piece in within.pieces_of(zone, meter)? {
                        if !self.found.at(target).covers_zone(&piece, meter)? {
                            entered.insert(piece, meter)?;
                        }
                    }
                }
                self.arrive(target, entered)?;
            }
        }
        Ok(self.agenda.is_empty())
    }

    /// Adds some states, and the waits from them.
    fn arrive(&mut self, place: usize, zones: Federation) -> Result<()> {
        if zones.is_empty() {
            return Ok(());
        }
        let product = &*self.within.product;
        let lanes = self.steps.lanes(place, &self.within)?;
        for zone in zones.with_waits(&lanes, self.steps.direction, &product.meter)?.zones() {
            for piece in self.steps.completed(product, place, zone.clone())? {
                if self.found.at(place).covers_zone(&piece, &product.meter)? {
                    continue;
                }
                // Steps from the whole merged zone give larger zones, which keep their own federations small.
                let fresh = self.fresh.entry(place).or_default();
                if let Some(merged) = self.found.insert(product, place, piece)? {
                    fresh.retain(|zone| !merged.includes(zone));
                    fresh.push(merged);
                    self.agenda.add(place);
                }
            }
        }
        Ok(())
    }

    /// So far.
    pub fn zones(&self) -> impl Iterator<Item = (usize, &Federation)> {
        self.found.by_place.iter().map(|(&place, zones)| (place, zones))
    }

    pub fn found(self) -> Result<ZoneSet> {
        self.found.into_set(&self.within.product)
    }
}
