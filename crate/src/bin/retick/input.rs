//! Reading files and standard input.

use crate::archive;
use crate::output::{self, Failure};
use retick::{Error, SourceFormat};
use std::collections::{HashSet, VecDeque};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// A model's text, and the name by which messages call it.
pub struct Source {
    pub name: String,
    pub text: String,
}

pub fn name_of(path: &Path) -> String {
    if path == Path::new("-") { "<stdin>".to_owned() } else { path.display().to_string() }
}

fn read_bytes(path: &Path) -> Result<Vec<u8>, Failure> {
    let read = || {
        let mut bytes = Vec::new();
        let reader: Box<dyn Read> =
            if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
        // One byte more than the limit is enough for the refusal.
        reader.take(retick::MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map(|_| bytes)
    };
    Ok(read().map_err(|error: io::Error| Error::Input(format!("cannot read {}: {error}", name_of(path))))?)
}

/// Files that the user did not name one by one have the limits of an archive.
fn check_room(name: &str, count: usize, files: &[(String, Vec<u8>)]) -> Result<(), Error> {
    let bytes: usize = files.iter().map(|(_, bytes)| bytes.len()).sum();
    if count > archive::MOST_FILES || bytes > retick::MAX_FILE_BYTES {
        let (files, megabytes) = (archive::MOST_FILES, retick::MAX_FILE_BYTES >> 20);
        return Err(Error::TooLarge(format!(
            "{name}: a folder, or a model's imports, may hold {files} files and {megabytes} MB"
        )));
    }
    Ok(())
}

fn read_folder(folder: &Path) -> Result<Vec<(String, Vec<u8>)>, Failure> {
    let (name, mut files, mut pending, mut count) = (name_of(folder), Vec::new(), vec![folder.to_owned()], 0);
    let unreadable = |error: io::Error| Error::Input(format!("cannot read {name}: {error}"));
    while let Some(folder) = pending.pop() {
        for entry in std::fs::read_dir(folder).map_err(unreadable)? {
            let entry = entry.map_err(unreadable)?;
            let path = entry.path();
            if archive::is_clutter(&entry.file_name().to_string_lossy()) {
                continue;
            } else if path.is_file() {
                files.push((name_of(&path), read_bytes(&path)?));
            } else if entry.file_type().map_err(unreadable)?.is_dir() {
                pending.push(path);
            }
            count += 1;
            check_room(&name, count, &files)?;
        }
    }
    if files.is_empty() {
        return Err(Error::Input(format!("{name}: this folder holds no file")).into());
    }
    files.sort();
    Ok(files)
}

/// The files that these import, directly or not. The library names one that is missing.
pub fn read_imports<'a>(
    given: impl Iterator<Item = (&'a str, &'a [u8])>,
) -> Result<Vec<(String, Vec<u8>)>, Failure> {
    let (mut seen, mut pending, mut files) = (HashSet::new(), VecDeque::new(), Vec::new());
    for (name, bytes) in given {
        // What comes out of an archive has no place on the disk, and finds its imports in the archive.
        let place = Path::new(name).canonicalize().ok();
        if place.is_some() || name == "<stdin>" {
            pending.extend(retick::imports(name, bytes));
        }
        seen.extend(place);
    }
    while let Some(name) = pending.pop_front() {
        let path = Path::new(&name);
        if path.is_file() && path.canonicalize().is_ok_and(|place| seen.insert(place)) {
            let bytes = read_bytes(path)?;
            pending.extend(retick::imports(&name, &bytes));
            files.push((name.clone(), bytes));
            check_room(&name, files.len(), &files)?;
        }
    }
    Ok(files)
}

/// The name and content of a file, or of each file in it if it is a folder or a zip archive.
pub fn read_files(path: &Path) -> Result<Vec<(String, Vec<u8>)>, Failure> {
    if path.is_dir() {
        return read_folder(path);
    }
    let (name, bytes) = (name_of(path), read_bytes(path)?);
    Ok(if archive::is_archive(&name, &bytes) { archive::unpack(&name, &bytes)? } else { vec![(name, bytes)] })
}

pub fn read_model(path: &Path) -> Result<Source, Failure> {
    let (name, bytes) = (name_of(path), read_bytes(path)?);
    let decoded = retick::decode(&name, &bytes).map_err(|error| foreign(&name, &bytes).unwrap_or(error))?;
    output::warn(decoded.warning.as_slice());
    Ok(Source { name, text: decoded.text })
}

/// The thing to say, in place of many errors, of a file in another tool's format.
pub fn foreign(name: &str, bytes: &[u8]) -> Option<Error> {
    if archive::is_archive(name, bytes) {
        return Some(Error::Input(format!(
            "{name} is an archive; make a model of it first: retick convert {name} -o model.tdes"
        )));
    }
    let kind = retick::identify(name, bytes)
        .ok()
        .filter(|kind| !matches!(kind.format, SourceFormat::Tdes | SourceFormat::Table))?;
    let role = if kind.needs_role { "--plant " } else { "" };
    Some(Error::Input(format!(
        "{name} is another tool's file; make a model of it first: retick convert {role}{name} -o model.tdes"
    )))
}
