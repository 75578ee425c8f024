//! The wasm boundary: it converts values and errors, and leaves all the work to `retick`.

mod convert;
mod progress;

use convert::{Answer, Thrown, answer, read};
use retick::{
    Diagnostic, Limits, Outline, Question, Ranking, Size, Slice, SliceRequest, Solution, Stage, State,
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

#[wasm_bindgen]
impl Workspace {
    /// Reads and checks a model. `on_progress` is called about ten times a second during long work.
    #[wasm_bindgen(constructor)]
    pub fn new(
        text: &str,
        limits: Option<Ts<Limits>>,
        on_progress: Option<progress::Listener>,
    ) -> Result<Workspace, Thrown> {
        let mut workspace = retick::Workspace::new(text, limits.map(read).transpose()?.unwrap_or_default())?;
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
        self.0.warnings().iter().map(|warning| answer(warning.clone())).collect()
    }

    /// A warning if time can stop. This may build the timed graph.
    #[wasm_bindgen(js_name = timeWarning)]
    pub fn time_warning(&self) -> Result<Option<Ts<Diagnostic>>, Thrown> {
        self.0.time_warning()?.map(answer).transpose()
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

    pub fn solve(&self, question: Ts<Question>, ranking: Option<Ts<Ranking>>) -> Answer<Solution> {
        answer(self.0.solve(&read(question)?, &ranking.map(read).transpose()?.unwrap_or_default())?)
    }
}
