//! Expressions in CIF. ESCET's synthesis is surest of numbers that are never negative and only added, so sums are
//! multiplied out, and what is subtracted goes to the other side of a comparison.

use super::names::Names;
use crate::formats::logic::constant;
use crate::language::print::is_condition;
use crate::model::{Model, Operator, Term, Variable, VariableId};
use std::cell::Cell;

/// A larger factor is written with `*`, and not as a sum.
const MOST_REPEATS: i128 = 8;
/// `min` and `max` repeat their operands, as an `if`, only if those are this short.
const LONGEST_REPEATED: usize = 200;

/// A constant, and multiples of parts that lie between 0 and a known value.
#[derive(Clone, Default)]
struct Sum {
    constant: i128,
    /// The factor, the text and the greatest value.
    parts: Vec<(i128, String, i128)>,
}

impl Sum {
    fn number(constant: i128) -> Sum {
        Sum { constant, parts: Vec::new() }
    }

    fn part(text: String, most: i128, constant: i128) -> Sum {
        Sum { constant, parts: if most == 0 { Vec::new() } else { vec![(1, text, most)] } }
    }

    fn plus(mut self, other: Sum) -> Sum {
        self.constant = self.constant.saturating_add(other.constant);
        self.parts.extend(other.parts);
        self
    }

    fn times(mut self, factor: i128) -> Sum {
        self.constant = self.constant.saturating_mul(factor);
        self.parts.iter_mut().for_each(|part| part.0 = part.0.saturating_mul(factor));
        self.parts.retain(|part| part.0 != 0);
        self
    }

    /// What is added and what is subtracted.
    fn sides(&self) -> [Sum; 2] {
        [1, -1].map(|sign| {
            let Sum { constant, parts } = self.clone().times(sign);
            Sum { constant: constant.max(0), parts: parts.into_iter().filter(|part| part.0 > 0).collect() }
        })
    }

    fn range(&self) -> (i128, i128) {
        let ends = self.parts.iter().map(|(factor, _, most)| factor.saturating_mul(*most));
        ends.fold((self.constant, self.constant), |(least, most), end| {
            (least.saturating_add(end.min(0)), most.saturating_add(end.max(0)))
        })
    }
}

/// What is added to a variable in CIF, so that it is never negative.
pub(super) fn shift(variable: &Variable) -> i64 {
    -i64::from(variable.least.min(0))
}

pub(super) struct Writer<'a> {
    pub model: &'a Model,
    pub names: Names,
    /// The block whose own variables go without its name.
    pub block: Option<usize>,
    /// Something is written that not every release of ESCET can synthesize with.
    pub is_unusual: Cell<bool>,
    /// A value may pass CIF's 32 bits.
    pub overflows: Cell<bool>,
}

impl<'a> Writer<'a> {
    pub fn new(model: &'a Model) -> Self {
        let names = Names::new(model);
        Writer { model, names, block: None, is_unusual: Cell::new(false), overflows: Cell::new(false) }
    }

    /// `true` or `false` where the ranges of the variables decide it.
    pub fn condition(&self, term: &Term) -> String {
        match term {
            Term::All(parts) => self.joined(parts.iter().map(|part| self.operand(part)), "and", "true"),
            Term::Any(parts) => self.joined(parts.iter().map(|part| self.operand(part)), "or", "false"),
            Term::Not(inner) => match &*self.condition(inner) {
                "true" => "false".into(),
                "false" => "true".into(),
                text => format!("not {}", enclosed(text.into())),
            },
            Term::Named(name, _) => self.names.lets[&**name].clone(),
            Term::Is(block, _) if self.model.blocks[*block].states.len() == 1 => "true".into(),
            Term::Is(block, state) => {
                format!("{}.{}", self.names.blocks[*block], self.names.states[*block][*state as usize])
            }
            Term::If(test, yes, no) => {
                format!(
                    "if {}: {} else {} end",
                    self.condition(test),
                    self.condition(yes),
                    self.condition(no)
                )
            }
            Term::Binary(operator, left, right) if is_condition(left) => {
                let [left, right] = [left, right].map(|side| enclosed(self.condition(side)));
                match operator {
                    Operator::Implies => format!("{left} => {right}"),
                    Operator::Equal => format!("{left} <=> {right}"),
                    _ => format!("not ({left} <=> {right})"),
                }
            }
            Term::Binary(operator, left, right) => self.compared(*operator, self.sum(left), self.sum(right)),
            _ => (*term == Term::Truth(true)).to_string(),
        }
    }

