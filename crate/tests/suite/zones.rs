//! Zones against the explicit engine, and against the known answers of models with long bounds.

use crate::cli::retick_in;
use crate::engines::{Seen, compare_on, walk};
use crate::random_timed::each_timed_model;
use crate::support::*;
use fastrand::Rng;
use retick::{Deadline, EngineChoice, Error, Forcing, Limits, Sets, Stage, Workspace};
use std::cell::Cell;
use std::rc::Rc;

const SUPERVISOR: Stage = Stage::Supervisor;

/// `None` for a model that is too large to go through.
fn both_engines(text: &str) -> Option<[Workspace; 2]> {
    let explicit = open_within(text, EngineChoice::Explicit, limits(4_000, 1 << 30));
    explicit.size(SUPERVISOR).ok()?;
    Some([explicit, open_on(text, EngineChoice::Zones)])
}

#[test]
fn zones_have_the_same_states_and_each_has_the_same_worst_case() {
    let mut states = 0;
    let mut slow = 0;
    let mut losing = 0;
    let mut preempted = 0;
    each_timed_model(400, 8, |text, rng| {
        let Some([explicit, zones]) = both_engines(text) else { return };
        let (rows, handles) = walk(&explicit, &zones, SUPERVISOR, usize::MAX);
        if rows.is_empty() {
            return;
        }
        states += rows.len();
        preempted += rows.iter().filter(|row| row.state.preempted).count();

        let events = explicit.outline().events;
        for forcing in FORCINGS {
            let mut question = question("", &rng.choice(&events).unwrap().name, forcing);
            let expected = explicit.standings(&question, &Vec::from_iter(0..rows.len())).unwrap();
            for (found, expected) in zones.standings(&question, &handles).unwrap().iter().zip(&expected) {
                assert_eq!(found.worst_ticks, expected.worst_ticks, "state {}", expected.state);
                assert_eq!([found.target, found.in_field], [expected.target, expected.in_field]);
                slow += usize::from(expected.worst_ticks > Some(5));
                losing += usize::from(expected.worst_ticks.is_none());
            }

            question.condition = Some("true".into());
            let [ours, theirs] = [&zones, &explicit].map(|each| each.guarantee(&question).unwrap());
            assert_eq!(ours.exact, theirs.exact);
            assert_eq!([ours.worst_ticks, ours.max_ticks], [theirs.worst_ticks, theirs.max_ticks]);
            assert_eq!(zones.switches(forcing), explicit.switches(forcing));
        }
    });
    assert!(
        states > 20_000 && slow > 3_000 && losing > 3_000 && preempted > 500,
        "{states} {slow} {losing} {preempted}"
    );
}

#[test]
fn zones_give_the_same_runs_paths_and_explanations() {
    let mut seen = Seen::default();
    each_timed_model(250, 5, |text, rng| {
        if both_engines(text).is_some_and(|[explicit, _]| explicit.size(Stage::Timed).is_ok()) {
            compare_on(EngineChoice::Zones, text, rng, &mut seen);
        }
    });
    assert!(seen.slow > 50 && seen.witnesses > 50 && seen.ranked > 30, "{seen:?}");
    assert!(seen.obstacles > 30 && seen.causes.len() >= 5, "{seen:?}");
}

#[test]
fn zones_have_the_same_starting_states() {
    let mut given_up = 0;
    each_timed_model(150, 4, |text, rng| {
        let text = format!("{text}starts when M0 is s{}", rng.usize(..3).min(1));
        let Some([explicit, zones]) = both_engines(&text) else { return };
        let Ok(Some(expected)) = explicit.starts() else { return };
        let found = zones.starts().unwrap().unwrap();
        assert_eq!([&found.kept, &found.given_up], [&expected.kept, &expected.given_up]);
        walk(&explicit, &zones, SUPERVISOR, 300);
        given_up += usize::from(expected.given_up.saturated() > 0);
    });
    assert!(given_up > 10, "{given_up}");
}

fn random_integer(rng: &mut Rng, events: &[String], depth: usize) -> String {
    let inner = |rng: &mut Rng| random_integer(rng, events, depth - 1);
    match rng.u8(..if depth == 0 { 3 } else { 9 }) {
        0 => rng.u8(..6).to_string(),
        1 | 2 => format!("elapsed({})", rng.choice(events).unwrap()),
        3..=5 => format!("({} {} {})", inner(rng), rng.choice(["-", "-", "+", "*"]).unwrap(), inner(rng)),
        6 => format!(
            "({} {} {})",
            inner(rng),
            rng.choice(["/", "%"]).unwrap(),
            rng.choice(["2", "3", "(-2)"]).unwrap()
        ),
        7 => format!("{}({}, {})", rng.choice(["min", "max"]).unwrap(), inner(rng), inner(rng)),
        _ => format!("(if {} then {} else {})", random_comparison(rng, events, 0), inner(rng), inner(rng)),
    }
}

