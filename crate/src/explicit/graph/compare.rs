//! Language equality of deterministic automata.

use super::Graph;
use std::collections::HashSet;

/// Whether both the closed and the marked languages are equal. Walks the reachable pairs of states, which
/// are no more than the states of the larger graph when the other is a quotient of it.
pub(crate) fn same_languages(left: &Graph, right: &Graph) -> bool {
    if left.states() == 0 || right.states() == 0 {
        return left.states() == right.states();
    }
    let (mut seen, mut pending) = (HashSet::from([(0, 0)]), vec![(0, 0)]);
    while let Some((a, b)) = pending.pop() {
        let same_events = left.edges(a).map(|edge| edge.event).eq(right.edges(b).map(|edge| edge.event));
        if !same_events || left.is_marked(a) != right.is_marked(b) {
            return false;
        }
        let pairs = left.edges(a).zip(right.edges(b)).map(|(a, b)| (a.target, b.target));
        pending.extend(pairs.filter(|&(a, b)| seen.insert((a as u32, b as u32))));
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::explicit::graph::MARKED;

    #[test]
    fn tells_languages_apart_but_not_shapes() {
        let ring = |flags: &[u8], event| {
            let steps = (0..flags.len())
                .map(|state| (state, crate::model::EventId::new(event), (state + 1) % flags.len()));
            Graph::from_transitions(2, flags, steps.collect(), &Default::default()).unwrap()
        };
        assert!(same_languages(&ring(&[MARKED, 0], 1), &ring(&[MARKED, 0, MARKED, 0], 1)));
        assert!(!same_languages(&ring(&[MARKED, 0], 1), &ring(&[MARKED, 0, 0, 0], 1)));
        assert!(!same_languages(&ring(&[MARKED, 0], 1), &ring(&[MARKED, 0], 0)));
        assert!(!same_languages(&ring(&[MARKED], 1), &ring(&[], 1)));
    }
}
