//! A numbered graph behind the engine interface. A state is kept at the index that is its number.

use super::attractor::Solved;
use super::built::{Built, Content};
use super::field::{self, Arena, Attraction};
use super::graph::search::{distances_to, shortest_word};
use super::graph::{Graph, NONE};
use super::synthesis;
use super::synthesis::explain::RemovalOrder;
use super::table::Matches;
use crate::budget::{Budget, Held};
use crate::engine::{
    Aim, Count, Engine, Field, FoldedWord, Game, GivenUp, GraphSize, Handle, Makeup, Measure, Naming, Node,
    Obstacles, Removal, Removals, Selection, Space, Verification,
};
use crate::error::Result;
use crate::memo::Memo;
use crate::model::{Model, Situation, Stepper};
use fixedbitset::FixedBitSet;
use std::ops::Deref;
use std::rc::Rc;

/// A graph, with the results that a page asks about again and again.
pub(crate) struct Numbered {
    built: Rc<Built>,
    targets: Memo<Selection, FixedBitSet>,
    game: Memo<Aim, Solved>,
    field: Memo<(Aim, Handle), Attraction>,
    removals: Memo<(), Removed>,
    pub(super) backward: Memo<Aim, (Graph, Held)>,
    pub(super) matches: Memo<(String, bool), Matches>,
}

impl Deref for Numbered {
    type Target = Built;

    fn deref(&self) -> &Built {
        &self.built
    }
}

impl Numbered {
    pub(super) fn new(built: Built) -> Self {
        Numbered {
            built: Rc::new(built),
            targets: Memo::default(),
            game: Memo::default(),
            field: Memo::default(),
            removals: Memo::default(),
            backward: Memo::default(),
            matches: Memo::default(),
        }
    }

    fn targets(&self, selection: &Selection) -> Result<Rc<FixedBitSet>> {
        self.targets.get(selection.clone(), || self.select(selection))
    }

    pub(super) fn arena(&self, aim: &Aim) -> Result<Arena> {
        Ok(Arena { built: self.built.clone(), forcing: aim.forcing, targets: self.targets(&aim.targets)? })
    }
}

impl Space for Numbered {
    fn stepper(&self) -> &Stepper {
        self.built.stepper()
    }

    fn makeup(&self) -> Makeup {
        self.built.makeup()
    }

    fn naming(&self) -> Naming<'_> {
        self.built.naming()
    }

    fn node(&self, state: Handle) -> Result<Node> {
        self.built.node(state)
    }

    fn situation(&self, state: Handle) -> Situation {
        self.built.situation(state)
    }
}

impl Engine for Numbered {
    fn verify(&self) -> Result<Verification> {
        super::unless_slim()?;
        super::verify::verify(self.stepper(), self.graph(), &self.budget)
    }

    fn size(&self) -> Result<GraphSize> {
        let graph = self.graph();
        Ok(GraphSize { states: graph.states().into(), transitions: graph.transitions().into() })
    }

    fn is_empty(&self) -> bool {
        self.graph().states() == 0
    }

    fn count(&self, selection: &Selection) -> Result<Count> {
        Ok(self.targets(selection)?.count_ones(..).into())
    }

    fn has_any(&self, selection: &Selection) -> Result<bool> {
        Ok(!self.targets(selection)?.is_clear())
    }

    fn nearest(&self, selection: &Selection) -> Result<Option<Handle>> {
        // The numbering is breadth first.
        Ok(self.targets(selection)?.minimum().map(Handle::new))
    }

    fn is_starting(&self, state: Handle) -> Result<bool> {
        Ok(self.built.starting()?.contains(state.index()))
    }

    fn has_started(&self, state: Handle) -> Result<bool> {
        Ok(self.model.start.is_none() || self.built.started()?.contains(state.index()))
    }

    fn given_up(&self) -> Result<Option<GivenUp>> {
        self.built.given_up()
    }

    fn trace_to(&self, state: Handle) -> Result<FoldedWord> {
        Ok(shortest_word(self.graph(), state.index(), &self.budget)?.into_iter().collect())
    }

    fn predecessors(&self, state: Handle, most: usize) -> Result<Vec<Handle>> {
        let graph = self.graph();
        let leads_here = |&other: &usize| {
            self.budget.step("searching", other, graph.states());
            graph.targets(graph.edge_ids(other)).any(|target| target == state.index())
        };
        Ok((0..graph.states()).filter(leads_here).take(most).map(Handle::new).collect())
    }

    fn distances_to(&self, selection: &Selection) -> Result<Box<dyn Measure<u32> + '_>> {
        let held = self.budget.hold_each(self.graph().states(), 4)?;
        let distances = distances_to(self.graph(), &*self.targets(selection)?, &self.budget)?;
        Ok(Box::new(move |state: Handle| {
            let _held = &held;
            Ok(Some(distances[state.index()]).filter(|&distance| distance != NONE))
        }))
    }

    fn game(&self, aim: &Aim) -> Result<Rc<dyn Game>> {
        Ok(self.game.get(aim.clone(), || Solved::new(self.arena(aim)?))?)
    }

    fn field(&self, aim: &Aim, source: Handle) -> Result<Rc<dyn Field>> {
        Ok(self.field.get((aim.clone(), source), || Attraction::new(self.arena(aim)?, source.index()))?)
    }

    fn obstacles(&self, aim: &Aim, source: Handle, most: usize) -> Result<Obstacles> {
        field::obstacles(&self.arena(aim)?, source.index(), most)
    }

    #[cfg(feature = "symbolic")]
    fn partition(
        &self,
        among: &Selection,
        parts: &[crate::model::Coordinate],
        aim: &Aim,
        most: usize,
    ) -> Result<Option<crate::engine::Partition>> {
        super::partition::partition(self, among, parts, aim, most)
    }

    fn removals(&self) -> Result<Rc<dyn Removals>> {
        Ok(self.removals.get((), || {
            let (product, order) = RemovalOrder::new(&self.model, &self.budget)?;
            let built = Built::new(self.shared_stepper(), Content::Product(Box::new(product)), &self.budget)?;
            Ok(Removed { built, order })
        })?)
    }

    fn has_supervisor(&self, model: &Model, budget: &Budget) -> Result<bool> {
        Ok(synthesis::supervisor(model, budget)?.graph.states() > 0)
    }
}

struct Removed {
    built: Built,
    order: RemovalOrder,
}

impl Removals for Removed {
    fn space(&self) -> &dyn Space {
        &self.built
    }

    fn reason(&self, removed: Handle) -> Result<Removal> {
        let product = self.built.product().expect("removals are of a product");
        self.order.reason(product, &self.built, removed, &self.built.budget)
    }
}
