//! The interface of the generated code, as a program or a PLC project written against release 3b9943d uses it.

use super::SECOND;
use crate::cli::retick_in;
use crate::support::tool;
use tempfile::TempDir;

fn generate(language: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let model = SECOND.file("kiln.tdes");
    let words = ["generate", "-", "--language", language, "--name", "kiln", "-o", "."];
    assert_eq!(retick_in(folder.path(), &words, model).status, 0);
    folder
}

#[test]
fn a_c_program_still_compiles_and_gets_the_same_answers() {
    let Some(mut compiler) = tool("cc") else { return };
    let folder = generate("c");
    compiler.current_dir(&folder);
    compiler.args(["-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror", "-I.", "-o", "program", "kiln.c"]);
    compiler.arg(SECOND.folder().join("program.c"));
    assert!(compiler.status().unwrap().success());

    let output = std::process::Command::new(folder.path().join("program")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert_eq!(String::from_utf8(output.stdout).unwrap(), SECOND.text("program.txt"));
}

/// Each declaration without its comment, after the heading of its section.
fn declarations(source: &str) -> Vec<String> {
    let mut found = Vec::new();
    let mut section = None;
    for line in source.lines() {
        let code = line.split("(*").next().unwrap().trim();
        if code.starts_with("FUNCTION_BLOCK") {
            found.push(code.to_owned());
        } else if code.starts_with("VAR") {
            section = Some(code);
        } else if code == "END_VAR" {
            section = None;
        } else if let Some(section) = section.filter(|_| code.ends_with(';')) {
            found.push(format!("{section} {code}"));
        }
    }
    found
}

/// A call may give its arguments by position, so the order counts too.
#[test]
fn the_function_block_keeps_its_pins_and_the_numbers_of_its_events() {
    let folder = generate("st");
    let now = declarations(&std::fs::read_to_string(folder.path().join("kiln.st")).unwrap());
    let pinned = declarations(&SECOND.text("interface.st"));
    assert!(pinned.len() > 30, "{pinned:?}");

    let mut rest = now.iter();
    for declaration in &pinned {
        assert!(rest.any(|each| each == declaration), "`{declaration}` is gone, or out of its order");
    }
}
