//! Limits and progress for long work. Running out of either states or memory is an error, never an abort.

use crate::error::{Error, Result};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// State numbers are stored in 32 bits, with room left for markers.
const MOST_STATES: usize = 1 << 30;
/// A long loop reports once in this many rounds.
const REPORT_EVERY: usize = 1 << 15;
/// The memory of a side computation.
const SIDE_BYTES: u64 = 128 << 20;

options! {
    /// How much work one question may take.
    #[derive(Copy)]
    pub struct Limits {
        /// The most states that one exploration may visit.
        pub max_states: usize,
        /// Roughly the most memory that the graphs, the answers and the work in hand may take together.
        pub max_bytes: u64,
    }
}

impl Default for Limits {
    fn default() -> Self {
        Limits { max_states: 10_000_000, max_bytes: 8 << 30 }
    }
}

data! {
    /// How far a long computation has come.
    #[derive(Copy)]
    pub struct Progress {
        /// What is going on, such as `exploring`.
        pub phase: &'static str,
        /// States found, or rounds done.
        pub done: usize,
        /// Unknown while states are still being found.
        pub total: Option<usize>,
    }
}

#[derive(Clone, Default)]
pub(crate) struct Budget {
    pub limits: Limits,
    ledger: Rc<Ledger>,
}

/// Hears how many states and transitions an exploration has found, and says whether it should give up.
type Watcher = Box<dyn FnMut(usize, usize) -> bool>;
type Listener = Rc<dyn Fn(Progress)>;

/// What all the copies of a budget share.
#[derive(Default)]
struct Ledger {
    /// The latest count of states, to say how far the work came when memory runs out.
    states: Cell<usize>,
    /// The sum of all that is [`Held`].
    bytes: Cell<u64>,
    listener: RefCell<Option<Listener>>,
    watcher: RefCell<Option<Watcher>>,
}

impl Ledger {
    fn out_of_memory(&self) -> Error {
        Error::MemoryLimit { states: self.states.get() }
    }
}

/// Memory that counts against the limit until this is dropped.
pub(crate) struct Held {
    bytes: u64,
    limit: u64,
    ledger: Rc<Ledger>,
}

impl Held {
    /// Call this before the memory is taken.
    pub fn resize(&mut self, bytes: u64) -> Result<()> {
        let total = (self.ledger.bytes.get() - self.bytes).saturating_add(bytes);
        if total > self.limit && bytes > self.bytes {
            return Err(self.ledger.out_of_memory());
        }
        self.ledger.bytes.set(total);
        self.bytes = bytes;
        Ok(())
    }

    pub fn add(&mut self, bytes: usize) -> Result<()> {
        self.resize(self.bytes.saturating_add(bytes as u64))
    }

    /// For one part of what is held, whose size changes.
    #[cfg(feature = "symbolic")]
    pub fn replace(&mut self, before: usize, after: usize) -> Result<()> {
        self.resize((self.bytes + after as u64).saturating_sub(before as u64))
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        self.ledger.bytes.set(self.ledger.bytes.get() - self.bytes);
    }
}

/// Makes lists, and counts them against the memory limit until it is dropped.
pub(crate) struct Room {
    held: Held,
}

impl Room {
    pub fn new(budget: &Budget) -> Result<Self> {
        Ok(Room { held: budget.hold(0)? })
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
        list.try_reserve_exact(more).map_err(|_| self.held.ledger.out_of_memory())
    }

    /// For memory other than a list's own, such as an entry of a map. Call this before the memory is taken.
    pub fn add(&mut self, bytes: usize) -> Result<()> {
        self.held.add(bytes)
    }

    pub fn number_as_text(&mut self, number: usize) -> Result<String> {
        use std::fmt::Write;
        /// What an allocator takes for even the shortest string.
        const LEAST_BYTES: usize = 24;
        self.add(LEAST_BYTES)?;
        let mut text = String::new();
        text.try_reserve_exact(LEAST_BYTES).map_err(|_| self.held.ledger.out_of_memory())?;
        write!(text, "{number}").expect("a string takes any text");
        Ok(text)
    }

    /// For lists that outlive the algorithm.
    pub fn into_held(self) -> Held {
        self.held
    }
}

impl Budget {
    pub fn new(limits: Limits) -> Self {
        Budget { limits, ..Budget::default() }
    }

