//! Forcible paths by sets: the forcible steps as a relation, the attraction field, and the obstacles.
//!
//! The rivals of a transition are those from the same state that lead somewhere else. It is a forcible step when the
//! controller can beat them all.

use super::diagram::{Direction, Relation, Set};
use super::distances::{Distances, WeightedSteps};
use super::encoding::{Encoding, Events};
use super::region::Region;
use crate::engine::{Aim, Cost, Count, Field, Handle, Measure, Objective, Obstacles, Space};
use crate::error::Result;
use crate::model::{EventId, Forcing, TICK};
use std::cell::RefCell;
use std::rc::Rc;

const PHASE: &str = "backtracking";

/// The forcible steps under one kind of forcing, and the targets that they are to lead to.
pub(super) struct ForcibleSteps {
    region: Rc<Region>,
    targets: Set,
    /// By event. They may lead out of the region, so images are taken within it.
    steps: Vec<Set>,
}

/// What decides whether a transition is a forcible step.
struct Rivals<'a> {
    encoding: &'a Encoding,
    forcing: Forcing,
    uncontrollable: Vec<EventId>,
    /// The states where the supervisor has `tick`.
    ticking: Set,
    /// The states where the plant can tick and the supervisor does not.
    preempted: Set,
}

impl<'a> Rivals<'a> {
    fn new(region: &'a Region, forcing: Forcing) -> Result<Self> {
        let Region { encoding, states, .. } = region;
        let ticking = encoding.enabling(TICK, states)?;
        let preempted = states.and(&encoding.events[TICK].plant_can)?.minus(&ticking)?;
        let uncontrollable = encoding.members(Events::Uncontrollable).collect();
        Ok(Rivals { encoding, forcing, uncontrollable, ticking, preempted })
    }

    /// The steps of an event from the states where it has no rival that it cannot beat. A prohibitible rival can always
    /// be disabled. A forcible event beats `tick`, and under strong forcing the uncontrollable events too.
    fn forcible_steps(&self, event: EventId) -> Result<Set> {
        let encoding = self.encoding;
        let is_forcible = encoding.model().events[event].forcible;
        let mut beaten = Vec::new();

        if !is_forcible || self.forcing == Forcing::Weak {
            for &rival in &self.uncontrollable {
                beaten.push(self.rivalled(event, rival, &encoding.events[rival].enabled)?);
            }
        }
        if !is_forcible && event != TICK {
            beaten.push(self.rivalled(event, TICK, &self.ticking)?);
            // Under weak forcing a preempted tick is a rival still: it comes back unless something is forced.
            if self.forcing == Forcing::Weak {
                beaten.push(self.preempted.clone());
            }
        }

        encoding.events[event].steps.minus(&encoding.diagrams.union(beaten)?)
    }

    /// Of the states where another event occurs: those where this one does too, and leads somewhere else.
    fn rivalled(&self, event: EventId, rival: EventId, rival_occurs: &Set) -> Result<Set> {
        let events = &self.encoding.events;
        let both_occur = rival_occurs.and(&events[event].enabled)?;
        let same_target = events[event].steps.meets(&events[rival].steps)?;
        both_occur.minus(&same_target)
    }
}

impl ForcibleSteps {
    pub fn new(region: Rc<Region>, aim: &Aim) -> Result<Self> {
        region.encoding.diagrams.name_work(PHASE);
        let rivals = Rivals::new(&region, aim.forcing)?;

        let mut steps = Vec::new();
        for event in region.model().event_ids() {
            steps.push(rivals.forcible_steps(event)?);
        }

        let targets = region.select(&aim.targets)?;
        Ok(ForcibleSteps { region, targets, steps })
    }

    fn relation(&self, events: Events, direction: Direction) -> Result<Relation> {
        let encoding = &self.region.encoding;
        let steps = encoding.members(events).map(|event| &self.steps[event]);
        encoding.diagrams.relation(steps, direction)
    }

