//! An independent check of a supervisor. It uses nothing of synthesis: it replays the graph through the model's
//! own rules, one plain state at a time.

use crate::budget::Budget;
use crate::engine::{Property, Verification};
use crate::error::Result;
use crate::explicit::graph::{Edge, Graph, StateIndex};
use crate::model::{Situation, Stepper, TICK};

const PHASE: &str = "verifying";

pub(crate) fn verify(stepper: &Stepper, graph: &Graph, budget: &Budget) -> Result<Verification> {
    let mut result = Verification::passed();
    let model = &*stepper.model;
    let initial = stepper.initial();
    let states = graph.states();
    let width = initial.numbers().count();
    let held = budget.hold_each(states, 4 * width + 5)?;
    let mut situations = budget.filled(states.saturating_mul(width), 0)?;
    let mut is_known = budget.filled(states, false)?;
    let mut pending = budget.with_room(states)?;
    let mut done = 0;

    if states > 0 {
        store(&mut situations, &initial);
        is_known[0] = true;
        pending.push(0u32);
    }

    while let Some(state) = pending.pop().map(|state| state as usize) {
        done += 1;
        budget.step(PHASE, done, states);
        let situation = initial.with_numbers(&situations[state * width..][..width]);
        if graph.is_marked(state) != stepper.is_marked(&situation) {
            result.fail(Property::WithinSpecs, state, "is not marked as the model says");
        }
        for spec in stepper.violated(&situation) {
            result.fail(Property::WithinSpecs, state, &format!("breaks `{}`", model.blocks[spec].name));
        }
        let is_stopped = |event| graph.step(state, event).is_none() && stepper.plant_can(&situation, event);
        if graph.is_preempted(state) != is_stopped(TICK) {
            result.fail(Property::Controllable, state, "is wrong about whether it is preempted");
        }
        let can_force = graph.edges(state).any(|edge| model.events[edge.event].forcible);
        for (event, declared) in model.event_ids().zip(&model.events) {
            if !(declared.prohibitible || event == TICK && can_force) && is_stopped(event) {
                result.fail(Property::Controllable, state, &format!("stops `{}`", declared.name));
            }
        }
        for Edge { event, target } in graph.edges(state) {
            let known = &mut situations[target * width..][..width];
            match stepper.step(&situation, event) {
                Some(next) if !is_known[target] => {
                    store(known, &next);
                    is_known[target] = true;
                    pending.push(target as u32);
                }
                Some(next) if next.numbers().eq(known.iter().copied()) => {}
                _ => result.fail(
                    Property::WithinSpecs,
                    state,
                    &format!("has a transition on `{}` that the model does not", model.name(event)),
                ),
            }
        }
    }

    drop(situations);
    drop(held);
    for state in blocking_states(graph, budget)? {
        result.fail(Property::Nonblocking, state, "cannot reach a marked state");
    }
    Ok(result)
}

/// Writes a situation at the start of `slots`.
fn store(slots: &mut [u32], situation: &Situation) {
    for (slot, number) in slots.iter_mut().zip(situation.numbers()) {
        *slot = number;
    }
}

