//! The limit on memory, held against what the command line really takes.

use crate::support::*;
use std::fmt::Write;

const LIMIT_MB: usize = 16;
/// The limit is only rough: an allocator keeps some of what has been freed.
const SLACK_MB: usize = 6;
/// Memory that is reserved and never touched counts too, and so does the program's own code.
const ADDRESS_SPACE_MB: usize = 128;

/// Runs a command with a cap on its address space, and prints its exit status and its peak resident megabytes.
const MEASURE: &str = "
import resource, subprocess, sys
cap = int(sys.argv[1]) << 20
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
status = subprocess.call(sys.argv[2:], stdout=subprocess.DEVNULL)
print(status, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss >> 10)
";

struct Usage {
    /// Negative after a signal, such as that of an abort.
    status: i32,
    peak_mb: usize,
    err: String,
}

/// `None` if this system cannot tell.
fn measure(text: &str, command: &str, limit_mb: usize) -> Option<Usage> {
    if !cfg!(target_os = "linux") {
        skip("only Linux caps the address space of a process");
        return None;
    }
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("model.tdes"), text).unwrap();

    let mut python = tool("python3")?;
    python.args(["-S", "-c", MEASURE, &ADDRESS_SPACE_MB.to_string(), env!("CARGO_BIN_EXE_retick")]);
    python.args(command.replace("MODEL", "model.tdes").split(' '));
    let output = python.arg(format!("--max-memory={limit_mb}")).current_dir(&folder).output().unwrap();

    let printed = String::from_utf8(output.stdout).unwrap();
    let err = String::from_utf8(output.stderr).unwrap();
    let (status, peak) = printed.trim().split_once(' ').unwrap_or_else(|| panic!("{err}"));
    Some(Usage { status: status.parse().unwrap(), peak_mb: peak.parse().unwrap(), err })
}

/// Checks that each command ends with this status, and takes no more than the limit beside the program and the model.
fn assert_within_limit(text: &str, status: i32, commands: &[&str]) {
    let Some(idle) = measure(text, "synth MODEL --engine explicit", 0) else { return };
    assert_eq!(idle.status, 3, "{}", idle.err);

    for command in commands {
        let Usage { status: ended, peak_mb, err } = measure(text, command, LIMIT_MB).unwrap();
        assert_eq!(ended, status, "{command}: {err}");
        assert!(status != 3 || err.contains("memory"), "{command}: {err}");
        let most = idle.peak_mb + LIMIT_MB + SLACK_MB;
        assert!(peak_mb <= most, "{command} took {peak_mb} MB, where {most} are allowed");
    }
}

const EXPLICIT: &str = "synth MODEL --engine explicit";
const SYMBOLIC: &str = "synth MODEL --engine symbolic";
const AUTO: &str = "synth MODEL --engine auto";

#[test]
fn many_states_and_large_diagrams() {
    assert_within_limit(&bench_model("line-20"), 3, &[EXPLICIT]);
    assert_within_limit(&bench_model("line-20"), 0, &[SYMBOLIC, AUTO]);
}

#[test]
fn wide_states() {
    assert_within_limit(&fault("wasm-stack").replace("1000", "200"), 3, &[EXPLICIT]);
}

#[test]
fn a_copy_of_a_wide_variable() {
    let text = fault("relation-abort").replace("12000", "2000").replace("when saved = 0", "when total < 5");
    assert_within_limit(&text, 0, &[SYMBOLIC, "generate MODEL --language c -o out"]);
}

#[test]
fn moves_that_many_values_share() {
    // Every other value of one variable has a move to every other value, whichever lies above.
    let text = "event count, copy, turn prohibitible
        plant P {
          var x in 0..3000 = 0
          var y in 0..3000 = 0
          on count do x := x + 1
          on copy when x % 2 = 0 and y % 2 = 0 do x := y, y := 0
          on turn when y % 2 = 0 and x % 2 = 0 do y := x, x := 0
        }";
    assert_within_limit(text, 3, &[SYMBOLIC]);
}

#[test]
fn the_values_of_a_product() {
    let text = "event grow, square prohibitible
        plant P {
          var x in 0..200000 = 0
          on grow do x := x + 1
          on square do x := (x * x) % 200001
        }";
    assert_within_limit(text, 3, &[SYMBOLIC]);
}

#[test]
fn tables_of_many_locations_and_events() {
    // Each block's tables are within the limit, and all of them together are far past it.
    let text = "for i in 1..16000 { event idle.i }
        for b in 1..20 {
          event step.b
          plant P.b {
            initial s.0
            marked *
            for i in 1..1000 { s.(i - 1) -> s.i : step.b }
          }
        }";
    assert_within_limit(text, 3, &[EXPLICIT]);
}

#[test]
fn a_deep_search_for_blocking_states() {
    let text = "event up, down prohibitible
        plant P {
          var x in 0..400000 = 0
          marked when x = 0
          on up do x := x + 1
          on down when x = 400000 do x := 1
        }";
    assert_within_limit(text, 3, &[EXPLICIT]);
}

/// Counts up to the goal. At each step, this many events have to be disabled, beside this many idle blocks.
fn long_run(steps: usize, rivals: usize, blocks: usize) -> String {
    let mut text = format!(
        "event up, goal prohibitible
        plant P {{
          var x in 0..{steps} = 0
          on up do x := x + 1
          on goal when x = {steps}"
    );
    for rival in 0..rivals {
        write!(text, "\non rival_{rival} when x < {steps}").unwrap();
    }
    text += "\n}\n";
    for rival in 0..rivals {
        writeln!(text, "event rival_{rival} prohibitible").unwrap();
    }
    for block in 0..blocks {
        writeln!(text, "plant Idle{block} {{\ninitial a\nmarked *\nb -> a : goal\na -> a : goal\n}}")
            .unwrap();
    }
    text
}

#[test]
fn long_answers() {
    let guarantee = "guarantee MODEL --event goal --json --engine explicit";
    let explain = "explain MODEL --event up --where P.x=100000 --engine explicit";
    assert_within_limit(&long_run(30_000, 0, 0), 3, &[guarantee]);
    assert_within_limit(&long_run(1_000, 300, 0), 3, &[guarantee]);
    assert_within_limit(&long_run(100_000, 0, 0), 3, &[explain]);

    let timing = "guarantee MODEL --event goal --timing --json --engine explicit";
    assert_within_limit(&long_run(3_000, 0, 200), 3, &[timing]);
    assert_within_limit(&long_run(150, 0, 200), 0, &[timing]);
}

#[test]
fn the_layers_of_a_long_wait() {
    let text = "event done [1000000, 1000000]\nevent switch prohibitible
        plant P {\ninitial a\nmarked *\na -> b : done\nb -> b : switch\n}";
    assert_within_limit(text, 3, &["guarantee MODEL --event switch --engine diagrams"]);
}

#[test]
fn the_places_and_the_zones_of_a_line() {
    let text = bench_model("fine/line-5-x1000");
    assert_within_limit(
        &text,
        3,
        &["synth MODEL --engine zones --set N=8", "synth MODEL --engine zones --set N=6"],
    );
}
