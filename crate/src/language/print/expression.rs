//! Writes expressions, with no more parentheses than it takes to read them back the same.

use super::{before_keyword, in_backticks, quoted};
use crate::language::parser::{BINARY, Level, is_reserved};
use crate::model::{Action, Expr, Model, Operator, Term, VariableId};
use std::borrow::Cow;
use std::collections::HashSet;

/// The name of a variable, a constant or a `let`, as an expression must write it.
pub(crate) fn in_formula(name: &str) -> Cow<'_, str> {
    if is_reserved(name) || name.ends_with('.') { in_backticks(name) } else { before_keyword(name) }
}

/// The same for a block, a state or an event, which stands where no number can.
pub(super) fn label(name: &str) -> Cow<'_, str> {
    if name.bytes().all(|b| b.is_ascii_digit()) { quoted(name) } else { in_formula(name) }
}

impl Model {
    /// An expression as a question or a requirement would have it.
    pub fn show(&self, expression: &Expr) -> String {
        self.show_in(None, expression)
    }

    /// The same within a block, whose own variables go without its name.
    pub fn show_in(&self, block: Option<usize>, expression: &Expr) -> String {
        let mut writer = Writer { model: self, block, text: String::new() };
        writer.term(expression, Level::Implies);
        writer.text
    }

    /// `when … do …`, for a transition of the block at this place.
    pub fn show_action(&self, block: usize, action: &Action) -> String {
        self.action_text(block, action, false)
    }

    /// Where `when` is an event too, a guard of words alone would be read as more events.
    pub(super) fn action_text(
        &self,
        block: usize,
        Action { guard, updates }: &Action,
        when_is_event: bool,
    ) -> String {
        let mut writer = Writer { model: self, block: Some(block), text: String::new() };
        if let Some(guard) = guard {
            writer.text += if when_is_event { "when (" } else { "when " };
            writer.term(guard, Level::Implies);
            writer.text += if when_is_event { ")" } else { "" };
        }
        for (index, (variable, value)) in updates.iter().enumerate() {
            writer.text += if index > 0 {
                ", "
            } else if guard.is_some() {
                " do "
            } else {
                "do "
            };
            writer.variable(*variable);
            writer.text += " := ";
            writer.term(value, Level::Implies);
        }
        writer.text
    }

    /// `Block.name`, without backticks.
    pub fn full_name(&self, variable: VariableId) -> String {
        let variable = &self.variables[variable];
        format!("{}.{}", self.blocks[variable.block].name, variable.name)
    }

    /// Each `let` that the model lists or uses, once, and after those that it uses.
    pub fn definitions(&self) -> Vec<(&str, &Expr)> {
        let mut found = Definitions::default();
        self.lets.iter().for_each(|(name, value)| found.add(name, &value.term));
        for extras in self.blocks.iter().map(|block| &block.extras) {
            let actions = extras.actions.iter();
            let used =
                actions.flat_map(|each| each.guard.iter().chain(each.updates.iter().map(|(_, value)| value)));
            used.chain(&extras.marked_when).chain(&extras.invariant).for_each(|term| found.search(term));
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
            self.search(value);
            self.list.push((name, value));
        }
    }

    fn search(&mut self, term: &'a Term) {
        match term {
            Term::Named(name, value) => self.add(name, value),
            _ => term.for_each_part(&mut |part| self.search(part)),
        }
    }
}

pub(crate) fn is_condition(term: &Term) -> bool {
    match term {
        Term::Truth(_) | Term::Is(..) | Term::Not(_) | Term::All(_) | Term::Any(_) => true,
        Term::Binary(operator, ..) => infix(*operator).is_some_and(|(_, level)| level <= Level::Comparison),
        Term::If(_, inner, _) | Term::Named(_, inner) => is_condition(inner),
        _ => false,
    }
}

fn infix(operator: Operator) -> Option<(&'static str, Level)> {
    match operator {
        Operator::Add => Some(("+", Level::Sum)),
        Operator::Subtract => Some(("-", Level::Sum)),
        _ => BINARY.iter().find(|row| row.1 == operator).map(|row| (row.0, row.2)),
    }
}

/// Whether a sum is written with `+` and `-`.
fn is_chain(parts: &[Expr]) -> bool {
    parts.len() > 2 && !parts.iter().any(|part| is_condition(part))
}

