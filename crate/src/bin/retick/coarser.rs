//! Offers a coarser tick: when a limit is reached, and meanwhile if the work goes on long.

use crate::arguments::{Arguments, Command};
use crate::progress::Bar;
use crate::{commands, generate};
use retick::{CoarserTick, EngineChoice, Error, Question, Stage, Workspace};
use std::cell::{Cell, OnceCell, RefCell};
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// The clock decides only when the search starts. What it finds depends on work alone.
const PATIENCE: Duration = Duration::from_secs(5);
/// As much as the main thread has.
const STACK_BYTES: usize = 8 << 20;

pub struct Adviser {
    arguments: Arc<Arguments>,
    /// The model's, once that has been read.
    text: OnceCell<Arc<str>>,
    started: Instant,
    has_seen_work: Cell<bool>,
    /// It runs beside the work, and is not waited for if that succeeds.
    search: RefCell<Option<JoinHandle<Option<CoarserTick>>>>,
}

impl Adviser {
    pub fn new(arguments: Arc<Arguments>) -> Self {
        Adviser {
            arguments,
            text: OnceCell::new(),
            started: Instant::now(),
            has_seen_work: Cell::new(false),
            search: RefCell::new(None),
        }
    }

    pub fn take_up(&self, text: &Arc<str>) {
        self.text.get_or_init(|| text.clone());
    }

    /// For each report of progress.
    pub fn note_work(&self, bar: &Bar) {
        self.has_seen_work.set(true);
        let mut search = self.search.borrow_mut();
        if search.is_some() || self.started.elapsed() < PATIENCE {
            return;
        }
        let Some(text) = self.text.get().cloned() else { return };
        let arguments = self.arguments.clone();
        let bar = bar.clone();
        let advise = move || {
            let found = find(&text, &arguments)?;
            // That there is no such tick is no news while the work may still finish.
            if found.tick.is_some() {
                bar.tell(&note(&found, &arguments));
            }
            Some(found)
        };
        *search = thread::Builder::new().stack_size(STACK_BYTES).spawn(advise).ok();
    }

    /// Prints the advice, unless that has been done. An input that was refused before any work gets none.
    pub fn after(&self, error: &Error) -> Option<CoarserTick> {
        let is_from_work = match error {
            Error::StateLimit { .. } | Error::MemoryLimit { .. } => true,
            Error::TooLarge(_) => error.needs_numbers() || self.has_seen_work.get(),
            _ => false,
        };
        if !is_from_work {
            return None;
        }
        let earlier = self.search.take().map(JoinHandle::join);
        let found = match earlier {
            Some(Ok(Some(told))) if told.tick.is_some() => return Some(told),
            Some(found) => found.ok()??,
            None => find(self.text.get()?, &self.arguments)?,
        };
        eprintln!("{}", note(&found, &self.arguments));
        Some(found)
    }
}

/// The advice is a courtesy, so a failure to find it is not told of.
fn find(text: &str, arguments: &Arguments) -> Option<CoarserTick> {
    let command = &arguments.command;
    let mut settings = arguments.settings();
    if needs_numbers(command) {
        settings.engine = EngineChoice::Explicit;
    }
    let workspace = Workspace::with_settings(text, arguments.limits(), settings).ok()?;
    let question = match command {
        Command::Check(_) | Command::Expand(_) => return None,
        Command::Solve { question, .. }
        | Command::Guarantee { question, .. }
        | Command::Overview { question, .. }
        | Command::Tighten { question, .. } => question.question(&workspace).ok()?,
        _ => Question::default(),
    };
    workspace.coarser_tick(&question, |trial, question| rehearse(command, trial, question)).ok()?
}

fn needs_numbers(command: &Command) -> bool {
    let is_derived = |stage| matches!(stage, Stage::Projected | Stage::Decentralized);
    match command {
        Command::Synth { stage, .. } => is_derived((*stage).into()),
        Command::Solve { on, .. } => is_derived((*on).into()),
        Command::Guarantee { strategy, .. } => strategy.is_some(),
        Command::Localize { .. } | Command::Control { .. } | Command::Export(_) => true,
        _ => false,
    }
}

/// Does the costly part of a command, and prints nothing. Of `tighten`, that is one of its syntheses.
fn rehearse(command: &Command, trial: &Workspace, question: &Question) -> Result<bool, Error> {
    match command {
        Command::Guarantee { .. } | Command::Tighten { .. } => {
            return Ok(trial.guarantee(question)?.worst_ticks.is_some());
        }
        Command::Solve { minimize, paths, on, .. } => {
            return Ok(trial.solve(question, &commands::ranking(*minimize, *paths, *on))?.solvable);
        }
        Command::Synth { stage, .. } => _ = trial.count((*stage).into())?,
        Command::Export(flags) => _ = trial.count(flags.stage.map_or(Stage::Supervisor, Stage::from))?,
        Command::Switches { forcing, .. } => _ = trial.switches((*forcing).into())?,
        Command::Overview { by, activity, .. } => {
            trial.overview(question, &commands::grouping(by, *activity))?;
        }
        Command::Localize { .. } => _ = trial.localize()?,
        Command::Generate(flags) => _ = trial.generate(&generate::request(flags))?,
        _ => {}
    }
    Ok(true)
}

fn note(found: &CoarserTick, arguments: &Arguments) -> String {
    let CoarserTick { tick, summary, cost, .. } = found;
    let Some(tick) = tick else { return format!("note: {summary}") };
    let flag = format!("--tick {}", tick.replace(' ', ""));
    let is_tightening = matches!(arguments.command, Command::Tighten { .. });
    let deadline = if is_tightening { " and give --within in the new ticks" } else { "" };
    format!("note: {summary} To use it, run with {flag}{deadline}\n      {cost}")
}
