//! The one facade that the command line and the browser both call. It takes questions, returns plain data,
//! and holds no algorithm.

mod attraction;
mod browse;
mod check;
mod coarser;
#[cfg(feature = "symbolic")]
mod controller;
mod counterparts;
mod engines;
mod explain;
mod export;
mod guarantee;
mod ids;
mod localization;
mod memory;
#[cfg(feature = "symbolic")]
mod overview;
mod projection;
mod question;
mod rows;
mod run;
mod solve;
mod start;
mod states;
mod strategy;
mod switches;
mod tighten;
mod timing;
mod typed;
mod wait;

pub use attraction::{Branch, Branches, Standing};
pub use browse::{Arrow, Node, Slice, SliceRequest};
pub use check::{BlockOutline, Outline, RequirementOutline, TimeCheck, TimeUnit, VariableOutline};
pub use coarser::CoarserTick;
#[cfg(feature = "symbolic")]
pub use controller::{CodeLanguage, GenerateRequest, Generated, GeneratedFile};
pub use counterparts::Counterparts;
pub use engines::{Counts, Storage};
pub use explain::{Cause, CauseKind, Explanation};
pub use guarantee::{Guarantee, GuaranteeCounts, Witness};
pub use localization::{Decentralized, Local, Localization, Replay};
#[cfg(feature = "symbolic")]
pub use overview::{Group, GroupArrow, Grouping, Overview};
pub use projection::Orders;
pub use rows::{Row, RowRequest, Rows};
pub use run::{Run, Step};
pub use solve::{Obstacle, Ranking, Solution, SolutionCounts};
pub use start::Starts;
pub use states::{Location, State, Timer, VariableValue};
pub use strategy::{Action, Decision, StrategyFormat};
pub use switches::Switch;
pub use tighten::{BoundChange, Deadline, Effect, Tightening};
pub use timing::{Lane, RunRequest, Stay, Timing, Total, Wait, WaitCause};
pub use typed::ConditionOutline;

use crate::budget::{Budget, Limits, Progress};
use crate::choice::{EngineChoice, Seat};
use crate::diagnostic::Diagnostic;
use crate::engine::{GraphSize, Stage, Verification};
use crate::error::{Error, Result};
use crate::explicit::Stages;
use crate::formats::MAX_FILE_BYTES;
use crate::language::{self, Overrides};
use crate::memo::Memo;
use crate::model::{EventId, Model, Stepper};
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

data! {
    /// How large a graph is. A count that is too large for `usize` is its largest value; [`Counts`] is exact.
    #[derive(Copy, Eq)]
    pub struct Size {
        /// 0 for an empty supervisor.
        pub states: usize,
        /// Those on `tick` among them.
        pub transitions: usize,
    }
}

options! {
    /// How a workspace reads its model and gives its answers.
    #[derive(Default)]
    pub struct Settings {
        /// Give each wait of a [`Run`] as one step, so that its size does not grow with its ticks. The waits of an
        /// [`Explanation`] are folded too, in a list of more than 20,000 events.
        pub folded: bool,
        /// Values for constants of the model, in place of those in its text.
        #[cfg_attr(feature = "typescript", tsify(type = "Record<string, number>"))]
        pub set: std::collections::BTreeMap<String, i64>,
        /// The length of a tick, such as `500 ms`, in place of the model's `tick` line or where it has none. Durations are
        /// rounded to it, and a bare number of ticks stays that number.
        pub tick: Option<String>,
        /// The engine to use.
        pub engine: EngineChoice,
        /// On zones, where a count can take far longer than the answer, leave the counts of a [`Guarantee`], a
        /// [`Solution`] and a [`Slice`] at 0.
        pub uncounted: bool,
    }
}

impl Settings {
    fn overrides(&self) -> Result<Overrides> {
        let tick = self.tick.as_deref().map(language::read_tick).transpose()?;
        Ok(Overrides { constants: self.set.clone(), tick })
    }
}

/// A model, and the graphs that have been built from it so far.
pub struct Workspace {
    source: String,
    stepper: Rc<Stepper>,
    warnings: Vec<Diagnostic>,
    settings: Settings,
    budget: Budget,
    stages: Stages,
    seats: RefCell<HashMap<Stage, Rc<Seat>>>,
    #[cfg(feature = "symbolic")]
    thresholds: crate::choice::Thresholds,
    starts: Memo<(), Starts>,
}

impl Workspace {
    /// Reads and checks a model in the `.tdes` language. No graph is built yet.
    pub fn new(text: &str, limits: Limits) -> Result<Self> {
        Workspace::with_settings(text, limits, Settings::default())
    }

    /// The same, with other than the default settings.
    pub fn with_settings(text: &str, limits: Limits, settings: Settings) -> Result<Self> {
        if text.len() > MAX_FILE_BYTES {
            return Err(Error::TooLarge(format!(
                "the model is larger than the limit of {} MB",
                MAX_FILE_BYTES >> 20
            )));
        }
        let overrides = settings.overrides()?;
        let (model, diagnostics) = language::read_with(text, &overrides);
        let Some(model) = model else { return Err(Error::Model(diagnostics)) };
        language::check_overrides(&model, &overrides)?;
        Ok(Workspace {
            source: text.to_owned(),
            warnings: diagnostics,
            ..Workspace::of(model, settings, Budget::new(limits))
        })
    }

    fn of(model: Model, settings: Settings, budget: Budget) -> Self {
        let stepper = Rc::new(Stepper::new(Rc::new(model)));
        let stages = Stages::new(stepper.clone(), budget.clone());
        Workspace {
            source: String::new(),
            stepper,
            warnings: Vec::new(),
            settings,
            budget,
            stages,
            seats: RefCell::default(),
            #[cfg(feature = "symbolic")]
            thresholds: Default::default(),
            starts: Memo::default(),
        }
    }

    /// Has `listener` called many times a second during long work.
    pub fn on_progress(&mut self, listener: impl Fn(Progress) + 'static) {
        self.budget.listen(Rc::new(listener));
    }

    /// The model as tidy text, without its comments, and with its constants, loops and templates written out.
    pub fn text(&self) -> String {
        self.model().to_string()
    }

    /// Builds a stage, unless it has been built, and counts it. An empty supervisor has no states.
    pub fn size(&self, stage: Stage) -> Result<Size> {
        let GraphSize { states, transitions } = self.ask(stage, || self.engine(stage)?.size())?;
        Ok(Size { states: states.saturated(), transitions: transitions.saturated() })
    }

    /// Checks that the supervisor is controllable, nonblocking and within the specs. On the explicit engine that shares
    /// no code with synthesis. On the symbolic engine it shares the sets and the encoding.
    pub fn verify(&self) -> Result<Verification> {
        self.ask(Stage::Supervisor, || self.engine(Stage::Supervisor)?.verify())
    }

    fn model(&self) -> &Model {
        &self.stepper.model
    }

    fn names(&self, events: &[EventId]) -> Vec<String> {
        self.model().names(events.iter().copied())
    }
}
