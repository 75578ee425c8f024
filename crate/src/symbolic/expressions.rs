//! Expressions as diagrams. A condition is a set, and an integer is a set for each of its values.

use super::diagram::{Change, Diagrams, Set};
use super::layout::{Layout, Slot};
use crate::error::{Error, Result};
use crate::model::{Expr, Model, Operator, Term, VariableId};
use crate::text::grouped;
use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

/// The most values, or pairs of them, that one operator may have to tell apart.
const MOST_CASES: usize = 1 << 18;

/// In the order of the values. The sets are disjoint, and none is empty.
type Cases = Vec<(i64, Set)>;

pub(super) struct Compiler<'a> {
    pub model: &'a Model,
    pub layout: &'a Layout,
    pub diagrams: &'a Diagrams,
    /// By address, with the expression to keep that address taken.
    conditions: HashMap<*const Term, (Expr, Set)>,
}

impl<'a> Compiler<'a> {
    pub fn new(model: &'a Model, layout: &'a Layout, diagrams: &'a Diagrams) -> Self {
        Compiler { model, layout, diagrams, conditions: HashMap::new() }
    }

    /// The states where a slot has one of these values, as the model counts them.
    pub fn range(&self, slot: Slot, values: Range<i64>) -> Result<Set> {
        let (least, size) = (slot.least(self.model), i64::from(slot.size(self.model)));
        let [start, end] =
            [values.start, values.end].map(|value| value.saturating_sub(least).clamp(0, size) as u32);
        match self.layout.place(slot) {
            Some(place) => self.diagrams.range(place, start..end),
            None => Ok(self.diagrams.constant(start == 0 && end > 0)),
        }
    }

    pub fn change(&self, slot: Slot, change: Change) -> Result<Set> {
        self.layout
            .place(slot)
            .map_or_else(|| Ok(self.diagrams.constant(true)), |place| self.diagrams.change(place, change))
    }

    pub fn condition(&mut self, expr: &Expr) -> Result<Set> {
        if let Some((_, known)) = self.conditions.get(&std::ptr::from_ref::<Term>(expr)) {
            return Ok(known.clone());
        }
        let diagrams = self.diagrams;
        let set = match &**expr {
            Term::Truth(truth) => diagrams.constant(*truth),
            Term::Is(block, location) => {
                self.range(Slot::Location(*block), i64::from(*location)..i64::from(*location) + 1)?
            }
            Term::Not(inner) => self.condition(inner)?.not()?,
            Term::All(parts) => diagrams.all(parts.iter().map(|part| self.condition(part)))?,
            Term::Any(parts) => diagrams.any(parts.iter().map(|part| self.condition(part)))?,
            Term::Named(_, inner) => self.condition(inner)?,
            Term::If(test, yes, no) => {
                self.condition(test)?.choose(&self.condition(yes)?, &self.condition(no)?)?
            }
            Term::Binary(Operator::Implies, left, right) => {
                self.condition(left)?.not()?.or(&self.condition(right)?)?
            }
            Term::Binary(operator, left, right) => self.comparison(*operator, left, right)?,
            _ => unreachable!("conditions and integers do not mix"),
        };
        self.conditions.insert(std::ptr::from_ref::<Term>(expr), (expr.clone(), set.clone()));
        Ok(set)
    }

    fn comparison(&mut self, operator: Operator, left: &Expr, right: &Expr) -> Result<Set> {
        let diagrams = self.diagrams;
        // Three values tell what any comparison does below, at and above a number.
        let sides = |flip: i64| [-1, 0, 1].map(|side| operator.apply(flip * side, 0) != 0);
        let threshold = match (shifted(left), shifted(right)) {
            (Some((Some(slot), more)), Some((None, number))) => {
                Some((slot, number.saturating_sub(more), sides(1)))
            }
            (Some((None, number)), Some((Some(slot), more))) => {
                Some((slot, number.saturating_sub(more), sides(-1)))
            }
            _ => None,
        };
        if let Some((slot, number, holds)) = threshold {
            let ranges =
                [i64::MIN..number, number..number.saturating_add(1), number.saturating_add(1)..i64::MAX];
            return diagrams.any(
                ranges.into_iter().zip(holds).filter(|each| each.1).map(|each| self.range(slot, each.0)),
            );
        }
        let (left, right) = (self.cases(left)?, self.cases(right)?);
        let mut below = vec![diagrams.constant(false)];
        for (_, set) in &right {
            below.push(below[below.len() - 1].or(set)?);
        }
        diagrams.any(left.iter().map(|(value, set)| {
            let (less, at_most) = (
                right.partition_point(|each| each.0 < *value),
                right.partition_point(|each| each.0 <= *value),
            );
            let parts = [Ok(below[less].clone()), below[at_most].minus(&below[less]), below[at_most].not()];
            set.and(&diagrams.any(parts.into_iter().zip(sides(-1)).filter(|each| each.1).map(|each| each.0))?)
        }))
    }

