//! The supervisor and its strategies as small tests on a state, for generated code.

use super::attractor::Arena;
use super::diagram::Set;
use super::encoding::{Encoding, Events};
use super::engine::Symbolic;
use super::region::Region;
use crate::engine::{Choice, Policy, Selection, Slot, Strategy, Test, TestNode};
use crate::error::Result;
use crate::model::{EventId, Forcing};

impl Symbolic {
    pub(super) fn tests(&self, goals: &[EventId], forcing: Forcing) -> Result<Policy> {
        let Region { encoding, states, .. } = &*self.region;
        encoding.begin("making the controller");
        let beyond = states.image(&*encoding.forward(Events::All)?, &states.not()?)?;
        let (mut tests, mut strategies) = (vec![states.separate(&beyond)?], Vec::new());
        let arena = Arena::new(encoding.clone(), states.clone(), forcing)?;
        for &goal in goals {
            encoding.begin("making the controller");
            let targets = self.region.select(&Selection::Enabling(goal))?;
            let layers = arena.solve(&targets)?;
            let losing = &layers[layers.len() - 1];
            let winning = states.minus(&targets)?.minus(losing)?;
            let mut add = |test: Set| {
                tests.push(test);
                tests.len() as Test - 1
            };
            let rules = rules(encoding, states, winning.clone(), arena.right_decisions(&targets, &layers)?)?;
            let rules = rules.into_iter().map(|(choice, test)| (choice, add(test))).collect();
            strategies.push(Strategy { goal, rules, winning: add(winning.separate(losing)?) });
        }
        let (nodes, tests) = encoding.diagrams.list(&tests);
        for Strategy { winning, rules, .. } in &mut strategies {
            rules
                .iter_mut()
                .map(|(_, test)| test)
                .chain([winning])
                .for_each(|test| *test = tests[*test as usize]);
        }
        let node = |(variable, branches): (usize, Vec<[u32; 2]>)| {
            let slot = encoding.layout.slots[variable];
            let last = |end: u32| (slot.least(encoding.model()) + i64::from(end) - 1) as i32;
            TestNode { slot, branches: branches.into_iter().map(|[end, child]| (last(end), child)).collect() }
        };
        Ok(Policy {
            slots: Slot::all(encoding.model())?,
            nodes: nodes.into_iter().map(node).collect(),
            supervisor: tests[0],
            strategies,
        })
    }
}

/// A decision list that is right in all of `left`. Takes where each decision is right, waiting first. A decision
/// that is never wrong needs no test, so those come first, and the others are taken only where they must be.
fn rules(
    encoding: &Encoding,
    states: &Set,
    mut left: Set,
    mut right: Vec<(Choice, Set)>,
) -> Result<Vec<(Choice, Set)>> {
    let (waiting, mut rules) = (right.remove(0).1, Vec::new());
    while !right.is_empty() {
        let (needy, mut wrong) = (left.minus(&waiting)?, Vec::new());
        let mut useful = Vec::new();
        for (choice, good) in right {
            let (Choice::Allow(event) | Choice::Force(event)) = choice else { continue };
            if !good.and(&needy)?.is_empty() {
                let offered = encoding.before(states, Events::One(event), &left)?;
                wrong.push((offered.minus(&good)?, offered));
                useful.push((choice, good));
            }
        }
        right = useful;
        let place = wrong.iter().position(|(states, _)| states.is_empty()).unwrap_or(0);
        let Some((off, offered)) = wrong.get(place) else { break };
        let (choice, good) = right.remove(place);
        let others = encoding.diagrams.any(right.iter().map(|(_, good)| good.and(&needy)))?;
        let test = if off.is_empty() {
            encoding.diagrams.constant(true)
        } else {
            good.and(&needy)?.minus(&others)?.separate(off)?
        };
        left = left.minus(&offered.and(&test)?)?;
        rules.extend((!test.is_empty()).then_some((choice, test)));
    }
    debug_assert!(left.minus(&waiting)?.is_empty(), "where no rule holds, waiting is right");
    Ok(rules)
}
