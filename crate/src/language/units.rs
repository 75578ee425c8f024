//! Durations, which are counted in microseconds.

/// From the shortest.
pub(super) const UNITS: [(&str, i64); 4] =
    [("ms", 1000), ("s", 1_000_000), ("min", 60_000_000), ("h", 3_600_000_000)];

pub(super) fn unit(word: &str) -> Option<i64> {
    UNITS.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|(_, length)| *length)
}

/// So many units, given as digits with at most one point. `None` if that is no whole number of microseconds.
pub(super) fn microseconds(decimal: &str, unit: i64) -> Option<i64> {
    let (whole, fraction) = decimal.split_once('.').unwrap_or((decimal, ""));
    let fraction = fraction.trim_end_matches('0');
    let scale = 10i64.checked_pow(fraction.len().try_into().ok()?)?;
    let part = if fraction.is_empty() { 0 } else { fraction.parse::<i64>().ok()?.checked_mul(unit)? };
    whole.parse::<i64>().ok()?.checked_mul(unit)?.checked_add(part / scale).filter(|_| part % scale == 0)
}

/// Exactly, as it may be written in a model: `500 ms`, `1.2 s`, `5 min`.
pub(crate) fn duration(microseconds: u64) -> String {
    let suits = |&&(name, length): &&(&str, i64)| {
        microseconds >= length as u64 && (name == "s" || microseconds.is_multiple_of(length as u64))
    };
    let (name, length) = *UNITS.iter().rev().find(suits).unwrap_or(&UNITS[0]);
    let (whole, rest) = (microseconds / length as u64, microseconds % length as u64);
    let decimal = format!("{whole}.{rest:0width$}", width = length.ilog10() as usize);
    format!("{} {name}", decimal.trim_end_matches('0').trim_end_matches('.'))
}
