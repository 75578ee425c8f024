//! The commands that read and write other formats.

use crate::arguments::{ConvertFlags, ExportFlags};
use crate::input::{self, Input};
use crate::job::{Job, Verdict};
use crate::{output, report};
use retick::{ConvertOptions, Edit, Error, Format, Role, SourceFile, SourceFormat, Stage};
use serde_json::json;
use std::path::{Path, PathBuf};

/// The extensions that tell a format.
const EXTENSIONS: [(&str, Format); 11] = [
    ("tdes", Format::Tdes),
    ("gen", Format::Gen),
    ("ADS", Format::Ads),
    ("fsm", Format::Fsm),
    ("xml", Format::Xml),
    ("dot", Format::Dot),
    ("tex", Format::Tikz),
    ("json", Format::Json),
    ("cif", Format::Cif),
    ("gv", Format::Dot),
    ("tikz", Format::Tikz),
];

pub fn convert(flags: &ConvertFlags, tick: Option<&str>, as_json: bool) -> Verdict {
    let inputs = read_inputs(flags)?;
    let files: Vec<_> =
        inputs.iter().map(|(file, role)| SourceFile::new(&file.name, &file.bytes, *role)).collect();

    let mut options = ConvertOptions::default();
    options.full_alphabet = flags.full_alphabet;
    options.zero_is_tick = flags.zero_is_tick;
    options.no_supervisors = flags.no_supervisors;
    let mut converted = retick::convert(&files, &options)?;
    converted.text = with_tick(converted.text, tick)?;
    output::warn(&converted.warnings);

    let path = flags.output.as_deref().unwrap_or(Path::new("-"));
    spare_inputs(flags, &files, path)?;
    let is_in_json = as_json && output::is_standard_stream(path);
    if !is_in_json {
        output::write_text(path, &converted.text)?;
    }
    output::answer(as_json, &converted, |_| Ok(()))?;
    Ok(true)
}

/// For a command that writes a model's own text: `--tick` becomes its `tick` line.
pub fn with_tick(text: String, tick: Option<&str>) -> Result<String, Error> {
    let Some(length) = tick else { return Ok(text) };
    let changes = retick::edit(&text, &Edit::SetTick { length: length.to_owned() })?;

    // The places of a change count units of UTF-16.
    let mut units: Vec<u16> = text.encode_utf16().collect();
    for change in changes.iter().rev() {
        units.splice(change.from..change.to, change.insert.encode_utf16());
    }
    Ok(String::from_utf16_lossy(&units))
}

/// All that the flags name, each with the role that they give it, and then what those files import.
fn read_inputs(flags: &ConvertFlags) -> Result<Vec<(Input, Option<Role>)>, Error> {
    let groups = [(&flags.files, None), (&flags.plant, Some(Role::Plant)), (&flags.spec, Some(Role::Spec))];
    let mut inputs = Vec::new();
    for (paths, role) in groups {
        for path in paths {
            for file in input::read_files(path)? {
                inputs.push((file, role));
            }
        }
    }
    for file in input::read_imports(inputs.iter().map(|(file, _)| file))? {
        inputs.push((file, None));
    }
    Ok(inputs)
}

/// Refuses to write over an input. A model that comes first is kept whole in the result, so that one may be updated
/// in place.
fn spare_inputs(flags: &ConvertFlags, files: &[SourceFile], output: &Path) -> Result<(), Error> {
    let replaceable = usize::from(starts_with_model(flags, files));
    let named = flags.files.iter().chain(&flags.plant).chain(&flags.spec);
    for path in named.skip(replaceable) {
        output::spare(path, output)?;
    }
    // Imports, and the files in a folder.
    for file in files.iter().skip(replaceable) {
        output::spare(Path::new(file.name), output)?;
    }
    Ok(())
}

fn starts_with_model(flags: &ConvertFlags, files: &[SourceFile]) -> bool {
    let first = &files[0];
    // A model out of an archive is not the file that would be replaced.
    let is_named = flags.files.first().is_some_and(|path| input::name_of(path) == first.name);
    is_named && retick::identify(first.name, first.bytes).is_ok_and(|kind| kind.format == SourceFormat::Tdes)
}

/// A stage, and where it is written.
struct Target {
    stage: Stage,
    path: PathBuf,
}

