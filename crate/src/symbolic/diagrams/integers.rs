//! Integers as diagrams: some sets of states, each with the value that the integer has there.
//!
//! One slot of a comparison or an update is its *pivot*, and is not split into its values. The integer is piecewise
//! linear in it. So `x + 3`, `min(x + 5, 1000)` and `(x + 1) % 5000` have one or two pieces whatever the range of `x`,
//! and `x + y` and `x * y` have one for each value of `y`.

use super::expressions::Compiler;
use super::kernel::Set;
use super::line::{FAR, Line, Run};
use super::ranges::FEW_VALUES;
use crate::engine::Slot;
use crate::error::{Error, Result};
use crate::expression::Range;
use crate::model::{Expr, Operator, Term};
use crate::text::grouped;
use std::collections::{BTreeMap, BTreeSet};

/// The most pieces, or pairs of them, that one operator may have to tell apart.
const MOST_CASES: u64 = 1 << 18;
/// A piece while it is merged: in two lists that may have doubled, and with a list of its own in a map.
const BYTES_PER_MERGED: usize = 4 * size_of::<Piece>() + 224;

/// A list of these is an integer. Its sets are disjoint, none is empty, and together they have every state. It is in
/// the order of its lines, so one whose lines are flat is in the order of its values.
#[derive(Clone)]
pub(super) struct Piece {
    pub line: Line,
    pub states: Set,
    /// It has every value that the pivot has in those states.
    pub span: Range,
}

impl Piece {
    /// How many it becomes when it is [flattened](Arithmetic::flattened).
    fn values(&self) -> u64 {
        if self.line.is_flat() { 1 } else { self.span.width() + 1 }
    }
}

pub(super) fn count_values(pieces: &[Piece]) -> u64 {
    pieces.iter().map(Piece::values).sum()
}

/// Works out the integers of one comparison or update.
pub(super) struct Arithmetic<'c, 'a> {
    compiler: &'c mut Compiler<'a>,
    pub pivot: Option<Slot>,
    /// All the values of the pivot. Without one, every line is flat, and any span will do.
    whole_span: Range,
}

impl<'c, 'a> Arithmetic<'c, 'a> {
    /// The pivot is the slot that is assigned to, if that is read, and else the widest. Of several slots, one with few
    /// values is no pivot: lines merge less often than values do, so long formulas would have more pieces.
    pub fn new(compiler: &'c mut Compiler<'a>, integers: &[&Expr], assigned: Option<Slot>) -> Self {
        let mut slots = BTreeSet::new();
        for integer in integers {
            add_operands(integer, &mut slots);
        }
        slots.retain(|&slot| compiler.layout.place(slot).is_some());
        if slots.len() > 1 {
            slots.retain(|&slot| compiler.extent(slot).width() >= FEW_VALUES);
        }

        let pivot =
            slots.into_iter().max_by_key(|&slot| (Some(slot) == assigned, compiler.extent(slot).width()));
        let whole_span = pivot.map_or(Range::exactly(0), |pivot| compiler.extent(pivot));
        Arithmetic { compiler, pivot, whole_span }
    }

    /// A condition counts as 0 or 1.
    pub fn pieces(&mut self, expr: &Expr) -> Result<Vec<Piece>> {
        match &**expr {
            Term::Number(number) => Ok(self.everywhere(Line::constant(*number))),
            Term::Named(_, inner) => self.pieces(inner),
            Term::Variable(variable) => self.of_slot(Slot::Variable(*variable)),
            Term::Elapsed(event) => self.of_slot(Slot::Timer(*event)),
            Term::Negate(inner) => {
                let inner = self.pieces(inner)?;
                self.combined(Operator::Subtract, &self.everywhere(Line::constant(0)), &inner)
            }
            Term::Sum(operands) => {
                let mut sum = self.everywhere(Line::constant(0));
                for operand in operands {
                    let operand = self.pieces(operand)?;
                    sum = self.combined(Operator::Add, &sum, &operand)?;
                }
                Ok(sum)
            }
            Term::If(test, yes, no) => {
                let yes = self.pieces(yes)?;
                let no = self.pieces(no)?;
                self.chosen(test, yes, no)
            }
            Term::Binary(operator, left, right) if !operator.gives_condition() => {
                let left = self.pieces(left)?;
                let right = self.pieces(right)?;
                self.binary(*operator, &left, &right)
            }
            _ => self.chosen(expr, self.everywhere(Line::constant(1)), self.everywhere(Line::constant(0))),
        }
    }

