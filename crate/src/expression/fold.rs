//! Constructors that work out what is constant, and leave all else as it was written.
//!
//! The language builds on these alone, since it shows an expression back to its author. A translation goes further,
//! with [`simplify`](super::simplify).

use super::{Expr, Operator, Range, Term};

/// `and` or `or`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Junction {
    All,
    Any,
}

impl Junction {
    /// The truth of an operand that changes nothing.
    pub(super) fn neutral(self) -> bool {
        self == Junction::All
    }
}

pub(crate) fn number(value: i64) -> Expr {
    Expr::new(Term::Number(value))
}

pub(crate) fn truth(value: bool) -> Expr {
    Expr::new(Term::Truth(value))
}

pub(crate) fn not(inner: Expr) -> Expr {
    match inner.constant() {
        Some(value) => truth(value == 0),
        None => Expr::new(Term::Not(inner)),
    }
}

pub(crate) fn negated(inner: Expr) -> Expr {
    match inner.constant() {
        Some(value) => number(value.saturating_neg()),
        None => Expr::new(Term::Negate(inner)),
    }
}

pub(crate) fn join(junction: Junction, mut parts: Vec<Expr>) -> Expr {
    let neutral = junction.neutral();
    if parts.iter().any(|part| part.is(!neutral)) {
        return truth(!neutral);
    }
    parts.retain(|part| !part.is(neutral));
    match (parts.len(), junction) {
        (0, _) => truth(neutral),
        (1, _) => parts.remove(0),
        (_, Junction::All) => Expr::new(Term::All(parts)),
        (_, Junction::Any) => Expr::new(Term::Any(parts)),
    }
}

/// A constant that would leave 64 bits stops there.
pub(crate) fn sum(parts: Vec<Expr>) -> Expr {
    let mut total = 0i64;
    for part in &parts {
        let Some(value) = part.constant() else { return Expr::new(Term::Sum(parts)) };
        total = total.saturating_add(value);
    }
    number(total)
}

/// A constant that would leave 64 bits stops there. A divisor is a constant other than 0.
pub(crate) fn binary(operator: Operator, left: Expr, right: Expr) -> Expr {
    let (Some(a), Some(b)) = (left.constant(), right.constant()) else {
        return Expr::new(Term::Binary(operator, left, right));
    };
    let value = Range::combine(operator, Range::exactly(a), Range::exactly(b)).least;
    if operator.gives_condition() { truth(value != 0) } else { number(value) }
}

/// `if test then yes else no`
pub(crate) fn choice(test: Expr, yes: Expr, no: Expr) -> Expr {
    match test.constant() {
        Some(0) => no,
        Some(_) => yes,
        None => Expr::new(Term::If(test, yes, no)),
    }
}

/// By the constructor for its kind. Its operands are taken as they are.
pub(crate) fn folded(term: Term) -> Expr {
    match term {
        Term::Not(inner) => not(inner),
        Term::Negate(inner) => negated(inner),
        Term::All(parts) => join(Junction::All, parts),
        Term::Any(parts) => join(Junction::Any, parts),
        Term::Sum(parts) => sum(parts),
        Term::Binary(operator, left, right) => binary(operator, left, right),
        Term::If(test, yes, no) => choice(test, yes, no),
        other => Expr::new(other),
    }
}

/// Puts what `replace` gives in the place of some variables, locations and timers. Each term above them is made anew
/// by `build`, which may fold it.
///
/// What comes out the same stays shared, and a `let` keeps its name only then.
pub(crate) fn substituted_by(
    build: fn(Term) -> Expr,
    old: &Expr,
    replace: &dyn Fn(&Term) -> Option<Expr>,
) -> Expr {
    match &**old {
        Term::Number(_) | Term::Truth(_) => old.clone(),
        Term::Variable(_) | Term::Is(..) | Term::Elapsed(_) => replace(old).unwrap_or_else(|| old.clone()),
        Term::Named(_, inner) => {
            let new = substituted_by(build, inner, replace);
            if new == *inner { old.clone() } else { new }
        }
        _ => {
            let new = build(old.map_operands(|operand| substituted_by(build, operand, replace)));
            if new == *old { old.clone() } else { new }
        }
    }
}
