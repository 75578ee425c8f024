//! The checked model: its events, blocks and saved questions.

mod coordinates;
pub(crate) mod cycles;
mod deadline;
mod outcomes;
mod start;
mod step;
mod subsets;

use crate::expression::Range;
use serde::Deserialize;
use std::borrow::Cow;

pub(crate) use crate::expression::{Coordinate, EventId, Expr, Operator, Situation, TICK, Term, VariableId};
pub(crate) use deadline::DeadlineClock;
pub(crate) use outcomes::Outcomes;
pub(crate) use step::Stepper;

pub(crate) const MAX_BOUND: u32 = 1_000_000_000;

/// A checked model: every name is resolved and every block is deterministic.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Model {
    pub events: Vec<Event>,
    pub blocks: Vec<Block>,
    /// Those of all blocks, in the order of their blocks.
    pub variables: Vec<Variable>,
    pub problems: Vec<Problem>,
    /// The condition of the `starts when` line. It reads no spec and no timer.
    pub start: Option<Expr>,
    /// The length of a tick, if the model gives it.
    pub tick_microseconds: Option<u64>,
    /// For the conditions of questions. The model's own expressions have the values in them.
    pub constants: Vec<Constant>,
    /// Each after those that it uses.
    pub lets: Vec<(std::rc::Rc<str>, Measured)>,
}

/// An expression, with what reading found out about it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Measured {
    pub term: Expr,
    pub range: Range,
    /// Some spec that it reads, by its place in the model.
    pub spec: Option<usize>,
    pub reads_timer: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Variable {
    /// Within its block.
    pub name: String,
    /// The place of that block in the model.
    pub block: usize,
    /// Both within [`MAX_BOUND`] of 0.
    pub least: i32,
    pub most: i32,
    pub initial: i32,
}

data! {
    /// An event as it is declared.
    #[derive(Default, Deserialize)]
    pub struct Event {
        /// Without backticks.
        pub name: String,
        /// In a bounded model, an event without bounds has `[0, inf]`.
        pub bounds: Option<Bounds>,
        /// The supervisor can disable it.
        pub prohibitible: bool,
        /// The supervisor can make it happen.
        pub forcible: bool,
        /// What it means, or nothing.
        pub description: String,
        /// For the outcomes of one event, such as `passed | failed`: the name of the first. They are neighbours, and
        /// alike but for their names. This is serialised only for those.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        #[cfg_attr(feature = "typescript", tsify(optional))]
        pub outcome_of: Option<String>,
    }

    /// A `const` of a model.
    pub struct Constant {
        /// What `--set` calls it.
        pub name: String,
        /// What it was set to, or else what the text gives.
        pub value: i64,
    }

    /// Time bounds in ticks. An upper bound of `None` is infinite.
    #[derive(Copy, Default, Eq, Deserialize)]
    pub struct Bounds {
        /// The ticks that must pass first.
        pub lower: u32,
        /// The most ticks that may pass.
        pub upper: Option<u32>,
    }

    /// What a block is for.
    #[derive(Copy, Eq, Deserialize)]
    #[serde(rename_all = "snake_case")]
    pub enum Role {
        /// What can happen.
        Plant,
        /// A part of the plant whose states are modes.
        Reconfiguration,
        /// What may happen.
        Spec,
    }

    /// How a model speaks of time.
    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum Kind {
        /// Some event has time bounds.
        Bounded,
        /// A plant block mentions `tick`.
        Explicit,
        /// Neither, so there is no `tick`.
        Untimed,
    }

    /// What a forced event beats.
    #[derive(Copy, Default, Eq, Deserialize)]
    #[serde(rename_all = "snake_case")]
    pub enum Forcing {
        /// Every rival.
        #[default]
        Strong,
        /// Only the clock.
        Weak,
    }

    /// A saved question.
    pub struct Problem {
        /// What `--problem` calls it.
        pub name: String,
        /// What it asks.
        pub question: Question,
    }
}

options! {
    /// From where, and to where? State numbers are the supervisor's.
    #[derive(Default)]
    pub struct Question {
        /// The events that lead from the initial state to the source, separated by spaces or commas.
        pub after: String,
        /// The source by number, in place of `after`.
        pub from: Option<usize>,
        /// The source by a condition, in place of both: the worst state that meets it for a guarantee, and
        /// otherwise the nearest. `true` asks from anywhere.
        #[serde(rename = "where")]
        pub condition: Option<String>,
        /// The targets are the states where this event can occur.
        pub event: Option<String>,
        /// One target by number, in place of the states of `event`.
        pub to: Option<usize>,
        /// The targets are the states that meet this condition, in place of both.
        pub reach: Option<String>,
        /// What a forced event beats.
        pub forcing: Forcing,
    }
}

