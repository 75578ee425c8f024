//! Nondeterminism. An uncontrollable event with several outcomes becomes one event for each, which keeps the
//! states and what a supervisor can do. For a controllable event, that would let the supervisor pick the outcome.

use super::limits::{MOST_OUTCOMES, too_many};
use super::normal::{all, any, not};
use super::system::{Step, System};
use crate::expression::search::Verdict;
use crate::formats::names::some_of;
use crate::formats::{Fault, Reading, excerpt, fault};
use std::collections::{BTreeMap, HashMap};

/// An event that is split. The number of each copy has a digit for each automaton in which the event has several
/// outcomes, and that digit says which of them the copy stands for.
struct SplitEvent {
    /// The event itself is the first.
    copies: Vec<usize>,
    /// By automaton.
    digits: HashMap<usize, Digit>,
}

struct Digit {
    weight: usize,
    base: usize,
}

impl SplitEvent {
    /// The outcome in an automaton that the copy with this number stands for.
    fn outcome(&self, copy: usize, automaton: usize) -> usize {
        self.digits.get(&automaton).map_or(0, |digit| copy / digit.weight % digit.base)
    }
}

/// The events, with each that is split replaced by its copies.
fn with_copies<'e>(
    events: impl IntoIterator<Item = &'e usize>,
    splits: &BTreeMap<usize, SplitEvent>,
) -> Vec<usize> {
    let mut all = Vec::new();
    for &event in events {
        match splits.get(&event) {
            Some(split) => all.extend(&split.copies),
            None => all.push(event),
        }
    }
    all
}

impl System {
    /// Gives different outcomes to steps that can be taken at once, or joins them if they do the same.
    pub fn find_outcomes(&mut self) -> Reading<()> {
        for automaton in 0..self.automata.len() {
            // No two of these can be taken at once and have the same outcome.
            let mut kept = Vec::new();
            // Their places, by source and event.
            let mut places = HashMap::<_, Vec<usize>>::new();
            for step in std::mem::take(&mut self.automata[automaton].steps) {
                let rivals = places.entry((step.from, step.event)).or_default();
                if let Some(step) = self.set_apart(automaton, step, rivals, &mut kept)? {
                    rivals.push(kept.len());
                    kept.push(step);
                }
            }
            self.automata[automaton].steps = kept;
        }
        Ok(())
    }

    /// Gives a step the first outcome that none of its rivals has which can be taken at once with it. `rivals` are the
    /// places in `kept` of the steps from its source on its event. `None` if they now do all that it did.
    fn set_apart(
        &self,
        automaton: usize,
        mut step: Step,
        rivals: &[usize],
        kept: &mut [Step],
    ) -> Reading<Option<Step>> {
        let mut taken = Vec::new();
        for &place in rivals {
            let rival = &mut kept[place];
            self.meter.spend(step.line, rival.guard.size().saturating_add(step.guard.size()))?;
            let overlap = self.can_hold(&all([rival.guard.clone(), step.guard.clone()]));
            if overlap == Verdict::No {
                continue;
            }

            if !step.has_effect_of(rival) {
                if self.events[step.event].is_controllable {
                    return Err(self.controllable_choice(automaton, &step, overlap));
                }
                taken.push(rival.outcome);
            } else if rivals.len() == 1 {
                rival.guard = self.meter.kept(step.line, any([rival.guard.clone(), step.guard]))?;
                return Ok(None);
            } else {
                // A wider guard could make the rival overlap with the others, so the new step gives way instead.
                step.guard = self.meter.kept(step.line, all([step.guard, not(rival.guard.clone())]))?;
            }
        }

        let free = (0..MOST_OUTCOMES).find(|outcome| !taken.contains(outcome));
        step.outcome = free.ok_or_else(|| too_many_outcomes(step.line))?;
        Ok((!step.guard.is(false)).then_some(step))
    }

    fn controllable_choice(&self, automaton: usize, step: &Step, overlap: Verdict) -> Fault {
        let name = excerpt(&self.automata[automaton].name);
        let event = excerpt(&self.events[step.event].name);
        let verb = if overlap == Verdict::Yes { "can" } else { "may be able to" };
        let message = format!(
            "Retick has no nondeterminism on controllable events: {name} {verb} take {event} by this edge and by an earlier one at once"
        );
        fault(step.line, message)
    }

    /// Makes an event for each combination of the outcomes in all automata.
    pub fn split_events(&mut self) -> Reading<()> {
        let mut splits = BTreeMap::new();
        for (event, counts) in self.count_outcomes() {
            splits.insert(event, self.split_event(event, &counts)?);
        }
        for automaton in 0..self.automata.len() {
            self.split_steps(automaton, &splits)?;
        }
        for rule in &mut self.rules {
            rule.events = with_copies(&rule.events, &splits);
            self.meter.spend(rule.line, rule.events.len())?;
        }

        let names = self.names_of_events(splits.into_keys());
        if let Some(first) = names.first() {
            self.warnings.push(format!(
                "an event with several outcomes becomes one event for each, such as {}: this applies to {}",
                excerpt(&format!("{first}.2")),
                some_of(&names)
            ));
        }
        Ok(())
    }

    /// By event and then by automaton: the number of outcomes, where there are several.
    fn count_outcomes(&self) -> BTreeMap<usize, BTreeMap<usize, usize>> {
        let mut counts = BTreeMap::<usize, BTreeMap<usize, usize>>::new();
        for (place, automaton) in self.automata.iter().enumerate() {
            for step in automaton.steps.iter().filter(|step| step.outcome > 0) {
                let count = counts.entry(step.event).or_default().entry(place).or_default();
                *count = (*count).max(step.outcome + 1);
            }
        }
        counts
    }

    /// Declares the copies of an event that has these numbers of outcomes, by automaton.
    fn split_event(&mut self, event: usize, counts: &BTreeMap<usize, usize>) -> Reading<SplitEvent> {
        let mut digits = HashMap::new();
        let mut combinations = 1;
        for (&automaton, &count) in counts {
            digits.insert(automaton, Digit { weight: combinations, base: count });
            combinations *= count;
            if combinations > MOST_OUTCOMES {
                return Err(too_many_outcomes(self.automata[automaton].line));
            }
        }

        let name = self.events[event].name.clone();
        self.meter.spend(0, combinations * name.len())?;
        let mut copies = vec![event];
        for number in 2..=combinations {
            copies.push(self.add_event(&format!("{name}.{number}"), false));
        }
        Ok(SplitEvent { copies, digits })
    }

    /// Puts each step of an automaton on every copy of its event that stands for its outcome.
    fn split_steps(&mut self, place: usize, splits: &BTreeMap<usize, SplitEvent>) -> Reading<()> {
        let automaton = &mut self.automata[place];
        automaton.alphabet = with_copies(&automaton.alphabet, splits).into_iter().collect();
        self.meter.spend(automaton.line, automaton.alphabet.len())?;

        let mut steps = Vec::new();
        for step in std::mem::take(&mut automaton.steps) {
            let Some(split) = splits.get(&step.event) else {
                steps.push(step);
                continue;
            };
            for (copy, &event) in split.copies.iter().enumerate() {
                if split.outcome(copy, place) != step.outcome {
                    continue;
                }
                if copy > 0 {
                    self.count_step(&step)?;
                }
                steps.push(Step { event, ..step.clone() });
            }
        }
        self.automata[place].steps = steps;
        Ok(())
    }
}

fn too_many_outcomes(line: usize) -> Fault {
    too_many(line, MOST_OUTCOMES, "outcomes of an event")
}
