//! Reachability by recursion on the diagram, in the manner of saturation.
//!
//! # What is computed
//!
//! The closure of `set` under a relation, within the set `within`, is the least fixed point of
//!
//! ```text
//! X = set ∪ (within ∩ successors(X))
//! ```
//!
//! So `set` is always part of it, even where it lies outside `within`. For a backward relation, the successors of a
//! state are its predecessors in the model.
//!
//! # How
//!
//! Take the topmost variable that any of the three operands tests. Write `X[v]` for what is left of `X` when that
//! variable has the value `v`: a set over the variables below. At each value the relation has two kinds of steps. Those
//! that keep the value are one relation over the variables below, `stay`. Each of the others is a *move*, which leads
//! to some values `w` and acts on the variables below by the relation `next`. A move adds a constant to the value, or
//! sets it to any of an interval, so it takes an interval to an interval. It exists only at values from which it stays
//! in range. A *case* of the relation is an interval of values that have the same `stay` and the same moves. An operand
//! that does not test the variable has one branch, or one case, for all its values.
//!
//! Starting from `X = set`, two rules are applied until neither adds a state:
//!
//! ```text
//! X[v] := closure of X[v] under stay, within within[v]       (the recursion, on the variables below)
//! X[w] := X[w] ∪ (within[w] ∩ image of X[v] under next)      (for each move from v to w)
//! ```
//!
//! Values are not handled singly but in [`Segment`]s: intervals over which nothing differs. The segments are visited
//! in sweeps, upwards for a forward relation and downwards for a backward one. A tick adds 1 to a timer, so it
//! leads from the end of a segment to just ahead of the sweep, and one sweep can take a timer through its whole range.
//! What lands behind the sweep needs another: a reset, or a tick within one segment. The order matters only for speed.
//!
//! The recursion is as deep as there are variables, which the stack of a browser would not hold. So each of its calls is
//! a [`Frame`] on a stack in the store, and [`Store::closure`] is a loop that works on the innermost.
//!
//! # Garbage collection
//!
//! One closure can make far more nodes than fit in memory, so garbage is collected in the middle of it: before the visit
//! of a segment, at any depth of the recursion, and nowhere else. A collection moves nodes. It keeps, and rewrites, only
//! the [`Id`]s in the store's roots and in its frames. So each call keeps all that it needs in its frame. Images and
//! unions never collect, and the nodes of a relation never move.
//!
//! # Stopping early
//!
//! Work is counted in branches made and segments visited. When the work allowed by [`Store::pause_after`] is used up,
//! every depth returns what it has. That is a set between `set` and the closure. After a failure, such as running out
//! of memory, the result is meaningless and is thrown away by the caller. In neither case is it cached.

use super::Direction;
use super::apply::Operation;
use super::cache::{Key, Tag};
use super::relation::{IDENTITY, Move, NO_STEP, Relation, RelationId};
use super::store::{Branch, EMPTY, FULL, Id, Store};
use std::ops::Range;

/// A frame in the list of those under way, and its segments in that of the spare ones. Either list may have doubled.
const BYTES_PER_FRAME: usize = 4 * size_of::<Frame>();

/// An interval of values of the top variable, over which `X`, `within` and the relation are each the same. It starts
/// where the segment before ends, or at 0.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Segment {
    /// The first value past the interval.
    end: u32,
    /// `X[v]`: the states found so far.
    found: Id,
    /// `within[v]`.
    within: Id,
    /// The place of the relation's case that has these values. It gives `stay` and the moves.
    case: u32,
    /// `found` has states to which the two rules have not been applied yet.
    is_pending: bool,
}

/// One call of the recursion.
#[derive(Default)]
pub(super) struct Frame {
    /// The operands, which are needed again at the end for the key of the cache.
    set: Id,
    within: Id,
    node: RelationId,
    level: u32,
    /// They cover all values of the variable, in order.
    segments: Vec<Segment>,
    /// During a visit, the place of its segment. Otherwise it stands between two segments: a forward sweep goes on with
    /// the one at `cursor`, and a backward sweep with the one at `cursor - 1`. So at 0, the first starts at the lowest
    /// values and the second at the highest.
    cursor: usize,
}

impl Frame {
    /// Every node that a collection must keep alive, and rewrite.
    pub fn nodes(&mut self) -> impl Iterator<Item = &mut Id> {
        let of_segments = self.segments.iter_mut().flat_map(|each| [&mut each.found, &mut each.within]);
        of_segments.chain([&mut self.set, &mut self.within])
    }

    /// The values of the segment at a place.
    fn values(&self, place: usize) -> Range<u32> {
        let start = if place == 0 { 0 } else { self.segments[place - 1].end };
        start..self.segments[place].end
    }

    /// The place of the segment that has a value. Past the last value, it is the number of segments.
    fn place_of(&self, value: u32) -> usize {
        self.segments.partition_point(|segment| segment.end <= value)
    }

