//! Numbers in messages. The command line compiles this file too, so that it need not be public.

use std::fmt::Display;

/// A unit of time. A duration is given in the longest one that it suits.
pub(crate) struct Unit {
    pub name: &'static str,
    pub microseconds: u64,
    /// A duration that suits it has at least this many microseconds,
    pub least: u64,
    /// and a multiple of this many.
    pub grain: u64,
}

const SECOND: u64 = 1_000_000;
const MINUTE: u64 = 60 * SECOND;
const HOUR: u64 = 60 * MINUTE;

/// From the shortest, which suits every duration.
pub(crate) const UNITS: [Unit; 4] = [
    Unit { name: "ms", microseconds: SECOND / 1000, least: 0, grain: 1 },
    Unit { name: "s", microseconds: SECOND, least: SECOND, grain: 1 },
    Unit { name: "min", microseconds: MINUTE, least: MINUTE, grain: MINUTE / 2 },
    Unit { name: "h", microseconds: HOUR, least: HOUR, grain: HOUR / 4 },
];

impl Unit {
    /// `7.9 s`. It is exact for a duration that suits the unit.
    pub fn show(&self, microseconds: u128) -> String {
        let length = u128::from(self.microseconds);
        let millionths = microseconds % length * 1_000_000 / length;
        let decimal = format!("{}.{millionths:06}", microseconds / length);
        format!("{} {}", decimal.trim_end_matches('0').trim_end_matches('.'), self.name)
    }

    fn suits(&self, microseconds: u128) -> bool {
        microseconds >= self.least.into() && microseconds.is_multiple_of(self.grain.into())
    }
}

/// `1,733,811`, of any count.
pub(crate) fn grouped(number: impl Display) -> String {
    let mut digits = number.to_string();
    let mut ungrouped = digits.len();
    while ungrouped > 3 {
        ungrouped -= 3;
        digits.insert(ungrouped, ',');
    }
    digits
}

/// `1 tick`, `2 ticks`
pub(crate) fn counted(number: impl Display, noun: &str) -> String {
    let number = grouped(number);
    let ending = if number == "1" { "" } else { "s" };
    format!("{number} {noun}{ending}")
}

/// `79 ticks (7.9 s)`, or with no length of a tick, `79 ticks`. The duration is exact.
pub(crate) fn ticks(count: usize, tick_microseconds: Option<u64>) -> String {
    let ticks = counted(count, "tick");
    let microseconds = count as u128 * u128::from(tick_microseconds.unwrap_or(0));
    if microseconds == 0 {
        return ticks;
    }
    let unit = UNITS.iter().rfind(|unit| unit.suits(microseconds)).unwrap_or(&UNITS[0]);
    format!("{ticks} ({})", unit.show(microseconds))
}
