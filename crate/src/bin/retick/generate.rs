//! The command that writes a controller.

use crate::arguments::{ForcingName, LanguageName, ModelFile};
use crate::job::{Job, Verdict};
use crate::json::{Printed, count};
use crate::{output, report};
use clap::Args;
use retick::{Error, GenerateRequest, Generated, Stage};
use serde_json::json;
use std::path::PathBuf;

#[derive(Args)]
pub struct GenerateFlags {
    #[command(flatten)]
    pub model: ModelFile,
    /// C99, or IEC 61131-3 Structured Text
    #[arg(long, value_enum)]
    language: LanguageName,
    /// Of the files, and of the functions or the function block [default: that of the model's file]
    #[arg(long)]
    name: Option<String>,
    /// The events to make strategies for [default: those that change a mode]
    #[arg(long, value_name = "E", num_args = 1..)]
    goal: Option<Vec<String>>,
    /// Whether a forced event beats every rival, or only the clock
    #[arg(long, value_enum, default_value = "strong")]
    forcing: ForcingName,
    /// Write the files here
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,
}

pub fn run(job: &Job, flags: &GenerateFlags) -> Verdict {
    if output::is_standard_stream(&flags.output) {
        return Err(Error::Input("a controller is written as files: give -o a folder".into()).into());
    }
    let generated = job.workspace.generate(&request(flags))?;
    let size = job.workspace.count(Stage::Supervisor)?;
    let storage = job.workspace.storage(Stage::Supervisor)?;
    let files = write(&generated, flags)?;

    let Generated { name, goals, table_rows, steps, mut warnings, .. } = generated;
    if let Some(wanted) = &flags.name
        && *wanted != name
    {
        warnings
            .push(format!("`{wanted}` is not a safe name in this language, so the controller is `{name}`"));
    }
    warnings.extend(job.workspace.supervisor_warnings()?);

    let value = json!({
        "files": files,
        "name": name,
        "goals": goals,
        "states": count(&size.states),
        "table_rows": table_rows,
        "steps": steps,
    });
    job.print(storage, !files.is_empty(), Printed(&value), &warnings, |out| {
        report::size(out, Stage::Supervisor, &size, None)?;
        if files.is_empty() {
            return writeln!(out, "There is no controller to write. `retick explain` says why.");
        }
        if goals.is_empty() {
            writeln!(out, "Goals: none; name some with --goal")?;
        } else {
            writeln!(out, "Goals: {}", goals.join(", "))?;
        }
        report::written(out, &files)
    })
}

pub fn request(flags: &GenerateFlags) -> GenerateRequest {
    let stem = flags.model.path.file_stem().unwrap_or_default().to_string_lossy();
    let mut request = GenerateRequest::default();
    request.language = flags.language.into();
    request.name = flags.name.clone().unwrap_or(stem.into());
    request.goals = flags.goal.clone();
    request.forcing = flags.forcing.into();
    request
}

/// Gives the paths. With no files, it makes no folder.
fn write(generated: &Generated, flags: &GenerateFlags) -> Result<Vec<String>, Error> {
    let paths: Vec<PathBuf> = generated.files.iter().map(|file| flags.output.join(&file.name)).collect();
    for path in &paths {
        output::spare(&flags.model.path, path)?;
    }
    for (path, file) in paths.iter().zip(&generated.files) {
        output::make_folder(&flags.output)?;
        output::write_text(path, &file.text)?;
    }
    Ok(paths.iter().map(|path| path.display().to_string()).collect())
}
