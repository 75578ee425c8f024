//! A value that is linear in one slot.

use crate::expression::{Operator, Range};
use std::ops::{Add, Mul, RangeInclusive, Sub};

/// Beyond every value, and every difference of two.
pub(super) const FAR: i128 = 1 << 100;

/// `slope * x + offset`. Its values fit 64 bits, but its two parts need not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Line {
    pub slope: i128,
    pub offset: i128,
}

/// Values of `x` over which the quotient of a line by some divisor stays the same.
pub(super) struct Run {
    pub span: Range,
    pub quotient: Line,
    pub remainder: Line,
}

impl Line {
    /// `x` itself.
    pub const IDENTITY: Line = Line { slope: 1, offset: 0 };

    pub fn constant(value: i64) -> Line {
        Line { slope: 0, offset: value.into() }
    }

    pub fn is_flat(self) -> bool {
        self.slope == 0
    }

    pub fn at(self, x: i64) -> i64 {
        (self.slope * i128::from(x) + self.offset) as i64
    }

    /// The part of `span` over which it has one of these values.
    pub fn within(self, values: RangeInclusive<i128>, span: Range) -> Option<Range> {
        if self.is_flat() {
            return values.contains(&self.offset).then_some(span);
        }
        let (least, most) = values.into_inner();
        if self.slope < 0 {
            return (Line::constant(0) - self).within(-most..=-least, span);
        }

        let first = (-(self.offset - least).div_euclid(self.slope)).max(span.least.into());
        let last = (most - self.offset).div_euclid(self.slope).min(span.most.into());
        (first <= last).then(|| Range::new(first as i64, last as i64))
    }

    /// How many [`runs`](Self::runs) there are.
    pub fn count_runs(self, divisor: i64, span: Range) -> u64 {
        let quotient = |x| Operator::Divide.apply(self.at(x), divisor);
        quotient(span.least).abs_diff(quotient(span.most)).min(span.width()) + 1
    }

    /// They cover the span, in order.
    pub fn runs(self, divisor: i64, span: Range) -> impl Iterator<Item = Run> {
        let remainders = Range::of_remainders(divisor);
        let run_from = move |start: i64| {
            let quotient = Line::constant(Operator::Divide.apply(self.at(start), divisor));
            let remainder = self - quotient * Line::constant(divisor);
            let values = remainders.least.into()..=remainders.most.into();
            Some(Run { span: remainder.within(values, Range::new(start, span.most))?, quotient, remainder })
        };
        std::iter::successors(run_from(span.least), move |run| {
            if run.span.most < span.most { run_from(run.span.most + 1) } else { None }
        })
    }
}

impl Add for Line {
    type Output = Line;

    fn add(self, other: Line) -> Line {
        Line { slope: self.slope + other.slope, offset: self.offset + other.offset }
    }
}

impl Sub for Line {
    type Output = Line;

    fn sub(self, other: Line) -> Line {
        Line { slope: self.slope - other.slope, offset: self.offset - other.offset }
    }
}

/// Of two lines of which at least one is flat.
impl Mul for Line {
    type Output = Line;

    fn mul(self, other: Line) -> Line {
        debug_assert!(self.is_flat() || other.is_flat());
        let slope = self.slope * other.offset + other.slope * self.offset;
        Line { slope, offset: self.offset * other.offset }
    }
}
