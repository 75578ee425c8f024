//! Minimisation with don't-cares, for generated code, which need only be right on the states that can occur.

use super::apply::Operation;
use super::cache::{Key, Tag};
use super::store::{Branch, EMPTY, FULL, Id, Store};

impl Store {
    /// A set with a small diagram that has all of `on` and none of `off`, which must be disjoint. Neighbouring
    /// intervals are merged greedily wherever that keeps the two disjoint, and a variable whose intervals all merge is
    /// not tested.
    pub fn separate(&mut self, on: Id, off: Id) -> Id {
        if on == EMPTY {
            return EMPTY;
        }
        if off == EMPTY {
            return FULL;
        }
        let key = Key { left: on, right: off, tag: Tag::SEPARATE };
        if let Some(known) = self.recall(key) {
            return known;
        }

        let level = self.level(on).min(self.level(off));
        let size = self.sizes[level as usize];
        let mut row = self.new_row();
        let mut start = 0;
        let mut on_place = 0;
        let mut off_place = 0;
        let mut merged_on = EMPTY;
        let mut merged_off = EMPTY;

        // The values from the end of the row up to `start` are to be one branch. `merged_on` and `merged_off` are the
        // unions of the children at those values, and are disjoint. Each round moves past a branch of `on` or of `off`.
        while start < size {
            let on_branch = self.branch(on, level, on_place);
            let off_branch = self.branch(off, level, off_place);
            let wider_on = self.apply(Operation::Or, merged_on, on_branch.child);
            let wider_off = self.apply(Operation::Or, merged_off, off_branch.child);

            if start == 0 || self.apply(Operation::And, wider_on, wider_off) == EMPTY {
                merged_on = wider_on;
                merged_off = wider_off;
            } else {
                let child = self.separate(merged_on, merged_off);
                self.push(&mut row, Branch { end: start, child });
                merged_on = on_branch.child;
                merged_off = off_branch.child;
            }

            start = on_branch.end.min(off_branch.end);
            on_place += usize::from(on_branch.end == start);
            off_place += usize::from(off_branch.end == start);
        }
        let child = self.separate(merged_on, merged_off);
        self.push(&mut row, Branch { end: size, child });
        self.meter.count_looks(on_place + off_place);

        let result = self.node(level, row);
        self.remember(key, result)
    }
}
