//! Durations, which are counted in microseconds.

use crate::numbers::{UNITS, Unit};

pub(super) fn unit(word: &str) -> Option<i64> {
    let unit = UNITS.iter().find(|unit| unit.name.eq_ignore_ascii_case(word))?;
    Some(unit.microseconds as i64)
}

/// So many units, given as digits with at most one point. `None` if that is no whole number of microseconds.
pub(super) fn microseconds(decimal: &str, unit: i64) -> Option<i64> {
    let (whole, fraction) = decimal.split_once('.').unwrap_or((decimal, ""));
    let in_whole = whole.parse::<i64>().ok()?.checked_mul(unit)?;
    let fraction = fraction.trim_end_matches('0');
    if fraction.is_empty() {
        return Some(in_whole);
    }

    let scale = 10i64.checked_pow(fraction.len().try_into().ok()?)?;
    let scaled = fraction.parse::<i64>().ok()?.checked_mul(unit)?;
    if scaled % scale != 0 {
        return None;
    }
    in_whole.checked_add(scaled / scale)
}

/// Exactly, as it may be written in a model: `500 ms`, `1.2 s`, `5 min`. Only seconds and less have a fraction.
pub(crate) fn duration(microseconds: u64) -> String {
    let suits = |unit: &&Unit| {
        microseconds >= unit.microseconds
            && (unit.name == "s" || microseconds.is_multiple_of(unit.microseconds))
    };
    UNITS.iter().rfind(suits).unwrap_or(&UNITS[0]).show(microseconds.into())
}
