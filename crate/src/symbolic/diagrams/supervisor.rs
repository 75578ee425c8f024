//! Synthesis of the supremal controllable and nonblocking supervisor, as fixed points on sets of states.
//!
//! The supervisor is the reachable part of the largest set of states in which every state
//!
//! 1. keeps each uncontrollable event that the plant can do there;
//! 2. keeps `tick` if the plant can tick there, unless it keeps a forcible event;
//! 3. can reach a marked state.
//!
//! Exploration goes forward first, through the states that do not break a spec at once. States are then removed, and a
//! second pass forward finds what is reachable among those that stay.
//!
//! What can be reached ties the timers to each other in ways that do not bear on safety. So with long timers it is
//! mostly cheaper to remove from all legal states than from those that were reached, and it leaves a simpler set for
//! the game. But states that cannot be reached may hold any amount of work, so that is only attempted, for work in
//! proportion to that of exploring.

use super::encoding::Encoding;
use super::kernel::Set;
use crate::engine::{Engine, Makeup};
use crate::error::{Error, Result};
use crate::model::TICK;
use crate::symbolic::engine::Symbolic;
use crate::symbolic::exploration::{Exploration, Explored};
use crate::symbolic::region::Region;
use crate::symbolic::sets::{Events, SetEncoding};
use std::rc::Rc;

const PHASE: &str = "exploring by sets";

/// Removing from all legal states gets as much work as exploring if the longest timer counts this many ticks, and
/// else in proportion.
const TICKS_FOR_EQUAL_WORK: u64 = 8;
/// A longer timer earns no more.
const MOST_TICKS_THAT_COUNT: u64 = 32;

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

    fn into_region(self) -> Result<Region<Encoding>> {
        self.encoding.begin(PHASE);
        let Synthesis { encoding, makeup, legal, mut reached } = self;
        let forward = encoding.forward(Events::All)?;
        if makeup != Makeup::TimedPlantAndSpecs {
            let states = reached.closure(&forward, &legal)?;
            return Region::new(encoding, makeup, states.clone(), states);
        }

        // What lies behind a block's own dead ends is blocking, and can be far larger than the supervisor. If there are
        // any, exploration starts afresh and stays out of them.
        let candidates = legal.and(&encoding.without_dead_ends()?)?;
        if candidates != legal {
            reached = encoding.initial.and(&candidates)?;
        }
        reached = reached.closure(&forward, &candidates)?;

        let kept = safe_states(&encoding, candidates, &reached)?;
        let states = if reached.is_subset(&kept)? {
            reached
        } else {
            drop(reached);
            encoding.initial.and(&kept)?.closure(&forward, &kept)?
        };

        // Either will do for the work that goes backwards, which costs by the size of the diagram.
        let safe = if kept.branches()? < states.branches()? { kept } else { states.clone() };
        Region::new(encoding, makeup, states, safe)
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
        Ok(Rc::new(Symbolic::new(self.into_region()?)))
    }
}

/// A controllable and nonblocking subset of some legal states, whose reachable part is the supervisor. Takes those of
/// them that can be reached.
fn safe_states(encoding: &Encoding, mut kept: Set, reached: &Set) -> Result<Set> {
    let model = encoding.model();
    let longest_timer = model.event_ids().map(|event| model.bounds(event).horizon()).max().unwrap_or(0);
    let ticks = u64::from(longest_timer).min(MOST_TICKS_THAT_COUNT);
    let earned = encoding.diagrams.work() * ticks / TICKS_FOR_EQUAL_WORK;

    match encoding.diagrams.attempt(earned, || make_supremal(encoding, &mut kept)) {
        Ok(Some(())) => return Ok(kept),
        // What it has removed stays removed.
        Ok(None) => kept = kept.and(reached)?,
        // The reached states alone may still fit.
        Err(Error::MemoryLimit { .. }) => kept = reached.clone(),
        Err(error) => return Err(error),
    }
    make_supremal(encoding, &mut kept)?;
    Ok(kept)
}

