//! Events that are the outcomes of one, and share its timer.

use crate::naive::{Automaton, number};
use crate::random::{each_model, join_outcomes, widened};
use crate::random_extended::each_extended_model;
use crate::support::*;
use crate::{engines, extended};
use retick::{Deadline, EngineChoice, Question, Stage};

const LATCH: &str = "
    event locks | slips [3, 5]
    plant Latch {
      initial loose
      marked locked
      loose -> locked : locks
      loose -> loose : slips
    }";

fn reaching(condition: &str) -> Question {
    let mut question = Question::default();
    question.reach = Some(condition.into());
    question
}

#[test]
fn an_attempt_that_may_fail_for_ever_has_no_guarantee() {
    let locked = reaching("Latch is locked");
    for engine in [EngineChoice::Explicit, EngineChoice::Diagrams, EngineChoice::Zones] {
        assert_eq!(open_on(LATCH, engine).guarantee(&locked).unwrap().worst_ticks, None);
        // Two events have two timers, and that of `locks` runs out whatever `slips` does.
        let apart = open_on(&LATCH.replace(" |", ","), engine);
        assert_eq!(apart.guarantee(&locked).unwrap().worst_ticks, Some(5));
    }
}

#[test]
fn elapsed_takes_the_name_of_any_outcome() {
    let workspace = open(LATCH);
    let states = |condition| workspace.nearest(Stage::Supervisor, condition).unwrap();
    assert_eq!(states("elapsed(slips) = 2"), Some(2));
    assert_eq!(states("elapsed(locks) = 2"), Some(2));
    assert_eq!(states("elapsed(locks) != elapsed(slips)"), None);
}

#[test]
fn outcomes_are_written_out_as_they_are_read() {
    let text = "for i in 1..2 { event ok.i|bad.i | lost.i, other.i [1, i] \"ends\" }";
    let workspace = open(&format!("{text}\nplant P {{ initial s }}"));
    let written = workspace.text();
    assert!(
        written.contains("event ok.2 | bad.2 | lost.2 [1, 2] \"ends\"\nevent other.2 [1, 2]"),
        "{written}"
    );
    assert_eq!(open(&written).outline().events, workspace.outline().events);
}

#[test]
fn tighten_lowers_the_bound_of_all_outcomes_together() {
    let text = LATCH.replace("loose -> loose", "loose -> locked");
    let mut deadline = Deadline::default();
    deadline.within = 4;
    deadline.vary = vec!["slips".into()];
    let found = open(&text).tighten(&reaching("Latch is locked"), &deadline, |_| {}).unwrap();
    assert_eq!((found.worst_ticks, found.achieved), (Some(5), Some(4)));
    assert_eq!(Vec::from_iter(found.changes.iter().map(|each| (&*each.event, each.upper))), [("locks", 4)]);
}

#[test]
fn random_models_with_outcomes_give_the_naive_graphs() {
    let mut changed = 0;
    each_model(1500, |model, rng| {
        let mut model = if rng.u8(..5) == 0 { widened(model, 70, 70, rng) } else { model.clone() };
        join_outcomes(&mut model.events, rng);
        let workspace = open(&model.text());
        for (stage, (states, graph)) in
            [(Stage::Timed, model.plant(true)), (Stage::Supervisor, model.supervisor())]
        {
            assert_eq!(Automaton::of(&workspace, stage), graph, "{stage:?}\n{}", model.text());
            for (id, expected) in states.iter().enumerate() {
                let timers = workspace.state(stage, id).unwrap().timers;
                assert!(timers.iter().all(|timer| timer.value == expected.timers[number(&timer.event)]));
            }
        }
        assert_eq!(workspace.verify().unwrap().faults, [""; 0]);

        let apart = open(&model.text().replace(" |", ","));
        changed += usize::from(size(&apart, Stage::Timed) != size(&workspace, Stage::Timed));
    });
    assert!(changed > 100, "sharing a timer mattered in only {changed} models");
}

#[test]
fn so_do_those_with_variables() {
    each_extended_model(600, |model, rng| {
        let mut model = model.clone();
        join_outcomes(&mut model.events, rng);
        extended::compare(&model);
    });
}

#[test]
fn the_engines_agree_on_models_with_outcomes() {
    let mut seen = engines::Seen::default();
    each_model(300, |model, rng| {
        let mut model = model.clone();
        join_outcomes(&mut model.events, rng);
        engines::compare(&model.text(), rng, &mut seen);
    });
    each_extended_model(200, |model, rng| {
        let mut model = model.clone();
        join_outcomes(&mut model.events, rng);
        engines::compare(&model.text(), rng, &mut seen);
    });
    assert!(seen.slow > 10, "{seen:?}");
}
