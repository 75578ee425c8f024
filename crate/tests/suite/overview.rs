//! The supervisor's states in groups, against a plain pass over its table.

use crate::cli::run;
use crate::random::each_model;
use crate::random_extended::each_extended_model;
use crate::random_timed::each_timed_model;
use crate::support::*;
use fastrand::Rng;
use retick::{EngineChoice, Error, Forcing, Grouping, Stage};
use std::collections::{BTreeMap, BTreeSet};

/// Returns how many arrows it compared.
fn compare(text: &str, rng: &mut Rng) -> usize {
    let explicit = open(text);
    let states = size(&explicit, Stage::Supervisor)[0];
    if !(1..300).contains(&states) {
        return 0;
    }
    let rows = Vec::from_iter((0..states).map(|state| explicit.row(Stage::Supervisor, state).unwrap()));
    let parts =
        |state: usize| Vec::from_iter(rows[state].state.label.split(" · ").filter(|part| !part.is_empty()));
    let chosen = Vec::from_iter((0..parts(0).len()).filter(|_| rng.bool()));
    let names = chosen.iter().map(|&part| parts(0)[part].split(' ').next().unwrap().to_owned());
    let (grouping, events) = (Grouping::Parts(names.collect()), explicit.outline().events);
    let mut question = question("", &events[rng.usize(..events.len())].name, FORCINGS[rng.usize(..2)]);
    let standings = explicit.standings(&question, &Vec::from_iter(0..states)).unwrap();
    let says = |state: usize, part: &str| rows[state].state.condition.split(" and ").any(|each| each == part);
    let within = rows[rng.usize(..states)].state.condition.split(" and ").next().unwrap();
    question.condition = (rng.bool() && !within.starts_with("elapsed")).then(|| within.to_owned());
    let group_of = |state: usize| {
        let is_in = question.condition.is_none() || says(state, within);
        is_in.then(|| Vec::from_iter(chosen.iter().map(|&part| parts(state)[part].to_owned())))
    };
    let (mut members, mut links) = (BTreeMap::<_, Vec<_>>::new(), BTreeSet::new());
    for (state, from) in (0..states).filter_map(|state| Some((state, group_of(state)?))) {
        for arrow in &rows[state].enabled {
            let to = group_of(arrow.to).filter(|to| *to != from);
            links.extend(to.map(|to| (from.clone(), to, arrow.event.clone())));
        }
        members.entry(from).or_default().push(state);
    }
    for workspace in open_on_each(text) {
        let overview = workspace.overview(&question, &grouping).unwrap();
        assert_eq!(overview.groups.len(), members.len());
        for group in &overview.groups {
            let own = &members[&group.labels];
            let ticks = Vec::from_iter(own.iter().filter_map(|&state| standings[state].worst_ticks));
            assert_eq!(
                [&group.exact.states, &group.exact.winning].map(|count| count.saturated()),
                [own.len(), ticks.len()]
            );
            assert_eq!(group.worst_ticks, ticks.iter().copied().max().filter(|_| ticks.len() == own.len()));
            assert_eq!(group.has_target, own.iter().any(|&state| standings[state].target));
            let worst = own.iter().find(|&&state| rows[state].state.condition == group.worst_state.condition);
            assert_eq!(standings[*worst.unwrap()].worst_ticks, group.worst_ticks);
            assert!(own.iter().all(|&state| group.conditions.iter().all(|part| says(state, part))));
        }
        let labels = |group: usize| overview.groups[group].labels.clone();
        let found = overview.arrows.iter().flat_map(|arrow| {
            arrow.events.iter().map(|event| (labels(arrow.from_group), labels(arrow.to_group), event.clone()))
        });
        assert_eq!(BTreeSet::from_iter(found), links);
    }
    links.len()
}

#[test]
fn all_engines_group_the_states_of_random_models_as_their_table_does() {
    let (mut plain, mut extended) = (0, 0);
    each_model(400, |model, rng| plain += compare(&model.text(), rng));
    each_extended_model(400, |model, rng| extended += compare(&model.text(), rng));
    let mut timed = 0;
    // The overview lists modes first, and the table does not.
    each_timed_model(60, 3, |text, rng| timed += compare(&text.replace("reconfiguration", "plant"), rng));
    assert!(plain > 100 && extended > 100 && timed > 100, "{plain} {extended} {timed}");
}

#[test]
fn the_groups_by_mode_are_the_rows_of_the_switches() {
    for engine in ["explicit", "symbolic"] {
        let outcome = run(&format!("overview small-factory.tdes --event 91 --engine {engine} --json")).json();
        let large = &outcome["groups"][0];
        assert_eq!((&large["labels"][0], &large["states"]), (&"R large".into(), &303.into()));
        assert_eq!((&large["worst_ticks"], &outcome["groups"][1]["states"]), (&16.into(), &179.into()));
        assert_eq!(
            (&outcome["arrows"][0]["to_group"], &outcome["arrows"][0]["events"][0]),
            (&1.into(), &"91".into())
        );
    }
    let unknown = run("overview small-factory.tdes --event 91 --by M3");
    assert!(unknown.status == 2 && unknown.err.contains("`M3` is no block") && unknown.err.contains("`M2`"));
}

#[test]
fn too_many_groups_are_a_limit() {
    let text = "event up\nplant P {\nvar n in 0..600\nmarked *\non up do n += 1\n}";
    for engine in [EngineChoice::Explicit, EngineChoice::Symbolic] {
        let grouping = Grouping::Parts(vec!["P".into()]);
        let found = open_on(text, engine).overview(&question("", "up", Forcing::Strong), &grouping);
        assert!(matches!(found, Err(Error::TooLarge(why)) if why.contains("more than 500 groups")));
    }
}
