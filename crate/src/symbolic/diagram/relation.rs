//! The steps of many events, compiled into one graph that images and closures walk beside a set.
//!
//! At each level, the steps that only read the variable are handed down together, so that they are taken near the
//! variables that they change (Brand, Bäck and Laarman, 2023). Where guards would make too many such groups, the
//! steps are taken at the level that they read, as in saturation (Ciardo, Lüttgen and Siminiceanu, 2001).

use super::store::{BOTTOM, EMPTY, FULL, Id, Store};
use crate::budget::Held;
use crate::error::Result;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

/// The most values of a variable.
pub(crate) const MOST_VALUES: u32 = 1 << 30;
/// The most groups of events that may cross one level.
const MOST_GROUPS: usize = 48;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Change {
    Add(i32),
    Set(u32),
}

impl Change {
    pub const KEEP: Change = Change::Add(0);

    pub(super) fn code(self) -> u32 {
        match self {
            Change::Add(more) => MOST_VALUES.wrapping_add_signed(more),
            Change::Set(value) => 2 * MOST_VALUES + value,
        }
    }

    fn of(code: u32) -> Self {
        code.checked_sub(2 * MOST_VALUES)
            .map_or(Change::Add(code.wrapping_sub(MOST_VALUES) as i32), Change::Set)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

/// Leads from some values of a variable to others, and goes on below by `next`.
#[derive(Clone)]
pub(super) struct Move {
    pub from: Range<u32>,
    pub to: Range<u32>,
    /// Each value leads to the one at its place in `to`. Otherwise it leads to all of them.
    pub is_shift: bool,
    pub next: u32,
}

impl Move {
    #[inline(always)]
    pub fn targets(&self, values: Range<u32>) -> Range<u32> {
        let shifted = |value: u32| value - self.from.start + self.to.start;
        if self.is_shift { shifted(values.start)..shifted(values.end) } else { self.to.clone() }
    }

    fn stays(&self) -> bool {
        self.is_shift && self.from == self.to
    }
}

/// What happens at some values of a variable.
pub(super) struct Case {
    pub end: u32,
    /// The steps that keep the value.
    pub stay: u32,
    pub moves: Vec<Move>,
}

/// The first two nodes of every relation: no step, and the step that changes nothing.
pub(super) const NO_STEP: u32 = EMPTY;
pub(super) const IDENTITY: u32 = FULL;

pub(crate) struct Relation {
    pub(super) root: u32,
    /// The level and the cases of each.
    pub(super) nodes: Vec<(u32, Vec<Case>)>,
    /// Added to a node's place, this is its number in the cache.
    pub(super) first_number: u32,
    pub(super) direction: Direction,
    _held: Held,
}

/// Sets of steps that are taken together.
type Group = Vec<Id>;

struct Compiler<'a> {
    store: &'a Store,
    direction: Direction,
    nodes: Vec<(u32, Vec<Case>)>,
    known: HashMap<Group, u32>,
    /// By level.
    pending: BTreeMap<u32, Vec<(u32, Group)>>,
}

impl Relation {
    pub(super) fn new(store: &mut Store, steps: Group, direction: Direction) -> Result<Self> {
        let known = HashMap::from([(Vec::new(), NO_STEP), (vec![FULL], IDENTITY)]);
        let nodes = vec![(BOTTOM, Vec::new()), (BOTTOM, Vec::new())];
        let mut compiler = Compiler { store, direction, nodes, known, pending: BTreeMap::new() };
        let (root, mut held) = (compiler.node(steps), store.budget.hold(0)?);
        while let Some((level, groups)) = compiler.pending.pop_first() {
            held.add(compiler.compile(level, groups) * size_of::<Case>())?;
        }
        let nodes = compiler.nodes;
        let first_number = store.relation_nodes;
        let numbered = first_number.checked_add(nodes.len() as u32).filter(|&count| count < 1 << 30);
        store.relation_nodes = numbered.ok_or_else(|| store.budget.out_of_memory())?;
        Ok(Relation { root, nodes, first_number, direction, _held: held })
    }

    #[inline(always)]
    pub(super) fn level(&self, node: u32) -> u32 {
        self.nodes[node as usize].0
    }

