//! Forcible paths against a naive enumeration.

use crate::naive::paths::Arena;
use crate::naive::{Automaton, name, number, search};
use crate::random::each_model;
use crate::support::*;
use retick::{Fate, Forcing, Objective, Question, Solution, Stage, Workspace};
use std::collections::BTreeSet;

/// Asks a few random questions of each random model that has a supervisor of moderate size.
pub fn each_question(models: u64, mut check: impl FnMut(&Workspace, &Question, &Arena, usize)) {
    each_model(models, |model, rng| {
        let workspace = open(&model.text());
        let states = size(&workspace, Stage::Supervisor)[0];
        if !(1..150).contains(&states) {
            return;
        }
        let graph = Automaton::of(&workspace, Stage::Supervisor);
        for forcing in FORCINGS.repeat(2) {
            let (source, event) = (rng.usize(..states), rng.usize(1..model.events.len()));
            let mut question = question_from(source, &name(event), forcing);
            question.to = rng.bool().then(|| rng.usize(..states));
            let is_target = |state: &usize| {
                question.to.map_or(graph.edges[*state].contains_key(&event), |to| to == *state)
            };
            check(
                &workspace,
                &question,
                &Arena { model, graph: &graph, forcing, targets: (0..states).filter(is_target).collect() },
                source,
            );
        }
    });
}

#[test]
fn paths_are_the_naive_ones_in_order() {
    let mut rich = 0;
    each_question(3900, |workspace, question, arena, source| {
        let Some(all) = arena.paths(source) else { return };
        rich += usize::from(all.len() > 10);
        for objective in [Objective::Ticks, Objective::Events] {
            let cost = |word: &Vec<usize>| {
                let ticks = word.iter().filter(|event| **event == 0).count();
                if objective == Objective::Ticks {
                    (ticks, word.len() - ticks)
                } else {
                    (word.len() - ticks, ticks)
                }
            };
            let solution = workspace.solve(question, &ranking(objective, 60, Stage::Supervisor)).unwrap();
            let found: Vec<Vec<usize>> = solution
                .paths
                .iter()
                .map(|path| path.events.iter().map(|event| number(event)).collect())
                .collect();
            let mut costs: Vec<_> = all.iter().map(cost).collect();
            costs.sort();
            costs.truncate(60);
            assert_eq!(found.iter().map(cost).collect::<Vec<_>>(), costs);
            assert_eq!(found.iter().collect::<BTreeSet<_>>().len(), found.len(), "a path is listed twice");
            assert!(found.iter().all(|word| all.contains(word)));
            assert_eq!((solution.solvable, solution.field), (!all.is_empty(), arena.field(source).len()));
            check_steps(&solution, arena);
        }
    });
    assert!(rich > 100, "only {rich} questions had many paths");
}

fn check_steps(solution: &Solution, arena: &Arena) {
    for step in solution.paths.iter().flat_map(|path| &path.steps) {
        let (edges, event) = (&arena.graph.edges[step.from], number(&step.event));
        assert_eq!(edges[&event], step.to);
        assert_eq!(step.weak, arena.is_forcible(step.from, event, Forcing::Weak));
        assert!(!step.forced || arena.model.events[event].forcible);
        assert!(step.disabled.iter().all(|rival| arena.model.events[number(rival)].prohibitible));
        for (rival, _) in edges.iter().filter(|(_, to)| **to != step.to) {
            assert!(
                step.disabled.contains(&name(*rival)) || step.forced && step.preempts.contains(&name(*rival))
            );
        }
    }
}

#[test]
fn obstacles_are_where_backtracking_stops() {
    let mut blocked = 0;
    each_question(800, |workspace, question, arena, source| {
        let solution = workspace.solve(question, &ranking(Objective::Ticks, 1, Stage::Supervisor)).unwrap();
        let edges = &arena.graph.edges;
        let has_path = |state: usize| arena.walks(state, state).iter().any(|end| arena.targets.contains(end));
        if has_path(source) {
            return assert!(solution.obstacles.is_empty());
        }
        let outside = search(source, |&state| {
            edges[state].iter().map(|(e, to)| (*e, *to)).filter(|(_, to)| !has_path(*to)).collect()
        })
        .0;
        let stops: Vec<_> =
            outside.into_iter().filter(|&state| edges[state].values().any(|&to| has_path(to))).collect();
        assert_eq!(solution.obstacle_count, stops.len());
        assert_eq!(
            solution.obstacles.iter().map(|each| each.state.id).collect::<Vec<_>>(),
            stops[..stops.len().min(8)]
        );
        for obstacle in &solution.obstacles {
            let (state, event) = (obstacle.state.id, number(&obstacle.event));
            assert!(has_path(edges[state][&event]) && !obstacle.rivals.is_empty());
            for rival in obstacle.rivals.iter().map(|rival| number(rival)) {
                assert!(
                    !arena.model.events[rival].prohibitible
                        && edges[state].get(&rival) != Some(&edges[state][&event])
                );
            }
            blocked += 1;
        }
    });
    assert!(blocked > 100);
}

#[test]
fn a_very_long_path_needs_no_deep_stack() {
    let workspace =
        open("event go [200000, inf] prohibitible forcible\nplant P {\ninitial a\nmarked *\na -> b : go\n}");
    let solution = workspace
        .solve(&question("", "go", Forcing::Weak), &ranking(Objective::Ticks, 3, Stage::Supervisor))
        .unwrap();
    assert_eq!(solution.paths.iter().map(|path| path.ticks).collect::<Vec<_>>(), [200_000]);
}

#[test]
fn the_proper_branches_of_the_tree_are_the_paths() {
    fn unfold(
        workspace: &Workspace,
        question: &Question,
        branch: &[usize],
        word: &[usize],
    ) -> Vec<Vec<usize>> {
        let children = workspace.backtrack(question, branch, usize::MAX).unwrap().branches;
        let below = children.iter().flat_map(|child| {
            let word: Vec<usize> =
                child.event.iter().map(|event| number(event)).chain(word.iter().copied()).collect();
            match child.fate {
                Fate::Source => vec![word],
                Fate::Proper => {
                    Some(unfold(workspace, question, &[branch, &[child.state.id]].concat(), &word))
                        .filter(|paths| !paths.is_empty())
                        .unwrap()
                }
                _ => Vec::new(),
            }
        });
        below.collect()
    }
    each_question(500, |workspace, question, arena, source| {
        let Some(paths) = arena.paths(source).filter(|paths| paths.len() < 50) else { return };
        assert_eq!(BTreeSet::from_iter(unfold(workspace, question, &[], &[])), BTreeSet::from_iter(paths));
        assert_eq!(
            BTreeSet::from_iter(workspace.field_states(question, usize::MAX).unwrap()),
            arena.field(source)
        );
    });
}
