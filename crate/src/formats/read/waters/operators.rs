//! The operators and functions of Waters. An action is read as a condition on the next value of its variable.

use super::primes::{as_present, next};
use super::space::Space;
use super::values::{Case, Value};
use crate::expression::simplify::{all, any, binary, choice, negated, not, number, substituted};
use crate::formats::{Reading, excerpt, fault, unsupported};
use crate::model::{Expr, Operator, Term};
use std::collections::{BTreeMap, HashMap};

pub(super) fn apply(sign: &str, operands: &[Value], space: &Space, line: usize) -> Reading<Value> {
    Ok(match (sign, operands) {
        ("!", [a]) => Value::Condition(not(a.condition(line)?)),
        ("&" | "&&", [a, b]) => Value::Condition(all([a.condition(line)?, b.condition(line)?])),
        ("|" | "||", [a, b]) => Value::Condition(any([a.condition(line)?, b.condition(line)?])),

        ("==", [a, b]) => Value::Condition(equal(a, b, line)?),
        ("!=", [a, b]) => Value::Condition(not(equal(a, b, line)?)),
        ("<", [a, b]) => Value::Condition(of_numbers(Operator::Less, a, b, line)?),
        ("<=", [a, b]) => Value::Condition(of_numbers(Operator::AtMost, a, b, line)?),
        (">", [a, b]) => Value::Condition(of_numbers(Operator::Greater, a, b, line)?),
        (">=", [a, b]) => Value::Condition(of_numbers(Operator::AtLeast, a, b, line)?),

        ("-", [a]) => Value::Number(negated(a.number(line)?)),
        ("+", [a, b]) => Value::Number(of_numbers(Operator::Add, a, b, line)?),
        ("-", [a, b]) => Value::Number(of_numbers(Operator::Subtract, a, b, line)?),
        ("*", [a, b]) => Value::Number(of_numbers(Operator::Multiply, a, b, line)?),
        ("/", [a, b]) => Value::Number(quotient(a, b, space, line)?),
        ("%", [a, b]) => Value::Number(remainder(a, b, space, line)?),
        ("\\min", [first, rest @ ..]) => Value::Number(extreme(Operator::Min, first, rest, space, line)?),
        ("\\max", [first, rest @ ..]) => Value::Number(extreme(Operator::Max, first, rest, space, line)?),

        ("'", [variable]) => primed(variable, line)?,
        ("=", [variable, value]) => {
            let target = primed(variable, line)?;
            Value::Condition(equal(&target, value, line)?)
        }
        ("+=" | "-=" | "*=", [variable, _]) => {
            let target = primed(variable, line)?;
            let value = apply(&sign[..1], operands, space, line)?;
            Value::Condition(equal(&target, &value, line)?)
        }

        ("..", [least, most]) => Value::Range(least.integer(line)?, most.integer(line)?),
        ("\\ite", [test, yes, no]) => if_then_else(test.condition(line)?, yes, no, line)?,
        _ => return Err(unsupported(line, &format!("{} with {} operands", excerpt(sign), operands.len()))),
    })
}

fn of_numbers(operator: Operator, left: &Value, right: &Value, line: usize) -> Reading<Expr> {
    Ok(binary(operator, left.number(line)?, right.number(line)?))
}

/// The least or the greatest of several numbers.
fn extreme(operator: Operator, first: &Value, rest: &[Value], space: &Space, line: usize) -> Reading<Expr> {
    let mut so_far = first.number(line)?;
    for value in rest {
        so_far = binary(operator, so_far, value.number(line)?);
        space.check(&so_far, line)?;
    }
    Ok(so_far)
}

fn as_divisor(value: &Value, line: usize) -> Reading<i64> {
    match value.integer(line)? {
        0 => Err(fault(line, "this divides by 0")),
        divisor => Ok(divisor),
    }
}

