//! What a packed state means: which events each location permits, and which the timers let happen.
//!
//! A timer here counts up from 0, where Brandin and Wonham's counts down from its default. The two are
//! in one-to-one correspondence, and this way a reset is an AND with a mask.

use super::counter::{Counter, counters, tabled_clock};
use super::guards::{Guards, Scratch};
use super::layout::{Field, Layout};
use super::outcomes::{SharedTimer, shared_timers};
use super::tabulate::{Table, choose_unfolded, of_deadline, skeleton, unfolded};
use super::words::{contains, intersect, members, remove};
use crate::budget::{Budget, Held, Room};
use crate::engine::Makeup;
use crate::error::Result;
use crate::model::{Bounds, EventId, Kind, Model, Role, Situation, TICK};

/// A block that takes part.
pub(super) struct Component {
    /// Its place in the model.
    pub block: usize,
    pub is_spec: bool,
    /// Its locations here are the combinations of its state and its variables.
    pub is_unfolded: bool,
    pub field: Field,
    /// A set for each location: the events that the block does not refuse there.
    permits: Vec<u64>,
    pub marked: Vec<bool>,
    /// The events of a plant block that have a timer of their own.
    timed: Vec<EventId>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Timer {
    pub field: Field,
    pub lower: usize,
    /// Where counting stops: the upper bound, or for a remote event the lower.
    pub most: usize,
    pub is_prospective: bool,
    /// Other outcomes of the event have the same field, and it has some bits.
    pub is_shared: bool,
}

/// Sets of events are bit sets of `set_words` words.
pub(super) struct Rules {
    pub makeup: Makeup,
    pub layout: Layout,
    pub initial: Vec<u64>,
    pub events: usize,
    pub set_words: usize,
    pub uncontrollable: Vec<u64>,
    pub forcible: Vec<u64>,
    /// The events that can ever occur.
    pub possible: Vec<u64>,
    /// The events whose bounds are not `[0, inf]`.
    pub constrained: Vec<u64>,
    /// By event. One that is not constrained has a timer of no bits.
    pub timers: Vec<Timer>,
    pub components: Vec<Component>,
    pub counters: Vec<Counter>,
    pub guards: Guards,
    pub shared_timers: Vec<SharedTimer>,
    _held: Held,
}

/// What can happen in one state.
#[derive(Default)]
pub(crate) struct Options {
    /// The events defined at the state's activity.
    defined: Vec<u64>,
    /// Those that the timers let the plant do, and `tick`.
    in_plant: Vec<u64>,
    /// Room for the events that no spec refuses, which the guards work out on the way.
    allowed: Vec<u64>,
    pub plant_marked: bool,
    scratch: Scratch,
}

impl Options {
    pub fn plant_can(&self, event: EventId) -> bool {
        contains(&self.in_plant, event)
    }

    pub fn plant_events(&self) -> impl Iterator<Item = EventId> {
        members(&self.in_plant)
    }
}

impl Timer {
    /// An event without bounds gets one of no bits.
    fn new(bounds: Option<Bounds>, field: Option<Field>, has_outcomes: bool) -> Self {
        let Some(bounds) = bounds else { return Timer::default() };
        Timer {
            field: field.unwrap_or_default(),
            lower: bounds.lower as usize,
            most: bounds.horizon() as usize,
            is_prospective: bounds.upper.is_some(),
            is_shared: has_outcomes && bounds.horizon() > 0,
        }
    }

    /// Whether it can count, and starts again whenever its own event is not defined.
    pub fn counts_alone(&self) -> bool {
        self.most > 0 && !self.is_shared
    }

    /// Takes out of `events` what this timer of `event` prevents when it has counted `elapsed` ticks.
    #[inline(always)]
    pub fn restrict(&self, event: EventId, elapsed: usize, events: &mut [u64]) {
        events[event.index() / 64] &= !(u64::from(elapsed < self.lower) << (event.index() % 64));
        events[0] &= !(u64::from(self.is_prospective & (elapsed == self.most)) << TICK.index());
    }
}

impl Component {
    fn new(
        index: usize,
        role: Role,
        table: &Table,
        is_unfolded: bool,
        sets: usize,
        timers: &[Timer],
        room: &mut Room,
    ) -> Result<Self> {
        let mut unshared = vec![u64::MAX; sets];
        for &event in table.alphabet {
            remove(&mut unshared, event);
        }

        let mut permits = room.list(table.marked.len().saturating_mul(sets))?;
        for _ in 0..table.marked.len() {
            permits.extend(&unshared);
        }

        for step in table.transitions.iter() {
            permits[step.from * sets + step.event.index() / 64] |= 1 << (step.event.index() % 64);
        }

        let is_spec = role == Role::Spec;
        let timed = table
            .alphabet
            .iter()
            .copied()
            .filter(|&event| !is_spec && timers[event].counts_alone())
            .collect();
        Ok(Component {
            block: index,
            is_spec,
            is_unfolded,
            field: table.field,
            permits,
            marked: table.marked.to_vec(),
            timed,
        })
    }

