//! The worst case of every mode switch.

use super::{GuaranteeCounts, Workspace};
use crate::analysis::switches::{Exit, survey};
use crate::engine::Stage;
use crate::error::Result;
use crate::model::{Forcing, Term};

data! {
    /// One event that leaves one mode, and its guarantee from anywhere in that mode.
    pub struct Switch {
        /// The `reconfiguration` block.
        pub block: String,
        /// Its state.
        pub mode: String,
        /// The event that leaves it.
        pub event: String,
        /// The modes that it leads to. Only guards make them several.
        pub next_modes: Vec<String>,
        /// Being in this mode, as the condition of a question.
        pub condition: String,
        /// How many states of the supervisor are in this mode, and how many of those have a guarantee.
        pub exact: GuaranteeCounts,
        /// The most ticks from any of them. `None` if one loses, or there is none.
        pub worst_ticks: Option<usize>,
    }
}

impl Workspace {
    /// A row for each mode and each event that leaves it.
    pub fn switches(&self, forcing: Forcing) -> Result<Vec<Switch>> {
        let row = |Exit { block, mode, event, targets, states, winning, worst_ticks }| {
            let (condition, block) =
                (self.model().show(&Term::Is(block, mode as u32).into()), &self.model().blocks[block]);
            Switch {
                block: block.name.clone(),
                mode: block.states[mode].clone(),
                event: self.model().name(event),
                next_modes: targets.iter().map(|&next| block.states[next].clone()).collect(),
                condition,
                exact: GuaranteeCounts { winning, states },
                worst_ticks: worst_ticks.map(|ticks| ticks as usize),
            }
        };
        Ok(survey(&*self.engine(Stage::Supervisor)?, forcing, &self.budget)?.into_iter().map(row).collect())
    }
}
