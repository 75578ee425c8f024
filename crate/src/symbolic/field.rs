//! Forcible paths by sets: the forcible steps as a relation, the attraction field, and the obstacles.
//!
//! The rivals of a transition are those from the same state that lead somewhere else. It is a forcible step when the
//! controller can beat them all.

use super::arena::preempted;
use super::region::{DistanceMeasure, Region};
use super::sets::{Direction, Events, Metric, RelationOf, SetEncoding, StateSet};
use super::solver::Solver;
use crate::engine::{Aim, Cost, Count, Field, Handle, Measure, Objective, Obstacles, Space};
use crate::error::Result;
use crate::model::{EventId, Forcing, TICK};
use std::rc::Rc;

const PHASE: &str = "backtracking";

/// The forcible steps under one kind of forcing, and the targets that they are to lead to.
pub(super) struct ForcibleSteps<E: Solver> {
    region: Rc<Region<E>>,
    targets: E::Set,
    /// By event: the states where it is no forcible step.
    beaten: Vec<E::Set>,
}

/// What decides whether a transition is a forcible step.
struct Rivals<'a, E: SetEncoding> {
    encoding: &'a E,
    forcing: Forcing,
    uncontrollable: Vec<EventId>,
    /// The states where the supervisor has `tick`.
    ticking: E::Set,
    /// The states where the plant can tick and the supervisor does not.
    preempted: E::Set,
}

impl<'a, E: SetEncoding> Rivals<'a, E> {
    fn new(region: &'a Region<E>, forcing: Forcing) -> Result<Self> {
        let encoding = &*region.encoding;
        let ticking = encoding.enabling(TICK, &region.safe)?;
        let preempted = preempted(encoding, &region.safe)?;
        let uncontrollable = encoding.members(Events::Uncontrollable).collect();
        Ok(Rivals { encoding, forcing, uncontrollable, ticking, preempted })
    }

    /// The states where an event has a rival that it cannot beat. A prohibitible rival can always be disabled.
    /// A forcible event beats `tick`, and under strong forcing the uncontrollable events too.
    fn beaten(&self, event: EventId) -> Result<E::Set> {
        let encoding = self.encoding;
        let is_forcible = encoding.model().events[event].forcible;
        let mut beaten = Vec::new();

        if !is_forcible || self.forcing == Forcing::Weak {
            for &rival in &self.uncontrollable {
                beaten.push(self.rivalled(event, rival, &encoding.enabled(rival)?)?);
            }
        }
        if !is_forcible && event != TICK {
            beaten.push(self.rivalled(event, TICK, &self.ticking)?);
            // Under weak forcing a preempted tick is a rival still: it comes back unless something is forced.
            if self.forcing == Forcing::Weak {
                beaten.push(self.preempted.clone());
            }
        }

        encoding.union(beaten)
    }

    /// Of the states where another event occurs: those where this one does too, and leads somewhere else.
    fn rivalled(&self, event: EventId, rival: EventId, rival_occurs: &E::Set) -> Result<E::Set> {
        let both_occur = rival_occurs.and(&self.encoding.enabled(event)?)?;
        both_occur.minus(&self.encoding.leading_alike(event, rival)?)
    }
}

impl<E: Solver> ForcibleSteps<E> {
    pub fn new(region: Rc<Region<E>>, aim: &Aim) -> Result<Self> {
        region.encoding.name_work(PHASE);
        let rivals = Rivals::new(&region, aim.forcing)?;

        let mut beaten = Vec::new();
        for event in region.model().event_ids() {
            beaten.push(rivals.beaten(event)?);
        }

        let targets = region.select_safe(&aim.targets)?;
        Ok(ForcibleSteps { region, targets, beaten })
    }

    /// It may lead out of the region, so images are taken within that.
    fn relation(&self, direction: Direction) -> Result<Rc<RelationOf<E>>> {
        self.region.encoding.relation_without(Events::All, direction, &self.beaten)
    }

