//! Values to show a person as an example, found by trying likely ones: those of a narrow range, the ends of a wide
//! one, and the numbers in the expressions.
//!
//! To find none proves nothing. Only [`search`](super::search) can tell that a condition never holds.

use super::{Coordinate, Domain, Expr, Range, Situation, Term};
use std::collections::HashSet;

/// A wider range is tried only at its ends and around the numbers in the expressions.
const WIDEST_FULL_RANGE: u64 = 64;
/// No more numbers are taken from the expressions once there are this many.
const MOST_NUMBERS: usize = 64;
/// For a linear congruential generator, so that a text always gets the same example.
const SEED: u64 = 0x9e37_79b9_7f4a_7c15;
const MULTIPLIER: u64 = 6_364_136_223_846_793_005;

/// What some terms read, and the values to try.
pub(crate) struct Candidates {
    /// In the order in which they are first read.
    pub coordinates: Vec<Coordinate>,
    /// For each of those.
    values: Vec<Vec<i64>>,
}

/// How the trying went.
pub(crate) struct Trial {
    pub is_found: bool,
    pub tries: usize,
}

impl Candidates {
    /// `given` keeps the value that the caller has set.
    pub fn of<'t>(
        terms: impl Iterator<Item = &'t Expr>,
        given: Coordinate,
        domain: &impl Domain,
    ) -> Candidates {
        let mut mentions = Mentions::default();
        mentions.seen.insert(given);
        for term in terms {
            mentions.gather(term);
        }

        let Mentions { coordinates, numbers, .. } = mentions;
        let values = coordinates.iter().map(|&each| likely_values(domain.range(each), &numbers)).collect();
        Candidates { coordinates, values }
    }

    /// Of the values of all coordinates together.
    pub fn count(&self) -> usize {
        self.values.iter().map(Vec::len).sum()
    }

    /// Sets one combination of values after another in the situation, and stops at the first that `is_witness`.
    pub fn try_out(
        &self,
        situation: &mut Situation,
        most_tries: usize,
        is_witness: impl Fn(&Situation) -> bool,
    ) -> Trial {
        let combinations = self.values.iter().map(Vec::len).fold(1, usize::saturating_mul);
        let tries = combinations.min(most_tries);
        let mut noise = SEED;
        for attempt in 0..tries {
            // Counting would never get to the later coordinates of too many combinations, so those are sampled.
            if tries < combinations {
                self.set_random(situation, &mut noise);
            } else {
                self.set_numbered(situation, attempt);
            }
            if is_witness(situation) {
                return Trial { is_found: true, tries: attempt + 1 };
            }
        }
        Trial { is_found: false, tries }
    }

    /// The number has a digit for each coordinate, and the first one's is the lowest.
    fn set_numbered(&self, situation: &mut Situation, mut number: usize) {
        for (&coordinate, values) in self.coordinates.iter().zip(&self.values) {
            situation.set(coordinate, values[number % values.len()]);
            number /= values.len();
        }
    }

    fn set_random(&self, situation: &mut Situation, noise: &mut u64) {
        for (&coordinate, values) in self.coordinates.iter().zip(&self.values) {
            *noise = noise.wrapping_mul(MULTIPLIER).wrapping_add(1);
            let high_bits = (*noise >> 33) as usize;
            situation.set(coordinate, values[high_bits % values.len()]);
        }
    }
}

/// What terms read, and the numbers in them.
#[derive(Default)]
struct Mentions {
    coordinates: Vec<Coordinate>,
    seen: HashSet<Coordinate>,
    numbers: Vec<i64>,
}

impl Mentions {
    fn gather(&mut self, term: &Term) {
        let has_room = self.numbers.len() < MOST_NUMBERS;
        match *term {
            Term::Is(_, location) if has_room => self.numbers.push(location.into()),
            Term::Number(number) if has_room => {
                self.numbers.extend([number.saturating_sub(1), number, number.saturating_add(1)]);
            }
            _ => {}
        }
        if let Some(coordinate) = term.coordinate()
            && self.seen.insert(coordinate)
        {
            self.coordinates.push(coordinate);
        }
        for operand in term.operands() {
            self.gather(operand);
        }
    }
}

fn likely_values(range: Range, numbers: &[i64]) -> Vec<i64> {
    if range.width() <= WIDEST_FULL_RANGE {
        return range.values().collect();
    }
    let mut values = vec![range.least, range.least + 1, 0, range.most - 1, range.most];
    values.extend(numbers);
    values.retain(|value| range.values().contains(value));
    values
}
