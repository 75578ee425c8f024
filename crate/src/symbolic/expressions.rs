//! Expressions as diagrams. A condition is a set of states, and an integer is a set for each of its values.
//!
//! A slot plus a number is never split into its values where it is compared with a number or assigned to that slot. So
//! the usual guards and updates of a counter cost the same whatever its range.

use super::diagram::{Change, Diagrams, Set};
use super::layout::Layout;
use crate::engine::Slot;
use crate::error::{Error, Result};
use crate::model::{Expr, Model, Operator, Term, VariableId};
use crate::text::grouped;
use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

/// The most values, or pairs of them, that one operator may have to tell apart.
const MOST_CASES: usize = 1 << 18;

/// One value of an integer, and the states where it has that value. A list of them is in the order of the values. Its
/// sets are disjoint, and none is empty.
struct ValueCase {
    value: i64,
    states: Set,
}

/// An assignment to a variable.
pub(super) struct Update {
    /// The states where the new value lies in the variable's range.
    pub in_range: Set,
    /// The steps that make the assignment from those states.
    pub steps: Set,
}

pub(super) struct Compiler<'a> {
    pub model: &'a Model,
    pub layout: &'a Layout,
    pub diagrams: &'a Diagrams,
    /// A `let` is shared by all that use it, so conditions are known by their address. Each is kept beside its set, so
    /// that no other can get that address.
    conditions: HashMap<*const Term, (Expr, Set)>,
}

impl<'a> Compiler<'a> {
    pub fn new(model: &'a Model, layout: &'a Layout, diagrams: &'a Diagrams) -> Self {
        Compiler { model, layout, diagrams, conditions: HashMap::new() }
    }

    /// The states where a slot has one of these values, as the model counts them.
    pub fn range(&self, slot: Slot, values: Range<i64>) -> Result<Set> {
        let least = slot.least(self.model);
        let size = i64::from(slot.size(self.model));
        let start = values.start.saturating_sub(least).clamp(0, size) as u32;
        let end = values.end.saturating_sub(least).clamp(0, size) as u32;

        match self.layout.place(slot) {
            Some(place) => self.diagrams.range(place, start..end),
            None => Ok(self.diagrams.constant((start..end).contains(&0))),
        }
    }

    /// The states where a slot has this value, as the model counts it.
    pub fn equals(&self, slot: Slot, value: i64) -> Result<Set> {
        self.range(slot, value..value.saturating_add(1))
    }

    /// The steps that make this change to a slot. One that has a single value has nothing to change.
    pub fn change(&self, slot: Slot, change: Change) -> Result<Set> {
        match self.layout.place(slot) {
            Some(place) => self.diagrams.change(place, change),
            None => Ok(self.diagrams.full()),
        }
    }

    /// The states where a condition holds.
    pub fn condition(&mut self, expr: &Expr) -> Result<Set> {
        let address = std::ptr::from_ref::<Term>(expr);
        if let Some((_, known)) = self.conditions.get(&address) {
            return Ok(known.clone());
        }

        let set = self.new_condition(expr)?;
        self.conditions.insert(address, (expr.clone(), set.clone()));
        Ok(set)
    }

    /// The states where each of some conditions holds.
    pub fn conditions<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> Result<Vec<Set>> {
        let mut sets = Vec::new();
        for expr in exprs {
            sets.push(self.condition(expr)?);
        }
        Ok(sets)
    }

    fn new_condition(&mut self, term: &Term) -> Result<Set> {
        match term {
            Term::Truth(truth) => Ok(self.diagrams.constant(*truth)),
            Term::Is(block, location) => self.equals(Slot::Location(*block), i64::from(*location)),
            Term::Not(inner) => self.condition(inner)?.not(),
            Term::All(operands) => self.diagrams.intersection(self.conditions(operands)?),
            Term::Any(operands) => self.diagrams.union(self.conditions(operands)?),
            Term::Named(_, inner) => self.condition(inner),
            Term::If(test, yes, no) => {
                let test = self.condition(test)?;
                let yes = self.condition(yes)?;
                let no = self.condition(no)?;
                test.if_then_else(&yes, &no)
            }
            Term::Binary(Operator::Implies, premise, conclusion) => {
                let vacuous = self.condition(premise)?.not()?;
                vacuous.or(&self.condition(conclusion)?)
            }
            Term::Binary(operator, left, right) => self.comparison(*operator, left, right),
            _ => unreachable!("conditions and integers do not mix"),
        }
    }