fn level(term: &Term) -> Level {
    match term {
        Term::If(..) => Level::Implies,
        Term::Any(_) => Level::Or,
        Term::All(_) => Level::And,
        Term::Not(_) => Level::Not,
        Term::Is(..) => Level::Comparison,
        Term::Sum(parts) if is_chain(parts) => Level::Sum,
        Term::Binary(operator, ..) => infix(*operator).map_or(Level::Operand, |(_, level)| level),
        Term::Negate(_) | Term::Number(..0) => Level::Sign,
        _ => Level::Operand,
    }
}

struct Writer<'a> {
    model: &'a Model,
    block: Option<usize>,
    text: String,
}

impl Writer<'_> {
    fn variable(&mut self, id: VariableId) {
        let variable = &self.model.variables[id];
        match Some(variable.block) == self.block {
            true => self.text += &in_formula(&variable.name),
            false => self.text += &in_formula(&self.model.full_name(id)),
        }
    }

    fn location(&mut self, block: usize, verb: &str, state: u32) {
        let block = &self.model.blocks[block];
        self.text.extend([&label(&block.name), verb, &label(&block.states[state as usize])]);
    }

    /// Writes some words, and a term after them.
    fn after(&mut self, words: &str, term: &Term, loosest: Level) {
        self.text += words;
        self.term(term, loosest);
    }

    fn list<'t>(&mut self, parts: impl IntoIterator<Item = &'t Expr>, joint: &str, loosest: Level) {
        for (index, part) in parts.into_iter().enumerate() {
            self.after(if index > 0 { joint } else { "" }, part, loosest);
        }
    }

    fn call<'t>(&mut self, function: &str, parts: impl IntoIterator<Item = &'t Expr>) {
        self.text += function;
        self.list(parts, ", ", Level::Implies);
        self.text += ")";
    }

    fn term(&mut self, term: &Term, loosest: Level) {
        let own = level(term);
        self.text += if own < loosest { "(" } else { "" };
        match term {
            Term::Number(number) => self.text += &number.to_string(),
            Term::Truth(truth) => self.text += &truth.to_string(),
            Term::Variable(variable) => self.variable(*variable),
            Term::Is(block, state) => self.location(*block, " is ", *state),
            Term::Elapsed(event) => {
                self.text.extend(["elapsed(", &label(&self.model.events[*event].name), ")"])
            }
            Term::Named(name, _) => self.text += &in_formula(name),
            Term::Not(inner) => match **inner {
                Term::Is(block, state) => self.location(block, " is not ", state),
                _ => self.after("not ", inner, Level::Sum),
            },
            Term::Negate(inner) => self.after("-", inner, Level::Operand),
            Term::All(parts) | Term::Any(parts) if parts.is_empty() => {
                self.text += &(own == Level::And).to_string()
            }
            Term::All(parts) => self.list(parts, " and ", own.tighter()),
            Term::Any(parts) => self.list(parts, " or ", own.tighter()),
            Term::Sum(parts) if parts.is_empty() => self.text += "0",
            Term::Sum(parts) if own == Level::Sum => {
                self.term(&parts[0], Level::Product);
                for part in &parts[1..] {
                    match &**part {
                        Term::Negate(inner) => self.after(" - ", inner, Level::Product),
                        Term::Number(number @ ..0) => self.text += &format!(" - {}", number.unsigned_abs()),
                        _ => self.after(" + ", part, Level::Product),
                    }
                }
            }
            Term::Sum(parts) => self.call("sum(", parts),
            Term::Binary(operator, left, right) => match infix(*operator) {
                None => self.call(if *operator == Operator::Min { "min(" } else { "max(" }, [left, right]),
                Some((sign, _)) => {
                    self.term(left, if own == Level::Product { own } else { own.tighter() });
                    self.text.extend([" ", sign]);
                    self.after(" ", right, if own == Level::Implies { own } else { own.tighter() });
                }
            },
            Term::If(test, yes, no) => {
                self.after("if ", test, Level::Implies);
                self.after(" then ", yes, Level::Implies);
                self.after(" else ", no, Level::Implies);
            }
        }
        self.text += if own < loosest { ")" } else { "" };
    }
}
