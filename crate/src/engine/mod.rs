//! What an engine offers. The analyses are written against this, and know nothing of how states are stored.
//!
//! A [`Space`] steps single states. An [`Engine`] also answers for whole sets of them.

mod count;
mod fork;
#[cfg(feature = "symbolic")]
mod partition;
mod removal;
mod verification;

pub use count::Count;
pub(crate) use fork::{Choice, Fork, Promise};
#[cfg(feature = "symbolic")]
pub(crate) use partition::{Cell, Partition};
pub(crate) use removal::{Removal, Removals};
pub(crate) use verification::Property;
pub use verification::Verification;

use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::model::{Block, EventId, Expr, Forcing, Model, Part, Role, Situation, Stepper, TICK, Term};
use serde::Deserialize;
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
        /// The largest part of the timed graph under the specs that is controllable and nonblocking.
        #[default]
        Supervisor,
        /// The supervisor without `tick`, minimised.
        Projected,
        /// The plant under the local automata.
        Decentralized,
        /// One block, by its place in [`Outline::blocks`](crate::Outline::blocks).
        Block(usize),
        /// One local automaton, by its place in [`Localization::locals`](crate::Localization::locals).
        Local(usize),
    }

    /// One of the two engines.
    #[derive(Copy, Default, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum EngineKind {
        /// States are explored one by one, and have numbers.
        #[default]
        Explicit,
        /// Sets of states are decision diagrams.
        Symbolic,
    }

    /// What the best path has least of. The other count breaks ties.
    #[derive(Copy, Default, Eq, Deserialize)]
    #[serde(rename_all = "snake_case")]
    pub enum Objective {
        /// The temporal optimum.
        #[default]
        Ticks,
        /// The spatial optimum: the fewest steps other than `tick`.
        Events,
    }
}

impl Stage {
    /// For the stages that either engine can hold.
    pub(crate) fn product(self) -> Option<Makeup> {
        match self {
            Stage::Activity => Some(Makeup::Activities),
            Stage::Timed => Some(Makeup::TimedPlant),
            Stage::Supervisor => Some(Makeup::TimedPlantAndSpecs),
            _ => None,
        }
    }
}

/// The objective in the high half and the tie-breaker in the low, so that sums compare as pairs.
pub(crate) type Cost = u64;

impl Objective {
    pub(crate) fn cost(self, event: EventId) -> Cost {
        if (event == TICK) == (self == Objective::Ticks) { 1 << 32 } else { 1 }
    }
}

/// A handle on a state of one [`Space`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct StateId(u32);

impl StateId {
    pub const INITIAL: StateId = StateId(0);
    /// State numbers end below this, so a caller's number is never taken for a handle of an engine that has none.
    const UNNUMBERED: usize = 1 << 30;

    /// Whether this can only be a number. The initial state is 0 in every engine.
    pub fn is_number(id: usize) -> bool {
        (1..StateId::UNNUMBERED).contains(&id)
    }

    /// The handle on the state that an engine without numbers met at this place.
    #[cfg(feature = "symbolic")]
    pub fn unnumbered(place: usize) -> Self {
        StateId::new(if place == 0 { 0 } else { StateId::UNNUMBERED + place })
    }

    #[cfg(feature = "symbolic")]
    pub fn place_met(self) -> usize {
        self.index() % StateId::UNNUMBERED
    }

    #[inline(always)]
    pub fn new(index: usize) -> Self {
        StateId(index as u32)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Edge {
    pub event: EventId,
    pub target: StateId,
}

/// What one state offers.
#[derive(Clone, Default)]
pub(crate) struct Node {
    /// In the order of their events.
    pub edges: Vec<Edge>,
    pub marked: bool,
    /// The plant can tick here and this graph does not.
    pub preempted: bool,
}

impl Node {
    pub fn step(&self, event: EventId) -> Option<StateId> {
        self.edges.iter().find(|edge| edge.event == event).map(|edge| edge.target)
    }

    pub fn fork<'a>(
        &'a self,
        model: &'a Model,
        forcing: Forcing,
    ) -> Fork<'a, impl Iterator<Item = Edge> + Clone> {
        Fork { events: &model.events, forcing, edges: self.edges.iter().copied(), preempted: self.preempted }
    }
}

