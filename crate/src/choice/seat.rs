//! Holds the engine of one stage, and changes it when a question is too much for it.
//!
//! One engine holds the stage at a time, so that each has all the memory. A question that meets a limit, or takes more
//! work than its [`Way`] is worth, is asked again from its start on the next way. The engine that answers stays.
//! Where it is open whether zones or diagrams are the quicker, they take turns at it.
//!
//! Ids outlast a change. A number is good on any engine. The states that have handles are noted before their engine
//! goes, and are looked up in the next one.

use super::trial::{Chosen, UNCAPPED, Way};
use super::{Candidate, EngineChoice};
use crate::budget::{Budget, Held};
use crate::engine::{Engine, Handle, Naming};
use crate::error::{Error, Result};
use crate::model::Situation;
use crate::symbolic::most_work;
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

/// What a noted state costs beside its numbers, with its entry in a map.
const NOTED_BYTES: usize = 160;

#[derive(Default)]
pub(crate) struct Seat {
    /// It is built when it is needed.
    engine: RefCell<Option<Rc<dyn Engine>>>,
    /// The one in use first. There are none before the first choice.
    ways: RefCell<Vec<Way>>,
    is_asked: Cell<bool>,
    noted: RefCell<Option<Noted>>,
}

/// The states that had handles when an engine without numbers left the seat.
struct Noted {
    /// By handle.
    states: Vec<Situation>,
    /// By the same: the state of the present engine, if that has numbers.
    numbered: Vec<Handle>,
    _held: Held,
}

impl Seat {
    pub fn engine(&self, candidate: &Candidate) -> Result<Rc<dyn Engine>> {
        if let Some(engine) = self.present() {
            if !self.is_asked.get() {
                self.renew_limits(candidate);
            }
            return Ok(engine);
        }

        let way = self.ways.borrow().first().copied();
        let engine = match way {
            Some(way) => candidate.build(way.choice, self.cap(candidate))?,
            None => {
                let Chosen { engine, ways } = candidate.choose()?;
                self.ways.replace(ways);
                engine
            }
        };
        debug_assert!(engine.makeup() == candidate.makeup);

        if let Some(noted) = &mut *self.noted.borrow_mut() {
            noted.carry_into(&*engine, candidate.budget)?;
        }
        self.engine.replace(Some(engine.clone()));
        self.renew_limits(candidate);
        Ok(engine)
    }

    /// On an engine with numbers: the state that an earlier engine gave this handle to.
    pub fn carried(&self, former: Handle) -> Option<Handle> {
        self.noted.borrow().as_ref()?.numbered.get(former.index()).copied()
    }

    /// `question` gets its engine from this seat, and keeps nothing of it but ids. One that is asked within another is
    /// a part of that one.
    pub fn ask<T>(&self, candidate: &Candidate, question: &dyn Fn() -> Result<T>) -> Result<T> {
        if self.is_asked.get() {
            return question();
        }
        let handles = self.handles();
        let first = self.take_turns(candidate, question, handles)?;
        let ways = self.ways.borrow().len();
        if ways < 2 || !first.is_too_much {
            return first.answer;
        }

        // Should the turn come round to this way again, there is no quicker one.
        let was_capped = self.ways.borrow_mut()[0].explicit_steps.take().is_some();
        for _ in 1..ways {
            self.pass_on(candidate, handles)?;
            let next = self.attempt(candidate, question);
            if self.present().is_some() && !next.is_too_much {
                return next.answer;
            }
        }
        self.pass_on(candidate, handles)?;
        if was_capped { self.attempt(candidate, question).answer } else { first.answer }
    }

    /// The first attempt that does not end with its turn. Each turn has twice the work of the one before, so in the end a
    /// limit comes first. Without turns, this is just one attempt.
    fn take_turns<T>(
        &self,
        candidate: &Candidate,
        question: &dyn Fn() -> Result<T>,
        handles: usize,
    ) -> Result<Attempt<T>> {
        let mut attempt = self.attempt(candidate, question);
        while let Some(turn) = self.turn() {
            if !attempt.is_too_much {
                break;
            }
            let is_over = attempt.has_passed_cap;
            let next =
                Some(turn.saturating_mul(2)).filter(|&next| is_over && next < most_work(candidate.budget));
            for way in self.ways.borrow_mut().iter_mut() {
                way.turn = next;
            }
            if is_over {
                self.pass_on(candidate, handles)?;
                attempt = self.attempt(candidate, question);
                // The turn may end before there is an engine.
                if self.present().is_none() {
                    attempt.is_too_much = true;
                    attempt.has_passed_cap = matches!(attempt.answer, Err(Error::TooLarge(_)));
                }
            }
        }
        Ok(attempt)
    }

