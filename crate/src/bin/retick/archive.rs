//! Zip archives, such as the page exports. They are unpacked in memory.

use crate::input::STANDARD_INPUT;
use retick::{Error, MAX_ARCHIVE_FILES, MAX_FILE_BYTES, is_clutter};
use std::io::{Cursor, Read};
use zip::ZipArchive;
use zip::result::ZipError;

/// Office files are zip archives too, so the name decides. Standard input has none.
pub fn is_archive(name: &str, bytes: &[u8]) -> bool {
    name.to_lowercase().ends_with(".zip") || name == STANDARD_INPUT && bytes.starts_with(b"PK\x03\x04")
}

/// The name and content of each file, in the archive's order.
pub fn unpack(name: &str, bytes: &[u8]) -> Result<Vec<(String, Vec<u8>)>, Error> {
    let too_large = || {
        Error::TooLarge(format!(
            "{name}: an archive may hold {MAX_ARCHIVE_FILES} files and {} MB",
            MAX_FILE_BYTES >> 20
        ))
    };
    let unreadable = |error| match error {
        ZipError::InvalidArchive(_) | ZipError::Io(_) => {
            Error::Input(format!("{name}: this archive is cut off or damaged"))
        }
        other => Error::Input(format!("{name}: {other}; unpack it first")),
    };
    if bytes.len() > MAX_FILE_BYTES {
        return Err(too_large());
    }
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    if archive.len() > MAX_ARCHIVE_FILES {
        return Err(too_large());
    }

    let mut files = Vec::new();
    let mut room = MAX_FILE_BYTES;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(unreadable)?;
        let path = entry.name().map_err(unreadable)?.to_string();
        if is_clutter(&path) {
            continue;
        }
        if entry.size() > room as u64 {
            return Err(too_large());
        }
        // The stated size may be false.
        let mut content = Vec::new();
        entry.take(room as u64 + 1).read_to_end(&mut content).map_err(|error| unreadable(error.into()))?;
        room = room.checked_sub(content.len()).ok_or_else(too_large)?;
        files.push((format!("{name}/{path}"), content));
    }
    if files.is_empty() {
        return Err(Error::Input(format!("{name}: this archive holds no file")));
    }
    Ok(files)
}
