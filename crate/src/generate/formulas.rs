//! A model's expressions as code. What the languages lack, such as a division that rounds down, becomes statements
//! that fill a scratch cell. No expression can fail, so those may all run before they are needed.

use super::code::{SCRATCH, Sign, Statement, Value, when};
use super::names::Names;
use crate::engine::Slot;
use crate::model::{Action, Model, Operator, Term};
use std::collections::HashMap;

/// What the code needs of the machine.
#[derive(Default)]
pub(super) struct Needs {
    pub scratch: usize,
    /// Some value does not fit 32 bits.
    pub is_wide: bool,
}

/// No value is below `least` or above `most`.
#[derive(Clone)]
struct Integer {
    value: Value,
    least: i128,
    most: i128,
}

/// The formulas of one stretch of code, which all read one array.
pub(super) struct Formulas<'a> {
    model: &'a Model,
    names: &'a Names,
    array: &'static str,
    needs: &'a mut Needs,
    /// To be run before any of the values is read.
    pub preparation: Vec<Statement>,
    prepared: HashMap<*const Term, Integer>,
    scratch: usize,
}

fn number(value: i128) -> Integer {
    Integer { value: Value::Number(value as i64), least: value, most: value }
}

/// Decides what the ranges decide, since compilers warn of a comparison that cannot fail.
fn compare(left: &Integer, sign: Sign, right: &Integer) -> Value {
    let (is_same, is_apart) = (left.value == right.value, left.most < right.least || right.most < left.least);
    let (always, never) = match sign {
        Sign::Less => (left.most < right.least, is_same || right.most <= left.least),
        Sign::AtMost => (is_same || left.most <= right.least, right.most < left.least),
        _ => (is_same, is_apart),
    };
    if always || never { Value::Truth(always) } else { left.value.clone().with(sign, right.value.clone()) }
}

impl<'a> Formulas<'a> {
    pub fn new(model: &'a Model, names: &'a Names, array: &'static str, needs: &'a mut Needs) -> Self {
        Formulas { model, names, array, needs, preparation: Vec::new(), prepared: HashMap::new(), scratch: 0 }
    }

    /// The guard holds, and every update stays in range.
    pub fn is_open(&mut self, action: &Action) -> Value {
        let mut parts: Vec<Value> = action.guard.iter().map(|guard| self.condition(guard)).collect();
        for (variable, value) in &action.updates {
            let (variable, value) = (&self.model.variables[*variable], self.integer(value));
            parts.push(compare(&number(variable.least.into()), Sign::AtMost, &value));
            parts.push(compare(&value, Sign::AtMost, &number(variable.most.into())));
        }
        Value::all(parts)
    }

    pub fn value(&mut self, term: &Term) -> Value {
        self.integer(term).value
    }

    /// A block is in one of the states from `first` to `last`.
    pub fn is_within(&self, block: usize, first: usize, last: usize) -> Value {
        let Some(cell) = self.names.cell(Slot::Location(block)) else { return Value::Truth(true) };
        let (here, state) = (Value::cell(self.array, cell), |state| self.names.state(block, state));
        if first == last {
            return here.with(Sign::Equal, state(first));
        }
        let from = (first > 0).then(|| state(first).with(Sign::AtMost, here.clone()));
        let to =
            (last + 1 < self.model.blocks[block].states.len()).then(|| here.with(Sign::AtMost, state(last)));
        Value::all(from.into_iter().chain(to))
    }

    fn condition(&mut self, term: &Term) -> Value {
        match term {
            Term::Is(block, state) => self.is_within(*block, *state as usize, *state as usize),
            Term::Not(inner) => self.condition(inner).negated(),
            Term::All(parts) => Value::all(parts.iter().map(|part| self.condition(part))),
            Term::Any(parts) => Value::any(parts.iter().map(|part| self.condition(part))),
            Term::Binary(Operator::Implies, left, right) => {
                Value::any([self.condition(left).negated(), self.condition(right)])
            }
            Term::Binary(operator, left, right) => {
                let (left, right) = (self.integer(left), self.integer(right));
                match operator {
                    Operator::Equal => compare(&left, Sign::Equal, &right),
                    Operator::Unequal => compare(&left, Sign::Equal, &right).negated(),
                    Operator::Less => compare(&left, Sign::Less, &right),
                    Operator::AtMost => compare(&left, Sign::AtMost, &right),
                    Operator::Greater => compare(&right, Sign::Less, &left),
                    Operator::AtLeast => compare(&right, Sign::AtMost, &left),
                    _ => unreachable!("arithmetic is no condition"),
                }
            }
            _ => compare(&self.integer(term), Sign::Equal, &number(1)),
        }
    }

    /// A condition counts as 0 or 1.
    fn integer(&mut self, term: &Term) -> Integer {
        if let Some(known) = self.prepared.get(&(term as *const Term)) {
            return known.clone();
        }
        let mut found = self.unprepared(term);
        // Reading has shown that no value leaves 64 bits, by ranges that may be tighter than these.
        (found.least, found.most) = (found.least.max(i64::MIN.into()), found.most.min(i64::MAX.into()));
        let found = self.noted(found);
        if !matches!(found.value, Value::Chain(..)) {
            self.prepared.insert(term, found.clone());
        }
        found
    }

    fn noted(&mut self, found: Integer) -> Integer {
        self.needs.is_wide |= found.least.abs().max(found.most.abs()) > i32::MAX.into();
        if found.least == found.most { number(found.least) } else { found }
    }

