//! Why synthesis removed a state. Plain synthesis records nothing, so this runs it again, noting when each
//! state went, and reads the causes off that order.

use super::Product;
use super::explore::{DOOMED, Goal, explore};
use super::prune::{is_uncontrollable, prune};
use super::rules::Parts;
use super::words::contains;
use crate::budget::Budget;
use crate::error::Result;
use crate::explicit::graph::{Edge, NONE, StateNumber};
use crate::model::{EventId, Model, TICK};
use std::collections::HashMap;

/// The product before removal.
pub(crate) struct Removals {
    pub product: Product,
    /// When each state went, or `NONE` if it stayed.
    times: Vec<u32>,
}

pub(crate) enum Reason {
    /// The plant can do this event, which cannot be stopped here, and a spec refuses it.
    Refused(EventId),
    /// An uncontrollable event, or a tick that nothing can preempt, leads to a removed state.
    Unstoppable(Edge),
    /// A spec refuses `tick`, and this forcible event, like every other, leads to a removed state.
    MustForce(Edge),
    /// No marked state can be reached.
    Blocking {
        /// All that can be reached, nearest first.
        region: Vec<StateNumber>,
        /// A shortest run to a state that went earlier, if there is one.
        exit: Vec<Edge>,
    },
}

impl Removals {
    pub fn new(model: &Model, budget: &Budget) -> Result<Self> {
        let product = explore(model, Parts::TimedPlantAndSpecs, Goal::Supervisor, budget)?;
        let mut times = budget.filled(product.graph.states(), NONE)?;
        let is_doomed = |state| product.graph.flags(state) & DOOMED != 0;
        prune(&product.graph, &product.rules, is_doomed, |state, time| times[state] = time as u32, budget)?;
        Ok(Removals { product, times })
    }

    /// Any state that the reason leads to went earlier, so following reasons comes to an end.
    pub fn reason(&self, removed: StateNumber) -> Reason {
        let Product { graph, rules, .. } = &self.product;
        if graph.flags(removed) & DOOMED != 0 {
            let options = self.product.options(removed);
            let mut refused = options.plant_events().filter(|&event| !options.specs_allow(event));
            return Reason::Refused(
                refused.find(|&event| contains(&rules.uncontrollable, event)).unwrap_or(TICK),
            );
        }
        let went_earlier = |state: StateNumber| self.times[state] < self.times[removed];
        let earliest = |wanted: &dyn Fn(EventId) -> bool| {
            let lost = graph.edges(removed).filter(|edge| wanted(edge.event) && went_earlier(edge.target));
            lost.min_by_key(|edge| self.times[edge.target])
        };
        let uncontrollable =
            is_uncontrollable(graph, rules, removed, |state| !went_earlier(state)).then(|| {
                let unstoppable = earliest(&|event| contains(&rules.uncontrollable, event))
                    .or(earliest(&|event| event == TICK));
                unstoppable
                    .map(Reason::Unstoppable)
                    .or(earliest(&|event| contains(&rules.forcible, event)).map(Reason::MustForce))
            });
        uncontrollable.flatten().unwrap_or_else(|| self.blocking(removed))
    }

    fn blocking(&self, start: StateNumber) -> Reason {
        let (mut region, mut next, mut way_out) = (vec![start], 0, None);
        let mut arrivals = HashMap::from([(start, None)]);
        while let Some(&state) = region.get(next) {
            next += 1;
            for edge in self.product.graph.edges(state) {
                if self.times[edge.target] != self.times[start] {
                    way_out = way_out.or(Some((state, edge)));
                } else {
                    arrivals.entry(edge.target).or_insert_with(|| {
                        region.push(edge.target);
                        Some((state, edge))
                    });
                }
            }
        }
        let mut exit: Vec<Edge> =
            std::iter::successors(way_out, |(state, _)| arrivals[state]).map(|(_, edge)| edge).collect();
        exit.reverse();
        Reason::Blocking { region, exit }
    }
}
