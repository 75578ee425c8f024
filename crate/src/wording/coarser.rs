//! What a coarser tick can do, and what it costs.

use crate::analysis::coarsen::{Outcome, Tried};
use crate::language::units::duration;
use crate::language::{StatedTime, TimeKind};
use crate::text::{all_of, counted};
use std::cmp::Reverse;

const MOST_LISTED_MOVES: usize = 3;

pub(crate) const NO_DURATIONS: &str = "A coarser tick cannot help, since the bounds are bare numbers of ticks, which \
    stay the same at any tick. Durations such as `2 s`, with a `tick` line, would follow it.";
pub(crate) const QUESTION_COUNTS_TICKS: &str =
    "The question depends on the tick too, so it must be put anew.";

pub(crate) fn bare_time(time: &StatedTime) -> String {
    let ticks = counted(time.ticks as usize, "tick");
    format!("A coarser tick would change the model, since {} is {ticks} and not a duration.", named(time))
}

pub(crate) fn block_counts_ticks(name: &str) -> String {
    format!("A coarser tick would change the model, since `{name}` counts ticks itself.")
}

pub(crate) fn summary(present: u64, best: Option<Tried>) -> String {
    let Some(Tried { tick, outcome }) = best else {
        return "No coarser tick was found at which this finishes soon.".to_owned();
    };
    let finishes =
        format!("With a tick of {} in place of {}, this finishes soon", duration(tick), duration(present));
    match outcome {
        Outcome::EmptySupervisor => format!("{finishes}, but the supervisor is then empty."),
        Outcome::No => format!("{finishes}. Its answer is then no, which may be due to the tick."),
        _ => format!("{finishes}."),
    }
}

/// A duration that is no whole number of ticks.
struct Move<'a> {
    time: &'a StatedTime,
    from: u64,
    to: u64,
}

impl Move<'_> {
    fn distance(&self) -> u64 {
        self.from.abs_diff(self.to)
    }

    fn percent(&self) -> u128 {
        u128::from(self.distance()) * 100 / u128::from(self.from)
    }
}

/// `times` are as they are under this tick.
pub(crate) fn cost(tick: u64, times: &[StatedTime]) -> String {
    let mut moves = Vec::new();
    for time in times {
        let to = u64::from(time.ticks) * tick;
        if let Some(from) = time.microseconds.filter(|&from| from != to) {
            moves.push(Move { time, from, to });
        }
    }
    moves.sort_by_key(|each| Reverse(each.percent()));

    let mut sentences = vec![format!("Times are then known only to within {}.", duration(tick))];
    sentences.push(if moves.is_empty() { "No duration is rounded.".to_owned() } else { rounding(&moves) });
    let is_early = |each: &&Move| each.time.kind == TimeKind::LowerBound && each.time.is_prohibitible;
    if let Some(early) = moves.iter().find(is_early) {
        let event = &early.time.event;
        sentences.push(format!("But a command such as `{event}` may then come before its true lower bound."));
    }
    if let Some(bare) = times.iter().find(|time| time.microseconds.is_none() && time.ticks > 0) {
        sentences.push(format!("A bare 1 tick, such as {}, grows with the tick.", named(bare)));
    }
    sentences.join(" ")
}

/// Those that move by the greatest share come first.
fn rounding(moves: &[Move]) -> String {
    let mut listed = Vec::new();
    for Move { time, from, to } in moves.iter().take(MOST_LISTED_MOVES) {
        listed.push(format!("{} from {} to {}", named(time), duration(*from), duration(*to)));
    }
    if moves.len() > listed.len() {
        listed.push(format!("{} more", moves.len() - listed.len()));
    }
    let farthest = moves.iter().map(Move::distance).max().unwrap_or(0);
    format!(
        "Rounding moves {} by at most {}: {}. Bounds only widen and deadlines only tighten, which errs on the safe \
         side.",
        counted(moves.len(), "duration"),
        duration(farthest),
        all_of(listed)
    )
}

fn named(time: &StatedTime) -> String {
    format!("the {} of `{}`", time.kind.name(), time.event)
}
