//! Reading files and standard input.

use crate::archive;
use crate::output;
use retick::{Error, SourceFormat};
use std::collections::{HashSet, VecDeque};
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub const STANDARD_INPUT: &str = "<stdin>";

/// A model's text, and the name by which messages call it.
pub struct Source {
    pub name: String,
    pub text: Arc<str>,
}

/// A file that has been read, and the name by which messages call it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Input {
    pub name: String,
    pub bytes: Vec<u8>,
}

impl Input {
    fn read(path: &Path) -> Result<Self, Error> {
        let name = name_of(path);
        let bytes = read_bytes(path).map_err(|error| unreadable(&name, error))?;
        Ok(Input { name, bytes })
    }
}

pub fn name_of(path: &Path) -> String {
    if output::is_standard_stream(path) { STANDARD_INPUT.to_owned() } else { path.display().to_string() }
}

fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let reader: Box<dyn Read> =
        if output::is_standard_stream(path) { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    // One byte more than the limit is enough for the refusal.
    let mut bytes = Vec::new();
    reader.take(retick::MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn unreadable(name: &str, error: io::Error) -> Error {
    Error::Input(format!("cannot read {name}: {error}"))
}

/// Files that the user did not name one by one have the limits of an archive.
fn check_room(name: &str, count: usize, files: &[Input]) -> Result<(), Error> {
    let most_files = retick::MAX_ARCHIVE_FILES;
    let bytes: usize = files.iter().map(|file| file.bytes.len()).sum();
    if count > most_files || bytes > retick::MAX_FILE_BYTES {
        let megabytes = retick::MAX_FILE_BYTES >> 20;
        return Err(Error::TooLarge(format!(
            "{name}: a folder, or a model's imports, may hold {most_files} files and {megabytes} MB"
        )));
    }
    Ok(())
}

/// Every file at any depth, in the order of their names. A link to a folder is not followed.
fn read_folder(root: &Path) -> Result<Vec<Input>, Error> {
    let name = name_of(root);
    let failed = |error| unreadable(&name, error);

    let mut files = Vec::new();
    let mut entries = 0;
    let mut pending = vec![root.to_owned()];
    while let Some(folder) = pending.pop() {
        for entry in std::fs::read_dir(folder).map_err(failed)? {
            let entry = entry.map_err(failed)?;
            if retick::is_clutter(&entry.file_name().to_string_lossy()) {
                continue;
            }
            let path = entry.path();
            if path.is_file() {
                files.push(Input::read(&path)?);
            } else if entry.file_type().map_err(failed)?.is_dir() {
                pending.push(path);
            }
            entries += 1;
            check_room(&name, entries, &files)?;
        }
    }

    if files.is_empty() {
        return Err(Error::Input(format!("{name}: this folder holds no file")));
    }
    files.sort();
    Ok(files)
}

/// The files that these import, directly or not. The library names one that is missing.
pub fn read_imports<'a>(given: impl Iterator<Item = &'a Input>) -> Result<Vec<Input>, Error> {
    let mut seen = HashSet::new();
    let mut pending = VecDeque::new();
    for Input { name, bytes } in given {
        // What comes out of an archive has no place on the disk, and finds its imports in the archive.
        let place = Path::new(name).canonicalize().ok();
        if place.is_some() || name == STANDARD_INPUT {
            pending.extend(retick::imports(name, bytes));
        }
        seen.extend(place);
    }

    // Each place on the disk is read once, so imports that form a circle come to an end.
    let mut files = Vec::new();
    while let Some(name) = pending.pop_front() {
        let Some(path) = in_any_case(Path::new(&name)) else { continue };
        let Ok(place) = path.canonicalize() else { continue };
        if !path.is_file() || !seen.insert(place) {
            continue;
        }
        let file = Input::read(&path)?;
        pending.extend(retick::imports(&file.name, &file.bytes));
        files.push(file);
        check_room(&name, files.len(), &files)?;
    }
    Ok(files)
}

/// The path as the disk spells it. Models that were made on Windows import files in any letter case. `None` if some
/// part of it matches nothing, or several entries.
fn in_any_case(path: &Path) -> Option<PathBuf> {
    let mut found = PathBuf::new();
    for part in path {
        if found.join(part).exists() {
            found.push(part);
            continue;
        }
        let wanted = part.to_string_lossy().to_lowercase();
        let entries = std::fs::read_dir(Path::new(".").join(&found)).ok()?;
        let mut names: Vec<_> = entries.flatten().map(|entry| entry.file_name()).collect();
        names.retain(|name| name.to_string_lossy().to_lowercase() == wanted);
        let [only] = &names[..] else { return None };
        found.push(only);
    }
    Some(found)
}

/// A file, or each file in it if it is a folder or a zip archive.
pub fn read_files(path: &Path) -> Result<Vec<Input>, Error> {
    if path.is_dir() {
        return read_folder(path);
    }
    let file = Input::read(path)?;
    if !archive::is_archive(&file.name, &file.bytes) {
        return Ok(vec![file]);
    }
    let unpacked = archive::unpack(&file.name, &file.bytes)?;
    Ok(unpacked.into_iter().map(|(name, bytes)| Input { name, bytes }).collect())
}

pub fn read_model(path: &Path) -> Result<Source, Error> {
    let Input { name, bytes } = Input::read(path)?;
    let decoded = retick::decode(&name, &bytes).map_err(|error| foreign(&name, &bytes).unwrap_or(error))?;
    output::warn(decoded.warning.as_slice());
    Ok(Source { name, text: decoded.text.into() })
}

/// The thing to say, in place of many errors, of a file in another tool's format.
pub fn foreign(name: &str, bytes: &[u8]) -> Option<Error> {
    if archive::is_archive(name, bytes) {
        return Some(Error::Input(format!(
            "{name} is an archive; make a model of it first: retick convert {name} -o model.tdes"
        )));
    }
    let kind = retick::identify(name, bytes).ok()?;
    if matches!(kind.format, SourceFormat::Tdes | SourceFormat::Table) {
        return None;
    }
    let role = if kind.needs_role { "--plant " } else { "" };
    Some(Error::Input(format!(
        "{name} is another tool's file; make a model of it first: retick convert {role}{name} -o model.tdes"
    )))
}
