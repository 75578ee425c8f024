//! The built-in models.

use crate::job::Verdict;
use crate::output;
use retick::Error;
use serde_json::json;

macro_rules! examples {
    ($($name:literal),+) => { [$(($name, include_str!(concat!("../../../models/", $name, ".tdes")))),+] };
}

const EXAMPLES: &[(&str, &str)] = &examples!(
    "first-model",
    "waiting",
    "detour",
    "pedestrian",
    "race",
    "tank",
    "failover",
    "microgrid",
    "small-factory",
    "island",
    "standby",
    "buffer-swap",
    "bottling",
    "plating"
);

pub fn run(name: Option<&str>, as_json: bool) -> Verdict {
    let Some(name) = name else {
        let names: Vec<_> = EXAMPLES.iter().map(|(name, _)| name).collect();
        let heading = |text: &'static str| text.lines().next().unwrap_or_default().trim_start_matches("# ");
        output::answer(as_json, &json!({ "examples": names }), |out| {
            EXAMPLES.iter().try_for_each(|(name, text)| writeln!(out, "{name:<14} {}", heading(text)))
        })?;
        return Ok(true);
    };
    let found = EXAMPLES.iter().find(|(known, _)| *known == name.trim_end_matches(".tdes"));
    let (_, text) = found
        .ok_or_else(|| Error::Input(format!("there is no example `{name}`; `retick example` lists them")))?;
    output::answer(as_json, &json!({ "text": text }), |out| out.write_all(text.as_bytes()))?;
    Ok(true)
}
