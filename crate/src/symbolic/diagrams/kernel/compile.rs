//! Compiles the sets of steps of many events into one [`Relation`], from the top level down.
//!
//! A node of the relation stands for a group: some sets of steps that are taken together. At each level, the members
//! that keep the value of the variable are handed down as one new group, so that they are taken near the variables
//! that they change (Brand, Bäck and Laarman, 2023). Each combination of guards makes a group of its own, though, and
//! those can be exponentially many. Where there would be too many, the steps are taken one by one at the level that
//! they read, as in saturation (Ciardo, Lüttgen and Siminiceanu, 2001).

use super::Direction;
use super::cache::MOST_RELATION_NODES;
use super::move_table::{MoveTable, MoveTree};
use super::relation::{Case, IDENTITY, Move, NO_STEP, Relation, RelationId, RelationNode};
use super::store::{BOTTOM, EMPTY, FULL, Id, Store, value_level_at};
use crate::budget::Room;
use crate::error::Result;
use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

/// The most groups of several members that may cross one level.
const MOST_GROUPS: usize = 48;

/// A pending group without its members: its entry in a map that may just have doubled, and then its draft.
const BYTES_PER_GROUP: usize = 256;
/// What an allocator takes for a list beside its items.
const BYTES_PER_LIST: usize = 24;

/// Sets of steps, which stand for their union.
type Group = Vec<Id>;

/// The nodes of one level that have their places in the relation, and no cases yet.
struct PendingLevel {
    nodes: HashMap<Group, RelationId>,
    /// How many of them have several members.
    shared: usize,
    /// Holds these, and then all that it takes to compile them.
    scratch: Room,
}

/// What a group does at one level, before it is settled what is handed down.
struct Draft {
    id: RelationId,
    is_single: bool,
    /// The members that neither read nor change the variable. They are always handed down.
    skipping: Group,
    /// Those of the other members. Each still goes on with a set of steps.
    moves: Vec<Move>,
    /// By case: the first value past it.
    ends: Vec<u32>,
    /// By case: what the moves that keep the value go on with.
    keeping: Vec<Group>,
}

struct RelationCompiler<'a> {
    store: &'a mut Store,
    direction: Direction,
    nodes: Vec<RelationNode>,
    moves: MoveTable,
    /// Holds the nodes and the moves.
    kept: Room,
    pending: BTreeMap<u32, PendingLevel>,
}

/// The union of some sets of steps. No diagram is made, so no garbage is collected and the ids stay valid throughout.
pub(super) fn compile(store: &mut Store, steps: Group, direction: Direction) -> Result<Relation> {
    let mut compiler = RelationCompiler::new(store, direction)?;
    let root = compiler.node(steps)?;

    // Compiling a level adds pending nodes only at deeper ones, so each level comes up at most once.
    while let Some((level, pending)) = compiler.pending.pop_first() {
        compiler.compile_level(level, pending)?;
    }

    let RelationCompiler { nodes, moves, kept, .. } = compiler;
    let first_number = store.relation_nodes;
    let numbered = first_number.saturating_add(nodes.len() as u32);
    if numbered >= MOST_RELATION_NODES || !moves.fits() {
        return Err(store.budget.out_of_memory());
    }
    store.relation_nodes = numbered;

    Ok(Relation { root, nodes, moves, first_number, direction, _held: kept.into_held() })
}

impl<'a> RelationCompiler<'a> {
    fn new(store: &'a mut Store, direction: Direction) -> Result<Self> {
        let mut kept = Room::new(&store.budget)?;
        kept.add(size_of::<Relation>() + 4 * BYTES_PER_LIST)?;
        let terminals = [NO_STEP, IDENTITY].map(|_| RelationNode { level: BOTTOM, cases: Vec::new() });
        let nodes = kept.collect(terminals.into_iter())?;
        Ok(RelationCompiler {
            store,
            direction,
            nodes,
            moves: MoveTable::default(),
            kept,
            pending: BTreeMap::new(),
        })
    }

    /// The node for a group. A new one is left pending at the level of the first variable that a member tests.
    fn node(&mut self, mut group: Group) -> Result<RelationId> {
        group.retain(|&steps| steps != EMPTY);
        group.sort_unstable();
        group.dedup();
        let top = match group[..] {
            [] => return Ok(NO_STEP),
            [FULL] => return Ok(IDENTITY),
            _ => group.iter().map(|&steps| self.store.level(steps)).min().unwrap_or(BOTTOM),
        };

        let level = value_level_at(top);
        let pending = match self.pending.entry(level) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => place.insert(PendingLevel {
                nodes: HashMap::new(),
                shared: 0,
                scratch: Room::new(&self.store.budget)?,
            }),
        };
        if let Some(&known) = pending.nodes.get(&group) {
            return Ok(known);
        }

