//! Where a model starts, if its initial state is not known.

use crate::cli::retick_in;
use crate::naive::{Configuration, Model, search};
use crate::random::each_model;
use crate::support::*;
use fastrand::Rng;
use retick::{Action, Deadline, EngineChoice, Forcing, Grouping, Question, Ranking, Stage};
use std::collections::HashSet;

const ENGINES: [EngineChoice; 3] = [EngineChoice::Explicit, EngineChoice::Diagrams, EngineChoice::Zones];

pub const GATE: &str = "
    event found.near, found.far, found.stuck prohibitible
    event push, switch [0, inf] prohibitible forcible
    event arrive [8, 10]
    plant Gate {
      initial unknown
      marked near
      unknown -> near : found.near
      unknown -> far : found.far
      unknown -> stuck : found.stuck
      far -> moving : push
      moving -> near : arrive
      near -> near : switch
    }
    reconfiguration Mode {
      initial one
      marked *
      one -> two : switch
    }
    starts when Gate is not unknown";

/// A plant block and one of its states.
pub fn some_location(model: &Model, rng: &mut Rng) -> (usize, usize) {
    let plant = Vec::from_iter((0..model.blocks.len()).filter(|&block| !model.blocks[block].is_spec));
    let block = plant[rng.usize(..plant.len())];
    (block, rng.usize(..model.blocks[block].marked.len()))
}

#[test]
fn a_question_starts_from_the_worst_starting_state_and_paths_from_the_first() {
    for engine in ENGINES {
        let workspace = open_on(GATE, engine);
        let label = |id: Option<usize>| workspace.state(Stage::Supervisor, id.unwrap()).unwrap().label;
        let mut asked = question("", "switch", Forcing::Strong);
        asked.reach = Some("Gate is near".into());

        let guarantee = workspace.guarantee(&asked).unwrap();
        assert_eq!(
            (guarantee.worst_ticks, label(guarantee.source)),
            (Some(10), "Gate far · Mode one".into())
        );
        assert_eq!(
            label(workspace.solve(&asked, &Ranking::default()).unwrap().source),
            "Gate near · Mode one"
        );
        assert_eq!(workspace.decision(&asked, 0).unwrap().action, Action::Unstarted);

        let mut from_initial = asked.clone();
        from_initial.from = Some(0);
        let mut deadline = Deadline::default();
        deadline.within = 9;
        assert_eq!(workspace.tighten(&from_initial, &deadline, |_| {}).unwrap().achieved, Some(9));

        // Time may pass before the start, and that chooses nothing.
        asked.after = "tick".into();
        assert_eq!(workspace.guarantee(&asked).unwrap().worst_ticks, Some(10));
        asked.after = "found.near".into();
        assert_eq!(workspace.guarantee(&asked).unwrap().worst_ticks, Some(0));
    }
}

#[test]
fn switches_and_the_overview_leave_out_the_states_before_the_start() {
    for engine in ENGINES {
        let workspace = open_on(GATE, engine);
        let plain = open_on(GATE.split("starts").next().unwrap(), engine);
        assert_eq!(size(&workspace, Stage::Supervisor), size(&plain, Stage::Supervisor));

        let [with, without] =
            [&workspace, &plain].map(|each| each.switches(Forcing::Strong).unwrap().remove(0));
        assert_eq!(with.exact.states.saturated() + 1, without.exact.states.saturated());

        let mut asked = question("", "switch", Forcing::Strong);
        let groups = workspace.overview(&asked, &Grouping::Activity).unwrap().groups;
        assert!(groups.len() == 4 && groups.iter().all(|group| group.labels[1] != "Gate unknown"));

        asked.condition = Some("Gate is unknown".into());
        assert!(workspace.guarantee(&asked).unwrap_err().to_string().contains("from a starting state on"));
    }
}

