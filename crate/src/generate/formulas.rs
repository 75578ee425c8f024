//! A model's expressions as code. What the languages lack, such as a division that rounds down, becomes statements
//! that fill a scratch cell. No expression can fail, so those may all run before they are needed.

use super::code::{Arm, Array, Place, Statement, all, any, binary, is_infix, not, plus, when};
use super::names::Names;
use crate::engine::Slot;
use crate::expression::fold::{number, truth};
use crate::expression::{Expr, Operator, Range, Term, VariableId};
use crate::model::{Action, Model};
use std::collections::HashMap;
use std::ptr;

/// What the code needs of the machine.
#[derive(Default)]
pub(super) struct Needs {
    pub scratch: usize,
    /// Some value does not fit 32 bits.
    pub is_wide: bool,
}

/// A formula of the code, and a range that has all its values.
#[derive(Clone)]
struct Integer {
    formula: Expr,
    range: Range,
}

impl Integer {
    fn exactly(value: i64) -> Integer {
        Integer { formula: number(value), range: Range::exactly(value) }
    }
}

/// The formulas of one stretch of code, which all read one array.
pub(super) struct Formulas<'a> {
    model: &'a Model,
    names: &'a Names,
    array: Array,
    needs: &'a mut Needs,
    /// To be run before any of the formulas is read.
    pub preparation: Vec<Statement>,
    /// The model's terms whose value is at hand without an operator, by their addresses.
    prepared: HashMap<*const Term, Integer>,
    /// How many scratch cells are taken.
    scratch: usize,
}

impl<'a> Formulas<'a> {
    pub fn new(model: &'a Model, names: &'a Names, array: Array, needs: &'a mut Needs) -> Self {
        Formulas { model, names, array, needs, preparation: Vec::new(), prepared: HashMap::new(), scratch: 0 }
    }

    /// The guard holds, and every update stays in range.
    pub fn is_open(&mut self, action: &Action) -> Expr {
        let mut conditions = Vec::new();
        if let Some(guard) = &action.guard {
            conditions.push(self.condition(guard));
        }
        for (variable, term) in &action.updates {
            let value = self.integer(term);
            let range = self.model.variables[*variable].range();
            conditions.push(compare(&Integer::exactly(range.least), Operator::AtMost, &value));
            conditions.push(compare(&value, Operator::AtMost, &Integer::exactly(range.most)));
        }
        all(conditions)
    }

    pub fn value(&mut self, term: &Term) -> Expr {
        self.integer(term).formula
    }

    /// A block is in one of the states from `first` to `last`.
    pub fn is_within(&self, block: usize, first: usize, last: usize) -> Expr {
        let Some(place) = self.names.place(self.array, Slot::Location(block)) else { return truth(true) };
        if first == last {
            return binary(place.read(), Operator::Equal, self.names.state(block, first));
        }

        let mut ends = Vec::new();
        if first > 0 {
            ends.push(binary(self.names.state(block, first), Operator::AtMost, place.read()));
        }
        if last + 1 < self.model.blocks[block].state_count() {
            ends.push(binary(place.read(), Operator::AtMost, self.names.state(block, last)));
        }
        all(ends)
    }

    fn condition(&mut self, term: &Term) -> Expr {
        match term {
            Term::Is(block, state) => self.is_within(*block, *state as usize, *state as usize),
            Term::Not(inner) => not(self.condition(inner)),
            Term::All(parts) => all(self.conditions_until(false, parts)),
            Term::Any(parts) => any(self.conditions_until(true, parts)),
            Term::Binary(Operator::Implies, premise, conclusion) => {
                let premise = self.condition(premise);
                let conclusion = self.condition(conclusion);
                any([not(premise), conclusion])
            }
            Term::Binary(operator, left, right) => {
                let left = self.integer(left);
                let right = self.integer(right);
                compare(&left, *operator, &right)
            }
            _ => compare(&self.integer(term), Operator::Equal, &Integer::exactly(1)),
        }
    }

