//! The table of aliases that goes beside an export, as `FILE.names.csv`.

use super::draft::{Aliases, tidy};
use super::table::records;
use crate::formats::decode::text_of;
use crate::formats::spreadsheet::unguarded;
use crate::formats::{Reading, fault};

/// The name of the file whose aliases a file of this name lists.
pub(in crate::formats) fn owner(name: &str) -> Option<&str> {
    name.strip_suffix(".names.csv")
}

pub(in crate::formats) fn read(bytes: &[u8], aliases: &mut Aliases) -> Reading<()> {
    let text = text_of(bytes)?.text;
    let delimiter = text.bytes().find(|byte| b",;\t".contains(byte)).unwrap_or(b',');
    for (line, cells) in records(&text, delimiter) {
        let (known, alias, name) = match &cells[..] {
            [kind, ..] if kind == "kind" => continue,
            [kind, alias, name] if kind == "event" => (&mut aliases.events, alias, name),
            [kind, alias, name] if kind == "state" => (&mut aliases.states, alias, name),
            _ => {
                return Err(fault(
                    line,
                    "expected `event` or `state`, the name in the file, and the real name",
                ));
            }
        };
        known.entry(alias.clone()).or_insert(tidy(&unguarded(name), line)?);
    }
    Ok(())
}
