//! What each command does.

use crate::arguments::{Arguments, Command};
use crate::job::{Job, Verdict};
use crate::json::{count, with_exact_counts};
use crate::{design, examples, files, output, report};
use retick::{
    Count, Error, Grouping, Question, Ranking, RowRequest, Run, RunRequest, Stage, StrategyFormat, Timing,
};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};
use std::path::Path;

pub fn run(arguments: &Arguments) -> Verdict {
    let open = |model| Job::open(model, arguments);
    match &arguments.command {
        Command::Check(model) => check(&open(model)?),
        Command::Expand(model) => {
            let job = open(model)?;
            let text = job.workspace.text();
            job.answer(true, json!({ "text": text }), |out| out.write_all(text.as_bytes()))
        }
        Command::Synth { model, stage, condition } => {
            synth(&open(model)?, (*stage).into(), condition.as_deref())
        }
        Command::Solve { model, question, minimize, paths, on, timing } => {
            let (job, mut ranking) = (open(model)?, Ranking::default());
            (ranking.minimize, ranking.paths, ranking.on) = ((*minimize).into(), *paths, (*on).into());
            solve(&job, &job.possible(question.question(&job.workspace)?)?, &ranking, *timing)
        }
        Command::Guarantee { model, question, strategy, timing } => {
            strategy.iter().try_for_each(|path| output::spare(&model.path, path))?;
            let job = open(model)?;
            guarantee(&job, &job.possible(question.question(&job.workspace)?)?, strategy.as_deref(), *timing)
        }
        Command::Switches { model, forcing } => design::switches(&open(model)?, (*forcing).into()),
        Command::Overview { model, by, activity, question } => {
            let grouping = match by.is_empty() {
                true if *activity => Grouping::Activity,
                true => Grouping::Mode,
                false => Grouping::Parts(by.clone()),
            };
            let job = open(model)?;
            design::overview(&job, &question.question(&job.workspace)?, &grouping)
        }
        Command::Tighten { model, within, vary, question } => {
            let (job, mut deadline) = (open(model)?, retick::Deadline::default());
            (deadline.within, deadline.vary) = (*within, vary.clone());
            design::tighten(&job, &job.possible(question.question(&job.workspace)?)?, &deadline)
        }
        Command::Localize { model, output } => {
            output.iter().try_for_each(|path| output::spare(&model.path, path))?;
            localize(&open(model)?, output.as_deref())
        }
        Command::Explain { model, event, source } => {
            let mut question = Question::default();
            question.event.clone_from(event);
            source.apply(&mut question);
            if event.is_none() && source.is_given() {
                Err(Error::Input("name the event to explain in that state with --event".into()))?
            }
            let job = open(model)?;
            explain(&job, &job.possible(question)?)
        }
        Command::Control { model, filter } => control(&open(model)?, filter),
        Command::Example { .. } | Command::Convert(_) if !arguments.set.is_empty() => Err(Error::Input(
            "this command keeps constants as they are written; `retick expand MODEL --set …` writes a model out with other values".into(),
        ))?,
        Command::Example { name } => examples::run(name.as_deref(), arguments.json),
        Command::Convert(flags) => files::convert(flags, arguments.json),
        Command::Generate(flags) => crate::generate::run(&open(&flags.model)?, flags),
        Command::Export(flags) => files::export(&open(&flags.model)?, flags),
    }
}

fn check(job: &Job) -> Verdict {
    let time = job.workspace.check_time()?;
    job.bar.clear();
    output::diagnose(&job.source, time.warning.as_slice());
    let (diagnostics, outline) =
        ([job.workspace.warnings(), time.warning.as_slice()].concat(), job.workspace.outline());
    let time_stops = time.decided.then_some(time.warning.is_some());
    let value = json!({ "diagnostics": diagnostics, "kind": outline.kind, "time_stops": time_stops });
    job.answer(true, value, |out| {
        report::check(out, &job.source.name, &outline, diagnostics.len(), time.decided)
    })
}

fn synth(job: &Job, stage: Stage, condition: Option<&str>) -> Verdict {
    let size = job.workspace.count(stage)?;
    let is_empty = size.states.saturated() == 0;
    let mut value =
        json!({ "stage": stage, "states": count(&size.states), "transitions": count(&size.transitions) });
    size.peak_nodes.iter().for_each(|nodes| value["peak_nodes"] = json!(nodes));
    let matching = condition.map(|condition| job.workspace.matching(stage, condition)).transpose()?;
    matching.iter().for_each(|matching| value["matching"] = count(matching));
    // The explanation is a courtesy, so a limit on it must not hide the answer.
    let explanation = is_empty.then(|| job.workspace.explain_empty()).transpose().unwrap_or_else(|error| {
        output::warn(&[format!("why it is empty is not decided: {error}")]);
        None
    });
    let explanation = explanation.flatten();
    explanation.iter().for_each(|explanation| value["explanation"] = json!(explanation));
    job.answer_about(stage, !is_empty, &value, |out| {
        report::size(out, stage, &size, matching.as_ref())?;
        explanation.iter().try_for_each(|explanation| report::explanation(out, explanation))
    })
}

/// How many states meet the condition of the source, if it has one. That goes into `value` too.
fn count_matching(job: &Job, question: &Question, value: &mut Value) -> Result<Option<Count>, Error> {
    let condition = question.condition.as_deref();
    let matching =
        condition.map(|condition| job.workspace.matching(Stage::Supervisor, condition)).transpose()?;
    matching.iter().for_each(|matching| value["matching"] = count(matching));
    Ok(matching)
}

