//! The editor's tools on constants, templates, loops, variables and requirements.

use crate::editing::{apply, at};
use retick::{Completion, complete, complete_condition, hover};
use serde_json::{Value, json};

const MODEL: &str = "const N = (1 + 0) * 2 # machines
tick 500 ms
template Station(S, shortest, longest) {
  event S.start [1, inf] prohibitible
  event S.done [shortest, longest]
  plant S {
    initial idle
    marked idle
    idle -> busy : S.start
    busy -> idle : S.done
  }
}
use Station(Filler, 1.2 s, 2.2 s)
for i in 1..N {
  use Station(M.i, 2, 2 + i)
}
event wash [N, 3 s]
spec Belt {
  var bottles in 0..3 = 0
  initial run
  marked when bottles = 0
  run -> run : Filler.done do bottles += 1
  run -> stop : wash when bottles > 1
  for k in 1..N {
    stop -> run : M.k.start
  }
  on M.1.done
}
let quiet = all(M.j is idle for j in 1..N)
require Filler.start needs quiet or Belt.bottles = 0
require M.1.start within 4 s after Filler.done
problem p {
  where Filler is busy and elapsed(Filler.done) > N
  reach quiet
}
";

/// The edit changes just these pieces of the model, wherever they stand.
#[track_caller]
fn check(change: Value, pieces: &[(&str, &str)]) {
    let expected = pieces.iter().fold(MODEL.to_owned(), |text, (old, new)| text.replace(old, new));
    assert_ne!(expected, MODEL);
    assert_eq!(apply(MODEL, change), Ok(expected));
}

#[track_caller]
fn refused(change: Value, reason: &str) {
    let error = apply(MODEL, change).unwrap_err();
    assert!(error.contains(reason), "{error}");
}

/// Renames what is under the `|`.
fn rename(marked: &str, name: &str) -> Value {
    let (text, offset) = at(&MODEL.replacen(&marked.replace('|', ""), marked, 1));
    json!({"edit": "rename", "symbol": hover(&text, offset).unwrap().symbol, "name": name})
}

#[test]
fn a_rename_reaches_expressions_problems_and_copies() {
    check(rename("1..|N {", "COUNT"), &[("N", "COUNT")]);
    check(rename("reach q|uiet", "calm"), &[("quiet", "calm")]);
    check(rename("Belt.b|ottles", "load"), &[("bottles", "load")]);
    check(rename("spec B|elt", "Track"), &[("Belt", "Track")]);
    check(rename("use S|tation", "Cell"), &[("Station", "Cell")]);
    check(rename("|S.done [", "X"), &[("S.", "X."), ("(S,", "(X,"), ("plant S", "plant X")]);
    check(rename("for |j", "n"), &[("M.j", "M.n"), ("for j", "for n")]);
    check(rename("is i|dle", "free"), &[("idle", "free")]);
    check(rename("(F|iller,", "Pourer"), &[("Filler", "Pourer")]);
    check(rename("M.1.s|tart", "M.1.go"), &[(".start", ".go")]);
    check(rename("|M.j is", "Mill.1"), &[("M.", "Mill.")]);
}

#[test]
fn an_unsound_rename_is_refused() {
    refused(rename("|M.j is", "Press"), "line 6 makes `M.1` from `S`");
    refused(rename("M.1.s|tart", "M.1.done"), "is taken");
    refused(rename("const |N", "quiet"), "is taken");
    refused(rename("|S.done [", "idle"), "is taken");
    refused(rename("is i|dle", "S"), "line 7");
}

#[test]
fn a_constant_is_set_in_its_line() {
    let set = |name, value| json!({"edit": "set_constant", "name": name, "value": value});
    check(set("N", 3), &[("(1 + 0) * 2", "3")]);
    refused(set("N", 0), "unknown event `M.1.");
    refused(set("K", 1), "there is no constant `K`");
}

#[test]
fn a_diagram_edit_goes_to_the_line_that_made_the_block() {
    let add = |block, from, event, to| json!({"edit": "add_transition", "block": block, "from": from, "event": event, "to": to});
    let remove = |block, from, event| json!({"edit": "remove_transition", "block": block, "from": from, "event": event});
    check(
        add("M.2", "busy", "M.2.jam", "idle"),
        &[("  plant S", "  event S.jam\n  plant S"), (": S.done", ": S.done, S.jam")],
    );
    check(add("Filler", "idle", "wash", "busy"), &[(": S.start", ": S.start, wash")]);
    check(remove("M.1", "idle", "M.1.start"), &[("    idle -> busy : S.start\n", "")]);
    check(
        add("Belt", "run", "M.2.done", "stop"),
        &[("on M.1.done\n", "on M.1.done\n  run -> stop : M.2.done\n")],
    );
    check(
        json!({"edit": "set_marked", "block": "Belt", "state": "stop", "marked": false}),
        &[("on M.1.done\n", "on M.1.done\n  marked run\n")],
    );
    refused(remove("Belt", "stop", "M.1.start"), "line 25 is in a loop");
    refused(remove("Belt", "stop", "M.1.done"), "line 27 holds at every state");
    refused(
        json!({"edit": "remove_state", "block": "Filler", "state": "busy"}),
        "every copy that line 6 makes",
    );
}

