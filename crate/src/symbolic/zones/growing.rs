//! Federations that are still being added to, with their memory.

use super::federation::Federation;
use super::product::Product;
use super::set::ZoneSet;
use super::zone::Zone;
use crate::budget::Held;
use crate::error::Result;
use std::collections::BTreeMap;
use std::rc::Rc;

pub(super) struct Growing {
    pub by_place: BTreeMap<usize, Federation>,
    held: Held,
}

impl Growing {
    pub fn new(product: &Product) -> Result<Self> {
        Ok(Growing { by_place: BTreeMap::new(), held: product.meter.budget.hold(0)? })
    }

    /// It is empty at a place that has nothing yet.
    pub fn at(&self, place: usize) -> &Federation {
        self.by_place.get(&place).unwrap_or(Federation::EMPTY)
    }

    /// As [`Federation::insert`].
    pub fn insert(&mut self, product: &Product, place: usize, zone: Zone) -> Result<Option<Zone>> {
        let zones = self.by_place.entry(place).or_default();
        let before = zones.bytes();
        let merged = zones.insert(zone, &product.meter)?.cloned();
        self.held.replace(before, zones.bytes())?;
        Ok(merged)
    }

    pub fn replace(&mut self, place: usize, zones: Federation) -> Result<()> {
        self.held.replace(self.at(place).bytes(), zones.bytes())?;
        self.by_place.insert(place, zones);
        Ok(())
    }

    pub fn into_set(self, product: &Rc<Product>) -> Result<ZoneSet> {
        drop(self.held);
        ZoneSet::new(product, self.by_place)
    }
}