/// One automaton of a model.
///
/// A [deadline](Extras::deadline) has empty `states`, `marked` and `transitions`. Where a block may be one, ask
/// [`state_count`](Self::state_count) and the methods beside it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Block {
    pub name: String,
    pub role: Role,
    pub states: Vec<String>,
    pub initial: usize,
    pub marked: Vec<bool>,
    /// Sorted, and a superset of the events of `transitions`.
    pub alphabet: Vec<EventId>,
    /// Of those from one state on one event, the first that is open is taken. An `on` line is one at each state.
    pub transitions: Vec<Transition>,
    pub extras: Extras,
}

/// What a block has beyond a plain automaton.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Extras {
    /// The text gives it no states, so it has one that is never shown.
    pub is_stateless: bool,
    /// The text has an `on` line for it.
    pub has_on_lines: bool,
    /// What its transitions refer to.
    pub actions: Vec<Action>,
    /// It is marked only where all of these hold.
    pub marked_when: Vec<Expr>,
    /// Of a spec: states where this fails are removed.
    pub invariant: Option<Expr>,
    /// The `require` line that this spec stands for.
    pub requirement: Option<Requirement>,
    /// Of a `require … within` line.
    pub deadline: Option<DeadlineClock>,
}

/// A transition with this is open when the guard holds and every update stays in range.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Action {
    pub guard: Option<Expr>,
    /// Of distinct variables of the block. All read the values from before the event.
    pub updates: Vec<(VariableId, Expr)>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Requirement {
    /// From 1.
    pub line: usize,
    /// With loops and templates written out.
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Transition {
    pub from: usize,
    pub event: EventId,
    pub to: usize,
    /// A place in the block's [`Extras::actions`].
    pub action: Option<u32>,
}

impl Variable {
    pub fn range(&self) -> Range {
        Range::new(self.least.into(), self.most.into())
    }
}

impl Action {
    /// The guard, and then the new values.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> + Clone {
        self.guard.iter().chain(self.updates.iter().map(|(_, value)| value))
    }

    /// Whether some update is more than `x := x`.
    fn changes_values(&self) -> bool {
        self.updates.iter().any(|(variable, value)| **value != Term::Variable(*variable))
    }
}

impl Transition {
    pub fn plain(from: usize, event: EventId, to: usize) -> Self {
        Transition { from, event, to, action: None }
    }
}

impl Model {
    pub fn kind(&self) -> Kind {
        if self.events.iter().any(|event| event.bounds.is_some()) {
            Kind::Bounded
        } else if self.plant().any(|block| block.has(TICK)) {
            Kind::Explicit
        } else {
            Kind::Untimed
        }
    }

    /// The most ticks that each timer and each deadline counts.
    pub fn horizons(&self) -> impl Iterator<Item = u32> {
        let bounds = self.outcomes().map(|outcomes| self.bounds(outcomes.first()).horizon());
        let deadlines = self.blocks.iter().filter_map(|block| block.extras.deadline);
        bounds.chain(deadlines.map(|clock| clock.ticks))
    }

    /// Every event, `tick` first.
    pub fn event_ids(&self) -> impl DoubleEndedIterator<Item = EventId> + Clone + use<> {
        EventId::below(self.events.len())
    }

    pub fn variable_ids(&self) -> impl DoubleEndedIterator<Item = VariableId> + Clone + use<> {
        VariableId::below(self.variables.len())
    }

    /// The events other than `tick`.
    pub fn declared(&self) -> &[Event] {
        &self.events[1..]
    }

    /// The `plant` and `reconfiguration` blocks.
    pub fn plant(&self) -> impl Iterator<Item = &Block> {
        self.blocks.iter().filter(|block| block.role != Role::Spec)
    }

    /// Whether the first language could say it all: there is no variable, guard or invariant.
    #[cfg(feature = "symbolic")]
    pub fn is_plain(&self) -> bool {
        self.variables.is_empty() && self.blocks.iter().all(|block| block.extras == Extras::default())
    }

    /// The same blocks, with specs that ask nothing.
    #[cfg(feature = "symbolic")]
    pub fn plant_alone(&self, has_timers: bool) -> Model {
        let mut plant = self.clone();
        if !has_timers {
            for event in &mut plant.events {
                event.bounds = None;
            }
        }
        for spec in plant.blocks.iter_mut().filter(|block| block.role == Role::Spec) {
            if let Some(clock) = spec.extras.deadline {
                spec.become_automaton(clock.switch());
            }
            spec.alphabet.clear();
            spec.transitions.clear();
            spec.extras = Extras::default();
            spec.marked.fill(true);
        }
        plant
    }

