//! The values of constants and of constant expressions.

use super::Expander;
use crate::diagnostic::Span;
use crate::language::formula::{Formula, Joint, Shape, report_circle, report_overflow, report_zero_divisor};
use crate::language::limits::MOST_CONSTANT;
use crate::language::names::{MOST_CANDIDATES, report_repeat, report_unknown};
use crate::language::syntax::{Definition, Name};
use crate::language::units::duration;
use crate::model::{Constant, Operator};
use std::fmt::{self, Display, Formatter};

#[derive(Clone, PartialEq)]
pub(super) enum Value {
    Integer(i64),
    Truth(bool),
    /// In microseconds.
    Duration(i64),
    /// Only as an argument.
    Name(String),
}

/// A constant may be used above its line, so it is worked out when it is first needed.
pub(super) struct Slot<'a> {
    /// Of its name.
    span: Span,
    state: State<'a>,
}

enum State<'a> {
    Waiting(Formula<'a>),
    Working,
    Done(Option<i64>),
}

impl Slot<'_> {
    pub fn known(value: i64) -> Self {
        Slot { span: 0..0, state: State::Done(Some(value)) }
    }
}

impl Value {
    fn kind(&self) -> &'static str {
        match self {
            Value::Integer(_) => "an integer",
            Value::Truth(_) => "a condition",
            Value::Duration(_) => "a duration",
            Value::Name(_) => "a name",
        }
    }
}

impl Display for Value {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Value::Integer(number) => number.fmt(out),
            Value::Truth(truth) => truth.fmt(out),
            Value::Duration(length @ 0..) => duration(length.unsigned_abs()).fmt(out),
            Value::Duration(length) => write!(out, "-{}", duration(length.unsigned_abs())),
            Value::Name(name) => name.fmt(out),
        }
    }
}

impl<'a> Expander<'a, '_, '_> {
    pub(super) fn declare_constants(&mut self, definitions: Vec<Definition<'a>>) {
        let mut names = Vec::new();
        for Definition { mut name, value, .. } in definitions {
            if self.name(&mut name).is_some() && self.declare(&name, State::Waiting(value)).is_some() {
                names.push(name);
            }
        }
        for name in &names {
            self.publish(name);
        }
    }

    /// One in a loop or a template holds to the end of that, unless its name is made from their variables.
    pub(super) fn inner_constant(
        &mut self,
        Definition { mut name, mut value, .. }: Definition<'a>,
    ) -> Option<()> {
        self.name(&mut name)?;
        if name.is_literal() {
            let found = self.constant(&mut value)?;
            return self.bind(&name, found, &value.span);
        }
        let found = self.defined_value(&name, &mut value);
        self.declare(&name, State::Done(found))?;
        self.publish(&name);
        self.document.made_constants.extend(found.map(|value| Constant { name: name.text.into(), value }));
        Some(())
    }

    fn declare(&mut self, name: &Name, state: State<'a>) -> Option<()> {
        if let Some(earlier) = self.constants.get(&*name.text) {
            report_repeat("constant", name, &earlier.span, self.reporter);
            return None;
        }
        self.constants.insert(name.text.to_string(), Slot { span: name.span.clone(), state });
        Some(())
    }

    fn publish(&mut self, name: &Name) {
        match self.lookup(name) {
            Some(value) => self
                .document
                .constants
                .push((Constant { name: name.text.to_string(), value }, name.span.clone())),
            None => self.document.damaged = true,
        }
    }

    fn defined_value(&mut self, name: &Name, formula: &mut Formula<'a>) -> Option<i64> {
        let written = self.integer(formula)?;
        let value = self.overrides.constants.get(&*name.text).copied().unwrap_or(written);
        if !(-MOST_CONSTANT..=MOST_CONSTANT).contains(&value) {
            let message = format!("`{}` is {value}, beyond the limit of 10^15 for a constant", name.text);
            return self.past_limit(&formula.span, message, "Use a smaller number.");
        }
        Some(value)
    }

