//! Garbage collection by mark and compact: the live nodes slide together and keep their order. It is linear in the
//! arena and the cache.
//!
//! What is alive is all that the [`Set`](super::Set)s and the frames of the closures under way lead to. Those are
//! rewritten, and any other [`Id`] is meaningless afterwards. So a collection runs only where no other is in use:
//! before an operation, and before a closure visits a segment.

use super::closure::Frame;
use super::store::{Branch, EMPTY, FULL, Id, Store};
use crate::budget::{Budget, Held, Room};
use crate::error::Result;
use std::cell::Cell;
use std::rc::Rc;

/// In place of a forwarding address: the node is garbage.
const DEAD: Id = Id::MAX;

/// Garbage is left alone while the arena is smaller than this, if memory allows. The cache forgets what it knew of
/// garbage, and each layer of a game needs most of the work of those before it. Where doing that over fills the arena,
/// every layer starts from nothing, and takes ten times as long.
const UNCOLLECTED_WORDS: usize = 1 << 25;
/// A collection counts as early if the memory limit does not even allow an arena of this size.
const LEAST_WANTED_WORDS: usize = 1 << 21;
/// Whatever the memory limit, garbage is not left to pile up beyond this.
const MOST_PLANNED_WORDS: u64 = 1 << 30;
/// How much of the memory limit is reckoned for each word of the arena. It leaves room for the arena's spare capacity,
/// the unique table and the cache.
const PLANNED_BYTES_PER_WORD: u64 = 64;
/// With too little memory, each collection throws away what the next steps need again. After this many in one
/// question, that counts as running out.
const MOST_EARLY_COLLECTIONS: usize = 200;

const LEAST_ROOTS: usize = 256;
/// A root's cell and its place in the list, and its set in whatever list the engine keeps that in. A long wait makes
/// millions of sets with hardly any nodes.
const BYTES_PER_ROOT: u64 = 64;

/// The root of each [`Set`](super::Set).
pub(super) struct Roots {
    /// They never move, so all the sets that are empty or full share these.
    terminals: [Rc<Cell<Id>>; 2],
    /// One that only this list still refers to is garbage.
    cells: Vec<Rc<Cell<Id>>>,
    held: Held,
}

impl Roots {
    pub fn new(budget: &Budget) -> Result<Self> {
        let terminals = [EMPTY, FULL].map(|id| Rc::new(Cell::new(id)));
        Ok(Roots { terminals, cells: Vec::new(), held: budget.hold(0)? })
    }

    pub fn terminal(&self, id: Id) -> Rc<Cell<Id>> {
        self.terminals[id as usize].clone()
    }

    /// Keeps a node alive for as long as the caller holds the cell, and keeps the cell up to date.
    pub fn add(&mut self, id: Id) -> Result<Rc<Cell<Id>>> {
        if id <= FULL {
            return Ok(self.terminal(id));
        }
        if self.cells.len() == self.cells.capacity() {
            self.drop_unused();
            self.set_capacity(self.wanted_capacity())?;
        }
        let root = Rc::new(Cell::new(id));
        self.cells.push(root.clone());
        Ok(root)
    }

    fn drop_unused(&mut self) {
        self.cells.retain(|root| Rc::strong_count(root) > 1);
    }

    /// Room for as many again keeps the cost of dropping the unused ones constant for each root.
    fn wanted_capacity(&self) -> usize {
        (2 * self.cells.len()).max(LEAST_ROOTS)
    }

    fn set_capacity(&mut self, capacity: usize) -> Result<()> {
        self.held.resize(capacity as u64 * BYTES_PER_ROOT)?;
        self.cells.shrink_to(capacity);
        self.cells.reserve_exact(capacity - self.cells.len());
        Ok(())
    }
}

