//! A TikZ picture that any LaTeX compiles, and that shrinks to fit its page.

use super::drawings::{escaped, line_style};
use super::names::Names;
use super::subject::Subject;
use crate::error::{Error, Result};
use crate::explicit::graph::Graph;
use std::collections::BTreeMap;
use std::io::Write;

/// TeX runs out of memory on more.
const MOST_STATES: usize = 500;
const MOST_TRANSITIONS: usize = 2_000;
/// A label with more lines would be higher than a box can be.
const MOST_LINES: usize = 20;
const LINE_LENGTH: usize = 30;
/// The columns and rows that fit a page at full size.
const PAGE: (usize, usize) = (5, 9);
/// From column to column and from row to row, in centimetres.
const PITCH: (f64, f64) = (2.8, 2.0);
/// TikZ's own `bend` overflows on long edges, so those above this many centimetres get their curve from us.
const LONGEST_BEND: f64 = 12.0;

/// TeX has no room for a much wider line.
const LONGEST_EXPRESSION: usize = 500;
const OPENING: &str = r"% Needs \usepackage{tikz} and \usetikzlibrary{automata}, and for some accents \usepackage[T1]{fontenc}.
\begingroup
% The first argument if this TeX knows that character, and else the second.
\def\known#1#2{\ifdefined\Umathchar#1\else\ifcsname u8:\detokenize{#1}\endcsname#1\else#2\fi\fi}%
\sbox0{%";
const CLOSING: &str = r"\end{tikzpicture}}%
\ifdim\wd0>\linewidth\sbox0{\resizebox{\linewidth}{!}{\box0}}\fi
\ifdim\dimexpr\ht0+\dp0>.9\textheight\sbox0{\resizebox*{!}{.9\textheight}{\box0}}\fi
\noindent\box0
\endgroup";
const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi circ pi rho \
    varsigma sigma tau upsilon phi chi psi omega";

fn for_tex(text: &str) -> String {
    let ascii = escaped(text, |c| {
        let plain =
            ["\\#", "\\$", "\\%", "\\&", "\\_", "\\{", "\\}"].into_iter().find(|escape| escape.ends_with(c));
        plain.or(match c {
            '\\' => Some("\\textbackslash{}"),
            '^' => Some("\\textasciicircum{}"),
            '~' => Some("\\textasciitilde{}"),
            '<' => Some("\\textless{}"),
            '>' => Some("\\textgreater{}"),
            '|' => Some("\\textbar{}"),
            // After `\\`, these would be taken for its options.
            '[' => Some("{[}"),
            '*' => Some("{*}"),
            _ => None,
        })
    });
    let spelt = |c: char| match (c as usize).checked_sub('α' as usize).and_then(|at| GREEK.split(' ').nth(at))
    {
        _ if c.is_ascii() => c.to_string(),
        Some(letter) => format!("$\\{letter}$"),
        None => format!("\\known{{{c}}}{{(U+{:04X})}}", u32::from(c)),
    };
    ascii.chars().map(spelt).collect()
}

/// A column for each distance from the initial state if that fits a page, and else rows that wind down it.
fn places(graph: &Graph) -> Vec<(usize, usize)> {
    let (mut columns, mut heights) = (vec![None; graph.states()], vec![0; graph.states()]);
    let by_distance = |state: usize| {
        let column: usize = *columns[state].get_or_insert(0);
        graph.edges(state).for_each(|edge| _ = columns[edge.target].get_or_insert(column + 1));
        heights[column] += 1;
        (column, heights[column] - 1)
    };
    let places: Vec<_> = (0..graph.states()).map(by_distance).collect();
    if places.iter().all(|&(column, row)| column < PAGE.0 && row < PAGE.1) {
        return places;
    }
    let width = (graph.states() * PAGE.0 / PAGE.1).isqrt().max(PAGE.0);
    let winding = |state: usize| match (state % width, state / width) {
        (column, row) if row % 2 == 0 => (column, row),
        (column, row) => (width - 1 - column, row),
    };
    (0..graph.states()).map(winding).collect()
}

/// The labels for some events. One is enough unless there are very many.
fn labels(events: &[String]) -> Vec<String> {
    let (mut lines, mut length) = (Vec::<String>::new(), 0);
    for event in events {
        length += event.len() + 2;
        match lines.last_mut() {
            Some(line) if length <= LINE_LENGTH => *line += &format!(", {}", for_tex(event)),
            _ => {
                length = event.len();
                lines.push(for_tex(event));
            }
        }
    }
    lines.chunks(MOST_LINES).map(|lines| lines.join(",\\\\")).collect()
}

/// An edge up to its label. `parallel` others come before it between the same states.
fn edge(state: usize, [from, to]: [(usize, usize); 2], parallel: usize, look: &str) -> String {
    let (x, y) = ((to.0 as f64 - from.0 as f64) * PITCH.0, (from.1 as f64 - to.1 as f64) * PITCH.1);
    let bend = 15 + 25 * (parallel % 6) as i32;
    if from == to {
        format!("\\path (s{state}) edge[loop {}, {look}]", ["above", "below", "right", "left"][parallel % 4])
    } else if x.hypot(y) <= LONGEST_BEND {
        format!("\\path (s{state}) edge[bend left={bend}, {look}]")
    } else {
        let heading = y.atan2(x).to_degrees().round() as i32;
        let (leaving, entering) = (heading + bend, heading + 180 - bend);
        format!("\\draw[{look}] (s{state}) .. controls +({leaving}:4cm) and +({entering}:4cm) ..")
    }
}

/// The layout is a start for placing by hand.
pub(super) fn tikz(subject: &Subject, names: &Names, out: &mut dyn Write) -> Result<()> {
    let graph = subject.graph;
    if graph.states() > MOST_STATES || subject.transitions().count() > MOST_TRANSITIONS {
        return Err(Error::TooLarge(format!(
            "a TikZ picture may have at most {MOST_STATES} states and {MOST_TRANSITIONS} transitions; use DOT for more"
        )));
    }
    if subject.actions.iter().flatten().chain(&subject.notes).any(|text| text.len() > LONGEST_EXPRESSION) {
        return Err(Error::TooLarge(format!(
            "a guard or condition in a TikZ picture may have at most {LONGEST_EXPRESSION} characters; use DOT for more"
        )));
    }
    writeln!(out, "{OPENING}")?;
    writeln!(
        out,
        "\\begin{{tikzpicture}}[>=stealth, auto, initial text=, x={}cm, y=-{}cm]",
        PITCH.0, PITCH.1
    )?;
    let places = places(graph);
    for (state, (column, row)) in places.iter().enumerate() {
        let looks = [(state == 0, ", initial"), (graph.is_marked(state), ", accepting")]
            .map(|(holds, look)| if holds { look } else { "" });
        let name = for_tex(&names.state(state));
        writeln!(out, "  \\node[state{}] (s{state}) at ({column}, {row}) {{{name}}};", looks.concat())?;
    }
    for from in subject.states() {
        let mut bundles: BTreeMap<_, Vec<String>> = BTreeMap::new();
        for (edge, caption) in subject.captioned(from, &names.events) {
            let look = (edge.target, line_style(subject, edge.event), subject.events[edge.event].forcible);
            bundles.entry(look).or_default().push(caption);
        }
        let (mut previous, mut parallel) = (None, 0);
        for ((to, style, forcible), events) in bundles {
            for label in labels(&events) {
                parallel = if previous.replace(to) == Some(to) { parallel + 1 } else { 0 };
                let look = format!("{style}, {}", if forcible { "->>" } else { "->" });
                let start = edge(from, [places[from], places[to]], parallel, &look);
                let align = if label.contains("\\\\") { "[align=center]" } else { "" };
                writeln!(out, "  {start} node{align} {{{label}}} (s{to});")?;
            }
        }
    }
    for note in &subject.notes {
        writeln!(out, "  \\node[below] at (current bounding box.south) {{{}}};", for_tex(note))?;
    }
    Ok(writeln!(out, "{CLOSING}")?)
}