    fn cases(&mut self, expr: &Expr) -> Result<Cases> {
        let constant = |number| vec![(number, self.diagrams.constant(true))];
        match &**expr {
            Term::Number(number) => Ok(constant(*number)),
            Term::Named(_, inner) => self.cases(inner),
            Term::Variable(variable) => self.values_of(Slot::Variable(*variable)),
            Term::Elapsed(event) => self.values_of(Slot::Timer(*event)),
            Term::Negate(inner) => {
                Ok(self.cases(inner)?.into_iter().rev().map(|(value, set)| (-value, set)).collect())
            }
            Term::Sum(parts) => parts.iter().try_fold(constant(0), |sum, part| {
                let part = self.cases(part)?;
                self.combine(Operator::Add, &sum, &part)
            }),
            Term::If(test, yes, no) => {
                let (test, yes, no) = (self.condition(test)?, self.cases(yes)?, self.cases(no)?);
                let no = no.iter().map(|(value, set)| Ok((*value, set.minus(&test)?)));
                self.gather(yes.iter().map(|(value, set)| Ok((*value, set.and(&test)?))).chain(no))
            }
            Term::Binary(operator, left, right) if is_arithmetic(*operator) => {
                let (left, right) = (self.cases(left)?, self.cases(right)?);
                self.combine(*operator, &left, &right)
            }
            _ => {
                let holds = self.condition(expr)?;
                self.gather([Ok((0, holds.not()?)), Ok((1, holds))])
            }
        }
    }

    fn values_of(&self, slot: Slot) -> Result<Cases> {
        let (least, size) = (slot.least(self.model), slot.size(self.model));
        within_limit(size as usize)?;
        self.gather(
            (least..least + i64::from(size)).map(|value| Ok((value, self.range(slot, value..value + 1)?))),
        )
    }

    fn combine(&self, operator: Operator, left: &Cases, right: &Cases) -> Result<Cases> {
        within_limit(left.len().saturating_mul(right.len()))?;
        let pairs = left.iter().flat_map(|one| right.iter().map(move |other| (one, other)));
        self.gather(pairs.map(|(one, other)| Ok((operator.apply(one.0, other.0), one.1.and(&other.1)?))))
    }

    fn gather(&self, cases: impl IntoIterator<Item = Result<(i64, Set)>>) -> Result<Cases> {
        let mut by_value: BTreeMap<i64, Vec<Result<Set>>> = BTreeMap::new();
        for case in cases {
            let (value, set) = case?;
            if !set.is_empty() {
                by_value.entry(value).or_default().push(Ok(set));
            }
        }
        by_value.into_iter().map(|(value, sets)| Ok((value, self.diagrams.any(sets)?))).collect()
    }

    /// The states where an update stays in range, and the steps that make it there.
    pub fn update(&mut self, variable: VariableId, value: &Expr) -> Result<(Set, Set)> {
        let slot = Slot::Variable(variable);
        let (least, size) = (slot.least(self.model), i64::from(slot.size(self.model)));
        if let Some((_, more)) =
            shifted(value).filter(|&(own, more)| own == Some(slot) && (1 - size..size).contains(&more))
        {
            let fits = self.range(slot, least - more..least + size - more)?;
            return Ok((fits.clone(), fits.and(&self.change(slot, Change::Add(more as i32))?)?));
        }
        let mut cases = self.cases(value)?;
        cases.retain(|(value, _)| (least..least + size).contains(value));
        let steps = cases
            .iter()
            .map(|(value, set)| set.and(&self.change(slot, Change::Set((value - least) as u32))?));
        Ok((self.diagrams.any(cases.iter().map(|(_, set)| Ok(set.clone())))?, self.diagrams.any(steps)?))
    }
}

fn is_arithmetic(operator: Operator) -> bool {
    use Operator::{Add, Divide, Max, Min, Multiply, Remainder, Subtract};
    matches!(operator, Add | Subtract | Multiply | Divide | Remainder | Min | Max)
}

fn within_limit(cases: usize) -> Result<()> {
    let refusal =
        || format!("the symbolic engine tells at most {} values of an expression apart", grouped(MOST_CASES));
    if cases <= MOST_CASES { Ok(()) } else { Err(Error::TooLarge(refusal())) }
}

/// An expression that is a number, or a slot plus a number. Those cost the same whatever the slot's range.
fn shifted(expr: &Term) -> Option<(Option<Slot>, i64)> {
    match expr {
        Term::Number(number) => Some((None, *number)),
        Term::Variable(_) | Term::Elapsed(_) => Some((Slot::read_by(expr), 0)),
        Term::Named(_, inner) => shifted(inner),
        Term::Binary(operator @ (Operator::Add | Operator::Subtract), left, right) => {
            match (shifted(left)?, shifted(right)?) {
                ((slot, one), (None, other)) if *operator == Operator::Subtract => {
                    Some((slot, one.checked_sub(other)?))
                }
                ((slot, one), (None, other)) | ((None, one), (slot, other)) if *operator == Operator::Add => {
                    Some((slot, one.checked_add(other)?))
                }
                _ => None,
            }
        }
        _ => None,
    }
}
