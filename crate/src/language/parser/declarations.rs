//! The grammar of the statements that hold expressions. Each function starts after the keyword.

use super::cursor::{Cursor, Parsed};
use super::expression::JOINING_WORDS;
use crate::language::formula::{Formula, Joint, Shape};
use crate::language::lexer::TokenKind;
use crate::language::syntax::{
    ActionSyntax, Definition, Loop, Name, RequireKind, RequireLine, Template, Use, VariableSyntax,
};

const VARIABLE_FORM: &str = "A variable reads `var level in 0..3 = 0`.";
const UPDATE_FORM: &str = "An update reads `do x := x + 1`.";
const REQUIRE_FORM: &str =
    "It reads `require e needs CONDITION`, `require always CONDITION` or `require b within 5 after a`.";

/// Whether a name must be in backticks where an expression reads it as a value.
pub(crate) fn is_reserved(name: &str) -> bool {
    let mut words = JOINING_WORDS.iter().chain(&["not", "if", "true", "false"]);
    words.any(|word| word.eq_ignore_ascii_case(name)) || name.starts_with(|c: char| c.is_ascii_digit())
}

/// The name of a constant, a `let` or a variable.
fn value_name<'a>(cursor: &mut Cursor<'_, 'a, '_>, what: &str) -> Parsed<Name<'a>> {
    if cursor.peek().is_some_and(|token| token.kind == TokenKind::Word && is_reserved(&token.text)) {
        return Err(
            cursor.expected(what, "An expression would misread it. Rename it, or put it in backticks.")
        );
    }
    cursor.name(what)
}

/// A `const` or a `let`. One with a bad value still declares its name, so that its uses are not errors too.
pub(super) fn definition<'a>(cursor: &mut Cursor<'_, 'a, '_>, keyword: &str) -> Parsed<Definition<'a>> {
    let name = value_name(cursor, "a name")?;
    cursor.refine();
    let mut value = || {
        if cursor.take(|token| token.is_sign(":=")).is_none() {
            cursor.demand("=", &format!("It reads `{keyword} name = value`."))?;
        }
        last_formula(cursor, "a value")
    };
    let value = value().unwrap_or_else(|_| Formula::leaf(&name.span, Shape::Broken));
    Ok(Definition { name, value, origin: None })
}

pub(super) fn last_formula<'a>(cursor: &mut Cursor<'_, 'a, '_>, what: &str) -> Parsed<Formula<'a>> {
    let formula = cursor.formula(what)?;
    if cursor.peek().is_some() {
        return Err(
            cursor.expected("an operator or the end of the line", "Join conditions with `and` or `or`.")
        );
    }
    Ok(formula)
}

/// One with a bad range still declares its name.
pub(super) fn variable<'a>(cursor: &mut Cursor<'_, 'a, '_>) -> Parsed<Box<VariableSyntax<'a>>> {
    let name = value_name(cursor, "a name for this variable")?;
    let mut formulas = || {
        let mut formulas = Vec::from(cursor.ends(VARIABLE_FORM)?);
        if cursor.peek().is_some() {
            if cursor.take(|token| token.is_sign(":=")).is_none() {
                cursor.demand("=", VARIABLE_FORM)?;
            }
            formulas.push(last_formula(cursor, "the initial value")?);
        }
        Parsed::Ok(formulas)
    };
    Ok(Box::new(VariableSyntax { name, formulas: formulas().unwrap_or_default(), values: None }))
}

/// From `when` or `do` on.
pub(super) fn action<'a>(cursor: &mut Cursor<'_, 'a, '_>) -> Parsed<Box<ActionSyntax<'a>>> {
    let guard = cursor.take_word("when").then(|| cursor.formula("a condition")).transpose()?;
    let mut updates = Vec::new();
    if cursor.peek().is_some() {
        cursor.demand("do", "A guard may be followed by updates: `when x > 0 do x := 0`.")?;
        updates.push(update(cursor)?);
        while cursor.take_mark(',') {
            updates.push(update(cursor)?);
        }
    }
    if cursor.peek().is_some() {
        let help = "Commas separate the updates, and `when` comes before `do`.";
        return Err(cursor.expected("`,` or the end of the line", help));
    }
    Ok(Box::new(ActionSyntax { guard, updates }))
}

