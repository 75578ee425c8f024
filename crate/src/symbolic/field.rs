//! Forcible steps as a relation, the attraction field, and the obstacles.

use super::diagram::{Direction, Relation, Set};
use super::encoding::Events;
use super::region::Region;
use super::spread::Spread;
use crate::engine::{Aim, Cost, Count, Edge, Field, Handle, Measure, Objective, Space};
use crate::error::Result;
use crate::model::{EventId, Forcing, TICK};
use std::cell::RefCell;
use std::rc::Rc;

const PHASE: &str = "backtracking";

/// The forcible steps toward some targets. A path ends at a target, so those have none.
pub(super) struct Forcible {
    region: Rc<Region>,
    targets: Set,
    /// By event.
    steps: Vec<Set>,
}

impl Forcible {
    pub fn new(region: Rc<Region>, aim: &Aim) -> Result<Self> {
        let Region { encoding, states, .. } = &*region;
        encoding.begin(PHASE);
        let (events, ticking) = (&encoding.events, encoding.before(states, Events::One(TICK), states)?);
        let preempted = states.and(&events[TICK].plant_can)?.minus(&ticking)?;
        let forcible_steps = |event: EventId| {
            let (own, is_forcible) = (&events[event], encoding.model().events[event].forcible);
            let elsewhere = |rival: EventId, occurs: &Set| {
                occurs.and(&own.possible)?.minus(&own.steps.meets(&events[rival].steps)?)
            };
            let mut barred = Vec::new();
            if !is_forcible || aim.forcing == Forcing::Weak {
                barred.extend(
                    encoding
                        .members(Events::Uncontrollable)
                        .map(|rival| elsewhere(rival, &events[rival].possible)),
                );
            }
            if !is_forcible && event != TICK {
                barred.push(elsewhere(TICK, &ticking));
                barred.extend((aim.forcing == Forcing::Weak).then(|| Ok(preempted.clone())));
            }
            own.steps.minus(&encoding.diagrams.any(barred)?)
        };
        let steps = encoding.model().event_ids().map(forcible_steps).collect::<Result<_>>()?;
        Ok(Forcible { targets: region.select(&aim.targets)?, steps, region })
    }

    fn relation(&self, events: Events, direction: Direction) -> Result<Relation> {
        let encoding = &self.region.encoding;
        encoding.diagrams.relation(encoding.members(events).map(|event| &self.steps[event]), direction)
    }

    pub fn obstacles(&self, source: Handle, most: usize) -> Result<(Count, Vec<(Handle, Edge)>)> {
        let Region { encoding, states, .. } = &*self.region;
        encoding.begin(PHASE);
        let attracted = self.targets.closure(&self.relation(Events::All, Direction::Backward)?, states)?;
        let (start, forward) = (self.region.point(source)?, encoding.forward(Events::All)?);
        let outside = start.closure(&forward, &states.minus(&attracted)?)?;
        let mut stops = encoding.before(&attracted, Events::All, &outside)?;
        let (count, mut spread, mut nearest) =
            (stops.count(), Spread::new(start, &outside, vec![(1, forward)]), Vec::new());
        while nearest.len() < most && !stops.is_empty() {
            let Some(layer) = spread.advance()? else { break };
            for state in self.region.some_of(layer.and(&stops)?, most - nearest.len())? {
                let way_on = self
                    .region
                    .node(state)?
                    .edges
                    .into_iter()
                    .find(|edge| self.region.is_in(&attracted, edge.target));
                nearest.extend(way_on.map(|edge| (state, edge)));
            }
            stops = stops.minus(&layer)?;
        }
        Ok((count.into(), nearest))
    }
}

pub(super) struct Attraction {
    forcible: Rc<Forcible>,
    source: Set,
    states: Set,
}

impl Attraction {
    pub fn new(forcible: Rc<Forcible>, source: Handle) -> Result<Self> {
        let Forcible { region, targets, .. } = &*forcible;
        region.encoding.begin(PHASE);
        let source = region.point(source)?;
        if !source.and(targets)?.is_empty() {
            return Ok(Attraction { states: source.clone(), source, forcible });
        }
        let forward = forcible.relation(Events::All, Direction::Forward)?;
        let on_the_way = source.closure(&forward, &region.states.minus(targets)?)?;
        let backward = forcible.relation(Events::All, Direction::Backward)?;
        let onward = on_the_way.image(&forward, targets)?.closure(&backward, &on_the_way.minus(&source)?)?;
        Ok(Attraction { states: onward.or(&onward.image(&backward, &source)?)?, source, forcible })
    }
}

impl Field for Attraction {
    fn size(&self) -> Count {
        self.states.count().into()
    }

    fn contains(&self, state: Handle) -> bool {
        self.forcible.region.is_in(&self.states, state)
    }

    fn remaining(&self, objective: Objective) -> Result<Measure<'_, Cost>> {
        let Forcible { region, targets, .. } = &*self.forcible;
        region.encoding.begin("ranking paths");
        let step = |events, sample| {
            Ok((objective.cost(sample), Rc::new(self.forcible.relation(events, Direction::Backward)?)))
        };
        let steps = [step(Events::One(TICK), TICK), step(Events::Instant, EventId::new(1))]
            .into_iter()
            .collect::<Result<_>>()?;
        let mut spread = Spread::new(self.states.and(targets)?, &self.states, steps);
        spread.ends = Some(self.source.clone());
        let spread = RefCell::new(spread);
        Ok(Box::new(move |state| spread.borrow_mut().cost_of(&region.values(state))))
    }
}
