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
    HEADINGS.iter().find_map(|(title, section)| {
        let rest = title.split(' ').try_fold(line, |rest, word| {
            let (start, rest) = rest.trim_start().split_at_checked(word.len())?;
            let ends_there = rest.chars().next().is_none_or(|c| c.is_whitespace() || c == '(');
            (start.eq_ignore_ascii_case(word) && ends_there).then_some(rest)
        })?;
        Some((*section, rest.rsplit(')').next()?))
    })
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
    let (mut section, mut has_transitions) = (Section::Name, false);
    let mut content = lines(text)
        .filter_map(|(line, text)| {
            let rest;
            // The automaton's name may well be `Transitions`.
            let is_name = |next| section == Section::Name && next != Section::Size && !text.contains(':');
            (section, rest) = heading(text).filter(|(next, _)| !is_name(*next)).unwrap_or((section, text));
            has_transitions |= section == Section::Transitions;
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
    if !has_transitions {
        return Err(fault(0, "there is no `Transitions:` section: the file is cut off"));
    }
    let mut draft = automaton.finish();
    draft.states.iter_mut().for_each(|state| state.marked |= marks_all);
    draft.name = name;
    draft.read_aliases(text)?;
    Ok(draft)
}