    /// Stops at a part that decides the whole, so that nothing is prepared for those after it.
    fn conditions_until(&mut self, decisive: bool, parts: &[Expr]) -> Vec<Expr> {
        let mut conditions = Vec::new();
        for part in parts {
            let condition = self.condition(part);
            if condition.is(decisive) {
                return vec![condition];
            }
            conditions.push(condition);
        }
        conditions
    }

    /// A condition counts as 0 or 1.
    fn integer(&mut self, term: &Term) -> Integer {
        if let Some(known) = self.prepared.get(&ptr::from_ref(term)) {
            return known.clone();
        }

        let mut integer = self.translate(term);
        self.note_width(integer.range);
        if integer.range.is_single() {
            integer = Integer::exactly(integer.range.least);
        }
        if !is_infix(&integer.formula) {
            self.prepared.insert(term, integer.clone());
        }
        integer
    }

    fn note_width(&mut self, range: Range) {
        let largest = range.least.unsigned_abs().max(range.most.unsigned_abs());
        self.needs.is_wide |= largest > i32::MAX as u64;
    }

    fn translate(&mut self, term: &Term) -> Integer {
        match term {
            Term::Number(value) => Integer::exactly(*value),
            Term::Truth(value) => Integer::exactly((*value).into()),
            Term::Variable(variable) => self.variable(*variable),
            Term::Elapsed(_) => unreachable!("only a question reads a timer"),
            Term::Negate(inner) => {
                let inner = self.integer(inner);
                self.arithmetic(Integer::exactly(0), Operator::Subtract, inner)
            }
            Term::Sum(_) | Term::Binary(Operator::Add, ..) => self.sum(term.operands()),
            Term::Binary(operator, left, right) if !operator.gives_condition() => {
                let left = self.integer(left);
                let right = self.integer(right);
                self.arithmetic(left, *operator, right)
            }
            Term::If(test, yes, no) => {
                let test = self.condition(test);
                let yes = self.integer(yes);
                let no = self.integer(no);
                self.choose(test, yes, no)
            }
            Term::Named(name, inner) => {
                let value = self.integer(inner);
                let kept = self.keep(value, Some(name));
                self.prepared.insert(ptr::from_ref::<Term>(inner), kept.clone());
                kept
            }
            Term::Is(..) | Term::Not(_) | Term::All(_) | Term::Any(_) | Term::Binary(..) => {
                let test = self.condition(term);
                self.choose(test, Integer::exactly(1), Integer::exactly(0))
            }
        }
    }

    fn variable(&self, variable: VariableId) -> Integer {
        let range = self.model.variables[variable].range();
        match self.names.place(self.array, Slot::Variable(variable)) {
            Some(place) => Integer { formula: place.read(), range },
            None => Integer::exactly(range.least),
        }
    }

