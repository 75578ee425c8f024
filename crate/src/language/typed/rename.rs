//! Carries a new name into a question that is kept outside the model's text.

use super::conditions::{Reference, references};
use crate::diagnostic::Span;
use crate::language::edit::changed;
use crate::language::lexer::trace_words;
use crate::language::print::{in_formula, label, quoted};
use crate::language::read;
use crate::language::symbols::{Symbol, blocks_without};
use crate::model::Question;

data! {
    /// A symbol, and what it is called from now on.
    #[derive(serde::Deserialize)]
    pub struct Renaming {
        /// By its old name.
        pub symbol: Symbol,
        /// The new one.
        pub name: String,
    }
}

/// All that got a new name when renaming one symbol changed a model's text from `before` to `after`.
pub fn renamings(before: &str, after: &str, symbol: &Symbol, name: &str) -> Vec<Renaming> {
    let mut symbols = vec![symbol.clone()];
    // A state or a variable in a template or a loop is renamed in every block that this makes.
    match symbol {
        Symbol::State { name: old, .. } => {
            for block in blocks_without(after, symbol) {
                symbols.push(Symbol::State { block, name: old.clone() });
            }
        }
        Symbol::Variable { name: old, .. } => {
            for block in blocks_without(after, symbol) {
                symbols.push(Symbol::Variable { block, name: old.clone() });
            }
        }
        _ => {}
    }
    let mut all: Vec<_> = symbols.into_iter().map(|symbol| Renaming { symbol, name: name.into() }).collect();

    // The spec of a `require` line takes its name from what the line speaks of. The lines keep their order.
    for (old, new) in requirement_names(before).into_iter().zip(requirement_names(after)) {
        if old != new {
            all.push(Renaming { symbol: Symbol::Block { name: old }, name: new });
        }
    }
    all
}

/// There are none in a text with errors.
fn requirement_names(text: &str) -> Vec<String> {
    let (Some(model), _) = read(text) else { return Vec::new() };
    let specs = model.blocks.into_iter().filter(|block| block.extras.requirement.is_some());
    specs.map(|block| block.name).collect()
}

/// The question as it reads after these renamings. All else stays as it was typed.
pub fn rename_in(question: &Question, renamings: &[Renaming]) -> Question {
    let mut question = question.clone();
    for Renaming { symbol, name } in renamings {
        if let Symbol::Event { name: old } = symbol {
            question.after = in_trace(&question.after, old, name);
            if question.event.as_ref() == Some(old) {
                question.event = Some(name.to_owned());
            }
        }
        for condition in [&mut question.condition, &mut question.reach].into_iter().flatten() {
            *condition = in_condition(condition, symbol, name);
        }
    }
    question
}

fn in_trace(trace: &str, old: &str, new: &str) -> String {
    let uses = trace_words(trace).into_iter().filter(|word| word.name == old);
    let changes: Vec<_> = uses.map(|word| (word.span, quoted(new).into_owned())).collect();
    changed(trace, &changes)
}

fn in_condition(condition: &str, symbol: &Symbol, new: &str) -> String {
    let references = references(condition);
    let changes: Vec<_> = references.iter().filter_map(|each| replacement(each, symbol, new)).collect();
    changed(condition, &changes)
}

/// `None` if the reference does not name the symbol.
fn replacement(reference: &Reference, symbol: &Symbol, new: &str) -> Option<(Span, String)> {
    let token = match (reference, symbol) {
        (Reference::Timer { event }, Symbol::Event { name }) if event.text == *name => event,
        (Reference::Location { block, .. }, Symbol::Block { name }) if block.text == *name => block,
        (Reference::Location { block, state }, Symbol::State { block: owner, name })
            if block.text == *owner && state.text == *name =>
        {
            state
        }
        (Reference::Value(value), _) => {
            let renamed = renamed_value(&value.text, symbol, new)?;
            return Some((value.span.clone(), in_formula(&renamed).into()));
        }
        _ => return None,
    };
    Some((token.span.clone(), label(new).into()))
}

/// A variable goes by `Block.name`, so it follows the name of its block too.
fn renamed_value(value: &str, symbol: &Symbol, new: &str) -> Option<String> {
    match symbol {
        Symbol::Constant { name } | Symbol::Let { name } if value == name => Some(new.to_owned()),
        Symbol::Variable { block, name } if value == format!("{block}.{name}") => {
            Some(format!("{block}.{new}"))
        }
        Symbol::Block { name } => {
            let (block, variable) = value.rsplit_once('.')?;
            (block == name).then(|| format!("{new}.{variable}"))
        }
        _ => None,
    }
}
