//! A set of states, as a federation for each place that has any.

use super::count::count_points;
use super::federation::{Federation, outside};
use super::place::Place;
use super::product::{Product, locate};
use super::rays::steady_ticks;
use super::steps::{self, Flood, Steps};
use super::zone::Zone;
use crate::budget::Held;
use crate::error::Result;
use crate::symbolic::sets::StateSet;
use num_bigint::BigUint;
use std::cell::OnceCell;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

/// A share in its set and on the heap, beside its zones.
const SHARE_BYTES: usize = 160;
/// The counts of so many zones are kept during the count of one set.
const MOST_COUNTS_KEPT: usize = 1 << 15;

#[derive(Clone)]
pub(super) struct ZoneSet {
    pub product: Rc<Product>,
    /// In the order of their places.
    shares: Rc<[Rc<Share>]>,
}

/// The states at one place, of which there are some. Sets that agree there hold one copy, and count it once.
struct Share {
    place: usize,
    zones: Federation,
    count: OnceCell<BigUint>,
    _held: Held,
}

impl Share {
    /// `None` if there are no zones.
    fn new(product: &Product, place: usize, zones: Federation) -> Result<Option<Rc<Share>>> {
        if zones.is_empty() {
            return Ok(None);
        }
        product.meter.spend(1)?;
        let _held = product.meter.budget.hold((SHARE_BYTES + zones.bytes()) as u64)?;
        Ok(Some(Rc::new(Share { place, zones, count: OnceCell::new(), _held })))
    }
}

impl ZoneSet {
    /// Takes the federations in the order of their places.
    pub fn new(
        product: &Rc<Product>,
        by_place: impl IntoIterator<Item = (usize, Federation)>,
    ) -> Result<Self> {
        let mut shares = Vec::new();
        for (place, zones) in by_place {
            shares.extend(Share::new(product, place, zones)?);
        }
        Ok(ZoneSet { product: product.clone(), shares: shares.into() })
    }

    pub fn from_fn(product: &Rc<Product>, zones_at: impl Fn(&Place) -> Result<Federation>) -> Result<Self> {
        let mut shares = Vec::new();
        for (number, place) in product.places.iter().enumerate() {
            product.meter.spend(1)?;
            shares.extend(Share::new(product, number, zones_at(place)?)?);
        }
        Ok(ZoneSet { product: product.clone(), shares: shares.into() })
    }

    /// The set of just one state.
    pub fn point(product: &Rc<Product>, state: &[u32]) -> Result<Self> {
        let (place, point) = locate(state);
        let zones = product.places[place].saturated(Zone::between(&point, &point));
        ZoneSet::new(product, [(place, zones.into_iter().collect())])
    }

    /// The places that have states, in order, each with its zones.
    pub fn places(&self) -> impl Iterator<Item = (usize, &Federation)> {
        self.shares.iter().map(|share| (share.place, &share.zones))
    }

    pub fn at(&self, place: usize) -> Option<&Federation> {
        self.share(place).map(|share| &share.zones)
    }

    /// A federation for every place.
    pub fn to_list(&self) -> Vec<Federation> {
        (0..self.product.places.len()).map(|place| self.at(place).cloned().unwrap_or_default()).collect()
    }

    fn share(&self, place: usize) -> Option<&Rc<Share>> {
        let index = self.shares.binary_search_by_key(&place, |share| share.place).ok()?;
        Some(&self.shares[index])
    }

    fn with_shares(&self, shares: Vec<Rc<Share>>) -> ZoneSet {
        ZoneSet { product: self.product.clone(), shares: shares.into() }
    }
}

impl StateSet for ZoneSet {
    type Relation = Steps;

    fn is_empty(&self) -> bool {
        self.shares.is_empty()
    }

