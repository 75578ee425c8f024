//! What each release promised. Never change these tests, or `tests/pinned`, to suit a later build.
//!
//! `tests/pinned/record.js` at the root recorded the answers, and states what a later build must keep of them.

#[macro_use]
mod shapes;

mod api_3b9943d;
mod api_61183ed;
mod calls;
mod commands;
mod controller;

use crate::support::in_crate;
use serde_json::Value;
use std::path::PathBuf;

/// A release, by its commit.
#[derive(Clone, Copy)]
struct Release(&'static str);

const FIRST: Release = Release("61183ed");
const SECOND: Release = Release("3b9943d");
const RELEASES: [Release; 2] = [FIRST, SECOND];

impl Release {
    fn folder(self) -> PathBuf {
        in_crate("tests/pinned").join(self.0)
    }

    fn file(self, name: &str) -> Vec<u8> {
        std::fs::read(self.folder().join(name)).unwrap()
    }

    fn text(self, name: &str) -> String {
        String::from_utf8(self.file(name)).unwrap()
    }
}

/// Holds each recorded row of each release against what `replay` finds now.
fn assert_rows_kept(name: &str, replay: impl Fn(Release, &Value) -> Value) {
    let mut broken = Vec::new();
    for release in RELEASES {
        let rows = release.text(name);
        assert!(!rows.is_empty());
        for (index, line) in rows.lines().enumerate() {
            let row = serde_json::from_str(line).unwrap();
            if let Some(difference) = difference(&row, &replay(release, &row)) {
                broken.push(format!("{}/{name}:{}: {difference}", release.0, index + 1));
            }
        }
    }
    assert!(broken.is_empty(), "{}", broken.join("\n"));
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
