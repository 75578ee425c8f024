//! Forcible paths, best first: Yen's k shortest simple paths with Lawler's partition.
//!
//! Exact distances to the targets guide each search (A*), and give each part of the partition a lower
//! bound, so that a part is searched only when it may hold the next path. A path of n steps has up to n parts,
//! and a search may visit the whole field. So what one search learns about detours serves the path's other
//! parts, as in Koenig and Likhachev's Adaptive A*, and the work has a limit.

use super::Placed;
use crate::budget::Held;
use crate::engine::{Cost, Edge, Field, Measure, Objective, StateId};
use crate::error::Result;
use crate::model::EventId;
use std::cell::{OnceCell, RefCell};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, HashMap};
use std::rc::Rc;

const DEAD: Cost = Cost::MAX;
/// Learned costs may change the order among equal paths, so they are kept only after this many steps of search.
const PATIENCE: usize = 1 << 20;
/// The steps of all searches, for each state that an exploration may visit.
const STEPS_PER_STATE: usize = 4;
/// A state in a search's map and heap, and a part in its tree.
const ENTRY_BYTES: usize = 72;

/// A path, and what is known of the detours from it.
struct Path {
    edges: Vec<Edge>,
    /// For each state, how many steps lead to it.
    places: OnceCell<HashMap<StateId, usize>>,
    /// The least that a state's way on can cost, once at least so many steps of this path may not be repeated.
    learned: RefCell<HashMap<StateId, (Cost, usize)>>,
    held: RefCell<Held>,
}

/// The paths that start with `shared` steps of `path`, which cost `spent`, and go on by no `banned` event.
struct Part {
    path: Rc<Path>,
    shared: usize,
    spent: Cost,
    banned: Vec<EventId>,
    /// Whether `path` is the best of this part, and no longer just a path with the same start.
    is_solved: bool,
}

pub(crate) struct Paths<'a> {
    placed: &'a Placed,
    field: &'a dyn Field,
    objective: Objective,
    remaining: Measure<'a, Cost>,
    /// By cost or its lower bound, then solved parts first, then by age.
    parts: BTreeMap<(Cost, bool, usize), Part>,
    made: usize,
    /// The latest path, split only when a further one is wanted.
    unsplit: Option<Part>,
    patience: usize,
    steps: usize,
    held: Held,
}

pub(crate) enum Next {
    Path(Vec<Edge>),
    NoMore,
    /// The limit on work came first.
    Undecided,
}

impl<'a> Paths<'a> {
    pub fn new(placed: &'a Placed, field: &'a dyn Field, objective: Objective) -> Result<Self> {
        let (remaining, held) = (field.remaining(objective)?, placed.budget.hold(0)?);
        let (parts, patience) = (BTreeMap::new(), PATIENCE);
        let mut paths = Paths {
            placed,
            field,
            objective,
            remaining,
            parts,
            made: 0,
            unsplit: None,
            patience,
            steps: 0,
            held,
        };
        if field.contains(placed.source) {
            let (path, least) = (paths.keep(Vec::new())?, paths.remaining(placed.source)?);
            paths
                .add(least, Part { path, shared: 0, spent: 0, banned: Vec::new(), is_solved: least == 0 })?;
        }
        Ok(paths)
    }

    pub fn next(&mut self) -> Result<Next> {
        if let Some(latest) = self.unsplit.take() {
            self.split(latest)?;
        }
        let most_steps =
            self.placed.budget.limits.max_states.saturating_mul(STEPS_PER_STATE).max(2 * PATIENCE);
        while let Some(((bound, ..), part)) = self.parts.pop_first() {
            if part.is_solved {
                return Ok(Next::Path(self.unsplit.insert(part).path.edges.clone()));
            } else if self.steps > most_steps {
                return Ok(Next::Undecided);
            }
            match self.lower_bound(&part)? {
                None => {}
                Some(higher) if higher > bound => self.add(higher, part)?,
                Some(_) => {
                    if let Some((cost, edges)) = self.best_of(&part)? {
                        let path = self.keep(edges)?;
                        self.add(part.spent + cost, Part { path, is_solved: true, ..part })?;
                    }
                }
            }
        }
        Ok(Next::NoMore)
    }

    fn keep(&self, edges: Vec<Edge>) -> Result<Rc<Path>> {
        let held = RefCell::new(self.placed.budget.hold_each(edges.len(), 2 * size_of::<Edge>())?);
        Ok(Rc::new(Path { edges, places: OnceCell::new(), learned: RefCell::default(), held }))
    }

    fn add(&mut self, cost: Cost, part: Part) -> Result<()> {
        self.made += 1;
        self.held.resize((self.parts.len() * 2 * ENTRY_BYTES) as u64)?;
        self.parts.insert((cost, !part.is_solved, self.made), part);
        Ok(())
    }

    fn remaining(&self, state: StateId) -> Result<Cost> {
        Ok((self.remaining)(state)?.expect("a state of the field has a way on"))
    }

    /// The forcible steps within the field.
    fn steps(&mut self, state: StateId) -> Result<Vec<Edge>> {
        let Placed { engine, source, aim, budget, .. } = self.placed;
        self.steps += 1;
        budget.pulse("ranking paths", self.steps);
        let node = engine.node(state)?;
        let steps = node.fork(engine.model(), aim.forcing).forcible_steps().map(|(_, edge)| edge);
        Ok(steps.filter(|edge| edge.target != *source && self.field.contains(edge.target)).collect())
    }

    fn fork(&self, part: &Part) -> StateId {
        part.path.edges[..part.shared].last().map_or(self.placed.source, |edge| edge.target)
    }

