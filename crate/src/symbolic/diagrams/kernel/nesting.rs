//! Keeps the recursions on diagrams shallow, however many levels there are.
//!
//! A browser gives a worker as little as half a megabyte of stack, and a call of unoptimised wasm takes some hundred
//! bytes of it. So a call that would lie too deep is *put off*, and the recursion unwinds as if it had failed. Each call
//! that is cut short by that is put off too. [`Store::complete`] then makes them all again from the top of the stack,
//! the innermost first, so that each finds in the cache what it had got so far and what it was waiting for.
//!
//! A call that is made again starts at no depth, and is cut short once more only after a whole stack of new calls. So
//! this about doubles the work at worst. Diagrams with fewer levels than the stack may have never get here.
//!
//! Closures keep their own frames, and do not recurse at all.

use super::apply::Operation;
use super::cache::{Key, Tag};
use super::relation::Relation;
use super::store::{EMPTY, Id, Store};
use std::collections::HashMap;

/// Optimised native code has small frames and a large stack.
const MOST_DEPTH: usize = if cfg!(any(target_family = "wasm", debug_assertions)) { 200 } else { 2_048 };
/// An entry of [`Nesting::too_deep`], in a map that may just have doubled.
const BYTES_PER_TOO_DEEP: usize = 80;

pub(super) struct Nesting {
    /// How many calls are under way.
    depth: usize,
    pub most_depth: usize,
    /// The calls that have been put off by the present unwinding, the innermost first.
    put_off: Vec<Key>,
    /// The calls of this operation that lay too deep, with their results once those are known. The cache may lose a
    /// result, and then the same call would be put off for ever.
    too_deep: HashMap<Key, Option<Id>>,
}

impl Nesting {
    pub fn new() -> Self {
        Nesting { depth: 0, most_depth: MOST_DEPTH, put_off: Vec::new(), too_deep: HashMap::new() }
    }
}

impl Store {
    /// The result of a call, if it is known. While unwinding, whatever is not known counts as `EMPTY`. After `None`,
    /// the caller must work the result out and hand it to [`remember`](Self::remember).
    #[inline(always)]
    pub fn recall(&mut self, key: Key) -> Option<Id> {
        if let Some(known) = self.cache.get(key) {
            return Some(known);
        }
        if self.must_unwind() {
            return Some(EMPTY);
        }
        if self.nesting.depth == self.nesting.most_depth {
            return Some(self.recall_or_put_off(key));
        }
        self.nesting.depth += 1;
        None
    }

    #[inline(always)]
    pub fn remember(&mut self, key: Key, result: Id) -> Id {
        self.nesting.depth -= 1;
        if self.meter.is_unwinding {
            self.put_off(key);
        } else {
            self.cache.insert(key, result);
        }
        result
    }

    #[cold]
    #[inline(never)]
    fn recall_or_put_off(&mut self, key: Key) -> Id {
        if let Some(known) = self.nesting.too_deep.entry(key).or_default() {
            return *known;
        }
        self.put_off(key);
        EMPTY
    }

    #[cold]
    #[inline(never)]
    fn put_off(&mut self, key: Key) {
        self.nesting.put_off.push(key);
        self.meter.unwind();
    }

    /// Takes what the outermost call of a recursion has returned, and gives its true result. An image needs its
    /// relation for that.
    #[inline(always)]
    pub fn complete(&mut self, returned: Id, relation: Option<&Relation>) -> Id {
        if self.nesting.put_off.is_empty() { returned } else { self.catch_up(relation) }
    }

    #[cold]
    #[inline(never)]
    fn catch_up(&mut self, relation: Option<&Relation>) -> Id {
        let mut waiting = Vec::new();
        let mut result = EMPTY;

        // Each waiting call needs the result of the one after it, so the last to return is the outermost. A round either
        // finishes a call or adds one to `too_deep`, and there are only so many calls.
        loop {
            waiting.extend(self.nesting.put_off.drain(..).rev());
            let charged = self.budget.hold_each(self.nesting.too_deep.len() + 1, BYTES_PER_TOO_DEEP);
            let Ok(_held) = charged.map_err(|error| self.fail(error)) else { break };
            if self.meter.failure.is_some() {
                break;
            }

            self.meter.is_unwinding = false;
            let Some(key) = waiting.pop() else { break };
            result = self.call(key, relation);
            if !self.meter.is_unwinding
                && let Some(known) = self.nesting.too_deep.get_mut(&key)
            {
                *known = Some(result);
            }
        }

        self.nesting.too_deep = HashMap::new();
        result
    }

    fn call(&mut self, Key { left, right, tag }: Key, relation: Option<&Relation>) -> Id {
        match tag {
            Tag::AND => self.apply(Operation::And, left, right),
            Tag::OR => self.apply(Operation::Or, left, right),
            Tag::MINUS => self.apply(Operation::Minus, left, right),
            Tag::SEPARATE => self.separate(left, right),
            Tag::MEETING => self.meeting(left, right),
            image => {
                let relation = relation.expect("an image is completed with its relation");
                self.image(left, relation, relation.with_number(image.number()), right)
            }
        }
    }
}
