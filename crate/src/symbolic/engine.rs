//! A set of states behind the engine interface.

use super::field::{AttractionField, ForcibleSteps};
use super::game::SolvedGame;
use super::partition::partition;
use super::region::{DistanceMeasure, Region};
use super::removals::RemovalRounds;
use super::sets::{Events, Metric, StateSet};
use super::solver::Solver;
use super::verify::verify;
use crate::budget::Budget;
use crate::engine::{
    Aim, Count, Engine, Field, FoldedWord, Game, GivenUp, GraphSize, Handle, Makeup, Measure, Naming, Node,
    Obstacles, Partition, Policy, Removals, Selection, Sets, Space, Verification,
};
use crate::error::Result;
use crate::memo::Memo;
use crate::model::{Coordinate, EventId, Forcing, Model, Situation, Stepper};
use num_bigint::BigUint;
use std::rc::Rc;

const SEARCH: &str = "searching by sets";
/// The work of a side computation, for each state that it may explore.
const SIDE_WORK_PER_STATE: u64 = 20;

/// One stage of a model, with the latest answer of each kind.
pub(super) struct Symbolic<E: Solver> {
    region: Rc<Region<E>>,
    size: Memo<(), GraphSize>,
    game: Memo<Aim, SolvedGame<E>>,
    forcible: Memo<Aim, ForcibleSteps<E>>,
    field: Memo<(Aim, Handle), AttractionField<E>>,
    removals: Memo<(), RemovalRounds<E>>,
}

impl From<BigUint> for Count {
    fn from(count: BigUint) -> Self {
        Count::of_digits(count.to_string())
    }
}

impl<E: Solver> Symbolic<E> {
    pub fn new(region: Region<E>) -> Self {
        Symbolic {
            region: Rc::new(region),
            size: Memo::default(),
            game: Memo::default(),
            forcible: Memo::default(),
            field: Memo::default(),
            removals: Memo::default(),
        }
    }

    fn solved_game(&self, aim: &Aim) -> Result<Rc<SolvedGame<E>>> {
        self.game.get(aim.clone(), || SolvedGame::new(self.region.clone(), aim))
    }

    fn forcible_steps(&self, aim: &Aim) -> Result<Rc<ForcibleSteps<E>>> {
        self.forcible.get(aim.clone(), || ForcibleSteps::new(self.region.clone(), aim))
    }

    /// Names the work on a search of the graph, and gives the region to ask.
    fn begin_search(&self) -> &Region<E> {
        self.region.encoding.name_work(SEARCH);
        &self.region
    }

    /// The graph is deterministic, so an event has as many transitions as there are states where it can occur.
    fn count_graph(&self) -> Result<GraphSize> {
        let Region { encoding, states, safe, .. } = &*self.region;
        encoding.name_work("counting");

        let mut transitions = BigUint::ZERO;
        for event in self.model().event_ids() {
            transitions += states.and(&encoding.enabling(event, safe)?)?.count()?;
        }
        Ok(GraphSize { states: self.region.count(states)?, transitions: transitions.into() })
    }
}

impl<E: Solver> Space for Symbolic<E> {
    fn stepper(&self) -> &Stepper {
        self.region.stepper()
    }

    fn makeup(&self) -> Makeup {
        self.region.makeup()
    }

    fn node(&self, state: Handle) -> Result<Node> {
        self.region.node(state)
    }

    fn situation(&self, state: Handle) -> Situation {
        self.region.situation(state)
    }

    fn naming(&self) -> Naming<'_> {
        self.region.naming()
    }

    fn steady_ticks(&self, state: Handle) -> Result<u32> {
        self.region.steady_ticks(state)
    }

    fn after_ticks(&self, state: Handle, ticks: u32) -> Result<Handle> {
        self.region.after_ticks(state, ticks)
    }
}

impl<E: Solver> Engine for Symbolic<E> {
    fn sets(&self) -> Option<Sets> {
        Some(E::SETS)
    }

    fn begin_question(&self) {
        self.region.encoding.begin(SEARCH);
    }

    fn peak_nodes(&self) -> Option<usize> {
        Some(E::peak_nodes(&self.region))
    }

    fn cap_work(&self, more: u64) {
        self.region.encoding.cap_work(more);
    }

    fn has_passed_cap(&self) -> bool {
        self.region.encoding.has_passed_cap()
    }

