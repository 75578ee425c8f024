//! Walks the tokens of one statement, and words the errors for what is not there.

use crate::diagnostic::{Reporter, Span};
use crate::language::closest;
use crate::language::lexer::{Token, TokenKind};
use crate::language::syntax::Name;
use crate::text::either;

/// The error is already with the reporter.
pub(super) struct Reported;
pub(super) type Parsed<T> = Result<T, Reported>;

pub(super) struct Cursor<'c, 'a, 'r> {
    tokens: &'c [Token<'a>],
    at: usize,
    pub reporter: &'c mut Reporter<'r>,
}

impl<'c, 'a, 'r> Cursor<'c, 'a, 'r> {
    pub fn new(tokens: &'c [Token<'a>], reporter: &'c mut Reporter<'r>) -> Self {
        Cursor { tokens, at: 0, reporter }
    }

    pub fn whole(&self) -> Span {
        self.tokens[0].span.start..self.tokens[self.tokens.len() - 1].span.end
    }

    /// From `start` to the end of the last token taken.
    pub fn since(&self, start: usize) -> Span {
        start..self.tokens[self.at.max(1) - 1].span.end
    }

    pub fn peek(&self) -> Option<&'c Token<'a>> {
        self.tokens.get(self.at)
    }

    pub fn take(&mut self, wanted: impl Fn(&Token) -> bool) -> Option<&'c Token<'a>> {
        let token = self.peek().filter(|token| wanted(token))?;
        self.at += 1;
        Some(token)
    }

    pub fn has_mark(&self, mark: char) -> bool {
        self.tokens.iter().any(|token| token.is_mark(mark))
    }

    pub fn take_mark(&mut self, mark: char) -> bool {
        self.take(|token| token.is_mark(mark)).is_some()
    }

    /// Reports an error at the next token, or at the last one when the line has ended.
    pub fn fail(&mut self, message: impl Into<String>, help: impl Into<String>) -> Reported {
        self.reporter.error(&self.tokens[self.at.min(self.tokens.len() - 1)].span, message, help);
        Reported
    }

    pub fn expected(&mut self, what: &str, help: &str) -> Reported {
        let Some(token) = self.peek() else {
            return self.fail(format!("expected {what}, but the line ends here"), help);
        };
        if token.kind != TokenKind::Stray {
            let found = if token.kind == TokenKind::Description {
                "quoted text"
            } else {
                &format!("`{}`", token.text)
            };
            return self.fail(format!("expected {what}, but found {found}"), help);
        }
        let stray = token.text.chars().next().unwrap_or_default();
        let help = match stray {
            ';' => "Write one statement a line, with no `;`.",
            '/' | '%' => "A comment starts with `#`.",
            '\u{fffd}' | '\0' => "The text was damaged on its way here. Save the file as UTF-8.",
            _ => &format!(
                "{help} A name with other characters than letters, digits, _ . and ' goes in backticks."
            ),
        };
        self.fail(format!("expected {what}, but found `{}`", stray.escape_debug()), help)
    }

    pub fn name(&mut self, what: &str) -> Parsed<Name<'a>> {
        match self.take(|token| token.is_name()) {
            Some(token) => Ok(Name { text: token.text.clone(), span: token.span.clone() }),
            None => Err(self.expected(what, &format!("Write {what} here."))),
        }
    }

    /// Names up to the end of the statement, separated by commas or spaces.
    pub fn list(&mut self, what: &str) -> Parsed<Vec<Name<'a>>> {
        let mut names = Vec::new();
        while self.peek().is_some() {
            names.push(self.name(what)?);
            self.take_mark(',');
        }
        Ok(names)
    }

    pub fn keyword(&mut self, choices: &[&'static str]) -> Parsed<&'static str> {
        let word = self.peek().map(Token::keyword).unwrap_or_default();
        if let Some(keyword) = choices.iter().find(|choice| **choice == word) {
            self.at += 1;
            return Ok(keyword);
        }
        let all = either(choices.iter().map(|choice| format!("`{choice}`")));
        let (Some(near), Some(token)) = (closest(&word, choices.iter().copied()), self.peek()) else {
            return Err(self.expected(&all, &format!("Write {all} here.")));
        };
        self.expected(&all, &format!("Did you mean `{near}`?"));
        self.reporter.fix(format!("Change to {near}"), &token.span, near);
        Err(Reported)
    }

    pub fn number(&mut self, what: &str, most: u32) -> Parsed<u32> {
        let is_digits =
            |token: &&Token| token.kind == TokenKind::Word && token.text.bytes().all(|b| b.is_ascii_digit());
        let Some(token) = self.peek().filter(is_digits) else {
            return Err(self.expected(what, "Write a whole number, 0 or more."));
        };
        let number = token.text.parse().ok().filter(|number| *number <= most);
        let number = number.ok_or_else(|| {
            self.fail(format!("{what} is above the limit of {most}"), "Use a smaller number.")
        })?;
        self.at += 1;
        Ok(number)
    }

    pub fn end(&mut self) -> Parsed<()> {
        match self.peek() {
            None => Ok(()),
            Some(_) => Err(self.expected("the end of the line", "Write one statement a line.")),
        }
    }
}
