//! How one state steps: the one plain statement of the rules. The engines compile them into something faster,
//! and the self-check holds the result against this.

use super::{Action, Bounds, EventId, Kind, Model, Outcomes, Role, Situation, TICK, Transition};
use std::rc::Rc;

impl Situation {
    pub fn initial(model: &Model) -> Self {
        Situation {
            locations: model.blocks.iter().map(|block| block.initial as u32).collect(),
            values: model.variables.iter().map(|variable| variable.initial).collect(),
            elapsed: vec![0; model.events.len()],
        }
    }
}

impl Action {
    pub fn is_open(&self, model: &Model, situation: &Situation) -> bool {
        self.guard.iter().all(|guard| guard.holds(situation))
            && self.updates.iter().all(|(variable, value)| {
                model.variables[*variable].range().values().contains(&value.value(situation))
            })
    }
}

/// A block that has an event in its alphabet.
#[derive(Clone)]
struct Participant {
    block: usize,
    is_spec: bool,
    /// Its listed transitions on that event, in the order of their sources and then of the text.
    moves: Vec<Transition>,
}

pub(crate) struct Stepper {
    pub model: Rc<Model>,
    is_bounded: bool,
    /// By event.
    participants: Vec<Vec<Participant>>,
    /// By event: the one that its timer goes by.
    timers: Vec<EventId>,
    /// Those whose bounds are not `[0, inf]`.
    timed: Vec<Outcomes>,
}

impl Stepper {
    pub fn new(model: Rc<Model>) -> Self {
        let mut participants = vec![Vec::new(); model.events.len()];
        for (index, block) in model.blocks.iter().enumerate() {
            let participant =
                Participant { block: index, is_spec: block.role == Role::Spec, moves: Vec::new() };
            for &event in &block.alphabet {
                participants[event].push(participant.clone());
            }
            for step in &block.transitions {
                if let Some(Participant { moves, .. }) = participants[step.event].last_mut() {
                    moves.push(*step);
                }
            }
        }
        for participant in participants.iter_mut().flatten() {
            participant.moves.sort_by_key(|step| step.from);
        }

        let is_timed = |outcomes: &Outcomes| model.bounds(outcomes.first()) != Bounds::default();
        Stepper {
            is_bounded: model.kind() == Kind::Bounded,
            participants,
            timers: model.timers(),
            timed: model.outcomes().filter(is_timed).collect(),
            model,
        }
    }

    pub fn initial(&self) -> Situation {
        Situation::initial(&self.model)
    }

    /// The first open transition.
    fn taken(&self, participant: &Participant, situation: &Situation, event: EventId) -> Option<Transition> {
        let block = &self.model.blocks[participant.block];
        if let Some(clock) = &block.extras.deadline {
            return clock.transition(situation.locations[participant.block], event);
        }

        let here = situation.locations[participant.block] as usize;
        let first = participant.moves.partition_point(|step| step.from < here);
        participant.moves[first..]
            .iter()
            .take_while(|step| step.from == here)
            .find(|step| block.action(step).is_none_or(|action| action.is_open(&self.model, situation)))
            .copied()
    }

    /// The specs whose invariant fails here.
    pub fn violated(&self, situation: &Situation) -> impl Iterator<Item = usize> {
        let fails = |&block: &usize| {
            self.model.blocks[block].extras.invariant.iter().any(|each| !each.holds(situation))
        };
        (0..self.model.blocks.len()).filter(fails)
    }

    /// The specs, or else the plant blocks, that have the event in their alphabet and cannot take it here.
    pub fn refusers(
        &self,
        situation: &Situation,
        event: EventId,
        specs: bool,
    ) -> impl Iterator<Item = usize> {
        let participants =
            self.participants[event].iter().filter(move |participant| participant.is_spec == specs);
        participants
            .filter(move |participant| self.taken(participant, situation, event).is_none())
            .map(|participant| participant.block)
    }

    /// Whether the activity has the event, whatever the timers say.
    pub fn is_defined(&self, situation: &Situation, event: EventId) -> bool {
        let is_in_plant = self.participants[event].iter().any(|participant| !participant.is_spec);
        event == TICK && self.is_bounded
            || is_in_plant && self.refusers(situation, event, false).next().is_none()
    }

    /// The event that this one's timer goes by: itself, or the first of its outcomes.
    pub fn timer(&self, event: EventId) -> EventId {
        self.timers[event]
    }

    /// The ticks that an event's timer has counted.
    pub fn elapsed(&self, situation: &Situation, event: EventId) -> u32 {
        situation.elapsed[self.timer(event)]
    }

    /// The events whose upper bound has run out.
    pub fn due(&self, situation: &Situation) -> impl Iterator<Item = EventId> {
        self.timed.iter().flat_map(Outcomes::events).filter(|&event| {
            self.model.bounds(event).upper == Some(self.elapsed(situation, event))
                && self.is_defined(situation, event)
        })
    }

    pub fn plant_can(&self, situation: &Situation, event: EventId) -> bool {
        if event == TICK && self.is_bounded {
            return self.due(situation).next().is_none();
        }
        self.elapsed(situation, event) >= self.model.bounds(event).lower && self.is_defined(situation, event)
    }

    /// `None` if the plant cannot do the event, or a spec refuses it. The result may violate an invariant.
    pub fn step(&self, situation: &Situation, event: EventId) -> Option<Situation> {
        if !self.plant_can(situation, event) {
            return None;
        }

        let mut next = situation.clone();
        self.take(situation, event, &mut next).then_some(next)
    }

    /// The same into any earlier state of this model, and whether there is such a step. It costs nothing for the events
    /// that have no timer, so that trying every event is not quadratic.
    #[cfg(feature = "symbolic")]
    pub fn step_into(&self, situation: &Situation, event: EventId, next: &mut Situation) -> bool {
        if !self.plant_can(situation, event) {
            return false;
        }

        next.locations.clone_from(&situation.locations);
        next.values.clone_from(&situation.values);
        self.take(situation, event, next)
    }

    /// Of an event that the plant can do: whether the specs take it too. `next` starts with the same locations and values.
    fn take(&self, situation: &Situation, event: EventId, next: &mut Situation) -> bool {
        for participant in &self.participants[event] {
            let Some(step) = self.taken(participant, situation, event) else { return false };
            next.locations[participant.block] = step.to as u32;
            let Some(action) = self.model.blocks[participant.block].action(&step) else { continue };
            for (variable, value) in &action.updates {
                next.values[*variable] = value.value(situation) as i32;
            }
        }

        // A timer runs on for as long as one of its outcomes is defined, and none occurs.
        for outcomes in &self.timed {
            let timer = outcomes.first();
            let horizon = self.model.bounds(timer).horizon();
            let aged = (situation.elapsed[timer] + u32::from(event == TICK)).min(horizon);
            let runs_on = aged > 0
                && timer != self.timer(event)
                && outcomes.events().any(|outcome| self.is_defined(next, outcome));
            next.elapsed[timer] = if runs_on { aged } else { 0 };
        }
        true
    }

    pub fn is_block_marked(&self, situation: &Situation, block: usize) -> bool {
        let location = situation.locations[block] as usize;
        let block = &self.model.blocks[block];
        block.is_marked_at(location) && block.extras.marked_when.iter().all(|each| each.holds(situation))
    }

    pub fn is_marked(&self, situation: &Situation) -> bool {
        (0..self.model.blocks.len()).all(|block| self.is_block_marked(situation, block))
    }
}
