//! Writes the expressions of a model: spells its names, and finds the `let`s that they need.

use super::{before_keyword, in_backticks, quoted};
use crate::expression::print::{Names, Parentheses, Printed};
use crate::language::parser::is_reserved;
use crate::model::{Action, Block, EventId, Expr, Model, Term, VariableId};
use std::borrow::Cow;
use std::collections::HashSet;

/// The name of a variable, a constant or a `let`, as an expression must write it.
pub(crate) fn in_formula(name: &str) -> Cow<'_, str> {
    if is_reserved(name) || name.ends_with('.') { in_backticks(name) } else { before_keyword(name) }
}

/// The same for a block, a state or an event, which stands where no number can.
pub(crate) fn label(name: &str) -> Cow<'_, str> {
    if name.bytes().all(|b| b.is_ascii_digit()) { quoted(name) } else { in_formula(name) }
}

/// The names of a model, as seen from one of its blocks or from outside.
struct ModelNames<'a> {
    model: &'a Model,
    block: Option<usize>,
}

impl Names for ModelNames<'_> {
    fn variable(&self, id: VariableId) -> Cow<'_, str> {
        let variable = &self.model.variables[id];
        if Some(variable.block) == self.block {
            return in_formula(&variable.name);
        }
        in_formula(&self.model.full_name(id)).into_owned().into()
    }

    fn block(&self, block: usize) -> Cow<'_, str> {
        label(&self.model.blocks[block].name)
    }

    fn state(&self, block: usize, state: usize) -> Cow<'_, str> {
        label(&self.model.blocks[block].state_name(state)).into_owned().into()
    }

    fn event(&self, event: EventId) -> Cow<'_, str> {
        label(&self.model.events[event].name)
    }

    fn definition<'n>(&self, name: &'n str) -> Cow<'n, str> {
        in_formula(name)
    }
}

impl Model {
    /// An expression as a question or a requirement would have it.
    pub fn show(&self, expression: &Expr) -> String {
        self.show_in(None, expression)
    }

    /// The same within a block, whose own variables go without its name.
    pub fn show_in(&self, block: Option<usize>, expression: &Expr) -> String {
        let names = ModelNames { model: self, block };
        Printed { term: expression, names: &names, parentheses: Parentheses::Fewest }.to_string()
    }

    /// `when … do …`, for a transition of the block at this place.
    pub fn show_action(&self, block: usize, action: &Action) -> String {
        self.action_text(block, action, false)
    }

    /// Where `when` is an event too, a guard of words alone would be read as more events.
    pub(super) fn action_text(&self, block: usize, action: &Action, when_is_event: bool) -> String {
        let mut clauses = Vec::new();
        if let Some(guard) = &action.guard {
            let guard = self.show_in(Some(block), guard);
            clauses.push(if when_is_event { format!("when ({guard})") } else { format!("when {guard}") });
        }

        let names = ModelNames { model: self, block: Some(block) };
        let mut updates = Vec::new();
        for (variable, value) in &action.updates {
            updates.push(format!("{} := {}", names.variable(*variable), self.show_in(Some(block), value)));
        }
        if !updates.is_empty() {
            clauses.push(format!("do {}", updates.join(", ")));
        }
        clauses.join(" ")
    }

    /// Each `let` that the model lists or uses, once, and after those that it uses.
    pub fn definitions(&self) -> Vec<(&str, &Expr)> {
        let mut found = Definitions::default();
        for (name, value) in &self.lets {
            found.add(name, &value.term);
        }
        for expression in self.blocks.iter().flat_map(Block::expressions).chain(&self.start) {
            found.add_those_in(expression);
        }
        found.list
    }
}

#[derive(Default)]
struct Definitions<'a> {
    seen: HashSet<&'a str>,
    list: Vec<(&'a str, &'a Expr)>,
}

impl<'a> Definitions<'a> {
    fn add(&mut self, name: &'a str, value: &'a Expr) {
        if self.seen.insert(name) {
            self.add_those_in(value);
            self.list.push((name, value));
        }
    }

    fn add_those_in(&mut self, term: &'a Term) {
        if let Term::Named(name, value) = term {
            return self.add(name, value);
        }
        for operand in term.operands() {
            self.add_those_in(operand);
        }
    }
}
