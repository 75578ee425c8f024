//! Numbers packed states in the order in which they are first seen.

use crate::automaton::StateId;
use crate::budget::Budget;
use crate::error::Result;

const EMPTY: u32 = u32::MAX;
const SMALLEST_TABLE: usize = 1 << 8;

/// An open-addressing table of `u32` slots over an array of keys.
///
/// A table of `2^k` slots holds numbers below `2^k`, so the other bits of a slot carry a piece of the
/// hash. A probe reads a key only when that piece matches, which saves most of the cache misses.
pub(super) struct Interner {
    pub keys: Vec<u64>,
    words: usize,
    count: usize,
    slots: Vec<u32>,
}

#[inline(always)]
pub(super) fn hash(key: &[u64]) -> u64 {
    key.iter().fold(0u64, |hash, word| {
        let mixed = (hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (mixed ^ mixed >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93).rotate_left(32)
    })
}

impl Interner {
    pub fn new(words: usize) -> Self {
        Interner { keys: Vec::new(), words, count: 0, slots: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.count
    }

    pub fn bytes(&self) -> u64 {
        8 * self.keys.len() as u64 + 4 * self.slots.len() as u64
    }

    /// Must precede `more` calls of [`Interner::intern`].
    pub fn make_room(&mut self, more: usize, budget: &Budget) -> Result<()> {
        budget.make_room(&mut self.keys, more.saturating_mul(self.words))?;
        let needed = (self.count + more) / 2 * 3 + 3;
        if needed <= self.slots.len() {
            return Ok(());
        }
        // The keys are all that the new table needs, so the old one goes first.
        self.slots = Vec::new();
        self.slots = budget.filled(needed.next_power_of_two().max(SMALLEST_TABLE), EMPTY)?;
        let mask = self.slots.len() - 1;
        for (state, key) in self.keys.chunks_exact(self.words).enumerate() {
            let hash = hash(key);
            let mut slot = hash as usize & mask;
            while self.slots[slot] != EMPTY {
                slot = (slot + 1) & mask;
            }
            self.slots[slot] = (hash >> 32) as u32 & !(mask as u32) | state as u32;
        }
        Ok(())
    }

    /// Reads the slots of a batch ahead of its probes, so that their cache misses overlap. Unlike a
    /// prefetch instruction, this works in wasm too.
    #[inline]
    pub fn warm(&self, hashes: &[u64]) {
        let mask = self.slots.len() - 1;
        std::hint::black_box(hashes.iter().fold(0, |all, &hash| all ^ self.slots[hash as usize & mask]));
    }

    #[inline(always)]
    pub fn intern(&mut self, key: &[u64], hash: u64) -> StateId {
        let mask = self.slots.len() - 1;
        let tag = (hash >> 32) as u32 & !(mask as u32);
        let mut slot = hash as usize & mask;
        loop {
            let held = self.slots[slot];
            if held == EMPTY {
                self.slots[slot] = tag | self.count as u32;
                self.keys.extend_from_slice(key);
                self.count += 1;
                return self.count - 1;
            }
            let state = (held ^ tag) as usize;
            if state <= mask && self.keys[state * key.len()..][..key.len()] == *key {
                return state;
            }
            slot = (slot + 1) & mask;
        }
    }
}
