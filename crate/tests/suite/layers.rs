//! Imports run one way: a part of the core uses only the parts before it in this list.

use crate::support::in_crate;
use std::path::Path;

const LAYERS: &[&str] = &[
    "numbers",
    "text",
    "tex",
    "archive",
    "diagnostic",
    "error",
    "budget",
    "memo",
    "expression",
    "model",
    "language",
    "engine",
    "explicit",
    "formats",
    "symbolic",
    "choice",
    "generate",
    "analysis",
    "wording",
    "workspace",
];

/// The parts that are written once for every engine, and the parts that they must not name.
const ABOVE_THE_INTERFACE: [&str; 2] = ["generate", "analysis"];
const BELOW_THE_INTERFACE: [&str; 3] = ["explicit", "symbolic", "choice"];

/// Of a file or a whole folder, without its unit tests.
fn code(path: &Path) -> String {
    if let Ok(entries) = std::fs::read_dir(path) {
        return entries.map(|entry| code(&entry.unwrap().path())).collect();
    }
    let text = std::fs::read_to_string(path).unwrap();
    text.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned()
}

struct Import {
    part: String,
    line: String,
}

fn imports(path: &Path) -> Vec<Import> {
    let mut imports = Vec::new();
    for line in code(path).lines().filter(|line| !line.trim_start().starts_with("//")) {
        for used in line.split("crate::").skip(1) {
            let part = used.split(|c: char| !c.is_alphanumeric()).next().unwrap();
            imports.push(Import { part: part.to_owned(), line: line.to_owned() });
        }
    }
    imports
}

#[test]
fn no_part_imports_a_later_one() {
    let rank = |name: &str| LAYERS.iter().position(|layer| *layer == name);
    let mut count = 0;
    for path in std::fs::read_dir(in_crate("src")).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        if matches!(name, "lib" | "bin") {
            continue;
        }
        let own = rank(name).unwrap_or_else(|| panic!("`{name}` has no place among the layers"));
        for Import { part, line } in imports(&path) {
            assert!(rank(&part).is_some_and(|other| other <= own), "`{name}` must not have: {line}");
            count += 1;
        }
    }
    assert!(count > 100, "{count}");
}

#[test]
fn code_generation_and_the_analyses_know_only_the_engine_interface() {
    for name in ABOVE_THE_INTERFACE {
        let imports = imports(&in_crate("src").join(name));
        assert!(imports.iter().any(|import| import.part == "engine"));
        for Import { part, line } in imports {
            assert!(!BELOW_THE_INTERFACE.contains(&&*part), "`{name}` must not have: {line}");
        }
    }
}

#[test]
fn the_workspace_reaches_the_symbolic_engine_only_through_the_interface() {
    for Import { part, line } in imports(&in_crate("src/workspace")) {
        assert!(part != "symbolic", "`workspace` must not have: {line}");
    }
}
