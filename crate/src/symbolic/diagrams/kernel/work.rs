//! Counts work, reports progress, and stops an operation that has met a limit.
//!
//! The recursions have no error path. One that meets a limit notes its failure here, and then *unwinds*: every depth
//! returns a meaningless result at once. The caller at the top takes the failure, and throws that result away.

use super::store::Store;
use crate::error::{Error, Result};

const WORK_PER_REPORT: u64 = 1 << 18;
/// Progress is shown in units of this much work.
const WORK_PER_UNIT_SHOWN: u64 = 1 << 10;
/// A look at a case or at the cache takes about this part of the time of making a branch.
const LOOKS_PER_WORK: usize = 4;
/// The same for passing over an entry of a list, or shifting it.
const ENTRIES_PER_WORK: usize = 32;

pub(super) struct Meter {
    /// The branches made so far, and as much again for whatever else takes as long. The next six are compared with it.
    pub work: u64,
    /// Past this, the operation fails.
    limit: u64,
    /// Past this too, whatever the limit.
    cap: u64,
    /// Past this too, during an [attempt](super::Diagrams::attempt).
    attempt_until: u64,
    /// From here on, a closure returns what it has found so far.
    pause_at: u64,
    report_at: u64,
    /// Until here there is nothing to report and no reason to stop, so the hot loops need only this one comparison.
    check_at: u64,
    pub phase: &'static str,
    pub is_unwinding: bool,
    pub failure: Option<Error>,
}

impl Meter {
    pub fn new() -> Self {
        Meter {
            work: 0,
            limit: u64::MAX,
            cap: u64::MAX,
            attempt_until: u64::MAX,
            pause_at: u64::MAX,
            report_at: WORK_PER_REPORT,
            check_at: 0,
            phase: "",
            is_unwinding: false,
            failure: None,
        }
    }

    /// Loops that make no branch must count too, or no limit would stop them.
    #[inline(always)]
    pub fn count_looks(&mut self, looks: usize) {
        self.work += (looks / LOOKS_PER_WORK) as u64;
    }

    #[inline(always)]
    pub fn count_entries(&mut self, entries: usize) {
        self.work += (entries / ENTRIES_PER_WORK) as u64;
    }

    pub fn unwind(&mut self) {
        self.is_unwinding = true;
        self.check_at = 0;
    }
}

pub(super) fn too_much_work() -> Error {
    Error::TooLarge("the decision diagrams took more work than the limit on states allows".into())
}

impl Store {
    /// Starts the limits afresh.
    pub fn allow(&mut self, most_work: u64) {
        self.meter.limit = self.meter.work.saturating_add(most_work);
        self.meter.check_at = 0;
        self.early_collections = 0;
    }

    pub fn cap_work(&mut self, more: u64) {
        self.meter.cap = self.meter.work.saturating_add(more);
        self.meter.check_at = 0;
    }

    pub fn has_passed_cap(&self) -> bool {
        self.meter.work > self.meter.cap
    }

    pub fn begin_attempt(&mut self, work: u64) {
        let left = self.meter.limit.min(self.meter.cap).saturating_sub(self.meter.work);
        self.meter.attempt_until = self.meter.work + work.min(left / 2);
        self.meter.check_at = 0;
    }

    /// Returns whether it has used up its work.
    pub fn end_attempt(&mut self) -> bool {
        let until = std::mem::replace(&mut self.meter.attempt_until, u64::MAX);
        self.meter.work > until
    }

    pub fn spend_beside(&mut self, work: u64) -> Result<()> {
        self.meter.work += work;
        self.meter.limit = self.meter.limit.saturating_add(work);
        if self.has_passed_cap() { Err(too_much_work()) } else { Ok(()) }
    }

    pub fn pause_after(&mut self, work: u64) {
        self.meter.pause_at = self.meter.work.saturating_add(work);
    }

    #[inline(always)]
    pub fn is_paused(&self) -> bool {
        self.meter.work >= self.meter.pause_at
    }

    /// Counts work that is about to be done, for code that has an error path.
    pub fn spend(&mut self, work: usize) -> Result<()> {
        self.meter.work += work as u64;
        if self.meter.work < self.meter.check_at || self.meter.is_unwinding { Ok(()) } else { self.review() }
    }

    /// Whether the operation under way must return at once. This is cheap enough for the hot loops.
    #[inline(always)]
    pub fn must_unwind(&mut self) -> bool {
        self.meter.work >= self.meter.check_at && self.check()
    }

    #[cold]
    #[inline(never)]
    fn check(&mut self) -> bool {
        if let Err(error) = self.spend(0) {
            self.fail(error);
        }
        self.meter.is_unwinding
    }

    /// Holds the work against its limit, and reports progress if that is due.
    #[cold]
    fn review(&mut self) -> Result<()> {
        let Meter { work, report_at, phase, .. } = self.meter;
        let limit = self.meter.limit.min(self.meter.cap).min(self.meter.attempt_until);
        if work > limit {
            return Err(too_much_work());
        }

        if work >= report_at {
            self.meter.report_at = work + WORK_PER_REPORT;
            self.budget.report(phase, (work / WORK_PER_UNIT_SHOWN) as usize, None);
        }
        self.meter.check_at = self.meter.report_at.min(limit);
        Ok(())
    }

    /// Makes the operation under way fail. The first reason is the one that is kept.
    #[cold]
    pub fn fail(&mut self, error: Error) {
        self.meter.failure.get_or_insert(error);
        self.meter.unwind();
    }

    /// Whether a step that has an error path went well. If not, the operation under way fails.
    #[inline(always)]
    pub fn went_well(&mut self, step: Result<()>) -> bool {
        step.map_err(|error| self.fail(error)).is_ok()
    }

    /// Ends an operation. If it has failed, the store is fit for the next one, since nothing is cached while unwinding.
    pub fn take_failure(&mut self) -> Result<()> {
        let Some(error) = self.meter.failure.take() else { return Ok(()) };
        self.meter.is_unwinding = false;
        if matches!(error, Error::MemoryLimit { .. }) {
            // What the operation has made is garbage, and the next one needs that room.
            self.collect_at = 0;
        }
        Err(error)
    }
}
