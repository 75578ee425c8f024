//! Answers whose counts are left for later.

use crate::cli::run;
use crate::support::*;
use retick::{EngineChoice, Forcing, Limits, Ranking, Sets, Settings, SliceRequest, Stage, Workspace};
use serde_json::{Value, json};

fn uncounted(engine: EngineChoice) -> Workspace {
    let mut settings = Settings::default();
    settings.engine = engine;
    settings.uncounted = true;
    Workspace::with_settings(&case("small-factory"), Limits::default(), settings).unwrap()
}

fn answers(workspace: &Workspace, event: &str) -> [Value; 3] {
    let question = question("", event, Forcing::Weak);
    [
        json!(workspace.guarantee(&question).unwrap()),
        json!(workspace.solve(&question, &Ranking::default()).unwrap()),
        json!(workspace.slice(&SliceRequest::default()).unwrap()),
    ]
}

#[test]
fn on_zones_only_the_counts_are_left_out() {
    for (event, wins_everywhere) in [("91", true), ("22", false)] {
        let mut whole = answers(&open_on(&case("small-factory"), EngineChoice::Zones), event);
        let mut quick = answers(&uncounted(EngineChoice::Zones), event);
        assert_eq!([&whole[0]["states"], &whole[2]["total"]], [482, 482]);
        assert_eq!([&quick[0]["states"], &quick[1]["targets"], &quick[2]["total"]], [0, 0, 0]);
        assert_eq!([&quick[0]["uncounted"], &quick[1]["uncounted"]], [true, true]);
        assert_eq!(quick[0]["wins_everywhere"] == true, wins_everywhere);

        let counts =
            ["states", "winning", "targets", "field", "obstacle_count", "total", "exact", "uncounted"];
        for answer in whole.iter_mut().chain(&mut quick) {
            answer.as_object_mut().unwrap().retain(|key, _| !counts.contains(&&**key));
        }
        assert_eq!(quick, whole);
    }
}

#[test]
fn the_other_engines_count_anyway() {
    for (engine, sets) in [(EngineChoice::Explicit, None), (EngineChoice::Diagrams, Some(Sets::Diagrams))] {
        let workspace = uncounted(engine);
        assert_eq!(workspace.storage(Stage::Supervisor).unwrap().sets, sets);
        assert_eq!(answers(&workspace, "22"), answers(&open_on(&case("small-factory"), engine), "22"));
    }
}

#[test]
fn the_command_line_names_the_sets() {
    for sets in ["zones", "diagrams"] {
        let answer = run(&format!("guarantee small-factory.tdes --event 22 --engine {sets} --json")).json();
        assert_eq!([&answer["engine"], &answer["sets"]], ["symbolic", sets]);
        assert_eq!([&answer["winning"], &answer["states"]], [286, 482]);
    }
}
