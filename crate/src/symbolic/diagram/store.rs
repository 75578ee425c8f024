//! The nodes, the table that makes them unique, and the cache of results.
//!
//! An operation that runs out of room notes its failure and returns nonsense at once from every depth. The
//! caller at the top takes the failure, so the recursions need no error path.

use super::closure::Frame;
use crate::budget::{Budget, Held};
use crate::error::{Error, Result};
use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;

/// A node's place in the arena. A child comes before its parents.
pub(super) type Id = u32;
pub(super) const EMPTY: Id = 0;
pub(super) const FULL: Id = 1;
pub(super) const BOTTOM: u32 = u32::MAX;

/// Where an interval ends, and its child.
pub(super) type Branch = [u32; 2];

const FIRST_WORDS: usize = 1 << 10;
const MOST_WORDS: usize = 1 << 31;
const MOST_CACHED: usize = 1 << 22;
/// Garbage is left alone below this size.
pub(super) const LEAST_COLLECTED_WORDS: usize = 1 << 21;
const WORK_PER_REPORT: u64 = 1 << 18;

pub(super) struct Store {
    /// A node is its level and its number of branches, and then the branches.
    pub words: Vec<[u32; 2]>,
    /// The number of values at each level.
    pub sizes: Vec<u32>,
    /// Open addressing. A slot is a node's hash and the node.
    table: Vec<[u32; 2]>,
    nodes: usize,
    /// Three operands and their result. A new entry replaces an old one.
    pub cache: Vec<[u32; 4]>,
    pub roots: Vec<Rc<Cell<Id>>>,
    pub frames: Vec<Frame>,
    pub spare_frames: Vec<Frame>,
    /// Lists of branches to build nodes in, kept for their room.
    spare_rows: Vec<Vec<Branch>>,
    pub collect_at: usize,
    /// How often the memory limit has made the next collection come early.
    pub cramped_collections: usize,
    /// Numbers the nodes of all relations, so that they can share the cache.
    pub relation_nodes: u32,
    /// Branches made so far.
    pub work: u64,
    pub work_limit: u64,
    pub pause_at: u64,
    report_at: u64,
    pub phase: &'static str,
    failure: Option<Error>,
    peak_nodes: usize,
    pub budget: Budget,
    held: Held,
}

#[inline(always)]
fn hash(level: u32, branches: &[Branch]) -> u32 {
    let mut hash = u64::from(level);
    for &[end, child] in branches {
        hash = (hash.rotate_left(26) ^ (u64::from(end) << 32 | u64::from(child)))
            .wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }
    ((hash ^ hash >> 29).wrapping_mul(0xd6e8_feb8_6659_fd93) >> 32) as u32
}

impl Store {
    pub fn new(sizes: &[u32], budget: &Budget) -> Result<Self> {
        let mut store = Store {
            words: vec![[BOTTOM, 0]; 2],
            sizes: sizes.iter().flat_map(|&size| [size, u32::MAX]).collect(),
            table: vec![[0; 2]; FIRST_WORDS],
            nodes: 0,
            cache: vec![[0; 4]; FIRST_WORDS],
            roots: Vec::new(),
            frames: Vec::new(),
            spare_frames: Vec::new(),
            spare_rows: Vec::new(),
            collect_at: 0,
            cramped_collections: 0,
            relation_nodes: 0,
            work: 0,
            work_limit: u64::MAX,
            pause_at: u64::MAX,
            report_at: 0,
            phase: "",
            failure: None,
            peak_nodes: 0,
            budget: budget.clone(),
            held: budget.hold(0)?,
        };
        store.plan_collection();
        store.grow_words(FIRST_WORDS).map(|()| store)
    }

    pub fn peak_nodes(&self) -> usize {
        self.peak_nodes.max(self.nodes)
    }

    #[inline(always)]
    pub fn level(&self, node: Id) -> u32 {
        self.words[node as usize][0]
    }