#[test]
fn a_table_edit_keeps_the_bounds_that_it_does_not_touch() {
    let event = |name, lower, upper, forcible| json!({"name": name, "bounds": {"lower": lower, "upper": upper}, "prohibitible": false, "forcible": forcible, "description": ""});
    let set = |events: &[Value]| json!({"edit": "set_events", "events": events});
    check(set(&[event("wash", 2, 6, true)]), &[("3 s]", "3 s] forcible")]);
    check(set(&[event("wash", 2, 7, false)]), &[("3 s]", "3.5 s]")]);
    check(set(&[event("M.2.done", 2, 4, true)]), &[("longest]", "longest] forcible")]);
    check(set(&[event("Filler.done", 2, 8, false)]), &[("2.2 s", "4 s")]);
    refused(set(&[event("M.2.done", 2, 9, false)]), "line 5 works this bound out from `longest`");
    refused(
        set(&[event("M.1.start", 2, 9, false), event("M.2.start", 3, 9, false)]),
        "line 4 is written out several times",
    );
}

#[test]
fn hover_gives_values_roundings_and_what_is_made() {
    for (marked, expected) in [
        ("1..|N {", "Its value is 2."),
        ("1.|2 s", "The lower bound 1.2 s is rounded down to 2 ticks (1 s)."),
        ("2.|2 s", "The upper bound 2.2 s is rounded up to 5 ticks (2.5 s)."),
        ("within |4 s", "The deadline 4 s is exactly 8 ticks."),
        ("do b|ottles", "A variable of Belt, from 0 to 3. It starts at 0."),
        ("needs q|uiet", "Short for all(M.j is idle for j in 1..N)."),
        (
            "use S|tation",
            "Takes S, shortest and longest. Makes Filler. Declares Filler.start and Filler.done.",
        ),
        (
            "for |i",
            "Counts from 1 to N. Makes M.1 and M.2. Declares M.1.start, M.1.done, M.2.start and M.2.done.",
        ),
        ("[s|hortest", "A parameter of Station. It is given 1.2 s and 2."),
    ] {
        let (text, offset) = at(&MODEL.replacen(&marked.replace('|', ""), marked, 1));
        assert_eq!(hover(&text, offset).unwrap().notes.join(" "), expected);
    }
}

fn labels(found: Vec<Completion>) -> String {
    found.iter().map(|each| &*each.label).collect::<Vec<_>>().join(" ")
}

#[test]
fn completion_knows_the_part_of_the_line() {
    for (marked, start) in [
        ("use |Station", "Station"),
        ("busy : |S.start", "S.start S.done Filler.start"),
        ("[|shortest", "S shortest longest N inf"),
        ("do |bottles", "bottles"),
        ("wash |when", "Filler.start"),
        ("wash when |bottles", "bottles Filler M.1 M.2 Belt Belt.bottles quiet N not"),
        ("M.j is |idle", "idle busy not"),
        ("M.j |is", "is"),
        ("require Filler.start |needs", "needs within"),
        ("within 4 |s", "ms s min h after"),
        ("stop -> |run", "run stop"),
    ] {
        let (text, offset) = at(&MODEL.replacen(&marked.replace('|', ""), marked, 1));
        let found = labels(complete(&text, offset));
        assert!(found.starts_with(start), "{marked}: {found}");
    }
}

#[test]
fn a_question_is_completed_from_the_model() {
    for (marked, expected) in [
        ("|", "Filler M.1 M.2 Belt Belt.bottles quiet N not if all any sum min max true false elapsed"),
        ("Belt |", "is"),
        ("quiet and Belt is not |", "run stop"),
        ("Belt.bottles ≥ 2 |", "and or implies"),
        ("elapsed(|) > 1", "Filler.start Filler.done M.1.start M.1.done M.2.start M.2.done wash"),
    ] {
        let (condition, offset) = at(marked);
        assert_eq!(labels(complete_condition(MODEL, &condition, offset)), expected);
    }
}
