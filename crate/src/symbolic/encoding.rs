//! A model as diagrams: its steps, and the relations that are made of them.

use super::diagram::{Diagrams, Direction, Relation, Set};
use super::expressions::Compiler;
use super::layout::{Layout, Slot};
use super::order::order;
use super::steps::{self, Steps};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::{EventId, Expr, Model, Situation, Stepper, TICK};
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

/// The work of one question, for each state that an exploration may visit.
const WORK_PER_STATE: u64 = 2_000;

/// Some of the events.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Events {
    All,
    One(EventId),
    /// All but `tick`.
    Instant,
    /// Without `tick`.
    Uncontrollable,
    Forcible,
}

pub(super) struct Encoding {
    pub stepper: Rc<Stepper>,
    pub budget: Budget,
    pub layout: Layout,
    pub diagrams: Diagrams,
    /// By event.
    pub events: Vec<Steps>,
    /// The timers of the events that are not defined are at rest. Every reachable state is in this.
    pub coherent: Set,
    pub initial: Set,
    relations: RefCell<HashMap<(Events, bool), Rc<Relation>>>,
}

impl Encoding {
    pub fn new(stepper: Rc<Stepper>, budget: &Budget, most_work: u64) -> Result<Self> {
        let model = &*stepper.model;
        let layout = Layout::new(order(&stepper, Slot::all(model)?));
        let diagrams =
            Diagrams::new(&Vec::from_iter(layout.slots.iter().map(|slot| slot.size(model))), budget)?;
        diagrams.begin("encoding", most_work);
        let (events, coherent) = steps::compile(&mut Compiler::new(model, &layout, &diagrams))?;
        let initial = diagrams.point(&layout.encode(model, &stepper.initial()))?;
        Ok(Encoding {
            stepper,
            budget: budget.clone(),
            layout,
            diagrams,
            events,
            coherent,
            initial,
            relations: RefCell::default(),
        })
    }

    pub fn most_work(budget: &Budget) -> u64 {
        (budget.limits.max_states as u64).saturating_mul(WORK_PER_STATE)
    }

    /// Names the work that follows, and gives it the whole limit.
    pub fn begin(&self, phase: &'static str) {
        self.diagrams.begin(phase, Encoding::most_work(&self.budget));
    }

    pub fn model(&self) -> &Model {
        &self.stepper.model
    }

    pub fn values(&self, situation: &Situation) -> Vec<u32> {
        self.layout.encode(self.model(), situation)
    }

    pub fn nothing(&self) -> Set {
        self.diagrams.constant(false)
    }

    pub fn members(&self, events: Events) -> impl Iterator<Item = EventId> {
        self.model().event_ids().filter(move |&event| match events {
            Events::All => true,
            Events::One(only) => event == only,
            Events::Instant => event != TICK,
            Events::Uncontrollable => event != TICK && !self.model().events[event].prohibitible,
            Events::Forcible => self.model().events[event].forcible,
        })
    }

    fn relation(&self, events: Events, direction: Direction) -> Result<Rc<Relation>> {
        let key = (events, direction == Direction::Forward);
        if let Some(known) = self.relations.borrow().get(&key) {
            return Ok(known.clone());
        }
        let relation = Rc::new(
            self.diagrams.relation(self.members(events).map(|event| &self.events[event].steps), direction)?,
        );
        self.relations.borrow_mut().insert(key, relation.clone());
        Ok(relation)
    }

    pub fn forward(&self, events: Events) -> Result<Rc<Relation>> {
        self.relation(events, Direction::Forward)
    }

    pub fn backward(&self, events: Events) -> Result<Rc<Relation>> {
        self.relation(events, Direction::Backward)
    }

    /// The states of `within` that have one of these events into `set`.
    pub fn before(&self, set: &Set, events: Events, within: &Set) -> Result<Set> {
        set.image(&*self.backward(events)?, within)
    }

    /// The union of a set for each of some events.
    pub fn any(&self, events: Events, set: impl Fn(&Steps) -> Result<Set>) -> Result<Set> {
        self.diagrams.any(self.members(events).map(|event| set(&self.events[event])))
    }

    pub fn conditions<'a>(&self, conditions: impl IntoIterator<Item = &'a Expr>) -> Result<Set> {
        let mut compiler = Compiler::new(self.model(), &self.layout, &self.diagrams);
        self.diagrams.all(conditions.into_iter().map(|condition| compiler.condition(condition)))
    }

    /// The states where the invariants of all specs hold.
    pub fn valid(&self) -> Result<Set> {
        self.conditions(self.model().blocks.iter().flat_map(|block| &block.extras.invariant))
    }

    fn locations(&self, block: usize, chosen: &[bool]) -> Result<Set> {
        let compiler = Compiler::new(self.model(), &self.layout, &self.diagrams);
        let chosen = (0..).zip(chosen).filter(|(_, is_chosen)| **is_chosen);
        self.diagrams.any(chosen.map(|(state, _)| compiler.range(Slot::Location(block), state..state + 1)))
    }

    /// The states where each block, taken alone and without its guards, can still reach a marked state.
    pub fn without_dead_ends(&self) -> Result<Set> {
        let blocks = self.model().blocks.iter().enumerate();
        self.diagrams.all(blocks.map(|(index, block)| self.locations(index, &block.can_finish())))
    }

    pub fn block_marked(&self, index: usize) -> Result<Set> {
        let block = &self.model().blocks[index];
        self.locations(index, &block.marked)?.and(&self.conditions(&block.extras.marked_when)?)
    }

    pub fn marked(&self) -> Result<Set> {
        self.diagrams.all((0..self.model().blocks.len()).map(|block| self.block_marked(block)))
    }
}
