//! Updates that may leave their range.
//!
//! In CIF, a state is bad if an uncontrollable event can take a variable out of its range there. In Retick the plant
//! could not take that event. So the event gets an update that stays in range, and a rule that forbids it there.

use super::normal::{all, binary, not};
use super::syntax::SupervisoryKind;
use super::system::{Assignment, Rule, Step, System};
use crate::expression::fold::number;
use crate::expression::{Expr, Operator};
use crate::formats::Reading;
use crate::formats::names::some_of;
use std::collections::{BTreeMap, BTreeSet};

impl System {
    /// `plant_needs` has what the plant's invariants ask of each event.
    pub fn forbid_overflows(&mut self, plant_needs: &BTreeMap<usize, Expr>) -> Reading<()> {
        let mut rules = Vec::new();
        // The names of the events that a plant invariant may keep from an overflow.
        let mut prevented = BTreeSet::new();
        for place in 0..self.automata.len() {
            if self.automata[place].kind != SupervisoryKind::Plant {
                continue;
            }
            let mut steps = std::mem::take(&mut self.automata[place].steps);
            for step in steps.iter_mut().filter(|step| !self.events[step.event].is_controllable) {
                let Some(is_safe) = self.keep_in_range(place, step)? else { continue };
                if let Some(needs) = plant_needs.get(&step.event)
                    && !self.never_holds(&all([not(is_safe.clone()), not(needs.clone())]))
                {
                    prevented.insert(self.events[step.event].name.clone());
                }
                rules.push(Rule::needs(step.line, step.event, is_safe));
            }
            self.automata[place].steps = steps;
        }
        self.rules.extend(rules);

        if !prevented.is_empty() {
            self.warnings.push(format!(
                "in some states only a plant invariant keeps {} from taking a variable out of its range; Retick keeps those states, and ESCET removes them if the value does not fit the variable's bits",
                some_of(&Vec::from_iter(prevented))
            ));
        }
        Ok(())
    }

    /// Clamps the updates of a step. Gives the condition under which that changes nothing, unless it always holds.
    fn keep_in_range(&self, automaton: usize, step: &mut Step) -> Reading<Option<Expr>> {
        let enabled = self.enabled(automaton, step);
        let mut bounds = Vec::new();
        for update in &mut step.updates {
            bounds.extend(self.clamp(update, &enabled));
        }
        if bounds.is_empty() {
            return Ok(None);
        }
        let is_safe = binary(Operator::Implies, enabled, all(bounds));
        Ok(Some(self.meter.kept(step.line, is_safe)?))
    }

    /// Stops a new value at each end of its range that it may pass. Gives the conditions that it does not pass them.
    fn clamp(&self, update: &mut Assignment, enabled: &Expr) -> Vec<Expr> {
        let wanted = update.value.clone();
        let possible = wanted.range(&self.ranges);
        let allowed = self.ranges[update.slot];
        let may_fail = |bound: &Expr| !self.never_holds(&all([enabled.clone(), not(bound.clone())]));
        let mut bounds = Vec::new();

        let lower_bound = binary(Operator::AtLeast, wanted.clone(), number(allowed.least));
        if possible.least < allowed.least && may_fail(&lower_bound) {
            update.value = binary(Operator::Max, update.value.clone(), number(allowed.least));
            bounds.push(lower_bound);
        }

        let upper_bound = binary(Operator::AtMost, wanted, number(allowed.most));
        if possible.most > allowed.most && may_fail(&upper_bound) {
            update.value = binary(Operator::Min, update.value.clone(), number(allowed.most));
            bounds.push(upper_bound);
        }
        bounds
    }
}
