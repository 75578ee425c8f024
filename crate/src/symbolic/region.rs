//! A set of states as a graph, whose states get handles as they are met.

use super::diagram::Set;
use super::encoding::{Encoding, Events};
use super::spread::Spread;
use crate::budget::Held;
use crate::engine::{Edge, Handle, Makeup, Naming, Node, Register, Selection, Space};
use crate::error::Result;
use crate::model::{Situation, Stepper, TICK};
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

/// What a state costs beside its values.
const HANDLE_BYTES: usize = 96;

pub(super) struct Region {
    pub encoding: Rc<Encoding>,
    pub states: Set,
    makeup: Makeup,
    met: RefCell<Met>,
}

struct Met {
    /// The initial state is the first.
    values: Vec<Rc<[u32]>>,
    handles: HashMap<Rc<[u32]>, Handle>,
    held: Held,
}

impl Region {
    pub fn new(encoding: Rc<Encoding>, makeup: Makeup, states: Set) -> Result<Self> {
        let met = Met { values: Vec::new(), handles: HashMap::new(), held: encoding.budget.hold(0)? };
        let region = Region { encoding, states, makeup, met: RefCell::new(met) };
        region.meet(&region.stepper().initial())?;
        Ok(region)
    }

    pub fn handle(&self, values: &[u32]) -> Result<Handle> {
        let mut met = self.met.borrow_mut();
        if let Some(&known) = met.handles.get(values) {
            return Ok(known);
        }
        met.held.add(HANDLE_BYTES + 4 * values.len())?;
        let state = Handle::new(met.values.len());
        let values = Rc::<[u32]>::from(values);
        met.values.push(values.clone());
        met.handles.insert(values, state);
        Ok(state)
    }

    pub fn values(&self, state: Handle) -> Rc<[u32]> {
        self.met.borrow().values[state.index()].clone()
    }

    pub fn point(&self, state: Handle) -> Result<Set> {
        self.encoding.diagrams.point(&self.values(state))
    }

    pub fn is_in(&self, set: &Set, state: Handle) -> bool {
        set.contains(&self.values(state))
    }

    /// The initial state if it is a member, and else the first.
    pub fn pick(&self, set: &Set) -> Result<Option<Handle>> {
        if self.is_in(set, Handle::INITIAL) {
            return Ok(Some(Handle::INITIAL));
        }
        set.first().map(|values| self.handle(&values)).transpose()
    }

    pub fn some_of(&self, mut set: Set, most: usize) -> Result<Vec<Handle>> {
        let mut states = Vec::new();
        while let Some(state) = self.pick(&set)?.filter(|_| states.len() < most) {
            set = set.minus(&self.point(state)?)?;
            states.push(state);
        }
        Ok(states)
    }

    pub fn select(&self, selection: &Selection) -> Result<Set> {
        let Region { encoding, states, .. } = self;
        match selection {
            Selection::All => Ok(states.clone()),
            Selection::Enabling(event) => encoding.before(states, Events::One(*event), states),
            Selection::Meeting(condition) => states.and(&encoding.conditions([condition])?),
            Selection::Among(chosen) => encoding.diagrams.any(chosen.iter().map(|&state| self.point(state))),
        }
    }

    /// Breadth first, backwards from `goals` through `within`.
    pub fn spread_back(&self, goals: Set, within: &Set) -> Result<Spread> {
        Ok(Spread::new(goals, within, vec![(1, self.encoding.backward(Events::All)?)]))
    }

    /// The first of the shortest runs through `within` to one of `goals`, which must be reachable.
    pub fn run_to(&self, mut state: Handle, goals: Set, within: &Set) -> Result<Vec<Edge>> {
        let (mut spread, mut run) = (self.spread_back(goals, within)?, Vec::new());
        let distance = spread.cost_of(&self.values(state))?.unwrap_or_default();
        for left in (0..distance).rev() {
            let is_nearer = |edge: &Edge| spread.known_cost(&self.values(edge.target)) == Some(left);
            let edge = self
                .node(state)?
                .edges
                .into_iter()
                .find(is_nearer)
                .expect("a state has a step to the layer before");
            run.push(edge);
            state = edge.target;
        }
        Ok(run)
    }
}

impl Register for Region {
    fn has_met(&self, state: Handle) -> bool {
        state.index() < self.met.borrow().values.len()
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
        let (stepper, situation, mut node) = (self.stepper(), self.situation(state), Node::default());
        for event in stepper.model.event_ids() {
            let next = stepper.step(&situation, event).map(|next| self.encoding.values(&next));
            if let Some(values) = next.filter(|values| self.states.contains(values)) {
                node.edges.push(Edge { event, target: self.handle(&values)? });
            }
        }
        node.preempted = stepper.plant_can(&situation, TICK) && node.step(TICK).is_none();
        Ok(Node { marked: stepper.is_marked(&situation), ..node })
    }

    fn situation(&self, state: Handle) -> Situation {
        self.encoding.layout.decode(self.model(), &self.values(state), self.stepper().initial())
    }
}
