//! The work that diagrams and zones each do in their own way, on top of their sets.

use super::arena::Arena;
use super::region::Region;
use super::sets::{RelationOf, SetEncoding, StateSet};
use crate::budget::Budget;
use crate::engine::{Edge, GivenUp, Handle, Policy, Sets};
use crate::error::Result;
use crate::model::{EventId, Forcing, Stepper};
use std::rc::Rc;

pub(super) trait Solver: SetEncoding {
    const SETS: Sets;
    type Promises: Promises<Self::Set>;
    type Rounds: Rounds<Self::Set>;

    /// The targets are among the states of the arena.
    fn solve(arena: &Arena<Self>, targets: &Self::Set) -> Result<Self::Promises>;
    /// Runs synthesis again, and keeps the order in which states go.
    fn rounds(&self) -> Result<Self::Rounds>;
    /// The starting states that the plant has beside these, which are the supervisor's.
    fn given_up(&self, starting: &Self::Set) -> Result<Option<GivenUp>>;
    /// Of another model, within so much work.
    fn has_supervisor(stepper: &Rc<Stepper>, budget: &Budget, work: u64) -> Result<bool>;

    /// Up to `most` of the `wanted` states, nearest to the source first. It reaches them all within `within`.
    fn nearest_few(
        region: &Region<Self>,
        source: Handle,
        wanted: Self::Set,
        within: &Self::Set,
        most: usize,
    ) -> Result<Vec<Handle>>;

    /// For the self-check: some of the steps of one event from a set, by the plainest means that will do.
    fn plain_steps(
        set: &Self::Set,
        _event: EventId,
        relation: &RelationOf<Self>,
        within: &Self::Set,
    ) -> Result<Self::Set> {
        set.image(relation, within)
    }

    /// A measure of the memory that the sets take.
    fn peak_nodes(region: &Region<Self>) -> usize;

    /// As [`Engine::policy`](crate::engine::Engine::policy).
    fn policy(_region: &Region<Self>, _goals: &[EventId], _forcing: Forcing) -> Result<Option<Policy>> {
        Ok(None)
    }
}

/// The fewest ticks that each state of an arena can promise.
pub(super) trait Promises<Set> {
    /// `None` if the state loses.
    fn ticks(&self, state: &[u32]) -> Option<u32>;
    fn losing(&self) -> &Set;
    /// Those of some winning states that need the most ticks.
    fn slowest_of(&self, winning: &Set) -> Result<Set>;
    /// The states that cannot promise so few ticks. It need be right only for those that one state reaches without a
    /// tick, and one tick later.
    fn unwon_near(&self, state: &[u32], ticks: u32) -> Result<Set>;

    fn can_promise(&self, state: &[u32], ticks: u32) -> bool {
        self.ticks(state).is_some_and(|fewest| fewest <= ticks)
    }

    /// As [`Game::steady_ticks`](crate::engine::Game::steady_ticks), with the targets left aside.
    fn steady_ticks(&self, _state: &[u32]) -> u32 {
        1
    }
}

/// The rounds in which synthesis removed states. Round 0 removes those that break a spec at once.
pub(super) trait Rounds<Set> {
    /// At least the legal states that can be reached through legal ones, and the states that those lead to.
    fn states(&self) -> &Set;
    /// The round in which a state went. It is past the last for a state that stays.
    fn round(&self, state: &[u32]) -> usize;
    /// The states that were left when a round from 1 on began.
    fn left_before(&self, round: usize) -> Result<Set>;

    /// Whether a transition to a state of the same round may be blamed too. No path of such transitions is endless.
    fn may_blame_within_round(&self, _source: &[u32], _edge: Edge) -> bool {
        false
    }

    /// As [`StateSet::steady_ticks`], for the states of every round.
    fn steady_ticks(&self, _state: &[u32]) -> u32 {
        1
    }
}
