//! Reads a question, and finds its source and targets in a stage.

use super::Workspace;
use super::ids::id_of;
use crate::analysis::Placed;
use crate::analysis::trace::{Word, follow, with_ticks};
use crate::engine::{Aim, Count, Engine, Handle, Makeup, Selection, Space, Stage};
use crate::error::{Error, Result};
use crate::language::{EventNames, folded_ticks, read_condition, split_word};
use crate::model::{EventId, Question, TICK, Term};
use crate::text::all_of;
use crate::wording;
use std::rc::Rc;

const MOST_LISTED_EVENTS: usize = 16;

/// Where a question starts.
pub(super) enum Source {
    /// Where a word leads from a state, or from the initial one.
    After(Option<usize>, Vec<(EventId, usize)>),
    Among(Selection),
}

impl Workspace {
    /// The state of the supervisor that a question starts from. Of those that meet a condition, it is the nearest.
    pub fn source(&self, question: &Question) -> Result<usize> {
        let source = self.read_source(question)?;
        let supervisor = self.engine(Stage::Supervisor)?;
        Ok(id_of(&*supervisor, self.find_source(&source, &*supervisor)?))
    }

    /// A trace that lacks only ticks, with those added, each as late as it can be. `None` if it is possible as it
    /// stands, or if a search of 200,000 steps does not find them.
    pub fn with_ticks(&self, trace: &str) -> Result<Option<String>> {
        let (word, supervisor) = (self.trace(trace)?, self.engine(Stage::Supervisor)?);
        let found = if supervisor.is_empty() { None } else { with_ticks(&*supervisor, &word, &self.budget)? };
        Ok(found.map(|events| self.model().folded_word(&events)))
    }

    /// How many states of a stage meet a condition.
    pub fn matching(&self, stage: Stage, condition: &str) -> Result<Count> {
        let (selection, engine) = self.selection_in(stage, condition)?;
        engine.count(&selection)
    }

    /// The id of a state of a stage that meets a condition, and that a shortest trace reaches.
    pub fn nearest(&self, stage: Stage, condition: &str) -> Result<Option<usize>> {
        let (selection, engine) = self.selection_in(stage, condition)?;
        Ok(engine.nearest(&selection)?.map(|state| id_of(&*engine, state)))
    }

    fn selection_in(&self, stage: Stage, condition: &str) -> Result<(Selection, Rc<dyn Engine>)> {
        let (selection, engine) = (self.selection(condition)?, self.engine(stage)?);
        if let Selection::Meeting(condition) = &selection {
            let makeup = if stage == Stage::Decentralized { Makeup::Nothing } else { engine.makeup() };
            makeup.check(self.model(), condition)?;
        }
        Ok((selection, engine))
    }

    fn selection(&self, condition: &str) -> Result<Selection> {
        let condition = read_condition(condition, self.model())?;
        Ok(if *condition == Term::Truth(true) { Selection::All } else { Selection::Meeting(condition) })
    }

    pub(super) fn read_source(&self, question: &Question) -> Result<Source> {
        let after = self.trace(&question.after)?;
        let given = [question.from.is_some(), !after.is_empty(), question.condition.is_some()];
        if given.iter().filter(|&&is_given| is_given).count() > 1 {
            return Err(Error::Input(
                "the question has two sources: give one of a trace, a state and a condition".into(),
            ));
        }
        match &question.condition {
            Some(condition) => self.selection(condition).map(Source::Among),
            None => Ok(Source::After(question.from, after)),
        }
    }

    fn find_source(&self, source: &Source, supervisor: &dyn Engine) -> Result<Handle> {
        match source {
            Source::After(from, word) => self.follow(
                supervisor,
                self.existing(supervisor, Stage::Supervisor, from.unwrap_or(0))?,
                word,
            ),
            Source::Among(selection) => supervisor.nearest(selection)?.ok_or_else(|| unmet("source")),
        }
    }

    /// `None` when the supervisor is empty.
    pub(super) fn place(&self, question: &Question, stage: Stage) -> Result<Option<Placed>> {
        self.place_by(question, stage, false, |_, source, supervisor, _| self.find_source(source, supervisor))
    }

    /// The same in the supervisor, for what needs the whole numbered graph.
    pub(super) fn place_numbered(&self, question: &Question) -> Result<Option<Placed>> {
        self.place_by(question, Stage::Supervisor, true, |_, source, supervisor, _| {
            self.find_source(source, supervisor)
        })
    }

