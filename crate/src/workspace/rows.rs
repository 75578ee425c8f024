//! A stage as a table, a page at a time: the control table (TCT's condat), and the search for states.

use super::{Arrow, Built, Stage, State, Workspace};
use crate::error::{Error, Result};
use crate::explicit::graph::StateNumber;
use crate::language::split_word;
use crate::model::Block;
use crate::text::either;

const MOST_NAMED_STATES: usize = 8;

options! {
    pub struct RowRequest {
        pub stage: Stage,
        /// A state's number, or words that must all hold, such as `M2 down` or `M1 idle, m2_first, marked`.
        pub filter: String,
        /// Only the states where something is disabled or forced.
        pub controlled: bool,
        /// How many of the matching states to skip.
        pub start: usize,
        pub count: usize,
    }
}

impl Default for RowRequest {
    fn default() -> Self {
        RowRequest {
            stage: Stage::Supervisor,
            filter: String::new(),
            controlled: false,
            start: 0,
            count: 100,
        }
    }
}

data! {
    pub struct Rows {
        /// How many states match.
        pub total: usize,
        pub rows: Vec<Row>,
    }

    pub struct Row {
        pub state: State,
        pub enabled: Vec<Arrow>,
        /// The events that the plant can do here and the supervisor does not allow.
        pub disabled: Vec<String>,
        /// Where `tick` is preempted: the events of which one must be forced.
        pub forced: Vec<String>,
    }
}

/// Something that a state must satisfy.
enum Term {
    Marked,
    /// Some block is in some state.
    AnyOf(Vec<(usize, usize)>),
}

impl Workspace {
    pub fn rows(&self, request: &RowRequest) -> Result<Rows> {
        let built = self.build(request.stage)?;
        let page = |total: usize, state_at: &dyn Fn(usize) -> StateNumber| {
            let rows =
                (request.start..total).take(request.count).map(|index| self.row(&built, state_at(index)));
            Rows { total, rows: rows.collect() }
        };
        let filter = request.filter.trim();
        if filter.is_empty() && !request.controlled {
            return Ok(page(built.graph().states(), &|index| index));
        }
        let key = (request.stage, filter.to_owned(), request.controlled);
        let matches = self.memos.matches.get(key, || self.matches(&built, filter, request.controlled))?;
        Ok(page(matches.len(), &|index| matches[index] as usize))
    }

    fn row(&self, built: &Built, from: StateNumber) -> Row {
        let (graph, model) = (built.graph(), &self.model);
        let forced = graph
            .edges(from)
            .map(|edge| edge.event)
            .filter(|&event| graph.is_preempted(from) && model.events[event].forcible);
        let disabled =
            built.product().map(|product| model.names(product.disabled(from, &product.options(from))));
        Row {
            state: built.describe(from),
            enabled: graph
                .edges(from)
                .map(|edge| Arrow { from, event: model.name(edge.event), to: edge.target })
                .collect(),
            disabled: disabled.unwrap_or_default(),
            forced: model.names(forced),
        }
    }

    fn matches(&self, built: &Built, filter: &str, controlled: bool) -> Result<Vec<u32>> {
        let graph = built.graph();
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
    let mut words = split_word(&filter.replace(['·', '=', ':'], " ")).into_iter().peekable();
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
