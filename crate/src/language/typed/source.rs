//! Tells a trace from a condition, where one field takes either as the source of a question.

use super::traces::{is_step, ungrouped};
use crate::language::lexer::{TraceWord, trace_words};
use crate::language::print::{in_formula, label};
use crate::language::symbols::OPENERS;
use crate::model::{Model, Question};

/// The words and signs that show a text to be meant as a condition.
const CONDITION_WORDS: [&str; 6] = ["is", "and", "or", "not", "true", "false"];
const CONDITION_SIGNS: [char; 10] = ['=', '<', '>', '≤', '≥', '≠', '!', '&', '|', '('];

/// In a model with more blocks than this, a state must be given with its block.
const MOST_SEARCHED_BLOCKS: usize = 12;

/// A question with only its source. What is not clearly a condition is a trace, be it a faulty one.
pub(crate) fn typed_source(model: &Model, text: &str) -> Question {
    let is_event = |name: &str| model.events.iter().any(|event| event.name == name);
    let words = trace_words(text);
    let mut strangers = words.iter().filter(|word| !is_step(word, &is_event));

    let condition = if strangers.clone().any(|word| shows_condition(text, word)) {
        Some(text.to_owned())
    } else if strangers.any(|word| &text[word.span.clone()] == text.trim()) {
        condition_named(model, text.trim())
    } else {
        None
    };
    match condition {
        Some(_) => Question { condition, ..Question::default() },
        None => Question { after: ungrouped(text, &is_event), ..Question::default() },
    }
}

/// What follows a backtick is a name, whatever it holds.
fn shows_condition(text: &str, word: &TraceWord) -> bool {
    let typed = &text[word.span.clone()];
    let mut unquoted = typed.chars().take_while(|&c| c != '`');
    CONDITION_WORDS.contains(&typed) || unquoted.any(|c| CONDITION_SIGNS.contains(&c))
}

/// One word that is no event may be a `let`, the start of a longer condition, or a state that only one block has.
fn condition_named(model: &Model, word: &str) -> Option<String> {
    if starts_condition(model, word) {
        return Some(word.to_owned());
    }

    let blocks = model.blocks.iter().filter(|block| !block.extras.is_stateless);
    if blocks.clone().count() > MOST_SEARCHED_BLOCKS {
        return None;
    }
    let mut owners = blocks.filter(|block| match block.extras.deadline {
        Some(clock) => clock.location_named(word).is_some(),
        None => block.states.iter().any(|state| label(state) == word),
    });
    match (owners.next(), owners.next()) {
        (Some(only), None) => Some(format!("{} is {word}", label(&only.name))),
        _ => None,
    }
}

fn starts_condition(model: &Model, word: &str) -> bool {
    let is_word = |name: &str| in_formula(name) == word;
    let mut variables = model.variable_ids();
    word == "elapsed"
        || OPENERS.contains(&word)
        || model.blocks.iter().any(|block| !block.extras.is_stateless && is_word(&block.name))
        || variables.any(|variable| is_word(&model.full_name(variable)))
        || model.lets.iter().any(|(name, _)| is_word(name))
        || model.constants.iter().any(|constant| is_word(&constant.name))
}
