//! The supervisor and its strategies as small tests on a state, for generated code.
//!
//! A test need be right only on the states where it is asked. That freedom is what makes it small.

use super::attractor::Arena;
use super::decisions::{Optimal, optimal_decisions};
use super::encoding::Encoding;
use super::kernel::{ListedNode, Set};
use crate::engine::{Choice, Policy, Slot, Strategy, Test, TestNode};
use crate::error::Result;
use crate::model::{EventId, Forcing};
use crate::symbolic::region::Region;
use crate::symbolic::sets::{Events, SetEncoding};

const PHASE: &str = "making the controller";

/// A [`Strategy`] whose tests are still diagrams.
struct StrategySets {
    goal: EventId,
    rules: Vec<Rule>,
    winning: Set,
}

/// Take this decision if the supervisor has its event and the test holds.
struct Rule {
    choice: Choice,
    test: Set,
}

/// A decision that may become a rule.
struct Candidate {
    optimal: Optimal,
    /// Where the supervisor has its event, so that a rule for it would be asked.
    available: Set,
    /// Of those, where it is not optimal, so that the test must fail. States that a rule covers may be left out.
    wrong: Set,
}

pub(super) fn policy(region: &Region<Encoding>, goals: &[EventId], forcing: Forcing) -> Result<Policy> {
    let Region { encoding, states, .. } = region;
    encoding.diagrams.name_work(PHASE);

    let forward = encoding.forward(Events::All)?;
    let one_step_outside = states.image(&forward, &states.not()?)?;
    let supervisor = states.separate(&one_step_outside)?;

    // The steps before the start are nobody's moves, so no strategy takes them.
    let started = region.started()?;
    let before_start = states.minus(&started)?;
    let arena = Arena::new(encoding.clone(), (*started).clone(), (*started).clone(), forcing)?;
    let mut strategies = Vec::new();
    for &goal in goals {
        strategies.push(strategy(&arena, goal, &before_start)?);
    }
    as_plain_data(encoding, supervisor, &strategies)
}

fn strategy(arena: &Arena, goal: EventId, before_start: &Set) -> Result<StrategySets> {
    let targets = arena.encoding.enabling(goal, &arena.states)?;
    let layers = arena.solve(&targets)?;
    let losing = &layers[layers.len() - 1];
    let winning = arena.states.minus(&targets)?.minus(losing)?;

    let decisions = optimal_decisions(arena, goal, &targets, &layers)?;
    let rules = decision_list(arena, winning.clone(), decisions)?;
    Ok(StrategySets { goal, rules, winning: winning.separate(&losing.or(before_start)?)? })
}

/// Rules of which the first that applies is optimal, in each state of `uncovered`. Where none applies, waiting is.
/// Takes where each decision is optimal, waiting first.
///
/// A decision that is never wrong needs no test, so such a one is taken first. Otherwise the next decision is taken,
/// with a test that has to hold only where no other decision would do.
fn decision_list(arena: &Arena, mut uncovered: Set, mut decisions: Vec<Optimal>) -> Result<Vec<Rule>> {
    let diagrams = &arena.encoding.diagrams;
    let waiting = decisions.remove(0).states;
    let mut must_act = uncovered.minus(&waiting)?;
    let mut candidates = candidates(arena, decisions, &uncovered, &must_act)?;
    let mut rules = Vec::new();

    // No rule so far applies in `uncovered`, and in each of those states waiting or one of the candidates is optimal.
    // Each round uses up at least one of the candidates.
    while let Some(chosen) = take_next(&mut candidates, &uncovered, &must_act)? {
        let test = if chosen.wrong.is_empty() {
            diagrams.full()
        } else {
            let mut needed = chosen.optimal.states.and(&must_act)?;
            for later in &candidates {
                needed = needed.minus(&later.optimal.states)?;
            }
            needed.separate(&chosen.wrong)?
        };

        uncovered = uncovered.minus(&chosen.available.and(&test)?)?;
        must_act = uncovered.minus(&waiting)?;
        if !test.is_empty() {
            rules.push(Rule { choice: chosen.optimal.choice, test });
        }
    }

    debug_assert!(must_act.is_empty(), "where no rule applies, waiting is optimal");
    Ok(rules)
}

