//! Resolves expressions, types and updates.

use super::limits::{MOST_DEPTH, too_many};
use super::scopes::{Meaning, Scopes, Source};
use super::syntax::{Formula, Name, Shape, Type};
use super::system::{Sort, System, within_limits};
use super::term::{Form, Operator, Operator::*, Range, Term, all, any, apply, not, number, term, truth};
use crate::formats::{Reading, excerpt, fault, unsupported};
use crate::model::MAX_BOUND;

#[derive(Clone)]
enum Progress {
    Waiting,
    Working,
    Known(Term),
}

pub(super) struct Resolver<'s, 'a> {
    pub scopes: &'s Scopes<'a>,
    pub system: System,
    progress: Vec<Progress>,
    depth: usize,
}

pub(super) fn of_sort(line: usize, value: Term, is_condition: bool) -> Reading<Term> {
    match (value.is_condition, is_condition) {
        (true, false) => Err(fault(line, "expected a number or a literal, but found a condition")),
        (false, true) => Err(fault(line, "expected a condition, but found a number or a literal")),
        _ => Ok(value),
    }
}

/// The value of the first case whose condition holds, or else of the last.
pub(super) fn first_of(line: usize, mut cases: Vec<(Term, Term)>) -> Reading<Term> {
    let (_, last) = cases.pop().ok_or_else(|| fault(line, "this has no case"))?;
    cases.into_iter().rev().try_fold(last, |otherwise, (condition, value)| {
        let value = of_sort(line, value, otherwise.is_condition)?;
        within_limits(line, apply(If, [condition, value, otherwise]))
    })
}

pub(super) fn equal(line: usize, left: Term, right: Term) -> Reading<Term> {
    let right = of_sort(line, right, left.is_condition)?;
    Ok(apply(Equal, [left, right]))
}

impl<'s, 'a> Resolver<'s, 'a> {
    pub fn new(scopes: &'s Scopes<'a>, system: System) -> Self {
        Resolver { scopes, system, progress: vec![Progress::Waiting; scopes.values.len()], depth: 0 }
    }

    pub fn condition(&mut self, formula: &Formula, scope: usize) -> Reading<Term> {
        of_sort(formula.line, self.term(formula, scope)?, true)
    }

    pub fn conditions(&mut self, formulas: &[Formula], scope: usize) -> Reading<Term> {
        formulas.iter().map(|each| self.condition(each, scope)).collect::<Reading<Vec<_>>>().map(all)
    }

    fn integer(&mut self, formula: &Formula, scope: usize) -> Reading<Term> {
        of_sort(formula.line, self.term(formula, scope)?, false)
    }

    pub fn term(&mut self, formula: &Formula, scope: usize) -> Reading<Term> {
        let line = formula.line;
        self.depth += 1;
        if self.depth > MOST_DEPTH {
            return Err(too_many(line, MOST_DEPTH, "levels in an expression, written out"));
        }
        let value = match &formula.shape {
            Shape::Number(value) => Ok(number(*value)),
            Shape::Truth(value) => Ok(truth(*value)),
            Shape::Name(text) => self.named(Name { text, line }, scope),
            Shape::Call(name, arguments) => self.call(Name { text: name, line }, arguments, scope),
            Shape::Chain(first, rest) => self.chain(first, rest, scope),
            Shape::If(cases, otherwise) => self.conditional(cases, otherwise, scope),
            Shape::Switch(subject, cases) => self.switch(subject, cases, scope),
            Shape::Set(_) => Err(unsupported(line, "sets")),
            Shape::Tuple(_) => Err(unsupported(line, "tuples")),
        }?;
        self.depth -= 1;
        if value.constant().is_some_and(|value| i32::try_from(value).is_err()) {
            return Err(fault(line, "this value does not fit in CIF's 32 bits"));
        }
        within_limits(line, value)
    }

    pub fn slot_of(&self, variable: usize) -> usize {
        self.scopes.automata.len() + variable
    }

    pub fn read(&self, slot: usize) -> Term {
        term(if self.system.slots[slot].sort == Sort::Bool { Form::Is(slot, 1) } else { Form::Read(slot) })
    }

    fn named(&mut self, name: Name, scope: usize) -> Reading<Term> {
        match self.scopes.find(name, scope)? {
            Meaning::Value(index) => self.value(index),
            Meaning::Variable(variable) => Ok(self.read(self.slot_of(variable))),
            Meaning::Location(automaton, location) => Ok(self.system.at(automaton, Some(location))),
            _ => Err(fault(name.line, format!("{} has no value", excerpt(name.text)))),
        }
    }

