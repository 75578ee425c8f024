//! Dijkstra's algorithm on zones, backwards from some goals, and taken only as far as it is asked.
//!
//! A run costs its ticks and its events. The ticks are an allowance on one more clock, as in the [game](super::game), so a
//! wait of any length is one step. The events are a number beside each zone. Where both cost the same, an event takes
//! one from the allowance instead, and that number stays 0.

use super::federation::Federation;
use super::game::{AMPLE, least_allowance};
use super::product::locate;
use super::rays::{rays, steady_ticks};
use super::set::ZoneSet;
use super::steps::Steps;
use super::zone::{Ray, UNBOUNDED, Zone};
use crate::budget::Held;
use crate::engine::{Cost, Objective};
use crate::error::Result;
use crate::model::{EventId, TICK};
use crate::symbolic::sets::{Direction, Distances, Metric, too_long};
use std::collections::{BTreeMap, HashMap};

/// An entry of the queue, beside its zones.
const ENTRY_BYTES: usize = 128;

pub(super) struct ZoneSearch {
    steps: Steps,
    within: ZoneSet,
    metric: Metric,
    /// By place, and then by events: the points from which a goal can be reached with those.
    settled: HashMap<usize, BTreeMap<i64, Federation>>,
    /// Points that are still to be settled, with the waits that lead to them.
    queue: BTreeMap<Entry, Federation>,
    /// Once the search is stopped: the cost up to which it was complete.
    stopped_at: Option<Cost>,
    held: Held,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    /// The least of any of its points.
    cost: Cost,
    events: i64,
    place: usize,
}

/// What a run takes.
#[derive(Clone, Copy)]
struct Length {
    ticks: i64,
    events: i64,
}

impl ZoneSearch {
    pub fn new(goals: &ZoneSet, within: &ZoneSet, steps: Steps, metric: Metric) -> Result<Self> {
        let mut search = ZoneSearch {
            steps,
            within: within.clone(),
            metric,
            settled: HashMap::new(),
            queue: BTreeMap::new(),
            stopped_at: None,
            held: within.product.meter.budget.hold(0)?,
        };
        for (place, zones) in goals.places() {
            for zone in zones.zones() {
                search.enqueue(place, 0, zone.extended())?;
            }
        }
        Ok(search)
    }

    /// Each half of a cost holds up to 2^32 − 1, which stands for too many.
    fn cost(&self, Length { ticks, events }: Length) -> Cost {
        let Metric::Path(objective) = self.metric else { return ticks as Cost };
        let ticks = ticks.min(u32::MAX.into()) as Cost;
        ticks * objective.cost(TICK) + events as Cost * objective.cost(EventId::new(1))
    }

    fn enqueue(&mut self, place: usize, events: i64, zone: Zone) -> Result<()> {
        let ticks = -zone.most(zone.size() - 1, 0);
        self.held.add(ENTRY_BYTES + zone.bytes())?;
        let entry = Entry { cost: self.cost(Length { ticks, events }), events, place };
        self.queue.entry(entry).or_default().insert(zone, &self.within.product.meter)?;
        Ok(())
    }

    /// The points that are no better with so many events than some that are settled.
    fn outdone(&self, place: usize, events: i64) -> Federation {
        let mut zones = Vec::new();
        for (&others, settled) in self.settled.get(&place).into_iter().flatten() {
            for zone in settled.zones() {
                zones.extend(match self.metric {
                    Metric::Path(Objective::Events) if others < events => {
                        Some(zone.without_last().extended())
                    }
                    _ if others <= events => Some(zone.clone()),
                    Metric::Path(Objective::Ticks) => Some(needing_one_more(zone)),
                    _ => None,
                });
            }
        }
        zones.into_iter().collect()
    }