    /// The end, the staying steps and the moves of a case. A node that skips the level has one case there.
    #[inline(always)]
    pub(super) fn case(&self, node: u32, level: u32, place: usize) -> (u32, u32, &[Move]) {
        match &self.nodes[node as usize] {
            (own, cases) if *own == level => (cases[place].end, cases[place].stay, &cases[place].moves),
            _ => (u32::MAX, node, &[]),
        }
    }
}

impl Store {
    /// What a set of steps does at the variable of an even level.
    pub(super) fn moves(&self, steps: Id, level: u32) -> Vec<Move> {
        let (mut moves, mut start, size) = (Vec::new(), 0, self.sizes[level as usize]);
        let mut add = |from: Range<u32>, to: Range<u32>, is_shift, next| {
            debug_assert!(from.is_empty() || to.end <= size, "a change stays in range");
            moves.extend((!from.is_empty() && next != EMPTY).then_some(Move { from, to, is_shift, next }))
        };
        for place in 0..self.place_of(steps, level, size - 1) + 1 {
            let [end, below] = self.branch(steps, level, place);
            if self.level(below) != level + 1 {
                add(start..end, start..end, true, below);
            }
            let changes = self
                .branches(below)
                .windows(2)
                .filter(|pair| self.level(below) == level + 1 && pair[1][1] != EMPTY);
            for (code, next) in
                changes.flat_map(|pair| (pair[0][0]..pair[1][0]).map(|code| (code, pair[1][1])))
            {
                match Change::of(code) {
                    Change::Add(more) => add(
                        start..end,
                        start.wrapping_add_signed(more)..end.wrapping_add_signed(more),
                        true,
                        next,
                    ),
                    Change::Set(value) => {
                        // Setting a value that is there already is no change, and can be handed down.
                        let (before, after) = (value.clamp(start, end), (value + 1).clamp(start, end));
                        add(start..before, value..value + 1, false, next);
                        add(before..after, before..after, true, next);
                        add(after..end, value..value + 1, false, next);
                    }
                }
            }
            start = end;
        }
        moves
    }
}

impl Compiler<'_> {
    fn node(&mut self, mut group: Group) -> u32 {
        group.retain(|&steps| steps != EMPTY);
        group.sort_unstable();
        group.dedup();
        if let Some(&known) = self.known.get(&group) {
            return known;
        }
        let level = group.iter().map(|&steps| self.store.level(steps)).min().unwrap_or(BOTTOM) & !1;
        let node = self.nodes.len() as u32;
        self.nodes.push((level, Vec::new()));
        self.pending.entry(level).or_default().push((node, group.clone()));
        self.known.insert(group, node);
        node
    }

    /// Compiles all the groups that start at one level, and returns how many cases and moves that made.
    fn compile(&mut self, level: u32, groups: Vec<(u32, Group)>) -> usize {
        let drafts: Vec<_> = groups.iter().map(|(_, group)| self.draft(level, group)).collect();
        let handed_down = drafts.iter().flat_map(|(below, cases)| {
            let staying = |moves: &Vec<Move>| {
                moves.iter().filter(|each| each.stays()).map(|each| each.next).collect::<Group>()
            };
            cases.iter().map(move |(_, moves)| (below, staying(moves)))
        });
        let distinct: HashSet<_> =
            handed_down.filter(|(below, staying)| below.len() + staying.len() > 1).collect();
        let crossing = self.pending.values().flatten().filter(|(_, group)| group.len() > 1).count();
        let (may_hand_down, mut made) = (distinct.len() + crossing <= MOST_GROUPS, 0);
        for ((node, group), (below, cases)) in groups.iter().zip(&drafts) {
            for (end, moves) in cases {
                let (staying, mut moves): (Vec<_>, Vec<_>) = moves
                    .iter()
                    .cloned()
                    .partition(|each| each.stays() && (may_hand_down || group.len() == 1));
                moves.iter_mut().for_each(|each| each.next = self.node(vec![each.next]));
                let stay =
                    self.node(staying.iter().map(|each| each.next).chain(below.iter().copied()).collect());
                made += 1 + moves.len();
                self.nodes[*node as usize].1.push(Case { end: *end, stay, moves });
            }
        }
        made
    }

    /// The members of a group that skip the level, and the moves of the others, by where their cases end.
    fn draft(&self, level: u32, group: &[Id]) -> (Group, Vec<(u32, Vec<Move>)>) {
        let (below, here): (Group, Group) =
            group.iter().partition(|&&steps| self.store.level(steps) > level + 1);
        let mut moves: Vec<Move> = here.iter().flat_map(|&steps| self.store.moves(steps, level)).collect();
        if self.direction == Direction::Backward {
            moves.iter_mut().for_each(|each| std::mem::swap(&mut each.from, &mut each.to));
        }
        let bounds = moves.iter().flat_map(|each| [each.from.start, each.from.end]);
        let mut ends: Vec<u32> =
            bounds.chain([self.store.sizes[level as usize]]).filter(|&end| end > 0).collect();
        ends.sort_unstable();
        ends.dedup();
        let mut cases: Vec<_> = ends.iter().map(|&end| (end, Vec::new())).collect();
        for each in moves {
            let [first, last] =
                [each.from.start, each.from.end].map(|value| ends.partition_point(|&end| end <= value));
            cases[first..last].iter_mut().for_each(|(_, moves)| moves.push(each.clone()));
        }
        (below, cases)
    }
}
