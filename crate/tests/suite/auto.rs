//! The promise of `auto`: it answers wherever an engine does, keeps the numbers of a model that has had them, and wastes
//! a bounded share of work. The times are in the benchmark.

use crate::random::each_model;
use crate::random_extended::each_extended_model;
use crate::random_stretched::each_stretched_model;
use crate::random_timed::each_timed_model;
use crate::support::*;
use fastrand::Rng;
use retick::{EngineChoice, EngineKind, Error, Forcing, Limits, Objective, Question, Stage, Workspace};
use std::cell::Cell;
use std::num::NonZeroU64;
use std::rc::Rc;

const SUPERVISOR: Stage = Stage::Supervisor;
const ENGINES: [EngineChoice; 3] = [EngineChoice::Explicit, EngineChoice::Diagrams, EngineChoice::Zones];

#[derive(Debug, Default)]
struct Seen {
    /// The model was small enough to be sure of the explicit engine.
    kept: usize,
    /// The explicit engine could not answer.
    past_limit: usize,
    /// It could, and the symbolic one took over.
    taken_over: usize,
    /// The symbolic one could have taken over, and did not.
    outlasted: usize,
    /// A question went from the symbolic engine to the explicit one.
    gone_back: usize,
    /// So with a handle that had been given out.
    carried: usize,
}

/// What every engine must say alike, as text.
type Inquiry = fn(&Workspace, &Question) -> Result<String, Error>;

const INQUIRIES: [Inquiry; 4] = [
    |workspace, question| {
        let answer = workspace.guarantee(question)?;
        Ok(format!("{:?}", (answer.exact, answer.worst_ticks, answer.max_ticks)))
    },
    |workspace, question| {
        let answer = workspace.solve(question, &ranking(Objective::Ticks, 1, SUPERVISOR))?;
        Ok(format!("{:?}", (answer.exact, answer.paths.first().map(|path| path.ticks))))
    },
    |workspace, _| Ok(format!("{:?}", workspace.size(SUPERVISOR)?)),
    |workspace, _| Ok(format!("{:?}", workspace.explain_empty()?.is_some())),
];

fn compare(text: &str, rng: &mut Rng, seen: &mut Seen) {
    let limits = limits(
        rng.choice([8, 40, 20_000, 20_000]).unwrap(),
        rng.choice([150_000, 1 << 30, 1 << 30]).unwrap(),
    );
    let kept_states = rng.choice([1, 4, 20]).unwrap();
    let mut auto = open_within(text, EngineChoice::Auto, limits);
    auto.set_thresholds(kept_states, NonZeroU64::new(rng.choice([10, 40, 150, 1000]).unwrap()).unwrap());
    let engines = ENGINES.map(|engine| open_within(text, engine, limits));

    let answers = engines.each_ref().map(|engine| engine.size(SUPERVISOR).is_ok());
    let Ok(first) = auto.engine_of(SUPERVISOR) else { return assert_eq!(answers, [false; 3]) };
    let is_small = open_within(text, EngineChoice::Explicit, self::limits(kept_states, 1 << 30))
        .size(SUPERVISOR)
        .is_ok();
    match first {
        EngineKind::Symbolic if answers[0] => {
            assert!(!is_small || limits.max_bytes < 1 << 30, "the numbers are lost");
            seen.taken_over += 1;
        }
        EngineKind::Symbolic => seen.past_limit += 1,
        _ if is_small => seen.kept += 1,
        _ => seen.outlasted += 1,
    }

    // Like the engines, it gets its counts within a limit of their own.
    auto.size(SUPERVISOR).ok();

    // A question costs a small model less than its synthesis, so with the same share it would never go back.
    auto.set_thresholds(kept_states, NonZeroU64::new(rng.choice([1, 5, 1000]).unwrap()).unwrap());
    let neighbours = auto.row(SUPERVISOR, 0).map_or(Vec::new(), |row| row.enabled);
    let condition_of = |id: usize| auto.state(SUPERVISOR, id).map(|state| state.condition);
    let given: Vec<_> = neighbours.iter().map(|arrow| (arrow.to, condition_of(arrow.to))).collect();

    let events = auto.outline().events;
    let mut question = question("", &events[rng.usize(..events.len())].name, FORCINGS[rng.usize(..2)]);
    question.condition = rng.bool().then(|| "true".to_owned());
    for inquire in INQUIRIES {
        if let Some(expected) = engines.iter().find_map(|engine| inquire(engine, &question).ok()) {
            assert_eq!(inquire(&auto, &question), Ok(expected));
        }
    }

    if limits.max_bytes == 1 << 30 {
        for (id, condition) in &given {
            assert_eq!(condition_of(*id), *condition);
        }
    }
    if first == EngineKind::Symbolic && auto.engine_of(SUPERVISOR) == Ok(EngineKind::Explicit) {
        seen.gone_back += 1;
        seen.carried += usize::from(given.iter().any(|(id, _)| *id != 0));
    }
}

