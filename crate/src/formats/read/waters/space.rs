//! The values that variables and locations can take, and the limit of work, which also pays for searches among them.

use super::primes::{present_id, variable_of};
use crate::expression::search::{self, Branching, Verdict};
use crate::expression::simplify::truth;
use crate::expression::{Coordinate, Domain, Expr, Range, Term};
use crate::formats::{Reading, past_limit};
use std::cell::Cell;

/// About one for each term or byte of a name that is written out or searched.
const MOST_WORK: usize = 50_000_000;
const WORK_OF_AN_ITEM: usize = 50;
const MOST_TERMS: usize = 2_000;
const MOST_WORK_OF_A_SEARCH: usize = 1_000_000;

pub(super) struct Space {
    pub variables: Vec<Range>,
    /// How many states each automaton has.
    pub states: Vec<usize>,
    work_left: Cell<usize>,
}

impl Domain for Space {
    /// The next value of a variable has the same range as its present one.
    fn range(&self, coordinate: Coordinate) -> Range {
        match coordinate {
            Coordinate::Variable(id) => self.variables[variable_of(id)],
            Coordinate::Location(automaton) => Range::new(0, self.states[automaton] as i64 - 1),
        }
    }
}

impl Space {
    /// What a file spells out itself never passes the limit.
    pub fn new(file_bytes: usize) -> Self {
        Space { variables: Vec::new(), states: Vec::new(), work_left: Cell::new(MOST_WORK + 8 * file_bytes) }
    }

    pub fn spend(&self, work: usize, line: usize) -> Reading<()> {
        let Some(left) = self.work_left.get().checked_sub(work) else {
            self.work_left.set(0);
            return Err(past_limit(line, "writing out this module takes more than 50,000,000 steps"));
        };
        self.work_left.set(left);
        Ok(())
    }

    /// For something that is kept, such as a state or a transition.
    pub fn spend_on_item(&self, bytes: usize, line: usize) -> Reading<()> {
        self.spend(WORK_OF_AN_ITEM + bytes, line)
    }

    /// Refuses an expression that is too long, or whose value may leave Java's integers.
    pub fn check(&self, term: &Expr, line: usize) -> Reading<()> {
        if term.size() > MOST_TERMS {
            return Err(past_limit(line, "an expression may have at most 2,000 terms"));
        }
        self.spend(term.size(), line)?;

        let range = term.range(self);
        if range.least < i32::MIN.into() || range.most > i32::MAX.into() {
            return Err(past_limit(line, "the value of this expression may need more than 32 bits"));
        }
        Ok(())
    }

    /// The condition that an automaton is in a state.
    pub fn is_at(&self, automaton: usize, state: usize) -> Expr {
        if self.states[automaton] == 1 { truth(true) } else { Expr::new(Term::Is(automaton, state as u32)) }
    }

    pub fn may_be_negative(&self, term: &Term) -> bool {
        term.range(self).least < 0
    }

    /// Whether some present values meet a condition, reachable or not.
    pub fn can_hold(&self, condition: &Expr, line: usize) -> Reading<Verdict> {
        let finding = search::can_hold(condition, self, Branching::FirstOpen, MOST_WORK_OF_A_SEARCH);

        // A condition that is too long to search pays in full too, which bounds how many of those are made.
        let work = if finding.answer == Verdict::Undecided { MOST_WORK_OF_A_SEARCH } else { finding.work };
        self.spend(work, line)?;
        Ok(finding.answer)
    }

    pub fn never_holds(&self, condition: &Expr, line: usize) -> Reading<bool> {
        Ok(self.can_hold(condition, line)? == Verdict::No)
    }

    /// The values of a variable that meet a condition, which reads nothing else. `None` if they are more than
    /// `most`, or take too long to find.
    pub fn values(
        &self,
        variable: usize,
        condition: &Expr,
        most: usize,
        line: usize,
    ) -> Reading<Option<Vec<i64>>> {
        let coordinate = Coordinate::Variable(present_id(variable));
        let finding = search::possible_values(condition, coordinate, self, most, MOST_WORK_OF_A_SEARCH);
        self.spend(finding.work, line)?;
        Ok(finding.answer)
    }
}
