//! Reading files and standard input.

use crate::output::Failure;
use retick::Error;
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

pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Failure> {
    let read = || {
        let mut bytes = Vec::new();
        let mut reader: Box<dyn Read> =
            if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
        reader.read_to_end(&mut bytes).map(|_| bytes)
    };
    Ok(read().map_err(|error: io::Error| Error::Input(format!("cannot read {}: {error}", name_of(path))))?)
}

pub fn read_model(path: &Path) -> Result<Source, Failure> {
    Ok(Source { name: name_of(path), text: String::from_utf8_lossy(&read_bytes(path)?).into_owned() })
}
