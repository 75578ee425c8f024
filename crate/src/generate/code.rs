//! The few statements and operators that mean the same in both languages.
//!
//! A formula of the generated program is an [`Expr`] whose variables are [`Place`]s, and whose named terms are the
//! program's constants. Of the operators it has `=`, `!=`, `<`, `<=`, `-`, `*`, `/` and `%`, and every addition is a
//! [`Term::Sum`]. Unlike the model's, its division rounds towards 0, and its remainder has the sign of the dividend.

use crate::expression::fold::{self, Junction};
use crate::expression::{Expr, Operator, Term, VariableId, simplify};

/// A variable that the templates declare.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Place {
    /// The event that is being tried.
    Tried,
    /// Whether the model's rules allow that event.
    Possible,
    Element(Array, usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Array {
    /// The state before the event that is being tried.
    State,
    /// The state after it.
    After,
    /// The parts of long formulas.
    Scratch,
}

const SINGLE_PLACES: [Place; 2] = [Place::Tried, Place::Possible];
const ARRAYS: [Array; 3] = [Array::State, Array::After, Array::Scratch];

impl Place {
    /// The formula that reads it. The single places are the first variables, and then the arrays take turns.
    pub fn read(self) -> Expr {
        let number = match self {
            Place::Tried => 0,
            Place::Possible => 1,
            Place::Element(array, index) => SINGLE_PLACES.len() + index * ARRAYS.len() + array as usize,
        };
        Term::Variable(VariableId::new(number)).into()
    }

    /// The place that a variable of a formula stands for.
    pub fn of(variable: VariableId) -> Place {
        match variable.index().checked_sub(SINGLE_PLACES.len()) {
            Some(number) => Place::Element(ARRAYS[number % ARRAYS.len()], number / ARRAYS.len()),
            None => SINGLE_PLACES[variable],
        }
    }
}

#[derive(Debug)]
pub(super) enum Statement {
    Comment(String),
    Set(Place, Expr),
    /// The first arm whose condition holds, or else the last list.
    If(Vec<Arm>, Vec<Statement>),
}

#[derive(Debug)]
pub(super) struct Arm {
    pub condition: Expr,
    pub body: Vec<Statement>,
}

/// One of the program's named constants.
pub(super) fn constant(name: &str, value: usize) -> Expr {
    Term::Named(name.into(), fold::number(value as i64)).into()
}

/// Stays as it is written, even where an operand is a named constant.
pub(super) fn binary(left: Expr, operator: Operator, right: Expr) -> Expr {
    Term::Binary(operator, left, right).into()
}

pub(super) fn plus(left: Expr, number: i64) -> Expr {
    Term::Sum(vec![left, fold::number(number)]).into()
}

/// Code has no `>` or `>=`, so `<` and `<=` keep their negation.
pub(super) fn not(condition: Expr) -> Expr {
    match *condition {
        Term::Binary(Operator::Less | Operator::AtMost, ..) => fold::not(condition),
        _ => simplify::not(condition),
    }
}

pub(super) fn all(parts: impl IntoIterator<Item = Expr>) -> Expr {
    fold::join(Junction::All, simplify::merged(Junction::All, parts, usize::MAX))
}

pub(super) fn any(parts: impl IntoIterator<Item = Expr>) -> Expr {
    fold::join(Junction::Any, simplify::merged(Junction::Any, parts, usize::MAX))
}

/// Whether a formula has an operator between its operands.
pub(super) fn is_infix(formula: &Term) -> bool {
    matches!(formula, Term::All(_) | Term::Any(_) | Term::Sum(_) | Term::Binary(..))
}

/// `body` where the condition holds.
pub(super) fn when(condition: Expr, body: Vec<Statement>) -> Vec<Statement> {
    if condition.is(true) {
        return body;
    }
    if condition.is(false) || body.is_empty() {
        return Vec::new();
    }
    vec![Statement::If(vec![Arm { condition, body }], Vec::new())]
}

/// The first arm whose condition holds, given that one does.
pub(super) fn one_of(mut arms: Vec<Arm>) -> Vec<Statement> {
    arms.retain(|arm| !arm.condition.is(false));
    if let Some(certain) = arms.iter().position(|arm| arm.condition.is(true)) {
        arms.truncate(certain + 1);
    }

    // The last arm needs no test. If it does nothing, neither need those before it that do nothing.
    let Some(Arm { body: otherwise, .. }) = arms.pop() else { return Vec::new() };
    while otherwise.is_empty() && arms.last().is_some_and(|arm| arm.body.is_empty()) {
        arms.pop();
    }
    if arms.is_empty() {
        return otherwise;
    }

    // Not every compiler of Structured Text takes an empty arm, or an empty statement.
    for arm in &mut arms {
        if arm.body.is_empty() {
            arm.body.push(Statement::Comment("no change".into()));
            arm.body.push(Statement::Set(Place::Possible, fold::truth(true)));
        }
    }
    vec![Statement::If(arms, otherwise)]
}

/// No run of these takes more operators and assignments.
pub(super) fn steps(body: &[Statement]) -> usize {
    body.iter().map(steps_of_statement).sum()
}

fn steps_of_statement(statement: &Statement) -> usize {
    match statement {
        Statement::Comment(_) => 0,
        Statement::Set(_, formula) => 1 + operators(formula),
        Statement::If(arms, otherwise) => {
            let tests: usize = arms.iter().map(|arm| operators(&arm.condition)).sum();
            let longest_arm = arms.iter().map(|arm| steps(&arm.body)).max().unwrap_or(0);
            tests + longest_arm.max(steps(otherwise))
        }
    }
}

fn operators(formula: &Term) -> usize {
    let inner: usize = formula.operands().map(|operand| operators(operand)).sum();
    match formula {
        Term::Not(_) => inner + 1,
        _ if is_infix(formula) => inner + formula.operands().count() - 1,
        _ => 0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_place_is_known_again_from_its_variable() {
        let mut places = SINGLE_PLACES.to_vec();
        for index in [0, 1, 2, 1999] {
            places.extend(ARRAYS.map(|array| Place::Element(array, index)));
        }
        for place in places {
            let Term::Variable(variable) = *place.read() else { panic!("{place:?} is no variable") };
            assert_eq!(Place::of(variable), place);
        }
    }
}
