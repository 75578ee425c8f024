//! Finds the modules that instances name, among the files that were given.

use crate::formats::decode::text_of;
use crate::formats::read::xml::{self, Element};
use crate::formats::source::SourceFile;
use crate::formats::{Fault, Reading, excerpt, fault, past_limit};
use std::collections::HashMap;

const MOST_NESTED_INSTANCES: usize = 20;

/// By the names that instances give them.
pub(super) type Library = HashMap<String, Element>;

/// An instance, by the module that it names and the line on which it stands.
#[derive(Clone)]
pub(super) struct ModuleUse {
    pub module: String,
    pub line: usize,
}

pub(super) fn check_depth(depth: usize, line: usize) -> Reading<()> {
    if depth >= MOST_NESTED_INSTANCES {
        let message =
            format!("instances may nest at most {MOST_NESTED_INSTANCES} deep; does a module use itself?");
        return Err(past_limit(line, message));
    }
    Ok(())
}

/// Moves a fault of another module's file to the line of its instance.
pub(super) fn in_module(inner: Fault, module: &str, line: usize) -> Fault {
    let place = if inner.line == 0 { String::new() } else { format!(", line {}", inner.line) };
    let message = format!("in the module {}{place}: {}", excerpt(module), inner.message);
    Fault { line, message, ..inner }
}

/// In the order of the file.
fn instances(module: &Element) -> Vec<ModuleUse> {
    let mut found = Vec::new();
    let mut pending = vec![module];
    while let Some(element) = pending.pop() {
        if element.name == "Instance"
            && let Some(module) = element.get("ModuleName")
        {
            found.push(ModuleUse { module: module.to_owned(), line: element.line });
        }
        // Most of a file lies within its automata, which hold no instances.
        pending.extend(element.children.iter().rev().filter(|child| child.name != "SimpleComponent"));
    }
    found
}

/// With its closing slash.
fn folder(path: &str) -> &str {
    match path.rfind(['/', '\\']) {
        Some(slash) => &path[..=slash],
        None => "",
    }
}

fn file_name(path: &str) -> &str {
    &path[folder(path).len()..]
}

/// A module is looked for in the folder of the file that names it, and nowhere else on the disk.
fn beside(path: &str, module: &str) -> String {
    format!("{}{}.wmod", folder(path), file_name(module))
}

/// Where the modules that a file names would be, if it is a Waters module.
pub(in crate::formats) fn imports(name: &str, bytes: &[u8]) -> Vec<String> {
    let Ok(decoded) = text_of(bytes) else { return Vec::new() };
    if !decoded.text.contains("ModuleName") {
        return Vec::new();
    }
    let Ok(module) = xml::parse(&decoded.text) else { return Vec::new() };

    let mut paths: Vec<String> = instances(&module).iter().map(|each| beside(name, &each.module)).collect();
    paths.sort_unstable();
    paths.dedup();
    paths
}

/// Files that are picked one by one lose their folders, so the only file of that name will do too.
fn find(files: &[SourceFile], path: &str) -> Option<usize> {
    if let Some(exact) = files.iter().position(|file| file.name == path) {
        return Some(exact);
    }

    let is_namesake = |file: &SourceFile| file_name(file.name).eq_ignore_ascii_case(file_name(path));
    let namesakes: Vec<usize> = (0..files.len()).filter(|&index| is_namesake(&files[index])).collect();
    if let [only] = namesakes[..] { Some(only) } else { None }
}

/// For each file, whether it is only there for another's instances. Of files that name one another, the first is not.
pub(in crate::formats) fn instantiated_among(files: &[SourceFile]) -> Vec<bool> {
    let mut named: Vec<Vec<usize>> = Vec::new();
    for file in files {
        let paths = imports(file.name, file.bytes);
        named.push(paths.iter().filter_map(|path| find(files, path)).collect());
    }

    let mut is_instantiated = vec![false; files.len()];
    for root in 0..files.len() {
        if is_instantiated[root] {
            continue;
        }
        // Marks all that the root reaches, but for itself. A file is expanded only when it is first marked.
        let mut pending = named[root].clone();
        while let Some(file) = pending.pop() {
            if file != root && !is_instantiated[file] {
                is_instantiated[file] = true;
                pending.extend(&named[file]);
            }
        }
    }
    is_instantiated
}

/// Adds the modules that `parent` has instances of, and those that they have. `path` is that of the outermost.
pub(super) fn load(
    parent: &Element,
    path: &str,
    files: &[SourceFile],
    library: &mut Library,
    depth: usize,
) -> Reading<()> {
    for ModuleUse { module: name, line } in instances(parent) {
        if library.contains_key(&name) {
            continue;
        }
        check_depth(depth, line)?;

        let wanted = beside(path, &name);
        let Some(file) = find(files, &wanted) else {
            let shown = excerpt(file_name(&wanted));
            let message = format!("the module file {shown} is missing; put it beside this one, or give both");
            return Err(fault(line, message));
        };

        // The empty entry ends a cycle of modules.
        library.insert(name.clone(), Element::default());
        let module = parse_module(files[file].bytes).map_err(|inner| in_module(inner, &name, line))?;
        load(&module, path, files, library, depth + 1).map_err(|inner| in_module(inner, &name, line))?;
        library.insert(name, module);
    }
    Ok(())
}

fn parse_module(bytes: &[u8]) -> Reading<Element> {
    let root = xml::parse(&text_of(bytes)?.text)?;
    if root.name != "Module" {
        return Err(fault(root.line, "this is not a Waters module"));
    }
    Ok(root)
}
