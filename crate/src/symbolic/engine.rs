//! A set of states behind the engine interface.

use super::encoding::Events;
use super::field::{Attraction, Forcible};
use super::game::Layers;
use super::partition::partition;
use super::region::Region;
use super::removals::Rounds;
use super::supervisor::Synthesis;
use super::verify::verify;
use crate::budget::Budget;
use crate::engine::{
    Aim, Count, Engine, Field, Game, GraphSize, Handle, Makeup, Measure, Naming, Node, Obstacles, Partition,
    Policy, Removals, Selection, Space, Verification,
};
use crate::error::Result;
use crate::memo::Memo;
use crate::model::{EventId, Forcing, Model, Part, Situation, Stepper};
use num_bigint::BigUint;
use std::cell::RefCell;
use std::rc::Rc;

const SEARCHING: &str = "searching by sets";
/// The work of a side computation, for each state that it may explore.
const SIDE_WORK_PER_STATE: u64 = 20;

pub(crate) struct Symbolic {
    pub(super) region: Rc<Region>,
    size: Memo<(), GraphSize>,
    game: Memo<Aim, Layers>,
    forcible: Memo<Aim, Forcible>,
    field: Memo<(Aim, Handle), Attraction>,
    removals: Memo<(), Rounds>,
}

impl From<BigUint> for Count {
    fn from(count: BigUint) -> Self {
        Count::of_digits(count.to_string())
    }
}

impl Symbolic {
    pub(super) fn new(region: Region) -> Self {
        Symbolic {
            region: Rc::new(region),
            size: Memo::default(),
            game: Memo::default(),
            forcible: Memo::default(),
            field: Memo::default(),
            removals: Memo::default(),
        }
    }

    fn layers(&self, aim: &Aim) -> Result<Rc<Layers>> {
        self.game.get(aim.clone(), || Layers::new(self.region.clone(), aim))
    }

    fn forcible(&self, aim: &Aim) -> Result<Rc<Forcible>> {
        self.forcible.get(aim.clone(), || Forcible::new(self.region.clone(), aim))
    }

    fn searching(&self) -> &Region {
        self.region.encoding.begin(SEARCHING);
        &self.region
    }
}

impl Space for Symbolic {
    fn stepper(&self) -> &Stepper {
        self.region.stepper()
    }

    fn makeup(&self) -> Makeup {
        self.region.makeup()
    }

    fn node(&self, state: Handle) -> Result<Node> {
        self.region.node(state)
    }

    fn situation(&self, state: Handle) -> Situation {
        self.region.situation(state)
    }

    fn naming(&self) -> Naming<'_> {
        self.region.naming()
    }
}

impl Engine for Symbolic {
    fn peak_nodes(&self) -> Option<usize> {
        Some(self.region.encoding.diagrams.peak_nodes())
    }

    fn size(&self) -> Result<GraphSize> {
        let Region { encoding, states, .. } = &*self.region;
        let size = self.size.get((), || {
            encoding.begin("counting");
            let count = states.count();
            let mut transitions = BigUint::ZERO;
            for event in self.model().event_ids() {
                transitions += encoding.before(states, Events::One(event), states)?.count();
            }
            Ok(GraphSize { states: count.into(), transitions: transitions.into() })
        })?;
        Ok((*size).clone())
    }

    fn is_empty(&self) -> bool {
        self.region.states.is_empty()
    }

    fn count(&self, selection: &Selection) -> Result<Count> {
        Ok(self.searching().select(selection)?.count().into())
    }

    fn nearest(&self, selection: &Selection) -> Result<Option<Handle>> {
        let region = self.searching();
        let selected = region.select(selection)?;
        match region.pick(&selected)? {
            Some(state) if state != Handle::INITIAL && region.point(state)? != selected => {
                Ok(region.run_to(Handle::INITIAL, selected, &region.states)?.last().map(|edge| edge.target))
            }
            only => Ok(only),
        }
    }

    fn trace_to(&self, state: Handle) -> Result<Vec<EventId>> {
        let region = self.searching();
        Ok(region
            .run_to(Handle::INITIAL, region.point(state)?, &region.states)?
            .iter()
            .map(|edge| edge.event)
            .collect())
    }

    fn predecessors(&self, state: Handle, most: usize) -> Result<Vec<Handle>> {
        let region = self.searching();
        region.some_of(region.encoding.before(&region.point(state)?, Events::All, &region.states)?, most)
    }

    fn distances_to(&self, selection: &Selection) -> Result<Measure<'_, u32>> {
        let region = self.searching();
        let goals = region.select(selection)?;
        let reaching = goals.closure(&*region.encoding.backward(Events::All)?, &region.states)?;
        let spread = RefCell::new(region.spread_back(goals, &region.states)?);
        Ok(Box::new(move |state| match region.is_in(&reaching, state) {
            true => Ok(spread.borrow_mut().cost_of(&region.values(state))?.map(|steps| steps as u32)),
            false => Ok(None),
        }))
    }

    fn game(&self, aim: &Aim) -> Result<Rc<dyn Game>> {
        Ok(self.layers(aim)?)
    }

    fn field(&self, aim: &Aim, source: Handle) -> Result<Rc<dyn Field>> {
        Ok(self.field.get((aim.clone(), source), || Attraction::new(self.forcible(aim)?, source))?)
    }

    fn obstacles(&self, aim: &Aim, source: Handle, most: usize) -> Result<Obstacles> {
        let (count, nearest) = self.forcible(aim)?.obstacles(source, most)?;
        Ok(Obstacles { count, nearest })
    }

    fn partition(
        &self,
        among: &Selection,
        parts: &[Part],
        aim: &Aim,
        most: usize,
    ) -> Result<Option<Partition>> {
        partition(&self.region, among, parts, &*self.layers(aim)?, most)
    }

    fn removals(&self) -> Result<Rc<dyn Removals>> {
        Ok(self.removals.get((), || Rounds::new(self.region.encoding.clone()))?)
    }

    fn has_supervisor(&self, model: &Model, budget: &Budget) -> Result<bool> {
        let (stepper, work) = (
            Rc::new(Stepper::new(Rc::new(model.clone()))),
            budget.limits.max_states as u64 * SIDE_WORK_PER_STATE,
        );
        // What this took is not counted in states, so all of its share is.
        budget.admit(budget.limits.max_states, 0)?;
        Ok(!Synthesis::new(&stepper, Makeup::TimedPlantAndSpecs, budget, Some(work))?.conclude()?.is_empty())
    }

    fn verify(&self) -> Result<Verification> {
        verify(&self.region)
    }

    fn policy(&self, goals: &[EventId], forcing: Forcing) -> Result<Option<Policy>> {
        self.tests(goals, forcing).map(Some)
    }
}
