//! What diagrams do in their own way.

use super::attractor::Arena;
use super::blueprint::Blueprint;
use super::distances::Dijkstra;
use super::encoding::Encoding;
use super::kernel::Set;
use super::layers::Layers;
use super::policy::policy;
use super::rounds::SmallRounds;
use crate::budget::Budget;
use crate::engine::{GivenUp, Handle, Makeup, Policy, Sets};
use crate::error::Result;
use crate::model::{EventId, Forcing, Stepper};
use crate::symbolic::exploration::Exploration;
use crate::symbolic::region::Region;
use crate::symbolic::sets::{Direction, Events, SetEncoding};
use crate::symbolic::solver::Solver;
use crate::symbolic::start::{as_given_up, first_holding};
use std::rc::Rc;

impl Solver for Encoding {
    const SETS: Sets = Sets::Diagrams;
    type Promises = Layers;
    type Rounds = SmallRounds;

    fn solve(arena: &Arena, targets: &Set) -> Result<Layers> {
        arena.solve(targets).map(Layers)
    }

    fn rounds(&self) -> Result<SmallRounds> {
        SmallRounds::new(self)
    }

    fn given_up(&self, starting: &Set) -> Result<Option<GivenUp>> {
        let events = self.steps_of(&self.model().unopposed())?;
        let forward = self.diagrams.relation(events.iter().map(|each| &each.steps), Direction::Forward)?;
        let in_plant = first_holding(self, &self.initial, &forward, &self.consistent)?;
        as_given_up(self, &in_plant.minus(starting)?)
    }

    fn has_supervisor(stepper: &Rc<Stepper>, budget: &Budget, work: u64) -> Result<bool> {
        let synthesis = Blueprint::new(stepper, Makeup::TimedPlantAndSpecs)?.encode(budget, work)?;
        Ok(!Box::new(synthesis).finish()?.is_empty())
    }

    fn nearest_few(
        region: &Region<Self>,
        source: Handle,
        mut wanted: Set,
        within: &Set,
        most: usize,
    ) -> Result<Vec<Handle>> {
        let forward = region.encoding.forward(Events::All)?;
        let mut distances = Dijkstra::breadth_first(region.point(source)?, within, forward);
        let mut nearest = Vec::new();

        // Each round lists those at the next distance from the source, and `wanted` keeps the farther ones.
        while nearest.len() < most && !wanted.is_empty() {
            let Some(layer) = distances.next_layer()? else { break };
            nearest.extend(region.some_of(layer.and(&wanted)?, most - nearest.len())?);
            wanted = wanted.minus(&layer)?;
        }
        Ok(nearest)
    }

    fn peak_nodes(region: &Region<Self>) -> usize {
        region.encoding.diagrams.peak_nodes()
    }

    fn policy(region: &Region<Self>, goals: &[EventId], forcing: Forcing) -> Result<Option<Policy>> {
        policy(region, goals, forcing).map(Some)
    }
}
