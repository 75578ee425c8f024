//! Answers go to standard output; diagnostics and failures go to standard error.

use crate::input::Source;
use crate::numbers::counted;
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use retick::{Diagnostic, Error, Severity};
use serde::Serialize;
use serde_json::json;
use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;

/// A longer line is not shown under its diagnostic.
const LONGEST_SNIPPET: usize = 1000;

pub enum Failure {
    Engine(Error),
    Model(Source, Vec<Diagnostic>),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Failure::Engine(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Failure::Engine(error.into())
    }
}

impl Failure {
    pub fn print(&self, as_json: bool) {
        let (message, diagnostics) = match self {
            Failure::Engine(error @ Error::StateLimit { .. }) => {
                (format!("{error}; raise it with --max-states"), &[][..])
            }
            Failure::Engine(error @ Error::MemoryLimit { .. }) => {
                (format!("{error}; if there is more, raise --max-memory"), &[][..])
            }
            Failure::Engine(error) => (error.to_string(), &[][..]),
            Failure::Model(source, diagnostics) => {
                diagnose(source, diagnostics);
                let errors = diagnostics.iter().filter(|each| each.severity == Severity::Error).count();
                (format!("{} has {}", source.name, counted(errors, "error")), &diagnostics[..])
            }
        };
        eprintln!("error: {message}");
        if as_json {
            // The status already tells of the failure, and there is nowhere left to report another.
            let _ = answer(true, &json!({ "error": message, "diagnostics": diagnostics }), |_| Ok(()));
        }
    }
}

pub fn answer(
    as_json: bool,
    value: &impl Serialize,
    as_text: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    if as_json {
        serde_json::to_writer(&mut out, value)?;
        writeln!(out)?;
    } else {
        as_text(&mut out)?;
    }
    out.flush()
}

pub fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
}

pub fn diagnose(source: &Source, diagnostics: &[Diagnostic]) {
    let coloured = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    let renderer = if coloured { Renderer::styled() } else { Renderer::plain() };
    let is_line_end = |c| matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' | '\u{feff}');
    for Diagnostic { severity, message, help, line, column, bytes, .. } in diagnostics {
        let (before, rest) = source.text.split_at(bytes.start);
        let before = before.rsplit(is_line_end).next().unwrap_or_default();
        let rest = rest.split(is_line_end).next().unwrap_or_default();
        let title =
            if *severity == Severity::Error { Level::ERROR } else { Level::WARNING }.primary_title(message);
        let report = if before.len() + rest.len() > LONGEST_SNIPPET || rest.is_empty() {
            title.element(annotate_snippets::Origin::path(&source.name).line(*line).char_column(*column))
        } else {
            let place =
                AnnotationKind::Primary.span(before.len()..before.len() + bytes.len().min(rest.len()));
            title.element(
                Snippet::source(format!("{before}{rest}"))
                    .line_start(*line)
                    .path(&source.name)
                    .annotation(place),
            )
        };
        eprintln!("{}\n", renderer.render(&[report.element(Level::HELP.message(help))]));
    }
}

/// An export has less in it than what it was made from, so it must not take that file's place.
pub fn spare(input: &Path, output: &Path) -> Result<(), Error> {
    match (input.canonicalize(), output.canonicalize()) {
        (Ok(read), Ok(written)) if read == written && read.is_file() => Err(Error::Input(format!(
            "{} is an input, and writing there would destroy it; choose another name",
            output.display()
        ))),
        _ => Ok(()),
    }
}

/// Writes beside the file and then renames, so that a failure leaves an existing file whole. `-` is
/// standard output.
pub fn write_file<T>(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<T, Error>,
) -> Result<T, Error> {
    let through = |sink: &mut dyn Write| {
        let mut out = BufWriter::with_capacity(1 << 16, sink);
        let written = write(&mut out)?;
        out.flush()?;
        Ok(written)
    };
    if path == Path::new("-") {
        return through(&mut io::stdout().lock());
    }
    let attempt = || {
        // Renaming over a link or a device would replace it, not write to it.
        let path = path.canonicalize().unwrap_or(path.to_owned());
        let existing = path.metadata().ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return through(&mut File::create(path)?);
        }
        let folder = path.parent().filter(|parent| parent != &Path::new("")).unwrap_or(Path::new("."));
        let mut draft =
            tempfile::Builder::new().prefix(".retick").make_in(folder, |name| File::create_new(name))?;
        if let Some(metadata) = existing {
            draft.as_file().set_permissions(metadata.permissions())?;
        }
        let written = through(draft.as_file_mut())?;
        draft.as_file().sync_all()?;
        draft.persist(path).map_err(|failure| failure.error)?;
        Ok(written)
    };
    attempt().map_err(|error| match error {
        Error::Write(kind, why) => Error::Write(kind, format!("{}: {why}", path.display())),
        other => other,
    })
}
