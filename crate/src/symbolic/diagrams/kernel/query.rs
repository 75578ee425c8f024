//! Questions about one set of states. Each is linear in its nodes, or in its levels.

use super::store::{EMPTY, FULL, Id, Store, variable_at};
use crate::budget::Held;
use crate::error::Result;
use num_bigint::BigUint;
use std::collections::HashSet;

/// A node in a set and in a list, both of which may just have doubled.
const BYTES_PER_SEEN: u64 = 28;
/// A count, and what an allocator takes beside its digits.
const BYTES_PER_COUNT: usize = size_of::<BigUint>() + 32;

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

    /// The nodes of a diagram other than the terminals, children first. `held` is made to hold them.
    fn nodes_of(&self, root: Id, held: &mut Held) -> Result<Vec<Id>> {
        let mut seen = HashSet::from([EMPTY, FULL]);
        let mut nodes = Vec::new();
        if seen.insert(root) {
            nodes.push(root);
        }

        // Breadth first: the children of the nodes before `next` are in the list.
        let mut next = 0;
        while let Some(&node) = nodes.get(next) {
            held.resize((nodes.len() + self.branch_count(node)) as u64 * BYTES_PER_SEEN)?;
            for branch in self.branches(node) {
                if seen.insert(branch.child) {
                    nodes.push(branch.child);
                }
            }
            next += 1;
        }
        held.resize((nodes.capacity() * size_of::<Id>()) as u64)?;

        // A child has a lower id than its parents.
        nodes.sort_unstable();
        Ok(nodes)
    }

    /// Each node is counted as a set over all variables, those above it included, so skipped levels cost nothing. A
    /// child does not depend on its parent's variable, so its count is spread evenly over the values of that one. The
    /// parent's count is then the mean of the children's over those values, and the division is exact.
    ///
    /// The work is counted, but a single pass is never cut short for it.
    pub fn count(&mut self, root: Id) -> Result<BigUint> {
        if root == EMPTY {
            return Ok(BigUint::ZERO);
        }
        let all_states: BigUint = self.sizes.iter().step_by(2).product();
        let mut held = self.budget.hold(0)?;
        let mut nodes = self.nodes_of(root, &mut held)?;
        nodes.insert(0, FULL);

        // By place in `nodes`.
        let _held = self.budget.hold_each(nodes.len(), BYTES_PER_COUNT + all_states.bits() as usize / 8)?;
        let mut counts = self.budget.with_room(nodes.len())?;
        counts.push(all_states);

        for &node in &nodes[1..] {
            let mut sum = BigUint::ZERO;
            let mut start = 0;
            for branch in self.branches(node) {
                let width = branch.end - start;
                start = branch.end;
                let Ok(child) = nodes[..counts.len()].binary_search(&branch.child) else { continue };
                // A product allocates, and most branches have a single value.
                if width == 1 {
                    sum += &counts[child];
                } else {
                    sum += &counts[child] * width;
                }
            }
            // A quotient of a borrowed number has no more room than it needs.
            counts.push(&sum / self.sizes[self.level(node) as usize]);
            self.meter.work += self.branch_count(node) as u64;
        }
        Ok(counts.pop().unwrap_or_default())
    }

    /// Those of all the nodes of a diagram.
    pub fn total_branches(&self, root: Id) -> Result<usize> {
        let mut held = self.budget.hold(0)?;
        let nodes = self.nodes_of(root, &mut held)?;
        Ok(nodes.iter().map(|&node| self.branch_count(node)).sum())
    }

    /// The variables that a diagram tests, in order.
    pub fn support(&self, root: Id) -> Result<Vec<usize>> {
        let mut held = self.budget.hold(0)?;
        let mut nodes = self.nodes_of(root, &mut held)?;
        nodes.sort_unstable_by_key(|&node| self.level(node));
        nodes.dedup_by_key(|node| variable_at(self.level(*node)));
        Ok(nodes.iter().map(|&node| variable_at(self.level(node))).collect())
    }
}
