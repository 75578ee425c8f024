//! Diagrams as plain data, numbered in a way that depends only on the sets and not on how they were computed.

use super::store::{Branch, EMPTY, FULL, Id, Store, variable_at};
use crate::budget::Held;
use crate::error::Result;
use std::collections::HashMap;

/// A node in the numbering and in the listing, and in one copy of that. Its branches come on top.
const BYTES_PER_LISTED: usize = 224;

/// A diagram is referred to by a number: 0 for false, 1 for true, or 2 more than a place in `nodes`.
pub(crate) struct Listing {
    /// Breadth first from the roots.
    pub nodes: Vec<ListedNode>,
    pub roots: Vec<u32>,
    /// Has room for one copy of the nodes.
    pub held: Held,
}

pub(crate) struct ListedNode {
    pub variable: usize,
    /// Each child is a number of the listing.
    pub branches: Vec<Branch>,
}

/// Numbers nodes as they are first met.
struct Numbering {
    numbers: HashMap<Id, u32>,
    /// Without the terminals.
    met: Vec<Id>,
}

impl Numbering {
    fn new() -> Self {
        Numbering { numbers: HashMap::from([(EMPTY, 0), (FULL, 1)]), met: Vec::new() }
    }

    fn number(&mut self, node: Id) -> u32 {
        if let Some(&known) = self.numbers.get(&node) {
            return known;
        }
        let number = self.numbers.len() as u32;
        self.numbers.insert(node, number);
        self.met.push(node);
        number
    }
}

impl Store {
    pub fn list(&self, roots: &[Id]) -> Result<Listing> {
        let mut numbering = Numbering::new();
        let mut listing = Listing { nodes: Vec::new(), roots: Vec::new(), held: self.budget.hold(0)? };
        for &root in roots {
            listing.roots.push(numbering.number(root));
        }

        // The nodes that have been met and not yet listed are the queue.
        while let Some(&node) = numbering.met.get(listing.nodes.len()) {
            listing.held.add(BYTES_PER_LISTED + 2 * size_of_val(self.branches(node)))?;
            let mut branches = self.branches(node).to_vec();
            for branch in &mut branches {
                branch.child = numbering.number(branch.child);
            }
            listing.nodes.push(ListedNode { variable: variable_at(self.level(node)), branches });
        }
        Ok(listing)
    }
}