/// Shrinks some legal states to their largest subset that is controllable and nonblocking, or to none if that lacks the
/// initial state. After an error they still hold that subset, so another call can go on from there.
fn make_supremal(encoding: &Encoding, kept: &mut Set) -> Result<()> {
    let backward = encoding.backward(Events::All)?;
    let marked = encoding.marked()?;

    // `kept` always holds the answer, since neither step removes a state of a subset that has both properties. It ends
    // when the second step removes nothing; until then the set shrinks in every round.
    loop {
        make_controllable(encoding, kept)?;
        if !kept.intersects(&encoding.initial)? {
            *kept = encoding.diagrams.empty();
            return Ok(());
        }

        let coreachable = marked.and(kept)?.closure(&backward, kept)?;
        if coreachable == *kept {
            return Ok(());
        }
        *kept = coreachable;
    }
}

/// Shrinks some legal states to their largest subset that is controllable.
///
/// A state whose tick leaves the set must keep a forcible event. Removing such states only once all their forcible
/// events have failed would take a round for each event, through large sets that count them. So the question is turned
/// round: such a state stays if a chain of forced events leads from it to one that need not force. That is one closure.
/// It would miss chains that go on for ever, so a state with an event that may lie on one counts as an end of a chain
/// for as long as that event leads into the set.
fn make_controllable(encoding: &Encoding, kept: &mut Set) -> Result<()> {
    let model = encoding.model();
    let may_repeat = model.may_repeat_at_once(|event| model.events[event].forcible);
    let uncontrollable = encoding.backward(Events::Uncontrollable)?;
    let forcible = encoding.backward(Events::Forcible)?;
    let mut removed = kept.not()?;

    // No state of the answer is ever in `removed`, and every uncontrollable event that leaves `kept` leads into
    // `removed`. Each round but the last finds more states of `kept` to remove.
    loop {
        *kept = kept.minus(&removed.closure(&uncontrollable, kept)?)?;

        let plant_ticks = kept.and(&encoding.events[TICK].plant_can)?;
        let mut must_force = encoding.not_leading_into(kept, Events::One(TICK), &plant_ticks)?;

        let mut repeating = Vec::new();
        if !must_force.is_empty() {
            for event in model.event_ids().filter(|&event| may_repeat[event]) {
                repeating.push(encoding.leading_into(kept, Events::One(event), &plant_ticks)?);
            }
        }
        let may_force_for_ever = encoding.diagrams.union(repeating)?;
        must_force = must_force.minus(&may_force_for_ever)?;

        let chain_ends = kept.minus(&must_force)?;
        let saved = chain_ends.closure(&forcible, &must_force)?;
        removed = must_force.minus(&saved)?;
        if removed.is_empty() {
            return Ok(());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;
    use crate::engine::{Aim, Selection};
    use crate::model::{EventId, Forcing, Stepper};
    use crate::symbolic::diagrams::Blueprint;
    use crate::symbolic::diagrams::attractor::Arena;
    use fastrand::Rng;
    use std::fmt::Write;

    fn synthesis(text: &str, work: u64) -> Synthesis {
        let stepper = Rc::new(Stepper::new(Rc::new(crate::language::read(text).0.unwrap())));
        let blueprint = Blueprint::new(&stepper, Makeup::TimedPlantAndSpecs).unwrap();
        blueprint.encode(&Budget::default(), work).unwrap()
    }

    /// Three machines with buffers between them, and a deadline.
    fn random_line(rng: &mut Rng) -> String {
        let mut text = String::new();
        for machine in 0..3 {
            let forcible = ["", "forcible", "forcible"][rng.usize(..3)];
            let lower = rng.u32(1..5);
            writeln!(text, "event start{machine} [{}, inf] prohibitible {forcible}", rng.u32(..3)).unwrap();
            writeln!(text, "event done{machine} [{lower}, {}]", lower + rng.u32(..6)).unwrap();
            writeln!(text, "plant M{machine} {{\ninitial idle\nmarked idle").unwrap();
            writeln!(text, "idle -> busy : start{machine}\nbusy -> idle : done{machine}\n}}").unwrap();
        }
        for buffer in 0..2 {
            writeln!(text, "spec B{buffer} {{\nvar n in 0..{} = 0\nmarked when n = 0", rng.u32(1..3))
                .unwrap();
            writeln!(text, "on done{buffer} do n := n + 1\non start{} do n := n - 1\n}}", buffer + 1)
                .unwrap();
        }
        text + &format!("require start2 within {} after done1\n", rng.u32(1..6))
    }

    /// The layers of the game on some states, as far as they differ among the reachable ones.
    fn reachable_layers(
        region: &Region<Encoding>,
        within: &Set,
        aim: (EventId, Forcing),
    ) -> Result<Vec<Set>> {
        let (goal, forcing) = aim;
        let arena = Arena::new(region.encoding.clone(), within.clone(), region.states.clone(), forcing)?;

        let mut layers = Vec::new();
        for layer in arena.solve(&region.encoding.enabling(goal, within)?)? {
            layers.push(layer.and(&region.states)?);
        }
        layers.dedup();
        Ok(layers)
    }

    #[test]
    fn removing_from_all_legal_states_changes_no_state_and_no_promise() -> Result<()> {
        let mut wider = 0;
        for seed in 0..40 {
            let rng = &mut Rng::with_seed(seed);
            let text = random_line(rng);
            let synthesis = synthesis(&text, u64::MAX);
            let encoding = synthesis.encoding.clone();
            let region = synthesis.into_region()?;

            let forward = encoding.forward(Events::All)?;
            let legal = encoding.legal_states()?;
            let mut kept = encoding.initial.and(&legal)?.closure(&forward, &legal)?;
            make_supremal(&encoding, &mut kept)?;
            assert!(region.states == encoding.initial.and(&kept)?.closure(&forward, &kept)?, "{text}");
            assert!(region.states.image(&forward, &region.safe)?.is_subset(&region.states)?, "{text}");
            wider += usize::from(!region.safe.is_subset(&kept)?);

            let aim = (EventId::new(rng.usize(1..7)), [Forcing::Strong, Forcing::Weak][rng.usize(..2)]);
            let on_safe = reachable_layers(&region, &region.safe, aim)?;
            assert!(on_safe == reachable_layers(&region, &region.states, aim)?, "{text}");
        }
        assert!((5..35).contains(&wider), "{wider} models kept states that were not reached");
        Ok(())
    }

    #[test]
    fn a_long_wait_that_cannot_be_reached_costs_little() -> Result<()> {
        // The job is always done before its alarm, so it is never repaired.
        let text = "event finish [1, 2]
            event alarm [5, 6]
            event repair [100000, 100000]
            event go prohibitible forcible
            plant Job {
              initial idle
              marked idle
              idle -> busy : go
              busy -> idle : finish
              busy -> broken : alarm
              broken -> idle : repair
            }";
        let Region { encoding, states, .. } = synthesis(text, 50_000).into_region()?;

        // The game takes a layer for each tick of the repair, if it does not stop at what can be reached.
        encoding.cap_work(u64::MAX);
        let mut safe = encoding.legal_states()?;
        make_supremal(&encoding, &mut safe)?;
        encoding.cap_work(50_000);
        let region = Region::new(encoding, Makeup::TimedPlantAndSpecs, states, safe)?;

        let model = region.encoding.model();
        let go = model.event_ids().find(|&event| model.name(event) == "go").unwrap();
        let aim = Aim { targets: Selection::Enabling(go), forcing: Forcing::Strong };
        let game = Symbolic::new(region).game(&aim)?;
        let slowest = game.survey(&Selection::All)?.slowest.unwrap();
        assert_eq!(game.promise(slowest)?.map(|promise| promise.ticks), Some(2));
        Ok(())
    }
}
