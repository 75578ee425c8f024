//! The plant's invariants, as guards of one more plant block.

use super::syntax::Side;
use super::system::{Rule, Sort, Step, System};
use super::term::{Form, Operator, Term, all, any, apply, number, substituted, term};
use crate::formats::Reading;
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// More cases than this are added up, since a chain of `if` counts as deep.
const LONGEST_CHAIN: usize = 8;

impl System {
    /// An invariant of states holds at the start, and an event may occur only if it holds afterwards. Gives
    /// what each event then needs.
    pub fn guard_by_invariants(&mut self) -> Reading<BTreeMap<usize, Term>> {
        let (of_plant, others): (Vec<Rule>, _) =
            std::mem::take(&mut self.rules).into_iter().partition(|rule| rule.side == Side::Plant);
        self.rules = others;
        let mut steps = HashMap::<(usize, usize), Vec<&Step>>::new();
        let mut changers = vec![BTreeSet::new(); self.slots.len()];
        for (index, automaton) in self.automata.iter().enumerate() {
            for step in &automaton.steps {
                steps.entry((index, step.event)).or_default().push(step);
                let changed =
                    step.updates.iter().map(|(slot, _)| *slot).chain((step.from != step.to).then_some(index));
                changed.for_each(|slot| _ = changers[slot].insert(step.event));
            }
        }
        let mut guards = BTreeMap::<usize, Vec<Term>>::new();
        for Rule { line, events, condition, .. } in &of_plant {
            for &event in events {
                guards.entry(event).or_default().push(self.meter.kept(*line, condition.clone())?);
            }
            if !events.is_empty() {
                continue;
            }
            self.initial.push((*line, condition.clone()));
            let changing: BTreeSet<usize> =
                condition.slots().into_iter().flat_map(|slot| &changers[slot]).copied().collect();
            for event in changing {
                self.meter.spend(*line, condition.size)?;
                let mut spent = Ok(());
                let afterwards = substituted(condition, &mut |form| {
                    let (Form::Read(slot) | Form::Is(slot, _)) = *form else { return None };
                    spent.as_ref().ok()?;
                    let steps = steps
                        .get(&(self.slots[slot].automaton, event))
                        .filter(|_| changers[slot].contains(&event))?;
                    let size = steps.iter().flat_map(|step| step.terms()).map(|term| term.size).sum();
                    spent = self.meter.spend(*line, size);
                    spent.is_ok().then(|| self.after(form, slot, steps))
                });
                spent?;
                guards.entry(event).or_default().push(self.meter.kept(*line, afterwards)?);
            }
        }
        let mut block =
            self.new_block("Invariants", Side::Plant, "The plant's invariants: what each event needs.");
        let needs: BTreeMap<_, _> = guards.into_iter().map(|(event, guards)| (event, all(guards))).collect();
        for (&event, guard) in needs.iter().filter(|(_, guard)| !guard.is(true)) {
            block.add(Step { guard: guard.clone(), ..Step::new(0, None, None, event) });
        }
        if !block.alphabet.is_empty() {
            self.automata.push(block);
        }
        Ok(needs)
    }

    /// A reading of a slot after one of these steps, of which exactly one is enabled.
    fn after(&self, reading: &Form, slot: usize, steps: &[&Step]) -> Term {
        let enabled = |step: &Step| self.enabled(self.slots[slot].automaton, step);
        if let (&Form::Is(_, location), Sort::Location) = (reading, self.slots[slot].sort) {
            let arrives = |step: &Step| step.to == Some(location as usize);
            if steps.iter().all(|step| arrives(step)) {
                return all([]);
            }
            return any(steps.iter().filter(|step| arrives(step)).map(|step| enabled(step)));
        }
        let value = |step: &Step| {
            let update = step.updates.iter().find(|(changed, _)| *changed == slot);
            update.map_or_else(|| term(Form::Read(slot)), |(_, value)| value.clone())
        };
        let or_else = |otherwise, step: &&Step| apply(Operator::If, [enabled(step), value(step), otherwise]);
        let next = match steps {
            [others @ .., last] if others.len() < LONGEST_CHAIN => {
                others.iter().rev().fold(value(last), or_else)
            }
            _ => apply(Operator::Sum, steps.iter().map(|step| or_else(number(0), step)).collect::<Vec<_>>()),
        };
        match reading {
            Form::Is(_, wanted) => apply(Operator::Equal, [next, number(*wanted)]),
            _ => next,
        }
    }
}
