//! The `.tdes` language: spellings, diagnostics and the printer.

use crate::naive::Automaton;
use crate::random::each_model;
use crate::support::*;
use retick::{Diagnostic, Error, Forcing, Limits, Severity, Stage, TextChange, Workspace};

const CLEAN: &str = "event start [1, inf] prohibitible forcible \"M starts\"
event finish' [2, 4]

plant M {
  initial idle
  marked idle
  idle -> busy : start
  busy -> idle : finish'
}
";

pub fn diagnostics(text: &str) -> Vec<Diagnostic> {
    match Workspace::new(text, Limits::default()) {
        Ok(workspace) => workspace.warnings().to_vec(),
        Err(Error::Model(diagnostics)) => diagnostics,
        Err(other) => panic!("{other}"),
    }
}

pub fn summary(text: &str) -> Vec<String> {
    diagnostics(text)
        .iter()
        .map(|each| format!("{}:{} {:?}: {}", each.line, each.column, each.severity, each.message))
        .collect()
}

pub fn changed(text: &str, changes: &[TextChange]) -> String {
    let mut units: Vec<u16> = text.encode_utf16().collect();
    for change in changes.iter().rev() {
        units.splice(change.from..change.to, change.insert.encode_utf16());
    }
    String::from_utf16(&units).unwrap()
}

#[test]
fn typed_spellings_read_like_the_clean_text() {
    let spellings = [
        ("prohibitible", "controllable"),
        ("[2, 4]", "[2 4] uncontrollable"),
        ("inf]", "∞]"),
        ("inf]", "Inf)"),
        ("->", "→"),
        ("->", "–>"),
        (" -> ", "->"),
        ("plant", "PLANT"),
        ("initial", "Initial"),
        ("\"M starts\"", "“M starts”"),
        ("\"M starts\"", "‘M starts’"),
        ("'", "’"),
        (" busy", "\u{a0}busy"),
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("\n", " # note\n\n"),
        (" {", "\n{"),
        ("event start", "\u{feff}event `start`"),
        ("[1, inf] prohibitible forcible", "forcible, prohibitible [1,inf]"),
    ];
    for (clean, typed) in spellings {
        assert!(CLEAN.contains(clean));
        assert_eq!(open(&CLEAN.replace(clean, typed)).text(), CLEAN, "{typed:?}");
    }
}

#[test]
fn keywords_and_odd_names_are_names_where_they_can_be() {
    let text = "plant plant {\n initial initial\n marked marked\n initial -> marked : event, 11, नमस्ते\n marked -> `a ``b`` #` : `forcible` état.1'\n spec -> event : 11\n `a ``b`` #` -> spec : 11 }\nevent event 11 नमस्ते, `forcible` état.1' \"a \\\"b\\\" \\\\ # c\"";
    let workspace = open(text);
    assert_eq!(size(&workspace, Stage::Activity), [5, 7]);
    assert_eq!(workspace.state(Stage::Activity, 2).unwrap().label, "plant a `b` #");
    assert_eq!(workspace.outline().events[3].description, "a \"b\" \\ # c");
    assert_eq!(open(&workspace.text()).text(), workspace.text());
}

#[test]
fn all_errors_come_in_one_pass() {
    let text = "event go [3, 1]
event stop [0, 2] prohibitible
event go
plant P {
  a -> b : stpo
  a -> a : go
  a -> b : go
}
plant P {
  initial x
  x => x : go
  marked x
}";
    assert_eq!(
        summary(text),
        [
            "1:10 Error: the lower bound 3 is above the upper bound 1",
            "2:12 Error: a prohibitible event cannot have a finite upper bound",
            "3:7 Error: event `go` is declared twice",
            "4:7 Error: `P` has no initial state",
            "5:12 Error: unknown event `stpo`",
            "7:12 Error: state `a` has two transitions on `go`",
            "9:7 Error: block `P` is declared twice",
            "11:5 Error: expected `->`, but found `=`",
        ]
    );
    assert!(diagnostics(text).iter().all(|each| !each.help.is_empty()));
    assert!(diagnostics(text)[4].help.starts_with("Did you mean `stop`?"));
}