    /// Adds from left to right, so each partial sum must fit the machine too. Numbers at the start become one.
    fn sum<'t>(&mut self, parts: impl Iterator<Item = &'t Expr>) -> Integer {
        let mut summands = vec![number(0)];
        let mut range = Range::exactly(0);
        for part in parts {
            let part = self.integer(part);
            let is_zero_so_far = range == Range::exactly(0);
            range = Range::combine(Operator::Add, range, part.range);
            self.note_width(range);

            match &*part.formula {
                _ if range.is_single() => summands = vec![number(range.least)],
                Term::Sum(inner) if is_zero_so_far => summands = inner.clone(),
                _ if is_zero_so_far => summands = vec![part.formula],
                _ => summands.push(part.formula),
            }
        }

        let formula = if summands.len() == 1 { summands.remove(0) } else { Term::Sum(summands).into() };
        Integer { formula, range }
    }

    fn arithmetic(&mut self, left: Integer, operator: Operator, right: Integer) -> Integer {
        let range = Range::combine(operator, left.range, right.range);
        if left.range.is_single() && right.range.is_single() {
            return Integer::exactly(range.least);
        }
        match operator {
            Operator::Divide => self.divide(left, operator, right.range.least, range),
            Operator::Remainder => {
                let divisor = right.range.least;
                self.divide(left, operator, divisor, Range::of_remainders(divisor))
            }
            Operator::Min | Operator::Max => Integer { formula: self.extreme(left, operator, right), range },
            _ => Integer { formula: binary(left.formula, operator, right.formula), range },
        }
    }

    /// A minimum or a maximum, which the languages do not have as operators.
    fn extreme(&mut self, left: Integer, operator: Operator, right: Integer) -> Expr {
        let left = self.keep(left, None);
        let right = self.keep(right, None);
        let is_less = compare(&left, Operator::Less, &right);
        let chosen = match operator {
            Operator::Min => self.choose(is_less, left, right),
            _ => self.choose(is_less, right, left),
        };
        chosen.formula
    }

    /// A quotient or a remainder that has this range. Both languages round towards 0, which is one too high where the
    /// remainder and the divisor differ in sign.
    fn divide(&mut self, dividend: Integer, operator: Operator, divisor: i64, range: Range) -> Integer {
        let signs_agree = if divisor > 0 { dividend.range.least >= 0 } else { dividend.range.most <= 0 };
        if signs_agree || range.is_single() {
            return Integer { formula: binary(dividend.formula, operator, number(divisor)), range };
        }

        let dividend = self.keep(dividend, None).formula;
        let cell = self.new_cell();
        self.preparation.push(Statement::Set(cell, binary(dividend.clone(), operator, number(divisor))));

        let remainder = binary(dividend, Operator::Remainder, number(divisor));
        let signs_differ = if divisor > 0 {
            binary(remainder, Operator::Less, number(0))
        } else {
            binary(number(0), Operator::Less, remainder)
        };
        let correction = if operator == Operator::Divide { -1 } else { divisor };
        let correct = Statement::Set(cell, plus(cell.read(), correction));
        self.preparation.extend(when(signs_differ, vec![correct]));
        Integer { formula: cell.read(), range }
    }

    fn choose(&mut self, test: Expr, yes: Integer, no: Integer) -> Integer {
        if let Term::Truth(holds) = *test {
            return if holds { yes } else { no };
        }
        let cell = self.new_cell();
        let arm = Arm { condition: test, body: vec![Statement::Set(cell, yes.formula)] };
        self.preparation.push(Statement::If(vec![arm], vec![Statement::Set(cell, no.formula)]));
        Integer { formula: cell.read(), range: yes.range.hull(no.range) }
    }

    /// For a value that is read more than once.
    fn keep(&mut self, integer: Integer, name: Option<&str>) -> Integer {
        if !is_infix(&integer.formula) {
            return integer;
        }
        if let Some(name) = name {
            self.preparation.push(Statement::Comment(format!("let {name}")));
        }
        let cell = self.new_cell();
        self.preparation.push(Statement::Set(cell, integer.formula));
        Integer { formula: cell.read(), range: integer.range }
    }

    fn new_cell(&mut self) -> Place {
        let cell = Place::Element(Array::Scratch, self.scratch);
        self.scratch += 1;
        self.needs.scratch = self.needs.scratch.max(self.scratch);
        cell
    }
}

/// Decides what the ranges decide, since compilers warn of a comparison that cannot fail.
fn compare(left: &Integer, operator: Operator, right: &Integer) -> Expr {
    match operator {
        Operator::Unequal => return not(compare(left, Operator::Equal, right)),
        Operator::Greater => return compare(right, Operator::Less, left),
        Operator::AtLeast => return compare(right, Operator::AtMost, left),
        _ => {}
    }
    if left.formula == right.formula {
        return truth(operator != Operator::Less);
    }
    match Range::combine(operator, left.range, right.range) {
        Range::TRUE => truth(true),
        Range::FALSE => truth(false),
        _ => binary(left.formula.clone(), operator, right.formula.clone()),
    }
}
