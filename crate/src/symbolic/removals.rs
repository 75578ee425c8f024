//! Why synthesis removed a state.

use super::region::Region;
use super::sets::{Events, StateSet};
use super::solver::{Rounds, Solver};
use crate::engine::{Edge, Handle, Makeup, Removal, Removals, Space};
use crate::error::Result;
use std::rc::Rc;

const PHASE: &str = "explaining";
/// How far ahead to look for where a blocking state ends up.
const MOST_STEPS_AHEAD: usize = 200;

pub(super) struct RemovalRounds<E: Solver> {
    region: Region<E>,
    rounds: E::Rounds,
}

impl<E: Solver> RemovalRounds<E> {
    pub fn new(encoding: Rc<E>) -> Result<Self> {
        encoding.name_work(PHASE);
        let rounds = encoding.rounds()?;
        let states = rounds.states().clone();
        let region = Region::new(encoding, Makeup::TimedPlantAndSpecs, states.clone(), states)?;
        Ok(RemovalRounds { region, rounds })
    }

    fn round(&self, state: Handle) -> usize {
        self.rounds.round(&self.region.values(state))
    }

    /// The reason for a state that went in this round because it could reach no marked state.
    fn blocking(&self, start: Handle, round: usize) -> Result<Removal> {
        let region = &self.region;
        let Region { encoding, states, .. } = region;
        encoding.name_work(PHASE);
        let point = region.point(start)?;
        let forward = encoding.forward(Events::All)?;
        let ahead = point.closure(&forward, &self.rounds.left_before(round)?)?;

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

        // Breadth first: `seen` has the states up to the distance of `farthest`.
        let mut seen = point.clone();
        let mut farthest = point;
        for _ in 0..MOST_STEPS_AHEAD {
            let layer = farthest.image(&forward, &ahead)?.minus(&seen)?;
            if layer.is_empty() {
                break;
            }
            seen = seen.or(&layer)?;
            farthest = layer;
        }
        let end = region.pick(&farthest)?.unwrap_or(start);
        Ok(Removal::Blocking { unmarked, end, exit: None })
    }
}

impl<E: Solver> Removals for RemovalRounds<E> {
    fn space(&self) -> &dyn Space {
        &self.region
    }

    fn reason(&self, removed: Handle) -> Result<Removal> {
        let region = &self.region;
        let round = self.round(removed);
        if round == 0 {
            return Ok(Removal::at_once(region.stepper(), &region.situation(removed)));
        }

        // Times are doubled rounds, so that there is one between two rounds.
        let time_after = |edge: Edge| {
            let is_early = self.rounds.may_blame_within_round(&region.values(removed), edge);
            (2 * self.round(edge.target)).saturating_sub(is_early.into())
        };
        match Removal::for_control(region.model(), &region.node(removed)?, 2 * round, time_after) {
            Some(removal) => Ok(removal),
            None => self.blocking(removed, round),
        }
    }

    fn steady_ticks(&self, removed: Handle) -> Result<u32> {
        Ok(self.rounds.steady_ticks(&self.region.values(removed)))
    }
}