    /// Moves the cursor to the next pending segment in the sweep, which starts again at the other end when it runs out.
    /// Returns how many segments it has passed over.
    fn find_pending(&mut self, direction: Direction) -> Option<usize> {
        let places = (self.cursor..self.segments.len()).chain(0..self.cursor);
        let is_pending = |&(_, place): &(usize, usize)| self.segments[place].is_pending;
        let (passed, place) = match direction {
            Direction::Forward => places.enumerate().find(is_pending)?,
            Direction::Backward => places.rev().enumerate().find(is_pending)?,
        };
        self.cursor = place;
        Some(passed)
    }

    /// Merges the segment at a place with the one before it, if both exist and differ only in their values. Without
    /// this, a sweep over a timer would leave one segment behind for each of its values.
    fn merge_with_previous(&mut self, place: usize) {
        if place == 0 || place >= self.segments.len() {
            return;
        }
        let segment = self.segments[place];
        let previous_extended = Segment { end: segment.end, ..self.segments[place - 1] };
        if previous_extended == segment {
            self.segments.remove(place - 1);
        }
    }

    /// Gives a larger `found` to those values of the segment at a place that lie in `values`, and makes them pending.
    /// Its other values are split off as they were. Returns the new place of the segment that grew.
    #[inline(always)]
    fn grow(&mut self, mut place: usize, values: Range<u32>, found: Id) -> usize {
        let old = self.segments[place];
        if values.start > self.values(place).start {
            self.segments.insert(place, Segment { end: values.start, ..old });
            place += 1;
        }

        let grown = Segment { end: old.end.min(values.end), found, is_pending: true, ..old };
        if old.end > values.end {
            self.segments.insert(place, grown);
        } else {
            self.segments[place] = grown;
        }
        place
    }
}

impl Store {
    /// The closure of `set` under a relation. It may collect garbage.
    pub fn closure(&mut self, set: Id, relation: &Relation, within: Id) -> Id {
        if let Some(known) = self.known_closure(set, relation, relation.root, within) {
            return known;
        }
        self.push_frame(set, relation, relation.root, within);

        // Each frame but the innermost is in the middle of a visit, and waits for the result of the next one.
        loop {
            let Some(closed) = self.sweep(relation) else { continue };
            if self.frames.is_empty() {
                return closed;
            }
            self.finish_visit(closed, relation);
        }
    }

    /// The closure of `set` under the steps of one `node` of a relation, if that takes no frame.
    #[inline(always)]
    fn known_closure(&self, set: Id, relation: &Relation, node: RelationId, within: Id) -> Option<Id> {
        let has_no_source = set == EMPTY;
        let has_no_room = set == FULL || within == EMPTY || set == within;
        let changes_nothing = node == NO_STEP || node == IDENTITY;
        if has_no_source || has_no_room || changes_nothing {
            return Some(set);
        }
        self.cache.get(Key { left: set, right: within, tag: Tag::closure(relation.number(node)) })
    }

    /// Visits the segments of the innermost frame. Returns its result, or `None` if a visit has had to push a frame.
    #[inline(never)]
    fn sweep(&mut self, relation: &Relation) -> Option<Id> {
        let depth = self.frames.len() - 1;

        // Invariant: the segments hold all of `set` and only states of the closure. Until the work must stop, neither
        // rule adds anything from a segment that is not pending. So when none is pending, they hold the closure.
        //
        // It ends because each visit clears one pending segment, and values become pending again only when they have
        // gained a state, of which there are finitely many.
        while let Some(passed) = self.frames[depth].find_pending(relation.direction)
            && !self.must_stop()
        {
            // Every node that is in use is in a frame or a root at this point.
            self.collect_if_due();
            // A long sweep may make no node at all, and must still count as work.
            self.meter.work += 1;
            self.meter.count_entries(passed);

            // The first rule.
            let frame = &self.frames[depth];
            let segment = frame.segments[frame.cursor];
            let stay = relation.case(frame.node, frame.level, segment.case as usize).stay;
            let Some(closed) = self.known_closure(segment.found, relation, stay, segment.within) else {
                self.push_frame(segment.found, relation, stay, segment.within);
                return None;
            };
            self.finish_visit(closed, relation);
        }
        Some(self.pop_frame(relation))
    }

    /// Once this holds, it holds for the rest of the operation. So when a nested closure was cut short, all those
    /// around it stop too, and none takes its result for complete.
    #[inline(always)]
    fn must_stop(&mut self) -> bool {
        self.is_paused() || self.must_unwind()
    }