    /// For work that is a courtesy beside an answer: at most this many states, and little memory.
    pub fn side(&self, states: usize) -> Self {
        let max_bytes = self.limits.max_bytes.min(self.ledger.bytes.get() + SIDE_BYTES);
        Budget {
            limits: Limits { max_states: states.min(self.limits.max_states), max_bytes },
            ..self.clone()
        }
    }

    /// How many states the latest exploration found.
    pub fn explored(&self) -> usize {
        self.ledger.states.get()
    }

    pub fn hold(&self, bytes: u64) -> Result<Held> {
        let mut held = Held { bytes: 0, limit: self.limits.max_bytes, ledger: self.ledger.clone() };
        held.resize(bytes).map(|()| held)
    }

    /// Holds `each` bytes for each of `count` things.
    pub fn hold_each(&self, count: usize, each: usize) -> Result<Held> {
        self.hold(count as u64 * each as u64)
    }

    pub fn listen(&self, listener: Listener) {
        self.ledger.listener.replace(Some(listener));
    }

    /// Does the work, whose explorations end as at the state limit once the watcher says so.
    pub fn watched<T>(&self, watcher: Watcher, work: impl FnOnce() -> T) -> T {
        self.ledger.watcher.replace(Some(watcher));
        let result = work();
        self.ledger.watcher.take();
        result
    }

    /// Tells the watcher, if there is one, how far an exploration has come.
    pub fn show_watcher(&self, states: usize, transitions: usize) -> Result<()> {
        let mut watcher = self.ledger.watcher.borrow_mut();
        if watcher.as_mut().is_some_and(|watcher| watcher(states, transitions)) {
            return Err(Error::StateLimit { limit: self.limits.max_states.min(MOST_STATES) });
        }
        Ok(())
    }

    pub fn report(&self, phase: &'static str, done: usize, total: Option<usize>) {
        if let Some(listener) = &*self.ledger.listener.borrow() {
            listener(Progress { phase, done, total });
        }
    }

    /// For the inside of a loop: reports only now and then.
    #[inline]
    pub fn step(&self, phase: &'static str, done: usize, total: usize) {
        self.step_by(phase, done, 1, total);
    }

    /// The same for a loop whose length is not known.
    #[inline]
    pub fn pulse(&self, phase: &'static str, done: usize) {
        if done >= REPORT_EVERY && done.is_multiple_of(REPORT_EVERY) {
            self.report(phase, done, None);
        }
    }

    /// The same for a loop whose last round did `stride` of the work.
    #[inline]
    pub fn step_by(&self, phase: &'static str, done: usize, stride: usize, total: usize) {
        if done >= REPORT_EVERY && done % REPORT_EVERY < stride {
            self.report(phase, done, Some(total));
        }
    }

    /// Checks that this many states are allowed.
    pub fn admit(&self, states: usize) -> Result<()> {
        self.ledger.states.set(states);
        let limit = self.limits.max_states.min(MOST_STATES);
        if states > limit { Err(Error::StateLimit { limit }) } else { Ok(()) }
    }

    pub fn out_of_memory(&self) -> Error {
        self.ledger.out_of_memory()
    }

    /// This and the next two hold nothing, so the caller must hold the memory first. A [`Room`] does both.
    pub fn filled<T: Clone>(&self, length: usize, value: T) -> Result<Vec<T>> {
        let mut list = self.with_room(length)?;
        list.resize(length, value);
        Ok(list)
    }

    pub fn with_room<T>(&self, length: usize) -> Result<Vec<T>> {
        let mut list = Vec::new();
        self.make_room(&mut list, length)?;
        Ok(list)
    }

    /// Grows by a quarter rather than doubling: wasm memory never shrinks, so slack is lost for good.
    #[inline(always)]
    pub fn make_room<T>(&self, list: &mut Vec<T>, more: usize) -> Result<()> {
        if list.capacity() - list.len() >= more { Ok(()) } else { self.grow(list, more) }
    }

    #[cold]
    fn grow<T>(&self, list: &mut Vec<T>, more: usize) -> Result<()> {
        let more = more.max(list.len() / 4);
        let bytes = (list.len() as u64 + more as u64).saturating_mul(size_of::<T>() as u64);
        if bytes > self.limits.max_bytes || list.try_reserve_exact(more).is_err() {
            return Err(self.out_of_memory());
        }
        Ok(())
    }
}
