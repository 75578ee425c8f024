//! Passes progress on to JavaScript, no more often than a person can read it.

use crate::convert::tell;
use js_sys::{Function, Reflect};
use retick::Progress;
use std::cell::Cell;
use wasm_bindgen::prelude::*;
use web_sys::Performance;

const INTERVAL_MS: f64 = 100.0;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(extends = Function, typescript_type = "((progress: Progress) => void)")]
    pub type Listener;
}

pub(crate) fn throttled(listener: Listener) -> impl Fn(Progress) {
    // Windows, workers and Node all have this global.
    let clock: Performance =
        Reflect::get(&js_sys::global(), &"performance".into()).unwrap_or_default().unchecked_into();
    let last = Cell::new(f64::NEG_INFINITY);
    move |progress| {
        let now = clock.now();
        if now - last.get() >= INTERVAL_MS {
            last.set(now);
            tell(&listener, &progress);
        }
    }
}
