//! Imports run one way: a part of the core uses only the parts before it in this list.

use crate::support::in_crate;
use std::path::Path;

const LAYERS: &[&str] = &[
    "numbers",
    "text",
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

fn code(path: &Path) -> String {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| code(&entry.unwrap().path())).collect(),
        Err(_) => std::fs::read_to_string(path)
            .unwrap()
            .split("#[cfg(test)]\nmod tests {")
            .next()
            .unwrap()
            .to_owned(),
    }
}

#[test]
fn no_part_imports_a_later_one() {
    let rank = |name: &str| LAYERS.iter().position(|layer| *layer == name);
    let mut imports = 0;
    for path in std::fs::read_dir(in_crate("src")).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        if matches!(name, "lib" | "bin") {
            continue;
        }
        let own = rank(name).unwrap_or_else(|| panic!("`{name}` has no place among the layers"));
        for line in code(&path).lines().filter(|line| !line.trim_start().starts_with("//")) {
            for used in line.split("crate::").skip(1) {
                let first = used.split(|c: char| !c.is_alphanumeric()).next().unwrap();
                assert!(rank(first).is_some_and(|other| other <= own), "`{name}` must not have: {line}");
                imports += 1;
            }
        }
    }
    assert!(imports > 100, "{imports}");
}
