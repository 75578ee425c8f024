//! The part of a place where a condition holds.
//!
//! A term is worked out on a whole zone at once, as a linear form in its clocks. Where that cannot be done, the zone is
//! cut in two and each half is tried. A comparison of a clock, or of the difference of two, needs just the one cut. For
//! anything else a clock is halved, which ends at single values at the latest.

use super::federation::Federation;
use super::place::{Counter, Place};
use super::product::Product;
use super::zone::{Bound, Zone};
use crate::error::Result;
use crate::model::{DeadlineClock, Expr, Operator, Term};

/// Working out so many terms takes about as long as a unit of work.
const TERMS_PER_WORK: usize = 4;

/// The result, or else where to cut the zone.
type Decided<T> = std::result::Result<T, Bound>;

pub(super) fn satisfying(product: &Product, place: &Place, conditions: &[&Expr]) -> Result<Federation> {
    let terms: usize = conditions.iter().map(|condition| condition.size()).sum();
    let mut found = Federation::default();
    let mut pending = vec![place.universe.clone()];
    while let Some(zone) = pending.pop() {
        product.meter.spend(1 + terms / TERMS_PER_WORK)?;
        match (Reading { place, zone: &zone }).any_is(false, conditions.iter().copied()) {
            Ok(true) => {}
            Ok(false) => drop(found.insert(zone, &product.meter)?),
            Err(cut) => {
                pending.extend(zone.clone().meeting(cut.opposite()));
                pending.extend(zone.meeting(cut));
            }
        }
    }
    Ok(found)
}

/// A number, plus some clocks that each have a factor other than 0 and more than one value.
#[derive(Clone)]
struct Linear {
    number: i128,
    clocks: Vec<(usize, i128)>,
}

impl Linear {
    fn of(number: impl Into<i128>) -> Linear {
        Linear { number: number.into(), clocks: Vec::new() }
    }

    fn plus(mut self, factor: i128, other: &Linear) -> Linear {
        self.number += factor * other.number;
        for &(clock, more) in &other.clocks {
            match self.clocks.iter_mut().find(|(own, _)| *own == clock) {
                Some((_, own)) => *own += factor * more,
                None => self.clocks.push((clock, factor * more)),
            }
        }
        self.clocks.retain(|&(_, factor)| factor != 0);
        self
    }

    fn times(&self, factor: i128) -> Linear {
        Linear::of(0).plus(factor, self)
    }
}

struct Reading<'a> {
    place: &'a Place,
    zone: &'a Zone,
}

