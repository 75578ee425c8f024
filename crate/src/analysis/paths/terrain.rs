//! The forcible steps within the attraction field, and what they cost.

use crate::analysis::Placed;
use crate::analysis::leap::Leap;
use crate::engine::{self, Edge, Field, Handle, Measure, Objective};
use crate::error::Result;
use crate::model::{EventId, TICK};
use std::cell::Cell;

/// As the engine's, with halves of 64 bits, since a detour may take more ticks than any best path does.
pub(super) type Cost = u128;

/// The cost of a state that has no way on.
pub(super) const INFINITE: Cost = Cost::MAX;

fn widened(cost: engine::Cost) -> Cost {
    Cost::from(cost >> 32) << 64 | Cost::from(cost as u32)
}

pub(super) struct Terrain<'a> {
    pub placed: &'a Placed,
    field: &'a dyn Field,
    objective: Objective,
    remaining: Box<dyn Measure<engine::Cost> + 'a>,
    /// How many states have been expanded.
    pub steps: Cell<usize>,
    /// How many states have been taken out of steady waits, one by one, since the latest path.
    pub splits: Cell<usize>,
}

/// The cheapest way to leave some states of a steady wait by an event.
pub(super) struct Exit {
    /// A lower bound, from the first of those states to a target.
    pub cost: Cost,
    /// It is from the last of them, and not from the first.
    pub is_last: bool,
}

impl<'a> Terrain<'a> {
    pub fn new(placed: &'a Placed, field: &'a dyn Field, objective: Objective) -> Result<Self> {
        let remaining = field.remaining(objective)?;
        Ok(Terrain { placed, field, objective, remaining, steps: Cell::new(0), splits: Cell::new(0) })
    }

    pub fn cost(&self, event: EventId, times: u32) -> Cost {
        widened(self.objective.cost(event)) * Cost::from(times)
    }

    /// The least cost from a state of the field to a target.
    pub fn remaining(&self, state: Handle) -> Result<Cost> {
        Ok(widened(self.remaining.at(state)?.expect("a state of the field has a way on")))
    }

    /// The forcible steps within the field, but for those back to the source.
    pub fn expand(&self, state: Handle) -> Result<Vec<Edge>> {
        let mut edges = self.forcible_steps(state)?;
        edges.retain(|edge| edge.target != self.placed.source);
        Ok(edges)
    }

    fn forcible_steps(&self, state: Handle) -> Result<Vec<Edge>> {
        let placed = self.placed;
        self.steps.set(self.steps.get() + 1);
        placed.budget.pulse("ranking paths", self.steps.get());
        let node = placed.engine.node(state)?;
        let steps = placed.fork(&node).forcible_steps().map(|(_, edge)| edge);
        Ok(steps.filter(|edge| self.field.contains(edge.target)).collect())
    }

    /// For how many ticks from its state a step stays forcible, with costs that are affine.
    pub fn steady_ticks(&self, tick: Leap) -> Result<u32> {
        Ok(tick.most_times(&*self.placed.engine)?.min(self.remaining.steady_ticks(tick.from)?))
    }

    /// For the states of a steady wait from `first` to so many ticks later, which are at least one. The cost of each
    /// event is affine in the ticks before it, so the least of them all is at one end. `None` if there is no way.
    ///
    /// An event may lead to one state from all of them. Then `fixed` gives the cost from that state on.
    pub fn cheapest_exit(
        &self,
        first: Handle,
        ticks: u32,
        fixed: &dyn Fn(Handle) -> Result<Cost>,
    ) -> Result<Option<Exit>> {
        let last = self.placed.engine.after_ticks(first, ticks)?;
        let mut from_first = INFINITE;
        let mut from_last = INFINITE;
        for (early, late) in self.forcible_steps(first)?.into_iter().zip(self.forcible_steps(last)?) {
            // No running clock is 0 in `last`. So an event that leaves it as it is resets none, and is a loop in all.
            if late.event == TICK || late.target == last {
                continue;
            }
            let step = self.cost(late.event, 1);
            if early.target == late.target {
                from_first = from_first.min(fixed(early.target)?.saturating_add(step));
            } else {
                from_first = from_first.min(step + self.remaining(early.target)?);
                from_last = from_last.min(self.cost(TICK, ticks) + step + self.remaining(late.target)?);
            }
        }
        let exit = Exit { cost: from_first.min(from_last), is_last: from_last < from_first };
        Ok((exit.cost != INFINITE).then_some(exit))
    }
}