    /// What stands for a constant, a literal, an algebraic variable or such a parameter.
    pub fn value(&mut self, index: usize) -> Reading<Term> {
        let declared = &self.scopes.values[index];
        let Name { text, line } = declared.name;
        match std::mem::replace(&mut self.progress[index], Progress::Working) {
            Progress::Waiting => {}
            Progress::Working => return Err(fault(line, format!("{} is defined by itself", excerpt(text)))),
            Progress::Known(known) => {
                self.progress[index] = Progress::Known(known.clone());
                return Ok(known);
            }
        }
        let (mut value, is_argument) = match declared.what {
            Source::Literal(value) => (number(value as i64), false),
            Source::Formula(formula, scope) => (self.term(formula, scope)?, scope != declared.scope),
            Source::Equations => (self.by_equations(declared.name, declared.scope)?, false),
        };
        let is_plain =
            matches!(value.form, Form::Truth(_)) || is_argument && !matches!(value.form, Form::Apply(..));
        if !is_plain {
            self.system.values[index].term = Some(self.system.meter.kept(line, value.clone())?);
            value = term(Form::Named(index, value));
        }
        self.progress[index] = Progress::Known(value.clone());
        Ok(value)
    }

    #[inline(never)]
    fn by_equations(&mut self, name: Name, scope: usize) -> Reading<Term> {
        let own = &self.scopes.all[scope];
        let equations = own.equations.get(name.text).map_or(&[][..], Vec::as_slice);
        let automaton = match (equations, own.automaton) {
            ([(None, only)], _) => return self.term(only, scope),
            (_, Some(automaton))
                if equations.iter().map(|each| each.0).eq((0..self.scopes.automata[automaton]
                    .what
                    .locations
                    .len())
                    .map(Some)) =>
            {
                automaton
            }
            _ => {
                let name_shown = excerpt(name.text);
                return Err(fault(
                    name.line,
                    format!("{name_shown} needs a value: one equation, or one in each location"),
                ));
            }
        };
        let cases = equations
            .iter()
            .map(|&(location, value)| Ok((self.system.at(automaton, location), self.term(value, scope)?)));
        first_of(name.line, cases.collect::<Reading<_>>()?)
    }

    #[inline(never)]
    fn call(&mut self, name: Name, arguments: &[Formula], scope: usize) -> Reading<Term> {
        Ok(match (name.text, arguments) {
            ("not", [only]) => not(self.condition(only, scope)?),
            ("+", [only]) => self.integer(only, scope)?,
            ("-", [only]) => apply(Negative, [self.integer(only, scope)?]),
            ("abs", [only]) => {
                let value = self.integer(only, scope)?;
                apply(Max, [value.clone(), apply(Negative, [value])])
            }
            ("sign", [only]) => apply(Max, [number(-1), apply(Min, [self.integer(only, scope)?, number(1)])]),
            ("min" | "max", [a, b]) => apply(
                if name.text == "min" { Min } else { Max },
                [self.integer(a, scope)?, self.integer(b, scope)?],
            ),
            _ => return Err(unsupported(name.line, &format!("functions ({})", excerpt(name.text)))),
        })
    }

    #[inline(never)]
    fn chain(&mut self, first: &Formula, rest: &[(&str, Formula)], scope: usize) -> Reading<Term> {
        let operator = match rest[0].0 {
            "and" => All,
            "or" => Any,
            "+" | "-" => Sum,
            _ => {
                let first = self.term(first, scope)?;
                return rest.iter().try_fold(first, |left, (sign, right)| {
                    within_limits(right.line, self.binary(left, sign, right, scope)?)
                });
            }
        };
        let mut parts = Vec::new();
        for (sign, formula) in
            std::iter::once(("", first)).chain(rest.iter().map(|(sign, each)| (*sign, each)))
        {
            let part = of_sort(formula.line, self.term(formula, scope)?, operator != Sum)?;
            parts.push(if sign == "-" { apply(Negative, [part]) } else { part });
        }
        Ok(apply(operator, parts))
    }

