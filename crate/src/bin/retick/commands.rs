//! Takes each command from its flags to the function that does it.

use crate::arguments::{ArenaName, Arguments, Command, ObjectiveName, SourceFlags};
use crate::coarser::Adviser;
use crate::job::{Job, Verdict};
use crate::{design, examples, files, generate, output, questions, supervisor};
use retick::{Deadline, Error, Grouping, Question, Ranking};
use std::rc::Rc;

pub fn run(arguments: &Arguments, adviser: &Rc<Adviser>) -> Verdict {
    let open = |model| Job::open(model, arguments, adviser);
    let tick = arguments.tick.as_deref();
    match &arguments.command {
        Command::Check(model) => supervisor::check(&open(model)?),
        Command::Expand(model) => supervisor::expand(&open(model)?),
        Command::Synth { model, stage, condition } => {
            supervisor::synth(&open(model)?, (*stage).into(), condition.as_deref())
        }
        Command::Solve { model, question, minimize, paths, on, timing } => {
            let ranking = ranking(*minimize, *paths, *on);
            let job = open(model)?;
            let question = question.question(&job.workspace)?;
            job.ask(&question, || questions::solve(&job, &question, &ranking, *timing))
        }
        Command::Guarantee { model, question, strategy, timing } => {
            if let Some(path) = strategy {
                output::spare(&model.path, path)?;
            }
            let job = open(model)?;
            let question = question.question(&job.workspace)?;
            job.ask(&question, || questions::guarantee(&job, &question, strategy.as_deref(), *timing))
        }
        Command::Switches { model, forcing } => design::switches(&open(model)?, (*forcing).into()),
        Command::Overview { model, by, activity, question } => {
            let job = open(model)?;
            let question = question.question(&job.workspace)?;
            design::overview(&job, &question, &grouping(by, *activity))
        }
        Command::Tighten { model, within, vary, question } => {
            let mut deadline = Deadline::default();
            deadline.within = *within;
            deadline.vary = vary.clone();

            let job = open(model)?;
            let question = question.question(&job.workspace)?;
            job.ask(&question, || design::tighten(&job, &question, &deadline))
        }
        Command::Localize { model, output } => {
            if let Some(path) = output {
                output::spare(&model.path, path)?;
            }
            supervisor::localize(&open(model)?, output.as_deref())
        }
        Command::Explain { model, event, source } => {
            let question = to_explain(event.as_deref(), source)?;
            let job = open(model)?;
            job.ask(&question, || questions::explain(&job, &question))
        }
        Command::Control { model, filter } => supervisor::control(&open(model)?, filter),
        Command::Example { .. } | Command::Convert(_) if !arguments.set.is_empty() => {
            let message = "this command keeps constants as they are written; `retick expand MODEL --set …` writes \
                           a model out with other values";
            Err(Error::Input(message.into()).into())
        }
        Command::Example { name } => examples::run(name.as_deref(), tick, arguments.json),
        Command::Convert(flags) => files::convert(flags, tick, arguments.json),
        Command::Generate(flags) => generate::run(&open(&flags.model)?, flags),
        Command::Export(flags) => files::export(&open(&flags.model)?, flags),
    }
}

pub fn ranking(minimize: ObjectiveName, paths: usize, on: ArenaName) -> Ranking {
    let mut ranking = Ranking::default();
    ranking.minimize = minimize.into();
    ranking.paths = paths;
    ranking.on = on.into();
    ranking
}

pub fn grouping(by: &[String], is_by_activity: bool) -> Grouping {
    if !by.is_empty() {
        Grouping::Parts(by.to_vec())
    } else if is_by_activity {
        Grouping::Activity
    } else {
        Grouping::Mode
    }
}

fn to_explain(event: Option<&str>, source: &SourceFlags) -> Result<Question, Error> {
    if event.is_none() && source.is_given() {
        return Err(Error::Input("name the event to explain in that state with --event".into()));
    }
    let mut question = Question::default();
    question.event = event.map(str::to_owned);
    source.apply(&mut question);
    Ok(question)
}
