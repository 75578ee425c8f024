use retick::{Forcing, Limits, Objective, Question, Ranking, Stage, Workspace};
use std::path::{Path, PathBuf};

pub fn in_crate(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn case(name: &str) -> String {
    std::fs::read_to_string(in_crate("tests/cases").join(name).with_extension("tdes")).unwrap()
}

pub fn bench_model(name: &str) -> String {
    std::fs::read_to_string(in_crate("benches/models").join(name).with_extension("tdes")).unwrap()
}

pub fn open(text: &str) -> Workspace {
    Workspace::new(text, Limits::default()).unwrap_or_else(|error| panic!("{error}\n{text}"))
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
