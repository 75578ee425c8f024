//! How `auto` finds the engine to start with. It prefers the explicit one, whose states have numbers.
//!
//! The explicit engine starts. Each time its states have doubled it pauses, and the symbolic engine has a turn, for
//! work in proportion to those states: on zones if those [may gain](super::race), and then on diagrams. Each state
//! that a turn finds is one that the explicit engine has to visit. What comes next depends on how many those are:
//!
//! - Past the limit of states, the explicit engine cannot finish. The symbolic one takes over or, if the model has too
//!   many slots for it, refuses at once.
//! - Up to the [kept states](Thresholds::kept_states), the explicit engine goes on.
//! - In between, the symbolic engine may do about as much work as the explicit one would need for them. It takes over
//!   if that is enough for the whole synthesis. Otherwise the explicit engine goes on from where it paused.

use super::race::Entrants;
use super::{Candidate, EngineChoice, Thresholds};
use crate::budget::Budget;
use crate::engine::{Engine, Makeup};
use crate::error::{Error, Result};
use crate::model::{Model, Stepper};
use crate::symbolic::{Blueprint, Exploration, ZoneSynthesis};
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

/// A cap on work that is never met.
pub(super) const UNCAPPED: u64 = u64::MAX;
/// Encoding a transition between locations takes at least this much work.
const LEAST_WORK_PER_TRANSITION: u64 = 10;
/// A state takes the explicit engine as long as this many steps of ordering the slots, and one more for each slot.
const ORDERING_STEPS_PER_STATE: u64 = 100;

/// An engine that is worth a try.
#[derive(Clone, Copy)]
pub(super) struct Way {
    /// `Explicit`, `Zones` or `Diagrams`.
    pub choice: EngineChoice,
    /// The states and transitions of the graph, if the explicit engine could build it. A question that takes as much
    /// work as those would is better asked there.
    pub explicit_steps: Option<u64>,
    /// If zones and diagrams take turns at a question: the work after which the other has its turn.
    pub turn: Option<u64>,
}

impl Way {
    pub fn uncapped(choice: EngineChoice) -> Way {
        Way { choice, explicit_steps: None, turn: None }
    }
}

pub(super) struct Chosen {
    pub engine: Rc<dyn Engine>,
    /// Its own first.
    pub ways: Vec<Way>,
}

/// A symbolic synthesis that takes turns with the explicit one.
struct Trial {
    stepper: Rc<Stepper>,
    makeup: Makeup,
    budget: Budget,
    thresholds: Thresholds,
    /// See [`Candidate::state_weight`].
    state_weight: usize,
    /// The count of explicit states at which the trial has its next turn.
    next_turn: usize,
    kept_states: OnceCell<usize>,
    is_ordered: bool,
    /// What they have begun is dropped once the explicit engine is to finish, so that its memory is free.
    entrants: Entrants,
    /// What it took over with, if it did so before the limit of states.
    finished: Option<Chosen>,
}

impl Trial {
    fn new(candidate: &Candidate) -> Self {
        let Candidate { stepper, makeup, budget, thresholds, .. } = *candidate;
        let state_weight = candidate.state_weight();
        Trial {
            stepper: stepper.clone(),
            makeup,
            budget: budget.clone(),
            thresholds,
            state_weight,
            next_turn: thresholds.first_turn() / state_weight,
            kept_states: OnceCell::new(),
            is_ordered: false,
            entrants: Entrants::new(candidate),
            finished: None,
        }
    }

    /// Whether the explicit engine, which has found so many states and transitions, should give up.
    fn takes_over(&mut self, states: usize, transitions: usize) -> bool {
        if states < self.next_turn {
            return false;
        }
        self.next_turn = states.saturating_mul(2);

        // A turn that meets a limit proves nothing about the explicit engine, which then goes on.
        for choice in [EngineChoice::Zones, EngineChoice::Diagrams] {
            if self.next_turn < usize::MAX && self.take_turn(choice, states, transitions).unwrap_or(false) {
                return true;
            }
        }
        false
    }

    fn take_turn(&mut self, choice: EngineChoice, states: usize, transitions: usize) -> Result<bool> {
        // A unit of symbolic work takes about a fifth of the time of an explicit state of a small model.
        let small_states = states as u64 * self.state_weight as u64;
        let share = self.thresholds.work(small_states);
        self.begin(choice, share, states)?;
        let may_finish = choice == EngineChoice::Zones || self.diagrams_may_finish();
        let Some(synthesis) = self.entrants.begun(choice) else { return Ok(false) };

        let limit = self.budget.limits.max_states;
        let kept_states =
            || *self.kept_states.get_or_init(|| self.thresholds.kept_states(&self.stepper.model));
        let kept = if may_finish { kept_states() } else { usize::MAX };
        // What the explicit engine would need for some states, at the transitions that it has had for each so far.
        let steps_so_far = u128::from(small_states) + transitions as u128;
        let explicit_steps = |found: usize| (found as u128 * steps_so_far / states as u128) as u64;

        // Each round spends at least a share, and no more than the limit of states can earn is ever spent.
        let mut explored = synthesis.explore_for(share, share)?;
        while !explored.is_complete && explored.states > kept && explored.states <= limit {
            let earned =
                self.thresholds.work(explicit_steps(explored.states)).saturating_sub(synthesis.work());
            if earned < share {
                break;
            }
            // All that is earned may be far more than it takes to pass the limit, so a round only doubles the work.
            explored = synthesis.explore_for(synthesis.work().clamp(share, earned), earned)?;
        }
        if explored.states > limit {
            return Ok(true);
        }
        if !explored.is_complete {
            return Ok(false);
        }

        self.next_turn = usize::MAX;
        let Some(synthesis) = self.entrants.take_only(choice).filter(|_| explored.states > kept) else {
            return Ok(false);
        };
        let steps = explicit_steps(explored.states);
        synthesis.cap_work(self.thresholds.work(steps));
        let engine = synthesis.finish()?;
        let own = Way { explicit_steps: Some(steps), ..Way::uncapped(choice) };
        let mut ways = vec![own, Way::uncapped(EngineChoice::Explicit)];
        ways.extend(
            self.entrants.likeliest_first().into_iter().filter(|&other| other != choice).map(Way::uncapped),
        );
        self.finished = Some(Chosen { engine, ways });
        Ok(true)
    }