    fn unprepared(&mut self, term: &Term) -> Integer {
        use Operator::{Add, Divide, Max, Min, Multiply, Remainder, Subtract};
        match term {
            Term::Number(value) => number((*value).into()),
            Term::Truth(truth) => number((*truth).into()),
            Term::Variable(variable) => {
                let (least, most) =
                    (self.model.variables[*variable].least, self.model.variables[*variable].most);
                let Some(cell) = self.names.cell(Slot::Variable(*variable)) else {
                    return number(least.into());
                };
                Integer { value: Value::cell(self.array, cell), least: least.into(), most: most.into() }
            }
            Term::Elapsed(_) => unreachable!("only a question reads a timer"),
            Term::Negate(inner) => {
                let inner = self.integer(inner);
                self.arithmetic(Subtract, number(0), inner)
            }
            Term::Sum(parts) => parts.iter().fold(number(0), |sum, part| {
                let part = self.integer(part);
                let sum = self.arithmetic(Add, sum, part);
                self.noted(sum)
            }),
            Term::Binary(
                operator @ (Add | Subtract | Multiply | Divide | Remainder | Min | Max),
                left,
                right,
            ) => {
                let (left, right) = (self.integer(left), self.integer(right));
                self.arithmetic(*operator, left, right)
            }
            Term::If(test, yes, no) => {
                let (test, yes, no) = (self.condition(test), self.integer(yes), self.integer(no));
                self.choose(test, yes, no)
            }
            Term::Named(name, inner) => {
                let value = self.integer(inner);
                let kept = self.keep(value, Some(name));
                self.prepared.insert(&**inner, kept.clone());
                kept
            }
            Term::Is(..) | Term::Not(_) | Term::All(_) | Term::Any(_) | Term::Binary(..) => {
                let test = self.condition(term);
                self.choose(test, number(1), number(0))
            }
        }
    }

    fn arithmetic(&mut self, operator: Operator, left: Integer, right: Integer) -> Integer {
        if let (Value::Number(left), Value::Number(right)) = (&left.value, &right.value) {
            return number(operator.apply(*left, *right).into());
        }
        let (sign, least, most) = match operator {
            Operator::Add if left.value == Value::Number(0) => return right,
            Operator::Add => (Sign::Plus, left.least + right.least, left.most + right.most),
            Operator::Subtract => (Sign::Minus, left.least - right.most, left.most - right.least),
            Operator::Multiply => {
                let mut corners =
                    [left.least, left.most].map(|each| [each * right.least, each * right.most]).concat();
                corners.sort_unstable();
                (Sign::Times, corners[0], corners[3])
            }
            Operator::Divide | Operator::Remainder => return self.divide(operator, left, right.least),
            _ => {
                let (left, right) = (self.keep(left, None), self.keep(right, None));
                let is_less = compare(&left, Sign::Less, &right);
                let pick = if operator == Operator::Min { i128::min } else { i128::max };
                let (least, most) = (pick(left.least, right.least), pick(left.most, right.most));
                let (yes, no) = if operator == Operator::Min { (left, right) } else { (right, left) };
                return Integer { least, most, ..self.choose(is_less, yes, no) };
            }
        };
        let value = match left.value {
            Value::Chain(own, mut parts) if own == sign => {
                parts.push(right.value);
                Value::Chain(sign, parts)
            }
            other => other.with(sign, right.value),
        };
        Integer { value, least, most }
    }

    /// Both languages round towards 0, which is one too high where the remainder and the divisor differ in sign.
    fn divide(&mut self, operator: Operator, left: Integer, divisor: i128) -> Integer {
        let floor = |value: i128| (value * divisor.signum()).div_euclid(divisor.abs());
        let (sign, ends, correction) = match operator {
            Operator::Divide => (Sign::Over, [floor(left.least), floor(left.most)], -1),
            _ => (Sign::Modulo, [0, divisor - divisor.signum()], divisor),
        };
        let (least, most) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
        let by_divisor = |value: &Value, sign| value.clone().with(sign, number(divisor).value);
        if least == most || if divisor > 0 { left.least >= 0 } else { left.most <= 0 } {
            return Integer { value: by_divisor(&left.value, sign), least, most };
        }
        let (left, cell) = (self.keep(left, None).value, self.new_cell());
        let (rest, zero) = (by_divisor(&left, Sign::Modulo), Value::Number(0));
        let differs = if divisor > 0 { rest.with(Sign::Less, zero) } else { zero.with(Sign::Less, rest) };
        let corrected = cell.clone().with(Sign::Plus, number(correction).value);
        self.preparation.push(Statement::Set(cell.clone(), by_divisor(&left, sign)));
        self.preparation.extend(when(differs, vec![Statement::Set(cell.clone(), corrected)]));
        Integer { value: cell, least, most }
    }

    fn choose(&mut self, test: Value, yes: Integer, no: Integer) -> Integer {
        if let Value::Truth(truth) = test {
            return if truth { yes } else { no };
        }
        let cell = self.new_cell();
        let set = |value| vec![Statement::Set(cell.clone(), value)];
        self.preparation.push(Statement::If(vec![(test, set(yes.value))], set(no.value)));
        Integer { value: cell, least: yes.least.min(no.least), most: yes.most.max(no.most) }
    }

    /// For a value that is read more than once.
    fn keep(&mut self, integer: Integer, name: Option<&str>) -> Integer {
        if !matches!(integer.value, Value::Chain(..)) {
            return integer;
        }
        let cell = self.new_cell();
        self.preparation.extend(name.map(|name| Statement::Comment(format!("let {name}"))));
        self.preparation.push(Statement::Set(cell.clone(), integer.value));
        Integer { value: cell, ..integer }
    }

    fn new_cell(&mut self) -> Value {
        self.scratch += 1;
        self.needs.scratch = self.needs.scratch.max(self.scratch);
        Value::Element(SCRATCH, Box::new(Value::Number(self.scratch as i64 - 1)))
    }
}
