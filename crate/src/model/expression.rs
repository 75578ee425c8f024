//! Checked expressions. Names are resolved, conditions and integers do not mix, and no value can leave 64 bits.

use super::{EventId, Situation, VariableId};
use std::rc::Rc;

/// A `let` is shared by all that use it. Reading has limited the depth, and the size with every use written out.
pub(crate) type Expr = Rc<Term>;

/// An expression, with what reading found out about it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Measured {
    pub term: Expr,
    pub is_condition: bool,
    /// No value is below the first or above the second.
    pub range: (i64, i64),
    /// Its terms, and how deep they nest, with each `let` written out.
    pub size: usize,
    pub depth: usize,
    /// Some spec that it reads, by its place in the model.
    pub spec: Option<usize>,
    pub reads_timer: bool,
}

#[derive(Debug, PartialEq)]
pub(crate) enum Term {
    Number(i64),
    Truth(bool),
    Variable(VariableId),
    /// A block, by its place in the model, is in this state.
    Is(usize, u32),
    /// Only in the condition of a question.
    Elapsed(EventId),
    Not(Expr),
    Negate(Expr),
    All(Vec<Expr>),
    Any(Vec<Expr>),
    /// A true condition counts as 1.
    Sum(Vec<Expr>),
    Binary(Operator, Expr, Expr),
    If(Expr, Expr, Expr),
    /// The use of a `let`.
    Named(Rc<str>, Expr),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Implies,
    /// Of two integers, or of two conditions.
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Add,
    Subtract,
    Multiply,
    /// Rounds down. Its divisor, like that of a remainder, is a constant other than 0.
    Divide,
    /// Has the sign of the divisor.
    Remainder,
    Min,
    Max,
}

impl Operator {
    /// Conditions are 0 and 1.
    #[inline(always)]
    pub fn apply(self, left: i64, right: i64) -> i64 {
        let quotient = || left / right - i64::from(left % right != 0 && (left < 0) != (right < 0));
        match self {
            Operator::Implies => i64::from(left == 0 || right != 0),
            Operator::Equal => i64::from(left == right),
            Operator::Unequal => i64::from(left != right),
            Operator::Less => i64::from(left < right),
            Operator::AtMost => i64::from(left <= right),
            Operator::Greater => i64::from(left > right),
            Operator::AtLeast => i64::from(left >= right),
            Operator::Add => left + right,
            Operator::Subtract => left - right,
            Operator::Multiply => left * right,
            Operator::Divide => quotient(),
            Operator::Remainder => left.wrapping_sub(quotient().wrapping_mul(right)),
            Operator::Min => left.min(right),
            Operator::Max => left.max(right),
        }
    }
}

impl Term {
    /// The plain meaning. A condition is 0 or 1.
    pub fn value(&self, situation: &Situation) -> i64 {
        match self {
            Term::Number(number) => *number,
            Term::Truth(truth) => i64::from(*truth),
            Term::Variable(variable) => situation.values[*variable].into(),
            Term::Is(block, location) => i64::from(situation.locations[*block] == *location),
            Term::Elapsed(event) => situation.elapsed[*event].into(),
            Term::Not(inner) => i64::from(!inner.holds(situation)),
            Term::Negate(inner) => -inner.value(situation),
            Term::All(parts) => i64::from(parts.iter().all(|part| part.holds(situation))),
            Term::Any(parts) => i64::from(parts.iter().any(|part| part.holds(situation))),
            Term::Sum(parts) => parts.iter().map(|part| part.value(situation)).sum(),
            Term::Binary(operator, left, right) => {
                operator.apply(left.value(situation), right.value(situation))
            }
            Term::If(test, yes, no) => if test.holds(situation) { yes } else { no }.value(situation),
            Term::Named(_, inner) => inner.value(situation),
        }
    }

    pub fn holds(&self, situation: &Situation) -> bool {
        self.value(situation) != 0
    }

    /// Tells `visit` of each operand.
    pub fn for_each_part<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        match self {
            Term::Number(_) | Term::Truth(_) | Term::Variable(_) | Term::Is(..) | Term::Elapsed(_) => {}
            Term::Not(inner) | Term::Negate(inner) | Term::Named(_, inner) => visit(inner),
            Term::All(parts) | Term::Any(parts) | Term::Sum(parts) => {
                parts.iter().for_each(|part| visit(part))
            }
            Term::Binary(_, left, right) => [left, right].into_iter().for_each(|part| visit(part)),
            Term::If(test, yes, no) => [test, yes, no].into_iter().for_each(|part| visit(part)),
        }
    }

    /// Tells `visit` of each variable, location and timer that this reads, as often as it does.
    pub fn for_each_reading(&self, visit: &mut impl FnMut(&Term)) {
        match self {
            Term::Variable(_) | Term::Is(..) | Term::Elapsed(_) => visit(self),
            _ => self.for_each_part(&mut |part| part.for_each_reading(visit)),
        }
    }
}
