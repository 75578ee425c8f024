//! Files of any known format in, one tidy model out.

use super::base::Base;
use super::decode::check_size;
use super::merge::{Merger, some_of};
use super::read::draft::{Draft, Notes, tidy};
use super::read::{Content, SourceFormat, cif, mapping, read, waters};
use super::roles::{sounds_like_spec, split_name};
use super::{Reading, excerpt, fault};
use crate::diagnostic::{Diagnostic, Severity};
use crate::error::{Error, Result};
use crate::language;
use crate::model::{Model, Role};
use crate::text::counted;
use std::collections::HashMap;

/// A file to convert.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SourceFile<'a> {
    /// For messages, and to name an automaton that has no name of its own.
    pub name: &'a str,
    /// Its content, in any encoding.
    pub bytes: &'a [u8],
    /// The role of a file that holds one automaton. Without it, the file or its name tells.
    pub role: Option<Role>,
}

impl<'a> SourceFile<'a> {
    /// A file, with the role that its user gives it, if any.
    pub fn new(name: &'a str, bytes: &'a [u8], role: Option<Role>) -> Self {
        SourceFile { name, bytes, role }
    }
}

options! {
    /// How to read what the files leave open.
    #[derive(Copy, Default)]
    pub struct ConvertOptions {
        /// An imported spec blocks the plant's events that it never mentions, as in TCT and MDESops.
        pub full_alphabet: bool,
        /// Event 0 of a TCT file is the clock, as in TTCT.
        pub zero_is_tick: bool,
        /// Automata that a file calls supervisors are left out, and do not become specs.
        pub no_supervisors: bool,
    }
}

data! {
    /// One model, made of several files.
    pub struct Converted {
        /// The model in the `.tdes` language.
        pub text: String,
        /// What was guessed or could not be kept.
        pub warnings: Vec<String>,
    }

    /// What a file turns out to be.
    pub struct FileKind {
        /// Its format, told by its content.
        pub format: SourceFormat,
        /// It holds one automaton and does not say whether that is a plant or a spec.
        pub needs_role: bool,
        /// It holds one automaton, and gives it this role.
        pub role: Option<Role>,
        /// The role that [`convert`] gives it among other files, if it is one that can be given another.
        pub default_role: Option<Role>,
        /// It calls one of its automata a supervisor.
        pub has_supervisor: bool,
    }
}

/// Tells a file's format by its content. Fails as [`convert`] would on this file; a CIF file, or a Waters
/// module with more than plain automata, may be a part of a model, so only its syntax is checked.
pub fn identify(name: &str, bytes: &[u8]) -> Result<FileKind> {
    if cif::is_cif(name, bytes) {
        let has_supervisor = cif::check(bytes).map_err(|fault| fault.in_file(name))?;
        let format = SourceFormat::Cif;
        return Ok(FileKind { format, needs_role: false, role: None, default_role: None, has_supervisor });
    }
    let (format, content) = read(bytes, &mut Notes::default()).map_err(|fault| fault.in_file(name))?;
    let drafts = if let Content::Automata(drafts) = &content { &drafts[..] } else { &[] };
    let role = if let [only] = drafts { only.role } else { None };
    let needs_role = drafts.iter().any(|draft| draft.role.is_none());
    let default_role =
        (needs_role || role.is_some()).then(|| split_name(name).1.or(role).unwrap_or(guess(name)));
    let has_supervisor = drafts.iter().any(|draft| draft.is_supervisor)
        || matches!(&content, Content::Module(text) if text.contains("\"SUPERVISOR\""));
    Ok(FileKind { format, needs_role, role, default_role, has_supervisor })
}

/// The role of an automaton whose file states none.
fn guess(name: &str) -> Role {
    if sounds_like_spec(name) { Role::Spec } else { Role::Plant }
}

