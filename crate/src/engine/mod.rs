//! What an engine offers. The analyses are written against this, and know nothing of how states are stored.
//!
//! A [`Space`] steps single states. An [`Engine`] also answers for whole sets of them.

mod count;
mod fork;
mod makeup;
mod measure;
mod objective;
#[cfg(feature = "symbolic")]
mod partition;
#[cfg(feature = "symbolic")]
mod policy;
mod removal;
mod stage;
mod start;
mod state;
mod verification;
mod word;

pub use count::Count;
pub(crate) use fork::{Choice, Fork, Promise, Rivals};
pub(crate) use makeup::Makeup;
pub(crate) use measure::Measure;
#[cfg(feature = "symbolic")]
pub(crate) use measure::shortest_way;
pub(crate) use objective::Cost;
pub use objective::Objective;
#[cfg(feature = "symbolic")]
pub(crate) use partition::{Cell, Partition};
#[cfg(feature = "symbolic")]
pub(crate) use policy::{Policy, Slot, Strategy, Test, TestNode};
pub(crate) use removal::{Removal, Removals};
pub use stage::{EngineKind, Sets, Stage};
pub(crate) use start::GivenUp;
#[cfg(feature = "symbolic")]
pub(crate) use state::Register;
pub(crate) use state::{Handle, Naming, StateNumber};
pub(crate) use verification::Property;
pub use verification::Verification;
pub(crate) use word::{FoldedWord, Way, Word};

use crate::budget::Budget;
use crate::error::Result;
#[cfg(feature = "symbolic")]
use crate::model::Coordinate;
use crate::model::{EventId, Expr, Forcing, Model, Situation, Stepper, TICK};
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Edge {
    pub event: EventId,
    pub target: Handle,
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
    pub fn step(&self, event: EventId) -> Option<Handle> {
        let first = self.edges.partition_point(|edge| edge.event < event);
        self.edges.get(first).filter(|edge| edge.event == event).map(|edge| edge.target)
    }

    pub fn fork<'a>(
        &'a self,
        model: &'a Model,
        forcing: Forcing,
    ) -> Fork<'a, impl Iterator<Item = Edge> + Clone> {
        Fork { events: &model.events, forcing, edges: self.edges.iter().copied(), preempted: self.preempted }
    }
}

/// A graph whose states are stepped one at a time.
pub(crate) trait Space {
    /// The rules of the model whose blocks the states are made of.
    fn stepper(&self) -> &Stepper;
    fn makeup(&self) -> Makeup;
    fn naming(&self) -> Naming<'_>;
    fn node(&self, state: Handle) -> Result<Node>;
    /// What is not in the [`Makeup`] has its initial value.
    fn situation(&self, state: Handle) -> Situation;

    /// For a state that has `tick`: some n of at least 1, such that the states after fewer than n ticks are alike. They
    /// have the same events, marking and preemption, and the same pairs of edges with one target. No timer crosses its
    /// lower bound or its horizon, none of them differs in whether it is starting or has started, and nothing changes but
    /// timers and the counts of deadlines. The state after n ticks exists, and may differ.
    ///
    /// It need not be the largest such n. It may be `u32::MAX` where the tick leads to the state itself.
    fn steady_ticks(&self, _state: Handle) -> Result<u32> {
        Ok(1)
    }

    /// The state after a wait of at most the [`steady_ticks`](Self::steady_ticks).
    fn after_ticks(&self, mut state: Handle, ticks: u32) -> Result<Handle> {
        for _ in 0..ticks {
            state = self.node(state)?.step(TICK).expect("each state of a steady wait has a tick");
        }
        Ok(state)
    }

    fn model(&self) -> &Model {
        &self.stepper().model
    }

    fn is_numbered(&self) -> bool {
        matches!(self.naming(), Naming::Numbered(_))
    }

    /// `None` in a space whose states have no numbers.
    fn number(&self, state: Handle) -> Option<StateNumber> {
        match self.naming() {
            Naming::Numbered(_) => Some(StateNumber(state.index())),
            Naming::Registered(_) => None,
        }
    }

    /// `None` unless a state of this space has that number.
    fn with_number(&self, number: StateNumber) -> Option<Handle> {
        match self.naming() {
            Naming::Numbered(states) if number.0 < states => Some(Handle::new(number.0)),
            _ => None,
        }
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
    Among(Rc<[Handle]>),
    /// The starting states that follow a state which is before the start. Only a source is chosen so.
    StartingAfter(Handle),
    /// Those of a selection that are starting states, or follow one. Only a source is chosen so.
    Started(Box<Selection>),
}

impl Selection {
    /// Without the states that come only before the model's start.
    pub fn once_started(self, model: &Model) -> Selection {
        if model.start.is_some() { Selection::Started(Box::new(self)) } else { self }
    }

    /// For the targets of a question.
    pub fn contains(&self, space: &dyn Space, state: Handle, node: &Node) -> bool {
        match self {
            Selection::All => true,
            Selection::Enabling(event) => node.step(*event).is_some(),
            Selection::Meeting(condition) => condition.holds(&space.situation(state)),
            Selection::Among(states) => states.binary_search(&state).is_ok(),
            Selection::StartingAfter(_) | Selection::Started(_) => unreachable!("no target is chosen so"),
        }
    }
}

/// Where the controller wants to be, and what a forced event beats.
#[derive(Clone, PartialEq)]
pub(crate) struct Aim {
    pub targets: Selection,
    pub forcing: Forcing,
}

/// A graph that also answers for whole sets of its states.
pub(crate) trait Engine: Space {
    fn kind(&self) -> EngineKind {
        if self.is_numbered() { EngineKind::Explicit } else { EngineKind::Symbolic }
    }

