//! Expressions with their names resolved. The constructors fold constants.

use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operator {
    All,
    Any,
    Not,
    Implies,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Sum,
    Negative,
    Times,
    /// Rounds down. Like `Remainder`, it has a positive constant on its right.
    Quotient,
    Remainder,
    Min,
    Max,
    If,
}

/// A slot holds the location of an automaton or the value of a variable.
#[derive(PartialEq, Eq)]
pub(super) enum Form {
    Number(i64),
    Truth(bool),
    Read(usize),
    /// The slot has this value: a location, or a boolean variable.
    Is(usize, i64),
    /// The value at this place among the model's, and what it stands for.
    Named(usize, Term),
    Apply(Operator, Vec<Term>),
}

#[derive(PartialEq, Eq)]
pub(super) struct Node {
    /// Both count named values as written out.
    pub size: usize,
    pub depth: usize,
    pub is_condition: bool,
    pub form: Form,
}

pub(super) type Term = Rc<Node>;
/// The least and the greatest value. A condition is 0 or 1.
pub(super) type Range = (i64, i64);

use Operator::*;

pub(super) fn term(form: Form) -> Term {
    let (parts, is_condition) = match &form {
        Form::Number(_) | Form::Read(_) => (&[][..], false),
        Form::Truth(_) | Form::Is(..) => (&[][..], true),
        Form::Named(_, inner) => (std::slice::from_ref(inner), inner.is_condition),
        Form::Apply(If, parts) => (&parts[..], parts[1].is_condition),
        Form::Apply(Sum | Negative | Times | Quotient | Remainder | Min | Max, parts) => (&parts[..], false),
        Form::Apply(_, parts) => (&parts[..], true),
    };
    let size = parts.iter().fold(1usize, |sum, part| sum.saturating_add(part.size));
    let depth = 1 + parts.iter().map(|part| part.depth).max().unwrap_or(0);
    Rc::new(Node { size, depth, is_condition, form })
}

pub(super) fn number(value: i64) -> Term {
    term(Form::Number(value))
}

pub(super) fn truth(value: bool) -> Term {
    term(Form::Truth(value))
}

fn joined(operator: Operator, parts: impl IntoIterator<Item = Term>) -> Term {
    let (neutral, mut kept) = (operator == All, Vec::new());
    for part in parts {
        match &part.form {
            Form::Truth(value) if *value == neutral => {}
            Form::Truth(_) => return part,
            Form::Apply(inner, parts) if *inner == operator && parts.len() < 100 => {
                kept.extend_from_slice(parts)
            }
            _ => kept.push(part),
        }
    }
    if kept.len() > 1 {
        term(Form::Apply(operator, kept))
    } else {
        kept.pop().unwrap_or_else(|| truth(neutral))
    }
}

pub(super) fn all(parts: impl IntoIterator<Item = Term>) -> Term {
    joined(All, parts)
}

pub(super) fn any(parts: impl IntoIterator<Item = Term>) -> Term {
    joined(Any, parts)
}

pub(super) fn not(inner: Term) -> Term {
    let opposite = |operator| {
        let pairs = [(Equal, Unequal), (Less, AtLeast), (Greater, AtMost)];
        pairs
            .into_iter()
            .flat_map(|(a, b)| [(a, b), (b, a)])
            .find(|pair| pair.0 == operator)
            .map(|pair| pair.1)
    };
    match &inner.form {
        Form::Truth(value) => truth(!value),
        Form::Apply(Not, parts) => parts[0].clone(),
        Form::Apply(Any, parts) => all(parts.iter().cloned().map(not)),
        Form::Apply(operator, parts) => match opposite(*operator) {
            Some(opposite) => term(Form::Apply(opposite, parts.clone())),
            None => term(Form::Apply(Not, vec![inner])),
        },
        _ => term(Form::Apply(Not, vec![inner])),
    }
}

pub(super) fn apply(operator: Operator, parts: impl Into<Vec<Term>>) -> Term {
    let parts: Vec<Term> = parts.into();
    let known = |index: usize| parts[index].constant();
    match operator {
        All | Any => return joined(operator, parts),
        Not => return not(parts[0].clone()),
        Implies if known(0).or(known(1)).is_some() => return any([not(parts[0].clone()), parts[1].clone()]),
        If if known(0).is_some() => return parts[if known(0) == Some(1) { 1 } else { 2 }].clone(),
        If if parts[1] == parts[2] => return parts[1].clone(),
        If if parts[1].is(true) && parts[2].is(false) => return parts[0].clone(),
        If if parts[1].is(false) && parts[2].is(true) => return not(parts[0].clone()),
        Equal | Unequal if parts[0].is_condition => {
            let same = match (known(0), known(1)) {
                (Some(_), _) => apply(If, [parts[0].clone(), parts[1].clone(), not(parts[1].clone())]),
                _ => apply(If, [parts[1].clone(), parts[0].clone(), not(parts[0].clone())]),
            };
            if known(0).or(known(1)).is_some() {
                return if operator == Equal { same } else { not(same) };
            }
        }
        _ => {}
    }
    let is_constant = parts.iter().all(|part| part.constant().is_some());
    let whole = term(Form::Apply(operator, parts));
    match is_constant.then(|| whole.range(&[]).0) {
        Some(value) if whole.is_condition => truth(value == 1),
        Some(value) => number(value),
        None => whole,
    }
}

