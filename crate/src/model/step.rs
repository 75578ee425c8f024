//! How one state steps: the one plain statement of the rules. The engines compile them into something faster,
//! and the self-check holds the result against this.

use super::{Action, Bounds, EventId, Kind, Model, Role, TICK, Transition};
use std::rc::Rc;

/// A state, by what it is.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Situation {
    /// By block.
    pub locations: Vec<u32>,
    /// By variable.
    pub values: Vec<i32>,
    /// By event: the ticks for which it has been defined, counted up to its [`Bounds::horizon`].
    pub elapsed: Vec<u32>,
}

impl Situation {
    pub fn initial(model: &Model) -> Self {
        Situation {
            locations: model.blocks.iter().map(|block| block.initial as u32).collect(),
            values: model.variables.iter().map(|variable| variable.initial).collect(),
            elapsed: vec![0; model.events.len()],
        }
    }

    /// All of it as one flat list.
    pub fn numbers(&self) -> impl Iterator<Item = u32> {
        self.locations
            .iter()
            .chain(&self.elapsed)
            .copied()
            .chain(self.values.iter().map(|&value| value as u32))
    }

    /// The situation of the same model that has these [`numbers`](Self::numbers).
    pub fn with_numbers(&self, numbers: &[u32]) -> Situation {
        let (locations, rest) = numbers.split_at(self.locations.len());
        let (elapsed, values) = rest.split_at(self.elapsed.len());
        Situation {
            locations: locations.to_vec(),
            values: values.iter().map(|&value| value as i32).collect(),
            elapsed: elapsed.to_vec(),
        }
    }
}

impl Action {
    pub fn is_open(&self, model: &Model, situation: &Situation) -> bool {
        self.guard.iter().all(|guard| guard.holds(situation))
            && self.updates.iter().all(|(variable, value)| {
                let variable = &model.variables[*variable];
                (variable.least.into()..=variable.most.into()).contains(&value.value(situation))
            })
    }
}

/// A block that has an event in its alphabet.
#[derive(Clone)]
struct Taker {
    block: usize,
    is_spec: bool,
    /// Its transitions on that event, in the order of their sources and then of the text.
    moves: Vec<Transition>,
}

pub(crate) struct Stepper {
    pub model: Rc<Model>,
    is_bounded: bool,
    /// By event.
    takers: Vec<Vec<Taker>>,
    /// The events whose bounds are not `[0, inf]`.
    timed: Vec<EventId>,
}

impl Stepper {
    pub fn new(model: Rc<Model>) -> Self {
        let mut takers = vec![Vec::new(); model.events.len()];
        for (index, block) in model.blocks.iter().enumerate() {
            let taker = Taker { block: index, is_spec: block.role == Role::Spec, moves: Vec::new() };
            block.alphabet.iter().for_each(|&event| takers[event].push(taker.clone()));
            for step in &block.transitions {
                if let Some(Taker { moves, .. }) = takers[step.event].last_mut() {
                    moves.push(*step);
                }
            }
        }
        takers.iter_mut().flatten().for_each(|taker| taker.moves.sort_by_key(|step| step.from));
        let timed = model.event_ids().filter(|&event| model.bounds(event) != Bounds::default()).collect();
        Stepper { is_bounded: model.kind() == Kind::Bounded, takers, timed, model }
    }

    pub fn initial(&self) -> Situation {
        Situation::initial(&self.model)
    }

    /// The first open transition.
    fn taken<'a>(&self, taker: &'a Taker, situation: &Situation) -> Option<&'a Transition> {
        let (block, here) = (&self.model.blocks[taker.block], situation.locations[taker.block] as usize);
        let onward = taker.moves[taker.moves.partition_point(|step| step.from < here)..].iter();
        onward
            .take_while(|step| step.from == here)
            .find(|step| block.action(step).is_none_or(|action| action.is_open(&self.model, situation)))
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
        let takers = self.takers[event].iter().filter(move |taker| taker.is_spec == specs);
        takers.filter(|taker| self.taken(taker, situation).is_none()).map(|taker| taker.block)
    }

    /// Whether the activity has the event, whatever the timers say.
    pub fn is_defined(&self, situation: &Situation, event: EventId) -> bool {
        let is_in_plant = self.takers[event].iter().any(|taker| !taker.is_spec);
        event == TICK && self.is_bounded
            || is_in_plant && self.refusers(situation, event, false).next().is_none()
    }

    /// The events whose upper bound has run out.
    pub fn due(&self, situation: &Situation) -> impl Iterator<Item = EventId> {
        self.timed.iter().copied().filter(|&event| {
            self.model.bounds(event).upper == Some(situation.elapsed[event])
                && self.is_defined(situation, event)
        })
    }

    pub fn plant_can(&self, situation: &Situation, event: EventId) -> bool {
        if event == TICK && self.is_bounded {
            return self.due(situation).next().is_none();
        }
        situation.elapsed[event] >= self.model.bounds(event).lower && self.is_defined(situation, event)
    }

    /// `None` if the plant cannot do the event, or a spec refuses it. The result may violate an invariant.
    pub fn step(&self, situation: &Situation, event: EventId) -> Option<Situation> {
        let mut next = self.plant_can(situation, event).then(|| situation.clone())?;
        for taker in &self.takers[event] {
            let step = self.taken(taker, situation)?;
            next.locations[taker.block] = step.to as u32;
            for (variable, value) in
                self.model.blocks[taker.block].action(step).iter().flat_map(|action| &action.updates)
            {
                next.values[*variable] = value.value(situation) as i32;
            }
        }
        for &other in &self.timed {
            let aged =
                (next.elapsed[other] + u32::from(event == TICK)).min(self.model.bounds(other).horizon());
            next.elapsed[other] =
                if aged > 0 && other != event && self.is_defined(&next, other) { aged } else { 0 };
        }
        Some(next)
    }

    pub fn is_block_marked(&self, situation: &Situation, block: usize) -> bool {
        let (location, block) = (situation.locations[block] as usize, &self.model.blocks[block]);
        block.marked[location] && block.extras.marked_when.iter().all(|each| each.holds(situation))
    }

    pub fn is_marked(&self, situation: &Situation) -> bool {
        (0..self.model.blocks.len()).all(|block| self.is_block_marked(situation, block))
    }
}
