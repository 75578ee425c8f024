//! The self-check. It takes the fixed points again by plain steps, one event at a time and with no closure, and
//! holds the diagrams against the model's own rules along random runs.

use super::diagram::{Relation, Set};
use super::encoding::Events;
use super::region::Region;
use crate::engine::{Handle, Property, Space, Verification};
use crate::error::{Error, Result};
use crate::model::TICK;
use std::rc::Rc;

const RUNS: usize = 10;
const STEPS_PER_RUN: usize = 300;

pub(super) fn verify(region: &Region) -> Result<Verification> {
    let (Region { encoding, states, .. }, mut result) = (region, Verification::passed());
    encoding.begin("verifying");
    let model = encoding.model();
    let mut fault = |property, culprits: Set, what: &str| {
        if let Some(state) = region.pick(&culprits)? {
            result.fail(
                property,
                format!("({})", region.makeup().label(model, &region.situation(state))),
                what,
            );
        }
        Ok::<_, Error>(())
    };
    let has = |event| encoding.before(states, Events::One(event), states);
    let can_force = encoding.diagrams.any(encoding.members(Events::Forcible).map(has))?;
    for event in encoding.members(Events::Uncontrollable).chain([TICK]) {
        let stopped = states.and(&encoding.events[event].plant_can)?.minus(&has(event)?)?;
        let stopped = if event == TICK { stopped.minus(&can_force)? } else { stopped };
        fault(Property::Controllable, stopped, &format!("stops `{}`", model.name(event)))?;
    }
    fault(Property::WithinSpecs, states.minus(&encoding.valid()?)?, "breaks an invariant")?;
    let backward =
        model.event_ids().map(|event| encoding.backward(Events::One(event))).collect::<Result<Vec<_>>>()?;
    let can_finish = by_plain_steps(states.and(&encoding.marked()?)?, &backward, states)?;
    fault(Property::Nonblocking, states.minus(&can_finish)?, "cannot reach a marked state")?;
    let forward =
        model.event_ids().map(|event| encoding.forward(Events::One(event))).collect::<Result<Vec<_>>>()?;
    let reached = by_plain_steps(states.and(&encoding.initial)?, &forward, states)?;
    fault(Property::WithinSpecs, states.minus(&reached)?, "cannot be reached")?;
    for state in misread_states(region, &forward)? {
        fault(Property::WithinSpecs, region.point(state)?, "does not step as the model says")?;
    }
    Ok(result)
}

fn by_plain_steps(mut found: Set, relations: &[Rc<Relation>], within: &Set) -> Result<Set> {
    loop {
        let next = relations
            .iter()
            .try_fold(found.clone(), |set, relation| set.or(&set.image(relation, within)?))?;
        if next == found {
            return Ok(found);
        }
        found = next;
    }
}

fn misread_states(region: &Region, forward: &[Rc<Relation>]) -> Result<Vec<Handle>> {
    let (encoding, stepper) = (&region.encoding, region.stepper());
    let (everything, marked, valid) =
        (encoding.diagrams.constant(true), encoding.marked()?, encoding.valid()?);
    let (mut random, mut misread, mut state) = (fastrand::Rng::with_seed(0), Vec::new(), Handle::INITIAL);
    for step in 1..=if region.states.is_empty() { 0 } else { RUNS * STEPS_PER_RUN } {
        let (situation, point) = (region.situation(state), region.point(state)?);
        let mut agrees = region.is_in(&marked, state) == stepper.is_marked(&situation)
            && region.is_in(&valid, state) == stepper.violated(&situation).next().is_none();
        for event in stepper.model.event_ids() {
            let next =
                stepper.step(&situation, event).map(|next| encoding.diagrams.point(&encoding.values(&next)));
            agrees &= point.image(&forward[event], &everything)?
                == next.unwrap_or_else(|| Ok(encoding.nothing()))?
                && region.is_in(&encoding.events[event].plant_can, state)
                    == stepper.plant_can(&situation, event);
        }
        misread.extend((!agrees && !misread.contains(&state)).then_some(state));
        let next = random.choice(region.node(state)?.edges).filter(|_| step % STEPS_PER_RUN != 0);
        state = next.map_or(Handle::INITIAL, |edge| edge.target);
    }
    Ok(misread)
}
