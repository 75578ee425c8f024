//! One step of a relation, fused with the set to stay in, so that nothing is built only to be cut away.

use super::apply::Operation;
use super::relation::{IDENTITY, Move, NO_STEP, Relation};
use super::store::{Branch, EMPTY, FULL, Id, Store};
use std::collections::HashMap;
use std::ops::Range;

impl Store {
    #[inline(always)]
    pub fn image(&mut self, set: Id, relation: &Relation, node: u32, within: Id) -> Id {
        if set == EMPTY || within == EMPTY || node == NO_STEP {
            EMPTY
        } else if node == IDENTITY {
            self.apply(Operation::And, set, within)
        } else {
            self.image_by_cases(set, relation, node, within)
        }
    }

    #[inline(never)]
    fn image_by_cases(&mut self, set: Id, relation: &Relation, node: u32, within: Id) -> Id {
        let key = [set, within, relation.first_number + node];
        if let Some(known) = self.recall(key) {
            return known;
        }
        let level = self.level(set).min(self.level(within)).min(relation.level(node));
        let (size, mut row) = (self.sizes[level as usize], self.new_row());
        let (mut start, mut place, mut case) = (0, 0, 0);
        while start < size {
            let ([set_end, child], (case_end, stay, moves)) =
                (self.branch(set, level, place), relation.case(node, level, case));
            let end = set_end.min(case_end);
            if child != EMPTY {
                if stay != NO_STEP {
                    self.land(&mut row, level, start..end, child, relation, stay, within);
                }
                for each in moves {
                    self.land(&mut row, level, each.targets(start..end), child, relation, each.next, within);
                }
            }
            (start, place, case) =
                (end, place + usize::from(set_end == end), case + usize::from(case_end == end));
        }
        let result = self.node(level, row);
        self.remember(key, result)
    }

    /// Adds the image of `child` at some values of a row.
    #[inline(always)]
    #[expect(clippy::too_many_arguments, reason = "they are the operands of one recursion")]
    fn land(
        &mut self,
        row: &mut Vec<Branch>,
        level: u32,
        values: Range<u32>,
        child: Id,
        relation: &Relation,
        next: u32,
        within: Id,
    ) {
        let (mut start, mut place) = (values.start, self.place_of(within, level, values.start));
        while start < values.end {
            let [end, room] = self.branch(within, level, place);
            let image = self.image(child, relation, next, room);
            self.include(row, start..end.min(values.end), image);
            (start, place) = (end, place + 1);
        }
    }

    /// The states from which two sets of steps lead to one state.
    pub fn meeting(&mut self, a: Id, b: Id, known: &mut HashMap<(Id, Id), Id>) -> Id {
        if a == FULL && b == FULL {
            return FULL;
        } else if let Some(&result) = known.get(&(a, b)) {
            return result;
        } else if a == EMPTY || b == EMPTY || self.must_stop() {
            return EMPTY;
        }
        let level = self.level(a).min(self.level(b)) & !1;
        let (ours, theirs, mut row) = (self.moves(a, level), self.moves(b, level), self.new_row());
        for (one, other) in ours.iter().flat_map(|one| theirs.iter().map(move |other| (one, other))) {
            let values = agreement(one, other);
            if !values.is_empty() {
                let below = self.meeting(one.next, other.next, known);
                self.include(&mut row, values, below);
            }
        }
        let result = self.node(level, row);
        known.insert((a, b), result);
        result
    }
}

/// The values that two forward moves take to one value.
fn agreement(one: &Move, other: &Move) -> Range<u32> {
    let shared = one.from.start.max(other.from.start)..one.from.end.min(other.from.end);
    if shared.is_empty() {
        return shared;
    }
    let [ours, theirs] = [one, other].map(|each| each.targets(shared.clone()));
    match (one.is_shift, other.is_shift) {
        (false, true) => agreement(other, one),
        (true, false) if ours.contains(&theirs.start) => {
            let value = shared.start + (theirs.start - ours.start);
            value..value + 1
        }
        _ if ours == theirs => shared,
        _ => 0..0,
    }
}
