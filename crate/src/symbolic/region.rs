//! A set of states as a graph. A single state is stepped by the model's own rules, and a transition exists where its
//! target is in the set. States get their handles as they are met.

use super::diagram::Set;
use super::distances::Distances;
use super::encoding::{Encoding, Events};
use crate::budget::Held;
use crate::engine::{
    Count, Edge, Handle, Makeup, Naming, Node, Register, Selection, Space, Way, shortest_way,
};
use crate::error::Result;
use crate::memo::Memo;
use crate::model::{Situation, Stepper, TICK};
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

/// What a state that has been met costs beside its values, in a list and a map that may just have doubled.
const HANDLE_BYTES: usize = 144;
/// Trying an event in a single state takes about as long as this much work on diagrams.
const WORK_PER_EVENT_TRIED: u64 = 4;

pub(super) struct Region {
    pub encoding: Rc<Encoding>,
    pub states: Set,
    pub starting: Memo<(), Set>,
    pub started: Memo<(), Set>,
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

impl Region {
    pub fn new(encoding: Rc<Encoding>, makeup: Makeup, states: Set) -> Result<Self> {
        let met = MetStates { values: Vec::new(), handles: HashMap::new(), held: encoding.budget.hold(0)? };
        let region = Region {
            encoding,
            states,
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
    fn handle(&self, values: &[u32]) -> Result<Handle> {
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

    /// A state as the diagrams have it.
    pub fn values(&self, state: Handle) -> Rc<[u32]> {
        self.met.borrow().values[state.index()].clone()
    }

    /// The set of just this state.
    pub fn point(&self, state: Handle) -> Result<Set> {
        self.encoding.diagrams.point(&self.values(state))
    }

    pub fn is_in(&self, set: &Set, state: Handle) -> bool {
        set.contains(&self.values(state))
    }

    /// A member of a set: the initial state if that is one, and else the first.
    pub fn pick(&self, set: &Set) -> Result<Option<Handle>> {
        if self.is_in(set, Handle::INITIAL) {
            return Ok(Some(Handle::INITIAL));
        }
        let Some(values) = set.first() else { return Ok(None) };
        Ok(Some(self.handle(&values)?))
    }

    /// Up to `most` members of a set, as [`pick`](Self::pick) gives them one after another.
    pub fn some_of(&self, mut set: Set, most: usize) -> Result<Vec<Handle>> {
        let mut states = Vec::new();
        while let Some(state) = self.pick(&set)?
            && states.len() < most
        {
            set = set.minus(&self.point(state)?)?;
            states.push(state);
        }
        Ok(states)
    }

    pub fn select(&self, selection: &Selection) -> Result<Set> {
        let Region { encoding, states, .. } = self;
        match selection {
            Selection::All => Ok(states.clone()),
            Selection::Enabling(event) => encoding.enabling(*event, states),
            Selection::Meeting(condition) => states.and(&encoding.satisfying([condition])?),
            Selection::Among(chosen) => {
                let mut points = Vec::new();
                for &state in chosen.iter() {
                    points.push(self.point(state)?);
                }
                encoding.diagrams.union(points)
            }
            Selection::StartingAfter(state) => self.starting_after(&self.point(*state)?),
            Selection::Started(among) => self.select(among)?.and(&*self.started()?),
        }
    }

    pub fn count(&self, some: &Set) -> Result<Count> {
        let count = || Ok(some.count()?.into());
        if *some == self.states { self.count.get((), count).map(Rc::unwrap_or_clone) } else { count() }
    }

    /// The fewest steps from each state of `within` to one of `goals`, without leaving it on the way.
    pub fn distances_to(&self, goals: Set, within: &Set) -> Result<Distances> {
        let backward = self.encoding.backward(Events::All)?;
        Ok(Distances::breadth_first(goals, within, backward))
    }

    /// The first of the shortest runs through `within` to one of `goals`, which must be reachable.
    pub fn run_to(&self, start: Handle, goals: Set, within: &Set) -> Result<Way> {
        let mut distances = self.distances_to(goals, within)?;
        distances.cost_of(&self.values(start))?;

        // Every smaller distance is known by now.
        let steps = |state: Handle| Ok(distances.known_cost(&self.values(state)).map(|steps| steps as u32));
        Ok(shortest_way(self, &steps, start)?.expect("the goals can be reached"))
    }
}

impl Register for Region {
    fn count(&self) -> usize {
        self.met.borrow().values.len()
    }

    fn meet(&self, situation: &Situation) -> Result<Handle> {
        self.handle(&self.encoding.values(situation))
    }
}

impl Space for Region {
    fn stepper(&self) -> &Stepper {
        &self.encoding.stepper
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
        self.encoding.diagrams.spend(stepper.model.events.len() as u64 * WORK_PER_EVENT_TRIED)?;

        let mut node = Node::default();
        let mut next = situation.clone();
        for event in stepper.model.event_ids() {
            if !stepper.step_into(&situation, event, &mut next) {
                continue;
            }
            let values = self.encoding.values(&next);
            if self.states.contains(&values) {
                node.edges.push(Edge { event, target: self.handle(&values)? });
            }
        }

        node.marked = stepper.is_marked(&situation);
        node.preempted = stepper.plant_can(&situation, TICK) && node.step(TICK).is_none();
        Ok(node)
    }

    fn situation(&self, state: Handle) -> Situation {
        self.encoding.layout.decode(self.model(), &self.values(state))
    }
}