    /// The states that have no forcible path, but a transition to a state that has. Gives how many of them the source
    /// can reach through states without a path, and the `most` nearest, each with such a transition.
    pub fn obstacles(&self, source: Handle, most: usize) -> Result<Obstacles> {
        let region = &*self.region;
        let Region { encoding, states, .. } = region;
        encoding.diagrams.name_work(PHASE);

        let with_path = self.targets.closure(&self.relation(Events::All, Direction::Backward)?, states)?;
        let start = region.point(source)?;
        let forward = encoding.forward(Events::All)?;
        let reached = start.closure(&forward, &states.minus(&with_path)?)?;
        let mut obstacles = encoding.leading_into(&with_path, Events::All, &reached)?;
        let all = obstacles.clone();
        let count = Box::new(move || Ok(all.count()?.into()));

        // Each round lists the obstacles at the next distance from the source, and `obstacles` keeps the farther ones.
        let mut distances = Distances::breadth_first(start, &reached, forward);
        let mut nearest = Vec::new();
        while nearest.len() < most && !obstacles.is_empty() {
            let Some(layer) = distances.next_layer()? else { break };
            for state in region.some_of(layer.and(&obstacles)?, most - nearest.len())? {
                let edges = region.node(state)?.edges;
                if let Some(edge) = edges.into_iter().find(|edge| region.is_in(&with_path, edge.target)) {
                    nearest.push((state, edge));
                }
            }
            obstacles = obstacles.minus(&layer)?;
        }
        Ok(Obstacles { count, nearest })
    }
}

/// The states on a walk of forcible steps from the source to a target. The walk never comes back to the source, and
/// ends at its first target.
pub(super) struct AttractionField {
    forcible: Rc<ForcibleSteps>,
    source: Set,
    states: Set,
}

impl AttractionField {
    pub fn new(forcible: Rc<ForcibleSteps>, source: Handle) -> Result<Self> {
        let ForcibleSteps { region, targets, .. } = &*forcible;
        region.encoding.diagrams.name_work(PHASE);
        let source = region.point(source)?;
        if source.intersects(targets)? {
            return Ok(AttractionField { states: source.clone(), source, forcible });
        }

        let forward = forcible.relation(Events::All, Direction::Forward)?;
        let before_target = source.closure(&forward, &region.states.minus(targets)?)?;

        // Back from the targets that were met, as far as the source but not through it.
        let backward = forcible.relation(Events::All, Direction::Backward)?;
        let after_source = {
            let targets_met = before_target.image(&forward, targets)?;
            targets_met.closure(&backward, &before_target.minus(&source)?)?
        };
        let source_if_any = after_source.image(&backward, &source)?;
        let states = after_source.or(&source_if_any)?;

        Ok(AttractionField { forcible, source, states })
    }

    /// The forcible steps of some events, backwards, each at this cost.
    fn steps_back(&self, events: Events, cost: Cost) -> Result<WeightedSteps> {
        let relation = self.forcible.relation(events, Direction::Backward)?;
        Ok(WeightedSteps { cost, relation: Rc::new(relation) })
    }
}

impl Field for AttractionField {
    fn size(&self) -> Result<Count> {
        self.forcible.region.count(&self.states)
    }

    fn contains(&self, state: Handle) -> bool {
        self.forcible.region.is_in(&self.states, state)
    }

    fn remaining(&self, objective: Objective) -> Result<Box<dyn Measure<Cost> + '_>> {
        let ForcibleSteps { region, targets, .. } = &*self.forcible;
        region.encoding.diagrams.name_work("ranking paths");

        // All events other than `tick` cost the same, so any one of them gives that cost.
        let ticks = self.steps_back(Events::One(TICK), objective.cost(TICK))?;
        let others = self.steps_back(Events::AllButTick, objective.cost(EventId::new(1)))?;
        let distances = Distances::new(self.states.and(targets)?, &self.states, vec![ticks, others]);
        let distances = RefCell::new(distances.ending_at(self.source.clone()));

        Ok(Box::new(move |state: Handle| distances.borrow_mut().cost_of(&region.values(state))))
    }
}
