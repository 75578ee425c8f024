//! A path with its waits folded, and what is known of the detours from it.

use super::terrain::{Cost, INFINITE, Terrain};
use crate::analysis::Placed;
use crate::analysis::leap::Leap;
use crate::analysis::trail::Trail;
use crate::budget::Held;
use crate::engine::Handle;
use crate::error::Result;
use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;

/// A state in a map that may just have doubled.
const STATE_BYTES: usize = 56;

pub(super) struct Path {
    /// Each wait is steady, in its costs too.
    pub leaps: Vec<Leap>,
    /// For each state but the target, how many steps lead to it.
    places: OnceCell<Trail>,
    learned: RefCell<HashMap<Handle, Estimate>>,
    held: RefCell<Held>,
}

/// The least that the way on from a state can cost.
#[derive(Clone, Copy)]
pub(super) struct Estimate {
    pub cost: Cost,
    /// It holds once so many first steps of the path are fixed, so that their states may not be visited again.
    pub prefix: usize,
}

impl Path {
    pub fn new(placed: &Placed, leaps: Vec<Leap>) -> Result<Self> {
        let held = placed.budget.hold_each(leaps.len(), 2 * size_of::<Leap>())?;
        Ok(Path { leaps, places: OnceCell::new(), learned: RefCell::default(), held: RefCell::new(held) })
    }

    /// The first so many steps.
    pub fn prefix(&self, placed: &Placed, mut steps: usize) -> Result<Vec<Leap>> {
        let mut leaps = Vec::new();
        for leap in &self.leaps {
            if steps == 0 {
                break;
            }
            let times = steps.min(leap.times as usize);
            leaps.push(leap.repeated(&*placed.engine, times as u32)?);
            steps -= times;
        }
        Ok(leaps)
    }

    /// Made when they are first needed.
    pub fn places(&self, placed: &Placed) -> Result<&Trail> {
        if let Some(known) = self.places.get() {
            return Ok(known);
        }
        self.held.borrow_mut().add(self.leaps.len() * STATE_BYTES)?;
        let mut trail = Trail::default();
        trail.add(placed.source, 0);
        let mut place = 0;
        for &leap in &self.leaps {
            trail.add_leap(&*placed.engine, leap, place)?;
            place += leap.times as usize;
        }
        Ok(self.places.get_or_init(|| trail))
    }

    /// What has been learned, if that holds with this prefix, and otherwise the distance in the whole field.
    pub fn estimate(&self, terrain: &Terrain, prefix: usize, state: Handle) -> Result<Estimate> {
        match self.learned.borrow().get(&state) {
            Some(&learned) if learned.prefix <= prefix => Ok(learned),
            _ => Ok(Estimate { cost: terrain.remaining(state)?, prefix: 0 }),
        }
    }

    /// The same, but a state of the prefix has no way on.
    pub fn estimate_around(&self, terrain: &Terrain, prefix: usize, state: Handle) -> Result<Estimate> {
        let placed = terrain.placed;
        match self.places(placed)?.place_of(&*placed.engine, state) {
            Some(place) if place <= prefix => Ok(Estimate { cost: INFINITE, prefix: place }),
            _ => self.estimate(terrain, prefix, state),
        }
    }

    pub fn learn(&self, state: Handle, estimate: Estimate) -> Result<()> {
        self.held.borrow_mut().add(2 * STATE_BYTES)?;
        self.learned.borrow_mut().insert(state, estimate);
        Ok(())
    }
}