fn blocking_states(graph: &Graph, budget: &Budget) -> Result<impl Iterator<Item = StateIndex>> {
    let states = 0..graph.states();
    let _held = budget.hold(8 * graph.transitions() as u64 + 5 * graph.states() as u64)?;
    let mut backwards: Vec<(u32, u32)> = budget.with_room(graph.transitions())?;
    for state in states.clone() {
        backwards.extend(graph.edges(state).map(|edge| (edge.target as u32, state as u32)));
    }

    backwards.sort_unstable();
    let mut can_finish = budget.with_room(graph.states())?;
    let mut pending = budget.with_room(graph.states())?;
    can_finish.extend(states.clone().map(|state| graph.is_marked(state)));
    pending.extend(states.clone().filter(|&state| can_finish[state]).map(|state| state as u32));
    let mut done = 0;

    while let Some(state) = pending.pop() {
        done += 1;
        budget.step(PHASE, done, graph.states());
        let into = &backwards[backwards.partition_point(|&(target, _)| target < state)..];
        for &(_, source) in into.iter().take_while(|&&(target, _)| target == state) {
            if !can_finish[source as usize] {
                can_finish[source as usize] = true;
                pending.push(source);
            }
        }
    }
    Ok(states.filter(move |&state| !can_finish[state]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::explicit::graph::{MARKED, PREEMPTED};
    use crate::model::EventId;

    const MODEL: &str = "event go [1, inf] prohibitible forcible\nevent back [0, 0]\nevent skip prohibitible
        plant P { initial a\n marked a\n a -> b : go\n b -> a : back\n a -> a : skip }
        spec S { initial s\n marked s\n alphabet skip }";
    const RIGHT: [(usize, usize, usize); 4] = [(0, 0, 1), (1, 0, 1), (1, 1, 2), (2, 2, 0)];

    fn verdict(flags: &[u8], transitions: &[(usize, usize, usize)]) -> [bool; 3] {
        let model = crate::language::read(MODEL).0.unwrap();
        let budget = Budget::default();
        let graph = Graph::from_transitions(
            4,
            flags,
            transitions.iter().map(|&(from, event, to)| (from, EventId::new(event), to)).collect(),
            &budget,
        )
        .unwrap();
        let result = verify(&Stepper::new(model.into()), &graph, &budget).unwrap();
        let verdict = [result.controllable, result.nonblocking, result.within_specs];
        assert_eq!(result.faults.is_empty(), verdict == [true; 3]);
        verdict
    }

    #[test]
    fn a_state_that_breaks_an_invariant_is_caught() {
        let text =
            "event go prohibitible\nplant P { initial a\n marked *\n a -> b : go }\nrequire always P is a";
        let stepper = Stepper::new(crate::language::read(text).0.unwrap().into());
        let budget = Budget::default();
        let graph = Graph::from_transitions(2, &[MARKED; 2], vec![(0, EventId::new(1), 1)], &budget).unwrap();
        let result = verify(&stepper, &graph, &budget).unwrap();
        assert!(
            !result.within_specs
                && result.faults.len() == 1
                && result.faults[0].starts_with("state 1 breaks")
        );
    }

    #[test]
    fn each_kind_of_fault_is_caught() {
        let flags = [MARKED, MARKED, 0];
        assert_eq!(verdict(&flags, &RIGHT), [true; 3]);
        let forcing = [RIGHT[0], RIGHT[2], RIGHT[3]];
        let preempted = [MARKED, MARKED | PREEMPTED, 0];
        assert_eq!(verdict(&preempted, &forcing), [true; 3], "`go` may preempt the tick");
        assert_eq!(verdict(&flags, &forcing), [false, true, true], "that state is preempted");
        assert_eq!(verdict(&preempted, &RIGHT), [false, true, true], "a state that ticks is not");
        assert_eq!(
            verdict(&flags[..2], &RIGHT[..1]),
            [false, true, true],
            "a tick is lost with nothing to force"
        );
        assert_eq!(verdict(&flags, &RIGHT[..3]), [false, false, true], "`back` is stopped");
        assert_eq!(
            verdict(&flags, &[&RIGHT[..], &[(0, 3, 0)]].concat()),
            [true, true, false],
            "the spec refuses `skip`"
        );
        assert_eq!(
            verdict(&flags, &[&RIGHT[..], &[(0, 1, 2)]].concat()),
            [true, true, false],
            "`go` is too early"
        );
        assert_eq!(
            verdict(&flags, &[&RIGHT[..3], &[(2, 2, 1)]].concat()),
            [true, true, false],
            "a timer is not reset"
        );
        assert_eq!(verdict(&[MARKED; 3], &RIGHT), [true, true, false], "`b` is not marked");
    }
}
