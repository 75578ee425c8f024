//! Interval decision diagrams: a node splits the values of one variable into intervals, each with a child.
//!
//! A timer of 180 ticks is one level and not eight, a tick shifts its intervals, and a reset picks one of them.
//! Diagrams are reduced and share their nodes, so equal sets have the same root.
//!
//! A diagram is a set of states or a set of steps. Variable `k` has level `2k`, and a set of states tests only those
//! levels. A set of steps also tests level `2k + 1`, for the [`Change`] that is made to the variable. Sets of steps are
//! compiled into a [`Relation`] before they are applied to states.
//!
//! This file is the safe face of the [`Store`]. Inside the store a node is a bare [`Id`], which garbage collection
//! invalidates. Outside it is a [`Set`], which the collector keeps alive and up to date.

mod apply;
mod cache;
mod closure;
mod collect;
mod compile;
mod effects;
mod image;
mod listing;
mod meeting;
mod move_table;
mod nesting;
mod query;
mod relation;
mod simplify;
mod store;
#[cfg(test)]
mod tests;
mod work;

pub(super) use crate::symbolic::sets::Direction;
pub(super) use effects::Effect;
pub(super) use listing::ListedNode;
pub(super) use relation::{Change, MOST_VALUES, Move, Relation};

use crate::budget::{Budget, Held, Room};
use crate::error::{Error, Result};
use apply::Operation;
use listing::Listing;
use num_bigint::BigUint;
use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::rc::Rc;
use store::{EMPTY, FULL, Id, Store, change_level, value_level};

/// All the diagrams over one list of variables.
#[derive(Clone)]
pub(super) struct Diagrams(Rc<RefCell<Store>>);

/// A set of states, or of steps. Its nodes are safe from collection for as long as it lives, so a large one should not
/// stay in scope for longer than it is needed.
#[derive(Clone)]
pub(super) struct Set {
    diagrams: Diagrams,
    /// Shared with the store, which rewrites it when the node moves.
    root: Rc<Cell<Id>>,
}

/// What a closure found before it was paused.
pub(super) struct PartialClosure {
    pub states: Set,
    /// It ran to its end, so there is no more to find.
    pub is_complete: bool,
}

impl Diagrams {
    /// Takes the number of values of each variable, from the top down.
    pub fn new(sizes: &[u32], budget: &Budget) -> Result<Self> {
        let store = Store::new(sizes, budget)?;
        Ok(Diagrams(Rc::new(RefCell::new(store))))
    }

    /// Names the work that follows, and starts its limit afresh. The unit is one branch made.
    pub fn begin(&self, phase: &'static str, most_work: u64) {
        self.name_work(phase);
        self.0.borrow_mut().allow(most_work);
    }

    /// Names the work that follows in reports of progress. It stays under the limit that is in force.
    pub fn name_work(&self, phase: &'static str) {
        self.0.borrow_mut().meter.phase = phase;
    }

    /// Allows only this much more work, whatever is begun, until the next call. `u64::MAX` lifts the cap.
    pub fn cap_work(&self, more: u64) {
        self.0.borrow_mut().cap_work(more);
    }

    pub fn has_passed_cap(&self) -> bool {
        self.0.borrow().has_passed_cap()
    }

    /// Runs a task, but gives it up with `None` once it has taken this much work, or half of what the limit and the cap
    /// still allow.
    pub fn attempt<T>(&self, work: u64, task: impl FnOnce() -> Result<T>) -> Result<Option<T>> {
        self.0.borrow_mut().begin_attempt(work);
        let outcome = task();
        let is_used_up = self.0.borrow_mut().end_attempt();
        match outcome {
            Err(Error::TooLarge(_)) if is_used_up => self.0.borrow_mut().spend(0).map(|()| None),
            outcome => outcome.map(Some),
        }
    }

    /// All that has been done so far.
    pub fn work(&self) -> u64 {
        self.0.borrow().meter.work
    }

    /// Counts work that is done beside the diagrams. It is held against the cap alone.
    pub fn spend(&self, work: u64) -> Result<()> {
        self.0.borrow_mut().spend_beside(work)
    }

    /// Holds memory that is taken beside the diagrams.
    pub fn hold_each(&self, count: usize, each: usize) -> Result<Held> {
        self.0.borrow().budget.hold_each(count, each)
    }

    /// The most nodes that there have been at once, garbage included.
    pub fn peak_nodes(&self) -> usize {
        self.0.borrow().peak_nodes()
    }

    /// Garbage may be collected first, which moves nodes. So `operation` must read the ids of its operands itself.
    fn run(&self, operation: impl FnOnce(&mut Store) -> Id) -> Result<Set> {
        let mut store = self.0.borrow_mut();
        store.spend(1)?;
        store.collect_if_due();
        let returned = operation(&mut store);
        let id = store.complete(returned, None);
        store.take_failure()?;
        Ok(Set { diagrams: self.clone(), root: store.roots.add(id)? })
    }

    pub fn constant(&self, is_full: bool) -> Set {
        let root = self.0.borrow().roots.terminal(if is_full { FULL } else { EMPTY });
        Set { diagrams: self.clone(), root }
    }