    fn comparison(&mut self, operator: Operator, left: &Expr, right: &Expr) -> Result<Set> {
        let accepted = Accepted::by(operator);
        if let Some(left) = Offset::of(left)
            && let Some(right) = Offset::of(right)
        {
            if let (Some(slot), None) = (left.slot, right.slot) {
                let number = right.number.saturating_sub(left.number);
                return self.compare_with_number(slot, number, accepted);
            }
            if let (None, Some(slot)) = (left.slot, right.slot) {
                let number = left.number.saturating_sub(right.number);
                return self.compare_with_number(slot, number, accepted.mirrored());
            }
        }

        let left = self.cases(left)?;
        let right = self.cases(right)?;
        self.compare_cases(&left, &right, accepted)
    }

    fn compare_with_number(&self, slot: Slot, number: i64, accepted: Accepted) -> Result<Set> {
        let mut sets = Vec::new();
        if accepted.less {
            sets.push(self.range(slot, i64::MIN..number)?);
        }
        if accepted.equal {
            sets.push(self.equals(slot, number)?);
        }
        if accepted.greater {
            sets.push(self.range(slot, number.saturating_add(1)..i64::MAX)?);
        }
        self.diagrams.union(sets)
    }

    /// Running unions of the right side make this linear in the cases, where trying each pair would be quadratic.
    fn compare_cases(&self, left: &[ValueCase], right: &[ValueCase], accepted: Accepted) -> Result<Set> {
        // At place k: the states where the right side has one of its first k values.
        let mut lowest = vec![self.diagrams.empty()];
        for (place, case) in right.iter().enumerate() {
            lowest.push(lowest[place].or(&case.states)?);
        }

        let mut sets = Vec::new();
        for case in left {
            let below = &lowest[right.partition_point(|other| other.value < case.value)];
            let at_most = &lowest[right.partition_point(|other| other.value <= case.value)];
            let fitting = self.diagrams.union(accepted.right_sides(below, at_most)?)?;
            sets.push(case.states.and(&fitting)?);
        }
        self.diagrams.union(sets)
    }

    /// The values of an integer. A condition counts as 0 or 1.
    fn cases(&mut self, expr: &Expr) -> Result<Vec<ValueCase>> {
        match &**expr {
            Term::Number(number) => Ok(self.cases_of_number(*number)),
            Term::Named(_, inner) => self.cases(inner),
            Term::Variable(variable) => self.cases_of_slot(Slot::Variable(*variable)),
            Term::Elapsed(event) => self.cases_of_slot(Slot::Timer(*event)),
            Term::Negate(inner) => {
                let descending = self.cases(inner)?.into_iter().rev();
                Ok(descending.map(|case| ValueCase { value: -case.value, ..case }).collect())
            }
            Term::Sum(operands) => {
                let mut sum = self.cases_of_number(0);
                for operand in operands {
                    let operand = self.cases(operand)?;
                    sum = self.combine(Operator::Add, &sum, &operand)?;
                }
                Ok(sum)
            }
            Term::If(test, yes, no) => self.cases_of_if(test, yes, no),
            Term::Binary(operator, left, right) if !operator.gives_condition() => {
                let left = self.cases(left)?;
                let right = self.cases(right)?;
                self.combine(*operator, &left, &right)
            }
            _ => {
                let holds = self.condition(expr)?;
                let mut cases = CaseCollector::default();
                cases.add(0, holds.not()?);
                cases.add(1, holds);
                cases.finish(self.diagrams)
            }
        }
    }

    fn cases_of_number(&self, value: i64) -> Vec<ValueCase> {
        vec![ValueCase { value, states: self.diagrams.full() }]
    }

    fn cases_of_slot(&self, slot: Slot) -> Result<Vec<ValueCase>> {
        let least = slot.least(self.model);
        let size = slot.size(self.model);
        check_case_count(size as usize)?;

        let mut cases = CaseCollector::default();
        for value in least..least + i64::from(size) {
            cases.add(value, self.equals(slot, value)?);
        }
        cases.finish(self.diagrams)
    }

    fn cases_of_if(&mut self, test: &Expr, yes: &Expr, no: &Expr) -> Result<Vec<ValueCase>> {
        let test = self.condition(test)?;
        let yes = self.cases(yes)?;
        let no = self.cases(no)?;

        let mut cases = CaseCollector::default();
        for case in &yes {
            cases.add(case.value, case.states.and(&test)?);
        }
        for case in &no {
            cases.add(case.value, case.states.minus(&test)?);
        }
        cases.finish(self.diagrams)
    }

    fn combine(&self, operator: Operator, left: &[ValueCase], right: &[ValueCase]) -> Result<Vec<ValueCase>> {
        check_case_count(left.len().saturating_mul(right.len()))?;

        let mut cases = CaseCollector::default();
        for one in left {
            for other in right {
                cases.add(operator.apply(one.value, other.value), one.states.and(&other.states)?);
            }
        }
        cases.finish(self.diagrams)
    }

