//! The functions that need no workspace. Places count UTF-16 code units.

use crate::convert::{Answer, Thrown, answer, answers, read, read_or_default};
use js_sys::Uint8Array;
use retick::{
    Completion, ConvertOptions, Converted, Decoded, Edit, Error, Format, Hover, Offers, Question, Renaming,
    Role, SourceFile, Symbol, TexTexts, TextChange,
};
use tsify::{Ts, Tsify};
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

/// What completes `typed`, the text before the cursor in a condition or, given the model's `events`, in a source.
#[wasm_bindgen(js_name = completeTyped)]
pub fn complete_typed(
    text: &str,
    typed: &str,
    events: Option<Vec<String>>,
    is_asked: bool,
) -> Answer<Offers> {
    answer(retick::complete_typed(text, typed, events.as_deref(), is_asked))
}

/// All that got a new name when renaming one symbol changed a model's text from `before` to `after`.
#[wasm_bindgen]
pub fn renamings(
    before: &str,
    after: &str,
    symbol: Ts<Symbol>,
    name: &str,
) -> Result<Vec<Ts<Renaming>>, Thrown> {
    answers(retick::renamings(before, after, &read(symbol)?, name))
}

/// The question as it reads after these renamings.
#[wasm_bindgen(js_name = renameIn)]
pub fn rename_in(question: Ts<Question>, renamings: Vec<Ts<Renaming>>) -> Answer<Question> {
    let renamings = renamings.into_iter().map(read).collect::<Result<Vec<_>, _>>()?;
    answer(retick::rename_in(&read(question)?, &renamings))
}

/// The blocks that have no state, or no variable, of a symbol's name.
#[wasm_bindgen(js_name = blocksWithout)]
pub fn blocks_without(text: &str, symbol: Ts<Symbol>) -> Result<Vec<String>, Thrown> {
    Ok(retick::blocks_without(text, &read(symbol)?))
}

#[wasm_bindgen(js_name = firstPlant)]
pub fn first_plant(text: &str) -> Option<String> {
    retick::first_plant(text)
}

/// The texts of a figure, as TeX.
#[wasm_bindgen(js_name = forTex)]
pub fn for_tex(texts: Vec<String>) -> Answer<TexTexts> {
    answer(retick::for_tex(&texts))
}

/// The most that a zip archive or a folder may hold.
#[derive(serde::Serialize, Tsify)]
pub struct ArchiveLimits {
    files: usize,
    bytes: usize,
}

#[wasm_bindgen(js_name = archiveLimits)]
pub fn archive_limits() -> Answer<ArchiveLimits> {
    answer(ArchiveLimits { files: retick::MAX_ARCHIVE_FILES, bytes: retick::MAX_FILE_BYTES })
}

/// Whether a path in an archive or a folder is passed over.
#[wasm_bindgen(js_name = isClutter)]
pub fn is_clutter(path: &str) -> bool {
    retick::is_clutter(path)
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

struct GivenFile {
    heading: Heading,
    bytes: Vec<u8>,
}

impl GivenFile {
    fn read(file: JsValue) -> Option<Self> {
        let bytes = js_sys::Reflect::get(&file, &"bytes".into()).ok()?;
        let bytes = bytes.dyn_into::<Uint8Array>().ok()?.to_vec();
        let heading = serde_wasm_bindgen::from_value(file).ok()?;
        Some(GivenFile { heading, bytes })
    }

    fn source(&self) -> SourceFile<'_> {
        SourceFile::new(&self.heading.name, &self.bytes, self.heading.role)
    }
}

/// Makes one model of several files.
#[wasm_bindgen]
pub fn convert(
    #[wasm_bindgen(unchecked_param_type = "{ name: string; bytes: Uint8Array; role?: Role }[]")] files: Vec<
        JsValue,
    >,
    options: Option<Ts<ConvertOptions>>,
) -> Answer<Converted> {
    let files: Option<Vec<_>> = files.into_iter().map(GivenFile::read).collect();
    let files = files.ok_or_else(|| Error::Input("bad argument: each file needs a name and bytes".into()))?;
    let sources: Vec<_> = files.iter().map(GivenFile::source).collect();
    answer(retick::convert(&sources, &read_or_default(options)?)?)
}

#[derive(serde::Deserialize)]
struct Automaton {
    name: String,
    role: Role,
}

/// A file name for each automaton, from which `convert` gets back any role that the format cannot hold.
#[wasm_bindgen(js_name = fileNames)]
pub fn file_names(
    #[wasm_bindgen(unchecked_param_type = "{ name: string; role: Role }[]")] automata: JsValue,
    format: Ts<Format>,
) -> Result<Vec<String>, Thrown> {
    let automata: Vec<Automaton> = serde_wasm_bindgen::from_value(automata)
        .map_err(|_| Error::Input("bad argument: each automaton needs a name and a role".into()))?;
    Ok(retick::file_names(automata.iter().map(|each| (each.name.as_str(), each.role)), read(format)?))
}

/// Tells a file's format by its content.
#[wasm_bindgen]
pub fn identify(name: &str, bytes: &[u8]) -> Answer<retick::FileKind> {
    answer(retick::identify(name, bytes)?)
}
