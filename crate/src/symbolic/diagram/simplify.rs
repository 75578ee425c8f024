//! Small diagrams for generated code, which need only be right on the states that can occur.

use super::apply::Operation;
use super::store::{EMPTY, FULL, Id, Store};

pub(crate) type Listing = (Vec<(usize, Vec<[u32; 2]>)>, Vec<u32>);

const OPERATION: u32 = u32::MAX - 8;

impl Store {
    /// A small set that has all of `on` and none of `off`, which must be disjoint. Neighbouring intervals are merged
    /// greedily wherever that keeps them so, and a variable whose intervals all merge is not tested.
    pub fn separate(&mut self, on: Id, off: Id) -> Id {
        if on == EMPTY || off == EMPTY {
            return if on == EMPTY { EMPTY } else { FULL };
        } else if let Some(known) = self.recall([on, off, OPERATION]) {
            return known;
        }
        let level = self.level(on).min(self.level(off));
        let (size, mut row, mut places) = (self.sizes[level as usize], self.new_row(), [0; 2]);
        let (mut start, mut merged) = (0, [EMPTY; 2]);
        while start < size {
            let ([on_end, yes], [off_end, no]) =
                (self.branch(on, level, places[0]), self.branch(off, level, places[1]));
            let wider = [self.apply(Operation::Or, merged[0], yes), self.apply(Operation::Or, merged[1], no)];
            if start == 0 || self.apply(Operation::And, wider[0], wider[1]) == EMPTY {
                merged = wider;
            } else {
                row.push([start, self.separate(merged[0], merged[1])]);
                merged = [yes, no];
            }
            start = on_end.min(off_end);
            places = [places[0] + usize::from(on_end == start), places[1] + usize::from(off_end == start)];
        }
        row.push([size, self.separate(merged[0], merged[1])]);
        let result = self.node(level, row);
        self.remember([on, off, OPERATION], result)
    }

    /// The nodes of some diagrams, each as its variable and its branches, and then the diagrams. A node is referred to
    /// by its place plus 2, after false and true. The order depends only on the diagrams.
    pub fn list(&self, roots: &[Id]) -> Listing {
        let (mut places, mut order) =
            (std::collections::HashMap::from([(EMPTY, EMPTY), (FULL, FULL)]), Vec::new());
        let mut place = |node: Id, order: &mut Vec<Id>| {
            *places.entry(node).or_insert_with(|| {
                order.push(node);
                order.len() as u32 + 1
            })
        };
        let (roots, mut nodes) = (roots.iter().map(|&root| place(root, &mut order)).collect(), Vec::new());
        while let Some(&node) = order.get(nodes.len()) {
            let branches = self.branches(node).iter().map(|&[end, child]| [end, place(child, &mut order)]);
            nodes.push((self.level(node) as usize / 2, branches.collect()));
        }
        (nodes, roots)
    }
}
