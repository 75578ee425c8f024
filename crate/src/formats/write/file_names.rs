//! The names of the files in an export of several automata.

use super::format::Format;
use crate::formats::roles::sounds_like_spec;
use crate::model::Role;
use std::collections::HashSet;

const LONGEST_STEM: usize = 60;

/// A file name for each automaton, from which [`convert`](crate::convert) gets back any role that the format
/// cannot hold. No name reaches outside its folder, and they differ in more than letter case.
pub fn file_names<'a>(automata: impl IntoIterator<Item = (&'a str, Role)>, format: Format) -> Vec<String> {
    let mut names = Vec::new();
    let mut taken = HashSet::new();
    for (index, (name, role)) in automata.into_iter().enumerate() {
        let mut stem: String =
            name.chars().take(LONGEST_STEM).map(|c| if c.is_alphanumeric() { c } else { '_' }).collect();
        while !taken.insert(stem.to_lowercase()) {
            stem += &format!("_{index}");
        }

        if format == Format::Fsm && (role != Role::Plant || sounds_like_spec(&stem)) {
            stem = format!("{stem}.{}", role.keyword());
        }
        names.push(format!("{stem}.{}", format.extension()));
    }
    names
}
