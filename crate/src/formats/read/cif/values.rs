//! Resolves expressions: finds what their names mean, checks that conditions and integers do not mix, and makes terms.
//!
//! These functions call one another once for each level of an expression. The large ones are kept from being inlined,
//! so that a level takes little of the page's stack.

use super::limits::{MOST_DEPTH, too_many};
use super::meter::within_limits;
use super::normal::{all, any, binary, choice, not};
use super::scopes::{Equation, Meaning, Scopes, Source};
use super::slots::{has_value, value_in};
use super::syntax::{Branch, Formula, Name, Operation, Shape, SwitchCase};
use super::system::{Sort, System};
use crate::expression::fold::{negated, number, sum, truth};
use crate::expression::{Expr, Operator, Term};
use crate::formats::{Reading, excerpt, fault, unsupported};

/// A value may be used above its line, so it is resolved when it is first needed.
#[derive(Clone)]
enum Progress {
    Waiting,
    Working,
    Known(Expr),
}

pub(super) struct Resolver<'s, 'a> {
    pub scopes: &'s Scopes<'a>,
    pub system: System,
    /// By value.
    progress: Vec<Progress>,
    /// Of the formula in hand, with the values that lead to it written out.
    depth: usize,
}

/// Refuses a value unless it is a condition, or else an integer.
pub(super) fn of_sort(line: usize, value: Expr, is_condition: bool) -> Reading<Expr> {
    match (value.is_condition(), is_condition) {
        (true, false) => Err(fault(line, "expected a number or a literal, but found a condition")),
        (false, true) => Err(fault(line, "expected a condition, but found a number or a literal")),
        _ => Ok(value),
    }
}

/// A branch of an `if` or a `switch`.
pub(super) struct Case {
    pub condition: Expr,
    pub value: Expr,
}

/// The value of the first case whose condition holds, or else of the last.
pub(super) fn first_of(line: usize, mut cases: Vec<Case>) -> Reading<Expr> {
    let last = cases.pop().ok_or_else(|| fault(line, "this has no case"))?;
    let mut whole = last.value;
    for Case { condition, value } in cases.into_iter().rev() {
        let value = of_sort(line, value, whole.is_condition())?;
        whole = within_limits(line, choice(condition, value, whole))?;
    }
    Ok(whole)
}

pub(super) fn equal(line: usize, left: Expr, right: Expr) -> Reading<Expr> {
    let right = of_sort(line, right, left.is_condition())?;
    Ok(binary(Operator::Equal, left, right))
}

/// Of any sign that makes no list.
fn operator_of(sign: &str) -> Operator {
    match sign {
        "=>" => Operator::Implies,
        "=" | "<=>" => Operator::Equal,
        "!=" => Operator::Unequal,
        "<" => Operator::Less,
        "<=" => Operator::AtMost,
        ">" => Operator::Greater,
        ">=" => Operator::AtLeast,
        "*" => Operator::Multiply,
        "div" => Operator::Divide,
        _ => Operator::Remainder,
    }
}

impl<'s, 'a> Resolver<'s, 'a> {
    pub fn new(scopes: &'s Scopes<'a>, system: System) -> Self {
        Resolver { scopes, system, progress: vec![Progress::Waiting; scopes.values.len()], depth: 0 }
    }

    pub fn condition(&mut self, formula: &Formula, scope: usize) -> Reading<Expr> {
        of_sort(formula.line, self.term(formula, scope)?, true)
    }

    /// A list of conditions, all of which must hold.
    pub fn conditions(&mut self, formulas: &[Formula], scope: usize) -> Reading<Expr> {
        let mut conditions = Vec::new();
        for formula in formulas {
            conditions.push(self.condition(formula, scope)?);
        }
        Ok(all(conditions))
    }

    pub fn integer(&mut self, formula: &Formula, scope: usize) -> Reading<Expr> {
        of_sort(formula.line, self.term(formula, scope)?, false)
    }

    /// A condition or an integer.
    pub fn term(&mut self, formula: &Formula, scope: usize) -> Reading<Expr> {
        let line = formula.line;
        self.depth += 1;
        if self.depth > MOST_DEPTH {
            return Err(too_many(line, MOST_DEPTH, "levels in an expression, written out"));
        }
        let value = match &formula.shape {
            Shape::Number(value) => number(*value),
            Shape::Truth(value) => truth(*value),
            Shape::Name(text) => self.named(Name { text, line }, scope)?,
            Shape::Call(name, arguments) => self.call(Name { text: name, line }, arguments, scope)?,
            Shape::Chain { first, rest } => self.chain(first, rest, scope)?,
            Shape::If { branches, otherwise } => self.conditional(branches, otherwise, scope)?,
            Shape::Switch { subject, cases } => self.switch(subject, cases, scope)?,
            Shape::Set(_) => return Err(unsupported(line, "sets")),
            Shape::Tuple(_) => return Err(unsupported(line, "tuples")),
        };
        self.depth -= 1;

        if value.constant().is_some_and(|value| i32::try_from(value).is_err()) {
            return Err(fault(line, "this value does not fit in CIF's 32 bits"));
        }
        within_limits(line, value)
    }

