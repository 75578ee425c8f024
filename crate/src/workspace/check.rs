//! What can be said of a model before any question is asked.

use super::Workspace;
use crate::budget::Budget;
use crate::diagnostic::Diagnostic;
use crate::error::Result;
use crate::explicit::time_stop;
use crate::language;
use crate::model::{Constant, Event, Kind, Problem, Requirement, Role, Variable, VariableId};
use crate::wording;

/// The most states that the search for a cycle without `tick` may take, when it is a courtesy.
const TIME_CHECK_STATES: usize = 500_000;

data! {
    /// What a model declares.
    pub struct Outline {
        /// How it speaks of time.
        pub kind: Kind,
        /// Without `tick`.
        pub events: Vec<Event>,
        /// The events that change the mode.
        pub reconfiguration_events: Vec<String>,
        /// In the order of the text.
        pub blocks: Vec<BlockOutline>,
        /// The saved questions.
        pub problems: Vec<Problem>,
        /// In the order of the text.
        pub constants: Vec<Constant>,
        /// The length of a tick, if the model gives it.
        pub tick_microseconds: Option<u64>,
    }

    /// One automaton of a model.
    pub struct BlockOutline {
        /// Its name.
        pub name: String,
        /// What it is for.
        pub role: Role,
        /// How many states it has.
        pub states: usize,
        /// How many transitions it has.
        pub transitions: usize,
        /// In the order of the text.
        pub variables: Vec<VariableOutline>,
        /// The text gives it no states. It counts as having one, which has no name.
        pub stateless: bool,
        /// The `require` line that this spec stands for.
        pub requirement: Option<RequirementOutline>,
    }

    /// A variable of a block.
    pub struct VariableOutline {
        /// Its name within the block.
        pub name: String,
        /// Its least value.
        pub least: i32,
        /// Its greatest value.
        pub most: i32,
    }

    /// A `require` line.
    pub struct RequirementOutline {
        /// Counted from 1.
        pub line: usize,
        /// With loops and templates written out.
        pub text: String,
    }

    /// Whether time can stop: yes, no, or not decided.
    pub struct TimeCheck {
        /// False if the timed graph is too large for a quick look.
        pub decided: bool,
        /// If it can, how.
        pub warning: Option<Diagnostic>,
    }
}

impl Workspace {
    /// What the model declares.
    pub fn outline(&self) -> Outline {
        let changes_mode = self.model().changes_mode();
        let variable = |id: VariableId| {
            let Variable { name, least, most, .. } = self.model().variables[id].clone();
            VariableOutline { name, least, most }
        };
        let blocks = self.model().blocks.iter().enumerate().map(|(index, block)| BlockOutline {
            name: block.name.clone(),
            role: block.role,
            states: block.states.len(),
            transitions: block.transitions.len(),
            variables: self.model().variables_of(index).map(variable).collect(),
            stateless: block.extras.is_stateless,
            requirement: (block.extras.requirement.clone())
                .map(|Requirement { line, text }| RequirementOutline { line, text }),
        });
        Outline {
            kind: self.model().kind(),
            events: self.model().declared().to_vec(),
            reconfiguration_events: self
                .model()
                .names(self.model().event_ids().skip(1).filter(|&event| changes_mode[event])),
            blocks: blocks.collect(),
            problems: self.model().problems.clone(),
            constants: self.model().constants.clone(),
            tick_microseconds: self.model().tick_microseconds,
        }
    }

    /// The warnings that the text alone shows.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// A warning if the timed graph has a cycle without `tick`. This may build the timed graph.
    pub fn time_warning(&self) -> Result<Option<Diagnostic>> {
        self.time_warning_within(&self.budget)
    }

    /// The same within a small budget of its own, so that it can go with every answer.
    pub fn check_time(&self) -> Result<TimeCheck> {
        match self.time_warning_within(&self.budget.side(TIME_CHECK_STATES)) {
            Err(error) if error.is_limit() => Ok(TimeCheck { decided: false, warning: None }),
            other => other.map(|warning| TimeCheck { decided: true, warning }),
        }
    }

    fn time_warning_within(&self, budget: &Budget) -> Result<Option<Diagnostic>> {
        Ok(time_stop::find(self.model(), budget)?.map(|stop| {
            let (message, help) = wording::time_stop(self.model(), &stop);
            language::warning_at_event(
                &self.source,
                &self.settings.set,
                &self.model().name(stop.cycle[0]),
                message,
                help,
            )
        }))
    }
}
