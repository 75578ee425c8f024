//! A model compiled into tables that step packed states.
//!
//! A timer here counts up from 0, where Brandin and Wonham's counts down from its default. The two are
//! in one-to-one correspondence, and this way a reset is an AND with a mask.
//!
//! The hot functions take `const NARROW`: when it is set, a state and a set of events are one word each,
//! and the loops over words compile away.

use super::layout::{Field, Layout};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::{Block, Bounds, EventId, Kind, Model, Role, TICK};
use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Parts {
    Activities,
    TimedPlant,
    TimedPlantAndSpecs,
}

/// A block's place in a state, and its first row in the tables that have a row per location.
#[derive(Clone, Copy)]
struct Component {
    field: Field,
    first_row: usize,
}

/// What one event does to one block that it can move.
struct Move {
    component: Component,
    first_target: usize,
}

#[derive(Clone, Copy, Default)]
struct Timer {
    field: Field,
    lower: usize,
    /// Where counting stops: the upper bound, or for a remote event the lower.
    most: usize,
}

/// Sets of events are bit sets of `set_words` words.
pub(super) struct Rules {
    pub layout: Layout,
    pub initial: Vec<u64>,
    pub events: usize,
    pub set_words: usize,
    pub uncontrollable: Vec<u64>,
    pub forcible: Vec<u64>,
    has_timers: bool,
    /// The events that can ever occur.
    possible: Vec<u64>,
    /// The events whose bounds are not `[0, inf]`.
    constrained: Vec<u64>,
    prospective: Vec<u64>,
    timers: Vec<Timer>,
    plant: Vec<Component>,
    specs: Vec<Component>,
    /// A row per location: the events that the block does not refuse there.
    permits: Vec<u64>,
    /// A row per location: the bits of a state that survive a move there.
    keeps: Vec<u64>,
    marked: Vec<bool>,
    moves: Vec<Move>,
    moves_of: Vec<Range<usize>>,
    targets: Vec<u32>,
}

/// What can happen in one state.
pub(crate) struct Options {
    /// The events defined at the state's activity.
    defined: Vec<u64>,
    /// Those that the timers let the plant do, and `tick`.
    pub(super) in_plant: Vec<u64>,
    /// Those that the specs allow too.
    pub(super) enabled: Vec<u64>,
    /// What a tick adds to the state.
    ageing: Vec<u64>,
    pub plant_marked: bool,
    pub marked: bool,
}

pub(super) fn members(set: &[u64]) -> impl Iterator<Item = EventId> {
    set.iter().enumerate().flat_map(|(word, &bits)| ones(bits).map(move |bit| word * 64 + bit))
}

