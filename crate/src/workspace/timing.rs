//! Where the ticks of a run go.

use super::solve::MOST_EXPLAINED_STEPS;
use super::states::existing;
use super::{Built, Stage, State, Workspace};
use crate::analysis::timing::{Delay, Gap, gaps};
use crate::error::Result;
use crate::explicit::graph::{Edge, StateNumber};
use crate::model::{EventId, Role, TICK};

options! {
    /// Any run of a stage: a path, a play or a simulation.
    #[derive(Default)]
    pub struct RunRequest {
        pub stage: Stage,
        pub source: usize,
        pub events: Vec<String>,
        /// The event that the run leads up to, which its last ticks wait for.
        pub wanted: Option<String>,
    }
}

data! {
    pub struct Timing {
        /// One for each event other than `tick`, and a last one for the wanted event. Their ticks add up
        /// to the run's.
        pub waits: Vec<Wait>,
        /// One for each block.
        pub lanes: Vec<Lane>,
        /// The source, and the state after each step, for up to 2,000 steps.
        pub states: Vec<State>,
    }

    /// The ticks since the event before.
    pub struct Wait {
        /// `None` for the ticks that end a run with no wanted event.
        pub event: Option<String>,
        pub ticks: usize,
        pub causes: Vec<WaitCause>,
    }

    pub struct WaitCause {
        pub delay: Delay,
        pub ticks: usize,
        pub reason: String,
    }

    /// What one block does during a run.
    pub struct Lane {
        pub block: String,
        pub role: Role,
        pub stays: Vec<Stay>,
    }

    /// A block stays in one state while ticks `from_tick + 1` to `to_tick` pass.
    pub struct Stay {
        pub state: String,
        pub from_tick: usize,
        pub to_tick: usize,
        /// How many steps of the run come before it.
        pub from_step: usize,
    }
}

impl Workspace {
    /// Breaks a run down into waits and lanes. A stage without timers, such as the projection, has neither.
    pub fn timing(&self, request: &RunRequest) -> Result<Timing> {
        let built = self.build(request.stage)?;
        let source = existing(built.graph(), request.source)?;
        let run = self.follow(built.graph(), source, &self.events(&request.events)?)?;
        let wanted = request.wanted.as_deref().map(|name| self.event(name)).transpose()?;
        let gaps = built
            .product()
            .map(|product| gaps(&self.model, product, source, &run, wanted))
            .unwrap_or_default();
        let visited = std::iter::once(source).chain(run.iter().map(|edge| edge.target));
        Ok(Timing {
            waits: gaps.iter().map(|gap| self.wait(gap)).collect(),
            lanes: (0..built.model.blocks.len())
                .filter_map(|block| lane(&built, block, source, &run))
                .collect(),
            states: visited.take(MOST_EXPLAINED_STEPS + 1).map(|state| built.describe(state)).collect(),
        })
    }

    fn wait(&self, Gap { event, delays }: &Gap) -> Wait {
        let causes = delays.iter().map(|&(delay, ticks)| WaitCause {
            delay,
            ticks,
            reason: self.delay_in_words(delay, *event),
        });
        let ticks = delays.iter().map(|(_, ticks)| ticks).sum();
        Wait { event: event.map(|event| self.model.name(event)), ticks, causes: causes.collect() }
    }

    fn delay_in_words(&self, delay: Delay, event: Option<EventId>) -> String {
        let Some(event) = event.map(|event| &self.model.events[event]) else {
            return "no event follows".into();
        };
        let (name, bounds) = (&event.name, event.bounds.unwrap_or_default());
        match delay {
            Delay::LowerBound => format!("the lower bound of {name} {bounds}"),
            Delay::UpperBound => format!("the plant's choice, within the upper bound of {name} {bounds}"),
            Delay::Disabled => format!("the supervisor disables {name} until then"),
            Delay::Plant => format!("the plant's own ticks lead up to {name}"),
            Delay::Unforced => format!("no bound: {name} could already occur"),
        }
    }
}

fn lane(built: &Built, index: usize, source: StateNumber, run: &[Edge]) -> Option<Lane> {
    let block = &built.model.blocks[index];
    let stay = |location: usize, tick, from_step| Stay {
        state: block.states[location].clone(),
        from_tick: tick,
        to_tick: tick,
        from_step,
    };
    let mut location = built.location(source, index)?;
    let (mut stays, mut current) = (Vec::new(), stay(location, 0, 0));
    for (step, edge) in run.iter().enumerate() {
        current.to_tick += usize::from(edge.event == TICK);
        if std::mem::replace(&mut location, built.location(edge.target, index)?) != location {
            let next = stay(location, current.to_tick, step + 1);
            stays.push(std::mem::replace(&mut current, next));
        }
    }
    stays.push(current);
    Some(Lane { block: block.name.clone(), role: block.role, stays })
}
