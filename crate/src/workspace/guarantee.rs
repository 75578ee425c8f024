//! The guarantee: what the controller can promise.

use super::ids::id_of;
use super::question::starts_at_target;
use super::{Run, State, Workspace};
use crate::analysis::{Placed, play};
use crate::engine::{Census, Count, Game, Handle, Promise, Selection, Stage};
use crate::error::Result;
use crate::model::Question;
use crate::wording::runs::{self, Verdict};

data! {
    /// What the controller can promise, whatever the plant does.
    #[derive(Default)]
    pub struct Guarantee {
        /// `None` when the supervisor is empty. Of the states that meet a condition, and of the starting states, it is the worst.
        pub source: Option<usize>,
        /// The most ticks from the source to a target. `None` if the source loses.
        pub worst_ticks: Option<usize>,
        /// How many states have a guarantee.
        pub winning: usize,
        /// How many the supervisor has.
        pub states: usize,
        /// The same two counts, where they may be too large for `usize`.
        pub exact: GuaranteeCounts,
        /// The counts were left out, as [`Settings::uncounted`](crate::Settings::uncounted) asks. This is serialised only
        /// where it is true.
        #[serde(skip_serializing_if = "std::ops::Not::not")]
        #[cfg_attr(feature = "typescript", tsify(optional))]
        pub uncounted: bool,
        /// Every state has a guarantee, which this tells without the counts. It is serialised only where it is true.
        #[serde(skip_serializing_if = "std::ops::Not::not")]
        #[cfg_attr(feature = "typescript", tsify(optional))]
        pub wins_everywhere: bool,
        /// The model has a `starts when` line, and every state from a starting state on has a guarantee. The counts
        /// cannot tell, since they hold the states before the start too. This is serialised only where it is true.
        #[serde(skip_serializing_if = "std::ops::Not::not")]
        #[cfg_attr(feature = "typescript", tsify(optional))]
        pub wins_once_started: bool,
        /// The largest `worst_ticks` of a winning state, from a starting state on.
        pub max_ticks: Option<usize>,
        /// The first state that needs `max_ticks`.
        pub worst_state: Option<State>,
        /// A play of the strategy from the source that takes `worst_ticks`.
        pub worst_run: Option<Run>,
        /// If the source loses, how.
        pub witness: Option<Witness>,
        /// The answer in a sentence.
        pub summary: String,
        /// That the supervisor has given up a starting state. This is serialised only if there are any.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        #[cfg_attr(feature = "typescript", tsify(optional))]
        pub warnings: Vec<String>,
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
        self.ask(Stage::Supervisor, || self.find_guarantee(question))
    }

    fn find_guarantee(&self, question: &Question) -> Result<Guarantee> {
        let Some(placed) = self.place_worst(question)? else {
            let summary = runs::guarantee(self.model(), Verdict::Empty);
            return Ok(Guarantee { summary, ..Guarantee::default() });
        };
        let engine = &*placed.engine;
        let game = engine.game(&placed.aim)?;
        let from_source = worst_ticks(&*game, placed.source)?;
        let mut guarantee = Guarantee {
            source: Some(id_of(engine, placed.source)),
            worst_ticks: from_source,
            uncounted: self.skips_counts(engine),
            warnings: self.supervisor_warnings()?,
            ..Guarantee::default()
        };

        let survey = if guarantee.uncounted {
            game.survey(&Selection::All)?
        } else {
            let Census { survey, states, winning } = game.census(&Selection::All)?;
            guarantee.winning = winning.saturated();
            guarantee.states = states.saturated();
            guarantee.exact = GuaranteeCounts { winning, states };
            survey
        };
        guarantee.wins_everywhere = survey.loser.is_none();

        let mut slowest = survey.slowest;
        if self.model().start.is_some() {
            let started = game.survey(&Selection::All.once_started(self.model()))?;
            guarantee.wins_once_started = started.loser.is_none();
            slowest = started.slowest;
        }
        if let Some(slowest) = slowest {
            guarantee.max_ticks = worst_ticks(&*game, slowest)?;
            guarantee.worst_state = Some(State::new(engine, slowest)?);
        }
        if from_source.is_some() {
            let mut run = play::worst_run(&placed, &*game, self.unfolded(1))?;
            guarantee.worst_run = Some(self.play(&placed, &mut run)?);
        } else {
            guarantee.witness = Some(self.witness(&placed, &*game)?);
        }

        let verdict = match from_source {
            _ if starts_at_target(&placed)? => Verdict::Arrived,
            Some(ticks) => Verdict::Within(ticks),
            None => Verdict::Losing,
        };
        guarantee.summary = runs::guarantee(self.model(), verdict);
        Ok(guarantee)
    }

    fn witness(&self, placed: &Placed, game: &dyn Game) -> Result<Witness> {
        let mut losing = play::losing_play(placed, game, self.unfolded(1))?;
        let run = self.play(placed, &mut losing.run)?;
        let loop_start = losing.loop_start.map(|step| self.entries_before(&run, step));
        Ok(Witness { run, loop_start, reason: runs::losing_play(&*placed.engine, &losing) })
    }
}

/// What the strategy promises in a state. Before the start nothing is promised, since the steps there are nobody's moves.
pub(super) fn promise_in(placed: &Placed, game: &dyn Game, state: Handle) -> Result<Option<Promise>> {
    let Placed { engine, aim, .. } = placed;
    if engine.has_started(state)? || aim.targets.contains(&**engine, state, &engine.node(state)?) {
        return game.promise(state);
    }
    Ok(None)
}

/// The most ticks from a state to a target. `None` if it loses.
pub(super) fn worst_ticks(game: &dyn Game, state: Handle) -> Result<Option<usize>> {
    Ok(game.promise(state)?.map(|promise| promise.ticks as usize))
}
