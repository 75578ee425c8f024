//! Models that only the symbolic engine can hold, and the choice of engine.

use crate::cli::{Outcome, retick_in};
use crate::support::*;
use serde_json::{Value, json};

fn run(line: &str) -> Outcome {
    retick_in(&in_crate("benches/models"), &line.split(' ').collect::<Vec<_>>(), "")
}

#[test]
fn each_benchmark_has_its_known_answer_with_no_flags() {
    let table = std::fs::read_to_string(in_crate("benches/models/expected.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = table.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    assert_eq!(rows.len(), 7);
    for row in rows {
        let [model, event, states, transitions, worst_ticks, max_ticks, winning, ..] = row[..] else {
            panic!("{row:?}")
        };
        // As text, since no JSON reader here holds such integers.
        let has = |outcome: &Outcome, key, value| {
            assert!(
                ["}", ","].iter().any(|end| outcome.out.contains(&format!("\"{key}\":{value}{end}"))),
                "{model}: {key}"
            )
        };
        let size = run(&format!("synth {model} --json"));
        let answer = run(&format!("guarantee {model} --event {event} --json"));
        [("states", states), ("transitions", transitions), ("engine", "\"symbolic\"")]
            .iter()
            .for_each(|(key, value)| has(&size, *key, *value));
        for (key, value) in
            [("worst_ticks", worst_ticks), ("max_ticks", max_ticks), ("winning", winning), ("source", "null")]
        {
            has(&answer, key, value);
        }
    }
}

#[test]
fn auto_keeps_the_numbers_of_a_model_that_fits() {
    let answer = run("guarantee line-5.tdes --event service --json").json();
    assert_eq!(
        (&answer["engine"], &answer["source"], &answer["states"]),
        (&json!("explicit"), &json!(0), &json!(136_087))
    );
    assert_eq!(run("synth line-5.tdes --max-states 1000").status, 3);
    assert_eq!(
        run("synth line-5.tdes --max-states 100000 --engine auto --json").json()["engine"],
        "symbolic"
    );
}

#[test]
fn the_worst_run_of_a_large_model_has_states_without_numbers() {
    let answer = run("guarantee line-10.tdes --event service --anywhere --timing --json").json();
    let run = &answer["worst_run"];
    assert_eq!(
        (&answer["matching"], &answer["worst_ticks"], &run["ticks"]),
        (&json!(39_021_686_000u64), &json!(81), &json!(81))
    );
    let waits = run["timing"]["waits"].as_array().unwrap();
    assert_eq!(waits.iter().map(|wait| wait["ticks"].as_u64().unwrap()).sum::<u64>(), 81);
    assert_eq!((&run["steps"][1]["from"], &answer["source_state"]["id"]), (&Value::Null, &Value::Null));
    assert_eq!(answer["source_state"]["locations"].as_array().unwrap().len(), 20);
}

#[test]
fn a_large_model_has_paths_explanations_and_a_self_check() {
    let paths = run("solve line-10.tdes --event done1 --json").json();
    assert_eq!(paths["paths"][0]["events"], json!(["tick", "start1", "tick", "tick"]));
    let words = [
        "explain",
        "line-10.tdes",
        "--event",
        "start1",
        "--where",
        "Buffer1 is 2 and M1 is idle and elapsed(start1) = 1 and M2 is busy",
    ];
    let why = retick_in(&in_crate("benches/models"), &words, "");
    assert!(why.out.contains("Buffer1") && why.out.contains("shortest trace"), "{}{}", why.out, why.err);
    assert_eq!(run("synth line-7.tdes --verify --json").json()["verification"]["faults"], json!([]));
}

#[test]
fn what_needs_numbers_uses_the_explicit_engine_or_says_why_not() {
    for command in [
        "localize {}",
        "control {}",
        "synth {} --stage projected",
        "export {} --format dot",
        "guarantee {} --event service --from 5",
    ] {
        let refused = run(&command.replace("{}", "line-10.tdes"));
        assert!(
            refused.status == 3 && refused.err.contains("39,021,686,000 states"),
            "{command}: {}",
            refused.err
        );
    }
    let [ours, theirs] = ["symbolic", "explicit"].map(|engine| {
        run(&format!("guarantee line-4.tdes --event service --from 5000 --engine {engine} --json")).json()
    });
    assert_eq!(
        (&ours["worst_ticks"], &ours["source_state"]["condition"]),
        (&theirs["worst_ticks"], &theirs["source_state"]["condition"])
    );
    assert_eq!(run("control line-4.tdes --engine symbolic").out, run("control line-4.tdes").out);
}

#[test]
fn the_memory_limit_holds_for_diagrams() {
    let stopped = run("synth line-20.tdes --max-memory 3");
    assert!(stopped.status == 3 && stopped.err.contains("memory"), "{}", stopped.err);
}