    fn everywhere(&self, line: Line) -> Vec<Piece> {
        vec![Piece { line, states: self.compiler.diagrams.full(), span: self.whole_span }]
    }

    fn of_slot(&self, slot: Slot) -> Result<Vec<Piece>> {
        if Some(slot) == self.pivot {
            return Ok(self.everywhere(Line::IDENTITY));
        }
        let extent = self.compiler.extent(slot);
        check_case_count(extent.width() + 1)?;

        let mut pieces = Vec::new();
        for value in extent.values() {
            let states = self.compiler.equals(slot, value)?;
            pieces.push(Piece { line: Line::constant(value), states, span: self.whole_span });
        }
        Ok(pieces)
    }

    fn chosen(&mut self, test: &Expr, yes: Vec<Piece>, no: Vec<Piece>) -> Result<Vec<Piece>> {
        let test = self.compiler.condition(test)?;
        let mut pieces = Vec::new();
        for piece in yes {
            pieces.push(Piece { states: piece.states.and(&test)?, ..piece });
        }
        for piece in no {
            pieces.push(Piece { states: piece.states.minus(&test)?, ..piece });
        }
        self.merged(pieces)
    }

    fn binary(&self, operator: Operator, left: &[Piece], right: &[Piece]) -> Result<Vec<Piece>> {
        let has_slope = |pieces: &[Piece]| pieces.iter().any(|piece| !piece.line.is_flat());
        match operator {
            Operator::Divide | Operator::Remainder => self.divided(operator, left, right[0].line.at(0)),
            Operator::Multiply if has_slope(left) && has_slope(right) => {
                self.combined(operator, &self.flattened(left)?, right)
            }
            _ => self.combined(operator, left, right),
        }
    }

    /// Of a product, one side is flat.
    fn combined(&self, operator: Operator, left: &[Piece], right: &[Piece]) -> Result<Vec<Piece>> {
        let mut pieces = Vec::new();
        self.each_pair(left, right, |both, other| {
            match operator {
                Operator::Add => pieces.push(Piece { line: both.line + other, ..both }),
                Operator::Subtract => pieces.push(Piece { line: both.line - other, ..both }),
                Operator::Multiply => pieces.push(Piece { line: both.line * other, ..both }),
                _ => {
                    let (if_less, otherwise) =
                        if operator == Operator::Min { (both.line, other) } else { (other, both.line) };
                    for (differences, line) in [(-FAR..=-1, if_less), (0..=FAR, otherwise)] {
                        if let Some(span) = (both.line - other).within(differences, both.span) {
                            pieces.push(self.part(&both, span, line)?);
                        }
                    }
                }
            }
            Ok(())
        })?;
        self.merged(pieces)
    }

    /// Visits what each left piece has in common with each right one. That has the left line, and comes with the right.
    pub fn each_pair(
        &self,
        left: &[Piece],
        right: &[Piece],
        mut visit: impl FnMut(Piece, Line) -> Result<()>,
    ) -> Result<()> {
        let pairs = left.len() as u64 * right.len() as u64;
        check_case_count(pairs)?;
        // A pair that has nothing in common makes no node, and must still count as work.
        self.compiler.diagrams.spend(pairs)?;

        for one in left {
            for other in right {
                let Some(span) = one.span.intersection(other.span) else { continue };
                let states = one.states.and(&other.states)?;
                if !states.is_empty() {
                    visit(Piece { line: one.line, states, span }, other.line)?;
                }
            }
        }
        Ok(())
    }

