//! The initial values and the marking of a variable.

use super::elements::parts;
use super::expressions::Reads;
use super::label::{ACCEPTING, FORBIDDEN};
use super::primes::as_present;
use super::system::System;
use crate::expression::simplify::{all, any};
use crate::formats::read::draft::Notes;
use crate::formats::read::xml::Element;
use crate::formats::{Reading, excerpt, fault, past_limit, unsupported};
use crate::model::Expr;

const MOST_INITIAL_VALUES: usize = 1_000;

pub(super) struct Declared {
    /// From the lowest up, and never empty.
    pub initial: Vec<i64>,
    /// `None` if it is marked everywhere.
    pub marked: Option<Expr>,
    pub forbidden: Expr,
}

pub(super) fn declared(id: usize, system: &System, notes: &mut Notes) -> Reading<Declared> {
    let variable = &system.variables[id];
    let initial = initial_values(id, system)?;

    let mut marked = Vec::new();
    let mut forbidden = Vec::new();
    for marking in variable.element.all("VariableMarking") {
        let marking_parts: Vec<&Element> = parts(marking).collect();
        let [proposition, condition] = marking_parts[..] else {
            return Err(fault(marking.line, "a marking needs a proposition and a condition"));
        };
        for label in system.events(proposition, &variable.scope)? {
            match &*label.name {
                ACCEPTING => marked.push(predicate(id, condition, system)?),
                FORBIDDEN => forbidden.push(predicate(id, condition, system)?),
                other => notes.dropped(&format!("the proposition {}", excerpt(other))),
            }
        }
    }

    let marked = if marked.is_empty() { None } else { Some(any(marked)) };
    Ok(Declared { initial, marked, forbidden: any(forbidden) })
}

fn initial_values(id: usize, system: &System) -> Reading<Vec<i64>> {
    let variable = &system.variables[id];
    let line = variable.element.line;
    let name = excerpt(&variable.name);

    let mut predicates = Vec::new();
    for element in variable.element.within("VariableInitial") {
        predicates.push(predicate(id, element, system)?);
    }

    match system.space.values(id, &all(predicates), MOST_INITIAL_VALUES, line)? {
        Some(values) if values.is_empty() => {
            Err(fault(line, format!("{name} has no initial value in its range")))
        }
        Some(values) => Ok(values),
        None => {
            let message = format!("{name} has more than 1,000 initial values, or they take too long to find");
            Err(past_limit(line, message))
        }
    }
}

/// A condition that reads nothing but the present value of the variable.
fn predicate(id: usize, element: &Element, system: &System) -> Reading<Expr> {
    let condition = system.condition(element, &system.variables[id].scope, Reads::State)?;
    let mut reads_others = false;
    condition.for_each_reading(&mut |reading| reads_others |= as_present(reading) != Some(id));
    if reads_others {
        let construct = "initial or marked values that depend on anything but the variable";
        return Err(unsupported(element.line, construct));
    }
    Ok(condition)
}
