//! The one facade that the command line and the browser both call.

mod attraction;
mod browse;
mod built;
mod chain;
mod check;
mod explain;
mod export;
mod guarantee;
mod localization;
mod memo;
mod projection;
mod question;
mod rows;
mod solve;
mod states;
mod strategy;
mod timing;

pub use attraction::{Branch, Branches, Fate, Standing};
pub use browse::{Arrow, Node, Slice, SliceRequest};
pub use check::{BlockOutline, Outline};
pub use explain::{Cause, CauseKind, Explanation};
pub use guarantee::{Guarantee, Witness};
pub use localization::{Decentralized, Local, Localization, Replay};
pub use projection::Orders;
pub use rows::{Row, RowRequest, Rows};
pub use solve::{Obstacle, Ranking, Run, Solution, Step};
pub use states::{Location, State, Timer};
pub use strategy::{Action, Decision, StrategyFormat};
pub use timing::{Lane, RunRequest, Stay, Timing, Wait, WaitCause};

use crate::budget::{Budget, Limits, Progress};
use crate::diagnostic::Diagnostic;
use crate::error::{Error, Result};
use crate::formats::MAX_FILE_BYTES;
use crate::language;
use crate::model::Model;
use crate::verify::{self, Verification};
use built::Built;
use memo::Memos;
use serde::Deserialize;
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

data! {
    /// One of the graphs of a model.
    #[derive(Copy, Default, Eq, Hash, Deserialize)]
    #[serde(rename_all = "snake_case")]
    pub enum Stage {
        /// The product of the plant blocks, without time.
        Activity,
        /// The activity graph with timers and `tick`.
        Timed,
        #[default]
        Supervisor,
        /// The supervisor without `tick`, minimised.
        Projected,
        /// The plant under the local automata.
        Decentralized,
        /// One block, by its place in [`Outline::blocks`].
        Block(usize),
        /// One local automaton, by its place in [`Localization::locals`].
        Local(usize),
    }

    #[derive(Copy, Eq)]
    pub struct Size {
        pub states: usize,
        pub transitions: usize,
    }
}

/// A model, and the graphs that have been built from it so far.
pub struct Workspace {
    source: String,
    model: Rc<Model>,
    warnings: Vec<Diagnostic>,
    budget: Budget,
    built: RefCell<HashMap<Stage, Rc<Built>>>,
    memos: Memos,
}

impl Workspace {
    /// Reads and checks a model in the `.tdes` language. No graph is built yet.
    pub fn new(text: &str, limits: Limits) -> Result<Self> {
        if text.len() > MAX_FILE_BYTES {
            return Err(Error::TooLarge(format!(
                "the model is larger than the limit of {} MB",
                MAX_FILE_BYTES >> 20
            )));
        }
        let (model, diagnostics) = language::read(text);
        let Some(model) = model else { return Err(Error::Model(diagnostics)) };
        Ok(Workspace {
            source: text.to_owned(),
            model: Rc::new(model),
            warnings: diagnostics,
            budget: Budget::new(limits),
            built: RefCell::default(),
            memos: Memos::default(),
        })
    }

    /// Has `listener` called many times a second during long work.
    pub fn on_progress(&mut self, listener: impl Fn(Progress) + 'static) {
        self.budget.listener = Some(Rc::new(listener));
    }

    /// The model as tidy text, without its comments.
    pub fn text(&self) -> String {
        self.model.to_string()
    }

    /// Builds a stage, unless it has been built, and counts it. An empty supervisor has no states.
    pub fn size(&self, stage: Stage) -> Result<Size> {
        let built = self.build(stage)?;
        Ok(Size { states: built.graph().states(), transitions: built.graph().transitions() })
    }

    /// Checks the supervisor with code that shares nothing with synthesis.
    pub fn verify(&self) -> Result<Verification> {
        verify::verify(&self.model, self.build(Stage::Supervisor)?.graph(), &self.budget)
    }
}
