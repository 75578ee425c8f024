//! The kernel against plain sets of points, and against biodivine-lib-bdd on spaces too large to list.

use super::*;
use biodivine_lib_bdd::{Bdd, BddValuation, BddVariableSet};
use fastrand::Rng;
use std::collections::BTreeSet;

type Points = BTreeSet<Vec<u32>>;

/// For some variables, the values that a step starts from and its change.
type Rule = Vec<(usize, Range<u32>, Option<Change>)>;

fn random_range(rng: &mut Rng, size: u32) -> Range<u32> {
    let start = rng.u32(..size);
    start..rng.u32(start..size) + 1
}

fn random_rule(rng: &mut Rng, sizes: &[u32], touched: usize) -> Rule {
    let first = rng.usize(..sizes.len());
    let variables = BTreeSet::from_iter((0..touched).map(|_| (first + rng.usize(..4)) % sizes.len()));
    let part = |variable: usize| {
        let (size, values) = (sizes[variable], random_range(rng, sizes[variable]));
        let more = rng.i32(-(values.start as i32)..=(size - values.end) as i32);
        (
            variable,
            values,
            [None, Some(Change::Add(more)), Some(Change::Set(rng.u32(..size)))][rng.usize(..3)],
        )
    };
    variables.into_iter().map(part).collect()
}

fn changed(value: u32, change: Option<Change>) -> u32 {
    match change.unwrap_or(Change::KEEP) {
        Change::Add(more) => value.wrapping_add_signed(more),
        Change::Set(value) => value,
    }
}

fn apply(rule: &Rule, point: &[u32]) -> Option<Vec<u32>> {
    let mut next = point.to_vec();
    for (variable, values, change) in rule {
        next[*variable] = changed(Some(point[*variable]).filter(|value| values.contains(value))?, *change);
    }
    Some(next)
}

fn guard(diagrams: &Diagrams, rule: &Rule) -> Set {
    diagrams.all(rule.iter().map(|(variable, values, _)| diagrams.range(*variable, values.clone()))).unwrap()
}

fn steps(diagrams: &Diagrams, rule: &Rule) -> Set {
    let changes =
        rule.iter().filter_map(|(variable, _, change)| Some(diagrams.change(*variable, (*change)?)));
    guard(diagrams, rule).and(&diagrams.all(changes).unwrap()).unwrap()
}

fn all_points(sizes: &[u32]) -> Points {
    let longer = |points: Points, &size| {
        points.iter().flat_map(|point| (0..size).map(move |value| [&point[..], &[value]].concat())).collect()
    };
    sizes.iter().fold(Points::from([Vec::new()]), longer)
}

#[test]
fn sets_images_and_closures_are_those_of_plain_points() {
    let (mut grown, mut met) = (0, 0);
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let sizes: Vec<u32> = (0..rng.usize(1..=5)).map(|_| rng.u32(2..=5)).collect();
        let diagrams = Diagrams::new(&sizes, &Budget::default()).unwrap();
        let collect_soon = || diagrams.0.borrow_mut().collect_after_a_few();
        let points = all_points(&sizes);
        let listed = |set: &Set| {
            let members: Points = points.iter().filter(|point| set.contains(point)).cloned().collect();
            assert_eq!(
                (set.count(), set.first()),
                (members.len().into(), members.first().cloned()),
                "seed {seed}"
            );
            members
        };
        let mut random_set = |share| {
            let members: Points = points.iter().filter(|_| rng.u8(..20) < share).cloned().collect();
            (diagrams.any(members.iter().map(|point| diagrams.point(point))).unwrap(), members)
        };
        let ((few, some), (most, many)) = (random_set(2), random_set(17));
        assert_eq!(listed(&few.and(&most).unwrap()), &some & &many);
        assert_eq!(listed(&few.or(&most).unwrap()), &some | &many);
        assert_eq!(listed(&most.minus(&few).unwrap()), &many - &some);
        let between = listed(&few.separate(&most.minus(&few).unwrap()).unwrap());
        assert!(some.is_subset(&between) && between.is_disjoint(&(&many - &some)), "seed {seed}");
        assert!(most.not().unwrap().not().unwrap() == most);
        let count = if seed % 8 == 0 { 120 } else { 5 };
        let rules: Vec<Rule> = (0..count).map(|_| random_rule(rng, &sizes, 3)).collect();
        let sets: Vec<Set> = rules.iter().map(|rule| steps(&diagrams, rule)).collect();
        let pairs = rules
            .iter()
            .flat_map(|rule| points.iter().filter_map(|point| Some((point.clone(), apply(rule, point)?))));
        for direction in [Direction::Forward, Direction::Backward] {
            let pairs: Vec<_> = pairs
                .clone()
                .map(|(a, b)| if direction == Direction::Forward { (a, b) } else { (b, a) })
                .collect();
            let image = |set: &Points| -> Points {
                pairs
                    .iter()
                    .filter(|(from, to)| set.contains(from) && many.contains(to))
                    .map(|(_, to)| to.clone())
                    .collect()
            };
            let relation = diagrams.relation(&sets, direction).unwrap();
            assert_eq!(listed(&few.image(&relation, &most).unwrap()), image(&some), "seed {seed}");
            let mut closed = some.clone();
            while !image(&closed).is_subset(&closed) {
                closed = &closed | &image(&closed);
            }
            collect_soon();
            let (part, _) = few.closure_for(&relation, &most, 30).unwrap();
            assert!(some.is_subset(&listed(&part)) && listed(&part).is_subset(&closed), "seed {seed}");
            collect_soon();
            assert_eq!(listed(&few.closure(&relation, &most).unwrap()), closed, "seed {seed}");
            grown += usize::from(closed.len() > (&some | &image(&some)).len());
        }
        let meet = |point: &&Vec<u32>| {
            apply(&rules[0], point).is_some_and(|next| Some(next) == apply(&rules[1], point))
        };
        let meeting: Points = points.iter().filter(meet).cloned().collect();
        assert_eq!(listed(&sets[0].meets(&sets[1]).unwrap()), meeting, "seed {seed}");
        met += usize::from(!meeting.is_empty());
    }
    assert!(grown > 200 && met > 30, "{grown} closures took several steps, and {met} pairs met");
}

