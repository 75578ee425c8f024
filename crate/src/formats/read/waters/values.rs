//! Expressions. Waters has integers, which serve as conditions too, and atoms such as the names of states.

use super::components::{Component, System};
use super::scope::{Scope, parts};
use super::space::{current, next};
use crate::formats::logic::{
    all, any, binary, choice, constant, is, negated, not, number, substituted, truth,
};
use crate::formats::read::xml::Element;
use crate::formats::{Reading, excerpt, fault, unsupported};
use crate::model::{Expr, Operator, Term};
use std::collections::HashMap;
use std::rc::Rc;

const COMPARISONS: [(&str, Operator); 4] =
    [("<", Operator::Less), ("<=", Operator::AtMost), (">", Operator::Greater), (">=", Operator::AtLeast)];
const ARITHMETIC: [(&str, Operator); 3] =
    [("+", Operator::Add), ("-", Operator::Subtract), ("*", Operator::Multiply)];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reads {
    /// Any other name is an atom.
    Constants,
    State,
}

#[derive(Clone)]
pub(super) enum Value {
    Number(Expr),
    Condition(Expr),
    /// Each atom that it may be, and when it is.
    Atom(Rc<[(String, Expr)]>),
    Range(i64, i64),
    Atoms(Rc<[String]>),
}

impl Value {
    fn atom(name: &str) -> Value {
        Value::Atom(Rc::new([(name.to_owned(), truth(true))]))
    }

    fn mismatch<T>(&self, wanted: &str, line: usize) -> Reading<T> {
        let found = match self {
            Value::Atom(cases) if cases.len() == 1 => format!("the name {}", excerpt(&cases[0].0)),
            Value::Atom(_) => "a state or an enumerated value".into(),
            Value::Range(..) | Value::Atoms(_) => "a range".into(),
            _ => "a number".into(),
        };
        Err(fault(line, format!("expected {wanted}, not {found}")))
    }

    fn number(&self, line: usize) -> Reading<Expr> {
        match self {
            Value::Number(value) => Ok(value.clone()),
            Value::Condition(test) => Ok(choice(test.clone(), number(1), number(0))),
            _ => self.mismatch("a number", line),
        }
    }

    fn condition(&self, line: usize) -> Reading<Expr> {
        match self {
            Value::Condition(test) => Ok(test.clone()),
            Value::Number(value) => Ok(binary(Operator::Unequal, value.clone(), number(0))),
            _ => self.mismatch("a condition", line),
        }
    }

    fn integer(&self, line: usize) -> Reading<i64> {
        constant(&*self.number(line)?)
            .ok_or_else(|| unsupported(line, "divisors or ranges that depend on the state"))
    }

    /// As an index.
    pub fn spelt(&self, line: usize) -> Reading<String> {
        match self {
            Value::Atom(cases) if cases.len() == 1 => Ok(cases[0].0.clone()),
            _ => Ok(self.integer(line)?.to_string()),
        }
    }

    pub fn elements(&self, line: usize) -> Reading<Box<dyn Iterator<Item = Value>>> {
        match self.clone() {
            Value::Range(least, most) => {
                Ok(Box::new((least..=most).map(|value| Value::Number(number(value)))))
            }
            Value::Atoms(atoms) => {
                Ok(Box::new((0..atoms.len()).map(move |index| Value::atom(&atoms[index]))))
            }
            _ => self.mismatch("a range", line),
        }
    }
}

