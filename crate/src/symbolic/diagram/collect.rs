//! Garbage collection by mark and compact: the live nodes slide together and keep their order. It is linear in the
//! arena and the cache.
//!
//! What is alive is all that the [`Set`](super::Set)s and the frames of the closures under way lead to. Those are
//! rewritten, and any other [`Id`] is meaningless afterwards. So a collection runs only where no other is in use:
//! before an operation, and before a closure visits a segment.

use super::closure::Frame;
use super::store::{Branch, EMPTY, FULL, Id, Store};
use std::cell::Cell;
use std::rc::Rc;

/// In place of a forwarding address: the node is garbage.
const DEAD: Id = Id::MAX;

/// Garbage is left alone while the arena is smaller than this.
const LEAST_COLLECTED_WORDS: usize = 1 << 21;
/// Whatever the memory limit, garbage is not left to pile up beyond this.
const MOST_PLANNED_WORDS: u64 = 1 << 30;
/// How much of the memory limit is reckoned for each word of the arena. It leaves room for the arena's spare capacity,
/// the unique table and the cache.
const PLANNED_BYTES_PER_WORD: u64 = 64;
/// With too little memory, each collection throws away what the next steps need again. After this many, that counts as
/// running out.
const MOST_EARLY_COLLECTIONS: usize = 200;

impl Store {
    /// Keeps a node alive for as long as the caller holds the cell, and keeps the cell up to date.
    pub fn add_root(&mut self, id: Id) -> Rc<Cell<Id>> {
        if self.roots.len() == self.roots.capacity() {
            self.drop_unused_roots();
            // Room for as many again keeps the cost of those passes constant for each root.
            self.roots.reserve(self.roots.len());
        }
        let root = Rc::new(Cell::new(id));
        self.roots.push(root.clone());
        root
    }

    fn drop_unused_roots(&mut self) {
        self.roots.retain(|root| Rc::strong_count(root) > 1);
    }

    /// Leaves room for twice as much garbage as is alive, as far as the memory limit allows, and always for a quarter.
    pub fn plan_collection(&mut self) {
        let alive = self.words.len();
        let wanted = (3 * alive).max(LEAST_COLLECTED_WORDS);
        let affordable = self.budget.limits.max_bytes / PLANNED_BYTES_PER_WORD;
        let affordable = affordable.min(MOST_PLANNED_WORDS) as usize;
        self.collect_at = wanted.min(affordable).max(alive + alive / 4);

        if wanted > affordable {
            self.early_collections += 1;
        }
        if self.early_collections > MOST_EARLY_COLLECTIONS {
            self.early_collections = 0;
            self.fail(self.budget.out_of_memory());
        }
    }

    #[cfg(test)]
    pub fn collect_after_a_few(&mut self) {
        self.collect_at = self.words.len() + 8;
    }

    #[inline(always)]
    pub fn collect_if_due(&mut self) {
        if self.words.len() > self.collect_at {
            self.collect();
        }
    }

    #[inline(never)]
    fn collect(&mut self) {
        // By old id: the new one.
        let mut forwarding = match self.budget.filled(self.words.len(), DEAD) {
            Ok(forwarding) => forwarding,
            Err(error) => return self.fail(error),
        };
        self.mark(&mut forwarding);
        self.compact(&mut forwarding);

        for root in &self.roots {
            root.set(forwarding[root.get() as usize]);
        }
        for node in self.frames.iter_mut().flat_map(Frame::nodes) {
            *node = forwarding[*node as usize];
        }
        self.rebuild_table();
        self.cache.relocate(|node| Some(forwarding[node as usize]).filter(|&new| new != DEAD));

        self.plan_collection();
    }

    /// Forwards each live node to itself, for now. The others stay `DEAD`.
    fn mark(&mut self, forwarding: &mut [Id]) {
        self.drop_unused_roots();
        let mut pending = vec![EMPTY, FULL];
        pending.extend(self.roots.iter().map(|root| root.get()));
        pending.extend(self.frames.iter_mut().flat_map(Frame::nodes).map(|node| *node));

        // Each child of a marked node is marked or pending. A node adds its children only once, so this ends.
        while let Some(node) = pending.pop() {
            if forwarding[node as usize] != DEAD {
                continue;
            }
            forwarding[node as usize] = node;
            for branch in self.branches(node) {
                if forwarding[branch.child as usize] == DEAD {
                    pending.push(branch.child);
                }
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