    /// For each event, whether some plant block has it. The others never occur.
    pub fn in_plant(&self) -> Vec<bool> {
        let mut found = vec![false; self.events.len()];
        for &event in self.plant().flat_map(|block| &block.alphabet) {
            found[event] = true;
        }
        found
    }

    /// The events that change a mode, `tick` aside.
    pub fn reconfiguration_events(&self) -> Vec<EventId> {
        let changes_mode = self.changes_mode();
        self.event_ids().filter(|&event| event != TICK && changes_mode[event]).collect()
    }

    /// For each event, whether it changes the state or a variable of a `reconfiguration` block.
    pub fn changes_mode(&self) -> Vec<bool> {
        let mut found = vec![false; self.events.len()];
        for block in self.blocks.iter().filter(|block| block.role == Role::Reconfiguration) {
            for step in &block.transitions {
                found[step.event] |=
                    step.from != step.to || block.action(step).is_some_and(Action::changes_values);
            }
        }
        found
    }

    /// `[0, inf]` where none are given.
    pub fn bounds(&self, event: EventId) -> Bounds {
        self.events[event].bounds.unwrap_or_default()
    }

    pub fn name(&self, event: EventId) -> String {
        self.events[event].name.clone()
    }

    pub fn names(&self, events: impl IntoIterator<Item = EventId>) -> Vec<String> {
        events.into_iter().map(|event| self.name(event)).collect()
    }
}

impl Event {
    /// An uncontrollable event with no bounds.
    pub fn named(name: &str) -> Self {
        Event { name: name.to_owned(), ..Event::default() }
    }
}

impl Bounds {
    /// Where a timer stops counting: the upper bound, or for a remote event the lower.
    pub(crate) fn horizon(self) -> u32 {
        self.upper.unwrap_or(self.lower)
    }
}

impl Block {
    pub fn state_count(&self) -> usize {
        self.extras.deadline.map_or(self.states.len(), |clock| clock.last() as usize + 1)
    }

    pub fn transition_count(&self) -> usize {
        self.extras.deadline.map_or(self.transitions.len(), |clock| clock.transition_count())
    }

    pub fn state_name(&self, state: usize) -> Cow<'_, str> {
        match self.extras.deadline {
            Some(_) => DeadlineClock::name_of(state as u32),
            None => Cow::from(&self.states[state]),
        }
    }

    /// A deadline may have a billion, so take only some.
    pub fn state_names(&self) -> impl Iterator<Item = Cow<'_, str>> {
        (0..self.state_count()).map(|state| self.state_name(state))
    }

    /// Linear in the states that are listed.
    pub fn state_named(&self, name: &str) -> Option<usize> {
        match self.extras.deadline {
            Some(clock) => clock.location_named(name).map(|location| location as usize),
            None => self.states.iter().position(|state| state == name),
        }
    }

    /// Its `marked when` conditions aside.
    pub fn is_marked_at(&self, state: usize) -> bool {
        match self.extras.deadline {
            Some(_) => state == DeadlineClock::OFF as usize,
            None => self.marked[state],
        }
    }

    /// For each listed state, whether transitions lead from it to a marked one.
    #[cfg(feature = "symbolic")]
    pub fn can_finish(&self) -> Vec<bool> {
        let mut sources = vec![Vec::new(); self.states.len()];
        for step in &self.transitions {
            sources[step.to].push(step.from);
        }

        // Backwards from the marked states. A state is pending once, when it is found.
        let mut found = self.marked.clone();
        let mut pending: Vec<usize> = (0..found.len()).filter(|&state| found[state]).collect();
        while let Some(state) = pending.pop() {
            for &source in &sources[state] {
                if !found[source] {
                    found[source] = true;
                    pending.push(source);
                }
            }
        }
        found
    }

    /// Its guards and updates, its `marked when` conditions and its invariant.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let Extras { actions, marked_when, invariant, .. } = &self.extras;
        actions.iter().flat_map(Action::expressions).chain(marked_when).chain(invariant)
    }

    pub fn action(&self, step: &Transition) -> Option<&Action> {
        step.action.map(|place| &self.extras.actions[place as usize])
    }

    pub fn has(&self, event: EventId) -> bool {
        self.alphabet.binary_search(&event).is_ok()
    }
}

impl Role {
    pub(crate) fn keyword(self) -> &'static str {
        match self {
            Role::Plant => "plant",
            Role::Reconfiguration => "reconfiguration",
            Role::Spec => "spec",
        }
    }
}
