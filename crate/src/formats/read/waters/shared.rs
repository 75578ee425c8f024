//! Variables that several automata assign. Only one block may update a variable, so such a variable gets a block of
//! its own, which watches the automata.

use super::graph::Automaton;
use super::space::Space;
use super::steps::Step;
use crate::formats::Reading;
use crate::formats::logic::{all, any, binary, is, not, size, truth};
use crate::model::{EventId, Expr, Operator, Role, Term};
use std::collections::BTreeMap;

/// An automaton gives a variable this value on some event, where `when` holds.
struct Write {
    automaton: usize,
    value: Expr,
    when: Expr,
}

/// An `on` line of the variable's block.
pub(super) struct Line {
    pub event: EventId,
    pub guard: Expr,
    pub value: Option<Expr>,
}

/// Whether the automaton at this place is where it can take the step.
pub(super) fn is_active(place: usize, step: &Step, space: &Space) -> Expr {
    let at_source =
        if space.states[place] == 1 { truth(true) } else { Expr::new(Term::Is(place, step.from as u32)) };
    all([at_source, step.effect.is_open()])
}

/// By event, and those of plants first.
fn writes(
    variable: usize,
    writers: &[usize],
    automata: &[Automaton],
    space: &Space,
) -> Reading<BTreeMap<EventId, Vec<Write>>> {
    let mut found = BTreeMap::<_, Vec<Write>>::new();
    for &automaton in writers {
        let Automaton { draft, steps, .. } = &automata[automaton];
        let mut by_event = BTreeMap::<_, Vec<(Option<&Expr>, Vec<Expr>)>>::new();
        for step in steps {
            let (groups, value) = (by_event.entry(step.event).or_default(), step.effect.value(variable));
            space.spend((1 + groups.len()) * step.effect.terms, 0)?;
            match groups.iter_mut().find(|(own, _)| *own == value) {
                Some((_, tests)) => tests.push(is_active(automaton, step, space)),
                None => groups.push((value, vec![is_active(automaton, step, space)])),
            }
        }
        for (event, groups) in by_event {
            // The event cannot occur without one of a plant's steps.
            let is_sure = groups.len() == 1 && draft.role == Some(Role::Plant);
            for (value, tests) in groups {
                let Some(value) = value.cloned() else { continue };
                let when = if is_sure { truth(true) } else { any(tests) };
                found.entry(event).or_default().push(Write { automaton, value, when });
            }
        }
    }
    found
        .values_mut()
        .for_each(|each| each.sort_by_key(|write| automata[write.automaton].draft.role == Some(Role::Spec)));
    Ok(found)
}

/// An automaton, the place of its step, and the condition under which that agrees with the earlier automata.
type Agreement = (usize, usize, Expr);

/// The lines of the variable's block, which never hinders an event. An automaton that disagrees with an earlier
/// one does, and the conditions for that come second.
pub(super) fn share(
    variable: usize,
    writers: &[usize],
    automata: &[Automaton],
    space: &Space,
) -> Reading<(Vec<Line>, Vec<Agreement>)> {
    let (writes, mut lines, mut agreements) =
        (writes(variable, writers, automata, space)?, Vec::new(), Vec::new());
    for &automaton in writers {
        for (place, step) in automata[automaton].steps.iter().enumerate() {
            let Some(value) = step.effect.value(variable) else { continue };
            let earlier = writes[&step.event].iter().take_while(|write| write.automaton != automaton);
            let agrees = all(earlier.map(|write| {
                any([not(write.when.clone()), binary(Operator::Equal, value.clone(), write.value.clone())])
            }));
            space.spend(writes[&step.event].len() + size(&agrees, usize::MAX).unwrap_or(0), 0)?;
            agreements.push((automaton, place, agrees));
        }
    }
    for (event, writes) in writes {
        let mut earlier: Vec<Expr> = Vec::new();
        for (value, when) in
            writes.into_iter().map(|write| (Some(write.value), write.when)).chain([(None, truth(true))])
        {
            let mut parts = vec![when.clone()];
            for other in &earlier {
                if !space.never_holds(&all([when.clone(), other.clone()]), 0)? {
                    parts.push(not(other.clone()));
                }
            }
            let guard = all(parts);
            if !space.never_holds(&guard, 0)? {
                lines.push(Line { event, guard, value });
            }
            if is(&when, true) {
                break;
            }
            earlier.push(when);
        }
    }
    Ok((lines, agreements))
}
