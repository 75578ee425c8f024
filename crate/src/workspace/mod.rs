//! The one facade that the command line and the browser both call.

mod browse;
mod check;
mod question;
mod solve;
mod states;

pub use browse::{Arrow, Node, Slice, SliceRequest};
pub use check::{BlockOutline, Outline};
pub use solve::{Obstacle, Ranking, Run, Solution, Step};
pub use states::{Location, State, Timer};

use crate::automaton::Graph;
use crate::budget::{Budget, Limits, Progress};
use crate::error::{Error, Result};
use crate::model::diagnostic::Diagnostic;
use crate::model::{self, Model};
use crate::synthesis::{self, Product};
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
    model: Model,
    warnings: Vec<Diagnostic>,
    budget: Budget,
    built: RefCell<HashMap<Stage, Rc<Built>>>,
}

/// A stage's graph, with what its states stand for.
enum Built {
    Product(Box<Product>),
}

impl Built {
    fn graph(&self) -> &Graph {
        match self {
            Built::Product(product) => &product.graph,
        }
    }

    fn product(&self) -> Option<&Product> {
        match self {
            Built::Product(product) => Some(product),
        }
    }
}

impl Workspace {
    /// Reads and checks a model in the `.tdes` language. No graph is built yet.
    pub fn new(text: &str, limits: Limits) -> Result<Self> {
        let (model, diagnostics) = model::read(text);
        let Some(model) = model else { return Err(Error::Model(diagnostics)) };
        Ok(Workspace {
            source: text.to_owned(),
            model,
            warnings: diagnostics,
            budget: Budget::new(limits),
            built: RefCell::default(),
        })
    }

    /// Has `listener` called many times a second during long work.
    pub fn on_progress(&mut self, listener: impl Fn(Progress) + 'static) {
        self.budget.listener = Some(Box::new(listener));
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

    fn build(&self, stage: Stage) -> Result<Rc<Built>> {
        if let Some(built) = self.built.borrow().get(&stage) {
            return Ok(built.clone());
        }
        let (model, budget) = (&self.model, &self.budget);
        let product = |product| Built::Product(Box::new(product));
        let built = Rc::new(match stage {
            Stage::Activity => product(synthesis::activity_graph(model, budget)?),
            Stage::Timed => product(synthesis::timed_graph(model, budget)?),
            Stage::Supervisor => product(synthesis::supervisor(model, budget)?),
        });
        self.built.borrow_mut().insert(stage, built.clone());
        Ok(built)
    }
}
