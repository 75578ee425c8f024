//! Decentralized control: the local automata, and paths replayed on them.

use super::{Ranking, Size, Solution, Workspace};
use crate::engine::Stage;
use crate::error::{Error, Result};
use crate::explicit::graph::compare::same_languages;
use crate::explicit::localize::LocalKind;
use crate::language::read_condition;
use crate::model::{EventId, Problem, Question};
use crate::wording::comparisons::{self, Team};

data! {
    /// The supervisor as a team of small automata.
    pub struct Localization {
        /// The plant under them has the supervisor's closed and marked languages. Checked on every run,
        /// and false for an empty supervisor, which no team can stand for.
        pub equivalent: bool,
        /// The controllers, and then the preemptors.
        pub locals: Vec<Local>,
        /// The size of the supervisor.
        pub supervisor: Size,
        /// The size of the plant under the local automata.
        pub closed_loop: Size,
    }

    /// One local automaton.
    pub struct Local {
        /// The name of its block.
        pub name: String,
        /// `None` for a marker.
        pub event: Option<String>,
        /// What it is in charge of.
        pub kind: LocalKind,
        /// How many states it has.
        pub states: usize,
        /// The events that it must hear of.
        pub alphabet: Vec<String>,
    }

    /// A solution on the decentralized closed loop, held against the centralized one.
    pub struct Decentralized {
        /// The paths of the closed loop.
        pub solution: Solution,
        /// For each path, one replay for each local automaton.
        pub replays: Vec<Vec<Replay>>,
        /// Both have the same best cost or no path, the languages are equal, and every replay is accepted.
        pub agree: bool,
        /// The comparison in words.
        pub report: String,
    }

    /// A path, and then the wanted event, as one local automaton sees them.
    pub struct Replay {
        /// The name of the local automaton.
        pub local: String,
        /// Its state at the source, and after each event that moves it.
        pub states: Vec<usize>,
        /// It refuses none of the events.
        pub accepted: bool,
    }
}

impl Workspace {
    /// Splits the supervisor into local automata, and checks the result.
    pub fn localize(&self) -> Result<Localization> {
        self.numbered(Stage::Supervisor)?;
        let localized = self.stages.localized()?;
        let (supervisor, closed_loop) =
            (self.numbered(Stage::Supervisor)?, self.numbered(Stage::Decentralized)?);
        let locals = localized.model.blocks[localized.first()..].iter().zip(&localized.duties);
        let locals = locals.map(|(block, &(kind, event))| Local {
            name: block.name.clone(),
            event: event.map(|event| self.model().name(event)),
            kind,
            states: block.states.len(),
            alphabet: self.model().names(block.alphabet.iter().copied()),
        });
        Ok(Localization {
            equivalent: supervisor.graph().states() > 0
                && same_languages(supervisor.graph(), closed_loop.graph(), &self.budget)?,
            locals: locals.collect(),
            supervisor: self.size(Stage::Supervisor)?,
            closed_loop: self.size(Stage::Decentralized)?,
        })
    }

    /// The same events and plant as `.tdes` text, with the local automata as the only specs.
    pub fn localized_text(&self) -> Result<String> {
        if self.numbered(Stage::Supervisor)?.graph().states() == 0 {
            return Err(Error::Input("the supervisor is empty, so it has no local automata".into()));
        }
        let mut model = (*self.stages.localized()?.model).clone();
        // State numbers are those of this supervisor, and would mean something else in the new model.
        // A condition may read a spec, which is gone.
        let mut problems = std::mem::take(&mut model.problems);
        problems.retain(|Problem { question, .. }| {
            let mut conditions = question.condition.iter().chain(&question.reach);
            question.from.or(question.to).is_none()
                && conditions.all(|text| read_condition(text, &model).is_ok())
        });
        model.problems = problems;
        Ok(model.to_string())
    }

    /// Solves on the decentralized closed loop, whatever `ranking.on` says.
    pub fn solve_decentralized(&self, question: &Question, ranking: &Ranking) -> Result<Decentralized> {
        let central = self.solve(question, &Ranking { on: Stage::Supervisor, ..*ranking })?;
        let solution = self.solve(question, &Ranking { on: Stage::Decentralized, ..*ranking })?;
        let localization = self.localize()?;
        let mut replays = Vec::new();
        if let Some(placed) = self.place(question, Stage::Decentralized)? {
            let lead = placed.engine.trace_to(placed.source)?;
            for path in &solution.paths {
                let word: Vec<_> = self.spelt_out(path)?.into_iter().chain(placed.wanted).collect();
                replays.push(self.replays(&localization.locals, &lead, &word)?);
            }
        }
        let cost = |solution: &Solution| {
            let best = solution.paths.first();
            (
                solution.solvable,
                best.map(|path| (path.ticks, path.steps.iter().map(|step| step.times).sum::<usize>())),
            )
        };
        let team = match replays.iter().flatten().find(|replay| !replay.accepted) {
            _ if central.source.is_none() => Team::Empty,
            _ if !localization.equivalent => Team::OtherLanguages,
            Some(replay) => Team::Refuses(&replay.local),
            None if cost(&central) != cost(&solution) => Team::OtherCost,
            None if solution.solvable => Team::SameCost,
            None => Team::NoPath,
        };
        let (agree, report) =
            (matches!(team, Team::Empty | Team::SameCost | Team::NoPath), comparisons::team(&team));
        Ok(Decentralized { solution, replays, agree, report })
    }

    fn replays(&self, locals: &[Local], lead: &[EventId], word: &[EventId]) -> Result<Vec<Replay>> {
        let replay = |(index, local): (usize, &Local)| {
            let (states, accepted) = self.numbered(Stage::Local(index))?.replay(lead, word);
            Ok(Replay { local: local.name.clone(), states, accepted })
        };
        locals.iter().enumerate().map(replay).collect()
    }
}
