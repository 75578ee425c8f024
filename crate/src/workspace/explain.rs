//! Explanations: the chain of causes behind an empty supervisor, a disabled event or a preempted tick.

use super::chain::{Chain, refusers, ticked};
use super::states::existing;
use super::{Stage, Workspace};
use crate::error::Result;
use crate::explicit::graph::StateNumber;
use crate::explicit::graph::search::shortest_word;
use crate::explicit::synthesis::explain::Removals;
use crate::explicit::synthesis::{self, Product};
use crate::model::{Block, EventId, Role, TICK};
use crate::text::{all_of, counted, either};
use std::rc::Rc;

/// Each spec costs one more synthesis, so dropping specs is tried only when states × specs is below this.
const MOST_RETRIED_STATES: usize = 5_000_000;

data! {
    pub struct Explanation {
        pub summary: String,
        /// A shortest trace from the initial state to the state in question.
        pub trace: Vec<String>,
        /// Each is about where the events of those before it lead. The last is the root.
        pub causes: Vec<Cause>,
        /// The specs that the root cause names.
        pub specs: Vec<String>,
        /// For an empty supervisor: the specs without any one of which it is not empty. Not tried on large models.
        pub droppable: Vec<String>,
    }

    pub struct Cause {
        pub kind: CauseKind,
        /// The locations of the state that this is about.
        pub state: String,
        pub text: String,
        /// What leads on from here or, at the root, what a spec refuses.
        pub events: Vec<String>,
    }

    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum CauseKind {
        /// The event in question would lead on.
        Leads,
        /// The plant can go on by events that the supervisor cannot stop.
        Unstoppable,
        /// A spec refuses `tick`, so an event must be forced.
        MustForce,
        /// No marked state can be reached.
        Blocking,
        /// A spec is broken.
        Spec,
        /// The middle of a very long chain.
        Skipped,
    }
}

impl Workspace {
    /// Why the supervisor is empty, or `None` if it is not.
    pub fn explain_empty(&self) -> Result<Option<Explanation>> {
        if self.size(Stage::Supervisor)?.states > 0 {
            return Ok(None);
        }
        let removals = self.removals()?;
        let mut chain = Chain::new(&self.model, &removals);
        chain.follow(0);
        let mut explanation =
            chain.finish(Vec::new(), |aim| format!("The supervisor is empty: there is no way {aim}."));
        explanation.droppable = self.droppable_specs(removals.product.graph.states());
        match &explanation.droppable[..] {
            [] => {}
            [only] => explanation.summary += &format!(" Without `{only}` there is a supervisor."),
            several => {
                explanation.summary +=
                    &format!(" Without any one of {} there is a supervisor.", either(ticked(several)))
            }
        }
        Ok(Some(explanation))
    }

    /// Why an event, or `tick`, cannot occur in a state of the supervisor. There are causes only if the
    /// supervisor is what stops it.
    pub fn explain(&self, state: usize, event: &str) -> Result<Explanation> {
        let (built, event) = (self.build(Stage::Supervisor)?, self.event(event)?);
        let (supervisor, state) =
            (built.product().expect("the supervisor is a product"), existing(built.graph(), state)?);
        let (word, name) = (shortest_word(built.graph(), state, &self.budget)?, self.model.name(event));
        let trace = self.model.names(word.iter().copied());
        if let Some(summary) = self.not_stopped(supervisor, state, event) {
            return Ok(Explanation {
                summary,
                trace,
                causes: Vec::new(),
                specs: Vec::new(),
                droppable: Vec::new(),
            });
        }
        let removals = self.removals()?;
        let here = self.follow(&removals.product.graph, 0, &word)?.last().map_or(0, |edge| edge.target);
        let mut chain = Chain::new(&self.model, &removals);
        if let Some(next) = removals.product.graph.step(here, event) {
            chain.add(CauseKind::Leads, here, format!("Suppose that `{name}` occurs."), &[event]);
            chain.follow(next);
        } else {
            chain.forbidden(here, event);
        }
        let stopped = if event == TICK { "preempted" } else { "disabled" };
        Ok(chain.finish(trace, |aim| format!("`{name}` is {stopped} in state {state} {aim}.")))
    }

    /// What to say when it is not the supervisor that stops an event.
    fn not_stopped(&self, supervisor: &Product, state: StateNumber, event: EventId) -> Option<String> {
        let (options, name) = (supervisor.options(state), self.model.name(event));
        let bounds = |event: EventId| self.model.events[event].bounds.unwrap_or_default();
        let why = if supervisor.graph.step(state, event).is_some() {
            return Some(format!("`{name}` can occur in state {state}."));
        } else if options.plant_can(event) {
            return None;
        } else if !options.is_defined(event) {
            match &refusers(&self.model, supervisor, state, event, false)[..] {
                [] => "it is in no plant block".to_owned(),
                blocks => format!("there is no transition on it in {}", all_of(ticked(blocks))),
            }
        } else if event == TICK {
            let due = options.plant_events().filter(|&other| {
                bounds(other).upper.is_some_and(|upper| supervisor.elapsed(state, other) == Some(upper))
            });
            format!("the upper bound of {} has run out", all_of(ticked(&self.model.names(due))))
        } else {
            let left = bounds(event).lower - supervisor.elapsed(state, event).unwrap_or_default();
            format!("its lower bound needs {} more", counted(left as usize, "tick"))
        };
        Some(format!("The plant itself cannot do `{name}` in state {state}: {why}."))
    }

    fn removals(&self) -> Result<Rc<Removals>> {
        self.memos.removals.get((), || Removals::new(&self.model, &self.budget))
    }

    fn droppable_specs(&self, explored: usize) -> Vec<String> {
        let specs: Vec<_> = self.model.blocks.iter().filter(|block| block.role == Role::Spec).collect();
        if explored.saturating_mul(specs.len()) > MOST_RETRIED_STATES {
            return Vec::new();
        }
        let helps = |spec: &&&Block| {
            let mut relaxed = (*self.model).clone();
            relaxed.blocks.retain(|block| block.name != spec.name);
            synthesis::supervisor(&relaxed, &self.budget)
                .is_ok_and(|supervisor| supervisor.graph.states() > 0)
        };
        specs.iter().filter(helps).map(|spec| spec.name.clone()).collect()
    }
}
