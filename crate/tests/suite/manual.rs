//! Runs the manual's models and commands.
//!
//! Under a `$ retick` line, each line must be part of the output. A `tdes` listing that names a file is added
//! to that file, for the commands that follow it; any other is a whole model. A `diff` listing replaces a line of
//! its file, and a `shell-session` runs other programs.

use crate::cli::{retick, retick_in};
use crate::support::*;
use std::path::{Path, PathBuf};
use std::process::Command;

fn pages() -> Vec<PathBuf> {
    let docs = in_crate("../docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().unwrap() == "md").chain([in_crate("../README.md")]).collect()
}

/// The label and the text of each listing, in order.
fn listings(page: &Path) -> Vec<(String, String)> {
    let text = std::fs::read_to_string(page).unwrap();
    let fenced = text.split("```").skip(1).step_by(2).map(|part| part.split_once('\n').unwrap());
    fenced.map(|(label, text)| (label.into(), text.into())).collect()
}

fn examples() -> Vec<(String, String)> {
    let names: Vec<String> =
        serde_json::from_value(retick(&["example", "--json"], "").json()["examples"].clone()).unwrap();
    names.into_iter().map(|name| (format!("{name}.tdes"), retick(&["example", &name], "").out)).collect()
}

fn check_command(folder: &Path, command: &str) {
    let (line, expected) = command.split_once('\n').unwrap();
    let printed = retick_in(folder, &line.split(' ').collect::<Vec<_>>(), "").out;
    assert!(!expected.is_empty(), "{line} has no output to check");
    check_output(line, &printed, expected);
}

fn check_output(line: &str, printed: &str, expected: &str) {
    for wanted in expected.lines() {
        assert!(
            printed.contains(wanted.trim_start_matches("... ").trim_end_matches(" ...")),
            "{line}\n{printed}"
        );
    }
}

fn replace_line(file: &Path, diff: &str) {
    let (old, new) = diff.strip_prefix('-').unwrap().split_once("\n+").unwrap();
    let text = std::fs::read_to_string(file).unwrap();
    assert!(text.contains(old), "{diff}");
    std::fs::write(file, text.replace(old, new.trim_end())).unwrap();
}

fn check_session(folder: &Path, session: &str) {
    if tool("cc").is_none() {
        return;
    }
    for command in session.split("$ ").skip(1) {
        let (line, expected) = command.split_once('\n').unwrap();
        let ran = Command::new("sh").args(["-c", line]).current_dir(folder).output().unwrap();
        assert!(ran.status.success(), "{line}\n{}", String::from_utf8_lossy(&ran.stderr));
        check_output(line, &String::from_utf8_lossy(&ran.stdout), expected);
    }
}

#[test]
fn its_commands_print_what_it_says() {
    let (folder, mut commands) = (tempfile::tempdir().unwrap(), 0);
    examples().iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    for (label, text) in pages().iter().flat_map(|page| listings(page)) {
        if let Some(file) = label.strip_prefix("tdes ").map(|name| folder.path().join(name)) {
            std::fs::write(&file, std::fs::read_to_string(&file).unwrap_or_default() + &text).unwrap();
        } else if let Some(name) = label.strip_prefix("diff ") {
            replace_line(&folder.path().join(name), &text);
        } else if label == "shell-session" {
            check_session(folder.path(), &text);
        } else if label == "console" {
            commands +=
                text.split("$ retick ").skip(1).map(|command| check_command(folder.path(), command)).count();
        }
    }
    assert!(commands >= 15);
}

#[test]
fn the_tutorials_press_works_again_once_mended() {
    let parts =
        listings(&in_crate("../docs/tutorial.md")).into_iter().filter(|(label, _)| label.starts_with("tdes"));
    let mended = open(&parts.map(|(_, text)| text).collect::<String>().replace("[2, 4]", "[2, 3]"));
    assert_eq!(mended.guarantee(&mended.outline().problems[0].question).unwrap().worst_ticks, Some(4));
}

#[test]
fn its_models_and_the_examples_answer_their_saved_questions() {
    assert_eq!(examples().len(), in_crate("models").read_dir().unwrap().count());
    let models = pages().into_iter().flat_map(|page| listings(&page)).filter(|(label, _)| label == "tdes");
    for (_, text) in examples().into_iter().chain(models) {
        let workspace = open_on(&text, retick::EngineChoice::Auto);
        assert_eq!(workspace.warnings(), [], "{text}");
        let problems = workspace.outline().problems;
        let has_answer =
            |problem: &retick::Problem| workspace.guarantee(&problem.question).unwrap().winning > 0;
        assert!(!problems.is_empty() && problems.iter().all(has_answer), "{text}");
    }
}

#[test]
fn its_links_lead_somewhere() {
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        for target in text.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap()) {
            assert!(page.with_file_name(target).exists(), "{}: {target}", page.display());
        }
    }
}
