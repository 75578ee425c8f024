//! A union of zones over the same clocks. It stays small because zones are merged as they are inserted.

use super::meter::Meter;
use super::zone::{Bound, Ray, UNBOUNDED, Zone};
use crate::error::Result;
use crate::symbolic::sets::Direction;

/// The zones may overlap, so equal sets need not have the same zones.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Federation(Vec<Zone>);

impl From<Zone> for Federation {
    fn from(zone: Zone) -> Self {
        Federation(vec![zone])
    }
}

/// Takes the zones as they are, with no merging.
impl FromIterator<Zone> for Federation {
    fn from_iter<Zones: IntoIterator<Item = Zone>>(zones: Zones) -> Self {
        Federation(zones.into_iter().collect())
    }
}

impl Federation {
    pub const EMPTY: &'static Federation = &Federation(Vec::new());

    pub fn zones(&self) -> &[Zone] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn bytes(&self) -> usize {
        self.0.first().map_or(0, |zone| zone.bytes() * self.0.len())
    }

    pub fn contains(&self, point: &[i64]) -> bool {
        self.0.iter().any(|zone| zone.contains(point))
    }

    /// For at least so many ticks a ray stays inside, or outside.
    pub fn next_crossing(&self, ray: &Ray) -> i64 {
        self.0.iter().map(|zone| zone.next_crossing(ray)).min().unwrap_or(UNBOUNDED)
    }

