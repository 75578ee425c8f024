//! What is taken from a zip archive or a folder, by the command line and the page alike.

/// The most files in an archive or a folder. Together they may have [`MAX_FILE_BYTES`](crate::MAX_FILE_BYTES).
pub const MAX_ARCHIVE_FILES: usize = 500;

/// Whether a path in an archive or a folder is passed over: folders, and what file managers add.
pub fn is_clutter(path: &str) -> bool {
    path.ends_with('/') || path.split('/').any(is_hidden)
}

fn is_hidden(name: &str) -> bool {
    name == "__MACOSX" || (name.starts_with('.') && !matches!(name, "." | ".."))
}
