//! Splits the ticks of a run into the wait before each event, finds what causes each, and follows each block and
//! variable.

use super::leap::Leap;
use super::trace::{Followed, follow};
use crate::budget::{Budget, Held};
use crate::engine::{Handle, Space, Word};
use crate::error::Result;
use crate::model::{Coordinate, DeadlineClock, EventId, Situation, TICK};

/// A gap, a stay or a cause, with what an answer makes of it, and the tree of JSON that a caller makes of that.
const PIECE_BYTES: usize = 1_000;

/// How far ahead to look for an event whose bound is running.
const MOST_GAPS_AHEAD: usize = 256;

/// The lane of a longer deadline has one stay for as long as its clock runs, and not one for each tick.
const LONGEST_COUNTED_DEADLINE: u32 = 100;

data! {
    /// Why a tick passes before an event.
    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum Delay {
        /// The event's lower bound has not run out.
        LowerBound,
        /// The event could occur, and the plant takes some of the time that its upper bound allows.
        UpperBound,
        /// The plant could do the event, and the supervisor disables it.
        Disabled,
        /// The plant's own `tick` transitions lead to where the event is defined.
        Plant,
        /// The event could occur and has no deadline, no other bound is running, or the run ends in a chosen state.
        Unforced,
        /// The event could occur, and the run waits for the bound of another.
        Behind,
    }
}

/// The ticks before one event.
pub(crate) struct Gap {
    /// `None` for the ticks that end a run with no wanted event.
    pub event: Option<EventId>,
    /// In the order of time.
    pub stretches: Vec<Stretch>,
}

/// Ticks in a row that have one cause.
pub(crate) struct Stretch {
    pub cause: Cause,
    pub ticks: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Cause {
    pub delay: Delay,
    /// The event whose bound the tick is spent on.
    pub bound: Option<EventId>,
}

/// What one block or variable does during a run.
pub(crate) struct Track {
    pub part: Coordinate,
    /// The first is at the source.
    pub arrivals: Vec<Arrival>,
    is_long_deadline: bool,
}

/// A block enters a location, or a variable takes a value.
pub(crate) struct Arrival {
    pub value: i64,
    /// That with which the stay ends. Only a long deadline counts on within one.
    pub last_value: i64,
    pub tick: usize,
    /// How many steps come before it, ticks among them.
    pub steps: usize,
}

impl Track {
    /// Follows the part through a leap, after which it has this value, and so many ticks and steps lie behind.
    fn record(&mut self, leap: Leap, after: Arrival, held: &mut Held) -> Result<()> {
        let stay = self.arrivals.last_mut().expect("the first is at the source");
        if stay.last_value == after.value {
            return Ok(());
        }
        let off = i64::from(DeadlineClock::OFF);
        if self.is_long_deadline && stay.last_value != off && after.value != off {
            stay.last_value = after.value;
            return Ok(());
        }

        // Only a deadline changes in a steady wait, by one with each tick.
        for back in (0..leap.times as usize).rev() {
            held.add(PIECE_BYTES)?;
            let value = after.value - back as i64;
            let tick = after.tick - back;
            self.arrivals.push(Arrival { value, last_value: value, tick, steps: after.steps - back });
        }
        Ok(())
    }
}

/// The ticks that are spent on one event's bound, or else waiting for that event.
pub(crate) struct Share {
    pub event: Option<EventId>,
    pub ticks: usize,
}

pub(crate) struct Breakdown {
    /// One for each event of the run, and a last one before the wanted event.
    pub gaps: Vec<Gap>,
    /// One for each part of the graph's states.
    pub tracks: Vec<Track>,
    pub ticks: usize,
    /// The source, and the state after each entry.
    pub states: Vec<Handle>,
    held: Held,
}

impl Breakdown {
    /// Most first. Of equal shares, the one that was complete earlier comes first.
    pub fn totals(&self) -> Vec<Share> {
        let mut totals: Vec<Share> = Vec::new();
        for gap in &self.gaps {
            for stretch in &gap.stretches {
                let event = stretch.cause.bound.or(gap.event);
                let mut ticks = stretch.ticks;
                if let Some(known) = totals.iter().position(|share| share.event == event) {
                    ticks += totals.remove(known).ticks;
                }
                let place = totals.partition_point(|other| other.ticks >= ticks);
                totals.insert(place, Share { event, ticks });
            }
        }
        totals
    }
}

/// Linear in the leaps of the run.
pub(crate) fn break_down(
    space: &dyn Space,
    source: Handle,
    word: &Word,
    wanted: Option<EventId>,
    budget: &Budget,
) -> Result<Followed<Breakdown>> {
    let mut held = budget.hold_each(word.len(), 2 * size_of::<Handle>())?;
    let events = word.iter().filter(|&&(event, _)| event != TICK).count();
    held.add(events.saturating_mul(PIECE_BYTES))?;
    let mut recorder = Recorder::new(space, source, empty_gaps(word, wanted), held);
    let end = follow(space, source, word, budget, Some(&mut |entry, leap| recorder.record(entry, leap)))?;
    Ok(end.map(|end| recorder.finish(word, end)))
}

fn empty_gaps(word: &Word, wanted: Option<EventId>) -> Vec<Gap> {
    let mut gaps = Vec::new();
    for &(event, _) in word {
        if event != TICK {
            gaps.push(Gap { event: Some(event), stretches: Vec::new() });
        }
    }
    gaps.push(Gap { event: wanted.filter(|&event| event != TICK), stretches: Vec::new() });
    gaps
}

/// Fills in a breakdown while its run is followed.
struct Recorder<'a> {
    space: &'a dyn Space,
    /// Where the run has come to.
    situation: Situation,
    /// The place of the gap that the next tick belongs to.
    gap: usize,
    steps: usize,
    breakdown: Breakdown,
}

