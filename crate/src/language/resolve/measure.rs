//! Builds terms from their operands: folds what is constant, and bounds the values of what is not.

use crate::language::formula::Joint;
use crate::model::{Expr, Measured, Operator, Term};

const CONDITION: (i64, i64) = (0, 1);

/// `range` is `None` for a condition.
pub(super) fn measured(term: Term, range: Option<(i64, i64)>, parts: &[&Measured]) -> Measured {
    Measured {
        term: term.into(),
        is_condition: range.is_none(),
        range: range.unwrap_or(CONDITION),
        size: parts.iter().fold(1, |size, part| size.saturating_add(part.size)),
        depth: 1 + parts.iter().map(|part| part.depth).max().unwrap_or(0),
        spec: parts.iter().find_map(|part| part.spec),
        reads_timer: parts.iter().any(|part| part.reads_timer),
    }
}

pub(super) fn number(value: i64) -> Measured {
    measured(Term::Number(value), Some((value, value)), &[])
}

pub(super) fn truth(value: bool) -> Measured {
    measured(Term::Truth(value), None, &[])
}

impl Measured {
    pub(super) fn constant(&self) -> Option<i64> {
        match *self.term {
            Term::Number(number) => Some(number),
            Term::Truth(truth) => Some(truth.into()),
            _ => None,
        }
    }

    pub(super) fn integer_range(&self) -> Option<(i64, i64)> {
        (!self.is_condition).then_some(self.range)
    }

    pub(super) fn denied(&self) -> Measured {
        self.constant()
            .map_or_else(|| measured(Term::Not(self.term.clone()), None, &[self]), |value| truth(value == 0))
    }

    pub(super) fn negated(&self) -> Measured {
        let range = Some((-self.range.1, -self.range.0));
        self.constant()
            .map_or_else(|| measured(Term::Negate(self.term.clone()), range, &[self]), |value| number(-value))
    }
}

/// The least value of 64 bits has no negative, so it counts as too large.
fn fitting(value: Option<i64>) -> Option<i64> {
    value.filter(|value| *value != i64::MIN)
}

/// `None` if a value can leave 64 bits. A divisor is a constant other than 0.
pub(super) fn binary(operator: Operator, left: &Measured, right: &Measured) -> Option<Measured> {
    use Operator::*;
    let ((a, b), (c, d)) = (left.range, right.range);
    let range = match operator {
        Implies | Equal | Unequal | Less | AtMost | Greater | AtLeast => None,
        Remainder => Some(if c > 0 { (0, c - 1) } else { (c + 1, 0) }),
        // Each of the others takes its extremes where its operands do.
        _ => {
            let mut range = (i64::MAX, i64::MIN);
            for (x, y) in [(a, c), (a, d), (b, c), (b, d)] {
                let value = fitting(match operator {
                    Add => x.checked_add(y),
                    Subtract => x.checked_sub(y),
                    Multiply => x.checked_mul(y),
                    _ => Some(operator.apply(x, y)),
                })?;
                range = (range.0.min(value), range.1.max(value));
            }
            Some(range)
        }
    };
    Some(match left.constant().zip(right.constant()).map(|(x, y)| operator.apply(x, y)) {
        Some(value) if range.is_none() => truth(value != 0),
        Some(value) => number(value),
        None => {
            measured(Term::Binary(operator, left.term.clone(), right.term.clone()), range, &[left, right])
        }
    })
}

pub(super) fn choice(test: &Measured, yes: &Measured, no: &Measured) -> Measured {
    if let Some(value) = test.constant() {
        return if value != 0 { yes } else { no }.clone();
    }
    let range = yes.integer_range().map(|(least, most)| (least.min(no.range.0), most.max(no.range.1)));
    measured(Term::If(test.term.clone(), yes.term.clone(), no.term.clone()), range, &[test, yes, no])
}

fn terms(parts: &[&Measured]) -> Vec<Expr> {
    parts.iter().map(|part| part.term.clone()).collect()
}

/// `joint` is `All` or `Any`.
pub(super) fn junction(joint: Joint, parts: &[Measured]) -> Measured {
    let neutral = joint == Joint::All;
    if parts.iter().any(|part| part.constant() == Some((!neutral).into())) {
        return truth(!neutral);
    }
    let open: Vec<_> = parts.iter().filter(|part| part.constant().is_none()).collect();
    match open[..] {
        [] => truth(neutral),
        [only] => only.clone(),
        _ => measured(if neutral { Term::All } else { Term::Any }(terms(&open)), None, &open),
    }
}

/// `None` if adding in some order can leave 64 bits.
pub(super) fn sum(parts: &[Measured]) -> Option<Measured> {
    let (mut lowest, mut highest, mut range) = (0i64, 0i64, (0, 0));
    for Measured { range: (least, most), .. } in parts {
        lowest = fitting(lowest.checked_add(*least.min(&0)))?;
        highest = highest.checked_add(*most.max(&0))?;
        range = (range.0 + least, range.1 + most);
    }
    if let Some(total) = parts.iter().map(Measured::constant).sum() {
        return Some(number(total));
    }
    let parts: Vec<_> = parts.iter().collect();
    Some(measured(Term::Sum(terms(&parts)), Some(range), &parts))
}
