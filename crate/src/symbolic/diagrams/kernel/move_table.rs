//! The moves of one relation, stored so that each case finds those that can be taken from its values.
//!
//! A copy such as `x := y` has a move to each value of `x`, from nearly all the others. If each case had its own list, n
//! values would take n² entries. So the cases of a node are the leaves of a segment tree. A move that spans many of them
//! is stored at the few inner nodes that cover just those, and a case has the moves of its leaf and of all above it.

use super::relation::Move;
use crate::budget::Room;
use crate::error::Result;
use std::iter::successors;
use std::ops::Range;

/// A move of no more cases than this is copied to each of them, so the usual case has a single run.
const MOST_COPIES: usize = 16;

/// The moves at one node of a tree, as places in [`MoveTable::moves`].
pub(super) type Run = Range<u32>;

#[derive(Default)]
pub(super) struct MoveTable {
    moves: Vec<Move>,
    /// Those of one case lie together. None is empty.
    runs: Vec<Run>,
}

/// The tree of one node of a relation, while it is being filled. Its root is 1, the children of `k` are `2k` and
/// `2k + 1`, and the leaves start at the number of cases.
pub(super) struct MoveTree {
    cases: usize,
    /// Each move with its node of the tree.
    entries: Vec<(usize, Move)>,
}

impl MoveTree {
    pub fn new(cases: usize) -> Self {
        MoveTree { cases, entries: Vec::new() }
    }

    /// Gives a move to the cases at these places. Returns how often it was stored.
    pub fn add(&mut self, places: Range<usize>, added: &Move, room: &mut Room) -> Result<usize> {
        let known = self.entries.len();
        let mut nodes = self.cases + places.start..self.cases + places.end;

        // The cases below `nodes` still lack the move. A node at either end whose sibling is not among them gets it, and
        // the others are left to their parents, which are half as many.
        while places.len() > MOST_COPIES && nodes.len() > 1 {
            if nodes.start % 2 == 1 {
                room.push(&mut self.entries, (nodes.start, added.clone()))?;
            }
            if nodes.end % 2 == 1 {
                room.push(&mut self.entries, (nodes.end - 1, added.clone()))?;
            }
            nodes = nodes.start.div_ceil(2)..nodes.end / 2;
        }
        for node in nodes {
            room.push(&mut self.entries, (node, added.clone()))?;
        }
        Ok(self.entries.len() - known)
    }
}

impl MoveTable {
    /// Returns the places of the runs of each case. `kept` holds the table, and `scratch` all else.
    pub fn add(&mut self, tree: MoveTree, kept: &mut Room, scratch: &mut Room) -> Result<Vec<Range<u32>>> {
        let MoveTree { cases, mut entries } = tree;
        kept.reserve(&mut self.moves, entries.len())?;
        // The sort needs a buffer.
        scratch.add(size_of_val(&entries[..]))?;
        entries.sort_by_key(|&(node, _)| node);

        let mut by_node = scratch.filled(2 * cases, 0..0)?;
        for together in entries.chunk_by(|one, other| one.0 == other.0) {
            let start = self.moves.len() as u32;
            self.moves.extend(together.iter().map(|(_, each)| each.clone()));
            by_node[together[0].0] = start..self.moves.len() as u32;
        }

        let mut by_case = scratch.list(cases)?;
        for leaf in cases..2 * cases {
            let start = self.runs.len() as u32;
            for node in successors(Some(leaf), |&node| (node > 1).then_some(node / 2)) {
                if !by_node[node].is_empty() {
                    kept.push(&mut self.runs, by_node[node].clone())?;
                }
            }
            by_case.push(start..self.runs.len() as u32);
        }
        Ok(by_case)
    }

    /// Whether every place still fits in 32 bits.
    pub fn fits(&self) -> bool {
        u32::try_from(self.moves.len().max(self.runs.len())).is_ok()
    }

    #[inline(always)]
    pub fn runs(&self, places: &Range<u32>) -> &[Run] {
        &self.runs[places.start as usize..places.end as usize]
    }

    #[inline(always)]
    pub fn of_run(&self, run: &Run) -> &[Move] {
        &self.moves[run.start as usize..run.end as usize]
    }
}
