//! The formats that become pictures. Lines tell the kinds of event apart as they do in the page.

use super::Subject;
use super::names::Names;
use crate::error::{Error, Result};
use crate::model::{EventId, TICK};
use std::collections::BTreeMap;
use std::io::Write;

/// TeX runs out of memory or of page on more.
const MOST_TIKZ_STATES: usize = 500;

fn line_style(subject: &Subject, event: EventId) -> &'static str {
    match event {
        TICK => "dotted",
        _ if subject.events[event].prohibitible => "solid",
        _ => "dashed",
    }
}

fn escaped(text: &str, escape: impl Fn(char) -> Option<&'static str>) -> String {
    let mut result = String::new();
    for c in text.chars().map(|c| if c.is_control() { ' ' } else { c }) {
        result += escape(c).unwrap_or(c.encode_utf8(&mut [0; 4]));
    }
    result
}

/// Graphviz reads both backslash escapes and HTML entities in a label.
fn for_dot(text: &str) -> String {
    escaped(text, |c| match c {
        '"' => Some("\\\""),
        '\\' => Some("\\\\"),
        '&' => Some("&amp;"),
        _ => None,
    })
}

fn for_tex(text: &str) -> String {
    escaped(text, |c| {
        let plain =
            ["\\#", "\\$", "\\%", "\\&", "\\_", "\\{", "\\}"].into_iter().find(|escape| escape.ends_with(c));
        plain.or(match c {
            '\\' => Some("\\textbackslash{}"),
            '^' => Some("\\textasciicircum{}"),
            '~' => Some("\\textasciitilde{}"),
            '<' => Some("\\textless{}"),
            '>' => Some("\\textgreater{}"),
            '|' => Some("\\textbar{}"),
            _ => None,
        })
    })
}

/// One node for each state and one edge for each transition. The initial state is bold.
pub(super) fn dot(subject: &Subject, names: &Names, out: &mut dyn Write) -> Result<()> {
    writeln!(
        out,
        "digraph \"{}\" {{\n  rankdir=LR;\n  node [shape=box, style=rounded];",
        for_dot(subject.name)
    )?;
    for state in subject.states() {
        let meaning = if subject.state_names.is_some() { String::new() } else { (subject.label)(state) };
        let label = format!(
            "{}{}{}",
            for_dot(&meaning),
            if meaning.is_empty() { "" } else { "\\n" },
            for_dot(&names.state(state))
        );
        let (marked, initial) = (
            if subject.graph.is_marked(state) { ", peripheries=2" } else { "" },
            if state == 0 { ", penwidth=2.5" } else { "" },
        );
        writeln!(out, "  {state} [label=\"{label}\"{marked}{initial}];")?;
    }
    let events: Vec<String> = names.events.iter().map(|name| for_dot(name)).collect();
    for (from, event, to) in subject.transitions() {
        let head = if subject.events[event].forcible { ", arrowhead=normalnormal" } else { "" };
        writeln!(
            out,
            "  {from} -> {to} [label=\"{}\", style={}{head}];",
            events[event],
            line_style(subject, event)
        )?;
    }
    Ok(writeln!(out, "}}")?)
}

/// A column for each distance from the initial state: a start for placing by hand.
pub(super) fn tikz(subject: &Subject, names: &Names, out: &mut dyn Write) -> Result<()> {
    let graph = subject.graph;
    if graph.states() > MOST_TIKZ_STATES {
        return Err(Error::TooLarge(format!(
            "a TikZ picture may have at most {MOST_TIKZ_STATES} states; use DOT for more"
        )));
    }
    writeln!(out, "% Needs \\usepackage{{tikz}} and \\usetikzlibrary{{automata}}.")?;
    writeln!(out, "\\begin{{tikzpicture}}[>=stealth, auto, initial text=, x=2.8cm, y=-2cm]")?;
    let (mut columns, mut heights) = (vec![None; graph.states()], vec![0; graph.states()]);
    for state in subject.states() {
        let column = *columns[state].get_or_insert(0);
        graph.edges(state).for_each(|edge| _ = columns[edge.target].get_or_insert(column + 1));
        let looks = [(state == 0, ", initial"), (graph.is_marked(state), ", accepting")]
            .map(|(holds, look)| if holds { look } else { "" });
        writeln!(
            out,
            "  \\node[state{}] (s{state}) at ({column}, {}) {{{}}};",
            looks.concat(),
            heights[column],
            for_tex(&names.state(state))
        )?;
        heights[column] += 1;
    }
    for from in subject.states() {
        let mut bundles: BTreeMap<_, Vec<String>> = BTreeMap::new();
        for edge in graph.edges(from) {
            let look = (edge.target, line_style(subject, edge.event), subject.events[edge.event].forcible);
            bundles.entry(look).or_default().push(for_tex(&names.events[edge.event]));
        }
        let mut previous = None;
        let mut parallel = 0;
        for ((to, style, forcible), events) in bundles {
            parallel = if previous.replace(to) == Some(to) { parallel + 1 } else { 0 };
            let route = if to == from {
                format!("loop {}", ["above", "below", "right", "left"][parallel % 4])
            } else {
                format!("bend left={}", 15 + 25 * parallel)
            };
            writeln!(
                out,
                "  \\path (s{from}) edge[{route}, {style}, {}] node {{{}}} (s{to});",
                if forcible { "->>" } else { "->" },
                events.join(", ")
            )?;
        }
    }
    Ok(writeln!(out, "\\end{{tikzpicture}}")?)
}
