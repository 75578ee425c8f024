//! Where two events have the same effect. Transitions that lead to the same state are not rivals.

use super::cache::{Key, Tag};
use super::relation::Move;
use super::store::{EMPTY, FULL, Id, Row, Store, value_level_at};
use crate::budget::Room;
use crate::error::Result;
use std::ops::Range;

impl Store {
    /// The states from which two sets of steps lead to the same state.
    pub fn meeting(&mut self, a: Id, b: Id) -> Id {
        if a == EMPTY || b == EMPTY {
            return EMPTY;
        }
        if a == FULL && b == FULL {
            return FULL;
        }
        let key = Key { left: a, right: b, tag: Tag::MEETING };
        if let Some(known) = self.recall(key) {
            return known;
        }

        let level = value_level_at(self.level(a).min(self.level(b)));
        let mut row = self.new_row();
        let included = self.include_meetings(&mut row, level, a, b);
        self.went_well(included);

        let result = self.node(level, row);
        self.remember(key, result)
    }

    /// Tries each pair of moves at one level.
    fn include_meetings(&mut self, row: &mut Row, level: u32, a: Id, b: Id) -> Result<()> {
        let mut room = Room::new(&self.budget)?;
        let mut moves = Vec::new();
        self.add_moves(&mut moves, a, level, &mut room)?;
        let first_of_b = moves.len();
        self.add_moves(&mut moves, b, level, &mut room)?;
        let (a_moves, b_moves) = moves.split_at(first_of_b);

        for a_move in a_moves {
            self.meter.count_looks(b_moves.len());
            if self.must_unwind() {
                break;
            }
            for b_move in b_moves {
                let values = agreement(a_move, b_move);
                if !values.is_empty() {
                    let below = self.meeting(a_move.next, b_move.next);
                    self.include(row, values, below);
                }
            }
        }
        Ok(())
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
