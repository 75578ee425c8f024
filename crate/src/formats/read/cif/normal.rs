//! The normal form of what is read from CIF: the shared constructors, and a few rules for CIF's own idioms.
//!
//! CIF says `e disables a or b` and compares booleans with `true`. These rules make `not a and not b` of the one, and
//! the boolean itself of the other. A requirement's spec is named after its text, so other rules would rename specs.

use crate::expression::fold::{self, Junction, number};
use crate::expression::{Expr, Operator, Term, simplify};

/// A longer list stays nested in another. To copy it at each edge that adds to it would take quadratic time.
const LONGEST_MERGED: usize = 99;

pub(super) fn all(parts: impl IntoIterator<Item = Expr>) -> Expr {
    fold::join(Junction::All, simplify::merged(Junction::All, parts, LONGEST_MERGED))
}

pub(super) fn any(parts: impl IntoIterator<Item = Expr>) -> Expr {
    fold::join(Junction::Any, simplify::merged(Junction::Any, parts, LONGEST_MERGED))
}

pub(super) fn not(inner: Expr) -> Expr {
    match &*inner {
        Term::Any(parts) => all(parts.iter().cloned().map(not)),
        _ => simplify::not(inner),
    }
}

/// `if test then yes else no`
pub(super) fn choice(test: Expr, yes: Expr, no: Expr) -> Expr {
    match (&*yes, &*no) {
        (Term::Truth(true), Term::Truth(false)) => test,
        (Term::Truth(false), Term::Truth(true)) => not(test),
        _ => simplify::choice(test, yes, no),
    }
}

/// A condition as 0 or 1, which is how a boolean variable holds it.
pub(super) fn as_number(value: Expr) -> Expr {
    if value.is_condition() { choice(value, number(1), number(0)) } else { value }
}

pub(super) fn binary(operator: Operator, left: Expr, right: Expr) -> Expr {
    let (truth, other) = match (&*left, &*right) {
        (Term::Truth(truth), _) => (*truth, &right),
        (_, Term::Truth(truth)) => (*truth, &left),
        _ => return fold::binary(operator, left, right),
    };
    if operator == Operator::Implies {
        return any([not(left), right]);
    }
    let are_equal = if truth { other.clone() } else { not(other.clone()) };
    if operator == Operator::Equal { are_equal } else { not(are_equal) }
}

/// With what `replace` gives in the place of some readings of slots, and in normal form again.
pub(super) fn substituted(old: &Expr, replace: &dyn Fn(&Term) -> Option<Expr>) -> Expr {
    fold::substituted_by(normalised, old, replace)
}

fn normalised(term: Term) -> Expr {
    match term {
        Term::Not(inner) => not(inner),
        Term::All(parts) => all(parts),
        Term::Any(parts) => any(parts),
        Term::Binary(operator, left, right) => binary(operator, left, right),
        Term::If(test, yes, no) => choice(test, yes, no),
        other => fold::folded(other),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_normal_form_keeps_every_value() {
        crate::expression::tests::assert_keeps_values(super::substituted);
    }
}
