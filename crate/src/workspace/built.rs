//! Builds each stage once, and remembers what its states stand for.

use super::{Stage, Workspace};
use crate::error::{Error, Result};
use crate::explicit::graph::minimise::minimise;
use crate::explicit::graph::project::without_tick;
use crate::explicit::graph::{Graph, MARKED, StateNumber};
use crate::explicit::localize::{Localized, localize};
use crate::explicit::synthesis::{self, Product};
use crate::model::Model;
use std::rc::Rc;

pub(super) struct Built {
    /// The model whose blocks the states are made of. For local stages, the localized one.
    pub model: Rc<Model>,
    content: Content,
}

enum Content {
    Product(Box<Product>),
    /// One block, by its place in the model.
    Block(usize, Graph),
    /// States with no meaning of their own.
    Plain(Graph),
}

/// Swaps a block's initial state with its first, so that state 0 is initial. It is its own inverse.
fn swapped(state: usize, initial: usize) -> usize {
    match state {
        0 => initial,
        _ if state == initial => 0,
        _ => state,
    }
}

impl Built {
    pub fn graph(&self) -> &Graph {
        match &self.content {
            Content::Product(product) => &product.graph,
            Content::Block(_, graph) | Content::Plain(graph) => graph,
        }
    }

    pub fn product(&self) -> Option<&Product> {
        match &self.content {
            Content::Product(product) => Some(product),
            _ => None,
        }
    }

    /// The place in the model of the block that this stage is, if it is one.
    pub fn block(&self) -> Option<usize> {
        match self.content {
            Content::Block(index, _) => Some(index),
            _ => None,
        }
    }

    /// The state of a block, if it is part of this stage.
    pub fn location(&self, state: StateNumber, block: usize) -> Option<usize> {
        match &self.content {
            Content::Product(product) => product.location(state, block),
            Content::Block(own, _) if *own == block => Some(swapped(state, self.model.blocks[block].initial)),
            _ => None,
        }
    }
}

impl Workspace {
    pub(super) fn build(&self, stage: Stage) -> Result<Rc<Built>> {
        if let Some(built) = self.built.borrow().get(&stage) {
            return Ok(built.clone());
        }
        let model = match stage {
            Stage::Decentralized | Stage::Local(_) => self.localized()?.model.clone(),
            _ => self.model.clone(),
        };
        let built = Rc::new(Built { content: self.content(stage, &model)?, model });
        self.built.borrow_mut().insert(stage, built.clone());
        Ok(built)
    }

    fn content(&self, stage: Stage, model: &Model) -> Result<Content> {
        let (budget, product) = (&self.budget, |product| Content::Product(Box::new(product)));
        Ok(match stage {
            Stage::Activity => product(synthesis::activity_graph(model, budget)?),
            Stage::Timed => product(synthesis::timed_graph(model, budget)?),
            Stage::Supervisor => product(synthesis::supervisor(model, budget)?),
            Stage::Projected => Content::Plain(minimise(
                &without_tick(self.build(Stage::Supervisor)?.graph(), budget)?,
                budget,
            )?),
            Stage::Decentralized if self.size(Stage::Supervisor)?.states == 0 => {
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
        let number = |state| swapped(state, block.initial);
        let flags: Vec<u8> = (0..block.states.len())
            .map(|state| if block.marked[number(state)] { MARKED } else { 0 })
            .collect();
        let transitions =
            block.transitions.iter().map(|step| (number(step.from), step.event, number(step.to)));
        Ok(Content::Block(
            first + index,
            Graph::from_transitions(model.events.len(), &flags, transitions.collect(), &self.budget)?,
        ))
    }

    pub(super) fn localized(&self) -> Result<Rc<Localized>> {
        self.memos.localized.get((), || {
            let supervisor = self.build(Stage::Supervisor)?;
            localize(&self.model, supervisor.product().expect("the supervisor is a product"), &self.budget)
        })
    }
}
