//! Questions about one diagram. Each is linear in its nodes, or in its levels.

use super::store::{EMPTY, FULL, Id, Store};
use num_bigint::BigUint;
use std::collections::{HashMap, HashSet};

impl Store {
    pub fn contains(&self, mut node: Id, values: &[u32]) -> bool {
        while node > FULL {
            let level = self.level(node);
            node = self.branch(node, level, self.place_of(node, level, values[level as usize / 2]))[1];
        }
        node == FULL
    }

    pub fn first(&self, mut node: Id) -> Option<Vec<u32>> {
        let mut values = vec![0; self.sizes.len() / 2];
        while node > FULL {
            let (branches, level) = (self.branches(node), self.level(node));
            // Neighbours differ, so at most the first branch is empty.
            let is_skipped = branches[0][1] == EMPTY;
            values[level as usize / 2] = if is_skipped { branches[0][0] } else { 0 };
            node = branches[usize::from(is_skipped)][1];
        }
        (node == FULL).then_some(values)
    }

    /// Children first.
    fn nodes_of(&self, root: Id) -> Vec<Id> {
        let (mut seen, mut nodes, mut next) = (HashSet::from([EMPTY, FULL]), Vec::new(), 0);
        nodes.extend(seen.insert(root).then_some(root));
        while let Some(&node) = nodes.get(next) {
            next += 1;
            nodes.extend(
                self.branches(node).iter().map(|&[_, child]| child).filter(|&child| seen.insert(child)),
            );
        }
        nodes.sort_unstable();
        nodes
    }

    /// Each node is given the share of all states that it holds, times their number. So skipped levels cost nothing,
    /// and every division is exact.
    pub fn count(&self, root: Id) -> BigUint {
        let all: BigUint = self.sizes.iter().step_by(2).product();
        let mut counts = HashMap::from([(EMPTY, BigUint::ZERO), (FULL, all)]);
        for node in self.nodes_of(root) {
            let (mut sum, mut start) = (BigUint::ZERO, 0);
            for &[end, child] in self.branches(node) {
                match end - start {
                    _ if child == EMPTY => {}
                    1 => sum += &counts[&child],
                    width => sum += &counts[&child] * width,
                }
                start = end;
            }
            counts.insert(node, sum / start);
        }
        counts.remove(&root).unwrap_or_default()
    }

    pub fn support(&self, root: Id) -> Vec<usize> {
        let mut variables: Vec<_> =
            self.nodes_of(root).iter().map(|&node| self.level(node) as usize / 2).collect();
        variables.sort_unstable();
        variables.dedup();
        variables
    }
}
