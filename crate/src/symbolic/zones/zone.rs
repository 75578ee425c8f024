//! A zone: the whole-number points that meet bounds on clocks and on their differences.
//!
//! Clocks are numbered from 1. "Clock" 0 is always 0, so that a bound on one clock is a bound on a difference too. All
//! bounds are closed: the complement of `x − y ≤ c` is `y − x ≤ −c − 1`.

use crate::symbolic::sets::Direction;
use std::rc::Rc;

/// No bound. The sum of two is still far from overflow.
pub(super) const UNBOUNDED: i64 = i64::MAX / 4;
/// In a [renaming](Zone::renamed): a clock that may have any value.
pub(super) const FREE: usize = usize::MAX;

/// `left − right ≤ most`, of two clocks.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bound {
    pub left: usize,
    pub right: usize,
    pub most: i64,
}

impl Bound {
    pub fn at_most(clock: usize, most: i64) -> Bound {
        Bound { left: clock, right: 0, most }
    }

    pub fn at_least(clock: usize, least: i64) -> Bound {
        Bound { left: 0, right: clock, most: -least }
    }

    /// It holds exactly where this one fails.
    #[inline(always)]
    pub fn opposite(self) -> Bound {
        Bound { left: self.right, right: self.left, most: -self.most - 1 }
    }
}

/// A difference-bound matrix. It is never empty, and each bound is as tight as the others allow.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Zone {
    /// One more than the clocks.
    size: usize,
    /// Row by row: the most that the row's clock can be ahead of the column's.
    bounds: Rc<[i64]>,
}

/// A point whose clocks either run or stand still.
#[derive(Clone)]
pub(super) struct Ray {
    /// By clock, from clock 0 on.
    pub start: Vec<i64>,
    pub is_running: Vec<bool>,
}

impl Zone {
    /// `bound` must give a matrix that is tight and not empty.
    fn from_fn(size: usize, bound: impl Fn(usize, usize) -> i64) -> Zone {
        let mut bounds: Rc<[i64]> = std::iter::repeat_n(0, size * size).collect();
        let entries = Rc::make_mut(&mut bounds);
        for left in 0..size {
            let row = &mut entries[left * size..][..size];
            for (right, entry) in row.iter_mut().enumerate() {
                *entry = bound(left, right);
            }
            row[left] = 0;
        }
        Zone { size, bounds }
    }

    /// The points with each clock between its least and its most. Both lists begin with the 0 of clock 0.
    pub fn between(least: &[i64], most: &[i64]) -> Zone {
        Zone::from_fn(least.len(), |left, right| moved(most[left], -least[right]))
    }

    /// The number of clocks, clock 0 included.
    pub fn size(&self) -> usize {
        self.size
    }