fn random_comparison(rng: &mut Rng, events: &[String], depth: usize) -> String {
    let operator = rng.choice(["=", "!=", "<", "<=", ">", ">="]).unwrap();
    format!("{} {operator} {}", random_integer(rng, events, depth), random_integer(rng, events, depth))
}

#[test]
fn any_condition_on_clocks_selects_the_same_states() {
    let mut proper = 0;
    each_timed_model(120, 8, |text, rng| {
        let Some([explicit, zones]) = both_engines(text) else { return };
        let outline = explicit.outline();
        let events: Vec<String> = outline.events.iter().map(|event| event.name.clone()).collect();
        let deadline = outline.blocks.iter().find(|block| block.name.contains("_within"));
        for _ in 0..8 {
            let mut condition = random_comparison(rng, &events, 2);
            if rng.bool() {
                condition += &format!(
                    " {} {}",
                    rng.choice(["and", "or"]).unwrap(),
                    random_comparison(rng, &events, 1)
                );
            }
            if let Some(block) = deadline.filter(|_| rng.bool()) {
                condition += &format!(" or {} is {}", block.name, rng.usize(..block.states - 1));
            }
            let expected = explicit.matching(SUPERVISOR, &condition).unwrap();
            assert_eq!(zones.matching(SUPERVISOR, &condition).unwrap(), expected, "{condition}");
            proper += usize::from((1..size(&explicit, SUPERVISOR)[0]).contains(&expected.saturated()));
        }
    });
    assert!(proper > 200, "{proper}");
}

#[test]
fn each_model_with_long_bounds_has_its_known_answer_with_no_flags() {
    let folder = in_crate("benches/models/fine");
    let table = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = table.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    assert_eq!(rows.len(), 7);
    for row in rows {
        let [model, event, states, worst_ticks, _] = row[..] else { panic!("{row:?}") };
        let answer = retick_in(&folder, &["guarantee", model, "--event", event, "--anywhere", "--json"], "");
        // As text, since no JSON reader here holds such integers. The table lacks one count.
        for (key, value) in [("worst_ticks", worst_ticks), ("states", states), ("winning", states)] {
            let has = |end| answer.out.contains(&format!("\"{key}\":{value}{end}"));
            assert!(value.is_empty() || has(",") || has("}"), "{model}: {key} {}", answer.err);
        }
    }
}

/// The work of a guarantee from anywhere, and its worst case. That is in reports of progress, without those of the
/// explicit engine's first try.
fn work_and_worst_case(text: &str, event: &str) -> (usize, Option<usize>) {
    let mut settings = retick::Settings::default();
    settings.engine = EngineChoice::Auto;
    settings.folded = true;
    let mut workspace = Workspace::with_settings(text, Limits::default(), settings).unwrap();
    let reports = Rc::new(Cell::new(0));
    let counter = reports.clone();
    workspace
        .on_progress(move |progress| counter.set(counter.get() + usize::from(progress.phase != "exploring")));

    let mut question = question("", event, Forcing::Strong);
    question.condition = Some("true".into());
    let worst_ticks = workspace.guarantee(&question).unwrap().worst_ticks;
    assert_eq!(workspace.count(SUPERVISOR).unwrap().sets, Some(Sets::Zones));
    (reports.get(), worst_ticks)
}

#[test]
fn longer_bounds_take_no_more_work() {
    let text = bench_model("fine/line-4-x1000");
    let (work, worst_ticks) = work_and_worst_case(&text, "service");
    let (longer_work, longer_ticks) =
        work_and_worst_case(&text.replace("K = 1000", "K = 10000000"), "service");
    assert_eq!([worst_ticks, longer_ticks], [Some(32_997), Some(329_999_997)]);
    assert!(work > 0 && longer_work <= 2 * work, "{work} {longer_work}");
}

/// Each round of a plain greatest fixed point would remove one tick here, whichever clock it is that runs out.
#[test]
fn a_cycle_of_forced_events_does_not_slow_synthesis() {
    let restarted = "event job [1000000000, 1000000000]\nplant Job {\ninitial s\nmarked *\ns -> t : there\nt -> s : back\nt -> t : job\n}";
    for (bang, longer_job) in [("1000000000", ""), ("inf", ""), ("900000000", restarted)] {
        let text = format!(
            "event go, there, back [1, inf] prohibitible forcible\nevent bang [900000000, {bang}]\n{longer_job}
            plant Fuse {{\ninitial cold\nmarked *\ncold -> lit : go\nlit -> gone : bang\n}}
            plant Mode {{\ninitial a\nmarked *\na -> b : there\nb -> a : back\n}}
            require always Fuse is not gone"
        );
        let workspace = open_within(&text, EngineChoice::Zones, limits(100, 1 << 20));
        assert!(workspace.matching(SUPERVISOR, "Fuse is cold").unwrap().saturated() > 0);
        assert_eq!(workspace.matching(SUPERVISOR, "Fuse is lit").unwrap().saturated(), 0);
    }
}

