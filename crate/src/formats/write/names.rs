//! Names as a format can spell them. One that it cannot gets an alias.

use super::format::{Alias, Format};
use super::subject::Subject;
use crate::error::{Error, Result};
use crate::explicit::graph::StateNumber;
use crate::formats::{ALIAS_MARK, write_csv};
use crate::model::Event;
use std::borrow::Cow;
use std::collections::HashSet;
use std::io::{self, Write};

/// The largest event number that every version of TCT takes.
const LAST_TCT_EVENT: usize = 999;
/// A longer name gets an alias, since a box of TeX can only be so wide.
const LONGEST_TIKZ_NAME: usize = 60;

pub(super) struct Names {
    pub automaton: String,
    /// By event.
    pub events: Vec<String>,
    states: Option<Vec<String>>,
    pub aliases: Vec<Alias>,
}

fn can_spell(format: Format, name: &str) -> bool {
    match format {
        Format::Gen => name.chars().all(|c| c.is_ascii_graphic() && !"\"#<>&%\\".contains(c)),
        Format::Ads => name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_'),
        // MDESops evaluates a name that starts with a bracket as a tuple, and readers differ on odd spaces.
        Format::Fsm => {
            !name.contains(|c: char| c.is_control() || c.is_whitespace() && c != ' ')
                && name.trim() == name
                && !name.starts_with('(')
        }
        Format::Tikz => name.chars().count() <= LONGEST_TIKZ_NAME,
        Format::Xml => !name.contains(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}')),
        _ => true,
    }
}

fn spelt(format: Format, names: &[&str]) -> Vec<String> {
    let taken: HashSet<&str> = names.iter().copied().collect();
    let alias = |index: usize, name: &str| {
        let stem: String =
            name.chars().take(24).map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
        let mut alias = format!("{stem}_{index}");
        while taken.contains(&*alias) {
            alias.insert(0, '_');
        }
        alias
    };
    names
        .iter()
        .enumerate()
        .map(|(index, &name)| if can_spell(format, name) { name.to_owned() } else { alias(index, name) })
        .collect()
}

/// TCT's events are numbers, odd for the prohibitible ones. A name that is already such a number stays.
fn numbered(events: &[Event]) -> Result<Vec<String>> {
    let own = |event: &Event| {
        let number = event.name.parse::<usize>().ok().filter(|number| number.to_string() == event.name)?;
        ((1..=LAST_TCT_EVENT).contains(&number) && (number % 2 == 1) == event.prohibitible).then_some(number)
    };
    let taken: HashSet<usize> = events.iter().filter_map(own).collect();
    let mut free =
        [2, 1].map(|first| (first..=LAST_TCT_EVENT).step_by(2).filter(|number| !taken.contains(number)));
    let numbers =
        events[1..].iter().map(|event| own(event).or_else(|| free[usize::from(event.prohibitible)].next()));
    let all: Option<Vec<String>> =
        [Some(0)].into_iter().chain(numbers).map(|number| Some(number?.to_string())).collect();
    all.ok_or_else(|| {
        Error::TooLarge("TCT has room for only 500 prohibitible and 499 uncontrollable events".into())
    })
}

impl Names {
    pub fn new(subject: &Subject, format: Format) -> Result<Self> {
        let event_names: Vec<&str> = subject.events.iter().map(|event| &*event.name).collect();
        let events =
            if format == Format::Ads { numbered(subject.events)? } else { spelt(format, &event_names) };
        let states = subject.state_names.as_ref().map(|names| match format {
            Format::Ads => (0..names.len()).map(|state| state.to_string()).collect(),
            _ => spelt(format, names),
        });
        let of_events = subject.alphabet.iter().map(|&event| ("event", event_names[event], &events[event]));
        let of_states = subject
            .state_names
            .iter()
            .flatten()
            .zip(states.iter().flatten())
            .map(|(&name, alias)| ("state", name, alias));
        let changed = of_events.chain(of_states).filter(|(_, name, alias)| name != alias);
        let aliases = changed
            .map(|(kind, name, alias)| Alias { kind, name: name.to_owned(), alias: alias.clone() })
            .collect();
        Ok(Names { automaton: spelt(format, &[subject.name]).concat(), events, states, aliases })
    }

    pub fn state(&self, state: StateNumber) -> Cow<'_, str> {
        self.states.as_ref().map_or_else(|| state.to_string().into(), |names| names[state].as_str().into())
    }

    pub fn mapping(&self) -> io::Result<Option<String>> {
        let mut bytes = Vec::new();
        let rows =
            self.aliases.iter().map(|each| [each.kind.to_owned(), each.alias.clone(), each.name.clone()]);
        write_csv(["kind", "in_file", "name"], rows, &mut bytes)?;
        Ok((!self.aliases.is_empty()).then(|| String::from_utf8_lossy(&bytes).into_owned()))
    }

    /// Records the aliases as comments, from which Retick restores the names. In ASCII, for old readers.
    pub fn write_aliases(&self, comment: char, out: &mut dyn Write) -> io::Result<()> {
        for Alias { kind, name, alias } in &self.aliases {
            let escape = |unit: u16| match u8::try_from(unit) {
                Ok(byte @ b' '..=b'~') if !b"\"\\<".contains(&byte) => char::from(byte).to_string(),
                _ => format!("\\u{unit:04x}"),
            };
            writeln!(
                out,
                "{comment} {ALIAS_MARK} {kind} {alias} \"{}\"",
                name.encode_utf16().map(escape).collect::<String>()
            )?;
        }
        Ok(())
    }
}
