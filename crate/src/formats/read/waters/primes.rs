//! Present and next values. Waters writes the next value of `x` as `x'`, which the model's terms cannot say. So
//! while a module is read, variable `v` is number `2v` in an expression, and its next value is number `2v + 1`.

use crate::model::{Expr, Term, VariableId};

pub(super) fn present_id(variable: usize) -> VariableId {
    VariableId::new(2 * variable)
}

pub(super) fn present(variable: usize) -> Expr {
    Expr::new(Term::Variable(present_id(variable)))
}

pub(super) fn next(variable: usize) -> Expr {
    Expr::new(Term::Variable(VariableId::new(2 * variable + 1)))
}

/// The variable whose present or next value has this number.
pub(super) fn variable_of(id: VariableId) -> usize {
    id.index() / 2
}

/// The variable whose present value a term is.
pub(super) fn as_present(term: &Term) -> Option<usize> {
    match term {
        Term::Variable(id) if id.index() % 2 == 0 => Some(variable_of(*id)),
        _ => None,
    }
}

/// The variable whose next value a term is.
pub(super) fn as_next(term: &Term) -> Option<usize> {
    match term {
        Term::Variable(id) if id.index() % 2 == 1 => Some(variable_of(*id)),
        _ => None,
    }
}