impl System<'_> {
    pub fn condition(&self, element: &Element, scope: &Scope, reads: Reads) -> Reading<Expr> {
        self.value(element, scope, reads)?.condition(element.line)
    }

    pub fn value(&self, element: &Element, scope: &Scope, reads: Reads) -> Reading<Value> {
        let line = element.line;
        let operands =
            || parts(element).map(|part| self.value(part, scope, reads)).collect::<Reading<Vec<_>>>();
        let value = match &*element.name {
            "IntConstant" => {
                let text = element.require("Value")?;
                let value = text.trim().parse::<i32>();
                let bad = |_| fault(line, format!("{} is not an integer of 32 bits", excerpt(text)));
                Value::Number(number(value.map_err(bad)?.into()))
            }
            name if name.ends_with("Identifier") => {
                self.named(&self.name(element, scope)?, scope, reads, line)?
            }
            "EnumSetExpression" => {
                let atoms: Rc<[String]> =
                    parts(element).map(|part| self.name(part, scope)).collect::<Reading<_>>()?;
                self.atoms.borrow_mut().extend(atoms.iter().cloned());
                Value::Atoms(atoms)
            }
            "UnaryExpression" | "BinaryExpression" => {
                self.applied(element.require("Operator")?, &operands()?, line)?
            }
            "FunctionCallExpression" => self.applied(element.require("FunctionName")?, &operands()?, line)?,
            name => return Err(unsupported(line, &format!("expressions such as {}", excerpt(name)))),
        };
        match &value {
            Value::Number(term) | Value::Condition(term) => _ = self.space.checked(term.clone(), line)?,
            Value::Atom(cases) => {
                for (name, test) in cases.iter() {
                    self.space
                        .spend(name.len(), line)
                        .and_then(|()| self.space.checked(test.clone(), line))?;
                }
            }
            _ => {}
        }
        Ok(value)
    }

    fn named(&self, name: &str, scope: &Scope, reads: Reads, line: usize) -> Reading<Value> {
        if let Some(value) = scope.constant(name) {
            return Ok(value);
        }
        match (self.components.get(&scope.full(name)), reads) {
            (Some(Component::Variable(_)), Reads::Constants) => Err(unsupported(
                line,
                &format!(
                    "indices, ranges or parameters that depend on a variable, such as {}",
                    excerpt(name)
                ),
            )),
            (Some(Component::Variable(value) | Component::Automaton(value)), Reads::State) => {
                Ok(value.clone())
            }
            _ if self.atoms.borrow().contains(name) && reads == Reads::State => Ok(Value::atom(name)),
            _ if matches!(name, "true" | "false") && !self.is_flat && !self.atoms.borrow().contains(name) => {
                Ok(Value::Condition(truth(name == "true")))
            }
            (_, Reads::Constants) => Ok(Value::atom(name)),
            _ => Err(fault(
                line,
                format!("{} is not a variable, an automaton, a state or a constant", excerpt(name)),
            )),
        }
    }

    /// An action is read as a condition on the next value.
    fn applied(&self, sign: &str, operands: &[Value], line: usize) -> Reading<Value> {
        let find =
            |table: &[(&str, Operator)], sign: &str| table.iter().find(|row| row.0 == sign).map(|row| row.1);
        let of_numbers =
            |operator, a: &Value, b: &Value| Ok(binary(operator, a.number(line)?, b.number(line)?));
        let unknown = || unsupported(line, &format!("{} with {} operands", excerpt(sign), operands.len()));
        Ok(match (sign, operands) {
            ("!", [a]) => Value::Condition(not(a.condition(line)?)),
            ("-", [a]) => Value::Number(negated(a.number(line)?)),
            ("'", [a]) => primed(a, line)?,
            ("&" | "&&", [a, b]) => Value::Condition(all([a.condition(line)?, b.condition(line)?])),
            ("|" | "||", [a, b]) => Value::Condition(any([a.condition(line)?, b.condition(line)?])),
            ("==", [a, b]) => Value::Condition(equal(a, b, line)?),
            ("!=", [a, b]) => Value::Condition(not(equal(a, b, line)?)),
            ("=", [a, b]) => Value::Condition(equal(&primed(a, line)?, b, line)?),
            ("+=" | "-=" | "*=", [a, _]) => {
                Value::Condition(equal(&primed(a, line)?, &self.applied(&sign[..1], operands, line)?, line)?)
            }
            ("..", [a, b]) => Value::Range(a.integer(line)?, b.integer(line)?),
            ("/" | "%", [a, b]) => {
                Value::Number(self.divided(sign, a.number(line)?, b.integer(line)?, line)?)
            }
            ("\\ite", [test, yes, no]) => chosen(test.condition(line)?, yes, no, line)?,
            ("\\min" | "\\max", [first, rest @ ..]) => {
                let operator = if sign == "\\min" { Operator::Min } else { Operator::Max };
                let with = |so_far, each: &Value| {
                    self.space.checked(binary(operator, so_far, each.number(line)?), line)
                };
                Value::Number(rest.iter().try_fold(first.number(line)?, with)?)
            }
            (_, [a, b]) => match find(&COMPARISONS, sign) {
                Some(operator) => Value::Condition(of_numbers(operator, a, b)?),
                None => Value::Number(of_numbers(find(&ARITHMETIC, sign).ok_or_else(unknown)?, a, b)?),
            },
            _ => return Err(unknown()),
        })
    }

    /// A quotient is rounded towards 0, as in Java.
    fn divided(&self, sign: &str, dividend: Expr, divisor: i64, line: usize) -> Reading<Expr> {
        let may_be_negative = self.space.range(&dividend).0 < 0;
        if divisor == 0 {
            return Err(fault(line, "this divides by 0"));
        } else if sign == "%" && (may_be_negative || divisor < 0) {
            return Err(fault(
                line,
                "tools differ on `%` of a number that may be negative; add a multiple of the divisor first",
            ));
        } else if sign == "%" {
            return Ok(binary(Operator::Remainder, dividend, number(divisor)));
        }
        let down = |value| binary(Operator::Divide, value, number(divisor.abs()));
        let is_negative =
            if may_be_negative { binary(Operator::Less, dividend.clone(), number(0)) } else { truth(false) };
        let quotient = choice(is_negative, negated(down(negated(dividend.clone()))), down(dividend));
        Ok(if divisor < 0 { negated(quotient) } else { quotient })
    }
}