    pub fn branches(&self, node: Id) -> &[Branch] {
        &self.words[node as usize + 1..][..self.words[node as usize][1] as usize]
    }

    /// A node that skips the level has one branch there, to itself.
    #[inline(always)]
    pub fn branch(&self, node: Id, level: u32, place: usize) -> Branch {
        if self.level(node) == level {
            self.words[node as usize + 1 + place]
        } else {
            [self.sizes[level as usize], node]
        }
    }

    /// The place of the branch that has this value.
    #[inline(always)]
    pub fn place_of(&self, node: Id, level: u32, value: u32) -> usize {
        if self.level(node) == level {
            self.branches(node).partition_point(|&[end, _]| end <= value)
        } else {
            0
        }
    }

    #[inline(always)]
    pub fn new_row(&mut self) -> Vec<Branch> {
        self.spare_rows.pop().unwrap_or_default()
    }

    #[inline(always)]
    pub fn discard(&mut self, mut row: Vec<Branch>) {
        self.work += row.len() as u64;
        row.clear();
        self.spare_rows.push(row);
    }

    /// The node with these branches. Neighbours with one child become one, and values past the last have none.
    #[inline(always)]
    pub fn node(&mut self, level: u32, mut row: Vec<Branch>) -> Id {
        let size = self.sizes[level as usize];
        debug_assert!(
            row.is_sorted_by(|a, b| a[0] < b[0]) && row.iter().all(|&[end, _]| 0 < end && end <= size)
        );
        debug_assert!(row.iter().all(|&[_, child]| self.level(child) > level), "a child lies deeper");
        if row.last().is_none_or(|&[end, _]| end < size) {
            row.push([size, EMPTY]);
        }
        let mut last = 0;
        for place in 1..row.len() {
            last += usize::from(row[place][1] != row[last][1]);
            row[last] = row[place];
        }
        let node = if last == 0 { row[0][1] } else { self.unique(level, &row[..=last]) };
        self.discard(row);
        node
    }

    /// `child` at these values, and nothing at the others.
    pub fn only(&mut self, level: u32, values: Range<u32>, child: Id) -> Id {
        let (mut row, end) = (self.new_row(), values.end.min(self.sizes[level as usize]));
        if values.start < end {
            self.include(&mut row, values.start..end, child);
        }
        self.node(level, row)
    }

    #[inline(always)]
    fn unique(&mut self, level: u32, branches: &[Branch]) -> Id {
        let (hash, mask) = (hash(level, branches), self.table.len() - 1);
        let mut slot = hash as usize & mask;
        while self.table[slot][1] != EMPTY {
            let [known, node] = self.table[slot];
            if known == hash && self.level(node) == level && self.branches(node) == branches {
                return node;
            }
            slot = (slot + 1) & mask;
        }
        let node = self.words.len();
        if self.words.capacity() - node <= branches.len() || 2 * self.nodes > mask {
            return self.unique_after_growing(level, branches);
        }
        self.words.push([level, branches.len() as u32]);
        self.words.extend_from_slice(branches);
        (self.table[slot], self.nodes) = ([hash, node as Id], self.nodes + 1);
        node as Id
    }

    #[cold]
    #[inline(never)]
    fn unique_after_growing(&mut self, level: u32, branches: &[Branch]) -> Id {
        let grown = if 2 * self.nodes >= self.table.len() {
            self.grow_tables()
        } else {
            self.grow_words(branches.len() + 1 + self.words.len() / 2)
        };
        match grown {
            Ok(()) => self.unique(level, branches),
            Err(error) => self.fail(error),
        }
    }

    fn account(&mut self, words: usize, slots: usize, cached: usize) -> Result<()> {
        // Collection needs half as much again as the nodes.
        let bytes = 12 * words as u64 + 8 * slots as u64 + 16 * cached as u64;
        self.held.resize(bytes)
    }

