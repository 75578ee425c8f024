//! The untimed product of the blocks. Each of its states is a [place](super::place).
//!
//! The values of a single state are its place, and then its clocks.

use super::meter::Meter;
use super::place::{Arrival, Clock, Counter, Expiry, Place, Transition};
use super::zone::{Bound, FREE, UNBOUNDED, Zone};
use crate::budget::Room;
use crate::engine::Makeup;
use crate::error::{Error, Result};
use crate::model::{Bounds, DeadlineClock, EventId, Model, Situation, Stepper, TICK};
use crate::symbolic::exploration::stepper_for;
use std::collections::HashMap;
use std::rc::Rc;

/// The cost of a zone grows with the cube of its clocks, and that of a count faster still. A count keeps a set of
/// clocks in 64 bits.
const MOST_CLOCKS: usize = 60;
/// A place in the list and in the map, and an edge at both its ends, beside the numbers that they hold.
const PLACE_BYTES: usize = 512;
const EDGE_BYTES: usize = 192;
/// Taking a step takes about as long as this much work on zones, beside one for each so many numbers of a state.
const WORK_PER_STEP: usize = 4;
const NUMBERS_PER_WORK: usize = 16;

pub(super) struct Product {
    pub stepper: Rc<Stepper>,
    pub meter: Meter,
    /// The initial one is the first.
    pub places: Vec<Place>,
    numbers: HashMap<Rc<Situation>, usize>,
    /// All that the model has, in the order of their counters.
    clocks: Vec<Clock>,
    /// With every event's lower bound run out.
    ready: Situation,
    room: Room,
}

/// Refuses a model in which a tick does more than advance clocks.
pub(super) fn check_ticks(model: &Model) -> Result<()> {
    for block in &model.blocks {
        let mut ticks = block.transitions.iter().filter(|step| step.event == TICK);
        let has_updates = |step| block.action(step).is_some_and(|action| !action.updates.is_empty());
        if ticks.any(|step| step.from != step.to || has_updates(step)) {
            return Err(Error::Input(format!(
                "zones cannot hold this model, since `{}` counts ticks itself: use another engine, or write that \
                 as bounds or as `require … within`",
                block.name
            )));
        }
    }
    Ok(())
}

/// The longest bound or deadline of a stage. `None` if it has none, or if zones cannot hold it.
pub(crate) fn longest_clock(stepper: &Rc<Stepper>, makeup: Makeup) -> Option<u32> {
    let model = &stepper_for(stepper, makeup).model;
    check_ticks(model).ok()?;
    model.horizons().max().filter(|&ticks| ticks > 0)
}

/// All that a model has, in the order of their counters.
fn clocks_of(model: &Model) -> Vec<Clock> {
    let mut clocks = Vec::new();
    for timer in model.outcomes().map(|outcomes| outcomes.first()) {
        let bounds = model.bounds(timer);
        if bounds != Bounds::default() {
            clocks.push(Clock {
                counter: Counter::Timer(timer),
                lower: bounds.lower.into(),
                horizon: bounds.horizon().into(),
                expiry: if bounds.upper.is_some() { Expiry::EventIsDue } else { Expiry::Nothing },
            });
        }
    }
    for (index, block) in model.blocks.iter().enumerate() {
        if let Some(deadline) = &block.extras.deadline {
            clocks.push(Clock {
                counter: Counter::Deadline(index),
                lower: 0,
                horizon: deadline.ticks.into(),
                expiry: if deadline.is_binding { Expiry::SpecRefusesTick } else { Expiry::Nothing },
            });
        }
    }
    clocks
}

impl Product {
    /// With only the initial place, which is not yet expanded.
    pub fn new(stepper: Rc<Stepper>, meter: Meter) -> Result<Self> {
        let model = &*stepper.model;
        let initial = stepper.initial();
        let elapsed = model.event_ids().map(|event| model.bounds(event).lower).collect();
        let mut product = Product {
            places: Vec::new(),
            numbers: HashMap::new(),
            clocks: clocks_of(model),
            ready: Situation { elapsed, ..initial.clone() },
            room: Room::new(&meter.budget)?,
            meter,
            stepper,
        };
        product.meet(&initial)?;
        Ok(product)
    }

    /// Finds all places, breadth first, unless they are more than the most or the limit of states. No edge leads on from
    /// one where `ends_at` holds.
    pub fn explore(
        &mut self,
        ends_at: &dyn Fn(&Stepper, &Situation) -> bool,
        most_places: usize,
    ) -> Result<()> {
        let most_places = most_places.min(self.meter.budget.limits.max_states);
        let stepper = self.stepper.clone();
        let mut here = self.ready.clone();
        let mut next = self.ready.clone();

        let mut source = 0;
        while let Some(place) = self.places.get(source) {
            here.locations.clone_from(&place.situation.locations);
            here.values.clone_from(&place.situation.values);
            let is_end = ends_at(&stepper, &here);
            self.meter.spend(stepper.model.events.len())?;

            for event in stepper.model.event_ids().skip(1) {
                if !stepper.is_defined(&here, event) {
                    continue;
                }
                let mut arrival = None;
                if !is_end && stepper.step_into(&here, event, &mut next) {
                    arrival = Some(self.arrive(source, event, &next)?);
                }
                let place = &mut self.places[source];
                let timer = place.number_of(Counter::Timer(stepper.timer(event))).unwrap_or(0);
                let guard = Bound::at_least(timer, stepper.model.bounds(event).lower.into());
                self.room.add(EDGE_BYTES + 2 * size_of::<usize>() * place.clocks.len())?;
                place.edges.push(Transition { event, guard, arrival });
            }
            source += 1;
            if self.places.len() > most_places {
                return Err(Error::StateLimit { limit: most_places });
            }
        }
        Ok(())
    }

