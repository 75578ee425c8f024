//! Finds a question's source and targets in a stage.

use super::states::existing;
use super::{Built, Stage, Workspace};
use crate::analysis::field::Field;
use crate::analysis::game::Game;
use crate::analysis::{self, Arena};
use crate::error::{Error, Result};
use crate::explicit::graph::search::shortest_word;
use crate::explicit::graph::{Edge, Graph, StateNumber};
use crate::language::{EventNames, split_word};
use crate::model::{EventId, Forcing, Question, TICK};
use crate::text::{all_of, either};
use fixedbitset::FixedBitSet;
use std::rc::Rc;

const MOST_LISTED_EVENTS: usize = 16;

/// A question, placed in a graph that is not empty.
pub(super) struct Placed {
    pub built: Rc<Built>,
    pub source: StateNumber,
    pub event: Option<EventId>,
    pub targets: Rc<FixedBitSet>,
    pub aim: Aim,
    pub forcing: Forcing,
}

/// What decides the targets: the stage, the event and the chosen state.
pub(super) type Aim = (Stage, Option<EventId>, Option<StateNumber>);

impl Workspace {
    pub(super) fn arena<'a>(&'a self, placed: &'a Placed) -> Arena<'a> {
        Arena {
            graph: placed.built.graph(),
            events: &self.model.events,
            forcing: placed.forcing,
            targets: &placed.targets,
        }
    }

    /// The state of the supervisor that a question starts from.
    pub fn source(&self, question: &Question) -> Result<usize> {
        let after = self.events(&split_word(&question.after))?;
        if question.from.is_some() && !after.is_empty() {
            return Err(Error::Input(
                "the question has two sources: give a trace or a state, not both".into(),
            ));
        }
        let supervisor = self.build(Stage::Supervisor)?;
        let start = existing(supervisor.graph(), question.from.unwrap_or(0))?;
        Ok(self.follow(supervisor.graph(), start, &after)?.last().map_or(start, |edge| edge.target))
    }

    /// `None` when the supervisor is empty.
    pub(super) fn place(&self, question: &Question, stage: Stage) -> Result<Option<Placed>> {
        let event = question.event.as_deref().map(|name| self.event(name)).transpose()?;
        let after = self.events(&split_word(&question.after))?;
        if event.is_none() && question.to.is_none() {
            return Err(Error::Input("the question has no target: name an event or a state".into()));
        }
        if !matches!(stage, Stage::Supervisor | Stage::Projected | Stage::Decentralized) {
            return Err(Error::Input(
                "questions are asked of the supervisor, its projection or the decentralized loop".into(),
            ));
        }
        let supervisor = self.build(Stage::Supervisor)?;
        let supervisor = supervisor.graph();
        if supervisor.states() == 0 {
            return Ok(None);
        }
        let source = self.source(question)?;
        let chosen = question.to.map(|state| existing(supervisor, state)).transpose()?;
        let built = self.build(stage)?;
        // Another stage has other numbers, so a state is carried over by a word that leads to it.
        let carried = |state: StateNumber, word: &[EventId]| {
            if stage == Stage::Supervisor {
                return Ok(state);
            }
            let mut word =
                if word.is_empty() { shortest_word(supervisor, state, &self.budget)? } else { word.to_vec() };
            word.retain(|&event| event != TICK || stage != Stage::Projected);
            self.follow(built.graph(), 0, &word).map(|run| end_of(&run))
        };
        let (source, chosen) =
            (carried(source, &after)?, chosen.map(|state| carried(state, &[])).transpose()?);
        let aim = (stage, event, chosen);
        let targets = self.memos.targets.get(aim, || Ok(analysis::targets(built.graph(), event, chosen)))?;
        Ok(Some(Placed { built, source, event, targets, aim, forcing: question.forcing }))
    }

    pub(super) fn field(&self, placed: &Placed) -> Result<Rc<Field>> {
        let key = (placed.aim, placed.forcing, placed.source);
        self.memos.field.get(key, || Field::new(&self.arena(placed), placed.source, &self.budget))
    }

    pub(super) fn game(&self, placed: &Placed) -> Result<Rc<Game>> {
        self.memos.game.get((placed.aim, placed.forcing), || Game::solve(&self.arena(placed), &self.budget))
    }

    /// Takes the name with or without its backticks.
    pub(super) fn event(&self, name: &str) -> Result<EventId> {
        let names = EventNames::new(&self.model.events);
        match (names.get(name), &split_word(name)[..]) {
            (Some(event), _) => Ok(event),
            (None, [only]) => find(&names, only),
            (None, _) => find(&names, name),
        }
    }

    pub(super) fn events(&self, word: &[String]) -> Result<Vec<EventId>> {
        let names = EventNames::new(&self.model.events);
        word.iter().map(|name| find(&names, name)).collect()
    }

    pub(super) fn follow(
        &self,
        graph: &Graph,
        mut state: StateNumber,
        word: &[EventId],
    ) -> Result<Vec<Edge>> {
        let step = |(index, &event): (usize, &EventId)| {
            let Some(target) = graph.step(state, event) else {
                let possible = graph.edges(state).map(|edge| format!("`{}`", self.model.name(edge.event)));
                let possible = if possible.len() == 0 {
                    "nothing".to_owned()
                } else {
                    format!("only {}", either(possible))
                };
                let (name, place) = (self.model.name(event), index + 1);
                return Err(Error::Input(format!(
                    "event {place} of the trace, `{name}`, cannot occur in state {state}: {possible} can"
                )));
            };
            state = target;
            Ok(Edge { event, target })
        };
        word.iter().enumerate().map(step).collect()
    }
}

fn end_of(run: &[Edge]) -> StateNumber {
    run.last().map_or(0, |edge| edge.target)
}

fn find(names: &EventNames, name: &str) -> Result<EventId> {
    names.get(name).ok_or_else(|| {
        let help = match names.suggest(name) {
            Some(near) => format!("; did you mean `{near}`?"),
            None if (1..=MOST_LISTED_EVENTS).contains(&names.declared().len()) => {
                format!("; the model has {}", all_of(names.declared().map(|name| format!("`{name}`"))))
            }
            None => String::new(),
        };
        Error::Input(format!("unknown event `{name}`{help}"))
    })
}
