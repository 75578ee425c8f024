//! What can be said of a model before any question is asked.

use super::Workspace;
use crate::budget::Budget;
use crate::diagnostic::Diagnostic;
use crate::error::Result;
use crate::explicit::time_stop;
use crate::language;
use crate::model::{Constant, Event, Kind, Model, Problem, Requirement, Role, Variable};
use crate::numbers::{UNITS, Unit};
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
        /// The condition of the `starts when` line. This is serialised only if there is one.
        #[serde(skip_serializing_if = "Option::is_none")]
        #[cfg_attr(feature = "typescript", tsify(optional))]
        pub starts_when: Option<String>,
        /// The length of a tick, if the model gives it.
        pub tick_microseconds: Option<u64>,
        /// From the longest. A duration is given in the first that it suits, and the last suits all.
        pub time_units: Vec<TimeUnit>,
    }

    /// A unit that durations are given in.
    pub struct TimeUnit {
        /// Such as `min`.
        pub name: String,
        /// Its length.
        pub microseconds: u64,
        /// A duration that suits it has at least this many microseconds,
        pub least: u64,
        /// and a multiple of this many.
        pub grain: u64,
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

impl TimeUnit {
    fn new(&Unit { name, microseconds, least, grain }: &Unit) -> Self {
        TimeUnit { name: name.to_owned(), microseconds, least, grain }
    }
}

impl BlockOutline {
    fn new(model: &Model, place: usize) -> Self {
        let block = &model.blocks[place];
        let requirement = block.extras.requirement.clone();
        BlockOutline {
            name: block.name.clone(),
            role: block.role,
            states: block.state_count(),
            transitions: block.transition_count(),
            variables: model
                .variables_of(place)
                .map(|id| VariableOutline::new(&model.variables[id]))
                .collect(),
            stateless: block.extras.is_stateless,
            requirement: requirement.map(|Requirement { line, text }| RequirementOutline { line, text }),
        }
    }
}

impl VariableOutline {
    fn new(variable: &Variable) -> Self {
        VariableOutline { name: variable.name.clone(), least: variable.least, most: variable.most }
    }
}

impl Workspace {
    /// What the model declares.
    pub fn outline(&self) -> Outline {
        let model = self.model();
        Outline {
            kind: model.kind(),
            events: model.declared().to_vec(),
            reconfiguration_events: model.names(model.reconfiguration_events()),
            blocks: (0..model.blocks.len()).map(|place| BlockOutline::new(model, place)).collect(),
            problems: model.problems.clone(),
            constants: model.constants.clone(),
            starts_when: model.start.as_ref().map(|condition| model.show(condition)),
            tick_microseconds: model.tick_microseconds,
            time_units: UNITS.iter().rev().map(TimeUnit::new).collect(),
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
            Ok(warning) => Ok(TimeCheck { decided: true, warning }),
            Err(error) if error.is_limit() => Ok(TimeCheck { decided: false, warning: None }),
            Err(error) => Err(error),
        }
    }

    fn time_warning_within(&self, budget: &Budget) -> Result<Option<Diagnostic>> {
        let Some(stop) = time_stop::find(self.model(), budget)? else { return Ok(None) };
        let (message, help) = wording::time_stop(self.model(), &stop);
        let event = self.model().name(stop.cycle[0]);
        Ok(Some(language::warning_at_event(&self.source, &self.settings.overrides()?, &event, message, help)))
    }
}
