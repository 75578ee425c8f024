//! The self-check of a symbolic supervisor.
//!
//! It shares the encoding and the Boolean operations and images of its sets with synthesis, but not the fixed points.
//! It takes those again by plain steps, one event at a time. The encoding is then held against the model's own rules,
//! at the states along some random runs.

use super::region::Region;
use super::sets::{Direction, Events, RelationOf, SetEncoding, StateSet};
use super::solver::Solver;
use crate::engine::{Handle, Property, Space, Verification};
use crate::error::Result;
use crate::model::{EventId, TICK};
use std::rc::Rc;

const RUNS: usize = 10;
const STEPS_PER_RUN: usize = 300;

pub(super) fn verify<E: Solver>(region: &Region<E>) -> Result<Verification> {
    let Region { encoding, states, safe, .. } = region;
    let encoding = &**encoding;
    encoding.name_work("verifying");
    let mut checker = Checker { region, verification: Verification::passed() };

    let can_force = encoding.union_over(Events::Forcible, |event| encoding.enabling(event, safe))?;
    for event in encoding.members(Events::Uncontrollable).chain([TICK]) {
        let mut stopped = states.and(&stopping(encoding, event, safe)?)?;
        if event == TICK {
            stopped = stopped.minus(&can_force)?;
        }
        let fault = format!("stops `{}`", encoding.model().name(event));
        checker.blame(Property::Controllable, stopped, &fault)?;
    }

    let violating = states.minus(&encoding.keeping_invariants()?)?;
    checker.blame(Property::WithinSpecs, violating, "breaks an invariant")?;

    let backward = each_event(encoding, Direction::Backward)?;
    let coreachable = reach_by_plain_steps::<E>(safe.and(&encoding.marked()?)?, &backward, safe)?;
    checker.blame(Property::Nonblocking, states.minus(&coreachable)?, "cannot reach a marked state")?;

    let forward = each_event(encoding, Direction::Forward)?;
    let reachable = reach_by_plain_steps::<E>(safe.and(encoding.initial())?, &forward, safe)?;
    checker.blame(Property::WithinSpecs, states.minus(&reachable)?, "cannot be reached")?;
    checker.blame(Property::WithinSpecs, reachable.minus(states)?, "can be reached, and is left out")?;

    let misencoded = Sampler::new(region, &forward)?.misencoded_states()?;
    for state in misencoded {
        checker.blame(Property::WithinSpecs, region.point(state)?, "does not step as the model says")?;
    }
    Ok(checker.verification)
}

struct Checker<'a, E: SetEncoding> {
    region: &'a Region<E>,
    verification: Verification,
}

impl<E: SetEncoding> Checker<'_, E> {
    /// Notes a fault of one of the culprits, if there are any.
    fn blame(&mut self, property: Property, culprits: E::Set, fault: &str) -> Result<()> {
        let region = self.region;
        if let Some(state) = region.pick(&culprits)? {
            let label = region.makeup().label(region.model(), &region.situation(state));
            self.verification.fail(property, format!("({label})"), fault);
        }
        Ok(())
    }
}

/// The states where the plant can do an event, and the graph of these states cannot.
fn stopping<E: SetEncoding>(encoding: &E, event: EventId, states: &E::Set) -> Result<E::Set> {
    let plant_can = states.and(&encoding.plant_can(event)?)?;
    plant_can.minus(&encoding.enabling(event, states)?)
}

/// By event: its own relation, in one direction.
fn each_event<E: SetEncoding>(encoding: &E, direction: Direction) -> Result<Vec<Rc<RelationOf<E>>>> {
    let mut relations = Vec::new();
    for event in encoding.model().event_ids() {
        relations.push(encoding.relation(Events::One(event), direction)?);
    }
    Ok(relations)
}

/// The closure of a set. The relations are by event.
fn reach_by_plain_steps<E: Solver>(
    mut found: E::Set,
    relations: &[Rc<RelationOf<E>>],
    within: &E::Set,
) -> Result<E::Set> {
    // The set only grows, and is closed once a round over all relations adds nothing.
    loop {
        let before = found.clone();
        for (event, relation) in EventId::below(relations.len()).zip(relations) {
            let successors = E::plain_steps(&found, event, relation, within)?;
            found = found.or(&successors)?;
        }
        if found.is_subset(&before)? {
            return Ok(found);
        }
    }
}

/// Compares the sets with the model's own rules, one state at a time.
struct Sampler<'a, E: SetEncoding> {
    region: &'a Region<E>,
    /// By event.
    forward: &'a [Rc<RelationOf<E>>],
    /// The same.
    plant_can: Vec<E::Set>,
    marked: E::Set,
    keeping_invariants: E::Set,
}

impl<'a, E: SetEncoding> Sampler<'a, E> {
    fn new(region: &'a Region<E>, forward: &'a [Rc<RelationOf<E>>]) -> Result<Self> {
        let marked = region.encoding.marked()?;
        let keeping_invariants = region.encoding.keeping_invariants()?;
        let mut plant_can = Vec::new();
        for event in region.model().event_ids() {
            plant_can.push(region.encoding.plant_can(event)?);
        }
        Ok(Sampler { region, forward, plant_can, marked, keeping_invariants })
    }

    /// The states where the two differ, along runs that are the same every time.
    fn misencoded_states(&self) -> Result<Vec<Handle>> {
        let mut misencoded = Vec::new();
        if self.region.states.is_empty() {
            return Ok(misencoded);
        }

        let mut random = fastrand::Rng::with_seed(0);
        for _ in 0..RUNS {
            let mut state = Handle::INITIAL;
            for _ in 0..STEPS_PER_RUN {
                if !self.agrees_at(state)? && !misencoded.contains(&state) {
                    misencoded.push(state);
                }
                // From a state without transitions, the run starts again.
                state = match random.choice(self.region.node(state)?.edges) {
                    Some(edge) if edge.event == TICK => {
                        self.region.after_ticks(state, self.region.steady_ticks(state)?)?
                    }
                    Some(edge) => edge.target,
                    None => Handle::INITIAL,
                };
            }
        }
        Ok(misencoded)
    }

    fn agrees_at(&self, state: Handle) -> Result<bool> {
        let region = self.region;
        let stepper = region.stepper();
        let situation = region.situation(state);
        let point = region.point(state)?;

        let keeps_invariants = stepper.violated(&situation).next().is_none();
        let mut agrees = region.is_in(&self.marked, state) == stepper.is_marked(&situation);
        agrees &= region.is_in(&self.keeping_invariants, state) == keeps_invariants;

        let encoding = &region.encoding;
        let mut next = situation.clone();
        for event in stepper.model.event_ids() {
            let image = point.image(&self.forward[event], encoding.consistent())?;
            agrees &= if stepper.step_into(&situation, event, &mut next) {
                let expected = encoding.values(&next);
                image.contains(&expected) && image.is_subset(&encoding.point(&expected)?)?
            } else {
                image.is_empty()
            };
            agrees &= region.is_in(&self.plant_can[event], state) == stepper.plant_can(&situation, event);
        }
        Ok(agrees)
    }
}