    fn grow_words(&mut self, more: usize) -> Result<()> {
        let words = self.words.len() + more;
        self.account(words, self.table.len(), self.cache.len())?;
        if words >= MOST_WORDS || self.words.try_reserve_exact(more).is_err() {
            return Err(self.budget.out_of_memory());
        }
        Ok(())
    }

    fn grow_tables(&mut self) -> Result<()> {
        let (slots, cached) = (2 * self.table.len(), (2 * self.table.len()).min(MOST_CACHED));
        self.account(self.words.capacity(), slots, cached)?;
        let old = std::mem::replace(&mut self.table, self.budget.filled(slots, [0; 2])?);
        old.into_iter().filter(|slot| slot[1] != EMPTY).for_each(|slot| self.enter(slot));
        if cached > self.cache.len() {
            let old = std::mem::replace(&mut self.cache, self.budget.filled(cached, [0; 4])?);
            old.into_iter().for_each(|[a, b, c, result]| _ = self.remember([a, b, c], result));
        }
        Ok(())
    }

    fn enter(&mut self, [hash, node]: [u32; 2]) {
        let mask = self.table.len() - 1;
        let mut slot = hash as usize & mask;
        while self.table[slot][1] != EMPTY {
            slot = (slot + 1) & mask;
        }
        self.table[slot] = [hash, node];
    }

    /// After the nodes have moved.
    pub fn rebuild_table(&mut self) {
        (self.peak_nodes, self.nodes) = (self.peak_nodes(), 0);
        self.table.fill([0; 2]);
        let mut node = FULL + 1;
        while (node as usize) < self.words.len() {
            self.enter([hash(self.level(node), self.branches(node)), node]);
            self.nodes += 1;
            node += 1 + self.branches(node).len() as Id;
        }
    }

    #[inline(always)]
    fn cache_slot(&self, [a, b, c]: [u32; 3]) -> usize {
        let mixed = (u64::from(a) << 32 | u64::from(b)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mixed = (mixed ^ mixed >> 32 ^ u64::from(c)).wrapping_mul(0xd6e8_feb8_6659_fd93);
        (mixed >> 32) as usize & (self.cache.len() - 1)
    }

    /// A known result, or after a failure any. The first operand is never `EMPTY`, which marks a free entry.
    #[inline(always)]
    pub fn recall(&mut self, key: [u32; 3]) -> Option<Id> {
        let [a, b, c, result] = self.cache[self.cache_slot(key)];
        if (a == key[0]) & (b == key[1]) & (c == key[2]) {
            return Some(result);
        }
        (self.work >= self.report_at && self.must_stop()).then_some(EMPTY)
    }

    #[inline(always)]
    pub fn remember(&mut self, key: [u32; 3], result: Id) -> Id {
        let slot = self.cache_slot(key);
        self.cache[slot] = [key[0], key[1], key[2], result];
        result
    }

    #[cold]
    #[inline(never)]
    pub fn must_stop(&mut self) -> bool {
        if self.work > self.work_limit {
            let why = "the decision diagrams took more work than the limit on states allows";
            self.fail(Error::TooLarge(why.into()));
        } else if self.failure.is_none() && self.work >= self.report_at {
            self.report_at = (self.work + WORK_PER_REPORT).min(self.work_limit);
            if self.work > WORK_PER_REPORT {
                self.budget.report(self.phase, (self.work >> 10) as usize, None);
            }
        }
        self.failure.is_some()
    }

    #[inline(always)]
    pub fn is_halted(&mut self) -> bool {
        self.work >= self.pause_at || self.work >= self.report_at && self.must_stop()
    }

    pub fn fail(&mut self, error: Error) -> Id {
        self.failure.get_or_insert(error);
        self.report_at = 0;
        EMPTY
    }

    pub fn take_failure(&mut self) -> Result<()> {
        self.report_at = self.report_at.min(self.work_limit);
        let Some(error) = self.failure.take() else { return Ok(()) };
        self.cache.fill([0; 4]);
        self.collect_at = 0;
        Err(error)
    }
}
