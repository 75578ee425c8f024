//! Builds each stage of a model once.

use super::built::{Built, Content, swapped};
use super::graph::minimise::minimise;
use super::graph::project::without_tick;
use super::graph::{Graph, MARKED};
use super::localize::{Localized, localize};
use super::{Numbered, synthesis, unless_slim};
use crate::budget::Budget;
use crate::engine::Stage;
use crate::error::{Error, Result};
use crate::memo::Memo;
use crate::model::{Model, Stepper};
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

pub(crate) struct Stages {
    stepper: Rc<Stepper>,
    budget: Budget,
    built: RefCell<HashMap<Stage, Rc<Numbered>>>,
    localized: Memo<(), Localized>,
}

impl Stages {
    pub fn new(stepper: Rc<Stepper>, budget: Budget) -> Self {
        Stages { stepper, budget, built: RefCell::default(), localized: Memo::default() }
    }

    /// A stage that costs nothing more.
    pub fn known(&self, stage: Stage) -> Option<Rc<Numbered>> {
        self.built.borrow().get(&stage).cloned()
    }

    /// Frees the memory of a stage. It is built again when it is next needed.
    #[cfg(feature = "symbolic")]
    pub fn forget(&self, stage: Stage) {
        self.built.borrow_mut().remove(&stage);
    }

    pub fn get(&self, stage: Stage) -> Result<Rc<Numbered>> {
        if let Some(built) = self.known(stage) {
            return Ok(built);
        }
        let stepper = match stage {
            Stage::Decentralized | Stage::Local(_) => Rc::new(Stepper::new(self.localized()?.model.clone())),
            _ => self.stepper.clone(),
        };
        let content = self.content(stage, &stepper.model)?;
        let built = Rc::new(Numbered::new(Built::new(stepper, content, &self.budget)?));
        self.built.borrow_mut().insert(stage, built.clone());
        Ok(built)
    }

    fn content(&self, stage: Stage, model: &Model) -> Result<Content> {
        let budget = &self.budget;
        let product = |product| Content::Product(Box::new(product));
        Ok(match stage {
            Stage::Activity => product(synthesis::activity_graph(model, budget)?),
            Stage::Timed => product(synthesis::timed_graph(model, budget)?),
            Stage::Supervisor => product(synthesis::supervisor(model, budget)?),
            Stage::Projected => {
                unless_slim()?;
                let projected = without_tick(self.get(Stage::Supervisor)?.graph(), budget)?;
                Content::Plain(minimise(&projected, budget)?)
            }
            Stage::Decentralized if self.get(Stage::Supervisor)?.graph().states() == 0 => {
                Content::Plain(Graph::new(model.events.len()))
            }
            Stage::Decentralized => product(synthesis::closed_loop(model, budget)?),
            Stage::Block(index) => self.block(model, 0, index)?,
            Stage::Local(index) => self.block(model, self.localized()?.first(), index)?,
        })
    }

    fn block(&self, model: &Model, first: usize, index: usize) -> Result<Content> {
        let block = model.blocks[first..]
            .get(index)
            .ok_or_else(|| Error::Input(format!("there is no automaton number {index}")))?;
        block.check_listable()?;
        let number = |state| swapped(state, block.initial);
        let flags: Vec<u8> = (0..block.state_count())
            .map(|state| if block.is_marked_at(number(state)) { MARKED } else { 0 })
            .collect();
        let counted = block.extras.deadline.map(|clock| clock.transitions());
        let steps = counted.as_ref().unwrap_or(&block.transitions);
        let transitions = steps.iter().map(|step| (number(step.from), step.event, number(step.to)));
        let graph = Graph::from_transitions(model.events.len(), &flags, transitions.collect(), &self.budget)?;
        Ok(Content::Block(first + index, graph))
    }

    pub fn localized(&self) -> Result<Rc<Localized>> {
        unless_slim()?;
        self.localized.get((), || {
            let supervisor = self.get(Stage::Supervisor)?;
            let product = supervisor.product().expect("the supervisor is a product");
            localize(&self.stepper.model, product, &self.budget)
        })
    }
}
