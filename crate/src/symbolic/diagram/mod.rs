//! Interval decision diagrams: a node splits the values of one variable into intervals, each with a child.
//!
//! A timer of 180 ticks is one level and not eight, a tick shifts its intervals, and a reset picks one of them.
//! Diagrams are reduced and share their nodes, so equal sets are equal numbers. Variable `k` has level `2k`. A
//! diagram that describes a [`Relation`] also uses level `2k + 1`, for the [`Change`] that is made to it.

mod apply;
mod closure;
mod collect;
mod image;
mod query;
mod relation;
mod simplify;
mod store;
#[cfg(test)]
mod tests;

pub(super) use relation::{Change, Direction, MOST_VALUES, Relation};

use crate::budget::Budget;
use crate::error::Result;
use apply::Operation;
use num_bigint::BigUint;
use simplify::Listing;
use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::rc::Rc;
use store::{EMPTY, FULL, Id, Store};

/// All the diagrams over one list of variables.
#[derive(Clone)]
pub(super) struct Diagrams(Rc<RefCell<Store>>);

/// A set of states. Its nodes are safe from collection for as long as it lives.
#[derive(Clone)]
pub(super) struct Set {
    diagrams: Diagrams,
    root: Rc<Cell<Id>>,
}

impl Diagrams {
    /// Takes the number of values of each variable, from the top down.
    pub fn new(sizes: &[u32], budget: &Budget) -> Result<Self> {
        Ok(Diagrams(Rc::new(RefCell::new(Store::new(sizes, budget)?))))
    }

    /// What progress calls the work that follows, and how much of it may be done.
    pub fn begin(&self, phase: &'static str, most_work: u64) {
        let mut store = self.0.borrow_mut();
        (store.phase, store.work_limit) = (phase, store.work.saturating_add(most_work));
    }

    /// The most nodes that there have been at once.
    pub fn peak_nodes(&self) -> usize {
        self.0.borrow().peak_nodes()
    }

    fn keep(&self, id: Id) -> Set {
        Set { diagrams: self.clone(), root: self.0.borrow_mut().add_root(id) }
    }

    /// Collection moves nodes, so `operation` must read its operands only once it runs.
    fn run(&self, operation: impl FnOnce(&mut Store) -> Id) -> Result<Set> {
        let id = {
            let mut store = self.0.borrow_mut();
            store.collect_if_due();
            let id = operation(&mut store);
            store.take_failure().map(|()| id)?
        };
        Ok(self.keep(id))
    }

    pub fn constant(&self, is_full: bool) -> Set {
        self.keep(if is_full { FULL } else { EMPTY })
    }

    /// The states where a variable has one of these values.
    pub fn range(&self, variable: usize, values: Range<u32>) -> Result<Set> {
        self.run(|store| store.only(2 * variable as u32, values, FULL))
    }

    /// The steps that make this change to a variable.
    pub fn change(&self, variable: usize, change: Change) -> Result<Set> {
        self.run(|store| store.only(2 * variable as u32 + 1, change.code()..change.code() + 1, FULL))
    }

    pub fn point(&self, values: &[u32]) -> Result<Set> {
        self.run(|store| {
            let upwards = values.iter().enumerate().rev();
            upwards.fold(FULL, |below, (variable, &value)| {
                store.only(2 * variable as u32, value..value + 1, below)
            })
        })
    }

    pub fn all(&self, sets: impl IntoIterator<Item = Result<Set>>) -> Result<Set> {
        self.fold(Operation::And, sets)
    }

    pub fn any(&self, sets: impl IntoIterator<Item = Result<Set>>) -> Result<Set> {
        self.fold(Operation::Or, sets)
    }

