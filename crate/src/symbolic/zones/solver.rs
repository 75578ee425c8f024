//! What zones do in their own way.

use super::encoding::ZoneEncoding;
use super::game::WonZones;
use super::nearest::nearest_few;
use super::safety::Safety;
use super::set::ZoneSet;
use super::steps::Steps;
use super::supervisor::ZoneSynthesis;
use crate::budget::Budget;
use crate::engine::{GivenUp, Handle, Makeup, Sets};
use crate::error::Result;
use crate::model::{EventId, Situation, Stepper, TICK};
use crate::symbolic::arena::Arena;
use crate::symbolic::region::Region;
use crate::symbolic::sets::{Events, SetEncoding, StateSet};
use crate::symbolic::solver::Solver;
use crate::symbolic::start::{as_given_up, first_holding};
use std::rc::Rc;

impl Solver for ZoneEncoding {
    const SETS: Sets = Sets::Zones;
    type Promises = WonZones;
    type Rounds = Safety;

    fn solve(arena: &Arena<Self>, targets: &ZoneSet) -> Result<WonZones> {
        WonZones::solve(arena, targets)
    }

    fn rounds(&self) -> Result<Safety> {
        let mut safety = Safety::new(self)?;
        safety.remove_all(self)?;
        Ok(safety)
    }

    /// The plant goes through other places if no spec opposes it, so that takes a product of its own.
    fn given_up(&self, starting: &ZoneSet) -> Result<Option<GivenUp>> {
        let stepper = Rc::new(Stepper::new(Rc::new(self.model().unopposed())));
        let has_started = |stepper: &Stepper, situation: &Situation| {
            stepper.model.start.iter().all(|start| start.holds(situation))
        };
        let plant = ZoneEncoding::new(stepper, &has_started, self.budget(), u64::MAX, usize::MAX)?;
        let in_plant =
            first_holding(&plant, plant.initial(), &*plant.forward(Events::All)?, plant.consistent())?;

        let mut given_up = Vec::new();
        for (number, zones) in in_plant.places() {
            let place = &plant.product.places[number];
            let Some(kept) = self.product.find(&place.situation).and_then(|own| starting.at(own)) else {
                given_up.push((number, zones.clone()));
                continue;
            };
            // There a deadline does not stop at its horizon.
            let kept = kept.zones().iter().flat_map(|zone| place.saturated(zone.clone())).collect();
            given_up.push((number, zones.minus(&kept, &plant.product.meter)?));
        }
        as_given_up(&plant, &ZoneSet::new(&plant.product, given_up)?)
    }

    fn has_supervisor(stepper: &Rc<Stepper>, budget: &Budget, work: u64) -> Result<bool> {
        ZoneSynthesis::new(stepper, Makeup::TimedPlantAndSpecs, budget, work, usize::MAX)?.has_states()
    }

    fn nearest_few(
        region: &Region<Self>,
        source: Handle,
        wanted: ZoneSet,
        within: &ZoneSet,
        most: usize,
    ) -> Result<Vec<Handle>> {
        let nearest = nearest_few(&region.point(source)?, wanted, within, most)?;
        nearest.iter().map(|state| region.handle(state)).collect()
    }

    /// The zones of the safe states and of those that are reached.
    fn peak_nodes(region: &Region<Self>) -> usize {
        region.states.places().chain(region.safe.places()).map(|(_, zones)| zones.zones().len()).sum()
    }

    /// A wait is taken whole.
    fn plain_steps(set: &ZoneSet, event: EventId, steps: &Steps, within: &ZoneSet) -> Result<ZoneSet> {
        if event == TICK { set.closure(steps, within) } else { set.image(steps, within) }
    }
}
