//! CIF, the language of Eclipse ESCET, as far as its data-based synthesis takes it.
//!
//! Files are parsed and put in order (`imports`), instantiated (`scopes`), and made one flat `System` (`flatten`).
//! That is rewritten until Retick reads it as CIF does, and written as `.tdes` text.

mod cursor;
mod flatten;
mod formulas;
mod imports;
mod invariants;
mod lexer;
mod limits;
mod outcomes;
mod parser;
mod rewrite;
mod scopes;
mod search;
mod startup;
mod syntax;
mod system;
mod term;
mod text;
mod updates;
mod values;

use crate::error::Result;
use crate::formats::convert::{ConvertOptions, Converted, SourceFile};
use crate::formats::decode::{decode, text_of};
use crate::formats::merge::some_of;
use crate::formats::{Fault, Reading, fault};
use limits::{MOST_FILES, MOST_TOKENS, too_many};
use syntax::{File, Item, Side};

fn has_extension(name: &str, extensions: &[&str]) -> bool {
    name.rsplit_once('.').is_some_and(|(_, own)| extensions.iter().any(|each| own.eq_ignore_ascii_case(each)))
}

/// A file with a mistake in it is told by its name, or by a comment at its start.
pub(in crate::formats) fn is_cif(name: &str, bytes: &[u8]) -> bool {
    let reads_as_cif = |text: &str| {
        let is_commented = text.trim_start().starts_with("//") || text.trim_start().starts_with("/*");
        match parser::parse(text, 1) {
            Ok(file) => file.tokens > 0,
            Err(_) => is_commented && text.contains("location"),
        }
    };
    has_extension(name, &["cif"])
        || bytes.contains(&b';') && text_of(bytes).is_ok_and(|decoded| reads_as_cif(&decoded.text))
}

/// The paths of the files that a CIF file imports, worked out from its own. Any other file, and one with a mistake
/// in it, has none. [`convert`](crate::convert) reads no files, so it must be given these too.
pub fn imports(name: &str, bytes: &[u8]) -> Vec<String> {
    let Some(decoded) = text_of(bytes).ok().filter(|_| is_cif(name, bytes)) else { return Vec::new() };
    let found = parser::parse(&decoded.text, 1).map(|file| file.imports).unwrap_or_default();
    found.iter().take(MOST_FILES).map(|import| imports::beside(name, import.text)).collect()
}

fn has_supervisor(body: &[Item]) -> bool {
    body.iter().any(|item| match item {
        Item::Component(inner) | Item::Definition(inner, _) => {
            inner.side == Some(Side::Supervisor) || has_supervisor(&inner.body)
        }
        Item::Invariants(invariants) => invariants.iter().any(|each| each.side == Side::Supervisor),
        _ => false,
    })
}

/// Checks what one file can tell without its imports, and says whether it has a supervisor.
pub(in crate::formats) fn check(bytes: &[u8]) -> Reading<bool> {
    Ok(has_supervisor(&parser::parse(&text_of(bytes)?.text, 1)?.body))
}

/// Takes the CIF files out of the list and makes one model of them, with its place in the list. Scripts, images and notes lie
/// in such a model's folder too, so they are taken out with it.
pub(in crate::formats) fn take_model(
    files: &mut Vec<SourceFile>,
    options: &ConvertOptions,
) -> Result<Option<(usize, Converted)>> {
    let Some(first) = files.iter().position(|file| is_cif(file.name, file.bytes)) else { return Ok(None) };
    // A model that is given before it keeps its text.
    let place = usize::from(
        first > 0
            && super::read(files[0].bytes, &mut Default::default())
                .is_ok_and(|read| read.0 == super::SourceFormat::Tdes),
    );
    let (mut own, mut paths, mut clutter) = (Vec::new(), Vec::new(), Vec::new());
    for file in files.extract_if(.., |file| is_cif(file.name, file.bytes)) {
        let path = imports::normal(file.name);
        if own.len() == MOST_FILES {
            return Err(too_many(0, MOST_FILES, "files").in_file(file.name));
        } else if !paths
            .iter()
            .zip(&own)
            .any(|(known, other): (_, &SourceFile)| *known == path && other.bytes == file.bytes)
        {
            paths.push(path);
            own.push(file);
        }
    }
    files.retain(|file| {
        let is_wanted = has_extension(file.name, &["csv", "tsv", "tdes"])
            || super::read(file.bytes, &mut Default::default()).is_ok();
        clutter.extend((!is_wanted).then(|| imports::base_name(file.name).to_owned()));
        is_wanted
    });
    let mut model = read(&own, &paths, options)?;
    if !clutter.is_empty() {
        model
            .warnings
            .push(format!("files that are no part of the model are left out: {}", some_of(&clutter)));
    }
    Ok(Some((place, model)))
}

