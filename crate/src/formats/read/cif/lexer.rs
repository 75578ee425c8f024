//! CIF text to tokens.

use super::limits::{MOST_TOKENS, too_many};
use crate::formats::{Reading, excerpt, fault};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// A keyword or a whole dotted name, with any `$` still in it.
    Word,
    Number,
    /// Its text is what stands between the quotes.
    Quoted,
    Sign,
    End,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub line: usize,
}

const LONG_SIGNS: [&str; 7] = ["<=>", "=>", "<=", ">=", "!=", ":=", ".."];
const SIGNS: &str = "()[]{},;:=<>+-*/!?~@'|&";

fn starts_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_' || c == '$')
}

/// The length of the word or number that starts the text.
fn word_length(text: &str, goes_on_after_dot: fn(&str) -> bool) -> usize {
    for (at, c) in text.char_indices().skip(1) {
        let goes_on = match c {
            '_' | '$' => true,
            '.' => goes_on_after_dot(&text[at + 1..]),
            _ => c.is_ascii_alphanumeric(),
        };
        if !goes_on {
            return at;
        }
    }
    text.len()
}

fn starts_number(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}

/// The place of the quote that closes the string which starts the text.
fn closing_quote(text: &str) -> Option<usize> {
    let mut is_escaped = false;
    let rest_of_line = text.bytes().enumerate().skip(1).take_while(|&(_, byte)| byte != b'\n');
    for (at, byte) in rest_of_line {
        if byte == b'"' && !is_escaped {
            return Some(at);
        }
        is_escaped = byte == b'\\' && !is_escaped;
    }
    None
}

/// The length of the blank or comment that starts the text, if one does.
fn blank_length(text: &str, first: char, line: usize) -> Reading<Option<usize>> {
    if first.is_whitespace() || matches!(first, '\u{feff}' | '\u{200b}') {
        return Ok(Some(first.len_utf8()));
    }
    if text.starts_with("//") {
        return Ok(Some(text.find('\n').unwrap_or(text.len())));
    }
    let Some(comment) = text.strip_prefix("/*") else { return Ok(None) };
    match comment.find("*/") {
        Some(inside) => Ok(Some("/*".len() + inside + "*/".len())),
        None => Err(fault(line, "this comment has no closing `*/`")),
    }
}

/// The kind and the length of the token that starts the text.
fn scan(text: &str, first: char, line: usize) -> Reading<(Kind, usize)> {
    if first == '"' {
        let end = closing_quote(text).ok_or_else(|| fault(line, "this string has no closing quote"))?;
        return Ok((Kind::Quoted, end + 1));
    }
    if starts_name(text.strip_prefix(['.', '^']).unwrap_or(text)) {
        return Ok((Kind::Word, word_length(text, starts_name)));
    }
    if starts_number(text) {
        return Ok((Kind::Number, word_length(text, starts_number)));
    }
    if let Some(sign) = LONG_SIGNS.iter().find(|sign| text.starts_with(**sign)) {
        return Ok((Kind::Sign, sign.len()));
    }
    if SIGNS.contains(first) {
        return Ok((Kind::Sign, 1));
    }
    Err(fault(line, format!("CIF has no sign {}", excerpt(&first.to_string()))))
}

/// Ends in one `End` token. Lines are counted from `line`.
pub(super) fn tokens(mut rest: &str, mut line: usize) -> Reading<Vec<Token<'_>>> {
    let mut tokens: Vec<Token> = Vec::new();

    // `line` is the line on which `rest` starts, since only blanks and comments hold line breaks.
    // Each round takes at least one character.
    while let Some(first) = rest.chars().next() {
        if let Some(length) = blank_length(rest, first, line)? {
            line += rest[..length].matches('\n').count();
            rest = &rest[length..];
            continue;
        }

        let (kind, length) = scan(rest, first, line)?;
        let text = if kind == Kind::Quoted { &rest[1..length - 1] } else { &rest[..length] };
        tokens.push(Token { kind, text, line });
        if tokens.len() > MOST_TOKENS {
            return Err(too_many(line, MOST_TOKENS, "words and signs"));
        }
        rest = &rest[length..];
    }

    let line = tokens.last().map_or(line, |last| last.line);
    tokens.push(Token { kind: Kind::End, text: "", line });
    Ok(tokens)
}
