//! Writes one block.

use super::{before_keyword, in_formula, quoted};
use crate::model::{Block, Model, Role, Transition, Variable};
use std::fmt::{self, Write};

const LINE_WIDTH: usize = 100;

/// Repeats the keyword on further lines where the list is long.
fn list<'a>(out: &mut dyn Write, keyword: &str, names: impl Iterator<Item = &'a str>) -> fmt::Result {
    let mut line = String::new();
    for name in names.map(quoted) {
        if !line.is_empty() && line.len() + name.len() > LINE_WIDTH {
            writeln!(out, "  {keyword} {}", std::mem::take(&mut line))?;
        }
        line += if line.is_empty() { "" } else { ", " };
        line += &name;
    }
    if line.is_empty() { Ok(()) } else { writeln!(out, "  {keyword} {line}") }
}

/// The lines that say which states there are, and which are initial and marked.
fn states(out: &mut dyn Write, block: &Block) -> fmt::Result {
    writeln!(out, "  initial {}", quoted(&block.states[block.initial]))?;
    let states = || block.states.iter().map(String::as_str).enumerate();
    let mut mentioned = vec![false; block.states.len()];
    if block.marked.contains(&false) {
        list(out, "marked", states().filter(|(id, _)| block.marked[*id]).map(|(_, name)| name))?;
        mentioned.clone_from(&block.marked);
        if !block.marked.contains(&true) && !block.extras.marked_when.is_empty() {
            writeln!(out, "  marked")?;
        }
    } else if block.extras.marked_when.is_empty() {
        writeln!(out, "  marked *")?;
    }
    mentioned[block.initial] = true;
    // A loop may be written as a part of an `on` line, which names no state.
    for step in block.transitions.iter().filter(|step| is_plain(block) || step.from != step.to) {
        mentioned[step.from] = true;
        mentioned[step.to] = true;
    }
    list(out, "states", states().filter(|(id, _)| !mentioned[*id]).map(|(_, name)| name))
}

/// Whether its transitions can be listed in any order, and without `on`.
fn is_plain(Block { extras, .. }: &Block) -> bool {
    extras.actions.is_empty() && !extras.is_stateless && !extras.has_on_lines
}

/// In their own order, since the first that is open is taken.
fn transitions_in_order(
    out: &mut dyn Write,
    model: &Model,
    place: usize,
    when_is_event: bool,
) -> fmt::Result {
    let block = &model.blocks[place];
    let mut lines = Vec::new();
    let mut rest = &block.transitions[..];
    while let [first, ..] = rest {
        let is_loop = |state| rest.get(state) == Some(&Transition { from: state, to: state, ..*first });
        let is_on =
            (block.extras.has_on_lines || block.extras.is_stateless) && (0..block.states.len()).all(is_loop);
        lines.push((is_on, first));
        rest = &rest[if is_on { block.states.len() } else { 1 }..];
    }
    let key = |&(is_on, step): &(bool, &Transition)| (is_on, step.from, step.to, step.action);
    for group in lines.chunk_by(|a, b| key(a) == key(b)) {
        match group[0] {
            (true, _) => write!(out, "  on ")?,
            (false, step) => write!(
                out,
                "  {} -> {} : ",
                quoted(&block.states[step.from]),
                quoted(&block.states[step.to])
            )?,
        }
        let events: Vec<_> =
            group.iter().map(|(_, step)| before_keyword(&model.events[step.event].name)).collect();
        let action = block
            .action(group[0].1)
            .map(|action| model.action_text(place, action, when_is_event))
            .unwrap_or_default();
        writeln!(out, "{}{}{action}", events.join(", "), if action.is_empty() { "" } else { " " })?;
    }
    Ok(())
}

pub(super) fn block(out: &mut dyn Write, model: &Model, place: usize, when_is_event: bool) -> fmt::Result {
    let block = &model.blocks[place];
    let events = &model.events;
    writeln!(out, "\n{} {} {{", Role::keyword(block.role), quoted(&block.name))?;
    for id in model.variables_of(place) {
        let Variable { name, least, most, initial, .. } = &model.variables[id];
        writeln!(out, "  var {} in {least}..{most} = {initial}", in_formula(name))?;
    }
    if !block.extras.is_stateless {
        states(out, block)?;
    } else if block.alphabet.is_empty() && block.extras.marked_when.is_empty() {
        writeln!(out, "  marked *")?;
    }
    for condition in &block.extras.marked_when {
        // Words alone could be read as a list of states.
        let text = model.show_in(Some(place), condition);
        let has_sign = text.contains(['=', '<', '>', '(']) && !text.contains('`');
        writeln!(out, "  marked when {}", if has_sign { text } else { format!("({text})") })?;
    }
    let mut steps = block.transitions.clone();
    steps.sort_by_key(|step| step.event);
    let unused =
        block.alphabet.iter().filter(|event| steps.binary_search_by_key(*event, |step| step.event).is_err());
    list(out, "alphabet", unused.map(|&event| &*events[event].name))?;
    if !is_plain(block) {
        transitions_in_order(out, model, place, when_is_event)?;
        return writeln!(out, "}}");
    }
    steps.sort_by_key(|step| (step.from, step.to, step.event));
    for group in steps.chunk_by(|a, b| (a.from, a.to) == (b.from, b.to)) {
        let ends =
            format!("{} -> {} :", quoted(&block.states[group[0].from]), quoted(&block.states[group[0].to]));
        list(out, &ends, group.iter().map(|step| &*events[step.event].name))?;
    }
    writeln!(out, "}}")
}
