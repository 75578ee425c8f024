//! Counts the points of a zone exactly, with no loop over values.
//!
//! Clocks are summed out one after another. What is summed is always a product with one polynomial for each clock, its
//! *weight*, which is 1 at first. If `F` is the running sum of the weight of `x`, summing `x` out gives
//! `F(upper + 1) − F(lower)`. Each of those two ends is another clock plus a number, depending on which bound is the
//! tightest. So each of the two terms splits what is left of the zone into smaller zones, and in each it is one more
//! factor in the weight of a single clock.

use super::meter::Meter;
use super::polynomial::{Polynomial, Ring};
use super::zone::{Bound, Zone};
use crate::error::Result;
use num_bigint::{BigInt, BigUint};
use std::num::Wrapping;

/// The zone must be bounded.
pub(super) fn count_points(zone: &Zone, meter: &Meter) -> Result<BigUint> {
    let mut widths = (1..zone.size()).map(|clock| zone.most(clock, 0) - zone.least(clock) + 1);
    let fits = widths.try_fold(1u128, |product, width| product.checked_mul(width as u128)).is_some();

    // No step divides, so values on the way may wrap round if the result does not.
    if fits {
        Ok(sum_of_ones::<Wrapping<u128>>(zone, meter)?.0.into())
    } else {
        Ok(sum_of_ones::<BigInt>(zone, meter)?.into_parts().1)
    }
}

fn sum_of_ones<Number: Ring>(zone: &Zone, meter: &Meter) -> Result<Number> {
    let mut summation = Summation {
        clocks: Clocks(u64::MAX >> (u64::BITS as usize - zone.size())),
        weights: vec![Polynomial::one(); zone.size()],
        meter,
    };
    summation.sum(zone)
}

struct Summation<'a, Number> {
    /// Those that are not summed out yet. Clock 0 stays.
    clocks: Clocks,
    /// By clock. That of clock 0 is a constant.
    weights: Vec<Polynomial<Number>>,
    meter: &'a Meter,
}

#[derive(Clone, Copy)]
enum End {
    Lower,
    Upper,
}

impl End {
    /// The most that `one` can be past `other`, towards this end.
    #[inline(always)]
    fn reach(self, zone: &Zone, one: usize, other: usize) -> i64 {
        match self {
            End::Lower => zone.most(other, one),
            End::Upper => zone.most(one, other),
        }
    }

    /// That `one` is at most so far past `other`, towards this end.
    fn bound(self, one: usize, other: usize, most: i64) -> Bound {
        match self {
            End::Lower => Bound { left: other, right: one, most },
            End::Upper => Bound { left: one, right: other, most },
        }
    }

    /// What to add to `other` to get the argument of the running sum of `clock`.
    fn offset(self, zone: &Zone, clock: usize, other: usize) -> i64 {
        match self {
            End::Lower => -zone.most(other, clock),
            End::Upper => zone.most(clock, other) + 1,
        }
    }
}

/// Some clocks, as a bit for each.
#[derive(Clone, Copy, PartialEq)]
struct Clocks(u64);

impl Clocks {
    fn without(self, clock: usize) -> Clocks {
        Clocks(self.0 & !(1 << clock))
    }

    fn len(self) -> usize {
        self.0.count_ones() as usize
    }
}

impl Iterator for Clocks {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let clock = (self.0 != 0).then_some(self.0.trailing_zeros() as usize)?;
        self.0 &= self.0 - 1;
        Some(clock)
    }
}

/// A clock, and the others whose bounds on it may be the tightest.
#[derive(Clone, Copy)]
struct Limited {
    clock: usize,
    lower: Clocks,
    upper: Clocks,
}

impl Limited {
    /// How many sums are left to do once it is summed out.
    fn branches(&self) -> usize {
        if self.lower.len() == 1 && self.lower == self.upper {
            1
        } else {
            self.lower.len() + self.upper.len()
        }
    }
}

impl<Number: Ring> Summation<'_, Number> {
    /// Over the values that the zone allows for the clocks that are left. Leaves those and their weights as they were.
    fn sum(&mut self, zone: &Zone) -> Result<Number> {
        self.meter.make(zone, 2 * self.clocks.len())?;
        let Some(limited) = self.simplest(zone) else { return Ok(self.weights[0].at_zero()) };
        let Limited { clock, mut lower, upper } = limited;
        let running_sum = self.weights[clock].running_sum();
        let before = self.clocks;
        self.clocks = before.without(clock);

        let total = if limited.branches() == 1 {
            let other = lower.next().expect("it has one bound");
            let at = |end: End| running_sum.shifted(end.offset(zone, clock, other));
            self.sum_with(zone, other, &at(End::Upper).minus(&at(End::Lower)))?
        } else {
            let below_upper = self.sum_to(End::Upper, zone, clock, upper, &running_sum)?;
            below_upper - self.sum_to(End::Lower, zone, clock, lower, &running_sum)?
        };
        self.clocks = before;
        Ok(total)
    }

    /// The term of one end. Where two bounds are equally tight, the first counts.
    fn sum_to(
        &mut self,
        end: End,
        zone: &Zone,
        clock: usize,
        limiting: Clocks,
        running_sum: &Polynomial<Number>,
    ) -> Result<Number> {
        let mut total = Number::of(0);
        for tightest in limiting {
            let tighter_than = |rival: usize| {
                let lead = end.reach(zone, clock, rival) - end.reach(zone, clock, tightest);
                end.bound(tightest, rival, lead - i64::from(rival < tightest))
            };
            let mut bounds = limiting.map(tighter_than);
            if let Some(part) = bounds.try_fold(zone.clone(), Zone::meeting) {
                let factor = running_sum.shifted(end.offset(zone, clock, tightest));
                total = total + self.sum_with(&part, tightest, &factor)?;
            }
        }
        Ok(total)
    }

    /// With one more factor in the weight of a clock.
    fn sum_with(&mut self, zone: &Zone, clock: usize, factor: &Polynomial<Number>) -> Result<Number> {
        let weight = match clock {
            0 => self.weights[0].scaled(&factor.at_zero()),
            _ => self.weights[clock].times(factor),
        };
        let before = std::mem::replace(&mut self.weights[clock], weight);
        let total = self.sum(zone);
        self.weights[clock] = before;
        total
    }

    /// The clock to sum out next. `None` when only clock 0 is left.
    fn simplest(&self, zone: &Zone) -> Option<Limited> {
        let mut simplest: Option<Limited> = None;
        for clock in self.clocks.without(0) {
            let lower = self.limiting(zone, clock, End::Lower);
            let upper = self.limiting(zone, clock, End::Upper);
            let limited = Limited { clock, lower, upper };
            if limited.branches() == 1 {
                return Some(limited);
            }
            if simplest.as_ref().is_none_or(|best| limited.branches() < best.branches()) {
                simplest = Some(limited);
            }
        }
        simplest
    }

    /// The clocks that bound this one at one end, without those whose bound follows from that of another.
    fn limiting(&self, zone: &Zone, clock: usize, end: End) -> Clocks {
        let mut limiting = self.clocks.without(clock);
        for other in self.clocks.without(clock) {
            let direct = end.reach(zone, clock, other);
            let is_as_tight =
                |middle| end.reach(zone, clock, middle) + end.reach(zone, middle, other) == direct;
            if limiting.without(other).any(is_as_tight) {
                limiting = limiting.without(other);
            }
        }
        limiting
    }
}
