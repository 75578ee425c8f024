//! The states of a set that are nearest to a source: Dijkstra's algorithm forward, in one search for all of them.
//!
//! One more clock counts the steps, and each zone has all its values from the least on.

use super::federation::Federation;
use super::growing::Growing;
use super::product::Product;
use super::set::ZoneSet;
use super::steps::Steps;
use super::zone::{Bound, Zone};
use crate::budget::Held;
use crate::error::Result;
use crate::symbolic::sets::{Direction, Events, StateSet};
use std::collections::BTreeMap;

/// Zones that have the further clock, by their fewest steps and their place.
struct Queue {
    entries: BTreeMap<(i64, usize), Federation>,
    held: Held,
}

impl Queue {
    fn new(product: &Product) -> Result<Self> {
        Ok(Queue { entries: BTreeMap::new(), held: product.meter.budget.hold(0)? })
    }

    fn fewest_steps(&self) -> Option<i64> {
        self.entries.keys().next().map(|&(steps, _)| steps)
    }

    fn add(&mut self, product: &Product, place: usize, zones: Vec<Zone>) -> Result<()> {
        for zone in zones {
            let entry = self.entries.entry((zone.least(zone.size() - 1), place)).or_default();
            let before = entry.bytes();
            entry.insert(zone, &product.meter)?;
            self.held.replace(before, entry.bytes())?;
        }
        Ok(())
    }

    /// The first entry, with its place.
    fn pop(&mut self) -> Result<(usize, Federation)> {
        let ((_, place), zones) = self.entries.pop_first().expect("the queue has an entry");
        self.held.replace(zones.bytes(), 0)?;
        Ok((place, zones))
    }
}

struct ForwardSearch<'a> {
    within: &'a ZoneSet,
    steps: Steps,
    settled: Growing,
    /// What is still to be settled.
    open: Queue,
    /// The wanted states that are not listed yet.
    unlisted: ZoneSet,
    /// Has the part of those that is settled.
    met: Queue,
}

/// Up to `most` states of `wanted`, on the runs from `source` within a set. The nearest comes first.
pub(super) fn nearest_few(
    source: &ZoneSet,
    wanted: ZoneSet,
    within: &ZoneSet,
    most: usize,
) -> Result<Vec<Vec<u32>>> {
    let product = &within.product;
    let mut search = ForwardSearch {
        within,
        steps: Steps::of(Events::All, Direction::Forward),
        settled: Growing::new(product)?,
        open: Queue::new(product)?,
        unlisted: wanted,
        met: Queue::new(product)?,
    };
    for (place, zones) in source.places() {
        search.open.add(product, place, counting(zones).zones().to_vec())?;
    }

    // No state is nearer than the first of `met`, once nothing that is open is.
    let mut nearest = Vec::new();
    while nearest.len() < most && !search.unlisted.is_empty() {
        match [search.met.fewest_steps(), search.open.fewest_steps()] {
            [None, None] => break,
            [Some(met), open] if open.is_none_or(|open| met <= open) => {
                nearest.extend(search.list_next(met)?)
            }
            _ => search.settle_next()?,
        }
    }
    Ok(nearest)
}

impl ForwardSearch<'_> {
    /// Takes the first entry of `met`. Gives a state of it that is so near, unless all those are listed.
    fn list_next(&mut self, steps: i64) -> Result<Option<Vec<u32>>> {
        let product = &self.within.product;
        let (place, zones) = self.met.pop()?;
        let unlisted = zones.and(&counting_at(&self.unlisted, place), &product.meter)?;
        let last = product.places[place].universe.size();
        let so_near = unlisted.meeting(Bound::at_most(last, steps)).without_last(&product.meter)?;
        self.met.add(product, place, unlisted.zones().to_vec())?;

        let Some(state) = ZoneSet::new(product, [(place, so_near)])?.first() else { return Ok(None) };
        self.unlisted = self.unlisted.minus(&ZoneSet::point(product, &state)?)?;
        Ok(Some(state))
    }

    fn settle_next(&mut self) -> Result<()> {
        let product = &*self.within.product;
        let meter = &product.meter;
        let (place, zones) = self.open.pop()?;
        if self.settled.at(place).covers(&zones, meter)? {
            return Ok(());
        }

        let mut new = Vec::new();
        let lanes = counting(&self.steps.lanes(place, self.within)?);
        let wanted = counting_at(&self.unlisted, place);
        for zone in zones.with_waits(&lanes, Direction::Forward, meter)?.zones() {
            for piece in product.places[place].saturated(zone.clone()) {
                if !self.settled.at(place).covers_zone(&piece, meter)? {
                    self.settled.insert(product, place, piece.clone())?;
                    self.met.add(product, place, wanted.pieces_of(&piece, meter)?)?;
                    new.push(piece);
                }
            }
        }

        for (target, zone) in self.steps.by_events(product, place, &new)? {
            let stepped = zone.with_last_moved(1);
            self.open.add(product, target, counting_at(self.within, target).pieces_of(&stepped, meter)?)?;
        }
        Ok(())
    }
}

fn counting_at(set: &ZoneSet, place: usize) -> Federation {
    set.at(place).map(counting).unwrap_or_default()
}

/// With the further clock at any value from 0 on.
fn counting(zones: &Federation) -> Federation {
    zones.zones().iter().map(|zone| zone.extended().freed(zone.size(), 0)).collect()
}
