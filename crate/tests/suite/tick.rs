//! Another length of a tick than the model's own, and the offer of a coarser one.

use crate::cli::{retick, run};
use crate::support::*;
use retick::{CoarserTick, Error, Forcing, Limits, Question, Settings, Stage, Workspace};

const OVEN: &str = "# An oven
tick 10 ms
event start, switch [0, inf] prohibitible forcible
event unload [300 ms, inf] prohibitible forcible
event done [4.25 s, 6.1 s]
plant Oven {
  initial idle
  marked idle
  idle -> busy : start
  busy -> ready : done
  ready -> idle : unload
  idle -> idle : switch
}
require unload within 1.9 s after done
";

fn at_tick(text: &str, tick: &str, limits: Limits) -> Result<Workspace, Error> {
    let mut settings = Settings::default();
    settings.tick = Some(tick.into());
    Workspace::with_settings(text, limits, settings)
}

fn few_states(most: usize) -> Limits {
    limits(most, Limits::default().max_bytes)
}

fn offer(text: &str, most_states: usize, question: &Question) -> Option<CoarserTick> {
    let workspace = Workspace::new(text, few_states(most_states)).unwrap();
    let guarantee =
        |trial: &Workspace, question: &Question| Ok(trial.guarantee(question)?.worst_ticks.is_some());
    workspace.coarser_tick(question, guarantee).unwrap()
}

fn to_switch() -> Question {
    question("", "switch", Forcing::Strong)
}

#[test]
fn the_setting_does_what_the_line_would() {
    for tick in ["1ms", "50 ms", "0.25s", "1 MIN"] {
        let written = open(&OVEN.replace("10 ms", tick));
        for text in [OVEN, &OVEN.replace("tick 10 ms", "")] {
            let given = at_tick(text, tick, Limits::default()).unwrap();
            assert_eq!(given.text(), written.text());
            assert_eq!(given.warnings().len(), written.warnings().len());
        }
    }
}

#[test]
fn a_bad_length_is_refused() {
    for tick in ["", "100", "0 s", "-1 s", "fast", "1 s 2", "0.0001 ms", "5 us", "999999999 h"] {
        let Err(Error::Input(message)) = at_tick(OVEN, tick, Limits::default()) else { panic!("{tick}") };
        assert!(message.starts_with(&format!("a tick cannot last `{tick}`")), "{message}");
    }
    assert_eq!(run("synth small-factory.tdes --tick 100").status, 2);
    assert_eq!(run("example plating --tick soon").status, 2);
}

#[test]
fn bare_numbers_stay_ticks() {
    let answer = run("guarantee small-factory.tdes --event 91 --anywhere --tick 1.5s");
    assert!(answer.out.contains(" ticks (") && answer.out.contains("482 states"), "{}", answer.out);
    assert_eq!(answer.err, "");

    let mixed = at_tick(&OVEN.replace("300 ms", "30"), "50ms", Limits::default()).unwrap();
    let [warning] = mixed.warnings() else { panic!("{:?}", mixed.warnings()) };
    assert_eq!(
        warning.message,
        "the lower bound stays 30 ticks, though a tick now lasts 50 ms and not 10 ms"
    );
    assert_eq!(warning.line, 4);
}

#[test]
fn a_command_that_writes_a_model_writes_the_line() {
    assert_eq!(
        run("example plating --tick 5s").out,
        run("example plating").out.replace("tick 10 s", "tick 5 s")
    );
    let converted = retick(
        &["convert", "-", "--tick", "2s"],
        "# Ü 𝄞\nevent a [1, 2]\nplant P {\n  initial p\n  marked p\n  p -> p : a\n}\n",
    );
    assert!(converted.out.starts_with("# Ü 𝄞\ntick 2 s\nevent a"), "{}{}", converted.out, converted.err);
}

#[test]
fn the_tick_that_is_offered_finishes_within_the_limits() {
    for (most_states, expected) in [(1_000, "50 ms"), (70, "200 ms"), (15, "1 s")] {
        let tick = offer(OVEN, most_states, &to_switch()).unwrap().tick.unwrap();
        assert_eq!(tick, expected);
        let coarser = at_tick(OVEN, &tick, few_states(most_states)).unwrap();
        assert!(size(&coarser, Stage::Supervisor)[0] > 0);
    }
    let hopeless = offer(OVEN, 2, &to_switch()).unwrap();
    assert_eq!((hopeless.tick, &*hopeless.cost), (None, ""));
}

#[test]
fn its_cost_names_what_moves() {
    let exact = offer(OVEN, 1_000, &to_switch()).unwrap();
    assert_eq!(exact.summary, "With a tick of 50 ms in place of 10 ms, this finishes soon.");
    assert_eq!(exact.cost, "Times are then known only to within 50 ms. No duration is rounded.");

    let cost = offer(OVEN, 15, &question("start tick*500", "switch", Forcing::Strong)).unwrap().cost;
    for part in [
        "moves 4 durations by at most 900 ms",
        "the lower bound of `unload` from 300 ms to 0 ms, the deadline of `unload` from 1.9 s to 1 s",
        "the upper bound of `done` from 6.1 s to 7 s and 1 more",
        "`unload` may then come before its true lower bound",
        "The question depends on the tick too",
    ] {
        assert!(cost.contains(part), "{cost}");
    }
}

#[test]
fn no_tick_is_offered_that_would_mislead() {
    let counting = format!("{OVEN}spec Odd {{\n initial a\n marked *\n a -> b : tick\n b -> a : tick\n}}");
    let too_tight = format!(
        "{OVEN}require done within 6 s after start\nspec Once {{\n initial a\n marked b\n a -> b : start\n}}"
    );
    let bare = "event switch [200, 300]\nplant P {\n initial p\n marked p\n p -> p : switch\n}";
    for (text, why) in [
        (&*OVEN.replace("300 ms", "30"), "the lower bound of `unload` is 30 ticks and not a duration"),
        (&counting, "`Odd` counts ticks itself"),
        (&too_tight, "the supervisor is then empty"),
        (bare, "the bounds are bare numbers of ticks"),
    ] {
        let found = offer(text, 100, &to_switch()).unwrap();
        assert!(found.tick.is_none() && found.summary.contains(why), "{found:?}");
    }
    assert_eq!(offer(&bare.replace("00", ""), 1, &to_switch()), None);
}

#[test]
fn the_command_line_offers_it_at_a_limit() {
    for command in ["synth", "guarantee --event switch", "solve --event switch", "control", "localize"] {
        let line = format!("{command} - --max-states 70 --json");
        let mut words: Vec<&str> = line.split(' ').collect();
        let stopped = retick(&words, OVEN);
        assert_eq!(stopped.status, 3);
        assert!(stopped.err.contains("run with --tick 200ms\n"), "{}", stopped.err);
        assert_eq!(stopped.json()["coarser_tick"]["tick"], "200 ms");

        words.extend(["--tick", "200ms"]);
        assert_eq!(retick(&words, OVEN).status, 0, "{line}");
    }
}

#[test]
fn a_controller_for_long_bounds_ends_at_its_limit() {
    let workspace = Workspace::new(include_str!("../../models/furnace.tdes"), few_states(100)).unwrap();
    let error = workspace.generate(&retick::GenerateRequest::default()).unwrap_err();
    assert!(error.is_limit() && error.to_string().ends_with("up to 540,000 ticks (9 min)"), "{error}");
}