        let id = self.nodes.len() as RelationId;
        self.kept.push(&mut self.nodes, RelationNode { level, cases: Vec::new() })?;
        pending.scratch.add(BYTES_PER_GROUP + group.capacity() * size_of::<Id>())?;
        pending.shared += usize::from(group.len() > 1);
        pending.nodes.insert(group, id);
        Ok(id)
    }

    /// Gives all the nodes of one level their cases.
    fn compile_level(&mut self, level: u32, pending: PendingLevel) -> Result<()> {
        let PendingLevel { nodes, mut scratch, .. } = pending;
        let mut nodes = Vec::from_iter(nodes);
        // The order of a map differs from run to run.
        nodes.sort_unstable_by_key(|&(_, id)| id);

        let mut drafts = Vec::with_capacity(nodes.len());
        for (group, id) in nodes {
            drafts.push(self.draft(level, id, group, &mut scratch)?);
        }

        let has_room = self.may_hand_down(&drafts);
        for draft in drafts {
            // What a single set of steps hands down does not combine with the guards of any other.
            self.nodes[draft.id as usize].cases = self.cases(&draft, has_room || draft.is_single)?;
        }
        Ok(())
    }

    /// Whether there would be few enough groups of several members below this level, if all steps that keep the value
    /// were handed down: about those that the drafts would make, and those that are pending already.
    fn may_hand_down(&self, drafts: &[Draft]) -> bool {
        let pending: usize = self.pending.values().map(|level| level.shared).sum();
        let mut handed_down = HashSet::new();
        for draft in drafts {
            for staying in &draft.keeping {
                if draft.skipping.len() + staying.len() > 1 {
                    handed_down.insert((&draft.skipping, staying));
                }
                if pending + handed_down.len() > MOST_GROUPS {
                    return false;
                }
            }
        }
        true
    }

    /// Without `hands_down`, a step that reads the variable and keeps its value is a move like any other.
    fn cases(&mut self, draft: &Draft, hands_down: bool) -> Result<Vec<Case>> {
        let mut scratch = Room::new(&self.store.budget)?;
        let mut tree = MoveTree::new(draft.ends.len());
        for each in draft.moves.iter().filter(|each| !(hands_down && each.keeps_value())) {
            let compiled = Move { next: self.node(vec![each.next])?, ..each.clone() };
            let stored = tree.add(cases_within(&draft.ends, &each.from), &compiled, &mut scratch)?;
            self.store.spend(stored)?;
        }
        let runs = self.moves.add(tree, &mut self.kept, &mut scratch)?;

        self.kept.add(BYTES_PER_LIST)?;
        let mut cases = self.kept.list(runs.len())?;
        for (place, runs) in runs.into_iter().enumerate() {
            let keeping = if hands_down { &draft.keeping[place][..] } else { &[] };
            let stay = self.node([keeping, &draft.skipping].concat())?;
            cases.push(Case { end: draft.ends[place], stay, runs });
        }
        Ok(cases)
    }

    fn draft(&mut self, level: u32, id: RelationId, group: Group, scratch: &mut Room) -> Result<Draft> {
        let mut moves = Vec::new();
        for &steps in &group {
            if self.store.level(steps) <= level + 1 {
                self.store.add_moves(&mut moves, steps, level, scratch)?;
            }
        }
        if self.direction == Direction::Backward {
            for each in &mut moves {
                std::mem::swap(&mut each.from, &mut each.to);
            }
        }

        let is_single = group.len() == 1;
        let mut skipping = group;
        skipping.retain(|&steps| self.store.level(steps) > level + 1);
        let ends = ends_of_cases(&moves, self.store.sizes[level as usize], scratch)?;

        // Each case makes a group of these members.
        self.store.meter.count_looks(ends.len().saturating_mul(skipping.len()));
        self.store.spend(ends.len())?;
        let keeping = self.keeping_by_case(&moves, &ends, scratch)?;
        Ok(Draft { id, is_single, skipping, moves, ends, keeping })
    }

    fn keeping_by_case(&mut self, moves: &[Move], ends: &[u32], scratch: &mut Room) -> Result<Vec<Group>> {
        scratch.add(ends.len() * BYTES_PER_LIST)?;
        let mut keeping = scratch.filled(ends.len(), Group::new())?;
        for each in moves.iter().filter(|each| each.keeps_value()) {
            let groups = &mut keeping[cases_within(ends, &each.from)];
            self.store.spend(groups.len())?;
            for group in groups {
                scratch.push(group, each.next)?;
            }
        }
        Ok(keeping)
    }
}

/// Cuts the values below `size` wherever the sources of a move start or end.
fn ends_of_cases(moves: &[Move], size: u32, scratch: &mut Room) -> Result<Vec<u32>> {
    let mut ends = scratch.list(2 * moves.len() + 1)?;
    ends.push(size);
    for each in moves {
        ends.push(each.from.start);
        ends.push(each.from.end);
    }
    ends.retain(|&end| end > 0);
    ends.sort_unstable();
    ends.dedup();
    Ok(ends)
}

/// The places of the cases that make up the sources of a move.
fn cases_within(ends: &[u32], from: &Range<u32>) -> Range<usize> {
    let first = ends.partition_point(|&end| end <= from.start);
    let past = ends.partition_point(|&end| end <= from.end);
    first..past
}
