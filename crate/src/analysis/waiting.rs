//! How long time can pass in a state, with or without the strategy in charge.

use super::Placed;
use super::leap::{Leap, MAY_LEAP};
use super::run::ControlAction;
use super::trace::follow;
use super::trail::Trail;
use super::waits::Folding;
use crate::budget::Budget;
use crate::engine::{Choice, Edge, Handle, Space};
use crate::error::Result;
use crate::model::TICK;

data! {
    /// Some ticks that can pass in a row.
    #[derive(Copy, Eq)]
    pub struct Waited {
        /// How many they are.
        pub ticks: usize,
        /// Why there are no more, if that is fewer than were asked for.
        pub end: Option<WaitEnd>,
    }

    /// What cuts a wait short.
    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum WaitEnd {
        /// An event must occur before the next tick.
        Blocked,
        /// Nothing changes, however long the wait.
        Idle,
        /// The strategy decides anew.
        Strategy,
    }
}

/// So many ticks, or as many as can pass.
pub(crate) fn wait_for(space: &dyn Space, state: Handle, ticks: usize, budget: &Budget) -> Result<Waited> {
    Ok(match follow(space, state, &[(TICK, ticks)], budget, None)? {
        Ok(_) => Waited { ticks, end: None },
        Err(stuck) => Waited { ticks: stuck.after, end: Some(WaitEnd::Blocked) },
    })
}

/// Up to the first state that offers other events, or in which no timer runs any more.
pub(crate) fn wait_for_change(space: &dyn Space, state: Handle, budget: &Budget) -> Result<Waited> {
    let folding = Folding { space, least: 1, is_exact: false, budget };
    Ok(match folding.wait(state, &space.node(state)?, &Trail::default(), usize::MAX)? {
        None => Waited { ticks: 0, end: Some(WaitEnd::Blocked) },
        Some(wait) if wait.end == state => Waited { ticks: 0, end: Some(WaitEnd::Idle) },
        Some(wait) => Waited { ticks: wait.ticks, end: None },
    })
}

/// How many of some ticks that can pass the strategy lets pass, while it decides as it does at first.
pub(crate) fn ticks_under_strategy(placed: &Placed, mut state: Handle, most: usize) -> Result<usize> {
    let space = &*placed.engine;
    let game = placed.engine.game(&placed.aim)?;
    let waits = |state| Ok(game.choice(state)? == Some(Choice::Wait));
    let disabled =
        |node: &_| ControlAction::new(space.model(), node, placed.aim.forcing, Choice::Wait).disabled;
    let first = disabled(&space.node(state)?);

    // Each tick of the strategy lowers its promise, so the loop comes to no state twice.
    let mut ticks = 0;
    while ticks < most && waits(state)? {
        placed.budget.pulse("following a wait", ticks);
        let node = space.node(state)?;
        let Some(target) = node.step(TICK).filter(|_| disabled(&node) == first) else { break };
        let mut wait = Leap::step(state, Edge { event: TICK, target });
        if MAY_LEAP {
            // The states where waiting keeps the promise are an interval. So a leap can miss only a tie, in which the
            // strategy would rather force an event that promises no less.
            let steady = wait.most_times(space)?.min(game.steady_ticks(state)?);
            wait = wait.as_long_as(space, (most - ticks).min(steady as usize) as u32, waits)?;
        }
        ticks += wait.times as usize;
        state = wait.to;
    }
    Ok(ticks)
}
