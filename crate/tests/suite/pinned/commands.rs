//! The exit status, the JSON and the files of each command with each of its flags.

use super::{FIRST, Release, SECOND, assert_rows_kept, difference};
use crate::cli::retick_in;
use serde_json::{Value, json};

fn replay(release: Release, row: &Value) -> Value {
    let folder = tempfile::tempdir().unwrap();
    for entry in std::fs::read_dir(release.folder()).unwrap().map(Result::unwrap) {
        std::fs::copy(entry.path(), folder.path().join(entry.file_name())).unwrap();
    }
    let words = row["words"].as_array().unwrap().iter().map(|word| word.as_str().unwrap());
    let words: Vec<&str> = words.chain(["--json"]).collect();
    let input = if words.contains(&"-") { release.file("waiting.tdes") } else { Vec::new() };
    let outcome = retick_in(folder.path(), &words, input);
    let written = row["files"].as_object().unwrap().keys().filter_map(|name| {
        let text = std::fs::read_to_string(folder.path().join(name)).ok()?;
        Some((
            name.clone(),
            if name.ends_with(".json") { serde_json::from_str(&text).ok()? } else { json!(text) },
        ))
    });
    let files = Value::Object(written.collect());
    json!({ "words": row["words"], "status": outcome.status, "json": outcome.json(), "files": files })
}

#[test]
fn each_command_keeps_its_answer() {
    assert_rows_kept("commands.jsonl", replay);
}

/// The release listed every event of a run, and its first 2,000 steps.
#[test]
fn a_long_run_starts_with_the_same_steps() {
    let wait = |from: usize| {
        json!({
            "from": from, "event": "tick", "to": from + 1, "forced": false, "disabled": [], "preempts": [],
            "weak": true, "reason": "…",
        })
    };
    let events = [vec!["tick"; 3000], vec!["done"]].concat();
    let pinned = json!({ "events": events, "ticks": 3000, "steps": Vec::from_iter((0..2000).map(wait)) });
    for (command, place) in [("solve", "/paths/0"), ("guarantee", "/worst_run")] {
        let words = [command, "long.tdes", "--event", "switch", "--json"];
        let mut answer = retick_in(&FIRST.folder(), &words, "").json();
        let run = answer.pointer_mut(place).unwrap();
        run["steps"].as_array_mut().unwrap().truncate(2000);
        assert_eq!(difference(&pinned, run), None, "{command}");
    }
}

/// The recorded rows cannot hold this one, since the recorder reads JSON numbers as doubles.
#[test]
fn a_count_beyond_64_bits_is_a_whole_number() {
    let outcome = retick_in(&SECOND.folder(), &["synth", "line.tdes", "--set", "N=20", "--json"], "");
    assert!(outcome.out.replace(' ', "").contains(r#""states":2965299801689976400422,"#), "{}", outcome.out);
}
