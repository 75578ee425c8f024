//! Finds the modules that instances name, among the files that were given.

use super::components::check_depth;
use crate::formats::source::SourceFile;
use crate::formats::decode::text_of;
use crate::formats::read::xml::{self, Element};
use crate::formats::{Fault, Reading, excerpt, fault};
use std::collections::HashMap;

/// By the names that instances give them.
pub(super) type Library = HashMap<String, Element>;

/// Moves a fault of another module's file to the line of its instance.
pub(super) fn in_module(inner: Fault, module: &str, line: usize) -> Fault {
    let place = if inner.line == 0 { String::new() } else { format!(", line {}", inner.line) };
    Fault { line, message: format!("in the module {}{place}: {}", excerpt(module), inner.message), ..inner }
}

/// The module and the line of each instance.
fn instances(module: &Element) -> Vec<(&str, usize)> {
    let (mut pending, mut found) = (vec![module], Vec::new());
    while let Some(element) = pending.pop() {
        pending.extend(element.children.iter().rev().filter(|child| child.name != "SimpleComponent"));
        found.extend(
            element.get("ModuleName").filter(|_| element.name == "Instance").map(|name| (name, element.line)),
        );
    }
    found
}

fn split(path: &str) -> (&str, &str) {
    path.split_at(path.rfind(['/', '\\']).map_or(0, |at| at + 1))
}

/// A module is looked for in the folder of the file that names it, and nowhere else on the disk.
fn beside(path: &str, module: &str) -> String {
    format!("{}{}.wmod", split(path).0, split(module).1)
}

/// Where the modules that a file names would be, if it is a Waters module.
pub(in crate::formats) fn imports(name: &str, bytes: &[u8]) -> Vec<String> {
    let text = text_of(bytes).ok().filter(|decoded| decoded.text.contains("ModuleName"));
    let module = text.and_then(|decoded| xml::parse(&decoded.text).ok()).unwrap_or_default();
    let mut paths: Vec<_> = instances(&module).into_iter().map(|(module, _)| beside(name, module)).collect();
    paths.sort_unstable();
    paths.dedup();
    paths
}

/// Files that are picked one by one lose their folders, so the only file of that name will do too.
fn find(files: &[SourceFile], path: &str) -> Option<usize> {
    let mut alike =
        (0..files.len()).filter(|&index| split(files[index].name).1.eq_ignore_ascii_case(split(path).1));
    files
        .iter()
        .position(|file| file.name == path)
        .or_else(|| alike.next().filter(|_| alike.next().is_none()))
}

/// For each file, whether it is only there for another's instances. Of files that name one another, the first is not.
pub(in crate::formats) fn instantiated_among(files: &[SourceFile]) -> Vec<bool> {
    let named = |file: &SourceFile| {
        imports(file.name, file.bytes).iter().filter_map(|path| find(files, path)).collect()
    };
    let named: Vec<Vec<usize>> = files.iter().map(named).collect();
    let mut is_part = vec![false; files.len()];
    for root in 0..files.len() {
        let mut pending = if is_part[root] { Vec::new() } else { named[root].clone() };
        while let Some(file) = pending.pop() {
            if file != root && !std::mem::replace(&mut is_part[file], true) {
                pending.extend(&named[file]);
            }
        }
    }
    is_part
}

pub(super) fn load(
    parent: &Element,
    path: &str,
    files: &[SourceFile],
    library: &mut Library,
    depth: usize,
) -> Reading<()> {
    for (name, line) in instances(parent) {
        if library.contains_key(name) {
            continue;
        }
        check_depth(depth, line)?;
        let wanted = beside(path, name);
        let file = find(files, &wanted).ok_or_else(|| {
            fault(
                line,
                format!(
                    "the module file {} is missing; put it beside this one, or give both",
                    excerpt(split(&wanted).1)
                ),
            )
        })?;
        // The empty entry ends a cycle.
        library.insert(name.to_owned(), Element::default());
        let module = text_of(files[file].bytes).and_then(|decoded| xml::parse(&decoded.text));
        let module = module.and_then(|module| match &*module.name {
            "Module" => load(&module, path, files, library, depth + 1).map(|()| module),
            _ => Err(fault(module.line, "this is not a Waters module")),
        });
        library.insert(name.to_owned(), module.map_err(|inner| in_module(inner, name, line))?);
    }
    Ok(())
}
