//! How each round of control ranks the clocks.
//!
//! Which clock's time runs out is not known, so each has its turn to lead if the rounds go on. And a least fixed point
//! is slow where the controller *must* go round a cycle, so one that takes many sweeps gives way to plain rounds.

use super::product::Product;
use super::progress::Ranking;
use std::collections::BTreeSet;

/// Most models are done before any clock has led.
const UNLED_ROUNDS: usize = 6;
/// The most sweeps of a round at first. That doubles each time that it is not enough.
const FIRST_SWEEPS: usize = 16;

#[derive(Clone, Copy)]
pub(super) struct Schedule {
    rounds: usize,
    latest: Ranking,
    pub most_sweeps: usize,
    /// So many of the next rounds are plain.
    plain_rounds: usize,
}

impl Schedule {
    pub fn new() -> Self {
        Schedule { rounds: 0, latest: Ranking::Longest, most_sweeps: FIRST_SWEEPS, plain_rounds: 0 }
    }

    pub fn next(&mut self, product: &Product, stale: &BTreeSet<usize>) -> Ranking {
        self.rounds += 1;
        if self.plain_rounds > 0 {
            self.plain_rounds -= 1;
            return Ranking::Empty;
        }
        if self.rounds > UNLED_ROUNDS {
            let clocks = stale.iter().flat_map(|&place| &product.places[place].clocks);
            let waiting = clocks.map(|clock| clock.counter).filter(|&counter| match self.latest {
                Ranking::LedBy(leader) => counter > leader,
                _ => true,
            });
            self.latest = waiting.min().map_or(Ranking::Longest, Ranking::LedBy);
        }
        self.latest
    }

    /// The plain rounds get as much work as was lost.
    pub fn give_way(&mut self) {
        self.plain_rounds = self.most_sweeps;
        self.most_sweeps = self.most_sweeps.saturating_mul(2);
    }
}
