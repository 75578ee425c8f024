//! A model as diagrams: the steps of its events, the relations that are made of them, and the sets that it names.

use super::diagram::{Diagrams, Direction, Relation, Set};
use super::expressions::Compiler;
use super::layout::Layout;
use super::steps::{self, EventSteps, Transitions};
use crate::budget::Budget;
use crate::engine::Slot;
use crate::error::Result;
use crate::model::{DeadlineClock, EventId, Expr, Model, Situation, Stepper, TICK};
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

/// Diagrams do not visit states one by one, so the limit on states becomes a limit on work: this much for each.
const WORK_PER_STATE: u64 = 2_000;

/// Some of the events.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Events {
    All,
    One(EventId),
    AllButTick,
    /// Those that are not prohibitible, without `tick`.
    Uncontrollable,
    Forcible,
}

pub(super) struct Encoding {
    pub stepper: Rc<Stepper>,
    pub budget: Budget,
    pub layout: Layout,
    pub diagrams: Diagrams,
    /// By event.
    pub events: Vec<EventSteps>,
    /// The states in which each event that is not defined has its timer at 0. Every reachable state is among them.
    pub consistent: Set,
    pub initial: Set,
    /// Each is compiled when it is first needed.
    relations: RefCell<HashMap<(Events, Direction), Rc<Relation>>>,
}

impl Encoding {
    pub fn new(stepper: Rc<Stepper>, layout: Layout, budget: &Budget, cap: u64) -> Result<Self> {
        let model = &*stepper.model;
        let diagrams = Diagrams::new(&layout.sizes(), budget)?;

        diagrams.begin("encoding", Encoding::most_work(budget));
        diagrams.cap_work(cap);
        let Transitions { events, consistent } =
            steps::compile(&mut Compiler::new(model, &layout, &diagrams))?;
        let initial = diagrams.point(&layout.encode(&stepper.initial()))?;

        Ok(Encoding {
            stepper,
            budget: budget.clone(),
            layout,
            diagrams,
            events,
            consistent,
            initial,
            relations: RefCell::default(),
        })
    }

    fn most_work(budget: &Budget) -> u64 {
        (budget.limits.max_states as u64).saturating_mul(WORK_PER_STATE)
    }

    /// Names the work that follows, and gives it the whole limit.
    pub fn begin(&self, phase: &'static str) {
        self.diagrams.begin(phase, Encoding::most_work(&self.budget));
    }

    pub fn model(&self) -> &Model {
        &self.stepper.model
    }

    /// A state as the diagrams have it.
    pub fn values(&self, situation: &Situation) -> Vec<u32> {
        self.layout.encode(situation)
    }

    pub fn members(&self, events: Events) -> impl Iterator<Item = EventId> {
        let model = self.model();
        let candidates = match events {
            Events::One(only) => only.index()..only.index() + 1,
            _ => 0..model.events.len(),
        };
        candidates.map(EventId::new).filter(move |&event| match events {
            Events::All | Events::One(_) => true,
            Events::AllButTick => event != TICK,
            Events::Uncontrollable => event != TICK && !model.events[event].prohibitible,
            Events::Forcible => model.events[event].forcible,
        })
    }

    fn relation(&self, events: Events, direction: Direction) -> Result<Rc<Relation>> {
        if let Some(known) = self.relations.borrow().get(&(events, direction)) {
            return Ok(known.clone());
        }

        let steps = self.members(events).map(|event| &self.events[event].steps);
        let relation = Rc::new(self.diagrams.relation(steps, direction)?);
        self.relations.borrow_mut().insert((events, direction), relation.clone());
        Ok(relation)
    }

    pub fn forward(&self, events: Events) -> Result<Rc<Relation>> {
        self.relation(events, Direction::Forward)
    }

    pub fn backward(&self, events: Events) -> Result<Rc<Relation>> {
        self.relation(events, Direction::Backward)
    }

    /// The states of `among` from which one of these events leads into `targets`.
    pub fn leading_into(&self, targets: &Set, events: Events, among: &Set) -> Result<Set> {
        let backward = self.backward(events)?;
        targets.image(&backward, among)
    }

    /// The states of `among` from which none of these events leads into `targets`.
    pub fn not_leading_into(&self, targets: &Set, events: Events, among: &Set) -> Result<Set> {
        among.minus(&self.leading_into(targets, events, among)?)
    }

    /// The states where an event can occur in the graph that has just these states.
    pub fn enabling(&self, event: EventId, states: &Set) -> Result<Set> {
        self.leading_into(states, Events::One(event), states)
    }

    /// The union of one set for each of some events.
    pub fn union_over(&self, events: Events, set_of: impl Fn(EventId) -> Result<Set>) -> Result<Set> {
        let mut sets = Vec::new();
        for event in self.members(events) {
            sets.push(set_of(event)?);
        }
        self.diagrams.union(sets)
    }

    /// By event: the steps of another model, which has the same slots.
    pub fn steps_of(&self, model: &Model) -> Result<Vec<EventSteps>> {
        Ok(steps::compile(&mut Compiler::new(model, &self.layout, &self.diagrams))?.events)
    }

    fn compiler(&self) -> Compiler<'_> {
        Compiler::new(self.model(), &self.layout, &self.diagrams)
    }

    /// The states where all of these hold.
    pub fn satisfying<'a>(&self, conditions: impl IntoIterator<Item = &'a Expr>) -> Result<Set> {
        let mut compiler = self.compiler();
        self.diagrams.intersection(compiler.conditions(conditions)?)
    }

    /// The states where the invariants of all specs hold.
    pub fn keeping_invariants(&self) -> Result<Set> {
        self.satisfying(self.model().blocks.iter().flat_map(|block| &block.extras.invariant))
    }

    /// The states where a block is at one of the chosen locations.
    fn at_locations(&self, block: usize, is_chosen: &[bool]) -> Result<Set> {
        let compiler = self.compiler();
        let mut sets = Vec::new();
        let mut start = 0;
        for run in is_chosen.chunk_by(|one, next| one == next) {
            let end = start + run.len() as i64;
            if run[0] {
                sets.push(compiler.range(Slot::Location(block), start..end)?);
            }
            start = end;
        }
        self.diagrams.union(sets)
    }

    /// The states where each block, taken alone and without its guards, can still reach a marked state.
    pub fn without_dead_ends(&self) -> Result<Set> {
        let mut sets = Vec::new();
        for (index, block) in self.model().blocks.iter().enumerate() {
            // A deadline can be met from each of its states.
            if block.extras.deadline.is_none() {
                sets.push(self.at_locations(index, &block.can_finish())?);
            }
        }
        self.diagrams.intersection(sets)
    }

    pub fn block_marked(&self, index: usize) -> Result<Set> {
        let block = &self.model().blocks[index];
        if block.extras.deadline.is_some() {
            return self.compiler().equals(Slot::Location(index), DeadlineClock::OFF.into());
        }
        let at_marked_location = self.at_locations(index, &block.marked)?;
        at_marked_location.and(&self.satisfying(&block.extras.marked_when)?)
    }

    pub fn marked(&self) -> Result<Set> {
        let mut sets = Vec::new();
        for index in 0..self.model().blocks.len() {
            sets.push(self.block_marked(index)?);
        }
        self.diagrams.intersection(sets)
    }
}