impl Store {
    /// Leaves room for at least twice as much garbage as is alive, as far as the memory limit allows, and always for a
    /// quarter.
    pub fn plan_collection(&mut self) -> Result<()> {
        let alive = self.words.len();
        let wanted = (3 * alive).max(LEAST_WANTED_WORDS);
        let affordable = self.budget.limits.max_bytes / PLANNED_BYTES_PER_WORD;
        let affordable = affordable.min(MOST_PLANNED_WORDS) as usize;
        self.collect_at = wanted.max(UNCOLLECTED_WORDS).min(affordable).max(alive + alive / 4);

        if wanted > affordable {
            self.early_collections += 1;
            if self.early_collections > MOST_EARLY_COLLECTIONS {
                return Err(self.budget.out_of_memory());
            }
        }
        Ok(())
    }

    #[cfg(test)]
    pub fn collect_after_a_few(&mut self) {
        self.collect_at = self.words.len() + 8;
    }

    #[inline(always)]
    pub fn collect_if_due(&mut self) {
        if self.words.len() > self.collect_at {
            let collected = self.collect();
            self.went_well(collected);
        }
    }

    #[inline(never)]
    fn collect(&mut self) -> Result<()> {
        self.roots.drop_unused();
        self.roots.set_capacity(self.roots.wanted_capacity().min(self.roots.cells.capacity()))?;

        // By old id: the new one.
        let mut forwarding = self.budget.filled(self.words.len(), DEAD)?;
        self.mark(&mut forwarding);
        self.compact(&mut forwarding);

        for root in &self.roots.cells {
            root.set(forwarding[root.get() as usize]);
        }
        for node in self.frames.iter_mut().flat_map(Frame::nodes) {
            *node = forwarding[*node as usize];
        }
        self.rebuild_table();
        let new_id = |node| Some(forwarding[node as usize]).filter(|&new| new != DEAD);
        self.cache.relocate(new_id, Room::new(&self.budget)?);

        self.plan_collection()
    }

    /// Gives each live node an entry other than `DEAD`. The terminals get their own ids, which they keep.
    fn mark(&mut self, forwarding: &mut [Id]) {
        forwarding[EMPTY as usize] = EMPTY;
        forwarding[FULL as usize] = FULL;
        let mut pending = PendingNodes { below: forwarding, top: EMPTY };
        for root in &self.roots.cells {
            pending.push_if_new(root.get());
        }
        for node in self.frames.iter_mut().flat_map(Frame::nodes) {
            pending.push_if_new(*node);
        }

        // Each child of a marked node that is no longer pending is marked. A node is pending only once, so this ends.
        while let Some(node) = pending.pop() {
            for branch in self.branches(node) {
                pending.push_if_new(branch.child);
            }
        }
    }

    /// Slides the marked nodes down over the garbage, and notes where each went.
    fn compact(&mut self, forwarding: &mut [Id]) {
        let mut old = FULL as usize + 1;
        let mut new = old;

        // The live nodes from before `old` now fill the arena up to `new`, which is never past `old`. A child comes
        // before its parents, so its new id is known when they need it.
        while old < self.words.len() {
            let length = 1 + self.branch_count(old as Id);
            if forwarding[old] != DEAD {
                forwarding[old] = new as Id;
                self.words[new] = self.words[old];
                for place in 1..length {
                    let Branch { end, child } = self.words[old + place];
                    self.words[new + place] = Branch { end, child: forwarding[child as usize] };
                }
                new += length;
            }
            old += length;
        }
        self.words.truncate(new);
    }
}

/// The stack of the marking. It is threaded through the marks themselves, so that it takes no memory of its own.
struct PendingNodes<'a> {
    /// By node: the one that it was pushed on, or `DEAD` if it never was.
    below: &'a mut [Id],
    /// `EMPTY` when there is none.
    top: Id,
}

impl PendingNodes<'_> {
    fn push_if_new(&mut self, node: Id) {
        if self.below[node as usize] == DEAD {
            self.below[node as usize] = self.top;
            self.top = node;
        }
    }

    fn pop(&mut self) -> Option<Id> {
        let node = self.top;
        self.top = self.below[node as usize];
        (node != EMPTY).then_some(node)
    }
}
