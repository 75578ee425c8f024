//! The guarantee: what the controller can promise.

use super::ids::id_of;
use super::{Run, State, Workspace};
use crate::analysis::{Placed, play};
use crate::engine::{Count, Game, Selection, Stage};
use crate::error::Result;
use crate::model::Question;
use crate::wording::runs::{self, Verdict};

data! {
    /// What the controller can promise, whatever the plant does.
    #[derive(Default)]
    pub struct Guarantee {
        /// `None` when the supervisor is empty. Of the states that meet a condition, it is the worst.
        pub source: Option<usize>,
        /// The most ticks from the source to a target. `None` if the source loses.
        pub worst_ticks: Option<usize>,
        /// How many states have a guarantee.
        pub winning: usize,
        /// How many the supervisor has.
        pub states: usize,
        /// The same two counts, where they may be too large for `usize`.
        pub exact: GuaranteeCounts,
        /// The largest `worst_ticks` of a winning state.
        pub max_ticks: Option<usize>,
        /// The first state that needs `max_ticks`.
        pub worst_state: Option<State>,
        /// A play of the strategy from the source that takes `worst_ticks`.
        pub worst_run: Option<Run>,
        /// If the source loses, how.
        pub witness: Option<Witness>,
        /// The answer in a sentence.
        pub summary: String,
    }

    /// The counts of a [`Guarantee`], exact at any size.
    #[derive(Default)]
    pub struct GuaranteeCounts {
        /// The states that have a guarantee.
        pub winning: Count,
        /// Those of the supervisor.
        pub states: Count,
    }

    /// A play in which the plant keeps the system from every target. It has such an answer to any decision.
    pub struct Witness {
        /// The play, from the source.
        pub run: Run,
        /// The run's `events` from this place on can repeat for ever. With none, the run ends in a dead end.
        pub loop_start: Option<usize>,
        /// The same in words.
        pub reason: String,
    }
}

impl Workspace {
    /// Solves the game between the controller and the plant, for every state of the supervisor.
    pub fn guarantee(&self, question: &Question) -> Result<Guarantee> {
        let Some(placed) = self.place_by(question, Stage::Supervisor, false, Self::find_worst)? else {
            return Ok(Guarantee {
                summary: runs::guarantee(self.model(), Verdict::Empty),
                ..Guarantee::default()
            });
        };
        let Placed { engine, source, aim, .. } = &placed;
        let game = engine.game(aim)?;
        let ticks = |state| game.promise(state).map(|promise| Some(promise?.ticks as usize));
        let (worst_ticks, survey) = (ticks(*source)?, game.survey(&Selection::All)?);
        let worst_run = || self.play(&placed, &mut play::worst_run(&placed, &*game, self.unfolded(1))?);
        Ok(Guarantee {
            source: Some(id_of(&**engine, *source)),
            worst_ticks,
            winning: survey.winning.saturated(),
            states: survey.states.saturated(),
            exact: GuaranteeCounts { winning: survey.winning, states: survey.states },
            max_ticks: survey.slowest.map(ticks).transpose()?.flatten(),
            worst_state: survey.slowest.map(|state| State::new(&**engine, state)).transpose()?,
            worst_run: worst_ticks.is_some().then(worst_run).transpose()?,
            witness: worst_ticks.is_none().then(|| self.witness(&placed, &*game)).transpose()?,
            summary: runs::guarantee(
                self.model(),
                match worst_ticks {
                    _ if aim.targets.contains(&**engine, *source, &engine.node(*source)?) => Verdict::Arrived,
                    Some(ticks) => Verdict::Within(ticks),
                    None => Verdict::Losing,
                },
            ),
        })
    }

    fn witness(&self, placed: &Placed, game: &dyn Game) -> Result<Witness> {
        let mut losing = play::losing_play(placed, game, self.unfolded(1))?;
        let run = self.play(placed, &mut losing.run)?;
        let events_before = |segment: usize| run.steps[..segment].iter().map(|step| step.times).sum();
        let loop_start = losing
            .loop_start
            .map(|segment| if self.settings.folded { segment } else { events_before(segment) });
        Ok(Witness { run, loop_start, reason: runs::losing_play(&*placed.engine, &losing) })
    }
}