    /// With its place in a list.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.bounds) + 3 * size_of::<Zone>()
    }

    /// The most that `left − right` can be.
    #[inline(always)]
    pub fn most(&self, left: usize, right: usize) -> i64 {
        self.bounds[left * self.size + right]
    }

    pub fn least(&self, clock: usize) -> i64 {
        -self.most(0, clock)
    }

    #[inline(always)]
    pub fn implies(&self, bound: Bound) -> bool {
        self.most(bound.left, bound.right) <= bound.most
    }

    /// The part that meets a bound, if there is one.
    #[inline]
    pub fn meeting(mut self, bound: Bound) -> Option<Zone> {
        self.narrow(bound).then_some(self)
    }

    /// Keeps the part that meets a bound. If there is none, it says so and changes nothing.
    #[inline(always)]
    fn narrow(&mut self, bound: Bound) -> bool {
        if self.implies(bound) {
            return true;
        }
        let is_possible = !self.implies(bound.opposite());
        if is_possible {
            self.tighten(bound);
        }
        is_possible
    }

    /// A shortest path takes the new edge at most once. The row of `right` and the column of `left` cannot get shorter
    /// by it, since it closes no negative cycle, so the matrix can be changed in place.
    fn tighten(&mut self, Bound { left, right, most }: Bound) {
        let size = self.size;
        let (before, rest) = Rc::make_mut(&mut self.bounds).split_at_mut(right * size);
        let (onward, after) = rest.split_at_mut(size);
        for mut rows in [before, after] {
            while let Some((row, further)) = rows.split_at_mut_checked(size) {
                rows = further;
                let through = moved(row[left], most);
                if through < row[right] {
                    for to in 0..size {
                        row[to] = row[to].min(moved(onward[to], through));
                    }
                }
            }
        }
    }

    #[inline(always)]
    pub fn includes(&self, other: &Zone) -> bool {
        let own = &*self.bounds;
        let others = &other.bounds[..own.len()];
        for entry in 1..own.len() {
            if own[entry] < others[entry] {
                return false;
            }
        }
        true
    }

    /// Whether some difference of clocks keeps the two more than `gap` apart. With three clocks or more, two zones may
    /// be disjoint even if none does.
    #[inline(always)]
    pub fn is_apart(&self, other: &Zone, gap: i64) -> bool {
        let size = self.size;
        let own = &*self.bounds;
        let others = &*other.bounds;
        for right in 0..size {
            for left in right + 1..size {
                let forth = left * size + right;
                let back = right * size + left;
                if (own[forth] + others[back]).min(own[back] + others[forth]) < -gap {
                    return true;
                }
            }
        }
        false
    }

    pub fn intersection(&self, other: &Zone) -> Option<Zone> {
        if self.is_apart(other, 0) {
            return None;
        }
        let mut both = self.clone();
        let is_empty = other.any_tighter_than(self, |bound| !both.narrow(bound));
        (!is_empty).then_some(both)
    }

    /// The union, if it is a zone.
    ///
    /// The least zone round both has a further point just if it has one that breaks a bound of each. Each of the two
    /// broken bounds is possible there alone, so only a cycle through both can rule that out.
    pub fn union(&self, other: &Zone) -> Option<Zone> {
        let hull = |left, right| self.most(left, right).max(other.most(left, right));
        let has_further_point = self.any_tighter_than(other, |own| {
            other.any_tighter_than(self, |others| {
                own.most + others.most + 2 <= hull(own.left, others.right) + hull(others.left, own.right)
            })
        });
        (!has_further_point).then(|| Zone::from_fn(self.size, hull))
    }

    /// Goes through the bounds of this zone that the other does not imply, until one is the one that is looked for.
    #[inline(always)]
    fn any_tighter_than(&self, other: &Zone, mut is_found: impl FnMut(Bound) -> bool) -> bool {
        let size = self.size;
        for left in 0..size {
            let own = &self.bounds[left * size..][..size];
            let others = &other.bounds[left * size..][..size];
            for right in 0..size {
                if own[right] < others[right] && is_found(Bound { left, right, most: own[right] }) {
                    return true;
                }
            }
        }
        false
    }

    /// Adds to `pieces` what lies outside the other zone, as disjoint zones. The two must intersect.
    pub fn subtract(&self, other: &Zone, pieces: &mut Vec<Zone>) {
        let mut rest = self.clone();
        // A cut by a bound that follows from two others makes a needless piece, so those wait. They still have their
        // turn, since among clocks that keep a fixed distance all bounds follow from one another.
        for takes_all in [false, true] {
            other.any_tighter_than(self, |bound| {
                if !rest.implies(bound) && (takes_all || !other.follows_from_two(bound)) {
                    pieces.extend(rest.clone().meeting(bound.opposite()));
                    rest.tighten(bound);
                }
                false
            });
        }
    }

    fn follows_from_two(&self, Bound { left, right, most }: Bound) -> bool {
        let mut middles = (0..self.size).filter(|&middle| middle != left && middle != right);
        middles.any(|middle| self.most(left, middle) + self.most(middle, right) == most)
    }

    /// Each clock takes the value of the one that `sources` gives for it: 0 resets it, and [`FREE`] lets it be anything.
    pub fn renamed(&self, sources: &[usize]) -> Zone {
        Zone::from_fn(sources.len(), |left, right| match [sources[left], sources[right]] {
            [FREE, _] | [_, FREE] => UNBOUNDED,
            [left, right] => self.most(left, right),
        })
    }

    /// With one more clock, which may be anything up to 0.
    pub fn extended(&self) -> Zone {
        let last = self.size;
        Zone::from_fn(last + 1, |left, right| match [left == last, right == last] {
            [_, true] => UNBOUNDED,
            [true, false] => self.most(0, right),
            [false, false] => self.most(left, right),
        })
    }

    pub fn without_last(&self) -> Zone {
        Zone::from_fn(self.size - 1, |left, right| self.most(left, right))
    }

    /// A clock may have any value from `least` on, whatever the others are.
    pub fn freed(&self, clock: usize, least: i64) -> Zone {
        Zone::from_fn(self.size, |left, right| match [left == clock, right == clock] {
            [true, _] => UNBOUNDED,
            [false, true] => moved(self.most(left, 0), -least),
            [false, false] => self.most(left, right),
        })
    }

    /// Each clock is moved by its own amount.
    pub fn translated(&self, by: impl Fn(usize) -> i64) -> Zone {
        Zone::from_fn(self.size, |left, right| moved(self.most(left, right), by(left) - by(right)))
    }

    pub fn with_last_moved(&self, by: i64) -> Zone {
        self.translated(|clock| if clock == self.size - 1 { by } else { 0 })
    }

    /// One tick later, or earlier.
    pub fn ticked(&self, direction: Direction) -> Zone {
        let step = if direction == Direction::Forward { 1 } else { -1 };
        self.translated(|clock| if clock == 0 { 0 } else { step })
    }

    /// Any number of ticks later, or earlier.
    pub fn swept(&self, direction: Direction) -> Zone {
        Zone::from_fn(self.size, |left, right| {
            let anchor = if direction == Direction::Forward { right } else { left };
            if anchor == 0 { UNBOUNDED } else { self.most(left, right) }
        })
    }

    /// Takes the first clocks, from clock 0 on. Any further ones may be whatever suits.
    pub fn contains(&self, point: &[i64]) -> bool {
        let rows = self.bounds.chunks_exact(self.size).zip(point);
        rows.into_iter().all(|(row, left)| row.iter().zip(point).all(|(&most, right)| left - right <= most))
    }

    /// The most that the last clock can be, where the others are at a point. `None` if the zone has no such point.
    pub fn most_of_last(&self, point: &[i64]) -> Option<i64> {
        if !self.contains(point) {
            return None;
        }
        let last = self.size - 1;
        point.iter().enumerate().map(|(clock, &value)| moved(self.most(last, clock), value)).min()
    }

    /// After how many ticks a ray next enters or leaves the zone. That is [`UNBOUNDED`] if it never does.
    pub fn next_crossing(&self, Ray { start, is_running }: &Ray) -> i64 {
        let mut first = 0;
        let mut last = UNBOUNDED;
        for left in 0..self.size {
            for right in 0..self.size {
                let slack = moved(self.most(left, right), start[right] - start[left]);
                match [is_running[left], is_running[right]] {
                    [true, false] => last = last.min(slack),
                    [false, true] => first = first.max(-slack),
                    _ if slack < 0 => return UNBOUNDED,
                    _ => {}
                }
            }
        }
        match first {
            _ if first > last => UNBOUNDED,
            0 => moved(last, 1),
            _ => first,
        }
    }
}

/// A bound plus a number. No bound stays none.
#[inline(always)]
fn moved(bound: i64, by: i64) -> i64 {
    if bound == UNBOUNDED { UNBOUNDED } else { bound + by }
}