    fn operand(&self, term: &Term) -> String {
        let text = self.condition(term);
        let is_loose = [" or ", " and ", "=> "].iter().any(|sign| text.contains(sign));
        if is_loose && !matches!(term, Term::Not(_)) { enclosed(text) } else { text }
    }

    fn joined(&self, parts: impl Iterator<Item = String>, word: &str, neutral: &str) -> String {
        let parts: Vec<String> = parts.filter(|part| part != neutral).collect();
        match parts.iter().find(|part| matches!(&***part, "true" | "false")) {
            Some(decisive) => decisive.clone(),
            None if parts.is_empty() => neutral.into(),
            None => parts.join(&format!(" {word} ")),
        }
    }

    fn compared(&self, operator: Operator, left: Sum, right: Sum) -> String {
        let difference = left.plus(right.times(-1));
        let (least, most) = difference.range();
        let verdicts =
            [least, 0.clamp(least, most), most].map(|value| operator.apply(value.signum() as i64, 0));
        if verdicts == [verdicts[0]; 3] {
            return (verdicts[0] != 0).to_string();
        }
        let sign = match operator {
            Operator::Equal => "=",
            Operator::Unequal => "!=",
            Operator::Less => "<",
            Operator::AtMost => "<=",
            Operator::Greater => ">",
            _ => ">=",
        };
        let [left, right] = difference.sides().map(|side| self.added(&side));
        format!("{left} {sign} {right}")
    }

    /// A sum with nothing negative in it.
    fn added(&self, sum: &Sum) -> String {
        self.overflows.set(self.overflows.get() || sum.range().1 > i32::MAX.into());
        let mut words = Vec::new();
        for (factor, text, _) in &sum.parts {
            if *factor == 1 || *factor <= MOST_REPEATS && text.len() <= LONGEST_REPEATED {
                words.extend((0..*factor).map(|_| text.clone()));
            } else {
                self.is_unusual.set(true);
                words.push(format!("{factor} * {text}"));
            }
        }
        words.extend((sum.constant > 0 || words.is_empty()).then(|| sum.constant.to_string()));
        words.join(" + ")
    }

    fn difference(&self, sum: &Sum) -> String {
        match sum.sides().map(|side| self.added(&side)) {
            [added, nothing] if nothing == "0" => added,
            [added, subtracted] => format!("{added} - {}", enclosed(subtracted)),
        }
    }

    /// A sum within a larger expression, after `lift` is added to it.
    fn nested(&self, sum: &Sum, lift: i128) -> String {
        self.is_unusual.set(self.is_unusual.get() || sum.parts.iter().any(|part| part.0 < 0));
        self.difference(&sum.clone().plus(Sum::number(lift)))
    }

    pub fn assignment(&self, variable: VariableId, value: &Term) -> String {
        let value = self.sum(value).plus(Sum::number(shift(&self.model.variables[variable]).into()));
        format!("{} := {}", self.names.variables[variable], self.difference(&value))
    }

    /// One of two sums, as `form` writes it, given both with the same lift.
    fn either(&self, a: &Sum, b: &Sum, form: impl Fn(String, String) -> String) -> Sum {
        let lift = a.range().0.min(b.range().0).min(0).saturating_neg();
        let most = a.range().1.max(b.range().1).saturating_add(lift);
        Sum::part(form(self.nested(a, lift), self.nested(b, lift)), most, -lift)
    }

    fn chosen(&self, test: String, yes: Sum, no: Sum) -> Sum {
        match &*test {
            "true" => yes,
            "false" => no,
            _ => self.either(&yes, &no, |yes, no| format!("if {test}: {yes} else {no} end")),
        }
    }

