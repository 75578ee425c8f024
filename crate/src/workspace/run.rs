//! Runs as plain data.

use super::Workspace;
use crate::analysis::run::{Deed, Leg, Means, Trail};
use crate::engine::Choice;
use crate::error::Result;
use crate::model::{EventId, Forcing, TICK};
use crate::wording::runs;

/// Unless waits are folded, the runs of one answer share this many steps of their own.
pub(super) const UNFOLDED_STEPS: usize = 20_000;
const LEAST_UNFOLDED_STEPS: usize = 2_000;
/// A name in a list, and the copy that a caller makes of it.
const NAME_BYTES: usize = 112;

data! {
    /// A sequence of transitions from the source, whole at any length.
    pub struct Run {
        /// With each `tick`. With [`Settings::folded`](crate::Settings), one entry for each step, such as `tick×120`.
        pub events: Vec<String>,
        /// How many ticks pass.
        pub ticks: usize,
        /// One for each event. After some thousands, or with [`Settings::folded`](crate::Settings) from the start,
        /// ticks that the controller treats alike are one step.
        pub steps: Vec<Step>,
    }

    /// One transition, or a wait, and what the controller does to get it.
    pub struct Step {
        /// The state before.
        pub from: usize,
        /// What occurs.
        pub event: String,
        /// How often it occurs. Only a folded wait has more than 1.
        pub times: usize,
        /// The state after.
        pub to: usize,
        /// Whether the controller forces an event.
        pub forced: bool,
        /// The rivals that it disables.
        pub disabled: Vec<String>,
        /// The rivals that cannot be disabled and that forcing beats.
        pub preempts: Vec<String>,
        /// Whether this step holds under weak forcing too.
        pub weak: bool,
        /// The same in words.
        pub reason: String,
    }
}

impl Workspace {
    /// How many steps of each of so many runs stay unfolded.
    pub(super) fn unfolded(&self, runs: usize) -> usize {
        if self.settings.folded { 0 } else { (UNFOLDED_STEPS / runs.max(1)).max(LEAST_UNFOLDED_STEPS) }
    }

    pub(super) fn path(&self, trail: &mut Trail<Means>) -> Result<Run> {
        self.run(trail, |leg| {
            let Means { forced, disabled, preempts, racing } = &leg.control;
            let reason = runs::means(self.model(), leg.event, &leg.control);
            Step { forced: *forced, weak: racing.is_empty(), ..self.step(leg, disabled, preempts, reason) }
        })
    }

    pub(super) fn play(&self, trail: &mut Trail<Deed>, forcing: Forcing) -> Result<Run> {
        self.run(trail, |leg| {
            let Deed { choice, disabled, preempts, .. } = &leg.control;
            let weak = forcing == Forcing::Weak || preempts.iter().all(|&rival| rival == TICK);
            let reason = runs::played(self.model(), leg.event, &leg.control);
            Step {
                forced: matches!(choice, Choice::Force(_)),
                weak,
                ..self.step(leg, disabled, preempts, reason)
            }
        })
    }

    /// Every event of a run that this workspace gave.
    pub(super) fn spelt_out(&self, run: &Run) -> Result<Vec<EventId>> {
        Ok(self
            .word(&run.events)?
            .into_iter()
            .flat_map(|(event, times)| std::iter::repeat_n(event, times))
            .collect())
    }

    fn step<C>(&self, leg: &Leg<C>, disabled: &[EventId], preempts: &[EventId], reason: String) -> Step {
        Step {
            from: leg.from.index(),
            event: self.model().name(leg.event),
            times: leg.times,
            to: leg.to.index(),
            forced: false,
            disabled: self.names(disabled),
            preempts: self.names(preempts),
            weak: true,
            reason,
        }
    }

    fn run<C>(&self, trail: &mut Trail<C>, step: impl Fn(&Leg<C>) -> Step) -> Result<Run> {
        let (model, legs) = (self.model(), trail.legs.iter());
        let events = if self.settings.folded {
            let entry = |leg: &Leg<C>| {
                if leg.times > 1 { format!("tick×{}", leg.times) } else { model.name(leg.event) }
            };
            legs.clone().map(entry).collect()
        } else {
            let length: usize = legs.clone().map(|leg| leg.times).sum();
            trail.held.add(length.saturating_mul(NAME_BYTES))?;
            let mut events = self.budget.with_room(length)?;
            events.extend(legs.clone().flat_map(|leg| std::iter::repeat_n(model.name(leg.event), leg.times)));
            events
        };
        let ticks = legs.clone().filter(|leg| leg.event == TICK).map(|leg| leg.times).sum();
        Ok(Run { events, ticks, steps: legs.map(step).collect() })
    }
}
