//! The values that variables and locations can take, whether a condition can hold among them, and the limit of work.

use super::primes::variable_of;
use crate::formats::logic::{size, truth};
use crate::formats::{Reading, past_limit};
use crate::model::{Expr, Operator, Term};
use std::cell::Cell;

/// About one for each term or byte of a name that is written out or searched.
const MOST_WORK: usize = 50_000_000;
const WORK_OF_AN_ITEM: usize = 50;
const MOST_TERMS: usize = 2_000;
/// Of one search for values.
const MOST_SEARCHED: usize = 1_000_000;

type Range = (i64, i64);

#[derive(Clone, Copy, PartialEq)]
enum Key {
    Variable(usize),
    Location(usize),
}

/// Narrower ranges for some keys.
type Part = Vec<(Key, Range)>;

pub(super) struct Space {
    pub variables: Vec<Range>,
    /// How many states each automaton has.
    pub states: Vec<usize>,
    work_left: Cell<usize>,
}

impl Space {
    /// What a file spells out itself never passes the limit.
    pub fn new(file_bytes: usize) -> Self {
        Space { variables: Vec::new(), states: Vec::new(), work_left: Cell::new(MOST_WORK + 8 * file_bytes) }
    }

    pub fn spend(&self, work: usize, line: usize) -> Reading<()> {
        let Some(left) = self.work_left.get().checked_sub(work) else {
            self.work_left.set(0);
            return Err(past_limit(line, "writing out this module takes more than 50,000,000 steps"));
        };
        self.work_left.set(left);
        Ok(())
    }

    /// For something that is kept, such as a state or a transition.
    pub fn spend_on_item(&self, bytes: usize, line: usize) -> Reading<()> {
        self.spend(WORK_OF_AN_ITEM + bytes, line)
    }

    /// Refuses an expression that is too long, or whose value may leave Java's integers.
    pub fn check(&self, term: &Expr, line: usize) -> Reading<()> {
        let Some(terms) = size(term, MOST_TERMS) else {
            return Err(past_limit(line, "an expression may have at most 2,000 terms"));
        };
        self.spend(terms, line)?;

        let (least, most) = self.range(term);
        if least < i32::MIN.into() || most > i32::MAX.into() {
            return Err(past_limit(line, "the value of this expression may need more than 32 bits"));
        }
        Ok(())
    }

    /// The condition that an automaton is in a state.
    pub fn is_at(&self, automaton: usize, state: usize) -> Expr {
        if self.states[automaton] == 1 { truth(true) } else { Expr::new(Term::Is(automaton, state as u32)) }
    }

    pub fn may_be_negative(&self, term: &Term) -> bool {
        self.range(term).0 < 0
    }

    fn range(&self, term: &Term) -> Range {
        self.range_in(term, &Part::new())
    }

    fn of_key(&self, key: Key, part: &Part) -> Range {
        part.iter().find(|(own, _)| *own == key).map_or_else(
            || match key {
                Key::Variable(variable) => self.variables[variable],
                Key::Location(automaton) => (0, self.states[automaton] as i64 - 1),
            },
            |(_, range)| *range,
        )
    }

    /// A condition is 0 or 1. The range is exact where every reading has one value.
    fn range_in(&self, term: &Term, part: &Part) -> Range {
        let of = |term: &Expr| self.range_in(term, part);
        match term {
            Term::Number(value) => (*value, *value),
            Term::Truth(value) => (i64::from(*value), i64::from(*value)),
            Term::Variable(id) => self.of_key(Key::Variable(variable_of(*id)), part),
            Term::Is(automaton, state) => {
                let state = i64::from(*state);
                combined(Operator::Equal, self.of_key(Key::Location(*automaton), part), (state, state))
            }
            Term::Named(_, inner) => of(inner),
            Term::Not(inner) => combined(Operator::Subtract, (1, 1), of(inner)),
            Term::Negate(inner) => combined(Operator::Subtract, (0, 0), of(inner)),
            Term::All(parts) => parts.iter().fold((1, 1), |all, each| combined(Operator::Min, all, of(each))),
            Term::Any(parts) => parts.iter().fold((0, 0), |any, each| combined(Operator::Max, any, of(each))),
            Term::Binary(operator, left, right) => combined(*operator, of(left), of(right)),
            Term::If(test, yes, no) => match (of(test), of(yes), of(no)) {
                ((1, _), only, _) | ((_, 0), _, only) => only,
                (_, yes, no) => (yes.0.min(no.0), yes.1.max(no.1)),
            },
            Term::Sum(_) | Term::Elapsed(_) => unreachable!("Waters has neither"),
        }
    }

