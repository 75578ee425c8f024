//! The few statements and operators that mean the same in both languages.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Sign {
    And,
    Or,
    Equal,
    Unequal,
    Less,
    AtMost,
    Plus,
    Minus,
    Times,
    /// Rounds towards 0.
    Over,
    /// Has the sign of the dividend.
    Modulo,
}

/// Conditions and integers never mix.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    Number(i64),
    Truth(bool),
    /// One of the named constants.
    Constant(String),
    /// A variable that the templates declare.
    Local(&'static str),
    Element(&'static str, Box<Value>),
    Not(Box<Value>),
    /// From left to right.
    Chain(Sign, Vec<Value>),
}

/// The event that is being tried, and whether the model's rules allow it.
pub(super) const EVENT: Value = Value::Local("tried");
pub(super) const POSSIBLE: Value = Value::Local("possible");
/// The arrays: the state before that event, the state after it, and the parts of long formulas.
pub(super) const STATE: &str = "state";
pub(super) const AFTER: &str = "after";
pub(super) const SCRATCH: &str = "scratch";

#[derive(Debug)]
pub(super) enum Statement {
    Comment(String),
    Set(Value, Value),
    /// The first arm whose condition holds, or else the last list.
    If(Vec<(Value, Vec<Statement>)>, Vec<Statement>),
}

impl Value {
    pub fn cell(array: &'static str, name: &str) -> Value {
        Value::Element(array, Box::new(Value::Constant(name.to_owned())))
    }

    pub fn with(self, sign: Sign, right: Value) -> Value {
        Value::Chain(sign, vec![self, right])
    }

    pub fn negated(self) -> Value {
        match self {
            Value::Truth(truth) => Value::Truth(!truth),
            Value::Not(inner) => *inner,
            Value::Chain(Sign::Equal, parts) => Value::Chain(Sign::Unequal, parts),
            Value::Chain(Sign::Unequal, parts) => Value::Chain(Sign::Equal, parts),
            other => Value::Not(Box::new(other)),
        }
    }

    pub fn all(parts: impl IntoIterator<Item = Value>) -> Value {
        Value::junction(Sign::And, true, parts)
    }

    pub fn any(parts: impl IntoIterator<Item = Value>) -> Value {
        Value::junction(Sign::Or, false, parts)
    }

    fn junction(sign: Sign, neutral: bool, parts: impl IntoIterator<Item = Value>) -> Value {
        let mut kept = Vec::new();
        for part in parts {
            match part {
                Value::Truth(truth) if truth == neutral => {}
                Value::Truth(_) => return part,
                Value::Chain(own, inner) if own == sign => kept.extend(inner),
                _ => kept.push(part),
            }
        }
        if kept.len() > 1 { Value::Chain(sign, kept) } else { kept.pop().unwrap_or(Value::Truth(neutral)) }
    }

    fn steps(&self) -> usize {
        match self {
            Value::Not(inner) => 1 + inner.steps(),
            Value::Chain(_, parts) => parts.len() - 1 + parts.iter().map(Value::steps).sum::<usize>(),
            _ => 0,
        }
    }
}

/// `body` where the condition holds.
pub(super) fn when(condition: Value, body: Vec<Statement>) -> Vec<Statement> {
    match condition {
        Value::Truth(true) => body,
        _ if body.is_empty() || condition == Value::Truth(false) => Vec::new(),
        _ => vec![Statement::If(vec![(condition, body)], Vec::new())],
    }
}

/// No run of these takes more operators and assignments.
pub(super) fn steps(body: &[Statement]) -> usize {
    let each = |statement: &Statement| match statement {
        Statement::Comment(_) => 0,
        Statement::Set(_, value) => 1 + value.steps(),
        Statement::If(arms, otherwise) => {
            let longest = arms.iter().map(|(_, body)| steps(body)).fold(steps(otherwise), usize::max);
            longest + arms.iter().map(|(condition, _)| condition.steps()).sum::<usize>()
        }
    };
    body.iter().map(each).sum()
}
