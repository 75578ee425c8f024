//! The grammar of single statements.

use super::cursor::{Cursor, Parsed};
use crate::language::lexer::{Token, TokenKind};
use crate::language::syntax::{EventLine, ProblemSyntax, Statement, StatementKind};
use crate::model::{Bounds, Forcing, MAX_BOUND};

pub(crate) const FLAGS: [&str; 4] = ["prohibitible", "forcible", "controllable", "uncontrollable"];
pub(crate) const BLOCK_KEYWORDS: [&str; 4] = ["initial", "marked", "alphabet", "states"];
pub(crate) const PROBLEM_KEYWORDS: [&str; 5] = ["after", "event", "from", "to", "forcing"];
const TRANSITION_FORM: &str = "A transition reads `from -> to : event`.";
const BOUNDS_FORM: &str = "Bounds read `[1, 3]` or `[1, inf]`.";

/// What was read before an error still declares its names, so that their uses are not errors too.
#[inline(never)]
pub(super) fn event<'a>(cursor: &mut Cursor<'_, 'a, '_>) -> EventLine<'a> {
    let mut line = EventLine { span: cursor.whole(), ..EventLine::default() };
    let _ = event_parts(cursor, &mut line);
    line
}

fn event_parts<'a>(cursor: &mut Cursor<'_, 'a, '_>, line: &mut EventLine<'a>) -> Parsed<()> {
    cursor.keyword(&["event"])?;
    loop {
        line.names.push(cursor.name("an event name")?);
        cursor.take_mark(',');
        if !cursor.peek().is_some_and(|token| token.is_name() && !FLAGS.contains(&&*token.keyword())) {
            break;
        }
    }
    let mut uncontrollable = false;
    while let Some(token) = cursor.peek() {
        match token.kind {
            TokenKind::Mark('[') if line.bounds.is_none() => {
                line.bounds = Some((bounds(cursor)?, cursor.since(token.span.start)));
            }
            TokenKind::Description if line.description.is_empty() => {
                cursor.take(|_| true);
                line.description = token.text.to_string();
            }
            TokenKind::Word => match cursor.keyword(&FLAGS)? {
                "forcible" => line.forcible = true,
                "uncontrollable" => uncontrollable = true,
                _ => line.prohibitible = Some(token.span.clone()),
            },
            _ => {
                let help = "An event reads `event name [1, inf] prohibitible forcible \"description\"`.";
                return Err(cursor.expected("bounds, flags or a description, each once", help));
            }
        }
        cursor.take_mark(',');
    }
    if let Some(span) = line.prohibitible.as_ref().filter(|_| uncontrollable) {
        cursor.reporter.error(
            span,
            "an event cannot be both prohibitible and uncontrollable",
            "Remove one of the two.",
        );
    }
    Ok(())
}

fn bounds(cursor: &mut Cursor) -> Parsed<Bounds> {
    cursor.take_mark('[');
    let lower = cursor.number("the lower bound", MAX_BOUND)?;
    cursor.take_mark(',');
    let is_infinite = |token: &Token| token.is_mark('∞') || matches!(&*token.keyword(), "inf" | "infinity");
    let upper = match cursor.take(is_infinite) {
        Some(_) => None,
        None if cursor.peek().is_some_and(Token::is_name) => {
            Some(cursor.number("the upper bound", MAX_BOUND)?)
        }
        None => return Err(cursor.expected("the upper bound", BOUNDS_FORM)),
    };
    if cursor.take_mark(']') || upper.is_none() && (cursor.take_mark(')') || cursor.take_mark('[')) {
        Ok(Bounds { lower, upper })
    } else {
        Err(cursor.expected("`]`", BOUNDS_FORM))
    }
}

#[inline(never)]
pub(super) fn in_block<'a>(cursor: &mut Cursor<'_, 'a, '_>, has_arrow: bool) -> Parsed<Statement<'a>> {
    let span = cursor.whole();
    let starts_with_keyword = cursor.peek().is_some_and(|token| BLOCK_KEYWORDS.contains(&&*token.keyword()));
    let (kind, list) = if has_arrow || !starts_with_keyword && cursor.has_mark(':') {
        let from = cursor.name("a state")?;
        if cursor.take(|token| token.kind == TokenKind::Arrow).is_none() {
            return Err(cursor.expected("`->`", TRANSITION_FORM));
        }
        let to = cursor.name("a state")?;
        if !cursor.take_mark(':') {
            return Err(cursor.expected("`:`", TRANSITION_FORM));
        }
        if cursor.peek().is_none() {
            return Err(cursor.expected("an event", TRANSITION_FORM));
        }
        (StatementKind::Transition { from, to }, cursor.list("an event")?)
    } else {
        let keyword = cursor.keyword(&BLOCK_KEYWORDS)?;
        cursor.take_mark(':');
        match keyword {
            "initial" => (StatementKind::Initial, vec![cursor.name("the initial state")?]),
            "marked" if cursor.take_mark('*') => (StatementKind::MarkedAll, Vec::new()),
            "marked" => (StatementKind::Marked, cursor.list("a state")?),
            "states" => (StatementKind::States, cursor.list("a state")?),
            _ => (StatementKind::Alphabet, cursor.list("an event")?),
        }
    };
    cursor.end()?;
    Ok(Statement { span, kind, list })
}

#[inline(never)]
pub(super) fn in_problem<'a>(cursor: &mut Cursor<'_, 'a, '_>, problem: &mut ProblemSyntax<'a>) -> Parsed<()> {
    let keyword = cursor.keyword(&PROBLEM_KEYWORDS)?;
    cursor.take_mark(':');
    let repeated = match keyword {
        "after" => {
            problem.after.extend(cursor.list("an event")?);
            false
        }
        "event" => problem.event.replace(cursor.name("the wanted event")?).is_some(),
        "from" => problem.from.replace(cursor.number("a state number", u32::MAX)? as usize).is_some(),
        "to" => problem.to.replace(cursor.number("a state number", u32::MAX)? as usize).is_some(),
        _ => {
            let weak = cursor.keyword(&["strong", "weak"])? == "weak";
            problem.forcing = if weak { Forcing::Weak } else { Forcing::Strong };
            false
        }
    };
    if repeated {
        return Err(
            cursor.fail(format!("this problem already has `{keyword}`"), "Remove one of the two lines.")
        );
    }
    cursor.end()
}
