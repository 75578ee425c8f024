//! What the controller can do about the transitions of one state: which are forcible steps, and which
//! decisions it has in the game. Everything here is linear in the state's transitions.

use super::{Edge, Handle};
use crate::model::{Event, EventId, Forcing, TICK};
use std::iter::repeat_n;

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

/// Worse than any promise.
const NO_PROMISE: Promise = Promise { ticks: u32::MAX, steps: u32::MAX };

impl Promise {
    /// The promise one step earlier, where that step is this event.
    #[inline(always)]
    pub fn before(self, event: EventId) -> Promise {
        Promise { ticks: self.ticks + u32::from(event == TICK), steps: self.steps + 1 }
    }

    /// The worse of each count.
    #[inline(always)]
    pub fn worse(self, other: Promise) -> Promise {
        Promise { ticks: self.ticks.max(other.ticks), steps: self.steps.max(other.steps) }
    }
}

/// The events that compete with what the controller wants, in the order of their declaration.
#[derive(Default)]
pub(crate) struct Rivals {
    pub prohibitible: Vec<EventId>,
    /// A preempted tick is among these.
    pub uncontrollable: Vec<EventId>,
}

/// Where some of a state's transitions lead: nowhere, all to one state, or to several.
#[derive(Clone, Copy)]
enum Targets {
    Nowhere,
    To(Handle),
    Several,
}

impl Targets {
    fn add(&mut self, target: Handle) {
        *self = if self.has_other_than(target) { Targets::Several } else { Targets::To(target) };
    }

    fn has_other_than(self, target: Handle) -> bool {
        match self {
            Targets::Nowhere => false,
            Targets::To(only) => only != target,
            Targets::Several => true,
        }
    }
}

impl<Edges: Iterator<Item = Edge> + Clone> Fork<'_, Edges> {
    /// `tick` counts as such, though forcing can preempt it.
    #[inline(always)]
    fn is_uncontrollable(&self, event: EventId) -> bool {
        !self.events[event].prohibitible
    }

    /// The transitions that the controller can make the next to happen, each with its place among all.
    #[inline(always)]
    pub fn forcible_steps(self) -> impl Iterator<Item = (usize, Edge)> {
        let mut uncontrollable = Targets::Nowhere;
        let mut tick = Targets::Nowhere;
        for Edge { event, target } in self.edges.clone() {
            if event == TICK {
                tick.add(target);
            } else if self.is_uncontrollable(event) {
                uncontrollable.add(target);
            }
        }

        // A transition that leads to the same state is no rival.
        let Fork { events, forcing, edges, preempted } = self;
        edges.enumerate().filter(move |&(_, Edge { event, target })| {
            let is_forcible = events[event].forcible;
            let races_plant = uncontrollable.has_other_than(target);
            let races_tick = tick.has_other_than(target);
            match forcing {
                Forcing::Strong => is_forcible || !(races_plant || races_tick),
                Forcing::Weak => !races_plant && (is_forcible || !(races_tick || preempted)),
            }
        })
    }

    /// The rivals of a transition.
    pub fn rivals(&self, step: Edge) -> Rivals {
        self.rivals_among(|edge| edge.target != step.target)
    }

    /// A preempted tick, and the events of the transitions that `is_rival` accepts.
    pub fn rivals_among(&self, is_rival: impl Fn(&Edge) -> bool) -> Rivals {
        let mut rivals = Rivals::default();
        if self.preempted {
            rivals.uncontrollable.push(TICK);
        }
        for Edge { event, .. } in self.edges.clone().filter(is_rival) {
            if self.is_uncontrollable(event) {
                rivals.uncontrollable.push(event);
            } else {
                rivals.prohibitible.push(event);
            }
        }
        rivals
    }

    /// The rivals that keep a transition from being a forcible step. Empty exactly when it is one.
    pub fn unbeaten(&self, step: Edge, forcing: Forcing) -> Vec<EventId> {
        let is_forcible = self.events[step.event].forcible;
        let is_beaten = |rival| match forcing {
            Forcing::Strong => is_forcible || (rival == TICK && self.preempted),
            Forcing::Weak => is_forcible && rival == TICK,
        };
        let mut rivals = self.rivals(step).uncontrollable;
        rivals.retain(|&rival| !is_beaten(rival));
        rivals
    }

    /// Each decision, with the transition that it allows or forces: waiting, then allowing, and then forcing.
    ///
    /// Where `tick` is preempted the controller has to force. Elsewhere it may leave the move to the plant: by waiting
    /// if something cannot be disabled, and otherwise by allowing just one event.
    pub fn choices(&self) -> impl Iterator<Item = (Choice, Option<Edge>)> {
        let plant_can_move = self.edges.clone().any(|edge| self.is_uncontrollable(edge.event));
        let may_wait = !self.preempted && plant_can_move;
        let may_allow = !self.preempted && !plant_can_move;

        let allowed = self.edges.clone().filter(move |_| may_allow);
        let forced = self.edges.clone().filter(|edge| self.events[edge.event].forcible);

        let waiting = repeat_n((Choice::Wait, None), usize::from(may_wait));
        let allowing = allowed.map(|edge| (Choice::Allow(edge.event), Some(edge)));
        let forcing = forced.map(|edge| (Choice::Force(edge.event), Some(edge)));
        waiting.chain(allowing).chain(forcing)
    }

    /// The transitions among which the plant picks.
    pub fn outcomes(&self, choice: Choice) -> impl Iterator<Item = Edge> {
        self.edges.clone().filter(move |&Edge { event, .. }| match choice {
            Choice::Wait => self.is_uncontrollable(event),
            Choice::Allow(allowed) => event == allowed,
            Choice::Force(forced) => event == forced || self.may_beat_forcing(event),
        })
    }

    /// Whether this event may still come before one that is forced.
    #[inline(always)]
    fn may_beat_forcing(&self, event: EventId) -> bool {
        self.forcing == Forcing::Weak && event != TICK && self.is_uncontrollable(event)
    }

    /// The first of the best decisions, among those whose outcomes all have a `worth`.
    pub fn best(&self, worth: impl Fn(Edge) -> Option<Promise>) -> Option<(Promise, Choice)> {
        let worth = |edge| worth(edge).unwrap_or(NO_PROMISE);

        // What the plant can do by itself is the same for many decisions, so it is gone through once.
        let mut waiting = Promise::default();
        let mut racing = Promise::default();
        for edge in self.edges.clone() {
            if self.is_uncontrollable(edge.event) {
                let promise = worth(edge);
                waiting = waiting.worse(promise);
                if self.may_beat_forcing(edge.event) {
                    racing = racing.worse(promise);
                }
            }
        }

        let valued = self.choices().map(|(choice, edge)| match (choice, edge) {
            (Choice::Force(_), Some(edge)) => (worth(edge).worse(racing), choice),
            (_, Some(edge)) => (worth(edge), choice),
            (_, None) => (waiting, choice),
        });
        valued.filter(|(promise, _)| *promise != NO_PROMISE).min_by_key(|(promise, _)| *promise)
    }
}
