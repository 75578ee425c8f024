//! The questions that lead from an answer to a decision.

use crate::Workspace;
use crate::convert::{Answer, Thrown, answer, answers, read, read_or_default, tell};
use js_sys::Function;
use retick::{CoarserTick, Deadline, Forcing, Question, Switch, Tightening};
use tsify::Ts;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(extends = Function, typescript_type = "((soFar: Tightening) => void)")]
    pub type FindingListener;
}

#[wasm_bindgen]
impl Workspace {
    /// A row for each mode and each event that leaves it.
    pub fn switches(&self, forcing: Ts<Forcing>) -> Result<Vec<Ts<Switch>>, Thrown> {
        answers(self.0.switches(read(forcing)?)?)
    }

    /// Looks for a coarser tick at which the supervisor, and the guarantee if the question has a target, come soon.
    #[wasm_bindgen(js_name = coarserTick)]
    pub fn coarser_tick(&self, question: Option<Ts<Question>>) -> Result<Option<Ts<CoarserTick>>, Thrown> {
        let guarantee = |trial: &retick::Workspace, question: &Question| {
            let has_target = question.event.is_some() || question.reach.is_some();
            Ok(!has_target || trial.guarantee(question)?.worst_ticks.is_some())
        };
        self.0.coarser_tick(&read_or_default(question)?, guarantee)?.map(answer).transpose()
    }

    /// Lowers upper bounds until a guarantee meets a deadline. `on_finding` hears of what is known so far.
    pub fn tighten(
        &self,
        question: Ts<Question>,
        deadline: Ts<Deadline>,
        on_finding: Option<FindingListener>,
    ) -> Answer<Tightening> {
        let on_finding = |so_far| {
            if let Some(listener) = &on_finding {
                tell(listener, &so_far);
            }
        };
        answer(self.0.tighten(&read(question)?, &read(deadline)?, on_finding)?)
    }
}