/// Diagrams explore this at once, and their game would take a layer for each tick.
#[test]
fn a_long_wait_goes_to_zones_although_it_has_many_untimed_states() {
    let text = "event up, go, end [0, inf] prohibitible forcible\nevent done [100000000, 100000000]
        plant Counter {\nvar n in 0..9999 = 0\non up do n += 1\n}
        plant Job {\ninitial a\nmarked *\na -> b : go\nb -> c : done\nc -> c : end\n}";
    for engine in [EngineChoice::Auto, EngineChoice::Symbolic] {
        assert_eq!(open_on(text, engine).storage(SUPERVISOR).unwrap().sets, Some(Sets::Zones));
    }
}

#[test]
fn a_game_that_is_slow_on_zones_goes_on_to_diagrams() {
    let fan = "event go [0, inf] prohibitible forcible\nevent cooled [200, 400]
        plant Fan {\ninitial off\nmarked off\noff -> on : go\non -> off : cooled\n}";
    let text = bench_model("fine/heartbeat").replace("[7, 7]", "[7, 9]") + fan;
    let workspace = open_on(&text, EngineChoice::Symbolic);
    let sets = || workspace.storage(SUPERVISOR).unwrap().sets;
    let loaded = workspace.source(&question("tick*7 beat load", "change", Forcing::Strong)).unwrap();
    assert_eq!(sets(), Some(Sets::Zones));

    let standings = workspace.standings(&question("", "change", Forcing::Strong), &[loaded]).unwrap();
    assert_eq!(standings[0].worst_ticks, Some(3_509));
    assert_eq!(sets(), Some(Sets::Diagrams));
}

#[test]
fn an_explanation_tells_a_long_wait_as_one() {
    let text = "event go [0, inf] prohibitible\nevent bang [70000, 90000]
        plant Fuse {\ninitial cold\nmarked *\ncold -> lit : go\nlit -> gone : bang\n}
        require always Fuse is not gone";
    let causes = open_on(text, EngineChoice::Zones).explain(0, "go").unwrap().causes;
    assert!(causes[1].text.contains("go on with `tick×70000 bang`"), "{}", causes[1].text);
}

#[test]
fn tighten_meets_a_deadline_of_many_ticks() {
    let workspace = open_on(&bench_model("fine/packaging-x100"), EngineChoice::Auto);
    let mut question = question("", "to_service", Forcing::Strong);
    question.condition = Some("true".into());
    let mut deadline = Deadline::default();
    deadline.within = 60_000;
    let found = workspace.tighten(&question, &deadline, |_| {}).unwrap();
    assert_eq!([found.worst_ticks, found.achieved], [Some(78_001), Some(60_000)]);
}

#[test]
fn a_block_that_counts_ticks_is_refused_by_name() {
    let text = case("explicit-tick");
    let refusal = open_on(&text, EngineChoice::Zones).size(SUPERVISOR).unwrap_err();
    assert!(matches!(&refusal, Error::Input(why) if why.contains("` counts ticks itself")), "{refusal}");
    assert_eq!(open_on(&text, EngineChoice::Symbolic).count(SUPERVISOR).unwrap().sets, Some(Sets::Diagrams));
}

#[test]
fn the_limits_hold_for_zones() {
    let text = bench_model("fine/line-5-x1000");
    let stop = |limits| open_within(&text, EngineChoice::Zones, limits).size(SUPERVISOR).unwrap_err();
    assert!(matches!(stop(limits(10_000_000, 4 << 20)), Error::MemoryLimit { .. }));
    assert_eq!(stop(limits(500, 1 << 30)), Error::StateLimit { limit: 500 });
    assert!(stop(limits(3_000, 1 << 30)).to_string().contains("more work"));
}

#[test]
fn a_promise_of_too_many_ticks_is_refused_and_not_cut_off() {
    let text = "event step [1000000000, 1000000000]\nevent end [0, inf] prohibitible
        plant P {\nvar n in 0..5 = 0\non step do n += 1\non end when n = 5\n}";
    let answer = open_on(text, EngineChoice::Zones).guarantee(&question("", "end", Forcing::Strong));
    assert!(answer.is_err_and(|error| error.is_limit() && error.to_string().contains("longer tick")));
}
