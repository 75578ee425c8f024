//! Collects garbage by sliding the live nodes together. Linear in the nodes and the cache.
//!
//! It runs only where every live node is known: between operations, and between the steps of a closure.

use super::store::{FULL, Id, LEAST_COLLECTED_WORDS, Store};
use std::cell::Cell;
use std::rc::Rc;

const DEAD: Id = Id::MAX;
/// With too little memory, each collection throws away what the next steps need again.
const MOST_CRAMPED_COLLECTIONS: usize = 200;

impl Store {
    pub fn add_root(&mut self, id: Id) -> Rc<Cell<Id>> {
        if self.roots.len() == self.roots.capacity() {
            self.roots.retain(|root| Rc::strong_count(root) > 1);
            self.roots.reserve(self.roots.len());
        }
        let root = Rc::new(Cell::new(id));
        self.roots.push(root.clone());
        root
    }

    /// Leaves room for twice as much garbage as is alive, as far as the memory limit allows.
    pub fn plan_collection(&mut self) {
        let (alive, affordable) =
            (self.words.len(), (self.budget.limits.max_bytes / 64).min(1 << 30) as usize);
        let wanted = (3 * alive).max(LEAST_COLLECTED_WORDS);
        self.collect_at = wanted.min(affordable).max(alive + alive / 4);
        self.cramped_collections += usize::from(wanted > affordable);
        if self.cramped_collections > MOST_CRAMPED_COLLECTIONS {
            self.cramped_collections = 0;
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
    pub fn collect(&mut self) {
        let mut moved = match self.budget.filled(self.words.len(), DEAD) {
            Ok(moved) => moved,
            Err(error) => {
                self.fail(error);
                return;
            }
        };
        self.mark(&mut moved);
        self.slide(&mut moved);
        self.roots.iter().for_each(|root| root.set(moved[root.get() as usize]));
        self.frames.iter_mut().flat_map(|frame| frame.nodes()).for_each(|node| *node = moved[*node as usize]);
        self.rebuild_table();
        let mut kept = Vec::new();
        for entry in &mut self.cache {
            let [a, b, operation, result] = std::mem::take(entry);
            let [a, b, result] = [a, b, result].map(|node| moved[node as usize]);
            kept.extend((a != 0 && ![a, b, result].contains(&DEAD)).then_some(([a, b, operation], result)));
        }
        kept.into_iter().for_each(|(key, result)| _ = self.remember(key, result));
        self.plan_collection();
    }

    fn mark(&mut self, marks: &mut [Id]) {
        self.roots.retain(|root| Rc::strong_count(root) > 1);
        let mut pending: Vec<Id> = self.roots.iter().map(|root| root.get()).chain(0..=FULL).collect();
        pending.extend(self.frames.iter_mut().flat_map(|frame| frame.nodes()).map(|node| *node));
        while let Some(node) = pending.pop() {
            if std::mem::replace(&mut marks[node as usize], node) == DEAD {
                let children = self.branches(node).iter().map(|&[_, child]| child);
                pending.extend(children.filter(|&child| marks[child as usize] == DEAD));
            }
        }
    }

    fn slide(&mut self, moved: &mut [Id]) {
        let (mut old, mut new) = (FULL as usize + 1, FULL as usize + 1);
        while let Some(&[level, branches]) = self.words.get(old) {
            let length = 1 + branches as usize;
            if moved[old] != DEAD {
                (moved[old], self.words[new]) = (new as Id, [level, branches]);
                for place in 1..length {
                    let [end, child] = self.words[old + place];
                    self.words[new + place] = [end, moved[child as usize]];
                }
                new += length;
            }
            old += length;
        }
        self.words.truncate(new);
    }
}