pub fn export(job: &Job, flags: &ExportFlags) -> Verdict {
    let path = flags.output.as_deref().unwrap_or(Path::new("-"));
    let format = match flags.format {
        Some(name) => name.into(),
        None => format_of(path)?,
    };
    let is_whole = format == Format::Cif;
    if is_whole && (flags.blocks || flags.locals || flags.stage.is_some()) {
        let message = "a CIF file holds the whole model: leave out --stage, --blocks and --locals";
        return Err(Error::Input(message.into()).into());
    }

    let targets = targets(job, flags, path, format)?;
    for target in &targets {
        output::spare(&flags.model.path, &target.path)?;
    }
    if flags.blocks {
        // One block may be refused, and a folder with only the others would be another model.
        for target in &targets {
            job.workspace.export(target.stage, format, &mut std::io::sink())?;
        }
    }

    let mut written = Vec::new();
    let mut losses = Vec::new();
    let mut is_empty = targets.is_empty();
    for Target { stage, path } in targets {
        let exported = output::write_file(&path, |out| job.workspace.export(stage, format, out))?;
        written.push(path.display().to_string());
        let new_losses: Vec<String> =
            exported.losses.into_iter().filter(|loss| !losses.contains(loss)).collect();
        losses.extend(new_losses);
        if !is_whole && job.workspace.size(stage)?.states == 0 {
            is_empty = true;
        }
        if let Some(mapping) = exported.mapping {
            written.extend(write_mapping(&path, &mapping)?);
        }
    }

    job.bar.clear();
    let warnings: Vec<String> =
        losses.iter().map(|loss| format!("this format does not hold {loss}")).collect();
    output::warn(&warnings);
    let is_of_model = is_whole
        || flags.blocks
        || matches!(flags.stage.map(Stage::from), Some(Stage::Activity | Stage::Timed));
    let warnings = if is_of_model { Vec::new() } else { job.workspace.supervisor_warnings()? };
    if output::is_standard_stream(path) {
        output::warn(&warnings);
        return Ok(!is_empty);
    }
    let value = json!({ "files": written, "losses": losses });
    job.answer(!is_empty, value, &warnings, |out| report::written(out, &written))
}

fn format_of(path: &Path) -> Result<Format, Error> {
    let own = path.extension().unwrap_or_default();
    for (extension, format) in EXTENSIONS {
        if own.eq_ignore_ascii_case(extension) {
            return Ok(format);
        }
    }
    let known = EXTENSIONS.map(|(extension, _)| format!(".{extension}"));
    Err(Error::Input(format!(
        "the name {} does not tell the format: end it in one of {}, or give --format",
        path.display(),
        known.join(" ")
    )))
}

fn targets(job: &Job, flags: &ExportFlags, path: &Path, format: Format) -> Result<Vec<Target>, Error> {
    if flags.blocks {
        let blocks = job.workspace.outline().blocks;
        let names = retick::file_names(blocks.iter().map(|block| (&*block.name, block.role)), format);
        return in_folder(path, &names, Stage::Block);
    }
    if flags.locals {
        let locals = job.workspace.localize()?.locals;
        let names = retick::file_names(locals.iter().map(|local| (&*local.name, Role::Spec)), format);
        return in_folder(path, &names, Stage::Local);
    }
    let stage = flags.stage.map_or(Stage::Supervisor, Stage::from);
    Ok(vec![Target { stage, path: path.to_owned() }])
}

/// A file for each automaton, inside the folder.
fn in_folder(folder: &Path, names: &[String], stage: fn(usize) -> Stage) -> Result<Vec<Target>, Error> {
    output::make_folder(folder)?;
    let targets =
        names.iter().enumerate().map(|(index, name)| Target { stage: stage(index), path: folder.join(name) });
    Ok(targets.collect())
}

/// Writes the table of changed names beside an export, and gives its path. If the export is no file, it prints it.
fn write_mapping(export: &Path, mapping: &str) -> Result<Option<String>, Error> {
    if !export.is_file() {
        eprint!("Some names are changed in the file:\n{}", mapping.trim_start_matches('\u{feff}'));
        return Ok(None);
    }
    let path = format!("{}.names.csv", export.display());
    output::write_text(Path::new(&path), mapping)?;
    Ok(Some(path))
}