/// What the states of a graph are made of.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Makeup {
    /// They have no meaning of their own.
    Nothing,
    /// One block, by its place in the model.
    Block(usize),
    Activities,
    TimedPlant,
    TimedPlantAndSpecs,
}

impl Makeup {
    pub fn has_block(self, model: &Model, block: usize) -> bool {
        match self {
            Makeup::Nothing => false,
            Makeup::Block(own) => own == block,
            Makeup::Activities | Makeup::TimedPlant => model.blocks[block].role != Role::Spec,
            Makeup::TimedPlantAndSpecs => true,
        }
    }

    pub fn blocks(self, model: &Model) -> impl Iterator<Item = (usize, &Block)> {
        model.blocks.iter().enumerate().filter(move |(index, _)| self.has_block(model, *index))
    }

    /// Block by block. A single block is shown as it is written, so its variables have no values.
    pub fn parts(self, model: &Model) -> impl Iterator<Item = Part> {
        self.blocks(model).flat_map(move |(index, block)| {
            let location = (!block.extras.is_stateless).then_some(Part::Location(index));
            let variables = model.variables_of(index).filter(move |_| self.is_product());
            location.into_iter().chain(variables.map(Part::Variable))
        })
    }

    /// Such as `M1 idle · Belt.bottles = 2`.
    pub fn label(self, model: &Model, situation: &Situation) -> String {
        self.parts(model).map(|part| part.label(model, situation)).collect::<Vec<_>>().join(" · ")
    }

    /// Refuses a condition that reads what these states do not have.
    pub fn check(self, model: &Model, condition: &Expr) -> Result<()> {
        let mut is_known = true;
        condition.for_each_reading(&mut |reading| {
            is_known &= match *reading {
                Term::Is(block, _) => self.has_block(model, block),
                Term::Variable(id) => self.is_product() && self.has_block(model, model.variables[id].block),
                _ => self.has_timers(),
            }
        });
        let unknown = "the condition reads a block, a variable or a timer that this stage does not have";
        if is_known { Ok(()) } else { Err(Error::Input(unknown.into())) }
    }

    pub fn is_product(self) -> bool {
        !matches!(self, Makeup::Nothing | Makeup::Block(_))
    }

    pub fn has_timers(self) -> bool {
        matches!(self, Makeup::TimedPlant | Makeup::TimedPlantAndSpecs)
    }
}

/// A graph whose states are stepped one at a time.
pub(crate) trait Space {
    /// The rules of the model whose blocks the states are made of.
    fn stepper(&self) -> &Stepper;
    fn makeup(&self) -> Makeup;
    fn node(&self, state: StateId) -> Result<Node>;
    /// What is not in the [`Makeup`] has its initial value.
    fn situation(&self, state: StateId) -> Situation;

    fn model(&self) -> &Model {
        &self.stepper().model
    }

    /// Whether a handle is a number that people may be shown.
    fn is_numbered(&self) -> bool {
        true
    }
}

/// A set of states, by its description.
#[derive(Clone, PartialEq)]
pub(crate) enum Selection {
    All,
    /// Those where this event can occur.
    Enabling(EventId),
    Meeting(Expr),
    /// These, which are in order.
    Among(Rc<[StateId]>),
}

impl Selection {
    pub fn contains(&self, space: &dyn Space, state: StateId, node: &Node) -> bool {
        match self {
            Selection::All => true,
            Selection::Enabling(event) => node.step(*event).is_some(),
            Selection::Meeting(condition) => condition.holds(&space.situation(state)),
            Selection::Among(states) => states.binary_search(&state).is_ok(),
        }
    }
}

