//! libFAUDES's token streams. They look like XML, but have `%` comments, and strings in which `<` is plain.

use super::xml::{Builder, Element, Text, element};
use crate::formats::{Reading, fault};
use quick_xml::events::BytesStart;
use std::borrow::Cow;

enum Piece<'a> {
    Text(&'a str),
    /// What stands between `<` and `>`.
    Tag(&'a str),
}

struct Scanner<'a> {
    rest: &'a str,
    line: usize,
}

/// The length of a string that starts here, with its quotes. Both kinds of quote are in use.
fn quoted_length(text: &str) -> Option<usize> {
    let quote = text.chars().next().filter(|first| matches!(first, '"' | '\''))?;
    text[1..].find([quote, '\n']).filter(|&end| text[1 + end..].starts_with(quote)).map(|end| end + 2)
}

/// A `%` starts a comment only where a token could start, so it ends no word.
fn is_boundary(c: char) -> bool {
    c.is_whitespace() || c == '<'
}

/// The length of the space, comment, string or bare word that a text, which is not empty, starts with.
fn atom_length(text: &str) -> usize {
    let end = match text.chars().next() {
        Some('%') => text.find('\n'),
        Some(first) if first.is_whitespace() => text.find(|c: char| !c.is_whitespace()),
        _ => quoted_length(text).or_else(|| text.find(is_boundary)),
    };
    end.unwrap_or(text.len())
}

/// The place of the `>` that ends the tag or comment which starts the text. One within quotes does not count.
fn tag_end(text: &str) -> Option<usize> {
    if let Some(comment) = text.strip_prefix("<!--") {
        return Some("<!--".len() + comment.find("-->")? + "--".len());
    }
    let mut open_quote = None;
    for (at, c) in text.char_indices() {
        match (open_quote, c) {
            (None, '>') => return Some(at),
            (None, '"' | '\'') => open_quote = Some(c),
            (Some(quote), _) if c == quote => open_quote = None,
            _ => {}
        }
    }
    None
}

impl<'a> Scanner<'a> {
    fn advance(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        self.line += taken.matches('\n').count();
        taken
    }

    fn next(&mut self) -> Reading<Option<(usize, Piece<'a>)>> {
        let line = self.line;
        if self.rest.is_empty() {
            return Ok(None);
        }
        if !self.rest.starts_with('<') {
            let mut length = 0;
            while self.rest[length..].starts_with(|c| c != '<') {
                length += atom_length(&self.rest[length..]);
            }
            return Ok(Some((line, Piece::Text(self.advance(length)))));
        }
        let end = tag_end(self.rest).ok_or_else(|| fault(line, "this tag is never closed"))?;
        Ok(Some((line, Piece::Tag(&self.advance(end + 1)[1..end]))))
    }
}

fn tag_name(tag: &str) -> &str {
    tag.split(|c: char| c.is_whitespace() || c == '/').next().unwrap_or_default()
}

/// The name of the first element, and its line. This serves XML too.
pub(super) fn root_name(text: &str) -> Reading<(String, usize)> {
    let mut scanner = Scanner { rest: text, line: 1 };
    while let Some((line, piece)) = scanner.next()? {
        match piece {
            Piece::Tag(tag) if !tag.starts_with(['?', '!']) => return Ok((tag_name(tag).to_owned(), line)),
            _ => {}
        }
    }
    Err(fault(0, "the file has no element"))
}

pub(super) fn parse(text: &str) -> Reading<Element> {
    let mut scanner = Scanner { rest: text, line: 1 };
    let mut builder = Builder::new();
    while let Some((line, piece)) = scanner.next()? {
        match piece {
            Piece::Text(text) => builder.text(line, text),
            Piece::Tag(tag) if tag.starts_with(['?', '!']) => {}
            Piece::Tag(tag) if tag.starts_with('/') => builder.close(Some(tag[1..].trim()), line)?,
            Piece::Tag(tag) => {
                let content = tag.strip_suffix('/').unwrap_or(tag);
                let start = BytesStart::from_content(content, tag_name(tag).len());
                builder.open(element(&start, line)?)?;
                if tag.ends_with('/') {
                    builder.close(None, line)?;
                }
            }
        }
    }
    builder.finish()
}

pub(super) enum Token<'a> {
    Name(Cow<'a, str>),
    Integer(u64),
    /// The letters of an option such as `+CF+`.
    Flags(&'a str),
    /// Flags as hexadecimal bits.
    Bits(u64),
    Section(&'a Element),
}

pub(super) fn token(word: &str) -> Token<'_> {
    let unescaped = |text| Token::Name(quick_xml::escape::unescape(text).unwrap_or(Cow::Borrowed(text)));
    if quoted_length(word) == Some(word.len()) {
        unescaped(&word[1..word.len() - 1])
    } else if word.bytes().all(|byte| byte.is_ascii_digit()) {
        Token::Integer(word.parse().unwrap_or(u64::MAX))
    } else if let Some(flags) = word.strip_prefix('+').and_then(|rest| rest.strip_suffix('+')) {
        Token::Flags(flags)
    } else {
        word.strip_prefix("0x")
            .and_then(|digits| u64::from_str_radix(digits, 16).ok())
            .map_or_else(|| unescaped(word), Token::Bits)
    }
}

/// An element's tokens and sections in the order of the file, each with its line.
pub(super) fn tokens(element: &Element) -> impl Iterator<Item = (usize, Token<'_>)> {
    fn words(text: &Text) -> impl Iterator<Item = (usize, Token<'_>)> {
        let mut scanner = Scanner { rest: &text.content, line: text.line };
        let atoms = std::iter::from_fn(move || {
            if scanner.rest.is_empty() {
                return None;
            }
            let line = scanner.line;
            Some((line, scanner.advance(atom_length(scanner.rest))))
        });
        atoms
            .filter(|(_, atom)| !atom.starts_with(|c| is_boundary(c) || c == '%'))
            .map(|(line, word)| (line, token(word)))
    }
    (0..=element.children.len()).flat_map(move |place| {
        let texts = &element.texts[element.texts.partition_point(|text| text.place < place)..];
        let section = element.children.get(place).map(|child| (child.line, Token::Section(child)));
        texts.iter().take_while(move |text| text.place == place).flat_map(words).chain(section)
    })
}
