//! Reads a question, and finds its source and targets in a stage.

use super::Workspace;
use super::ids::id_of;
use super::start::no_source;
use crate::analysis::Placed;
use crate::analysis::missing_ticks::with_ticks;
use crate::analysis::trace::follow;
use crate::engine::{Aim, Count, Engine, Handle, Makeup, Selection, Space, Stage, Word};
use crate::error::{Error, Result};
use crate::language::typed::trace_text;
use crate::language::{EventNames, folded_ticks, read_condition, split_word};
use crate::model::{EventId, Forcing, Question, TICK, Term};
use crate::text::all_of;
use crate::wording;
use std::rc::Rc;

const MOST_LISTED_EVENTS: usize = 16;

/// Where a question starts.
#[derive(Clone)]
pub(super) enum Source {
    /// Where a word leads from a state, or from the initial one.
    After {
        from: Option<usize>,
        word: Vec<(EventId, usize)>,
    },
    Among(Selection),
}

/// Where a question wants to be.
enum Target {
    /// Wherever this event can occur.
    Enabling(EventId),
    State(usize),
    Among(Selection),
}

/// A question whose names and conditions have been read. That takes no graph.
struct Posed {
    source: Source,
    target: Target,
    forcing: Forcing,
}

impl Workspace {
    /// The state of the supervisor that a question starts from. Of those that meet a condition, and of the starting
    /// states, it is the nearest.
    pub fn source(&self, question: &Question) -> Result<usize> {
        self.ask(Stage::Supervisor, || {
            let source = self.read_source(question)?;
            let supervisor = self.engine(Stage::Supervisor)?;
            let source = self.settled(source, &*supervisor)?;
            Ok(id_of(&*supervisor, self.find_source(&source, &*supervisor)?))
        })
    }

    /// The nearest state of the supervisor that meets the condition of a question's target.
    pub fn target(&self, condition: &str) -> Result<usize> {
        self.nearest(Stage::Supervisor, condition)?.ok_or_else(no_target)
    }

    /// A trace that lacks only ticks, with those added, each as late as it can be. `None` if it is possible as it
    /// stands, or if a search of 200,000 steps does not find them. On zones a steady wait is one such step.
    pub fn with_ticks(&self, trace: &str) -> Result<Option<String>> {
        self.ask(Stage::Supervisor, || {
            let word = self.trace(trace)?;
            let supervisor = self.engine(Stage::Supervisor)?;
            if supervisor.is_empty() {
                return Ok(None);
            }
            let mended = with_ticks(&*supervisor, &word, &self.budget)?;
            Ok(mended.map(|mended| trace_text(self.model(), &mended)))
        })
    }

    /// How many states of a stage meet a condition.
    pub fn matching(&self, stage: Stage, condition: &str) -> Result<Count> {
        self.ask(stage, || {
            let (selection, engine) = self.selection_in(stage, condition)?;
            engine.count(&selection)
        })
    }

    /// The id of a state of a stage that meets a condition, and that a shortest trace reaches.
    pub fn nearest(&self, stage: Stage, condition: &str) -> Result<Option<usize>> {
        self.ask(stage, || {
            let (selection, engine) = self.selection_in(stage, condition)?;
            Ok(engine.nearest(&selection)?.map(|state| id_of(&*engine, state)))
        })
    }

