//! Reads one statement at a time, so that a bad line costs one error and the rest is still read.

mod cursor;
mod statements;

use super::lexer::{Lexer, Token, TokenKind};
use super::syntax::{BlockSyntax, Document, Name, ProblemSyntax};
use crate::diagnostic::{Reporter, Span};
use crate::model::{Forcing, Role};
use cursor::{Cursor, Parsed};

pub(super) use statements::{BLOCK_KEYWORDS, FLAGS, PROBLEM_KEYWORDS};

pub(super) const TOP_KEYWORDS: [&str; 5] = ["event", "plant", "reconfiguration", "spec", "problem"];

#[derive(Clone, Copy, PartialEq)]
enum Scope {
    Top,
    Block,
    Problem,
    /// The body of a block whose heading could not be read.
    Skipped,
}

struct Parser<'a> {
    document: Document<'a>,
    scope: Scope,
    heading: Span,
    /// The heading ended its line, so the brace may stand on the next.
    awaits_brace: bool,
    last_statement_end: usize,
}

pub(super) fn parse_quietly(text: &str) -> Document<'_> {
    parse(text, &mut Reporter::new(text))
}

pub(super) fn parse<'a>(text: &'a str, reporter: &mut Reporter) -> Document<'a> {
    let mut parser = Parser {
        document: Document::default(),
        scope: Scope::Top,
        heading: 0..0,
        awaits_brace: false,
        last_statement_end: 0,
    };
    let (mut lexer, mut line) = (Lexer::new(text), Vec::new());
    loop {
        let token = lexer.next(reporter);
        match token {
            Some(token) if !matches!(token.kind, TokenKind::LineEnd | TokenKind::Mark('{' | '}')) => {
                line.push(token)
            }
            _ => {
                if !line.is_empty() {
                    parser.statement(&line, token.as_ref().is_some_and(|end| end.is_mark('{')), reporter);
                    line.clear();
                }
                match token {
                    Some(token) => parser.separator(&token, reporter),
                    None => break,
                }
            }
        }
    }
    parser.report_missing_brace(reporter);
    parser.report_unclosed(reporter);
    parser.document
}

impl<'a> Parser<'a> {
    #[inline(never)]
    fn separator(&mut self, token: &Token, reporter: &mut Reporter) {
        if token.is_mark('{') {
            if !std::mem::take(&mut self.awaits_brace) {
                reporter.error(
                    &token.span,
                    "this `{` follows no heading",
                    "A block starts like `plant Name {`.",
                );
                self.scope = if self.scope == Scope::Top { Scope::Skipped } else { self.scope };
            } else if let Some(block) = self.open_block() {
                block.body_start = token.span.end;
            }
            self.last_statement_end = token.span.end;
        } else if token.is_mark('}') {
            self.report_missing_brace(reporter);
            if self.scope == Scope::Top {
                reporter.error(&token.span, "this `}` closes no block", "Remove it.").fix(
                    "Remove it",
                    &token.span,
                    "",
                );
            } else if let Some(block) = self.open_block() {
                block.span.end = token.span.end;
            }
            self.scope = Scope::Top;
        }
    }

    fn open_block(&mut self) -> Option<&mut BlockSyntax<'a>> {
        self.document.blocks.last_mut().filter(|_| self.scope == Scope::Block)
    }

    #[inline(never)]
    fn statement(&mut self, tokens: &[Token<'a>], before_brace: bool, reporter: &mut Reporter) {
        self.report_missing_brace(reporter);
        let keyword = tokens[0].keyword();
        let has_arrow = tokens.iter().any(|token| token.kind == TokenKind::Arrow);
        let is_top = TOP_KEYWORDS.contains(&&*keyword) && !has_arrow;
        if is_top && keyword != "event" {
            self.report_unclosed(reporter);
        }
        let mut cursor = Cursor::new(tokens, reporter);
        self.last_statement_end = cursor.whole().end;
        match self.scope {
            Scope::Block if is_top => {
                cursor.reporter.error(
                    &tokens[0].span,
                    "an event cannot be declared inside a block",
                    "Move this line out of the block, or close the block above it with `}`.",
                );
                self.document.events.push(statements::event(&mut cursor));
            }
            Scope::Top if keyword == "event" && is_top => {
                self.document.events.push(statements::event(&mut cursor))
            }
            Scope::Top => {
                if self.heading(&mut cursor, has_arrow).is_err() && before_brace && self.scope == Scope::Top {
                    (self.scope, self.awaits_brace) = (Scope::Skipped, true);
                }
            }
            Scope::Block => {
                let block = self.document.blocks.last_mut().expect("a block is open");
                block.span.end = self.last_statement_end;
                match statements::in_block(&mut cursor, has_arrow) {
                    Ok(statement) => block.statements.push(statement),
                    Err(_) => block.damaged = true,
                }
            }
            Scope::Problem => {
                let problem = self.document.problems.last_mut().expect("a problem is open");
                problem.damaged |= statements::in_problem(&mut cursor, problem).is_err();
            }
            Scope::Skipped => {}
        }
    }

    #[inline(never)]
    fn heading(&mut self, cursor: &mut Cursor<'_, 'a, '_>, has_arrow: bool) -> Parsed<()> {
        if has_arrow {
            return Err(
                cursor.fail("a transition must be inside a block", "Put it between `plant Name {` and `}`.")
            );
        }
        let keyword = cursor.keyword(&TOP_KEYWORDS)?;
        let name = cursor.name("a name for this block")?;
        self.heading = cursor.whole();
        self.awaits_brace = true;
        self.open(keyword, name);
        cursor.end()
    }

    fn open(&mut self, keyword: &str, name: Name<'a>) {
        let role = [Role::Plant, Role::Reconfiguration, Role::Spec]
            .into_iter()
            .find(|role| role.keyword() == keyword);
        if let Some(role) = role {
            let (span, body_start) = (self.heading.clone(), self.heading.end);
            self.document.blocks.push(BlockSyntax {
                role,
                name,
                span,
                body_start,
                statements: Vec::new(),
                damaged: false,
            });
            self.scope = Scope::Block;
        } else {
            self.document.problems.push(ProblemSyntax {
                name,
                after: Vec::new(),
                event: None,
                from: None,
                to: None,
                forcing: Forcing::Strong,
                damaged: false,
            });
            self.scope = Scope::Problem;
        }
    }

    fn report_missing_brace(&mut self, reporter: &mut Reporter) {
        if std::mem::take(&mut self.awaits_brace) {
            reporter.error(&self.heading, "this heading has no `{`", "End the line with `{`.").fix(
                "Add `{`",
                &(self.heading.end..self.heading.end),
                " {",
            );
        }
    }

    fn report_unclosed(&mut self, reporter: &mut Reporter) {
        if matches!(self.scope, Scope::Block | Scope::Problem) {
            reporter.error(&self.heading, "this block is never closed", "End it with `}`.").fix(
                "Add `}`",
                &(self.last_statement_end..self.last_statement_end),
                "\n}",
            );
        }
        self.scope = Scope::Top;
    }
}
