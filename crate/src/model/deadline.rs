//! The spec of `require due within ticks after start`.
//!
//! Its block lists no states and no transitions, so nothing about it grows with the ticks. The methods of [`Block`]
//! answer as if it did.

use super::{Action, Block, EventId, Expr, Model, Operator, TICK, Term, Transition, Variable, VariableId};
use crate::error::{Error, Result};
use crate::text::grouped;
use std::borrow::Cow;

/// The most ticks that are written out as a state each, for what takes only plain automata.
const MOST_LISTED_TICKS: u32 = 1_000_000;

const NAME_OF_OFF: &str = "off";

/// A block that counts ticks. Its location is [`OFF`](Self::OFF), which is initial and alone is marked, or else 1 plus
/// the ticks that have passed. Only questions can read it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct DeadlineClock {
    /// Turns the clock off.
    pub due: EventId,
    /// Starts the clock, unless it runs.
    pub start: EventId,
    pub ticks: u32,
    /// Whether it refuses `tick` when the time is up. If not, the count stays there.
    pub is_binding: bool,
}

impl DeadlineClock {
    pub const OFF: u32 = 0;
    /// The location at which no tick has passed.
    pub const STARTED: u32 = 1;

    /// The location at which the time is up.
    pub fn last(&self) -> u32 {
        Self::STARTED + self.ticks
    }

    /// Where an event leads from a location, or `None` if it is refused.
    pub fn after(&self, location: u32, event: EventId) -> Option<u32> {
        if event == self.due {
            Some(Self::OFF)
        } else if event == self.start {
            Some(location.max(Self::STARTED))
        } else if event != TICK || location == Self::OFF {
            Some(location)
        } else if location < self.last() {
            Some(location + 1)
        } else {
            (!self.is_binding).then_some(location)
        }
    }

    pub fn transition(&self, from: u32, event: EventId) -> Option<Transition> {
        self.after(from, event).map(|to| Transition::plain(from as usize, event, to as usize))
    }

    /// About three for each tick.
    pub fn transitions(&self) -> Vec<Transition> {
        let mut transitions = Vec::with_capacity(self.transition_count());
        for from in Self::OFF..=self.last() {
            for event in [self.start, self.due, TICK] {
                transitions.extend(self.transition(from, event));
            }
        }
        transitions
    }

    /// The clock without its count. It only tells whether it runs, and refuses nothing.
    pub fn switch(&self) -> DeadlineClock {
        DeadlineClock { ticks: 0, is_binding: false, ..*self }
    }

    pub(super) fn transition_count(&self) -> usize {
        3 * (self.last() as usize + 1) - usize::from(self.is_binding)
    }

    pub(super) fn name_of(location: u32) -> Cow<'static, str> {
        match location {
            Self::OFF => NAME_OF_OFF.into(),
            _ => (location - Self::STARTED).to_string().into(),
        }
    }

    /// A count has one name, so `03` is none.
    pub fn location_named(&self, name: &str) -> Option<u32> {
        if name == NAME_OF_OFF {
            return Some(Self::OFF);
        }
        let location = name.parse::<u32>().ok()?.checked_add(Self::STARTED)?;
        (location <= self.last() && Self::name_of(location) == name).then_some(location)
    }
}

impl Block {
    /// Refuses a deadline that is too long to be written out.
    pub fn check_listable(&self) -> Result<()> {
        match self.extras.deadline {
            Some(DeadlineClock { ticks, .. }) if ticks > MOST_LISTED_TICKS => Err(Error::TooLarge(format!(
                "this needs a state for each of the {} ticks of `{}`, and the limit is {}: use a longer tick",
                grouped(ticks),
                self.name,
                grouped(MOST_LISTED_TICKS)
            ))),
            _ => Ok(()),
        }
    }

    /// Makes a deadline the plain automaton that it stands for. Any other block stays as it is.
    pub fn list_deadline(&mut self) -> Result<()> {
        self.check_listable()?;
        if let Some(clock) = self.extras.deadline {
            self.become_automaton(clock);
        }
        Ok(())
    }

    pub(super) fn become_automaton(&mut self, clock: DeadlineClock) {
        let locations = DeadlineClock::OFF..=clock.last();
        self.states = locations.clone().map(|location| DeadlineClock::name_of(location).into()).collect();
        self.marked = locations.map(|location| location == DeadlineClock::OFF).collect();
        self.transitions = clock.transitions();
        self.extras.deadline = None;
    }
}

impl Model {
    /// The model with a plain automaton for each deadline. `None` if one is too long, or all together have more ticks.
    pub fn with_listed_deadlines(&self, most_ticks: usize) -> Option<Model> {
        let clocks = self.blocks.iter().filter_map(|block| block.extras.deadline);
        if clocks.map(|clock| u64::from(clock.ticks)).sum::<u64>() > most_ticks as u64 {
            return None;
        }

        let mut listed = self.clone();
        for block in &mut listed.blocks {
            block.list_deadline().ok()?;
        }
        Some(listed)
    }

    /// The model with the states `off` and `running`, and a variable, for each deadline. All must be binding.
    pub fn with_counted_deadlines(&self) -> Model {
        let mut counted = self.clone();
        for (place, block) in counted.blocks.iter_mut().enumerate() {
            let Some(clock) = block.extras.deadline else { continue };
            // Requirements are the last blocks and have no variables, so these stay in the order of their blocks.
            let count = VariableId::new(counted.variables.len());
            let most = clock.ticks as i32;
            counted.variables.push(Variable {
                name: "count".into(),
                block: place,
                least: 0,
                most,
                initial: 0,
            });
            count_in_variable(block, clock, count);
        }
        counted
    }
}

/// The tick that would take the variable out of its range is refused.
fn count_in_variable(block: &mut Block, clock: DeadlineClock, count: VariableId) {
    const RUNNING: usize = DeadlineClock::STARTED as usize;
    block.become_automaton(clock.switch());
    block.states[RUNNING] = "running".into();

    for step in block.transitions.iter_mut().filter(|step| step.from == RUNNING) {
        let value = match step.event {
            TICK => Term::Binary(Operator::Add, Term::Variable(count).into(), Term::Number(1).into()),
            event if event == clock.due => Term::Number(0),
            _ => continue,
        };
        step.action = Some(block.extras.actions.len() as u32);
        block.extras.actions.push(Action { guard: None, updates: vec![(count, Expr::new(value))] });
    }
}
