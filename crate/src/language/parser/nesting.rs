//! Matches braces, and puts each statement in the body that it stands in.

use crate::diagnostic::{Reporter, Span};
use crate::language::lexer::Token;
use crate::language::syntax::{
    BlockSyntax, Item, Loop, ProblemSyntax, Source, Statement, StatementKind, Template,
};

pub(super) enum Body<'a> {
    Block(BlockSyntax<'a>),
    Problem(Box<ProblemSyntax<'a>>),
    Template(Template<'a>),
    Items(Box<Loop<'a, Item<'a>>>),
    Statements(Box<Loop<'a, Statement<'a>>>),
    /// Its heading could not be read. One that holds blocks counts the braces that are open in it.
    Skipped {
        holds_blocks: bool,
        braces: usize,
    },
}

struct Open<'a> {
    body: Body<'a>,
    heading: Span,
    size_before: usize,
}

#[derive(Default)]
pub(super) struct Nesting<'a> {
    pub source: Source<'a>,
    /// From the outermost.
    open: Vec<Open<'a>>,
    /// The heading ended its line, so the brace may stand on the next.
    pub awaits_brace: bool,
    last_statement_end: usize,
    /// Of all statements so far.
    size: usize,
}

impl<'a> Nesting<'a> {
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    pub fn innermost(&mut self) -> Option<&mut Body<'a>> {
        self.open.last_mut().map(|open| &mut open.body)
    }

    pub fn block(&mut self) -> Option<&mut BlockSyntax<'a>> {
        self.open.iter_mut().rev().find_map(|open| match &mut open.body {
            Body::Block(block) => Some(block),
            _ => None,
        })
    }

    pub fn is_outside_loops_and_templates(&self) -> bool {
        !self.open.iter().any(|open| matches!(open.body, Body::Template(_) | Body::Items(_)))
    }

    /// Notes a statement that ends at `end`.
    pub fn count(&mut self, end: usize, size: usize) {
        self.last_statement_end = end;
        self.size += size;
    }

    pub fn open(&mut self, body: Body<'a>, heading: Span) {
        self.open.push(Open { body, heading, size_before: self.size });
        self.awaits_brace = true;
    }

    pub fn add_item(&mut self, item: Item<'a>) {
        let items = self.open.iter_mut().rev().find_map(|open| match &mut open.body {
            Body::Template(template) => Some(&mut template.body),
            Body::Items(each) => Some(&mut each.body),
            _ => None,
        });
        items.unwrap_or(&mut self.source.items).push(item);
    }

    pub fn add_statement(&mut self, statement: Statement<'a>) {
        match self.innermost() {
            Some(Body::Block(block)) => block.statements.push(statement),
            Some(Body::Statements(each)) => each.body.push(statement),
            _ => unreachable!("a statement is read only in a block"),
        }
    }

    #[inline(never)]
    pub fn separator(&mut self, token: &Token, reporter: &mut Reporter) {
        if token.is_mark('{') {
            match (std::mem::take(&mut self.awaits_brace), self.innermost()) {
                (true, Some(Body::Block(block))) => block.body_start = token.span.end,
                (true, _) => {}
                (false, Some(Body::Skipped { holds_blocks: true, braces })) => *braces += 1,
                (false, innermost) => {
                    let is_among_items = matches!(innermost, None | Some(Body::Template(_) | Body::Items(_)));
                    reporter.error(
                        &token.span,
                        "this `{` follows no heading",
                        "A block starts like `plant Name {`.",
                    );
                    if is_among_items {
                        self.open(Body::Skipped { holds_blocks: false, braces: 0 }, token.span.clone());
                        self.awaits_brace = false;
                    }
                }
            }
            self.last_statement_end = token.span.end;
        } else if token.is_mark('}') {
            self.report_missing_brace(reporter);
            self.last_statement_end = token.span.end;
            match self.innermost() {
                None => {
                    reporter.error(&token.span, "this `}` closes no block", "Remove it.");
                    reporter.fix("Remove it", &token.span, "");
                }
                Some(Body::Skipped { braces: braces @ 1.., .. }) => *braces -= 1,
                Some(body) => {
                    if let Body::Block(block) = body {
                        block.span.end = token.span.end;
                    }
                    self.close();
                }
            }
        }
    }

    fn close(&mut self) {
        let Some(Open { body, heading, size_before }) = self.open.pop() else { return };
        let size = self.size - size_before;
        match body {
            Body::Block(block) => self.add_item(Item::Block(block)),
            Body::Problem(problem) => self.add_item(Item::Problem(problem)),
            Body::Template(template) => self.source.templates.push(Template { size, ..template }),
            Body::Items(each) => self.add_item(Item::Loop(Box::new(Loop { size, ..*each }))),
            Body::Statements(each) => {
                let kind = StatementKind::Loop(Box::new(Loop { size, ..*each }));
                self.add_statement(Statement::new(heading.start..self.last_statement_end, kind, Vec::new()));
            }
            Body::Skipped { .. } => {}
        }
    }

    pub fn report_missing_brace(&mut self, reporter: &mut Reporter) {
        if std::mem::take(&mut self.awaits_brace)
            && let Some(Open { heading, .. }) = self.open.last()
        {
            reporter.error(heading, "this heading has no `{`", "End the line with `{`.");
            reporter.fix("Add `{`", &(heading.end..heading.end), " {");
        }
    }

    /// Closes what cannot hold a block.
    pub fn close_block(&mut self, reporter: &mut Reporter) {
        while !matches!(
            self.innermost(),
            None | Some(Body::Template(_) | Body::Items(_) | Body::Skipped { holds_blocks: true, .. })
        ) {
            self.close_unclosed(reporter);
        }
    }

    fn close_unclosed(&mut self, reporter: &mut Reporter) {
        if let Some(open) = self.open.last().filter(|open| !matches!(open.body, Body::Skipped { .. })) {
            reporter.error(&open.heading, "this block is never closed", "End it with `}`.");
            reporter.fix("Add `}`", &(self.last_statement_end..self.last_statement_end), "\n}");
        }
        self.close();
    }

    pub fn finish(mut self, reporter: &mut Reporter) -> Source<'a> {
        self.report_missing_brace(reporter);
        while !self.open.is_empty() {
            self.close_unclosed(reporter);
        }
        self.source
    }
}
