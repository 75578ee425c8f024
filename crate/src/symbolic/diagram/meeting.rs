//! Where two events have the same effect. Transitions that lead to the same state are not rivals.

use super::relation::Move;
use super::store::{EMPTY, FULL, Id, Store, value_level_at};
use std::collections::HashMap;
use std::ops::Range;

impl Store {
    /// The states from which two sets of steps lead to the same state. `known` has the results for the pairs met so
    /// far.
    pub fn meeting(&mut self, a: Id, b: Id, known: &mut HashMap<(Id, Id), Id>) -> Id {
        if a == FULL && b == FULL {
            return FULL;
        }
        if let Some(&result) = known.get(&(a, b)) {
            return result;
        }
        if a == EMPTY || b == EMPTY || self.check() {
            return EMPTY;
        }

        let level = value_level_at(self.level(a).min(self.level(b)));
        let a_moves = self.moves(a, level);
        let b_moves = self.moves(b, level);
        let mut row = self.new_row();
        for a_move in &a_moves {
            for b_move in &b_moves {
                let values = agreement(a_move, b_move);
                if !values.is_empty() {
                    let below = self.meeting(a_move.next, b_move.next, known);
                    self.include(&mut row, values, below);
                }
            }
        }

        let result = self.node(level, row);
        known.insert((a, b), result);
        result
    }
}

/// The values that two forward moves take to the same value. Forwards, a move that is no shift has a single target.
fn agreement(one: &Move, other: &Move) -> Range<u32> {
    let shared = one.from.start.max(other.from.start)..one.from.end.min(other.from.end);
    if shared.is_empty() {
        return shared;
    }

    // Two shifts, like two assignments, agree everywhere or nowhere.
    if one.is_shift == other.is_shift {
        let agree = one.targets(shared.clone()) == other.targets(shared.clone());
        return if agree { shared } else { 0..0 };
    }

    // A shift agrees with an assignment only at the value that it takes to the assigned one.
    let shift = if one.is_shift { one } else { other };
    let assigned = if one.is_shift { other.to.start } else { one.to.start };
    let shifted = shift.targets(shared.clone());
    if !shifted.contains(&assigned) {
        return 0..0;
    }
    let value = shared.start + (assigned - shifted.start);
    value..value + 1
}
