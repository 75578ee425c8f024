//! An independent check of a supervisor. It uses nothing of `synthesis`: it replays the graph on the model
//! itself, with plain lists of locations and Brandin and Wonham's own count-down timers.

use crate::budget::Budget;
use crate::error::Result;
use crate::explicit::graph::{Edge, Graph, StateNumber};
use crate::model::{Bounds, EventId, Kind, Model, Role, TICK};
use std::collections::HashMap;

data! {
    /// The result of the self-check. It does not check that the supervisor is the largest possible.
    pub struct Verification {
        /// It stops no uncontrollable event, and stops `tick` only where it has a forcible event.
        pub controllable: bool,
        /// From each of its states a marked state can be reached.
        pub nonblocking: bool,
        /// It does only what the plant can do and every spec allows, and marks as they do.
        pub within_specs: bool,
        /// The first few faults found. Empty exactly when all three hold.
        pub faults: Vec<String>,
    }
}

const MOST_FAULTS: usize = 10;

/// A location for each block, and then a timer for each event.
type Situation = Vec<u32>;

struct Simulator<'a> {
    model: &'a Model,
    is_bounded: bool,
    /// For each event, the blocks that have it, each with its transitions on it.
    takers: Vec<Vec<(usize, HashMap<u32, u32>)>>,
}

impl<'a> Simulator<'a> {
    fn new(model: &'a Model) -> Self {
        let mut takers = vec![Vec::new(); model.events.len()];
        for (index, block) in model.blocks.iter().enumerate() {
            block.alphabet.iter().for_each(|&event| takers[event].push((index, HashMap::new())));
            for step in &block.transitions {
                if let Some((_, next)) = takers[step.event].last_mut() {
                    next.insert(step.from as u32, step.to as u32);
                }
            }
        }
        Simulator { model, is_bounded: model.kind() == Kind::Bounded, takers }
    }

    fn bounds(&self, event: EventId) -> Bounds {
        self.model.events[event].bounds.unwrap_or_default()
    }

    fn default_timer(&self, event: EventId) -> u32 {
        self.bounds(event).upper.unwrap_or(self.bounds(event).lower)
    }

    fn initial(&self) -> Situation {
        let locations = self.model.blocks.iter().map(|block| block.initial as u32);
        locations.chain(self.model.event_ids().map(|event| self.default_timer(event))).collect()
    }

    fn is_defined(&self, situation: &[u32], event: EventId) -> bool {
        let mut plant = self.takers[event]
            .iter()
            .filter(|(block, _)| self.model.blocks[*block].role != Role::Spec)
            .peekable();
        plant.peek().is_some() && plant.all(|(block, next)| next.contains_key(&situation[*block]))
    }

    fn plant_can(&self, situation: &[u32], event: EventId) -> bool {
        let timers = &situation[self.model.blocks.len()..];
        if event == TICK && self.is_bounded {
            let is_due = |event: EventId| {
                timers[event] == 0 && self.bounds(event).upper.is_some() && self.is_defined(situation, event)
            };
            return !self.model.event_ids().any(is_due);
        }
        let Bounds { lower, upper } = self.bounds(event);
        timers[event] <= upper.map_or(0, |upper| upper - lower) && self.is_defined(situation, event)
    }

    /// `None` if the plant cannot do the event, or a spec refuses it.
    fn step(&self, situation: &[u32], event: EventId) -> Option<Situation> {
        let mut next = self.plant_can(situation, event).then(|| situation.to_vec())?;
        for (block, moves) in &self.takers[event] {
            next[*block] = *moves.get(&situation[*block])?;
        }
        for other in self.model.event_ids().filter(|&other| self.default_timer(other) > 0) {
            let (is_running, slot) =
                (other != event && self.is_defined(&next, other), self.model.blocks.len() + other.index());
            next[slot] = if is_running {
                next[slot].saturating_sub(u32::from(event == TICK))
            } else {
                self.default_timer(other)
            };
        }
        Some(next)
    }

    fn is_marked(&self, situation: &[u32]) -> bool {
        self.model.blocks.iter().zip(situation).all(|(block, &location)| block.marked[location as usize])
    }
}

impl Verification {
    fn fail(&mut self, property: fn(&mut Self) -> &mut bool, state: StateNumber, fault: &str) {
        *property(self) = false;
        if self.faults.len() < MOST_FAULTS {
            self.faults.push(format!("state {state} {fault}"));
        }
    }
}