    fn size(&self) -> Result<GraphSize> {
        let size = self.size.get((), || self.count_graph())?;
        Ok((*size).clone())
    }

    fn is_empty(&self) -> bool {
        self.region.states.is_empty()
    }

    fn count(&self, selection: &Selection) -> Result<Count> {
        let region = self.begin_search();
        region.count(&region.select(selection)?)
    }

    fn has_any(&self, selection: &Selection) -> Result<bool> {
        Ok(!self.begin_search().select(selection)?.is_empty())
    }

    fn nearest(&self, selection: &Selection) -> Result<Option<Handle>> {
        let region = self.begin_search();
        let selected = region.select(selection)?;
        let Some(state) = region.pick(&selected)? else { return Ok(None) };

        // Nothing is nearer than the initial state, or than the only one.
        if state == Handle::INITIAL || selected.is_subset(&region.point(state)?)? {
            return Ok(Some(state));
        }
        let goals = region.select_safe(selection)?;
        Ok(Some(region.run_to(Handle::INITIAL, goals, &region.safe)?.end))
    }

    fn is_starting(&self, state: Handle) -> Result<bool> {
        let region = self.begin_search();
        Ok(region.is_in(&*region.starting()?, state))
    }

    fn has_started(&self, state: Handle) -> Result<bool> {
        let region = self.begin_search();
        Ok(region.is_in(&*region.started()?, state))
    }

    fn given_up(&self) -> Result<Option<GivenUp>> {
        if self.model().start.is_none() {
            return Ok(None);
        }
        let region = self.begin_search();
        region.encoding.given_up(&*region.starting()?)
    }

    fn trace_to(&self, state: Handle) -> Result<FoldedWord> {
        let region = self.begin_search();
        Ok(region.run_to(Handle::INITIAL, region.point(state)?, &region.safe)?.word)
    }

    fn predecessors(&self, state: Handle, most: usize) -> Result<Vec<Handle>> {
        let region = self.begin_search();
        let point = region.point(state)?;
        let sources = region.encoding.leading_into(&point, Events::All, &region.states)?;
        region.some_of(sources, most)
    }

    fn distances_to(&self, selection: &Selection) -> Result<Box<dyn Measure<u32> + '_>> {
        let region = self.begin_search();
        let goals = region.select_safe(selection)?;

        // One closure tells which states have no distance. The search would have to run to its end for that.
        let backward = region.encoding.backward(Events::All)?;
        let coreachable = goals.closure(&backward, &region.safe)?;
        let distances = region.encoding.distances(goals, &coreachable, Metric::Steps, None)?;
        Ok(Box::new(DistanceMeasure::new(region, distances)))
    }

    fn game(&self, aim: &Aim) -> Result<Rc<dyn Game>> {
        Ok(self.solved_game(aim)?)
    }

    fn field(&self, aim: &Aim, source: Handle) -> Result<Rc<dyn Field>> {
        let compute = || AttractionField::new(self.forcible_steps(aim)?, source);
        Ok(self.field.get((aim.clone(), source), compute)?)
    }

    fn obstacles(&self, aim: &Aim, source: Handle, most: usize) -> Result<Obstacles> {
        self.forcible_steps(aim)?.obstacles(source, most)
    }

    fn partition(
        &self,
        among: &Selection,
        coordinates: &[Coordinate],
        aim: &Aim,
        most: usize,
    ) -> Result<Option<Partition>> {
        let game = self.solved_game(aim)?;
        partition(&self.region, among, coordinates, &game, most)
    }

    fn removals(&self) -> Result<Rc<dyn Removals>> {
        Ok(self.removals.get((), || RemovalRounds::new(self.region.encoding.clone()))?)
    }

    fn has_supervisor(&self, model: &Model, budget: &Budget) -> Result<bool> {
        let stepper = Rc::new(Stepper::new(Rc::new(model.clone())));
        let work = budget.limits.max_states as u64 * SIDE_WORK_PER_STATE;

        // Sets visit no states that could be counted, so this is booked as having used all that it may.
        budget.admit(budget.limits.max_states)?;
        E::has_supervisor(&stepper, budget, work)
    }

    fn verify(&self) -> Result<Verification> {
        verify(&self.region)
    }

    fn policy(&self, goals: &[EventId], forcing: Forcing) -> Result<Option<Policy>> {
        self.begin_question();
        E::policy(&self.region, goals, forcing)
    }
}