    /// Neighbours in the order are combined first, so that n small sets cost n log n and not n squared.
    fn fold(&self, operation: Operation, sets: impl IntoIterator<Item = Result<Set>>) -> Result<Set> {
        let mut sets = sets.into_iter().collect::<Result<Vec<_>>>()?;
        sets.sort_by_key(|set| self.0.borrow().level(set.id()));
        while sets.len() > 1 {
            let pairs = sets.chunks(2).map(|pair| pair[0].apply(operation, &pair[pair.len() - 1]));
            sets = pairs.collect::<Result<_>>()?;
        }
        Ok(sets.pop().unwrap_or_else(|| self.constant(operation == Operation::And)))
    }

    /// The nodes of some sets, and the sets, as [`Store::list`] gives them.
    pub fn list(&self, sets: &[Set]) -> Listing {
        self.0.borrow().list(&Vec::from_iter(sets.iter().map(Set::id)))
    }

    /// The union of some sets of steps. In each, a variable that is given no change keeps its value.
    pub fn relation<'a>(
        &self,
        steps: impl IntoIterator<Item = &'a Set>,
        direction: Direction,
    ) -> Result<Relation> {
        Relation::new(&mut self.0.borrow_mut(), steps.into_iter().map(Set::id).collect(), direction)
    }
}

impl PartialEq for Set {
    fn eq(&self, other: &Set) -> bool {
        self.id() == other.id()
    }
}

impl Set {
    fn id(&self) -> Id {
        self.root.get()
    }

    pub fn is_empty(&self) -> bool {
        self.id() == EMPTY
    }

    fn apply(&self, operation: Operation, other: &Set) -> Result<Set> {
        self.diagrams.run(|store| store.apply(operation, self.id(), other.id()))
    }

    pub fn and(&self, other: &Set) -> Result<Set> {
        self.apply(Operation::And, other)
    }

    pub fn or(&self, other: &Set) -> Result<Set> {
        self.apply(Operation::Or, other)
    }

    pub fn minus(&self, other: &Set) -> Result<Set> {
        self.apply(Operation::Minus, other)
    }

    pub fn not(&self) -> Result<Set> {
        self.diagrams.constant(true).minus(self)
    }

    /// `yes` where this holds, and `no` elsewhere.
    pub fn choose(&self, yes: &Set, no: &Set) -> Result<Set> {
        self.and(yes)?.or(&no.minus(self)?)
    }

    /// The states of `within` that one step leads to.
    pub fn image(&self, relation: &Relation, within: &Set) -> Result<Set> {
        self.diagrams.run(|store| store.image(self.id(), relation, relation.root, within.id()))
    }

    /// This set, and what any number of steps through `within` lead to.
    pub fn closure(&self, relation: &Relation, within: &Set) -> Result<Set> {
        Ok(self.closure_for(relation, within, u64::MAX)?.0)
    }

    /// As much of the closure as about this much work finds, and whether that is all of it.
    pub fn closure_for(&self, relation: &Relation, within: &Set, work: u64) -> Result<(Set, bool)> {
        let mut is_whole = false;
        let found = self.diagrams.run(|store| {
            store.pause_at = store.work.saturating_add(work);
            let found = store.closure(self.id(), relation, relation.root, within.id());
            is_whole = store.work < store.pause_at;
            found
        })?;
        Ok((found, is_whole))
    }

    /// Of two sets of steps: the states from which both lead to one state.
    pub fn meets(&self, other: &Set) -> Result<Set> {
        self.diagrams.run(|store| store.meeting(self.id(), other.id(), &mut Default::default()))
    }

    /// A small set that has all of this one and none of `other`.
    pub fn separate(&self, other: &Set) -> Result<Set> {
        self.diagrams.run(|store| store.separate(self.id(), other.id()))
    }

    pub fn contains(&self, values: &[u32]) -> bool {
        self.diagrams.0.borrow().contains(self.id(), values)
    }

    /// The member with the least values, from the top down.
    pub fn first(&self) -> Option<Vec<u32>> {
        self.diagrams.0.borrow().first(self.id())
    }

    pub fn count(&self) -> BigUint {
        self.diagrams.0.borrow().count(self.id())
    }

    /// The variables that it depends on, in order.
    pub fn support(&self) -> Vec<usize> {
        self.diagrams.0.borrow().support(self.id())
    }
}
