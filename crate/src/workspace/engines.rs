//! Which engine holds each stage.

use super::Workspace;
use crate::choice::{Candidate, Seat};
use crate::engine::{Count, Engine, EngineKind, GraphSize, Handle, Selection, Sets, Stage};
use crate::error::{Error, Result};
use crate::explicit::{DeadlineGraph, Numbered};
use std::rc::Rc;

data! {
    /// How large a graph is, exactly.
    pub struct Counts {
        /// The engine that holds it.
        pub engine: EngineKind,
        /// How that stores its sets, if it is the symbolic one. This is serialised only then.
        #[serde(skip_serializing_if = "Option::is_none")]
        #[cfg_attr(feature = "typescript", tsify(optional))]
        pub sets: Option<Sets>,
        /// 0 for an empty supervisor.
        pub states: Count,
        /// Those on `tick` among them.
        pub transitions: Count,
        /// On the symbolic engine, the most nodes of diagrams, or the most zones, that it has had so far.
        pub peak_nodes: Option<usize>,
    }

    /// How a graph is stored: all that is known of it without counting.
    #[derive(Copy, Default)]
    pub struct Storage {
        /// The engine that holds it.
        pub engine: EngineKind,
        /// How that stores its sets, if it is the symbolic one.
        pub sets: Option<Sets>,
        /// On the symbolic engine, the most nodes of diagrams, or the most zones, that it has had so far.
        pub peak_nodes: Option<usize>,
        /// Whether it has no states.
        pub empty: bool,
    }
}

impl Workspace {
    /// Builds a stage, unless it has been built, and counts it exactly.
    pub fn count(&self, stage: Stage) -> Result<Counts> {
        let GraphSize { states, transitions } = self.ask(stage, || self.engine(stage)?.size())?;
        let Storage { engine, sets, peak_nodes, .. } = self.storage(stage)?;
        Ok(Counts { engine, sets, states, transitions, peak_nodes })
    }

    /// Builds a stage, unless it has been built, and counts nothing. Under `auto`, a later question may change how it
    /// is stored.
    pub fn storage(&self, stage: Stage) -> Result<Storage> {
        let engine = self.engine(stage)?;
        Ok(Storage {
            engine: engine.kind(),
            sets: engine.sets(),
            peak_nodes: engine.peak_nodes(),
            empty: engine.is_empty(),
        })
    }

    /// Builds a stage, unless it has been built, and tells which engine holds it. Under `auto`, a later question may
    /// change that.
    pub fn engine_of(&self, stage: Stage) -> Result<EngineKind> {
        Ok(self.engine(stage)?.kind())
    }

    /// For the tests, so that `auto` has to choose on small models: it is sure to keep the explicit engine only up to
    /// `extended_states`, and gives the symbolic one `work_per_step` times its usual work. This is no stable interface.
    #[cfg(feature = "symbolic")]
    #[doc(hidden)]
    pub fn set_thresholds(&mut self, extended_states: usize, work_per_step: std::num::NonZeroU64) {
        self.thresholds = crate::choice::Thresholds { extended_states, work_per_step: work_per_step.get() };
    }

    pub(super) fn engine(&self, stage: Stage) -> Result<Rc<dyn Engine>> {
        if let Some(deadline) = DeadlineGraph::of(stage, &self.stepper, &self.budget) {
            return Ok(Rc::new(deadline));
        }
        match self.candidate(stage) {
            Some(candidate) => self.seat(stage).engine(&candidate),
            None => Ok(self.numbered(stage)?),
        }
    }

    /// Whether the answers of this engine go without their counts.
    pub(super) fn skips_counts(&self, engine: &dyn Engine) -> bool {
        self.settings.uncounted && engine.sets() == Some(Sets::Zones)
    }

    /// Answers a question that works on the engine of a stage. Under `auto` it may be asked again, on another engine.
    #[cfg_attr(not(feature = "symbolic"), expect(unused_variables, reason = "there is no other engine"))]
    pub(super) fn ask<T>(&self, stage: Stage, question: impl Fn() -> Result<T>) -> Result<T> {
        #[cfg(feature = "symbolic")]
        if let Some(candidate) = self.candidate(stage) {
            return self.seat(stage).ask(&candidate, &question);
        }
        question()
    }

    /// In the numbered graph that holds a stage: the state that an earlier engine gave this handle to.
    pub(super) fn carried(&self, stage: Stage, former: Handle) -> Option<Handle> {
        self.seat(stage).carried(former)
    }

    fn seat(&self, stage: Stage) -> Rc<Seat> {
        self.seats.borrow_mut().entry(stage).or_default().clone()
    }

    /// `None` for a stage that only the explicit engine can hold.
    fn candidate(&self, stage: Stage) -> Option<Candidate<'_>> {
        Some(Candidate {
            stage,
            makeup: stage.product()?,
            wanted: self.settings.engine,
            budget: &self.budget,
            stages: &self.stages,
            stepper: &self.stepper,
            #[cfg(feature = "symbolic")]
            thresholds: self.thresholds,
        })
    }

    /// For what needs the whole numbered graph.
    pub(super) fn numbered(&self, stage: Stage) -> Result<Rc<Numbered>> {
        let whole = match stage {
            Stage::Block(_) => return self.stages.get(stage),
            Stage::Activity | Stage::Timed | Stage::Supervisor => stage,
            // These are made from the supervisor.
            Stage::Projected | Stage::Decentralized | Stage::Local(_) => Stage::Supervisor,
        };
        if self.engine_of(whole)? == EngineKind::Symbolic {
            let states = self.ask(whole, || self.engine(whole)?.count(&Selection::All))?;
            let limit = self.budget.limits.max_states;
            if states.saturated() > limit {
                return Err(Error::unnumbered(states, limit));
            }
            // The graph may fit only once the diagrams are gone.
            self.ask(whole, || self.engine(whole).and_then(|_| self.stages.get(whole)))?;
        }
        self.stages.get(stage)
    }
}
