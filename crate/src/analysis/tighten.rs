//! Which upper bounds to lower, and how far, to meet a deadline.
//!
//! A tighter bound can let the supervisor allow more, and so lengthen the worst case. The search therefore assumes
//! nothing: every figure is measured, and a bound stays only if the one above it was measured to fail. It takes
//! about n (3 + log r) trials for n bounds that range over r ticks.

use crate::error::{Error, Result};
use crate::text::grouped;
use std::collections::HashMap;
use std::ops::RangeInclusive;

const MOST_TRIALS: usize = 2_000;

/// A worst case. No guarantee is worse than any.
pub(crate) type Worst = u32;
pub(crate) const NO_GUARANTEE: Worst = Worst::MAX;

/// What is known so far.
#[derive(Default)]
pub(crate) struct Findings {
    pub as_it_stands: Worst,
    /// With each bound alone at its least.
    pub effects: Vec<Worst>,
    /// The upper bounds that are proposed, and what they give.
    pub uppers: Vec<u32>,
    pub achieved: Worst,
    pub trials: usize,
}

struct Search<'a> {
    measure: &'a mut dyn FnMut(&[u32]) -> Result<Worst>,
    report: &'a mut dyn FnMut(&Findings),
    measured: HashMap<Vec<u32>, Worst>,
    findings: Findings,
    deadline: Worst,
}

/// Each range goes from a bound's least to what it is now. `measure` gives the worst case under some upper bounds.
pub(crate) fn tighten(
    ranges: &[RangeInclusive<u32>],
    deadline: Worst,
    measure: &mut dyn FnMut(&[u32]) -> Result<Worst>,
    report: &mut dyn FnMut(&Findings),
) -> Result<Findings> {
    let [least, loosest] = [RangeInclusive::start, RangeInclusive::end]
        .map(|end| Vec::from_iter(ranges.iter().map(|range| *end(range))));
    let findings = Findings { uppers: loosest.clone(), achieved: NO_GUARANTEE, ..Findings::default() };
    let mut search = Search { measure, report, measured: HashMap::new(), findings, deadline };
    search.findings.as_it_stands = search.offer(loosest.clone())?;
    for (bound, &upper) in least.iter().enumerate() {
        let effect = search.offer(with(&loosest, bound, upper))?;
        search.findings.effects.push(effect);
    }
    if !search.is_met() {
        search.offer(least.clone())?;
    }
    for (bound, &upper) in loosest.iter().enumerate() {
        if !search.is_met() {
            search.offer(with(&least, bound, upper))?;
        }
    }
    // The bounds that help least are the first to be given back.
    let mut order = Vec::from_iter(0..ranges.len());
    order.sort_by_key(|&bound| std::cmp::Reverse(search.findings.effects[bound]));
    loop {
        let before = search.findings.uppers.clone();
        order.iter().try_for_each(|&bound| search.accept(bound, loosest[bound]).map(drop))?;
        order.iter().try_for_each(|&bound| search.loosen(bound, loosest[bound]))?;
        if search.findings.uppers == before {
            return Ok(search.findings);
        }
    }
}

fn with(uppers: &[u32], bound: usize, upper: u32) -> Vec<u32> {
    let mut changed = uppers.to_vec();
    changed[bound] = upper;
    changed
}

impl Search<'_> {
    fn is_met(&self) -> bool {
        self.findings.achieved <= self.deadline
    }

    fn worst(&mut self, uppers: &[u32]) -> Result<Worst> {
        if let Some(&known) = self.measured.get(uppers) {
            return Ok(known);
        } else if self.findings.trials == MOST_TRIALS {
            return Err(Error::TooLarge(format!(
                "the search needs more than {} syntheses: vary fewer bounds",
                grouped(MOST_TRIALS)
            )));
        } else if self.findings.trials > 0 {
            (self.report)(&self.findings);
        }
        let worst = (self.measure)(uppers)?;
        self.findings.trials += 1;
        self.measured.insert(uppers.to_vec(), worst);
        Ok(worst)
    }

    /// Proposes these bounds if the deadline is not met yet and they come nearer to it.
    fn offer(&mut self, uppers: Vec<u32>) -> Result<Worst> {
        let worst = self.worst(&uppers)?;
        if !self.is_met() && worst < self.findings.achieved {
            (self.findings.uppers, self.findings.achieved) = (uppers, worst);
        }
        Ok(worst)
    }

    /// Changes one bound if that keeps the deadline or, where it is not met, what has been achieved.
    fn accept(&mut self, bound: usize, upper: u32) -> Result<bool> {
        let uppers = with(&self.findings.uppers, bound, upper);
        let worst = self.worst(&uppers)?;
        let is_enough = worst <= self.deadline.max(self.findings.achieved);
        if is_enough {
            (self.findings.uppers, self.findings.achieved) = (uppers, worst);
        }
        Ok(is_enough)
    }

    /// Bisects until a bound is next to one that fails. Most cannot be loosened at all, so one tick is tried first.
    fn loosen(&mut self, bound: usize, loosest: u32) -> Result<()> {
        let (mut fails, mut trial) = (loosest + 1, self.findings.uppers[bound] + 1);
        while trial < fails {
            fails = if self.accept(bound, trial)? { fails } else { trial };
            trial = self.findings.uppers[bound] + (fails - self.findings.uppers[bound]).div_ceil(2);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_bound_can_be_a_tick_looser_however_the_worst_case_jumps() {
        let (mut met, mut missed) = (0, 0);
        for seed in 0..500 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let ranges: Vec<_> = (0..rng.usize(..5)).map(|_| 2..=rng.u32(2..12)).collect();
            let worst = |uppers: &[u32]| {
                let mut noise = fastrand::Rng::with_seed(
                    uppers.iter().fold(seed, |hash, &upper| hash * 31 + u64::from(upper)),
                );
                if noise.u8(..20) == 0 { NO_GUARANTEE } else { uppers.iter().sum::<u32>() + noise.u32(..6) }
            };
            let deadline = rng.u32(..20);
            let found = tighten(&ranges, deadline, &mut |uppers| Ok(worst(uppers)), &mut |_| {}).unwrap();
            assert!(
                found.achieved == worst(&found.uppers) && found.achieved <= found.as_it_stands,
                "seed {seed}"
            );
            for (bound, range) in
                ranges.iter().enumerate().filter(|(bound, range)| found.uppers[*bound] != *range.end())
            {
                assert!(range.contains(&found.uppers[bound]));
                assert!(
                    worst(&with(&found.uppers, bound, found.uppers[bound] + 1))
                        > deadline.max(found.achieved),
                    "seed {seed}"
                );
            }
            *if found.achieved <= deadline { &mut met } else { &mut missed } +=
                usize::from(found.achieved < found.as_it_stands);
        }
        assert!(met > 50 && missed > 50, "{met} met, {missed} missed");
    }
}
