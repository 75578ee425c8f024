use super::{Automaton, Model};
use retick::Forcing;
use std::collections::BTreeSet;

pub struct Arena<'a> {
    pub model: &'a Model,
    pub graph: &'a Automaton,
    pub forcing: Forcing,
    pub targets: BTreeSet<usize>,
}

impl Arena<'_> {
    pub fn is_forcible(&self, state: usize, event: usize, forcing: Forcing) -> bool {
        let (edges, events) = (&self.graph.edges[state], &self.model.events);
        let mut rivals: Vec<usize> =
            edges.iter().filter(|(_, to)| **to != edges[&event]).map(|(rival, _)| *rival).collect();
        if forcing == Forcing::Strong {
            return events[event].forcible || rivals.iter().all(|&rival| events[rival].prohibitible);
        }
        rivals.extend(self.graph.preempted[state].then_some(0));
        rivals.iter().all(|&rival| events[rival].prohibitible || rival == 0 && events[event].forcible)
    }

    fn steps(&self, state: usize) -> Vec<(usize, usize)> {
        let edges = self.graph.edges[state].iter().map(|(event, to)| (*event, *to));
        edges
            .filter(|(event, _)| {
                !self.targets.contains(&state) && self.is_forcible(state, *event, self.forcing)
            })
            .collect()
    }

    /// The states on walks from `start` that never enter `avoided`.
    pub fn walks(&self, start: usize, avoided: usize) -> Vec<usize> {
        super::search(start, |&state| {
            self.steps(state).into_iter().filter(|(_, to)| *to != avoided).collect()
        })
        .0
    }

    pub fn field(&self, source: usize) -> BTreeSet<usize> {
        let arrives = |state: &usize| self.walks(*state, source).iter().any(|end| self.targets.contains(end));
        self.walks(source, source).into_iter().filter(arrives).collect()
    }

    /// Every forcible path, or `None` if listing them takes too long.
    pub fn paths(&self, source: usize) -> Option<Vec<Vec<usize>>> {
        let (mut found, mut open) = (Vec::new(), vec![(vec![source], Vec::new())]);
        for _ in 0..20_000 {
            let Some((states, word)) = open.pop() else { return Some(found) };
            let state = states[states.len() - 1];
            for (event, to) in self.steps(state).into_iter().filter(|(_, to)| !states.contains(to)) {
                open.push(([&states[..], &[to]].concat(), [&word[..], &[event]].concat()));
            }
            found.extend(self.targets.contains(&state).then_some(word));
        }
        None
    }
}
