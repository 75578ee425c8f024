//! One step of a relation: `within ∩ successors(set)`. The intersection is taken inside the recursion, so that nothing
//! is built only to be cut away. No garbage is collected during an image.

use super::apply::Operation;
use super::cache::{Key, Tag};
use super::relation::{IDENTITY, NO_STEP, Relation, RelationId};
use super::store::{EMPTY, Id, Row, Store};
use std::ops::Range;

impl Store {
    /// The states of `within` that a step of `node` leads to from `set`.
    #[inline(always)]
    pub fn image(&mut self, set: Id, relation: &Relation, node: RelationId, within: Id) -> Id {
        if set == EMPTY || within == EMPTY || node == NO_STEP {
            EMPTY
        } else if node == IDENTITY {
            self.apply(Operation::And, set, within)
        } else {
            self.image_by_cases(set, relation, node, within)
        }
    }

    #[inline(never)]
    fn image_by_cases(&mut self, set: Id, relation: &Relation, node: RelationId, within: Id) -> Id {
        let key = Key { left: set, right: within, tag: Tag::image(relation.number(node)) };
        if let Some(known) = self.recall(key) {
            return known;
        }

        let level = self.level(set).min(self.level(within)).min(relation.level(node));
        let size = self.sizes[level as usize];
        let mut row = self.new_row();
        let mut start = 0;
        let mut branch_place = 0;
        let mut case_place = 0;

        // Merges the branches of the set with the cases of the relation. The row holds the image of all values below
        // `start`, and the two places are those of the branch and the case that have `start`. Each round moves past at
        // least one of them.
        while start < size && !self.must_unwind() {
            let branch = self.branch(set, level, branch_place);
            let case = relation.case(node, level, case_place);
            let end = branch.end.min(case.end);

            if branch.child != EMPTY {
                if case.stay != NO_STEP {
                    self.include_image(
                        &mut row,
                        level,
                        start..end,
                        branch.child,
                        relation,
                        case.stay,
                        within,
                    );
                }
                for run in case.runs {
                    self.meter.count_looks(run.len());
                    for each in relation.moves.of_run(run) {
                        let targets = each.targets(start..end);
                        self.include_image(
                            &mut row,
                            level,
                            targets,
                            branch.child,
                            relation,
                            each.next,
                            within,
                        );
                    }
                }
            }

            start = end;
            branch_place += usize::from(branch.end == end);
            case_place += usize::from(case.end == end);
        }
        self.meter.count_looks(branch_place.max(case_place));

        let result = self.node(level, row);
        self.remember(key, result)
    }

    /// Adds the image of `child` under `next` to a row, at the values `targets`. It is taken once for each branch of
    /// `within` among those values.
    #[inline(always)]
    #[expect(clippy::too_many_arguments, reason = "they are the operands of one recursion")]
    fn include_image(
        &mut self,
        row: &mut Row,
        level: u32,
        targets: Range<u32>,
        child: Id,
        relation: &Relation,
        next: RelationId,
        within: Id,
    ) {
        let mut start = targets.start;
        let first = self.place_of(within, level, start);
        let mut place = first;
        while start < targets.end && !self.must_unwind() {
            let allowed = self.branch(within, level, place);
            let image = self.image(child, relation, next, allowed.child);
            self.include(row, start..allowed.end.min(targets.end), image);
            start = allowed.end;
            place += 1;
        }
        self.meter.count_looks(place - first);
    }
}