fn equal(left: &Value, right: &Value, line: usize) -> Reading<Expr> {
    let (Value::Atom(left), Value::Atom(right)) = (left, right) else {
        return Ok(binary(Operator::Equal, left.number(line)?, right.number(line)?));
    };
    let right: HashMap<_, _> = right.iter().map(|(name, test)| (name, test)).collect();
    Ok(any(left.iter().filter_map(|(name, test)| Some(all([test.clone(), (*right.get(name)?).clone()])))))
}

fn chosen(test: Expr, yes: &Value, no: &Value, line: usize) -> Reading<Value> {
    Ok(match (yes, no) {
        _ if is(&test, true) => yes.clone(),
        _ if is(&test, false) => no.clone(),
        (Value::Atom(yes), Value::Atom(no)) => {
            let mut cases = std::collections::BTreeMap::<String, Vec<Expr>>::new();
            for (side, test) in [(yes, test.clone()), (no, not(test))] {
                for (name, own) in side.iter() {
                    cases.entry(name.clone()).or_default().push(all([test.clone(), own.clone()]));
                }
            }
            Value::Atom(cases.into_iter().map(|(name, tests)| (name, any(tests))).collect())
        }
        (Value::Condition(yes), Value::Condition(no)) => {
            Value::Condition(any([all([test.clone(), yes.clone()]), all([not(test), no.clone()])]))
        }
        _ => Value::Number(choice(test, yes.number(line)?, no.number(line)?)),
    })
}

/// The next value of a variable.
fn primed(value: &Value, line: usize) -> Reading<Value> {
    let variable = match value {
        Value::Number(term) => Some(&**term),
        Value::Atom(cases) => match cases.first().map(|(_, test)| &**test) {
            Some(Term::Binary(Operator::Equal, left, right)) if matches!(**right, Term::Named(..)) => {
                Some(&**left)
            }
            _ => None,
        },
        _ => None,
    };
    let Some(variable) = variable.and_then(current) else {
        return Err(unsupported(line, "next values of anything but a variable"));
    };
    let later = |term: &Expr| substituted(term, &|_| Some(next(variable)));
    Ok(match value {
        Value::Atom(cases) => {
            Value::Atom(cases.iter().map(|(name, test)| (name.clone(), later(test))).collect())
        }
        _ => Value::Number(next(variable)),
    })
}
