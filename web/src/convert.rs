//! Values and errors on their way across.

use js_sys::{Function, Object};
use retick::{Diagnostic, Error};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_wasm_bindgen::Serializer;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

pub(crate) type Answer<T> = Result<Ts<T>, Thrown>;

/// The fields that Retick adds to the `Error`s that it throws.
#[derive(Serialize, Tsify)]
#[tsify(missing_as_null)]
struct RetickError {
    #[tsify(type = r#""model" | "input" | "state_limit" | "memory_limit" | "too_large""#)]
    kind: &'static str,
    message: String,
    diagnostics: Vec<Diagnostic>,
    /// For a limit, the count that was reached.
    states: Option<usize>,
    /// `needs_numbers` if only the numbers of states are lacking, so that other questions can still be asked.
    #[tsify(type = r#""needs_numbers" | null"#)]
    reason: Option<&'static str>,
}

/// An error on its way to becoming a JavaScript exception.
#[derive(Debug)]
pub struct Thrown(Error);

impl From<Error> for Thrown {
    fn from(error: Error) -> Self {
        Thrown(error)
    }
}

impl From<Error> for RetickError {
    fn from(error: Error) -> Self {
        let plain = RetickError {
            kind: "input",
            message: error.to_string(),
            diagnostics: Vec::new(),
            states: None,
            reason: error.needs_numbers().then_some("needs_numbers"),
        };
        match error {
            Error::Model(diagnostics) => RetickError { kind: "model", diagnostics, ..plain },
            Error::StateLimit { limit } => RetickError { kind: "state_limit", states: Some(limit), ..plain },
            Error::MemoryLimit { states } => {
                RetickError { kind: "memory_limit", states: Some(states), ..plain }
            }
            Error::TooLarge(_) => RetickError { kind: "too_large", ..plain },
            _ => plain,
        }
    }
}

impl From<Thrown> for JsValue {
    fn from(Thrown(error): Thrown) -> JsValue {
        let error = RetickError::from(error);
        let thrown = js_sys::Error::new(&error.message);
        thrown.set_name("RetickError");
        if let Ok(fields) = to_js(&error) {
            Object::assign(&thrown, fields.unchecked_ref());
        }
        thrown.into()
    }
}

pub(crate) fn to_js(value: &impl Serialize) -> Result<JsValue, serde_wasm_bindgen::Error> {
    value.serialize(&Serializer::json_compatible())
}

/// Calls a listener. One that throws must not unwind through the engine, so its error is only logged.
pub(crate) fn tell(listener: &Function, news: &impl Serialize) {
    let told = to_js(news).map_err(JsValue::from).and_then(|value| listener.call1(&JsValue::NULL, &value));
    if let Err(error) = told {
        web_sys::console::error_1(&error);
    }
}

pub(crate) fn answer<T: Tsify + Serialize>(value: T) -> Answer<T> {
    to_js(&value)
        .map(Ts::new_unchecked)
        .map_err(|error| Error::TooLarge(format!("cannot hand over the answer: {error}")).into())
}

pub(crate) fn read<T: Tsify + DeserializeOwned>(value: Ts<T>) -> Result<T, Thrown>
where
    T::JsType: Clone,
{
    serde_wasm_bindgen::from_value(value.js_value())
        .map_err(|error| Error::Input(format!("bad argument: {error}")).into())
}

pub(crate) fn read_or_default<T: Tsify<JsType: Clone> + DeserializeOwned + Default>(
    value: Option<Ts<T>>,
) -> Result<T, Thrown> {
    Ok(value.map(read).transpose()?.unwrap_or_default())
}

pub(crate) fn answers<T: Tsify + Serialize>(values: Vec<T>) -> Result<Vec<Ts<T>>, Thrown> {
    values.into_iter().map(answer).collect()
}