/// Variables of four values, as two bits each.
struct Binary(BddVariableSet);

impl Binary {
    fn value(&self, variable: usize, value: u32) -> Bdd {
        let bit =
            |bit: usize| self.0.mk_literal(self.0.variables()[2 * variable + bit], value >> bit & 1 != 0);
        bit(0).and(&bit(1))
    }

    fn guard(&self, rule: &Rule) -> Bdd {
        let range = |variable, values: Range<u32>| {
            values.fold(self.0.mk_false(), |any, value| any.or(&self.value(variable, value)))
        };
        rule.iter()
            .fold(self.0.mk_true(), |all, (variable, values, _)| all.and(&range(*variable, values.clone())))
    }

    fn image(&self, set: &Bdd, rule: &Rule) -> Bdd {
        rule.iter().fold(set.clone(), |set, (variable, values, change)| {
            values.clone().fold(self.0.mk_false(), |any, value| {
                let rest =
                    set.and(&self.value(*variable, value)).exists(&self.0.variables()[2 * variable..][..2]);
                any.or(&rest.and(&self.value(*variable, changed(value, *change))))
            })
        })
    }
}

#[test]
fn large_closures_are_those_of_a_published_library() {
    let mut largest = 0;
    for seed in 0..12 {
        let (rng, sizes) = (&mut Rng::with_seed(seed), [4; 20]);
        let (diagrams, binary) =
            (Diagrams::new(&sizes, &Budget::default()).unwrap(), Binary(BddVariableSet::new_anonymous(40)));
        let rules: Vec<Rule> = (0..60).map(|_| random_rule(rng, &sizes, 2)).collect();
        let (start, barred) = (random_rule(rng, &sizes, 3), random_rule(rng, &sizes, 3));
        let start: Rule = (0..20)
            .step_by(2)
            .map(|variable| (variable, 0..1, None))
            .chain(start.into_iter().filter(|part| part.0 % 2 == 1))
            .collect();
        let (mut theirs, within) = (binary.guard(&start), binary.guard(&barred).not());
        loop {
            let next =
                rules.iter().fold(theirs.clone(), |set, rule| set.or(&binary.image(&set, rule).and(&within)));
            if std::mem::replace(&mut theirs, next) == theirs {
                break;
            }
        }
        let sets: Vec<Set> = rules.iter().map(|rule| steps(&diagrams, rule)).collect();
        let relation = diagrams.relation(&sets, Direction::Forward).unwrap();
        let ours =
            guard(&diagrams, &start).closure(&relation, &guard(&diagrams, &barred).not().unwrap()).unwrap();
        assert_eq!(ours.count().to_string(), theirs.exact_cardinality().to_string(), "seed {seed}");
        // A walk that stays near the border of the set, where a fault would be.
        let mut point = ours.first().unwrap();
        for _ in 0..2000 {
            let mut next = point.clone();
            next[rng.usize(..20)] = rng.u32(..4);
            let bits = next.iter().flat_map(|value| [value & 1 != 0, value & 2 != 0]).collect();
            assert_eq!(ours.contains(&next), theirs.eval_in(&BddValuation::new(bits)), "seed {seed}");
            point = if ours.contains(&next) { next } else { point };
        }
        largest = largest.max(ours.count().bits());
    }
    assert!(largest > 28, "{largest}");
}

#[test]
fn a_limit_is_an_error_and_leaves_the_diagrams_whole() {
    let diagrams = Diagrams::new(&[1 << 20], &Budget::default()).unwrap();
    let counting = diagrams
        .relation([&steps(&diagrams, &vec![(0, 0..1000, Some(Change::Add(1)))])], Direction::Forward)
        .unwrap();
    let closure = || diagrams.point(&[0])?.closure(&counting, &diagrams.constant(true));
    diagrams.begin("counting", 100);
    assert!(closure().is_err_and(|error| error.is_limit()));
    diagrams.begin("counting", u64::MAX);
    assert_eq!(closure().unwrap().count(), 1001u32.into());
}
