//! Dijkstra's algorithm on sets, taken only as far as it is asked. With one kind of step it is breadth first.

use super::diagram::{Relation, Set};
use crate::engine::Cost;
use crate::error::Result;
use std::collections::BTreeMap;
use std::rc::Rc;

pub(super) struct Spread {
    /// Where the search may go.
    within: Set,
    steps: Vec<(Cost, Rc<Relation>)>,
    /// States that get a cost, and from which the search does not go on.
    pub ends: Option<Set>,
    /// For each cost so far, the states that cost no more.
    settled: Vec<(Cost, Set)>,
    offers: BTreeMap<Cost, Set>,
}

impl Spread {
    pub fn new(start: Set, within: &Set, steps: Vec<(Cost, Rc<Relation>)>) -> Self {
        Spread {
            within: within.clone(),
            steps,
            ends: None,
            settled: Vec::new(),
            offers: BTreeMap::from([(0, start)]),
        }
    }

    /// The states of the next cost.
    pub fn advance(&mut self) -> Result<Option<Set>> {
        // Nothing changes until all that can fail is done, so that a later question can go on from here.
        while let Some((&cost, offered)) = self.offers.first_key_value() {
            let (layer, all) = match self.settled.last() {
                Some((_, known)) => (offered.minus(known)?, offered.or(known)?),
                None => (offered.clone(), offered.clone()),
            };
            let sources = self.ends.as_ref().map_or(Ok(layer.clone()), |ends| layer.minus(ends))?;
            let mut offers = Vec::new();
            for (more, relation) in &self.steps {
                let image = sources.image(relation, &self.within)?;
                if !image.is_empty() {
                    offers.push((
                        cost + more,
                        self.offers
                            .get(&(cost + more))
                            .map_or(Ok(image.clone()), |known| known.or(&image))?,
                    ));
                }
            }
            self.offers.pop_first();
            self.offers.extend(offers);
            if !layer.is_empty() {
                self.settled.push((cost, all));
                return Ok(Some(layer));
            }
        }
        Ok(None)
    }

    pub fn known_cost(&self, state: &[u32]) -> Option<Cost> {
        self.settled.get(self.settled.partition_point(|(_, set)| !set.contains(state))).map(|(cost, _)| *cost)
    }

    pub fn cost_of(&mut self, state: &[u32]) -> Result<Option<Cost>> {
        while self.settled.last().is_none_or(|(_, set)| !set.contains(state)) && self.advance()?.is_some() {}
        Ok(self.known_cost(state))
    }
}
