//! Sources and targets that are given by what they are.

use crate::cli::run;
use crate::paths::each_question;
use crate::support::*;
use retick::{Forcing, Question, Ranking, Stage};

fn by_condition(question: &Question, condition: &str) -> Question {
    let mut question = question.clone();
    (question.from, question.after, question.condition) = (None, String::new(), Some(condition.into()));
    question
}

#[test]
fn a_states_condition_finds_it_and_no_other() {
    each_question(200, |workspace, question, _, source| {
        let condition = workspace.state(Stage::Supervisor, source).unwrap().condition;
        assert_eq!(workspace.matching(Stage::Supervisor, &condition).unwrap(), 1.into(), "{condition}");
        assert_eq!(workspace.nearest(Stage::Supervisor, &condition), Ok(Some(source)));
        assert_eq!(workspace.guarantee(&by_condition(question, &condition)), workspace.guarantee(question));
        let (mut by_number, mut by_reach) = (Question::default(), Question::default());
        (by_number.to, by_reach.reach) = (Some(source), Some(condition));
        for on in [Stage::Supervisor, Stage::Projected, Stage::Decentralized] {
            let ranking = ranking(Ranking::default().minimize, 2, on);
            assert_eq!(workspace.solve(&by_reach, &ranking), workspace.solve(&by_number, &ranking));
        }
    });
}

#[test]
fn anywhere_is_the_worst_state() {
    each_question(300, |workspace, question, arena, _| {
        let values = arena.worst_ticks();
        let answer = workspace.guarantee(&by_condition(question, "true")).unwrap();
        let expected = values.iter().try_fold(0, |most, value| Some(most.max((*value)?)));
        assert_eq!((answer.worst_ticks, values[answer.source.unwrap()]), (expected, expected));
    });
}

#[test]
fn a_source_means_the_same_after_an_edit() {
    let (text, anywhere) =
        (case("design/packaging-coarse"), by_condition(&question("", "to_service", Forcing::Strong), "true"));
    let before = open(&text).guarantee(&anywhere).unwrap();
    let edited = text.replace("done1 [12, 18]", "done1 [12, 14]");
    assert_ne!(edited, text);
    assert_eq!(
        (before.worst_ticks, open(&edited).guarantee(&anywhere).unwrap().worst_ticks),
        (Some(79), Some(79))
    );
    let gone = open(&edited).guarantee(&by_condition(&anywhere, "elapsed(done1) = 17")).unwrap_err();
    assert!(gone.to_string().contains("no state"), "{gone}");
}

#[test]
fn the_command_line_counts_the_matching_states() {
    let answer = run("guarantee small-factory.tdes --event 91 --anywhere --json").json();
    assert_eq!((&answer["matching"], &answer["worst_ticks"]), (&482.into(), &answer["max_ticks"]));
    assert_eq!(run("synth small-factory.tdes --where true --json").json()["matching"], 482);
    assert_eq!(run("guarantee small-factory.tdes --event 91 --anywhere --from 3").status, 2);
}