    fn binary(&mut self, left: Term, sign: &str, right: &Formula, scope: usize) -> Reading<Term> {
        let line = right.line;
        if sign == "in" {
            let Shape::Set(members) = &right.shape else {
                return Err(unsupported(line, "sets or lists (`in`)"));
            };
            let tests = members.iter().map(|member| equal(line, left.clone(), self.term(member, scope)?));
            return tests.collect::<Reading<Vec<_>>>().map(any);
        }
        let (operator, on_conditions) = match sign {
            "=>" => (Implies, true),
            "<=>" => (Equal, true),
            "=" => (Equal, left.is_condition),
            "!=" => (Unequal, left.is_condition),
            "<" => (Less, false),
            "<=" => (AtMost, false),
            ">" => (Greater, false),
            ">=" => (AtLeast, false),
            "*" => (Times, false),
            "div" => (Quotient, false),
            _ => (Remainder, false),
        };
        let (left, right) =
            (of_sort(line, left, on_conditions)?, of_sort(line, self.term(right, scope)?, on_conditions)?);
        if matches!(operator, Quotient | Remainder) {
            self.divided(line, operator, left, &right)
        } else {
            Ok(apply(operator, [left, right]))
        }
    }

    /// CIF rounds towards zero, and Retick down.
    #[inline(never)]
    fn divided(&self, line: usize, operator: Operator, left: Term, right: &Term) -> Reading<Term> {
        let divisor = match right.constant() {
            None => return Err(unsupported(line, "division by a variable")),
            Some(0) => return Err(fault(line, "this divides by zero")),
            Some(divisor) => divisor,
        };
        self.system.meter.spend(line, left.size)?;
        let size = if divisor > 0 { right.clone() } else { number(-divisor) };
        let mut value = apply(operator, [left.clone(), size.clone()]);
        if left.range(&self.system.ranges).0 < 0 {
            let mirrored = apply(Negative, [apply(operator, [apply(Negative, [left.clone()]), size])]);
            value = apply(If, [apply(Less, [left, number(0)]), mirrored, value]);
        }
        Ok(if divisor < 0 && operator == Quotient { apply(Negative, [value]) } else { value })
    }

    #[inline(never)]
    fn conditional(
        &mut self,
        cases: &[(Vec<Formula>, Formula)],
        otherwise: &Formula,
        scope: usize,
    ) -> Reading<Term> {
        let mut resolved = Vec::new();
        for (conditions, value) in cases {
            resolved.push((self.conditions(conditions, scope)?, self.term(value, scope)?));
        }
        resolved.push((truth(true), self.term(otherwise, scope)?));
        first_of(otherwise.line, resolved)
    }

    #[inline(never)]
    fn switch(
        &mut self,
        subject: &Formula,
        cases: &[(Option<Formula>, Formula)],
        scope: usize,
    ) -> Reading<Term> {
        let (line, mut resolved) = (subject.line, Vec::new());
        let meaning = if let Shape::Name(text) = subject.shape {
            Some(self.scopes.find(Name { text, line }, scope)?)
        } else {
            None
        };
        for (key, value) in cases {
            let condition = match (key, meaning) {
                (None, _) => truth(true),
                (Some(key), Some(Meaning::Scope(automaton))) => self.condition(key, automaton)?,
                (Some(key), _) => {
                    let subject = self.term(subject, scope)?;
                    self.system.meter.spend(line, subject.size)?;
                    equal(key.line, subject, self.term(key, scope)?)?
                }
            };
            resolved.push((condition, self.term(value, scope)?));
        }
        first_of(line, resolved)
    }

    pub fn domain(
        &mut self,
        name: Name,
        mut data_type: &'a Type<'a>,
        mut scope: usize,
    ) -> Reading<(Sort, Range)> {
        let refusal = |problem: &str| Err(fault(name.line, format!("{} {problem}", excerpt(name.text))));
        for _ in 0..MOST_DEPTH {
            match data_type {
                Type::Bool => return Ok((Sort::Bool, (0, 1))),
                Type::Int(None) => {
                    return refusal("is an integer with no range; give it one, as in `int[0..9]`");
                }
                Type::Int(Some([least, most])) => {
                    return match self
                        .integer(least, scope)?
                        .constant()
                        .zip(self.integer(most, scope)?.constant())
                    {
                        None => refusal("has a range that is not constant"),
                        Some((least, most)) if least > most => refusal("has an empty range"),
                        Some((least, most)) if most.max(-least) > MAX_BOUND.into() => {
                            Err(too_many(name.line, MAX_BOUND as usize, "as an end of a range"))
                        }
                        Some(range) => Ok((Sort::Int, range)),
                    };
                }
                Type::Named(named) => match self.scopes.find(*named, scope)? {
                    Meaning::Enumeration(first, count) => {
                        return Ok((Sort::Enumeration(first), (0, count as i64 - 1)));
                    }
                    Meaning::Type(inner, its_scope) => (data_type, scope) = (inner, its_scope),
                    _ => return Err(fault(named.line, format!("{} is not a type", excerpt(named.text)))),
                },
            }
        }
        refusal("has a type that is defined by itself")
    }
}
