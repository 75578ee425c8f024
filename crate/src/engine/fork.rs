//! What the controller can do about the transitions of one state: which are forcible steps, and which
//! decisions it has in the game. Everything here is linear in the state's transitions.

use super::{Edge, StateId};
use crate::model::{Event, EventId, Forcing, TICK};

/// The transitions of one state, in the order of their events.
pub(crate) struct Fork<'a, Edges> {
    pub events: &'a [Event],
    pub forcing: Forcing,
    pub edges: Edges,
    pub preempted: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Choice {
    Wait,
    Allow(EventId),
    Force(EventId),
}

/// What can be promised from a state: the most ticks, and then the most steps, before a target.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Promise {
    pub ticks: u32,
    pub steps: u32,
}

const NO_PROMISE: Promise = Promise { ticks: u32::MAX, steps: u32::MAX };

impl Promise {
    #[inline(always)]
    pub fn before(self, event: EventId) -> Promise {
        Promise { ticks: self.ticks + u32::from(event == TICK), steps: self.steps + 1 }
    }

    #[inline(always)]
    pub fn worse(self, other: Promise) -> Promise {
        Promise { ticks: self.ticks.max(other.ticks), steps: self.steps.max(other.steps) }
    }
}

/// Where some of a state's transitions lead: nowhere, all to one state, or to several.
#[derive(Clone, Copy)]
enum Spread {
    Nowhere,
    To(StateId),
    Several,
}

impl Spread {
    fn add(&mut self, target: StateId) {
        *self = if self.rivals(target) { Spread::Several } else { Spread::To(target) };
    }

    fn rivals(self, target: StateId) -> bool {
        match self {
            Spread::Nowhere => false,
            Spread::To(only) => only != target,
            Spread::Several => true,
        }
    }
}

impl<Edges: Iterator<Item = Edge> + Clone> Fork<'_, Edges> {
    #[inline(always)]
    fn must(&self, event: EventId) -> bool {
        !self.events[event].prohibitible
    }

    /// The transitions that the controller can make the next to happen, each with its place among all.
    #[inline(always)]
    pub fn forcible_steps(self) -> impl Iterator<Item = (usize, Edge)> {
        let (mut uncontrollable, mut tick) = (Spread::Nowhere, Spread::Nowhere);
        for Edge { event, target } in self.edges.clone() {
            if event == TICK {
                tick.add(target);
            } else if self.must(event) {
                uncontrollable.add(target);
            }
        }
        let Fork { events, forcing, edges, preempted } = self;
        edges.enumerate().filter(move |&(_, Edge { event, target })| {
            let (forcible, raced, timed) =
                (events[event].forcible, uncontrollable.rivals(target), tick.rivals(target));
            match forcing {
                Forcing::Strong => forcible || !(raced || timed),
                Forcing::Weak => !raced && (forcible || !(timed || preempted)),
            }
        })
    }

    /// The rivals of a transition, as those that can be disabled and those that cannot. A preempted tick
    /// is among the latter.
    pub fn rivals(&self, step: Edge) -> (Vec<EventId>, Vec<EventId>) {
        let rivals = self.edges.clone().filter(|edge| edge.target != step.target).map(|edge| edge.event);
        self.preempted.then_some(TICK).into_iter().chain(rivals).partition(|&event| !self.must(event))
    }

    /// The rivals that keep a transition from being a forcible step. Empty exactly when it is one.
    pub fn unbeaten(&self, step: Edge, forcing: Forcing) -> Vec<EventId> {
        let forcible = self.events[step.event].forcible;
        let (_, mut stubborn) = self.rivals(step);
        stubborn.retain(|&rival| match forcing {
            Forcing::Strong => !(forcible || rival == TICK && self.preempted),
            Forcing::Weak => !(forcible && rival == TICK),
        });
        stubborn
    }

    /// Each decision, with the transition that it allows or forces.
    pub fn choices(&self) -> impl Iterator<Item = (Choice, Option<Edge>)> {
        let (is_free, has_must) = (!self.preempted, self.edges.clone().any(|edge| self.must(edge.event)));
        let allowed = self.edges.clone().filter(move |_| is_free && !has_must);
        let forced = self.edges.clone().filter(|edge| self.events[edge.event].forcible);
        ((is_free && has_must).then_some((Choice::Wait, None)).into_iter())
            .chain(allowed.map(|edge| (Choice::Allow(edge.event), Some(edge))))
            .chain(forced.map(|edge| (Choice::Force(edge.event), Some(edge))))
    }

    /// The transitions among which the plant picks.
    pub fn outcomes(&self, choice: Choice) -> impl Iterator<Item = Edge> {
        self.edges.clone().filter(move |&Edge { event, .. }| match choice {
            Choice::Wait => self.must(event),
            Choice::Allow(allowed) => event == allowed,
            Choice::Force(forced) => {
                event == forced || self.forcing == Forcing::Weak && event != TICK && self.must(event)
            }
        })
    }

    /// The best of the decisions whose transitions all have a `worth`.
    pub fn best(&self, worth: impl Fn(Edge) -> Option<Promise>) -> Option<(Promise, Choice)> {
        let worth = |edge| worth(edge).unwrap_or(NO_PROMISE);
        let (mut uncontrollable, mut waiting) = (Promise::default(), Promise::default());
        for edge in self.edges.clone().filter(|edge| self.must(edge.event)) {
            waiting = waiting.worse(worth(edge));
            uncontrollable =
                if edge.event == TICK { uncontrollable } else { uncontrollable.worse(worth(edge)) };
        }
        let racing = if self.forcing == Forcing::Weak { uncontrollable } else { Promise::default() };
        let valued = self.choices().map(|(choice, edge)| match (choice, edge) {
            (Choice::Force(_), Some(edge)) => (worth(edge).worse(racing), choice),
            (_, Some(edge)) => (worth(edge), choice),
            (_, None) => (waiting, choice),
        });
        valued.filter(|(promise, _)| *promise != NO_PROMISE).min_by_key(|(promise, _)| *promise)
    }
}
