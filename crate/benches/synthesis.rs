//! Measures the native engine on each model file that is named, and prints a line of JSON for each.
//! `./build.sh bench` runs this beside the peers and makes tables of it.

use retick::{Limits, Question, Ranking, Stage, Workspace};
use serde_json::json;
use std::process::Command;
use std::time::Instant;

/// A model is measured at least three times, and again until this much time has passed.
const SECONDS_PER_MODEL: f64 = 4.0;
const SOURCES_TRIED: usize = 16;
const PEAK_FLAG: &str = "--peak";

fn timed<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let start = Instant::now();
    let result = work();
    (start.elapsed().as_secs_f64(), result)
}

fn synthesized(path: &str) -> Workspace {
    let mut limits = Limits::default();
    limits.max_states = usize::MAX;
    let workspace = Workspace::new(&std::fs::read_to_string(path).unwrap(), limits).unwrap();
    workspace.size(Stage::Supervisor).unwrap();
    workspace
}

/// The most resident memory that this process has had. Only Linux tells.
fn peak_bytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    Some(status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}

fn output(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn question(event: &str, from: usize) -> Question {
    let mut question = Question::default();
    (question.event, question.from) = (Some(event.into()), Some(from));
    question
}

/// Most states have few paths or none, so this takes the largest attraction field among a sample of sources.
fn richest_question(workspace: &Workspace, states: usize) -> Question {
    let events = workspace.outline().events;
    let done =
        ["done1", "done.1"].into_iter().find(|done| events.iter().any(|event| event.name == *done)).unwrap();
    let sample = (0..SOURCES_TRIED).map(|index| question(done, index * (states / SOURCES_TRIED)));
    sample.max_by_key(|question| workspace.field_states(question, usize::MAX).unwrap().len()).unwrap()
}

fn measure(path: &str) -> serde_json::Value {
    let (size, rich) = {
        let workspace = synthesized(path);
        let size = workspace.size(Stage::Supervisor).unwrap();
        (size, richest_question(&workspace, size.states))
    };
    let (start, mut runs, mut ranking, mut found) = (Instant::now(), Vec::new(), Ranking::default(), 0);
    ranking.paths = 10;
    while runs.len() < 3 || start.elapsed().as_secs_f64() < SECONDS_PER_MODEL {
        let synth = ["synth", path, "--max-states", "1000000000"];
        let (process, _) = timed(|| output(Command::new(env!("CARGO_BIN_EXE_retick")).args(synth)));
        let (synthesis, workspace) = timed(|| synthesized(path));
        let (guarantee, _) = timed(|| workspace.guarantee(&question("service", 0)).unwrap());
        let (paths, solution) = timed(|| workspace.solve(&rich, &ranking).unwrap());
        found = solution.paths.len();
        runs.push([process, synthesis, guarantee, paths]);
    }
    let [process, synthesis, guarantee, paths] = [0, 1, 2, 3].map(|part| {
        runs.sort_by(|a, b| a[part].total_cmp(&b[part]));
        runs[runs.len() / 2][part]
    });
    let peak = output(Command::new(std::env::current_exe().unwrap()).args([PEAK_FLAG, path]));
    json!({
        "states": size.states, "transitions": size.transitions, "peak": peak.trim().parse::<u64>().ok(),
        "process": process, "synthesis": synthesis, "guarantee": guarantee, "paths": paths, "found": found,
    })
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    match &arguments[..] {
        [flag, path] if flag == PEAK_FLAG => {
            synthesized(path);
            peak_bytes().iter().for_each(|bytes| println!("{bytes}"));
        }
        paths => paths.iter().for_each(|path| println!("{}", measure(path))),
    }
}
