//! Reading files and standard input.

use crate::archive;
use crate::output::{self, Failure};
use retick::{Error, SourceFormat};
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

/// The name and content of a file, or of each file in it if it is a zip archive.
pub fn read_files(path: &Path) -> Result<Vec<(String, Vec<u8>)>, Failure> {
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
