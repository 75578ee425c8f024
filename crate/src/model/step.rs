//! How one state steps: the one plain statement of the rules. The engines compile them into something faster,
//! and the self-check holds the result against this.

use super::{Bounds, EventId, Kind, Model, Role, TICK};
use std::rc::Rc;

/// A state, by what it is.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Situation {
    /// By block.
    pub locations: Vec<u32>,
    /// By event: the ticks for which it has been defined, counted up to its [`Bounds::horizon`].
    pub elapsed: Vec<u32>,
}

impl Situation {
    /// All of it as one flat list.
    pub fn numbers(&self) -> impl Iterator<Item = u32> {
        self.locations.iter().chain(&self.elapsed).copied()
    }

    /// The situation of the same model that has these [`numbers`](Self::numbers).
    pub fn with_numbers(&self, numbers: &[u32]) -> Situation {
        let (locations, elapsed) = numbers.split_at(self.locations.len());
        Situation { locations: locations.to_vec(), elapsed: elapsed.to_vec() }
    }
}

/// A block that has an event in its alphabet.
#[derive(Clone)]
struct Taker {
    block: usize,
    is_spec: bool,
    /// Its transitions on that event, as source and target, in the order of their sources.
    moves: Vec<(u32, u32)>,
}

impl Taker {
    fn target(&self, situation: &Situation) -> Option<u32> {
        let found = self.moves.binary_search_by_key(&situation.locations[self.block], |step| step.0);
        found.ok().map(|place| self.moves[place].1)
    }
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
                    moves.push((step.from as u32, step.to as u32));
                }
            }
        }
        takers.iter_mut().flatten().for_each(|taker| taker.moves.sort_unstable());
        let timed = model.event_ids().filter(|&event| model.bounds(event) != Bounds::default()).collect();
        Stepper { is_bounded: model.kind() == Kind::Bounded, takers, timed, model }
    }

    pub fn initial(&self) -> Situation {
        Situation {
            locations: self.model.blocks.iter().map(|block| block.initial as u32).collect(),
            elapsed: vec![0; self.model.events.len()],
        }
    }

    /// The specs, or else the plant blocks, that have the event in their alphabet and cannot take it here.
    pub fn refusers(
        &self,
        situation: &Situation,
        event: EventId,
        specs: bool,
    ) -> impl Iterator<Item = usize> {
        let takers = self.takers[event].iter().filter(move |taker| taker.is_spec == specs);
        takers.filter(|taker| taker.target(situation).is_none()).map(|taker| taker.block)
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

    /// `None` if the plant cannot do the event, or a spec refuses it.
    pub fn step(&self, situation: &Situation, event: EventId) -> Option<Situation> {
        let mut next = self.plant_can(situation, event).then(|| situation.clone())?;
        for taker in &self.takers[event] {
            next.locations[taker.block] = taker.target(situation)?;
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
        self.model.blocks[block].marked[situation.locations[block] as usize]
    }

    pub fn is_marked(&self, situation: &Situation) -> bool {
        (0..self.model.blocks.len()).all(|block| self.is_block_marked(situation, block))
    }
}
