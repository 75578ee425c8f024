//! A least fixed point that has a federation for each place.

use super::agenda::Agenda;
use super::federation::Federation;
use super::growing::Growing;
use super::product::Product;
use crate::error::Result;
use crate::symbolic::sets::Direction;

/// Works on the places in sweeps.
pub(super) struct Fixpoint<'a> {
    product: &'a Product,
    order: Vec<usize>,
    /// By place: its position in `order`.
    ranks: Vec<usize>,
}

impl<'a> Fixpoint<'a> {
    /// `order` has each place that can gain a state. It is best if each comes after those that it gains most by.
    pub fn new(product: &'a Product, order: Vec<usize>) -> Self {
        let mut ranks = vec![0; product.places.len()];
        for (rank, &place) in order.iter().enumerate() {
            ranks[place] = rank;
        }
        Fixpoint { product, order, ranks }
    }

    /// Raises `found` until `evaluate` adds nothing at any place, and tells whether that took at most so many sweeps. At
    /// first it must add nothing but at the `stale` places. `depends` tells whether it looks along an edge of a place.
    ///
    /// `evaluate` is monotone, so each result has all that its place had before. A place is looked at again only when
    /// another has gained a state, so this ends.
    pub fn raise(
        &self,
        found: &mut Growing,
        stale: Vec<usize>,
        depends: impl Fn(usize, usize) -> bool,
        evaluate: impl Fn(usize, &Growing) -> Result<Federation>,
        most_sweeps: usize,
    ) -> Result<bool> {
        let meter = &self.product.meter;
        let mut agenda = Agenda::new(Direction::Forward);
        for place in stale {
            agenda.add(self.ranks[place]);
        }
        while let Some(rank) = agenda.next() {
            if agenda.sweeps() > most_sweeps {
                return Ok(false);
            }
            meter.spend(4)?;
            let place = self.order[rank];
            let raised = evaluate(place, found)?;
            if !found.at(place).covers(&raised, meter)? {
                found.replace(place, raised)?;
                for dependant in self.product.sources_of(place, &depends) {
                    agenda.add(self.ranks[dependant]);
                }
            }
        }
        Ok(true)
    }
}
