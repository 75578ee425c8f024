//! Functions of a model's text alone. Places count UTF-16 code units.

use crate::convert::{Thrown, answer, answers, read};
use retick::{Completion, Edit, Hover, TextChange};
use tsify::Ts;
use wasm_bindgen::prelude::*;

/// The changes to the text that carry out an edit.
#[wasm_bindgen]
pub fn edit(text: &str, edit: Ts<Edit>) -> Result<Vec<Ts<TextChange>>, Thrown> {
    answers(retick::edit(text, &read(edit)?)?)
}

#[wasm_bindgen]
pub fn hover(text: &str, offset: usize) -> Result<Option<Ts<Hover>>, Thrown> {
    retick::hover(text, offset).map(answer).transpose()
}

#[wasm_bindgen]
pub fn complete(text: &str, offset: usize) -> Result<Vec<Ts<Completion>>, Thrown> {
    answers(retick::complete(text, offset))
}
