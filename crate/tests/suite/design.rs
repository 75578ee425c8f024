//! From an answer to a decision: the table of switches, tighter bounds, and where the time goes.

use crate::cli::{retick, run};
use crate::support::*;
use serde_json::{Value, json};

const PACKAGING: &str = "design/packaging-coarse.tdes --event to_service --anywhere --json";

#[test]
fn switches_have_their_known_worst_cases_on_both_engines() {
    let expected: Vec<Value> =
        serde_json::from_str(&std::fs::read_to_string(in_crate("tests/cases/design/expected.json")).unwrap())
            .unwrap();
    assert_eq!(expected.len(), 4);
    for (case, engine) in
        expected.iter().flat_map(|case| ["explicit", "diagrams", "zones"].map(|engine| (case, engine)))
    {
        let outcome = run(&format!("switches {} --engine {engine} --json", case["model"].as_str().unwrap()));
        let mut rows = outcome.json()["rows"].clone();
        for row in rows.as_array_mut().unwrap() {
            row.as_object_mut().unwrap().retain(|key, _| key != "next_modes" && key != "condition");
        }
        assert_eq!((outcome.status, &rows), (0, &case["switches"]), "{engine}");
    }
    assert!(
        run("switches small-factory.tdes")
            .out
            .contains("R: large -> small  91     303     303      16 ticks")
    );
}

#[test]
fn a_switch_that_can_be_lost_has_no_worst_case() {
    let text = "event switch prohibitible forcible\nevent jam\nplant P {\ninitial a\nmarked *\na -> a : switch\na -> b : jam\n}
        reconfiguration Mode {\ninitial old\nmarked *\nold -> new : switch\n}";
    let outcome = retick(&["switches", "-", "--json"], text);
    let row = &outcome.json()["rows"][0];
    assert_eq!(
        (outcome.status, &row["worst_ticks"], &row["states"], &row["winning"]),
        (1, &Value::Null, &json!(2), &json!(1))
    );
}

fn worst_with(changes: &[Value], looser: Option<usize>) -> u64 {
    let text = changes.iter().enumerate().fold(case("design/packaging-coarse"), |text, (place, change)| {
        let bounds = |upper| format!("{} [{}, {upper}]", change["event"].as_str().unwrap(), change["lower"]);
        text.replace(
            &bounds(change["was"].as_u64().unwrap()),
            &bounds(change["upper"].as_u64().unwrap() + u64::from(looser == Some(place))),
        )
    });
    retick(&["guarantee", "-", "--event", "to_service", "--anywhere", "--json"], text).json()["worst_ticks"]
        .as_u64()
        .unwrap()
}

#[test]
fn tighter_bounds_meet_the_deadline_and_none_can_be_looser() {
    let [answer, symbolic] = ["explicit", "symbolic"]
        .map(|engine| run(&format!("tighten {PACKAGING} --within 60 --engine {engine}")).json());
    assert_eq!(
        (&answer["worst_ticks"], &answer["met"], &answer["changes"]),
        (&json!(79), &json!(true), &symbolic["changes"])
    );
    let effects: Vec<_> = answer["effects"]
        .as_array()
        .unwrap()
        .iter()
        .map(|each| each["worst_ticks"].as_u64().unwrap())
        .collect();
    assert_eq!(effects, [79, 79, 61, 76]);
    assert!(answer["syntheses"].as_u64().unwrap() <= 40, "{answer}");
    let changes = answer["changes"].as_array().unwrap();
    assert!(answer["achieved"] == worst_with(changes, None) && worst_with(changes, None) <= 60);
    assert!((0..changes.len()).all(|place| worst_with(changes, Some(place)) > 60));
}

#[test]
fn a_deadline_may_be_met_already_or_be_out_of_reach() {
    let easy = run(&format!("tighten {PACKAGING} --within 79 --vary done4"));
    assert_eq!((easy.status, &easy.json()["changes"], &easy.json()["achieved"]), (0, &json!([]), &json!(79)));
    let hard = run(&format!("tighten {PACKAGING} --within 20"));
    assert_eq!((hard.status, &hard.json()["met"], &hard.json()["achieved"]), (1, &json!(false), &json!(58)));
    let wrong = run(&format!("tighten {PACKAGING} --within 20 --vary start1"));
    assert!(wrong.status == 2 && wrong.err.contains("`start1` has no upper bound"));
}

#[test]
fn every_tick_of_the_worst_run_is_spent_on_a_bound() {
    for engine in ["explicit", "diagrams", "zones"] {
        let timing =
            run(&format!("guarantee {PACKAGING} --timing --engine {engine}")).json()["worst_run"]["timing"]
                .clone();
        let causes =
            timing["waits"].as_array().unwrap().iter().flat_map(|wait| wait["causes"].as_array().unwrap());
        assert!(
            causes.into_iter().all(|cause| cause["bound"].is_string() && cause["delay"] != "unforced"),
            "{timing}"
        );
        let totals = timing["totals"].as_array().unwrap();
        assert_eq!(
            (totals.iter().map(|total| total["ticks"].as_u64().unwrap()).sum::<u64>(), &totals[0]["event"]),
            (79, &json!("done3"))
        );
    }
}

#[test]
fn the_rows_of_a_strategy_can_be_told_apart() {
    let (workspace, mut bytes) = (open(&case("language/bottling")), Vec::new());
    workspace
        .write_strategy(
            &question("", "rinse", retick::Forcing::Strong),
            retick::StrategyFormat::Csv,
            &mut bytes,
        )
        .unwrap();
    let text = String::from_utf8(bytes).unwrap();
    let rows = text.lines().skip(1).map(|row| (row.split(',').nth(1), row.rsplit(',').next()));
    assert_eq!(rows.collect::<std::collections::HashSet<_>>().len(), 64);
    assert!(text.contains("variables,elapsed\n") && text.contains("Belt.bottles=1"), "{text}");
}
