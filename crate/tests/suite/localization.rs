//! Local automata, checked by building their closed loop naively.

use crate::naive::{Automaton, Block, Model, number};
use crate::paths::each_question;
use crate::random::each_model;
use crate::support::*;
use retick::{LocalKind, Objective, Stage, Workspace};

/// The plant under Retick's local automata, by the naive product.
fn closed_loop(model: &Model, workspace: &Workspace) -> Automaton {
    let mut blocks: Vec<Block> = model.blocks.iter().filter(|block| !block.is_spec).cloned().collect();
    for (index, local) in workspace.localize().unwrap().locals.iter().enumerate() {
        let Automaton { edges, marked, .. } = Automaton::of(workspace, Stage::Local(index));
        let next = edges
            .iter()
            .enumerate()
            .flat_map(|(from, edges)| edges.iter().map(move |(event, to)| ((from, *event), *to)))
            .collect();
        let block = Block {
            is_spec: true,
            initial: 0,
            marked,
            alphabet: local.alphabet.iter().map(|event| number(event)).collect(),
            next,
        };
        let withheld =
            if local.kind == LocalKind::Preemptor { Some(0) } else { local.event.as_deref().map(number) };
        let moves = |event: usize| block.next.iter().any(|(&(from, on), &to)| on == event && from != to);
        assert!(block.alphabet.iter().all(|&event| moves(event) || Some(event) == withheld));
        blocks.push(block);
    }
    let team = Model { events: model.events.clone(), blocks };
    team.product(true, |state, event| team.joint_step(state, event)).1
}

#[test]
fn the_closed_loop_has_the_supervisors_languages() {
    let (mut markers, mut preempting) = (0, 0);
    each_model(1500, |model, _| {
        let workspace = open(&model.text());
        if !(1..200).contains(&size(&workspace, Stage::Supervisor)[0]) {
            return;
        }
        let (supervisor, team) =
            (Automaton::of(&workspace, Stage::Supervisor), closed_loop(model, &workspace));
        assert_eq!(Automaton::of(&workspace, Stage::Decentralized), team);
        assert_eq!(team.minimised(), supervisor.minimised());
        assert_eq!(Automaton::of(&open(&workspace.localized_text().unwrap()), Stage::Supervisor), team);
        let localization = workspace.localize().unwrap();
        assert!(localization.equivalent);
        markers += localization.locals.iter().filter(|local| local.kind == LocalKind::Marker).count();
        preempting += usize::from(supervisor.preempted.contains(&true));
    });
    assert!(markers > 0 && preempting > 30, "{markers} markers, {preempting} models that preempt");
}

#[test]
fn every_local_automaton_accepts_each_path() {
    let mut replayed = 0;
    each_question(400, |workspace, question, _, _| {
        let ranking = ranking(Objective::Ticks, 3, Stage::Supervisor);
        let (local, central) = (
            workspace.solve_decentralized(question, &ranking).unwrap(),
            workspace.solve(question, &ranking).unwrap(),
        );
        assert_eq!(local.replays.len(), local.solution.paths.len());
        assert!(local.replays.iter().flatten().all(|replay| replay.accepted));
        let [a, b] = [&local.solution, &central]
            .map(|solution| solution.paths.first().map(|path| (path.ticks, path.events.len())));
        assert_eq!(local.agree, a == b);
        replayed += local.replays.len();
    });
    assert!(replayed > 200);
}

#[test]
fn sizes_are_those_of_greedy_merging() {
    for (name, greedy) in [
        ("cell-deadline-7", 28),
        ("cell-deadline-10", 77),
        ("small-factory", 62),
        ("small-factory-untimed", 8),
    ] {
        let localization = open(&case(name)).localize().unwrap();
        assert!(localization.equivalent);
        assert_eq!(localization.locals.iter().map(|local| local.states).sum::<usize>(), greedy, "{name}");
    }
}
