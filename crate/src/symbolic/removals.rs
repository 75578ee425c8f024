//! Why synthesis removed a state.
//!
//! Synthesis itself takes whole closures at once, and keeps no order. So this runs it again in small rounds, and keeps
//! what was left after each. The reason for a state then lies in states that went in earlier rounds.

use super::diagram::Set;
use super::distances::Distances;
use super::encoding::{Encoding, Events};
use super::region::Region;
use super::supervisor::legal_states;
use crate::engine::{Handle, Makeup, Removal, Removals, Space};
use crate::error::Result;
use crate::model::TICK;
use std::rc::Rc;

const PHASE: &str = "explaining";
/// How far ahead to look for where a blocking state ends up.
const MOST_STEPS_AHEAD: usize = 200;

pub(super) struct RemovalRounds {
    /// The legal states that can be reached through legal ones, and the states that those lead to.
    region: Region,
    /// The states that are left after each round. Round 0 removes those that break a spec at once.
    kept: Vec<Set>,
}

impl RemovalRounds {
    pub fn new(encoding: Rc<Encoding>) -> Result<Self> {
        encoding.diagrams.name_work(PHASE);
        let legal = legal_states(&encoding)?;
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
            let mut next = left.minus(&overtaken)?.minus(&cannot_preempt(&encoding, left)?)?;
            if next == *left {
                let goals = marked.and(left)?;
                next = goals.closure(&*encoding.backward(Events::All)?, left)?;
            }
            if next == *left {
                break;
            }
            kept.push(next);
        }

        let region = Region::new(encoding, Makeup::TimedPlantAndSpecs, states)?;
        Ok(RemovalRounds { region, kept })
    }

    /// The round in which a state went. It is past the last for a state that stays.
    fn round(&self, state: Handle) -> usize {
        self.kept.partition_point(|kept| self.region.is_in(kept, state))
    }

    /// The reason for a state that went in this round because it could reach no marked state.
    fn blocking(&self, start: Handle, round: usize) -> Result<Removal> {
        let region = &self.region;
        let Region { encoding, states, .. } = region;
        encoding.diagrams.name_work(PHASE);
        let point = region.point(start)?;
        let forward = encoding.forward(Events::All)?;
        let ahead = point.closure(&forward, &self.kept[round - 1])?;

        let mut unmarked = Vec::new();
        for block in 0..region.model().blocks.len() {
            if !encoding.block_marked(block)?.intersects(&ahead)? {
                unmarked.push(block);
            }
        }

        // Any transition that leaves those states leads to one that went earlier.
        let ways_out = ahead.image(&forward, &states.minus(&ahead)?)?;
        if !ways_out.is_empty() {
            let exit = Some(region.run_to(start, ways_out, &ahead)?);
            return Ok(Removal::Blocking { unmarked, end: start, exit });
        }

        let mut distances = Distances::breadth_first(point.clone(), &ahead, forward);
        let mut farthest = point;
        for _ in 0..MOST_STEPS_AHEAD {
            let Some(layer) = distances.next_layer()? else { break };
            farthest = layer;
        }
        let end = region.pick(&farthest)?.unwrap_or(start);
        Ok(Removal::Blocking { unmarked, end, exit: None })
    }
}

/// The states of `kept` where the plant can tick, and neither `tick` nor a forcible event leads into `kept`.
fn cannot_preempt(encoding: &Encoding, kept: &Set) -> Result<Set> {
    let plant_ticks = kept.and(&encoding.events[TICK].plant_can)?;
    let must_force = encoding.not_leading_into(kept, Events::One(TICK), &plant_ticks)?;
    encoding.not_leading_into(kept, Events::Forcible, &must_force)
}

impl Removals for RemovalRounds {
    fn space(&self) -> &dyn Space {
        &self.region
    }

    fn reason(&self, removed: Handle) -> Result<Removal> {
        let region = &self.region;
        let round = self.round(removed);
        if round == 0 {
            return Ok(Removal::at_once(region.stepper(), &region.situation(removed)));
        }

        let node = region.node(removed)?;
        match Removal::for_control(region.model(), &node, round, |state| self.round(state)) {
            Some(removal) => Ok(removal),
            None => self.blocking(removed, round),
        }
    }
}