impl<'a> Recorder<'a> {
    fn new(space: &'a dyn Space, source: Handle, gaps: Vec<Gap>, held: Held) -> Self {
        let situation = space.situation(source);
        let mut tracks = Vec::new();
        for part in space.makeup().parts(space.model()) {
            let value = part.value(&situation);
            let first = Arrival { value, last_value: value, tick: 0, steps: 0 };
            let deadline = space.model().blocks[part.block(space.model())].extras.deadline;
            let is_long_deadline = deadline.is_some_and(|clock| clock.ticks > LONGEST_COUNTED_DEADLINE);
            tracks.push(Track { part, arrivals: vec![first], is_long_deadline });
        }
        let breakdown = Breakdown { gaps, tracks, ticks: 0, states: vec![source], held };
        Recorder { space, situation, gap: 0, steps: 0, breakdown }
    }

    fn record(&mut self, entry: usize, leap: Leap) -> Result<()> {
        if leap.event == TICK {
            self.add_ticks(leap)?;
        } else {
            self.gap += 1;
        }

        self.steps += leap.times as usize;
        self.situation = self.space.situation(leap.to);
        self.add_arrivals(leap)?;

        // An entry of no ticks has no step, and stays in the state before it.
        let states = &mut self.breakdown.states;
        states.resize(entry + 2, leap.from);
        states[entry + 1] = leap.to;
        Ok(())
    }

    fn finish(self, word: &Word, end: Handle) -> Breakdown {
        let mut breakdown = self.breakdown;
        breakdown.states.resize(word.len() + 1, end);
        if self.space.makeup().is_product() {
            breakdown.gaps.retain(|gap| gap.event.is_some() || !gap.stretches.is_empty());
        } else {
            breakdown.gaps.clear();
        }
        breakdown
    }

    fn add_ticks(&mut self, wait: Leap) -> Result<()> {
        let cause = self.cause(wait.from)?;
        let times = wait.times as usize;
        let Breakdown { gaps, ticks, held, .. } = &mut self.breakdown;
        let stretches = &mut gaps[self.gap].stretches;
        match stretches.last_mut() {
            Some(last) if last.cause == cause => last.ticks += times,
            _ => {
                held.add(PIECE_BYTES)?;
                stretches.push(Stretch { cause, ticks: times });
            }
        }
        *ticks += times;
        Ok(())
    }

    fn add_arrivals(&mut self, leap: Leap) -> Result<()> {
        let Breakdown { tracks, ticks, held, .. } = &mut self.breakdown;
        for track in tracks {
            let value = track.part.value(&self.situation);
            track.record(
                leap,
                Arrival { value, last_value: value, tick: *ticks, steps: self.steps },
                held,
            )?;
        }
        Ok(())
    }

    /// Why a tick passes in the state that the run has come to.
    fn cause(&self, state: Handle) -> Result<Cause> {
        let delay = match self.breakdown.gaps[self.gap].event {
            Some(event) => self.delay(state, event)?,
            None => Delay::Unforced,
        };
        let bound = self.running_bound();
        Ok(match delay {
            Delay::Unforced if bound.is_some() => Cause { delay: Delay::Behind, bound },
            Delay::Plant => Cause { delay, bound: None },
            _ => Cause { delay, bound },
        })
    }

    /// Why the event that comes next has not occurred yet.
    fn delay(&self, state: Handle, event: EventId) -> Result<Delay> {
        let Recorder { space, situation, .. } = self;
        let stepper = space.stepper();
        if !stepper.is_defined(situation, event) {
            return Ok(Delay::Plant);
        }
        if space.makeup().has_timers() && !stepper.plant_can(situation, event) {
            return Ok(Delay::LowerBound);
        }
        if space.node(state)?.step(event).is_none() {
            return Ok(Delay::Disabled);
        }
        let has_deadline = space.model().bounds(event).upper.is_some();
        Ok(if has_deadline { Delay::UpperBound } else { Delay::Unforced })
    }

    /// Of the events whose bounds are running, the first that comes in the run, or else the first declared.
    fn running_bound(&self) -> Option<EventId> {
        if !self.space.makeup().has_timers() {
            return None;
        }
        let stepper = self.space.stepper();
        let model = self.space.model();
        let ahead = self.breakdown.gaps[self.gap..].iter().take(MOST_GAPS_AHEAD);
        let coming = ahead.filter_map(|gap| gap.event);
        coming.chain(model.event_ids()).find(|&event| {
            let has_time_left = stepper.elapsed(&self.situation, event) < model.bounds(event).horizon();
            has_time_left && stepper.is_defined(&self.situation, event)
        })
    }
}
