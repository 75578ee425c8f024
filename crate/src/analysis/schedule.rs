//! The earliest times at which the events of a trace can occur, by the bounds and deadlines alone. Those are difference
//! constraints on the times, so Bellman and Ford's algorithm finds their least solution.

use super::missing_ticks::Typed;
use crate::model::{DeadlineClock, EventId, Situation, Stepper, TICK};

/// How many parts of the model may be looked at to find the constraints, and how many of those to solve them.
const MOST_WORK: usize = 5_000_000;

/// The time of one moment is at least that of another, plus some ticks, which may be negative. Moment 0 is the start,
/// each event has one, and the last is the end.
struct Constraint {
    moment: usize,
    other: usize,
    ticks: i64,
}

/// For each event and for the end, a time that no run of the trace comes there before. The list may end early.
/// `None` if there is no such run.
pub(super) fn earliest_times(stepper: &Stepper, typed: &Typed) -> Option<Vec<usize>> {
    let constraints = constraints(stepper, typed)?;
    let moments = constraints.last().map_or(0, |last| last.moment.max(last.other)) + 1;
    let mut times = vec![0_i64; moments];

    // No time is ever above that of a solution. If there is one, it is reached within a round for each moment.
    for round in 0..MOST_WORK / constraints.len().max(1) {
        let mut is_solved = true;
        for &Constraint { moment, other, ticks } in &constraints {
            let least = times[other].saturating_add(ticks);
            is_solved &= times[moment] >= least;
            times[moment] = times[moment].max(least);
        }
        if times[0] > 0 || round > moments {
            return None;
        }
        if is_solved {
            break;
        }
    }
    times[1..].iter().map(|&time| usize::try_from(time).ok()).collect()
}

/// In the order of their later moments. They end where a block counts ticks itself, since what follows then depends on
/// the wait. `None` if an event is impossible at any time.
fn constraints(stepper: &Stepper, typed: &Typed) -> Option<Vec<Constraint>> {
    let model = &*stepper.model;
    let mut constraints = Vec::new();
    let mut situation = stepper.initial();
    // The moment at which each timer, and each block's deadline, last started.
    let mut timer_starts = vec![0; model.events.len()];
    let mut deadline_starts = vec![0; model.blocks.len()];

    let transitions: usize = model.blocks.iter().map(|block| block.transitions.len()).sum();
    let most_moments = MOST_WORK / (model.events.len() + model.blocks.len() + transitions);
    for (moment, &wait) in (1..=most_moments).zip(&typed.waits) {
        if is_moved_by_tick(stepper, &situation) {
            break;
        }
        constraints.push(Constraint { moment, other: moment - 1, ticks: wait as i64 });
        let no_later =
            |start, ticks: u32| Constraint { moment: start, other: moment, ticks: -i64::from(ticks) };
        for event in model.event_ids() {
            if let Some(upper) = model.bounds(event).upper
                && stepper.is_defined(&situation, event)
            {
                constraints.push(no_later(timer_starts[stepper.timer(event)], upper));
            }
        }
        for (place, block) in model.blocks.iter().enumerate() {
            if situation.locations[place] == DeadlineClock::OFF {
                deadline_starts[place] = moment;
            } else if let Some(deadline) = block.extras.deadline {
                constraints.push(no_later(deadline_starts[place], deadline.ticks));
            }
        }

        let Some(&event) = typed.events.get(moment - 1) else { break };
        let other = timer_starts[stepper.timer(event)];
        constraints.push(Constraint { moment, other, ticks: model.bounds(event).lower.into() });
        situation = after_longest_wait(stepper, situation, event)?;
        for timer in model.event_ids().filter(|&timer| situation.elapsed[timer] == 0) {
            timer_starts[timer] = moment;
        }
    }
    Some(constraints)
}

/// Takes an event with each running timer at its horizon. So the timers that are 0 afterwards are those that start anew.
fn after_longest_wait(stepper: &Stepper, mut situation: Situation, event: EventId) -> Option<Situation> {
    for other in stepper.model.event_ids() {
        if stepper.is_defined(&situation, other) {
            situation.elapsed[stepper.timer(other)] = stepper.model.bounds(other).horizon();
        }
    }
    stepper.step(&situation, event)
}

/// Whether a tick could change more than clocks.
fn is_moved_by_tick(stepper: &Stepper, situation: &Situation) -> bool {
    for (block, &here) in stepper.model.blocks.iter().zip(&situation.locations) {
        if block.extras.deadline.is_some() {
            continue;
        }
        for step in &block.transitions {
            let has_updates = block.action(step).is_some_and(|action| !action.updates.is_empty());
            if step.event == TICK && step.from == here as usize && (step.to != step.from || has_updates) {
                return true;
            }
        }
    }
    false
}
