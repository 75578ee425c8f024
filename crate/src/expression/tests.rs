//! Random terms over a domain that is small enough to try every point.

use super::fold;
use super::search::{Branching, Verdict, can_hold, possible_values};
use super::witness::Candidates;
use super::{Coordinate, Expr, Operator, Range, Situation, Term, VariableId, simplify};
use fastrand::Rng;

const X: VariableId = VariableId::new(0);
const Y: VariableId = VariableId::new(1);
const BRANCHINGS: [Branching; 2] = [Branching::MostRead, Branching::FirstOpen];
const COMPARISONS: [Operator; 6] = [
    Operator::Equal,
    Operator::Unequal,
    Operator::Less,
    Operator::AtMost,
    Operator::Greater,
    Operator::AtLeast,
];
const ARITHMETIC: [Operator; 5] =
    [Operator::Add, Operator::Subtract, Operator::Multiply, Operator::Min, Operator::Max];

pub(crate) fn domain(coordinate: Coordinate) -> Range {
    match coordinate {
        Coordinate::Location(_) => Range::new(0, 2),
        Coordinate::Variable(X) => Range::new(-3, 4),
        Coordinate::Variable(_) => Range::new(1, 5),
    }
}

fn point(location: i64, x: i64, y: i64) -> Situation {
    Situation { locations: vec![location as u32], values: vec![x as i32, y as i32], elapsed: Vec::new() }
}

pub(crate) fn points() -> Vec<Situation> {
    let mut points = Vec::new();
    for location in domain(Coordinate::Location(0)).values() {
        for x in domain(Coordinate::Variable(X)).values() {
            points.extend(domain(Coordinate::Variable(Y)).values().map(|y| point(location, x, y)));
        }
    }
    points
}

fn integer(rng: &mut Rng, depth: usize) -> Expr {
    let kinds = if depth == 0 { 3 } else { 10 };
    let below = depth.saturating_sub(1);
    Expr::new(match rng.u8(..kinds) {
        0 => Term::Number(rng.i64(-4..5)),
        1 => Term::Variable(X),
        2 => Term::Variable(Y),
        3 => Term::Negate(integer(rng, below)),
        4 => Term::Sum(vec![integer(rng, below), condition(rng, below), integer(rng, below)]),
        5 => Term::If(condition(rng, below), integer(rng, below), integer(rng, below)),
        6 => Term::Named("n".into(), integer(rng, below)),
        7 => {
            let operator = rng.choice([Operator::Divide, Operator::Remainder]).unwrap();
            let divisor = rng.choice([-7, -2, -1, 1, 3, 7]).unwrap();
            Term::Binary(operator, integer(rng, below), fold::number(divisor))
        }
        _ => Term::Binary(rng.choice(ARITHMETIC).unwrap(), integer(rng, below), integer(rng, below)),
    })
}

fn condition(rng: &mut Rng, depth: usize) -> Expr {
    let kinds = if depth == 0 { 2 } else { 10 };
    let below = depth.saturating_sub(1);
    Expr::new(match rng.u8(..kinds) {
        0 => Term::Truth(rng.bool()),
        1 => Term::Is(0, rng.u32(..3)),
        2 => Term::Not(condition(rng, below)),
        3 => Term::All((0..rng.u8(..4)).map(|_| condition(rng, below)).collect()),
        4 => Term::Any((0..rng.u8(..4)).map(|_| condition(rng, below)).collect()),
        5 => Term::If(condition(rng, below), condition(rng, below), condition(rng, below)),
        6 => {
            let operator = rng.choice([Operator::Implies, Operator::Equal, Operator::Unequal]).unwrap();
            Term::Binary(operator, condition(rng, below), condition(rng, below))
        }
        _ => Term::Binary(rng.choice(COMPARISONS).unwrap(), integer(rng, below), integer(rng, below)),
    })
}

fn conditions() -> impl Iterator<Item = Expr> {
    (0..1500).map(|seed| condition(&mut Rng::with_seed(seed), 4))
}

/// Conditions and integers.
pub(crate) fn terms() -> impl Iterator<Item = Expr> {
    conditions().chain((0..1500).map(|seed| integer(&mut Rng::with_seed(seed), 3)))
}

#[test]
fn a_range_has_every_value_and_is_exact_at_a_point() {
    let points = points();
    for term in terms() {
        let range = term.range(&domain);
        for point in &points {
            let value = term.value(point);
            assert!(range.values().contains(&value), "{term:?} at {point:?}");
            let here = |coordinate: Coordinate| Range::exactly(coordinate.value(point));
            assert_eq!(term.range(&here), Range::exactly(value), "{term:?} at {point:?}");
        }
    }
}

