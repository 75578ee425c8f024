//! For a simulation: lets time pass in one call.

use super::Workspace;
use crate::analysis::waiting::{WaitEnd, Waited, ticks_under_strategy, wait_for, wait_for_change};
use crate::engine::Stage;
use crate::error::Result;
use crate::model::Question;

impl Workspace {
    /// How long the supervisor can wait in a state: for up to `ticks` or, with none, until other events can occur.
    /// Under the strategy of a question, the wait also ends where that decides anew.
    pub fn wait(&self, state: usize, ticks: Option<usize>, strategy: Option<&Question>) -> Result<Waited> {
        self.ask(Stage::Supervisor, || {
            let supervisor = self.engine(Stage::Supervisor)?;
            let state = self.existing(&*supervisor, Stage::Supervisor, state)?;
            let free = match ticks {
                Some(ticks) => wait_for(&*supervisor, state, ticks, &self.budget)?,
                None => wait_for_change(&*supervisor, state, &self.budget)?,
            };

            let Some(question) = strategy else { return Ok(free) };
            let placed = self.place(question, Stage::Supervisor)?.expect("the supervisor has a state");
            let ticks = ticks_under_strategy(&placed, state, free.ticks)?;
            Ok(if ticks < free.ticks { Waited { ticks, end: Some(WaitEnd::Strategy) } } else { free })
        })
    }
}