    fn selection_in(&self, stage: Stage, condition: &str) -> Result<(Selection, Rc<dyn Engine>)> {
        let selection = self.selection(condition)?;
        let engine = self.engine(stage)?;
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
            None => Ok(Source::After { from: question.from, word: after }),
        }
    }

    fn read_question(&self, question: &Question) -> Result<Posed> {
        let event = question.event.as_deref().map(|name| self.event(name)).transpose()?;
        let reach = question.reach.as_deref().map(|condition| self.selection(condition)).transpose()?;
        let source = self.read_source(question)?;
        let target = match (question.to, reach, event) {
            (Some(state), None, _) => Target::State(state),
            (None, Some(selection), _) => Target::Among(selection),
            (None, None, Some(event)) => Target::Enabling(event),
            (None, None, None) => {
                let message = "the question has no target: name an event, a state or a condition";
                return Err(Error::Input(message.into()));
            }
            (Some(_), Some(_), _) => {
                let message = "the question has two targets: give a state or a condition, not both";
                return Err(Error::Input(message.into()));
            }
        };
        Ok(Posed { source, target, forcing: question.forcing })
    }

    /// Of the states that meet a condition, it is the nearest.
    pub(super) fn find_source(&self, source: &Source, supervisor: &dyn Engine) -> Result<Handle> {
        match source {
            Source::After { from, word } => {
                let start = self.existing(supervisor, Stage::Supervisor, from.unwrap_or(0))?;
                self.follow(supervisor, start, word)
            }
            Source::Among(selection) => supervisor.nearest(selection)?.ok_or_else(|| no_source(selection)),
        }
    }

    /// Of the states that meet a condition, it is one that loses, or else one that takes the most ticks.
    fn find_worst(&self, source: &Source, supervisor: &dyn Engine, aim: &Aim) -> Result<Handle> {
        let Source::Among(selection) = source else { return self.find_source(source, supervisor) };
        if !supervisor.has_any(selection)? {
            return Err(no_source(selection));
        }
        let survey = supervisor.game(aim)?.survey(selection)?;
        survey.loser.or(survey.slowest).ok_or_else(|| no_source(selection))
    }

    fn find_targets(&self, target: &Target, supervisor: &dyn Engine) -> Result<Selection> {
        match target {
            Target::Enabling(event) => Ok(Selection::Enabling(*event)),
            Target::State(id) => {
                Ok(Selection::Among([self.existing(supervisor, Stage::Supervisor, *id)?].into()))
            }
            Target::Among(selection) if !supervisor.has_any(selection)? => Err(no_target()),
            Target::Among(selection) => Ok(selection.clone()),
        }
    }

    /// Finds a question's source and targets in a stage. `None` when the supervisor is empty.
    pub(super) fn place(&self, question: &Question, stage: Stage) -> Result<Option<Placed>> {
        let posed = self.read_question(question)?;
        match stage {
            Stage::Supervisor => self.place_in(self.engine(stage)?, &posed),
            Stage::Projected | Stage::Decentralized => {
                let placed = self.place_in(self.numbered(Stage::Supervisor)?, &posed)?;
                placed.map(|placed| self.carry_over(placed, &posed.source, stage)).transpose()
            }
            _ => Err(Error::Input(
                "questions are asked of the supervisor, its projection or the decentralized loop".into(),
            )),
        }
    }

    /// The same in the supervisor, for what needs the whole numbered graph.
    pub(super) fn place_numbered(&self, question: &Question) -> Result<Option<Placed>> {
        let posed = self.read_question(question)?;
        self.place_in(self.numbered(Stage::Supervisor)?, &posed)
    }

    /// The same in the supervisor, from the worst of the states that the source stands for.
    pub(super) fn place_worst(&self, question: &Question) -> Result<Option<Placed>> {
        let posed = self.read_question(question)?;
        let Some(placed) = self.aim_in(self.engine(Stage::Supervisor)?, &posed)? else { return Ok(None) };
        let source = self.settled(posed.source, &*placed.engine)?;
        let source = self.find_worst(&source, &*placed.engine, &placed.aim)?;
        Ok(Some(Placed { source, ..placed }))
    }

    /// The same in the supervisor, for what needs no source.
    #[cfg(feature = "symbolic")]
    pub(super) fn place_targets(&self, question: &Question) -> Result<Option<Placed>> {
        let posed = self.read_question(question)?;
        self.aim_in(self.engine(Stage::Supervisor)?, &posed)
    }

    fn place_in(&self, supervisor: Rc<dyn Engine>, posed: &Posed) -> Result<Option<Placed>> {
        let Some(placed) = self.aim_in(supervisor, posed)? else { return Ok(None) };
        let source = self.settled(posed.source.clone(), &*placed.engine)?;
        let source = self.find_source(&source, &*placed.engine)?;
        Ok(Some(Placed { source, ..placed }))
    }

    /// Finds the targets, and leaves the source at the initial state.
    fn aim_in(&self, supervisor: Rc<dyn Engine>, posed: &Posed) -> Result<Option<Placed>> {
        if supervisor.is_empty() {
            return Ok(None);
        }
        let aim = Aim { targets: self.find_targets(&posed.target, &*supervisor)?, forcing: posed.forcing };
        let wanted = match posed.target {
            Target::Enabling(event) => Some(event),
            Target::State(_) | Target::Among(_) => None,
        };
        Ok(Some(Placed {
            engine: supervisor,
            source: Handle::INITIAL,
            wanted,
            aim,
            budget: self.budget.clone(),
        }))
    }

    /// Another stage has other states, so each is carried over by a word that leads to it.
    fn carry_over(&self, mut placed: Placed, start: &Source, stage: Stage) -> Result<Placed> {
        let supervisor = self.numbered(Stage::Supervisor)?;
        let other = self.numbered(stage)?;
        let has_tick = stage != Stage::Projected;
        placed.source = match self.settled(start.clone(), &*supervisor)? {
            Source::After { from: None, mut word } => {
                word.retain(|&(event, _)| has_tick || event != TICK);
                self.follow(&*other, Handle::INITIAL, &word)?
            }
            _ => supervisor.carry_over(&Selection::Among([placed.source].into()), &other, has_tick)?[0],
        };
        if placed.wanted.is_none() {
            let targets = supervisor.carry_over(&placed.aim.targets, &other, has_tick)?;
            placed.aim.targets = Selection::Among(targets.into());
        }
        Ok(Placed { engine: other, ..placed })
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
        follow(space, state, word, &self.budget, None)?.map_err(|stuck| wording::stuck(space, stuck))
    }
}

pub(super) fn starts_at_target(Placed { engine, source, aim, .. }: &Placed) -> Result<bool> {
    Ok(aim.targets.contains(&**engine, *source, &engine.node(*source)?))
}

fn no_target() -> Error {
    Error::Input("no state of the supervisor meets the condition of the target".into())
}

fn find(names: &EventNames, name: &str) -> Result<EventId> {
    if let Some(event) = names.get(name) {
        return Ok(event);
    }
    let help = match names.suggest(name) {
        Some(near) => format!("; did you mean `{near}`?"),
        None if (1..=MOST_LISTED_EVENTS).contains(&names.declared().len()) => {
            format!("; the model has {}", all_of(names.declared().map(|name| format!("`{name}`"))))
        }
        None => String::new(),
    };
    Err(Error::Input(format!("unknown event `{name}`{help}")))
}