/// The decisions that are optimal in some state that must act.
fn candidates(
    arena: &Arena,
    decisions: Vec<Optimal>,
    uncovered: &Set,
    must_act: &Set,
) -> Result<Vec<Candidate>> {
    let mut candidates = Vec::new();
    for optimal in decisions {
        let (Choice::Allow(event) | Choice::Force(event)) = optimal.choice else { continue };
        if optimal.states.intersects(must_act)? {
            let available = arena.encoding.leading_into(&arena.states, Events::One(event), uncovered)?;
            let wrong = available.minus(&optimal.states)?;
            candidates.push(Candidate { optimal, available, wrong });
        }
    }
    Ok(candidates)
}

/// The first candidate that is never wrong in `uncovered`, or else the first. Those that are no longer optimal in any
/// state that must act are dropped on the way.
fn take_next(candidates: &mut Vec<Candidate>, uncovered: &Set, must_act: &Set) -> Result<Option<Candidate>> {
    let mut place = 0;
    while let Some(candidate) = candidates.get_mut(place) {
        if !candidate.optimal.states.intersects(must_act)? {
            candidates.remove(place);
            continue;
        }
        candidate.wrong = candidate.wrong.and(uncovered)?;
        if candidate.wrong.is_empty() {
            return Ok(Some(candidates.remove(place)));
        }
        place += 1;
    }
    Ok((!candidates.is_empty()).then(|| candidates.remove(0)))
}

/// All tests are listed together, so that they share their nodes.
fn as_plain_data(encoding: &Encoding, supervisor: Set, strategies: &[StrategySets]) -> Result<Policy> {
    let mut sets = vec![supervisor];
    for strategy in strategies {
        sets.extend(strategy.rules.iter().map(|rule| rule.test.clone()));
        sets.push(strategy.winning.clone());
    }
    let listing = encoding.diagrams.list(&sets)?;

    // The roots come in the order of the sets.
    let mut policy = Policy {
        slots: Slot::all(encoding.model()),
        nodes: listing.nodes.iter().map(|node| test_node(encoding, node)).collect(),
        supervisor: listing.roots[0],
        strategies: Vec::new(),
        _held: listing.held,
    };
    let mut rest: &[Test] = &listing.roots[1..];
    for strategy in strategies {
        let (own, later) = rest.split_at(strategy.rules.len() + 1);
        let rules = strategy.rules.iter().zip(own).map(|(rule, &test)| (rule.choice, test)).collect();
        let winning = own[strategy.rules.len()];
        policy.strategies.push(Strategy { goal: strategy.goal, winning, rules });
        rest = later;
    }
    Ok(policy)
}

