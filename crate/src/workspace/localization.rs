//! Decentralized control: the local automata, and paths replayed on them.

use super::{Ranking, Run, Size, Solution, Stage, Workspace};
use crate::error::{Error, Result};
use crate::explicit::graph::compare::same_languages;
use crate::explicit::graph::search::shortest_word;
use crate::explicit::localize::LocalKind;
use crate::model::{EventId, Question};

data! {
    /// The supervisor as a team of small automata.
    pub struct Localization {
        /// The plant under them has the supervisor's closed and marked languages. Checked on every run,
        /// and false for an empty supervisor, which no team can stand for.
        pub equivalent: bool,
        pub locals: Vec<Local>,
        pub supervisor: Size,
        pub closed_loop: Size,
    }

    pub struct Local {
        pub name: String,
        /// `None` for a marker.
        pub event: Option<String>,
        pub kind: LocalKind,
        pub states: usize,
        /// The events that it must hear of.
        pub alphabet: Vec<String>,
    }

    /// A solution on the decentralized closed loop, held against the centralized one.
    pub struct Decentralized {
        pub solution: Solution,
        /// For each path, one replay for each local automaton.
        pub replays: Vec<Vec<Replay>>,
        /// Both have the same best cost or no path, the languages are equal, and every replay is accepted.
        pub agree: bool,
        pub report: String,
    }

    /// A path, and then the wanted event, as one local automaton sees them.
    pub struct Replay {
        pub local: String,
        /// Its state at the source, and after each event that moves it.
        pub states: Vec<usize>,
        pub accepted: bool,
    }
}

impl Workspace {
    pub fn localize(&self) -> Result<Localization> {
        let localized = self.localized()?;
        let (supervisor, closed_loop) = (self.build(Stage::Supervisor)?, self.build(Stage::Decentralized)?);
        let locals = localized.model.blocks[localized.first()..].iter().zip(&localized.duties);
        let locals = locals.map(|(block, &(kind, event))| Local {
            name: block.name.clone(),
            event: event.map(|event| self.model.name(event)),
            kind,
            states: block.states.len(),
            alphabet: self.model.names(block.alphabet.iter().copied()),
        });
        Ok(Localization {
            equivalent: supervisor.graph().states() > 0
                && same_languages(supervisor.graph(), closed_loop.graph()),
            locals: locals.collect(),
            supervisor: self.size(Stage::Supervisor)?,
            closed_loop: self.size(Stage::Decentralized)?,
        })
    }

    /// The same events and plant as `.tdes` text, with the local automata as the only specs.
    pub fn localized_text(&self) -> Result<String> {
        if self.size(Stage::Supervisor)?.states == 0 {
            return Err(Error::Input("the supervisor is empty, so it has no local automata".into()));
        }
        let mut model = (*self.localized()?.model).clone();
        // State numbers are those of this supervisor, and would mean something else in the new model.
        model.problems.retain(|problem| problem.question.from.is_none() && problem.question.to.is_none());
        Ok(model.to_string())
    }

    /// Solves on the decentralized closed loop, whatever `ranking.on` says.
    pub fn solve_decentralized(&self, question: &Question, ranking: &Ranking) -> Result<Decentralized> {
        let central = self.solve(question, &Ranking { on: Stage::Supervisor, ..*ranking })?;
        let solution = self.solve(question, &Ranking { on: Stage::Decentralized, ..*ranking })?;
        let localization = self.localize()?;
        let mut replays = Vec::new();
        if let Some(placed) = self.place(question, Stage::Decentralized)? {
            let lead = shortest_word(placed.built.graph(), placed.source, &self.budget)?;
            for path in &solution.paths {
                let word: Vec<_> = self
                    .events(&path.events)?
                    .into_iter()
                    .chain(placed.event.filter(|_| question.to.is_none()))
                    .collect();
                replays.push(
                    (0..localization.locals.len())
                        .map(|local| self.replay(local, &lead, &word))
                        .collect::<Result<Vec<_>>>()?,
                );
            }
        }
        let cost = |solution: &Solution| {
            (solution.solvable, solution.paths.first().map(|path: &Run| (path.ticks, path.events.len())))
        };
        let refuser = replays.iter().flatten().find(|replay| !replay.accepted);
        let (agree, report) = match refuser {
            _ if central.source.is_none() => {
                (true, "The supervisor is empty, so it has no local automata.".to_owned())
            }
            _ if !localization.equivalent => {
                (false, "The closed loop does not have the supervisor's languages.".to_owned())
            }
            Some(replay) => (false, format!("`{}` does not accept a path.", replay.local)),
            None if cost(&central) != cost(&solution) => {
                let why = "It merges some of the supervisor's states, and transitions that lead to one state are not rivals.";
                (false, format!("The closed loop has the supervisor's languages, but another answer. {why}"))
            }
            None if solution.solvable => (
                true,
                "Same best cost as the centralized supervisor, and every local automaton accepts each path."
                    .to_owned(),
            ),
            None => {
                (true, "Like the centralized supervisor, the closed loop has no forcible path.".to_owned())
            }
        };
        Ok(Decentralized { solution, replays, agree, report })
    }

    fn replay(&self, local: usize, lead: &[EventId], word: &[EventId]) -> Result<Replay> {
        let (built, first) = (self.build(Stage::Local(local))?, self.localized()?.first());
        let block = &built.model.blocks[first + local];
        let step = |state, &event: &EventId| {
            if block.has(event) { built.graph().step(state, event) } else { Some(state) }
        };
        let start = lead.iter().try_fold(0, step);
        let mut states: Vec<usize> = start.into_iter().collect();
        let end = start.and_then(|start| {
            word.iter().try_fold(start, |state, event| step(state, event).inspect(|&next| states.push(next)))
        });
        states.dedup();
        Ok(Replay { local: block.name.clone(), states, accepted: end.is_some() })
    }
}
