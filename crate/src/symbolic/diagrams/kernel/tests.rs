//! The kernel against plain sets of points, and against biodivine-lib-bdd on spaces too large to list.

use super::*;
use crate::budget::{Limits, Room};
use biodivine_lib_bdd::{Bdd, BddValuation, BddVariableSet};
use fastrand::Rng;
use std::collections::BTreeSet;

type Point = Vec<u32>;
type Points = BTreeSet<Point>;

/// What a rule does to one variable.
struct Clause {
    variable: usize,
    /// The values that a step may start from.
    values: Range<u32>,
    change: Option<Change>,
}

/// A guarded command: one clause for each of some variables.
struct Rule(Vec<Clause>);

impl Clause {
    /// Its change stays in range.
    fn random(rng: &mut Rng, variable: usize, size: u32) -> Clause {
        let start = rng.u32(..size);
        let end = rng.u32(start..size) + 1;
        let amount = rng.i32(-(start as i32)..=(size - end) as i32);
        let changes = [None, Some(Change::Add(amount)), Some(Change::Set(rng.u32(..size)))];
        Clause { variable, values: start..end, change: changes[rng.usize(..3)] }
    }

    fn changed(&self, value: u32) -> u32 {
        match self.change.unwrap_or(Change::KEEP) {
            Change::Add(amount) => value.wrapping_add_signed(amount),
            Change::Set(value) => value,
        }
    }
}

impl Rule {
    /// On at most `touched` variables, which lie close together.
    fn random(rng: &mut Rng, sizes: &[u32], touched: usize) -> Rule {
        let first = rng.usize(..sizes.len());
        let mut variables = BTreeSet::new();
        for _ in 0..touched {
            variables.insert((first + rng.usize(..4)) % sizes.len());
        }

        let mut clauses = Vec::new();
        for variable in variables {
            clauses.push(Clause::random(rng, variable, sizes[variable]));
        }
        Rule(clauses)
    }

    fn several(rng: &mut Rng, count: usize, sizes: &[u32], touched: usize) -> Vec<Rule> {
        (0..count).map(|_| Rule::random(rng, sizes, touched)).collect()
    }

    /// The plain meaning.
    fn apply(&self, point: &[u32]) -> Option<Point> {
        let mut next = point.to_vec();
        for clause in &self.0 {
            let value = point[clause.variable];
            if !clause.values.contains(&value) {
                return None;
            }
            next[clause.variable] = clause.changed(value);
        }
        Some(next)
    }

    fn guard(&self, diagrams: &Diagrams) -> Set {
        let ranges =
            self.0.iter().map(|clause| diagrams.range(clause.variable, clause.values.clone()).unwrap());
        diagrams.intersection(ranges.collect()).unwrap()
    }

    fn steps(&self, diagrams: &Diagrams) -> Set {
        let mut sets = vec![self.guard(diagrams)];
        for clause in &self.0 {
            if let Some(change) = clause.change {
                sets.push(diagrams.change(clause.variable, change).unwrap());
            }
        }
        diagrams.intersection(sets).unwrap()
    }
}

/// A space that is small enough to list.
struct SmallSpace {
    seed: u64,
    diagrams: Diagrams,
    points: Points,
}

/// One set in both forms.
struct Sample {
    set: Set,
    points: Points,
}

/// A transition between two points.
struct Arrow {
    from: Point,
    to: Point,
}

fn all_points(sizes: &[u32]) -> Points {
    let mut points = Points::from([Vec::new()]);
    for &size in sizes {
        let mut longer = Points::new();
        for point in &points {
            longer.extend((0..size).map(|value| [&point[..], &[value]].concat()));
        }
        points = longer;
    }
    points
}

fn plain_image(arrows: &[Arrow], set: &Points, within: &Points) -> Points {
    let taken = arrows.iter().filter(|arrow| set.contains(&arrow.from) && within.contains(&arrow.to));
    taken.map(|arrow| arrow.to.clone()).collect()
}

fn plain_closure(arrows: &[Arrow], set: &Points, within: &Points) -> Points {
    let mut closed = set.clone();
    loop {
        let image = plain_image(arrows, &closed, within);
        if image.is_subset(&closed) {
            return closed;
        }
        closed.extend(image);
    }
}