    #[inline(never)]
    fn lookup(&mut self, name: &Name) -> Option<i64> {
        let Some(slot) = self.constants.get_mut(&*name.text) else {
            self.document.has_missed_constant = true;
            let foreseen = self.foreseen.get(&*name.text).copied();
            if foreseen.is_none() && !self.document.damaged && !self.reporter.drops_error(&name.span) {
                self.report_unknown_constant(name);
            }
            return foreseen;
        };
        let value = match std::mem::replace(&mut slot.state, State::Working) {
            State::Done(value) => value,
            State::Working => {
                report_circle(name, self.reporter);
                None
            }
            State::Waiting(mut formula) => {
                let bindings = std::mem::take(&mut self.bindings);
                let context = self.reporter.enter(&None);
                let value = self.deeper(&name.span, |expander| expander.defined_value(name, &mut formula));
                self.bindings = bindings;
                self.reporter.enter(&context);
                value
            }
        };
        self.constants.get_mut(&*name.text)?.state = State::Done(value);
        value
    }

    fn report_unknown_constant(&mut self, name: &Name) {
        let typed = name.text.to_string();
        let before = self.constants.range(..typed.clone()).rev().take(MOST_CANDIDATES / 3);
        let after = self.constants.range(typed..).take(MOST_CANDIDATES / 3);
        let near = before.chain(after).map(|(known, _)| known.as_str());
        let mut known: Vec<&str> = self.bindings.iter().map(|binding| &*binding.name).chain(near).collect();
        known.sort_unstable();

        let help = "Only numbers, constants, loop variables and parameters can stand here.";
        report_unknown("constant", name, &mut known.into_iter(), help, self.reporter);
    }

    /// Of a formula that has been substituted.
    pub(super) fn is_constant(&self, formula: &Formula) -> bool {
        match &*formula.shape {
            Shape::Name(name) => {
                self.constants.contains_key(&*name.text) || self.foreseen.contains_key(&*name.text)
            }
            Shape::Is { .. } | Shape::Elapsed(_) => false,
            _ => formula.parts.iter().all(|part| self.is_constant(part)),
        }
    }

    pub(super) fn constant(&mut self, formula: &mut Formula<'a>) -> Option<Value> {
        self.substitute(formula)?;
        self.evaluate(formula)
    }

    /// The same, except that a name which is no constant stands for itself.
    pub(super) fn argument(&mut self, formula: &mut Formula<'a>) -> Option<Value> {
        self.substitute(formula)?;
        match &*formula.shape {
            Shape::Name(name) if !self.is_constant(formula) => Some(Value::Name(name.text.to_string())),
            _ => self.evaluate(formula),
        }
    }

    pub(super) fn integer(&mut self, formula: &mut Formula<'a>) -> Option<i64> {
        match self.constant(formula)? {
            Value::Integer(number) => Some(number),
            other => self.mismatch(&formula.span, "an integer", &other),
        }
    }

    pub(super) fn truth(&mut self, formula: &Formula) -> Option<bool> {
        match self.evaluate(formula)? {
            Value::Truth(truth) => Some(truth),
            other => self.mismatch(&formula.span, "a condition", &other),
        }
    }

    #[inline(never)]
    pub(super) fn mismatch<T>(&mut self, span: &Span, wanted: &str, found: &Value) -> Option<T> {
        let help = match found {
            Value::Duration(_) => {
                "A duration can be a bound, a deadline or an argument. `N * 1 s` makes one."
            }
            Value::Truth(_) => "`if condition then 1 else 0` makes an integer of it.",
            _ if wanted == "a duration" => "Add a unit: ms, s, min or h.",
            _ => "Compare it with something, as in `N > 0`.",
        };
        self.fail(span, format!("expected {wanted}, but this is {}", found.kind()), help)
    }

