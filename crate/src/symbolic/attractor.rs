//! Solves the game one layer for each tick, by what is still open: the states that cannot promise so few.
//!
//! Within a layer the controller's steps are closures. So are the plant's, unless its events can repeat without a tick.

use super::diagram::Set;
use super::encoding::{Encoding, Events};
use crate::engine::Choice;
use crate::error::Result;
use crate::model::{Forcing, TICK};
use std::rc::Rc;

/// Where the controller has which decisions.
pub(super) struct Arena {
    encoding: Rc<Encoding>,
    states: Set,
    forcing: Forcing,
    /// It may not wait: `tick` is preempted, or the plant can do nothing by itself.
    restless: Set,
    /// Of those, the latter. There it may allow any one event.
    idle: Set,
    /// No uncontrollable events can repeat without a tick.
    is_acyclic: bool,
}

impl Arena {
    pub fn new(encoding: Rc<Encoding>, states: Set, forcing: Forcing) -> Result<Self> {
        let (model, can_tick) = (encoding.model(), &encoding.events[TICK].plant_can);
        let idle = states
            .minus(can_tick)?
            .minus(&encoding.any(Events::Uncontrollable, |event| Ok(event.plant_can.clone()))?)?;
        let preempted =
            states.and(can_tick)?.minus(&encoding.before(&states, Events::One(TICK), &states)?)?;
        let is_acyclic = !model.may_repeat_at_once(|event| !model.events[event].prohibitible).contains(&true);
        Ok(Arena { encoding, states, forcing, restless: preempted.or(&idle)?, idle, is_acyclic })
    }

    /// The states of `among` where waiting is wrong whatever else happens, if a tick must not lead into `late`.
    pub fn impatient(&self, late: &Set, among: &Set) -> Result<Set> {
        self.encoding.before(late, Events::One(TICK), among)?.or(&self.restless.and(among)?)
    }

    /// The states of `open` that have a decision whose outcomes are all `won` and none `lost`.
    pub fn one_step(&self, open: &Set, won: &Set, lost: &Set, impatient: &Set) -> Result<Set> {
        let (forced, waiting) = (self.encoding.before(won, Events::Forcible, open)?, open.minus(impatient)?);
        let allowed = self.encoding.before(won, Events::Instant, &self.idle.and(open)?)?;
        let safe = |set: Set| set.minus(&self.encoding.before(lost, Events::Uncontrollable, &set)?);
        match self.forcing {
            Forcing::Strong => safe(waiting)?.or(&forced)?.or(&allowed),
            Forcing::Weak => safe(waiting.or(&forced)?)?.or(&allowed),
        }
    }

    /// For each number of ticks from 0, the states that cannot promise it. The last are those that lose.
    pub fn solve(&self, targets: &Set) -> Result<Vec<Set>> {
        let (mut armed, mut held) = (self.encoding.nothing(), self.encoding.budget.hold(0)?);
        let open = self.absorb(targets.clone(), self.states.minus(targets)?, &mut armed)?;
        let mut layers = vec![self.settle(&open, &self.states, &mut armed)?];
        while let Some(open) = layers.last().filter(|open| !open.is_empty()) {
            let next = self.settle(open, open, &mut armed)?;
            if next == *open {
                break;
            }
            held.add(4 * size_of::<Set>())?;
            layers.push(next);
        }
        Ok(layers)
    }

    /// For each decision, waiting first: the states where it keeps the best promise and makes progress.
    pub fn right_decisions(&self, targets: &Set, layers: &[Set]) -> Result<Vec<(Choice, Set)>> {
        let (encoding, states) = (&*self.encoding, &self.states);
        let allowed = encoding.members(Events::Instant).filter(|_| !self.idle.is_empty()).map(Choice::Allow);
        let choices = [Choice::Wait]
            .into_iter()
            .chain(encoding.members(Events::Forcible).map(Choice::Force))
            .chain(allowed);
        let mut right: Vec<_> = choices.map(|choice| (choice, encoding.nothing())).collect();
        // Unless events can repeat without a tick, whatever keeps the promise makes progress.
        let needs_ranks = encoding.model().may_repeat_at_once(|_| true).contains(&true);
        for (late, open) in [states].into_iter().chain(layers).zip(layers) {
            let mut unfinished = late.minus(targets)?;
            let mut pending = unfinished.minus(open)?;
            let impatient = self.impatient(late, &pending)?;
            while !pending.is_empty() {
                let lost = if needs_ranks { &unfinished } else { open };
                let (won, mut found) = (states.minus(lost)?, Vec::new());
                let safe = pending.minus(&encoding.before(lost, Events::Uncontrollable, &pending)?)?;
                for (choice, good) in &mut right {
                    let more = match *choice {
                        Choice::Wait => safe.minus(&impatient)?,
                        Choice::Allow(event) => {
                            encoding.before(&won, Events::One(event), &self.idle.and(&pending)?)?
                        }
                        Choice::Force(event) => encoding.before(
                            &won,
                            Events::One(event),
                            if self.forcing == Forcing::Weak { &safe } else { &pending },
                        )?,
                    };
                    *good = good.or(&more)?;
                    found.push(Ok(more));
                }
                let found = encoding.diagrams.any(found)?;
                assert!(!found.is_empty(), "a winning state has a decision that makes progress");
                (unfinished, pending) = (unfinished.minus(&found)?, pending.minus(&found)?);
            }
        }
        Ok(right)
    }

    /// What is left of `open` once all has won that can, if a tick must not lead into `late`.
    fn settle(&self, open: &Set, late: &Set, armed: &mut Set) -> Result<Set> {
        let uncontrollable = self.encoding.backward(Events::Uncontrollable)?;
        let (mut open, mut stuck) = (open.clone(), self.impatient(late, open)?);
        loop {
            stuck = stuck.minus(armed)?;
            let spoilt = match self.is_acyclic {
                true => stuck.closure(&uncontrollable, &open)?,
                false => stuck.or(&open.image(&uncontrollable, &open)?)?,
            };
            if spoilt == open {
                return Ok(open);
            }
            open = self.absorb(open.minus(&spoilt)?, spoilt.clone(), armed)?;
            if open == spoilt && self.is_acyclic && self.forcing == Forcing::Strong {
                return Ok(open);
            }
            stuck = stuck.and(&open)?;
        }
    }

    /// Takes out of `open` the states from which the controller alone leads into `fresh`. A weakly forced event still
    /// has rivals, so the states that have one into what is won are only noted as `armed`.
    fn absorb(&self, mut fresh: Set, open: Set, armed: &mut Set) -> Result<Set> {
        let (forcible, idle) = (self.encoding.backward(Events::Forcible)?, self.idle.and(&open)?);
        loop {
            if self.forcing == Forcing::Strong {
                fresh = fresh.closure(&forcible, &open)?;
            }
            let more = match idle.is_empty() {
                true => fresh.clone(),
                false => fresh.closure(&*self.encoding.backward(Events::Instant)?, &idle)?,
            };
            if std::mem::replace(&mut fresh, more) == fresh {
                break;
            }
        }
        let open = open.minus(&fresh)?;
        if self.forcing == Forcing::Weak {
            *armed = armed.and(&open)?.or(&fresh.image(&forcible, &open)?)?;
        }
        Ok(open)
    }
}
