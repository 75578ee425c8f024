//! Nondeterminism. An uncontrollable event with several outcomes becomes one event for each, which keeps the
//! states and what a supervisor can do. For a controllable event, that would let the supervisor pick the outcome.

use super::limits::{MOST_OUTCOMES, too_many};
use super::search::Search;
use super::system::{Step, System};
use super::term::{all, any};
use crate::formats::merge::some_of;
use crate::formats::{Reading, excerpt, fault};
use std::collections::{BTreeMap, HashMap};

impl System {
    /// Gives different outcomes to steps that can be taken at once, or joins them if they do the same.
    pub fn find_outcomes(&mut self, search: &mut Search) -> Reading<()> {
        for automaton in &mut self.automata {
            let (mut kept, mut rivals) = (Vec::<Step>::new(), HashMap::<_, Vec<usize>>::new());
            'steps: for mut step in std::mem::take(&mut automaton.steps) {
                let (event, mut taken) = (&self.events[step.event], Vec::new());
                let rivals = rivals.entry((step.from, step.event)).or_default();
                for &index in rivals.iter() {
                    let rival = &mut kept[index];
                    self.meter.spend(step.line, rival.guard.size.saturating_add(step.guard.size))?;
                    let overlap = search.can_hold(&all([rival.guard.clone(), step.guard.clone()]));
                    if overlap == Some(false) {
                        continue;
                    } else if (rival.to, &rival.updates) == (step.to, &step.updates) && rivals.len() == 1 {
                        rival.guard = any([rival.guard.clone(), step.guard]);
                        rival.guard = self.meter.kept(step.line, rival.guard.clone())?;
                        continue 'steps;
                    } else if (rival.to, &rival.updates) == (step.to, &step.updates) {
                        step.guard = self
                            .meter
                            .kept(step.line, all([step.guard, super::term::not(rival.guard.clone())]))?;
                        continue;
                    } else if event.is_controllable {
                        let (name, event) = (excerpt(&automaton.name), excerpt(&event.name));
                        let verb = if overlap.is_some() { "can" } else { "may be able to" };
                        return Err(fault(
                            step.line,
                            format!(
                                "Retick has no nondeterminism on controllable events: {name} {verb} take {event} by this edge and by an earlier one at once"
                            ),
                        ));
                    }
                    taken.push(rival.outcome);
                }
                step.outcome = (0..MOST_OUTCOMES)
                    .find(|outcome| !taken.contains(outcome))
                    .ok_or_else(|| too_many(step.line, MOST_OUTCOMES, "outcomes of an event"))?;
                if !step.guard.is(false) {
                    rivals.push(kept.len());
                    kept.push(step);
                }
            }
            automaton.steps = kept;
        }
        Ok(())
    }

    /// Makes an event for each combination of the outcomes in all automata.
    pub fn split_events(&mut self) -> Reading<()> {
        let mut counts = BTreeMap::<usize, BTreeMap<usize, usize>>::new();
        for (index, automaton) in self.automata.iter().enumerate() {
            for step in automaton.steps.iter().filter(|step| step.outcome > 0) {
                let count = counts.entry(step.event).or_default().entry(index).or_default();
                *count = (*count).max(step.outcome + 1);
            }
        }
        // For an automaton and an event: the stride and the base of its digit in the number of a copy.
        let (mut digits, mut copies) = (HashMap::new(), BTreeMap::<usize, Vec<usize>>::new());
        for (&event, by_automaton) in &counts {
            let mut total = 1;
            for (&automaton, &count) in by_automaton {
                digits.insert((automaton, event), (total, count));
                total *= count;
                if total > MOST_OUTCOMES {
                    return Err(too_many(
                        self.automata[automaton].line,
                        MOST_OUTCOMES,
                        "outcomes of an event",
                    ));
                }
            }
            let name = self.events[event].name.clone();
            self.meter.spend(0, total * name.len())?;
            let made = (2..=total).map(|number| self.add_event(&format!("{name}.{number}"), false));
            copies.insert(event, std::iter::once(event).chain(made).collect());
        }
        let copies_of = |event: usize| copies.get(&event).cloned().unwrap_or_else(|| vec![event]);
        for (index, automaton) in self.automata.iter_mut().enumerate() {
            automaton.alphabet = automaton.alphabet.iter().copied().flat_map(copies_of).collect();
            self.meter.spend(automaton.line, automaton.alphabet.len())?;
            for step in std::mem::take(&mut automaton.steps) {
                let (stride, base) = digits.get(&(index, step.event)).copied().unwrap_or((1, 1));
                for (number, event) in copies_of(step.event).into_iter().enumerate() {
                    if number / stride % base == step.outcome {
                        if number > 0 {
                            self.meter.step(&step)?;
                        }
                        automaton.steps.push(Step { event, ..step.clone() });
                    }
                }
            }
        }
        for rule in &mut self.rules {
            rule.events = rule.events.iter().copied().flat_map(copies_of).collect();
            self.meter.spend(rule.line, rule.events.len())?;
        }
        let names: Vec<String> = copies.keys().map(|&event| self.events[event].name.clone()).collect();
        if let Some(first) = names.first() {
            self.warnings.push(format!(
                "an event with several outcomes becomes one event for each, such as {}: this applies to {}",
                excerpt(&format!("{first}.2")),
                some_of(&names)
            ));
        }
        Ok(())
    }
}
