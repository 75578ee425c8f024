//! The guarantee against value iteration, and its strategy played against every move of the plant.

use crate::naive::number;
use crate::naive::paths::Arena;
use crate::paths::each_question;
use crate::support::*;
use retick::{Action, Decision, Forcing, Objective, Question, Stage, StrategyFormat, Workspace};
use std::collections::BTreeSet;

fn strategy(workspace: &Workspace, question: &Question, arena: &Arena) -> Vec<Decision> {
    (0..arena.graph.edges.len()).map(|state| workspace.decision(question, state).unwrap()).collect()
}

/// The most ticks and steps over all plays from a state. Panics on a play that loops or stops short.
fn play(
    state: usize,
    arena: &Arena,
    strategy: &[Decision],
    open: &mut Vec<usize>,
    known: &mut [Option<(usize, usize)>],
) -> (usize, usize) {
    if let Some(result) = known[state].or(arena.targets.contains(&state).then_some((0, 0))) {
        return result;
    }
    assert!(!open.contains(&state), "the strategy makes no progress");
    let outcomes: BTreeSet<usize> = strategy[state].outcomes.iter().map(|event| number(event)).collect();
    assert!(arena.decisions(state).contains(&outcomes), "{:?} is not a legal decision", strategy[state]);
    open.push(state);
    let mut worst = (0, 0);
    for event in outcomes {
        let (ticks, steps) = play(arena.graph.edges[state][&event], arena, strategy, open, known);
        worst = (worst.0.max(ticks + usize::from(event == 0)), worst.1.max(steps + 1));
    }
    open.pop();
    *known[state].insert(worst)
}

#[test]
fn the_strategy_keeps_the_naive_bound_and_the_plant_can_reach_it() {
    let mut slow = 0;
    each_question(1500, |workspace, question, arena, source| {
        let (expected, strategy) = (arena.worst_ticks(), strategy(workspace, question, arena));
        assert_eq!(strategy.iter().map(|decision| decision.worst_ticks).collect::<Vec<_>>(), expected);
        let mut known = vec![None; expected.len()];
        for decision in strategy.iter().filter(|decision| decision.action != Action::Losing) {
            let played = play(decision.state, arena, &strategy, &mut Vec::new(), &mut known);
            assert_eq!(Some(played), decision.worst_ticks.zip(decision.worst_steps));
            assert!(decision.disable.iter().all(|event| arena.model.events[number(event)].prohibitible));
            assert!(decision.preempts.is_empty() || decision.force.is_some());
        }
        let answer = workspace.guarantee(question).unwrap();
        let winners = expected.iter().flatten();
        assert_eq!(
            (answer.worst_ticks, answer.winning, answer.max_ticks),
            (expected[source], winners.clone().count(), winners.max().copied())
        );
        assert_eq!(answer.worst_state.and_then(|state| expected[state.id]), answer.max_ticks);
        assert_eq!(answer.worst_run.as_ref().map(|run| run.ticks), answer.worst_ticks);
        if let Some(run) = answer.worst_run {
            assert!(arena.targets.contains(&arena.graph.run(source, &run.events).unwrap()));
            assert!(run.steps.iter().all(|step| strategy[step.from].outcomes.contains(&step.event)));
            slow += usize::from(run.ticks > 1);
        }
    });
    assert!(slow > 100, "{slow}");
}

#[test]
fn a_witness_is_a_loop_or_dead_end_of_losing_states() {
    let (mut loops, mut dead_ends, mut ways_on) = (0, 0, 0);
    each_question(1000, |workspace, question, arena, source| {
        let (values, witness) = (arena.worst_ticks(), workspace.guarantee(question).unwrap().witness);
        assert_eq!(witness.is_some(), values[source].is_none());
        let Some(witness) = witness else { return };
        let end = arena.graph.run(source, &witness.run.events).unwrap();
        assert!(witness.run.steps.iter().all(|step| values[step.to].is_none()));
        assert!(
            witness.run.steps.iter().all(|step| arena
                .decisions(step.from)
                .iter()
                .any(|each| each.contains(&number(&step.event))))
        );
        if let Some(start) = witness.loop_start {
            assert_eq!(witness.run.steps[start].from, end);
            if let Some((_, rest)) = witness.reason.split_once(" In state ") {
                let (state, event) = (
                    rest.split(' ').next().unwrap().parse().unwrap(),
                    number(rest.split('`').nth(1).unwrap()),
                );
                assert!(witness.run.steps[start..].iter().any(|step| step.from == state));
                assert!(!arena.decisions(state).contains(&[event].into()), "{}", witness.reason);
                ways_on += 1;
            }
            loops += 1;
        } else {
            assert!(arena.graph.edges[end].is_empty());
            dead_ends += 1;
        }
    });
    assert!(
        loops > 100 && dead_ends > 10 && ways_on > 50,
        "{loops} loops, {dead_ends} dead ends, {ways_on} ways on"
    );
}

#[test]
fn weak_forcing_is_never_the_better() {
    each_question(600, |workspace, question, _, _| {
        let [(strong_path, strong), (weak_path, weak)] = FORCINGS.map(|forcing| {
            let mut question = question.clone();
            question.forcing = forcing;
            let solution =
                workspace.solve(&question, &ranking(Objective::Ticks, 1, Stage::Supervisor)).unwrap();
            (solution.solvable, workspace.guarantee(&question).unwrap().worst_ticks)
        });
        assert!(!weak_path || strong_path && weak.is_some());
        assert!(strong.unwrap_or(usize::MAX) <= weak.unwrap_or(usize::MAX));
    });
}

#[test]
fn an_exported_strategy_keeps_names_as_text() {
    let workspace = open(
        "event `=go(\"x\")` [1, inf] prohibitible forcible\nevent end\nplant `@P` {\ninitial a\nmarked *\na -> b : `=go(\"x\")`\nb -> b : end\n}",
    );
    let export = |format| {
        let mut bytes = Vec::new();
        workspace.write_strategy(&question("", "end", Forcing::Strong), format, &mut bytes).unwrap();
        String::from_utf8(bytes).unwrap()
    };
    assert!(export(StrategyFormat::Csv).contains("\n1,'@P a,0,1,force,\"`=go(\"\"x\"\")`\",,"));
    let json: serde_json::Value = serde_json::from_str(&export(StrategyFormat::Json)).unwrap();
    assert_eq!(json["strategy"][1]["force"], "=go(\"x\")");
    assert_eq!(json["strategy"].as_array().unwrap().len(), 3);
}