/// A condition as 0 or 1, which is how a boolean variable holds it.
pub(super) fn as_number(value: Term) -> Term {
    if value.is_condition { apply(If, [value, number(1), number(0)]) } else { value }
}

impl Node {
    pub fn constant(&self) -> Option<i64> {
        match &self.form {
            Form::Number(value) => Some(*value),
            Form::Truth(value) => Some(i64::from(*value)),
            Form::Named(_, inner) => inner.constant(),
            _ => None,
        }
    }

    pub fn is(&self, value: bool) -> bool {
        self.form == Form::Truth(value)
    }

    /// Visits a slot each time that it is read.
    pub fn visit_slots(&self, visit: &mut impl FnMut(usize)) {
        match &self.form {
            Form::Read(slot) | Form::Is(slot, _) => visit(*slot),
            Form::Named(_, inner) => inner.visit_slots(visit),
            Form::Apply(_, parts) => parts.iter().for_each(|part| part.visit_slots(visit)),
            Form::Number(_) | Form::Truth(_) => {}
        }
    }

    /// In order, and each once.
    pub fn slots(&self) -> Vec<usize> {
        let mut slots = Vec::new();
        self.visit_slots(&mut |slot| slots.push(slot));
        slots.sort_unstable();
        slots.dedup();
        slots
    }

    /// Holds every value that it can have while the slots are in these ranges. It is exact if each has one value.
    pub fn range(&self, slots: &[Range]) -> Range {
        match &self.form {
            Form::Number(value) => (*value, *value),
            Form::Truth(value) => (i64::from(*value), i64::from(*value)),
            Form::Read(slot) => slots[*slot],
            Form::Is(slot, value) => combined(Equal, slots[*slot], (*value, *value)),
            Form::Named(_, inner) => inner.range(slots),
            Form::Apply(operator, parts) => match (operator, parts[0].range(slots)) {
                (Not, (least, most)) => (1 - most, 1 - least),
                (Negative, (least, most)) => (most.saturating_neg(), least.saturating_neg()),
                (If, (1, _)) => parts[1].range(slots),
                (If, (_, 0)) => parts[2].range(slots),
                (If, _) => {
                    let (a, b) = (parts[1].range(slots), parts[2].range(slots));
                    (a.0.min(b.0), a.1.max(b.1))
                }
                (_, first) => {
                    parts[1..].iter().fold(first, |left, part| combined(*operator, left, part.range(slots)))
                }
            },
        }
    }
}

fn combined(operator: Operator, a: Range, b: Range) -> Range {
    let verdict = |always: bool, sometimes: bool| (i64::from(always), i64::from(sometimes));
    let (are_equal, overlap) = (a == b && a.0 == a.1, a.0 <= b.1 && b.0 <= a.1);
    match operator {
        All | Min => (a.0.min(b.0), a.1.min(b.1)),
        Any | Max => (a.0.max(b.0), a.1.max(b.1)),
        Implies | AtMost => verdict(a.1 <= b.0, a.0 <= b.1),
        Less => verdict(a.1 < b.0, a.0 < b.1),
        Greater => combined(Less, b, a),
        AtLeast => combined(AtMost, b, a),
        Equal => verdict(are_equal, overlap),
        Unequal => verdict(!overlap, !are_equal),
        Sum => (a.0.saturating_add(b.0), a.1.saturating_add(b.1)),
        Times => {
            let corners = [(a.0, b.0), (a.0, b.1), (a.1, b.0), (a.1, b.1)].map(|(x, y)| x.saturating_mul(y));
            corners.into_iter().fold((i64::MAX, i64::MIN), |(least, most), x| (least.min(x), most.max(x)))
        }
        Quotient => (a.0.div_euclid(b.0), a.1.div_euclid(b.0)),
        Remainder if a.0.div_euclid(b.0) == a.1.div_euclid(b.0) => (a.0.rem_euclid(b.0), a.1.rem_euclid(b.0)),
        Remainder => (0, b.0 - 1),
        Not | Negative | If => unreachable!("these do not join two operands"),
    }
}

/// Puts in what `replacement` gives for a reading of a slot. A named value that this leaves alone keeps its name.
pub(super) fn substituted(whole: &Term, replacement: &mut impl FnMut(&Form) -> Option<Term>) -> Term {
    match &whole.form {
        Form::Named(_, inner) => Some(substituted(inner, replacement)).filter(|new| !Rc::ptr_eq(new, inner)),
        Form::Apply(operator, parts) => {
            let new: Vec<Term> = parts.iter().map(|part| substituted(part, replacement)).collect();
            new.iter().zip(parts).any(|(new, old)| !Rc::ptr_eq(new, old)).then(|| apply(*operator, new))
        }
        form => replacement(form),
    }
    .unwrap_or_else(|| whole.clone())
}
