//! The real libFAUDES and Graphviz on our files. `build.sh test` installs both, and sets `RETICK_PEERS`.

use super::*;
use crate::random::each_model;
use crate::support::*;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Supervisors whose states go by number, and then blocks with odd names.
fn subjects() -> Vec<(Workspace, Stage)> {
    let mut all = vec![(open(&case("small-factory")), Stage::Supervisor)];
    each_model(40, |model, _| all.push((open(&model.text()), Stage::Supervisor)));
    let mut rng = fastrand::Rng::with_seed(3);
    all.extend((0..30).map(|_| (open(&oddly_named(&mut rng)), Stage::Block(0))));
    all
}

fn write_all(subjects: &[(Workspace, Stage)], format: Format, folder: &Path) -> Vec<PathBuf> {
    let write = |(index, (workspace, stage)): (usize, &(Workspace, Stage))| {
        let path = folder.join(index.to_string());
        std::fs::write(&path, exported(workspace, *stage, format)).unwrap();
        path
    };
    subjects.iter().enumerate().map(write).collect()
}

/// The command must print a line for each subject, which starts with its states and transitions.
fn assert_same_sizes(command: &mut Command, subjects: &[(Workspace, Stage)]) {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let printed = String::from_utf8_lossy(&output.stdout);
    let counts = |line: &str| {
        let mut numbers = line.split_whitespace().map(|word| word.parse().ok());
        Some([numbers.next()??, numbers.next()??])
    };
    let found: Vec<[usize; 2]> =
        printed.lines().filter(|line| !line.ends_with(" total")).filter_map(counts).collect();
    assert_eq!(found, subjects.iter().map(|(workspace, stage)| size(workspace, *stage)).collect::<Vec<_>>());
}

#[test]
fn libfaudes_loads_our_files_and_we_load_what_it_saves() {
    let Some(mut python) = peers() else { return };
    let subjects = subjects();
    let folder = tempfile::tempdir().unwrap();
    let paths = write_all(&subjects, Format::Gen, folder.path());
    assert_same_sizes(python.arg(in_crate("tests/resave.py")).args(&paths), &subjects);
    for ((workspace, stage), path) in subjects.iter().zip(paths) {
        if *stage == Stage::Supervisor && size(workspace, *stage)[0] > 0 {
            for flavour in ["tokens", "xml"] {
                let back = imported(&[&std::fs::read(path.with_extension(flavour)).unwrap()]).unwrap();
                assert_eq!(
                    named_transitions(&open(&back), Stage::Block(0)),
                    named_transitions(workspace, *stage)
                );
            }
        }
    }
}

#[test]
fn graphviz_loads_our_files() {
    let Some(mut counter) = tool("gc") else { return };
    let subjects = subjects();
    let folder = tempfile::tempdir().unwrap();
    let paths = write_all(&subjects, Format::Dot, folder.path());
    assert_same_sizes(counter.args(["-n", "-e"]).args(paths), &subjects);
}
