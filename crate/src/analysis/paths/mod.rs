//! Forcible paths, best first: Yen's k shortest simple paths with Lawler's partition.
//!
//! The paths that have not been given yet are divided into subproblems, each of which fixes a prefix. Exact distances
//! to the targets guide each search (A*), and give each subproblem a lower bound, so that it is searched only when it
//! may hold the next path. A path of n steps makes up to n subproblems, and a search may visit the whole field. So what
//! one search learns about detours serves the path's other subproblems, as in Koenig and Likhachev's Adaptive A*, and
//! the work has a limit.
//!
//! The subproblems along a steady wait are one entry of the queue, and are split off only as they are taken up.

mod path;
mod search;
mod terrain;

use super::Placed;
use super::leap::{Leap, MAY_LEAP};
use crate::budget::Held;
use crate::engine::{Edge, Field, Handle, Objective};
use crate::error::Result;
use crate::model::{EventId, TICK};
use path::Path;
use search::Search;
use std::collections::BTreeMap;
use std::rc::Rc;
use terrain::{Cost, Exit, INFINITE, Terrain};

/// Learned costs may change the order among equal paths, so they are kept only after this many steps of search, or
/// once a wait has been split.
const PATIENCE: usize = 1 << 20;
/// The steps of all searches, for each state that an exploration may visit.
const STEPS_PER_STATE: usize = 4;
/// How many states may be taken out of steady waits in the search for one path. It takes many only where the detours
/// all along a wait look better than they are, and lead to states that differ from tick to tick.
const MOST_SPLITS: usize = 20_000;
/// A state in a search's map and heap, which may just have doubled. A subproblem in its tree takes two of these.
const ENTRY_BYTES: usize = 192;

/// The state after the first `prefix` steps of a path, which cost `spent`.
#[derive(Clone, Copy)]
struct Spur {
    state: Handle,
    prefix: usize,
    spent: Cost,
}

/// The paths that follow `path` as far as the spur, and go on by no `banned` event.
struct Subproblem {
    path: Rc<Path>,
    spur: Spur,
    /// It also has those that leave a steady wait up to so many ticks later. Only `tick` is banned then.
    later: u32,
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
    /// Among equals the single subproblems go first, or a wait would be split to its end before any is searched.
    has_later: bool,
    age: usize,
}

pub(crate) struct Paths<'a> {
    terrain: Terrain<'a>,
    queue: BTreeMap<Priority, Subproblem>,
    /// How many subproblems have been queued.
    queued: usize,
    /// That of the latest path, which is split only when a further one is wanted.
    unsplit: Option<Subproblem>,
    patience: usize,
    held: Held,
}

pub(crate) enum Next {
    Path(Vec<Leap>),
    NoMore,
    /// The limit on work came first.
    Undecided,
}

impl<'a> Paths<'a> {
    pub fn new(placed: &'a Placed, field: &'a dyn Field, objective: Objective) -> Result<Self> {
        let mut paths = Paths {
            terrain: Terrain::new(placed, field, objective)?,
            queue: BTreeMap::new(),
            queued: 0,
            unsplit: None,
            patience: PATIENCE,
            held: placed.budget.hold(0)?,
        };
        if field.contains(placed.source) {
            let path = Rc::new(Path::new(placed, Vec::new())?);
            let spur = Spur { state: placed.source, prefix: 0, spent: 0 };
            let least = paths.terrain.remaining(placed.source)?;
            let whole = Subproblem { path, spur, later: 0, banned: Vec::new(), is_solved: least == 0 };
            paths.enqueue(least, whole)?;
        }
        Ok(paths)
    }

    /// Every path that has not been given is in just one queued subproblem, and costs no less than that one's priority.
    /// So a solved subproblem at the head of the queue has the next path. Each other round drops a subproblem, raises
    /// its bound, splits it or solves it, and counts steps towards the limit.
    pub fn next(&mut self) -> Result<Next> {
        if let Some(latest) = self.unsplit.take() {
            self.split(latest)?;
        }

        let most_states = self.terrain.placed.budget.limits.max_states;
        let most_steps = most_states.saturating_mul(STEPS_PER_STATE).max(2 * PATIENCE);
        while self.terrain.splits.get() <= MOST_SPLITS {
            let Some((priority, subproblem)) = self.queue.pop_first() else { return Ok(Next::NoMore) };
            if subproblem.is_solved {
                let leaps = subproblem.path.leaps.clone();
                self.unsplit = Some(subproblem);
                self.terrain.splits.set(0);
                return Ok(Next::Path(leaps));
            }
            if self.terrain.steps.get() > most_steps {
                break;
            }

            // What other searches have learned since it was queued may put it off, or rule it out.
            let Some(bound) = self.lower_bound(&subproblem)? else { continue };
            if bound.cost > priority.cost {
                self.enqueue(bound.cost, subproblem)?;
            } else if MAY_LEAP && subproblem.later > 0 {
                self.split_off(subproblem, bound.is_last)?;
            } else {
                self.solve(subproblem)?;
            }
        }
        Ok(Next::Undecided)
    }

