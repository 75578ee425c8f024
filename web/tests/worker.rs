//! The boundary as JavaScript sees it, in a dedicated worker.

#![cfg(target_arch = "wasm32")]

use js_sys::{Array, Function, JSON, Reflect};
use retick_web::Workspace;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;
use wasm_bindgen_test::*;

wasm_bindgen_test_configure!(run_in_dedicated_worker);

const FACTORY: &str = include_str!("../../crate/tests/cases/small-factory.tdes");
const LINE: &str = include_str!("../../crate/benches/models/line-5.tdes");
const QUESTION: &str = r#"{"event": "91", "after": "tick 11 tick tick 30 tick 11 tick 31 22 tick 30"}"#;

fn js<T: Tsify>(json: &str) -> Ts<T> {
    Ts::new_unchecked(JSON::parse(json).unwrap())
}

/// The JSON of what a dotted path leads to.
fn at(value: impl Into<JsValue>, path: &str) -> String {
    let found = path.split('.').fold(value.into(), |value, key| Reflect::get(&value, &key.into()).unwrap());
    JSON::stringify(&found).unwrap().into()
}

fn open(text: &str) -> Workspace {
    Workspace::new(text, None, None).unwrap()
}

#[wasm_bindgen_test]
fn runs_in_a_worker() {
    assert!(js_sys::global().is_instance_of::<web_sys::WorkerGlobalScope>());
}

#[wasm_bindgen_test]
fn solves_with_the_native_state_numbers() {
    let solution: JsValue = open(FACTORY).solve(js(QUESTION), None).unwrap().into();
    assert_eq!(at(&solution, "source"), "250");
    assert_eq!(at(&solution, "paths.0.events"), r#"["23","tick","tick","31"]"#);
}

#[wasm_bindgen_test]
fn reports_progress_on_a_large_model() {
    let seen = Array::new();
    let listener = Function::new_with_args("progress", "this.push(progress)").bind0(&seen);
    let workspace = Workspace::new(LINE, None, Some(listener.unchecked_into())).unwrap();
    assert_eq!(at(workspace.size(js(r#""supervisor""#)).unwrap(), "states"), "136087");
    assert_eq!(at(seen, "0.phase"), r#""exploring""#);
}

#[wasm_bindgen_test]
fn model_errors_carry_utf16_places() {
    let thrown: JsValue =
        Workspace::new("# 😀\nplant é {\n initial a\n a -> a : x\n}", None, None).err().unwrap().into();
    assert!(thrown.is_instance_of::<js_sys::Error>());
    assert_eq!(at(&thrown, "kind"), r#""model""#);
    assert_eq!(at(&thrown, "diagnostics.0.from"), "36");
}

#[wasm_bindgen_test]
fn a_limit_or_a_bad_argument_leaves_the_workspace_usable() {
    let workspace = Workspace::new(FACTORY, Some(js(r#"{"max_states": 100}"#)), None).unwrap();
    let thrown: JsValue = workspace.size(js(r#""supervisor""#)).err().unwrap().into();
    assert_eq!((at(&thrown, "kind"), at(&thrown, "states")), (r#""state_limit""#.into(), "100".into()));
    assert_eq!(at(workspace.size(js(r#""nonsense""#)).err().unwrap(), "kind"), r#""input""#);
    assert_eq!(at(workspace.size(js(r#""activity""#)).unwrap(), "states"), "18");
}
