//! A least fixed point that has a federation for each place.

use super::agenda::Agenda;
use super::federation::Federation;
use super::product::Product;
use super::progress::postorder;
use crate::budget::Held;
use crate::error::Result;
use crate::symbolic::sets::Direction;

/// Works on the places in an order in which each comes after those that it depends on, as far as cycles allow.
pub(super) struct Fixpoint<'a, Depends> {
    product: &'a Product,
    /// Whether a place depends on the end of one of its edges.
    depends: Depends,
    order: Vec<usize>,
    /// By place: its position in `order`.
    ranks: Vec<usize>,
}

impl<'a, Depends: Fn(usize, usize) -> bool> Fixpoint<'a, Depends> {
    pub fn new(product: &'a Product, depends: Depends) -> Result<Self> {
        let order = postorder(product, &depends)?;
        let mut ranks = vec![0; order.len()];
        for (rank, &place) in order.iter().enumerate() {
            ranks[place] = rank;
        }
        Ok(Fixpoint { product, depends, order, ranks })
    }

    /// Those that depend on a place by one edge.
    pub fn dependants(&self, place: usize) -> impl Iterator<Item = usize> {
        let entries = self.product.places[place].entries.iter();
        entries.filter(|&&(source, edge)| (self.depends)(source, edge)).map(|&(source, _)| source)
    }

    /// Raises `found` until `evaluate` adds nothing at any place. It must add nothing at first, but at the `stale` places.
    /// `held` has the memory of `found`.
    ///
    /// `evaluate` is monotone, so each result has all that its place had before. A place is looked at again only when
    /// another has gained a state, so this ends.
    pub fn raise(
        &self,
        found: &mut [Federation],
        held: &mut Held,
        stale: impl IntoIterator<Item = usize>,
        evaluate: impl Fn(usize, &[Federation]) -> Result<Federation>,
    ) -> Result<()> {
        let meter = &self.product.meter;
        let mut agenda = Agenda::new(Direction::Forward);
        for place in stale {
            agenda.add(self.ranks[place]);
        }
        while let Some(rank) = agenda.next() {
            meter.spend(2)?;
            let place = self.order[rank];
            let raised = evaluate(place, found)?;
            if found[place].covers(&raised, meter)? {
                continue;
            }
            held.replace(found[place].bytes(), raised.bytes())?;
            found[place] = raised;
            for dependant in self.dependants(place) {
                agenda.add(self.ranks[dependant]);
            }
        }
        Ok(())
    }
}
