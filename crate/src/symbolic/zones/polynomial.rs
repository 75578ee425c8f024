//! Polynomials that give whole numbers at whole numbers, as sums of binomials `C(x, k)`.
//!
//! In that basis the coefficients are whole too, and a running sum only moves them up by one place.

use num_bigint::BigInt;
use std::num::Wrapping;
use std::ops::{Add, Mul, Sub};

/// The whole numbers, or those modulo a power of two.
pub(super) trait Ring: Clone + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {
    fn of(number: i64) -> Self;
    /// `C(top, k)` for each `k` below `count`. `top` may be negative.
    fn binomials(top: i64, count: usize) -> Vec<Self>;
}

impl Ring for BigInt {
    fn of(number: i64) -> Self {
        number.into()
    }

    fn binomials(top: i64, count: usize) -> Vec<Self> {
        let mut binomials = vec![BigInt::of(1)];
        for k in 1..count {
            binomials.push(&binomials[k - 1] * (top + 1 - k as i64) / k);
        }
        binomials
    }
}

impl Ring for Wrapping<u128> {
    fn of(number: i64) -> Self {
        Wrapping(number as u128)
    }

    /// Only odd numbers can be divided by here, so the factors of two are counted apart.
    fn binomials(top: i64, count: usize) -> Vec<Self> {
        let mut binomials = vec![Self::of(0); count];
        binomials[0] = Self::of(1);
        let mut odd_part = Self::of(1);
        let mut twos = 0;
        for (k, binomial) in binomials.iter_mut().enumerate().skip(1) {
            let factor = top + 1 - k as i64;
            if factor == 0 {
                break;
            }
            odd_part *= Self::of(factor >> factor.trailing_zeros()) * inverse(k >> k.trailing_zeros());
            twos = twos + factor.trailing_zeros() - k.trailing_zeros();
            *binomial = Wrapping(odd_part.0.unbounded_shl(twos));
        }
        binomials
    }
}

/// Of an odd number, modulo 2^128. The number is its own inverse in the last three bits, and each step of Newton's
/// method doubles the bits that are right.
fn inverse(odd: usize) -> Wrapping<u128> {
    let odd = Wrapping(odd as u128);
    let mut inverse = odd;
    while (inverse * odd).0 != 1 {
        inverse *= Wrapping(2) - inverse * odd;
    }
    inverse
}

/// The coefficients, from that of `C(x, 0)` on. They are also its differences at 0.
#[derive(Clone)]
pub(super) struct Polynomial<Number>(Vec<Number>);

impl<Number: Ring> Polynomial<Number> {
    pub fn one() -> Self {
        Polynomial(vec![Number::of(1)])
    }

    pub fn at_zero(&self) -> Number {
        self.0[0].clone()
    }

    /// At `x`: the sum of the values from 0 up to `x − 1`.
    pub fn running_sum(&self) -> Self {
        Polynomial(std::iter::once(Number::of(0)).chain(self.0.iter().cloned()).collect())
    }

    /// At `x`: the value at `x + by`. That is Vandermonde's identity.
    pub fn shifted(&self, by: i64) -> Self {
        let binomials = Number::binomials(by, self.0.len());
        let coefficient = |k: usize| {
            let terms = self.0[k..].iter().zip(&binomials);
            terms.fold(Number::of(0), |sum, (own, binomial)| sum + own.clone() * binomial.clone())
        };
        Polynomial((0..self.0.len()).map(coefficient).collect())
    }

    /// Of two shifts of one polynomial, whose highest terms cancel.
    pub fn minus(&self, other: &Self) -> Self {
        let pairs = self.0.iter().zip(&other.0).take(self.0.len() - 1);
        Polynomial(pairs.map(|(own, others)| own.clone() - others.clone()).collect())
    }

    pub fn scaled(&self, factor: &Number) -> Self {
        Polynomial(self.0.iter().map(|own| own.clone() * factor.clone()).collect())
    }

    /// Multiplies the values at enough points, and takes their differences.
    pub fn times(&self, other: &Self) -> Self {
        if let [constant] = &self.0[..] {
            return other.scaled(constant);
        }
        let count = self.0.len() + other.0.len() - 1;
        let values = self.values(count).into_iter().zip(other.values(count));
        let mut table: Vec<Number> = values.map(|(own, others)| own * others).collect();
        for order in 1..count {
            for place in (order..count).rev() {
                table[place] = table[place].clone() - table[place - 1].clone();
            }
        }
        Polynomial(table)
    }

    /// At 0 and the next whole numbers. This undoes the taking of differences, step by step.
    fn values(&self, count: usize) -> Vec<Number> {
        let mut table = self.0.clone();
        table.resize(count, Number::of(0));
        for order in (1..count).rev() {
            for place in order..count {
                table[place] = table[place].clone() + table[place - 1].clone();
            }
        }
        table
    }
}