    /// `None` on the explicit engine.
    fn sets(&self) -> Option<Sets> {
        None
    }

    /// Starts the limit on work afresh. All that is asked until the next call shares it.
    #[cfg(feature = "symbolic")]
    fn begin_question(&self) {}

    fn peak_nodes(&self) -> Option<usize> {
        None
    }

    /// Work past this much more fails as at a limit, until the next call. An engine that never does so ignores it.
    #[cfg(feature = "symbolic")]
    fn cap_work(&self, _more: u64) {}

    #[cfg(feature = "symbolic")]
    fn has_passed_cap(&self) -> bool {
        false
    }

    fn size(&self) -> Result<GraphSize>;
    fn is_empty(&self) -> bool;
    /// On zones a count can take far longer than all else, so only an answer that gives the number may ask for it.
    fn count(&self, selection: &Selection) -> Result<Count>;
    fn has_any(&self, selection: &Selection) -> Result<bool>;
    /// A selected state that a shortest trace reaches.
    fn nearest(&self, selection: &Selection) -> Result<Option<Handle>>;
    fn is_starting(&self, state: Handle) -> Result<bool>;
    /// Whether a state is a starting state, or follows one.
    fn has_started(&self, state: Handle) -> Result<bool>;
    /// Of a supervisor that is not empty. `None` if it has every starting state of the plant.
    fn given_up(&self) -> Result<Option<GivenUp>>;
    /// The first of the shortest traces from the initial state.
    fn trace_to(&self, state: Handle) -> Result<FoldedWord>;
    fn predecessors(&self, state: Handle, most: usize) -> Result<Vec<Handle>>;
    /// The fewest steps to a selected state.
    fn distances_to(&self, selection: &Selection) -> Result<Box<dyn Measure<u32> + '_>>;
    fn game(&self, aim: &Aim) -> Result<Rc<dyn Game>>;
    fn field(&self, aim: &Aim, source: Handle) -> Result<Rc<dyn Field>>;
    /// Those that the source can reach, of which the `most` nearest are listed.
    fn obstacles(&self, aim: &Aim, source: Handle, most: usize) -> Result<Obstacles>;
    /// Groups the selected states by the values of some parts. `None` if that makes more than `most` groups.
    #[cfg(feature = "symbolic")]
    fn partition(
        &self,
        among: &Selection,
        parts: &[Coordinate],
        aim: &Aim,
        most: usize,
    ) -> Result<Option<Partition>>;
    /// Of the supervisor: the product that it was cut from.
    fn removals(&self) -> Result<Rc<dyn Removals>>;
    /// Whether another model has a supervisor, by the means of this engine.
    fn has_supervisor(&self, model: &Model, budget: &Budget) -> Result<bool>;
    /// Of the supervisor: the self-check.
    fn verify(&self) -> Result<Verification>;

    /// Of the supervisor: it and a strategy for each goal, as tests on a state. `None` from an engine that stores
    /// states one by one, whose tests would be as large as its graph.
    #[cfg(feature = "symbolic")]
    fn policy(&self, _goals: &[EventId], _forcing: Forcing) -> Result<Option<Policy>> {
        Ok(None)
    }
}

#[derive(Clone)]
pub(crate) struct GraphSize {
    pub states: Count,
    pub transitions: Count,
}

/// The states where backtracking stops: each has no forcible path, but a transition to a state that has.
pub(crate) struct Obstacles {
    /// Counts them, which is left to whoever wants the number.
    pub count: Box<dyn Fn() -> Result<Count>>,
    /// Each with that transition.
    pub nearest: Vec<(Handle, Edge)>,
}

/// The solved game between the controller and the plant.
pub(crate) trait Game {
    /// Whether the steps of a promise are known. They are 0 otherwise.
    fn counts_steps(&self) -> bool;
    /// `None` in a losing state.
    fn promise(&self, state: Handle) -> Result<Option<Promise>>;
    /// The strategy. There is nothing to choose at a target, or in a losing state.
    fn choice(&self, state: Handle) -> Result<Option<Choice>>;
    /// For a state that has `tick`: some n of at least 1, of which the least is taken with [`Space::steady_ticks`].
    /// Of the states after fewer ticks than that, all or none are targets. Their promises, and those of their successors
    /// under any one event or `tick`, are all `None` or an affine function of the ticks passed. So a conjunction of
    /// inequalities between such promises holds on an interval.
    fn steady_ticks(&self, _state: Handle) -> Result<u32> {
        Ok(1)
    }
    fn survey(&self, among: &Selection) -> Result<Survey>;
    fn census(&self, among: &Selection) -> Result<Census>;
}

/// How some states fare in a game.
pub(crate) struct Survey {
    /// A winning state with the most ticks.
    pub slowest: Option<Handle>,
    pub loser: Option<Handle>,
}

/// The same with their counts.
pub(crate) struct Census {
    pub survey: Survey,
    pub states: Count,
    pub winning: Count,
}

/// The attraction field: the states on a walk of forcible steps from the source to a target.
pub(crate) trait Field {
    fn size(&self) -> Result<Count>;
    fn contains(&self, state: Handle) -> bool;
    /// The least cost of such a walk from each state of the field on. Other states have none.
    fn remaining(&self, objective: Objective) -> Result<Box<dyn Measure<Cost> + '_>>;
}