fn read(sources: &[SourceFile], paths: &[String], options: &ConvertOptions) -> Result<Converted> {
    let (mut texts, mut lines_before, mut warnings) = (Vec::new(), vec![0], Vec::new());
    for SourceFile { name, bytes, role } in sources {
        let decoded = decode(name, bytes)?;
        warnings.extend(decoded.warning);
        warnings
            .extend(role.map(|_| format!("{name}: its automata keep the roles that the file gives them")));
        lines_before.push(lines_before[texts.len()] + decoded.text.matches('\n').count() + 1);
        texts.push(decoded.text);
    }
    let placed = |fault: Fault, whole: &str| match lines_before
        .iter()
        .rposition(|&before| before < fault.line)
    {
        Some(file) => Fault { line: fault.line - lines_before[file], ..fault }.in_file(sources[file].name),
        None => fault.in_file(whole),
    };
    let (mut files, mut tokens) = (Vec::new(), 0);
    for (index, text) in texts.iter().enumerate() {
        let file = parser::parse(text, lines_before[index] + 1)
            .map_err(|fault| placed(fault, sources[index].name))?;
        tokens += file.tokens;
        if tokens > MOST_TOKENS {
            return Err(too_many(0, MOST_TOKENS, "words and signs").in_file(sources[index].name));
        }
        files.push(file);
    }
    let order = imports::in_order(paths, &files).map_err(|fault| placed(fault, "the CIF files"))?;
    let root = sources[order[order.len() - 1]].name;
    let files: Vec<&File> = order.iter().map(|&index| &files[index]).collect();
    let (text, notes) =
        translate(&files, imports::base_name(root), options).map_err(|fault| placed(fault, root))?;
    warnings.extend(notes.iter().map(|note| format!("{root}: {note}")));
    Ok(Converted { text, warnings })
}

fn translate<'a>(
    files: &[&'a File<'a>],
    title: &str,
    options: &ConvertOptions,
) -> Reading<(String, Vec<String>)> {
    let mut system = flatten::flatten(&scopes::Scopes::of(files)?)?;
    if files.iter().any(|file| file.has_output) {
        system.warnings.push("declarations for printing and for SVG images cannot be kept".to_owned());
    }
    let left_out = if options.no_supervisors { system.leave_out_supervisors()? } else { Default::default() };
    if !options.no_supervisors && files.iter().any(|file| has_supervisor(&file.body)) {
        system.warnings.push("a supervisor becomes a spec, and restricts the result even if it is out of date; to leave it out, use the no-supervisors option".to_owned());
    }
    let mut search = search::Search::new(&system.ranges);
    system.drop_idle_events();
    system.find_outcomes(&mut search)?;
    system.complete_monitors(&mut search)?;
    system.move_into_plant()?;
    system.complete_monitors(&mut search)?;
    system.split_events()?;
    system.free_events();
    let plant_needs = system.guard_by_invariants()?;
    system.forbid_overflows(&mut search, &plant_needs)?;
    system.settle_start()?;
    let text = text::write(&system, title, &left_out)?;
    if !text.lines().any(|line| ["plant ", "spec ", "require "].iter().any(|start| line.starts_with(start))) {
        let message = "it has no automaton and no requirement; if another file imports it, open that one too";
        return Err(fault(0, message));
    }
    Ok((text, system.warnings))
}
