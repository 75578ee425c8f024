//! The order in which synthesis on diagrams removes states.
//!
//! Synthesis itself takes whole closures at once, and keeps no order. So this runs it again in small rounds, and keeps
//! what was left after each. The reason for a state then lies in states that went in earlier rounds.

use super::encoding::Encoding;
use super::kernel::Set;
use crate::error::Result;
use crate::model::TICK;
use crate::symbolic::sets::{Events, SetEncoding};
use crate::symbolic::solver::Rounds;

pub(super) struct SmallRounds {
    states: Set,
    /// The states that are left after each round.
    kept: Vec<Set>,
}

impl SmallRounds {
    pub fn new(encoding: &Encoding) -> Result<Self> {
        let legal = encoding.legal_states()?;
        let forward = encoding.forward(Events::All)?;
        let marked = encoding.marked()?;
        let reached = encoding.initial.and(&legal)?.closure(&forward, &legal)?;
        let states = reached.image(&forward, &encoding.consistent)?.or(&encoding.initial)?;

        let mut kept = vec![reached];

        // A round removes the states that are not controllable, or if there are none, those that block. So a state is
        // called blocking only once no reason of control is left. Each round but the last removes some.
        loop {
            let left = &kept[kept.len() - 1];
            let overtaken = encoding.leading_into(&states.minus(left)?, Events::Uncontrollable, left)?;
            let mut next = left.minus(&overtaken)?.minus(&cannot_preempt(encoding, left)?)?;
            if next == *left {
                let goals = marked.and(left)?;
                next = goals.closure(&*encoding.backward(Events::All)?, left)?;
            }
            if next == *left {
                break;
            }
            kept.push(next);
        }

        Ok(SmallRounds { states, kept })
    }
}

/// The states of `kept` where the plant can tick, and neither `tick` nor a forcible event leads into `kept`.
fn cannot_preempt(encoding: &Encoding, kept: &Set) -> Result<Set> {
    let plant_ticks = kept.and(&encoding.events[TICK].plant_can)?;
    let must_force = encoding.not_leading_into(kept, Events::One(TICK), &plant_ticks)?;
    encoding.not_leading_into(kept, Events::Forcible, &must_force)
}

impl Rounds<Set> for SmallRounds {
    fn states(&self) -> &Set {
        &self.states
    }

    fn round(&self, state: &[u32]) -> usize {
        self.kept.partition_point(|kept| kept.contains(state))
    }

    fn left_before(&self, round: usize) -> Result<Set> {
        Ok(self.kept[round - 1].clone())
    }
}
