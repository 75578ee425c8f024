//! The solved game on diagrams.

use super::kernel::Set;
use crate::error::Result;
use crate::symbolic::solver::Promises;

/// For each number of ticks from 0, the states that cannot promise so few. The last are those that lose.
pub(super) struct Layers(pub Vec<Set>);

impl Promises<Set> for Layers {
    fn ticks(&self, state: &[u32]) -> Option<u32> {
        let ticks = self.0.partition_point(|unwon| unwon.contains(state));
        (ticks < self.0.len()).then_some(ticks as u32)
    }

    fn can_promise(&self, state: &[u32], ticks: u32) -> bool {
        let unwon = self.0.get(ticks as usize).unwrap_or(self.losing());
        !unwon.contains(state)
    }

    fn losing(&self) -> &Set {
        &self.0[self.0.len() - 1]
    }

    fn slowest_of(&self, winning: &Set) -> Result<Set> {
        let mut slowest = winning.clone();
        let mut low = 0;
        let mut high = self.0.len();

        // Bisection for the last layer that has any of them. Those below `low` have some, and those from `high` on have
        // none. `slowest` is their part of the layer just below `low`, or all of them at first.
        while low < high {
            let middle = low + (high - low) / 2;
            let slower = winning.and(&self.0[middle])?;
            if slower.is_empty() {
                high = middle;
            } else {
                slowest = slower;
                low = middle + 1;
            }
        }
        Ok(slowest)
    }

    fn unwon_near(&self, _state: &[u32], ticks: u32) -> Result<Set> {
        Ok(self.0[ticks as usize].clone())
    }
}
