//! Forcible paths, best first: Yen's k shortest simple paths with Lawler's partition.
//!
//! The paths that have not been given yet are divided into subproblems, each of which fixes a prefix. Exact distances
//! to the targets guide each search (A*), and give each subproblem a lower bound, so that it is searched only when it
//! may hold the next path. A path of n steps makes up to n subproblems, and a search may visit the whole field. So what
//! one search learns about detours serves the path's other subproblems, as in Koenig and Likhachev's Adaptive A*, and
//! the work has a limit.

use super::Placed;
use crate::budget::Held;
use crate::engine::{Cost, Edge, Field, Handle, Measure, Objective};
use crate::error::Result;
use crate::model::EventId;
use std::cell::{OnceCell, RefCell};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, HashMap};
use std::rc::Rc;

/// The cost of a state that has no way on.
const INFINITE: Cost = Cost::MAX;
/// Learned costs may change the order among equal paths, so they are kept only after this many steps of search.
const PATIENCE: usize = 1 << 20;
/// The steps of all searches, for each state that an exploration may visit.
const STEPS_PER_STATE: usize = 4;
/// A state in a search's map and heap, which may just have doubled. A subproblem in its tree takes two of these, and a
/// state in a map alone half of one.
const ENTRY_BYTES: usize = 112;

/// A path, and what is known of the detours from it.
struct Path {
    edges: Vec<Edge>,
    /// For each state, how many steps lead to it.
    places: OnceCell<HashMap<Handle, usize>>,
    learned: RefCell<HashMap<Handle, Estimate>>,
    held: RefCell<Held>,
}

/// The least that the way on from a state can cost.
#[derive(Clone, Copy)]
struct Estimate {
    cost: Cost,
    /// It holds once so many first steps of the path are fixed, so that their states may not be visited again.
    prefix: usize,
}

/// The paths that start with the first `prefix` steps of `path`, which cost `spent`, and go on by no `banned` event.
struct Subproblem {
    path: Rc<Path>,
    prefix: usize,
    spent: Cost,
    banned: Vec<EventId>,
    /// Whether `path` is the best of these, and no longer just a path with the same start.
    is_solved: bool,
}

/// The order in which subproblems are taken up.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Priority {
    /// Of the best path if that is known, and otherwise a lower bound.
    cost: Cost,
    is_unsolved: bool,
    age: usize,
}

/// A state that A* has still to expand. Among equal totals the one nearest a target goes first, so that ties cost no
/// breadth.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Open {
    /// The cost from the spur state to here, and `ahead`.
    total: Cost,
    ahead: Cost,
    state: Handle,
}

/// The cheapest known way from the spur state to another, by its last step.
#[derive(Clone, Copy)]
struct Arrival {
    cost: Cost,
    parent: Handle,
    event: EventId,
}

/// What one run of A* from a spur state has found.
struct SpurTree {
    /// The spur state itself has none.
    arrivals: HashMap<Handle, Arrival>,
    /// The cheapest target.
    target: Option<Handle>,
    /// The cost of that target.
    cost: Cost,
    /// The search would have gone the same way with only so many steps of the prefix fixed.
    prefix: usize,
    held: Held,
}