/// A diagram counts values from 0 and gives the first one past each interval. A test gives the last, as the model has
/// it.
fn test_node(encoding: &Encoding, node: &ListedNode) -> TestNode {
    let slot = encoding.layout.slots[node.variable];
    let least = encoding.layout.extent(encoding.model(), slot).least;

    let mut branches = Vec::with_capacity(node.branches.len());
    for branch in &node.branches {
        let last = least + i64::from(branch.end) - 1;
        branches.push((last as i32, branch.child));
    }
    TestNode { slot, branches }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;
    use crate::engine::{Aim, Engine, Handle, Makeup, Selection};
    use crate::model::{Stepper, TICK};
    use fastrand::Rng;
    use std::collections::HashMap;
    use std::fmt::Write;
    use std::rc::Rc;

    const EVENTS: usize = 7;

    /// Two automata and a counter, with many cycles that take no time.
    fn random_model(rng: &mut Rng) -> String {
        let mut text = String::new();
        let is_timed = rng.bool();
        for event in 0..EVENTS {
            let bounds = if is_timed { ["", "", "[0, 1]", "[1, 2]"][rng.usize(..4)] } else { "" };
            let kinds = ["", "prohibitible", "prohibitible forcible", "forcible"];
            let kind = kinds[rng.usize(..4)];
            let bounds = if kind.starts_with("prohibitible") { "" } else { bounds };
            writeln!(text, "event e{event} {bounds} {kind}").unwrap();
        }

        for block in 0..2 {
            writeln!(text, "plant P{block} {{\ninitial 0\nmarked *").unwrap();
            for event in 3 * block..3 * block + 4 {
                for from in rng.choose_multiple(0..3, 2) {
                    writeln!(text, "{from} -> {} : e{event}", rng.usize(..3)).unwrap();
                }
            }
            text += "}\n";
        }

        // The wide range is for the graphs that tell only up from down.
        let most = [3, 5_000][rng.usize(..2)];
        let up = rng.usize(..EVENTS);
        let down = (up + rng.usize(1..EVENTS)) % EVENTS;
        text + &format!(
            "plant C {{\nvar n in 0..{most} = 1\non e{up} when n < 3 do n := n + 1\non e{down} do n := n - 1\n}}"
        )
    }

    /// Follows a strategy against every plant, one state at a time.
    struct Player<'a> {
        engine: &'a dyn Engine,
        policy: &'a Policy,
        strategy: &'a Strategy,
        forcing: Forcing,
        /// `None` for a state of the play in hand.
        worst: HashMap<Handle, Option<u32>>,
    }

    impl Player<'_> {
        fn holds(&self, mut test: Test, state: Handle) -> bool {
            let situation = self.engine.situation(state);
            while test > 1 {
                let node = &self.policy.nodes[test as usize - 2];
                let value = match node.slot {
                    Slot::Location(block) => situation.locations[block] as i32,
                    Slot::Variable(variable) => situation.values[variable],
                    Slot::Timer(event) => situation.elapsed[event] as i32,
                };
                test = node.branches.iter().find(|&&(last, _)| value <= last).unwrap().1;
            }
            test == 1
        }

        fn worst_ticks(&mut self, state: Handle) -> u32 {
            let node = self.engine.node(state).unwrap();
            if node.step(self.strategy.goal).is_some() {
                return 0;
            }
            if let Some(known) = self.worst.get(&state) {
                return known.expect("no play comes back to a state");
            }
            self.worst.insert(state, None);

            let applies = |&&(choice, test): &&(Choice, Test)| {
                let (Choice::Allow(event) | Choice::Force(event)) = choice else { return false };
                node.step(event).is_some() && self.holds(test, state)
            };
            let choice = self.strategy.rules.iter().find(applies).map_or(Choice::Wait, |rule| rule.0);
            let fork = node.fork(self.engine.model(), self.forcing);
            assert!(fork.choices().any(|(possible, _)| possible == choice));

            let mut worst = 0;
            for edge in fork.outcomes(choice) {
                worst = worst.max(u32::from(edge.event == TICK) + self.worst_ticks(edge.target));
            }
            self.worst.insert(state, Some(worst));
            worst
        }
    }

    fn all_states(engine: &dyn Engine) -> Vec<Handle> {
        let mut states = vec![Handle::INITIAL];
        let mut next = 0;
        while let Some(&state) = states.get(next) {
            next += 1;
            for edge in engine.node(state).unwrap().edges {
                if !states.contains(&edge.target) {
                    states.push(edge.target);
                }
            }
        }
        states
    }

    /// Returns in how many states the strategies have had to decide.
    fn play_everywhere(engine: &dyn Engine, forcing: Forcing) -> usize {
        let goals: Vec<EventId> = engine.model().event_ids().collect();
        let policy = engine.policy(&goals, forcing).unwrap().unwrap();
        let states = all_states(engine);

        let mut decided = 0;
        for strategy in &policy.strategies {
            let game = engine.game(&Aim { targets: Selection::Enabling(strategy.goal), forcing }).unwrap();
            let mut player = Player { engine, policy: &policy, strategy, forcing, worst: HashMap::new() };
            for &state in &states {
                if let Some(promise) = game.promise(state).unwrap() {
                    assert_eq!(player.worst_ticks(state), promise.ticks);
                }
            }
            decided += player.worst.len();
        }
        decided
    }

    #[test]
    fn strategies_of_long_rounds_end_and_keep_every_promise() {
        let mut decided = 0;
        for seed in 0..150 {
            let text = random_model(&mut Rng::with_seed(seed));
            println!("{text}");
            let stepper = Rc::new(Stepper::new(Rc::new(crate::language::read(&text).0.unwrap())));
            let engine =
                crate::choice::on_diagrams(&stepper, Makeup::TimedPlantAndSpecs, &Budget::default()).unwrap();
            if !engine.is_empty() {
                decided += play_everywhere(&*engine, Forcing::Strong);
                decided += play_everywhere(&*engine, Forcing::Weak);
            }
        }
        assert!(decided > 5_000, "only {decided} decisions were played");
    }
}
