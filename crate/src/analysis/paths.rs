//! Forcible paths, best first: Yen's k shortest simple paths with Lawler's partition.
//!
//! Exact distances to the targets guide each search (A*), and give each part of the partition a lower
//! bound, so that a part is searched only when it may hold the next path.

use super::Arena;
use super::field::Field;
use crate::budget::Budget;
use crate::error::Result;
use crate::explicit::graph::{Edge, StateNumber};
use crate::model::{EventId, TICK};
use fixedbitset::FixedBitSet;
use serde::Deserialize;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, HashMap};
use std::rc::Rc;

data! {
    /// What the best path has least of. The other count breaks ties.
    #[derive(Copy, Default, Eq, Deserialize)]
    #[serde(rename_all = "snake_case")]
    pub enum Objective {
        #[default]
        Ticks,
        Events,
    }
}

/// The objective in the high half and the tie-breaker in the low, so that sums compare as pairs.
type Cost = u64;
const UNREACHED: Cost = Cost::MAX;

impl Objective {
    fn cost(self, event: EventId) -> Cost {
        if (event == TICK) == (self == Objective::Ticks) { 1 << 32 } else { 1 }
    }
}

/// The paths that start with `path[..shared]` and go on by none of the `banned` events.
struct Part {
    path: Rc<Vec<Edge>>,
    shared: usize,
    banned: Vec<EventId>,
    /// Whether `path` is the best of this part, and no longer just a path with the same start.
    is_solved: bool,
}

pub(crate) struct Paths<'a> {
    arena: Arena<'a>,
    field: &'a Field,
    objective: Objective,
    remaining: Vec<Cost>,
    /// By cost or its lower bound, then solved parts first, then by age.
    parts: BTreeMap<(Cost, bool, usize), Part>,
    made: usize,
    /// The latest path, split only when a further one is wanted.
    unsplit: Option<Part>,
}

impl<'a> Paths<'a> {
    pub fn new(arena: Arena<'a>, field: &'a Field, objective: Objective, budget: &Budget) -> Result<Self> {
        let remaining = distances(&arena, field, objective, budget)?;
        let mut paths =
            Paths { arena, field, objective, remaining, parts: BTreeMap::new(), made: 0, unsplit: None };
        if field.states[field.source] {
            let is_solved = arena.targets[field.source];
            paths.add(0, Part { path: Rc::default(), shared: 0, banned: Vec::new(), is_solved });
        }
        Ok(paths)
    }

    fn add(&mut self, cost: Cost, part: Part) {
        self.made += 1;
        self.parts.insert((cost, !part.is_solved, self.made), part);
    }

    fn steps(&self, state: StateNumber) -> impl Iterator<Item = Edge> {
        let steps = self.arena.graph.edge_ids(state).filter(|&id| self.field.steps[id]);
        steps.map(|id| self.arena.graph.edge(id)).filter(|edge| self.field.states[edge.target])
    }

    /// Divides the rest of a solved part by where its paths first leave the best one.
    fn split(&mut self, Part { path, shared, mut banned, .. }: Part) {
        let (mut state, mut spent) = (self.field.source, 0);
        for (index, taken) in path.iter().enumerate() {
            if index >= shared {
                let mut banned = std::mem::take(&mut banned);
                banned.push(taken.event);
                let others =
                    self.steps(state).filter(|edge| edge.target != state && !banned.contains(&edge.event));
                if let Some(least) =
                    others.map(|edge| self.objective.cost(edge.event) + self.remaining[edge.target]).min()
                {
                    self.add(
                        spent + least,
                        Part { path: path.clone(), shared: index, banned, is_solved: false },
                    );
                }
            }
            (state, spent) = (taken.target, spent + self.objective.cost(taken.event));
        }
    }

    fn best_of(&self, part: &Part) -> Option<Vec<Edge>> {
        let start = &part.path[..part.shared];
        let fork = start.last().map_or(self.field.source, |edge| edge.target);
        let mut closed = FixedBitSet::with_capacity(self.remaining.len());
        closed.extend(start.iter().map(|edge| edge.target).filter(|&state| state != fork));
        let mut found: HashMap<StateNumber, (Cost, StateNumber, EventId)> = HashMap::new();
        // Among equal estimates the state nearest a target goes first, so that ties cost no breadth.
        let mut open = BinaryHeap::from([Reverse((self.remaining[fork], self.remaining[fork], fork))]);
        while let Some(Reverse((estimate, remaining, state))) = open.pop() {
            if self.arena.targets[state] {
                let (mut rest, mut target) = (Vec::new(), state);
                while let Some(&(_, parent, event)) = found.get(&target) {
                    rest.push(Edge { event, target });
                    target = parent;
                }
                return Some(start.iter().copied().chain(rest.into_iter().rev()).collect());
            }
            if closed.put(state) {
                continue;
            }
            for Edge { event, target } in self.steps(state) {
                let spent = estimate - remaining + self.objective.cost(event);
                let is_barred = closed[target] || state == fork && part.banned.contains(&event);
                if !is_barred && found.get(&target).is_none_or(|known| spent < known.0) {
                    found.insert(target, (spent, state, event));
                    open.push(Reverse((spent + self.remaining[target], self.remaining[target], target)));
                }
            }
        }
        None
    }
}

impl Iterator for Paths<'_> {
    type Item = Vec<Edge>;

    fn next(&mut self) -> Option<Vec<Edge>> {
        if let Some(latest) = self.unsplit.take() {
            self.split(latest);
        }
        loop {
            let (_, part) = self.parts.pop_first()?;
            if part.is_solved {
                return Some(self.unsplit.insert(part).path.to_vec());
            }
            if let Some(path) = self.best_of(&part) {
                let cost = path.iter().map(|edge| self.objective.cost(edge.event)).sum();
                self.add(cost, Part { path: Rc::new(path), is_solved: true, ..part });
            }
        }
    }
}

/// The least cost from each state of the field to a target. Dijkstra, with a bucket for each cost.
fn distances(arena: &Arena, field: &Field, objective: Objective, budget: &Budget) -> Result<Vec<Cost>> {
    let mut remaining = budget.filled(arena.graph.states(), UNREACHED)?;
    let targets: Vec<u32> = field.states.intersection(arena.targets).map(|state| state as u32).collect();
    targets.iter().for_each(|&state| remaining[state as usize] = 0);
    let mut buckets = BTreeMap::from([(0, targets)]);
    while let Some((cost, states)) = buckets.pop_first() {
        for state in states.into_iter().map(|state| state as usize) {
            if remaining[state] < cost {
                continue;
            }
            for Edge { event, target: before } in field.reverse.edges(state) {
                let through = cost + objective.cost(event);
                if through < remaining[before] {
                    remaining[before] = through;
                    buckets.entry(through).or_default().push(before as u32);
                }
            }
        }
    }
    Ok(remaining)
}
