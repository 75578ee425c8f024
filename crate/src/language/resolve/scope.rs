//! What the names in expressions mean.

use super::Resolver;
use super::measure::{leaf, named, number};
use crate::diagnostic::Span;
use crate::expression::Range;
use crate::language::formula::report_circle;
use crate::language::names::{MOST_CANDIDATES, closest, report_repeat, report_unknown, suggest};
use crate::language::print::in_formula;
use crate::language::syntax::Name;
use crate::model::{Block, Measured, Model, Role, Term, Variable, VariableId};
use crate::text::either;
use std::collections::HashMap;

const MOST_LISTED_STATES: usize = 12;

/// Where an expression stands, which decides what it may read.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reader {
    /// The block at this place.
    Block(usize),
    Requirement,
    /// The `starts when` line.
    Start,
    /// Also a `let`, which is checked again where it is used.
    Question,
}

#[derive(Clone)]
enum Meaning {
    Variable(VariableId),
    /// A constant, or the use of a `let`. `None` if it has an error.
    Value(Option<Measured>),
    /// A `let` may be used above its line. This is its place in the document.
    Waiting(usize),
    Working,
}

#[derive(Default)]
pub(super) struct Scope {
    pub blocks: HashMap<String, usize>,
    /// By block, from when an expression first asks for one.
    states: HashMap<usize, HashMap<String, u32>>,
    /// Constants, `let`s and `Block.name` for each variable, with where each is declared.
    values: HashMap<String, (Meaning, Span)>,
}

impl Scope {
    pub fn of(model: &Model) -> Self {
        let mut scope = Scope::default();
        scope
            .blocks
            .extend(model.blocks.iter().enumerate().map(|(place, block)| (block.name.clone(), place)));
        let mut add = |name: String, meaning| scope.values.insert(name, (meaning, 0..0));
        for constant in &model.constants {
            add(constant.name.clone(), Meaning::Value(Some(number(constant.value))));
        }
        for (name, value) in &model.lets {
            add(name.to_string(), Meaning::Value(Some(named(name, value))));
        }
        for id in model.variable_ids() {
            add(model.full_name(id), Meaning::Variable(id));
        }
        scope
    }
}

