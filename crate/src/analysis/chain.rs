//! Follows the reasons for a removal down to their root. Linear in its leaps.

use super::leap::{Leap, MAY_LEAP};
use crate::budget::Budget;
use crate::engine::{Edge, FoldedWord, Handle, Removal, Removals, Space, Way};
use crate::error::Result;
use crate::model::{EventId, Role, TICK};
use std::collections::HashSet;

const MOST_ESCAPES: usize = 8;
/// The links of one round, with the slack of their list.
const ROUND_BYTES: usize = 4 * size_of::<Link>();

/// One cause, about one state. Blocks are given by their places in the model.
pub(crate) struct Link {
    pub state: Handle,
    pub why: Why,
    pub escapes: Vec<Escape>,
}

/// A forcible event that might seem to avoid a cause, and the other root that it ends in.
pub(crate) struct Escape {
    pub event: EventId,
    pub root: Link,
}

#[derive(PartialEq)]
pub(crate) enum Why {
    /// The event in question would lead on.
    Leads(EventId),
    /// Specs refuse the very event in question.
    Forbidden(EventId, Vec<usize>),
    /// The plant can go on with these.
    Unstoppable(FoldedWord),
    /// Specs refuse `tick`, and this event is as bad as any other.
    MustForce(EventId, Vec<usize>),
    /// The plant can do an event that cannot be stopped, and specs refuse it.
    Breaks(EventId, Vec<usize>),
    /// The invariants of these specs fail.
    Violates(Vec<usize>),
    Blocking {
        unmarked: Vec<usize>,
        /// The shortest way on, which is lost too.
        exit: FoldedWord,
        /// With no way on: what the specs refuse in the end.
        refusals: Vec<Refusal>,
    },
}

impl Why {
    /// Of those that many links may have, and that can be as long as the model.
    fn bytes_of_lists(&self) -> usize {
        match self {
            Why::MustForce(_, specs) => size_of_val(&specs[..]),
            Why::Blocking { unmarked, exit, .. } => size_of_val(&unmarked[..]) + size_of_val(&exit[..]),
            _ => 0,
        }
    }
}

/// An event that the plant can do, and the specs that refuse it.
#[derive(PartialEq)]
pub(crate) struct Refusal {
    pub event: EventId,
    pub specs: Vec<usize>,
}

/// A state where forcing could have stopped a fatal tick.
#[derive(Clone, Copy)]
struct Chance {
    state: Handle,
    /// The place of the link that has that tick.
    link: usize,
}

pub(crate) struct Chain<'a> {
    removals: &'a dyn Removals,
    budget: &'a Budget,
    pub links: Vec<Link>,
    last_chance: Option<Chance>,
}

impl<'a> Chain<'a> {
    pub fn new(removals: &'a dyn Removals, budget: &'a Budget) -> Self {
        Chain { removals, budget, links: Vec::new(), last_chance: None }
    }

    /// Adds why the supervisor stops an event that the plant can do.
    pub fn stopped(&mut self, state: Handle, event: EventId) -> Result<()> {
        let Some(next) = self.space().node(state)?.step(event) else {
            self.add(state, Why::Forbidden(event, self.refusers(state, event)));
            return Ok(());
        };
        self.add(state, Why::Leads(event));
        self.removed(next)
    }

    /// Adds the causes of a state's removal.
    pub fn removed(&mut self, state: Handle) -> Result<()> {
        self.descend(state)?;
        if let Some(chance) = self.last_chance {
            self.links[chance.link].escapes = self.escapes(chance.state)?;
        }
        Ok(())
    }

    /// The specs that the root cause names.
    pub fn specs(&self) -> Vec<usize> {
        match self.root() {
            Some(Why::Forbidden(_, specs) | Why::Breaks(_, specs) | Why::Violates(specs)) => specs.clone(),
            Some(Why::Blocking { unmarked, refusals, .. }) => self.blocking_specs(unmarked, refusals),
            _ => Vec::new(),
        }
    }

    /// Each once, in the order in which they are first named.
    fn blocking_specs(&self, unmarked: &[usize], refusals: &[Refusal]) -> Vec<usize> {
        let blocks = &self.space().model().blocks;
        let refusers = refusals.iter().flat_map(|refusal| &refusal.specs);
        let mut seen = HashSet::new();
        let mut specs = Vec::new();
        for &block in unmarked.iter().chain(refusers) {
            if blocks[block].role == Role::Spec && seen.insert(block) {
                specs.push(block);
            }
        }
        specs
    }

