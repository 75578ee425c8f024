//! Union, intersection and difference. At worst the product of the two sizes, and mostly near their sum.

use super::store::{Branch, EMPTY, FULL, Id, Store};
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
        let (low, high) = (a.min(b), a.max(b));
        match operation {
            Operation::And if low == EMPTY => EMPTY,
            Operation::And if low == FULL || a == b => high,
            Operation::Or if low == FULL => FULL,
            Operation::Or if low == EMPTY || a == b => high,
            Operation::And | Operation::Or => self.combine(operation, low, high),
            Operation::Minus if a == EMPTY || b == FULL || a == b => EMPTY,
            Operation::Minus if b == EMPTY => a,
            Operation::Minus => self.combine(operation, a, b),
        }
    }

    #[inline(never)]
    fn combine(&mut self, operation: Operation, a: Id, b: Id) -> Id {
        let key = [a, b, u32::MAX - operation as u32];
        if let Some(known) = self.recall(key) {
            return known;
        }
        let level = self.level(a).min(self.level(b));
        let (size, mut row, mut left, mut right) = (self.sizes[level as usize], self.new_row(), 0, 0);
        let (mut is_a, mut is_b) = (true, true);
        loop {
            let ([a_end, a_child], [b_end, b_child]) =
                (self.branch(a, level, left), self.branch(b, level, right));
            let (end, child) = (a_end.min(b_end), self.apply(operation, a_child, b_child));
            row.push([end, child]);
            (is_a, is_b) = (is_a & (child == a_child), is_b & (child == b_child));
            if end == size {
                break;
            }
            (left, right) = (left + usize::from(a_end == end), right + usize::from(b_end == end));
        }
        // Often one operand holds the other, and then the table need not be asked.
        let result = if is_a || is_b {
            self.discard(row);
            if is_a { a } else { b }
        } else {
            self.node(level, row)
        };
        self.remember(key, result)
    }

    /// Adds the states of `child` at some values of a row that is being built.
    #[inline(always)]
    pub fn include(&mut self, row: &mut Vec<Branch>, values: Range<u32>, child: Id) {
        let covered = row.last().map_or(0, |&[end, _]| end);
        if child == EMPTY {
        } else if values.start >= covered {
            if values.start > covered {
                row.push([values.start, EMPTY]);
            }
            row.push([values.end, child]);
        } else {
            row.extend((values.end > covered).then_some([values.end, EMPTY]));
            self.overlay(row, values, child);
        }
    }

    #[inline(never)]
    fn overlay(&mut self, row: &mut Vec<Branch>, values: Range<u32>, child: Id) {
        let mut place = row.partition_point(|&[end, _]| end <= values.start);
        if values.start > place.checked_sub(1).map_or(0, |before| row[before][0]) {
            row.insert(place, [values.start, row[place][1]]);
            place += 1;
        }
        loop {
            if row[place][0] > values.end {
                row.insert(place, [values.end, row[place][1]]);
            }
            row[place][1] = self.apply(Operation::Or, row[place][1], child);
            if row[place][0] == values.end {
                return;
            }
            place += 1;
        }
    }
}
