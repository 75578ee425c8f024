//! Questions about one set of states. Each is linear in its nodes, or in its levels.

use super::store::{EMPTY, FULL, Id, Store, variable_at};
use num_bigint::BigUint;
use std::collections::{HashMap, HashSet};

impl Store {
    pub fn contains(&self, mut node: Id, values: &[u32]) -> bool {
        while node > FULL {
            let level = self.level(node);
            let place = self.place_of(node, level, values[variable_at(level)]);
            node = self.branch(node, level, place).child;
        }
        node == FULL
    }

    /// The member with the least values, from the top down. A variable that is skipped has 0.
    pub fn first(&self, mut node: Id) -> Option<Vec<u32>> {
        let mut values = vec![0; self.sizes.len() / 2];
        while node > FULL {
            let branches = self.branches(node);
            if branches[0].child == EMPTY {
                // Neighbouring branches differ, so the second has a member.
                values[variable_at(self.level(node))] = branches[0].end;
                node = branches[1].child;
            } else {
                node = branches[0].child;
            }
        }
        (node == FULL).then_some(values)
    }

    /// The nodes of a diagram other than the terminals, children first.
    fn nodes_of(&self, root: Id) -> Vec<Id> {
        let mut seen = HashSet::from([EMPTY, FULL]);
        let mut nodes = Vec::new();
        if seen.insert(root) {
            nodes.push(root);
        }

        // Breadth first: the children of the nodes before `next` are in the list.
        let mut next = 0;
        while let Some(&node) = nodes.get(next) {
            for branch in self.branches(node) {
                if seen.insert(branch.child) {
                    nodes.push(branch.child);
                }
            }
            next += 1;
        }

        // A child has a lower id than its parents.
        nodes.sort_unstable();
        nodes
    }

    /// Each node is counted as a set over all variables, those above it included, so skipped levels cost nothing. A
    /// child does not depend on its parent's variable, so its count is spread evenly over the values of that one. The
    /// parent's count is then the mean of the children's over those values, and the division is exact.
    pub fn count(&self, root: Id) -> BigUint {
        let all_states: BigUint = self.sizes.iter().step_by(2).product();
        let mut counts = HashMap::from([(EMPTY, BigUint::ZERO), (FULL, all_states)]);

        for node in self.nodes_of(root) {
            let mut sum = BigUint::ZERO;
            let mut start = 0;
            for branch in self.branches(node) {
                let width = branch.end - start;
                start = branch.end;
                if branch.child == EMPTY {
                    continue;
                }
                // A product allocates, and most branches have a single value.
                if width == 1 {
                    sum += &counts[&branch.child];
                } else {
                    sum += &counts[&branch.child] * width;
                }
            }
            let size = self.sizes[self.level(node) as usize];
            counts.insert(node, sum / size);
        }
        counts.remove(&root).unwrap_or_default()
    }

    /// The variables that a diagram tests, in order.
    pub fn support(&self, root: Id) -> Vec<usize> {
        let nodes = self.nodes_of(root);
        let mut variables: Vec<usize> = nodes.iter().map(|&node| variable_at(self.level(node))).collect();
        variables.sort_unstable();
        variables.dedup();
        variables
    }
}