/// Makes one model of automata, models and tables of bounds. A `.tdes` file that comes first keeps its text,
/// comments and all, and the rest is added to it. A file named `FILE.names.csv` restores the names in `FILE`.
/// CIF files make one model together: their names are paths, by which each finds its [imports](crate::imports).
pub fn convert(files: &[SourceFile], options: &ConvertOptions) -> Result<Converted> {
    let (mut merger, mut files) = (Merger::new(), files.to_vec());
    let from_cif = cif::take_model(&mut files, options)?;
    if let Some((place, Converted { text, warnings })) = &from_cif {
        files.insert(*place, SourceFile::new("the model made from CIF", text.as_bytes(), None));
        merger.warnings.clone_from(warnings);
    }
    let (mut contents, mut tables, mut specs, mut base) = (Vec::new(), Vec::new(), Vec::new(), None::<Base>);
    let (given, is_part) = (&files[..], waters::parts_among(&files[..]));
    let wholes = given.iter().zip(is_part).filter(|(_, is_part)| !is_part).map(|(file, _)| file);
    let (mappings, files): (Vec<&SourceFile>, Vec<_>) =
        wholes.partition(|file| mapping::owner(file.name).is_some());
    for file in &files {
        let mut notes = Notes::default();
        let (format, mut content) = read(file.bytes, &mut notes).map_err(|fault| fault.in_file(file.name))?;
        if let Content::Automata(drafts) = &mut content
            && let [only] = &mut drafts[..]
            && let Some(table) = mappings.iter().find(|table| mapping::owner(table.name) == Some(file.name))
        {
            mapping::read(table.bytes, &mut only.aliases).map_err(|fault| fault.in_file(table.name))?;
        }
        if let Content::Module(text) = &mut content {
            *text = waters::translate(text, file.name, given, options, &mut notes)
                .map_err(|fault| fault.in_file(file.name))?;
        }
        contents.push((format, content));
        merger.warnings.extend(notes.warnings.iter().map(|warning| format!("{}: {warning}", file.name)));
    }
    for table in
        mappings.iter().filter(|table| files.iter().all(|file| mapping::owner(table.name) != Some(file.name)))
    {
        merger
            .warnings
            .push(format!("{}: the file whose names it lists is not here, so it is not used", table.name));
    }
    let shared_numbers = shared_numbers(&contents);
    let has_company = contents.iter().filter(|(format, _)| *format != SourceFormat::Table).count() > 1;
    for (file, (format, content)) in files.iter().zip(contents) {
        let first_block = merger.model.blocks.len();
        let added = match content {
            Content::Table(rows) => {
                tables.push((file.name, rows));
                continue;
            }
            Content::Model(text) | Content::Module(text) => {
                checked(&text, file.role.or(split_name(file.name).1)).and_then(|(part, is_unchanged)| {
                    let is_base = base.is_none() && first_block == 0 && is_unchanged;
                    if is_base {
                        base = Some(Base::new(text, &part));
                    }
                    merger.add_model(file.name, part.model, is_base)
                })
            }
            Content::Automata(drafts) => {
                let numbers =
                    matches!(format, SourceFormat::Ads | SourceFormat::Des).then_some(&shared_numbers);
                // A model needs a plant, so a name alone does not make the only file a spec.
                let fallback = if has_company { guess(file.name) } else { Role::Plant };
                let drafts = with_roles(file, drafts, fallback, options, &mut merger.warnings);
                add_automata(&mut merger, file.name, drafts, numbers, options).map(|()| {
                    let lacks_alphabet = numbers.is_some() || format == SourceFormat::Fsm;
                    let new_specs = (first_block..merger.model.blocks.len())
                        .filter(|&index| merger.model.blocks[index].role == Role::Spec);
                    specs.extend(new_specs.map(|index| (index, lacks_alphabet)));
                })
            }
        };
        added.map_err(|fault| fault.in_file(file.name))?;
    }
    if merger.model.blocks.is_empty() && tables.is_empty() {
        return Err(Error::Input("there is no automaton to convert".into()));
    } else if merger.model.blocks.is_empty() {
        return Err(Error::Input(
            "there is no automaton to convert: a table of bounds needs a model to go with it".into(),
        ));
    }
    for (name, rows) in tables {
        merger.add_table(rows).map_err(|fault| fault.in_file(name))?;
    }
    merger.settle_alphabets(&specs, options.full_alphabet).map_err(|fault| fault.in_file("the result"))?;
    if base.is_none() {
        merger.sort_numbered_events();
    }
    finish(merger, base)
}

/// The names that Retick's own `.ADS` files give to numbers. They hold for TCT files made to go with those.
fn shared_numbers(contents: &[(SourceFormat, Content)]) -> HashMap<String, String> {
    let drafts = contents.iter().filter_map(|content| match content {
        (SourceFormat::Ads, Content::Automata(drafts)) => drafts.first(),
        _ => None,
    });
    drafts.flat_map(|draft| draft.aliases.events.clone()).collect()
}

/// Also says whether the model is still what its text says.
fn checked(text: &str, role: Option<Role>) -> Reading<(language::Part, bool)> {
    let (part, diagnostics) = language::read_part(text);
    let mut part = part.ok_or_else(|| {
        let Diagnostic { line, message, help, .. } =
            first_error(&diagnostics).expect("there is no model only if there is an error");
        fault(*line, format!("{message}. {help}"))
    })?;
    match (&mut part.model.blocks[..], role) {
        // A reconfiguration is a part of the plant already.
        ([only], Some(Role::Plant)) if only.role == Role::Reconfiguration => return Ok((part, true)),
        ([only], Some(role)) if only.role != role => only.role = role,
        _ => return Ok((part, true)),
    }
    Ok((part, false))
}

