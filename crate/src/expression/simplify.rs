//! Constructors for expressions that a translation makes up. Beyond what [`fold`] does, they take out what nobody
//! would have written: a double negation, a list within a list of its own kind, an operand that repeats.

use super::fold::{self, Junction};
use super::{Expr, Operator, Range, Term};

pub(crate) use super::fold::{negated, number, truth};

pub(crate) fn not(inner: Expr) -> Expr {
    if let Term::Not(twice) = &*inner {
        return twice.clone();
    }
    if let Term::Binary(operator, left, right) = &*inner
        && let Some(opposite) = operator.opposite()
    {
        return Expr::new(Term::Binary(opposite, left.clone(), right.clone()));
    }
    fold::not(inner)
}

/// The operands of a junction, without those that change nothing. A junction of the same kind among them gives its own
/// operands instead, if it has at most `longest`.
pub(crate) fn merged(junction: Junction, parts: impl IntoIterator<Item = Expr>, longest: usize) -> Vec<Expr> {
    let mut kept = Vec::new();
    for part in parts {
        match (&*part, junction) {
            (Term::Truth(value), _) if *value == junction.neutral() => {}
            (Term::Truth(_), _) => return vec![part],
            (Term::All(inner), Junction::All) | (Term::Any(inner), Junction::Any)
                if inner.len() <= longest =>
            {
                kept.extend_from_slice(inner);
            }
            _ => kept.push(part),
        }
    }
    kept
}

fn join(junction: Junction, parts: impl IntoIterator<Item = Expr>) -> Expr {
    let mut parts = merged(junction, parts, usize::MAX);
    parts.dedup();
    fold::join(junction, parts)
}

pub(crate) fn all(parts: impl IntoIterator<Item = Expr>) -> Expr {
    join(Junction::All, parts)
}

pub(crate) fn any(parts: impl IntoIterator<Item = Expr>) -> Expr {
    join(Junction::Any, parts)
}

/// Only integers of 32 bits are worked out, so that a check of the range still sees a value that has passed them.
pub(crate) fn binary(operator: Operator, left: Expr, right: Expr) -> Expr {
    if is_small_integer(&left) && is_small_integer(&right) {
        return fold::binary(operator, left, right);
    }
    if matches!(operator, Operator::Equal | Operator::Unequal) && left == right {
        return truth(operator == Operator::Equal);
    }
    Expr::new(Term::Binary(operator, left, right))
}

fn is_small_integer(term: &Term) -> bool {
    term.constant().is_some_and(|value| i32::try_from(value).is_ok()) && !term.is_condition()
}

/// `if test then yes else no`
pub(crate) fn choice(test: Expr, yes: Expr, no: Expr) -> Expr {
    if yes == no { yes } else { fold::choice(test, yes, no) }
}

/// The two conditions that keep a value in a range.
pub(crate) fn within(value: &Expr, range: Range) -> [Expr; 2] {
    [
        binary(Operator::AtLeast, value.clone(), number(range.least)),
        binary(Operator::AtMost, value.clone(), number(range.most)),
    ]
}

/// With what `replace` gives in the place of some variables and locations, and simplified again.
pub(crate) fn substituted(old: &Expr, replace: &dyn Fn(&Term) -> Option<Expr>) -> Expr {
    fold::substituted_by(simplified, old, replace)
}

fn simplified(term: Term) -> Expr {
    match term {
        Term::Not(inner) => not(inner),
        Term::Negate(inner) => negated(inner),
        Term::All(parts) => all(parts),
        Term::Any(parts) => any(parts),
        Term::Binary(operator, left, right) => binary(operator, left, right),
        Term::If(test, yes, no) => choice(test, yes, no),
        other => Expr::new(other),
    }
}