impl Resolver<'_, '_, '_> {
    /// Declares the constants and the variables, and checks each `let`.
    #[inline(never)]
    pub(super) fn declare_values(&mut self) {
        let document = self.document;
        for (constant, span) in &document.constants {
            let meaning = Meaning::Value(Some(number(constant.value)));
            self.scope.values.insert(constant.name.clone(), (meaning, span.clone()));
        }
        for (place, definition) in document.lets.iter().enumerate() {
            self.reporter.enter(&definition.origin);
            self.declare(definition.name.text.to_string(), &definition.name, Meaning::Waiting(place));
        }
        let variables = || {
            let blocks = document.blocks.iter().enumerate();
            blocks.flat_map(|(block, syntax)| syntax.variables().map(move |(line, each)| (block, line, each)))
        };
        for (block, line, syntax) in variables() {
            self.reporter.enter(&line.origin);
            let [least, most, initial] = syntax.values.unwrap_or_default();
            let id = VariableId::new(self.model.variables.len());
            self.model.to_mut().variables.push(Variable {
                name: syntax.name.text.to_string(),
                block,
                least,
                most,
                initial,
            });
            // A block that is declared twice has had its error.
            if self.scope.blocks[&self.model.blocks[block].name] == block {
                self.declare(self.model.full_name(id), &syntax.name, Meaning::Variable(id));
            }
        }
        for (_, line, syntax) in variables() {
            if let Some((_, other)) = self.scope.values.get(&*syntax.name.text) {
                self.reporter.enter(&line.origin);
                report_repeat("the name", &syntax.name, other, self.reporter);
            }
        }
        for definition in &document.lets {
            self.value(&definition.name, Reader::Question);
        }
    }

    fn declare(&mut self, key: String, name: &Name, meaning: Meaning) {
        match self.scope.values.get(&key) {
            Some((_, earlier)) => report_repeat("the name", name, earlier, self.reporter),
            None => _ = self.scope.values.insert(key, (meaning, name.span.clone())),
        }
    }

    /// The variable that a name means here: one of the reader's own, or one by its full name.
    pub(super) fn variable(&self, name: &Name, reader: Reader) -> Option<VariableId> {
        let find = |key: &str| match self.scope.values.get(key) {
            Some((Meaning::Variable(id), _)) => Some(*id),
            _ => None,
        };
        let Reader::Block(block) = reader else { return find(&name.text) };
        let own = find(&format!("{}.{}", self.model.blocks[block].name, name.text));
        own.filter(|id| self.model.variables[*id].name == name.text).or_else(|| find(&name.text))
    }

    fn spec(&self, block: usize) -> Option<usize> {
        (self.model.blocks[block].role == Role::Spec).then_some(block)
    }

    #[inline(never)]
    pub(super) fn value(&mut self, name: &Name, reader: Reader) -> Option<Measured> {
        if let Some(id) = self.variable(name, reader) {
            let variable = &self.model.variables[id];
            return Some(Measured {
                spec: self.spec(variable.block),
                ..leaf(Term::Variable(id), variable.range())
            });
        }
        match self.scope.values.get(&*name.text).map(|(meaning, _)| meaning) {
            Some(Meaning::Value(value)) => return value.clone(),
            Some(&Meaning::Waiting(place)) => return self.define(place),
            Some(_) => report_circle(name, self.reporter),
            None => self.report_unknown_value("name", name, reader),
        }
        None
    }

    #[inline(never)]
    fn define(&mut self, place: usize) -> Option<Measured> {
        let definition = &self.document.lets[place];
        let name = &*definition.name.text;
        self.scope.values.get_mut(name)?.0 = Meaning::Working;
        let outer = self.reporter.enter(&definition.origin);
        self.recursion += 1;
        let value = self.term(&definition.value, Reader::Question);
        self.recursion -= 1;
        self.reporter.enter(&outer);
        let used = value.as_ref().map(|value| named(name, value));
        self.scope.values.get_mut(name)?.0 = Meaning::Value(used.clone());
        self.model.to_mut().lets.push((name.into(), value?));
        used
    }

    #[inline(never)]
    pub(super) fn report_unknown_value(&mut self, what: &str, name: &Name, reader: Reader) {
        if self.excuses(name) {
            return;
        }
        let model = &*self.model;
        let message = format!("unknown {what} `{}`", name.text);
        let owns = |block: &&Block| block.state_named(&name.text).is_some();
        if let Some(id) = model.variable_ids().find(|&id| model.variables[id].name == name.text) {
            suggest(name, message, &model.full_name(id), self.reporter);
        } else if let Some(&block) = self.scope.blocks.get(&*name.text) {
            let example = format!(
                "{} is {}",
                in_formula(&name.text),
                model.blocks[block].state_names().next().unwrap_or("idle".into())
            );
            let message = format!("`{}` is a block, and not a value", name.text);
            self.reporter.error(&name.span, message, format!("Ask for its state: `{example}`."));
        } else if let Some(block) = model.blocks.iter().find(owns) {
            let help = format!("For the state of that name, write `{} is {}`.", block.name, name.text);
            self.reporter.error(&name.span, message, help);
        } else {
            let own = model.variables.iter().filter(|each| reader == Reader::Block(each.block));
            let others: Vec<_> =
                model.variable_ids().take(MOST_CANDIDATES).map(|id| model.full_name(id)).collect();
            let known = &mut own
                .map(|each| &*each.name)
                .chain(model.constants.iter().map(|each| &*each.name))
                .chain(self.document.lets.iter().map(|each| &*each.name.text))
                .chain(model.lets.iter().map(|(name, _)| &**name))
                .chain(others.iter().map(String::as_str))
                .filter(|known| *known != name.text);
            let help = "Declare it with `var`, `let` or `const`. Another block's variable is `Block.name`.";
            report_unknown(what, name, known, help, self.reporter);
        }
    }

    /// `block is state`
    #[inline(never)]
    pub(super) fn location(&mut self, block: &Name, state: &Name) -> Option<Measured> {
        let Some(&place) = self.scope.blocks.get(&*block.text) else {
            if !self.excuses(block) {
                let known = &mut self.model.blocks.iter().map(|each| &*each.name);
                report_unknown(
                    "block",
                    block,
                    known,
                    "Only a block has a state. Compare a variable with `=`.",
                    self.reporter,
                );
            }
            return None;
        };
        if let Some(id) = self.state_id(place, &state.text) {
            return Some(Measured { spec: self.spec(place), ..leaf(Term::Is(place, id), Range::CONDITION) });
        }
        if !self.excuses(state) && !self.document.blocks.get(place).is_some_and(|syntax| syntax.damaged) {
            self.report_unknown_state(place, state);
        }
        None
    }

    fn state_id(&mut self, place: usize, name: &str) -> Option<u32> {
        let block = &self.model.blocks[place];
        if let Some(clock) = block.extras.deadline {
            return clock.location_named(name);
        }
        let ids = self.scope.states.entry(place);
        ids.or_insert_with(|| block.states.iter().cloned().zip(0..).collect()).get(name).copied()
    }

    fn report_unknown_state(&mut self, place: usize, state: &Name) {
        let block = &self.model.blocks[place];
        let message = format!("`{}` has no state `{}`", block.name, state.text);
        let names: Vec<_> = block.state_names().take(MOST_CANDIDATES).collect();
        let help = if block.extras.is_stateless {
            "It has no states. Read its variables as `Block.name`.".to_owned()
        } else if let Some(clock) = block.extras.deadline
            && state.text.bytes().all(|byte| byte.is_ascii_digit())
        {
            format!("It is `off`, or has counted from `0` to `{}` ticks.", clock.ticks)
        } else if let Some(near) = closest(&state.text, names.iter().map(|name| &**name)) {
            return suggest(state, message, near, self.reporter);
        } else {
            let some = either(names.iter().take(MOST_LISTED_STATES).map(|name| format!("`{name}`")));
            format!("Name one of its states, such as {some}.")
        };
        self.reporter.error(&state.span, message, help);
    }
}
