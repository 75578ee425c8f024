//! Work that could be long ends, reports progress, and never passes a limit off as a no.

use crate::cli::{retick, run};
use crate::support::*;
use retick::{Error, Forcing, Limits, Objective, Ranking, RunRequest, Settings, Stage, Workspace};
use serde_json::json;
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

/// The most that each phase has reported.
fn watch(workspace: &mut Workspace) -> Rc<RefCell<HashMap<&'static str, usize>>> {
    let seen = Rc::new(RefCell::new(HashMap::new()));
    let shared = seen.clone();
    workspace.on_progress(move |progress| {
        let mut seen = shared.borrow_mut();
        let most = seen.entry(progress.phase).or_insert(0);
        *most = progress.done.max(*most);
    });
    seen
}

fn folded(text: &str, limits: Limits) -> Workspace {
    let mut settings = Settings::default();
    settings.folded = true;
    Workspace::with_settings(text, limits, settings).unwrap()
}

#[test]
fn a_dead_end_beside_a_long_path_is_searched_once() {
    let mut workspace = open(&fault("paths-quadratic"));
    let seen = watch(&mut workspace);
    let solution = workspace.solve(&question("", "switch", Forcing::Strong), &Ranking::default()).unwrap();
    assert_eq!((solution.paths.len(), solution.paths[0].ticks, solution.cut_short), (1, 30_000, false));
    assert!((30_000..300_000).contains(&seen.borrow()["ranking paths"]));
}

#[test]
fn a_long_detour_beside_a_long_path_is_searched_a_few_times() {
    let detour = "cooling -> warming : cool\n  cooling -> ready : settle";
    let text = fault("paths-quadratic").replace("cooling -> warming : cool", detour);
    let mut workspace = open(&(text + "event settle [70000, inf] prohibitible forcible"));
    let seen = watch(&mut workspace);
    let ranking = ranking(Objective::Ticks, 2, Stage::Supervisor);
    let solution = workspace.solve(&question("", "switch", Forcing::Strong), &ranking).unwrap();
    assert_eq!(solution.paths.iter().map(|path| path.ticks).collect::<Vec<_>>(), [30_000, 70_000]);
    assert!(seen.borrow()["ranking paths"] < 3_000_000);
}

#[test]
fn check_ends_in_yes_no_or_not_decided() {
    let stops = |text: &str| {
        let outcome = retick(&["check", "-", "--json", "--max-states", "20000"], text);
        assert_eq!(outcome.status, 0);
        outcome.json()["time_stops"].clone()
    };
    let (large, small) = (fault("check-limit"), case("small-factory"));
    let spinner = "\nevent spin\nplant Spinner {\ninitial a\nmarked a\na -> a : spin\n}";
    assert_eq!([stops(&large), stops(&(small + spinner))], [json!(false), json!(true)]);
    assert_eq!(stops(&(large.clone() + spinner)), json!(null));
    assert!(retick(&["check", "-"], large + spinner).out.contains("not decided"));
}

#[test]
fn a_spec_that_was_not_tried_to_the_end_is_not_decided() {
    let silent = open(&fault("droppable-silent")).explain_empty().unwrap().unwrap();
    assert!(
        silent.droppable == ["NoBoom"]
            || silent.undecided == ["NoBoom"] && silent.summary.contains("not decided")
    );
    let mut workspace = open(&fault("droppable-slow"));
    let seen = watch(&mut workspace);
    let slow = workspace.explain_empty().unwrap().unwrap();
    assert_eq!(slow.droppable, ["NeverFinish"]);
    assert!(seen.borrow().get("exploring").is_none_or(|&states| states < 100_000));
}

const LONG: &str = "event done [300000, 300000]\nevent switch [1, inf] prohibitible forcible
    plant P {\ninitial a\nmarked *\na -> b : done\nb -> b : switch\n}";

#[test]
fn a_long_run_is_whole_folded_or_not() {
    let asked = question("", "switch", Forcing::Strong);
    let workspace = folded(LONG, Limits::default());
    let short = workspace.guarantee(&asked).unwrap().worst_run.unwrap();
    assert_eq!(short.events, ["tick×300000", "done", "tick"]);
    let steps: Vec<_> = short.steps.iter().map(|step| (step.from, step.times, step.to)).collect();
    assert_eq!(steps, [(0, 300_000, 300_000), (300_000, 1, 300_001), (300_001, 1, 300_002)]);
    let long = open(LONG).guarantee(&asked).unwrap().worst_run.unwrap();
    assert_eq!((long.events.len(), long.ticks), (300_002, 300_001));
    assert_eq!(long.steps.iter().map(|step| step.times).sum::<usize>(), long.events.len());
    assert!(long.steps.windows(2).all(|pair| pair[0].to == pair[1].from));
    for events in [short.events, long.events] {
        let mut request = RunRequest::default();
        (request.events, request.wanted) = (events, asked.event.clone());
        let timing = workspace.timing(&request).unwrap();
        let waits: Vec<_> =
            timing.waits.iter().map(|wait| (wait.event.as_deref().unwrap(), wait.ticks)).collect();
        assert_eq!(waits, [("done", 300_000), ("switch", 1)]);
        assert_eq!(
            timing.states.iter().rev().take(3).map(|state| state.id).collect::<Vec<_>>(),
            [300_002, 300_001, 300_000]
        );
    }
    let text = retick(&["guarantee", "-", "--event", "switch", "--timing"], LONG).out;
    assert!(text.contains("tick×300000 done tick") && text.contains("300,000 ticks before done"), "{text}");
}

#[test]
fn a_folded_loop_starts_at_a_step_of_its_own() {
    let text =
        "event idle [3, inf]\nevent end\nplant P {\ninitial a\nmarked *\na -> b : idle\nb -> b : end\n}";
    let asked = question("", "end", Forcing::Strong);
    let witness = folded(text, Limits::default()).guarantee(&asked).unwrap().witness.unwrap();
    assert_eq!(
        (witness.run.events, witness.loop_start),
        (vec!["tick×3".to_owned(), "tick".to_owned()], Some(1))
    );
    assert_eq!(open(text).guarantee(&asked).unwrap().witness.unwrap().loop_start, Some(3));
}

#[test]
fn the_memory_limit_counts_the_answer_too() {
    let mut limits = Limits::default();
    limits.max_bytes = 30 << 20;
    let asked = question("", "switch", Forcing::Strong);
    assert_eq!(folded(LONG, limits).guarantee(&asked).unwrap().worst_ticks, Some(300_001));
    let spelt_out = Workspace::new(LONG, limits).unwrap();
    assert!(matches!(spelt_out.guarantee(&asked), Err(Error::MemoryLimit { .. })));
    assert!(spelt_out.decision(&asked, 0).is_ok(), "a failure gives its memory back");
    assert_eq!(run("guarantee ../faults/long-run.tdes --event switch --json --max-memory 20").status, 3);
}

#[test]
fn each_long_question_reports_progress() {
    let mut workspace = folded(LONG, Limits::default());
    let seen = watch(&mut workspace);
    let asked = question("", "switch", Forcing::Strong);
    workspace.guarantee(&asked).unwrap();
    workspace.solve(&asked, &Ranking::default()).unwrap();
    workspace.explain(300_001, "switch").unwrap();
    workspace.verify().unwrap();
    for phase in
        ["solving the game", "following the run", "backtracking", "ranking paths", "searching", "verifying"]
    {
        assert!(seen.borrow().get(phase).is_some_and(|&done| done > 200_000), "{phase}");
    }
}
