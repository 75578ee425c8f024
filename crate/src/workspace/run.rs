//! Runs as plain data.

use super::Workspace;
use super::ids::id_of;
use crate::analysis::Placed;
use crate::analysis::run::{ControlAction, Enforcement, FoldedRun, Segment};
use crate::engine::Choice;
use crate::error::Result;
use crate::model::{EventId, Forcing, TICK};
use crate::wording::runs;

/// Unless waits are folded, the runs of one answer share this many steps of their own.
pub(super) const UNFOLDED_STEPS: usize = 20_000;
const LEAST_UNFOLDED_STEPS: usize = 2_000;
/// No more events of one list are spelt out, unless the limit of states is higher.
const MOST_SPELT_STEPS: usize = 10_000_000;
/// A name in a list, and the copy that a caller makes of it.
const NAME_BYTES: usize = 112;

data! {
    /// A sequence of transitions from the source, whole at any length.
    pub struct Run {
        /// With each `tick`. With [`Settings::folded`](crate::Settings), one entry for each step, such as `tick×120`.
        /// So it is too in a run of more than 10,000,000 events, or than the limit of states if that is higher, and
        /// once the earlier paths of an answer have twice as many.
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

    /// The most events of one list that are spelt out. No run on the explicit engine has more.
    pub(super) fn most_spelt(&self) -> usize {
        MOST_SPELT_STEPS.max(self.budget.limits.max_states)
    }

    /// The earlier paths of the answer have `spelt` events.
    pub(super) fn path(
        &self,
        placed: &Placed,
        folded: &mut FoldedRun<Enforcement>,
        spelt: usize,
    ) -> Result<Run> {
        self.run(folded, spelt, |segment| {
            let Enforcement { forced, disabled, preempts, racing } = &segment.control;
            let reason = runs::enforcement(self.model(), segment.event, &segment.control);
            Step {
                forced: *forced,
                weak: racing.is_empty(),
                ..self.step(placed, segment, disabled, preempts, reason)
            }
        })
    }

    pub(super) fn play(&self, placed: &Placed, folded: &mut FoldedRun<ControlAction>) -> Result<Run> {
        self.run(folded, 0, |segment| {
            let ControlAction { choice, disabled, preempts, .. } = &segment.control;
            let weak = placed.aim.forcing == Forcing::Weak || preempts.iter().all(|&rival| rival == TICK);
            let reason = runs::played(self.model(), segment.event, &segment.control);
            Step {
                forced: matches!(choice, Choice::Force(_)),
                weak,
                ..self.step(placed, segment, disabled, preempts, reason)
            }
        })
    }

    /// Every event of a run that this workspace gave.
    pub(super) fn spelt_out(&self, run: &Run) -> Result<Vec<EventId>> {
        let word = self.word(&run.events)?;
        let length = word.iter().map(|&(_, times)| times).sum();
        let _held = self.budget.hold_each(length, 2 * size_of::<EventId>())?;
        Ok(word.into_iter().flat_map(|(event, times)| std::iter::repeat_n(event, times)).collect())
    }

    /// How many of a run's `events` come before one of its steps.
    pub(super) fn entries_before(&self, run: &Run, step: usize) -> usize {
        if run.events.len() == run.steps.len() {
            step
        } else {
            run.steps[..step].iter().map(|step| step.times).sum()
        }
    }

    fn step<C>(
        &self,
        placed: &Placed,
        segment: &Segment<C>,
        disabled: &[EventId],
        preempts: &[EventId],
        reason: String,
    ) -> Step {
        Step {
            from: id_of(&*placed.engine, segment.from),
            event: self.model().name(segment.event),
            times: segment.times,
            to: id_of(&*placed.engine, segment.to),
            forced: false,
            disabled: self.names(disabled),
            preempts: self.names(preempts),
            weak: true,
            reason,
        }
    }

    fn run<C>(
        &self,
        folded: &mut FoldedRun<C>,
        spelt: usize,
        step: impl Fn(&Segment<C>) -> Step,
    ) -> Result<Run> {
        let is_too_long = folded.steps > self.most_spelt() || spelt / 2 > self.most_spelt();
        let events = if self.settings.folded || is_too_long {
            folded.segments.iter().map(|segment| self.entry(segment.event, segment.times)).collect()
        } else {
            self.each_event(folded)?
        };
        let waits = folded.segments.iter().filter(|segment| segment.event == TICK);
        let ticks = waits.map(|segment| segment.times).sum();
        Ok(Run { events, ticks, steps: folded.segments.iter().map(step).collect() })
    }

    pub(super) fn entry(&self, event: EventId, times: usize) -> String {
        if times > 1 { format!("tick×{times}") } else { self.model().name(event) }
    }

    /// With the waits spelt out. Their memory is held for as long as the run is.
    fn each_event<C>(&self, folded: &mut FoldedRun<C>) -> Result<Vec<String>> {
        folded.held.add(folded.steps.saturating_mul(NAME_BYTES))?;
        let mut events = self.budget.with_room(folded.steps)?;
        for segment in &folded.segments {
            events.extend(std::iter::repeat_n(self.model().name(segment.event), segment.times));
        }
        Ok(events)
    }
}