    pub fn slot_of(&self, variable: usize) -> usize {
        self.scopes.automata.len() + variable
    }

    /// A variable as CIF reads it: a boolean is a condition.
    pub fn read(&self, slot: usize) -> Expr {
        if self.system.slots[slot].sort == Sort::Bool { has_value(slot, 1) } else { value_in(slot) }
    }

    fn named(&mut self, name: Name, scope: usize) -> Reading<Expr> {
        match self.scopes.find(name, scope)? {
            Meaning::Value(index) => self.value(index),
            Meaning::Variable(variable) => Ok(self.read(self.slot_of(variable))),
            Meaning::Location { automaton, location } => Ok(self.system.at(automaton, Some(location))),
            _ => Err(fault(name.line, format!("{} has no value", excerpt(name.text)))),
        }
    }

    /// What stands for a constant, a literal, an algebraic variable or such a parameter.
    pub fn value(&mut self, index: usize) -> Reading<Expr> {
        let Name { text, line } = self.scopes.values[index].name;
        match &self.progress[index] {
            Progress::Known(known) => Ok(known.clone()),
            Progress::Working => Err(fault(line, format!("{} is defined by itself", excerpt(text)))),
            Progress::Waiting => {
                self.progress[index] = Progress::Working;
                let value = self.define(index)?;
                self.progress[index] = Progress::Known(value.clone());
                Ok(value)
            }
        }
    }

    /// Makes a `let` or a `const` of a value, unless it reads better in place: a truth, or an argument of one word.
    fn define(&mut self, index: usize) -> Reading<Expr> {
        let declared = &self.scopes.values[index];
        let definition = match declared.details {
            Source::Literal(value) => number(value as i64),
            Source::Formula { formula, scope } => self.term(formula, scope)?,
            Source::Equations => self.by_equations(declared.name, declared.scope)?,
        };

        let is_argument =
            matches!(declared.details, Source::Formula { scope, .. } if scope != declared.scope);
        let is_in_place = match *definition {
            Term::Truth(_) => true,
            Term::Number(_) | Term::Variable(_) | Term::Is(..) | Term::Named(..) => is_argument,
            _ => false,
        };
        if is_in_place {
            return Ok(definition);
        }
        let definition = self.system.meter.kept(declared.name.line, definition)?;
        self.system.values[index].definition = Some(definition.clone());
        Ok(self.system.named(index, definition))
    }

    /// An algebraic variable has one equation in its scope, or one in each location of its automaton.
    #[inline(never)]
    fn by_equations(&mut self, name: Name, scope: usize) -> Reading<Expr> {
        let own = &self.scopes.all[scope];
        let equations = own.equations.get(name.text).map_or(&[][..], Vec::as_slice);
        if let [Equation { location: None, value }] = equations {
            return self.term(value, scope);
        }

        let has_one_in_each_location = |automaton: &usize| {
            let locations = 0..self.scopes.automata[*automaton].details.locations.len();
            equations.iter().map(|equation| equation.location).eq(locations.map(Some))
        };
        let Some(automaton) = own.automaton.filter(has_one_in_each_location) else {
            let message =
                format!("{} needs a value: one equation, or one in each location", excerpt(name.text));
            return Err(fault(name.line, message));
        };

        let mut cases = Vec::new();
        for &Equation { location, value } in equations {
            cases.push(Case {
                condition: self.system.at(automaton, location),
                value: self.term(value, scope)?,
            });
        }
        first_of(name.line, cases)
    }

    /// A leading operator, or a standard function.
    #[inline(never)]
    fn call(&mut self, name: Name, arguments: &[Formula], scope: usize) -> Reading<Expr> {
        Ok(match (name.text, arguments) {
            ("not", [only]) => not(self.condition(only, scope)?),
            ("+", [only]) => self.integer(only, scope)?,
            ("-", [only]) => negated(self.integer(only, scope)?),
            ("abs", [only]) => {
                let value = self.integer(only, scope)?;
                binary(Operator::Max, value.clone(), negated(value))
            }
            ("sign", [only]) => {
                let at_most_one = binary(Operator::Min, self.integer(only, scope)?, number(1));
                binary(Operator::Max, number(-1), at_most_one)
            }
            ("min", [a, b]) => binary(Operator::Min, self.integer(a, scope)?, self.integer(b, scope)?),
            ("max", [a, b]) => binary(Operator::Max, self.integer(a, scope)?, self.integer(b, scope)?),
            _ => return Err(unsupported(name.line, &format!("functions ({})", excerpt(name.text)))),
        })
    }

