//! Searches the states of a graph by a few words or a condition, for the control table.

use super::{Built, DeadlineGraph, Numbered};
use crate::budget::{Held, Room};
use crate::engine::{Handle, Space};
use crate::error::{Error, Result};
use crate::language::{read_condition, split_word};
use crate::model::{Block, Coordinate, DeadlineClock, Expr, Operator, Term as Node};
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
            let mut room = Room::new(&self.budget)?;
            let states = self.search(filter, controlled, &mut room)?;
            Ok(Matches { states, _held: room.into_held() })
        })
    }

    fn search(&self, filter: &str, controlled: bool, room: &mut Room) -> Result<Vec<Handle>> {
        let built: &Built = self;
        let graph = self.graph();
        if graph.states() == 0 {
            return Ok(Vec::new());
        }

        // A filter is the number of one state, or else something to ask of each.
        let mut candidates = 0..graph.states();
        let mut terms = Vec::new();
        match number_in(filter) {
            Some(number) => candidates = number..number.saturating_add(1).min(graph.states()),
            None => terms = read_filter(built, filter)?,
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
                room.push(&mut found, Handle::new(state))?;
            }
        }
        Ok(found)
    }
}

impl DeadlineGraph {
    /// As [`Numbered::matching`]. A filter that names one state needs no graph.
    pub fn matching(&self, filter: &str, controlled: bool) -> Result<Rc<Matches>> {
        let state = match number_in(filter) {
            Some(number) => number,
            None => match &read_filter(self, filter)?[..] {
                [Term::Marked] => DeadlineClock::OFF as usize,
                [Term::AnyOf(places)] => places[0].1,
                [Term::Condition(condition)] => match **condition {
                    Node::Is(_, location) => location as usize,
                    _ => return self.listed()?.matching(filter, controlled),
                },
                _ => return self.listed()?.matching(filter, controlled),
            },
        };

        // Nothing is controlled in a single block.
        let is_found = state < self.block().state_count() && !controlled;
        let states = Vec::from_iter(is_found.then(|| Handle::new(state)));
        Ok(Rc::new(Matches { states, _held: self.budget.hold(0)? }))
    }
}

/// The number of a state, if that is all the filter says.
fn number_in(filter: &str) -> Option<usize> {
    filter.trim_start_matches("state ").replace([',', '#'], "").parse().ok()
}

/// The exact spelling wins, and failing that any letter case will do.
fn position<'a>(mut names: impl Iterator<Item = &'a String> + Clone, word: &str) -> Option<usize> {
    let lower = word.to_lowercase();
    names
        .clone()
        .position(|name| name == word)
        .or_else(|| names.position(|name| name.to_lowercase() == lower))
}

fn state_of(block: &Block, word: &str) -> Option<usize> {
    match block.extras.deadline {
        Some(_) => block.state_named(&word.to_lowercase()),
        None => position(block.states.iter(), word),
    }
}

/// The whole filter, or else each of its pieces, is words or a condition.
fn read_filter(space: &dyn Space, filter: &str) -> Result<Vec<Term>> {
    let error_of_whole = match piece(space, filter) {
        Ok(terms) => return Ok(terms),
        Err(error) => error,
    };

    // A comma within brackets or backticks was not meant to part two pieces.
    let is_meant_as_whole = filter.contains(['(', '`']);
    let mut terms = Vec::new();
    for text in filter.split(['·', ',']) {
        match piece(space, text) {
            Ok(more) => terms.extend(more),
            Err(_) if is_meant_as_whole => return Err(error_of_whole),
            Err(error) => return Err(error),
        }
    }
    Ok(terms)
}

fn piece(space: &dyn Space, text: &str) -> Result<Vec<Term>> {
    let unknown_word = match terms(space, text) {
        Ok(terms) => return Ok(terms),
        Err(error) => error,
    };

    let read = match value_of_variable(space, text) {
        Some(equation) => Ok(equation),
        None => read_condition(text, space.model()),
    };
    if read.is_err() && !looks_like_condition(space, text) {
        return Err(unknown_word);
    }

    let condition = read?;
    space.makeup().check(space.model(), &condition)?;
    Ok(vec![Term::Condition(condition)])
}

/// Tells which error to show for a text that is neither words nor a condition.
fn looks_like_condition(space: &dyn Space, text: &str) -> bool {
    text.contains(['<', '>', '(', '≤', '≥', '≠', '!'])
        || text.contains('=') && !space.model().variables.is_empty()
        || text.split_whitespace().any(|word| ["is", "and", "or", "not"].contains(&word))
}

/// `level 2` or `level = 2`, for any variable of that name, with or without its block.
fn value_of_variable(space: &dyn Space, text: &str) -> Option<Expr> {
    let model = space.model();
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
    let equations: Vec<Expr> = space.makeup().parts(model).filter_map(equation).collect();
    (!equations.is_empty()).then(|| Node::Any(equations).into())
}

fn terms(space: &dyn Space, filter: &str) -> Result<Vec<Term>> {
    let blocks: Vec<(usize, &Block)> = space
        .model()
        .blocks
        .iter()
        .enumerate()
        .filter(|(index, block)| {
            !block.extras.is_stateless && space.makeup().has_block(space.model(), *index)
        })
        .collect();
    let place = |&(index, block): &(usize, &Block), word: &str| Some((index, state_of(block, word)?));
    let mut words =
        split_word(&filter.replace(['·', '=', ':'], " ")).into_iter().map(|(word, _)| word).peekable();
    let mut terms = Vec::new();

    while let Some(word) = words.next() {
        let block = position(blocks.iter().map(|(_, block)| &block.name), &word).map(|found| &blocks[found]);

        // A block followed by one of its states.
        if let Some(block) = block
            && let Some(exact) = words.peek().and_then(|next| place(block, next))
        {
            words.next();
            terms.push(Term::AnyOf(vec![exact]));
            continue;
        }

        let anywhere: Vec<_> = blocks.iter().filter_map(|block| place(block, &word)).collect();
        if !anywhere.is_empty() {
            terms.push(Term::AnyOf(anywhere));
        } else if word.eq_ignore_ascii_case("marked") {
            terms.push(Term::Marked);
        } else {
            return Err(not_a_state(&word, block.map(|&(_, block)| block)));
        }
    }
    Ok(terms)
}

/// Takes the block that the word names, if there is one.
fn not_a_state(word: &str, block: Option<&Block>) -> Error {
    let Some(block) = block else {
        return Error::Input(format!("`{word}` is neither a block nor a state of one in this graph"));
    };
    let states = either(block.state_names().take(MOST_NAMED_STATES).map(|state| format!("`{state}`")));
    Error::Input(format!("follow `{}` with one of its states, such as {states}", block.name))
}
