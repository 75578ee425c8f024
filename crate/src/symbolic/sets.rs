//! What a way of storing sets of states offers. Decision diagrams and zones each have their own fixed points for
//! synthesis, the game and distances. All else is written once, against this.
//!
//! A single state is passed as its *values*: a list of numbers that only its encoding can read.

use crate::budget::Budget;
use crate::engine::{Cost, Objective};
use crate::error::{Error, Result};
use crate::model::{EventId, Expr, Model, Situation, Stepper, TICK};
use crate::text::grouped;
use num_bigint::BigUint;
use std::rc::Rc;

/// Sets do not visit states one by one, so the limit on states becomes a limit on work: this much for each.
const WORK_PER_STATE: u64 = 2_000;

pub(crate) fn most_work(budget: &Budget) -> u64 {
    (budget.limits.max_states as u64).saturating_mul(WORK_PER_STATE)
}

/// Ticks and steps are counted in 32 bits.
pub(super) fn too_long() -> Error {
    Error::TooLarge(format!("a run may have at most {} steps: use a longer tick", grouped(u32::MAX - 1)))
}

/// A backward relation leads from the target of each step to its source.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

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

impl Events {
    pub fn has(self, model: &Model, event: EventId) -> bool {
        let is_tick = event == TICK;
        match self {
            Events::All => true,
            Events::One(only) => event == only,
            Events::AllButTick => !is_tick,
            Events::Uncontrollable => !is_tick && !model.events[event].prohibitible,
            Events::Forcible => model.events[event].forcible,
        }
    }
}

/// What a run costs. Each step costs something.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Metric {
    Steps,
    Path(Objective),
}

pub(super) trait StateSet: Clone + 'static {
    /// The steps of some events, in one direction.
    type Relation;

    fn is_empty(&self) -> bool;
    /// A test that costs nothing. Two sets may be equal although it fails.
    fn is_known_equal(&self, other: &Self) -> bool;
    fn and(&self, other: &Self) -> Result<Self>;
    fn or(&self, other: &Self) -> Result<Self>;
    fn minus(&self, other: &Self) -> Result<Self>;
    /// The states of `within` that one step leads to.
    fn image(&self, relation: &Self::Relation, within: &Self) -> Result<Self>;
    /// This set, and what any number of steps into `within` lead to. The set itself need not lie in `within`.
    fn closure(&self, relation: &Self::Relation, within: &Self) -> Result<Self>;
    fn contains(&self, state: &[u32]) -> bool;
    /// The member with the least values.
    fn first(&self) -> Option<Vec<u32>>;
    fn count(&self) -> Result<BigUint>;

    /// A number of ticks from 1 on, during which neither a state nor its successors enter or leave the set, and no
    /// clock passes a bound.
    fn steady_ticks(&self, _state: &[u32]) -> u32 {
        1
    }

    fn intersects(&self, other: &Self) -> Result<bool> {
        Ok(!self.and(other)?.is_empty())
    }

    fn is_subset(&self, other: &Self) -> Result<bool> {
        Ok(self.minus(other)?.is_empty())
    }
}

/// The least cost from each state to some goals. The search goes only as far as it is asked.
pub(super) trait Distances {
    /// `None` if the state cannot reach a goal.
    fn cost_of(&mut self, state: &[u32]) -> Result<Option<Cost>>;
    /// Ends the search. The states that cost more than any asked for so far may then have no cost.
    fn stop(&mut self);

    /// As [`Measure::steady_ticks`](crate::engine::Measure::steady_ticks).
    fn steady_ticks(&mut self, _state: &[u32]) -> Result<u32> {
        Ok(1)
    }
}

pub(super) type RelationOf<Encoding> = <<Encoding as SetEncoding>::Set as StateSet>::Relation;

