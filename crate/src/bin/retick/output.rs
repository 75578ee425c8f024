//! Answers go to standard output; diagnostics and failures go to standard error.

use crate::input::Source;
use crate::numbers::counted;
use annotate_snippets::{AnnotationKind, Level, Origin, Renderer, Snippet};
use retick::{CoarserTick, Diagnostic, Error, Severity};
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
    /// The answer has been printed, and says that a limit cut it short.
    CutShort,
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
    pub fn is_limit(&self) -> bool {
        match self {
            Failure::Engine(error) => error.is_limit(),
            Failure::Model(_, diagnostics) => Error::Model(diagnostics.clone()).is_limit(),
            Failure::CutShort => true,
        }
    }

    /// `advise` may take a while, so it is called once the error is out.
    pub fn print(&self, as_json: bool, advise: impl FnOnce(&Error) -> Option<CoarserTick>) {
        let (message, diagnostics) = match self {
            Failure::CutShort => return,
            Failure::Engine(error) => (with_advice(error), &[][..]),
            Failure::Model(source, diagnostics) => {
                diagnose(source, diagnostics);
                let errors = diagnostics.iter().filter(|each| each.severity == Severity::Error).count();
                (format!("{} has {}", source.name, counted(errors, "error")), &diagnostics[..])
            }
        };
        eprintln!("error: {message}");
        let mut value = json!({ "error": message, "diagnostics": diagnostics });
        if let Failure::Engine(error) = self
            && let Some(advice) = advise(error)
        {
            value["coarser_tick"] = json!(advice);
        }
        if as_json {
            // The status already tells of the failure, and there is nowhere left to report another.
            let _ = answer(true, &value, |_| Ok(()));
        }
    }
}

fn with_advice(error: &Error) -> String {
    match error {
        Error::StateLimit { .. } => format!("{error}; raise it with --max-states"),
        Error::MemoryLimit { .. } => format!("{error}; if there is more, raise --max-memory"),
        _ => error.to_string(),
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
    for warning in warnings {
        eprintln!("warning: {warning}");
    }
}

pub fn diagnose(source: &Source, diagnostics: &[Diagnostic]) {
    let is_coloured = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    let renderer = if is_coloured { Renderer::styled() } else { Renderer::plain() };
    for diagnostic in diagnostics {
        eprintln!("{}\n", rendered(&renderer, source, diagnostic));
    }
}

fn rendered(renderer: &Renderer, source: &Source, diagnostic: &Diagnostic) -> String {
    let Diagnostic { severity, message, help, line, column, bytes, .. } = diagnostic;

    // The line that the diagnostic starts in, cut at that place.
    let (before, rest) = source.text.split_at(bytes.start);
    let before = before.rsplit(is_line_end).next().unwrap_or_default();
    let rest = rest.split(is_line_end).next().unwrap_or_default();

    let level = if *severity == Severity::Error { Level::ERROR } else { Level::WARNING };
    let title = level.primary_title(message);
    let report = if before.len() + rest.len() > LONGEST_SNIPPET || rest.is_empty() {
        title.element(Origin::path(&source.name).line(*line).char_column(*column))
    } else {
        let end = before.len() + bytes.len().min(rest.len());
        let snippet = Snippet::source(format!("{before}{rest}")).line_start(*line).path(&source.name);
        title.element(snippet.annotation(AnnotationKind::Primary.span(before.len()..end)))
    };
    renderer.render(&[report.element(Level::HELP.message(help))])
}

fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' | '\u{feff}')
}

/// `-` stands for standard input where a file is read, and for standard output where one is written.
pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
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

pub fn make_folder(folder: &Path) -> Result<(), Error> {
    std::fs::create_dir_all(folder)
        .map_err(|error| Error::Input(format!("cannot make the folder {}: {error}", folder.display())))
}

pub fn write_text(path: &Path, text: &str) -> Result<(), Error> {
    write_file(path, |out| Ok(out.write_all(text.as_bytes())?))
}

/// A failure leaves an existing file whole.
pub fn write_file<T>(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<T, Error>,
) -> Result<T, Error> {
    if is_standard_stream(path) {
        return buffered(&mut io::stdout().lock(), write);
    }
    replace_file(path, write).map_err(|error| match error {
        Error::Write(kind, why) => Error::Write(kind, format!("{}: {why}", path.display())),
        other => other,
    })
}

/// Writes beside the file, and then renames.
fn replace_file<T>(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<T, Error>) -> Result<T, Error> {
    // Renaming over a link or a device would replace it, not write to it.
    let path = path.canonicalize().unwrap_or(path.to_owned());
    let existing = path.metadata().ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return buffered(&mut File::create(path)?, write);
    }

    let folder = match path.parent() {
        Some(parent) if parent != Path::new("") => parent,
        _ => Path::new("."),
    };
    let mut draft =
        tempfile::Builder::new().prefix(".retick").make_in(folder, |name| File::create_new(name))?;
    if let Some(metadata) = existing {
        draft.as_file().set_permissions(metadata.permissions())?;
    }

    let written = buffered(draft.as_file_mut(), write)?;
    draft.as_file().sync_all()?;
    draft.persist(path).map_err(|failure| failure.error)?;
    Ok(written)
}

fn buffered<T>(
    sink: &mut dyn Write,
    write: impl FnOnce(&mut dyn Write) -> Result<T, Error>,
) -> Result<T, Error> {
    let mut out = BufWriter::with_capacity(1 << 16, sink);
    let written = write(&mut out)?;
    out.flush()?;
    Ok(written)
}
