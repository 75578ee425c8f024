//! Compiles the sets of steps of many events into one [`Relation`], from the top level down.
//!
//! A node of the relation stands for a group: some sets of steps that are taken together. At each level, the members
//! that keep the value of the variable are handed down as one new group, so that they are taken near the variables
//! that they change (Brand, Bäck and Laarman, 2023). Each combination of guards makes a group of its own, though, and
//! those can be exponentially many. Where there would be too many, the steps are taken one by one at the level that
//! they read, as in saturation (Ciardo, Lüttgen and Siminiceanu, 2001).

use super::cache::MOST_RELATION_NODES;
use super::relation::{Case, Direction, IDENTITY, Move, NO_STEP, Relation, RelationId, RelationNode};
use super::store::{BOTTOM, EMPTY, FULL, Id, Store, value_level_at};
use crate::error::Result;
use std::collections::{BTreeMap, HashMap, HashSet};

/// The most groups of several members that may cross one level.
const MOST_GROUPS: usize = 48;

/// Sets of steps, which stand for their union.
type Group = Vec<Id>;

/// A node that has its place in the relation, and no cases yet.
struct PendingNode {
    id: RelationId,
    group: Group,
}

/// What a group does at one level, before it is settled what is handed down.
struct Draft {
    /// The members that neither read nor change the variable. They are always handed down.
    skipping: Group,
    cases: Vec<DraftCase>,
}

struct DraftCase {
    end: u32,
    /// Those of the other members. Each still goes on with a set of steps.
    moves: Vec<Move>,
}

struct RelationCompiler<'a> {
    store: &'a Store,
    direction: Direction,
    nodes: Vec<RelationNode>,
    known: HashMap<Group, RelationId>,
    /// By level.
    pending: BTreeMap<u32, Vec<PendingNode>>,
}

/// The union of some sets of steps. No diagram is made, so no garbage is collected and the ids stay valid throughout.
pub(super) fn compile(store: &mut Store, steps: Group, direction: Direction) -> Result<Relation> {
    let mut compiler = RelationCompiler::new(store, direction);
    let root = compiler.node(steps);
    let mut held = store.budget.hold(0)?;

    // Compiling a level adds pending nodes only at deeper ones, so each level comes up at most once.
    while let Some((level, pending)) = compiler.pending.pop_first() {
        let made = compiler.compile_level(level, &pending);
        held.add(made * size_of::<Case>())?;
    }

    let nodes = compiler.nodes;
    let first_number = store.relation_nodes;
    let numbered = first_number.saturating_add(nodes.len() as u32);
    if numbered >= MOST_RELATION_NODES {
        return Err(store.budget.out_of_memory());
    }
    store.relation_nodes = numbered;

    Ok(Relation { root, nodes, first_number, direction, _held: held })
}

impl<'a> RelationCompiler<'a> {
    fn new(store: &'a Store, direction: Direction) -> Self {
        let terminal = || RelationNode { level: BOTTOM, cases: Vec::new() };
        RelationCompiler {
            store,
            direction,
            nodes: vec![terminal(), terminal()],
            known: HashMap::from([(Vec::new(), NO_STEP), (vec![FULL], IDENTITY)]),
            pending: BTreeMap::new(),
        }
    }

    /// The node for a group. A new one is left pending at the level of the first variable that a member tests.
    fn node(&mut self, mut group: Group) -> RelationId {
        group.retain(|&steps| steps != EMPTY);
        group.sort_unstable();
        group.dedup();
        if let Some(&known) = self.known.get(&group) {
            return known;
        }

        let top = group.iter().map(|&steps| self.store.level(steps)).min().unwrap_or(BOTTOM);
        let level = value_level_at(top);
        let id = self.nodes.len() as RelationId;
        self.nodes.push(RelationNode { level, cases: Vec::new() });
        self.pending.entry(level).or_default().push(PendingNode { id, group: group.clone() });
        self.known.insert(group, id);
        id
    }

    /// Gives all the nodes of one level their cases. Returns how many cases and moves that made.
    fn compile_level(&mut self, level: u32, pending: &[PendingNode]) -> usize {
        let drafts: Vec<Draft> = pending.iter().map(|node| self.draft(level, &node.group)).collect();
        let has_room = self.groups_crossing(&drafts) <= MOST_GROUPS;

        let mut made = 0;
        for (node, draft) in pending.iter().zip(&drafts) {
            // What a single set of steps hands down does not combine with the guards of any other.
            let hands_down = has_room || node.group.len() == 1;
            for drafted in &draft.cases {
                let case = self.compile_case(drafted, &draft.skipping, hands_down);
                made += 1 + case.moves.len();
                self.nodes[node.id as usize].cases.push(case);
            }
        }
        made
    }

    /// About how many groups of several members there would be below this level, if all steps that keep the value were
    /// handed down: those that the drafts would make, and those that are pending already.
    fn groups_crossing(&self, drafts: &[Draft]) -> usize {
        let mut handed_down = HashSet::new();
        for draft in drafts {
            for case in &draft.cases {
                let keeping = case.moves.iter().filter(|each| each.keeps_value());
                let staying: Group = keeping.map(|each| each.next).collect();
                if draft.skipping.len() + staying.len() > 1 {
                    handed_down.insert((&draft.skipping, staying));
                }
            }
        }

        let pending = self.pending.values().flatten().filter(|node| node.group.len() > 1);
        handed_down.len() + pending.count()
    }

    /// Without `hands_down`, a step that reads the variable and keeps its value is a move like any other.
    fn compile_case(&mut self, draft: &DraftCase, skipping: &[Id], hands_down: bool) -> Case {
        let mut staying = Group::new();
        let mut moves = Vec::new();
        for each in &draft.moves {
            if hands_down && each.keeps_value() {
                staying.push(each.next);
            } else {
                let next = self.node(vec![each.next]);
                moves.push(Move { next, ..each.clone() });
            }
        }

        staying.extend_from_slice(skipping);
        Case { end: draft.end, stay: self.node(staying), moves }
    }

    fn draft(&self, level: u32, group: &[Id]) -> Draft {
        let mut skipping = Group::new();
        let mut moves = Vec::new();
        for &steps in group {
            if self.store.level(steps) > level + 1 {
                skipping.push(steps);
            } else {
                moves.extend(self.store.moves(steps, level));
            }
        }

        if self.direction == Direction::Backward {
            for each in &mut moves {
                std::mem::swap(&mut each.from, &mut each.to);
            }
        }
        Draft { skipping, cases: split_into_cases(&moves, self.store.sizes[level as usize]) }
    }
}

/// Cuts the values below `size` wherever the sources of a move start or end, and gives each piece its moves.
fn split_into_cases(moves: &[Move], size: u32) -> Vec<DraftCase> {
    let mut ends = vec![size];
    for each in moves {
        ends.push(each.from.start);
        ends.push(each.from.end);
    }
    ends.retain(|&end| end > 0);
    ends.sort_unstable();
    ends.dedup();

    let mut cases: Vec<DraftCase> = ends.iter().map(|&end| DraftCase { end, moves: Vec::new() }).collect();
    for each in moves {
        let first = ends.partition_point(|&end| end <= each.from.start);
        let past = ends.partition_point(|&end| end <= each.from.end);
        for case in &mut cases[first..past] {
            case.moves.push(each.clone());
        }
    }
    cases
}