    /// Starts a call with `X = set`. The values are cut wherever a branch of `set`, a branch of `within` or a case of
    /// the relation ends, and every segment that has a state is pending.
    #[inline(always)]
    fn push_frame(&mut self, set: Id, relation: &Relation, node: RelationId, within: Id) {
        // The topmost level has the least number.
        let level = self.level(set).min(self.level(within)).min(relation.level(node));
        let mut segments = self.spare_segments.pop().unwrap_or_else(|| self.first_segments());

        let size = self.sizes[level as usize];
        let mut covered = 0;
        let mut set_place = 0;
        let mut within_place = 0;
        let mut case_place = 0;

        // Each of the three places is that of the interval which has the value `covered`. Each round moves past the
        // one that ends first.
        while covered < size {
            let reserved = self.scratch.reserve(&mut segments, 1);
            if !self.went_well(reserved) {
                break;
            }

            let set_branch = self.branch(set, level, set_place);
            let within_branch = self.branch(within, level, within_place);
            let case_end = relation.case(node, level, case_place).end;
            let end = set_branch.end.min(within_branch.end).min(case_end);
            segments.push(Segment {
                end,
                found: set_branch.child,
                within: within_branch.child,
                case: case_place as u32,
                is_pending: set_branch.child != EMPTY,
            });

            covered = end;
            set_place += usize::from(set_branch.end == end);
            within_place += usize::from(within_branch.end == end);
            case_place += usize::from(case_end == end);
        }
        self.frames.push(Frame { set, within, node, level, segments, cursor: 0 });
    }

    /// For a frame at a depth that none has had before.
    #[cold]
    fn first_segments(&mut self) -> Vec<Segment> {
        let charged = self.scratch.add(BYTES_PER_FRAME);
        self.went_well(charged);
        Vec::new()
    }

    /// Ends the innermost call, and returns its result.
    #[inline(always)]
    fn pop_frame(&mut self, relation: &Relation) -> Id {
        let Frame { set, within, node, level, mut segments, .. } = self.frames.pop().unwrap_or_default();
        let mut row = self.new_row();
        for segment in segments.drain(..) {
            self.push(&mut row, Branch { end: segment.end, child: segment.found });
        }
        self.spare_segments.push(segments);

        // This joins neighbours with the same child.
        let result = self.node(level, row);
        if !self.must_stop() {
            let key = Key { left: set, right: within, tag: Tag::closure(relation.number(node)) };
            self.cache.insert(key, result);
            // A closure is its own closure, and the level above often asks for that next.
            self.cache.insert(Key { left: result, ..key }, result);
        }
        result
    }

    /// Takes what the first rule gives for the segment at the cursor of the innermost frame, and applies the second.
    /// Leaves the cursor just past the values of that segment.
    #[inline(never)]
    fn finish_visit(&mut self, closed: Id, relation: &Relation) {
        let depth = self.frames.len() - 1;
        let frame = &mut self.frames[depth];
        let place = frame.cursor;
        frame.segments[place].found = closed;
        frame.segments[place].is_pending = false;

        let case = relation.case(frame.node, frame.level, frame.segments[place].case as usize);
        if case.runs.is_empty() {
            frame.cursor += usize::from(relation.direction == Direction::Forward);
            return;
        }

        // A move may lead back into these values and make them pending again, and it may split segments, so `place` is
        // not used any more.
        let values = frame.values(place);
        for run in case.runs {
            self.meter.count_looks(run.len());
            for each in relation.moves.of_run(run) {
                self.take_move(depth, closed, values.clone(), each, relation);
            }
        }

        // Merge with the neighbour that the sweep has just left behind.
        let frame = &mut self.frames[depth];
        match relation.direction {
            Direction::Forward => {
                frame.merge_with_previous(frame.place_of(values.start));
                frame.cursor = frame.place_of(values.end);
            }
            Direction::Backward => {
                frame.merge_with_previous(frame.place_of(values.end));
                frame.cursor = frame.place_of(values.start);
            }
        }
    }

    /// The second rule for one move, from the values `sources`, at each of which `X[v]` is `states`.
    #[inline(always)]
    fn take_move(
        &mut self,
        depth: usize,
        states: Id,
        sources: Range<u32>,
        taken: &Move,
        relation: &Relation,
    ) {
        let targets = taken.targets(sources);
        let mut start = targets.start;
        let first = self.frames[depth].place_of(start);
        let mut place = first;

        // The targets below `start` are done, and the segment at `place` has `start`. Each round finishes one segment.
        while start < targets.end && !self.must_unwind() {
            let target = self.frames[depth].segments[place];
            let found = self.with_image(target, states, taken.next, relation);
            if found != target.found {
                // Growing splits a segment into three at most.
                let reserved = self.scratch.reserve(&mut self.frames[depth].segments, 2);
                if !self.went_well(reserved) {
                    break;
                }
                let frame = &mut self.frames[depth];
                let known = frame.segments.len();
                place = frame.grow(place, start..targets.end, found);
                self.meter.count_entries((frame.segments.len() - known) * (frame.segments.len() - place));
            }
            start = target.end;
            place += 1;
        }
        self.meter.count_looks(place - first);
    }

    /// What has been found at a segment, and what the steps of `next` lead to there from `states`.
    #[inline(always)]
    fn with_image(&mut self, target: Segment, states: Id, next: RelationId, relation: &Relation) -> Id {
        if target.found == target.within {
            return target.found;
        }
        let image = self.image(states, relation, next, target.within);
        let image = self.complete(image, Some(relation));
        let found = self.apply(Operation::Or, target.found, image);
        self.complete(found, None)
    }
}
