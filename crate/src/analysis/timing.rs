//! Splits the ticks of a run into the wait before each event, finds what causes each, and follows each block and variable.

use super::trace::{Stuck, Word, follow};
use crate::budget::{Budget, Held};
use crate::engine::{Space, StateId};
use crate::error::Result;
use crate::model::{EventId, Part, Situation, TICK};

/// A stay or a cause, with what an answer makes of it.
const PIECE_BYTES: usize = 200;

const MOST_GAPS_AHEAD: usize = 256;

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

/// The ticks before one event, as runs of a common cause.
pub(crate) struct Gap {
    /// `None` for the ticks that end a run with no wanted event.
    pub event: Option<EventId>,
    pub delays: Vec<(Cause, usize)>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Cause {
    pub delay: Delay,
    /// The event whose bound the tick is spent on.
    pub bound: Option<EventId>,
}

/// A block enters a location, or a variable takes a value.
pub(crate) struct Arrival {
    pub value: i64,
    pub tick: usize,
    /// How many entries of the word come before it.
    pub entries: usize,
}

pub(crate) struct Breakdown {
    /// One for each event of the run, and a last one before the wanted event.
    pub gaps: Vec<Gap>,
    /// For each part of the graph's states.
    pub arrivals: Vec<(Part, Vec<Arrival>)>,
    pub ticks: usize,
    /// The source, and the state after each entry.
    pub states: Vec<StateId>,
    _held: Held,
}

impl Breakdown {
    /// The ticks of each event, most first: those spent on its bound, or else waiting for it.
    pub fn totals(&self) -> Vec<(Option<EventId>, usize)> {
        let mut totals: Vec<(Option<EventId>, usize)> = Vec::new();
        for (event, ticks) in self
            .gaps
            .iter()
            .flat_map(|gap| gap.delays.iter().map(|(cause, ticks)| (cause.bound.or(gap.event), *ticks)))
        {
            let known = totals.iter().position(|total| total.0 == event).map(|place| totals.remove(place));
            let total = ticks + known.map_or(0, |known| known.1);
            totals.insert(totals.partition_point(|other| other.1 >= total), (event, total));
        }
        totals
    }
}

fn delay(space: &dyn Space, state: StateId, situation: &Situation, event: EventId) -> Result<Delay> {
    let stepper = space.stepper();
    Ok(if !stepper.is_defined(situation, event) {
        Delay::Plant
    } else if space.makeup().has_timers() && !stepper.plant_can(situation, event) {
        Delay::LowerBound
    } else if space.node(state)?.step(event).is_none() {
        Delay::Disabled
    } else if space.model().bounds(event).upper.is_some() {
        Delay::UpperBound
    } else {
        Delay::Unforced
    })
}

/// Of the events whose bounds are running, the first of those that are `coming`, or else the first declared.
fn running_bound(space: &dyn Space, situation: &Situation, coming: &[Gap]) -> Option<EventId> {
    let (stepper, model) = (space.stepper(), space.model());
    let is_running = |&event: &EventId| {
        situation.elapsed[event] < model.bounds(event).horizon() && stepper.is_defined(situation, event)
    };
    let coming = coming.iter().take(MOST_GAPS_AHEAD).filter_map(|gap| gap.event);
    coming.chain(model.event_ids()).find(is_running).filter(|_| space.makeup().has_timers())
}

fn cause(space: &dyn Space, state: StateId, situation: &Situation, coming: &[Gap]) -> Result<Cause> {
    let delay = coming[0].event.map_or(Ok(Delay::Unforced), |event| delay(space, state, situation, event))?;
    Ok(match (delay, running_bound(space, situation, coming)) {
        (Delay::Unforced, bound @ Some(_)) => Cause { delay: Delay::Behind, bound },
        (Delay::Unforced | Delay::Plant, _) => Cause { delay, bound: None },
        (_, bound) => Cause { delay, bound },
    })
}

/// Linear in the run, in memory that follows its entries.
pub(crate) fn break_down(
    space: &dyn Space,
    source: StateId,
    word: &Word,
    wanted: Option<EventId>,
    budget: &Budget,
) -> Result<std::result::Result<Breakdown, Stuck>> {
    let mut held = budget.hold_each(word.len(), 4)?;
    let awaited = word.iter().map(|entry| Some(entry.0)).chain([wanted]).filter(|&event| event != Some(TICK));
    let mut gaps: Vec<Gap> = awaited.map(|event| Gap { event, delays: Vec::new() }).collect();
    gaps.extend((wanted == Some(TICK)).then_some(Gap { event: None, delays: Vec::new() }));
    let mut situation = space.situation(source);
    let start = |part: Part| (part, vec![Arrival { value: part.value(&situation), tick: 0, entries: 0 }]);
    let mut arrivals: Vec<_> = space.makeup().parts(space.model()).map(start).collect();
    let (mut states, mut gap, mut ticks) = (vec![source], 0, 0);
    let end = follow(space, source, word, budget, |entry, from, edge| {
        if edge.event == TICK {
            let (cause, delays) = (cause(space, from, &situation, &gaps[gap..])?, &mut gaps[gap].delays);
            match delays.last_mut() {
                Some((last, count)) if *last == cause => *count += 1,
                _ => held.add(PIECE_BYTES).map(|()| delays.push((cause, 1)))?,
            }
            ticks += 1;
        } else {
            gap += 1;
        }
        situation = space.situation(edge.target);
        for (part, list) in &mut arrivals {
            let value = part.value(&situation);
            if list.last().is_some_and(|last| last.value != value) {
                held.add(PIECE_BYTES)?;
                list.push(Arrival { value, tick: ticks, entries: entry + 1 });
            }
        }
        states.resize(entry + 2, from);
        states[entry + 1] = edge.target;
        Ok(())
    })?;
    gaps.retain(|gap| space.makeup().is_product() && (gap.event.is_some() || !gap.delays.is_empty()));
    Ok(end.map(|end| {
        states.resize(word.len() + 1, end);
        Breakdown { gaps, arrivals, ticks, states, _held: held }
    }))
}
