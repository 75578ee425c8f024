//! The block of a deadline as a graph. A state's number is its location, so single states need no graph, however long
//! the deadline is. What asks about sets of them has the graph built.

use super::{Numbered, Stages};
use crate::budget::Budget;
use crate::engine::{
    Aim, Count, Edge, Engine, Field, FoldedWord, Game, GivenUp, GraphSize, Handle, Makeup, Measure, Naming,
    Node, Obstacles, Removals, Selection, Space, Stage, Verification,
};
use crate::error::Result;
use crate::model::{Block, DeadlineClock, Model, Situation, Stepper};
use std::cell::OnceCell;
use std::rc::Rc;

pub(crate) struct DeadlineGraph {
    stepper: Rc<Stepper>,
    pub(super) budget: Budget,
    /// Of the block in the model.
    place: usize,
    clock: DeadlineClock,
    listed: OnceCell<Rc<Numbered>>,
}

impl DeadlineGraph {
    /// `None` unless the stage is the block of a deadline.
    pub fn of(stage: Stage, stepper: &Rc<Stepper>, budget: &Budget) -> Option<Self> {
        let Stage::Block(place) = stage else { return None };
        let clock = stepper.model.blocks.get(place)?.extras.deadline?;
        Some(DeadlineGraph {
            stepper: stepper.clone(),
            budget: budget.clone(),
            place,
            clock,
            listed: OnceCell::new(),
        })
    }

    pub(super) fn block(&self) -> &Block {
        &self.stepper.model.blocks[self.place]
    }

    /// The whole graph, unless the deadline is too long for that.
    pub(super) fn listed(&self) -> Result<&Numbered> {
        if let Some(listed) = self.listed.get() {
            return Ok(listed);
        }
        let listed = Stages::new(self.stepper.clone(), self.budget.clone()).get(Stage::Block(self.place))?;
        Ok(self.listed.get_or_init(|| listed))
    }

    fn edges(&self, state: usize) -> impl Iterator<Item = Edge> {
        let steps =
            self.block().alphabet.iter().filter_map(move |&event| self.clock.transition(state as u32, event));
        steps.map(|step| Edge { event: step.event, target: Handle::new(step.to) })
    }
}

impl Space for DeadlineGraph {
    fn stepper(&self) -> &Stepper {
        &self.stepper
    }

    fn makeup(&self) -> Makeup {
        Makeup::Block(self.place)
    }

    fn naming(&self) -> Naming<'_> {
        Naming::Numbered(self.block().state_count())
    }

    fn node(&self, state: Handle) -> Result<Node> {
        let edges = self.edges(state.index()).collect();
        Ok(Node { edges, marked: self.block().is_marked_at(state.index()), preempted: false })
    }

    fn situation(&self, state: Handle) -> Situation {
        let mut situation = self.stepper.initial();
        situation.locations[self.place] = state.index() as u32;
        situation
    }
}

impl Engine for DeadlineGraph {
    fn size(&self) -> Result<GraphSize> {
        let block = self.block();
        Ok(GraphSize { states: block.state_count().into(), transitions: block.transition_count().into() })
    }

    fn is_empty(&self) -> bool {
        false
    }

    /// Every state leads to `off`. Any other is entered from the one before it, and has a loop.
    fn predecessors(&self, state: Handle, most: usize) -> Result<Vec<Handle>> {
        let sources = match state.index().checked_sub(1) {
            None => 0..self.block().state_count(),
            Some(before) => before..state.index() + 1,
        };
        Ok(sources.take(most).map(Handle::new).collect())
    }

    fn count(&self, selection: &Selection) -> Result<Count> {
        self.listed()?.count(selection)
    }

    fn has_any(&self, selection: &Selection) -> Result<bool> {
        self.listed()?.has_any(selection)
    }

    fn nearest(&self, selection: &Selection) -> Result<Option<Handle>> {
        self.listed()?.nearest(selection)
    }

    fn is_starting(&self, state: Handle) -> Result<bool> {
        self.listed()?.is_starting(state)
    }

    fn has_started(&self, state: Handle) -> Result<bool> {
        self.listed()?.has_started(state)
    }

    fn given_up(&self) -> Result<Option<GivenUp>> {
        Engine::given_up(self.listed()?)
    }

    fn trace_to(&self, state: Handle) -> Result<FoldedWord> {
        self.listed()?.trace_to(state)
    }

    fn distances_to(&self, selection: &Selection) -> Result<Box<dyn Measure<u32> + '_>> {
        self.listed()?.distances_to(selection)
    }

    fn game(&self, aim: &Aim) -> Result<Rc<dyn Game>> {
        self.listed()?.game(aim)
    }

    fn field(&self, aim: &Aim, source: Handle) -> Result<Rc<dyn Field>> {
        self.listed()?.field(aim, source)
    }

    fn obstacles(&self, aim: &Aim, source: Handle, most: usize) -> Result<Obstacles> {
        self.listed()?.obstacles(aim, source, most)
    }

    #[cfg(feature = "symbolic")]
    fn partition(
        &self,
        among: &Selection,
        parts: &[crate::model::Coordinate],
        aim: &Aim,
        most: usize,
    ) -> Result<Option<crate::engine::Partition>> {
        self.listed()?.partition(among, parts, aim, most)
    }

    fn removals(&self) -> Result<Rc<dyn Removals>> {
        self.listed()?.removals()
    }

    fn has_supervisor(&self, model: &Model, budget: &Budget) -> Result<bool> {
        self.listed()?.has_supervisor(model, budget)
    }

    fn verify(&self) -> Result<Verification> {
        self.listed()?.verify()
    }
}
