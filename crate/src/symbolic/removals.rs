//! Why synthesis removed a state. This runs it again one step at a time, and keeps what was gone after each.

use super::diagram::Set;
use super::encoding::{Encoding, Events};
use super::region::Region;
use super::spread::Spread;
use crate::engine::{Handle, Makeup, Removal, Removals, Space};
use crate::error::Result;
use std::rc::Rc;

const PHASE: &str = "explaining";
/// How far ahead to look for where a blocking state ends up.
const MOST_STEPS_AHEAD: usize = 200;

pub(super) struct Rounds {
    region: Region,
    /// The states that are left after each round. The first are those that break no spec at once.
    kept: Vec<Set>,
}

impl Rounds {
    pub fn new(encoding: Rc<Encoding>) -> Result<Self> {
        encoding.begin(PHASE);
        let (sound, forward, marked) =
            (encoding.sound()?, encoding.forward(Events::All)?, encoding.marked()?);
        let reached = encoding.initial.and(&sound)?.closure(&forward, &sound)?;
        let states = reached.image(&forward, &encoding.coherent)?.or(&encoding.initial)?;
        let (mut kept, mut held) = (vec![reached], encoding.budget.hold(0)?);
        loop {
            let left = &kept[kept.len() - 1];
            let overtaken = encoding.before(&states.minus(left)?, Events::Uncontrollable, left)?;
            let mut next = left.minus(&overtaken)?.minus(&encoding.overrun(left, left)?)?;
            if next == *left {
                next = marked.and(left)?.closure(&*encoding.backward(Events::All)?, left)?;
            }
            if next == *left {
                return Ok(Rounds {
                    region: Region::new(encoding, Makeup::TimedPlantAndSpecs, states)?,
                    kept,
                });
            }
            held.add(4 * size_of::<Set>())?;
            kept.push(next);
        }
    }

    /// Past the last round for a state that stays.
    fn round(&self, state: Handle) -> usize {
        self.kept.partition_point(|kept| self.region.is_in(kept, state))
    }

    fn blocking(&self, start: Handle, round: usize) -> Result<Removal> {
        let Region { encoding, states, .. } = &self.region;
        encoding.begin(PHASE);
        let (point, forward) = (self.region.point(start)?, encoding.forward(Events::All)?);
        let ahead = point.closure(&forward, &self.kept[round - 1])?;
        let mut unmarked = Vec::new();
        for block in 0..self.region.model().blocks.len() {
            unmarked.extend(encoding.block_marked(block)?.and(&ahead)?.is_empty().then_some(block));
        }
        let ways_out = ahead.image(&forward, &states.minus(&ahead)?)?;
        if !ways_out.is_empty() {
            return Ok(Removal::Blocking {
                unmarked,
                end: start,
                exit: self.region.run_to(start, ways_out, &ahead)?,
            });
        }
        let (mut spread, mut farthest) = (Spread::new(point.clone(), &ahead, vec![(1, forward)]), point);
        for _ in 0..MOST_STEPS_AHEAD {
            let Some(layer) = spread.advance()? else { break };
            farthest = layer;
        }
        Ok(Removal::Blocking {
            unmarked,
            end: self.region.pick(&farthest)?.unwrap_or(start),
            exit: Vec::new(),
        })
    }
}

impl Removals for Rounds {
    fn space(&self) -> &dyn Space {
        &self.region
    }

    fn reason(&self, removed: Handle) -> Result<Removal> {
        match self.round(removed) {
            0 => Ok(Removal::at_once(self.region.stepper(), &self.region.situation(removed))),
            round => {
                let uncontrollable =
                    Removal::for_control(self.region.model(), &self.region.node(removed)?, round, |state| {
                        self.round(state)
                    });
                uncontrollable.map_or_else(|| self.blocking(removed, round), Ok)
            }
        }
    }
}