#[test]
fn an_overflow_is_seen_at_either_end() {
    let large = Range::new(0, i64::MAX);
    assert!(!Range::can_overflow(Operator::Add, large, Range::new(-5, 0)));
    assert!(Range::can_overflow(Operator::Add, large, Range::new(-5, 1)));
    assert!(Range::can_overflow(Operator::Subtract, Range::new(-1, 0), large));
    assert_eq!(Range::combine(Operator::Multiply, large, Range::new(0, 2)), large);
}

#[test]
fn size_and_depth_count_what_is_shared_each_time() {
    let mut term = Expr::new(Term::Variable(X));
    for doublings in 1..=40 {
        term = fold::binary(Operator::Add, term.clone(), term);
        let size = ((2u64 << doublings) - 1).min(u32::MAX.into());
        assert_eq!(term.size() as u64, size);
        assert_eq!(term.depth(), doublings + 1);
    }
}

/// Holds a way to build terms against the plain meaning, with and without a number in the place of `x`.
pub(crate) fn assert_keeps_values(substituted: impl Fn(&Expr, &dyn Fn(&Term) -> Option<Expr>) -> Expr) {
    let points = points();
    for term in terms() {
        let rebuilt = substituted(&term, &|_| None);
        let at_two = substituted(&term, &|reading| (*reading == Term::Variable(X)).then(|| fold::number(2)));
        assert_eq!(rebuilt.is_condition(), term.is_condition(), "{term:?}");
        for point in &points {
            assert_eq!(rebuilt.value(point), term.value(point), "{term:?} at {point:?}");
            let mut moved = point.clone();
            moved.set(Coordinate::Variable(X), 2);
            assert_eq!(at_two.value(point), term.value(&moved), "{term:?} at {point:?}");
        }
    }
}

#[test]
fn folding_keeps_every_value() {
    assert_keeps_values(|term, replace| fold::substituted_by(fold::folded, term, replace));
}

#[test]
fn simplifying_keeps_every_value() {
    assert_keeps_values(simplify::substituted);
}

#[test]
fn a_term_that_reads_nothing_folds_to_a_constant() {
    for term in terms().filter(|term| term.coordinates().is_empty()) {
        let constant = fold::substituted_by(fold::folded, &term, &|_| None).constant();
        assert_eq!(constant, Some(term.value(&Situation::default())), "{term:?}");
    }
}

#[test]
fn the_search_is_right_and_a_limit_is_never_a_no() {
    let points = points();
    let mut refuted_by_halving = 0;
    for condition in conditions() {
        let is_met = points.iter().any(|point| condition.holds(point));
        let verdict = if is_met { Verdict::Yes } else { Verdict::No };
        for branching in BRANCHINGS {
            let full = can_hold(&condition, &domain, branching, usize::MAX);
            assert_eq!(full.answer, verdict, "{condition:?}");
            assert_eq!(can_hold(&condition, &domain, branching, full.work).answer, verdict);

            let cut_short = can_hold(&condition, &domain, branching, full.work - 1);
            assert_eq!(cut_short.answer, Verdict::Undecided, "{condition:?}");
            assert!(cut_short.work < full.work);
            refuted_by_halving += usize::from(!is_met && full.work > condition.size());
        }
    }
    assert!(refuted_by_halving > 20, "{refuted_by_halving}");
}

#[test]
fn the_possible_values_are_those_that_meet_the_condition() {
    let x = Coordinate::Variable(X);
    let only_x = |coordinate| if coordinate == x { domain(x) } else { Range::exactly(1) };
    for condition in conditions() {
        let met: Vec<i64> =
            domain(x).values().filter(|&value| condition.holds(&point(1, value, 1))).collect();
        let found = possible_values(&condition, x, &only_x, met.len(), usize::MAX);
        assert_eq!(found.answer.as_ref(), Some(&met), "{condition:?}");

        assert_eq!(possible_values(&condition, x, &only_x, met.len(), found.work - 1).answer, None);
        if let Some(fewer) = met.len().checked_sub(1) {
            assert_eq!(possible_values(&condition, x, &only_x, fewer, usize::MAX).answer, None);
        }
    }
}

#[test]
fn trying_narrow_ranges_finds_a_witness_if_there_is_one() {
    let points = points();
    let given = Coordinate::Location(0);
    for condition in conditions() {
        let mut situation = point(1, 0, 1);
        let candidates = Candidates::of([&condition].into_iter(), given, &domain);
        let trial = candidates.try_out(&mut situation, usize::MAX, |each| condition.holds(each));

        let is_met = points.iter().any(|point| given.value(point) == 1 && condition.holds(point));
        assert_eq!(trial.is_found, is_met, "{condition:?}");
        assert_eq!(condition.holds(&situation), is_met, "{condition:?}");
    }
}
