//! Whether a condition can hold, by halving the ranges of what it reads.

use super::term::{Range, Term};
use std::collections::BTreeMap;

/// Terms that are looked at for one condition, and for one model.
const MOST_FOR_ONE: usize = 2_000_000;
const MOST_IN_ALL: usize = 50_000_000;

pub(super) struct Search {
    ranges: Vec<Range>,
    work_left: usize,
}

impl Search {
    pub fn new(ranges: &[Range]) -> Self {
        Search { ranges: ranges.to_vec(), work_left: MOST_IN_ALL }
    }

    /// `None` if finding out takes too long.
    pub fn can_hold(&mut self, condition: &Term) -> Option<bool> {
        self.work_left = self.work_left.checked_sub(condition.size)?;
        let mut readings = BTreeMap::<usize, usize>::new();
        condition.visit_slots(&mut |slot| *readings.entry(slot).or_default() += 1);
        let mut slots: Vec<(usize, Range)> = readings.keys().map(|&slot| (slot, self.ranges[slot])).collect();
        // A contradiction needs a slot that is read twice.
        slots.sort_by_key(|(slot, _)| std::cmp::Reverse(readings[slot]));
        let answer = self.split(condition, &slots);
        slots.into_iter().for_each(|(slot, range)| self.ranges[slot] = range);
        answer
    }

    fn split(&mut self, condition: &Term, slots: &[(usize, Range)]) -> Option<bool> {
        // Each halved slot, its whole range, and its upper half until that is tried.
        let mut trail: Vec<(usize, Range, Option<Range>)> = Vec::new();
        for _ in 0..=MOST_FOR_ONE / condition.size {
            self.work_left = self.work_left.checked_sub(condition.size)?;
            match condition.range(&self.ranges) {
                (1, _) => return Some(true),
                (_, 0) => loop {
                    let Some((slot, whole, upper)) = trail.pop() else { return Some(false) };
                    self.ranges[slot] = upper.unwrap_or(whole);
                    if upper.is_some() {
                        trail.push((slot, whole, None));
                        break;
                    }
                },
                _ => {
                    let &(slot, _) =
                        slots.iter().find(|(slot, _)| self.ranges[*slot].0 < self.ranges[*slot].1)?;
                    let (least, most) = self.ranges[slot];
                    let middle = least + (most - least) / 2;
                    trail.push((slot, (least, most), Some((middle + 1, most))));
                    self.ranges[slot] = (least, middle);
                }
            }
        }
        None
    }
}