    pub fn permits(&self, location: usize, sets: usize) -> &[u64] {
        &self.permits[location * sets..][..sets]
    }
}

/// Takes for each block whether it is unfolded, and for each event the bounds of its timer.
fn lay_out(model: &Model, makeup: Makeup, is_unfolded: &[bool], bounds: &[Option<Bounds>]) -> Layout {
    let mut blocks = Vec::new();
    for (block, &is_unfolded) in is_unfolded.iter().enumerate() {
        blocks.push(makeup.has_block(model, block).then_some(is_unfolded));
    }

    let mut horizons = vec![None; bounds.len()];
    for outcomes in model.outcomes() {
        horizons[outcomes.first()] = bounds[outcomes.first()].map(|own| own.horizon() as usize);
    }
    Layout::new(model, &blocks, &horizons)
}

/// The events that `has` accepts, as a bit set of this many words.
fn event_set(model: &Model, words: usize, has: &dyn Fn(EventId) -> bool) -> Vec<u64> {
    let mut set = vec![0u64; words];
    for event in model.event_ids().filter(|&event| has(event)) {
        set[event.index() / 64] |= 1 << (event.index() % 64);
    }
    set
}

impl Rules {
    /// With the table of each component.
    #[inline(never)]
    pub fn new<'a>(model: &'a Model, makeup: Makeup, budget: &Budget) -> Result<(Self, Vec<Table<'a>>)> {
        let events = model.events.len();
        let has_timers = makeup.has_timers() && model.kind() == Kind::Bounded;
        let in_plant = model.in_plant();
        // By event. Only one that has a timer in this product has bounds here.
        let mut bounds: Vec<Option<Bounds>> = Vec::with_capacity(events);
        for outcomes in model.outcomes() {
            let is_timed = has_timers && outcomes.events().any(|event| in_plant[event]);
            bounds.extend(outcomes.events().map(|event| model.events[event].bounds.filter(|_| is_timed)));
        }

        let is_unfolded = choose_unfolded(model);
        let layout = lay_out(model, makeup, &is_unfolded, &bounds);
        // States of several words share one compiled loop for one and two words of events.
        let set_words = events.div_ceil(64).max(layout.words.min(2));
        let mut timers = Vec::with_capacity(events);
        for outcomes in model.outcomes() {
            let first = outcomes.first();
            let timer = Timer::new(bounds[first], layout.timers[first], outcomes.are_several());
            timers.extend(outcomes.events().map(|_| timer));
        }

        let mut initial = vec![0; layout.words];
        let mut room = Room::new(budget)?;
        let mut components = Vec::new();
        let mut tables = Vec::new();
        let mut situation = Situation::initial(model);

        for (index, block) in model.blocks.iter().enumerate() {
            let Some(field) = layout.tabled[index] else { continue };
            field.fill(&mut initial, block.initial as u64);
            let table = if is_unfolded[index] {
                unfolded(model, index, &layout, field, &mut situation, budget)?
            } else if let Some(clock) = tabled_clock(block) {
                of_deadline(block, clock, field, budget)?
            } else {
                skeleton(block, field)
            };
            let component =
                Component::new(index, block.role, &table, is_unfolded[index], set_words, &timers, &mut room)?;
            components.push(component);
            tables.push(table);
        }

        for (variable, field) in model.variables.iter().zip(&layout.variables) {
            if let Some(field) = field {
                field.fill(&mut initial, variable.initial.abs_diff(variable.least).into());
            }
        }

        let set = |has: &dyn Fn(EventId) -> bool| event_set(model, set_words, has);
        let rules = Rules {
            guards: Guards::new(model, &layout, &components, &timers, &mut room)?,
            shared_timers: shared_timers(model, &components, &tables, &timers),
            counters: counters(model, &layout),
            makeup,
            initial,
            events,
            set_words,
            uncontrollable: set(&|event| event != TICK && !model.events[event].prohibitible),
            forcible: set(&|event| model.events[event].forcible),
            possible: set(&|event| in_plant[event] || event == TICK && has_timers),
            constrained: set(&|event| bounds[event].is_some_and(|bounds| bounds != Bounds::default())),
            timers,
            components,
            layout,
            _held: room.into_held(),
        };
        Ok((rules, tables))
    }

    /// Whether the tables alone cannot make a step.
    pub fn needs_code(&self) -> bool {
        !self.guards.is_empty() || !self.shared_timers.is_empty()
    }

    /// Clears in `key` the timers of the events that a component refuses at a location. Those are not defined
    /// there, so their timers neither keep their count nor age.
    pub fn clear_idle_timers(&self, component: &Component, location: usize, key: &mut [u64]) {
        let permits = component.permits(location, self.set_words);
        for &event in &component.timed {
            if !contains(permits, event) {
                self.timers[event].field.clear(key);
            }
        }
    }

    /// For looking at single states. Exploration has the same in tables.
    pub fn options(&self, key: &[u64], options: &mut Options) {
        let Options { defined, in_plant, allowed, plant_marked, scratch } = options;
        defined.clone_from(&self.possible);
        allowed.clone_from(&self.possible);
        self.guards.prepare(scratch);
        *plant_marked = self.guards.is_marked(key, false, scratch);
        for component in &self.components {
            let location = component.field.get(key);
            let permits = component.permits(location, self.set_words);
            intersect(if component.is_spec { allowed } else { defined }, permits);
            *plant_marked &= component.is_spec || component.marked[location];
        }

        self.guards.restrict(key, defined, allowed, scratch);
        in_plant.clone_from(defined);
        for event in members(defined) {
            self.timers[event].restrict(event, self.timers[event].field.get(key), in_plant);
        }
    }
}