/// Where the controller wants to be, and what a forced event beats.
#[derive(Clone, PartialEq)]
pub(crate) struct Aim {
    pub targets: Selection,
    pub forcing: Forcing,
}

/// A number for each state that has one.
pub(crate) type Measure<'a, T> = Box<dyn Fn(StateId) -> Result<Option<T>> + 'a>;

pub(crate) trait Engine: Space {
    fn kind(&self) -> EngineKind {
        if self.is_numbered() { EngineKind::Explicit } else { EngineKind::Symbolic }
    }

    fn peak_nodes(&self) -> Option<usize> {
        None
    }

    /// A handle on a state of the same stage in the explicit engine.
    fn adopt(&self, numbered: &dyn Space, state: StateId) -> Result<StateId>;
    /// The states and the transitions.
    fn size(&self) -> Result<(Count, Count)>;
    fn is_empty(&self) -> bool;
    /// Takes back a handle that a caller was given.
    fn existing(&self, id: usize) -> Result<StateId>;
    fn count(&self, selection: &Selection) -> Result<Count>;
    /// A selected state that a shortest trace reaches.
    fn nearest(&self, selection: &Selection) -> Result<Option<StateId>>;
    /// The first of the shortest traces from the initial state.
    fn trace_to(&self, state: StateId) -> Result<Vec<EventId>>;
    fn predecessors(&self, state: StateId, most: usize) -> Result<Vec<StateId>>;
    /// The fewest steps to a selected state.
    fn distances_to(&self, selection: &Selection) -> Result<Measure<'_, u32>>;
    fn game(&self, aim: &Aim) -> Result<Rc<dyn Game>>;
    fn field(&self, aim: &Aim, source: StateId) -> Result<Rc<dyn Field>>;
    /// The states where backtracking stops: each has no forcible path, but a transition to a state that has.
    /// Gives how many the source can reach, and the `most` nearest with that transition.
    fn obstacles(&self, aim: &Aim, source: StateId, most: usize) -> Result<(Count, Vec<(StateId, Edge)>)>;
    /// Groups the selected states by the values of some parts. `None` if that makes more than `most` groups.
    #[cfg(feature = "symbolic")]
    fn partition(
        &self,
        among: &Selection,
        parts: &[Part],
        aim: &Aim,
        most: usize,
    ) -> Result<Option<Partition>>;
    /// Of the supervisor: the product that it was cut from.
    fn removals(&self) -> Result<Rc<dyn Removals>>;
    /// Whether another model has a supervisor, by the means of this engine.
    fn has_supervisor(&self, model: &Model, budget: &Budget) -> Result<bool>;
    /// Of the supervisor: the self-check.
    fn verify(&self) -> Result<Verification>;
}

/// The solved game between the controller and the plant.
pub(crate) trait Game {
    /// Whether the steps of a promise are known. They are 0 otherwise.
    fn counts_steps(&self) -> bool;
    /// `None` in a losing state.
    fn promise(&self, state: StateId) -> Result<Option<Promise>>;
    /// The strategy. There is nothing to choose at a target, or in a losing state.
    fn choice(&self, state: StateId) -> Result<Option<Choice>>;
    fn survey(&self, among: &Selection) -> Result<Survey>;
}

/// How some states fare in a game.
pub(crate) struct Survey {
    pub states: Count,
    pub winning: Count,
    /// A winning state with the most ticks.
    pub slowest: Option<StateId>,
    pub loser: Option<StateId>,
}

/// The attraction field: the states on a walk of forcible steps from the source to a target.
pub(crate) trait Field {
    fn size(&self) -> Count;
    fn contains(&self, state: StateId) -> bool;
    /// The least cost of such a walk from each state of the field on.
    fn remaining(&self, objective: Objective) -> Result<Measure<'_, Cost>>;
}