#[test]
fn every_answer_warns_of_a_starting_state_that_is_given_up() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("gate.tdes"), GATE).unwrap();
    for command in [
        "synth",
        "solve --event switch",
        "guarantee --event switch",
        "guarantee --event switch --engine symbolic",
        "switches",
        "overview --event switch",
        "tighten --event switch --within 9",
        "explain --event push",
        "localize",
        "control",
        "generate --language c -o code",
        "export -o gate.gen",
    ] {
        let mut arguments = Vec::from_iter(command.split(' '));
        arguments.splice(1..1, ["gate.tdes", "--json"]);
        let ran = retick_in(folder.path(), &arguments, "");
        let warning = ran.json()["warnings"][0].as_str().unwrap_or_default().to_owned();
        assert!(warning.contains("give up 1 starting state: Gate stuck"), "{command}: {warning}");
        assert_eq!(ran.err.matches(&warning).count(), 1, "{command}");
    }
}

#[test]
fn the_line_survives_writing_out_and_localizing() {
    let workspace = open(GATE);
    for text in [workspace.text(), workspace.localized_text().unwrap()] {
        assert_eq!(open(&text).outline().starts_when.unwrap(), "Gate is not unknown");
    }
}

/// The states where `holds` first does, under some rule for the steps.
fn first_holding(
    model: &Model,
    holds: impl Fn(&Configuration) -> bool,
    step: impl Fn(&Configuration, usize) -> Option<Configuration>,
) -> HashSet<Configuration> {
    let (states, _) = search(model.initial(), |state| {
        let events = (0..model.events.len()).filter(|_| !holds(state));
        events.filter_map(|event| Some((event, step(state, event)?))).collect()
    });
    states.into_iter().filter(holds).collect()
}

/// A step of the plant, which each spec follows if it can.
fn unopposed_step(model: &Model, state: &Configuration, event: usize) -> Option<Configuration> {
    let mut next = model.plant_step(state, event, true)?;
    for (place, spec) in model.blocks.iter().enumerate().filter(|(_, block)| block.is_spec) {
        if let Some(&target) = spec.next.get(&(state.locations[place], event)) {
            next.locations[place] = target;
        }
    }
    Some(next)
}

#[test]
fn starting_states_are_as_they_are_defined() {
    let mut several = 0;
    let mut given_up = 0;
    each_model(1200, |model, rng| {
        let (states, graph) = model.supervisor();
        if states.is_empty() {
            return;
        }
        let (block, location) = some_location(model, rng);
        let holds = |state: &Configuration| state.locations[block] == location;
        let in_plant = first_holding(model, holds, |state, event| unopposed_step(model, state, event));
        let kept = first_holding(model, holds, |state, event| {
            model.joint_step(state, event).filter(|next| states.contains(next))
        });
        several += usize::from(kept.len() > 1);
        given_up += usize::from(in_plant.len() > kept.len());

        let starting = Vec::from_iter((0..states.len()).filter(|&state| kept.contains(&states[state])));
        let reached = |&state: &usize| search(state, |&from| Vec::from_iter(graph.edges[from].clone())).0;
        let started = Vec::from_iter(HashSet::<usize>::from_iter(starting.iter().flat_map(reached)));

        let from_start = question("", &crate::naive::name(rng.usize(1..model.events.len())), Forcing::Strong);
        let mut anywhere = from_start.clone();
        anywhere.condition = Some("true".into());
        let plain = open(&model.text());
        let worst = |sources: &[usize]| {
            let standings = plain.standings(&from_start, sources).unwrap();
            let ticks: Option<Vec<usize>> = standings.iter().map(|each| each.worst_ticks).collect();
            ticks.and_then(|ticks| ticks.into_iter().max())
        };

        for workspace in open_on_each(&format!("{}starts when B{block} is {location}", model.text())) {
            let starts = workspace.starts().unwrap().unwrap();
            assert_eq!(starts.kept.saturated(), kept.len());
            assert_eq!(starts.given_up.saturated(), in_plant.difference(&kept).count());
            assert_eq!(starts.warning.is_none(), in_plant == kept && !kept.is_empty());

            let questions: [(&Question, _); 2] = [(&from_start, &starting), (&anywhere, &started)];
            for (question, sources) in questions {
                assert_eq!(workspace.sources(question).unwrap().saturated(), sources.len());
                let answer = workspace.guarantee(question).ok().map(|answer| answer.worst_ticks);
                assert_eq!(answer, (!sources.is_empty()).then(|| worst(sources)));
            }
        }
    });
    assert!(several > 50 && given_up > 50, "{several} with several, {given_up} with some given up");
}
