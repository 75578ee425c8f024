//! Which longer tick lets some work finish, and loses the least by it. Every tick that is proposed has been tried.

use crate::error::Result;
use crate::numbers::UNITS;

/// The round lengths of a tick, in each unit.
const ROUND_AMOUNTS: [u64; 9] = [1, 2, 5, 10, 20, 50, 100, 200, 500];

/// How the work went at one tick, from the worst.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Outcome {
    TooLong,
    EmptySupervisor,
    /// It finished, and its answer is no.
    No,
    Yes,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tried {
    /// In microseconds.
    pub tick: u64,
    pub outcome: Outcome,
}

/// Of the ticks above `present` at which the work finishes, one with the best outcome that was seen, and of those the
/// shortest. `durations` are the model's.
pub(crate) fn coarsen(
    present: u64,
    durations: &[u64],
    attempt: &mut dyn FnMut(u64) -> Result<Outcome>,
) -> Result<Option<Tried>> {
    let exact = durations.iter().copied().fold(0, greatest_common_divisor);
    let ticks = candidates(present, exact, durations);
    let mut best: Option<Tried> = None;

    // Bisection, since a longer tick is less work. Those before `low` are taken to finish, and those from `high` on are
    // not. It starts at the longest tick that rounds nothing, which no shorter one improves much upon.
    let mut low = 0;
    let mut high = ticks.len();
    let mut place = ticks.iter().position(|&tick| tick == exact).unwrap_or(high / 2);
    while low < high {
        let tick = ticks[place];
        let outcome = attempt(tick)?;
        if outcome == Outcome::TooLong {
            high = place;
        } else {
            low = place + 1;
            if best.is_none_or(|best| best.outcome <= outcome) {
                best = Some(Tried { tick, outcome });
            }
        }
        if tick == exact && outcome == Outcome::Yes {
            break;
        }
        place = low + (high - low) / 2;
    }

    // A longer tick may happen to round more kindly, so an empty supervisor is not the last word.
    if best.is_some_and(|best| best.outcome == Outcome::EmptySupervisor) {
        for &tick in ticks[..low - 1].iter().rev() {
            let outcome = attempt(tick)?;
            if outcome > Outcome::EmptySupervisor {
                return Ok(Some(Tried { tick, outcome }));
            }
        }
    }
    Ok(best)
}

/// From the longest. Past the longest duration, a tick would change nothing more.
fn candidates(present: u64, exact: u64, durations: &[u64]) -> Vec<u64> {
    let mut ticks = vec![exact];
    for (place, unit) in UNITS.iter().enumerate() {
        let next_unit = UNITS.get(place + 1).map_or(u64::MAX, |next| next.microseconds);
        let round = ROUND_AMOUNTS.map(|amount| amount * unit.microseconds);
        ticks.extend(round.into_iter().filter(|&tick| tick < next_unit));
    }

    let longest = durations.iter().copied().max().unwrap_or(0);
    // Below the exact tick, one that rounds would be both more work and less precise.
    ticks.retain(|&tick| present < tick && tick <= longest && (tick > exact || exact.is_multiple_of(tick)));
    ticks.sort_unstable();
    ticks.dedup();
    ticks.reverse();
    ticks
}

fn greatest_common_divisor(one: u64, other: u64) -> u64 {
    if other == 0 { one } else { greatest_common_divisor(other, one % other) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_what_trying_every_tick_would() {
        let mut found = 0;
        for seed in 0..2_000 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let grain = 10u64.pow(rng.u32(3..7));
            let durations: Vec<u64> = (0..rng.usize(1..4)).map(|_| grain * rng.u64(1..700)).collect();
            let exact = durations.iter().copied().fold(0, greatest_common_divisor);
            let all = candidates(1_000, exact, &durations);

            let shortest_quick = grain * rng.u64(..300);
            let with_supervisor: Vec<u64> = all.iter().copied().filter(|_| rng.u8(..3) == 0).collect();
            let outcome_at = |tick| match tick {
                _ if tick < shortest_quick => Outcome::TooLong,
                _ if with_supervisor.contains(&tick) => Outcome::Yes,
                _ => Outcome::EmptySupervisor,
            };

            let mut wasted = 0;
            let mut attempt = |tick| {
                wasted += usize::from(outcome_at(tick) == Outcome::TooLong);
                Ok(outcome_at(tick))
            };
            let best = coarsen(1_000, &durations, &mut attempt).unwrap();
            assert!(wasted <= 6, "seed {seed}");

            let is_possible = all.iter().any(|&tick| outcome_at(tick) == Outcome::Yes);
            assert_eq!(best.is_some(), all.iter().any(|&tick| tick >= shortest_quick), "seed {seed}");
            assert_eq!(best.is_some_and(|best| best.outcome == Outcome::Yes), is_possible, "seed {seed}");
            assert!(best.is_none_or(|best| best.outcome == outcome_at(best.tick)), "seed {seed}");
            found += usize::from(is_possible);
        }
        assert!(found > 500, "{found}");
    }
}
