//! A model as zones: the sets that it names, and the relations between them.

use super::conditions::satisfying;
use super::distances::ZoneSearch;
use super::federation::Federation;
use super::meter::Meter;
use super::place::{Expiry, Place, Transition};
use super::product::Product;
use super::set::ZoneSet;
use super::steps::Steps;
use super::zone::{Bound, Zone};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::{EventId, Expr, Situation, Stepper, TICK};
use crate::symbolic::sets::{Direction, Events, Metric, SetEncoding, StateSet, most_work};
use std::rc::Rc;

pub(super) struct ZoneEncoding {
    pub product: Rc<Product>,
    initial: ZoneSet,
    consistent: ZoneSet,
}

impl ZoneEncoding {
    /// No step leads on from a place where `ends_at` holds. `cap` holds for this and all that follows it, until another
    /// is set.
    pub fn new(
        stepper: Rc<Stepper>,
        ends_at: &dyn Fn(&Stepper, &Situation) -> bool,
        budget: &Budget,
        cap: u64,
        most_places: usize,
    ) -> Result<Self> {
        let meter = Meter::new(budget);
        meter.name_work("exploring without time");
        meter.allow(most_work(budget));
        meter.cap_work(cap);
        let mut product = Product::new(stepper, meter)?;
        product.explore(ends_at, most_places)?;

        let product = Rc::new(product);
        let initial = ZoneSet::point(&product, &product.values(&product.stepper.initial()))?;
        let consistent = ZoneSet::from_fn(&product, |place| Ok(place.universe.clone().into()))?;
        Ok(ZoneEncoding { product, initial, consistent })
    }

    /// The set that has at most one zone at each place.
    fn convex(&self, zone_at: impl Fn(&Place) -> Option<Zone>) -> Result<ZoneSet> {
        ZoneSet::from_fn(&self.product, |place| Ok(zone_at(place).into_iter().collect()))
    }

    /// All the states of some places.
    fn places_where(&self, holds: impl Fn(&Situation) -> bool) -> Result<ZoneSet> {
        self.convex(|place| holds(&place.situation).then(|| place.universe.clone()))
    }
}

/// The states of a place in which none of some clocks is at its horizon.
fn with_time_left(place: &Place, matters: impl Fn(Expiry) -> bool) -> Option<Zone> {
    let clocks = place.numbered_clocks().filter(|(_, clock)| matters(clock.expiry));
    let mut bounds = clocks.map(|(number, clock)| Bound::at_most(number, clock.horizon - 1));
    bounds.try_fold(place.universe.clone(), Zone::meeting)
}

fn ready(place: &Place, edge: &Transition) -> Option<Zone> {
    place.universe.clone().meeting(edge.guard)
}

/// Two events lead to one state if each clock that only one of them starts is at 0 anyway.
fn events_alike(place: &Place, one: &Transition, other: &Transition) -> Option<Zone> {
    let ones = one.arrival.as_ref()?;
    let others = other.arrival.as_ref().filter(|others| others.place == ones.place)?;
    let differing = ones.continued.iter().zip(&others.continued).filter(|(one, other)| one != other);
    let mut bounds = differing.map(|(&one, &other)| Bound::at_most(one.max(other), 0));
    bounds.try_fold(ready(place, one)?.meeting(other.guard)?, Zone::meeting)
}

/// An event leads where `tick` does if neither changes anything.
fn alike_to_tick(product: &Product, place: &Place, edge: &Transition) -> Option<Zone> {
    let arrival = edge.arrival.as_ref().filter(|_| place.can_wait)?;
    let mut zone = ready(place, edge).filter(|_| std::ptr::eq(place, &product.places[arrival.place]))?;
    for (number, clock) in place.numbered_clocks() {
        if clock.is_bounded() || arrival.continued[number] == 0 {
            return None;
        }
        zone = zone.meeting(Bound::at_least(number, clock.horizon))?;
    }
    Some(zone)
}

