//! The tick projection against a naive subset construction and minimisation.

use crate::naive::paths::Arena;
use crate::naive::{Automaton, number, search};
use crate::paths::each_question;
use crate::random::each_model;
use crate::support::*;
use retick::{Error, Forcing, Limits, Objective, Stage, Workspace};
use std::collections::BTreeSet;

fn projected(graph: &Automaton, events: usize) -> Automaton {
    let closure = |seeds: Vec<usize>| -> BTreeSet<usize> {
        seeds
            .into_iter()
            .flat_map(|seed| {
                search(seed, |&state| graph.edges[state].get(&0).map(|to| (0, *to)).into_iter().collect()).0
            })
            .collect()
    };
    let (subsets, edges) = search(closure(vec![0]), |subset| {
        let after = |event| {
            closure(subset.iter().filter_map(|&state| graph.edges[state].get(&event).copied()).collect())
        };
        (1..events).map(|event| (event, after(event))).filter(|(_, next)| !next.is_empty()).collect()
    });
    let marked = subsets.iter().map(|subset| subset.iter().any(|&state| graph.marked[state])).collect();
    Automaton { edges, marked, preempted: Vec::new() }.minimised()
}

#[test]
fn the_projection_is_the_naive_one() {
    let mut large = 0;
    each_model(1500, |model, _| {
        let workspace = open(&model.text());
        if (1..80).contains(&size(&workspace, Stage::Supervisor)[0]) {
            let expected = projected(&Automaton::of(&workspace, Stage::Supervisor), model.events.len());
            assert_eq!(Automaton::of(&workspace, Stage::Projected), expected);
            large += usize::from(expected.edges.len() > 8);
        }
    });
    assert!(large > 100, "{large}");
}

#[test]
fn the_report_on_the_two_orders_is_true() {
    let (mut agreed, mut differed) = (0, 0);
    each_question(1000, |workspace, question, arena, _| {
        if question.to.is_some() || arena.graph.edges.len() > 60 {
            return;
        }
        let (graph, event) =
            (Automaton::of(workspace, Stage::Projected), number(question.event.as_ref().unwrap()));
        let targets =
            (0..graph.edges.len()).filter(|&state| graph.edges[state].contains_key(&event)).collect();
        let source = workspace
            .solve(question, &ranking(Objective::Events, 0, Stage::Projected))
            .unwrap()
            .source
            .unwrap();
        let Some(paths) = (Arena { graph: &graph, targets, ..*arena }).paths(source) else { return };
        let orders = workspace.compare_orders(question).unwrap();
        let shortest = paths.iter().map(Vec::len).min();
        assert_eq!(orders.project_first.as_ref().map(Vec::len), shortest);
        let agree = orders.solve_first.as_ref().map_or(paths.is_empty(), |word| {
            assert!(
                graph.edges[graph.run(source, word).unwrap()].contains_key(&event),
                "a projected path leads to the event"
            );
            paths.contains(&word.iter().map(|event| number(event)).collect()) && shortest == Some(word.len())
        });
        assert_eq!((orders.agree, orders.report.starts_with("The two orders agree")), (agree, agree));
        *if agree { &mut agreed } else { &mut differed } += 1;
    });
    assert!(agreed > 100 && differed > 30, "{agreed} agreed, {differed} differed");
}

#[test]
fn the_report_says_why_the_orders_differ() {
    let report = |name, after, event, forcing| {
        open(&case(name)).compare_orders(&question(after, event, forcing)).unwrap().report
    };
    assert!(
        report("waiting", "", "switch", Forcing::Strong)
            .contains("only the projection has a path. Removing `tick` removes a rival.")
    );
    assert!(
        report("small-factory", "tick 11 tick tick tick 91", "91", Forcing::Weak)
            .contains("only the supervisor has a path. The projection forgets the timers")
    );
}

#[test]
fn subset_construction_obeys_the_state_limit() {
    // A tick guesses that the next `a` is the twelfth event from the end: 14 states, 4,096 subsets.
    let chain: String = (1..12).map(|state| format!("{state} -> {} : a, b\n", state + 1)).collect();
    let text = format!(
        "event a, b prohibitible\nplant P {{\ninitial 0\nmarked 12\n0 -> 0 : a, b\n0 -> guess : tick\nguess -> 1 : a\n{chain}}}"
    );
    assert_eq!(size(&open(&text), Stage::Projected)[0], 4096);
    let mut limits = Limits::default();
    limits.max_states = 1000;
    assert_eq!(
        Workspace::new(&text, limits).unwrap().size(Stage::Projected),
        Err(Error::StateLimit { limit: 1000 })
    );
}
