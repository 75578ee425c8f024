//! A transition relation, as a graph that images and closures walk beside a set, one variable at a time.
//!
//! A node stands for some steps, as far as they concern its variable and those below. It splits the values of the
//! variable into [`Case`]s. Each case has the steps that keep the value, and the [`Move`]s that may change it. Both go
//! on with a node further down. A relation holds no node of a diagram, so garbage collection does not concern it.

use super::move_table::{MoveTable, Run};
use super::store::{EMPTY, FULL, Id, Store};
use crate::budget::{Held, Room};
use crate::error::Result;
use crate::symbolic::sets::Direction;
use std::ops::Range;

/// The most values of a variable. It lets every [`Change`] have a code of 32 bits.
pub(crate) const MOST_VALUES: u32 = 1 << 30;

/// An assignment is split into the values below its target, the target itself and those above.
const MOST_MOVES_PER_CHANGE: usize = 3;

/// What a step does to one variable.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Change {
    Add(i32),
    Set(u32),
}

/// The codes of additions lie around the first of these, and those of assignments start at the second. No code is 0.
const CODE_OF_ADD_ZERO: u32 = MOST_VALUES;
const CODE_OF_SET_ZERO: u32 = 2 * MOST_VALUES;

impl Change {
    pub const KEEP: Change = Change::Add(0);

    /// Its value at the change level of a set of steps.
    pub(super) fn code(self) -> u32 {
        match self {
            Change::Add(amount) => CODE_OF_ADD_ZERO.wrapping_add_signed(amount),
            Change::Set(value) => CODE_OF_SET_ZERO + value,
        }
    }

    fn from_code(code: u32) -> Self {
        if code >= CODE_OF_SET_ZERO {
            Change::Set(code - CODE_OF_SET_ZERO)
        } else {
            Change::Add(code.wrapping_sub(CODE_OF_ADD_ZERO) as i32)
        }
    }
}

/// A place in [`Relation::nodes`].
pub(super) type RelationId = u32;
/// The two terminals of every relation: no step at all, and the step that changes nothing.
pub(super) const NO_STEP: RelationId = EMPTY;
pub(super) const IDENTITY: RelationId = FULL;

/// Leads from some values of a variable to others.
#[derive(Clone)]
pub(crate) struct Move {
    pub from: Range<u32>,
    pub to: Range<u32>,
    /// Each value leads to the one at its own place in `to`. Otherwise it leads to all of them.
    pub is_shift: bool,
    /// What the step does to the variables below. In a relation this is a [`RelationId`]. As [`Store::add_moves`]
    /// gives it, it is still the [`Id`] of a set of steps.
    pub next: u32,
}

impl Move {
    fn shift(from: Range<u32>, amount: i32, next: Id) -> Move {
        let to = from.start.wrapping_add_signed(amount)..from.end.wrapping_add_signed(amount);
        Move { from, to, is_shift: true, next }
    }

    fn assignment(from: Range<u32>, value: u32, next: Id) -> Move {
        Move { from, to: value..value + 1, is_shift: false, next }
    }

    /// Where it leads from some of the values of `from`.
    #[inline(always)]
    pub fn targets(&self, values: Range<u32>) -> Range<u32> {
        if self.is_shift {
            let start = values.start - self.from.start + self.to.start;
            let end = values.end - self.from.start + self.to.start;
            start..end
        } else {
            self.to.clone()
        }
    }

    pub fn keeps_value(&self) -> bool {
        self.is_shift && self.from == self.to
    }
}

/// What happens at an interval of values, which starts where the case before ends.
pub(super) struct Case {
    pub end: u32,
    /// The steps that keep the value, as one node further down.
    pub stay: RelationId,
    /// The other steps, as places in the [`MoveTable`]. Each can be taken from all values of the case.
    pub runs: Range<u32>,
}

/// A [`Case`] as the recursions read it.
pub(super) struct CaseView<'a> {
    pub end: u32,
    pub stay: RelationId,
    pub runs: &'a [Run],
}

