//! Follows the reasons for a removal down to their root. Linear in the states that it passes.

use crate::budget::Budget;
use crate::engine::{Edge, Removal, Removals, Space, StateId};
use crate::error::Result;
use crate::model::{EventId, Role, TICK};

const MOST_ESCAPES: usize = 8;

/// One cause, about one state. Blocks are given by their places in the model.
pub(crate) struct Link {
    pub state: StateId,
    pub why: Why,
    /// Forcible events that might seem to avoid this, each with a root of its own.
    pub escapes: Vec<(EventId, Link)>,
}

#[derive(PartialEq)]
pub(crate) enum Why {
    /// The event in question would lead on.
    Leads(EventId),
    /// Specs refuse the very event in question.
    Forbidden(EventId, Vec<usize>),
    /// The plant can go on with these.
    Unstoppable(Vec<EventId>),
    /// Specs refuse `tick`, and this event is as bad as any other.
    MustForce(EventId, Vec<usize>),
    /// The plant can do an event that cannot be stopped, and specs refuse it.
    Breaks(EventId, Vec<usize>),
    /// The invariants of these specs fail.
    Violates(Vec<usize>),
    Blocking {
        unmarked: Vec<usize>,
        /// The shortest way on, which is lost too.
        exit: Vec<EventId>,
        /// With no way on: what the specs refuse in the end.
        refusals: Vec<(EventId, Vec<usize>)>,
    },
}

pub(crate) struct Chain<'a> {
    removals: &'a dyn Removals,
    space: &'a dyn Space,
    budget: &'a Budget,
    pub links: Vec<Link>,
    /// The last state where forcing could have stopped a fatal tick, with the place of its cause.
    last_chance: Option<(usize, StateId)>,
}

impl<'a> Chain<'a> {
    pub fn new(removals: &'a dyn Removals, budget: &'a Budget) -> Self {
        Chain { removals, space: removals.space(), budget, links: Vec::new(), last_chance: None }
    }

    fn refusers(&self, state: StateId, event: EventId) -> Vec<usize> {
        self.space.stepper().refusers(&self.space.situation(state), event, true).collect()
    }

    fn add(&mut self, state: StateId, why: Why) {
        self.links.push(Link { state, why, escapes: Vec::new() });
    }

    fn forcible(&self, state: StateId) -> Result<Vec<Edge>> {
        let mut edges = self.space.node(state)?.edges;
        edges.retain(|edge| self.space.model().events[edge.event].forcible);
        Ok(edges)
    }

    /// Adds why the supervisor stops an event that the plant can do.
    pub fn stopped(&mut self, state: StateId, event: EventId) -> Result<()> {
        let Some(next) = self.space.node(state)?.step(event) else {
            self.add(state, Why::Forbidden(event, self.refusers(state, event)));
            return Ok(());
        };
        self.add(state, Why::Leads(event));
        self.removed(next)
    }

    /// Adds the causes of a state's removal.
    pub fn removed(&mut self, state: StateId) -> Result<()> {
        self.descend(state)?;
        let Some((place, state)) = self.last_chance else { return Ok(()) };
        for Edge { event, target } in self.forcible(state)?.into_iter().take(MOST_ESCAPES) {
            let mut escape = Chain::new(self.removals, self.budget);
            escape.descend(target)?;
            let root = self.links.last().map(|root| &root.why);
            if let Some(end) = escape.links.pop().filter(|end| Some(&end.why) != root) {
                self.links[place].escapes.push((event, end));
            }
        }
        Ok(())
    }

    fn descend(&mut self, mut state: StateId) -> Result<()> {
        let (mut start, mut unstoppable, mut held) = (state, Vec::new(), self.budget.hold(0)?);
        for done in 0.. {
            self.budget.pulse("explaining", done);
            let removal = self.removals.reason(state)?;
            if let Removal::Unstoppable(Edge { event, target }) = removal {
                if event == TICK && !self.forcible(state)?.is_empty() {
                    self.last_chance = Some((self.links.len(), state));
                }
                held.add(size_of::<EventId>())?;
                unstoppable.push(event);
                state = target;
                continue;
            }
            held.add(4 * size_of::<Link>())?;
            if !unstoppable.is_empty() {
                self.add(start, Why::Unstoppable(std::mem::take(&mut unstoppable)));
            }
            let (why, next) = self.last_cause(state, removal)?;
            self.add(state, why);
            let Some(next) = next else { break };
            (start, state) = (next, next);
        }
        Ok(())
    }

    /// With the state that it leads to, unless it is the root.
    fn last_cause(&self, state: StateId, removal: Removal) -> Result<(Why, Option<StateId>)> {
        Ok(match removal {
            Removal::Violated => {
                (Why::Violates(self.space.stepper().violated(&self.space.situation(state)).collect()), None)
            }
            Removal::Refused(event) => (Why::Breaks(event, self.refusers(state, event)), None),
            Removal::Unstoppable(Edge { event, target }) | Removal::MustForce(Edge { event, target }) => {
                (Why::MustForce(event, self.refusers(state, TICK)), Some(target))
            }
            Removal::Blocking { unmarked, end, exit } => {
                let (stepper, situation) = (self.space.stepper(), self.space.situation(end));
                let possible = stepper
                    .model
                    .event_ids()
                    .filter(|&event| exit.is_empty() && stepper.plant_can(&situation, event));
                let refusals = possible.map(|event| (event, self.refusers(end, event)));
                let refusals = refusals.filter(|(_, specs)| !specs.is_empty()).collect();
                let events = exit.iter().map(|edge| edge.event).collect();
                (Why::Blocking { unmarked, exit: events, refusals }, exit.last().map(|edge| edge.target))
            }
        })
    }

    /// The specs that the root cause names.
    pub fn specs(&self) -> Vec<usize> {
        match self.links.last().map(|root| &root.why) {
            Some(Why::Forbidden(_, specs) | Why::Breaks(_, specs) | Why::Violates(specs)) => specs.clone(),
            Some(Why::Blocking { unmarked, refusals, .. }) => {
                let blocks = unmarked.iter().chain(refusals.iter().flat_map(|(_, specs)| specs)).copied();
                let mut seen = std::collections::HashSet::new();
                blocks
                    .filter(|&block| {
                        self.space.model().blocks[block].role == Role::Spec && seen.insert(block)
                    })
                    .collect()
            }
            _ => Vec::new(),
        }
    }
}