    /// The states that have no forcible path, but a transition to a state that has. Gives how many of them the source
    /// can reach through states without a path, and the `most` nearest, each with such a transition.
    pub fn obstacles(&self, source: Handle, most: usize) -> Result<Obstacles> {
        let region = &*self.region;
        let Region { encoding, safe, .. } = region;
        encoding.name_work(PHASE);

        let with_path = self.targets.closure(&*self.relation(Direction::Backward)?, safe)?;
        let start = region.point(source)?;
        let forward = encoding.forward(Events::All)?;
        let without_path = safe.minus(&with_path)?;
        let reached = start.closure(&forward, &without_path)?;
        let obstacles = encoding.leading_into(&with_path, Events::All, &reached)?;

        let mut nearest = Vec::new();
        for state in E::nearest_few(region, source, obstacles.clone(), &without_path, most)? {
            let edges = region.node(state)?.edges;
            if let Some(edge) = edges.into_iter().find(|edge| region.is_in(&with_path, edge.target)) {
                nearest.push((state, edge));
            }
        }
        let count = Box::new(move || Ok(obstacles.count()?.into()));
        Ok(Obstacles { count, nearest })
    }
}

/// The states on a walk of forcible steps from the source to a target. The walk never comes back to the source, and
/// ends at its first target.
pub(super) struct AttractionField<E: Solver> {
    forcible: Rc<ForcibleSteps<E>>,
    source: Handle,
    states: E::Set,
}

impl<E: Solver> AttractionField<E> {
    pub fn new(forcible: Rc<ForcibleSteps<E>>, source: Handle) -> Result<Self> {
        let ForcibleSteps { region, targets, .. } = &*forcible;
        region.encoding.name_work(PHASE);
        let start = region.point(source)?;
        if start.intersects(targets)? {
            return Ok(AttractionField { states: start, source, forcible });
        }

        let forward = forcible.relation(Direction::Forward)?;
        let before_target = start.closure(&forward, &region.safe.minus(targets)?)?;

        // Back from the targets that were met, as far as the source but not through it.
        let backward = forcible.relation(Direction::Backward)?;
        let after_source = {
            let targets_met = before_target.image(&forward, targets)?;
            targets_met.closure(&backward, &before_target.minus(&start)?)?
        };
        let source_if_any = after_source.image(&backward, &start)?;
        let states = after_source.or(&source_if_any)?;

        Ok(AttractionField { forcible, source, states })
    }
}

impl<E: Solver> Field for AttractionField<E> {
    fn size(&self) -> Result<Count> {
        self.forcible.region.count(&self.states)
    }

    fn contains(&self, state: Handle) -> bool {
        self.forcible.region.is_in(&self.states, state)
    }

    fn remaining(&self, objective: Objective) -> Result<Box<dyn Measure<Cost> + '_>> {
        let ForcibleSteps { region, targets, beaten } = &*self.forcible;
        region.encoding.name_work("ranking paths");

        let goals = self.states.and(targets)?;
        let after_source = self.states.minus(&region.point(self.source)?)?;
        let distances =
            region.encoding.distances(goals, &after_source, Metric::Path(objective), Some(beaten))?;
        Ok(Box::new(Remaining {
            field: self,
            objective,
            after_source: DistanceMeasure::new(region, distances),
        }))
    }
}

/// No walk leads through the source, so the search leaves that out, and it gets its cost from its steps.
struct Remaining<'a, E: Solver> {
    field: &'a AttractionField<E>,
    objective: Objective,
    after_source: DistanceMeasure<'a, E>,
}

impl<E: Solver> Measure<Cost> for Remaining<'_, E> {
    fn at(&self, state: Handle) -> Result<Option<Cost>> {
        let ForcibleSteps { region, targets, beaten } = &*self.field.forcible;
        if state != self.field.source || region.is_in(targets, state) {
            return self.after_source.at(state);
        }

        let mut costs = Vec::new();
        for edge in region.node(state)?.edges {
            if !region.is_in(&beaten[edge.event], state) {
                let ahead: Option<Cost> = self.after_source.at(edge.target)?;
                costs.extend(ahead.map(|ahead| ahead + self.objective.cost(edge.event)));
            }
        }
        Ok(costs.into_iter().min())
    }

    fn steady_ticks(&self, state: Handle) -> Result<u32> {
        let region = &self.field.forcible.region;
        let near_source = region.point(self.field.source)?.steady_ticks(&region.values(state));
        Ok(near_source.min(Measure::<Cost>::steady_ticks(&self.after_source, state)?))
    }
}