    /// The same, where `find` picks the source in the supervisor.
    pub(super) fn place_by(
        &self,
        question: &Question,
        stage: Stage,
        needs_numbers: bool,
        find: impl FnOnce(&Self, &Source, &dyn Engine, &Aim) -> Result<Handle>,
    ) -> Result<Option<Placed>> {
        let event = question.event.as_deref().map(|name| self.event(name)).transpose()?;
        let reach = question.reach.as_deref().map(|condition| self.selection(condition)).transpose()?;
        let start = self.read_source(question)?;
        if event.is_none() && question.to.is_none() && reach.is_none() {
            return Err(Error::Input(
                "the question has no target: name an event, a state or a condition".into(),
            ));
        } else if question.to.is_some() && reach.is_some() {
            return Err(Error::Input(
                "the question has two targets: give a state or a condition, not both".into(),
            ));
        } else if !matches!(stage, Stage::Supervisor | Stage::Projected | Stage::Decentralized) {
            return Err(Error::Input(
                "questions are asked of the supervisor, its projection or the decentralized loop".into(),
            ));
        }
        let supervisor: Rc<dyn Engine> = match needs_numbers || stage != Stage::Supervisor {
            true => self.numbered(Stage::Supervisor)?,
            false => self.engine(Stage::Supervisor)?,
        };
        if supervisor.is_empty() {
            return Ok(None);
        }
        let wanted = event.filter(|_| question.to.is_none() && reach.is_none());
        let targets = match (wanted, reach) {
            (Some(event), _) => Selection::Enabling(event),
            (_, Some(selection)) if supervisor.count(&selection)?.is_zero() => return Err(unmet("target")),
            (_, Some(selection)) => selection,
            _ => Selection::Among(
                [self.existing(&*supervisor, Stage::Supervisor, question.to.unwrap_or_default())?].into(),
            ),
        };
        let aim = Aim { targets, forcing: question.forcing };
        let source = find(self, &start, &*supervisor, &aim)?;
        let placed = Placed { engine: supervisor, source, wanted, aim, budget: self.budget.clone() };
        if stage == Stage::Supervisor {
            Ok(Some(placed))
        } else {
            self.carry_over(placed, &start, stage).map(Some)
        }
    }

    /// Another stage has other states, so each is carried over by a word that leads to it.
    fn carry_over(&self, mut placed: Placed, start: &Source, stage: Stage) -> Result<Placed> {
        let (supervisor, other) = (self.numbered(Stage::Supervisor)?, self.numbered(stage)?);
        let has_tick = stage != Stage::Projected;
        placed.source = match start {
            Source::After(None, word) => {
                let kept: Vec<_> =
                    word.iter().copied().filter(|&(event, _)| has_tick || event != TICK).collect();
                self.follow(&*other, Handle::INITIAL, &kept)?
            }
            _ => supervisor.carry_over(&Selection::Among([placed.source].into()), &other, has_tick)?[0],
        };
        if placed.wanted.is_none() {
            placed.aim.targets =
                Selection::Among(supervisor.carry_over(&placed.aim.targets, &other, has_tick)?.into());
        }
        Ok(Placed { engine: other, ..placed })
    }

    pub(super) fn find_worst(&self, source: &Source, supervisor: &dyn Engine, aim: &Aim) -> Result<Handle> {
        let Source::Among(selection) = source else { return self.find_source(source, supervisor) };
        if supervisor.count(selection)?.is_zero() {
            return Err(unmet("source"));
        }
        let survey = supervisor.game(aim)?.survey(selection)?;
        survey.loser.or(survey.slowest).ok_or_else(|| unmet("source"))
    }

    /// Takes the name with or without its backticks.
    pub(super) fn event(&self, name: &str) -> Result<EventId> {
        let names = EventNames::new(&self.model().events);
        match (names.get(name), &split_word(name)[..]) {
            (Some(event), _) => Ok(event),
            (None, [(only, 1)]) => find(&names, only),
            (None, _) => find(&names, name),
        }
    }

    fn trace(&self, typed: &str) -> Result<Vec<(EventId, usize)>> {
        let names = EventNames::new(&self.model().events);
        split_word(typed).iter().map(|(name, times)| Ok((find(&names, name)?, *times))).collect()
    }

    /// Each entry is a name, or a folded wait.
    pub(super) fn word(&self, entries: &[String]) -> Result<Vec<(EventId, usize)>> {
        let names = EventNames::new(&self.model().events);
        let entry = |entry: &String| match (names.get(entry), folded_ticks(entry)) {
            (None, Some(times)) => Ok((TICK, times)),
            _ => Ok((find(&names, entry)?, 1)),
        };
        entries.iter().map(entry).collect()
    }

    fn follow(&self, space: &dyn Space, state: Handle, word: &Word) -> Result<Handle> {
        follow(space, state, word, &self.budget, |_, _, _| Ok(()))?
            .map_err(|stuck| wording::stuck(space, stuck))
    }
}

fn unmet(part: &str) -> Error {
    Error::Input(format!("no state of the supervisor meets the condition of the {part}"))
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