/// A model as sets of states, and as relations between them.
pub(super) trait SetEncoding: Sized + 'static {
    type Set: StateSet;
    type Distances: Distances;

    fn stepper(&self) -> &Stepper;
    fn budget(&self) -> &Budget;

    /// Names the work that follows, and gives it the whole limit.
    fn begin(&self, phase: &'static str);
    /// Names the work that follows in reports of progress. It stays under the limit that is in force.
    fn name_work(&self, phase: &'static str);
    /// Allows only this much more work, whatever is begun, until the next call. `u64::MAX` lifts the cap.
    fn cap_work(&self, more: u64);
    fn has_passed_cap(&self) -> bool;
    /// Counts work that is done beside the sets. It is held against the cap alone.
    fn spend(&self, work: u64) -> Result<()>;

    fn values(&self, situation: &Situation) -> Vec<u32>;
    fn situation(&self, state: &[u32]) -> Situation;
    fn point(&self, state: &[u32]) -> Result<Self::Set>;
    fn union(&self, sets: Vec<Self::Set>) -> Result<Self::Set>;

    fn initial(&self) -> &Self::Set;
    /// The states in which each event that is not defined has its timer at 0. Every reachable state is among them.
    fn consistent(&self) -> &Self::Set;
    /// The states where the plant can do an event, as far as its blocks and the timers go.
    fn plant_can(&self, event: EventId) -> Result<Self::Set>;
    /// Of those, the states where every spec can take it too.
    fn enabled(&self, event: EventId) -> Result<Self::Set>;
    /// The states from which two events both lead to one state.
    fn leading_alike(&self, one: EventId, other: EventId) -> Result<Self::Set>;
    /// The states where all of these hold.
    fn satisfying<'a>(&self, conditions: impl IntoIterator<Item = &'a Expr>) -> Result<Self::Set>;
    fn block_marked(&self, block: usize) -> Result<Self::Set>;
    fn marked(&self) -> Result<Self::Set>;

    fn relation(&self, events: Events, direction: Direction) -> Result<Rc<RelationOf<Self>>>;
    /// The same without the steps from some states, which are given by event.
    fn relation_without(
        &self,
        events: Events,
        direction: Direction,
        excluded: &[Self::Set],
    ) -> Result<Rc<RelationOf<Self>>>;
    /// For the runs to `goals` that do not leave `within` on the way. If there are `excluded` states, an event does not
    /// occur in those.
    fn distances(
        &self,
        goals: Self::Set,
        within: &Self::Set,
        metric: Metric,
        excluded: Option<&[Self::Set]>,
    ) -> Result<Self::Distances>;

    fn model(&self) -> &Model {
        &self.stepper().model
    }

    fn members(&self, events: Events) -> impl Iterator<Item = EventId> {
        let model = self.model();
        let candidates = match events {
            Events::One(only) => only.index()..only.index() + 1,
            _ => 0..model.events.len(),
        };
        candidates.map(EventId::new).filter(move |&event| events.has(model, event))
    }

    fn forward(&self, events: Events) -> Result<Rc<RelationOf<Self>>> {
        self.relation(events, Direction::Forward)
    }

    fn backward(&self, events: Events) -> Result<Rc<RelationOf<Self>>> {
        self.relation(events, Direction::Backward)
    }

    /// The states of `among` from which one of these events leads into `targets`.
    fn leading_into(&self, targets: &Self::Set, events: Events, among: &Self::Set) -> Result<Self::Set> {
        let backward = self.backward(events)?;
        targets.image(&backward, among)
    }

    /// The states of `among` from which none of these events leads into `targets`.
    fn not_leading_into(&self, targets: &Self::Set, events: Events, among: &Self::Set) -> Result<Self::Set> {
        among.minus(&self.leading_into(targets, events, among)?)
    }

    /// The states where an event can occur in the graph that has just these states.
    fn enabling(&self, event: EventId, states: &Self::Set) -> Result<Self::Set> {
        self.leading_into(states, Events::One(event), states)
    }

    /// The union of one set for each of some events.
    fn union_over(&self, events: Events, set_of: impl Fn(EventId) -> Result<Self::Set>) -> Result<Self::Set> {
        let mut sets = Vec::new();
        for event in self.members(events) {
            sets.push(set_of(event)?);
        }
        self.union(sets)
    }

    /// The states where the invariants of all specs hold.
    fn keeping_invariants(&self) -> Result<Self::Set> {
        self.satisfying(self.model().blocks.iter().flat_map(|block| &block.extras.invariant))
    }

    /// The consistent states that keep the invariants, and where the specs refuse nothing that cannot be stopped.
    fn legal_states(&self) -> Result<Self::Set> {
        let refusing = |event: EventId| self.plant_can(event)?.minus(&self.enabled(event)?);
        let refuses_uncontrollable = self.union_over(Events::Uncontrollable, refusing)?;
        let mut cannot_preempt = refusing(TICK)?;
        if !cannot_preempt.is_empty() {
            let can_force = self.union_over(Events::Forcible, |event| self.enabled(event))?;
            cannot_preempt = cannot_preempt.minus(&can_force)?;
        }

        let invariants = self.keeping_invariants()?;
        self.consistent().and(&invariants)?.minus(&refuses_uncontrollable)?.minus(&cannot_preempt)
    }
}
