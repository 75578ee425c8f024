//! What can be read off a solved game: the promise and the decision of a single state, and surveys of sets.
//!
//! Where several decisions keep a state's promise, the tie is broken by the most steps that can pass before a tick, a
//! target or a better promise. Those *ranks* are worked out on demand, among the few states that the given one reaches
//! without a tick.

use super::arena::Arena;
use super::region::Region;
use super::sets::{Events, StateSet};
use super::solver::{Promises, Solver};
use crate::engine::{Aim, Census, Choice, Edge, Game, Handle, Promise, Selection, Space, Survey};
use crate::error::Result;
use crate::model::TICK;
use std::cell::RefCell;
use std::rc::Rc;

const PHASE: &str = "solving the game";

pub(super) struct SolvedGame<E: Solver> {
    region: Rc<Region<E>>,
    arena: Arena<E>,
    targets: E::Set,
    promises: E::Promises,
    /// The latest that were needed. The next state of a run can mostly use them too.
    ranks: RefCell<Ranks<E::Set>>,
}

/// The ranks of the states near one state.
struct Ranks<Set> {
    /// The promise of that state.
    ticks: u32,
    /// For each rank from 0, the states that have at most that.
    at_most: Vec<Set>,
}

impl<Set: StateSet> Ranks<Set> {
    fn of(&self, state: &[u32]) -> Option<usize> {
        let rank = self.at_most.partition_point(|set| !set.contains(state));
        (rank < self.at_most.len()).then_some(rank)
    }
}

impl<E: Solver> SolvedGame<E> {
    pub fn new(region: Rc<Region<E>>, aim: &Aim) -> Result<Self> {
        region.encoding.name_work(PHASE);
        let targets = region.select_safe(&aim.targets)?;
        let arena =
            Arena::new(region.encoding.clone(), region.safe.clone(), region.states.clone(), aim.forcing)?;
        let promises = E::solve(&arena, &targets)?;
        let ranks = RefCell::new(Ranks { ticks: 0, at_most: Vec::new() });
        Ok(SolvedGame { region, arena, targets, promises, ranks })
    }

    pub fn targets(&self) -> &E::Set {
        &self.targets
    }

    fn survey_of(&self, selected: &E::Set) -> Result<Survey> {
        let losing = self.promises.losing();
        let winning = selected.minus(losing)?;
        let slowest = self.promises.slowest_of(&winning)?;
        Ok(Survey { slowest: self.region.pick(&slowest)?, loser: self.region.pick(&selected.and(losing)?)? })
    }

    pub fn census_of(&self, selected: &E::Set) -> Result<Census> {
        let survey = self.survey_of(selected)?;
        let states = self.region.count(selected)?;
        let winning = match survey.loser {
            Some(_) => self.region.count(&selected.minus(self.promises.losing())?)?,
            None => states.clone(),
        };
        Ok(Census { survey, states, winning })
    }

    /// The fewest ticks that a state can promise. `None` if it loses.
    fn ticks(&self, state: Handle) -> Option<u32> {
        self.promises.ticks(&self.region.values(state))
    }

    /// Whether a promise of this many ticks can still be kept after a transition.
    fn keeps_promise(&self, edge: Edge, promised: u32) -> bool {
        let spent = u32::from(edge.event == TICK);
        let target = self.region.values(edge.target);
        promised.checked_sub(spent).is_some_and(|left| self.promises.can_promise(&target, left))
    }

    /// Ranks the states near one that promises these ticks, up to the rank of that state itself. Rank 0 is for the
    /// targets, and for the states that promise fewer ticks.
    fn ranks_near(&self, state: Handle, ticks: u32) -> Result<Ranks<E::Set>> {
        let Region { encoding, safe, .. } = &*self.region;
        encoding.name_work(PHASE);
        let unwon = |ticks| self.promises.unwon_near(&self.region.values(state), ticks);
        let too_late = if ticks == 0 { safe.clone() } else { unwon(ticks - 1)? };
        let without_tick = encoding.forward(Events::AllButTick)?;
        let above_rank_zero = too_late.minus(&self.targets)?;

        let near = {
            let start = self.region.point(state)?;
            let same_promise = above_rank_zero.minus(&unwon(ticks)?)?;
            start.closure(&without_tick, &same_promise)?
        };
        let with_successors = near.or(&near.image(&without_tick, safe)?)?;
        let must_act = self.arena.must_act(&too_late, &near)?;
        let mut at_most = vec![with_successors.minus(&above_rank_zero)?];

        // Each round adds the states with a decision that leads only to lower ranks. All of `near` wins without leaving
        // `with_successors` before a tick, so each round adds some, until `state` is among them.
        while let Some(ranked) = at_most.last()
            && !self.region.is_in(ranked, state)
        {
            let next = {
                let candidates = near.minus(ranked)?;
                let unranked = with_successors.minus(ranked)?;
                self.arena.won_in_one_step(&candidates, ranked, &unranked, &must_act)?
            };
            assert!(!next.is_empty(), "a winning state has a decision that makes progress");
            at_most.push(ranked.or(&next)?);
        }
        Ok(Ranks { ticks, at_most })
    }

    /// The rank that a transition leads to. A tick is progress in itself, and a state that has no rank is the worst.
    fn rank_after(&self, edge: Edge, ranks: &Ranks<E::Set>) -> usize {
        if edge.event == TICK {
            return 0;
        }
        ranks.of(&self.region.values(edge.target)).unwrap_or(usize::MAX)
    }
}

impl<E: Solver> Game for SolvedGame<E> {
    fn counts_steps(&self) -> bool {
        false
    }

    fn promise(&self, state: Handle) -> Result<Option<Promise>> {
        Ok(self.ticks(state).map(|ticks| Promise { ticks, steps: 0 }))
    }

    fn choice(&self, state: Handle) -> Result<Option<Choice>> {
        let Some(ticks) = self.ticks(state) else { return Ok(None) };
        if self.region.is_in(&self.targets, state) {
            return Ok(None);
        }

        let node = self.region.node(state)?;
        let fork = node.fork(self.region.model(), self.arena.forcing);
        let mut best = Vec::new();
        for (choice, _) in fork.choices() {
            if fork.outcomes(choice).all(|edge| self.keeps_promise(edge, ticks)) {
                best.push(choice);
            }
        }

        // No ranks are needed if there is no tie, or if the first decision leads to a tick, which none can beat.
        if best.len() == 1 || fork.outcomes(best[0]).all(|edge| edge.event == TICK) {
            return Ok(Some(best[0]));
        }

        let mut ranks = self.ranks.borrow_mut();
        if ranks.ticks != ticks || ranks.of(&self.region.values(state)).is_none() {
            *ranks = self.ranks_near(state, ticks)?;
        }
        let worst_rank =
            |&choice: &Choice| fork.outcomes(choice).map(|edge| self.rank_after(edge, &ranks)).max();
        Ok(best.into_iter().min_by_key(worst_rank))
    }

    fn steady_ticks(&self, state: Handle) -> Result<u32> {
        let values = self.region.values(state);
        Ok(self.promises.steady_ticks(&values).min(self.targets.steady_ticks(&values)))
    }

    fn survey(&self, among: &Selection) -> Result<Survey> {
        self.region.encoding.name_work(PHASE);
        self.survey_of(&self.region.select(among)?)
    }

    fn census(&self, among: &Selection) -> Result<Census> {
        self.region.encoding.name_work(PHASE);
        self.census_of(&self.region.select(among)?)
    }
}
