//! Splits the ticks of a run into the wait before each event, finds what causes each, and follows each block and variable.

use super::trace::{Stuck, Word, follow};
use crate::budget::{Budget, Held};
use crate::engine::{Space, StateId};
use crate::error::Result;
use crate::model::{EventId, Part, Situation, TICK};

/// A stay or a cause, with what an answer makes of it.
const PIECE_BYTES: usize = 200;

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
        /// The event could occur and has no deadline, or the run ends in a chosen state.
        Unforced,
    }
}

/// The ticks before one event, as runs of a common cause.
pub(crate) struct Gap {
    /// `None` for the ticks that end a run with no wanted event.
    pub event: Option<EventId>,
    pub delays: Vec<(Delay, usize)>,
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
            let Gap { event, delays } = &mut gaps[gap];
            let cause = event.map_or(Ok(Delay::Unforced), |event| delay(space, from, &situation, event))?;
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
