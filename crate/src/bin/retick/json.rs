//! The command line's JSON: counts are integers however long, and a state without a number has `null`.

use retick::Count;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;
use serde_json::{Value, json};

/// The only key of an object that stands for a long integer. It is not a name that any answer uses.
const DIGITS: &str = "$digits";
const STATE_KEYS: [&str; 4] = ["id", "source", "from", "to"];

pub fn count(count: &Count) -> Value {
    json!({ DIGITS: count })
}

/// An answer, with its `exact` counts in place of those that may be cut off.
pub fn with_exact_counts(answer: &impl Serialize) -> Value {
    let mut value = json!(answer);
    if let Some(Value::Object(exact)) = value.as_object_mut().and_then(|fields| fields.remove("exact")) {
        exact.into_iter().for_each(|(key, digits)| value[key] = json!({ DIGITS: digits }));
    }
    value
}

pub struct Printed<'a> {
    pub value: &'a Value,
    pub has_numbers: bool,
}

impl Serialize for Printed<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let within = |value| Printed { value, ..*self };
        match (self.value, self.value.get(DIGITS).and_then(Value::as_str)) {
            (_, Some(digits)) => {
                RawValue::from_string(digits.into()).map_err(serde::ser::Error::custom)?.serialize(serializer)
            }
            (Value::Array(items), _) => serializer.collect_seq(items.iter().map(within)),
            (Value::Object(fields), _) => serializer.collect_map(fields.iter().map(|(key, value)| {
                let is_handle = !self.has_numbers && value.is_number() && STATE_KEYS.contains(&key.as_str());
                (key, within(if is_handle { &Value::Null } else { value }))
            })),
            (other, _) => other.serialize(serializer),
        }
    }
}