    fn turn(&self) -> Option<u64> {
        self.ways.borrow().first()?.turn
    }

    fn attempt<T>(&self, candidate: &Candidate, question: &dyn Fn() -> Result<T>) -> Attempt<T> {
        self.is_asked.set(true);
        self.renew_limits(candidate);
        let answer = question();
        let is_too_much = self.present().is_some_and(|engine| was_too_much(&*engine, answer.as_ref().err()));
        let has_passed_cap = self.present().is_some_and(|engine| engine.has_passed_cap());
        self.is_asked.set(false);
        self.renew_limits(candidate);
        Attempt { answer, is_too_much, has_passed_cap }
    }

    fn present(&self) -> Option<Rc<dyn Engine>> {
        self.engine.borrow().clone()
    }

    fn renew_limits(&self, candidate: &Candidate) {
        if let Some(engine) = self.present() {
            engine.begin_question();
            engine.cap_work(self.cap(candidate));
        }
    }

    /// On the work of the way in use. Outside a question there is nobody to ask again, and so no cap.
    fn cap(&self, candidate: &Candidate) -> u64 {
        let Way { explicit_steps, turn, .. } = self.ways.borrow()[0];
        let cap = explicit_steps.map(|steps| candidate.thresholds.work(steps)).or(turn);
        cap.filter(|_| self.is_asked.get()).unwrap_or(UNCAPPED)
    }

    /// How many handles a caller may have. Those that a failed question adds are never handed out.
    fn handles(&self) -> usize {
        match self.present().as_deref().map(|engine| engine.naming()) {
            Some(Naming::Registered(register)) => register.count(),
            _ => self.noted.borrow().as_ref().map_or(0, |noted| noted.states.len()),
        }
    }

    /// Lets go of the engine, and turns to the next way.
    fn pass_on(&self, candidate: &Candidate, handles: usize) -> Result<()> {
        let mut noted = self.noted.borrow_mut();
        if let Some(engine) = self.present().filter(|engine| !engine.is_numbered()) {
            *noted = Some(Noted::new(&*engine, handles, candidate.budget)?);
        } else if let Some(noted) = &mut *noted {
            noted.numbered.clear();
        }

        let mut ways = self.ways.borrow_mut();
        if ways[0].choice == EngineChoice::Explicit {
            candidate.stages.forget(candidate.stage);
        }
        ways.rotate_left(1);
        self.engine.take();
        Ok(())
    }
}

struct Attempt<T> {
    answer: Result<T>,
    is_too_much: bool,
    has_passed_cap: bool,
}

/// Whether another engine might do better. An answer that came about past the cap may have left out a courtesy.
fn was_too_much(engine: &dyn Engine, error: Option<&Error>) -> bool {
    let is_at_limit = match error {
        Some(Error::StateLimit { .. } | Error::MemoryLimit { .. }) => true,
        // What the explicit engine refuses in this way is too large on any.
        Some(Error::TooLarge(_)) => !engine.is_numbered(),
        _ => false,
    };
    is_at_limit || engine.has_passed_cap()
}

impl Noted {
    fn new(engine: &dyn Engine, handles: usize, budget: &Budget) -> Result<Self> {
        // The initial state has the same id on every engine. It is mostly the only one, and then nothing is looked up.
        let handles = if handles > 1 { handles } else { 0 };
        let numbers = engine.stepper().initial().numbers().count();
        let _held = budget.hold_each(handles, NOTED_BYTES + numbers * size_of::<u32>())?;
        let states = (0..handles).map(|index| engine.situation(Handle::new(index))).collect();
        Ok(Noted { states, numbered: Vec::new(), _held })
    }

    fn carry_into(&mut self, engine: &dyn Engine, budget: &Budget) -> Result<()> {
        match engine.naming() {
            // It is new, so it gives them the same handles again.
            Naming::Registered(register) => {
                for state in &self.states {
                    register.meet(state)?;
                }
            }
            Naming::Numbered(count) => {
                let mut missing: HashMap<&Situation, usize> = self.states.iter().zip(0..).collect();
                self.numbered = vec![Handle::INITIAL; self.states.len()];
                for state in (0..count).map(Handle::new) {
                    if missing.is_empty() {
                        break;
                    }
                    budget.step("searching", state.index(), count);
                    if let Some(former) = missing.remove(&engine.situation(state)) {
                        self.numbered[former] = state;
                    }
                }
            }
        }
        Ok(())
    }
}