    /// Adds links from a removed state down to the root. Steps that cannot be stopped share one link.
    ///
    /// `state` is always a removed state, and `unstoppable` leads there from `start` and is in no link yet. Each round
    /// goes to a state that synthesis removed earlier, so the loop ends.
    fn descend(&mut self, mut state: Handle) -> Result<()> {
        let mut start = state;
        let mut unstoppable = FoldedWord::default();
        let mut held = self.budget.hold(0)?;
        for round in 0.. {
            self.budget.pulse("explaining", round);
            let (why, next) = match self.removals.reason(state)? {
                Removal::Unstoppable(edge) => {
                    let leap = self.unstoppable(Leap::step(state, edge))?;
                    held.add(size_of::<(EventId, usize)>())?;
                    unstoppable.push(leap.event, leap.times as usize);
                    state = leap.to;
                    continue;
                }
                Removal::Violated => (Why::Violates(self.violated(state)), None),
                Removal::Refused(event) => (Why::Breaks(event, self.refusers(state, event)), None),
                Removal::MustForce(edge) => {
                    (Why::MustForce(edge.event, self.refusers(state, TICK)), Some(edge.target))
                }
                Removal::Blocking { unmarked, end, exit } => {
                    let next = exit.as_ref().map(|exit| exit.end);
                    (self.blocking(unmarked, end, exit), next)
                }
            };

            held.add(ROUND_BYTES + why.bytes_of_lists())?;
            if !unstoppable.is_empty() {
                self.add(start, Why::Unstoppable(std::mem::take(&mut unstoppable)));
            }
            self.add(state, why);

            let Some(next) = next else { break };
            start = next;
            state = next;
        }
        Ok(())
    }

    /// A step that cannot be stopped, for as long as the reason stays the same.
    fn unstoppable(&mut self, mut leap: Leap) -> Result<Leap> {
        if leap.event != TICK {
            return Ok(leap);
        }
        let space = self.space();
        let mut last = leap.from;
        if MAY_LEAP {
            let steady = leap.most_times(space)?.min(self.removals.steady_ticks(leap.from)?);
            leap = leap.repeated(space, steady)?;
            if steady > 1 {
                last = space.after_ticks(leap.from, steady - 1)?;
            }
        }
        if !self.forcible(last)?.is_empty() {
            self.last_chance = Some(Chance { state: last, link: self.links.len() });
        }
        Ok(leap)
    }

    /// The forcible events of a state that end in another root than this chain does.
    fn escapes(&self, state: Handle) -> Result<Vec<Escape>> {
        let mut escapes = Vec::new();
        for edge in self.forcible(state)?.into_iter().take(MOST_ESCAPES) {
            let mut other = Chain::new(self.removals, self.budget);
            other.descend(edge.target)?;
            if let Some(root) = other.links.pop()
                && self.root() != Some(&root.why)
            {
                escapes.push(Escape { event: edge.event, root });
            }
        }
        Ok(escapes)
    }

    fn blocking(&self, unmarked: Vec<usize>, end: Handle, exit: Option<Way>) -> Why {
        let refusals = if exit.is_none() { self.refusals(end) } else { Vec::new() };
        let exit = exit.map(|exit| exit.word).unwrap_or_default();
        Why::Blocking { unmarked, exit, refusals }
    }

    fn refusals(&self, state: Handle) -> Vec<Refusal> {
        let stepper = self.space().stepper();
        let situation = self.space().situation(state);
        let mut refusals = Vec::new();
        for event in stepper.model.event_ids() {
            if !stepper.plant_can(&situation, event) {
                continue;
            }
            let specs = self.refusers(state, event);
            if !specs.is_empty() {
                refusals.push(Refusal { event, specs });
            }
        }
        refusals
    }

    fn space(&self) -> &'a dyn Space {
        self.removals.space()
    }

    fn root(&self) -> Option<&Why> {
        self.links.last().map(|root| &root.why)
    }

    fn add(&mut self, state: Handle, why: Why) {
        self.links.push(Link { state, why, escapes: Vec::new() });
    }

    fn refusers(&self, state: Handle, event: EventId) -> Vec<usize> {
        let space = self.space();
        space.stepper().refusers(&space.situation(state), event, true).collect()
    }

    fn violated(&self, state: Handle) -> Vec<usize> {
        let space = self.space();
        space.stepper().violated(&space.situation(state)).collect()
    }

    fn forcible(&self, state: Handle) -> Result<Vec<Edge>> {
        let space = self.space();
        let mut edges = space.node(state)?.edges;
        edges.retain(|edge| space.model().events[edge.event].forcible);
        Ok(edges)
    }
}