    /// Divides the other paths of a solved subproblem by where they first leave the best one.
    fn split(&mut self, solved: Subproblem) -> Result<()> {
        let Subproblem { path, spur: fixed, banned: mut inherited, .. } = solved;
        let mut prefix = 0;
        let mut spent = 0;
        for taken in &path.leaps {
            // A leap of the path starts at its spur.
            if prefix >= fixed.prefix {
                // The old bans are about the old spur state, so only the first piece keeps them.
                let mut banned = std::mem::take(&mut inherited);
                banned.push(taken.event);
                let spur = Spur { state: taken.from, prefix, spent };
                let piece = Subproblem { path: path.clone(), spur, later: 0, banned, is_solved: false };
                if MAY_LEAP && taken.times > 1 {
                    self.offer(self.further_on(&piece, 1, taken.times - 2)?)?;
                }
                self.offer(piece)?;
            }
            prefix += taken.times as usize;
            spent += self.terrain.cost(taken.event, taken.times);
        }
        Ok(())
    }

    /// Parts the first or the last of the subproblems along a wait from the others.
    fn split_off(&mut self, along: Subproblem, is_last: bool) -> Result<()> {
        self.terrain.splits.update(|splits| splits + 1);
        // What is learned of a detour that starts all along the wait rules out the rest at once.
        self.patience = 0;
        let (early, late) = if is_last { (along.later - 1, 0) } else { (0, along.later - 1) };
        self.offer(self.further_on(&along, early + 1, late)?)?;
        self.offer(Subproblem { later: early, ..along })
    }

    /// The subproblem whose spur lies so many ticks further along a steady wait.
    fn further_on(&self, start: &Subproblem, ticks: u32, later: u32) -> Result<Subproblem> {
        let spur = Spur {
            state: self.terrain.placed.engine.after_ticks(start.spur.state, ticks)?,
            prefix: start.spur.prefix + ticks as usize,
            spent: start.spur.spent + self.terrain.cost(TICK, ticks),
        };
        Ok(Subproblem { path: start.path.clone(), spur, later, banned: vec![TICK], is_solved: false })
    }

    /// Queues a subproblem under its lower bound, unless that shows that it has no path.
    fn offer(&mut self, subproblem: Subproblem) -> Result<()> {
        match self.lower_bound(&subproblem)? {
            Some(bound) => self.enqueue(bound.cost, subproblem),
            None => Ok(()),
        }
    }

    /// Looks one step ahead of the spur states. The cost is from the source. `None` if the subproblem has no path.
    fn lower_bound(&self, subproblem: &Subproblem) -> Result<Option<Exit>> {
        let terrain = &self.terrain;
        let Subproblem { path, spur, later, .. } = subproblem;
        if MAY_LEAP && *later > 0 {
            let fixed = |state| Ok(path.estimate_around(terrain, spur.prefix, state)?.cost);
            let exit = terrain.cheapest_exit(spur.state, *later, &fixed)?;
            return Ok(exit.map(|exit| Exit { cost: spur.spent + exit.cost, ..exit }));
        }

        let mut least = INFINITE;
        for edge in terrain.expand(spur.state)? {
            if subproblem.may_leave_by(edge) {
                let ahead = path.estimate(terrain, spur.prefix, edge.target)?.cost;
                least = least.min(ahead.saturating_add(terrain.cost(edge.event, 1)));
            }
        }
        Ok((least != INFINITE).then(|| Exit { cost: spur.spent + least, is_last: false }))
    }

    /// Queues a subproblem again with its best path, unless it has none.
    fn solve(&mut self, subproblem: Subproblem) -> Result<()> {
        let Some((cost, leaps)) = self.best_path(&subproblem)? else { return Ok(()) };
        let path = Rc::new(Path::new(self.terrain.placed, leaps)?);
        self.enqueue(cost, Subproblem { path, is_solved: true, ..subproblem })
    }

    /// With its cost, both from the source.
    fn best_path(&self, subproblem: &Subproblem) -> Result<Option<(Cost, Vec<Leap>)>> {
        let mut search = Search::new(&self.terrain, subproblem)?;
        let goal = search.run()?;
        if goal.is_none() || self.terrain.steps.get() > self.patience {
            search.learn(goal)?;
        }

        let Some(goal) = goal else { return Ok(None) };
        let mut leaps = subproblem.path.prefix(self.terrain.placed, subproblem.spur.prefix)?;
        leaps.extend(search.way_to(goal.target));
        Ok(Some((subproblem.spur.spent + goal.cost, leaps)))
    }

    fn enqueue(&mut self, cost: Cost, subproblem: Subproblem) -> Result<()> {
        self.queued += 1;
        self.held.resize((self.queue.len() * 2 * ENTRY_BYTES) as u64)?;
        let is_unsolved = !subproblem.is_solved;
        let priority = Priority { cost, is_unsolved, has_later: subproblem.later > 0, age: self.queued };
        self.queue.insert(priority, subproblem);
        Ok(())
    }
}

impl Subproblem {
    fn may_leave_by(&self, edge: Edge) -> bool {
        edge.target != self.spur.state && !self.banned.contains(&edge.event)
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
            words.push(path.iter().map(|leap| leap.event).collect());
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