pub(crate) struct Paths<'a> {
    placed: &'a Placed,
    field: &'a dyn Field,
    objective: Objective,
    remaining: Box<dyn Measure<Cost> + 'a>,
    queue: BTreeMap<Priority, Subproblem>,
    /// How many subproblems have been queued.
    queued: usize,
    /// That of the latest path, which is split only when a further one is wanted.
    unsplit: Option<Subproblem>,
    patience: usize,
    /// How many states all searches have expanded.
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
        let mut paths = Paths {
            placed,
            field,
            objective,
            remaining: field.remaining(objective)?,
            queue: BTreeMap::new(),
            queued: 0,
            unsplit: None,
            patience: PATIENCE,
            steps: 0,
            held: placed.budget.hold(0)?,
        };
        if field.contains(placed.source) {
            let path = paths.keep(Vec::new())?;
            let least = paths.remaining(placed.source)?;
            let whole = Subproblem { path, prefix: 0, spent: 0, banned: Vec::new(), is_solved: least == 0 };
            paths.enqueue(least, whole)?;
        }
        Ok(paths)
    }

    /// Every path that has not been given is in just one queued subproblem, and costs no less than that one's priority.
    /// So a solved subproblem at the head of the queue has the next path. Each other round drops a subproblem, raises
    /// its bound or solves it, and counts steps towards the limit.
    pub fn next(&mut self) -> Result<Next> {
        if let Some(latest) = self.unsplit.take() {
            self.split(latest)?;
        }

        let most_states = self.placed.budget.limits.max_states;
        let most_steps = most_states.saturating_mul(STEPS_PER_STATE).max(2 * PATIENCE);
        while let Some((priority, subproblem)) = self.queue.pop_first() {
            if subproblem.is_solved {
                let edges = subproblem.path.edges.clone();
                self.unsplit = Some(subproblem);
                return Ok(Next::Path(edges));
            }
            if self.steps > most_steps {
                return Ok(Next::Undecided);
            }

            // What other searches have learned since it was queued may put it off, or rule it out.
            let Some(bound) = self.lower_bound(&subproblem)? else { continue };
            if bound > priority.cost {
                self.enqueue(bound, subproblem)?;
            } else {
                self.solve(subproblem)?;
            }
        }
        Ok(Next::NoMore)
    }

    /// Divides the other paths of a solved subproblem by where they first leave the best one.
    fn split(&mut self, solved: Subproblem) -> Result<()> {
        let Subproblem { path, prefix: fixed, mut spent, banned: mut inherited, .. } = solved;
        for (prefix, taken) in path.edges.iter().enumerate().skip(fixed) {
            // The old bans are about the old spur state, so only the first piece keeps them.
            let mut banned = std::mem::take(&mut inherited);
            banned.push(taken.event);
            let piece = Subproblem { path: path.clone(), prefix, spent, banned, is_solved: false };
            if let Some(least) = self.lower_bound(&piece)? {
                self.enqueue(least, piece)?;
            }
            spent += self.objective.cost(taken.event);
        }
        Ok(())
    }

    /// Looks one step ahead of the spur state. `None` if that shows that the subproblem has no path.
    fn lower_bound(&mut self, subproblem: &Subproblem) -> Result<Option<Cost>> {
        let spur = self.spur(subproblem);
        let mut least = INFINITE;
        for edge in self.expand(spur)? {
            if subproblem.may_leave_by(spur, edge) {
                let ahead = self.estimate(subproblem, edge.target)?.cost;
                least = least.min(ahead.saturating_add(self.objective.cost(edge.event)));
            }
        }
        if least == INFINITE {
            return Ok(None);
        }
        Ok(Some(subproblem.spent + least))
    }

    /// Queues a subproblem again with its best path, unless it has none.
    fn solve(&mut self, subproblem: Subproblem) -> Result<()> {
        let Some((cost, edges)) = self.best_path(&subproblem)? else { return Ok(()) };
        let path = self.keep(edges)?;
        self.enqueue(cost, Subproblem { path, is_solved: true, ..subproblem })
    }

    /// With its cost, both from the source.
    fn best_path(&mut self, subproblem: &Subproblem) -> Result<Option<(Cost, Vec<Edge>)>> {
        let tree = self.search(subproblem)?;
        if tree.target.is_none() || self.steps > self.patience {
            self.learn(subproblem, &tree)?;
        }

        let Some(target) = tree.target else { return Ok(None) };
        let prefix = &subproblem.path.edges[..subproblem.prefix];
        let edges = [prefix, &tree.way_to(target)].concat();
        Ok(Some((subproblem.spent + tree.cost, edges)))
    }

    /// A* from the spur state, around the states of the prefix.
    ///
    /// No estimate is too high, so the first target to leave the heap is a cheapest one. A state enters the heap again
    /// only by a cheaper way, and every step costs something, so the heap runs empty if no target comes.
    fn search(&mut self, subproblem: &Subproblem) -> Result<SpurTree> {
        let spur = self.spur(subproblem);
        let places = subproblem.path.places()?;
        let held = self.placed.budget.hold(0)?;
        let mut tree = SpurTree { arrivals: HashMap::new(), target: None, cost: INFINITE, prefix: 0, held };

        // The spur state costs nothing, and is no target.
        let mut heap = BinaryHeap::from([Reverse(Open { total: INFINITE, ahead: INFINITE, state: spur })]);
        while let Some(Reverse(Open { total, ahead, state })) = heap.pop() {
            let spent = total - ahead;
            let is_stale = tree.arrivals.get(&state).is_some_and(|known| known.cost < spent);
            if is_stale {
                continue;
            }
            if ahead == 0 {
                tree.target = Some(state);
                tree.cost = spent;
                break;
            }

            tree.held.resize((tree.arrivals.len() * ENTRY_BYTES) as u64)?;
            for edge in self.expand(state)? {
                if state == spur && !subproblem.may_leave_by(spur, edge) {
                    continue;
                }
                let estimate = match places.get(&edge.target) {
                    Some(&place) if place <= subproblem.prefix => Estimate { cost: INFINITE, prefix: place },
                    _ => self.estimate(subproblem, edge.target)?,
                };
                tree.prefix = tree.prefix.max(estimate.prefix);
                if estimate.cost == INFINITE {
                    continue;
                }

                let cost = spent + self.objective.cost(edge.event);
                if tree.arrivals.get(&edge.target).is_none_or(|known| cost < known.cost) {
                    tree.arrivals.insert(edge.target, Arrival { cost, parent: state, event: edge.event });
                    heap.push(Reverse(Open {
                        total: cost + estimate.cost,
                        ahead: estimate.cost,
                        state: edge.target,
                    }));
                }
            }
        }
        Ok(tree)
    }

    /// No way through a state is cheaper than the best, so the way on from there costs at least the difference.
    fn learn(&self, subproblem: &Subproblem, tree: &SpurTree) -> Result<()> {
        let path = &subproblem.path;
        path.held.borrow_mut().add(tree.arrivals.len() * ENTRY_BYTES / 2)?;
        for (&state, arrival) in &tree.arrivals {
            let cost = match tree.target {
                Some(_) => tree.cost.saturating_sub(arrival.cost),
                None => INFINITE,
            };
            if cost > self.estimate(subproblem, state)?.cost {
                path.learned.borrow_mut().insert(state, Estimate { cost, prefix: tree.prefix });
            }
        }
        Ok(())
    }

    /// What has been learned, if that holds in this subproblem, and otherwise the distance in the whole field.
    fn estimate(&self, subproblem: &Subproblem, state: Handle) -> Result<Estimate> {
        match subproblem.path.learned.borrow().get(&state) {
            Some(&learned) if learned.prefix <= subproblem.prefix => Ok(learned),
            _ => Ok(Estimate { cost: self.remaining(state)?, prefix: 0 }),
        }
    }

    fn remaining(&self, state: Handle) -> Result<Cost> {
        Ok(self.remaining.at(state)?.expect("a state of the field has a way on"))
    }

    /// The forcible steps within the field, but for those back to the source.
    fn expand(&mut self, state: Handle) -> Result<Vec<Edge>> {
        let placed = self.placed;
        self.steps += 1;
        placed.budget.pulse("ranking paths", self.steps);
        let node = placed.engine.node(state)?;
        let steps = placed.fork(&node).forcible_steps().map(|(_, edge)| edge);
        Ok(steps.filter(|edge| edge.target != placed.source && self.field.contains(edge.target)).collect())
    }

    /// Where the prefix ends.
    fn spur(&self, subproblem: &Subproblem) -> Handle {
        let prefix = &subproblem.path.edges[..subproblem.prefix];
        prefix.last().map_or(self.placed.source, |edge| edge.target)
    }

    fn keep(&self, edges: Vec<Edge>) -> Result<Rc<Path>> {
        let held = self.placed.budget.hold_each(edges.len(), 2 * size_of::<Edge>())?;
        Ok(Rc::new(Path {
            edges,
            places: OnceCell::new(),
            learned: RefCell::default(),
            held: RefCell::new(held),
        }))
    }

    fn enqueue(&mut self, cost: Cost, subproblem: Subproblem) -> Result<()> {
        self.queued += 1;
        self.held.resize((self.queue.len() * 2 * ENTRY_BYTES) as u64)?;
        let priority = Priority { cost, is_unsolved: !subproblem.is_solved, age: self.queued };
        self.queue.insert(priority, subproblem);
        Ok(())
    }
}

