//! Reads the files of one model, and tells each fault by its file and line.

use super::imports::{base_name, in_order, normal};
use super::limits::{MOST_FILES, MOST_TOKENS, too_many};
use super::parser::parse;
use super::syntax::File;
use super::translate::translate;
use crate::error::{Error, Result};
use crate::formats::Fault;
use crate::formats::decode::decode;
use crate::formats::source::{ConvertOptions, Converted, SourceFile};

/// The CIF files that were given.
#[derive(Default)]
pub(super) struct ModelFiles<'a> {
    sources: Vec<SourceFile<'a>>,
    /// For each, its name in the form that imports are compared in.
    paths: Vec<String>,
}

/// A decoded file.
struct Text<'a> {
    name: &'a str,
    text: String,
    /// Lines are counted through all the files, and this is how many come before it.
    lines_before: usize,
}

impl<'a> ModelFiles<'a> {
    /// A file that is given twice counts once.
    pub fn add(&mut self, file: SourceFile<'a>) -> Result<()> {
        if self.sources.len() == MOST_FILES {
            return Err(too_many(0, MOST_FILES, "files").in_file(file.name));
        }
        let path = normal(file.name);
        let mut known = self.paths.iter().zip(&self.sources);
        if !known.any(|(other_path, other)| *other_path == path && other.bytes == file.bytes) {
            self.paths.push(path);
            self.sources.push(file);
        }
        Ok(())
    }

    pub fn read(&self, options: &ConvertOptions) -> Result<Converted> {
        let mut warnings = Vec::new();
        let texts = self.decode(&mut warnings)?;
        let files = parse_all(&texts)?;

        let order = in_order(&self.paths, &files).map_err(|fault| placed(fault, &texts, "the CIF files"))?;
        let root = texts[order[order.len() - 1]].name;
        let files: Vec<&File> = order.iter().map(|&index| &files[index]).collect();

        let model =
            translate(&files, base_name(root), options).map_err(|fault| placed(fault, &texts, root))?;
        warnings.extend(model.warnings.iter().map(|warning| format!("{root}: {warning}")));
        Ok(Converted { text: model.text, warnings })
    }

    fn decode(&self, warnings: &mut Vec<String>) -> Result<Vec<Text<'a>>> {
        let mut texts = Vec::new();
        let mut lines_before = 0;
        for &SourceFile { name, bytes, role } in &self.sources {
            let decoded = decode(name, bytes)?;
            warnings.extend(decoded.warning);
            if role.is_some() {
                warnings.push(format!("{name}: its automata keep the roles that the file gives them"));
            }

            let lines = decoded.text.matches('\n').count() + 1;
            texts.push(Text { name, text: decoded.text, lines_before });
            lines_before += lines;
        }
        Ok(texts)
    }
}

fn parse_all<'t>(texts: &'t [Text]) -> Result<Vec<File<'t>>> {
    let mut files = Vec::new();
    let mut tokens = 0;
    for Text { name, text, lines_before } in texts {
        let file = parse(text, lines_before + 1).map_err(|fault| placed(fault, texts, name))?;
        tokens += file.tokens;
        if tokens > MOST_TOKENS {
            return Err(too_many(0, MOST_TOKENS, "words and signs").in_file(name));
        }
        files.push(file);
    }
    Ok(files)
}

/// With the file that its line is in, and the line within that file. One with no line is put down to `whole`.
fn placed(fault: Fault, texts: &[Text], whole: &str) -> Error {
    match texts.iter().rfind(|text| text.lines_before < fault.line) {
        Some(text) => Fault { line: fault.line - text.lines_before, ..fault }.in_file(text.name),
        None => fault.in_file(whole),
    }
}