#[inline]
pub(super) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then_some(bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

#[inline]
pub(super) fn contains(set: &[u64], event: EventId) -> bool {
    set[event / 64] >> (event % 64) & 1 != 0
}

#[inline]
fn intersect(set: &mut [u64], table: &[u64], row: usize) {
    let words = set.len();
    set.iter_mut().zip(&table[row * words..][..words]).for_each(|(word, other)| *word &= other);
}

impl Options {
    pub(super) fn new(rules: &Rules) -> Self {
        let set = vec![0; rules.set_words];
        let ageing = vec![0; rules.layout.words];
        Options {
            defined: set.clone(),
            in_plant: set.clone(),
            enabled: set,
            ageing,
            plant_marked: false,
            marked: false,
        }
    }

    pub fn is_defined(&self, event: EventId) -> bool {
        contains(&self.defined, event)
    }

    pub fn plant_can(&self, event: EventId) -> bool {
        contains(&self.in_plant, event)
    }

    pub fn plant_events(&self) -> impl Iterator<Item = EventId> {
        members(&self.in_plant)
    }
}

impl Rules {
    pub fn new(model: &Model, parts: Parts, budget: &Budget) -> Result<Self> {
        let events = model.events.len();
        let has_timers = parts != Parts::Activities && model.kind() == Kind::Bounded;
        let in_plant = model.in_plant();
        let bounds = |event: EventId| model.events[event].bounds.filter(|_| has_timers && in_plant[event]);
        let most = |bounds: Bounds| bounds.upper.unwrap_or(bounds.lower) as usize;
        let takes_part = |block: &Block| block.role != Role::Spec || parts == Parts::TimedPlantAndSpecs;
        let layout = Layout::new(
            &model
                .blocks
                .iter()
                .map(|block| takes_part(block).then(|| block.states.len() - 1))
                .collect::<Vec<_>>(),
            &(0..events).map(|event| bounds(event).map(most)).collect::<Vec<_>>(),
        );
        let set = |has: &dyn Fn(EventId) -> bool| {
            let mut set = vec![0u64; events.div_ceil(64)];
            (0..events).filter(|&event| has(event)).for_each(|event| set[event / 64] |= 1 << (event % 64));
            set
        };
        let timer = |event| {
            let bounds = bounds(event)?;
            Some(Timer { field: layout.timers[event]?, lower: bounds.lower as usize, most: most(bounds) })
        };
        let mut rules = Rules {
            initial: vec![0; layout.words],
            events,
            set_words: events.div_ceil(64),
            uncontrollable: set(&|event| event != TICK && !model.events[event].prohibitible),
            forcible: set(&|event| model.events[event].forcible),
            has_timers,
            possible: set(&|event| in_plant[event] || event == TICK && has_timers),
            constrained: set(&|event| bounds(event).is_some_and(|bounds| bounds != Bounds::default())),
            prospective: set(&|event| bounds(event).is_some_and(|bounds| bounds.upper.is_some())),
            timers: (0..events).map(|event| timer(event).unwrap_or_default()).collect(),
            layout,
            plant: Vec::new(),
            specs: Vec::new(),
            permits: Vec::new(),
            keeps: Vec::new(),
            marked: Vec::new(),
            moves: Vec::new(),
            moves_of: Vec::new(),
            targets: Vec::new(),
        };
        let mut moves: Vec<Vec<Move>> = (0..events).map(|_| Vec::new()).collect();
        for (index, block) in model.blocks.iter().enumerate() {
            if let Some(field) = rules.layout.locations[index] {
                let component = rules.add_rows(block, field, budget)?;
                rules.add_moves(block, component, &mut moves, budget)?;
            }
        }
        for of_event in moves {
            rules.moves_of.push(rules.moves.len()..rules.moves.len() + of_event.len());
            rules.moves.extend(of_event);
        }
        Ok(rules)
    }

    fn add_rows(&mut self, block: &Block, field: Field, budget: &Budget) -> Result<Component> {
        let (sets, words, locations) = (self.set_words, self.layout.words, block.states.len());
        let component = Component { field, first_row: self.marked.len() };
        let mut unshared = vec![u64::MAX; sets];
        block.alphabet.iter().for_each(|event| unshared[event / 64] &= !(1 << (event % 64)));
        budget.make_room(&mut self.permits, locations.saturating_mul(sets))?;
        budget.make_room(&mut self.keeps, locations.saturating_mul(words))?;
        (0..locations).for_each(|_| self.permits.extend(&unshared));
        for step in &block.transitions {
            self.permits[(component.first_row + step.from) * sets + step.event / 64] |=
                1 << (step.event % 64);
        }
        // A timer returns to its default when its event stops being defined. Only a plant block that moves
        // can cause that, so each location of one clears the timers of the events that it refuses.
        let timed =
            block.alphabet.iter().filter(|&&event| block.role != Role::Spec && self.timers[event].most > 0);
        let timed: Vec<EventId> = timed.copied().collect();
        for row in component.first_row..component.first_row + locations {
            self.keeps.resize((row + 1) * words, u64::MAX);
            let keep = &mut self.keeps[row * words..];
            field.clear(keep);
            let refused = timed.iter().filter(|&&event| !contains(&self.permits[row * sets..], event));
            refused.for_each(|&event| self.timers[event].field.clear(keep));
        }
        self.marked.extend(&block.marked);
        field.add(&mut self.initial, block.initial as u64);
        if block.role == Role::Spec { &mut self.specs } else { &mut self.plant }.push(component);
        Ok(component)
    }

    fn add_moves(
        &mut self,
        block: &Block,
        component: Component,
        moves: &mut [Vec<Move>],
        budget: &Budget,
    ) -> Result<()> {
        for step in block.transitions.iter().filter(|step| step.from != step.to) {
            let of_event = &mut moves[step.event];
            if of_event.last().is_none_or(|last| last.component.first_row != component.first_row) {
                of_event.push(Move { component, first_target: self.targets.len() });
                budget.make_room(&mut self.targets, block.states.len())?;
                self.targets.extend(0..block.states.len() as u32);
            }
            self.targets[of_event[of_event.len() - 1].first_target + step.from] = step.to as u32;
        }
        Ok(())
    }

    pub fn is_narrow(&self) -> bool {
        self.layout.words == 1 && self.set_words == 1
    }

    /// The words of a state, and of a set of events.
    #[inline(always)]
    pub fn widths<const NARROW: bool>(&self) -> (usize, usize) {
        if NARROW { (1, 1) } else { (self.layout.words, self.set_words) }
    }

    #[inline(always)]
    pub fn options<const NARROW: bool>(&self, key: &[u64], options: &mut Options) {
        let (words, sets) = self.widths::<NARROW>();
        let (key, ageing) = (&key[..words], &mut options.ageing[..words]);
        let (defined, in_plant) = (&mut options.defined[..sets], &mut options.in_plant[..sets]);
        let restrict = |set: &mut [u64], components: &[Component]| {
            components.iter().fold(true, |marked, component| {
                let row = component.first_row + component.field.get(key);
                intersect(set, &self.permits, row);
                marked & self.marked[row]
            })
        };
        defined.copy_from_slice(&self.possible[..sets]);
        options.plant_marked = restrict(defined, &self.plant);
        ageing.fill(0);
        let mut due = 0;
        for word in 0..sets {
            let (mut early, mut full) = (0, 0);
            for bit in ones(defined[word] & self.constrained[word]) {
                let timer = &self.timers[word * 64 + bit];
                let elapsed = timer.field.get(key);
                early |= u64::from(elapsed < timer.lower) << bit;
                full |= u64::from(elapsed == timer.most) << bit;
                timer.field.add(ageing, u64::from(elapsed < timer.most));
            }
            in_plant[word] = defined[word] & !early;
            due |= full & self.prospective[word];
        }
        in_plant[0] &= !(u64::from(due != 0) << TICK);
        let enabled = &mut options.enabled[..sets];
        enabled.copy_from_slice(in_plant);
        options.marked = restrict(enabled, &self.specs) & options.plant_marked;
    }

    /// Writes the state after `event`, which must be enabled in `key`, whose `options` these are.
    #[inline(always)]
    pub fn successor<const NARROW: bool>(
        &self,
        key: &[u64],
        options: &Options,
        event: EventId,
        next: &mut [u64],
    ) {
        let (words, _) = self.widths::<NARROW>();
        let (key, next) = (&key[..words], &mut next[..words]);
        let aged = if event == TICK && self.has_timers { u64::MAX } else { 0 };
        for (word, ageing) in options.ageing[..words].iter().enumerate() {
            next[word] = key[word] + (ageing & aged);
        }
        self.timers[event].field.clear(next);
        for Move { component, first_target } in &self.moves[self.moves_of[event].clone()] {
            let target = self.targets[first_target + component.field.get(key)] as usize;
            intersect(next, &self.keeps, component.first_row + target);
            component.field.add(next, target as u64);
        }
    }
}
