//! The nodes, and the unique table that keeps any two of them from being equal.
//!
//! Every node is reduced: it has at least two branches, neighbouring branches have different children, and the last
//! ends at the number of values of its level. A diagram that does not depend on a variable skips its level.

use super::cache::Cache;
use super::closure::{Frame, Segment};
use super::collect::Roots;
use super::nesting::Nesting;
use super::work::Meter;
use crate::budget::{Budget, Held, Room};
use crate::error::Result;
use std::ops::Range;

/// A node's place in the arena. A child comes before its parents.
pub(super) type Id = u32;
/// The two terminals.
pub(super) const EMPTY: Id = 0;
pub(super) const FULL: Id = 1;
/// The level of the terminals, below all others.
pub(super) const BOTTOM: u32 = u32::MAX;

/// The size at which the arena, the unique table and the cache start.
const FIRST_SIZE: usize = 1 << 10;
/// Keeps every id well within 32 bits.
const MOST_WORDS: usize = 1 << 31;
/// The cache doubles with the unique table, up to this many entries.
const MOST_CACHED: usize = 1 << 22;

/// Adding one interval to a row makes at most three branches, and finishing the row one more.
const SPARE_BRANCHES: usize = 4;

/// A word of the arena takes 8 bytes, and a collection needs 4 more for its forwarding address.
const BYTES_PER_WORD: u64 = 12;
const BYTES_PER_BUCKET: u64 = 8;
const BYTES_PER_CACHED: u64 = 16;

/// An interval of values and its child. The interval starts where the branch before ends, or at 0.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Branch {
    /// The first value past the interval.
    pub end: u32,
    pub child: Id,
}

/// The branches of a node that is being built, in order. They need not be reduced, or cover the last values.
pub(super) type Row = Vec<Branch>;

/// A place in the unique table.
#[derive(Clone, Copy)]
struct Bucket {
    hash: u32,
    node: Id,
}

/// The terminals are not in the table, so one of them can mark a free place.
const FREE: Bucket = Bucket { hash: 0, node: EMPTY };

pub(super) struct Store {
    /// The arena. A node is one word for its [`header`], and then one for each of its branches.
    pub words: Vec<Branch>,
    /// The number of values at each level.
    pub sizes: Vec<u32>,
    /// Open addressing with linear probing. Its length is a power of two, and it is at most half full.
    table: Vec<Bucket>,
    /// How many there are in the table.
    nodes: usize,
    /// The most that there were before any collection.
    peak_nodes: usize,
    pub cache: Cache,
    /// How many nodes all relations have had so far. Each gets a number of its own, for the keys of the cache.
    pub relation_nodes: u32,

    pub roots: Roots,
    /// The closures under way, the outermost first.
    pub frames: Vec<Frame>,
    /// A collection is due once the arena has more words than this.
    pub collect_at: usize,
    /// How often the memory limit has made the next collection come early, since the limits last started afresh.
    pub early_collections: usize,

    /// Empty lists, kept so that the recursions seldom allocate.
    pub spare_segments: Vec<Vec<Segment>>,
    spare_rows: Vec<Row>,
    /// Holds the memory of all frames and rows, spare or not.
    pub scratch: Room,

    pub nesting: Nesting,
    pub meter: Meter,
    pub budget: Budget,
    held: Held,
}

/// The level that tests the value of a variable.
pub(super) fn value_level(variable: usize) -> u32 {
    2 * variable as u32
}

/// The level that tests the change of a variable, in a set of steps.
pub(super) fn change_level(variable: usize) -> u32 {
    value_level(variable) + 1
}

/// The variable of either kind of level.
pub(super) fn variable_at(level: u32) -> usize {
    level as usize / 2
}

/// The value level of the same variable.
pub(super) fn value_level_at(level: u32) -> u32 {
    level & !1
}

/// The first word of a node. It has the shape of a branch, so that the whole node lies in one array.
#[inline(always)]
fn header(level: u32, branches: usize) -> Branch {
    Branch { end: level, child: branches as u32 }
}

