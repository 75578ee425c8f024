//! The command line, run as a process.

use crate::support::*;
use serde_json::{Value, json};
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

pub struct Outcome {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Outcome {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {}\n{}", self.out, self.err))
    }
}

/// Runs in the folder of the cases.
pub fn retick(arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    retick_in(&in_crate("tests/cases"), arguments, input)
}

pub fn retick_in(folder: &Path, arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    let mut command = Command::new(env!("CARGO_BIN_EXE_retick"));
    command.args(arguments).current_dir(folder);
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_ref()).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}

pub fn run(line: &str) -> Outcome {
    retick(&line.split(' ').collect::<Vec<_>>(), "")
}

#[test]
fn synth_prints_sizes() {
    let text = run("synth small-factory.tdes");
    assert_eq!((text.status, &*text.out, &*text.err), (0, "Supervisor: 482 states, 1,296 transitions\n", ""));
    let piped = retick(&["synth", "-", "--stage", "timed", "--json"], case("small-factory"));
    assert_eq!(
        piped.json(),
        json!({"stage": "timed", "states": 334, "transitions": 978, "engine": "explicit"})
    );
}

#[test]
fn solve_prints_paths() {
    let arguments = ["solve", "small-factory.tdes", "--event", "91", "--after", FACTORY_TRACE];
    let text = retick(&arguments, "").out;
    assert!(
        text.contains("M1 idle · M2 down") && text.contains("1. 23 tick tick 31   (2 ticks, 2 events)"),
        "{text}"
    );
    let answer = retick(&[&arguments[..], &["--json", "--paths", "1"]].concat(), "").json();
    assert_eq!(json!([answer["source"], answer["solvable"], answer["field"]]), json!([250, true, 7]));
    assert_eq!(answer["paths"].as_array().unwrap().len(), 1);
    assert_eq!(
        json!([answer["paths"][0]["events"], answer["paths"][0]["ticks"]]),
        json!([["23", "tick", "tick", "31"], 2])
    );
    assert_eq!(
        run("solve detour.tdes --event switch --minimize events --json").json()["paths"][0]["ticks"],
        5
    );
    assert_eq!(
        run("solve small-factory.tdes --event 91 --from 250 --to 247 --json").json()["paths"][0]["events"],
        json!(["23"])
    );
}

#[test]
fn a_saved_problem_can_be_asked_and_varied() {
    let model = case("race") + "problem now {\n event switch\n forcing weak\n}";
    assert_eq!(retick(&["solve", "-", "--problem", "now"], &model).status, 1);
    assert_eq!(retick(&["solve", "-", "--problem", "now", "--forcing", "strong"], &model).status, 0);
    assert_eq!(
        retick(&["solve", "-", "--problem", "later"], &model).err,
        "error: unknown problem `later`: the model has now\n"
    );
}

#[test]
fn no_is_status_1_and_still_prints_json() {
    for (line, key, value) in [
        ("synth cell-deadline-6.tdes --json", "states", json!(0)),
        ("solve waiting.tdes --event switch --json", "solvable", json!(false)),
        ("solve cell-deadline-6.tdes --event m1_load1 --json", "paths", json!([])),
    ] {
        let outcome = run(line);
        assert_eq!((outcome.status, &outcome.json()[key]), (1, &value), "{line}");
    }
    assert!(
        run("solve waiting.tdes --event switch")
            .out
            .contains("The way on is finish, but it cannot be forced, and tick may come first.")
    );
}

#[test]
fn bad_input_is_status_2_and_a_limit_3() {
    for (line, status, message) in [
        ("synth missing.tdes", 2, "cannot read missing.tdes"),
        ("solve race.tdes", 2, "--problem"),
        ("solve race.tdes --event swich", 2, "unknown event `swich`; did you mean `switch`?"),
        ("solve race.tdes --event switch --from 7", 2, "there is no state 7: the states are 0 to 6"),
        (
            "solve race.tdes --event switch --after jam,clear",
            2,
            "event 2 of the trace, `clear`, cannot occur in state 2: only `tick` can",
        ),
        (
            "synth small-factory.tdes --max-states 100",
            3,
            "stopped at the limit of 100 states; raise it with --max-states",
        ),
        ("synth small-factory.tdes --stage timed --max-states 100", 3, "--max-states"),
    ] {
        let outcome = run(line);
        assert!(
            outcome.status == status && outcome.err.contains(message) && outcome.out.is_empty(),
            "{line}: {}",
            outcome.err
        );
    }
}