    /// A quotient or a remainder.
    fn divided(&self, operator: Operator, dividend: &[Piece], divisor: i64) -> Result<Vec<Piece>> {
        let is_remainder = operator == Operator::Remainder;
        let dividend = if is_remainder { &self.reduced(dividend, divisor)? } else { dividend };
        let runs = dividend.iter().map(|piece| piece.line.count_runs(divisor, piece.span)).sum();

        // A small divisor leaves many runs and few remainders.
        if is_remainder && runs > divisor.unsigned_abs() {
            return self.by_value(dividend, |value| operator.apply(value, divisor));
        }
        check_case_count(runs)?;

        let mut pieces = Vec::new();
        for piece in dividend {
            for Run { span, quotient, remainder } in piece.line.runs(divisor, piece.span) {
                pieces.push(self.part(piece, span, if is_remainder { remainder } else { quotient })?);
            }
        }
        self.merged(pieces)
    }

    /// An integer that leaves the same remainders. Many of its lines may have become one.
    fn reduced(&self, dividend: &[Piece], divisor: i64) -> Result<Vec<Piece>> {
        let mut pieces = dividend.to_vec();
        // With a larger divisor, the values of the new lines might not fit 64 bits.
        if let Ok(divisor) = i32::try_from(divisor).map(i128::from) {
            for Piece { line, .. } in &mut pieces {
                *line = Line { slope: line.slope % divisor, offset: line.offset.rem_euclid(divisor) };
            }
        }
        self.merged(pieces)
    }

    /// The same integer with flat lines only.
    pub fn flattened(&self, pieces: &[Piece]) -> Result<Vec<Piece>> {
        self.by_value(pieces, |value| value)
    }

    /// A function of an integer, worked out for one value after another.
    fn by_value(&self, pieces: &[Piece], function: impl Fn(i64) -> i64) -> Result<Vec<Piece>> {
        check_case_count(count_values(pieces))?;

        let mut flat = Vec::new();
        for piece in pieces {
            let line_at = |x| Line::constant(function(piece.line.at(x)));
            if piece.line.is_flat() {
                flat.push(Piece { line: line_at(0), ..piece.clone() });
                continue;
            }

            // The states of the piece may be a large diagram, so they are cut once for each result and no more often.
            let everywhere = &self.everywhere(piece.line)[0];
            let mut points = Vec::new();
            for x in piece.span.values() {
                points.push(self.part(everywhere, Range::exactly(x), line_at(x))?);
            }
            for alike in self.merged(points)? {
                flat.push(Piece { states: alike.states.and(&piece.states)?, ..alike });
            }
        }
        self.merged(flat)
    }

    /// The states of a piece in which the pivot lies in a part of its span, with another line.
    pub fn part(&self, piece: &Piece, span: Range, line: Line) -> Result<Piece> {
        let states = match self.pivot {
            Some(pivot) if span != piece.span => {
                piece.states.and(&self.compiler.range(pivot, span.least..span.most + 1)?)?
            }
            _ => piece.states.clone(),
        };
        Ok(Piece { line, states, span })
    }

    /// Makes an integer of some pieces, which come in any order and may be empty or have the same line.
    fn merged(&self, pieces: Vec<Piece>) -> Result<Vec<Piece>> {
        let _held = self.compiler.diagrams.hold_each(pieces.len(), BYTES_PER_MERGED)?;
        let mut by_line: BTreeMap<Line, (Range, Vec<Set>)> = BTreeMap::new();
        for Piece { line, states, span } in pieces.into_iter().filter(|piece| !piece.states.is_empty()) {
            let line = if span.is_single() { Line::constant(line.at(span.least)) } else { line };
            let (hull, sets) = by_line.entry(line).or_insert((span, Vec::new()));
            *hull = hull.hull(span);
            sets.push(states);
        }

        let mut merged = Vec::new();
        for (line, (span, sets)) in by_line {
            merged.push(Piece { line, states: self.compiler.diagrams.union(sets)?, span });
        }
        Ok(merged)
    }
}

/// Adds the slots that an integer calculates with. The conditions within it have pivots of their own.
fn add_operands(integer: &Term, slots: &mut BTreeSet<Slot>) {
    if integer.is_condition() {
        return;
    }
    slots.extend(Slot::read_by(integer));
    for operand in integer.operands() {
        add_operands(operand, slots);
    }
}

fn check_case_count(cases: u64) -> Result<()> {
    if cases > MOST_CASES {
        let most = grouped(MOST_CASES);
        return Err(Error::TooLarge(format!(
            "the symbolic engine tells at most {most} values of an expression apart"
        )));
    }
    Ok(())
}