    /// Operators of one level. A chain of `and`, of `or`, or of `+` and `-` is one term, however long it is.
    #[inline(never)]
    fn chain(&mut self, first: &Formula, rest: &[Operation], scope: usize) -> Reading<Expr> {
        match rest[0].sign {
            "and" => Ok(all(self.list(first, rest, true, scope)?)),
            "or" => Ok(any(self.list(first, rest, true, scope)?)),
            "+" | "-" => Ok(sum(self.list(first, rest, false, scope)?)),
            _ => {
                let mut left = self.term(first, scope)?;
                for Operation { sign, operand: right } in rest {
                    left = within_limits(right.line, self.operation(left, sign, right, scope)?)?;
                }
                Ok(left)
            }
        }
    }

    /// The operands of a chain, with each that is subtracted negated.
    fn list(
        &mut self,
        first: &Formula,
        rest: &[Operation],
        are_conditions: bool,
        scope: usize,
    ) -> Reading<Vec<Expr>> {
        let mut operands = vec![of_sort(first.line, self.term(first, scope)?, are_conditions)?];
        for Operation { sign, operand: formula } in rest {
            let operand = of_sort(formula.line, self.term(formula, scope)?, are_conditions)?;
            operands.push(if *sign == "-" { negated(operand) } else { operand });
        }
        Ok(operands)
    }

    fn operation(&mut self, left: Expr, sign: &str, right: &Formula, scope: usize) -> Reading<Expr> {
        if sign == "in" {
            return self.membership(left, right, scope);
        }
        let are_conditions = match sign {
            "=>" | "<=>" => true,
            "=" | "!=" => left.is_condition(),
            _ => false,
        };
        let line = right.line;
        let left = of_sort(line, left, are_conditions)?;
        let right = of_sort(line, self.term(right, scope)?, are_conditions)?;
        match operator_of(sign) {
            operator @ (Operator::Divide | Operator::Remainder) => self.divided(line, operator, left, right),
            operator => Ok(binary(operator, left, right)),
        }
    }

    /// `x in {1, 2}` is `x = 1 or x = 2`.
    fn membership(&mut self, element: Expr, set: &Formula, scope: usize) -> Reading<Expr> {
        let Shape::Set(members) = &set.shape else {
            return Err(unsupported(set.line, "sets or lists (`in`)"));
        };
        let mut tests = Vec::new();
        for member in members {
            tests.push(equal(set.line, element.clone(), self.term(member, scope)?)?);
        }
        Ok(any(tests))
    }

    /// CIF rounds towards zero, and Retick down. They agree on magnitudes, so the signs are put back afterwards.
    #[inline(never)]
    fn divided(&self, line: usize, operator: Operator, dividend: Expr, divisor: Expr) -> Reading<Expr> {
        let is_divisor_negative = match divisor.constant() {
            None => return Err(unsupported(line, "division by a variable")),
            Some(0) => return Err(fault(line, "this divides by zero")),
            Some(value) => value < 0,
        };
        self.system.meter.spend(line, dividend.size())?;

        let magnitude = if is_divisor_negative { negated(divisor) } else { divisor };
        let mut value = binary(operator, dividend.clone(), magnitude.clone());
        if dividend.range(&self.system.ranges).least < 0 {
            let mirrored = negated(binary(operator, negated(dividend.clone()), magnitude));
            value = choice(binary(Operator::Less, dividend, number(0)), mirrored, value);
        }
        // A remainder has the sign of the dividend alone.
        if is_divisor_negative && operator == Operator::Divide {
            value = negated(value);
        }
        Ok(value)
    }

    #[inline(never)]
    fn conditional(
        &mut self,
        branches: &[Branch<Formula>],
        otherwise: &Formula,
        scope: usize,
    ) -> Reading<Expr> {
        let mut resolved = Vec::new();
        for Branch { conditions, body } in branches {
            resolved.push(Case {
                condition: self.conditions(conditions, scope)?,
                value: self.term(body, scope)?,
            });
        }
        resolved.push(Case { condition: truth(true), value: self.term(otherwise, scope)? });
        first_of(otherwise.line, resolved)
    }

    /// The subject is a value, or else an automaton, and the keys are then its locations.
    #[inline(never)]
    fn switch(&mut self, subject: &Formula, cases: &[SwitchCase], scope: usize) -> Reading<Expr> {
        let line = subject.line;
        let subject_scope = self.scope_named_by(subject, scope)?;
        let mut resolved = Vec::new();
        for SwitchCase { key, value } in cases {
            let condition = match (key, subject_scope) {
                (None, _) => truth(true),
                (Some(key), Some(subject_scope)) => self.condition(key, subject_scope)?,
                (Some(key), None) => {
                    let subject = self.term(subject, scope)?;
                    self.system.meter.spend(line, subject.size())?;
                    equal(key.line, subject, self.term(key, scope)?)?
                }
            };
            resolved.push(Case { condition, value: self.term(value, scope)? });
        }
        first_of(line, resolved)
    }

    fn scope_named_by(&self, formula: &Formula, scope: usize) -> Reading<Option<usize>> {
        let Shape::Name(text) = formula.shape else { return Ok(None) };
        match self.scopes.find(Name { text, line: formula.line }, scope)? {
            Meaning::Scope(named) => Ok(Some(named)),
            _ => Ok(None),
        }
    }
}
