//! Numbers in messages. The command line compiles this file too, so that it need not be public.

use std::fmt::Display;

/// `1,733,811`, of any count.
pub(crate) fn grouped(number: impl Display) -> String {
    let mut digits = number.to_string();
    (1..digits.len()).rev().skip(2).step_by(3).for_each(|place| digits.insert(place, ','));
    digits
}

/// `1 tick`, `2 ticks`
pub(crate) fn counted(number: impl Display, noun: &str) -> String {
    let number = grouped(number);
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

/// `79 ticks (7.9 s)`, or with no length of a tick, `79 ticks`. The duration is exact.
pub(crate) fn ticks(count: usize, tick_microseconds: Option<u64>) -> String {
    let total = count as u128 * u128::from(tick_microseconds.unwrap_or(0));
    // Each unit, and what a duration must be a multiple of to be given in it.
    let units = [("h", 3_600_000_000, 900_000_000), ("min", 60_000_000, 30_000_000), ("s", 1_000_000, 1)];
    let fitting = units.into_iter().find(|(_, size, grain)| total >= *size && total.is_multiple_of(*grain));
    let (unit, size, _) = fitting.unwrap_or(("ms", 1000, 1));
    let decimal = format!("{}.{:06}", total / size, total % size * 1_000_000 / size);
    match decimal.trim_end_matches('0').trim_end_matches('.') {
        "0" => counted(count, "tick"),
        decimal => format!("{} ({decimal} {unit})", counted(count, "tick")),
    }
}