/// Waters rounds towards 0, as Java does. The model rounds down, so a negative dividend is mirrored.
fn quotient(dividend: &Value, divisor: &Value, space: &Space, line: usize) -> Reading<Expr> {
    let dividend = dividend.number(line)?;
    let divisor = as_divisor(divisor, line)?;
    let rounded_down = |value| binary(Operator::Divide, value, number(divisor.abs()));

    let mut quotient = rounded_down(dividend.clone());
    if space.may_be_negative(&dividend) {
        let is_negative = binary(Operator::Less, dividend.clone(), number(0));
        let mirrored = negated(rounded_down(negated(dividend)));
        quotient = choice(is_negative, mirrored, quotient);
    }
    Ok(if divisor < 0 { negated(quotient) } else { quotient })
}

fn remainder(dividend: &Value, divisor: &Value, space: &Space, line: usize) -> Reading<Expr> {
    let dividend = dividend.number(line)?;
    let divisor = as_divisor(divisor, line)?;
    if space.may_be_negative(&dividend) || divisor < 0 {
        let message =
            "tools differ on `%` of a number that may be negative; add a multiple of the divisor first";
        return Err(fault(line, message));
    }
    Ok(binary(Operator::Remainder, dividend, number(divisor)))
}

/// Two atoms are equal when both are in a case of the same name.
fn equal(left: &Value, right: &Value, line: usize) -> Reading<Expr> {
    let (Value::Atom(left), Value::Atom(right)) = (left, right) else {
        return of_numbers(Operator::Equal, left, right, line);
    };

    let right: HashMap<&str, &Expr> = right.iter().map(|case| (&*case.atom, &case.when)).collect();
    let mut alternatives = Vec::new();
    for case in left.iter() {
        if let Some(&when) = right.get(&*case.atom) {
            alternatives.push(all([case.when.clone(), when.clone()]));
        }
    }
    Ok(any(alternatives))
}

fn if_then_else(test: Expr, yes: &Value, no: &Value, line: usize) -> Reading<Value> {
    if test.is(true) {
        return Ok(yes.clone());
    }
    if test.is(false) {
        return Ok(no.clone());
    }
    Ok(match (yes, no) {
        (Value::Atom(yes), Value::Atom(no)) => either_atom(test, yes, no),
        (Value::Condition(yes), Value::Condition(no)) => {
            let by_yes = all([test.clone(), yes.clone()]);
            let by_no = all([not(test), no.clone()]);
            Value::Condition(any([by_yes, by_no]))
        }
        _ => Value::Number(choice(test, yes.number(line)?, no.number(line)?)),
    })
}

fn either_atom(test: Expr, yes: &[Case], no: &[Case]) -> Value {
    let mut ways: BTreeMap<&str, Vec<Expr>> = BTreeMap::new();
    for (cases, is_taken) in [(yes, test.clone()), (no, not(test))] {
        for case in cases {
            ways.entry(&case.atom).or_default().push(all([is_taken.clone(), case.when.clone()]));
        }
    }
    Value::Atom(
        ways.into_iter().map(|(atom, ways)| Case { atom: atom.to_owned(), when: any(ways) }).collect(),
    )
}

/// The variable that a value is, if it is one. For an enumerated variable, each case is `variable == atom`.
fn as_variable(value: &Value) -> Option<usize> {
    match value {
        Value::Number(term) => as_present(term),
        Value::Atom(cases) => match &*cases.first()?.when {
            Term::Binary(Operator::Equal, left, right) if matches!(**right, Term::Named(..)) => {
                as_present(left)
            }
            _ => None,
        },
        _ => None,
    }
}

/// The next value of a variable.
fn primed(value: &Value, line: usize) -> Reading<Value> {
    let Some(variable) = as_variable(value) else {
        return Err(unsupported(line, "next values of anything but a variable"));
    };
    let Value::Atom(cases) = value else {
        return Ok(Value::Number(next(variable)));
    };

    let mut next_cases = Vec::new();
    for case in cases.iter() {
        let when = substituted(&case.when, &|_| Some(next(variable)));
        next_cases.push(Case { atom: case.atom.clone(), when });
    }
    Ok(Value::Atom(next_cases.into()))
}
