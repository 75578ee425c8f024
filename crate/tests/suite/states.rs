//! What a state and a guarantee tell of the model's start.

use crate::starts::GATE;
use crate::support::*;
use retick::{EngineChoice, Forcing, SliceRequest, Stage, Workspace};

/// The labels of the starting states, and of the states before the start.
fn around_the_start(workspace: &Workspace, stage: Stage) -> [Vec<String>; 2] {
    let mut request = SliceRequest::default();
    request.stage = stage;
    request.whole = true;

    let mut starting = Vec::new();
    let mut unstarted = Vec::new();
    for node in workspace.slice(&request).unwrap().nodes {
        if node.state.starting {
            starting.push(node.state.label.clone());
        }
        if node.state.unstarted {
            unstarted.push(node.state.label);
        }
    }
    starting.sort();
    [starting, unstarted]
}

#[test]
fn each_stage_marks_its_own_starting_states() {
    let [far, near, stuck, unknown] =
        ["far", "near", "stuck", "unknown"].map(|at| format!("Gate {at} · Mode one"));
    let kept = [vec![far.clone(), near.clone()], vec![unknown.clone()]];
    let all = [vec![far, near, stuck], vec![unknown]];
    for engine in [EngineChoice::Explicit, EngineChoice::Diagrams, EngineChoice::Zones] {
        let workspace = open_on(GATE, engine);
        assert_eq!(around_the_start(&workspace, Stage::Supervisor), kept);
        assert_eq!(around_the_start(&workspace, Stage::Timed), all);
        assert_eq!(around_the_start(&workspace, Stage::Activity), all);
        assert_eq!(around_the_start(&workspace, Stage::Decentralized).map(|labels| labels.len()), [2, 1]);
    }
}

#[test]
fn none_is_marked_where_the_start_is_not_known() {
    let none = [[""; 0]; 2];
    let plain = open(GATE.split("starts").next().unwrap());
    assert_eq!(around_the_start(&plain, Stage::Supervisor), none);
    for stage in [Stage::Block(0), Stage::Projected, Stage::Local(0)] {
        assert_eq!(around_the_start(&open(GATE), stage), none);
    }
}

#[test]
fn a_state_before_the_start_needs_no_guarantee() {
    for engine in [EngineChoice::Explicit, EngineChoice::Diagrams, EngineChoice::Zones] {
        let workspace = open_on(GATE, engine);
        let mut asked = question("", "switch", Forcing::Strong);
        assert!(!workspace.guarantee(&asked).unwrap().wins_once_started, "the mode never switches back");

        asked.reach = Some("Gate is near".into());
        let guarantee = workspace.guarantee(&asked).unwrap();
        assert!(guarantee.wins_once_started && guarantee.winning < guarantee.states);
    }
}
