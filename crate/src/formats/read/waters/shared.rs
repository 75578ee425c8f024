//! Variables that several automata assign. Only one block may update a variable, so such a variable gets a block of
//! its own, which watches the automata. That block never hinders an event. Where two automata would assign different
//! values at once, Waters disables the event, and here the later automaton does.

use super::graph::Automaton;
use super::space::Space;
use crate::expression::simplify::{all, any, binary, not, truth};
use crate::formats::Reading;
use crate::model::{EventId, Expr, Operator, Role};
use std::collections::BTreeMap;

/// An automaton gives the variable this value on some event, where `when` holds.
struct Write {
    automaton: usize,
    value: Expr,
    when: Expr,
}

/// By event. Those of plants come first, and an earlier write outranks a later one.
type Writes = BTreeMap<EventId, Vec<Write>>;

/// An `on` line of the variable's block.
pub(super) struct OnLine {
    pub event: EventId,
    pub guard: Expr,
    /// `None` keeps the value.
    pub value: Option<Expr>,
}

/// A further guard for a step: that it assigns the same value as the automata before its own.
pub(super) struct Agreement {
    pub automaton: usize,
    pub step: usize,
    pub condition: Expr,
}

pub(super) struct SharedVariable<'a> {
    pub variable: usize,
    /// The automata that assign it.
    pub writers: &'a [usize],
    pub automata: &'a [Automaton],
    pub space: &'a Space,
}

/// The steps of one automaton on one event that do the same to the variable.
struct Group<'a> {
    value: Option<&'a Expr>,
    /// For each step, when it can be taken.
    conditions: Vec<Expr>,
}

impl<'a> SharedVariable<'a> {
    /// The lines of the variable's block, and the guards that the automata gain.
    pub fn translate(&self) -> Reading<(Vec<OnLine>, Vec<Agreement>)> {
        let writes = self.writes()?;
        let agreements = self.agreements(&writes)?;
        let mut lines = Vec::new();
        for (event, writes) in writes {
            lines.extend(self.lines(event, writes)?);
        }
        Ok((lines, agreements))
    }

    fn writes(&self) -> Reading<Writes> {
        let role = |automaton: usize| self.automata[automaton].draft.role;
        let mut found = Writes::new();
        for &automaton in self.writers {
            for (event, groups) in self.groups(automaton)? {
                // The event cannot occur without one of a plant's steps. If they all do the same, that is done.
                let is_sure = groups.len() == 1 && role(automaton) == Some(Role::Plant);
                for group in groups {
                    let Some(value) = group.value.cloned() else { continue };
                    let when = if is_sure { truth(true) } else { any(group.conditions) };
                    found.entry(event).or_default().push(Write { automaton, value, when });
                }
            }
        }

        for writes in found.values_mut() {
            writes.sort_by_key(|write| role(write.automaton) == Some(Role::Spec));
        }
        Ok(found)
    }

    fn groups(&self, automaton: usize) -> Reading<BTreeMap<EventId, Vec<Group<'a>>>> {
        let mut by_event: BTreeMap<EventId, Vec<Group>> = BTreeMap::new();
        for step in &self.automata[automaton].steps {
            let groups = by_event.entry(step.event).or_default();
            self.space.spend((1 + groups.len()) * step.effect.terms, 0)?;

            let value = step.effect.value(self.variable);
            let condition = step.can_be_taken(automaton, self.space);
            match groups.iter_mut().find(|group| group.value == value) {
                Some(group) => group.conditions.push(condition),
                None => groups.push(Group { value, conditions: vec![condition] }),
            }
        }
        Ok(by_event)
    }

    fn agreements(&self, writes: &Writes) -> Reading<Vec<Agreement>> {
        let mut agreements = Vec::new();
        for &automaton in self.writers {
            for (place, step) in self.automata[automaton].steps.iter().enumerate() {
                let Some(value) = step.effect.value(self.variable) else { continue };
                let on_event = &writes[&step.event];

                let mut conditions = Vec::new();
                for earlier in on_event.iter().take_while(|write| write.automaton != automaton) {
                    let is_same = binary(Operator::Equal, value.clone(), earlier.value.clone());
                    conditions.push(any([not(earlier.when.clone()), is_same]));
                }

                let condition = all(conditions);
                self.space.spend(on_event.len() + condition.size(), 0)?;
                agreements.push(Agreement { automaton, step: place, condition });
            }
        }
        Ok(agreements)
    }

    /// The lines for one event. Their guards exclude one another, and one of them always holds.
    fn lines(&self, event: EventId, writes: Vec<Write>) -> Reading<Vec<OnLine>> {
        let mut candidates = Vec::new();
        for write in writes {
            candidates.push(OnLine { event, guard: write.when, value: Some(write.value) });
        }
        candidates.push(OnLine { event, guard: truth(true), value: None });

        // The lines so far cover exactly the states in which one of the `earlier` guards holds.
        let mut lines = Vec::new();
        let mut earlier = Vec::new();
        for candidate in candidates {
            let guard = self.excluding(&candidate.guard, &earlier)?;
            if !self.space.never_holds(&guard, 0)? {
                lines.push(OnLine { event, guard, value: candidate.value });
            }
            if candidate.guard.is(true) {
                break;
            }
            earlier.push(candidate.guard);
        }
        Ok(lines)
    }

    /// `condition` and none of `others`. It names only those that could hold together with it.
    fn excluding(&self, condition: &Expr, others: &[Expr]) -> Reading<Expr> {
        let mut parts = vec![condition.clone()];
        for other in others {
            let both = all([condition.clone(), other.clone()]);
            if !self.space.never_holds(&both, 0)? {
                parts.push(not(other.clone()));
            }
        }
        Ok(all(parts))
    }
}
