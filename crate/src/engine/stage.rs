//! The graphs of a model, and the engines that hold them.

use super::Makeup;
use serde::Deserialize;

data! {
    /// One of the graphs of a model.
    #[derive(Copy, Default, Eq, Hash, Deserialize)]
    #[serde(rename_all = "snake_case")]
    pub enum Stage {
        /// The product of the plant blocks, without time.
        Activity,
        /// The activity graph with timers and `tick`.
        Timed,
        /// The largest part of the timed graph under the specs that is controllable and nonblocking.
        #[default]
        Supervisor,
        /// The supervisor without `tick`, minimised.
        Projected,
        /// The plant under the local automata.
        Decentralized,
        /// One block, by its place in [`Outline::blocks`](crate::Outline::blocks).
        Block(usize),
        /// One local automaton, by its place in [`Localization::locals`](crate::Localization::locals).
        Local(usize),
    }

    /// One of the two engines.
    #[derive(Copy, Default, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum EngineKind {
        /// States are explored one by one, and have numbers.
        #[default]
        Explicit,
        /// States are handled in whole [`Sets`].
        Symbolic,
    }

    /// How the symbolic engine stores its sets of states.
    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum Sets {
        /// Decision diagrams, which suit many components.
        Diagrams,
        /// Bounds on clocks and on their differences, which suit long waits.
        Zones,
    }
}

impl Stage {
    /// For the stages that either engine can hold.
    pub(crate) fn product(self) -> Option<Makeup> {
        match self {
            Stage::Activity => Some(Makeup::Activities),
            Stage::Timed => Some(Makeup::TimedPlant),
            Stage::Supervisor => Some(Makeup::TimedPlantAndSpecs),
            _ => None,
        }
    }
}
