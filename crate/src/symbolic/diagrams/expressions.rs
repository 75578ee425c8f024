//! Conditions as sets of states, and updates as sets of steps. The integers within them are in
//! [`integers`](super::integers).

use super::integers::{Arithmetic, Piece, count_values};
use super::kernel::{Change, Diagrams, Set};
use super::layout::Layout;
use super::line::FAR;
use crate::engine::Slot;
use crate::error::Result;
use crate::expression;
use crate::model::{Expr, Model, Operator, Term, VariableId};
use std::collections::HashMap;
use std::ops::{Range, RangeInclusive};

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

    /// The values that the diagrams have for a slot.
    pub fn extent(&self, slot: Slot) -> expression::Range {
        self.layout.extent(self.model, slot)
    }

    /// The states where a slot has one of these values, as the model counts them.
    pub fn range(&self, slot: Slot, values: Range<i64>) -> Result<Set> {
        let expression::Range { least, most } = self.extent(slot);
        let size = most - least + 1;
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
        let diagrams = self.diagrams;
        let accepted = Accepted::by(operator);
        let mut arithmetic = Arithmetic::new(self, &[left, right], None);
        let left = arithmetic.pieces(left)?;
        let right = arithmetic.pieces(right)?;

        if left.len() as u64 * right.len() as u64 > count_values(&left) + count_values(&right) {
            let left = arithmetic.flattened(&left)?;
            let right = arithmetic.flattened(&right)?;
            return self.compare_values(&left, &right, accepted);
        }

        let mut sets = Vec::new();
        arithmetic.each_pair(&left, &right, |both, other| {
            for differences in accepted.differences() {
                if let Some(span) = (both.line - other).within(differences, both.span) {
                    sets.push(arithmetic.part(&both, span, both.line)?.states);
                }
            }
            Ok(())
        })?;
        diagrams.union(sets)
    }

    /// Of two integers whose lines are flat. Running unions of the right side make this linear in the values, where
    /// trying each pair would be quadratic.
    fn compare_values(&self, left: &[Piece], right: &[Piece], accepted: Accepted) -> Result<Set> {
        // At place k: the states where the right side has one of its first k values.
        let mut lowest = vec![self.diagrams.empty()];
        for (place, piece) in right.iter().enumerate() {
            lowest.push(lowest[place].or(&piece.states)?);
        }

        let mut sets = Vec::new();
        for piece in left {
            let below = &lowest[right.partition_point(|other| other.line < piece.line)];
            let at_most = &lowest[right.partition_point(|other| other.line <= piece.line)];
            let fitting = self.diagrams.union(accepted.right_sides(below, at_most)?)?;
            sets.push(piece.states.and(&fitting)?);
        }
        self.diagrams.union(sets)
    }

    /// Where the new value is the old one plus a number, that is one shift of all values. Anything else is one
    /// assignment for each value.
    pub fn update(&mut self, variable: VariableId, value: &Expr) -> Result<Update> {
        let slot = Slot::Variable(variable);
        let extent = self.extent(slot);
        let mut arithmetic = Arithmetic::new(self, &[value], Some(slot));

        let mut shifts = Vec::new();
        let mut assignments = Vec::new();
        for piece in arithmetic.pieces(value)? {
            let values = extent.least.into()..=extent.most.into();
            let Some(span) = piece.line.within(values, piece.span) else { continue };
            let piece = arithmetic.part(&piece, span, piece.line)?;
            if arithmetic.pivot == Some(slot) && piece.line.slope == 1 {
                shifts.push(piece);
            } else {
                assignments.push(piece);
            }
        }
        let assignments = arithmetic.flattened(&assignments)?;

        let mut in_range = Vec::new();
        let mut steps = Vec::new();
        for Piece { line, states, .. } in shifts.into_iter().chain(assignments) {
            let change = match line.slope {
                0 => Change::Set((line.at(0) - extent.least) as u32),
                _ => Change::Add(line.offset as i32),
            };
            steps.push(states.and(&self.change(slot, change)?)?);
            in_range.push(states);
        }
        Ok(Update { in_range: self.diagrams.union(in_range)?, steps: self.diagrams.union(steps)? })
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

    /// The values of the left side less the right at which the comparison holds.
    fn differences(self) -> impl Iterator<Item = RangeInclusive<i128>> {
        let parts = [(self.less, -FAR..=-1), (self.equal, 0..=0), (self.greater, 1..=FAR)];
        parts.into_iter().filter_map(|(holds, differences)| holds.then_some(differences))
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

#[cfg(test)]
mod tests {
    use super::super::kernel::Direction;
    use super::*;
    use crate::budget::Budget;
    use crate::expression::tests::terms;
    use crate::model::Situation;
    use fastrand::Rng;

    const POINTS_PER_TERM: usize = 60;

    /// It has the three states and the two variables that the random terms read, and each variable takes every value.
    fn model(x: &str, y: &str) -> Model {
        let text = format!(
            "event up, down\nplant P {{\ninitial a\nstates b, c\nvar x in {x} = 1\nvar y in {y} = 1
            on up do x := x + 1, y := y + 1\non down do x := x - 1, y := y - 1\n}}"
        );
        crate::language::read(&text).0.unwrap()
    }

    /// Half of the values are near the numbers of the terms, where comparisons change.
    fn point(model: &Model, rng: &mut Rng) -> Situation {
        let mut point = Situation::initial(model);
        point.locations[0] = rng.u32(..3);
        for (value, variable) in point.values.iter_mut().zip(&model.variables) {
            let near = rng.i32(-6..=6).clamp(variable.least, variable.most);
            *value = if rng.bool() { near } else { rng.i32(variable.least..=variable.most) };
        }
        point
    }

    fn check(model: &Model, terms: impl Iterator<Item = Expr>) {
        let rng = &mut Rng::with_seed(0);
        let layout = Layout::new(model).unwrap();
        let diagrams = Diagrams::new(&layout.sizes(), &Budget::default()).unwrap();
        let set_of = |point: &Situation| diagrams.point(&layout.encode(point)).unwrap();

        for term in terms {
            let mut compiler = Compiler::new(model, &layout, &diagrams);
            let points: Vec<_> = (0..POINTS_PER_TERM).map(|_| point(model, rng)).collect();
            if term.is_condition() {
                let set = compiler.condition(&term).unwrap();
                for point in points {
                    assert_eq!(
                        set.contains(&layout.encode(&point)),
                        term.holds(&point),
                        "{term:?} at {point:?}"
                    );
                }
                continue;
            }

            let variable = VariableId::new(rng.usize(..2));
            let update = compiler.update(variable, &term).unwrap();
            let relation = diagrams.relation([&update.steps], Direction::Forward).unwrap();
            for point in points {
                let mut next = point.clone();
                next.values[variable] = term.value(&point) as i32;
                let is_in_range = model.variables[variable].range().values().contains(&term.value(&point));
                let expected = if is_in_range { set_of(&next) } else { diagrams.empty() };

                assert_eq!(update.in_range.contains(&layout.encode(&point)), is_in_range);
                let image = set_of(&point).image(&relation, &diagrams.full()).unwrap();
                assert!(image == expected, "{variable:?} := {term:?} at {point:?}");
            }
        }
    }

    #[test]
    fn conditions_and_updates_are_right_at_single_points() {
        check(&model("-3..4", "1..5"), terms().step_by(3));
        check(&model("-40..45", "-1..3"), terms().step_by(2));
        check(&model("-2..1", "-9..60"), terms().skip(1).step_by(4));
    }
}
