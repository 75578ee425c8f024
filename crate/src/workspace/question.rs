//! Finds a question's source and targets in a stage.

use super::states::existing;
use super::{Built, Stage, Workspace};
use crate::automaton::{Edge, Graph, StateId};
use crate::error::{Error, Result};
use crate::model::{EventId, EventNames, Forcing, Question, split_word};
use crate::reconfigure::{self, Arena};
use crate::text::either;
use fixedbitset::FixedBitSet;
use std::rc::Rc;

/// A question, placed in a graph that is not empty.
pub(super) struct Placed {
    pub built: Rc<Built>,
    pub source: StateId,
    pub event: Option<EventId>,
    pub targets: FixedBitSet,
    forcing: Forcing,
}

impl Workspace {
    pub(super) fn arena<'a>(&'a self, placed: &'a Placed) -> Arena<'a> {
        Arena {
            graph: placed.built.graph(),
            events: &self.model.events,
            forcing: placed.forcing,
            targets: &placed.targets,
        }
    }

    /// `None` when the supervisor is empty.
    pub(super) fn place(&self, question: &Question, stage: Stage) -> Result<Option<Placed>> {
        let event = question.event.as_deref().map(|name| self.event(name)).transpose()?;
        let after = self.word(&question.after)?;
        if event.is_none() && question.to.is_none() {
            return Err(Error::Input("the question has no target: name an event or a state".into()));
        }
        if question.from.is_some() && !after.is_empty() {
            return Err(Error::Input(
                "the question has two sources: give a trace or a state, not both".into(),
            ));
        }
        let built = self.build(stage)?;
        let graph = built.graph();
        if graph.states() == 0 {
            return Ok(None);
        }
        let source = match question.from {
            Some(state) => existing(graph, state)?,
            None => self.follow(graph, 0, &after)?.last().map_or(0, |edge| edge.target),
        };
        let chosen = question.to.map(|state| existing(graph, state)).transpose()?;
        let targets = reconfigure::targets(graph, event, chosen);
        Ok(Some(Placed { built, source, event, targets, forcing: question.forcing }))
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

    pub(super) fn word(&self, text: &str) -> Result<Vec<EventId>> {
        let names = EventNames::new(&self.model.events);
        split_word(text).iter().map(|name| find(&names, name)).collect()
    }

    pub(super) fn follow(&self, graph: &Graph, mut state: StateId, word: &[EventId]) -> Result<Vec<Edge>> {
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

fn find(names: &EventNames, name: &str) -> Result<EventId> {
    names.get(name).ok_or_else(|| {
        let help = names.suggest(name).map(|near| format!("; did you mean `{near}`?")).unwrap_or_default();
        Error::Input(format!("unknown event `{name}`{help}"))
    })
}
