//! Why synthesis removed a state. Plain synthesis records nothing, so this runs it again, noting when each
//! state went, and reads the causes off that order.

use super::Product;
use super::explore::{DOOMED, Goal, explore};
use super::prune::prune;
use crate::budget::{Budget, Held};
use crate::engine::{Handle, Makeup, Removal, Space, Way};
use crate::error::Result;
use crate::explicit::graph::{Edge, NONE, StateIndex};
use crate::model::{Model, Stepper};
use std::collections::hash_map::{Entry, HashMap};

/// What a state of a blocking region costs while it is searched.
const REGION_BYTES: usize = 80;

/// A transition, with its source.
#[derive(Clone, Copy)]
struct Step {
    source: StateIndex,
    edge: Edge,
}

pub(crate) struct RemovalOrder {
    /// When each state went, or `NONE` if it stayed.
    times: Vec<u32>,
    _held: Held,
}

impl RemovalOrder {
    /// With the product before removal.
    pub fn new(model: &Model, budget: &Budget) -> Result<(Product, Self)> {
        let product = explore(model, Makeup::TimedPlantAndSpecs, Goal::Supervisor, budget)?;
        let _product = budget.hold(product.bytes())?;
        let _held = budget.hold_each(product.graph.states(), 4)?;
        let mut times = budget.filled(product.graph.states(), NONE)?;
        let is_doomed = |state| product.graph.flags(state) & DOOMED != 0;
        prune(&product.graph, &product.rules, is_doomed, |state, time| times[state] = time as u32, budget)?;
        Ok((product, RemovalOrder { times, _held }))
    }

    /// `space` is the product, stepped one state at a time.
    pub fn reason(
        &self,
        product: &Product,
        space: &dyn Space,
        removed: Handle,
        budget: &Budget,
    ) -> Result<Removal> {
        let time = |state: Handle| self.times[state.index()] as usize;
        debug_assert!(self.times[removed.index()] != NONE, "only a removed state has a reason");
        if product.graph.flags(removed.index()) & DOOMED != 0 {
            return Ok(Removal::at_once(space.stepper(), &space.situation(removed)));
        }
        match Removal::for_control(space.model(), &space.node(removed)?, time(removed), |edge| {
            time(edge.target)
        }) {
            Some(removal) => Ok(removal),
            None => self.blocking(product, space.stepper(), removed.index(), budget),
        }
    }

    fn blocking(
        &self,
        product: &Product,
        stepper: &Stepper,
        start: StateIndex,
        budget: &Budget,
    ) -> Result<Removal> {
        let mut region = vec![start];
        let mut next = 0;
        let mut way_out = None;
        let mut arrivals = HashMap::from([(start, None)]);
        let mut held = budget.hold(0)?;
        let mut unmarked = Vec::from_iter(0..stepper.model.blocks.len());
        let mut situation = stepper.initial();

        // Breadth first, through the states that went together with the start. Each is added once, with the step that
        // found it, so the first step to any other state ends a shortest way out.
        while let Some(&state) = region.get(next) {
            next += 1;
            budget.pulse("explaining", next);
            held.resize((region.len() * REGION_BYTES) as u64)?;
            product.decode(&stepper.model, state, &mut situation);
            unmarked.retain(|&block| !stepper.is_block_marked(&situation, block));
            for edge in product.graph.edges(state) {
                let step = Step { source: state, edge };
                if self.times[edge.target] != self.times[start] {
                    way_out = way_out.or(Some(step));
                } else if let Entry::Vacant(arrival) = arrivals.entry(edge.target) {
                    arrival.insert(Some(step));
                    region.push(edge.target);
                }
            }
        }

        let way_back = std::iter::successors(way_out, |step| arrivals[&step.source]);
        let events_back: Vec<_> = way_back.map(|step| step.edge.event).collect();
        let word = events_back.into_iter().rev().collect();
        let exit = way_out.map(|last| Way { word, end: Handle::new(last.edge.target) });
        Ok(Removal::Blocking { unmarked, end: Handle::new(region[region.len() - 1]), exit })
    }
}
