//! A stage as a table, a page at a time: the control table (TCT's condat), and the search for states.

use super::browse::Written;
use super::memory::state_bytes;
use super::{Arrow, State, Workspace};
use crate::engine::{Engine, Handle, Stage};
use crate::error::Result;
use crate::explicit::DeadlineGraph;
use crate::explicit::table::Matches;
use crate::model::TICK;
use std::rc::Rc;

/// A row as plain data.
const ROW_BYTES: usize = 1000;

options! {
    /// Which rows of a table are wanted.
    pub struct RowRequest {
        /// The graph whose states are listed.
        pub stage: Stage,
        /// A state's number, a condition, or words that must all hold, such as `M2 down` or `M1 idle, level = 2, marked`.
        pub filter: String,
        /// Only the states where something is disabled or forced.
        pub controlled: bool,
        /// How many of the matching states to skip.
        pub start: usize,
        /// The most rows to give.
        pub count: usize,
    }
}

impl Default for RowRequest {
    fn default() -> Self {
        RowRequest {
            stage: Stage::Supervisor,
            filter: String::new(),
            controlled: false,
            start: 0,
            count: 100,
        }
    }
}

data! {
    /// One page of a table.
    pub struct Rows {
        /// How many states match.
        pub total: usize,
        /// Those that were asked for.
        pub rows: Vec<Row>,
    }

    /// A state, and what the supervisor does there.
    pub struct Row {
        /// The state.
        pub state: State,
        /// Its transitions.
        pub enabled: Vec<Arrow>,
        /// The events that the plant can do here and the supervisor does not allow.
        pub disabled: Vec<String>,
        /// Where `tick` is preempted: the events of which one must be forced.
        pub forced: Vec<String>,
    }
}

impl Workspace {
    /// One page of the table of a stage.
    pub fn rows(&self, request: &RowRequest) -> Result<Rows> {
        let filter = request.filter.trim();
        let is_filtered = !filter.is_empty() || request.controlled;
        if let Some(deadline) = DeadlineGraph::of(request.stage, &self.stepper, &self.budget) {
            let matches = is_filtered.then(|| deadline.matching(filter, request.controlled)).transpose()?;
            return self.page_of(&deadline, matches, request);
        }
        let built = self.numbered(request.stage)?;
        let matches = is_filtered.then(|| built.matching(filter, request.controlled)).transpose()?;
        self.page_of(&*built, matches, request)
    }

    /// Takes an engine whose states have numbers. Without `matches`, the table has them all.
    fn page_of(
        &self,
        engine: &dyn Engine,
        matches: Option<Rc<Matches>>,
        request: &RowRequest,
    ) -> Result<Rows> {
        let total = match &matches {
            Some(matches) => matches.states.len(),
            None => engine.size()?.states.saturated(),
        };

        let length = total.saturating_sub(request.start).min(request.count);
        let _held = self.budget.hold_each(length, ROW_BYTES + state_bytes(engine))?;
        let written = self.written(request.stage)?;
        let mut rows = Vec::with_capacity(length);
        for place in request.start..request.start + length {
            let state = match &matches {
                Some(matches) => matches.states[place],
                None => Handle::new(place),
            };
            rows.push(self.row_of(engine, state, written.as_ref())?);
        }
        Ok(Rows { total, rows })
    }

    /// The row of one state, on either engine.
    pub fn row(&self, stage: Stage, id: usize) -> Result<Row> {
        let engine = self.engine(stage)?;
        self.row_of(&*engine, self.existing(&*engine, stage, id)?, self.written(stage)?.as_ref())
    }

    fn row_of(&self, engine: &dyn Engine, from: Handle, written: Option<&Written>) -> Result<Row> {
        let model = self.model();
        let node = engine.node(from)?;
        let situation = engine.situation(from);
        let enabled = node.edges.iter().map(|edge| edge.event);
        let forced = enabled.filter(|&event| node.preempted && model.events[event].forcible);
        let disabled = model.event_ids().filter(|&event| {
            engine.makeup().has_timers()
                && event != TICK
                && node.step(event).is_none()
                && engine.stepper().plant_can(&situation, event)
        });
        Ok(Row {
            state: State::new(engine, from)?,
            enabled: self.arrows(engine, from, &node.edges, written),
            disabled: model.names(disabled),
            forced: model.names(forced),
        })
    }
}
