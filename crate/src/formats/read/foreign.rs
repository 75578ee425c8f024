//! The files of tools that Retick does not read, so that a refusal can name the tool.

use crate::formats::{Fault, fault};

const ROOTS: [(&str, &str); 12] = [
    ("nta", "UPPAAL"),
    ("structure", "JFLAP"),
    ("pnml", "PNML"),
    ("scxml", "SCXML"),
    ("Automaton", "UltraDES"),
    ("graphml", "GraphML"),
    ("XMI", "XMI"),
    ("sspaceex", "SpaceEx"),
    ("TPN", "Roméo"),
    ("workspaceElements", "CPN Tools"),
    ("mxfile", "draw.io"),
    ("SupremicaProject", "Supremica project"),
];

/// Each tool has a line that starts with each of these, where a space stands for any blanks.
const LINES: [(&[&str], &str); 17] = [
    (&["MODULE main"], "NuSMV"),
    (&["MODULE ", "VAR"], "NuSMV"),
    (&["process ", "system "], "UPPAAL"),
    (&["system:", "process:"], "TChecker"),
    (&["proctype "], "Promela"),
    (&["active proctype "], "Promela"),
    (&["module ", "endmodule"], "PRISM"),
    (&["----", "===="], "TLA+"),
    (&["HOA:"], "HOA"),
    (&["des ("], "Aldebaran"),
    (&["act ", "proc ", "init "], "mCRL2"),
    (&["tr ", "pl "], "Tina"),
    (&["digraph "], "Graphviz"),
    (&["digraph{"], "Graphviz"),
    (&["strict digraph "], "Graphviz"),
    (&["@startuml"], "PlantUML"),
    (&["using UltraDES"], "UltraDES"),
];

fn refusal(line: usize, format: &str) -> Fault {
    fault(
        line,
        format!("Retick does not read {format} files; `retick convert --help` lists those that it does"),
    )
}

/// For an XML file with this root element.
pub(super) fn by_root(root: &str, line: usize) -> Option<Fault> {
    let local = root.rsplit(':').next()?;
    ROOTS.iter().find(|(known, _)| *known == local).map(|(_, tool)| refusal(line, tool))
}

/// A space in `start` stands for one or more blanks.
fn starts_with(line: &str, start: &str) -> bool {
    let mut rest = line;
    for (index, word) in start.split(' ').enumerate() {
        if index > 0 && !rest.starts_with(char::is_whitespace) {
            return false;
        }
        let Some(after) = rest.trim_start().strip_prefix(word) else { return false };
        rest = after;
    }
    true
}

/// Whether a line could be a row of bounds, whose event may have any name.
fn is_row(line: &str) -> bool {
    let mut cells = line.split([',', ';', '\t']).skip(1).map(str::trim);
    cells.any(|cell| cell.parse::<u32>().is_ok())
}

/// A line that could be a row of bounds does not count, unless a parenthesis in `start` rules that out.
fn has_line(text: &str, start: &str) -> bool {
    text.lines().any(|line| starts_with(line, start) && (!is_row(line) || start.ends_with('(')))
}

fn is_json(text: &str) -> bool {
    text.trim_start().starts_with(['{', '[']) && serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok()
}

/// For a text that is no model.
pub(super) fn by_text(text: &str) -> Option<Fault> {
    for (starts, tool) in LINES {
        // Rules of dashes and equals signs may stand in any text.
        if tool == "TLA+" && !text.contains("MODULE") {
            continue;
        }
        if starts.iter().all(|start| has_line(text, start)) {
            return Some(refusal(0, tool));
        }
    }

    if !is_json(text) {
        return None;
    }
    let format = if text.contains("\"jani-version\"") { "JANI" } else { "JSON" };
    Some(refusal(0, format))
}
