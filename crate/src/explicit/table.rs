//! Searches the states of a graph by a few words, for the control table.

use super::{Built, Numbered};
use crate::budget::Held;
use crate::error::{Error, Result};
use crate::language::split_word;
use crate::model::Block;
use crate::text::either;
use std::rc::Rc;

const MOST_NAMED_STATES: usize = 8;

/// Something that a state must satisfy.
enum Term {
    Marked,
    /// Some block is in some state.
    AnyOf(Vec<(usize, usize)>),
}

impl Numbered {
    /// The numbers of the states that a filter lets through, and if asked only where something is disabled or forced.
    pub fn matching(&self, filter: &str, controlled: bool) -> Result<Rc<(Vec<u32>, Held)>> {
        self.matches.get((filter.to_owned(), controlled), || {
            let found = self.search(filter, controlled)?;
            let held = self.budget.hold_each(found.len(), 4)?;
            Ok((found, held))
        })
    }

    fn search(&self, filter: &str, controlled: bool) -> Result<Vec<u32>> {
        let (built, graph): (&Built, _) = (self, self.graph());
        let (candidates, terms) =
            match filter.trim_start_matches("state ").replace([',', '#'], "").parse::<usize>() {
                _ if graph.states() == 0 => return Ok(Vec::new()),
                Ok(number) => (number..number.saturating_add(1).min(graph.states()), Vec::new()),
                Err(_) => (0..graph.states(), terms(built, filter)?),
            };
        let mut control = built.product().map(|product| (product, product.options(0)));
        let mut is_controlled = |state| {
            control.as_mut().is_some_and(|(product, options)| {
                product.read_options(state, options);
                options.plant_events().count() > graph.edges(state).len()
            })
        };
        let mut found = Vec::new();
        for state in candidates {
            self.budget.step("searching", state, graph.states());
            let holds = |term: &Term| match term {
                Term::Marked => graph.is_marked(state),
                Term::AnyOf(places) => {
                    places.iter().any(|&(block, location)| built.location(state, block) == Some(location))
                }
            };
            if terms.iter().all(holds) && (!controlled || is_controlled(state)) {
                self.budget.make_room(&mut found, 1)?;
                found.push(state as u32);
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

fn terms(built: &Built, filter: &str) -> Result<Vec<Term>> {
    let blocks: Vec<(usize, &Block)> = built
        .model
        .blocks
        .iter()
        .enumerate()
        .filter(|(index, _)| built.location(0, *index).is_some())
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