pub(super) struct RelationNode {
    /// The value level of its variable.
    pub level: u32,
    /// They cover all values of that variable, in order.
    pub cases: Vec<Case>,
}

pub(crate) struct Relation {
    pub(super) root: RelationId,
    pub(super) nodes: Vec<RelationNode>,
    pub(super) moves: MoveTable,
    /// The [`number`](Self::number) of its first node.
    pub(super) first_number: u32,
    pub(super) direction: Direction,
    pub(super) _held: Held,
}

impl Relation {
    #[inline(always)]
    pub(super) fn level(&self, node: RelationId) -> u32 {
        self.nodes[node as usize].level
    }

    /// A number that no node of any other relation has, for the keys of the cache.
    #[inline(always)]
    pub(super) fn number(&self, node: RelationId) -> u32 {
        self.first_number + node
    }

    /// The node that has a [`number`](Self::number).
    pub(super) fn with_number(&self, number: u32) -> RelationId {
        number - self.first_number
    }

    /// A case of a node, seen from a level at or above its own. A node that skips the level has one case there, in
    /// which all its steps keep the value.
    #[inline(always)]
    pub(super) fn case(&self, node: RelationId, level: u32, place: usize) -> CaseView<'_> {
        let own = &self.nodes[node as usize];
        if own.level == level {
            let case = &own.cases[place];
            CaseView { end: case.end, stay: case.stay, runs: self.moves.runs(&case.runs) }
        } else {
            CaseView { end: u32::MAX, stay: node, runs: &[] }
        }
    }
}

impl Store {
    /// Adds what a set of steps does to one variable, forwards. `level` is the variable's value level, and the set tests
    /// nothing above it. Many branches may share their changes, so the moves can be far more than the diagram.
    pub(super) fn add_moves(
        &mut self,
        moves: &mut Vec<Move>,
        steps: Id,
        level: u32,
        room: &mut Room,
    ) -> Result<()> {
        let size = self.sizes[level as usize];
        let first = moves.len();

        let mut start = 0;
        for place in 0..=self.place_of(steps, level, size - 1) {
            let branch = self.branch(steps, level, place);
            let known = moves.len();
            if self.level(branch.child) == level + 1 {
                self.add_changes(moves, start..branch.end, branch.child, room)?;
            } else if branch.child != EMPTY {
                room.push(moves, Move::shift(start..branch.end, 0, branch.child))?;
            }
            self.spend(moves.len() - known)?;
            start = branch.end;
        }

        debug_assert!(moves[first..].iter().all(|each| each.to.end <= size), "a change stays in range");
        Ok(())
    }

    /// Adds a move from `values` for each change that a node at a change level allows.
    fn add_changes(
        &self,
        moves: &mut Vec<Move>,
        values: Range<u32>,
        changes: Id,
        room: &mut Room,
    ) -> Result<()> {
        // No code is 0, so the first branch is empty. Each of the others starts at the end of the one before.
        for pair in self.branches(changes).windows(2) {
            let codes = pair[0].end..pair[1].end;
            let next = pair[1].child;
            if next == EMPTY {
                continue;
            }
            room.reserve(moves, MOST_MOVES_PER_CHANGE.saturating_mul(codes.len()))?;
            for code in codes {
                match Change::from_code(code) {
                    Change::Add(amount) => moves.push(Move::shift(values.clone(), amount, next)),
                    Change::Set(value) => add_assignment(moves, values.clone(), value, next),
                }
            }
        }
        Ok(())
    }
}

/// Assigning the value that is there already changes nothing. That gets a move of its own, which can join the other
/// steps that keep the value.
fn add_assignment(moves: &mut Vec<Move>, from: Range<u32>, value: u32, next: Id) {
    let below = from.start..value.min(from.end);
    let above = (value + 1).max(from.start)..from.end;

    if !below.is_empty() {
        moves.push(Move::assignment(below, value, next));
    }
    if from.contains(&value) {
        moves.push(Move::shift(value..value + 1, 0, next));
    }
    if !above.is_empty() {
        moves.push(Move::assignment(above, value, next));
    }
}
