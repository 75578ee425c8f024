//! Counts the work on zones, holds it against the limits, and reports progress.

use super::zone::Zone;
use crate::budget::Budget;
use crate::error::{Error, Result};
use std::cell::Cell;

/// A unit of work takes about as long as one on diagrams. It is this many looks at a pair of bounds.
const LOOKS_PER_WORK: u64 = 32;
/// Making a zone takes about as long as this many looks, beside one for each of its bounds.
const LOOKS_PER_ALLOCATION: usize = 24;
const LOOKS_PER_REPORT: u64 = LOOKS_PER_WORK << 18;
/// Progress is shown in units of this many looks.
const LOOKS_PER_UNIT_SHOWN: u64 = LOOKS_PER_WORK << 10;

pub(super) struct Meter {
    pub budget: Budget,
    looks: Cell<u64>,
    /// Past this, the work in hand fails.
    limit: Cell<u64>,
    /// Past this too, whatever the limit.
    cap: Cell<u64>,
    /// Until here there is nothing to report and no reason to stop.
    check_at: Cell<u64>,
    phase: Cell<&'static str>,
}

impl Meter {
    pub fn new(budget: &Budget) -> Self {
        Meter {
            budget: budget.clone(),
            looks: Cell::new(0),
            limit: Cell::new(u64::MAX),
            cap: Cell::new(u64::MAX),
            check_at: Cell::new(LOOKS_PER_REPORT),
            phase: Cell::new(""),
        }
    }

    /// All that has been done so far.
    pub fn work(&self) -> u64 {
        self.looks.get() / LOOKS_PER_WORK
    }

    pub fn name_work(&self, phase: &'static str) {
        self.phase.set(phase);
    }

    /// Starts the limit afresh.
    pub fn allow(&self, work: u64) {
        self.limit.set(self.after(work));
        self.check_at.set(self.check_at.get().min(self.limit.get()));
    }

    /// Allows only this much more work, whatever the limit, until the next call.
    pub fn cap_work(&self, more: u64) {
        self.cap.set(self.after(more));
        self.check_at.set(self.check_at.get().min(self.cap.get()));
    }

    pub fn has_passed_cap(&self) -> bool {
        self.looks.get() > self.cap.get()
    }

    fn after(&self, work: u64) -> u64 {
        self.looks.get().saturating_add(work.saturating_mul(LOOKS_PER_WORK))
    }

    pub fn spend(&self, work: usize) -> Result<()> {
        self.look(work * LOOKS_PER_WORK as usize)
    }

    /// Counts work that is done beside the zones. It is held against the cap alone.
    pub fn spend_beside(&self, work: u64) -> Result<()> {
        self.limit.set(self.limit.get().saturating_add(work * LOOKS_PER_WORK));
        self.spend(work as usize)
    }

    /// Counts holding a zone against so many others. Most such tests end in their first row.
    #[inline]
    pub fn compare(&self, zone: &Zone, others: usize) -> Result<()> {
        self.look(zone.size() * (others + 1))
    }

    /// Counts making so many zones of this one's size.
    #[inline]
    pub fn make(&self, zone: &Zone, count: usize) -> Result<()> {
        self.look((zone.size() * zone.size() + LOOKS_PER_ALLOCATION) * count)
    }

    #[inline(always)]
    fn look(&self, looks: usize) -> Result<()> {
        self.looks.set(self.looks.get() + looks as u64);
        if self.looks.get() > self.check_at.get() { self.review() } else { Ok(()) }
    }

    #[cold]
    fn review(&self) -> Result<()> {
        let looks = self.looks.get();
        let limit = self.limit.get().min(self.cap.get());
        if looks > limit {
            return Err(Error::TooLarge("the zones took more work than the limit on states allows".into()));
        }
        self.budget.report(self.phase.get(), (looks / LOOKS_PER_UNIT_SHOWN) as usize, None);
        self.check_at.set(limit.min(looks + LOOKS_PER_REPORT));
        Ok(())
    }
}
