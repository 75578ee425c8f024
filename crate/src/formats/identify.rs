//! What a file is, and which other files it needs, before anything is converted.

use super::read::draft::Notes;
use super::read::{Content, cif, read, waters};
use super::roles::{guess_role, split_name};
use super::source::SourceFormat;
use crate::error::Result;
use crate::model::Role;

data! {
    /// What a file turns out to be.
    pub struct FileKind {
        /// Its format, told by its content.
        pub format: SourceFormat,
        /// It holds one automaton and does not say whether that is a plant or a spec.
        pub needs_role: bool,
        /// It holds one automaton, and gives it this role.
        pub role: Option<Role>,
        /// The role that [`convert`](crate::convert) gives it among other files, if it is one that can be given another.
        pub default_role: Option<Role>,
        /// It calls one of its automata a supervisor.
        pub has_supervisor: bool,
    }
}

/// Tells a file's format by its content. Fails as [`convert`](crate::convert) would on this file; a CIF file, or a
/// Waters module with more than plain automata, may be a part of a model, so only its syntax is checked.
pub fn identify(name: &str, bytes: &[u8]) -> Result<FileKind> {
    if cif::is_cif(name, bytes) {
        let has_supervisor = cif::check(bytes).map_err(|fault| fault.in_file(name))?;
        return Ok(without_role(SourceFormat::Cif, has_supervisor));
    }

    let (format, content) = read(bytes, &mut Notes::default()).map_err(|fault| fault.in_file(name))?;
    let drafts = match content {
        Content::Automata(drafts) => drafts,
        Content::Module(text) => return Ok(without_role(format, text.contains("\"SUPERVISOR\""))),
        Content::Model(_) | Content::Table(_) => return Ok(without_role(format, false)),
    };

    let mut kind = without_role(format, drafts.iter().any(|draft| draft.is_supervisor));
    kind.needs_role = drafts.iter().any(|draft| draft.role.is_none());
    if let [only] = &drafts[..] {
        kind.role = only.role;
    }
    if kind.needs_role || kind.role.is_some() {
        let (_, role_in_name) = split_name(name);
        kind.default_role = Some(role_in_name.or(kind.role).unwrap_or(guess_role(name)));
    }
    Ok(kind)
}

fn without_role(format: SourceFormat, has_supervisor: bool) -> FileKind {
    FileKind { format, needs_role: false, role: None, default_role: None, has_supervisor }
}

/// The paths of the files that a CIF file imports, or that a Waters module has instances of, worked out from its own.
/// Any other file, and one with a mistake in it, has none. [`convert`](crate::convert) reads no files, so it must be
/// given these too.
pub fn imports(name: &str, bytes: &[u8]) -> Vec<String> {
    [cif::imports(name, bytes), waters::imports(name, bytes)].concat()
}
