//! Synthesis on zones: backwards for the safe states, and then forward for those of them that are reached.

use super::encoding::ZoneEncoding;
use super::product::check_ticks;
use super::safety::Safety;
use super::set::{Tally, ZoneSet};
use super::steps::{Flood, Steps};
use crate::budget::Budget;
use crate::engine::{Engine, Makeup};
use crate::error::Result;
use crate::model::{Situation, Stepper};
use crate::symbolic::engine::Symbolic;
use crate::symbolic::exploration::{Exploration, Explored, stepper_for};
use crate::symbolic::region::Region;
use crate::symbolic::sets::{Direction, Events, SetEncoding, StateSet};
use num_bigint::BigUint;
use std::rc::Rc;

const PHASE: &str = "exploring by zones";

/// A flood that fails is dropped, and begins again the next time.
pub(crate) struct ZoneSynthesis {
    encoding: Rc<ZoneEncoding>,
    makeup: Makeup,
    /// Through the legal states. It is only for telling how large the model is.
    explored: Option<Flood>,
    /// Until it has given the safe states.
    safety: Option<Safety>,
    safe: Option<ZoneSet>,
    /// Through the safe states.
    reached: Option<Flood>,
}

impl ZoneSynthesis {
    /// Explores the model without time, and gives up past `most_places`. `cap` holds for that and all that follows it,
    /// until another is set.
    pub fn new(
        stepper: &Rc<Stepper>,
        makeup: Makeup,
        budget: &Budget,
        cap: u64,
        most_places: usize,
    ) -> Result<Self> {
        let stepper = stepper_for(stepper, makeup);
        check_ticks(&stepper.model)?;
        let encoding = Rc::new(ZoneEncoding::new(stepper, &breaks_spec_at_once, budget, cap, most_places)?);
        Ok(ZoneSynthesis { encoding, makeup, explored: None, safety: None, safe: None, reached: None })
    }

    /// That takes no pass forward.
    pub(super) fn has_states(&mut self) -> Result<bool> {
        self.safe_states()?.intersects(self.encoding.initial())
    }

    fn safe_states(&mut self) -> Result<ZoneSet> {
        if let Some(known) = &self.safe {
            return Ok(known.clone());
        }
        self.encoding.name_work("finding the safe states");
        if self.makeup != Makeup::TimedPlantAndSpecs {
            return Ok(self.encoding.consistent().clone());
        }
        let safety = match &mut self.safety {
            Some(safety) => safety,
            none => none.insert(Safety::new(&self.encoding)?),
        };
        safety.remove_all(&self.encoding)?;
        let safe = safety.safe_states()?;
        self.safety = None;
        Ok(self.safe.insert(safe).clone())
    }

    fn flood(&self, within: &ZoneSet) -> Result<Flood> {
        self.encoding.name_work(PHASE);
        Flood::new(&self.encoding.initial().and(within)?, Steps::of(Events::All, Direction::Forward), within)
    }

    fn take_reached(&mut self) -> Result<Flood> {
        self.encoding.begin(PHASE);
        self.explored = None;
        let safe = self.safe_states()?;
        self.reached.take().map_or_else(|| self.flood(&safe), Ok)
    }

    /// The count stops once it is above the limit of states.
    fn count_up_to_limit(&self, flood: &Flood) -> Result<usize> {
        let limit = BigUint::from(self.encoding.budget().limits.max_states);
        let mut tally = Tally::new(&self.encoding.product)?;
        let mut total = BigUint::ZERO;
        for (place, zones) in flood.zones() {
            total += tally.states(place, zones)?;
            if total > limit {
                break;
            }
        }
        Ok(total.try_into().unwrap_or(usize::MAX))
    }
}

/// Whether that is so whatever the clocks say.
fn breaks_spec_at_once(stepper: &Stepper, situation: &Situation) -> bool {
    let model = &stepper.model;
    let is_fatal = |event| {
        Events::Uncontrollable.has(model, event)
            && model.bounds(event).lower == 0
            && stepper.refusers(situation, event, true).next().is_some()
            && stepper.is_defined(situation, event)
    };
    stepper.violated(situation).next().is_some() || model.event_ids().any(is_fatal)
}

impl Exploration for ZoneSynthesis {
    fn work(&self) -> u64 {
        self.encoding.product.meter.work()
    }

    fn cap_work(&self, more: u64) {
        self.encoding.cap_work(more);
    }

    fn explore_for(&mut self, work: u64, most: u64) -> Result<Explored> {
        self.encoding.begin(PHASE);
        self.cap_work(most.saturating_mul(2));
        let mut flood = match self.explored.take() {
            Some(flood) => flood,
            None => self.flood(&self.encoding.legal_states()?)?,
        };
        let is_complete = flood.spread_for(work)?;
        let states = self.count_up_to_limit(&flood);
        self.explored = Some(flood);
        Ok(Explored { states: states?, is_complete })
    }

    fn advance_for(&mut self, work: u64) -> Result<bool> {
        self.cap_work(work.saturating_mul(2));
        let began = self.work();
        let mut flood = self.take_reached()?;
        let is_complete = flood.spread_for(work.saturating_sub(self.work() - began))?;
        self.reached = Some(flood);
        Ok(is_complete)
    }

    fn finish(mut self: Box<Self>) -> Result<Rc<dyn Engine>> {
        let mut flood = self.take_reached()?;
        flood.spread_for(u64::MAX)?;
        let safe = self.safe_states()?;
        Ok(Rc::new(Symbolic::new(Region::new(self.encoding, self.makeup, flood.found()?, safe)?)))
    }
}