impl Reading<'_> {
    fn value(&self, term: &Term) -> Decided<Linear> {
        Ok(match term {
            Term::Number(_) | Term::Truth(_) | Term::Variable(_) => {
                Linear::of(term.value(&self.place.situation))
            }
            Term::Is(block, location) => Linear::of(self.is_at(*block, *location)?),
            Term::Elapsed(timer) => self.count(Counter::Timer(*timer))?.unwrap_or(Linear::of(0)),
            Term::Not(inner) => Linear::of(!self.holds(inner)?),
            Term::Negate(inner) => self.value(inner)?.times(-1),
            Term::All(parts) => Linear::of(!self.any_is(false, parts)?),
            Term::Any(parts) => Linear::of(self.any_is(true, parts)?),
            Term::Sum(parts) => {
                parts.iter().try_fold(Linear::of(0), |sum, part| Ok(sum.plus(1, &self.value(part)?)))?
            }
            Term::Binary(operator, left, right) => {
                self.apply(*operator, self.value(left)?, self.value(right)?)?
            }
            Term::If(test, yes, no) => self.value(if self.holds(test)? { yes } else { no })?,
            Term::Named(_, inner) => self.value(inner)?,
        })
    }

    fn holds(&self, condition: &Term) -> Decided<bool> {
        Ok(self.value(condition)?.number != 0)
    }

    /// One that is settles it, so that the others need no cut.
    fn any_is<'t>(&self, truth: bool, conditions: impl IntoIterator<Item = &'t Expr>) -> Decided<bool> {
        let mut answer = Ok(false);
        for condition in conditions {
            match self.holds(condition) {
                Ok(holds) if holds == truth => return Ok(true),
                Ok(_) => {}
                Err(cut) => answer = answer.and(Err(cut)),
            }
        }
        answer
    }

    fn is_at(&self, block: usize, location: u32) -> Decided<bool> {
        match self.count(Counter::Deadline(block))? {
            Some(count) => self.is_zero(
                &count.plus(1, &Linear::of(i128::from(DeadlineClock::STARTED) - i128::from(location))),
            ),
            None => Ok(self.place.situation.locations[block] == location),
        }
    }

    /// `None` if that clock does not run here.
    fn count(&self, counter: Counter) -> Decided<Option<Linear>> {
        let Some(clock) = self.place.number_of(counter) else { return Ok(None) };
        let horizon = self.place.clocks[clock - 1].horizon;
        let least = self.zone.least(clock).min(horizon);
        let most = self.zone.most(clock, 0);
        if least == most.min(horizon) {
            return Ok(Some(Linear::of(least)));
        }
        if most > horizon {
            return Err(Bound::at_least(clock, horizon));
        }
        Ok(Some(Linear { number: 0, clocks: vec![(clock, 1)] }))
    }

    fn apply(&self, operator: Operator, left: Linear, right: Linear) -> Decided<Linear> {
        if left.clocks.is_empty() && right.clocks.is_empty() {
            return Ok(Linear::of(operator.apply(left.number as i64, right.number as i64)));
        }
        let lead = left.clone().plus(-1, &right);
        Ok(match operator {
            Operator::Equal => Linear::of(self.is_zero(&lead)?),
            Operator::Unequal => Linear::of(!self.is_zero(&lead)?),
            Operator::AtMost => Linear::of(self.is_at_most(&lead, 0)?),
            Operator::Less => Linear::of(self.is_at_most(&lead, -1)?),
            Operator::Greater => Linear::of(!self.is_at_most(&lead, 0)?),
            Operator::AtLeast => Linear::of(!self.is_at_most(&lead, -1)?),
            Operator::Add => left.plus(1, &right),
            Operator::Subtract => lead,
            Operator::Multiply if left.clocks.is_empty() => right.times(left.number),
            Operator::Multiply if right.clocks.is_empty() => left.times(right.number),
            Operator::Multiply => return Err(self.halving(&left)),
            Operator::Divide => Linear::of(self.quotient(&left, right.number)?),
            Operator::Remainder => {
                let quotient = self.quotient(&left, right.number)?;
                left.plus(-quotient, &right)
            }
            Operator::Min | Operator::Max => {
                if self.is_at_most(&lead, 0)? == (operator == Operator::Min) {
                    left
                } else {
                    right
                }
            }
            Operator::Implies => unreachable!("a condition has no clocks once it is decided"),
        })
    }

    /// Rounded down.
    fn quotient(&self, dividend: &Linear, divisor: i128) -> Decided<i128> {
        let dividend = dividend.times(divisor.signum());
        let divisor = divisor.abs();
        let mut least = (-self.most(&dividend.times(-1))).div_euclid(divisor);
        let mut most = self.most(&dividend).div_euclid(divisor);
        while least < most {
            let middle = (least + most).div_euclid(2);
            if self.is_at_most(&dividend, (middle + 1) * divisor - 1)? {
                most = middle;
            } else {
                least = middle + 1;
            }
        }
        Ok(least)
    }

    fn is_zero(&self, form: &Linear) -> Decided<bool> {
        Ok(self.is_at_most(form, 0)? && !self.is_at_most(form, -1)?)
    }

    fn is_at_most(&self, form: &Linear, most: i128) -> Decided<bool> {
        if self.most(form) <= most {
            return Ok(true);
        }
        if -self.most(&form.times(-1)) > most {
            return Ok(false);
        }
        Err(match as_difference(form) {
            Some((left, right, factor)) => {
                Bound { left, right, most: (most - form.number).div_euclid(factor) as i64 }
            }
            None => self.halving(form),
        })
    }

    /// No value of the form is larger. It is exact for a difference.
    fn most(&self, form: &Linear) -> i128 {
        if let Some((left, right, factor)) = as_difference(form) {
            return form.number + factor * i128::from(self.zone.most(left, right));
        }
        let extreme =
            |clock, factor: i128| if factor > 0 { self.zone.most(clock, 0) } else { self.zone.least(clock) };
        form.number
            + form
                .clocks
                .iter()
                .map(|&(clock, factor)| factor * i128::from(extreme(clock, factor)))
                .sum::<i128>()
    }

    /// Through the middle of the widest clock of a form that has any.
    fn halving(&self, form: &Linear) -> Bound {
        let width = |clock| self.zone.most(clock, 0) - self.zone.least(clock);
        let clocks = form.clocks.iter().map(|&(clock, _)| clock);
        let widest = clocks.max_by_key(|&clock| width(clock)).expect("a number needs no cut");
        Bound::at_most(widest, self.zone.least(widest) + (width(widest) - 1) / 2)
    }
}

/// The two clocks and the factor above 0, if the clocks of a form are a multiple of one difference.
fn as_difference(form: &Linear) -> Option<(usize, usize, i128)> {
    let (left, right, factor) = match form.clocks[..] {
        [(clock, factor)] => (clock, 0, factor),
        [(left, factor), (right, opposite)] if opposite == -factor => (left, right, factor),
        _ => return None,
    };
    Some(if factor > 0 { (left, right, factor) } else { (right, left, -factor) })
}
