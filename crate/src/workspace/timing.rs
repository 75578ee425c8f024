//! Where the ticks of a run go.

use super::memory::state_bytes;
use super::run::UNFOLDED_STEPS;
use super::{State, Workspace};
use crate::analysis::timing::{Arrival, Delay, Gap, Share, Stretch, Track, break_down};
use crate::engine::{Stage, Word};
use crate::error::Result;
use crate::model::{Block, Coordinate, EventId, Model, Role, TICK};
use crate::wording::{self, runs};

options! {
    /// Any run of a stage: a path, a play or a simulation.
    #[derive(Default)]
    pub struct RunRequest {
        /// The graph that it runs in.
        pub stage: Stage,
        /// The state where it starts.
        pub source: usize,
        /// Each is a name, or a wait such as `tick×120`.
        pub events: Vec<String>,
        /// The event that the run leads up to, which its last ticks wait for.
        pub wanted: Option<String>,
    }
}

data! {
    /// Where the ticks of a run go.
    pub struct Timing {
        /// One for each event other than `tick`, and a last one for the wanted event. Their ticks add up
        /// to the run's.
        pub waits: Vec<Wait>,
        /// The same ticks by event, most first.
        pub totals: Vec<Total>,
        /// One for each block that has states, and one for each variable.
        pub lanes: Vec<Lane>,
        /// The source, and the state after each of the request's `events`. After 20,000, those inside a wait that
        /// is spelt out tick by tick are left out.
        pub states: Vec<State>,
    }

    /// The ticks of a run that are spent on one event's bound, or else waiting for it.
    pub struct Total {
        /// `None` for ticks that end a run while no bound is running.
        pub event: Option<String>,
        /// How many they are.
        pub ticks: usize,
    }

    /// The ticks since the event before.
    pub struct Wait {
        /// `None` for the ticks that end a run with no wanted event.
        pub event: Option<String>,
        /// How many they are.
        pub ticks: usize,
        /// In the order of time.
        pub causes: Vec<WaitCause>,
    }

    /// Some ticks of a wait that have one cause.
    pub struct WaitCause {
        /// The cause.
        pub delay: Delay,
        /// The event whose bound these ticks are spent on.
        pub bound: Option<String>,
        /// How many they are.
        pub ticks: usize,
        /// The cause in words.
        pub reason: String,
    }

    /// What one block or variable does during a run.
    pub struct Lane {
        /// The block's name.
        pub block: String,
        /// The block's role.
        pub role: Role,
        /// The variable of that block that the lane follows, in place of its states.
        pub variable: Option<String>,
        /// In the order of time.
        pub stays: Vec<Stay>,
    }

    /// A block stays in one state while ticks `from_tick + 1` to `to_tick` pass.
    pub struct Stay {
        /// The name of that state, or the value of a variable. A deadline of more than 100 ticks has one stay while it
        /// runs, which is named by its first and its last count, as `0..450`.
        pub state: String,
        /// The ticks before it.
        pub from_tick: usize,
        /// The ticks before the next.
        pub to_tick: usize,
        /// How many of the request's `events` come before it.
        pub from_step: usize,
    }
}

impl Workspace {
    /// Breaks a run down into waits and lanes. A stage without timers, such as the projection, has neither.
    pub fn timing(&self, request: &RunRequest) -> Result<Timing> {
        self.ask(request.stage, || self.find_timing(request))
    }

    fn find_timing(&self, request: &RunRequest) -> Result<Timing> {
        let engine = self.engine(request.stage)?;
        let source = self.existing(&*engine, request.stage, request.source)?;
        let word = self.word(&request.events)?;
        let wanted = request.wanted.as_deref().map(|name| self.event(name)).transpose()?;
        let found = break_down(&*engine, source, &joined(&word), wanted, &self.budget)?;
        let found = found.map_err(|stuck| wording::stuck(&*engine, stuck))?;

        let _held = self.budget.hold_each(found.states.len(), state_bytes(&*engine))?;
        let steps_before = steps_before(&word);
        Ok(Timing {
            totals: found.totals().into_iter().map(|share| self.total(share)).collect(),
            waits: found.gaps.iter().map(|gap| self.gap(gap)).collect(),
            lanes: found
                .tracks
                .iter()
                .map(|track| lane(engine.model(), track, found.ticks, &steps_before))
                .collect(),
            states: found.states.iter().map(|&state| State::new(&*engine, state)).collect::<Result<_>>()?,
        })
    }

    fn total(&self, Share { event, ticks }: Share) -> Total {
        Total { event: event.map(|event| self.model().name(event)), ticks }
    }

    fn gap(&self, Gap { event, stretches }: &Gap) -> Wait {
        let cause = |&Stretch { cause, ticks }: &Stretch| WaitCause {
            delay: cause.delay,
            bound: cause.bound.map(|event| self.model().name(event)),
            ticks,
            reason: runs::delay(self.model(), cause, *event),
        };
        let ticks = stretches.iter().map(|stretch| stretch.ticks).sum();
        Wait {
            event: event.map(|event| self.model().name(event)),
            ticks,
            causes: stretches.iter().map(cause).collect(),
        }
    }
}

/// Whether the state after so many entries lies late in a long run, and between two single ticks.
fn is_left_out(word: &Word, place: usize) -> bool {
    place > UNFOLDED_STEPS && word.get(place - 1..=place) == Some(&[(TICK, 1); 2])
}

/// With one entry for the ticks between which no state is given.
fn joined(word: &Word) -> Vec<(EventId, usize)> {
    let mut joined: Vec<(EventId, usize)> = Vec::new();
    for (place, &entry) in word.iter().enumerate() {
        match joined.last_mut() {
            Some((_, ticks)) if is_left_out(word, place) => *ticks += 1,
            _ => joined.push(entry),
        }
    }
    joined
}

/// For each entry of a word that has been followed.
fn steps_before(word: &Word) -> Vec<usize> {
    let mut before = Vec::with_capacity(word.len());
    let mut steps = 0;
    for (_, times) in word {
        before.push(steps);
        steps += times;
    }
    before
}

fn lane(
    model: &Model,
    &Track { part, ref arrivals, .. }: &Track,
    ticks: usize,
    steps_before: &[usize],
) -> Lane {
    let block = &model.blocks[part.block(model)];
    let variable = match part {
        Coordinate::Location(_) => None,
        Coordinate::Variable(id) => Some(model.variables[id].name.clone()),
    };
    let ends = arrivals.iter().skip(1).map(|next| next.tick).chain([ticks]);
    let stays = arrivals.iter().zip(ends).map(|(arrival, to_tick)| Stay {
        state: stay_name(block, part, arrival),
        from_tick: arrival.tick,
        to_tick,
        from_step: steps_before.partition_point(|&steps| steps < arrival.steps),
    });
    Lane { block: block.name.clone(), role: block.role, variable, stays: stays.collect() }
}

fn stay_name(block: &Block, part: Coordinate, &Arrival { value, last_value, .. }: &Arrival) -> String {
    let name = |location: i64| block.state_name(location as usize).into_owned();
    match part {
        Coordinate::Variable(_) => value.to_string(),
        Coordinate::Location(_) if last_value == value => name(value),
        Coordinate::Location(_) => format!("{}..{}", name(value), name(last_value)),
    }
}
