//! Accounts of one algorithm's steps and lists, for work that a count of states does not bound.

use crate::budget::{Budget, Held};
use crate::error::{Error, Result};
use crate::text::grouped;

/// A step is about one read of an array.
const STEPS_PER_REPORT: u64 = 1 << 20;
/// Raising the limit of states also raises the limit of steps.
const STEPS_PER_STATE: u64 = 1000;
/// So that a tight limit of states does not refuse what takes a moment.
const LEAST_STEP_LIMIT: u64 = 100_000_000;

/// Reports progress by the steps that were taken, whether or not they led anywhere.
pub(crate) struct Effort<'a> {
    budget: &'a Budget,
    phase: &'static str,
    /// What the next report says.
    pub done: usize,
    total: Option<usize>,
    unreported: u64,
    spent: u64,
    limit: u64,
}

impl<'a> Effort<'a> {
    pub fn new(phase: &'static str, total: Option<usize>, budget: &'a Budget) -> Self {
        let limit = (budget.limits.max_states as u64).saturating_mul(STEPS_PER_STATE).max(LEAST_STEP_LIMIT);
        Effort { budget, phase, done: 0, total, unreported: 0, spent: 0, limit }
    }

    /// For the steps of a near-linear pass, which the limit of states bounds already.
    #[inline]
    pub fn pass(&mut self, steps: usize) {
        self.unreported += steps as u64;
        if self.unreported >= STEPS_PER_REPORT {
            self.unreported = 0;
            self.budget.report(self.phase, self.done, self.total);
        }
    }

    /// For all other steps.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<()> {
        self.pass(steps);
        self.spent += steps as u64;
        if self.spent > self.limit { Err(self.exhausted()) } else { Ok(()) }
    }

    #[cold]
    fn exhausted(&self) -> Error {
        let phase = self.phase;
        let millions = grouped((self.limit / 1_000_000) as usize);
        Error::TooLarge(format!(
            "stopped {phase} at the limit of {millions} million steps; it rises with the limit of states"
        ))
    }
}

/// Makes lists, and counts them against the memory limit until it is dropped.
pub(crate) struct Room<'a> {
    budget: &'a Budget,
    held: Held,
}

impl<'a> Room<'a> {
    pub fn new(budget: &'a Budget) -> Result<Self> {
        Ok(Room { budget, held: budget.hold(0)? })
    }

    pub fn filled<T: Clone>(&mut self, length: usize, value: T) -> Result<Vec<T>> {
        let mut list = self.list(length)?;
        list.resize(length, value);
        Ok(list)
    }

    pub fn collect<T>(&mut self, items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
        let mut list = self.list(items.len())?;
        list.extend(items);
        Ok(list)
    }

    pub fn list<T>(&mut self, capacity: usize) -> Result<Vec<T>> {
        let mut list = Vec::new();
        self.reserve(&mut list, capacity)?;
        Ok(list)
    }

    #[inline(always)]
    pub fn push<T>(&mut self, list: &mut Vec<T>, item: T) -> Result<()> {
        self.reserve(list, 1)?;
        list.push(item);
        Ok(())
    }

    #[inline(always)]
    pub fn reserve<T>(&mut self, list: &mut Vec<T>, more: usize) -> Result<()> {
        if list.capacity() - list.len() >= more { Ok(()) } else { self.grow(list, more) }
    }

    #[cold]
    fn grow<T>(&mut self, list: &mut Vec<T>, more: usize) -> Result<()> {
        let more = more.max(list.len() / 4);
        let added = more - (list.capacity() - list.len());
        self.held.add(added.saturating_mul(size_of::<T>()))?;
        list.try_reserve_exact(more).map_err(|_| self.budget.out_of_memory())
    }

    pub fn number_as_text(&mut self, number: usize) -> Result<String> {
        use std::fmt::Write;
        /// What an allocator takes for even the shortest string.
        const LEAST_BYTES: usize = 24;
        self.held.add(LEAST_BYTES)?;
        let mut text = String::new();
        text.try_reserve_exact(LEAST_BYTES).map_err(|_| self.budget.out_of_memory())?;
        write!(text, "{number}").expect("a string takes any text");
        Ok(text)
    }

    /// For lists that outlive the algorithm.
    pub fn into_held(self) -> Held {
        self.held
    }
}
