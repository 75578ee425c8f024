//! A model as diagrams: the steps of its events, the relations that are made of them, and the sets that it names.

use super::distances::{Dijkstra, WeightedSteps};
use super::expressions::Compiler;
use super::kernel::{Diagrams, Direction, Relation, Set};
use super::layout::Layout;
use super::steps::{self, EventSteps, Transitions};
use crate::budget::Budget;
use crate::engine::Slot;
use crate::error::Result;
use crate::model::{DeadlineClock, EventId, Expr, Model, Situation, Stepper, TICK};
use crate::symbolic::sets::{Events, Metric, SetEncoding, StateSet, most_work};
use num_bigint::BigUint;
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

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

        diagrams.begin("encoding", most_work(budget));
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

    /// By event: the steps of another model, which has the same slots.
    pub fn steps_of(&self, model: &Model) -> Result<Vec<EventSteps>> {
        Ok(steps::compile(&mut Compiler::new(model, &self.layout, &self.diagrams))?.events)
    }

    fn compiler(&self) -> Compiler<'_> {
        Compiler::new(self.model(), &self.layout, &self.diagrams)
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
}

impl SetEncoding for Encoding {
    type Set = Set;
    type Distances = Dijkstra;

    fn stepper(&self) -> &Stepper {
        &self.stepper
    }

    fn budget(&self) -> &Budget {
        &self.budget
    }

    fn begin(&self, phase: &'static str) {
        self.diagrams.begin(phase, most_work(&self.budget));
    }

    fn name_work(&self, phase: &'static str) {
        self.diagrams.name_work(phase);
    }

    fn cap_work(&self, more: u64) {
        self.diagrams.cap_work(more);
    }

    fn has_passed_cap(&self) -> bool {
        self.diagrams.has_passed_cap()
    }

    fn spend(&self, work: u64) -> Result<()> {
        self.diagrams.spend(work)
    }

    fn values(&self, situation: &Situation) -> Vec<u32> {
        self.layout.encode(situation)
    }

    fn situation(&self, state: &[u32]) -> Situation {
        self.layout.decode(self.model(), state)
    }

    fn point(&self, state: &[u32]) -> Result<Set> {
        self.diagrams.point(state)
    }

    fn union(&self, sets: Vec<Set>) -> Result<Set> {
        self.diagrams.union(sets)
    }

    fn initial(&self) -> &Set {
        &self.initial
    }

    fn consistent(&self) -> &Set {
        &self.consistent
    }

    fn plant_can(&self, event: EventId) -> Result<Set> {
        Ok(self.events[event].plant_can.clone())
    }

    fn enabled(&self, event: EventId) -> Result<Set> {
        Ok(self.events[event].enabled.clone())
    }

    fn leading_alike(&self, one: EventId, other: EventId) -> Result<Set> {
        self.events[one].steps.meets(&self.events[other].steps)
    }

    fn satisfying<'a>(&self, conditions: impl IntoIterator<Item = &'a Expr>) -> Result<Set> {
        let mut compiler = self.compiler();
        self.diagrams.intersection(compiler.conditions(conditions)?)
    }

    fn block_marked(&self, index: usize) -> Result<Set> {
        let block = &self.model().blocks[index];
        if block.extras.deadline.is_some() {
            return self.compiler().equals(Slot::Location(index), DeadlineClock::OFF.into());
        }
        let at_marked_location = self.at_locations(index, &block.marked)?;
        at_marked_location.and(&self.satisfying(&block.extras.marked_when)?)
    }

    fn marked(&self) -> Result<Set> {
        let mut sets = Vec::new();
        for index in 0..self.model().blocks.len() {
            sets.push(self.block_marked(index)?);
        }
        self.diagrams.intersection(sets)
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

    fn relation_without(
        &self,
        events: Events,
        direction: Direction,
        excluded: &[Set],
    ) -> Result<Rc<Relation>> {
        let mut steps = Vec::new();
        for event in self.members(events) {
            steps.push(self.events[event].steps.minus(&excluded[event])?);
        }
        Ok(Rc::new(self.diagrams.relation(&steps, direction)?))
    }

    fn distances(
        &self,
        goals: Set,
        within: &Set,
        metric: Metric,
        excluded: Option<&[Set]>,
    ) -> Result<Dijkstra> {
        let costs = match metric {
            Metric::Steps => vec![(Events::All, 1)],
            // All events other than `tick` cost the same, so any one of them gives that cost.
            Metric::Path(objective) => vec![
                (Events::One(TICK), objective.cost(TICK)),
                (Events::AllButTick, objective.cost(EventId::new(1))),
            ],
        };
        let mut steps = Vec::new();
        for (events, cost) in costs {
            let relation = match excluded {
                Some(excluded) => self.relation_without(events, Direction::Backward, excluded)?,
                None => self.backward(events)?,
            };
            steps.push(WeightedSteps { cost, relation });
        }
        Ok(Dijkstra::new(goals, within, steps))
    }
}

impl StateSet for Set {
    type Relation = Relation;

    fn is_empty(&self) -> bool {
        self.is_empty()
    }

    fn is_known_equal(&self, other: &Set) -> bool {
        self == other
    }

    fn and(&self, other: &Set) -> Result<Set> {
        self.and(other)
    }

    fn or(&self, other: &Set) -> Result<Set> {
        self.or(other)
    }

    fn minus(&self, other: &Set) -> Result<Set> {
        self.minus(other)
    }

    fn image(&self, relation: &Relation, within: &Set) -> Result<Set> {
        self.image(relation, within)
    }

    fn closure(&self, relation: &Relation, within: &Set) -> Result<Set> {
        self.closure(relation, within)
    }

    fn contains(&self, state: &[u32]) -> bool {
        self.contains(state)
    }

    fn first(&self) -> Option<Vec<u32>> {
        self.first()
    }

    fn count(&self) -> Result<BigUint> {
        self.count()
    }
}