pub(crate) fn verify(model: &Model, graph: &Graph, budget: &Budget) -> Result<Verification> {
    let mut result =
        Verification { controllable: true, nonblocking: true, within_specs: true, faults: Vec::new() };
    let simulator = Simulator::new(model);
    let (initial, states) = (simulator.initial(), graph.states());
    let width = initial.len();
    let (mut situations, mut is_known) =
        (budget.filled(states.saturating_mul(width), 0)?, budget.filled(states, false)?);
    let mut pending = Vec::new();
    if states > 0 {
        situations[..width].copy_from_slice(&initial);
        is_known[0] = true;
        pending.push(0);
    }
    let mut done = 0;
    while let Some(state) = pending.pop() {
        done += 1;
        budget.step("verifying", done, states);
        let situation = situations[state * width..][..width].to_vec();
        if graph.is_marked(state) != simulator.is_marked(&situation) {
            result.fail(|result| &mut result.within_specs, state, "is not marked as the model says");
        }
        let can_force = graph.edges(state).any(|edge| model.events[edge.event].forcible);
        for (event, declared) in model.event_ids().zip(&model.events) {
            let may_be_stopped = declared.prohibitible || event == TICK && can_force;
            if !may_be_stopped && graph.step(state, event).is_none() && simulator.plant_can(&situation, event)
            {
                result.fail(|result| &mut result.controllable, state, &format!("stops `{}`", declared.name));
            }
        }
        for Edge { event, target } in graph.edges(state) {
            let known = &mut situations[target * width..][..width];
            match simulator.step(&situation, event) {
                Some(next) if !is_known[target] => {
                    known.copy_from_slice(&next);
                    is_known[target] = true;
                    pending.push(target);
                }
                Some(next) if next == known => {}
                _ => result.fail(
                    |result| &mut result.within_specs,
                    state,
                    &format!("has a transition on `{}` that the model does not", model.name(event)),
                ),
            }
        }
    }
    for state in blocking_states(graph) {
        result.fail(|result| &mut result.nonblocking, state, "cannot reach a marked state");
    }
    Ok(result)
}

fn blocking_states(graph: &Graph) -> impl Iterator<Item = StateNumber> {
    let states = 0..graph.states();
    let mut backwards: Vec<(u32, u32)> = states
        .clone()
        .flat_map(|state| graph.edges(state).map(move |edge| (edge.target as u32, state as u32)))
        .collect();
    backwards.sort_unstable();
    let mut can_finish = vec![false; graph.states()];
    let mut pending: Vec<u32> =
        states.clone().filter(|&state| graph.is_marked(state)).map(|state| state as u32).collect();
    while let Some(state) = pending.pop() {
        if !std::mem::replace(&mut can_finish[state as usize], true) {
            let into = &backwards[backwards.partition_point(|&(target, _)| target < state)..];
            pending
                .extend(into.iter().take_while(|&&(target, _)| target == state).map(|&(_, source)| source));
        }
    }
    states.filter(move |&state| !can_finish[state])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::explicit::graph::MARKED;

    const MODEL: &str = "event go [1, inf] prohibitible forcible\nevent back [0, 0]\nevent skip prohibitible
        plant P { initial a\n marked a\n a -> b : go\n b -> a : back\n a -> a : skip }
        spec S { initial s\n marked s\n alphabet skip }";
    const RIGHT: [(usize, usize, usize); 4] = [(0, 0, 1), (1, 0, 1), (1, 1, 2), (2, 2, 0)];

    fn verdict(flags: &[u8], transitions: &[(usize, usize, usize)]) -> [bool; 3] {
        let (model, budget) = (crate::language::read(MODEL).0.unwrap(), Budget::default());
        let graph = Graph::from_transitions(
            4,
            flags,
            transitions.iter().map(|&(from, event, to)| (from, EventId::new(event), to)).collect(),
            &budget,
        )
        .unwrap();
        let result = verify(&model, &graph, &budget).unwrap();
        let verdict = [result.controllable, result.nonblocking, result.within_specs];
        assert_eq!(result.faults.is_empty(), verdict == [true; 3]);
        verdict
    }

    #[test]
    fn each_kind_of_fault_is_caught() {
        let flags = [MARKED, MARKED, 0];
        assert_eq!(verdict(&flags, &RIGHT), [true; 3]);
        assert_eq!(verdict(&flags, &[RIGHT[0], RIGHT[2], RIGHT[3]]), [true; 3], "`go` may preempt the tick");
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
