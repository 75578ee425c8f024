//! Chains of ticks as one arrow, and traces that lack them.

use crate::cli::retick;
use crate::random::each_model;
use crate::support::*;
use retick::{EngineChoice, Forcing, Slice, SliceRequest, Stage, Workspace};
use std::collections::BTreeSet;

const OVEN: &str = "event start [0, inf] prohibitible forcible\nevent done [120, 180]
    plant Oven {\ninitial idle\nmarked idle\nidle -> hot : start\nhot -> idle : done\n}";

fn folded(workspace: &Workspace, states: &[usize], whole: bool, fold: usize) -> Slice {
    let mut request = SliceRequest::default();
    (request.states, request.whole, request.fold) = (states.to_vec(), whole, fold);
    (request.depth, request.most) = (if whole { 0 } else { 3 }, 1000);
    workspace.slice(&request).unwrap()
}

#[test]
fn a_wait_is_one_arrow_up_to_each_change_or_named_state() {
    for engine in [EngineChoice::Explicit, EngineChoice::Diagrams, EngineChoice::Zones] {
        let workspace = open_on(OVEN, engine);
        let waits = |slice: Slice| {
            Vec::from_iter(slice.arrows.iter().map(|arrow| arrow.times).filter(|&times| times > 1))
        };
        let whole = folded(&workspace, &[0], true, 4);
        assert_eq!((whole.nodes.len(), whole.total), (4, 182));
        assert_eq!(waits(whole), [120, 60]);
        let inner = workspace.source(&question("start tick*50", "done", Forcing::Strong)).unwrap();
        assert_eq!(
            BTreeSet::from_iter(waits(folded(&workspace, &[0, inner], false, 4))),
            [50, 60, 70].into()
        );
        assert_eq!(folded(&workspace, &[0], true, 0).nodes.len(), 182);
    }
}

#[test]
fn folded_arrows_are_chains_of_the_plain_graph_and_a_whole_graph_loses_no_state() {
    let mut chains = 0;
    each_model(600, |model, rng| {
        let workspace = open(&model.text());
        let (states, whole) = (size(&workspace, Stage::Supervisor)[0], rng.bool());
        if !(1..300).contains(&states) {
            return;
        }
        let steps = |state| workspace.row(Stage::Supervisor, state).unwrap().enabled;
        let offer = |state| {
            Vec::from_iter(
                steps(state)
                    .into_iter()
                    .map(|step| ((whole && step.event != "tick").then_some(step.to), step.event)),
            )
        };
        let slice = folded(&workspace, &[0, rng.usize(..states)], whole, 2);
        let shown = BTreeSet::from_iter(slice.nodes.iter().map(|node| node.state.id));
        let mut covered = shown.clone();
        for arrow in &slice.arrows {
            let mut state = arrow.from;
            for done in 0..arrow.times {
                assert!(
                    done == 0
                        || arrow.event == "tick"
                            && !shown.contains(&state)
                            && offer(state) == offer(arrow.from)
                );
                covered.insert(state);
                state = steps(state).iter().find(|step| step.event == arrow.event).unwrap().to;
            }
            assert_eq!(state, arrow.to);
            chains += usize::from(arrow.times > 1);
        }
        assert!(!whole || covered.len() == states && slice.nodes.iter().all(|node| node.hidden == 0));
    });
    assert!(chains > 20, "{chains}");
}

#[test]
fn a_run_without_some_of_its_ticks_gets_ticks_that_make_it_possible() {
    let mut mended = 0;
    each_model(500, |model, rng| {
        let (workspace, mut state, mut typed) = (open(&model.text()), 0, Vec::new());
        for _ in 0..12 {
            let Ok(row) = workspace.row(Stage::Supervisor, state) else { return };
            let Some(step) = rng.choice(row.enabled) else { break };
            state = step.to;
            typed.extend((step.event != "tick" || rng.u8(..4) == 0).then_some(step.event));
        }
        let is_possible = |trace: &str| workspace.source(&question(trace, "tick", Forcing::Strong)).is_ok();
        let events = |trace: &str| {
            Vec::from_iter(
                trace.split_whitespace().filter(|word| !word.starts_with("tick")).map(str::to_owned),
            )
        };
        let typed = typed.join(" ");
        match workspace.with_ticks(&typed).unwrap() {
            Some(full) => {
                assert!(
                    !is_possible(&typed) && is_possible(&full) && events(&full) == events(&typed),
                    "{typed}: {full}"
                );
                mended += 1;
            }
            None => assert!(is_possible(&typed), "{typed}"),
        }
    });
    assert!(mended > 20, "{mended}");
}

#[test]
fn the_command_line_says_which_ticks_a_trace_lacks() {
    let ask = |trace| retick(&["guarantee", "-", "--event", "start", "--after", trace], OVEN);
    let lacking = ask("start done start");
    assert!(
        lacking.status == 2 && lacking.err.contains("It lacks only ticks: start tick*120 done start"),
        "{}",
        lacking.err
    );
    assert_eq!(ask("start tick*120 done start").status, 0);
    let wrong = ask("done");
    assert!(wrong.status == 2 && !wrong.err.contains("lacks"));
}
