//! The term of an expression, and its value. Its names are resolved, and conditions and integers do not mix.

use super::{Coordinate, EventId, Operator, Situation, VariableId};
use std::fmt;
use std::ops::Deref;
use std::rc::Rc;

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Term {
    Number(i64),
    Truth(bool),
    Variable(VariableId),
    /// A block, by its place in the model, is in this state.
    Is(usize, u32),
    /// Only in the condition of a question.
    Elapsed(EventId),
    Not(Expr),
    Negate(Expr),
    All(Vec<Expr>),
    Any(Vec<Expr>),
    /// A true condition counts as 1.
    Sum(Vec<Expr>),
    Binary(Operator, Expr, Expr),
    If(Expr, Expr, Expr),
    /// The use of a `let`.
    Named(Rc<str>, Expr),
}

/// A term that others may share, as all uses of a `let` do.
///
/// Sharing lets a short text stand for a term that is far too large to walk. So each term knows its size and its
/// depth, and whoever makes one from a file holds those against a limit first.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Expr(Rc<Node>);

#[derive(PartialEq, Eq)]
struct Node {
    size: u32,
    depth: u32,
    term: Term,
}

impl Expr {
    /// The term as it is. The constructors in [`fold`](super::fold) work out what is constant.
    pub fn new(term: Term) -> Expr {
        let mut size = 1u32;
        let mut depth = 1;
        for operand in term.operands() {
            size = size.saturating_add(operand.0.size);
            depth = depth.max(operand.0.depth + 1);
        }
        Expr(Rc::new(Node { size, depth, term }))
    }

    /// Its operators and operands, with each `let` written out. The count stops at 2^32 − 1.
    pub fn size(&self) -> usize {
        self.0.size as usize
    }

    /// How deep it nests, with each `let` written out. A term without operands has depth 1.
    pub fn depth(&self) -> usize {
        self.0.depth as usize
    }
}

impl From<Term> for Expr {
    fn from(term: Term) -> Expr {
        Expr::new(term)
    }
}

impl Deref for Expr {
    type Target = Term;

    #[inline(always)]
    fn deref(&self) -> &Term {
        &self.0.term
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.term.fmt(out)
    }
}

impl Term {
    /// The plain meaning. A condition is 0 or 1. No value on the way may leave 64 bits, which reading a model checks.
    pub fn value(&self, situation: &Situation) -> i64 {
        match self {
            Term::Number(number) => *number,
            Term::Truth(truth) => i64::from(*truth),
            Term::Variable(variable) => situation.values[*variable].into(),
            Term::Is(block, location) => i64::from(situation.locations[*block] == *location),
            Term::Elapsed(event) => situation.elapsed[*event].into(),
            Term::Not(inner) => i64::from(!inner.holds(situation)),
            Term::Negate(inner) => -inner.value(situation),
            Term::All(parts) => i64::from(parts.iter().all(|part| part.holds(situation))),
            Term::Any(parts) => i64::from(parts.iter().any(|part| part.holds(situation))),
            Term::Sum(parts) => parts.iter().map(|part| part.value(situation)).sum(),
            Term::Binary(operator, left, right) => {
                operator.apply(left.value(situation), right.value(situation))
            }
            Term::If(test, yes, _) if test.holds(situation) => yes.value(situation),
            Term::If(_, _, no) => no.value(situation),
            Term::Named(_, inner) => inner.value(situation),
        }
    }

    pub fn holds(&self, situation: &Situation) -> bool {
        self.value(situation) != 0
    }

    /// As opposed to an integer.
    pub fn is_condition(&self) -> bool {
        match self {
            Term::Truth(_) | Term::Is(..) | Term::Not(_) | Term::All(_) | Term::Any(_) => true,
            Term::Number(_) | Term::Variable(_) | Term::Elapsed(_) | Term::Negate(_) | Term::Sum(_) => false,
            Term::Binary(operator, ..) => operator.gives_condition(),
            Term::If(_, inner, _) | Term::Named(_, inner) => inner.is_condition(),
        }
    }

    /// Whether it is the plain `true`, or else the plain `false`.
    pub fn is(&self, truth: bool) -> bool {
        matches!(self, Term::Truth(own) if *own == truth)
    }

    /// The value of a number, of a truth, or of a name for one.
    pub fn constant(&self) -> Option<i64> {
        match self {
            Term::Number(number) => Some(*number),
            Term::Truth(truth) => Some(i64::from(*truth)),
            Term::Named(_, inner) => inner.constant(),
            _ => None,
        }
    }

    /// What a variable, or the test of a location, reads.
    pub fn coordinate(&self) -> Option<Coordinate> {
        match *self {
            Term::Variable(variable) => Some(Coordinate::Variable(variable)),
            Term::Is(block, _) => Some(Coordinate::Location(block)),
            _ => None,
        }
    }

    /// From left to right. The operand of a name is what it stands for.
    pub fn operands(&self) -> impl Iterator<Item = &Expr> {
        (0..).map_while(|place| self.operand(place))
    }

    #[inline]
    fn operand(&self, place: usize) -> Option<&Expr> {
        match (self, place) {
            (Term::All(parts) | Term::Any(parts) | Term::Sum(parts), _) => parts.get(place),
            (Term::Not(only) | Term::Negate(only) | Term::Named(_, only), 0) => Some(only),
            (Term::Binary(_, first, _) | Term::If(first, _, _), 0) => Some(first),
            (Term::Binary(_, _, second) | Term::If(_, second, _), 1) => Some(second),
            (Term::If(_, _, third), 2) => Some(third),
            _ => None,
        }
    }

    /// The same kind of term, with what `change` makes of each operand.
    pub fn map_operands(&self, change: impl Fn(&Expr) -> Expr) -> Term {
        match self {
            Term::Number(number) => Term::Number(*number),
            Term::Truth(truth) => Term::Truth(*truth),
            Term::Variable(variable) => Term::Variable(*variable),
            Term::Is(block, location) => Term::Is(*block, *location),
            Term::Elapsed(event) => Term::Elapsed(*event),
            Term::Not(inner) => Term::Not(change(inner)),
            Term::Negate(inner) => Term::Negate(change(inner)),
            Term::All(parts) => Term::All(parts.iter().map(change).collect()),
            Term::Any(parts) => Term::Any(parts.iter().map(change).collect()),
            Term::Sum(parts) => Term::Sum(parts.iter().map(change).collect()),
            Term::Binary(operator, left, right) => Term::Binary(*operator, change(left), change(right)),
            Term::If(test, yes, no) => Term::If(change(test), change(yes), change(no)),
            Term::Named(name, inner) => Term::Named(name.clone(), change(inner)),
        }
    }

    /// Tells `visit` of each variable, location and timer that this reads, as often as it does.
    pub fn for_each_reading(&self, visit: &mut impl FnMut(&Term)) {
        if matches!(self, Term::Variable(_) | Term::Is(..) | Term::Elapsed(_)) {
            return visit(self);
        }
        for operand in self.operands() {
            operand.for_each_reading(visit);
        }
    }

    /// The variables and locations that this reads, from left to right and as often as it does.
    pub fn coordinates(&self) -> Vec<Coordinate> {
        let mut found = Vec::new();
        self.for_each_reading(&mut |reading| found.extend(reading.coordinate()));
        found
    }
}
