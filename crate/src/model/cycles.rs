//! What the blocks alone tell of cycles without `tick`.

use super::{Block, EventId, Model, TICK};

/// Each round is linear, and what is left after the last is still a true answer.
const MOST_ROUNDS: usize = 16;

impl Model {
    /// For each event, whether it may lie on a cycle of the timed graph that has no `tick`, and only events that count.
    ///
    /// An event with a lower bound needs a tick before it can occur again. And in each of its plant blocks, an
    /// event of such a cycle lies on a cycle of such events.
    pub fn may_repeat_at_once(&self, counts: impl Fn(EventId) -> bool) -> Vec<bool> {
        let mut may = self.in_plant();
        self.event_ids()
            .for_each(|event| may[event] &= event != TICK && counts(event) && self.bounds(event).lower == 0);
        for _ in 0..MOST_ROUNDS {
            let before = may.clone();
            self.plant().for_each(|block| keep_cyclic(block, &mut may));
            if may == before {
                break;
            }
        }
        may
    }
}

/// Peels off the states that no transition enters, and then those that none leaves. A cycle has neither.
fn keep_cyclic(block: &Block, may: &mut [bool]) {
    let mut steps: Vec<_> = block
        .transitions
        .iter()
        .filter(|step| may[step.event])
        .map(|step| (step.from, step.to, step.event))
        .collect();
    for _ in 0..2 {
        steps.sort_unstable();
        let mut entries = vec![0; block.states.len()];
        steps.iter().for_each(|step| entries[step.1] += 1);
        let mut peeled: Vec<usize> = (0..entries.len()).filter(|&state| entries[state] == 0).collect();
        while let Some(state) = peeled.pop() {
            let onward = steps[steps.partition_point(|step| step.0 < state)..].iter();
            for &(_, to, _) in onward.take_while(|step| step.0 == state) {
                entries[to] -= 1;
                peeled.extend((entries[to] == 0).then_some(to));
            }
        }
        steps = steps
            .iter()
            .filter(|step| entries[step.0] > 0)
            .map(|&(from, to, event)| (to, from, event))
            .collect();
    }
    block.alphabet.iter().for_each(|&event| may[event] = false);
    steps.iter().for_each(|step| may[step.2] = true);
}
