//! A set of states as a graph. A single state is stepped by the model's own rules, and a transition exists where its
//! target is in the set. States get their handles as they are met.

use super::sets::{Distances, Metric, SetEncoding, StateSet, too_long};
use crate::budget::Held;
use crate::engine::{
    Cost, Count, Edge, Handle, Makeup, Measure, Naming, Node, Register, Selection, Space, Way, shortest_way,
};
use crate::error::Result;
use crate::memo::Memo;
use crate::model::{Situation, Stepper, TICK};
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

/// What a state that has been met costs beside its values, in a list and a map that may just have doubled.
const HANDLE_BYTES: usize = 144;
/// Trying an event in a single state takes about as long as this much work on sets.
const WORK_PER_EVENT_TRIED: u64 = 4;

pub(super) struct Region<E: SetEncoding> {
    pub encoding: Rc<E>,
    pub states: E::Set,
    /// Those, and any states that they have no step to. It may be a far simpler set, so all that is asked of single
    /// states, and all that is worked out backwards, is done here.
    pub safe: E::Set,
    pub starting: Memo<(), E::Set>,
    pub started: Memo<(), E::Set>,
    /// Of `states`, which one answer may give several times.
    count: Memo<(), Count>,
    makeup: Makeup,
    met: RefCell<MetStates>,
}

/// The states that have a handle.
struct MetStates {
    /// By handle. The initial state is the first.
    values: Vec<Rc<[u32]>>,
    handles: HashMap<Rc<[u32]>, Handle>,
    held: Held,
}

impl<E: SetEncoding> Region<E> {
    pub fn new(encoding: Rc<E>, makeup: Makeup, states: E::Set, safe: E::Set) -> Result<Self> {
        let met = MetStates { values: Vec::new(), handles: HashMap::new(), held: encoding.budget().hold(0)? };
        let region = Region {
            encoding,
            states,
            safe,
            starting: Memo::default(),
            started: Memo::default(),
            count: Memo::default(),
            makeup,
            met: RefCell::new(met),
        };
        region.meet(&region.stepper().initial())?;
        Ok(region)
    }

    /// The handle on the state with these values, which gets one now if it has none.
    pub fn handle(&self, values: &[u32]) -> Result<Handle> {
        let mut met = self.met.borrow_mut();
        if let Some(&known) = met.handles.get(values) {
            return Ok(known);
        }

        met.held.add(HANDLE_BYTES + size_of_val(values))?;
        let state = Handle::new(met.values.len());
        let values = Rc::<[u32]>::from(values);
        met.values.push(values.clone());
        met.handles.insert(values, state);
        Ok(state)
    }

    /// A state as the sets have it.
    pub fn values(&self, state: Handle) -> Rc<[u32]> {
        self.met.borrow().values[state.index()].clone()
    }

    /// The set of just this state.
    pub fn point(&self, state: Handle) -> Result<E::Set> {
        self.encoding.point(&self.values(state))
    }

    pub fn is_in(&self, set: &E::Set, state: Handle) -> bool {
        set.contains(&self.values(state))
    }

    /// A member of a set: the initial state if that is one, and else the first.
    pub fn pick(&self, set: &E::Set) -> Result<Option<Handle>> {
        if self.is_in(set, Handle::INITIAL) {
            return Ok(Some(Handle::INITIAL));
        }
        let Some(values) = set.first() else { return Ok(None) };
        Ok(Some(self.handle(&values)?))
    }

    /// Up to `most` members of a set, as [`pick`](Self::pick) gives them one after another.
    pub fn some_of(&self, mut set: E::Set, most: usize) -> Result<Vec<Handle>> {
        let mut states = Vec::new();
        while let Some(state) = self.pick(&set)?
            && states.len() < most
        {
            set = set.minus(&self.point(state)?)?;
            states.push(state);
        }
        Ok(states)
    }

    pub fn select(&self, selection: &Selection) -> Result<E::Set> {
        match selection {
            Selection::All => Ok(self.states.clone()),
            _ => self.states.and(&self.select_safe(selection)?),
        }
    }

    /// A part of `safe` that has just the selected ones of `states`.
    pub fn select_safe(&self, selection: &Selection) -> Result<E::Set> {
        let Region { encoding, safe, .. } = self;
        match selection {
            Selection::All => Ok(safe.clone()),
            Selection::Enabling(event) => encoding.enabling(*event, safe),
            Selection::Meeting(condition) => safe.and(&encoding.satisfying([condition])?),
            Selection::Among(chosen) => {
                let mut points = Vec::new();
                for &state in chosen.iter() {
                    points.push(self.point(state)?);
                }
                encoding.union(points)
            }
            Selection::StartingAfter(state) => self.starting_after(&self.point(*state)?),
            Selection::Started(among) => self.select_safe(among)?.and(&*self.started()?),
        }
    }

