//! The functions that need no workspace. Places count UTF-16 code units.

use crate::convert::{Answer, Thrown, answer, answers, read, read_or_default};
use js_sys::Uint8Array;
use retick::{
    Completion, ConvertOptions, Converted, Decoded, Edit, Error, Format, Hover, Role, SourceFile, TextChange,
};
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

/// What may be typed at `offset` in the condition of a question about the model `text`.
#[wasm_bindgen(js_name = completeCondition)]
pub fn complete_condition(text: &str, condition: &str, offset: usize) -> Result<Vec<Ts<Completion>>, Thrown> {
    answers(retick::complete_condition(text, condition, offset))
}

/// A file's text, whatever its encoding and line ends.
#[wasm_bindgen]
pub fn decode(name: &str, bytes: &[u8]) -> Answer<Decoded> {
    answer(retick::decode(name, bytes)?)
}

#[derive(serde::Deserialize)]
struct Heading {
    name: String,
    role: Option<Role>,
}

/// Makes one model of several files.
#[wasm_bindgen]
pub fn convert(
    #[wasm_bindgen(unchecked_param_type = "{ name: string; bytes: Uint8Array; role?: Role }[]")] files: Vec<
        JsValue,
    >,
    options: Option<Ts<ConvertOptions>>,
) -> Answer<Converted> {
    let read_file = |file: JsValue| {
        let bytes = js_sys::Reflect::get(&file, &"bytes".into()).ok()?.dyn_into::<Uint8Array>().ok()?;
        Some((serde_wasm_bindgen::from_value::<Heading>(file).ok()?, bytes.to_vec()))
    };
    let files: Option<Vec<_>> = files.into_iter().map(read_file).collect();
    let files = files.ok_or_else(|| Error::Input("bad argument: each file needs a name and bytes".into()))?;
    let files: Vec<_> =
        files.iter().map(|(heading, bytes)| SourceFile::new(&heading.name, bytes, heading.role)).collect();
    answer(retick::convert(&files, &read_or_default(options)?)?)
}

#[derive(serde::Deserialize)]
struct Part {
    name: String,
    role: Role,
}

/// A file name for each automaton, from which `convert` gets back any role that the format cannot hold.
#[wasm_bindgen(js_name = fileNames)]
pub fn file_names(
    #[wasm_bindgen(unchecked_param_type = "{ name: string; role: Role }[]")] automata: JsValue,
    format: Ts<Format>,
) -> Result<Vec<String>, Thrown> {
    let automata: Vec<Part> = serde_wasm_bindgen::from_value(automata)
        .map_err(|_| Error::Input("bad argument: each automaton needs a name and a role".into()))?;
    Ok(retick::file_names(automata.iter().map(|part| (part.name.as_str(), part.role)), read(format)?))
}

/// Tells a file's format by its content.
#[wasm_bindgen]
pub fn identify(name: &str, bytes: &[u8]) -> Answer<retick::FileKind> {
    answer(retick::identify(name, bytes)?)
}