    /// The widest reading in the first comparison that is still open.
    fn pivot(&self, term: &Term, part: &Part) -> Option<Key> {
        if let Term::All(inner) | Term::Any(inner) = term {
            return self.pivot(inner.iter().find(|each| self.range_in(each, part) == (0, 1))?, part);
        } else if let Term::Not(inner) = term {
            return self.pivot(inner, part);
        }
        let mut keys = Vec::new();
        term.for_each_reading(&mut |reading| match reading {
            Term::Variable(id) => keys.push(Key::Variable(variable_of(*id))),
            Term::Is(automaton, _) => keys.push(Key::Location(*automaton)),
            _ => {}
        });
        keys.into_iter().max_by_key(|key| Some(self.of_key(*key, part)).map(|(least, most)| most - least))
    }

    /// Halves ranges until a condition is decided, and gives up to `most` parts where it holds, from the lowest
    /// values up. `None` if that takes too long.
    fn search(&self, term: &Term, most: usize, line: usize) -> Reading<Option<Vec<Part>>> {
        let Some(terms) = size(term, MOST_SEARCHED) else {
            return self.spend(MOST_SEARCHED, line).map(|()| None);
        };
        let (mut pending, mut found, mut work) = (vec![Part::new()], Vec::new(), 0);
        while let Some(part) = pending.pop().filter(|_| found.len() < most) {
            work += terms + part.len();
            self.spend(terms + part.len(), line)?;
            match self.range_in(term, &part) {
                (_, 0) => {}
                (1, _) => found.push(part),
                _ => {
                    let Some(key) = self.pivot(term, &part).filter(|_| work <= MOST_SEARCHED) else {
                        return Ok(None);
                    };
                    let (least, most) = self.of_key(key, &part);
                    let middle = least + (most - least) / 2;
                    for half in [(middle + 1, most), (least, middle)] {
                        pending.push(
                            part.iter()
                                .copied()
                                .filter(|(own, _)| *own != key)
                                .chain([(key, half)])
                                .collect(),
                        );
                    }
                }
            }
        }
        Ok(Some(found))
    }

    /// Whether some values meet a condition, reachable or not. `None` if the search takes too long.
    pub fn can_hold(&self, term: &Term, line: usize) -> Reading<Option<bool>> {
        Ok(self.search(term, 1, line)?.map(|found| !found.is_empty()))
    }

    pub fn never_holds(&self, term: &Term, line: usize) -> Reading<bool> {
        Ok(self.can_hold(term, line)? == Some(false))
    }

    /// Up to `most` values of a variable that meet a condition, which reads nothing else.
    pub fn values(
        &self,
        variable: usize,
        term: &Term,
        most: usize,
        line: usize,
    ) -> Reading<Option<Vec<i64>>> {
        let ranges =
            |parts: Vec<Part>| parts.into_iter().map(|part| self.of_key(Key::Variable(variable), &part));
        Ok(self
            .search(term, most, line)?
            .map(|parts| ranges(parts).flat_map(|(a, b)| a..=b).take(most).collect()))
    }
}

fn combined(operator: Operator, (a, b): Range, (c, d): Range) -> Range {
    let verdict = |surely: bool, possibly: bool| (i64::from(surely), i64::from(possibly));
    let (is_one, meet) = (a == b && (a, b) == (c, d), a <= d && c <= b);
    match operator {
        Operator::Equal => verdict(is_one, meet),
        Operator::Unequal => verdict(!meet, !is_one),
        Operator::Less => verdict(b < c, a < d),
        Operator::AtMost | Operator::Implies => verdict(b <= c, a <= d),
        Operator::Greater => verdict(a > d, b > c),
        Operator::AtLeast => verdict(a >= d, b >= c),
        Operator::Add => (a.saturating_add(c), b.saturating_add(d)),
        Operator::Subtract => (a.saturating_sub(d), b.saturating_sub(c)),
        Operator::Multiply => {
            let mut corners = [(a, c), (a, d), (b, c), (b, d)].map(|(x, y)| x.saturating_mul(y));
            corners.sort_unstable();
            (corners[0], corners[3])
        }
        Operator::Min => (a.min(c), b.min(d)),
        Operator::Max => (a.max(c), b.max(d)),
        // The divisor is a positive constant.
        Operator::Divide => (a.div_euclid(c), b.div_euclid(c)),
        Operator::Remainder if a.div_euclid(c) == b.div_euclid(c) => (a.rem_euclid(c), b.rem_euclid(c)),
        Operator::Remainder => (0, c - 1),
    }
}