    /// A lower bound on the way on from a state, and how many shared steps that relies on.
    fn estimate(&self, part: &Part, state: StateId) -> Result<(Cost, usize)> {
        let learned =
            part.path.learned.borrow().get(&state).copied().filter(|&(_, needs)| needs <= part.shared);
        learned.map_or_else(|| Ok((self.remaining(state)?, 0)), Ok)
    }

    fn lower_bound(&mut self, part: &Part) -> Result<Option<Cost>> {
        let (fork, mut least) = (self.fork(part), DEAD);
        for Edge { event, target } in self.steps(fork)? {
            if target != fork && !part.banned.contains(&event) {
                least = least.min(self.estimate(part, target)?.0.saturating_add(self.objective.cost(event)));
            }
        }
        Ok((least != DEAD).then(|| part.spent + least))
    }

    /// Divides the rest of a solved part by where its paths first leave the best one.
    fn split(&mut self, Part { path, shared, mut spent, mut banned, .. }: Part) -> Result<()> {
        for (shared, taken) in path.edges.iter().enumerate().skip(shared) {
            let mut banned = std::mem::take(&mut banned);
            banned.push(taken.event);
            let part = Part { path: path.clone(), shared, spent, banned, is_solved: false };
            if let Some(least) = self.lower_bound(&part)? {
                self.add(least, part)?;
            }
            spent += self.objective.cost(taken.event);
        }
        Ok(())
    }

    /// The best path of a part, with its cost from the fork on.
    fn best_of(&mut self, part: &Part) -> Result<Option<(Cost, Vec<Edge>)>> {
        let (fork, path) = (self.fork(part), &*part.path);
        if path.places.get().is_none() {
            path.held.borrow_mut().add(path.edges.len() * ENTRY_BYTES / 2)?;
        }
        let places = path.places.get_or_init(|| path.edges.iter().map(|edge| edge.target).zip(1..).collect());
        let mut found: HashMap<StateId, (Cost, StateId, EventId)> = HashMap::new();
        let (mut held, mut relies_on, mut best) = (self.placed.budget.hold(0)?, 0, None);
        // Among equal estimates the state nearest a target goes first, so that ties cost no breadth.
        let mut open = BinaryHeap::from([Reverse((DEAD, DEAD, fork))]);
        while let Some(Reverse((estimate, remaining, state))) = open.pop() {
            let spent = estimate - remaining;
            if found.get(&state).is_some_and(|known| known.0 < spent) {
                continue;
            } else if remaining == 0 {
                best = Some((spent, state));
                break;
            }
            held.resize((found.len() * ENTRY_BYTES) as u64)?;
            for Edge { event, target } in self.steps(state)? {
                let spent = spent + self.objective.cost(event);
                if state == fork && (target == fork || part.banned.contains(&event)) {
                    continue;
                }
                let (ahead, needs) = match places.get(&target) {
                    Some(&place) if place <= part.shared => (DEAD, place),
                    _ => self.estimate(part, target)?,
                };
                relies_on = relies_on.max(needs);
                if ahead != DEAD && found.get(&target).is_none_or(|known| spent < known.0) {
                    found.insert(target, (spent, state, event));
                    open.push(Reverse((spent + ahead, ahead, target)));
                }
            }
        }
        if best.is_none() || self.steps > self.patience {
            path.held.borrow_mut().add(found.len() * ENTRY_BYTES / 2)?;
            for (&state, &(spent, ..)) in &found {
                let least = best.map_or(DEAD, |(cost, _)| cost.saturating_sub(spent));
                if least > self.estimate(part, state)?.0 {
                    path.learned.borrow_mut().insert(state, (least, relies_on));
                }
            }
        }
        Ok(best.map(|(cost, mut target)| {
            let mut rest = Vec::new();
            while let Some(&(_, parent, event)) = found.get(&target) {
                rest.push(Edge { event, target });
                target = parent;
            }
            (cost, path.edges[..part.shared].iter().copied().chain(rest.into_iter().rev()).collect())
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::{Aim, Selection, Stage};
    use crate::explicit::Stages;
    use crate::model::{Forcing, Stepper};
    use std::fmt::Write;

    fn ranked(placed: &Placed, patience: usize) -> Vec<(usize, Vec<EventId>)> {
        let field = placed.engine.field(&placed.aim, placed.source).unwrap();
        let (mut paths, mut all) = (Paths::new(placed, &*field, Objective::Events).unwrap(), Vec::new());
        paths.patience = patience;
        while let Next::Path(path) = paths.next().unwrap() {
            all.push((path.len(), path.iter().map(|edge| edge.event).collect()));
        }
        assert!(all.is_sorted_by_key(|(length, _)| *length));
        all.sort();
        all
    }

    #[test]
    fn learned_costs_change_no_ranking() {
        let mut most = 0;
        for seed in 0..400 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut text =
                "event e0, e1, e2, end prohibitible\nplant P {\ninitial 0\nmarked *\n11 -> 11 : end\n"
                    .to_owned();
            for (state, event) in (0..11usize).flat_map(|state| (0..3).map(move |event| (state, event))) {
                let target = if event == 0 { state + 1 } else { rng.usize(..(state + 4).min(12)) };
                writeln!(text, "{state} -> {target} : e{event}").unwrap();
            }
            let model = Rc::new(crate::language::read(&(text + "}")).0.unwrap());
            let engine =
                Stages::new(Rc::new(Stepper::new(model)), Default::default()).get(Stage::Supervisor).unwrap();
            let aim = Aim { targets: Selection::Enabling(EventId::new(4)), forcing: Forcing::Strong };
            let placed =
                Placed { engine, source: StateId::INITIAL, wanted: None, aim, budget: Default::default() };
            let plain = ranked(&placed, usize::MAX);
            assert_eq!(ranked(&placed, 0), plain, "seed {seed}");
            most = most.max(plain.len());
        }
        assert!(most > 100, "{most}");
    }
}