    pub fn update(&mut self, variable: VariableId, value: &Expr) -> Result<Update> {
        let slot = Slot::Variable(variable);
        let least = slot.least(self.model);
        let size = i64::from(slot.size(self.model));
        let values = least..least + size;

        // `x := x + n` is one shift of all values.
        if let Some(offset) = Offset::of(value)
            && offset.slot == Some(slot)
            && (1 - size..size).contains(&offset.number)
        {
            let in_range = self.range(slot, values.start - offset.number..values.end - offset.number)?;
            let steps = in_range.and(&self.change(slot, Change::Add(offset.number as i32))?)?;
            return Ok(Update { in_range, steps });
        }

        // Anything else is one assignment for each value.
        let mut cases = self.cases(value)?;
        cases.retain(|case| values.contains(&case.value));
        let in_range = self.diagrams.union(cases.iter().map(|case| case.states.clone()).collect())?;

        let mut steps = Vec::new();
        for case in &cases {
            let assignment = self.change(slot, Change::Set((case.value - least) as u32))?;
            steps.push(case.states.and(&assignment)?);
        }
        Ok(Update { in_range, steps: self.diagrams.union(steps)? })
    }
}

/// Gathers the cases of an integer, in any order and with a value any number of times.
#[derive(Default)]
struct CaseCollector(BTreeMap<i64, Vec<Set>>);

impl CaseCollector {
    fn add(&mut self, value: i64, states: Set) {
        if !states.is_empty() {
            self.0.entry(value).or_default().push(states);
        }
    }

    fn finish(self, diagrams: &Diagrams) -> Result<Vec<ValueCase>> {
        let mut cases = Vec::new();
        for (value, sets) in self.0 {
            cases.push(ValueCase { value, states: diagrams.union(sets)? });
        }
        Ok(cases)
    }
}

/// Whether a comparison holds when its left side is less than the right, equal to it, and greater.
#[derive(Clone, Copy)]
struct Accepted {
    less: bool,
    equal: bool,
    greater: bool,
}

impl Accepted {
    fn by(comparison: Operator) -> Self {
        Accepted {
            less: comparison.apply(0, 1) != 0,
            equal: comparison.apply(0, 0) != 0,
            greater: comparison.apply(1, 0) != 0,
        }
    }

    /// With the two sides swapped.
    fn mirrored(self) -> Self {
        Accepted { less: self.greater, equal: self.equal, greater: self.less }
    }

    /// For one value of the left side: the sets in which the comparison holds. Takes the states where the right side is
    /// below that value, and those where it is at most that value.
    fn right_sides(self, below: &Set, at_most: &Set) -> Result<Vec<Set>> {
        let same = at_most.minus(below)?;
        let above = at_most.not()?;

        let mut sets = Vec::new();
        if self.greater {
            sets.push(below.clone());
        }
        if self.equal {
            sets.push(same);
        }
        if self.less {
            sets.push(above);
        }
        Ok(sets)
    }
}

/// A number, or a slot plus a number.
#[derive(Clone, Copy)]
struct Offset {
    slot: Option<Slot>,
    number: i64,
}

impl Offset {
    /// `None` for an expression of any other form.
    fn of(term: &Term) -> Option<Offset> {
        match term {
            Term::Number(number) => Some(Offset { slot: None, number: *number }),
            Term::Variable(_) | Term::Elapsed(_) => Some(Offset { slot: Slot::read_by(term), number: 0 }),
            Term::Named(_, inner) => Offset::of(inner),
            Term::Binary(Operator::Add, left, right) => Offset::of(left)?.plus(Offset::of(right)?),
            Term::Binary(Operator::Subtract, left, right) => Offset::of(left)?.minus(Offset::of(right)?),
            _ => None,
        }
    }

    fn plus(self, other: Offset) -> Option<Offset> {
        if self.slot.is_some() && other.slot.is_some() {
            return None;
        }
        Some(Offset { slot: self.slot.or(other.slot), number: self.number.checked_add(other.number)? })
    }

    fn minus(self, other: Offset) -> Option<Offset> {
        if other.slot.is_some() {
            return None;
        }
        Some(Offset { slot: self.slot, number: self.number.checked_sub(other.number)? })
    }
}

fn check_case_count(cases: usize) -> Result<()> {
    if cases > MOST_CASES {
        let most = grouped(MOST_CASES);
        return Err(Error::TooLarge(format!(
            "the symbolic engine tells at most {most} values of an expression apart"
        )));
    }
    Ok(())
}
