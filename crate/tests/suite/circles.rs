//! Imports run one way within `formats` too: no file uses, by way of others, a file that uses it.

use crate::support::in_crate;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// A path from the root of the crate, such as `["formats", "read", "xml"]`.
type Module = Vec<String>;
/// The files that each file uses.
type Imports = BTreeMap<Module, BTreeSet<Module>>;

fn add_files(folder: &Path, module: &Module, files: &mut BTreeMap<Module, String>) {
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let stem = path.file_stem().unwrap().to_str().unwrap();
        let mut own = module.clone();
        if stem != "mod" {
            own.push(stem.to_owned());
        }

        if path.is_dir() {
            add_files(&path, &own, files);
        } else {
            files.insert(own, std::fs::read_to_string(&path).unwrap());
        }
    }
}

/// The words and signs of a file, without its comments, its unit tests and the paths in its visibilities.
fn tokens(text: &str) -> Vec<String> {
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().replace("pub(in crate::", "pub(");
    let mut spaced = String::new();
    for line in code.lines().filter(|line| !line.trim_start().starts_with("//")) {
        for c in line.chars().chain([' ']) {
            if c.is_alphanumeric() || c == '_' {
                spaced.push(c);
            } else {
                spaced.extend([' ', c, ' ']);
            }
        }
    }
    spaced.replace(" :  : ", " :: ").split_whitespace().map(str::to_owned).collect()
}

/// Adds each path of the tree that starts the tokens, as in `a::{b, c::d}`, and gives the tokens after it.
fn add_paths<'a>(mut tokens: &'a [String], mut path: Module, paths: &mut Vec<Module>) -> &'a [String] {
    while tokens[1] == "::" {
        path.push(tokens[0].clone());
        tokens = &tokens[2..];
    }
    if tokens[0] != "{" {
        path.push(tokens[0].clone());
        paths.push(path);
        return &tokens[1..];
    }

    tokens = &tokens[1..];
    while tokens[0] != "}" {
        tokens = match &*tokens[0] {
            "," => &tokens[1..],
            "as" => &tokens[2..],
            _ => add_paths(tokens, path.clone(), paths),
        };
    }
    &tokens[1..]
}

fn paths(text: &str) -> Vec<Module> {
    let tokens = tokens(text);
    let mut rest = &tokens[..];
    let mut paths = Vec::new();
    while rest.len() > 1 {
        rest = if rest[1] == "::" { add_paths(rest, Vec::new(), &mut paths) } else { &rest[1..] };
    }
    paths
}

/// The innermost of the files that a path leads into, when it stands in the file `user`.
fn file_of(path: &Module, user: &Module, files: &BTreeMap<Module, String>) -> Option<Module> {
    let mut target = user.clone();
    for segment in path {
        match &**segment {
            "crate" => target.clear(),
            "super" => target.truncate(target.len() - 1),
            "self" => {}
            _ => target.push(segment.clone()),
        }
    }
    while !files.contains_key(&target) {
        target.pop()?;
    }
    Some(target)
}

fn imports(files: &BTreeMap<Module, String>) -> Imports {
    let mut imports = Imports::new();
    for (user, text) in files {
        let mut used: BTreeSet<Module> =
            paths(text).iter().filter_map(|path| file_of(path, user, files)).collect();
        used.remove(user);
        imports.insert(user.clone(), used);
    }
    imports
}

/// The files of one circle, each of which uses the next.
fn circle(mut imports: Imports) -> Option<Vec<String>> {
    // A file that uses none of those that are left is on no circle.
    while let Some(leaf) = imports.keys().find(|file| imports[*file].is_empty()).cloned() {
        imports.remove(&leaf);
        for used in imports.values_mut() {
            used.remove(&leaf);
        }
    }

    // Each file that is left uses another, so a walk among them comes back to where it has been.
    let mut walk = Vec::new();
    let mut file = imports.keys().next()?;
    while !walk.contains(&file) {
        walk.push(file);
        file = imports[file].first().unwrap();
    }
    Some(walk.into_iter().skip_while(|each| *each != file).map(|each| each.join("::")).collect())
}

#[test]
fn no_files_of_the_formats_form_a_circle() {
    let mut files = BTreeMap::new();
    add_files(&in_crate("src/formats"), &vec!["formats".to_owned()], &mut files);
    let imports = imports(&files);
    assert!(imports.values().flatten().count() > 100);
    assert_eq!(circle(imports), None);
}

#[test]
fn a_circle_is_found_through_every_form_of_path() {
    let circle_with = |reader: &str| {
        let files = [
            ("formats", "pub struct Fault;"),
            ("formats::convert", "use super::{Fault as F, read::{self, Content},};"),
            ("formats::read", "mod waters; fn read() { waters::read(); }"),
            ("formats::read::waters", reader),
        ];
        let files =
            files.map(|(name, text)| (name.split("::").map(str::to_owned).collect(), text.to_owned()));
        circle(imports(&BTreeMap::from(files)))
    };

    let expected = ["formats::convert", "formats::read", "formats::read::waters"];
    assert_eq!(circle_with("use crate::formats::{Fault, convert::Options};").unwrap(), expected);
    assert_eq!(circle_with("fn f(_: super::super::convert::Options) {}").unwrap(), expected);
    assert_eq!(circle_with("/// See [`crate::formats::convert`].\nuse crate::formats::Fault;"), None);
    assert_eq!(circle_with("pub(in crate::formats::read) fn read() {}"), None);
}
