//! Synthesis as fixed points: go forward first, remove states only among those reached, and go forward again.

use super::diagram::Set;
use super::encoding::{Encoding, Events};
use super::engine::Symbolic;
use super::region::Region;
use crate::budget::Budget;
use crate::engine::Makeup;
use crate::error::Result;
use crate::model::{Stepper, TICK};
use std::rc::Rc;

/// A synthesis under way. Its exploration can be paused, to tell how large a model is at least.
pub(crate) struct Synthesis {
    encoding: Rc<Encoding>,
    makeup: Makeup,
    /// The states that break no spec at once.
    sound: Set,
    reached: Set,
}

impl Synthesis {
    pub fn new(
        stepper: &Rc<Stepper>,
        makeup: Makeup,
        budget: &Budget,
        most_work: Option<u64>,
    ) -> Result<Self> {
        let stepper = match makeup {
            Makeup::TimedPlantAndSpecs => stepper.clone(),
            _ => Rc::new(Stepper::new(Rc::new(stepper.model.plant_alone(makeup.has_timers())))),
        };
        let encoding =
            Rc::new(Encoding::new(stepper, budget, most_work.unwrap_or(Encoding::most_work(budget)))?);
        let sound = encoding.sound()?;
        Ok(Synthesis { reached: encoding.initial.and(&sound)?, sound, encoding, makeup })
    }

    /// Explores for about this much work. Gives how many states the explicit engine would visit at least, and whether
    /// there is no more to explore.
    pub fn explore_for(&mut self, work: u64) -> Result<(usize, bool)> {
        self.encoding.diagrams.begin("exploring by sets", work.saturating_mul(2));
        let is_whole;
        (self.reached, is_whole) =
            self.reached.closure_for(&*self.encoding.forward(Events::All)?, &self.sound, work)?;
        Ok((self.reached.count().try_into().unwrap_or(usize::MAX), is_whole))
    }

    pub fn finish(self) -> Result<Symbolic> {
        self.encoding.begin("exploring by sets");
        self.conclude()
    }

    /// The same, within the limit on work that is in force.
    pub(super) fn conclude(self) -> Result<Symbolic> {
        let Synthesis { encoding, makeup, sound, reached } = self;
        let forward = encoding.forward(Events::All)?;
        // What lies behind a block's own dead ends can be far larger than the supervisor.
        let viable = sound.and(&encoding.without_dead_ends()?)?;
        let start = if viable == sound || makeup != Makeup::TimedPlantAndSpecs {
            None
        } else {
            Some(encoding.initial.and(&viable)?)
        };
        let mut states = start
            .map_or_else(|| reached.closure(&forward, &sound), |start| start.closure(&forward, &viable))?;
        if makeup == Makeup::TimedPlantAndSpecs {
            let kept = encoding.supremal(states.clone())?;
            if kept != states {
                states = encoding.initial.and(&kept)?.closure(&forward, &kept)?;
            }
        }
        Ok(Symbolic::new(Region::new(encoding, makeup, states)?))
    }
}

impl Encoding {
    /// The states that keep the invariants, and where the specs refuse nothing that cannot be stopped.
    pub(super) fn sound(&self) -> Result<Set> {
        let refused = self.any(Events::Uncontrollable, |event| event.plant_can.minus(&event.possible))?;
        let preempted = self.events[TICK].plant_can.minus(&self.events[TICK].possible)?;
        let helpless = match preempted.is_empty() {
            true => preempted,
            false => preempted.minus(&self.any(Events::Forcible, |event| Ok(event.possible.clone()))?)?,
        };
        self.coherent.and(&self.valid()?)?.minus(&refused)?.minus(&helpless)
    }

    /// The states of `among` where the plant can tick, and neither `tick` nor a forcible event leads into `kept`.
    pub(super) fn overrun(&self, among: &Set, kept: &Set) -> Result<Set> {
        let ticking = among.and(&self.events[TICK].plant_can)?;
        let preempted = ticking.minus(&self.before(kept, Events::One(TICK), &ticking)?)?;
        preempted.minus(&self.before(kept, Events::Forcible, &preempted)?)
    }

    /// The largest part of a set that is controllable.
    ///
    /// Removing a state only once each of its forcible events has failed would take a round for each, through sets
    /// that count them. So this keeps what can reach, by forcing, a state where time may go on.
    fn controllable(&self, mut kept: Set) -> Result<Set> {
        let (model, can_tick) = (self.model(), &self.events[TICK].plant_can);
        let repeats = model.may_repeat_at_once(|event| model.events[event].forcible);
        let (uncontrollable, forcible) =
            (self.backward(Events::Uncontrollable)?, self.backward(Events::Forcible)?);
        let mut lost = kept.not()?;
        loop {
            kept = kept.minus(&lost.closure(&uncontrollable, &kept)?)?;
            let ticking = kept.and(can_tick)?;
            let mut preempted = ticking.minus(&self.before(&kept, Events::One(TICK), &ticking)?)?;
            // Forcing such an event again and again may keep time from passing at all.
            let repeatable = model.event_ids().filter(|&event| repeats[event] && !preempted.is_empty());
            let stalling = self
                .diagrams
                .any(repeatable.map(|event| self.before(&kept, Events::One(event), &ticking)))?;
            preempted = preempted.minus(&stalling)?;
            lost = preempted.minus(&kept.minus(&preempted)?.closure(&forcible, &preempted)?)?;
            if lost.is_empty() {
                return Ok(kept);
            }
        }
    }

    /// The largest part of a set that is controllable and nonblocking.
    fn supremal(&self, mut kept: Set) -> Result<Set> {
        let (backward, marked) = (self.backward(Events::All)?, self.marked()?);
        loop {
            let controllable = self.controllable(kept)?;
            if controllable.and(&self.initial)?.is_empty() {
                return Ok(self.nothing());
            }
            kept = marked.and(&controllable)?.closure(&backward, &controllable)?;
            if kept == controllable {
                return Ok(kept);
            }
        }
    }
}