#[test]
fn each_slip_is_one_error_at_its_place() {
    let slips = [
        ("[2, 4]", "[2, 4)", "2:20 Error: expected `]`, but found `)`"),
        ("[2, 4]", "[2, 99999999999]", "2:19 Error: the upper bound is above the limit of 1000000000"),
        ("[2, 4]", "[-2, 4]", "2:16 Error: expected the lower bound, but found `-`"),
        ("[2, 4]", "[2.5, 4]", "2:16 Error: expected the lower bound, but found `2.5`"),
        ("starts\"", "starts", "1:44 Error: this description has no closing quote"),
        (
            ": start",
            ": start, tick",
            "7:25 Error: a plant block cannot mention `tick` when events have time bounds",
        ),
        (": start", "start", "7:16 Error: expected `:`, but found `start`"),
        ("\n}", "", "4:1 Error: this block is never closed"),
        ("M {", "M", "4:1 Error: this heading has no `{`"),
        ("M {", "{", "4:1 Error: expected a name for this block, but the line ends here"),
        ("marked idle", "marked idle\ninitial busy", "7:1 Error: `M` has two initial states"),
        ("\n\n", "\nevent tick\n", "3:7 Error: `tick` is built in"),
        ("}", "}\nproblem p {\nafter tick\n}", "10:9 Error: problem `p` has no target"),
        (CLEAN, "# nothing", "1:1 Error: the model has no plant"),
    ];
    for (clean, slip, expected) in slips {
        assert_eq!(summary(&CLEAN.replace(clean, slip)), [expected]);
    }
    let untimed = "plant P { initial a\nmarked a }\nspec S { initial s\nmarked s\ns -> s : tick }";
    assert_eq!(summary(untimed), ["5:10 Error: this spec mentions `tick`, but the plant has no clock"]);
}

#[test]
fn warnings_leave_the_model_usable() {
    let text = "event go\nevent idle\nreconfiguration R {\n  initial a\n  a -> b : go\n  c -> a : go\n}";
    assert_eq!(
        summary(text),
        [
            "1:7 Warning: reconfiguration event `go` is not both prohibitible and forcible",
            "2:7 Warning: event `idle` is in no plant block, so it never occurs",
            "3:17 Warning: `R` has no marked state, so the supervisor is empty",
            "6:3 Warning: state `c` of `R` cannot be reached",
        ]
    );
    assert_eq!(size(&open(text), Stage::Activity), [2, 1]);
}

#[test]
fn the_first_fix_mends_each_slip() {
    let slips = [
        (": start", ": strat"),
        ("[2, 4]", "[4, 2]"),
        ("inf]", "9]"),
        ("  initial idle\n", ""),
        ("  marked idle\n", ""),
        ("plant", "plnat"),
        ("forcible", "forcable"),
        ("\n}", ""),
        ("M {", "M"),
    ];
    for (clean, slip) in slips {
        let text = format!("# 😀\n{}", CLEAN.replace(clean, slip));
        assert_eq!(
            open(&changed(&text, &[diagnostics(&text)[0].fixes[0].change.clone()])).text(),
            CLEAN,
            "{slip}"
        );
    }
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    let found = diagnostics(&"?\n".repeat(100_000));
    assert_eq!(found.len(), 500);
    assert!(
        found.iter().all(|each| each.severity == Severity::Error)
            && found[499].help.contains("there may be more")
    );
}

#[test]
fn problems_are_saved_questions() {
    let workspace =
        open(&format!("{CLEAN}problem hurry {{\n after Tick, start\n event finish'\n forcing weak\n}}"));
    assert_eq!(workspace.outline().problems[0].question, question("Tick start", "finish'", Forcing::Weak));
    assert_eq!(open(&workspace.text()).outline(), workspace.outline());
}

#[test]
fn printed_models_read_back_the_same() {
    each_model(300, |model, _| {
        let first = open(&model.text());
        let second = open(&first.text());
        assert_eq!(second.outline(), first.outline());
        assert_eq!(Automaton::of(&second, Stage::Supervisor), Automaton::of(&first, Stage::Supervisor));
    });
}