    pub fn empty(&self) -> Set {
        self.constant(false)
    }

    pub fn full(&self) -> Set {
        self.constant(true)
    }

    /// The states where a variable has one of these values.
    pub fn range(&self, variable: usize, values: Range<u32>) -> Result<Set> {
        self.run(|store| store.only(value_level(variable), values, FULL))
    }

    /// The steps that make this change to a variable.
    pub fn change(&self, variable: usize, change: Change) -> Result<Set> {
        let code = change.code();
        self.run(|store| store.only(change_level(variable), code..code + 1, FULL))
    }

    /// The one state that has these values.
    pub fn point(&self, values: &[u32]) -> Result<Set> {
        self.run(|store| {
            let mut node = FULL;
            for (variable, &value) in values.iter().enumerate().rev() {
                node = store.only(value_level(variable), value..value + 1, node);
            }
            node
        })
    }

    pub fn intersection(&self, sets: Vec<Set>) -> Result<Set> {
        self.apply_to_all(Operation::And, sets)
    }

    pub fn union(&self, sets: Vec<Set>) -> Result<Set> {
        self.apply_to_all(Operation::Or, sets)
    }

    /// Combines the sets as a balanced tree, with those that start at nearby levels first. For n small sets that
    /// costs n log n, where adding one after another costs n squared.
    fn apply_to_all(&self, operation: Operation, mut sets: Vec<Set>) -> Result<Set> {
        sets.sort_by_key(|set| self.0.borrow().level(set.id()));

        while sets.len() > 1 {
            let mut halved = Vec::new();
            for pair in sets.chunks(2) {
                // An odd one out is combined with itself, which leaves it as it is.
                halved.push(pair[0].apply(operation, &pair[pair.len() - 1])?);
            }
            sets = halved;
        }

        let neutral = || self.constant(operation == Operation::And);
        Ok(sets.pop().unwrap_or_else(neutral))
    }

    /// Some sets of states as plain data.
    pub fn list(&self, sets: &[Set]) -> Result<Listing> {
        let roots: Vec<Id> = sets.iter().map(Set::id).collect();
        self.0.borrow().list(&roots)
    }

    /// The union of some sets of steps. In each, a variable whose change is not tested keeps its value.
    pub fn relation<'a>(
        &self,
        steps: impl IntoIterator<Item = &'a Set>,
        direction: Direction,
    ) -> Result<Relation> {
        let roots = steps.into_iter().map(Set::id).collect();
        compile::compile(&mut self.0.borrow_mut(), roots, direction)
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
        self.diagrams.full().minus(self)
    }

    pub fn intersects(&self, other: &Set) -> Result<bool> {
        Ok(!self.and(other)?.is_empty())
    }

    pub fn is_subset(&self, other: &Set) -> Result<bool> {
        Ok(self.minus(other)?.is_empty())
    }

    /// `yes` where this holds, and `no` elsewhere.
    pub fn if_then_else(&self, yes: &Set, no: &Set) -> Result<Set> {
        let inside = self.and(yes)?;
        let outside = no.minus(self)?;
        inside.or(&outside)
    }

    /// The states of `within` that one step leads to.
    pub fn image(&self, relation: &Relation, within: &Set) -> Result<Set> {
        self.diagrams.run(|store| {
            let returned = store.image(self.id(), relation, relation.root, within.id());
            store.complete(returned, Some(relation))
        })
    }

    /// This set, and what any number of steps into `within` lead to. The set itself need not lie in `within`.
    pub fn closure(&self, relation: &Relation, within: &Set) -> Result<Set> {
        Ok(self.closure_for(relation, within, u64::MAX)?.states)
    }

    /// As much of the closure as about this much work finds. Closing that again goes on from there.
    pub fn closure_for(&self, relation: &Relation, within: &Set, work: u64) -> Result<PartialClosure> {
        let states = self.diagrams.run(|store| {
            store.pause_after(work);
            store.closure(self.id(), relation, within.id())
        })?;
        let is_complete = !self.diagrams.0.borrow().is_paused();
        Ok(PartialClosure { states, is_complete })
    }

    /// Of two sets of steps: the states from which both lead to the same state.
    pub fn meets(&self, other: &Set) -> Result<Set> {
        self.diagrams.run(|store| store.meeting(self.id(), other.id()))
    }

    /// Of a set of steps: what it does to each variable that it tests.
    pub fn effects(&self, room: &mut Room) -> Result<Vec<Effect>> {
        self.diagrams.0.borrow_mut().effects(self.id(), room)
    }

    /// A set with a small diagram that has all of this one and none of `other`. The two must be disjoint.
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

    pub fn count(&self) -> Result<BigUint> {
        self.diagrams.0.borrow_mut().count(self.id())
    }

    /// The size of its diagram.
    pub fn branches(&self) -> Result<usize> {
        self.diagrams.0.borrow().total_branches(self.id())
    }

    /// The variables that it depends on, in order.
    pub fn support(&self) -> Result<Vec<usize>> {
        self.diagrams.0.borrow().support(self.id())
    }
}