    fn is_known_equal(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.shares, &other.shares)
    }

    fn and(&self, other: &Self) -> Result<Self> {
        let meter = &self.product.meter;
        let mut shares = Vec::new();
        for own in self.shares.iter() {
            meter.spend(1)?;
            let Some(others) = other.share(own.place) else { continue };
            if Rc::ptr_eq(own, others) || others.zones.covers(&own.zones, meter)? {
                shares.push(own.clone());
            } else {
                shares.extend(Share::new(&self.product, own.place, own.zones.and(&others.zones, meter)?)?);
            }
        }
        Ok(self.with_shares(shares))
    }

    fn or(&self, other: &Self) -> Result<Self> {
        let meter = &self.product.meter;
        let mut shares: BTreeMap<_, _> = self.shares.iter().map(|own| (own.place, own.clone())).collect();
        meter.spend(self.shares.len() + other.shares.len())?;
        for others in other.shares.iter() {
            let own = shares.entry(others.place).or_insert_with(|| others.clone());
            if !Rc::ptr_eq(own, others) {
                let mut zones = own.zones.clone();
                zones.add(&others.zones, meter)?;
                *own = Share::new(&self.product, others.place, zones)?.expect("a share has states");
            }
        }
        Ok(self.with_shares(shares.into_values().collect()))
    }

    fn minus(&self, other: &Self) -> Result<Self> {
        let meter = &self.product.meter;
        let mut shares = Vec::new();
        for own in self.shares.iter() {
            meter.spend(1)?;
            match other.share(own.place) {
                Some(others) if Rc::ptr_eq(own, others) => {}
                Some(others) if own.zones.meets(&others.zones, meter)? => {
                    let rest = own.zones.minus(&others.zones, meter)?;
                    shares.extend(Share::new(&self.product, own.place, rest)?);
                }
                _ => shares.push(own.clone()),
            }
        }
        Ok(self.with_shares(shares))
    }

    fn image(&self, steps: &Steps, within: &Self) -> Result<Self> {
        steps::image(self, steps, within)
    }

    fn closure(&self, steps: &Steps, within: &Self) -> Result<Self> {
        let mut flood = Flood::new(self, steps.clone(), within)?;
        flood.spread_for(u64::MAX)?;
        flood.found()
    }

    fn contains(&self, state: &[u32]) -> bool {
        let (place, point) = locate(state);
        self.at(place).is_some_and(|zones| zones.contains(&point))
    }

    /// The least values of the clocks of a zone make a point of it.
    fn first(&self) -> Option<Vec<u32>> {
        let share = self.shares.first()?;
        let clocks = &self.product.places[share.place];
        let corner = |zone: &Zone| -> Vec<u32> {
            let values =
                clocks.numbered_clocks().map(|(number, clock)| zone.least(number).min(clock.horizon));
            [share.place as u32].into_iter().chain(values.map(|value| value as u32)).collect()
        };
        share.zones.zones().iter().map(corner).min()
    }

    fn count(&self) -> Result<BigUint> {
        self.product.meter.name_work("counting");
        let mut tally = Tally::new(&self.product)?;
        let mut total = BigUint::ZERO;
        for share in self.shares.iter() {
            if share.count.get().is_none() {
                let count = tally.states(share.place, &share.zones)?;
                share.count.get_or_init(|| count);
            }
            total += share.count.get().expect("it has been counted");
        }
        Ok(total)
    }

    fn steady_ticks(&self, state: &[u32]) -> u32 {
        steady_ticks(&self.product, state, |place, ray| {
            self.at(place).unwrap_or(Federation::EMPTY).next_crossing(ray)
        })
    }
}

/// Counts states, and remembers the zones that it has counted: many places have the same.
pub(super) struct Tally<'a> {
    product: &'a Product,
    /// Each zone is moved so that its clocks start from 0.
    known: HashMap<Zone, BigUint>,
    held: Held,
}

impl<'a> Tally<'a> {
    pub fn new(product: &'a Product) -> Result<Self> {
        Ok(Tally { product, known: HashMap::new(), held: product.meter.budget.hold(0)? })
    }

    /// Each zone adds what lies outside those before it.
    pub fn states(&mut self, place: usize, zones: &Federation) -> Result<BigUint> {
        let place = &self.product.places[place];
        let clipped: Vec<Zone> = zones.zones().iter().filter_map(|zone| place.clipped(zone)).collect();
        let mut total = BigUint::ZERO;
        for (index, zone) in clipped.iter().enumerate() {
            for piece in outside(zone, &clipped[..index], usize::MAX, &self.product.meter)? {
                total += self.points(&piece)?;
            }
        }
        Ok(total)
    }

    /// The zone must be bounded.
    pub fn points(&mut self, zone: &Zone) -> Result<&BigUint> {
        self.product.meter.make(zone, 3)?;
        let moved = zone.translated(|clock| -zone.least(clock));
        if !self.known.contains_key(&moved) {
            if self.known.len() == MOST_COUNTS_KEPT {
                self.known.clear();
                self.held.resize(0)?;
            }
            self.held.add(moved.bytes() + SHARE_BYTES)?;
            self.known.insert(moved.clone(), count_points(&moved, &self.product.meter)?);
        }
        Ok(&self.known[&moved])
    }
}
