//! The cases of `tests/cases/language`, and what answers show of variables and requirements.

use crate::cli::retick;
use crate::support::*;
use retick::{Format, RowRequest, SliceRequest, Stage, Workspace};
use serde_json::{Value, json};

fn model(name: &str) -> Workspace {
    open(&case(&format!("language/{name}")))
}

fn exported(workspace: &Workspace, block: usize, format: Format) -> String {
    let mut bytes = Vec::new();
    workspace.export(Stage::Block(block), format, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn every_expected_row_holds_on_the_command_line() {
    let rows = std::fs::read(in_crate("tests/cases/language/expected.json")).unwrap();
    let (rows, mut asked): (Vec<Value>, _) = (serde_json::from_slice(&rows).unwrap(), 0);
    for row in &rows {
        let path = format!("language/{}", row["model"].as_str().unwrap());
        let set: Vec<_> = row["set"]
            .as_object()
            .unwrap()
            .iter()
            .map(|(name, value)| format!("--set={name}={value}"))
            .collect();
        let ask = |command: &str, flags: Vec<&str>| {
            let set = set.iter().map(String::as_str).collect();
            retick(&[vec![command, &path, "--json", "--verify"], set, flags].concat(), "").json()
        };
        for (stage, expected) in row["sizes"].as_object().unwrap() {
            let found = ask("synth", vec!["--stage", stage]);
            assert_eq!(
                json!([found["states"], found["transitions"]]),
                *expected,
                "{stage} of {path} {set:?}"
            );
            assert_eq!(found["verification"]["faults"], json!([]), "{found}");
        }
        for expected in row["questions"].as_array().unwrap() {
            let found = ask(
                "guarantee",
                expected["flags"].as_array().unwrap().iter().flat_map(Value::as_str).collect(),
            );
            for key in ["matching", "worst_ticks", "winning", "max_ticks"] {
                assert_eq!(found[key], expected[key], "{key} of {path} {set:?}: {expected}");
            }
            asked += 1;
        }
    }
    assert_eq!((rows.len(), asked), (10, 22));
}

#[test]
fn a_block_without_states_shows_only_its_variables() {
    let workspace = model("guard-timers");
    let state = workspace.state(Stage::Supervisor, 0).unwrap();
    assert_eq!((&*state.label, state.locations.len()), ("Valve sealed · Sensor.trips = 0", 1));
    assert_eq!(json!(state.variables), json!([{ "block": "Sensor", "name": "trips", "value": 0 }]));
    let blocks = json!(workspace.outline().blocks);
    assert_eq!(blocks[1]["variables"], json!([{ "name": "trips", "least": 0, "most": 2 }]));
    assert_eq!([&blocks[0]["stateless"], &blocks[1]["stateless"]], [false, true]);
    assert_eq!(blocks[2]["requirement"], json!({ "line": 19, "text": "require always Sensor.trips < 2" }));
}

#[test]
fn a_block_is_shown_and_drawn_as_it_is_written() {
    let (workspace, mut request) = (model("guard-timers"), SliceRequest::default());
    request.stage = Stage::Block(1);
    let guard = "when Valve is sealed do trips := trips + 1";
    assert_eq!(workspace.slice(&request).unwrap().arrows[0].action.as_deref(), Some(guard));
    for format in [Format::Tdes, Format::Dot, Format::Tikz] {
        let text = exported(&workspace, 1, format);
        assert!(text.contains(&format!("alarm {guard}")) && text.contains("var trips in 0..2 = 0"), "{text}");
    }
    let alone = open(&exported(&workspace, 1, Format::Tdes));
    assert_eq!(size(&alone, Stage::Timed), size(&workspace, Stage::Timed));
    request.stage = Stage::Block(0);
    let arrows = model("swap").slice(&request).unwrap().arrows;
    assert_eq!(
        arrows.iter().map(|arrow| &*arrow.event).collect::<Vec<_>>(),
        ["swap", "shift", "bump", "bump"]
    );
}

#[test]
fn a_block_too_large_to_unfold_is_refused() {
    let workspace = open("event up\nplant Count {\n var n in 0..1000000000 = 0\n on up do n := n + 1\n}");
    let error = workspace.export(Stage::Block(0), Format::Gen, &mut Vec::new()).unwrap_err();
    assert!(
        error.is_limit() && error.to_string().contains("`Count` has more than 1,000,000 states"),
        "{error}"
    );
}

#[test]
fn the_table_is_filtered_by_variables_and_conditions() {
    let workspace = model("pumps");
    let total = |filter: &str| {
        let mut request = RowRequest::default();
        request.filter = filter.into();
        workspace.rows(&request).map(|rows| rows.total).map_err(|error| error.to_string())
    };
    let label = workspace.state(Stage::Supervisor, 100).unwrap().label;
    let as_condition = label
        .split(" · ")
        .map(|part| if part.contains('=') { part.into() } else { part.replace(' ', " is ") });
    for (filter, condition) in [
        ("Pump.1.wear = 2", "Pump.1.wear = 2"),
        ("wear 2", "Pump.1.wear = 2 or Pump.2.wear = 2 or Pump.3.wear = 2"),
        ("Site open, Pump.2.wear > 0", "Site is open and Pump.2.wear > 0"),
        ("max(Pump.1.wear, Pump.2.wear) = 1", "max(Pump.1.wear, Pump.2.wear) = 1"),
        (&label, &as_condition.collect::<Vec<String>>().join(" and ")),
    ] {
        let expected =
            workspace.matching(Stage::Supervisor, condition).map(|count| count.saturated()).unwrap();
        assert!((1..692).contains(&expected));
        assert_eq!(total(filter), Ok(expected), "{filter}");
    }
    assert!(total("Pump.1.waer > 1").unwrap_err().contains("waer"));
}

#[test]
fn answers_give_durations_and_a_lane_for_each_variable() {
    let text = retick(
        &["guarantee", "language/bottling.tdes", "--event", "rinse", "--where", "true", "--timing"],
        "",
    )
    .out;
    assert!(text.contains("Guaranteed within 8 ticks (4 s),") && text.contains("1 tick (500 ms)"), "{text}");
    let lane = text.lines().find(|line| line.starts_with("   Belt.bottles  ")).unwrap();
    assert!(lane.contains("-> 1") && !text.contains("\n   Belt  "), "{text}");
}

#[test]
fn an_update_in_a_reconfiguration_block_changes_the_mode() {
    let text = "event go, stay\nreconfiguration R {\n var mode in 0..1 = 0\n on go do mode := 1 - mode\n on stay when mode = 0\n}";
    assert_eq!(open(text).outline().reconfiguration_events, ["go"]);
}

#[test]
fn explanations_quote_the_requirement() {
    let text = case("language/guard-timers").replace("trips < 2", "trips < 0");
    let explanation = open(&text).explain_empty().unwrap().unwrap();
    let named = "the requirement on line 19 (`require always Sensor.trips < 0`)";
    assert_eq!(explanation.causes[0].text, format!("This state breaks {named}."));
    assert!(explanation.summary.contains(&format!("Without {named} there is")), "{}", explanation.summary);
}

#[test]
fn a_spec_that_lacks_tick_in_a_state_is_told_its_mend() {
    let text = |more: &str| {
        format!(
            "event a [2, 3]\nplant P {{\n on a\n}}\nspec S {{\n initial x\n marked *\n x -> y : a\n y -> x : a\n x -> x : tick\n {more}\n}}"
        )
    };
    let summary = open(&text("")).explain_empty().unwrap().unwrap().summary;
    assert!(
        summary.contains("`S` mentions `tick` but has none in `y`") && summary.contains("`y -> y : tick`"),
        "{summary}"
    );
    assert_eq!(open(&text("y -> y : tick")).explain_empty(), Ok(None));
}