#[inline(always)]
fn hash(level: u32, branches: &[Branch]) -> u32 {
    let mut hash = u64::from(level);
    for branch in branches {
        let word = u64::from(branch.end) << 32 | u64::from(branch.child);
        hash = (hash.rotate_left(26) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }
    let mixed = (hash ^ hash >> 29).wrapping_mul(0xd6e8_feb8_6659_fd93);
    (mixed >> 32) as u32
}

impl Store {
    /// Takes the number of values of each variable.
    pub fn new(sizes: &[u32], budget: &Budget) -> Result<Self> {
        let mut store = Store {
            words: vec![header(BOTTOM, 0); 2],
            // Any number may be the code of a change.
            sizes: sizes.iter().flat_map(|&size| [size, u32::MAX]).collect(),
            table: vec![FREE; FIRST_SIZE],
            nodes: 0,
            peak_nodes: 0,
            cache: Cache::new(FIRST_SIZE),
            relation_nodes: 0,
            roots: Roots::new(budget)?,
            frames: Vec::new(),
            collect_at: 0,
            early_collections: 0,
            spare_segments: Vec::new(),
            spare_rows: Vec::new(),
            scratch: Room::new(budget)?,
            nesting: Nesting::new(),
            meter: Meter::new(),
            budget: budget.clone(),
            held: budget.hold(0)?,
        };
        store.plan_collection()?;
        store.grow_arena(FIRST_SIZE)?;
        Ok(store)
    }

    pub fn peak_nodes(&self) -> usize {
        self.peak_nodes.max(self.nodes)
    }

    #[inline(always)]
    pub fn level(&self, node: Id) -> u32 {
        self.words[node as usize].end
    }

    #[inline(always)]
    pub fn branch_count(&self, node: Id) -> usize {
        self.words[node as usize].child as usize
    }

    pub fn branches(&self, node: Id) -> &[Branch] {
        &self.words[node as usize + 1..][..self.branch_count(node)]
    }

    /// A branch of a node, seen from a level at or above its own. A node that skips the level has one branch there,
    /// to itself.
    #[inline(always)]
    pub fn branch(&self, node: Id, level: u32, place: usize) -> Branch {
        if self.level(node) == level {
            self.words[node as usize + 1 + place]
        } else {
            Branch { end: self.sizes[level as usize], child: node }
        }
    }

    /// The place of the [`branch`](Self::branch) that has this value.
    #[inline(always)]
    pub fn place_of(&self, node: Id, level: u32, value: u32) -> usize {
        if self.level(node) == level {
            self.branches(node).partition_point(|branch| branch.end <= value)
        } else {
            0
        }
    }

    /// An empty row, to be handed back to [`node`](Self::node) or [`recycle`](Self::recycle).
    #[inline(always)]
    pub fn new_row(&mut self) -> Row {
        self.spare_rows.pop().unwrap_or_default()
    }

    /// Must precede adding an interval to a row. Without room the operation fails, and the row is to stay as it is.
    #[inline(always)]
    pub fn has_room(&mut self, row: &mut Row) -> bool {
        row.capacity() - row.len() >= SPARE_BRANCHES || self.grow_row(row)
    }

    #[cold]
    #[inline(never)]
    fn grow_row(&mut self, row: &mut Row) -> bool {
        let grown = self.scratch.reserve(row, row.len() + 2 * SPARE_BRANCHES);
        self.went_well(grown)
    }

    /// Adds a branch to the end of a row.
    #[inline(always)]
    pub fn push(&mut self, row: &mut Row, branch: Branch) {
        if self.has_room(row) {
            row.push(branch);
        }
    }

    /// Every row ends here, so this is where work is counted.
    #[inline(always)]
    pub fn recycle(&mut self, mut row: Row) {
        self.meter.work += row.len() as u64;
        row.clear();
        self.spare_rows.push(row);
    }

    /// The reduced diagram with these branches. The values past the last of them lead to `EMPTY`.
    #[inline(always)]
    pub fn node(&mut self, level: u32, mut row: Row) -> Id {
        let size = self.sizes[level as usize];
        debug_assert!(row.is_sorted_by(|a, b| a.end < b.end));
        debug_assert!(row.iter().all(|branch| (1..=size).contains(&branch.end)));
        debug_assert!(row.iter().all(|branch| self.level(branch.child) > level), "a child lies deeper");

        if row.last().is_none_or(|branch| branch.end < size) {
            row.push(Branch { end: size, child: EMPTY });
        }

        // Merges neighbours with the same child, in place and without a jump that depends on the data.
        // `row[..=last]` is the reduced form of all that comes before `place`.
        let mut last = 0;
        for place in 1..row.len() {
            last += usize::from(row[place].child != row[last].child);
            row[last] = row[place];
        }

        let node = if last == 0 { row[0].child } else { self.unique(level, &row[..=last]) };
        self.recycle(row);
        node
    }

    /// `child` at these values, and nothing at the others.
    pub fn only(&mut self, level: u32, values: Range<u32>, child: Id) -> Id {
        let mut row = self.new_row();
        let end = values.end.min(self.sizes[level as usize]);
        if values.start < end {
            self.include(&mut row, values.start..end, child);
        }
        self.node(level, row)
    }

    /// Finds the node with these reduced branches, or else adds it.
    #[inline(always)]
    fn unique(&mut self, level: u32, branches: &[Branch]) -> Id {
        let hash = hash(level, branches);
        let mask = self.table.len() - 1;

        // The table is never full, so the probe meets the node or a free place.
        let mut place = hash as usize & mask;
        while self.table[place].node != EMPTY {
            let known = self.table[place];
            if known.hash == hash && self.level(known.node) == level && self.branches(known.node) == branches
            {
                return known.node;
            }
            place = (place + 1) & mask;
        }

        let spare_words = self.words.capacity() - self.words.len();
        if spare_words <= branches.len() || self.is_table_half_full() {
            return self.unique_after_growing(level, branches);
        }

        let node = self.words.len() as Id;
        self.words.push(header(level, branches.len()));
        self.words.extend_from_slice(branches);
        self.table[place] = Bucket { hash, node };
        self.nodes += 1;
        node
    }

    #[inline(always)]
    fn is_table_half_full(&self) -> bool {
        2 * self.nodes >= self.table.len()
    }

    #[cold]
    #[inline(never)]
    fn unique_after_growing(&mut self, level: u32, branches: &[Branch]) -> Id {
        let grown = if self.is_table_half_full() {
            self.grow_table_and_cache()
        } else {
            self.grow_arena(1 + branches.len() + self.words.len() / 2)
        };
        match grown {
            Ok(()) => self.unique(level, branches),
            Err(error) => {
                self.fail(error);
                EMPTY
            }
        }
    }

    /// Holds the memory for an arena, a unique table and a cache of these sizes against the limit.
    fn charge(&mut self, words: usize, buckets: usize, cached: usize) -> Result<()> {
        let arena = BYTES_PER_WORD * words as u64;
        let table = BYTES_PER_BUCKET * buckets as u64;
        let cache = BYTES_PER_CACHED * cached as u64;
        self.held.resize(arena + table + cache)
    }

    fn grow_arena(&mut self, more: usize) -> Result<()> {
        let words = self.words.len() + more;
        self.charge(words, self.table.len(), self.cache.size())?;
        if words >= MOST_WORDS || self.words.try_reserve_exact(more).is_err() {
            return Err(self.budget.out_of_memory());
        }
        Ok(())
    }

    fn grow_table_and_cache(&mut self) -> Result<()> {
        let buckets = 2 * self.table.len();
        let cached = buckets.min(MOST_CACHED);

        // The old table and cache are still there while the new ones are filled.
        let outgrown = if cached > self.cache.size() { self.cache.size() } else { 0 };
        self.charge(self.words.capacity(), buckets + self.table.len(), cached + outgrown)?;

        let larger = self.budget.filled(buckets, FREE)?;
        for bucket in std::mem::replace(&mut self.table, larger) {
            if bucket.node != EMPTY {
                self.enter(bucket);
            }
        }

        if cached > self.cache.size() {
            self.cache.grow(cached, &self.budget)?;
        }
        self.charge(self.words.capacity(), buckets, cached)
    }

    /// Adds a node that the table is known to lack.
    fn enter(&mut self, bucket: Bucket) {
        let mask = self.table.len() - 1;
        let mut place = bucket.hash as usize & mask;
        while self.table[place].node != EMPTY {
            place = (place + 1) & mask;
        }
        self.table[place] = bucket;
    }

    /// Fills the unique table afresh from the arena, after the nodes have moved.
    pub fn rebuild_table(&mut self) {
        self.peak_nodes = self.peak_nodes();
        self.nodes = 0;
        self.table.fill(FREE);

        let mut node = FULL + 1;
        while (node as usize) < self.words.len() {
            let hash = hash(self.level(node), self.branches(node));
            self.enter(Bucket { hash, node });
            self.nodes += 1;
            node += 1 + self.branch_count(node) as Id;
        }
    }
}