    fn diagrams_may_finish(&self) -> bool {
        self.entrants.blueprint.as_ref().is_some_and(Blueprint::is_within_limit)
    }

    fn begin(&mut self, choice: EngineChoice, share: u64, states: usize) -> Result<()> {
        if choice == EngineChoice::Zones {
            return self.entrants.begin_zones(share);
        }
        if self.entrants.diagrams.is_none() {
            self.entrants.diagrams = self.begin_diagrams(share, states)?;
        }
        Ok(())
    }

    /// Encodes the model, when the explicit engine has found so many states. `None` if a share of work is too little for
    /// that, or for the order of the slots.
    fn begin_diagrams(&mut self, share: u64, states: usize) -> Result<Option<Box<dyn Exploration>>> {
        if share < least_encoding_work(&self.stepper.model, self.makeup) {
            return Ok(None);
        }
        let blueprint = self.entrants.blueprint(&self.stepper, self.makeup)?;
        let by_slots = self.thresholds.work(states as u64 * blueprint.slots() as u64);
        let ordering_steps = share.saturating_mul(ORDERING_STEPS_PER_STATE).saturating_add(by_slots);
        if !self.is_ordered && ordering_steps < blueprint.cost_of_order() as u64 {
            return Ok(None);
        }

        self.is_ordered = true;
        Ok(Some(Box::new(blueprint.encode(&self.budget, share)?)))
    }
}

fn least_encoding_work(model: &Model, makeup: Makeup) -> u64 {
    let automata = makeup.blocks(model).filter(|(_, block)| block.states.len() > 1);
    let transitions: usize = automata.map(|(_, block)| block.transitions.len()).sum();
    transitions as u64 * LEAST_WORK_PER_TRANSITION
}

impl Candidate<'_> {
    pub(super) fn choose(&self) -> Result<Chosen> {
        match self.wanted {
            EngineChoice::Auto => self.choose_by_trial(),
            EngineChoice::Symbolic => Entrants::new(self).race(self),
            only => Ok(Chosen { engine: self.build(only, UNCAPPED)?, ways: vec![Way::uncapped(only)] }),
        }
    }

    /// The cap on work is for sets.
    pub(super) fn build(&self, choice: EngineChoice, cap: u64) -> Result<Rc<dyn Engine>> {
        let Candidate { stepper, makeup, budget, .. } = *self;
        match choice {
            EngineChoice::Auto | EngineChoice::Symbolic => unreachable!("a way names one engine"),
            EngineChoice::Explicit => self.on_explicit_engine(),
            EngineChoice::Zones => {
                Box::new(ZoneSynthesis::new(stepper, makeup, budget, cap, usize::MAX)?).finish()
            }
            EngineChoice::Diagrams => on_diagrams_within(stepper, makeup, budget, cap),
        }
    }

    fn choose_by_trial(&self) -> Result<Chosen> {
        let trial = Rc::new(RefCell::new(Trial::new(self)));
        let choices = [vec![EngineChoice::Explicit], trial.borrow().entrants.likeliest_first()].concat();
        let on_explicit = |engine| Chosen { engine, ways: choices.into_iter().map(Way::uncapped).collect() };
        let watching = trial.clone();
        let watcher =
            Box::new(move |states, transitions| watching.borrow_mut().takes_over(states, transitions));
        let stop = match self.budget.watched(watcher, || self.on_explicit_engine()) {
            Err(error) if error.is_limit() => error,
            settled => return settled.map(on_explicit),
        };

        let mut trial = trial.borrow_mut();
        if let Some(chosen) = trial.finished.take() {
            return Ok(chosen);
        }
        // The explicit engine may have lacked only what the trial was holding.
        if matches!(stop, Error::MemoryLimit { .. }) && trial.entrants.drop_begun() {
            match self.on_explicit_engine() {
                Err(error) if error.is_limit() => {}
                settled => return settled.map(on_explicit),
            }
        }
        if !trial.diagrams_may_finish() {
            trial.entrants.diagrams = None;
        }
        std::mem::take(&mut trial.entrants).race(self)
    }
}

pub(crate) fn on_diagrams(stepper: &Rc<Stepper>, makeup: Makeup, budget: &Budget) -> Result<Rc<dyn Engine>> {
    on_diagrams_within(stepper, makeup, budget, UNCAPPED)
}

fn on_diagrams_within(
    stepper: &Rc<Stepper>,
    makeup: Makeup,
    budget: &Budget,
    cap: u64,
) -> Result<Rc<dyn Engine>> {
    let blueprint = Blueprint::new(stepper, makeup)?;
    blueprint.check_slots()?;
    Box::new(blueprint.encode(budget, cap)?).finish()
}