fn timing(
    job: &Job,
    question: &Question,
    stage: Stage,
    source: Option<usize>,
    run: &Run,
) -> Result<Timing, Error> {
    let mut request = RunRequest::default();
    (request.stage, request.source, request.events) = (stage, source.unwrap_or_default(), run.events.clone());
    request.wanted = question.event.clone().filter(|_| question.to.is_none() && question.reach.is_none());
    job.workspace.timing(&request)
}

fn solve(job: &Job, question: &Question, ranking: &Ranking, with_timing: bool) -> Verdict {
    let (workspace, on) = (&job.workspace, ranking.on);
    let local =
        (on == Stage::Decentralized).then(|| workspace.solve_decentralized(question, ranking)).transpose()?;
    let orders = (on == Stage::Projected).then(|| workspace.compare_orders(question)).transpose()?;
    let solution = local
        .as_ref()
        .map_or_else(|| workspace.solve(question, ranking), |local| Ok(local.solution.clone()))?;
    let source = solution.source.map(|id| workspace.state(on, id)).transpose()?;
    let timed = solution.paths.iter().filter(|_| with_timing);
    let timings =
        timed.map(|path| timing(job, question, on, solution.source, path)).collect::<Result<Vec<_>, _>>()?;
    let mut value = with_exact_counts(&solution);
    let matching = count_matching(job, question, &mut value)?;
    timings.iter().enumerate().for_each(|(rank, timing)| value["paths"][rank]["timing"] = json!(timing));
    orders.iter().for_each(|orders| value["comparison"] = json!(orders));
    if let Some(local) = &local {
        value["comparison"] =
            json!({ "agree": local.agree, "report": local.report, "replays": local.replays });
    }
    let style = job.style(on)?;
    source.iter().for_each(|state| value["source_state"] = json!(state));
    job.answer_about(on, solution.solvable, &value, |out| {
        report::question(out, question, source.as_ref(), matching.as_ref(), style)?;
        report::solution(out, &solution, &timings, style)?;
        local.iter().try_for_each(|local| report::decentralized(out, local))?;
        orders.iter().try_for_each(|orders| writeln!(out, "\n{}", orders.report))
    })
}

fn guarantee(job: &Job, question: &Question, strategy: Option<&Path>, with_timing: bool) -> Verdict {
    if let Some(path) = strategy {
        let format = match path.extension().map(|extension| extension.to_ascii_lowercase()) {
            Some(extension) if extension == "json" => StrategyFormat::Json,
            Some(extension) if extension == "csv" => StrategyFormat::Csv,
            _ => Err(Error::Input(format!("{} must end in .json or .csv", path.display())))?,
        };
        output::write_file(path, |out| job.workspace.write_strategy(question, format, out))?;
    }
    let answer = job.workspace.guarantee(question)?;
    let source = answer.source.map(|id| job.workspace.state(Stage::Supervisor, id)).transpose()?;
    let timed = answer.worst_run.as_ref().filter(|_| with_timing);
    let timing = timed.map(|run| timing(job, question, Stage::Supervisor, answer.source, run)).transpose()?;
    let mut value = with_exact_counts(&answer);
    let matching = count_matching(job, question, &mut value)?;
    timing.iter().for_each(|timing| value["worst_run"]["timing"] = json!(timing));
    let style = job.style(Stage::Supervisor)?;
    source.iter().for_each(|state| value["source_state"] = json!(state));
    if !style.has_numbers {
        value["peak_nodes"] = json!(job.workspace.count(Stage::Supervisor)?.peak_nodes);
    }
    job.answer_about(Stage::Supervisor, answer.worst_ticks.is_some(), &value, |out| {
        report::question(out, question, source.as_ref(), matching.as_ref(), style)?;
        report::guarantee(out, &answer, timing.as_ref(), style)
    })
}

fn localize(job: &Job, file: Option<&Path>) -> Verdict {
    let localization = job.workspace.localize()?;
    if let Some(path) = file.filter(|_| localization.equivalent) {
        output::write_file(path, |out| Ok(out.write_all(job.workspace.localized_text()?.as_bytes())?))?;
        if path == Path::new("-") {
            return Ok(true);
        }
    }
    job.answer(localization.equivalent, &localization, |out| report::localization(out, &localization))
}

fn explain(job: &Job, question: &Question) -> Verdict {
    let explanation = match (job.workspace.explain_empty()?, &question.event) {
        (Some(explanation), _) => explanation,
        (None, Some(event)) => job.workspace.explain(job.workspace.source(question)?, event)?,
        (None, None) => {
            Err(Error::Input("the supervisor is not empty: name an event to explain with --event".into()))?
        }
    };
    let mut value = json!(explanation);
    count_matching(job, question, &mut value)?;
    job.answer_about(Stage::Supervisor, true, &value, |out| report::explanation(out, &explanation))
}

fn control(job: &Job, filter: &str) -> Verdict {
    /// Serialises a page at a time, since the table may have millions of rows.
    struct Streamed<F>(F);
    impl<F: Fn() -> I, I: Iterator<Item: Serialize>> Serialize for Streamed<F> {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_seq(self.0())
        }
    }
    #[derive(Serialize)]
    struct Table<R> {
        total: usize,
        rows: R,
    }
    let mut request = RowRequest::default();
    (request.filter, request.controlled) = (filter.to_owned(), true);
    let total = job.workspace.rows(&request)?.total;
    let rows = || {
        (0..total).step_by(request.count).flat_map(|start| {
            let mut request = request.clone();
            request.start = start;
            job.workspace.rows(&request).expect("the first page has done all that can fail").rows
        })
    };
    let states = job.workspace.size(Stage::Supervisor)?.states;
    job.answer(states > 0, Table { total, rows: Streamed(&rows) }, |out| {
        rows().try_for_each(|row| report::control_row(out, &row))?;
        report::control_total(out, total, states)
    })
}
