//! A Lua table, read as data and never run. A table becomes an element that is named by its key, and its plain
//! values become attributes.

use super::xml::{Builder, Element, MOST_ATTRIBUTES};
use crate::formats::{Fault, Reading, excerpt, fault, past_limit};

/// Whether a text is a table with named fields. JSON has a colon where this has `=`.
pub(super) fn is_table(text: &str) -> bool {
    let mut scanner = Scanner { rest: text, line: 1 };
    scanner.take("return");
    scanner.take("{") && matches!(scanner.key(), Ok(Some(_)))
}

pub(super) fn parse(text: &str) -> Reading<Element> {
    let mut scanner = Scanner { rest: text, line: 1 };
    let mut builder = Builder::new();
    scanner.take("return");
    scanner.expect("{")?;
    scanner.table(String::new(), &mut builder)?;
    scanner.take(";");
    scanner.skip_blanks();
    if !scanner.rest.is_empty() {
        return Err(scanner.unexpected("the end of the file"));
    }
    Ok(builder.finish()?.children.remove(0))
}

#[derive(Clone, Copy)]
struct Scanner<'a> {
    rest: &'a str,
    line: usize,
}

impl<'a> Scanner<'a> {
    fn advance(&mut self, bytes: usize) -> &'a str {
        let (passed, rest) = self.rest.split_at(bytes);
        self.rest = rest;
        self.line += passed.matches('\n').count();
        passed
    }

    fn take_while(&mut self, is_wanted: impl Fn(char) -> bool) -> &'a str {
        self.advance(self.rest.find(|c| !is_wanted(c)).unwrap_or(self.rest.len()))
    }

    fn skip_blanks(&mut self) {
        self.take_while(char::is_whitespace);
        while self.rest.starts_with("--") {
            let end = if self.rest.starts_with("--[[") { "]]" } else { "\n" };
            self.advance(self.rest.find(end).map_or(self.rest.len(), |at| at + end.len()));
            self.take_while(char::is_whitespace);
        }
    }

    fn take(&mut self, sign: &str) -> bool {
        self.skip_blanks();
        if !self.rest.starts_with(sign) {
            return false;
        }
        self.advance(sign.len());
        true
    }

    fn expect(&mut self, sign: &str) -> Reading<()> {
        if self.take(sign) { Ok(()) } else { Err(self.unexpected(&format!("`{sign}`"))) }
    }

    fn unexpected(&self, wanted: &str) -> Fault {
        match self.rest.lines().next() {
            None => fault(self.line, "a table is never closed: the file is cut off"),
            Some(found) => fault(
                self.line,
                format!(
                    "expected {wanted}, not {}; a Lua file is read as data, and never run",
                    excerpt(found)
                ),
            ),
        }
    }

    fn word(&mut self) -> &'a str {
        self.take_while(|c| c.is_ascii_alphanumeric() || "_.+-".contains(c))
    }

    /// A string, a number, a truth value, or `None` for `nil`.
    fn plain(&mut self) -> Reading<Option<String>> {
        for quote in ["\"", "'"] {
            if self.take(quote) {
                return self.string(quote).map(Some);
            }
        }
        let before = *self;
        match self.word() {
            "nil" => Ok(None),
            word if matches!(word, "true" | "false") || word.parse::<f64>().is_ok() => {
                Ok(Some(word.strip_suffix(".0").unwrap_or(word).to_owned()))
            }
            _ => Err(before.unexpected("a string, a number, true, false or a table")),
        }
    }

    fn string(&mut self, quote: &str) -> Reading<String> {
        let mut bytes = Vec::new();
        loop {
            bytes.extend(self.take_while(|c| !quote.contains(c) && c != '\\' && c != '\n').bytes());
            if self.rest.is_empty() || self.rest.starts_with('\n') {
                return Err(fault(self.line, "a string is never closed"));
            }
            if self.advance(1) == quote {
                return String::from_utf8(bytes)
                    .map_err(|_| fault(self.line, "a string's escapes are not UTF-8"));
            }
            let digits = self.rest.bytes().take(3).take_while(u8::is_ascii_digit).count();
            let escaped = self.advance(digits.max(self.rest.chars().next().map_or(0, char::len_utf8)));
            bytes.push(match escaped {
                "n" | "\n" => b'\n',
                "r" => b'\r',
                "t" => b'\t',
                "\\" | "\"" | "'" => escaped.as_bytes()[0],
                _ => escaped.parse().map_err(|_| fault(self.line, format!("`\\{escaped}` is no escape")))?,
            });
        }
    }

    /// Passes `[key] =` or `key =`, if that comes next.
    fn key(&mut self) -> Reading<Option<String>> {
        if self.take("[") {
            let key = self.plain()?;
            self.expect("]")?;
            self.expect("=")?;
            return Ok(key);
        }
        let mut ahead = *self;
        let word = ahead.word();
        if word.is_empty() || !ahead.take("=") {
            return Ok(None);
        }
        *self = ahead;
        Ok(Some(word.to_owned()))
    }

    /// What follows an opening brace. The builder limits how deep tables nest.
    fn table(&mut self, name: String, builder: &mut Builder) -> Reading<()> {
        builder.open(Element { name, line: self.line, ..Element::default() })?;
        let mut attributes = Vec::new();
        // Lua numbers the fields that have no key from 1.
        let mut unnamed = 0;
        while !self.take("}") {
            let key = self.key()?;
            unnamed += usize::from(key.is_none());
            if self.take("{") {
                self.table(key.unwrap_or_else(|| unnamed.to_string()), builder)?;
            } else {
                // A value with no key is dropped: under some locales, Nadzoru writes a radius as `20,5`.
                attributes.extend(key.zip(self.plain()?));
            }
            if attributes.len() > MOST_ATTRIBUTES {
                return Err(past_limit(
                    self.line,
                    format!("a table may have at most {MOST_ATTRIBUTES} plain fields"),
                ));
            }
            if !self.take(",") && !self.take(";") {
                self.expect("}")?;
                break;
            }
        }
        // Of two fields with one key, the last counts.
        attributes.reverse();
        builder.set_attributes(attributes);
        builder.close(None, self.line)
    }
}
