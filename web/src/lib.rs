//! The wasm boundary: it converts values and errors, and leaves all the work to `retick`.

#[cfg(feature = "tools")]
mod analyses;
#[cfg(feature = "tools")]
mod chunks;
mod convert;
#[cfg(feature = "tools")]
mod design;
#[cfg(feature = "tools")]
mod exports;
mod progress;
#[cfg(feature = "tools")]
mod tools;

use convert::{Answer, Thrown, answer, answers, read, read_or_default};
use retick::{
    Branches, ConditionOutline, Count, Counts, Decision, Diagnostic, Explanation, Guarantee, Limits, Outline,
    Question, Ranking, Row, RowRequest, Rows, RunRequest, Settings, Size, Slice, SliceRequest, Solution,
    Stage, Standing, State, Storage, TimeCheck, Timing, Waited,
};
use tsify::Ts;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(start)]
fn start() {
    console_error_panic_hook::set_once();
}

/// One model and the graphs built from it, which stay in wasm memory until `free()`.
///
/// Every method may throw a `RetickError`.
#[wasm_bindgen]
pub struct Workspace(retick::Workspace);

impl Workspace {
    /// For callers in Rust, where a last argument cannot be left out.
    pub fn new(
        text: &str,
        limits: Option<Ts<Limits>>,
        on_progress: Option<progress::Listener>,
    ) -> Result<Workspace, Thrown> {
        Workspace::with_settings(text, limits, on_progress, None)
    }
}

#[wasm_bindgen]
impl Workspace {
    /// Reads and checks a model. `on_progress` is called about ten times a second during long work.
    #[wasm_bindgen(constructor)]
    pub fn with_settings(
        text: &str,
        limits: Option<Ts<Limits>>,
        on_progress: Option<progress::Listener>,
        settings: Option<Ts<Settings>>,
    ) -> Result<Workspace, Thrown> {
        let mut workspace =
            retick::Workspace::with_settings(text, read_or_default(limits)?, read_or_default(settings)?)?;
        if let Some(listener) = on_progress {
            workspace.on_progress(progress::throttled(listener));
        }
        Ok(Workspace(workspace))
    }

    pub fn outline(&self) -> Answer<Outline> {
        answer(self.0.outline())
    }

    /// The warnings that the text alone shows.
    pub fn warnings(&self) -> Result<Vec<Ts<Diagnostic>>, Thrown> {
        answers(self.0.warnings().to_vec())
    }

    /// What every answer about the supervisor must warn of, such as a starting state that it has given up.
    #[wasm_bindgen(js_name = supervisorWarnings)]
    pub fn supervisor_warnings(&self) -> Result<Vec<String>, Thrown> {
        Ok(self.0.supervisor_warnings()?)
    }

    /// Whether time can stop, within a small budget of its own: yes, no, or not decided.
    #[wasm_bindgen(js_name = checkTime)]
    pub fn check_time(&self) -> Answer<TimeCheck> {
        answer(self.0.check_time()?)
    }

    /// How many states of a stage meet a condition.
    pub fn matching(&self, stage: Ts<Stage>, condition: &str) -> Answer<Count> {
        answer(self.0.matching(read(stage)?, condition)?)
    }

    /// The id of a state of a stage that meets a condition, and that a shortest trace reaches.
    pub fn nearest(&self, stage: Ts<Stage>, condition: &str) -> Result<Option<usize>, Thrown> {
        Ok(self.0.nearest(read(stage)?, condition)?)
    }

    /// Builds a stage, unless it has been built, and counts it exactly.
    pub fn count(&self, stage: Ts<Stage>) -> Answer<Counts> {
        answer(self.0.count(read(stage)?)?)
    }

    /// Builds a stage, unless it has been built, and counts nothing.
    pub fn storage(&self, stage: Ts<Stage>) -> Answer<Storage> {
        answer(self.0.storage(read(stage)?)?)
    }

    /// The row of one state, on either engine.
    pub fn row(&self, stage: Ts<Stage>, id: usize) -> Answer<Row> {
        answer(self.0.row(read(stage)?, id)?)
    }

    /// Builds a stage, unless it has been built, and counts it.
    pub fn size(&self, stage: Ts<Stage>) -> Answer<Size> {
        answer(self.0.size(read(stage)?)?)
    }

