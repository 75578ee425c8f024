use super::paths::Arena;
use retick::Forcing;
use std::collections::BTreeSet;

impl Arena<'_> {
    /// Each decision, as the events among which the plant picks.
    pub fn decisions(&self, state: usize) -> Vec<BTreeSet<usize>> {
        let (events, here) = (&self.model.events, || self.graph.edges[state].keys().copied());
        let must: BTreeSet<usize> = here().filter(|&event| !events[event].prohibitible).collect();
        let mut decisions = match (self.graph.preempted[state], must.is_empty()) {
            (true, _) => Vec::new(),
            (false, true) => here().map(|event| [event].into()).collect(),
            (false, false) => vec![must.clone()],
        };
        for forced in here().filter(|&event| events[event].forcible) {
            let racing = must.iter().copied().filter(|&event| event != 0 && self.forcing == Forcing::Weak);
            decisions.push(racing.chain([forced]).collect());
        }
        decisions
    }

    /// Value iteration from above, so that a loop without ticks never counts as arriving.
    pub fn worst_ticks(&self) -> Vec<Option<usize>> {
        let states = 0..self.graph.edges.len();
        let mut values = vec![None; states.len()];
        loop {
            let worth = |state: usize, decision: BTreeSet<usize>| {
                let ticks = decision
                    .iter()
                    .map(|event| Some(values[self.graph.edges[state][event]]? + usize::from(*event == 0)));
                ticks.collect::<Option<Vec<usize>>>()?.into_iter().max()
            };
            let value = |state| {
                let best =
                    self.decisions(state).into_iter().filter_map(|decision| worth(state, decision)).min();
                if self.targets.contains(&state) { Some(0) } else { best }
            };
            let next: Vec<Option<usize>> = states.clone().map(value).collect();
            if std::mem::replace(&mut values, next) == values {
                return values;
            }
        }
    }
}
