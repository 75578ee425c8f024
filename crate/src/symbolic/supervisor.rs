//! Synthesis of the supremal controllable and nonblocking supervisor, as fixed points on sets of states.
//!
//! The supervisor is the reachable part of the largest set of states in which every state
//!
//! 1. keeps each uncontrollable event that the plant can do there;
//! 2. keeps `tick` if the plant can tick there, unless it keeps a forcible event;
//! 3. can reach a marked state.
//!
//! Exploration goes forward first, through the states that do not break a spec at once. States are then removed only
//! among those that were reached, and a second pass forward drops what the removals have cut off.

use super::diagram::Set;
use super::encoding::Encoding;
use super::engine::Symbolic;
use super::exploration::{Exploration, Explored};
use super::region::Region;
use super::sets::{Events, SetEncoding};
use crate::engine::{Engine, Makeup};
use crate::error::Result;
use crate::model::TICK;
use std::rc::Rc;

const PHASE: &str = "exploring by sets";

pub(crate) struct Synthesis {
    encoding: Rc<Encoding>,
    makeup: Makeup,
    /// The states that break no spec at once.
    legal: Set,
    /// The legal states that have been found so far.
    reached: Set,
}

impl Synthesis {
    /// Of a stage before the supervisor, nothing will be removed.
    pub(super) fn new(encoding: Encoding, makeup: Makeup) -> Result<Self> {
        let legal = encoding.legal_states()?;
        let reached = encoding.initial.and(&legal)?;
        Ok(Synthesis { encoding: Rc::new(encoding), makeup, legal, reached })
    }

    /// Tells whether all has been explored.
    fn spread_for(&mut self, work: u64, most: u64) -> Result<bool> {
        self.encoding.begin(PHASE);
        // A closure can pause only between its steps. One that overruns the most by as much again fails.
        self.cap_work(most.saturating_mul(2));
        let forward = self.encoding.forward(Events::All)?;
        let explored = self.reached.closure_for(&forward, &self.legal, work)?;
        self.reached = explored.states;
        Ok(explored.is_complete)
    }
}

impl Exploration for Synthesis {
    fn work(&self) -> u64 {
        self.encoding.diagrams.work()
    }

    fn cap_work(&self, more: u64) {
        self.encoding.diagrams.cap_work(more);
    }

    fn explore_for(&mut self, work: u64, most: u64) -> Result<Explored> {
        let is_complete = self.spread_for(work, most)?;
        let states = self.reached.count()?.try_into().unwrap_or(usize::MAX);
        Ok(Explored { states, is_complete })
    }

    fn advance_for(&mut self, work: u64) -> Result<bool> {
        self.spread_for(work, work)
    }

    fn finish(self: Box<Self>) -> Result<Rc<dyn Engine>> {
        self.encoding.begin(PHASE);
        let Synthesis { encoding, makeup, legal, reached } = *self;
        let is_supervisor = makeup == Makeup::TimedPlantAndSpecs;
        let forward = encoding.forward(Events::All)?;

        // What lies behind a block's own dead ends is blocking, and can be far larger than the supervisor. If there are
        // any, exploration starts afresh and stays out of them.
        let candidates = legal.and(&encoding.without_dead_ends()?)?;
        let mut states = if is_supervisor && candidates != legal {
            encoding.initial.and(&candidates)?.closure(&forward, &candidates)?
        } else {
            reached.closure(&forward, &legal)?
        };

        if is_supervisor {
            let kept = supremal(&encoding, states.clone())?;
            if kept != states {
                states = encoding.initial.and(&kept)?.closure(&forward, &kept)?;
            }
        }
        Ok(Rc::new(Symbolic::new(Region::new(encoding, makeup, states.clone(), states)?)))
    }
}

/// The largest subset that is controllable and nonblocking. It is empty if it lacks the initial state.
fn supremal(encoding: &Encoding, mut kept: Set) -> Result<Set> {
    let backward = encoding.backward(Events::All)?;
    let marked = encoding.marked()?;

    // `kept` always holds the answer, since neither step removes a state of a subset that has both properties. It ends
    // when the second step removes nothing; until then the set shrinks in every round.
    loop {
        let controllable = controllable(encoding, kept)?;
        if !controllable.intersects(&encoding.initial)? {
            return Ok(encoding.diagrams.empty());
        }

        kept = marked.and(&controllable)?.closure(&backward, &controllable)?;
        if kept == controllable {
            return Ok(kept);
        }
    }
}

/// The largest subset of some legal states that is controllable.
///
/// A state whose tick leaves the set must keep a forcible event. Removing such states only once all their forcible
/// events have failed would take a round for each event, through large sets that count them. So the question is turned
/// round: such a state stays if a chain of forced events leads from it to one that need not force. That is one closure.
/// It would miss chains that go on for ever, so a state with an event that may lie on one counts as an end of a chain
/// for as long as that event leads into the set.
fn controllable(encoding: &Encoding, mut kept: Set) -> Result<Set> {
    let model = encoding.model();
    let may_repeat = model.may_repeat_at_once(|event| model.events[event].forcible);
    let uncontrollable = encoding.backward(Events::Uncontrollable)?;
    let forcible = encoding.backward(Events::Forcible)?;
    let mut removed = kept.not()?;

    // No state of the answer is ever in `removed`, and every uncontrollable event that leaves `kept` leads into
    // `removed`. Each round but the last finds more states of `kept` to remove.
    loop {
        kept = kept.minus(&removed.closure(&uncontrollable, &kept)?)?;

        let plant_ticks = kept.and(&encoding.events[TICK].plant_can)?;
        let mut must_force = encoding.not_leading_into(&kept, Events::One(TICK), &plant_ticks)?;

        let mut repeating = Vec::new();
        if !must_force.is_empty() {
            for event in model.event_ids().filter(|&event| may_repeat[event]) {
                repeating.push(encoding.leading_into(&kept, Events::One(event), &plant_ticks)?);
            }
        }
        let may_force_for_ever = encoding.diagrams.union(repeating)?;
        must_force = must_force.minus(&may_force_for_ever)?;

        let chain_ends = kept.minus(&must_force)?;
        let saved = chain_ends.closure(&forcible, &must_force)?;
        removed = must_force.minus(&saved)?;
        if removed.is_empty() {
            return Ok(kept);
        }
    }
}
