//! TCT's text format, `.ADS`: a name, and then lists of numbers under headings.

use super::des::Numbered;
use super::draft::{Draft, Notes, tidy};
use crate::formats::{Reading, excerpt, fault};

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Name,
    Size,
    Marked,
    Vocal,
    Forcible,
    Transitions,
}

const HEADINGS: [(&str, Section); 6] = [
    ("state size", Section::Size),
    ("marker states", Section::Marked),
    ("marked states", Section::Marked),
    ("vocal states", Section::Vocal),
    ("forcible events", Section::Forcible),
    ("transitions", Section::Transitions),
];

/// The section that a line opens, and what follows its heading. Some writers leave the colon out.
fn heading(line: &str) -> Option<(Section, &str)> {
    if let Some((title, rest)) = line.split_once(':') {
        let title = title.split_whitespace().take(2).collect::<Vec<_>>().join(" ").to_lowercase();
        return HEADINGS
            .iter()
            .find(|(start, _)| title.starts_with(start))
            .map(|(_, section)| (*section, rest));
    }
    for (title, section) in HEADINGS {
        if let Some(rest) = after_title(line, title) {
            // A remark in parentheses may follow the title.
            return Some((section, rest.rsplit(')').next()?));
        }
    }
    None
}

/// What follows the title in a line that starts with its words, in any case and spacing.
fn after_title<'a>(line: &'a str, title: &str) -> Option<&'a str> {
    let mut rest = line;
    for word in title.split(' ') {
        let (start, after) = rest.trim_start().split_at_checked(word.len())?;
        let ends_there = after.chars().next().is_none_or(|c| c.is_whitespace() || c == '(');
        if !start.eq_ignore_ascii_case(word) || !ends_there {
            return None;
        }
        rest = after;
    }
    Some(rest)
}

fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = text.lines().map(|line| line.split('#').next().unwrap_or_default().trim());
    (1..).zip(lines).filter(|(_, line)| !line.is_empty())
}

pub(super) fn is_ads(text: &str) -> bool {
    lines(text).take(3).any(|(_, line)| matches!(heading(line), Some((Section::Size, _))))
}

fn numbers(line: usize, text: &str) -> Reading<Vec<i64>> {
    let words = text.split(|c: char| c.is_whitespace() || c == ',').filter(|word| !word.is_empty());
    let wrong = |word| match text.contains(':') {
        true => fault(line, format!("the section {} is not one that Retick reads", excerpt(text))),
        false => fault(line, format!("expected a number, but found {}", excerpt(word))),
    };
    words.map(|word| word.parse().map_err(|_| wrong(word))).collect()
}

/// What a line holds apart from a heading, and the section in which it stands.
struct Entry<'a> {
    section: Section,
    line: usize,
    text: &'a str,
}

/// Gives the entries of a file, and follows its headings.
struct Entries<Lines> {
    lines: Lines,
    section: Section,
    has_transitions: bool,
}

impl<'a, Lines: Iterator<Item = (usize, &'a str)>> Iterator for Entries<Lines> {
    type Item = Entry<'a>;

    fn next(&mut self) -> Option<Entry<'a>> {
        for (line, mut text) in &mut self.lines {
            if let Some((section, rest)) = heading(text) {
                // The automaton's name may well be `Transitions`.
                let is_name =
                    self.section == Section::Name && section != Section::Size && !text.contains(':');
                if !is_name {
                    self.section = section;
                    text = rest.trim();
                }
            }
            self.has_transitions |= self.section == Section::Transitions;
            if !text.is_empty() {
                return Some(Entry { section: self.section, line, text });
            }
        }
        None
    }
}

pub(super) fn read(text: &str, notes: &mut Notes) -> Reading<Draft> {
    let mut entries = Entries { lines: lines(text), section: Section::Name, has_transitions: false };
    let mut name = String::new();
    let size_entry = loop {
        match entries.next() {
            Some(entry) if entry.section == Section::Name => name = tidy(entry.text, entry.line)?,
            Some(entry) if entry.section == Section::Size => break entry,
            _ => return Err(fault(0, "the state size is missing")),
        }
    };
    let [size] = numbers(size_entry.line, size_entry.text)?[..] else {
        return Err(fault(size_entry.line, "the state size must be one number"));
    };

    let mut automaton = Numbered::new(size, size_entry.line, notes)?;
    let mut marks_all = false;
    for entry in &mut entries {
        if entry.section == Section::Marked && entry.text == "*" {
            marks_all = true;
        } else {
            add_entry(&mut automaton, entry)?;
        }
    }
    if !entries.has_transitions {
        return Err(fault(0, "there is no `Transitions:` section: the file is cut off"));
    }

    let mut draft = automaton.finish();
    if marks_all {
        draft.mark_all();
    }
    draft.name = name;
    draft.read_aliases(text)?;
    Ok(draft)
}

fn add_entry(automaton: &mut Numbered, Entry { section, line, text }: Entry) -> Reading<()> {
    let numbers = numbers(line, text)?;
    match section {
        Section::Marked => {
            for state in numbers {
                automaton.mark(state, line)?;
            }
        }
        Section::Forcible => {
            for event in numbers {
                automaton.force(event, line)?;
            }
        }
        Section::Vocal => automaton.notes.dropped("vocal states"),
        Section::Transitions => {
            let (triples, []) = numbers.as_chunks() else {
                return Err(fault(line, "a transition is three numbers: source, event and target"));
            };
            for &triple in triples {
                automaton.transition(triple, line)?;
            }
        }
        Section::Name | Section::Size => return Err(fault(line, "the state size must be one number")),
    }
    Ok(())
}
