//! What can be read off a solved game.
//!
//! Ties between decisions are broken by the most steps before a tick or a better promise. Those are worked out on
//! demand, among the few states that a given one reaches without a tick.

use super::attractor::Arena;
use super::diagram::Set;
use super::encoding::Events;
use super::region::Region;
use crate::engine::{Aim, Choice, Edge, Game, Handle, Promise, Selection, Space, Survey};
use crate::error::Result;
use crate::model::{Forcing, TICK};
use std::cell::RefCell;
use std::rc::Rc;

const PHASE: &str = "solving the game";

pub(super) struct Layers {
    region: Rc<Region>,
    arena: Arena,
    forcing: Forcing,
    targets: Set,
    /// For each number of ticks from 0, the states that cannot promise it. The last are those that lose.
    open: Vec<Set>,
    /// The latest that were needed: a promise, and the states near one that has it, by their steps.
    ranks: RefCell<(usize, Vec<Set>)>,
}

impl Layers {
    pub fn new(region: Rc<Region>, aim: &Aim) -> Result<Self> {
        region.encoding.begin(PHASE);
        let (targets, arena) = (
            region.select(&aim.targets)?,
            Arena::new(region.encoding.clone(), region.states.clone(), aim.forcing)?,
        );
        Ok(Layers {
            open: arena.solve(&targets)?,
            region,
            arena,
            forcing: aim.forcing,
            targets,
            ranks: RefCell::default(),
        })
    }

    pub fn targets(&self) -> &Set {
        &self.targets
    }

    pub fn survey_of(&self, selected: &Set) -> Result<Survey> {
        let (region, losing) = (&self.region, &self.open[self.open.len() - 1]);
        let winning = selected.minus(losing)?;
        let (mut slowest, mut undecided) = (winning.clone(), &self.open[..]);
        while !undecided.is_empty() {
            let (earlier, later) = undecided.split_at(undecided.len() / 2);
            let slower = winning.and(&later[0])?;
            (slowest, undecided) = if slower.is_empty() { (slowest, earlier) } else { (slower, &later[1..]) };
        }
        Ok(Survey {
            states: selected.count().into(),
            winning: winning.count().into(),
            slowest: region.pick(&slowest)?,
            loser: region.pick(&selected.and(losing)?)?,
        })
    }

    fn ticks(&self, state: Handle) -> Option<usize> {
        let values = self.region.values(state);
        Some(self.open.partition_point(|open| open.contains(&values)))
            .filter(|&ticks| ticks < self.open.len())
    }

    /// Sets that grow by one step at a time, from the states with a better promise until they have this one.
    fn rank(&self, state: Handle, ticks: usize) -> Result<Vec<Set>> {
        let Region { encoding, states, .. } = &*self.region;
        encoding.begin(PHASE);
        let late = ticks.checked_sub(1).map_or(states, |fewer| &self.open[fewer]);
        let (instant, unfinished) = (encoding.forward(Events::Instant)?, late.minus(&self.targets)?);
        let near = self.region.point(state)?.closure(&instant, &unfinished.minus(&self.open[ticks])?)?;
        let around = near.or(&near.image(&instant, states)?)?;
        let (impatient, mut ranks) = (self.arena.impatient(late, &near)?, vec![around.minus(&unfinished)?]);
        while let Some(won) = ranks.last().filter(|won| !self.region.is_in(won, state)) {
            let more = self.arena.one_step(&near.minus(won)?, won, &around.minus(won)?, &impatient)?;
            assert!(!more.is_empty(), "a winning state has a decision that makes progress");
            ranks.push(won.or(&more)?);
        }
        Ok(ranks)
    }
}

fn first_with(growing: &[Set], state: &[u32]) -> Option<usize> {
    Some(growing.partition_point(|set| !set.contains(state))).filter(|&place| place < growing.len())
}

impl Game for Layers {
    fn counts_steps(&self) -> bool {
        false
    }

    fn promise(&self, state: Handle) -> Result<Option<Promise>> {
        Ok(self.ticks(state).map(|ticks| Promise { ticks: ticks as u32, steps: 0 }))
    }

    fn choice(&self, state: Handle) -> Result<Option<Choice>> {
        let region = &self.region;
        let Some(layer) = self.ticks(state).filter(|_| !region.is_in(&self.targets, state)) else {
            return Ok(None);
        };
        let node = region.node(state)?;
        let fork = node.fork(region.model(), self.forcing);
        let keeps_promise = |edge: Edge| {
            self.ticks(edge.target).is_some_and(|ticks| ticks + usize::from(edge.event == TICK) <= layer)
        };
        let best: Vec<_> = fork
            .choices()
            .map(|(choice, _)| choice)
            .filter(|&choice| fork.outcomes(choice).all(keeps_promise))
            .collect();
        if best.len() == 1 || fork.outcomes(best[0]).all(|edge| edge.event == TICK) {
            return Ok(Some(best[0]));
        }
        let mut ranks = self.ranks.borrow_mut();
        if ranks.0 != layer || first_with(&ranks.1, &region.values(state)).is_none() {
            *ranks = (layer, self.rank(state, layer)?);
        }
        let rank = |edge: Edge| match edge.event {
            TICK => 0,
            _ => first_with(&ranks.1, &region.values(edge.target)).unwrap_or(usize::MAX),
        };
        Ok(best.into_iter().min_by_key(|&choice| fork.outcomes(choice).map(rank).max()))
    }

    fn survey(&self, among: &Selection) -> Result<Survey> {
        self.region.encoding.begin(PHASE);
        self.survey_of(&self.region.select(among)?)
    }
}