impl SmallSpace {
    fn new(seed: u64, sizes: &[u32]) -> Self {
        let diagrams = Diagrams::new(sizes, &Budget::default()).unwrap();
        if seed % 2 == 1 {
            // So that calls are put off even among these few levels.
            diagrams.0.borrow_mut().nesting.most_depth = 1 + seed as usize % 3;
        }
        SmallSpace { seed, diagrams, points: all_points(sizes) }
    }

    /// Each point is a member with a chance of this many in twenty.
    fn random_sample(&self, rng: &mut Rng, chance: u8) -> Sample {
        let points: Points = self.points.iter().filter(|_| rng.u8(..20) < chance).cloned().collect();
        let singletons = points.iter().map(|point| self.diagrams.point(point).unwrap());
        Sample { set: self.diagrams.union(singletons.collect()).unwrap(), points }
    }

    /// The members of a set. Its count and its first member are checked on the way.
    fn members(&self, set: &Set) -> Points {
        let members: Points = self.points.iter().filter(|point| set.contains(point)).cloned().collect();
        assert_eq!(set.count().unwrap(), members.len().into(), "seed {}", self.seed);
        assert_eq!(set.first(), members.first().cloned(), "seed {}", self.seed);
        members
    }

    fn assert_is(&self, set: Result<Set>, expected: &Points) {
        assert_eq!(&self.members(&set.unwrap()), expected, "seed {}", self.seed);
    }

    fn arrows(&self, rules: &[Rule], direction: Direction) -> Vec<Arrow> {
        let mut arrows = Vec::new();
        for rule in rules {
            for point in &self.points {
                let Some(next) = rule.apply(point) else { continue };
                arrows.push(match direction {
                    Direction::Forward => Arrow { from: point.clone(), to: next },
                    Direction::Backward => Arrow { from: next, to: point.clone() },
                });
            }
        }
        arrows
    }

    /// Makes a collection fall into the middle of the next closure.
    fn collect_soon(&self) {
        self.diagrams.0.borrow_mut().collect_after_a_few();
    }

    fn check_boolean_operations(&self, few: &Sample, many: &Sample) {
        let others = &many.points - &few.points;
        self.assert_is(few.set.and(&many.set), &(&few.points & &many.points));
        self.assert_is(few.set.or(&many.set), &(&few.points | &many.points));
        self.assert_is(many.set.minus(&few.set), &others);
        assert!(many.set.not().unwrap().not().unwrap() == many.set, "seed {}", self.seed);
        assert_eq!(few.set.is_subset(&many.set), Ok(few.points.is_subset(&many.points)));
        assert_eq!(few.set.intersects(&many.set), Ok(!few.points.is_disjoint(&many.points)));

        let off = many.set.minus(&few.set).unwrap();
        let between = self.members(&few.set.separate(&off).unwrap());
        assert!(few.points.is_subset(&between), "seed {}", self.seed);
        assert!(between.is_disjoint(&others), "seed {}", self.seed);
    }

    /// Returns whether the closure took several steps.
    fn check_steps(&self, relation: &Relation, arrows: &[Arrow], start: &Sample, within: &Sample) -> bool {
        let image = plain_image(arrows, &start.points, &within.points);
        self.assert_is(start.set.image(relation, &within.set), &image);

        let closed = plain_closure(arrows, &start.points, &within.points);
        self.collect_soon();
        let paused = start.set.closure_for(relation, &within.set, 30).unwrap();
        let found = self.members(&paused.states);
        assert!(start.points.is_subset(&found), "seed {}", self.seed);
        assert!(found.is_subset(&closed), "seed {}", self.seed);
        assert!(!paused.is_complete || found == closed, "seed {}", self.seed);

        self.collect_soon();
        self.assert_is(start.set.closure(relation, &within.set), &closed);
        closed.len() > (&start.points | &image).len()
    }

    /// Returns whether the two rules meet anywhere.
    fn check_meeting(&self, one: &Rule, other: &Rule) -> bool {
        let agree = |point: &&Point| one.apply(point).is_some() && one.apply(point) == other.apply(point);
        let meeting: Points = self.points.iter().filter(agree).cloned().collect();
        self.assert_is(one.steps(&self.diagrams).meets(&other.steps(&self.diagrams)), &meeting);
        !meeting.is_empty()
    }
}

