//! Decentralized control: the local automata, and paths replayed on them.

use super::{Ranking, Run, Size, Solution, Workspace};
use crate::engine::Stage;
use crate::error::{Error, Result};
use crate::explicit::graph::compare::same_languages;
use crate::explicit::localize::LocalKind;
use crate::language::read_condition;
use crate::model::{EventId, Model, Question};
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
        let supervisor = self.numbered(Stage::Supervisor)?;
        let localized = self.stages.localized()?;
        let closed_loop = self.numbered(Stage::Decentralized)?;

        let mut locals = Vec::new();
        for (block, &(kind, event)) in
            localized.model.blocks[localized.first()..].iter().zip(&localized.duties)
        {
            locals.push(Local {
                name: block.name.clone(),
                event: event.map(|event| self.model().name(event)),
                kind,
                states: block.states.len(),
                alphabet: self.model().names(block.alphabet.iter().copied()),
            });
        }

        let has_states = supervisor.graph().states() > 0;
        Ok(Localization {
            equivalent: has_states && same_languages(supervisor.graph(), closed_loop.graph(), &self.budget)?,
            locals,
            supervisor: self.size(Stage::Supervisor)?,
            closed_loop: self.size(Stage::Decentralized)?,
        })
    }

    /// The same events and plant as `.tdes` text, with the local automata as the only specs. A comment names each saved
    /// problem that would not mean the same there, and so is left out.
    pub fn localized_text(&self) -> Result<String> {
        if self.numbered(Stage::Supervisor)?.graph().states() == 0 {
            return Err(Error::Input("the supervisor is empty, so it has no local automata".into()));
        }
        let mut model = (*self.stages.localized()?.model).clone();
        let mut left_out = String::new();
        for problem in std::mem::take(&mut model.problems) {
            if holds_in(&model, &problem.question) {
                model.problems.push(problem);
            } else {
                let name = problem.name;
                left_out += &format!(
                    "\n# The problem `{name}` is left out: it reads a spec, or gives a state by its number.\n"
                );
            }
        }
        Ok(model.to_string() + &left_out)
    }

    /// Solves on the decentralized closed loop, whatever `ranking.on` says.
    pub fn solve_decentralized(&self, question: &Question, ranking: &Ranking) -> Result<Decentralized> {
        let central = self.solve(question, &Ranking { on: Stage::Supervisor, ..*ranking })?;
        let solution = self.solve(question, &Ranking { on: Stage::Decentralized, ..*ranking })?;
        let localization = self.localize()?;

        let mut replays = Vec::new();
        if let Some(placed) = self.place(question, Stage::Decentralized)? {
            let lead: Vec<_> = placed.engine.trace_to(placed.source)?.events().collect();
            for path in &solution.paths {
                let word: Vec<_> = self.spelt_out(path)?.into_iter().chain(placed.wanted).collect();
                replays.push(self.replays(&localization.locals, &lead, &word)?);
            }
        }

        let refusal = replays.iter().flatten().find(|replay| !replay.accepted);
        let team = match refusal {
            _ if central.source.is_none() => Team::Empty,
            _ if !localization.equivalent => Team::OtherLanguages,
            Some(replay) => Team::Refuses(&replay.local),
            None if !cost_the_same(&central, &solution) => Team::OtherCost,
            None if solution.solvable => Team::SameCost,
            None => Team::NoPath,
        };
        let agree = matches!(team, Team::Empty | Team::SameCost | Team::NoPath);
        let report = comparisons::team(&team);
        Ok(Decentralized { solution, replays, agree, report })
    }

    fn replays(&self, locals: &[Local], lead: &[EventId], word: &[EventId]) -> Result<Vec<Replay>> {
        let mut replays = Vec::new();
        for (place, local) in locals.iter().enumerate() {
            let (states, accepted) = self.numbered(Stage::Local(place))?.replay(lead, word);
            replays.push(Replay { local: local.name.clone(), states, accepted });
        }
        Ok(replays)
    }
}

/// Whether a saved question means the same in the localized model. State numbers are those of the supervisor, and a
/// condition may read a spec, which is gone.
fn holds_in(localized: &Model, question: &Question) -> bool {
    let has_numbers = question.from.is_some() || question.to.is_some();
    let mut conditions = question.condition.iter().chain(&question.reach);
    !has_numbers && conditions.all(|text| read_condition(text, localized).is_ok())
}

/// Whether the best paths have as many ticks and as many steps, or there are none.
fn cost_the_same(one: &Solution, other: &Solution) -> bool {
    let length = |path: &Run| path.steps.iter().map(|step| step.times).sum::<usize>();
    match (one.paths.first(), other.paths.first()) {
        (Some(one), Some(other)) => one.ticks == other.ticks && length(one) == length(other),
        (None, None) => one.solvable == other.solvable,
        _ => false,
    }
}
