//! The states of a libFAUDES generator. Each has an index and may have a name, and a file refers to it by either.

use super::draft::{Draft, Notes};
use crate::formats::{Fault, Reading, excerpt, fault};

/// What a mention of an unknown state means.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum States {
    /// Nothing is listed yet, so it makes the state.
    #[default]
    Open,
    /// The list of states is being read.
    Listing,
    /// The short form makes states by using them, either all by name or all by index.
    UsedByName,
    UsedByIndex,
    /// The list was one number. In old files that is a count, which shows when a lower index is used.
    Lone(u64),
    Closed,
}

fn index_key(index: u64) -> String {
    format!("#{index}")
}

fn name_key(name: &str) -> String {
    format!(":{name}")
}

fn unknown(name: &str, line: usize) -> Fault {
    fault(line, format!("state {} is not among the file's states", excerpt(name)))
}

fn mixed(name: &str, line: usize) -> Fault {
    let rule = "a file without a list of states must give them all by name, or all by index";
    fault(line, format!("state {} is new, but {rule}", excerpt(name)))
}

/// Adds a state that has both an index and a name.
pub(super) fn declare(
    draft: &mut Draft,
    index: u64,
    name: &str,
    line: usize,
    notes: &mut Notes,
) -> Reading<usize> {
    match draft.known_state(&index_key(index)) {
        Some(state) if draft.known_state(&name_key(name)) == Some(state) => return Ok(state),
        Some(_) => return Err(fault(line, format!("two states have the index {index}"))),
        None => {}
    }
    if draft.known_state(&name_key(name)).is_some() {
        notes.add(&format!(
            "line {line}: two states are named {}; they are kept apart, and the name refers to the first",
            excerpt(name)
        ));
    }
    let state = draft.state(&index_key(index), name, line, notes)?;
    draft.also_known_as(state, &name_key(name));
    Ok(state)
}

impl States {
    pub fn indexed(
        &mut self,
        draft: &mut Draft,
        index: u64,
        line: usize,
        notes: &mut Notes,
    ) -> Reading<usize> {
        if let Some(known) = draft.known_state(&index_key(index)) {
            return Ok(known);
        }
        match *self {
            States::Lone(count) if (1..count).contains(&index) => {
                notes.expect_range(count, line)?;
                for index in 1..count {
                    draft.state(&index_key(index), &index.to_string(), line, notes)?;
                }
            }
            States::Lone(_) | States::Closed => return Err(unknown(&index.to_string(), line)),
            States::UsedByName => return Err(mixed(&index.to_string(), line)),
            States::Open => *self = States::UsedByIndex,
            States::Listing | States::UsedByIndex => {}
        }
        draft.state(&index_key(index), &index.to_string(), line, notes)
    }

    /// `s2#3` gives a new name its index, and a plain name gets the next one.
    pub fn named(&mut self, draft: &mut Draft, text: &str, line: usize, notes: &mut Notes) -> Reading<usize> {
        let explicit =
            text.rsplit_once('#').and_then(|(name, index)| Some((name, index.parse::<u64>().ok()?)));
        let (name, index) = explicit.unwrap_or((text, draft.states.len() as u64 + 1));
        match (*self, draft.known_state(&name_key(name))) {
            (States::Listing, _) => {}
            (_, Some(known)) if explicit.is_none() => return Ok(known),
            (_, Some(known)) => return Ok(draft.known_state(&index_key(index)).unwrap_or(known)),
            (States::Lone(_) | States::Closed, _) => return Err(unknown(name, line)),
            _ if explicit.is_some() => {}
            (States::UsedByIndex, _) => return Err(mixed(name, line)),
            (States::Open | States::UsedByName, _) => *self = States::UsedByName,
        }
        declare(draft, index, name, line, notes)
    }
}