impl SetEncoding for ZoneEncoding {
    type Set = ZoneSet;
    type Distances = ZoneSearch;

    fn stepper(&self) -> &Stepper {
        &self.product.stepper
    }

    fn budget(&self) -> &Budget {
        &self.product.meter.budget
    }

    fn begin(&self, phase: &'static str) {
        self.name_work(phase);
        self.product.meter.allow(most_work(self.budget()));
    }

    fn name_work(&self, phase: &'static str) {
        self.product.meter.name_work(phase);
    }

    fn cap_work(&self, more: u64) {
        self.product.meter.cap_work(more);
    }

    fn has_passed_cap(&self) -> bool {
        self.product.meter.has_passed_cap()
    }

    fn spend(&self, work: u64) -> Result<()> {
        self.product.meter.spend_beside(work)
    }

    fn values(&self, situation: &Situation) -> Vec<u32> {
        self.product.values(situation)
    }

    fn situation(&self, state: &[u32]) -> Situation {
        self.product.situation(state)
    }

    fn point(&self, state: &[u32]) -> Result<ZoneSet> {
        ZoneSet::point(&self.product, state)
    }

    fn union(&self, sets: Vec<ZoneSet>) -> Result<ZoneSet> {
        let empty = ZoneSet::new(&self.product, None::<(usize, Federation)>)?;
        sets.iter().try_fold(empty, |union, set| union.or(set))
    }

    fn initial(&self) -> &ZoneSet {
        &self.initial
    }

    fn consistent(&self) -> &ZoneSet {
        &self.consistent
    }

    fn plant_can(&self, event: EventId) -> Result<ZoneSet> {
        self.convex(|place| match event {
            TICK if place.plant_ticks => with_time_left(place, |expiry| expiry == Expiry::EventIsDue),
            _ => ready(place, place.edge(event)?),
        })
    }

    fn enabled(&self, event: EventId) -> Result<ZoneSet> {
        self.convex(|place| match event {
            TICK if place.can_wait => with_time_left(place, |expiry| expiry != Expiry::Nothing),
            _ => ready(place, place.edge(event).filter(|edge| edge.arrival.is_some())?),
        })
    }

    fn leading_alike(&self, one: EventId, other: EventId) -> Result<ZoneSet> {
        self.convex(|place| match [one, other] {
            [TICK, event] | [event, TICK] => alike_to_tick(&self.product, place, place.edge(event)?),
            _ => events_alike(place, place.edge(one)?, place.edge(other)?),
        })
    }

    fn satisfying<'a>(&self, conditions: impl IntoIterator<Item = &'a Expr>) -> Result<ZoneSet> {
        let conditions: Vec<&Expr> = conditions.into_iter().collect();
        ZoneSet::from_fn(&self.product, |place| satisfying(&self.product, place, &conditions))
    }

    fn block_marked(&self, block: usize) -> Result<ZoneSet> {
        self.places_where(|situation| self.stepper().is_block_marked(situation, block))
    }

    fn marked(&self) -> Result<ZoneSet> {
        self.places_where(|situation| self.stepper().is_marked(situation))
    }

    fn relation(&self, events: Events, direction: Direction) -> Result<Rc<Steps>> {
        Ok(Rc::new(Steps::of(events, direction)))
    }

    fn relation_without(
        &self,
        events: Events,
        direction: Direction,
        excluded: &[ZoneSet],
    ) -> Result<Rc<Steps>> {
        Ok(Rc::new(Steps { events, direction, excluded: Some(excluded.into()) }))
    }

    fn distances(
        &self,
        goals: ZoneSet,
        within: &ZoneSet,
        metric: Metric,
        excluded: Option<&[ZoneSet]>,
    ) -> Result<ZoneSearch> {
        let steps =
            Steps { events: Events::All, direction: Direction::Backward, excluded: excluded.map(Rc::from) };
        ZoneSearch::new(&goals, within, steps, metric)
    }
}
