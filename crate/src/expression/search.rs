//! Whether a condition can hold, by branch and bound: halve the range of something that it reads, until the
//! [range](Term::range) of the condition decides it.
//!
//! That can take exponential time, so each search has a limit. Its unit is the term: one look at a condition costs the
//! condition's [size](Expr::size). A search does not ask whether a state with those values can be reached.

use super::{Coordinate, Domain, Expr, Range, Term};
use std::cmp::Reverse;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Verdict {
    Yes,
    No,
    /// The limit was reached first.
    Undecided,
}

/// What a search found, and how much of its limit it used.
pub(crate) struct Finding<T> {
    pub answer: T,
    pub work: usize,
}

/// Which range to halve next. The verdict does not depend on it, but the work does.
#[derive(Clone, Copy)]
pub(crate) enum Branching {
    /// That of what is read most often, since a contradiction needs something that is read twice. It suits long
    /// conditions on locations and booleans.
    MostRead,
    /// The widest in the first comparison that is still open. It suits arithmetic on wide ranges.
    FirstOpen,
}

/// Whether some values in the domain meet a condition.
pub(crate) fn can_hold(
    condition: &Expr,
    domain: &impl Domain,
    branching: Branching,
    most_work: usize,
) -> Finding<Verdict> {
    let mut work = 0;
    if condition.size() > most_work {
        return Finding { answer: Verdict::Undecided, work };
    }
    let mut region = Region::whole(condition, domain);

    // Depth first. The condition fails at every point that is neither in the region nor in an upper half that waits on
    // its trail. Each turn takes work, so the limit ends the loop if nothing else does.
    while most_work - work >= condition.size() {
        work += condition.size();
        match condition.range(&region) {
            Range::TRUE => return Finding { answer: Verdict::Yes, work },
            Range::FALSE => {
                if !region.enter_next_half() {
                    return Finding { answer: Verdict::No, work };
                }
            }
            _ => {
                // Only a timer can leave a condition open at a single point.
                let Some(place) = region.branch(condition, branching) else { break };
                region.enter_lower_half(place);
            }
        }
    }
    Finding { answer: Verdict::Undecided, work }
}

/// The values of one coordinate at which a condition may hold, from the lowest up. All else keeps its whole range, so
/// the list is exact only if the condition reads nothing else that varies.
///
/// The answer is `None` if there are more than `most_values`, or if the limit is reached.
pub(crate) fn possible_values(
    condition: &Expr,
    coordinate: Coordinate,
    domain: &impl Domain,
    most_values: usize,
    most_work: usize,
) -> Finding<Option<Vec<i64>>> {
    let mut values = Vec::new();
    let mut work = 0;
    let mut pending = vec![domain.range(coordinate)];

    // The pending ranges are disjoint, with the lowest on top, and every value below them is in the list or fails. A
    // range is replaced only by its halves, so they run out.
    while let Some(range) = pending.pop() {
        if most_work - work < condition.size() {
            return Finding { answer: None, work };
        }
        work += condition.size();

        let truth = range_where(condition, domain, coordinate, range);
        if truth == Range::FALSE {
            continue;
        }
        if truth == Range::CONDITION && !range.is_single() {
            let [lower, upper] = range.halves();
            pending.extend([upper, lower]);
            continue;
        }

        let room = (most_values - values.len()) as u64;
        if range.width() >= room {
            return Finding { answer: None, work };
        }
        values.extend(range.values());
    }
    Finding { answer: Some(values), work }
}

/// The range of a term while one coordinate keeps to `narrowed`.
pub(crate) fn range_where(
    term: &Term,
    domain: &impl Domain,
    coordinate: Coordinate,
    narrowed: Range,
) -> Range {
    let chosen = domain.representative(coordinate);
    term.range(&|read| if domain.representative(read) == chosen { narrowed } else { domain.range(read) })
}

/// Something that the condition reads.
struct Unknown {
    coordinate: Coordinate,
    readings: usize,
    range: Range,
}

/// The halving of an unknown's range.
struct Split {
    place: usize,
    whole: Range,
    /// Until the search goes there.
    upper_half: Option<Range>,
}

/// The part of a domain that the search is in.
struct Region<'a, D> {
    domain: &'a D,
    /// In the order of their coordinates.
    unknowns: Vec<Unknown>,
    /// The splits that lead here from the whole domain.
    trail: Vec<Split>,
}

impl<D: Domain> Domain for Region<'_, D> {
    fn range(&self, coordinate: Coordinate) -> Range {
        self.unknowns[self.place(coordinate)].range
    }
}

impl<'a, D: Domain> Region<'a, D> {
    fn whole(condition: &Term, domain: &'a D) -> Self {
        let mut read: Vec<_> =
            condition.coordinates().into_iter().map(|each| domain.representative(each)).collect();
        read.sort_unstable();

        let mut unknowns = Vec::new();
        for repeats in read.chunk_by(|a, b| a == b) {
            let coordinate = repeats[0];
            unknowns.push(Unknown { coordinate, readings: repeats.len(), range: domain.range(coordinate) });
        }
        Region { domain, unknowns, trail: Vec::new() }
    }

    /// Among the unknowns.
    fn place(&self, coordinate: Coordinate) -> usize {
        let wanted = self.domain.representative(coordinate);
        self.unknowns.partition_point(|unknown| unknown.coordinate < wanted)
    }

    /// The place of the unknown to halve, if there is one with several values.
    fn branch(&self, condition: &Term, branching: Branching) -> Option<usize> {
        let is_open = |place: &usize| !self.unknowns[*place].range.is_single();
        match branching {
            Branching::MostRead => {
                let open = (0..self.unknowns.len()).filter(is_open);
                open.min_by_key(|&place| Reverse(self.unknowns[place].readings))
            }
            Branching::FirstOpen => {
                let read = self.first_open_comparison(condition)?.coordinates();
                let open = read.into_iter().map(|each| self.place(each)).filter(is_open);
                open.max_by_key(|&place| self.unknowns[place].range.width())
            }
        }
    }

    /// Goes down through `and`, `or` and `not` to the first operand that may both hold and fail.
    fn first_open_comparison<'t>(&self, condition: &'t Term) -> Option<&'t Term> {
        match condition {
            Term::All(parts) | Term::Any(parts) => {
                let open = parts.iter().find(|part| part.range(self) == Range::CONDITION)?;
                self.first_open_comparison(open)
            }
            Term::Not(inner) => self.first_open_comparison(inner),
            _ => Some(condition),
        }
    }

    fn enter_lower_half(&mut self, place: usize) {
        let whole = self.unknowns[place].range;
        let [lower, upper] = whole.halves();
        self.unknowns[place].range = lower;
        self.trail.push(Split { place, whole, upper_half: Some(upper) });
    }

    /// Undoes splits back to the latest whose upper half still waits, and goes there. False if there is none.
    fn enter_next_half(&mut self) -> bool {
        while let Some(split) = self.trail.last_mut() {
            if let Some(upper) = split.upper_half.take() {
                self.unknowns[split.place].range = upper;
                return true;
            }
            self.unknowns[split.place].range = split.whole;
            self.trail.pop();
        }
        false
    }
}