#[test]
fn it_answers_random_models_wherever_an_engine_does() {
    let mut seen = Seen::default();
    each_model(300, |model, rng| compare(&model.text(), rng, &mut seen));
    each_extended_model(700, |model, rng| compare(&model.text(), rng, &mut seen));
    each_timed_model(100, 12, |text, rng| compare(text, rng, &mut seen));
    let counts = [seen.kept, seen.past_limit, seen.taken_over, seen.outlasted, seen.gone_back, seen.carried];
    assert!(counts.iter().all(|&count| count > 10), "{seen:?}");
}

#[test]
fn so_it_does_stretched_ones() {
    let mut seen = Seen::default();
    each_stretched_model(100, |model, rng| compare(&model.text(), rng, &mut seen));
    assert!(
        seen.past_limit > 5 && seen.taken_over > 3 && seen.outlasted > 5 && seen.gone_back > 0,
        "{seen:?}"
    );
}

/// Also counts the reports of the symbolic engine, each of which stands for 2^18 units of work.
fn open_auto(text: &str, limits: Limits) -> (Workspace, Rc<Cell<usize>>) {
    let mut workspace = open_within(text, EngineChoice::Auto, limits);
    let reports = Rc::new(Cell::new(0));
    let counter = reports.clone();
    workspace.on_progress(move |progress| {
        let phases = ["encoding", "exploring by sets", "exploring by zones", "counting", "solving the game"];
        let is_symbolic = phases.contains(&progress.phase);
        counter.set(counter.get() + usize::from(is_symbolic && progress.total.is_none()));
    });
    (workspace, reports)
}

#[test]
fn a_trial_that_cannot_win_costs_a_bounded_share() {
    for (name, states) in
        [("auto-large-block", 60_000), ("auto-deadline", 120_020), ("relation-abort", 960_040)]
    {
        let (workspace, reports) = open_auto(&fault(name), limits(10_000_000, 100 << 20));
        assert_eq!(size(&workspace, SUPERVISOR)[0], states);
        assert_eq!(workspace.engine_of(SUPERVISOR), Ok(EngineKind::Explicit));
        assert!(reports.get() << 18 <= 4 * states, "{name}: {} reports", reports.get());
    }
}

#[test]
fn a_sum_of_two_wide_variables_gets_its_answer() {
    let (workspace, _) = open_auto(&fault("auto-no-fallback"), Limits::default());
    assert_eq!(size(&workspace, SUPERVISOR)[0], 1_212_201);
}

#[test]
fn it_goes_back_when_the_symbolic_engine_fails_late_in_synthesis() {
    let text = fault("auto-no-fallback").replace("x + y <= 10", "x * x + y * y <= 10");
    assert!(open_on(&text, EngineChoice::Symbolic).size(SUPERVISOR).is_err_and(|error| error.is_limit()));
    assert_eq!(size(&open_on(&text, EngineChoice::Auto), SUPERVISOR)[0], 1_212_201);
}

#[test]
fn a_long_wait_goes_to_zones_and_stays_there() {
    let workspace = open_on(&fault("auto-slow-guarantee"), EngineChoice::Auto);
    let standings = workspace.standings(&question("", "switch", Forcing::Strong), &[0]).unwrap();
    assert_eq!(standings[0].worst_ticks, Some(1_500_001));
    assert_eq!(workspace.count(SUPERVISOR).unwrap().sets, Some(retick::Sets::Zones));
}

