//! The methods that write files.

use crate::Workspace;
use crate::chunks::Chunks;
use crate::convert::{Answer, Thrown, answer, read};
use js_sys::{Array, Uint8Array};
use retick::{Format, GenerateRequest, Generated, Question, Stage, StrategyFormat};
use tsify::Ts;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
impl Workspace {
    /// The whole strategy as a file, in chunks.
    pub fn strategy(
        &self,
        question: Ts<Question>,
        format: Ts<StrategyFormat>,
    ) -> Result<Vec<Uint8Array>, Thrown> {
        let mut chunks = Chunks::default();
        self.0.write_strategy(&read(question)?, read(format)?, &mut chunks)?;
        Ok(chunks.finish())
    }

    /// A stage as a file, in chunks, with what the format could not hold.
    #[wasm_bindgen(unchecked_return_type = "[Uint8Array[], Exported]")]
    pub fn export(&self, stage: Ts<Stage>, format: Ts<Format>) -> Result<Array, Thrown> {
        let mut chunks = Chunks::default();
        let exported = answer(self.0.export(read(stage)?, read(format)?, &mut chunks)?)?;
        Ok(Array::of2(&Array::from_iter(chunks.finish()), &exported.into()))
    }

    /// The supervisor and its strategies as source code. An empty supervisor gives no files.
    pub fn generate(&self, request: Ts<GenerateRequest>) -> Answer<Generated> {
        answer(self.0.generate(&read(request)?)?)
    }

    #[wasm_bindgen(js_name = localizedText)]
    pub fn localized_text(&self) -> Result<String, Thrown> {
        Ok(self.0.localized_text()?)
    }
}
