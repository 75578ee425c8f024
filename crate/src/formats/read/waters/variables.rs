//! The initial values and the marking of a variable.

use super::components::System;
use super::scope::parts;
use super::space::current;
use super::values::Reads;
use super::{ACCEPTING, FORBIDDEN};
use crate::formats::logic::{all, any};
use crate::formats::read::draft::Notes;
use crate::formats::read::xml::Element;
use crate::formats::{Reading, excerpt, fault, past_limit, unsupported};
use crate::model::Expr;

const MOST_INITIAL_VALUES: usize = 1_000;

pub(super) struct Declared {
    pub initial: Vec<i64>,
    /// `None` if it is marked everywhere.
    pub marked: Option<Expr>,
    pub forbidden: Expr,
}

pub(super) fn declared(id: usize, system: &System, notes: &mut Notes) -> Reading<Declared> {
    let variable = &system.variables[id];
    let (element, scope, name) = (variable.element, &variable.scope, excerpt(&variable.name));
    let predicate = |element: &Element| {
        let (condition, mut is_own) = (system.condition(element, scope, Reads::State)?, true);
        condition.for_each_reading(&mut |reading| is_own &= current(reading) == Some(id));
        match is_own {
            true => Ok(condition),
            false => Err(unsupported(
                element.line,
                "initial or marked values that depend on anything but the variable",
            )),
        }
    };
    let start = all(element.within("VariableInitial").map(predicate).collect::<Reading<Vec<_>>>()?);
    let initial = system.space.values(id, &start, MOST_INITIAL_VALUES + 1, element.line)?;
    let initial = initial.filter(|values| values.len() <= MOST_INITIAL_VALUES).ok_or_else(|| {
        past_limit(
            element.line,
            format!("{name} has more than 1,000 initial values, or they take too long to find"),
        )
    })?;
    if initial.is_empty() {
        return Err(fault(element.line, format!("{name} has no initial value in its range")));
    }
    let (mut marked, mut forbidden) = (Vec::new(), Vec::new());
    for marking in element.all("VariableMarking") {
        let [proposition, condition] = parts(marking).collect::<Vec<_>>()[..] else {
            return Err(fault(marking.line, "a marking needs a proposition and a condition"));
        };
        for label in system.events(proposition, scope)? {
            match &*label.name {
                ACCEPTING => marked.push(predicate(condition)?),
                FORBIDDEN => forbidden.push(predicate(condition)?),
                other => notes.dropped(&format!("the proposition {}", excerpt(other))),
            }
        }
    }
    Ok(Declared { initial, marked: (!marked.is_empty()).then(|| any(marked)), forbidden: any(forbidden) })
}
