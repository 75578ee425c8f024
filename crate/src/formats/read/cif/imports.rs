//! Finds imported files among those that were given, and the file from which the others are reached.

use super::limits::{MOST_FILES, too_many};
use super::syntax::{File, Name};
use crate::formats::names::some_of;
use crate::formats::{Fault, Reading, fault};
use std::collections::HashSet;

/// With `/` between its parts, and without the `.` and `..` that can be taken out.
pub(super) fn normal(path: &str) -> String {
    let mut parts: Vec<&str> = Vec::new();
    for part in path.split(['/', '\\']) {
        match (part, parts.last()) {
            (".", _) | ("", Some(_)) => {}
            ("..", Some(&last)) if !matches!(last, ".." | "") => {
                parts.pop();
            }
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

/// The path of what a file imports.
pub(super) fn beside(importer: &str, import: &str) -> String {
    let is_absolute = import.starts_with(['/', '\\']) || import.get(1..2) == Some(":");
    let folder = match importer.rfind(['/', '\\']) {
        Some(slash) if !is_absolute => &importer[..=slash],
        _ => "",
    };
    normal(&format!("{folder}{import}"))
}

pub(super) fn base_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or_default()
}

/// Files that are picked one by one lose their folders, so the only file of that name will do too.
fn find(paths: &[String], importer: &str, import: Name) -> Reading<usize> {
    let wanted = beside(importer, import.text);
    if let Some(exact) = paths.iter().position(|path| *path == wanted) {
        return Ok(exact);
    }

    let name = base_name(&wanted);
    let is_namesake = |path: &str| path != importer && base_name(path).eq_ignore_ascii_case(name);
    let namesakes: Vec<usize> = (0..paths.len()).filter(|&file| is_namesake(&paths[file])).collect();
    if let [only] = namesakes[..] {
        return Ok(only);
    }

    let shown: String = import.text.chars().filter(|c| !c.is_control()).take(200).collect();
    let message = format!("the imported file `{shown}` is missing; put it beside this one, or give both");
    Err(fault(import.line, message))
}

/// The places in `paths` of the files that one file imports.
fn imported_by(paths: &[String], importer: &str, file: &File) -> Reading<Vec<usize>> {
    let mut found = Vec::new();
    let mut seen = HashSet::new();
    for &import in &file.imports {
        if !seen.insert(import.text) {
            continue;
        }
        found.push(find(paths, importer, import)?);
        if found.len() > MOST_FILES {
            return Err(too_many(import.line, MOST_FILES, "imports in a file"));
        }
    }
    Ok(found)
}

/// The files that one reaches, each once and after those that it imports.
fn post_order(imports: &[Vec<usize>], root: usize) -> Vec<usize> {
    let mut order = Vec::new();
    let mut is_seen = vec![false; imports.len()];
    is_seen[root] = true;

    // A depth-first search. The stack is the chain of imports from the root, each file with how many of its
    // imports have been followed. A file joins the chain only once, and each round follows one of its imports
    // or finishes it, so the loop ends even where files import one another.
    let mut stack = vec![(root, 0)];
    while let Some((file, followed)) = stack.pop() {
        let Some(&next) = imports[file].get(followed) else {
            order.push(file);
            continue;
        };
        stack.push((file, followed + 1));
        if !is_seen[next] {
            is_seen[next] = true;
            stack.push((next, 0));
        }
    }
    order
}

/// All the files, with the root last. Where files import one another, the root is the one with the most imports.
pub(super) fn in_order(paths: &[String], files: &[File]) -> Reading<Vec<usize>> {
    let mut imports = Vec::new();
    for (path, file) in paths.iter().zip(files) {
        imports.push(imported_by(paths, path, file)?);
    }

    // The root reaches the most files. Among equals, the one that was given first is taken.
    let mut order = Vec::new();
    let mut best_rank = (0, 0);
    for root in 0..files.len() {
        let reached = post_order(&imports, root);
        let rank = (reached.len(), imports[root].len());
        if rank > best_rank {
            best_rank = rank;
            order = reached;
        }
    }

    if order.len() < files.len() {
        return Err(several_models(paths, &imports, &order));
    }
    Ok(order)
}

/// Names the root of the largest model, and the files outside that model which nothing imports.
fn several_models(paths: &[String], imports: &[Vec<usize>], largest: &[usize]) -> Fault {
    let mut roots = Vec::new();
    for (file, path) in paths.iter().enumerate() {
        let is_imported = imports.iter().any(|imported| imported.contains(&file));
        let is_other_root = !is_imported && !largest.contains(&file);
        if is_other_root || largest.last() == Some(&file) {
            roots.push(base_name(path).to_owned());
        }
    }
    let message = format!(
        "there are several models, since no file imports all the others; give one with its imports, such as {}",
        some_of(&roots)
    );
    fault(0, message)
}