    /// For the edge that is next to be added to the source.
    fn arrive(&mut self, source: usize, event: EventId, situation: &Situation) -> Result<Arrival> {
        let place = self.meet(situation)?;
        let edge = self.places[source].edges.len();
        self.places[place].entries.push((source, edge));

        let own_timer = Counter::Timer(self.stepper.timer(event));
        let renaming = |of: &Place, into: &Place, otherwise: usize| {
            let number = |clock: &Clock| into.number_of(clock.counter).filter(|_| clock.counter != own_timer);
            let numbers = of.clocks.iter().map(|clock| number(clock).unwrap_or(otherwise));
            [0].into_iter().chain(numbers).chain([into.clocks.len() + 1]).collect()
        };
        let from = &self.places[source];
        let to = &self.places[place];
        Ok(Arrival { place, continued: renaming(to, from, 0), successors: renaming(from, to, FREE) })
    }

    /// The number of a place, which is added if it is new. No deadline may have counted a tick.
    fn meet(&mut self, situation: &Situation) -> Result<usize> {
        let key = without_timers(situation);
        let numbers = key.numbers().count();
        self.meter.spend(WORK_PER_STEP + numbers / NUMBERS_PER_WORK)?;
        if let Some(&known) = self.numbers.get(&key) {
            return Ok(known);
        }

        self.meter.spend(self.clocks.len())?;
        let clocks: Box<[Clock]> =
            self.clocks.iter().copied().filter(|clock| self.runs(clock, &key)).collect();
        if clocks.len() > MOST_CLOCKS {
            return Err(Error::TooLarge(format!("zones take at most {MOST_CLOCKS} clocks that run at once")));
        }
        let most = clocks.iter().map(|clock| if clock.is_bounded() { clock.horizon } else { UNBOUNDED });
        let most: Vec<i64> = [0].into_iter().chain(most).collect();
        let universe = Zone::between(&vec![0; most.len()], &most);
        self.room.add(PLACE_BYTES + numbers * size_of::<u32>() + size_of_val(&*clocks) + universe.bytes())?;

        let plant_ticks = self.stepper.is_defined(&key, TICK);
        let can_wait = plant_ticks && self.stepper.refusers(&key, TICK, true).next().is_none();
        let situation = Rc::new(key);
        self.numbers.insert(situation.clone(), self.places.len());
        let place = Place {
            situation,
            clocks,
            universe,
            plant_ticks,
            can_wait,
            edges: Vec::new(),
            entries: Vec::new(),
        };
        self.room.push(&mut self.places, place)?;
        Ok(self.places.len() - 1)
    }

    fn runs(&self, clock: &Clock, situation: &Situation) -> bool {
        match clock.counter {
            Counter::Timer(timer) => {
                let mut outcomes = self.model().outcomes_with(timer).events();
                outcomes.any(|outcome| self.stepper.is_defined(situation, outcome))
            }
            Counter::Deadline(block) => situation.locations[block] != DeadlineClock::OFF,
        }
    }

    pub fn model(&self) -> &Model {
        &self.stepper.model
    }

    /// The places that lead to one by some edges. `counts` takes a place, and the place of an edge among those there.
    pub fn sources_of(
        &self,
        place: usize,
        counts: impl Fn(usize, usize) -> bool,
    ) -> impl Iterator<Item = usize> {
        let entries = self.places[place].entries.iter();
        entries.filter(move |&&(source, edge)| counts(source, edge)).map(|&(source, _)| source)
    }

    /// Takes the situation of a place, which may be one of another product of the same blocks.
    pub fn find(&self, situation: &Situation) -> Option<usize> {
        self.numbers.get(situation).copied()
    }

    /// A state whose place is not in the product gets values that no set has.
    pub fn values(&self, situation: &Situation) -> Vec<u32> {
        let mut key = without_timers(situation);
        for clock in &self.clocks {
            if let Counter::Deadline(block) = clock.counter {
                key.locations[block] = key.locations[block].min(DeadlineClock::STARTED);
            }
        }
        let Some(place) = self.find(&key) else { return vec![u32::MAX] };

        let mut values = vec![place as u32];
        for clock in &self.places[place].clocks {
            values.push(match clock.counter {
                Counter::Timer(timer) => situation.elapsed[timer],
                Counter::Deadline(block) => situation.locations[block] - DeadlineClock::STARTED,
            });
        }
        values
    }

    pub fn situation(&self, state: &[u32]) -> Situation {
        let place = &self.places[state[0] as usize];
        let mut situation =
            Situation { elapsed: vec![0; self.ready.elapsed.len()], ..(*place.situation).clone() };
        for (clock, &value) in place.clocks.iter().zip(&state[1..]) {
            match clock.counter {
                Counter::Timer(timer) => situation.elapsed[timer] = value,
                Counter::Deadline(block) => situation.locations[block] += value,
            }
        }
        situation
    }
}

fn without_timers(situation: &Situation) -> Situation {
    Situation {
        locations: situation.locations.clone(),
        values: situation.values.clone(),
        elapsed: Vec::new(),
    }
}

/// The place of a state, and its clocks from clock 0 on.
pub(super) fn locate(state: &[u32]) -> (usize, Vec<i64>) {
    let mut point: Vec<i64> = state.iter().map(|&value| value.into()).collect();
    point[0] = 0;
    (state[0] as usize, point)
}
