//! Keeps count, as a term is built from its operands, of its range and of what it reads.
//!
//! These ranges decide which texts are refused as too large for 64 bits. They follow rules that an author can check by
//! hand: a condition may always be 0 or 1, and a remainder anything that its divisor can leave.

use crate::expression::Range;
use crate::expression::fold::{self, Junction};
use crate::model::{Expr, Measured, Operator, Term};

/// Of a term without operands.
pub(super) fn leaf(term: Term, range: Range) -> Measured {
    Measured { term: term.into(), range, spec: None, reads_timer: false }
}

pub(super) fn number(value: i64) -> Measured {
    leaf(Term::Number(value), Range::exactly(value))
}

pub(super) fn truth(value: bool) -> Measured {
    leaf(Term::Truth(value), Range::CONDITION)
}

/// Of a term that was made of these operands. If it has folded to a constant, it reads none of them.
fn compound<'a>(term: Expr, range: Range, operands: impl IntoIterator<Item = &'a Measured>) -> Measured {
    match *term {
        Term::Number(value) => return number(value),
        Term::Truth(value) => return truth(value),
        _ => {}
    }
    let mut whole = Measured { term, range, spec: None, reads_timer: false };
    for operand in operands {
        whole.spec = whole.spec.or(operand.spec);
        whole.reads_timer |= operand.reads_timer;
    }
    whole
}

/// What stands for a `let` where it is used.
pub(super) fn named(name: &str, value: &Measured) -> Measured {
    if value.term.constant().is_some() {
        return value.clone();
    }
    Measured { term: Term::Named(name.into(), value.term.clone()).into(), ..*value }
}

pub(super) fn not(inner: &Measured) -> Measured {
    compound(fold::not(inner.term.clone()), Range::CONDITION, [inner])
}

pub(super) fn negated(inner: &Measured) -> Measured {
    compound(fold::negated(inner.term.clone()), inner.range.negated(), [inner])
}

/// `None` if a value can leave 64 bits. A divisor is a constant other than 0.
pub(super) fn binary(operator: Operator, left: &Measured, right: &Measured) -> Option<Measured> {
    if Range::can_overflow(operator, left.range, right.range) {
        return None;
    }
    let range = match operator {
        _ if operator.gives_condition() => Range::CONDITION,
        Operator::Remainder => Range::of_remainders(right.range.least),
        _ => Range::combine(operator, left.range, right.range),
    };
    Some(compound(fold::binary(operator, left.term.clone(), right.term.clone()), range, [left, right]))
}

pub(super) fn choice(test: &Measured, yes: &Measured, no: &Measured) -> Measured {
    // A branch that is dropped counts neither for the range nor for what is read.
    match test.term.constant() {
        Some(0) => no.clone(),
        Some(_) => yes.clone(),
        None => {
            let term = Term::If(test.term.clone(), yes.term.clone(), no.term.clone());
            compound(term.into(), yes.range.hull(no.range), [test, yes, no])
        }
    }
}

fn terms(parts: &[Measured]) -> Vec<Expr> {
    parts.iter().map(|part| part.term.clone()).collect()
}

pub(super) fn join(junction: Junction, parts: &[Measured]) -> Measured {
    compound(fold::join(junction, terms(parts)), Range::CONDITION, parts)
}

/// `None` if adding in some order can leave 64 bits.
pub(super) fn sum(parts: &[Measured]) -> Option<Measured> {
    let mut range = Range::exactly(0);
    // Of the sum of any of the parts so far.
    let mut partial = Range::exactly(0);
    for part in parts {
        let or_left_out = part.range.hull(Range::exactly(0));
        if Range::can_overflow(Operator::Add, partial, or_left_out) {
            return None;
        }
        partial = Range::combine(Operator::Add, partial, or_left_out);
        range = Range::combine(Operator::Add, range, part.range);
    }
    Some(compound(fold::sum(terms(parts)), range, parts))
}