#[test]
fn sets_images_and_closures_are_those_of_plain_points() {
    let mut long_closures = 0;
    let mut meetings = 0;

    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let sizes: Vec<u32> = (0..rng.usize(1..=5)).map(|_| rng.u32(2..=5)).collect();
        let space = SmallSpace::new(seed, &sizes);
        let few = space.random_sample(rng, 2);
        let many = space.random_sample(rng, 17);
        space.check_boolean_operations(&few, &many);

        // So many rules make too many groups to hand down.
        let count = if seed % 8 == 0 { 120 } else { 5 };
        let rules = Rule::several(rng, count, &sizes, 3);
        let steps: Vec<Set> = rules.iter().map(|rule| rule.steps(&space.diagrams)).collect();
        for direction in [Direction::Forward, Direction::Backward] {
            let relation = space.diagrams.relation(&steps, direction).unwrap();
            let arrows = space.arrows(&rules, direction);
            long_closures += usize::from(space.check_steps(&relation, &arrows, &few, &many));
        }
        meetings += usize::from(space.check_meeting(&rules[0], &rules[1]));
    }

    assert!(long_closures > 200, "only {long_closures} closures took several steps");
    assert!(meetings > 30, "only {meetings} pairs met");
}

#[test]
fn moves_that_span_many_cases_are_those_of_plain_points() {
    let mut shared = 0;
    for seed in 0..20 {
        let rng = &mut Rng::with_seed(seed);
        let sizes = [rng.u32(30..70), 3];
        let space = SmallSpace::new(seed, &sizes);
        let few = space.random_sample(rng, 1);
        let some = space.random_sample(rng, 6);
        let rules = Rule::several(rng, 40, &sizes, 3);
        let steps: Vec<Set> = rules.iter().map(|rule| rule.steps(&space.diagrams)).collect();
        for direction in [Direction::Forward, Direction::Backward] {
            let relation = space.diagrams.relation(&steps, direction).unwrap();
            space.check_steps(&relation, &space.arrows(&rules, direction), &few, &some);
            let cases = &relation.nodes[relation.root as usize].cases;
            shared += cases.iter().filter(|case| case.runs.len() > 1).count();
        }
    }
    assert!(shared > 200, "only {shared} cases had moves that others have too");
}

/// The steps of `x := y`, where `x` lies above `y`.
fn copying(diagrams: &Diagrams, size: u32) -> Set {
    let mut steps = Vec::new();
    for value in 0..size {
        let assignment = diagrams.change(0, Change::Set(value)).unwrap();
        steps.push(assignment.and(&diagrams.range(1, value..value + 1).unwrap()).unwrap());
    }
    diagrams.union(steps).unwrap()
}

fn within_bytes(max_bytes: u64) -> Budget {
    Budget::new(Limits { max_bytes, ..Limits::default() })
}

#[test]
fn a_copy_takes_far_less_memory_than_the_square_of_its_values() {
    let size = 4_000;
    let diagrams = Diagrams::new(&[size, size], &within_bytes(16 << 20)).unwrap();
    let copy = diagrams.relation([&copying(&diagrams, size)], Direction::Forward).unwrap();
    let image = diagrams.point(&[5, 3_000]).unwrap().image(&copy, &diagrams.full()).unwrap();
    assert!(image == diagrams.point(&[3_000, 3_000]).unwrap());
}

#[test]
fn compiling_and_taking_moves_count_as_work() {
    let size = 1_000;
    let diagrams = Diagrams::new(&[size, size], &Budget::default()).unwrap();
    let steps = copying(&diagrams, size);
    let copy = diagrams.relation([&steps], Direction::Forward).unwrap();

    diagrams.begin("compiling", 1_000);
    assert!(diagrams.relation([&steps], Direction::Forward).is_err_and(|error| error.is_limit()));

    // This image makes hardly any node, but it tries a million moves.
    let before = diagrams.work();
    diagrams.begin("copying", 20_000);
    let sources = diagrams.range(1, 0..1).unwrap();
    assert!(sources.image(&copy, &diagrams.full()).is_err_and(|error| error.is_limit()));
    assert!(diagrams.work() - before < 22_000);
}

