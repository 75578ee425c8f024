//! What release 61183ed promised. Never change these tests, or `tests/pinned`, to suit a later build.
//!
//! `tests/pinned/record.js` at the root recorded the answers, and states what a later build must keep of them.

mod api;
mod calls;
mod commands;

use crate::support::in_crate;
use serde_json::Value;

fn file(name: &str) -> Vec<u8> {
    std::fs::read(in_crate("tests/pinned").join(name)).unwrap()
}

fn text(name: &str) -> String {
    String::from_utf8(file(name)).unwrap()
}

/// Holds each recorded row against what `replay` finds now.
fn assert_rows_kept(name: &str, replay: impl Fn(&Value) -> Value) {
    let rows: Vec<Value> = text(name).lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let broken = |(index, row)| Some(format!("{name}:{}: {}", index + 1, difference(row, &replay(row))?));
    let all: Vec<String> = rows.iter().enumerate().filter_map(broken).collect();
    assert!(!rows.is_empty() && all.is_empty(), "{}", all.join("\n"));
}

/// The first place where `found` does not keep what was pinned.
fn difference(pinned: &Value, found: &Value) -> Option<String> {
    let is_kept = match (pinned, found) {
        (Value::String(any), _) if any == "…" => found.is_string(),
        (Value::String(any), _) if any == "#" => found.is_number(),
        (Value::String(any), Value::Array(list)) if any == "[…]" => list.iter().all(Value::is_string),
        (Value::Object(keys), Value::Array(list)) if keys.contains_key("…among") => {
            let is_listed = |item| list.iter().any(|each| difference(item, each).is_none());
            keys["…among"].as_array().unwrap().iter().all(is_listed)
        }
        (Value::Object(keys), Value::Object(now)) => {
            return keys.iter().find_map(|(key, value)| {
                let below = now.get(key).map_or(Some(" is gone".into()), |found| difference(value, found));
                Some(format!(".{key}{}", below?))
            });
        }
        (Value::Array(items), Value::Array(now)) if items.len() == now.len() => {
            let mut pairs = items.iter().zip(now).enumerate();
            return pairs.find_map(|(at, (item, found))| Some(format!("[{at}]{}", difference(item, found)?)));
        }
        _ => pinned == found,
    };
    (!is_kept).then(|| format!(" was {pinned}, and is {found}"))
}

#[test]
fn only_added_keys_and_new_wording_pass() {
    use serde_json::json;
    let pinned = json!({ "id": 1, "to": null, "why": "…", "all": [1], "some": { "…among": ["a"] } });
    let later = json!({ "id": 1, "to": null, "why": "so", "all": [1], "some": ["b", "a"], "new": 0 });
    assert_eq!(difference(&pinned, &later), None);
    for (key, value) in [("id", json!(2)), ("why", json!({})), ("all", json!([1, 2])), ("some", json!(["b"]))]
    {
        let mut changed = later.clone();
        changed[key] = value;
        assert!(difference(&pinned, &changed).is_some_and(|place| place.starts_with(&format!(".{key}"))));
    }
    let mut shorter = later;
    shorter.as_object_mut().unwrap().remove("to");
    assert_eq!(difference(&pinned, &shorter).as_deref(), Some(".to is gone"));
}
