//! The command that writes a controller.

use crate::arguments::{ForcingName, LanguageName, ModelFile};
use crate::job::{Job, Verdict};
use crate::json::count;
use crate::{output, report};
use clap::Args;
use retick::{Error, GenerateRequest, Generated, Stage};
use serde_json::json;
use std::path::{Path, PathBuf};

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
    if flags.output == Path::new("-") {
        Err(Error::Input("a controller is written as files: give -o a folder".into()))?
    }
    let mut request = GenerateRequest::default();
    let stem = flags.model.path.file_stem().unwrap_or_default().to_string_lossy();
    (request.language, request.forcing) = (flags.language.into(), flags.forcing.into());
    (request.name, request.goals) = (flags.name.clone().unwrap_or(stem.into()), flags.goal.clone());
    let size = job.workspace.count(Stage::Supervisor)?;
    let generated = job.workspace.generate(&request)?;
    let files = write(&generated, flags)?;
    let Generated { name, goals, table_rows, steps, .. } = generated;
    job.bar.clear();
    if flags.name.as_ref().is_some_and(|wanted| *wanted != name) {
        output::warn(&[format!(
            "`{}` is not a safe name in this language, so the controller is `{name}`",
            request.name
        )]);
    }
    let value = json!({
        "files": files, "name": name, "goals": goals, "states": count(&size.states), "table_rows": table_rows, "steps": steps
    });
    job.answer_about(Stage::Supervisor, !files.is_empty(), &value, |out| {
        report::size(out, Stage::Supervisor, &size, None)?;
        if files.is_empty() {
            return writeln!(out, "There is no controller to write. `retick explain` says why.");
        }
        writeln!(
            out,
            "Goals: {}",
            if goals.is_empty() { "none; name some with --goal".into() } else { goals.join(", ") }
        )?;
        files.iter().try_for_each(|file| writeln!(out, "Wrote {file}"))
    })
}

/// Gives the paths. With no files, it makes no folder.
fn write(
    generated: &Generated,
    GenerateFlags { model, output: folder, .. }: &GenerateFlags,
) -> Result<Vec<String>, Error> {
    let paths: Vec<_> = generated.files.iter().map(|file| folder.join(&file.name)).collect();
    paths.iter().try_for_each(|path| output::spare(&model.path, path))?;
    for (path, file) in paths.iter().zip(&generated.files) {
        std::fs::create_dir_all(folder)
            .map_err(|error| Error::Input(format!("cannot make the folder {}: {error}", folder.display())))?;
        output::write_file(path, |out| Ok(out.write_all(file.text.as_bytes())?))?;
    }
    Ok(paths.iter().map(|path| path.display().to_string()).collect())
}
