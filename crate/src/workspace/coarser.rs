//! The offer of a coarser tick, for work that does not finish soon.

use super::{Settings, Workspace};
use crate::analysis::coarsen::{Outcome, Tried, coarsen};
use crate::budget::Limits;
use crate::choice::EngineChoice;
use crate::engine::Stage;
use crate::error::{Error, Result};
use crate::language::units::duration;
use crate::language::{Overrides, StatedTime, stated_times};
use crate::model::{Question, TICK};
use crate::wording::coarser;

/// The states that one tick is tried within, on the explicit engine.
const TRIAL_STATES: usize = 1_000_000;
/// The same on the others, where the limit of states is one of work. Either takes a few seconds.
const TRIAL_STATES_BY_SETS: usize = 20_000;
const TRIAL_BYTES: u64 = 256 << 20;
/// If no bound or deadline has so many ticks, they are not what makes a model large.
const LONG_TICKS: u32 = 10;

data! {
    /// Whether a coarser tick would let some work finish soon.
    pub struct CoarserTick {
        /// One that does, such as `500 ms`, and leaves a supervisor that is not empty. It has been tried.
        pub tick: Option<String>,
        /// That, or why there is none, in a sentence.
        pub summary: String,
        /// What that tick costs in precision, in words. It is empty if there is none.
        pub cost: String,
    }
}

impl CoarserTick {
    fn none(summary: String) -> Self {
        CoarserTick { tick: None, summary, cost: String::new() }
    }
}

impl Workspace {
    /// Looks for a coarser tick at which `work` finishes within a small budget, and within this workspace's limits.
    /// `work` gets the model at each tick that is tried, and as much of the question as holds at any tick. It tells
    /// whether its answer is yes. `None` if no bound or deadline is long, so that the tick is beside the point.
    pub fn coarser_tick(
        &self,
        question: &Question,
        work: impl Fn(&Workspace, &Question) -> Result<bool>,
    ) -> Result<Option<CoarserTick>> {
        let overrides = self.settings.overrides()?;
        let times = stated_times(&self.source, &overrides);
        if times.iter().all(|time| time.ticks < LONG_TICKS) {
            return Ok(None);
        }
        let durations: Vec<u64> = times.iter().filter_map(|time| time.microseconds).collect();
        let Some(present) = self.model().tick_microseconds.filter(|_| !durations.is_empty()) else {
            return Ok(Some(CoarserTick::none(coarser::NO_DURATIONS.to_owned())));
        };
        if let Some(reason) = self.tie_to_tick(&times) {
            return Ok(Some(CoarserTick::none(reason)));
        }

        let timeless = self.timeless(question);
        let mut attempt = |tick| self.try_tick(tick, |trial| work(trial, &timeless));
        let best = coarsen(present, &durations, &mut attempt)?;
        let summary = coarser::summary(present, best);
        let Some(Tried { tick, outcome: Outcome::Yes | Outcome::No }) = best else {
            return Ok(Some(CoarserTick::none(summary)));
        };

        let rounded = stated_times(&self.source, &Overrides { tick: Some(tick), ..overrides });
        let mut cost = coarser::cost(tick, &rounded);
        if timeless != *question {
            cost = format!("{cost} {}", coarser::QUESTION_COUNTS_TICKS);
        }
        Ok(Some(CoarserTick { tick: Some(duration(tick)), summary, cost }))
    }

    /// Why another tick would make this another model. A bound of one tick mostly means "not at once", at any tick.
    fn tie_to_tick(&self, times: &[StatedTime]) -> Option<String> {
        if let Some(bare) = times.iter().find(|time| time.microseconds.is_none() && time.ticks > 1) {
            return Some(coarser::bare_time(bare));
        }
        let mut blocks = self.model().blocks.iter();
        let counting = blocks.find(|block| block.has(TICK) && block.extras.deadline.is_none())?;
        Some(coarser::block_counts_ticks(&counting.name))
    }

    /// Without what means something else at another tick: a trace, a state's number, or a condition on a timer.
    fn timeless(&self, question: &Question) -> Question {
        let is_timeless = |condition: &String| !self.outline_condition(condition).reads_timer;
        Question {
            after: String::new(),
            from: None,
            condition: question.condition.clone().filter(is_timeless),
            to: None,
            reach: question.reach.clone().filter(is_timeless),
            ..question.clone()
        }
    }

    fn try_tick(&self, tick: u64, work: impl Fn(&Workspace) -> Result<bool>) -> Result<Outcome> {
        let is_explicit = self.settings.engine == EngineChoice::Explicit;
        let states = if is_explicit { TRIAL_STATES } else { TRIAL_STATES_BY_SETS };
        let Limits { max_states, max_bytes } = self.budget.limits;
        let limits = Limits { max_states: max_states.min(states), max_bytes: max_bytes.min(TRIAL_BYTES) };
        let settings = Settings { tick: Some(duration(tick)), folded: true, ..self.settings.clone() };

        let mut trial = Workspace::with_settings(&self.source, limits, settings)?;
        let budget = self.budget.clone();
        trial.on_progress(move |progress| budget.report("trying a coarser tick", progress.done, None));
        match trial.outcome_of(work) {
            Err(error) if error.is_limit() => Ok(Outcome::TooLong),
            // The question's source or target does not exist at this tick.
            Err(Error::Input(_)) => Ok(Outcome::No),
            settled => settled,
        }
    }

    fn outcome_of(&self, work: impl Fn(&Workspace) -> Result<bool>) -> Result<Outcome> {
        if self.storage(Stage::Supervisor)?.empty {
            return Ok(Outcome::EmptySupervisor);
        }
        Ok(if work(self)? { Outcome::Yes } else { Outcome::No })
    }
}
