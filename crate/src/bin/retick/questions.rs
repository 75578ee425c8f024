//! The commands that answer a question from a source.

use crate::job::{Job, Verdict};
use crate::{json, output, report};
use retick::{
    Count, Decentralized, Error, Explanation, Orders, Question, Ranking, Run, RunRequest, Solution, Stage,
    State, StrategyFormat, Timing,
};
use serde_json::{Value, json};
use std::path::Path;

/// How the answer on another stage compares with the supervisor's.
enum Comparison {
    None,
    Projected(Orders),
    Decentralized(Box<Decentralized>),
}

pub fn solve(job: &Job, question: &Question, ranking: &Ranking, with_timing: bool) -> Verdict {
    let stage = ranking.on;
    let (solution, comparison) = solve_and_compare(job, question, ranking)?;
    // The ids are those of the engine that answered, which a further question may change.
    let style = job.style(stage)?;
    let source = source_state(job, stage, solution.source)?;
    let mut timings = Vec::new();
    if with_timing {
        for path in &solution.paths {
            timings.push(timing(job, question, stage, solution.source, path)?);
        }
    }
    let matching = matching_sources(job, question)?;

    let mut value = json::solution(&solution, style.has_numbers);
    add_source(&mut value, source.as_ref(), matching.as_ref());
    for (rank, timing) in timings.iter().enumerate() {
        value["paths"][rank]["timing"] = json::timing(timing);
    }
    match &comparison {
        Comparison::None => {}
        Comparison::Projected(orders) => value["comparison"] = json!(orders),
        Comparison::Decentralized(local) => {
            value["comparison"] =
                json!({ "agree": local.agree, "report": local.report, "replays": local.replays });
        }
    }

    job.answer_about(stage, solution.solvable, &value, |out| {
        report::question(out, question, source.as_ref(), matching.as_ref())?;
        report::solution(out, &solution, &timings, style)?;
        match &comparison {
            Comparison::None => Ok(()),
            Comparison::Projected(orders) => writeln!(out, "\n{}", orders.report),
            Comparison::Decentralized(local) => report::decentralized(out, local),
        }
    })
}

fn solve_and_compare(
    job: &Job,
    question: &Question,
    ranking: &Ranking,
) -> Result<(Solution, Comparison), Error> {
    let workspace = &job.workspace;
    match ranking.on {
        Stage::Decentralized => {
            let local = workspace.solve_decentralized(question, ranking)?;
            Ok((local.solution.clone(), Comparison::Decentralized(Box::new(local))))
        }
        Stage::Projected => {
            let orders = workspace.compare_orders(question)?;
            Ok((workspace.solve(question, ranking)?, Comparison::Projected(orders)))
        }
        _ => Ok((workspace.solve(question, ranking)?, Comparison::None)),
    }
}

pub fn guarantee(job: &Job, question: &Question, strategy: Option<&Path>, with_timing: bool) -> Verdict {
    let stage = Stage::Supervisor;
    if let Some(path) = strategy {
        let format = strategy_format(path)?;
        output::write_file(path, |out| job.workspace.write_strategy(question, format, out))?;
    }
    let answer = job.workspace.guarantee(question)?;
    let style = job.style(stage)?;
    let source = source_state(job, stage, answer.source)?;
    let timing = match &answer.worst_run {
        Some(run) if with_timing => Some(timing(job, question, stage, answer.source, run)?),
        _ => None,
    };
    let matching = matching_sources(job, question)?;

    let mut value = json::guarantee(&answer, style.has_numbers);
    add_source(&mut value, source.as_ref(), matching.as_ref());
    if let Some(timing) = &timing {
        value["worst_run"]["timing"] = json::timing(timing);
    }
    if !style.has_numbers {
        value["peak_nodes"] = json!(job.workspace.storage(stage)?.peak_nodes);
    }

    job.answer_about(stage, answer.worst_ticks.is_some(), &value, |out| {
        report::question(out, question, source.as_ref(), matching.as_ref())?;
        report::guarantee(out, &answer, timing.as_ref(), style)
    })
}

fn strategy_format(path: &Path) -> Result<StrategyFormat, Error> {
    let extension = path.extension().unwrap_or_default();
    if extension.eq_ignore_ascii_case("json") {
        Ok(StrategyFormat::Json)
    } else if extension.eq_ignore_ascii_case("csv") {
        Ok(StrategyFormat::Csv)
    } else {
        Err(Error::Input(format!("{} must end in .json or .csv", path.display())))
    }
}

pub fn explain(job: &Job, question: &Question) -> Verdict {
    let explanation = explanation(job, question)?;
    let matching = matching_sources(job, question)?;

    let mut value = json!(explanation);
    add_source(&mut value, None, matching.as_ref());
    job.answer_about(Stage::Supervisor, true, &value, |out| report::explanation(out, &explanation))
}

fn explanation(job: &Job, question: &Question) -> Result<Explanation, Error> {
    let workspace = &job.workspace;
    if let Some(explanation) = workspace.explain_empty()? {
        // An empty supervisor has no trace to follow, so this only refuses an unknown event.
        workspace.with_ticks(&question.after)?;
        return Ok(explanation);
    }
    let Some(event) = &question.event else {
        return Err(Error::Input(
            "the supervisor is not empty: name an event to explain with --event".into(),
        ));
    };
    workspace.explain(workspace.source(question)?, event)
}

fn source_state(job: &Job, stage: Stage, source: Option<usize>) -> Result<Option<State>, Error> {
    source.map(|id| job.workspace.state(stage, id)).transpose()
}

/// How many states the source stands for, if it has a condition or stands for several starting states.
fn matching_sources(job: &Job, question: &Question) -> Result<Option<Count>, Error> {
    let count = job.workspace.sources(question)?;
    Ok((question.condition.is_some() || count.saturated() > 1).then_some(count))
}

fn add_source(value: &mut Value, source: Option<&State>, matching: Option<&Count>) {
    if let Some(source) = source {
        value["source_state"] = json::state(source);
    }
    if let Some(matching) = matching {
        value["matching"] = json::count(matching);
    }
}

fn timing(
    job: &Job,
    question: &Question,
    stage: Stage,
    source: Option<usize>,
    run: &Run,
) -> Result<Timing, Error> {
    let mut request = RunRequest::default();
    request.stage = stage;
    request.source = source.unwrap_or_default();
    request.events = run.events.clone();
    // A state or a condition as the target takes the place of the event.
    if question.to.is_none() && question.reach.is_none() {
        request.wanted = question.event.clone();
    }
    job.workspace.timing(&request)
}