#[test]
fn an_attempt_gives_up_without_an_error_and_leaves_work_under_the_cap() {
    let size = 1_000;
    let diagrams = Diagrams::new(&[size, size], &Budget::default()).unwrap();
    let copy = diagrams.relation([&copying(&diagrams, size)], Direction::Forward).unwrap();
    let image = || diagrams.range(1, 0..1)?.image(&copy, &diagrams.full())?.count();

    let before = diagrams.work();
    assert_eq!(diagrams.attempt(20_000, image), Ok(None));
    assert!(diagrams.work() - before < 22_000);

    diagrams.cap_work(10_000);
    assert_eq!(diagrams.attempt(20_000, image), Ok(None));
    assert!(diagrams.point(&[1, 1]).is_ok());
    diagrams.cap_work(u64::MAX);
    assert_eq!(diagrams.attempt(u64::MAX, image), Ok(Some(BigUint::from(1u32))));
}

#[test]
fn running_out_of_rows_and_frames_ends_in_the_right_answer_or_an_error() {
    let sizes = [60, 4, 4, 4, 4, 4, 4, 60];
    let rules = Rule::several(&mut Rng::with_seed(1), 60, &sizes, 2);
    let count_within = |budget: &Budget| {
        let diagrams = Diagrams::new(&sizes, &Budget::default())?;
        let steps: Vec<Set> = rules.iter().map(|rule| rule.steps(&diagrams)).collect();
        let relation = diagrams.relation(&steps, Direction::Forward)?;
        diagrams.0.borrow_mut().scratch = Room::new(budget)?;
        let start = diagrams.point(&[30, 1, 1, 1, 1, 1, 1, 30])?;
        start.closure(&relation, &diagrams.full())?.image(&relation, &diagrams.full())?.count()
    };

    let right = count_within(&Budget::default()).unwrap();
    let answers: Vec<_> = (0..100).map(|step| count_within(&within_bytes(step * 200))).collect();
    assert!(answers[0].is_err() && answers[99].is_ok());
    for answer in answers {
        assert!(answer.map_or_else(|error| error.is_limit(), |count| count == right));
    }
}

#[test]
fn early_collections_count_only_within_one_question() {
    let diagrams = Diagrams::new(&[4], &within_bytes(1 << 20)).unwrap();
    let collect = |times| {
        for _ in 0..times {
            diagrams.0.borrow_mut().collect_at = 0;
            diagrams.point(&[1])?;
        }
        Ok(())
    };

    for _ in 0..3 {
        diagrams.begin("collecting", u64::MAX);
        assert_eq!(collect(150), Ok(()));
    }
    assert!(matches!(collect(150), Err(Error::MemoryLimit { .. })));
}

#[test]
fn thousands_of_levels_need_little_stack() {
    let levels = 2_000;
    let work = move || {
        let diagrams = Diagrams::new(&vec![2; levels], &Budget::default())?;
        diagrams.0.borrow_mut().nesting.most_depth = 30;
        let mut settings = Vec::new();
        for variable in 0..levels {
            settings.push(diagrams.change(variable, Change::Set(1))?);
        }
        let each = diagrams.relation(&settings, Direction::Forward)?;
        let all_at_once = diagrams.intersection(settings)?;
        let all = diagrams.relation([&all_at_once], Direction::Forward)?;

        let zeros = diagrams.point(&vec![0; levels])?;
        let ones = zeros.image(&all, &diagrams.full())?;
        let others = zeros.closure(&each, &ones.not()?)?;
        assert_eq!(others.count()?, (BigUint::from(1u32) << levels) - 1u32);
        assert!(all_at_once.meets(&diagrams.full())? == ones);
        assert!(ones.separate(&others)? == ones);
        Ok::<_, Error>(())
    };

    let thread = std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap();
    assert_eq!(thread.join().unwrap(), Ok(()));
}

const LARGE_SIZES: [u32; 20] = [4; 20];

/// The same variables of four values in the other library, as two bits each.
struct Binary(BddVariableSet);

impl Binary {
    fn new() -> Self {
        Binary(BddVariableSet::new_anonymous(2 * LARGE_SIZES.len() as u16))
    }

    fn value(&self, variable: usize, value: u32) -> Bdd {
        let bits = self.0.variables();
        let low = self.0.mk_literal(bits[2 * variable], value & 1 != 0);
        let high = self.0.mk_literal(bits[2 * variable + 1], value & 2 != 0);
        low.and(&high)
    }

