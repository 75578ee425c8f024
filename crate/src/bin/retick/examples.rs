//! The built-in models.

use crate::job::Verdict;
use crate::{files, output};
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
    "inspection",
    "failover",
    "microgrid",
    "small-factory",
    "island",
    "standby",
    "buffer-swap",
    "bottling",
    "plating",
    "furnace"
);

pub fn run(name: Option<&str>, tick: Option<&str>, as_json: bool) -> Verdict {
    match name {
        Some(name) => print(name, tick, as_json),
        None => list(as_json),
    }
}

fn list(as_json: bool) -> Verdict {
    let names: Vec<_> = EXAMPLES.iter().map(|(name, _)| name).collect();
    output::answer(as_json, &json!({ "examples": names }), |out| {
        for (name, text) in EXAMPLES {
            let heading = text.lines().next().unwrap_or_default();
            writeln!(out, "{name:<14} {}", heading.trim_start_matches("# "))?;
        }
        Ok(())
    })?;
    Ok(true)
}

fn print(name: &str, tick: Option<&str>, as_json: bool) -> Verdict {
    let stem = name.trim_end_matches(".tdes");
    let Some((_, text)) = EXAMPLES.iter().find(|(known, _)| *known == stem) else {
        return Err(Error::Input(format!("there is no example `{name}`; `retick example` lists them")).into());
    };
    let text = files::with_tick(text.to_string(), tick)?;
    output::answer(as_json, &json!({ "text": text }), |out| out.write_all(text.as_bytes()))?;
    Ok(true)
}
