//! The parts of a merged model that travel as text. Expressions refer to blocks by place, and merging changes
//! places but no name, so a model with expressions is printed before it is taken apart.

use super::{Reading, excerpt, fault};
use crate::language::print::in_formula;
use crate::model::Model;
use std::collections::{HashMap, HashSet};

struct WrittenBlock {
    text: String,
    /// See [`meaning`].
    meaning: Vec<String>,
}

#[derive(Default)]
pub(super) struct Written {
    /// By their places in the merged model.
    blocks: HashMap<usize, WrittenBlock>,
    /// The line of each `let`, by its name.
    lets: HashMap<String, String>,
    requirements: HashSet<String>,
    /// The `let`, `require` and `starts when` lines that are still to be written.
    pub lines: Vec<String>,
}

/// Whether a model has something that refers to its blocks.
pub(super) fn has_expressions(model: &Model) -> bool {
    let is_extended = |place| model.is_extended(place) || model.blocks[place].extras.requirement.is_some();
    (0..model.blocks.len()).any(is_extended)
        || !model.lets.is_empty()
        || model.start.is_some()
        || model
            .problems
            .iter()
            .any(|each| each.question.condition.is_some() || each.question.reach.is_some())
}

/// Equal for blocks that differ at most in how their files number states and events.
pub(super) fn meaning(model: &Model, place: usize) -> Vec<String> {
    let block = &model.blocks[place];
    if let Some(clock) = block.extras.deadline {
        return vec![format!("deadline {:?} {}", model.names([clock.due, clock.start]), clock.ticks)];
    }

    let mut lines = vec![format!("{:?} from {:?}", block.role, block.states[block.initial])];
    lines.extend(block.states.iter().zip(&block.marked).map(|state| format!("state {state:?}")));
    lines.extend(block.alphabet.iter().map(|&event| format!("event {}", model.events[event].name)));
    lines.extend(model.variables_of(place).map(|id| &model.variables[id]).map(|variable| {
        format!("var {:?}", (&variable.name, variable.least, variable.most, variable.initial))
    }));
    let conditions = block.extras.marked_when.iter().chain(&block.extras.invariant);
    lines.extend(conditions.map(|condition| format!("when {}", model.show(condition))));

    let mut steps = block.transitions.clone();
    steps.sort_by_key(|step| (step.from, step.event));
    // The order of the transitions from one state on one event matters, so they share a line.
    for alternatives in steps.chunk_by(|a, b| (a.from, a.event) == (b.from, b.event)) {
        let from = &block.states[alternatives[0].from];
        let event = &model.events[alternatives[0].event].name;
        let mut outcomes = Vec::new();
        for step in alternatives {
            let action = block.action(step).map(|action| model.show_action(place, action));
            outcomes.push((&block.states[step.to], action));
        }
        lines.push(format!("step {from:?} {event:?} {outcomes:?}"));
    }
    lines.sort_unstable();
    lines
}

impl Written {
    /// Takes the `let` and `require` lines that no earlier file had.
    pub fn add_lines(&mut self, model: &Model) -> Reading<()> {
        for (name, value) in model.definitions() {
            let line = format!("let {} = {}", in_formula(name), model.show(value));
            match self.lets.insert(name.to_owned(), line.clone()) {
                None => self.lines.push(line),
                Some(earlier) if earlier == line => {}
                Some(_) => return Err(clash(name)),
            }
        }
        for requirement in model.blocks.iter().filter_map(|block| block.extras.requirement.as_ref()) {
            if self.requirements.insert(requirement.text.clone()) {
                self.lines.push(requirement.text.clone());
            }
        }
        Ok(())
    }

    /// Keeps a block of `model`, which comes to stand at `merged_place`, and gives the length of its text.
    pub fn add_block(&mut self, merged_place: usize, model: &Model, place: usize) -> usize {
        let is_line = model.blocks[place].extras.requirement.is_some();
        let text = if is_line { String::new() } else { model.block_text(place) };
        let length = text.len();
        self.blocks.insert(merged_place, WrittenBlock { text, meaning: meaning(model, place) });
        length
    }

    pub fn meaning(&self, merged_place: usize) -> Option<&Vec<String>> {
        self.blocks.get(&merged_place).map(|block| &block.meaning)
    }

    /// The text of the merged model's blocks from `first` on, its further lines, and its problems.
    pub fn body(&self, merged: &Model, first: usize) -> String {
        let mut body = String::new();
        for place in first..merged.blocks.len() {
            match self.blocks.get(&place) {
                Some(block) => body += &block.text,
                None => body += &merged.block_text(place),
            }
        }
        if !self.lines.is_empty() {
            body += &format!("\n{}\n", self.lines.join("\n"));
        }
        body + &Model { problems: merged.problems.clone(), ..Model::default() }.body().to_string()
    }
}

pub(super) fn clash(name: &str) -> super::Fault {
    fault(
        0,
        format!("{} means something else here than in an earlier file; rename one of them", excerpt(name)),
    )
}