#[test]
fn a_slow_game_goes_back_and_the_ids_stay_valid() {
    // Zones would be quick, so a block that counts ticks keeps them out.
    let text = fault("auto-slow-guarantee")
        + "spec Counting {\ninitial a\nmarked *\na -> a : tick\nb -> a : tick\n}";
    let (workspace, reports) = open_auto(&text, Limits::default());
    let id = workspace.source(&question("tick tick tick", "switch", Forcing::Strong)).unwrap();
    let before = workspace.state(SUPERVISOR, id).unwrap();
    assert!(before.unnumbered);

    let standing = &workspace.standings(&question("", "switch", Forcing::Strong), &[id]).unwrap()[0];
    assert_eq!((standing.state, standing.worst_ticks), (id, Some(1_499_998)));
    assert_eq!(workspace.engine_of(SUPERVISOR), Ok(EngineKind::Explicit));
    assert_eq!(workspace.state(SUPERVISOR, id).unwrap().condition, before.condition);
    assert!(workspace.state(SUPERVISOR, id + 100).is_err());
    assert!(reports.get() << 18 <= 6 * 1_500_000, "{} reports", reports.get());
}

#[test]
fn a_question_that_is_too_much_for_the_explicit_engine_goes_to_the_symbolic_one() {
    // The supervisor has 8 states, and the starting states that it gives up are among the plant's 2,000.
    let text = "event a, go prohibitible\nrequire a needs P.x < 3\nstarts when P.up = 1
        plant P {\nvar x in 0..999 = 0\nvar up in 0..1 = 0\non a when up = 0 do x := x + 1\non go do up := 1\n}";
    let explicit = open_within(text, EngineChoice::Explicit, limits(100, 1 << 30));
    assert!(explicit.starts().is_err_and(|error| error.is_limit()));

    let auto = open_within(text, EngineChoice::Auto, limits(100, 1 << 30));
    let before = auto.state(SUPERVISOR, 5).unwrap();
    assert!(!before.unnumbered);
    assert_eq!(auto.starts().unwrap().unwrap().given_up.saturated(), 996);
    assert_eq!(auto.engine_of(SUPERVISOR), Ok(EngineKind::Symbolic));
    assert_eq!(auto.state(SUPERVISOR, 5).unwrap().condition, before.condition);
}

#[test]
fn wide_arithmetic_in_a_guard_keeps_the_numbers() {
    let text = fault("auto-no-fallback")
        .replace("marked when x + y <= 10", "")
        .replace("on reset", "on reset when x + y > 5");
    assert_eq!(open_on(&text, EngineChoice::Auto).engine_of(SUPERVISOR), Ok(EngineKind::Explicit));
}

#[test]
fn so_does_a_sum_of_three_in_an_invariant() {
    let text = "for i in 1..3 {
          event up.i prohibitible
          plant P.i {
            var x in 0..110
            on up.i do x := x + 1
          }
        }
        require always P.1.x + P.2.x + P.3.x <= 300";
    let counts = open_on(text, EngineChoice::Auto).count(SUPERVISOR).unwrap();
    assert_eq!((counts.states.saturated(), counts.engine), (1_362_671, EngineKind::Explicit));
}

/// The most states that the explicit engine reports before the supervisor is built or refused, and how that ends.
fn explored_of_a_chain(blocks: usize) -> (usize, Result<EngineKind, retick::Error>) {
    let text = fault("wasm-stack").replace("N = 1000", &format!("N = {blocks}"));
    let mut workspace = open_within(&text, EngineChoice::Auto, Limits::default());
    let explored = Rc::new(Cell::new(0));
    let latest = explored.clone();
    workspace.on_progress(move |progress| {
        if progress.phase == "exploring" {
            latest.set(progress.done);
        }
    });
    let engine = workspace.engine_of(SUPERVISOR);
    (explored.get(), engine)
}

#[test]
fn wide_states_earn_the_trial_its_turns_sooner() {
    let (explored, engine) = explored_of_a_chain(1000);
    assert!(explored < 50_000 && engine == Ok(EngineKind::Symbolic), "{explored} states, {engine:?}");
}

#[test]
fn a_model_that_neither_engine_takes_is_refused_soon() {
    let (explored, engine) = explored_of_a_chain(2001);
    assert!(explored < 50_000, "{explored} states");
    assert!(engine.unwrap_err().to_string().ends_with("and this model has 2,001"));

    // With few states, the explicit engine takes any number of blocks.
    let idle = "event e\nfor i in 1..2001 { plant M.i {\ninitial a\nmarked *\na -> b : e\n} }";
    assert_eq!(size(&open_on(idle, EngineChoice::Auto), SUPERVISOR), [2, 1]);
}
