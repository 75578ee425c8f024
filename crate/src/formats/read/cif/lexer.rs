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
    let ends = |&(at, c): &(usize, char)| {
        !(c.is_ascii_alphanumeric() || c == '_' || c == '$' || c == '.' && goes_on_after_dot(&text[at + 1..]))
    };
    text.char_indices().skip(1).find(ends).map_or(text.len(), |(at, _)| at)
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

/// Ends in one `End` token. Lines are counted from `line`.
pub(super) fn tokens(mut rest: &str, mut line: usize) -> Reading<Vec<Token<'_>>> {
    let mut tokens: Vec<Token> = Vec::new();
    while let Some(first) = rest.chars().next() {
        let (kind, length) = if first.is_whitespace() || matches!(first, '\u{feff}' | '\u{200b}') {
            (None, first.len_utf8())
        } else if rest.starts_with("//") {
            (None, rest.find('\n').unwrap_or(rest.len()))
        } else if let Some(comment) = rest.strip_prefix("/*") {
            (None, 4 + comment.find("*/").ok_or_else(|| fault(line, "this comment has no closing `*/`"))?)
        } else if first == '"' {
            let end = closing_quote(rest).ok_or_else(|| fault(line, "this string has no closing quote"))?;
            (Some(Kind::Quoted), end + 1)
        } else if starts_name(rest.strip_prefix(['.', '^']).unwrap_or(rest)) {
            (Some(Kind::Word), word_length(rest, starts_name))
        } else if starts_number(rest) {
            (Some(Kind::Number), word_length(rest, starts_number))
        } else if let Some(sign) = LONG_SIGNS.iter().find(|sign| rest.starts_with(**sign)) {
            (Some(Kind::Sign), sign.len())
        } else if SIGNS.contains(first) {
            (Some(Kind::Sign), 1)
        } else {
            return Err(fault(line, format!("CIF has no sign {}", excerpt(&first.to_string()))));
        };
        let (text, after) = rest.split_at(length);
        match kind {
            Some(kind @ Kind::Quoted) => tokens.push(Token { kind, text: &text[1..length - 1], line }),
            Some(kind) => tokens.push(Token { kind, text, line }),
            None => line += text.matches('\n').count(),
        }
        if tokens.len() > MOST_TOKENS {
            return Err(too_many(line, MOST_TOKENS, "words and signs"));
        }
        rest = after;
    }
    let line = tokens.last().map_or(line, |last| last.line);
    tokens.push(Token { kind: Kind::End, text: "", line });
    Ok(tokens)
}
