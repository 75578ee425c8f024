//! Splits the ticks of a run into the wait before each event, and finds what causes each.

use crate::explicit::graph::{Edge, StateNumber};
use crate::explicit::synthesis::Product;
use crate::model::{EventId, Model, TICK};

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

/// One gap for each event of the run, and a last one before `wanted`.
pub(crate) fn gaps(
    model: &Model,
    product: &Product,
    source: StateNumber,
    run: &[Edge],
    wanted: Option<EventId>,
) -> Vec<Gap> {
    let mut options = product.options(source);
    let mut delay = |state: StateNumber, event: EventId| {
        product.read_options(state, &mut options);
        if !options.is_defined(event) {
            Delay::Plant
        } else if !options.plant_can(event) {
            Delay::LowerBound
        } else if product.graph.step(state, event).is_none() {
            Delay::Disabled
        } else if model.events[event].bounds.is_some_and(|bounds| bounds.upper.is_some()) {
            Delay::UpperBound
        } else {
            Delay::Unforced
        }
    };
    let (mut gaps, mut state, mut rest) = (Vec::new(), source, run);
    loop {
        let ticks = rest.iter().take_while(|edge| edge.event == TICK).count();
        let event = rest.get(ticks).map(|edge| edge.event).or(wanted.filter(|&event| event != TICK));
        let mut delays: Vec<(Delay, usize)> = Vec::new();
        for tick in &rest[..ticks] {
            let cause = event.map_or(Delay::Unforced, |event| delay(state, event));
            match delays.last_mut() {
                Some((last, count)) if *last == cause => *count += 1,
                _ => delays.push((cause, 1)),
            }
            state = tick.target;
        }
        gaps.extend((event.is_some() || ticks > 0).then_some(Gap { event, delays }));
        let Some(edge) = rest.get(ticks) else { return gaps };
        (state, rest) = (edge.target, &rest[ticks + 1..]);
    }
}