    fn evaluate(&mut self, formula: &Formula) -> Option<Value> {
        let Formula { span, shape, parts, .. } = formula;
        self.deeper(span, |this| match &**shape {
            Shape::Broken | Shape::Over { .. } => None,
            Shape::Number(number) => Some(Value::Integer(*number)),
            Shape::Truth(truth) => Some(Value::Truth(*truth)),
            Shape::Duration(length) => Some(Value::Duration(*length)),
            Shape::Name(name) => this.lookup(name).map(Value::Integer),
            Shape::Is { .. } | Shape::Elapsed(_) => {
                this.fail(span, "a constant expression cannot read the state", "A `let` or a guard can.")
            }
            Shape::Not => Some(Value::Truth(!this.truth(&parts[0])?)),
            Shape::Negate => {
                let inner = this.evaluate(&parts[0])?;
                this.apply(Operator::Multiply, Value::Integer(-1), inner, span)
            }
            Shape::Binary(operator) => {
                let left = this.evaluate(&parts[0])?;
                let right = this.evaluate(&parts[1])?;
                this.apply(*operator, left, right, span)
            }
            Shape::If => {
                let branch = if this.truth(&parts[0])? { 1 } else { 2 };
                this.evaluate(&parts[branch])
            }
            Shape::List(joint) => this.join(*joint, formula),
            Shape::Turn(origin) => {
                let outer = this.reporter.enter(origin);
                let value = this.evaluate(&parts[0]);
                this.reporter.enter(&outer);
                value
            }
        })
    }

    #[inline(never)]
    fn join(&mut self, joint: Joint, Formula { span, parts, .. }: &Formula) -> Option<Value> {
        if let Joint::All | Joint::Any = joint {
            let mut count = 0;
            for part in parts {
                count += usize::from(self.truth(part)?);
            }
            return Some(Value::Truth(if joint == Joint::All { count == parts.len() } else { count > 0 }));
        }
        let mut total = None;
        for part in parts {
            let value = match self.evaluate(part)? {
                Value::Truth(truth) if joint == Joint::Sum => Value::Integer(truth.into()),
                value => value,
            };
            total = Some(match total {
                Some(total) => self.apply(Operator::Add, total, value, span)?,
                None => value,
            });
        }
        total.or(Some(Value::Integer(0)))
    }

    #[inline(never)]
    fn apply(&mut self, operator: Operator, left: Value, right: Value, span: &Span) -> Option<Value> {
        use {Operator::*, Value::*};
        let truth: fn(i64) -> Value = |value| Truth(value != 0);
        let (a, b, result): (i64, i64, fn(i64) -> Value) = match (operator, &left, &right) {
            (Implies | Equal | Unequal, &Truth(a), &Truth(b)) => (a.into(), b.into(), truth),
            (Equal | Unequal | Less | AtMost | Greater | AtLeast, &Integer(a), &Integer(b))
            | (Equal | Unequal | Less | AtMost | Greater | AtLeast, &Duration(a), &Duration(b)) => {
                (a, b, truth)
            }
            (Add | Multiply | Divide | Remainder | Min | Max, &Integer(a), &Integer(b)) => (a, b, Integer),
            (Add | Min | Max, &Duration(a), &Duration(b))
            | (Multiply | Divide, &Duration(a), &Integer(b))
            | (Multiply, &Integer(a), &Duration(b)) => (a, b, Duration),
            _ => {
                let message = format!("this operator cannot join {} and {}", left.kind(), right.kind());
                return self.fail(span, message, "Conditions, integers and durations do not mix.");
            }
        };
        if matches!(operator, Divide | Remainder) && b == 0 {
            report_zero_divisor(span, self.reporter);
            return None;
        }
        let Some(value) = operator.checked_apply(a, b) else {
            report_overflow(span, self.reporter);
            return None;
        };
        Some(result(value))
    }
}
