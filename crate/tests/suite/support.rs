use retick::{Forcing, Limits, Objective, Question, Ranking, Stage, Workspace};
use std::cell::Cell;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::rc::Rc;

pub fn in_crate(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Says that the running test checks nothing, in the list that `build.sh test` ends with.
pub fn skip(why: &str) {
    let line = format!("{}: {why}\n", std::thread::current().name().unwrap_or("a test"));
    eprint!("skipped {line}");
    if let Some(list) = std::env::var_os("RETICK_SKIPPED") {
        let mut list = std::fs::File::options().create(true).append(true).open(list).unwrap();
        list.write_all(line.as_bytes()).unwrap();
    }
}

/// Something that `build.sh test` installs. Without it a test is skipped, or fails if `CI` is set.
fn required<T>(found: Option<T>, why: &str) -> Option<T> {
    if found.is_none() {
        assert!(std::env::var_os("CI").is_none_or(|value| value.is_empty()), "CI is set, and {why}");
        skip(why);
    }
    found
}

/// A program on the `PATH`.
pub fn tool(name: &str) -> Option<Command> {
    let file = format!("{name}{}", std::env::consts::EXE_SUFFIX);
    let folders = std::env::var_os("PATH").unwrap_or_default();
    let found = std::env::split_paths(&folders).map(|folder| folder.join(&file)).find(|path| path.is_file());
    required(found, &format!("`{name}` is not installed")).map(Command::new)
}

/// The Python that has the peers.
pub fn peers() -> Option<Command> {
    required(std::env::var_os("RETICK_PEERS"), "RETICK_PEERS is not set").map(Command::new)
}

/// The folder of real files from other tools. They are not ours to ship, so it may be absent even in CI.
pub fn corpus() -> Option<PathBuf> {
    let folder = Some(in_crate("../../shared/corpus")).filter(|folder| folder.is_dir());
    if folder.is_none() {
        skip("../shared/corpus is absent");
    }
    folder
}

pub fn case(name: &str) -> String {
    std::fs::read_to_string(in_crate("tests/cases").join(name).with_extension("tdes")).unwrap()
}

/// A model that an earlier release got wrong.
pub fn fault(name: &str) -> String {
    std::fs::read_to_string(in_crate("tests/faults").join(name).with_extension("tdes")).unwrap()
}

pub fn bench_model(name: &str) -> String {
    std::fs::read_to_string(in_crate("benches/models").join(name).with_extension("tdes")).unwrap()
}

pub fn open(text: &str) -> Workspace {
    Workspace::new(text, Limits::default()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// Also counts the reports of one phase. They come by work done, so their count measures that.
pub fn open_counting(text: &str, limits: Limits, phase: &'static str) -> (Workspace, Rc<Cell<usize>>) {
    let (mut workspace, reports) = (Workspace::new(text, limits).unwrap(), Rc::new(Cell::new(0)));
    let counter = reports.clone();
    workspace.on_progress(move |progress| counter.set(counter.get() + usize::from(progress.phase == phase)));
    (workspace, reports)
}

pub fn limits(max_states: usize, max_bytes: u64) -> Limits {
    let mut limits = Limits::default();
    limits.max_states = max_states;
    limits.max_bytes = max_bytes;
    limits
}

pub fn open_on(text: &str, engine: retick::EngineChoice) -> Workspace {
    open_within(text, engine, Limits::default())
}

pub fn open_within(text: &str, engine: retick::EngineChoice, limits: Limits) -> Workspace {
    let mut settings = retick::Settings::default();
    settings.engine = engine;
    Workspace::with_settings(text, limits, settings).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// Whether no block of a model counts ticks itself.
pub fn fits_zones(text: &str) -> bool {
    let built = open_on(text, retick::EngineChoice::Zones).engine_of(Stage::Supervisor);
    !built.is_err_and(|error| error.to_string().contains("counts ticks itself"))
}

/// Each engine that can hold a model, with the model open on it.
pub fn open_on_each(text: &str) -> Vec<Workspace> {
    let mut engines = vec![retick::EngineChoice::Explicit, retick::EngineChoice::Diagrams];
    engines.extend(fits_zones(text).then_some(retick::EngineChoice::Zones));
    engines.into_iter().map(|engine| open_on(text, engine)).collect()
}

pub fn size(workspace: &Workspace, stage: Stage) -> [usize; 2] {
    let size = workspace.size(stage).unwrap();
    [size.states, size.transitions]
}

pub fn question(after: &str, event: &str, forcing: Forcing) -> Question {
    let mut question = Question::default();
    (question.after, question.event, question.forcing) = (after.into(), Some(event.into()), forcing);
    question
}

pub fn question_from(state: usize, event: &str, forcing: Forcing) -> Question {
    let mut question = question("", event, forcing);
    question.from = Some(state);
    question
}

pub fn ranking(minimize: Objective, paths: usize, on: Stage) -> Ranking {
    let mut ranking = Ranking::default();
    (ranking.minimize, ranking.paths, ranking.on) = (minimize, paths, on);
    ranking
}

pub const FORCINGS: [Forcing; 2] = [Forcing::Strong, Forcing::Weak];
pub const FACTORY_TRACE: &str = "tick 11 tick tick 30 tick 11 tick 31 22 tick 30";
