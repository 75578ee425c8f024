//! What can be said of a model before any question is asked.

use super::{Stage, Workspace};
use crate::diagnostic::Diagnostic;
use crate::error::Result;
use crate::explicit::graph::search::{cycle_without_tick, shortest_word};
use crate::language;
use crate::model::{Event, Kind, Problem, Role};

data! {
    /// What a model declares.
    pub struct Outline {
        pub kind: Kind,
        /// Without `tick`.
        pub events: Vec<Event>,
        /// The events that change the mode.
        pub reconfiguration_events: Vec<String>,
        pub blocks: Vec<BlockOutline>,
        pub problems: Vec<Problem>,
    }

    pub struct BlockOutline {
        pub name: String,
        pub role: Role,
        pub states: usize,
        pub transitions: usize,
    }
}

impl Workspace {
    pub fn outline(&self) -> Outline {
        let changes_mode = self.model.changes_mode();
        let blocks = self.model.blocks.iter().map(|block| BlockOutline {
            name: block.name.clone(),
            role: block.role,
            states: block.states.len(),
            transitions: block.transitions.len(),
        });
        Outline {
            kind: self.model.kind(),
            events: self.model.declared().to_vec(),
            reconfiguration_events: self
                .model
                .names(self.model.event_ids().skip(1).filter(|&event| changes_mode[event])),
            blocks: blocks.collect(),
            problems: self.model.problems.clone(),
        }
    }

    /// The warnings that the text alone shows.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// A warning if the timed graph has a cycle without `tick`. This may build the timed graph.
    pub fn time_warning(&self) -> Result<Option<Diagnostic>> {
        let model = &self.model;
        // An event with a lower bound needs a tick before it can occur again, so it is on no such cycle.
        let can_repeat_at_once = |event: &Event| event.bounds.is_none_or(|bounds| bounds.lower == 0);
        if model.kind() == Kind::Untimed || !model.declared().iter().any(can_repeat_at_once) {
            return Ok(None);
        }
        let timed = self.build(Stage::Timed)?;
        let Some((state, cycle)) = cycle_without_tick(timed.graph(), &self.budget)? else { return Ok(None) };
        let lead = shortest_word(timed.graph(), state, &self.budget)?;
        let start = if lead.is_empty() {
            "from the start".to_owned()
        } else {
            format!("after `{}`", model.brief_word(&lead))
        };
        let message = format!(
            "time can stop: {start}, the cycle `{}` can repeat for ever with no tick",
            model.brief_word(&cycle)
        );
        let help = match model.kind() {
            Kind::Bounded => "Give one event of the cycle a lower bound of 1 or more.",
            _ => "Put a `tick` into the cycle.",
        };
        Ok(Some(language::warning_at_event(&self.source, &model.events[cycle[0]].name, message, help)))
    }
}
