//! Every way out of every mode, with its worst case. That takes one game for each event.

use crate::budget::Budget;
use crate::engine::{Aim, Count, Engine, Selection};
use crate::error::Result;
use crate::model::{EventId, Forcing, Model, Role, Term};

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

fn exits(model: &Model) -> Vec<Exit> {
    let mut exits: Vec<Exit> = Vec::new();
    for (block, own) in model.blocks.iter().enumerate().filter(|(_, own)| own.role == Role::Reconfiguration) {
        let leaving = own.transitions.iter().filter(|step| step.from != step.to);
        let mut steps: Vec<_> = leaving.map(|step| (step.from, step.event, step.to)).collect();
        steps.sort_unstable();
        steps.dedup();
        exits.extend(steps.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).map(|alike| Exit {
            block,
            mode: alike[0].0,
            event: alike[0].1,
            targets: alike.iter().map(|step| step.2).collect(),
            states: Count::default(),
            winning: Count::default(),
            worst_ticks: None,
        }));
    }
    exits
}

/// By block, then by mode, and then by event.
pub(crate) fn survey(supervisor: &dyn Engine, forcing: Forcing, budget: &Budget) -> Result<Vec<Exit>> {
    let mut exits = exits(supervisor.model());
    let mut by_event: Vec<&mut Exit> = exits.iter_mut().filter(|_| !supervisor.is_empty()).collect();
    by_event.sort_by_key(|exit| exit.event);
    let total = by_event.len();
    for (done, exit) in by_event.into_iter().enumerate() {
        budget.report("surveying the switches", done, Some(total));
        let game = supervisor.game(&Aim { targets: Selection::Enabling(exit.event), forcing })?;
        let survey = game.survey(&Selection::Meeting(Term::Is(exit.block, exit.mode as u32).into()))?;
        let slowest = survey.slowest.filter(|_| survey.loser.is_none()).map(|state| game.promise(state));
        exit.worst_ticks = slowest.transpose()?.flatten().map(|promise| promise.ticks);
        (exit.states, exit.winning) = (survey.states, survey.winning);
    }
    Ok(exits)
}
