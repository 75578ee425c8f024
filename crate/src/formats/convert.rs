//! Files of any known format in, one tidy model out.

use super::decode::check_size;
use super::merge::{Merger, some_of};
use super::read::draft::{Draft, Notes, tidy};
use super::read::{Content, SourceFormat, read};
use super::{Reading, excerpt, fault};
use crate::diagnostic::{Diagnostic, Severity};
use crate::error::{Error, Result};
use crate::language;
use crate::language::edit::{Edit, apply};
use crate::model::{Model, Role};
use crate::text::counted;
use std::collections::HashMap;

/// A file to convert.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SourceFile<'a> {
    /// For messages, and to name an automaton that has no name of its own.
    pub name: &'a str,
    pub bytes: &'a [u8],
    /// The role of a file that holds one automaton.
    pub role: Option<Role>,
}

impl<'a> SourceFile<'a> {
    pub fn new(name: &'a str, bytes: &'a [u8], role: Option<Role>) -> Self {
        SourceFile { name, bytes, role }
    }
}

options! {
    #[derive(Copy, Default)]
    pub struct ConvertOptions {
        /// An imported spec blocks the plant's events that it never mentions, as in TCT and MDESops.
        pub full_alphabet: bool,
        /// Event 0 of a TCT file is the clock, as in TTCT.
        pub zero_is_tick: bool,
    }
}

data! {
    pub struct Converted {
        /// The model in the `.tdes` language.
        pub text: String,
        pub warnings: Vec<String>,
    }

    /// What a file turns out to be.
    pub struct FileKind {
        pub format: SourceFormat,
        /// It holds one automaton and does not say whether that is a plant or a spec.
        pub needs_role: bool,
        /// It holds one automaton, and gives it this role.
        pub role: Option<Role>,
    }
}

/// Tells a file's format by its content. Fails as [`convert`] would on this file.
pub fn identify(name: &str, bytes: &[u8]) -> Result<FileKind> {
    let (format, content) = read(bytes, &mut Notes::default()).map_err(|fault| fault.in_file(name))?;
    let drafts = if let Content::Automata(drafts) = &content { &drafts[..] } else { &[] };
    let role = if let [only] = drafts { only.role } else { None };
    Ok(FileKind { format, needs_role: drafts.iter().any(|draft| draft.role.is_none()), role })
}

/// Makes one model of automata, models and tables of bounds. A `.tdes` file that comes first keeps its text,
/// comments and all, and the rest is added to it.
pub fn convert(files: &[SourceFile], options: &ConvertOptions) -> Result<Converted> {
    let mut merger = Merger::new();
    let (mut contents, mut tables, mut specs, mut base) = (Vec::new(), Vec::new(), Vec::new(), None);
    for file in files {
        let mut notes = Notes::default();
        contents.push(read(file.bytes, &mut notes).map_err(|fault| fault.in_file(file.name))?);
        merger.warnings.extend(notes.warnings.iter().map(|warning| format!("{}: {warning}", file.name)));
    }
    let shared_numbers = shared_numbers(&contents);
    for (file, (format, content)) in files.iter().zip(contents) {
        let first_block = merger.model.blocks.len();
        let added = match content {
            Content::Table(rows) => {
                tables.push((file.name, rows));
                continue;
            }
            Content::Model(text) => checked(&text, file.role).and_then(|(model, is_unchanged)| {
                base = base.take().or((first_block == 0 && is_unchanged).then_some((
                    text,
                    model.blocks.len(),
                    model.problems.len(),
                )));
                merger.add_model(file.name, model)
            }),
            Content::Automata(drafts) => {
                let numbers =
                    matches!(format, SourceFormat::Ads | SourceFormat::Des).then_some(&shared_numbers);
                add_automata(&mut merger, file, drafts, numbers, options).map(|()| {
                    let lacks_alphabet = numbers.is_some() || format == SourceFormat::Fsm;
                    let new_specs = (first_block..merger.model.blocks.len())
                        .filter(|&index| merger.model.blocks[index].role == Role::Spec);
                    specs.extend(new_specs.map(|index| (index, lacks_alphabet)));
                })
            }
        };
        added.map_err(|fault| fault.in_file(file.name))?;
    }
    if merger.model.blocks.is_empty() {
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
fn checked(text: &str, role: Option<Role>) -> Reading<(Model, bool)> {
    let (model, diagnostics) = language::read(text);
    let mut model = model.ok_or_else(|| {
        let Diagnostic { line, message, help, .. } =
            first_error(&diagnostics).expect("there is no model only if there is an error");
        fault(*line, format!("{message}. {help}"))
    })?;
    match (&mut model.blocks[..], role) {
        ([only], Some(Role::Spec)) => only.role = Role::Spec,
        _ => return Ok((model, true)),
    }
    Ok((model, false))
}

fn first_error(diagnostics: &[Diagnostic]) -> Option<&Diagnostic> {
    diagnostics.iter().find(|each| each.severity == Severity::Error)
}

/// `numbers` is set for a TCT file.
fn add_automata(
    merger: &mut Merger,
    file: &SourceFile,
    drafts: Vec<Draft>,
    numbers: Option<&HashMap<String, String>>,
    options: &ConvertOptions,
) -> Reading<()> {
    let base_name = file.name.rsplit(['/', '\\']).next().unwrap_or_default();
    let stem = base_name.rsplit_once('.').map_or(base_name, |(stem, _)| stem);
    let is_alone = drafts.len() == 1;
    if file.role.is_some() && !is_alone && drafts.iter().all(|draft| draft.role.is_some()) {
        merger.warnings.push(format!("{}: its automata keep the roles that the file gives them", file.name));
    }
    for mut draft in drafts {
        if draft.name.is_empty() {
            draft.name = tidy(stem.trim_matches(['<', '>']), 0)?;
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
                    merger.warnings.push(format!("{}: event 0 is read as an ordinary event; if it is TTCT's clock, use the zero-is-tick option", file.name));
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
        let role = if is_alone { file.role.or(draft.role) } else { draft.role.or(file.role) };
        if role.is_none()
            && merger
                .warnings
                .last()
                .is_none_or(|last| !last.ends_with("as a plant") || !last.starts_with(file.name))
        {
            merger.warnings.push(format!("{}: no role is given, so it is read as a plant", file.name));
        }
        merger.add_draft(file.name, draft, role.unwrap_or(Role::Plant))?;
    }
    Ok(())
}

/// `base` is a text, with how many of the blocks and problems are already in it.
fn finish(
    Merger { mut model, mut warnings, .. }: Merger,
    base: Option<(String, usize, usize)>,
) -> Result<Converted> {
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
        Some((text, blocks, problems)) => {
            model.blocks.drain(..blocks);
            model.problems.drain(..problems);
            let text = apply(&text, &Edit::SetEvents { events: model.declared().to_vec() })?;
            format!("{}\n{}", text.trim_end(), model.body())
        }
        None => model.to_string(),
    };
    check_size(text.len()).map_err(|fault| fault.in_file("the result"))?;
    if let Some(Diagnostic { line, message, help, .. }) = first_error(&language::read(&text).1) {
        warnings.push(format!("the result is not yet a whole model: on line {line}, {message}. {help}"));
    }
    Ok(Converted { text, warnings })
}
