//! What an expression may stand for. Waters has integers, which serve as conditions too, and atoms such as the
//! names of states.

use crate::expression::simplify::{binary, choice, number, truth};
use crate::formats::{Fault, Reading, excerpt, fault, unsupported};
use crate::model::{Expr, Operator};
use std::rc::Rc;

#[derive(Clone)]
pub(super) enum Value {
    Number(Expr),
    Condition(Expr),
    /// An atom that may depend on the state, such as the location of an automaton.
    Atom(Rc<[Case]>),
    /// `least..most`, with both ends in it.
    Range(i64, i64),
    Enumeration(Rc<[String]>),
}

/// An atom that a value may be, and when it is.
pub(super) struct Case {
    pub atom: String,
    pub when: Expr,
}

impl Value {
    pub fn atom(name: &str) -> Value {
        Value::Atom(Rc::new([Case { atom: name.to_owned(), when: truth(true) }]))
    }

    fn mismatch(&self, wanted: &str, line: usize) -> Fault {
        let found = match self {
            Value::Atom(cases) if cases.len() == 1 => format!("the name {}", excerpt(&cases[0].atom)),
            Value::Atom(_) => "a state or an enumerated value".into(),
            Value::Range(..) | Value::Enumeration(_) => "a range".into(),
            Value::Number(_) | Value::Condition(_) => "a number".into(),
        };
        fault(line, format!("expected {wanted}, not {found}"))
    }

    pub fn number(&self, line: usize) -> Reading<Expr> {
        match self {
            Value::Number(value) => Ok(value.clone()),
            Value::Condition(test) => Ok(choice(test.clone(), number(1), number(0))),
            _ => Err(self.mismatch("a number", line)),
        }
    }

    pub fn condition(&self, line: usize) -> Reading<Expr> {
        match self {
            Value::Condition(test) => Ok(test.clone()),
            Value::Number(value) => Ok(binary(Operator::Unequal, value.clone(), number(0))),
            _ => Err(self.mismatch("a condition", line)),
        }
    }

    /// A number that does not depend on the state.
    pub fn integer(&self, line: usize) -> Reading<i64> {
        let value = self.number(line)?;
        value.constant().ok_or_else(|| unsupported(line, "divisors or ranges that depend on the state"))
    }

    /// As it stands in a name, such as `[2]` or `[left]`.
    pub fn index(&self, line: usize) -> Reading<String> {
        match self {
            Value::Atom(cases) if cases.len() == 1 => Ok(format!("[{}]", cases[0].atom)),
            _ => Ok(format!("[{}]", self.integer(line)?)),
        }
    }

    /// The values of a range, which are made only as they are asked for.
    pub fn elements(&self, line: usize) -> Reading<Box<dyn Iterator<Item = Value> + '_>> {
        match self {
            Value::Range(least, most) => Ok(Box::new((*least..=*most).map(number).map(Value::Number))),
            Value::Enumeration(atoms) => Ok(Box::new(atoms.iter().map(|atom| Value::atom(atom)))),
            _ => Err(self.mismatch("a range", line)),
        }
    }
}