    pub fn state(&self, stage: Ts<Stage>, id: usize) -> Answer<State> {
        answer(self.0.state(read(stage)?, id)?)
    }

    pub fn slice(&self, request: Ts<SliceRequest>) -> Answer<Slice> {
        answer(self.0.slice(&read(request)?)?)
    }

    /// The state of the supervisor that a question starts from.
    pub fn source(&self, question: Ts<Question>) -> Result<usize, Thrown> {
        Ok(self.0.source(&read(question)?)?)
    }

    /// How many states of the supervisor the source of a question stands for.
    pub fn sources(&self, question: Ts<Question>) -> Answer<Count> {
        answer(self.0.sources(&read(question)?)?)
    }

    /// The nearest state of the supervisor that meets the condition of a target.
    pub fn target(&self, condition: &str) -> Result<usize, Thrown> {
        Ok(self.0.target(condition)?)
    }

    /// A question with only its source, from a text that may be a trace or a condition.
    #[wasm_bindgen(js_name = typedSource)]
    pub fn typed_source(&self, text: &str) -> Answer<Question> {
        answer(self.0.typed_source(text))
    }

    /// The `events` of a run as one would type them.
    #[wasm_bindgen(js_name = traceText)]
    pub fn trace_text(&self, events: Vec<String>) -> Result<String, Thrown> {
        Ok(self.0.trace_text(&events)?)
    }

    #[wasm_bindgen(js_name = outlineCondition)]
    pub fn outline_condition(&self, condition: &str) -> Answer<ConditionOutline> {
        answer(self.0.outline_condition(condition))
    }

    /// A trace that lacks only ticks, with those added.
    #[wasm_bindgen(js_name = withTicks)]
    pub fn with_ticks(&self, trace: &str) -> Result<Option<String>, Thrown> {
        Ok(self.0.with_ticks(trace)?)
    }

    pub fn solve(&self, question: Ts<Question>, ranking: Option<Ts<Ranking>>) -> Answer<Solution> {
        answer(self.0.solve(&read(question)?, &read_or_default(ranking)?)?)
    }

    pub fn rows(&self, request: Ts<RowRequest>) -> Answer<Rows> {
        answer(self.0.rows(&read(request)?)?)
    }

    pub fn guarantee(&self, question: Ts<Question>) -> Answer<Guarantee> {
        answer(self.0.guarantee(&read(question)?)?)
    }

    pub fn decision(&self, question: Ts<Question>, state: usize) -> Answer<Decision> {
        answer(self.0.decision(&read(question)?, state)?)
    }

    pub fn timing(&self, request: Ts<RunRequest>) -> Answer<Timing> {
        answer(self.0.timing(&read(request)?)?)
    }

    /// How long the supervisor can wait in a state: for up to `ticks`, or else until other events can occur.
    pub fn wait(&self, state: usize, ticks: Option<usize>, strategy: Option<Ts<Question>>) -> Answer<Waited> {
        answer(self.0.wait(state, ticks, strategy.map(read).transpose()?.as_ref())?)
    }

    #[wasm_bindgen(js_name = explainEmpty)]
    pub fn explain_empty(&self) -> Result<Option<Ts<Explanation>>, Thrown> {
        self.0.explain_empty()?.map(answer).transpose()
    }

    pub fn explain(&self, state: usize, event: &str) -> Answer<Explanation> {
        answer(self.0.explain(state, event)?)
    }

    pub fn standings(
        &self,
        question: Ts<Question>,
        #[wasm_bindgen(unchecked_param_type = "ArrayLike<number>")] states: &[usize],
    ) -> Result<Vec<Ts<Standing>>, Thrown> {
        answers(self.0.standings(&read(question)?, states)?)
    }

    #[wasm_bindgen(js_name = fieldStates)]
    pub fn field_states(&self, question: Ts<Question>, most: usize) -> Result<Vec<usize>, Thrown> {
        Ok(self.0.field_states(&read(question)?, most)?)
    }

    pub fn backtrack(
        &self,
        question: Ts<Question>,
        #[wasm_bindgen(unchecked_param_type = "ArrayLike<number>")] branch: &[usize],
        most: usize,
    ) -> Answer<Branches> {
        answer(self.0.backtrack(&read(question)?, branch, most)?)
    }
}