    /// Takes the first entry of the queue. Nothing is lost if that fails, so a later question can go on from here.
    fn settle_next(&mut self) -> Result<()> {
        let Some((&entry, queued)) = self.queue.first_key_value() else { return Ok(()) };
        let Entry { events, place, .. } = entry;
        let product = self.within.product.clone();
        let meter = &product.meter;
        let outdone = self.outdone(place, events);
        meter.make(&product.places[place].universe, outdone.zones().len() + 4)?;

        let mut new = Vec::new();
        if !outdone.covers(queued, meter)? {
            let lanes = self.steps.lanes(place, &self.within)?.extended();
            for zone in queued.clone().with_waits(&lanes, Direction::Backward, meter)?.zones() {
                new.extend((!outdone.covers_zone(zone, meter)?).then(|| zone.clone()));
            }
        }
        for (source, zone) in self.steps.by_events(&product, place, &new)? {
            let Some(within) = self.within.at(source).map(Federation::extended) else { continue };
            for piece in within.pieces_of(&zone, meter)? {
                match self.metric {
                    Metric::Steps => self.enqueue(source, 0, needing_one_more(&piece))?,
                    Metric::Path(_) => self.enqueue(source, events + 1, piece)?,
                }
            }
        }

        if !new.is_empty() {
            let known = self.settled.get(&place).and_then(|settled| settled.get(&events));
            let mut settled = known.cloned().unwrap_or_default();
            let before = settled.bytes();
            settled.add(&new.into_iter().collect(), meter)?;
            self.held.replace(before, settled.bytes())?;
            self.settled.entry(place).or_default().insert(events, settled);
        }
        let queued = self.queue.remove(&entry).unwrap_or_default();
        self.held.replace(queued.bytes() + ENTRY_BYTES, 0)
    }

    /// The best run from a point among those that are settled.
    fn known(&self, place: usize, point: &[i64]) -> Option<Length> {
        let settled = self.settled.get(&place)?.iter();
        let lengths = settled
            .filter_map(|(&events, zones)| Some(Length { ticks: least_allowance(zones, point)?, events }));
        let best = lengths.min_by_key(|&length| self.cost(length))?;
        self.stopped_at.is_none_or(|most| self.cost(best) <= most).then_some(best)
    }

    /// All that an entry leads to costs at least what the entry does. So a run is the best once the queue has nothing
    /// cheaper. Outside `within` there are only the goals, which cost nothing.
    fn best(&mut self, place: usize, point: &[i64]) -> Result<Option<Length>> {
        let is_within = self.within.at(place).is_some_and(|zones| zones.contains(point));
        let mut known = self.known(place, point);
        while let Some((&entry, _)) = self.queue.first_key_value()
            && (is_within || entry.cost == 0)
            && known.is_none_or(|known| entry.cost < self.cost(known))
        {
            self.settle_next()?;
            if entry.place == place {
                known = self.known(place, point);
            }
        }
        if known.is_some_and(|known| known.ticks >= u32::MAX.into()) { Err(too_long()) } else { Ok(known) }
    }

    /// For at least so many ticks, the best run along a ray keeps its events, and its ticks stay or fall by one with each.
    /// No cost on the way is above the first, so all that matters is settled.
    fn next_bend(&self, place: usize, ray: &Ray) -> i64 {
        let mut probes = Vec::new();
        match self.known(place, &ray.start) {
            Some(Length { ticks, .. }) => {
                let runs_down =
                    self.known(place, &ray.next_point()).is_some_and(|next| next.ticks == ticks - 1);
                probes.push(ray.with_allowance(ticks, runs_down));
                probes.push(ray.with_allowance(ticks - 1, runs_down));
                if self.metric == Metric::Path(Objective::Events) {
                    probes.push(ray.with_allowance(AMPLE, false));
                }
            }
            None => probes.push(ray.with_allowance(self.stopped_at.map_or(AMPLE, |most| most as i64), false)),
        }

        let mut ticks = self.within.at(place).map_or(UNBOUNDED, |zones| zones.next_crossing(ray));
        for zones in self.settled.get(&place).into_iter().flat_map(BTreeMap::values) {
            ticks = probes.iter().map(|probe| zones.next_crossing(probe)).fold(ticks, i64::min);
        }
        ticks
    }
}

/// The same states, each with one more tick of allowance.
fn needing_one_more(zone: &Zone) -> Zone {
    zone.with_last_moved(-1)
}

impl Distances for ZoneSearch {
    fn cost_of(&mut self, state: &[u32]) -> Result<Option<Cost>> {
        let (place, point) = locate(state);
        Ok(self.best(place, &point)?.map(|length| self.cost(length)))
    }

    fn stop(&mut self) {
        self.stopped_at = self.queue.first_key_value().map(|(entry, _)| entry.cost);
        self.queue.clear();
    }

    fn steady_ticks(&mut self, state: &[u32]) -> Result<u32> {
        let product = self.within.product.clone();
        for (place, ray) in rays(&product, state) {
            self.best(place, &ray.start)?;
        }
        Ok(steady_ticks(&product, state, |place, ray| self.next_bend(place, ray)))
    }
}
