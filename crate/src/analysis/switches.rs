//! Every way out of every mode, with its worst case. That takes one game for each event.

use crate::budget::Budget;
use crate::engine::{Aim, Census, Count, Engine, Selection};
use crate::error::Result;
use crate::model::{Block, EventId, Forcing, Role, Term, Transition};

pub(crate) struct Exit {
    /// A `reconfiguration` block, by its place in the model.
    pub block: usize,
    pub mode: usize,
    pub event: EventId,
    /// Guards may give an event several.
    pub targets: Vec<usize>,
    pub states: Count,
    pub winning: Count,
    pub worst_ticks: Option<u32>,
}

/// By block, then by mode, and then by event.
pub(crate) fn survey(supervisor: &dyn Engine, forcing: Forcing, budget: &Budget) -> Result<Vec<Exit>> {
    let mut exits = Vec::new();
    for (place, block) in supervisor.model().blocks.iter().enumerate() {
        if block.role == Role::Reconfiguration {
            exits.extend(exits_of(place, block));
        }
    }
    if supervisor.is_empty() {
        return Ok(exits);
    }

    // An engine keeps its latest game, so the exits on one event go together.
    let mut by_event: Vec<&mut Exit> = exits.iter_mut().collect();
    by_event.sort_by_key(|exit| exit.event);
    let total = by_event.len();
    for (done, exit) in by_event.into_iter().enumerate() {
        budget.report("surveying the switches", done, Some(total));
        exit.measure(supervisor, forcing)?;
    }
    Ok(exits)
}

/// With nothing measured yet.
fn exits_of(place: usize, block: &Block) -> Vec<Exit> {
    let mut leaving: Vec<&Transition> =
        block.transitions.iter().filter(|step| step.from != step.to).collect();
    leaving.sort_unstable_by_key(|step| (step.from, step.event, step.to));

    let mut exits = Vec::new();
    for alike in leaving.chunk_by(|one, other| one.from == other.from && one.event == other.event) {
        let mut targets: Vec<usize> = alike.iter().map(|step| step.to).collect();
        targets.dedup();
        exits.push(Exit {
            block: place,
            mode: alike[0].from,
            event: alike[0].event,
            targets,
            states: Count::default(),
            winning: Count::default(),
            worst_ticks: None,
        });
    }
    exits
}

impl Exit {
    fn measure(&mut self, supervisor: &dyn Engine, forcing: Forcing) -> Result<()> {
        let game = supervisor.game(&Aim { targets: Selection::Enabling(self.event), forcing })?;
        let in_mode = Selection::Meeting(Term::Is(self.block, self.mode as u32).into());
        let Census { survey, states, winning } = game.census(&in_mode.once_started(supervisor.model()))?;
        if survey.loser.is_none()
            && let Some(slowest) = survey.slowest
        {
            self.worst_ticks = game.promise(slowest)?.map(|promise| promise.ticks);
        }
        self.states = states;
        self.winning = winning;
        Ok(())
    }
}