#[test]
fn check_shows_the_place_and_the_mend() {
    let outcome = retick(&["check", "-", "--json"], case("race").replace(": jam", ": jma"));
    assert_eq!(outcome.status, 2);
    assert!(
        outcome.err.contains("<stdin>:11:22") && outcome.err.contains("Did you mean `jam`?"),
        "{}",
        outcome.err
    );
    let first = &outcome.json()["diagnostics"][0];
    assert_eq!(json!([first["severity"], first["line"], first["column"]]), json!(["error", 11, 22]));
}

#[test]
fn check_warns_of_a_cycle_that_stops_time() {
    let outcome = retick(
        &["check", "-", "--json"],
        "event a [1, 2]\nevent b, c\nplant P {\ninitial 0\nmarked *\n0 -> 1 : a\n1 -> 2 : b\n2 -> 1 : c\n}",
    );
    assert_eq!(outcome.status, 0);
    let expected = "time can stop: after `tick a`, the cycle `b c` can repeat for ever with no tick";
    assert_eq!(outcome.json()["diagnostics"][0]["message"], expected);
}

#[test]
fn guarantee_prints_the_bound_and_writes_the_strategy() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("strategy.csv");
    let outcome = retick(
        &[
            "guarantee",
            "waiting.tdes",
            "--event",
            "switch",
            "--json",
            "--timing",
            "--strategy",
            file.to_str().unwrap(),
        ],
        "",
    );
    let answer = outcome.json();
    assert_eq!(
        json!([
            outcome.status,
            answer["source"],
            answer["worst_ticks"],
            answer["winning"],
            answer["max_ticks"]
        ]),
        json!([0, 0, 4, 6, 4])
    );
    assert_eq!(answer["worst_run"]["timing"]["waits"][0]["ticks"], 3);
    assert!(
        std::fs::read_to_string(file)
            .unwrap()
            .contains("\n0,Job busy · Mode old,4,5,wait,,,tick,,finish=0\n")
    );
    let lost = run("guarantee explicit-tick.tdes --event switch --json");
    assert_eq!((lost.status, &lost.json()["worst_ticks"]), (1, &Value::Null));
    assert!(run("guarantee small-factory-untimed.tdes --event 21").out.contains("the loop `11 12 13`"));
}

#[test]
fn localize_writes_a_model_that_reads_back() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("local.tdes");
    let answer =
        retick(&["localize", "small-factory.tdes", "--json", "-o", file.to_str().unwrap()], "").json();
    assert_eq!(
        json!([answer["equivalent"], answer["locals"][0]["event"], answer["locals"][0]["kind"]]),
        json!([true, "11", "controller"])
    );
    assert_eq!(retick(&["synth", file.to_str().unwrap(), "--json"], "").json()["states"], 482);
    assert_eq!(run("localize cell-deadline-6.tdes --json").status, 1);
}

#[test]
fn solve_compares_other_graphs_with_the_supervisor() {
    let projected = run("solve waiting.tdes --event switch --on projected --json").json();
    assert_eq!(json!([projected["solvable"], projected["comparison"]["agree"]]), json!([true, false]));
    let local = run("solve small-factory.tdes --event 91 --from 250 --on decentralized --json").json();
    assert_eq!(
        json!([local["paths"][0]["events"], local["comparison"]["agree"]]),
        json!([["23", "tick", "tick", "31"], true])
    );
    assert_eq!(local["comparison"]["replays"][0].as_array().unwrap().len(), 13);
}

#[test]
fn explain_control_and_verify_speak_plainly() {
    for (line, expected) in [
        ("synth cell-deadline-6.tdes", "there is no way to keep `Deadline`"),
        (
            "explain pedestrian.tdes --event tick --after tick",
            "`tick` is preempted in state 1 to keep `JumpFirst`.",
        ),
        ("control pedestrian.tdes", "1  force jump"),
        (
            "synth cell.tdes --verify",
            "Verified: the supervisor is controllable, nonblocking and within the specs.",
        ),
        (
            "solve small-factory.tdes --event 91 --from 250 --timing",
            "2 ticks before 31: the lower bound of 31 [2, inf]",
        ),
    ] {
        assert!(run(line).out.contains(expected), "{line}: {}", run(line).out);
    }
    let table = run("control small-factory.tdes --json --verify").json();
    assert_eq!(table["rows"].as_array().unwrap().len(), table["total"]);
    assert_eq!(table["verification"]["controllable"], true);
}

#[test]
fn a_trace_may_count_its_ticks_as_the_page_does() {
    let source = |trace: &str| {
        retick(&["solve", "small-factory.tdes", "--event", "91", "--after", trace, "--json"], "").json()
    };
    assert_eq!(source(&FACTORY_TRACE.replace("tick tick", "tick×2"))["source"], 250);
    assert!(source("tick×99999999999")["error"].as_str().unwrap().starts_with("a trace may have at most"));
}