    fn contains(set: &Bdd, point: &[u32]) -> bool {
        let bits = point.iter().flat_map(|value| [value & 1 != 0, value & 2 != 0]);
        set.eval_in(&BddValuation::new(bits.collect()))
    }

    fn guard(&self, rule: &Rule) -> Bdd {
        let mut guard = self.0.mk_true();
        for clause in &rule.0 {
            let mut range = self.0.mk_false();
            for value in clause.values.clone() {
                range = range.or(&self.value(clause.variable, value));
            }
            guard = guard.and(&range);
        }
        guard
    }

    fn image(&self, set: &Bdd, rule: &Rule) -> Bdd {
        let mut set = set.clone();
        for clause in &rule.0 {
            let bits = &self.0.variables()[2 * clause.variable..][..2];
            let mut image = self.0.mk_false();
            for value in clause.values.clone() {
                let rest = set.and(&self.value(clause.variable, value)).exists(bits);
                image = image.or(&rest.and(&self.value(clause.variable, clause.changed(value))));
            }
            set = image;
        }
        set
    }

    fn closure(&self, mut set: Bdd, rules: &[Rule], within: &Bdd) -> Bdd {
        loop {
            let before = set.clone();
            for rule in rules {
                set = set.or(&self.image(&set, rule).and(within));
            }
            if set == before {
                return set;
            }
        }
    }
}

/// A guard that has every even variable at 0, and a few of the odd ones in random ranges.
fn random_start(rng: &mut Rng) -> Rule {
    let mut start = Rule::random(rng, &LARGE_SIZES, 3);
    start.0.retain(|clause| clause.variable % 2 == 1);
    for variable in (0..LARGE_SIZES.len()).step_by(2) {
        start.0.push(Clause { variable, values: 0..1, change: None });
    }
    start
}

#[test]
fn large_closures_are_those_of_a_published_library() {
    let mut most_bits = 0;

    for seed in 0..12 {
        let rng = &mut Rng::with_seed(seed);
        let rules = Rule::several(rng, 60, &LARGE_SIZES, 2);
        let start = random_start(rng);
        let barred = Rule::random(rng, &LARGE_SIZES, 3);

        let binary = Binary::new();
        let theirs = binary.closure(binary.guard(&start), &rules, &binary.guard(&barred).not());

        let diagrams = Diagrams::new(&LARGE_SIZES, &Budget::default()).unwrap();
        let steps: Vec<Set> = rules.iter().map(|rule| rule.steps(&diagrams)).collect();
        let relation = diagrams.relation(&steps, Direction::Forward).unwrap();
        let within = barred.guard(&diagrams).not().unwrap();
        let ours = start.guard(&diagrams).closure(&relation, &within).unwrap();
        assert_eq!(ours.count().unwrap().to_string(), theirs.exact_cardinality().to_string(), "seed {seed}");

        // A walk that stays near the border of the set, where a fault would be.
        let mut point = ours.first().unwrap();
        for _ in 0..2000 {
            let mut next = point.clone();
            next[rng.usize(..LARGE_SIZES.len())] = rng.u32(..4);
            assert_eq!(ours.contains(&next), Binary::contains(&theirs, &next), "seed {seed}");
            if ours.contains(&next) {
                point = next;
            }
        }
        most_bits = most_bits.max(ours.count().unwrap().bits());
    }

    assert!(most_bits > 28, "the largest count has only {most_bits} bits");
}

#[test]
fn a_limit_is_an_error_and_leaves_the_diagrams_whole() {
    let diagrams = Diagrams::new(&[1 << 20], &Budget::default()).unwrap();
    let count_up = Rule(vec![Clause { variable: 0, values: 0..1000, change: Some(Change::Add(1)) }]);
    let counting = diagrams.relation([&count_up.steps(&diagrams)], Direction::Forward).unwrap();
    let closure = || diagrams.point(&[0])?.closure(&counting, &diagrams.full());

    diagrams.begin("counting", 100);
    assert!(closure().is_err_and(|error| error.is_limit()));

    diagrams.begin("counting", u64::MAX);
    assert_eq!(closure().unwrap().count().unwrap(), 1001u32.into());
}
