//! Works out the length of a tick, and bounds, deadlines and the ranges of variables.

use super::Expander;
use super::constants::Value;
use crate::language::formula::{Formula, Shape};
use crate::language::limits::MOST_CONSTANT;
use crate::language::syntax::EventLine;
use crate::language::units::duration;
use crate::model::{Bounds, MAX_BOUND};
use crate::text::counted;

impl<'a> Expander<'a, '_, '_> {
    pub(super) fn declare_tick(&mut self, mut lengths: Vec<Formula<'a>>) {
        let Some((first, others)) = lengths.split_first_mut() else { return };
        for other in others {
            let help = format!("The other is on line {}. Keep one.", self.reporter.line(&first.span));
            self.reporter.error(&other.span, "the length of a tick is given twice", help);
        }
        self.document.tick_microseconds = self.constant(first).and_then(|value| match value {
            Value::Duration(length @ 1..=MOST_CONSTANT) => Some(length as u64),
            Value::Duration(_) => self.fail(
                &first.span,
                format!("a tick cannot last {value}"),
                "Write a length such as `500 ms`.",
            ),
            _ => self.mismatch(&first.span, "a duration", &value),
        });
        self.document.damaged |= self.document.tick_microseconds.is_none();
    }

    pub(super) fn override_tick(&mut self) {
        let Some(given) = self.overrides.tick else { return };
        let own = self.document.tick_microseconds.replace(given);
        self.document.replaced_tick = own.filter(|&own| own != given);
    }

    /// Bounds that have an error stay `[0, inf]`.
    pub(super) fn bounds(&mut self, line: &mut EventLine<'a>) {
        let ([lower, upper @ ..], Some((bounds, span))) = (&mut line.formulas[..], &mut line.bounds) else {
            return;
        };
        let least = self.ticks(lower, "the lower bound", false);
        let most = upper.first_mut().map(|upper| self.ticks(upper, "the upper bound", true));
        // Rounding outwards can hide that two durations are the wrong way round.
        if let (Shape::Duration(low), Some(Shape::Duration(high))) =
            (&*lower.shape, upper.first().map(|each| &*each.shape))
            && low > high
        {
            let low = Value::Duration(*low);
            let high = Value::Duration(*high);
            self.reporter.error(
                span,
                format!("the lower bound {low} is above the upper bound {high}"),
                "Swap them.",
            );
        } else if let (Some(lower), None | Some(Some(_))) = (least, most) {
            *bounds = Bounds { lower, upper: most.flatten() };
        }
    }

    pub(super) fn deadline(&mut self, formula: &mut Formula<'a>) -> Option<u32> {
        self.ticks(formula, "the deadline", false)
    }

    /// A formula whose value is a duration becomes that duration.
    fn ticks(&mut self, formula: &mut Formula<'a>, what: &str, rounds_up: bool) -> Option<u32> {
        let value = self.constant(formula)?;
        let span = formula.span.clone();
        let ticks = match (&value, self.document.tick_microseconds) {
            (Value::Integer(..0) | Value::Duration(..0), _) => {
                return self.fail(
                    &span,
                    format!("{what} is {value}, which is below 0"),
                    "Make it 0 or more.",
                );
            }
            (Value::Integer(ticks), _) => *ticks as u64,
            (Value::Duration(length), Some(tick)) if rounds_up => (*length as u64).div_ceil(tick),
            (Value::Duration(length), Some(tick)) => *length as u64 / tick,
            (Value::Duration(_), None) if self.document.damaged => return None,
            (Value::Duration(length), None) => {
                let fitting = [1_000_000, 100_000, 10_000, 1000].into_iter().find(|tick| length % tick == 0);
                let line = format!("tick {}", duration(fitting.unwrap_or(1) as u64));
                let message = format!("{value} is a duration, but the model does not say how long a tick is");
                self.reporter.error(&span, message, format!("Add a line such as `{line}`."));
                self.reporter.fix(format!("Add {line}"), &(0..0), line + "\n");
                // One such error is enough.
                self.document.damaged = true;
                return None;
            }
            _ => return self.mismatch(&span, "ticks or a duration", &value),
        };
        if ticks > MAX_BOUND.into() {
            let message = format!("{what} is {ticks} ticks, above the limit of {MAX_BOUND}");
            return self.past_limit(&span, message, "Use a smaller number, or a longer tick.");
        }
        if let (Value::Duration(length), Some(tick)) = (&value, self.document.tick_microseconds) {
            *formula = Formula::leaf(&span, Shape::Duration(*length));
            if ticks * tick != *length as u64 {
                let way = if rounds_up { "up" } else { "down" };
                let count = counted(ticks as usize, "tick");
                self.reporter.warning(
                    &span,
                    format!("{what} {value} is rounded {way} to {count}, or {}", duration(ticks * tick)),
                    format!(
                        "A tick is {}. To be exact, use a multiple of it, or a shorter tick.",
                        duration(tick)
                    ),
                );
            }
        }
        Some(ticks as u32)
    }

    /// The least, the most and the initial value, which is the least unless it is given.
    pub(super) fn variable_values(&mut self, formulas: &mut [Formula<'a>]) -> Option<[i32; 3]> {
        let mut values = Vec::new();
        for formula in formulas.iter_mut() {
            let value = self.integer(formula)?;
            if value.unsigned_abs() > MAX_BOUND.into() {
                let message = format!("{value} is beyond the limit of {MAX_BOUND} for a variable");
                return self.past_limit(&formula.span, message, "Use a smaller range.");
            }
            values.push(value as i32);
        }
        let least = *values.first()?;
        let most = values[1];
        let initial = values.get(2).copied().unwrap_or(least);
        if least > most {
            let span = formulas[0].span.start..formulas[1].span.end;
            self.fail(&span, format!("the range {least}..{most} is empty"), "Write the least value first.")
        } else if !(least..=most).contains(&initial) {
            let message = format!("the initial value {initial} is outside {least}..{most}");
            self.fail(&formulas[2].span, message, "Change it, or widen the range.")
        } else {
            Some([least, most, initial])
        }
    }
}
