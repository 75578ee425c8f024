//! The commands that read and write other formats.

use crate::arguments::{ConvertFlags, ExportFlags};
use crate::job::{Job, Verdict};
use crate::{input, output};
use retick::{ConvertOptions, Error, Exported, Format, Role, SourceFile, SourceFormat, Stage};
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

fn is_standard_output(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn convert(flags: &ConvertFlags, as_json: bool) -> Verdict {
    let groups = [(&flags.files, None), (&flags.plant, Some(Role::Plant)), (&flags.spec, Some(Role::Spec))];
    let paths = groups.into_iter().flat_map(|(paths, role)| paths.iter().map(move |path| (path, role)));
    let mut read = Vec::new();
    for (path, role) in paths {
        read.extend(input::read_files(path)?.into_iter().map(|(name, bytes)| (name, bytes, role)));
    }
    let imported = input::read_imports(read.iter().map(|(name, bytes, _)| (&**name, &**bytes)))?;
    read.extend(imported.into_iter().map(|(name, bytes)| (name, bytes, None)));
    let files: Vec<_> = read.iter().map(|(name, bytes, role)| SourceFile::new(name, bytes, *role)).collect();
    let mut options = ConvertOptions::default();
    (options.full_alphabet, options.zero_is_tick) = (flags.full_alphabet, flags.zero_is_tick);
    options.no_supervisors = flags.no_supervisors;
    let converted = retick::convert(&files, &options)?;
    output::warn(&converted.warnings);
    let path = flags.output.as_deref().unwrap_or(Path::new("-"));
    // A model that comes first is kept whole in the result, so that one may be updated in place.
    let starts_with_model = || {
        let kind = retick::identify(files[0].name, files[0].bytes);
        // A model out of an archive is not the file that would be replaced.
        flags.files.first().is_some_and(|first| input::name_of(first) == files[0].name)
            && kind.is_ok_and(|kind| kind.format == SourceFormat::Tdes)
    };
    for (index, input) in flags.files.iter().chain(&flags.plant).chain(&flags.spec).enumerate() {
        match output::spare(input, path) {
            Err(_) if index == 0 && starts_with_model() => {}
            verdict => verdict?,
        }
    }
    // Imports, and the files in a folder.
    for file in files.iter().skip(usize::from(starts_with_model())) {
        output::spare(Path::new(file.name), path)?;
    }
    if !(as_json && is_standard_output(path)) {
        output::write_file(path, |out| Ok(out.write_all(converted.text.as_bytes())?))?;
    }
    output::answer(as_json, &converted, |_| Ok(()))?;
    Ok(true)
}

pub fn export(job: &Job, flags: &ExportFlags) -> Verdict {
    let path = flags.output.clone().unwrap_or("-".into());
    let by_extension = EXTENSIONS
        .iter()
        .find(|(extension, _)| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension)));
    let format = flags.format.map(Format::from).or(by_extension.map(|(_, format)| *format));
    let format = format.ok_or_else(|| {
        let known: Vec<_> = EXTENSIONS.iter().map(|(extension, _)| format!(".{extension}")).collect();
        Error::Input(format!(
            "the name {} does not tell the format: end it in one of {}, or give --format",
            path.display(),
            known.join(" ")
        ))
    })?;
    let is_whole = format == Format::Cif;
    if is_whole && (flags.blocks || flags.locals || flags.stage.is_some()) {
        let message = "a CIF file holds the whole model: leave out --stage, --blocks and --locals";
        return Err(Error::Input(message.into()).into());
    }
    let targets = if flags.blocks {
        let blocks = job.workspace.outline().blocks.into_iter().map(|block| (block.name, block.role));
        in_folder(&path, format, &blocks.collect::<Vec<_>>(), Stage::Block)?
    } else if flags.locals {
        let locals = job.workspace.localize()?.locals.into_iter().map(|local| (local.name, Role::Spec));
        in_folder(&path, format, &locals.collect::<Vec<_>>(), Stage::Local)?
    } else {
        vec![(flags.stage.map_or(Stage::Supervisor, Stage::from), path.clone())]
    };
    targets.iter().try_for_each(|(_, path)| output::spare(&flags.model.path, path))?;
    if flags.blocks {
        // One block may be refused, and a folder with only the others would be another model.
        targets.iter().try_for_each(|(stage, _)| {
            job.workspace.export(*stage, format, &mut std::io::sink()).map(drop)
        })?;
    }
    let (mut written, mut losses, mut is_empty) = (Vec::new(), Vec::new(), targets.is_empty());
    for (stage, path) in targets {
        let Exported { losses: own, mapping, .. } =
            output::write_file(&path, |out| job.workspace.export(stage, format, out))?;
        losses.extend(own.into_iter().filter(|loss| !losses.contains(loss)).collect::<Vec<_>>());
        is_empty |= !is_whole && job.workspace.size(stage)?.states == 0;
        written.push(path.display().to_string());
        match mapping {
            Some(mapping) if !path.is_file() => {
                eprint!("Some names are changed in the file:\n{}", mapping.trim_start_matches('\u{feff}'))
            }
            Some(mapping) => {
                written.push(format!("{}.names.csv", path.display()));
                output::write_file(Path::new(&written[written.len() - 1]), |out| {
                    Ok(out.write_all(mapping.as_bytes())?)
                })?;
            }
            None => {}
        }
    }
    job.bar.clear();
    output::warn(&losses.iter().map(|loss| format!("this format does not hold {loss}")).collect::<Vec<_>>());
    if is_standard_output(&path) {
        return Ok(!is_empty);
    }
    job.answer(!is_empty, json!({ "files": written, "losses": losses }), |out| {
        written.iter().try_for_each(|file| writeln!(out, "Wrote {file}"))
    })
}

/// A file for each automaton, inside the folder.
fn in_folder(
    folder: &Path,
    format: Format,
    automata: &[(String, Role)],
    stage: fn(usize) -> Stage,
) -> Result<Vec<(Stage, PathBuf)>, Error> {
    std::fs::create_dir_all(folder)
        .map_err(|error| Error::Input(format!("cannot make the folder {}: {error}", folder.display())))?;
    let names = retick::file_names(automata.iter().map(|(name, role)| (name.as_str(), *role)), format);
    Ok(names.iter().enumerate().map(|(index, name)| (stage(index), folder.join(name))).collect())
}
