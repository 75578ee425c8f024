//! Warns where two transitions can be open at once. The work is bounded, so it may miss a case, but the values
//! that it gives are real ones. It does not ask whether they can be reached.

use crate::diagnostic::Reporter;
use crate::expression::witness::Candidates;
use crate::language::syntax::{Name, Statement};
use crate::model::{Action, Coordinate, Expr, Model, Situation, Term, Transition};
use crate::text::all_of;
use std::collections::HashSet;

/// Terms that are evaluated, for a whole model and for one pair of transitions.
const MOST_WORK: usize = 4_000_000;
const MOST_WORK_FOR_A_PAIR: usize = 100_000;
/// What it costs to set up the search for a pair, in the same unit.
const WORK_OF_A_PAIR: usize = 40;
const MOST_SHOWN: usize = 8;

/// Where the text has a transition.
#[derive(Clone, Copy)]
pub(super) struct Mention<'a> {
    pub line: &'a Statement<'a>,
    pub event: &'a Name<'a>,
}

/// One serves all blocks of a model, which share its limit.
#[derive(Default)]
pub(super) struct OverlapCheck {
    work: usize,
    /// Only what a pair reads is set.
    situation: Situation,
}

impl OverlapCheck {
    /// `mentions` has an entry for each transition of the block at this place.
    pub fn warn(&mut self, model: &Model, place: usize, mentions: &[Mention], reporter: &mut Reporter) {
        let transitions = &model.blocks[place].transitions;
        self.situation.locations.resize(model.blocks.len(), 0);
        self.situation.values.resize(model.variables.len(), 0);

        let source_and_event = |&index: &usize| (transitions[index].from, transitions[index].event);
        let mut order: Vec<usize> = (0..transitions.len()).collect();
        order.sort_by_key(source_and_event);

        // A loop or an `on` line makes many transitions of one word, which gets one warning.
        let mut warned = HashSet::new();
        for rivals in order.chunk_by(|a, b| source_and_event(a) == source_and_event(b)) {
            for (count, &later) in rivals.iter().enumerate() {
                let word = mentions[later].event.span.start;
                for &earlier in &rivals[..count] {
                    if self.work > MOST_WORK {
                        return;
                    }
                    if warned.contains(&word) {
                        break;
                    }
                    let pair = [&transitions[earlier], &transitions[later]];
                    if let Some(read) = self.open_both(model, place, pair) {
                        warned.insert(word);
                        let circumstances = self.circumstances(model, place, &read);
                        report(mentions[earlier], mentions[later], &circumstances, reporter);
                    }
                }
            }
        }
    }

    /// Looks for values at which both transitions are open, and leaves them in the situation. Gives what they read.
    fn open_both(&mut self, model: &Model, place: usize, pair: [&Transition; 2]) -> Option<Vec<Coordinate>> {
        let actions: Vec<&Action> = pair.iter().filter_map(|step| model.blocks[place].action(step)).collect();
        let expressions = actions.iter().flat_map(|action| action.expressions());
        let size: usize = expressions.clone().map(Expr::size).sum();

        let source = Coordinate::Location(place);
        self.situation.set(source, pair[0].from as i64);
        let candidates = Candidates::of(expressions, source, model);

        let most_tries = 1 + MOST_WORK_FOR_A_PAIR / (size + 1);
        let are_open = |situation: &Situation| actions.iter().all(|action| action.is_open(model, situation));
        let trial = candidates.try_out(&mut self.situation, most_tries, are_open);
        self.work += WORK_OF_A_PAIR + candidates.count() + size * (1 + trial.tries);
        trial.is_found.then_some(candidates.coordinates)
    }

    /// Words for the block's state in the situation, and for the values of what was read.
    fn circumstances(&self, model: &Model, place: usize, read: &[Coordinate]) -> String {
        let block = &model.blocks[place];
        let mut words = String::new();
        if !block.extras.is_stateless {
            words += &format!(" in state `{}`", block.states[self.situation.locations[place] as usize]);
        }

        let mut values: Vec<String> =
            read.iter().take(MOST_SHOWN).map(|&each| self.value(model, place, each)).collect();
        if read.len() > MOST_SHOWN {
            values.push("so on".to_owned());
        }
        if !values.is_empty() {
            words += &format!(", as when {}", all_of(values));
        }
        words
    }

    /// As a guard of the block at this place would test it.
    fn value(&self, model: &Model, place: usize, coordinate: Coordinate) -> String {
        let value = coordinate.value(&self.situation);
        match coordinate {
            Coordinate::Location(block) => model.show(&Term::Is(block, value as u32).into()),
            Coordinate::Variable(id) => {
                format!("{} = {value}", model.show_in(Some(place), &Term::Variable(id).into()))
            }
        }
    }
}

fn report(earlier: Mention, later: Mention, circumstances: &str, reporter: &mut Reporter) {
    let other = reporter.line(&earlier.event.span);
    let message = format!("two transitions on `{}` can be open at once{circumstances}", later.event.text);
    let help = format!(
        "The one on line {other} is then taken, since it comes first. Make the guards exclude each other."
    );
    reporter.enter(&later.line.origin);
    reporter.warning(&later.event.span, message, help);
}