fn first_error(diagnostics: &[Diagnostic]) -> Option<&Diagnostic> {
    diagnostics.iter().find(|each| each.severity == Severity::Error)
}

/// The role that the user gives comes first, then one that the file's name spells out, then the file's own.
/// In a file with several automata, their own come first.
fn with_roles(
    file: &SourceFile,
    drafts: Vec<Draft>,
    fallback: Role,
    options: &ConvertOptions,
    warnings: &mut Vec<String>,
) -> Vec<(Draft, Role)> {
    let (given, is_alone) = (file.role.or(split_name(file.name).1), drafts.len() == 1);
    let mut warn = |warning: &str| warnings.push(format!("{}: {warning}", file.name));
    if drafts.iter().all(|draft| draft.role.is_some()) {
        if file.role.is_some() && !is_alone {
            warn("its automata keep the roles that the file gives them");
        }
    } else if given.is_none() {
        let ground = if fallback == Role::Plant { "" } else { ", which its name suggests" };
        warn(&format!("no role is given, so it is read as a {}{ground}", fallback.keyword()));
    }
    let supervisors: Vec<String> =
        drafts.iter().filter(|draft| draft.is_supervisor).map(|draft| draft.name.clone()).collect();
    if !supervisors.is_empty() && !is_alone && !options.no_supervisors {
        warn(&format!(
            "a supervisor ({}) becomes a spec, and restricts the result even if it is out of date; to leave it out, use the no-supervisors option",
            some_of(&supervisors)
        ));
    }
    let kept = drafts.into_iter().filter(|draft| !(draft.is_supervisor && options.no_supervisors));
    kept.map(|draft| {
        let role = if is_alone { given.or(draft.role) } else { draft.role.or(given) };
        (draft, role.unwrap_or(fallback))
    })
    .collect()
}

/// `numbers` is set for a TCT file.
fn add_automata(
    merger: &mut Merger,
    file: &str,
    drafts: Vec<(Draft, Role)>,
    numbers: Option<&HashMap<String, String>>,
    options: &ConvertOptions,
) -> Reading<()> {
    for (mut draft, role) in drafts {
        if draft.name.is_empty() {
            draft.name = tidy(split_name(file).0.trim_matches(['<', '>']), 0)?;
        }
        let own = std::mem::take(&mut draft.aliases);
        let events = numbers.filter(|_| own.events.is_empty()).unwrap_or(&own.events);
        let mut seen = std::collections::HashSet::new();
        for event in &mut draft.events {
            match events.get(&event.name) {
                Some(name) => event.name = name.clone(),
                None if numbers.is_some() && event.name == "0" && options.zero_is_tick => {
                    event.name = "tick".to_owned()
                }
                None if numbers.is_some() && event.name == "0" => {
                    merger.warnings.push(format!("{file}: event 0 is read as an ordinary event; if it is TTCT's clock, use the zero-is-tick option"));
                }
                None => {}
            }
            if !seen.insert(event.name.clone()) {
                return Err(fault(
                    draft.line,
                    format!("two events come out with the one name {}", excerpt(&event.name)),
                ));
            }
        }
        draft
            .states
            .iter_mut()
            .for_each(|state| _ = own.states.get(&state.name).map(|name| state.name.clone_from(name)));
        merger.add_draft(file, draft, role)?;
    }
    Ok(())
}

fn finish(Merger { model, mut warnings, written, .. }: Merger, base: Option<Base>) -> Result<Converted> {
    let in_plant = model.in_plant();
    let idle = model.names(model.event_ids().skip(1).filter(|&event| !in_plant[event]));
    if !idle.is_empty() && model.plant().next().is_some() {
        warnings.push(format!(
            "no plant has {} ({}), and such events never occur",
            counted(idle.len(), "event"),
            some_of(&idle)
        ));
    }
    let text = match base {
        Some(base) => base.completed(model, &written, &mut warnings)?,
        None => {
            let body = written.body(&model, 0);
            let Model { events, tick_microseconds, .. } = model;
            Model { events, tick_microseconds, ..Model::default() }.to_string() + &body
        }
    };
    check_size(text.len()).map_err(|fault| fault.in_file("the result"))?;
    if let Some(Diagnostic { line, message, help, .. }) = first_error(&language::read(&text).1) {
        warnings.push(format!("the result is not yet a whole model: on line {line}, {message}. {help}"));
    }
    Ok(Converted { text, warnings })
}