    pub fn count(&self, some: &E::Set) -> Result<Count> {
        let count = || Ok(some.count()?.into());
        if some.is_known_equal(&self.states) {
            self.count.get((), count).map(Rc::unwrap_or_clone)
        } else {
            count()
        }
    }

    /// The first of the shortest runs through `within` to one of `goals`, which must be reachable.
    pub fn run_to(&self, start: Handle, goals: E::Set, within: &E::Set) -> Result<Way> {
        let mut distances = self.encoding.distances(goals, within, Metric::Steps, None)?;
        distances.cost_of(&self.values(start))?;

        // Every smaller distance is known by now.
        distances.stop();
        let steps = DistanceMeasure::new(self, distances);
        Ok(shortest_way(self, &steps, start)?.expect("the goals can be reached"))
    }
}

/// Distances, asked by handle.
pub(super) struct DistanceMeasure<'a, E: SetEncoding> {
    region: &'a Region<E>,
    distances: RefCell<E::Distances>,
}

impl<'a, E: SetEncoding> DistanceMeasure<'a, E> {
    pub fn new(region: &'a Region<E>, distances: E::Distances) -> Self {
        DistanceMeasure { region, distances: RefCell::new(distances) }
    }
}

impl<E: SetEncoding, Number: TryFrom<Cost>> Measure<Number> for DistanceMeasure<'_, E> {
    fn at(&self, state: Handle) -> Result<Option<Number>> {
        let cost = self.distances.borrow_mut().cost_of(&self.region.values(state))?;
        cost.map(|cost| Number::try_from(cost).map_err(|_| too_long())).transpose()
    }

    fn steady_ticks(&self, state: Handle) -> Result<u32> {
        self.distances.borrow_mut().steady_ticks(&self.region.values(state))
    }
}

impl<E: SetEncoding> Register for Region<E> {
    fn count(&self) -> usize {
        self.met.borrow().values.len()
    }

    fn meet(&self, situation: &Situation) -> Result<Handle> {
        self.handle(&self.encoding.values(situation))
    }
}

impl<E: SetEncoding> Space for Region<E> {
    fn stepper(&self) -> &Stepper {
        self.encoding.stepper()
    }

    fn makeup(&self) -> Makeup {
        self.makeup
    }

    fn naming(&self) -> Naming<'_> {
        Naming::Registered(self)
    }

    fn node(&self, state: Handle) -> Result<Node> {
        let stepper = self.stepper();
        let situation = self.situation(state);
        self.encoding.spend(stepper.model.events.len() as u64 * WORK_PER_EVENT_TRIED)?;

        let mut node = Node::default();
        let mut next = situation.clone();
        for event in stepper.model.event_ids() {
            if !stepper.step_into(&situation, event, &mut next) {
                continue;
            }
            let values = self.encoding.values(&next);
            if self.safe.contains(&values) {
                node.edges.push(Edge { event, target: self.handle(&values)? });
            }
        }

        node.marked = stepper.is_marked(&situation);
        node.preempted = stepper.plant_can(&situation, TICK) && node.step(TICK).is_none();
        Ok(node)
    }

    fn situation(&self, state: Handle) -> Situation {
        self.encoding.situation(&self.values(state))
    }

    fn steady_ticks(&self, state: Handle) -> Result<u32> {
        let values = self.values(state);
        let mut ticks = self.safe.steady_ticks(&values);
        if ticks > 1 && self.model().start.is_some() {
            ticks = ticks.min(self.starting()?.steady_ticks(&values));
            ticks = ticks.min(self.started()?.steady_ticks(&values));
        }
        Ok(ticks)
    }

    fn after_ticks(&self, state: Handle, ticks: u32) -> Result<Handle> {
        if ticks == 0 {
            return Ok(state);
        }
        // In a steady wait each tick adds the same as the first, which is 1 or nothing.
        let next = self.node(state)?.step(TICK).expect("a steady wait has a tick");
        let mut values = self.values(next).to_vec();
        for (value, &before) in values.iter_mut().zip(&*self.values(state)) {
            *value += value.saturating_sub(before) * (ticks - 1);
        }
        self.handle(&values)
    }
}
