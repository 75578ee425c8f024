//! What a condition speaks of, by its text alone.

use crate::diagnostic::Reporter;
use crate::language::formula::{Formula, Joint, Shape};
use crate::language::lexer::{Lexer, Token, TokenKind, refined};
use crate::language::parser::parse_formula;
use crate::model::Operator;

/// A place where a condition names something.
pub(super) enum Reference<'a> {
    /// `block is state`, or `block is not state`
    Location { block: Token<'a>, state: Token<'a> },
    /// `elapsed(event)`
    Timer { event: Token<'a> },
    /// Any other word: a variable, a constant, a `let`, a number or a keyword.
    Value(Token<'a>),
}

/// In the order of the text.
pub(super) fn references(condition: &str) -> Vec<Reference<'_>> {
    let tokens = tokens(condition);
    let mut found = Vec::new();
    let mut rest = &tokens[..];
    // Each turn takes at least one token.
    loop {
        rest = match rest {
            [block, is, not, state, after @ ..]
                if block.is_name() && is.is_word("is") && not.is_word("not") && state.is_name() =>
            {
                found.push(Reference::Location { block: block.clone(), state: state.clone() });
                after
            }
            [block, is, state, after @ ..] if block.is_name() && is.is_word("is") && state.is_name() => {
                found.push(Reference::Location { block: block.clone(), state: state.clone() });
                after
            }
            [elapsed, open, event, after @ ..]
                if elapsed.is_word("elapsed") && open.is_mark('(') && event.is_name() =>
            {
                found.push(Reference::Timer { event: event.clone() });
                after
            }
            [value, after @ ..] if value.is_name() => {
                found.push(Reference::Value(value.clone()));
                after
            }
            [_, after @ ..] => after,
            [] => return found,
        };
    }
}

fn tokens(condition: &str) -> Vec<Token<'_>> {
    let mut lexer = Lexer::new(condition);
    let mut ignored = Reporter::new(condition);
    let mut tokens = Vec::new();
    while let Some(token) = lexer.next(&mut ignored) {
        if token.kind != TokenKind::LineEnd {
            tokens.push(token);
        }
    }
    refined(condition, &tokens)
}

pub(crate) fn reads_timer(condition: &str) -> bool {
    references(condition).iter().any(|reference| matches!(reference, Reference::Timer { .. }))
}

/// The names that a conjunction holds to one value, by `name is state` or `name = number`.
pub(crate) fn settled_names(condition: &str) -> Vec<String> {
    let mut names = Vec::new();
    if let Some(formula) = parse_formula(condition, &mut Reporter::new(condition)) {
        add_settled(&formula, &mut names);
    }
    names
}

fn add_settled(formula: &Formula, names: &mut Vec<String>) {
    match (&*formula.shape, &formula.parts[..]) {
        (Shape::List(Joint::All), conjuncts) => {
            for conjunct in conjuncts {
                add_settled(conjunct, names);
            }
        }
        (Shape::Is { block, .. }, _) => names.push(block.text.to_string()),
        (Shape::Binary(Operator::Equal), [left, right]) if is_number(right) => {
            if let Shape::Name(name) = &*left.shape {
                names.push(name.text.to_string());
            }
        }
        _ => {}
    }
}

fn is_number(formula: &Formula) -> bool {
    match &*formula.shape {
        Shape::Number(_) => true,
        Shape::Negate => is_number(&formula.parts[0]),
        _ => false,
    }
}
