//! Any number of steps of a relation, by recursion on the diagram.
//!
//! The child at each value is first closed under the steps that keep that value, and then the moves are taken from
//! it. The values are swept in the direction of time, so one sweep takes a timer through its whole range.

use super::apply::Operation;
use super::relation::{Direction, IDENTITY, Move, Relation};
use super::store::{EMPTY, FULL, Id, Store};
use std::ops::Range;

/// Some values that are alike in the set, in the set to stay in, and in the relation.
#[derive(Clone, Copy, PartialEq)]
struct Segment {
    end: u32,
    set: Id,
    within: Id,
    case: u32,
    /// It has grown since the steps were last taken from it.
    is_due: bool,
}

/// A closure under way. The store holds it, so that garbage can be collected meanwhile.
#[derive(Default)]
pub(super) struct Frame {
    operands: [Id; 2],
    segments: Vec<Segment>,
}

impl Frame {
    pub fn nodes(&mut self) -> impl Iterator<Item = &mut Id> {
        self.segments
            .iter_mut()
            .flat_map(|segment| [&mut segment.set, &mut segment.within])
            .chain(&mut self.operands)
    }

    fn values(&self, place: usize) -> Range<u32> {
        place.checked_sub(1).map_or(0, |before| self.segments[before].end)..self.segments[place].end
    }

    fn place_of(&self, value: u32) -> usize {
        self.segments.partition_point(|segment| segment.end <= value)
    }

    /// The next due segment from a place on, going round at the end.
    fn next_due(&self, place: usize, direction: Direction) -> Option<usize> {
        let is_due = |&place: &usize| self.segments[place].is_due;
        match direction {
            Direction::Forward => (place..self.segments.len()).chain(0..place).find(is_due),
            Direction::Backward => (place..self.segments.len()).chain(0..place).rev().find(is_due),
        }
    }

    /// Joins a segment to the one before it, if they have become alike.
    fn join(&mut self, place: usize) {
        if (1..self.segments.len()).contains(&place) {
            let segment = self.segments[place];
            if segment == (Segment { end: segment.end, ..self.segments[place - 1] }) {
                self.segments.remove(place - 1);
            }
        }
    }
}

impl Store {
    #[inline(always)]
    pub fn closure(&mut self, set: Id, relation: &Relation, node: u32, within: Id) -> Id {
        if set <= FULL || within == EMPTY || node <= IDENTITY || set == within {
            return set;
        }
        // An image has the same operands, so this is told apart by its highest bit.
        let number = (relation.first_number + node) | 1 << 31;
        match self.recall([set, within, number]) {
            Some(known) => known,
            None => self.close(set, relation, node, within, number),
        }
    }

    #[inline(never)]
    fn close(&mut self, set: Id, relation: &Relation, node: u32, within: Id, number: u32) -> Id {
        let level = self.level(set).min(self.level(within)).min(relation.level(node));
        let (depth, mut resume) = (self.frames.len(), 0);
        self.open_frame(set, relation, node, within, level);
        while let Some(place) = self.frames[depth].next_due(resume, relation.direction) {
            if self.is_halted() {
                break;
            }
            resume = self.take_steps(depth, place, relation, node, level);
        }
        let Frame { operands: [set, within], mut segments } = self.frames.pop().unwrap_or_default();
        let mut row = self.new_row();
        row.extend(segments.drain(..).map(|segment| [segment.end, segment.set]));
        self.spare_frames.push(Frame { operands: [EMPTY; 2], segments });
        let result = self.node(level, row);
        if !self.is_halted() {
            self.remember([set, within, number], result);
            self.remember([result, within, number], result);
        }
        result
    }

    #[inline(always)]
    fn open_frame(&mut self, set: Id, relation: &Relation, node: u32, within: Id, level: u32) {
        let mut frame = self.spare_frames.pop().unwrap_or_default();
        let (size, mut places) = (self.sizes[level as usize], [0; 3]);
        frame.operands = [set, within];
        while frame.segments.last().is_none_or(|last| last.end < size) {
            let ([set_end, set], [within_end, within]) =
                (self.branch(set, level, places[0]), self.branch(within, level, places[1]));
            let ends = [set_end, within_end, relation.case(node, level, places[2]).0];
            let end = ends[0].min(ends[1]).min(ends[2]);
            frame.segments.push(Segment { end, set, within, case: places[2] as u32, is_due: set != EMPTY });
            (0..3).for_each(|each| places[each] += usize::from(ends[each] == end));
        }
        self.frames.push(frame);
    }

    /// Closes a segment and takes its moves. Returns the place from which to look for the next.
    #[inline(never)]
    fn take_steps(
        &mut self,
        depth: usize,
        place: usize,
        relation: &Relation,
        node: u32,
        level: u32,
    ) -> usize {
        self.collect_if_due();
        self.work += 1;
        let Segment { set, within, case, .. } = self.frames[depth].segments[place];
        let (_, stay, moves) = relation.case(node, level, case as usize);
        let set = self.closure(set, relation, stay, within);
        let frame = &mut self.frames[depth];
        (frame.segments[place].set, frame.segments[place].is_due) = (set, false);
        let values = frame.values(place);
        if moves.is_empty() {
            return place + usize::from(relation.direction == Direction::Forward);
        }
        for each in moves {
            self.take_move(depth, set, values.clone(), each, relation);
        }
        let frame = &mut self.frames[depth];
        if relation.direction == Direction::Forward {
            frame.join(frame.place_of(values.start));
            frame.place_of(values.end)
        } else {
            frame.join(frame.place_of(values.end));
            frame.place_of(values.start)
        }
    }

    #[inline(always)]
    fn take_move(&mut self, depth: usize, set: Id, values: Range<u32>, taken: &Move, relation: &Relation) {
        let targets = taken.targets(values);
        let (mut start, mut place) = (targets.start, self.frames[depth].place_of(targets.start));
        while start < targets.end {
            let old = self.frames[depth].segments[place];
            let image = self.image(set, relation, taken.next, old.within);
            let grown = self.apply(Operation::Or, old.set, image);
            if grown != old.set {
                let frame = &mut self.frames[depth];
                if start > frame.values(place).start {
                    frame.segments.insert(place, Segment { end: start, ..old });
                    place += 1;
                }
                let changed = Segment { end: old.end.min(targets.end), set: grown, is_due: true, ..old };
                if old.end > targets.end {
                    frame.segments.insert(place, changed);
                } else {
                    frame.segments[place] = changed;
                }
            }
            (start, place) = (old.end, place + 1);
        }
    }
}