impl Path {
    /// Made when they are first needed.
    fn places(&self) -> Result<&HashMap<Handle, usize>> {
        if let Some(known) = self.places.get() {
            return Ok(known);
        }
        self.held.borrow_mut().add(self.edges.len() * ENTRY_BYTES / 2)?;
        let states = self.edges.iter().map(|edge| edge.target);
        Ok(self.places.get_or_init(|| states.zip(1..).collect()))
    }
}

impl Subproblem {
    fn may_leave_by(&self, spur: Handle, edge: Edge) -> bool {
        edge.target != spur && !self.banned.contains(&edge.event)
    }
}

impl SpurTree {
    /// From the spur state.
    fn way_to(&self, mut state: Handle) -> Vec<Edge> {
        let mut edges = Vec::new();
        while let Some(arrival) = self.arrivals.get(&state) {
            edges.push(Edge { event: arrival.event, target: state });
            state = arrival.parent;
        }
        edges.reverse();
        edges
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;
    use crate::engine::{Aim, Selection, Stage};
    use crate::explicit::Stages;
    use crate::model::{Forcing, Stepper};
    use std::fmt::Write;

    /// A line of twelve states with random steps back and ahead, and the question of how to reach its end.
    fn random_question(seed: u64) -> Placed {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut text = "event e0, e1, e2, end prohibitible\nplant P {\ninitial 0\nmarked *\n".to_owned();
        text += "11 -> 11 : end\n";
        for state in 0..11_usize {
            writeln!(text, "{state} -> {} : e0", state + 1).unwrap();
            for event in 1..3 {
                let target = rng.usize(..(state + 4).min(12));
                writeln!(text, "{state} -> {target} : e{event}").unwrap();
            }
        }
        text += "}";

        let model = crate::language::read(&text).0.unwrap();
        let stepper = Rc::new(Stepper::new(Rc::new(model)));
        let engine = Stages::new(stepper, Budget::default()).get(Stage::Supervisor).unwrap();
        let aim = Aim { targets: Selection::Enabling(EventId::new(4)), forcing: Forcing::Strong };
        Placed { engine, source: Handle::INITIAL, wanted: None, aim, budget: Budget::default() }
    }

    /// Every path, with those of one length in a fixed order.
    fn ranked(placed: &Placed, patience: usize) -> Vec<Vec<EventId>> {
        let field = placed.engine.field(&placed.aim, placed.source).unwrap();
        let mut paths = Paths::new(placed, &*field, Objective::Events).unwrap();
        paths.patience = patience;

        let mut words: Vec<Vec<EventId>> = Vec::new();
        while let Next::Path(path) = paths.next().unwrap() {
            words.push(path.iter().map(|edge| edge.event).collect());
        }
        assert!(words.is_sorted_by_key(Vec::len));
        words.sort();
        words
    }

    #[test]
    fn learned_costs_change_no_ranking() {
        let mut most = 0;
        for seed in 0..400 {
            let placed = random_question(seed);
            let plain = ranked(&placed, usize::MAX);
            assert_eq!(ranked(&placed, 0), plain, "seed {seed}");
            most = most.max(plain.len());
        }
        assert!(most > 100, "{most}");
    }
}
