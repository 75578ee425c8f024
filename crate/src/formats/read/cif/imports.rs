//! Finds imported files among those that were given, and the file from which the others are reached.

use super::syntax::{File, Name};
use crate::formats::merge::some_of;
use crate::formats::{Reading, fault};

/// With `/` between its parts, and without the `.` and `..` that can be taken out.
pub(super) fn normal(path: &str) -> String {
    let mut parts: Vec<&str> = Vec::new();
    for part in path.split(['/', '\\']) {
        match (part, parts.last()) {
            (".", _) | ("", Some(_)) => {}
            ("..", Some(&last)) if !matches!(last, ".." | "") => _ = parts.pop(),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

/// The path of what a file imports.
pub(super) fn beside(importer: &str, import: &str) -> String {
    let is_absolute = import.starts_with(['/', '\\']) || import.get(1..2) == Some(":");
    let folder = importer.rfind(['/', '\\']).filter(|_| !is_absolute).map_or("", |at| &importer[..=at]);
    normal(&format!("{folder}{import}"))
}

pub(super) fn base_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or_default()
}

/// Files that are picked one by one lose their folders, so the only file of that name will do too.
fn find(paths: &[String], importer: &str, import: Name) -> Reading<usize> {
    let wanted = beside(importer, import.text);
    let name = base_name(&wanted);
    let mut alike = (0..paths.len())
        .filter(|&index| paths[index] != importer && base_name(&paths[index]).eq_ignore_ascii_case(name));
    let found = paths
        .iter()
        .position(|path| *path == wanted)
        .or_else(|| alike.next().filter(|_| alike.next().is_none()));
    found.ok_or_else(|| {
        let shown: String = import.text.chars().filter(|c| !c.is_control()).take(200).collect();
        fault(
            import.line,
            format!("the imported file `{shown}` is missing; put it beside this one, or give both"),
        )
    })
}

/// The files that one reaches, each once and after those that it imports.
fn reached(imports: &[Vec<usize>], root: usize) -> Vec<usize> {
    let (mut order, mut is_seen, mut path) = (Vec::new(), vec![false; imports.len()], vec![(root, 0)]);
    is_seen[root] = true;
    while let Some((file, done)) = path.pop() {
        let Some(&next) = imports[file].get(done) else {
            order.push(file);
            continue;
        };
        path.push((file, done + 1));
        if !std::mem::replace(&mut is_seen[next], true) {
            path.push((next, 0));
        }
    }
    order
}

/// All the files, with the root last. Where files import one another, the root is the one with the most imports.
pub(super) fn in_order(paths: &[String], files: &[File]) -> Reading<Vec<usize>> {
    let mut imports = Vec::new();
    for (path, file) in paths.iter().zip(files) {
        let (mut found, mut seen) = (Vec::new(), std::collections::HashSet::new());
        for &import in file.imports.iter().filter(|import| seen.insert(import.text)) {
            found.push(find(paths, path, import)?);
            if found.len() > super::limits::MOST_FILES {
                return Err(super::limits::too_many(
                    import.line,
                    super::limits::MOST_FILES,
                    "imports in a file",
                ));
            }
        }
        imports.push(found);
    }
    let orders = (0..files.len()).rev().map(|root| (reached(&imports, root), imports[root].len()));
    let (order, _) = orders.max_by_key(|(order, count)| (order.len(), *count)).unwrap_or_default();
    if order.len() == files.len() {
        return Ok(order);
    }
    let is_root = |file: &usize| {
        order.last() == Some(file)
            || !order.contains(file) && !imports.iter().flatten().any(|each| each == file)
    };
    let roots: Vec<String> =
        (0..files.len()).filter(is_root).map(|file| base_name(&paths[file]).to_owned()).collect();
    Err(fault(
        0,
        format!(
            "there are several models, since no file imports all the others; give one with its imports, such as {}",
            some_of(&roots)
        ),
    ))
}
