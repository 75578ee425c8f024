//! Local automata, checked by building their closed loop naively.

use crate::naive::{Automaton, Block, Model, number};
use crate::paths::each_question;
use crate::random::each_model;
use crate::support::*;
use retick::{Error, Limits, LocalKind, Objective, Stage, Workspace};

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

fn waits(from: usize, to: usize, events: &[&str]) -> String {
    (from..to).map(|at| format!("t{at} -> t{} : {}\n", at + 1, events[at % events.len()])).collect()
}

/// Models with `length` states in a row, which some local automaton must all tell apart.
fn long_rows(length: usize) -> [String; 3] {
    let model = |events: &str, plant: &str, spec: String| {
        format!(
            "{events}\nplant P {{\ninitial t0\nmarked *\n{plant}\n}}\nspec S {{\ninitial t0\nmarked *\n{spec}\n}}"
        )
    };
    let (last, go) = (length - 1, "event go prohibitible");
    let period = format!("{}t{last} -> t0 : go", waits(0, last, &["tick"]));
    let chain = format!("{}t{last} -> t{last} : go, a, b", waits(0, last, &["a", "a", "b"]));
    // Only two states demand anything, and since the length is a prime, any merge folds the ring to one cell.
    let ring = format!("{}t{last} -> t0 : tick\nt0 -> t0 : go", waits(0, last, &["tick"]));
    [
        model("event go prohibitible forcible", "t0 -> t0 : tick, go", period),
        model(&format!("{go}\nevent a, b prohibitible"), "t0 -> t0 : go, a, b", chain),
        model(go, &format!("{ring}\nt1 -> t1 : go"), ring),
    ]
}

#[test]
fn twice_as_long_a_period_or_chain_takes_four_times_the_work() {
    let work = |text: &String, length: usize| {
        let (workspace, reports) = open_counting(text, Limits::default(), "localizing");
        let localization = workspace.localize().unwrap();
        assert!(localization.equivalent);
        assert!(localization.locals.iter().any(|local| local.states == length), "{:?}", localization.locals);
        reports.get()
    };
    for (short, long) in long_rows(1009).iter().zip(&long_rows(2003)) {
        let (short, long) = (work(short, 1009), work(long, 2003));
        assert!(short > 1 && long < 5 * (short + 1), "{short} reports, then {long}");
    }
}

#[test]
fn a_long_period_is_localized_within_the_least_limit_of_steps() {
    let mut limits = Limits::default();
    limits.max_states = 2000;
    let text = std::fs::read_to_string(in_crate("tests/faults/localize-cubic.tdes")).unwrap();
    let localization = Workspace::new(&text, limits).unwrap().localize().unwrap();
    assert!(localization.equivalent);
    assert_eq!(localization.locals.iter().map(|local| local.states).collect::<Vec<_>>(), [1991, 1991]);
}

#[test]
fn localization_obeys_the_limits_of_steps_and_memory() {
    let mut limits = Limits::default();
    limits.max_states = 30_000;
    let (workspace, reports) = open_counting(&long_rows(20_000)[0], limits, "localizing");
    let error = workspace.localize().unwrap_err();
    assert!(matches!(&error, Error::TooLarge(why) if why.contains("100 million steps")), "{error}");
    assert!(reports.get() > 90, "{}", reports.get());

    // The supervisor is small, but merging keeps a word for each of its states and each event.
    let unused: String = (0..1000).map(|index| format!("event u{index}\n")).collect();
    limits.max_bytes = 4 << 20;
    let workspace = Workspace::new(&(unused + &long_rows(2000)[0]), limits).unwrap();
    assert_eq!(size(&workspace, Stage::Supervisor)[0], 2000);
    assert!(matches!(workspace.localize(), Err(Error::MemoryLimit { .. })));
}

#[test]
fn a_question_is_carried_over_to_the_projection_and_to_each_local_automaton() {
    let (workspace, asked) =
        (open(&case("small-factory")), question(FACTORY_TRACE, "91", retick::Forcing::Strong));
    let path = workspace
        .solve(&asked, &ranking(retick::Objective::Ticks, 1, Stage::Supervisor))
        .unwrap()
        .paths
        .remove(0);
    let locals = workspace.localize().unwrap().locals;
    let events = Vec::from_iter(workspace.outline().events.into_iter().map(|event| event.name));
    let stages = locals.into_iter().enumerate().map(|(index, local)| (Stage::Local(index), local.alphabet));
    for (stage, heard) in stages.chain([(Stage::Projected, events)]) {
        let after = |start: usize, word: &mut dyn Iterator<Item = &str>| {
            word.filter(|event| heard.iter().any(|own| own == event)).fold(start, |state, event| {
                workspace
                    .row(stage, state)
                    .unwrap()
                    .enabled
                    .iter()
                    .find(|arrow| arrow.event == event)
                    .unwrap()
                    .to
            })
        };
        let found = workspace.counterparts(&asked, stage).unwrap().unwrap();
        assert_eq!(found.source, after(0, &mut FACTORY_TRACE.split(' ')), "{stage:?}");
        assert!(
            found.targets.contains(&after(found.source, &mut path.events.iter().map(String::as_str))),
            "{stage:?}"
        );
    }
}

#[test]
fn the_localized_text_names_the_problems_that_it_leaves_out() {
    let problems = "
        problem plain {\n event retool\n }
        problem numbered {\n from 1\n event retool\n }
        problem overdue {\n where eject_within is 3\n event retool\n }";
    let text = open(&(case("language/deadline") + problems)).localized_text().unwrap();
    let kept: Vec<_> = open(&text).outline().problems.into_iter().map(|problem| problem.name).collect();
    assert_eq!(kept, ["plain"]);
    assert!(text.contains("`numbered` is left out") && text.contains("`overdue` is left out"), "{text}");
    assert!(!text.contains("`plain`"), "{text}");
}
