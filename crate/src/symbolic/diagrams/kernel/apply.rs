//! Union, intersection and difference. They cost at worst the product of the two sizes, and mostly near their sum.

use super::cache::{Key, Tag};
use super::store::{Branch, EMPTY, FULL, Id, Row, Store};
use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Operation {
    And,
    Or,
    Minus,
}

impl Store {
    #[inline(always)]
    pub fn apply(&mut self, operation: Operation, a: Id, b: Id) -> Id {
        // The terminals have the lowest ids. Ordered operands also give `a ∧ b` and `b ∧ a` one entry of the cache.
        let low = a.min(b);
        let high = a.max(b);
        match operation {
            Operation::And if low == EMPTY => EMPTY,
            Operation::And if low == FULL || a == b => high,
            Operation::Or if low == FULL => FULL,
            Operation::Or if low == EMPTY || a == b => high,
            Operation::And | Operation::Or => self.apply_by_branches(operation, low, high),
            Operation::Minus if a == EMPTY || b == FULL || a == b => EMPTY,
            Operation::Minus if b == EMPTY => a,
            Operation::Minus => self.apply_by_branches(operation, a, b),
        }
    }

    #[inline(never)]
    fn apply_by_branches(&mut self, operation: Operation, a: Id, b: Id) -> Id {
        let key = Key { left: a, right: b, tag: Tag::apply(operation) };
        if let Some(known) = self.recall(key) {
            return known;
        }

        let level = self.level(a).min(self.level(b));
        let size = self.sizes[level as usize];
        let mut row = self.new_row();
        let mut a_place = 0;
        let mut b_place = 0;
        let mut equals_a = true;
        let mut equals_b = true;

        // Merges the two lists of intervals. The two places are those of the branches that have the first value which
        // the row does not cover yet. Each round moves past at least one of them, and both lists end at `size`.
        loop {
            let a_branch = self.branch(a, level, a_place);
            let b_branch = self.branch(b, level, b_place);
            let end = a_branch.end.min(b_branch.end);
            let child = self.apply(operation, a_branch.child, b_branch.child);
            self.push(&mut row, Branch { end, child });
            equals_a &= child == a_branch.child;
            equals_b &= child == b_branch.child;
            if end == size {
                break;
            }
            a_place += usize::from(a_branch.end == end);
            b_place += usize::from(b_branch.end == end);
        }

        // Often the result is one of the operands, and then the unique table need not be asked.
        let result = if equals_a || equals_b {
            self.recycle(row);
            if equals_a { a } else { b }
        } else {
            self.node(level, row)
        };
        self.remember(key, result)
    }

    /// Adds the states of `child` at some values of a row, to any that are there already.
    #[inline(always)]
    pub fn include(&mut self, row: &mut Row, values: Range<u32>, child: Id) {
        if child == EMPTY || !self.has_room(row) {
            return;
        }

        let covered = row.last().map_or(0, |branch| branch.end);
        if values.start >= covered {
            if values.start > covered {
                row.push(Branch { end: values.start, child: EMPTY });
            }
            row.push(Branch { end: values.end, child });
        } else {
            if values.end > covered {
                row.push(Branch { end: values.end, child: EMPTY });
            }
            self.include_in_covered(row, values, child);
        }
    }

    /// The same for values that the row covers. A branch that lies only partly among them is split in two.
    #[inline(never)]
    fn include_in_covered(&mut self, row: &mut Row, values: Range<u32>, child: Id) {
        let mut place = row.partition_point(|branch| branch.end <= values.start);
        let branch_start = if place == 0 { 0 } else { row[place - 1].end };
        self.meter.count_entries(row.len() - place);
        if branch_start < values.start {
            row.insert(place, Branch { end: values.start, ..row[place] });
            place += 1;
        }

        let first = place;

        // The branch at `place` starts at the first of the values that still lacks `child`. The row covers them all,
        // so some branch reaches their end.
        loop {
            if row[place].end > values.end {
                row.insert(place, Branch { end: values.end, ..row[place] });
            }
            row[place].child = self.apply(Operation::Or, row[place].child, child);
            if row[place].end == values.end {
                break;
            }
            place += 1;
        }
        self.meter.count_looks(place - first);
    }
}
