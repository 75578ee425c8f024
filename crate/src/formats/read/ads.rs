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

/// The section that a line opens, and what follows its colon.
fn heading(line: &str) -> Option<(Section, &str)> {
    let (title, rest) = line.split_once(':')?;
    let title = title.split_whitespace().take(2).collect::<Vec<_>>().join(" ").to_lowercase();
    HEADINGS.iter().find(|(start, _)| title.starts_with(start)).map(|(_, section)| (*section, rest))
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

pub(super) fn read(text: &str, notes: &mut Notes) -> Reading<Draft> {
    let mut section = Section::Name;
    let mut content = lines(text)
        .filter_map(|(line, text)| {
            let rest;
            (section, rest) = heading(text).unwrap_or((section, text));
            Some((section, line, rest.trim())).filter(|_| !rest.trim().is_empty())
        })
        .peekable();
    let mut name = String::new();
    while let Some((_, line, text)) = content.next_if(|(section, ..)| *section == Section::Name) {
        name = tidy(text, line)?;
    }
    let (_, line, size) = content
        .next_if(|(section, ..)| *section == Section::Size)
        .ok_or_else(|| fault(0, "the state size is missing"))?;
    let [size] = numbers(line, size)?[..] else {
        return Err(fault(line, "the state size must be one number"));
    };
    let (mut automaton, mut marks_all) = (Numbered::new(size, line, notes)?, false);
    for (section, line, text) in content {
        if section == Section::Marked && text == "*" {
            marks_all = true;
            continue;
        }
        let numbers = numbers(line, text)?;
        match (section, numbers.as_chunks()) {
            (Section::Marked, _) => numbers.iter().try_for_each(|&state| automaton.mark(state, line))?,
            (Section::Forcible, _) => numbers.iter().try_for_each(|&event| automaton.force(event, line))?,
            (Section::Vocal, _) => automaton.notes.dropped("vocal states"),
            (Section::Transitions, (triples, [])) => {
                triples.iter().try_for_each(|&triple| automaton.transition(triple, line))?
            }
            (Section::Transitions, _) => {
                return Err(fault(line, "a transition is three numbers: source, event and target"));
            }
            _ => return Err(fault(line, "the state size must be one number")),
        }
    }
    if !lines(text).any(|(_, line)| matches!(heading(line), Some((Section::Transitions, _)))) {
        return Err(fault(0, "there is no `Transitions:` section: the file is cut off"));
    }
    let mut draft = automaton.finish();
    draft.states.iter_mut().for_each(|state| state.marked |= marks_all);
    draft.name = name;
    draft.read_aliases(text)?;
    Ok(draft)
}