fn update<'a>(cursor: &mut Cursor<'_, 'a, '_>) -> Parsed<(Name<'a>, Formula<'a>)> {
    cursor.refine();
    let name = cursor.name("a variable")?;
    let Some(sign) = cursor.take(|token| [":=", "+=", "-="].iter().any(|sign| token.is_sign(sign))) else {
        let reported = cursor.expected("`:=`", UPDATE_FORM);
        if let Some(sign) = cursor.peek().filter(|token| token.is_sign("=")) {
            cursor.reporter.fix("Change to :=", &sign.span, ":=");
        }
        return Err(reported);
    };
    let mut value = cursor.formula("a value")?;
    if sign.is_sign("-=") {
        value = Formula::new(value.span.clone(), Shape::Negate, vec![value]);
    }
    if !sign.is_sign(":=") {
        let parts = vec![Formula::leaf(&name.span, Shape::Name(name.clone())), value];
        value = Formula::new(cursor.since(name.span.start), Shape::List(Joint::Plus), parts);
    }
    Ok((name, value))
}

pub(super) fn requirement<'a>(cursor: &mut Cursor<'_, 'a, '_>) -> Parsed<Box<RequireLine<'a>>> {
    const VERBS: [&str; 2] = ["needs", "within"];
    let span = cursor.whole();
    let lists_events = cursor.rest().get(1).is_some_and(|next| next.is_any_word(&VERBS) || next.is_mark(','));
    let (kind, events, formula) = if !lists_events && cursor.take_word("always") {
        (RequireKind::Always, Vec::new(), last_formula(cursor, "a condition")?)
    } else if !cursor.rest().iter().skip(1).any(|token| token.is_any_word(&VERBS)) {
        return Err(cursor.fail("this requirement has no `needs`, `always` or `within`", REQUIRE_FORM));
    } else {
        let is_verb = |cursor: &Cursor| cursor.rest()[0].is_any_word(&VERBS) && !cursor.is_after_comma();
        let mut events = cursor.list_until("an event", is_verb)?;
        if cursor.keyword(&VERBS)? == "needs" {
            (RequireKind::Needs, events, last_formula(cursor, "a condition")?)
        } else if let Some(second) = events.get(1) {
            cursor.reporter.error(&second.span, "a deadline is for one event", "Write a line for each.");
            return Err(super::cursor::Reported);
        } else {
            let deadline = cursor.formula("the deadline")?;
            cursor
                .demand("after", "It reads `require b within 5 after a`. The units are ms, s, min and h.")?;
            events.push(cursor.name("an event")?);
            cursor.end()?;
            (RequireKind::Within(0), events, deadline)
        }
    };
    Ok(Box::new(RequireLine { span, kind, events, formula, origin: None }))
}

pub(super) fn loop_heading<'a, T>(cursor: &mut Cursor<'_, 'a, '_>) -> Parsed<Box<Loop<'a, T>>> {
    let (variable, range) = cursor.range()?;
    cursor.end()?;
    Ok(Box::new(Loop { variable, range, body: Vec::new(), size: 0 }))
}

pub(super) fn template_heading<'a>(cursor: &mut Cursor<'_, 'a, '_>) -> Parsed<Template<'a>> {
    let name = cursor.plain_name("a name for this template")?;
    let parameters = in_parentheses(cursor, |cursor| cursor.placeholder("a parameter"))?;
    Ok(Template { name, parameters, body: Vec::new(), size: 0 })
}

pub(super) fn usage<'a>(cursor: &mut Cursor<'_, 'a, '_>) -> Parsed<Use<'a>> {
    let template = cursor.plain_name("a template")?;
    let arguments = in_parentheses(cursor, |cursor| cursor.formula("an argument"))?;
    Ok(Use { span: cursor.whole(), template, arguments })
}

/// The rest of the line: `(a, b)`, `()` or nothing.
fn in_parentheses<'c, 'a, 'r, T>(
    cursor: &mut Cursor<'c, 'a, 'r>,
    read: impl Fn(&mut Cursor<'c, 'a, 'r>) -> Parsed<T>,
) -> Parsed<Vec<T>> {
    const FORM: &str = "The list reads `Name(a, b)`.";
    let mut all = Vec::new();
    if cursor.peek().is_some() {
        cursor.demand("(", FORM)?;
        while !cursor.take_mark(')') {
            all.push(read(cursor)?);
            if !cursor.take_mark(',') {
                cursor.demand(")", FORM)?;
                break;
            }
        }
    }
    cursor.end().map(|()| all)
}