    fn sum(&self, term: &Term) -> Sum {
        match term {
            _ if is_condition(term) => self.chosen(self.condition(term), Sum::number(1), Sum::number(0)),
            Term::Variable(id) => {
                let (variable, own) = (&self.model.variables[*id], &self.names.variables[*id]);
                let text = match self.block == Some(variable.block) {
                    true => own.clone(),
                    false => format!("{}.{own}", self.names.blocks[variable.block]),
                };
                Sum::part(
                    text,
                    (i64::from(variable.most) + shift(variable)).into(),
                    (-shift(variable)).into(),
                )
            }
            Term::Named(_, inner) => self.sum(inner),
            Term::Negate(inner) => self.sum(inner).times(-1),
            Term::Sum(parts) => parts.iter().map(|part| self.sum(part)).fold(Sum::default(), Sum::plus),
            Term::If(test, yes, no) => self.chosen(self.condition(test), self.sum(yes), self.sum(no)),
            Term::Binary(operator, left, right) => self.combined(*operator, self.sum(left), self.sum(right)),
            _ => Sum::number(constant(term).unwrap_or_default().into()),
        }
    }

    fn combined(&self, operator: Operator, left: Sum, right: Sum) -> Sum {
        match operator {
            Operator::Add => left.plus(right),
            Operator::Subtract => left.plus(right.times(-1)),
            Operator::Multiply if right.parts.is_empty() => left.times(right.constant),
            Operator::Multiply if left.parts.is_empty() => right.times(left.constant),
            Operator::Multiply => {
                // With a = A + p and b = B + q, where A and B start at 0, a b is A B + p b + q a - p q.
                self.is_unusual.set(true);
                let ((p, most_a), (q, most_b)) = (left.range(), right.range());
                let text =
                    format!("({} * {})", enclosed(self.nested(&left, -p)), enclosed(self.nested(&right, -q)));
                let product =
                    Sum::part(text, most_a.saturating_sub(p).saturating_mul(most_b.saturating_sub(q)), 0);
                product.plus(right.times(p)).plus(left.times(q)).plus(Sum::number(p).times(-q))
            }
            Operator::Divide | Operator::Remainder => self.divided(operator, left, right.constant),
            _ => {
                let is_min = operator == Operator::Min;
                if left.parts.iter().chain(&right.parts).map(|part| part.1.len()).sum::<usize>()
                    > LONGEST_REPEATED
                {
                    self.is_unusual.set(true);
                    return self.either(&left, &right, |a, b| {
                        format!("{}({a}, {b})", if is_min { "min" } else { "max" })
                    });
                }
                let order = if is_min { Operator::AtMost } else { Operator::AtLeast };
                self.chosen(self.compared(order, left.clone(), right.clone()), left, right)
            }
        }
    }

    /// CIF rounds towards 0, so the dividend is lifted by a multiple of the divisor until it cannot be negative.
    fn divided(&self, operator: Operator, dividend: Sum, divisor: i128) -> Sum {
        let is_quotient = operator == Operator::Divide;
        if divisor < 0 {
            return self.divided(operator, dividend.times(-1), -divisor).times(if is_quotient {
                1
            } else {
                -1
            });
        }
        let (least, most) = dividend.range();
        if least == most {
            return Sum::number(if is_quotient {
                least.div_euclid(divisor)
            } else {
                least.rem_euclid(divisor)
            });
        }
        self.overflows.set(self.overflows.get() || divisor > i32::MAX.into());
        let turns = -least.min(0).div_euclid(divisor);
        let lifted = enclosed(self.nested(&dividend, turns * divisor));
        match is_quotient {
            true => Sum::part(format!("({lifted} div {divisor})"), most.div_euclid(divisor) + turns, -turns),
            false => Sum::part(format!("({lifted} mod {divisor})"), divisor - 1, 0),
        }
    }
}

fn enclosed(text: String) -> String {
    if text.contains(' ') { format!("({text})") } else { text }
}
