//! The symbolic engine on wide variables, and on other models that are large in one way.

use crate::engines;
use crate::random_stretched::each_stretched_model;
use crate::support::*;
use retick::{EngineChoice, Error, Stage};

/// Its limit on work is 10,000,000, which a square of the ranges here is far above.
fn size_with_little_work(text: &str) -> Result<[usize; 2], Error> {
    let size = open_within(text, EngineChoice::Diagrams, limits(5_000, 1 << 30)).size(Stage::Supervisor)?;
    Ok([size.states, size.transitions])
}

fn plant(lines: &str) -> String {
    format!("event a, b prohibitible\nplant P {{\n{lines}\n}}")
}

#[test]
fn a_variable_costs_only_the_values_that_it_can_take() {
    assert_eq!(size_with_little_work(&fault("shift-three-terms")), Ok([11, 10]));
    assert_eq!(size_with_little_work(&fault("wide-range")), Ok([4, 3]));

    let wide = "var x in -1000000000..1000000000 = 1\nvar y in -1000000000..1000000000 = 0";
    for lines in [
        "on a when x < 40 do x := x * x + 1\non b do y := x",
        "on a do x := (x * y + 1) % 7\non b when y > -20 do y := y - x * x",
        "on a when x + y < 30 and y >= 0 do x := x + 2\non b do y := min(y + 1, 12)",
    ] {
        let text = plant(&format!("{wide}\n{lines}"));
        assert_eq!(size_with_little_work(&text), Ok(size(&open(&text), Stage::Supervisor)), "{lines}");
    }
}

#[test]
fn what_is_piecewise_linear_costs_the_same_on_any_range() {
    for value in [
        "x + 90000000 - 20000000",
        "min(x + 70000000, 1000000000)",
        "(x + 300000000) % 1000000000",
        "if 3 * x < 2000000000 then x + 70000000 else 0",
    ] {
        let text = plant(&format!("var x in 0..1000000000 = 0\non a, b do x := {value}"));
        assert_eq!(size_with_little_work(&text), Ok(size(&open(&text), Stage::Supervisor)), "{value}");
    }
}

#[test]
fn sums_and_products_of_two_variables_cost_by_one_of_them() {
    for guard in ["x + y <= 4000", "x * y < 2000000", "2 * x - y != 1000", "(x + y) % 3 != 1"] {
        let variables = "var x in -5000..5000 = 0\nvar y in -5000..5000 = 0";
        let text = plant(&format!("{variables}\non a when {guard} do x := x + 501\non b do y := y + 500"));
        assert_eq!(size_with_little_work(&text), Ok(size(&open(&text), Stage::Supervisor)), "{guard}");
    }
}

#[test]
fn the_limits_on_values_are_told() {
    let unbounded = plant("var x in -1000000000..1000000000 = 0\non a do x := x + 1\non b do x := x - 1");
    let squared = plant("var x in 0..1000000 = 0\non a do x := x + 1\non b when x * x > 5");
    for (text, limit) in [(unbounded, "1,073,741,824 values"), (squared, "262,144 values")] {
        let error = size_with_little_work(&text).unwrap_err();
        assert!(error.is_limit() && error.to_string().contains(limit), "{error}");
    }
}

#[test]
fn the_engines_agree_on_stretched_models() {
    let mut seen = engines::Seen::default();
    let mut large = 0;
    each_stretched_model(60, |model, rng| {
        let text = model.text();
        let small = open_within(&text, EngineChoice::Explicit, limits(20_000, 1 << 30));
        if let (Ok(_), Ok(supervisor)) = (small.size(Stage::Timed), small.size(Stage::Supervisor)) {
            engines::compare(&text, rng, &mut seen);
            large += usize::from(supervisor.states > 100);
        }
    });
    assert!(large > 5 && seen.slow > 0, "{large} {seen:?}");
}

/// Whatever went through all events for each event would take minutes.
#[test]
fn very_many_events_are_no_trouble() {
    let text = "for i in 1..40000 {\nevent e.i prohibitible\n}\nevent done [1, 2]
        plant P {\ninitial a\nmarked *\nfor i in 1..40000 {\na -> b : e.i\n}\nb -> a : done\n}";
    let workspace = open_on(text, EngineChoice::Diagrams);
    assert_eq!(size(&workspace, Stage::Supervisor), [4, 40_005]);
    assert_eq!(workspace.row(Stage::Supervisor, 0).unwrap().enabled.len(), 40_001);
}