    /// Gives the zone that it has become a part of, unless a single zone had all of it before.
    pub fn insert(&mut self, mut zone: Zone, meter: &Meter) -> Result<Option<&Zone>> {
        meter.compare(&zone, self.0.len())?;
        if self.0.iter().any(|known| known.includes(&zone)) {
            return Ok(None);
        }

        // A zone that has grown may now merge with one that it has passed. Each round but the last takes one in.
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            meter.compare(&zone, self.0.len())?;
            let mut neighbours = 0;
            self.0.retain(|known| {
                if zone.is_apart(known, 1) {
                    return true;
                }
                neighbours += 1;
                if zone.includes(known) {
                    return false;
                }
                let Some(union) = zone.union(known) else { return true };
                zone = union;
                has_grown = true;
                false
            });
            meter.make(&zone, neighbours)?;
        }
        self.0.push(zone);
        Ok(self.0.last())
    }

    pub fn add(&mut self, other: &Federation, meter: &Meter) -> Result<()> {
        if self.is_empty() {
            self.clone_from(other);
            return Ok(());
        }
        for zone in &other.0 {
            self.insert(zone.clone(), meter)?;
        }
        Ok(())
    }

    /// Inserts the part of a zone that lies in `within`.
    pub fn insert_within(&mut self, zone: &Zone, within: &Federation, meter: &Meter) -> Result<()> {
        for piece in within.pieces_of(zone, meter)? {
            self.insert(piece, meter)?;
        }
        Ok(())
    }

    /// The part of a zone that lies in this federation, as zones that may overlap.
    pub fn pieces_of(&self, zone: &Zone, meter: &Meter) -> Result<Vec<Zone>> {
        meter.compare(zone, 2 * self.0.len())?;
        if self.0.iter().any(|known| known.includes(zone)) {
            return Ok(vec![zone.clone()]);
        }
        let pieces: Vec<Zone> = self.0.iter().filter_map(|known| known.intersection(zone)).collect();
        meter.make(zone, 3 * pieces.len())?;
        Ok(pieces)
    }

    pub fn and(&self, other: &Federation, meter: &Meter) -> Result<Federation> {
        let mut both = Federation::default();
        for zone in &self.0 {
            both.insert_within(zone, other, meter)?;
        }
        Ok(both)
    }

    pub fn minus(&self, other: &Federation, meter: &Meter) -> Result<Federation> {
        let mut rest = Federation::default();
        for zone in &self.0 {
            for piece in outside(zone, &other.0, usize::MAX, meter)? {
                rest.insert(piece, meter)?;
            }
        }
        Ok(rest)
    }

    /// The part that meets a bound.
    pub fn meeting(&self, bound: Bound) -> Federation {
        self.0.iter().filter_map(|zone| zone.clone().meeting(bound)).collect()
    }

    /// Each zone with one more clock, which may be anything up to 0.
    pub fn extended(&self) -> Federation {
        self.0.iter().map(Zone::extended).collect()
    }

    /// What the other clocks can be.
    pub fn without_last(&self, meter: &Meter) -> Result<Federation> {
        let mut projected = Federation::default();
        for zone in &self.0 {
            projected.insert(zone.without_last(), meter)?;
        }
        Ok(projected)
    }

    pub fn meets(&self, other: &Federation, meter: &Meter) -> Result<bool> {
        for zone in &self.0 {
            if !other.pieces_of(zone, meter)?.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn covers_zone(&self, zone: &Zone, meter: &Meter) -> Result<bool> {
        Ok(outside(zone, &self.0, 1, meter)?.is_empty())
    }

    pub fn covers(&self, other: &Federation, meter: &Meter) -> Result<bool> {
        for zone in &other.0 {
            if !self.covers_zone(zone, meter)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Drops each zone that the others cover together.
    pub fn prune(&mut self, meter: &Meter) -> Result<()> {
        for index in (0..self.0.len()).rev() {
            let zone = self.0.swap_remove(index);
            if !self.covers_zone(&zone, meter)? {
                self.0.push(zone);
            }
        }
        Ok(())
    }

    /// These points, and those that any number of ticks lead to, forward or backward, if each tick ends in `lanes`.
    ///
    /// A zone of `lanes` is convex, so a wait that has entered it can be swept through it at once. The ticks from
    /// each point of `found` lead into `found` or `pending`. A wait passes through each lane once, so this ends.
    pub fn with_waits(self, lanes: &Federation, direction: Direction, meter: &Meter) -> Result<Federation> {
        let mut found = Federation::default();
        let mut pending = self.0;
        while let Some(zone) = pending.pop() {
            if found.insert(zone.clone(), meter)?.is_none() {
                continue;
            }
            let ticked = zone.ticked(direction);
            meter.compare(&zone, lanes.0.len())?;
            for lane in &lanes.0 {
                let Some(entered) = ticked.intersection(lane) else { continue };
                meter.make(&zone, 6)?;
                pending.extend(entered.swept(direction).intersection(lane));
            }
        }
        Ok(found)
    }
}

/// Up to `most` pieces of the part of a zone that lies outside all the others. The pieces are disjoint.
pub(super) fn outside(zone: &Zone, others: &[Zone], most: usize, meter: &Meter) -> Result<Vec<Zone>> {
    meter.compare(zone, others.len())?;
    // The latest zones are the likeliest to have all of it.
    if others.iter().rev().any(|other| other.includes(zone)) {
        return Ok(Vec::new());
    }
    let mut near = Vec::new();
    for other in others {
        if !other.is_apart(zone, 0) {
            near.push(other);
        }
    }

    // A pending piece lies outside the first so many of the near zones.
    let mut pending = vec![(zone.clone(), 0)];
    let mut found = Vec::new();
    let mut pieces = Vec::new();
    while found.len() < most
        && let Some((piece, passed)) = pending.pop()
    {
        let ahead = &near[passed..];
        meter.compare(zone, 2 * ahead.len())?;
        if ahead.iter().any(|other| other.includes(&piece)) {
            continue;
        }
        let Some(next) = ahead.iter().position(|other| piece.intersection(other).is_some()) else {
            found.push(piece);
            continue;
        };
        piece.subtract(ahead[next], &mut pieces);
        meter.make(zone, 4 + 3 * pieces.len())?;
        pending.extend(pieces.drain(..).map(|piece| (piece, passed + next + 1)));
    }
    Ok(found)
}
