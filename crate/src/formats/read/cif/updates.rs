//! Resolves the updates of an edge.

use super::scopes::Meaning;
use super::syntax::{Formula, Name, Shape, Update};
use super::system::Sort;
use super::term::{Form, Term, as_number, term, truth};
use super::values::{Resolver, first_of, of_sort};
use crate::formats::{Reading, excerpt, fault, unsupported};
use std::collections::{BTreeMap, BTreeSet, HashSet};

impl Resolver<'_, '_> {
    /// The new value of each slot that the updates may change.
    pub fn updates(&mut self, updates: &[Update], scope: usize, line: usize) -> Reading<Vec<(usize, Term)>> {
        let mut all = Vec::new();
        for update in updates {
            match update {
                Update::Assign(target, value) => self.assign(target, value, scope, &mut all)?,
                Update::If(cases) => {
                    let mut branches = Vec::new();
                    for (conditions, inner) in cases {
                        let changes: BTreeMap<_, _> = self.updates(inner, scope, line)?.into_iter().collect();
                        branches.push((self.conditions(conditions, scope)?, changes));
                    }
                    branches.push((truth(true), BTreeMap::new()));
                    let slots: BTreeSet<usize> =
                        branches.iter().flat_map(|(_, changes)| changes.keys().copied()).collect();
                    for slot in slots {
                        let value = |changes: &BTreeMap<usize, Term>| {
                            changes.get(&slot).cloned().unwrap_or_else(|| term(Form::Read(slot)))
                        };
                        self.system.meter.spend(line, branches.len())?;
                        let cases =
                            branches.iter().map(|(condition, changes)| (condition.clone(), value(changes)));
                        all.push((slot, first_of(line, cases.collect())?));
                    }
                }
            }
        }
        let mut seen = HashSet::new();
        match all.iter().find(|(slot, _)| !seen.insert(*slot)) {
            Some((slot, _)) => Err(fault(
                line,
                format!("this edge assigns {} twice", excerpt(&self.system.slots[*slot].name)),
            )),
            None => Ok(all),
        }
    }

    fn assign(
        &mut self,
        target: &Formula,
        value: &Formula,
        scope: usize,
        all: &mut Vec<(usize, Term)>,
    ) -> Reading<()> {
        let line = target.line;
        let meaning = match (&target.shape, &value.shape) {
            (Shape::Tuple(targets), Shape::Tuple(values)) if targets.len() == values.len() => {
                return targets
                    .iter()
                    .zip(values)
                    .try_for_each(|(target, value)| self.assign(target, value, scope, all));
            }
            (Shape::Tuple(_), _) => return Err(unsupported(line, "tuples")),
            (Shape::Name(text), _) => Some(self.scopes.find(Name { text, line }, scope)?),
            _ => None,
        };
        match meaning {
            Some(Meaning::Variable(variable))
                if Some(self.scopes.variables[variable].what.automaton)
                    == self.scopes.all[scope].automaton =>
            {
                let slot = self.slot_of(variable);
                let value =
                    of_sort(line, self.term(value, scope)?, self.system.slots[slot].sort == Sort::Bool)?;
                all.push((slot, as_number(value)));
                Ok(())
            }
            _ => Err(fault(line, "an edge may assign only the discrete variables of its own automaton")),
        }
    }
}
