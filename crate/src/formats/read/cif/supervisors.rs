//! Leaves out the supervisors that a file comes with, so that one can be synthesised afresh.

use super::syntax::{Item, SupervisoryKind};
use super::system::{Automaton, System};
use crate::expression::{Expr, Range};
use crate::formats::{Reading, excerpt, fault};
use std::collections::BTreeSet;

pub(super) fn has_supervisor(body: &[Item]) -> bool {
    body.iter().any(|item| match item {
        Item::Component(inner) | Item::Definition(inner, _) => {
            inner.kind == Some(SupervisoryKind::Supervisor) || has_supervisor(&inner.body)
        }
        Item::Invariants(invariants) => {
            invariants.iter().any(|each| each.kind == SupervisoryKind::Supervisor)
        }
        _ => false,
    })
}

impl System {
    /// Empties the supervisors, and gives the places of those automata. They keep their places, which terms refer to.
    pub fn leave_out_supervisors(&mut self) -> Reading<BTreeSet<usize>> {
        let mut supervisors = BTreeSet::new();
        for (place, automaton) in self.automata.iter_mut().enumerate() {
            if automaton.kind == SupervisoryKind::Supervisor {
                supervisors.insert(place);
                automaton.steps.clear();
                automaton.marked_when.clear();
                automaton.alphabet.clear();
                automaton.monitored.clear();
            }
        }
        self.rules.retain(|rule| rule.kind != SupervisoryKind::Supervisor);
        self.drop_what_is_about(&supervisors);
        self.check_not_read(&supervisors)?;

        // With one value each, their slots give `Startup` nothing to choose.
        for (index, slot) in self.slots.iter().enumerate() {
            if supervisors.contains(&slot.automaton) {
                self.ranges[index] = Range::exactly(self.ranges[index].least);
            }
        }
        Ok(supervisors)
    }

    fn first_supervisor_read(&self, expression: &Expr, supervisors: &BTreeSet<usize>) -> Option<usize> {
        self.owners(expression).find(|owner| supervisors.contains(owner))
    }

    /// Drops the initial predicates that read only supervisors, and the definitions that read one.
    fn drop_what_is_about(&mut self, supervisors: &BTreeSet<usize>) {
        for predicate in std::mem::take(&mut self.initial) {
            let reads_another = self.owners(&predicate.condition).any(|owner| !supervisors.contains(&owner));
            if reads_another || predicate.condition.constant().is_some() {
                self.initial.push(predicate);
            }
        }
        for place in 0..self.values.len() {
            let Some(definition) = &self.values[place].definition else { continue };
            if self.first_supervisor_read(definition, supervisors).is_some() {
                self.values[place].definition = None;
            }
        }
    }

    fn check_not_read(&self, supervisors: &BTreeSet<usize>) -> Reading<()> {
        let of_automata = self.automata.iter().flat_map(Automaton::expressions);
        let of_rules = self.rules.iter().map(|rule| &rule.condition);
        let initial = self.initial.iter().map(|predicate| &predicate.condition);
        let expressions = of_automata.chain(of_rules).chain(initial);

        let read = expressions.filter_map(|each| self.first_supervisor_read(each, supervisors)).min();
        let Some(place) = read else { return Ok(()) };
        let Automaton { name, line, .. } = &self.automata[place];
        Err(fault(
            *line,
            format!("the supervisor {} cannot be left out, since the rest reads it", excerpt(name)),
        ))
    }
}
