//! The kernel against plain sets of points.

use super::count::count_points;
use super::federation::{Federation, outside};
use super::meter::Meter;
use super::zone::{Bound, Ray, UNBOUNDED, Zone};
use crate::budget::Budget;
use crate::symbolic::sets::Direction;
use fastrand::Rng;
use num_bigint::BigUint;
use std::collections::BTreeSet;

/// Each clock goes from 0 to this.
const MOST: i64 = 4;

type Points = BTreeSet<Vec<i64>>;

fn every_point(clocks: usize) -> Points {
    let mut points = vec![vec![0]];
    for _ in 0..clocks {
        points =
            points.iter().flat_map(|point| (0..=MOST).map(|value| [&point[..], &[value]].concat())).collect();
    }
    points.into_iter().collect()
}

fn cube(clocks: usize, most: i64) -> Zone {
    Zone::between(&vec![0; clocks + 1], &[vec![0], vec![most; clocks]].concat())
}

/// With its points, which are found from the bounds that were drawn and not from the matrix.
fn random_zone(rng: &mut Rng, clocks: usize) -> (Zone, Points) {
    let mut zone = cube(clocks, MOST);
    let mut points = every_point(clocks);
    for _ in 0..rng.usize(..3 * clocks) {
        let bound = Bound { left: rng.usize(..=clocks), right: rng.usize(..=clocks), most: rng.i64(-3..=3) };
        let mut meeting = points.clone();
        meeting.retain(|point| point[bound.left] - point[bound.right] <= bound.most);
        let narrowed = zone.clone().meeting(bound);
        assert_eq!(narrowed.is_none(), meeting.is_empty());
        if let Some(narrowed) = narrowed {
            zone = narrowed;
            points = meeting;
        }
    }
    (zone, points)
}

fn random_federation(rng: &mut Rng, clocks: usize, meter: &Meter) -> (Federation, Points) {
    let mut federation = Federation::default();
    let mut points = Points::new();
    for _ in 0..rng.usize(..5) {
        let (zone, more) = random_zone(rng, clocks);
        federation.insert(zone, meter).unwrap();
        points.extend(more);
    }
    (federation, points)
}

fn points_of(federation: &Federation, clocks: usize) -> Points {
    every_point(clocks).into_iter().filter(|point| federation.contains(point)).collect()
}

fn moved(point: &[i64], ticks: i64) -> Vec<i64> {
    point.iter().enumerate().map(|(clock, value)| if clock == 0 { 0 } else { value + ticks }).collect()
}

fn each_case(count: u64, mut check: impl FnMut(&mut Rng, usize, &Meter)) {
    let meter = Meter::new(&Budget::default());
    for seed in 0..count {
        check(&mut Rng::with_seed(seed), 1 + seed as usize % 3, &meter);
    }
}

#[test]
fn federations_are_sets_of_points() {
    each_case(600, |rng, clocks, meter| {
        let (mut one, ones) = random_federation(rng, clocks, meter);
        let (other, others) = random_federation(rng, clocks, meter);
        assert_eq!(points_of(&one, clocks), ones);
        assert_eq!(points_of(&one.and(&other, meter).unwrap(), clocks), &ones & &others);
        assert_eq!(points_of(&one.minus(&other, meter).unwrap(), clocks), &ones - &others);
        assert_eq!(one.covers(&other, meter).unwrap(), ones.is_superset(&others));
        assert_eq!(one.meets(&other, meter).unwrap(), !ones.is_disjoint(&others));

        one.add(&other, meter).unwrap();
        one.prune(meter).unwrap();
        assert_eq!(points_of(&one, clocks), &ones | &others);
    });
}

#[test]
fn two_zones_merge_just_if_their_union_is_one() {
    let mut merged = 0;
    each_case(2400, |rng, clocks, _| {
        let (one, ones) = random_zone(rng, clocks);
        let (other, others) = random_zone(rng, clocks);
        let both = &ones | &others;
        let is_in_hull = |point: &&Vec<i64>| {
            let reaches = |left: usize, right: usize| {
                both.iter().any(|member| member[left] - member[right] >= point[left] - point[right])
            };
            (0..=clocks).all(|left| (0..=clocks).all(|right| reaches(left, right)))
        };
        let is_convex = every_point(clocks).iter().filter(is_in_hull).count() == both.len();

        let union = one.union(&other);
        assert_eq!(union.is_some(), is_convex);
        assert!(!(is_convex && one.is_apart(&other, 1)));
        merged += usize::from(is_convex && !one.includes(&other) && !other.includes(&one));
    });
    assert!(merged > 50, "{merged}");
}

#[test]
fn waits_pass_only_through_their_lanes() {
    each_case(600, |rng, clocks, meter| {
        let (start, mut expected) = random_federation(rng, clocks, meter);
        let (lanes, passable) = random_federation(rng, clocks, meter);
        let direction = if rng.bool() { Direction::Forward } else { Direction::Backward };
        let step = if direction == Direction::Forward { 1 } else { -1 };
        for _ in 0..MOST {
            let next: Points = expected.iter().map(|point| moved(point, step)).collect();
            expected.extend(&next & &passable);
        }
        assert_eq!(points_of(&start.with_waits(&lanes, direction, meter).unwrap(), clocks), expected);
    });
}

#[test]
fn a_ray_crosses_a_zone_where_its_points_do() {
    each_case(1500, |rng, clocks, _| {
        let (zone, points) = random_zone(rng, clocks);
        let start = rng.choice(every_point(clocks)).unwrap();
        let is_running: Vec<bool> = (0..=clocks).map(|clock| clock > 0 && rng.u8(..4) > 0).collect();
        let is_inside = |ticks: i64| {
            let point = start.iter().zip(&is_running).map(|(value, &runs)| value + ticks * i64::from(runs));
            points.contains(&point.collect::<Vec<_>>())
        };
        let expected = (1..=MOST + 1).find(|&ticks| is_inside(ticks) != is_inside(0));
        assert_eq!(zone.next_crossing(&Ray { start, is_running }), expected.unwrap_or(UNBOUNDED));
    });
}

#[test]
fn counts_are_those_of_the_points() {
    let meter = Meter::new(&Budget::default());
    for seed in 0..400 {
        let mut rng = Rng::with_seed(seed);
        let clocks = 1 + seed as usize % 5;
        let (zone, points) = random_zone(&mut rng, clocks);
        assert_eq!(count_points(&zone, &meter).unwrap(), points.len().into(), "seed {seed}");
    }
}

/// The larger cubes have more points than 128 bits can count, and their pieces may have fewer.
#[test]
fn the_pieces_of_a_huge_cube_add_up_to_it() {
    let meter = Meter::new(&Budget::default());
    const SIDE: i64 = 1_000_000_000;
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let clocks = 2 + seed as usize % 5;
        let whole = cube(clocks, SIDE - 1);
        let mut part = whole.clone();
        for _ in 0..2 * clocks {
            let most = rng.i64(-SIDE / 2..SIDE);
            let bound = Bound { left: rng.usize(..=clocks), right: rng.usize(..=clocks), most };
            part = part.clone().meeting(bound).unwrap_or(part);
        }

        let mut pieces = outside(&whole, std::slice::from_ref(&part), usize::MAX, &meter).unwrap();
        pieces.push(part);
        let total: BigUint = pieces.iter().map(|piece| count_points(piece, &meter).unwrap()).sum();
        assert_eq!(total, BigUint::from(SIDE as u64).pow(clocks as u32), "seed {seed}");
    }
}
