//! Searches the states of a graph by a few words or a condition, for the control table.

use super::{Built, Numbered};
use crate::budget::Held;
use crate::engine::{Handle, Space};
use crate::error::{Error, Result};
use crate::language::{read_condition, split_word};
use crate::model::{Block, Coordinate, Expr, Operator, Term as Node};
use crate::text::either;
use std::rc::Rc;

const MOST_NAMED_STATES: usize = 8;

/// Something that a state must satisfy.
enum Term {
    Marked,
    /// Some block is in some state.
    AnyOf(Vec<(usize, usize)>),
    Condition(Expr),
}

/// The states that a filter lets through, in the order of their numbers.
pub(crate) struct Matches {
    pub states: Vec<Handle>,
    _held: Held,
}

impl Numbered {
    /// The states that a filter lets through, and if asked only where something is disabled or forced.
    pub fn matching(&self, filter: &str, controlled: bool) -> Result<Rc<Matches>> {
        self.matches.get((filter.to_owned(), controlled), || {
            let states = self.search(filter, controlled)?;
            let _held = self.budget.hold_each(states.len(), size_of::<Handle>())?;
            Ok(Matches { states, _held })
        })
    }

    fn search(&self, filter: &str, controlled: bool) -> Result<Vec<Handle>> {
        let built: &Built = self;
        let graph = self.graph();
        if graph.states() == 0 {
            return Ok(Vec::new());
        }

        let mut candidates = 0..graph.states();
        let mut terms = Vec::new();
        match filter.trim_start_matches("state ").replace([',', '#'], "").parse::<usize>() {
            Ok(number) => candidates = number..number.saturating_add(1).min(graph.states()),
            Err(_) => terms = read_filter(built, filter)?,
        }

        let mut control = built.product().map(|product| (product, product.options(0)));
        let mut is_controlled = |state| {
            control.as_mut().is_some_and(|(product, options)| {
                product.read_options(state, options);
                options.plant_events().count() > graph.edges(state).len()
            })
        };
        let mut found = Vec::new();
        let mut situation = built.stepper().initial();
        let has_condition = terms.iter().any(|term| matches!(term, Term::Condition(_)));
        for state in candidates {
            self.budget.step("searching", state, graph.states());
            if has_condition {
                built.decode(state, &mut situation);
            }
            let holds = |term: &Term| match term {
                Term::Marked => graph.is_marked(state),
                Term::Condition(condition) => condition.holds(&situation),
                Term::AnyOf(places) => {
                    places.iter().any(|&(block, location)| built.location(state, block) == Some(location))
                }
            };
            if terms.iter().all(holds) && (!controlled || is_controlled(state)) {
                self.budget.make_room(&mut found, 1)?;
                found.push(Handle::new(state));
            }
        }
        Ok(found)
    }
}

/// The exact spelling wins, and failing that any letter case will do.
fn position<'a>(mut names: impl Iterator<Item = &'a String> + Clone, word: &str) -> Option<usize> {
    let lower = word.to_lowercase();
    names
        .clone()
        .position(|name| name == word)
        .or_else(|| names.position(|name| name.to_lowercase() == lower))
}

/// The whole filter, or else each of its pieces, is words or a condition.
fn read_filter(built: &Built, filter: &str) -> Result<Vec<Term>> {
    piece(built, filter).or_else(|error| {
        let pieces = filter.split(['·', ',']).map(|text| piece(built, text));
        let is_whole = filter.contains(['(', '`']);
        pieces
            .collect::<Result<Vec<_>>>()
            .map_err(|own| if is_whole { error } else { own })
            .map(|pieces| pieces.into_iter().flatten().collect())
    })
}

fn piece(built: &Built, text: &str) -> Result<Vec<Term>> {
    terms(built, text).or_else(|unknown_word| {
        let is_condition = text.contains(['<', '>', '(', '≤', '≥', '≠', '!'])
            || text.contains('=') && !built.model.variables.is_empty()
            || text.split_whitespace().any(|word| ["is", "and", "or", "not"].contains(&word));
        let condition =
            match value_of_variable(built, text).map_or_else(|| read_condition(text, &built.model), Ok) {
                Err(_) if !is_condition => return Err(unknown_word),
                condition => condition?,
            };
        built.makeup().check(&built.model, &condition)?;
        Ok(vec![Term::Condition(condition)])
    })
}

/// `level 2` or `level = 2`, for any variable of that name, with or without its block.
fn value_of_variable(built: &Built, text: &str) -> Option<Expr> {
    let model = &*built.model;
    let text = text.replace('=', " ").to_lowercase();
    let [name, value] = text.split_whitespace().collect::<Vec<_>>()[..] else { return None };
    let value = Expr::new(Node::Number(value.parse().ok()?));
    let equation = |part| {
        let Coordinate::Variable(id) = part else { return None };
        let own = &model.variables[id].name;
        let block = &model.blocks[part.block(model)].name;
        (own.to_lowercase() == name || format!("{block}.{own}").to_lowercase() == name)
            .then(|| Node::Binary(Operator::Equal, Node::Variable(id).into(), value.clone()).into())
    };
    let equations: Vec<Expr> = built.makeup().parts(model).filter_map(equation).collect();
    (!equations.is_empty()).then(|| Node::Any(equations).into())
}

fn terms(built: &Built, filter: &str) -> Result<Vec<Term>> {
    let blocks: Vec<(usize, &Block)> = built
        .model
        .blocks
        .iter()
        .enumerate()
        .filter(|(index, block)| !block.extras.is_stateless && built.location(0, *index).is_some())
        .collect();
    let place =
        |&(index, block): &(usize, &Block), word: &str| Some((index, position(block.states.iter(), word)?));
    let mut words =
        split_word(&filter.replace(['·', '=', ':'], " ")).into_iter().map(|(word, _)| word).peekable();
    let mut terms = Vec::new();
    while let Some(word) = words.next() {
        let block = position(blocks.iter().map(|(_, block)| &block.name), &word).map(|found| &blocks[found]);
        let anywhere: Vec<_> = blocks.iter().filter_map(|block| place(block, &word)).collect();
        terms.push(match (block, block.zip(words.peek()).and_then(|(block, next)| place(block, next))) {
            (_, Some(exact)) => {
                words.next();
                Term::AnyOf(vec![exact])
            }
            _ if !anywhere.is_empty() => Term::AnyOf(anywhere),
            _ if word.eq_ignore_ascii_case("marked") => Term::Marked,
            (Some((_, block)), None) => {
                let states =
                    either(block.states.iter().take(MOST_NAMED_STATES).map(|state| format!("`{state}`")));
                return Err(Error::Input(format!(
                    "follow `{}` with one of its states, such as {states}",
                    block.name
                )));
            }
            (None, None) => {
                return Err(Error::Input(format!(
                    "`{word}` is neither a block nor a state of one in this graph"
                )));
            }
        });
    }
    Ok(terms)
}
