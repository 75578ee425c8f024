//! Builds expressions for a translation, and works out at once what is constant in them.

use crate::model::{Expr, Operator, Term};

pub(super) fn number(value: i64) -> Expr {
    Expr::new(Term::Number(value))
}

pub(super) fn truth(value: bool) -> Expr {
    Expr::new(Term::Truth(value))
}

pub(super) fn is(term: &Term, value: bool) -> bool {
    *term == Term::Truth(value)
}

pub(super) fn constant(term: &Term) -> Option<i64> {
    match term {
        Term::Number(value) => Some(*value),
        Term::Named(_, inner) => constant(inner),
        _ => None,
    }
}

pub(super) fn not(inner: Expr) -> Expr {
    use Operator::*;
    let opposites = [(Equal, Unequal), (Less, AtLeast), (Greater, AtMost)];
    match &*inner {
        Term::Truth(value) => return truth(!value),
        Term::Not(twice) => return twice.clone(),
        Term::Binary(operator, left, right) => {
            let mut both_ways = opposites.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]);
            if let Some((_, opposite)) = both_ways.find(|(own, _)| own == operator) {
                return Expr::new(Term::Binary(opposite, left.clone(), right.clone()));
            }
        }
        _ => {}
    }
    Expr::new(Term::Not(inner))
}

fn joined(parts: impl IntoIterator<Item = Expr>, is_all: bool) -> Expr {
    let mut kept = Vec::new();
    for part in parts {
        match (&*part, is_all) {
            (Term::Truth(value), _) if *value == is_all => {}
            (Term::Truth(_), _) => return part,
            (Term::All(inner), true) | (Term::Any(inner), false) => kept.extend(inner.iter().cloned()),
            _ => kept.push(part),
        }
    }
    kept.dedup();
    match kept.len() {
        0 => truth(is_all),
        1 => kept.remove(0),
        _ => Expr::new(if is_all { Term::All(kept) } else { Term::Any(kept) }),
    }
}

pub(super) fn all(parts: impl IntoIterator<Item = Expr>) -> Expr {
    joined(parts, true)
}

pub(super) fn any(parts: impl IntoIterator<Item = Expr>) -> Expr {
    joined(parts, false)
}

pub(super) fn binary(operator: Operator, left: Expr, right: Expr) -> Expr {
    use Operator::*;
    let small = |term: &Term| constant(term).filter(|value| i32::try_from(*value).is_ok());
    match (small(&left).zip(small(&right)), operator) {
        (Some((a, b)), Equal | Unequal | Less | AtMost | Greater | AtLeast) => {
            truth(operator.apply(a, b) != 0)
        }
        (Some((a, b)), _) => number(operator.apply(a, b)),
        (None, Equal | Unequal) if left == right => truth(operator == Equal),
        _ => Expr::new(Term::Binary(operator, left, right)),
    }
}

pub(super) fn negated(inner: Expr) -> Expr {
    constant(&inner).and_then(i64::checked_neg).map_or_else(|| Expr::new(Term::Negate(inner)), number)
}

pub(super) fn choice(test: Expr, yes: Expr, no: Expr) -> Expr {
    match *test {
        Term::Truth(false) => no,
        _ if is(&test, true) || yes == no => yes,
        _ => Expr::new(Term::If(test, yes, no)),
    }
}

/// The two conditions that keep a value in a range.
pub(super) fn within(value: &Expr, least: i64, most: i64) -> [Expr; 2] {
    [(Operator::AtLeast, least), (Operator::AtMost, most)]
        .map(|(operator, end)| binary(operator, value.clone(), number(end)))
}

/// With something else in place of some variables and locations.
pub(super) fn substituted(old: &Expr, replace: &dyn Fn(&Term) -> Option<Expr>) -> Expr {
    let new = |part: &Expr| substituted(part, replace);
    match &**old {
        Term::Number(_) | Term::Truth(_) => old.clone(),
        Term::Variable(_) | Term::Is(..) | Term::Elapsed(_) => replace(old).unwrap_or_else(|| old.clone()),
        Term::Named(_, inner) => Some(new(inner)).filter(|new| new != inner).unwrap_or_else(|| old.clone()),
        Term::Not(inner) => not(new(inner)),
        Term::Negate(inner) => negated(new(inner)),
        Term::All(parts) => all(parts.iter().map(new)),
        Term::Any(parts) => any(parts.iter().map(new)),
        Term::Sum(parts) => Expr::new(Term::Sum(parts.iter().map(new).collect())),
        Term::Binary(operator, left, right) => binary(*operator, new(left), new(right)),
        Term::If(test, yes, no) => choice(new(test), new(yes), new(no)),
    }
}

/// Its terms when written out, or `None` if they are more than `most`.
pub(super) fn size(term: &Term, most: usize) -> Option<usize> {
    let mut found = (most > 0).then_some(1);
    term.for_each_part(&mut |part| {
        found = found.and_then(|so_far| Some(so_far + size(part, most - so_far)?))
    });
    found
}
