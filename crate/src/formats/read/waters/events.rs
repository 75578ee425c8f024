//! What the labels of a module stand for: events, arrays of them, aliases and parameters.

use super::components::System;
use super::scope::{Scope, content, parts};
use super::values::{Reads, Value};
use crate::formats::read::supremica::declared_both_ways;
use crate::formats::read::xml::Element;
use crate::formats::{Reading, excerpt, fault, unsupported};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Controllable,
    Uncontrollable,
    Proposition,
}

/// An event, or an array of them.
#[derive(Clone)]
pub(super) struct Label {
    pub name: String,
    /// `None` where the declaration lacks it.
    pub kind: Option<Kind>,
    pub is_observable: bool,
    /// The place of its declaration among all.
    pub order: usize,
    /// Of the indices that are still to come. `None` for one that cannot be worked out.
    ranges: Vec<Option<Value>>,
}

impl Label {
    fn at(mut self, indices: &[String]) -> Label {
        self.name += &indices.concat();
        self.ranges.drain(..indices.len().min(self.ranges.len()));
        self
    }
}

impl System<'_> {
    /// `bound` is what the instance gives for a parameter.
    pub fn declare(
        &mut self,
        declaration: &Element,
        scope: &Scope,
        bound: Option<Vec<Label>>,
    ) -> Reading<()> {
        let (name, line) = (self.name(declaration, scope)?, declaration.line);
        let kind = declaration.get("Kind").map(|kind| match kind {
            "CONTROLLABLE" => Ok(Kind::Controllable),
            "UNCONTROLLABLE" => Ok(Kind::Uncontrollable),
            "PROPOSITION" => Ok(Kind::Proposition),
            _ => Err(fault(
                line,
                format!("an event is CONTROLLABLE, UNCONTROLLABLE or a PROPOSITION, not {}", excerpt(kind)),
            )),
        });
        self.space.spend_on_item(scope.instance.prefix.len(), line)?;
        self.declarations += 1;
        let label = Label {
            name: if name.starts_with(':') { name.clone() } else { scope.full(&name) },
            kind: kind.transpose()?,
            is_observable: declaration.get("Observable") != Some("false"),
            order: self.declarations,
            ranges: declaration
                .within("RangeList")
                .map(|range| self.value(range, scope, Reads::Constants).ok())
                .collect(),
        };
        let kind = label.kind;
        match scope.instance.events.borrow_mut().insert(name.clone(), bound.unwrap_or_else(|| vec![label])) {
            Some(earlier) if earlier.iter().any(|each| each.kind != kind) => {
                Err(declared_both_ways(&name, line))
            }
            _ => Ok(()),
        }
    }

    pub fn declare_aliases<'a>(&self, module: &'a Element, scope: &Scope<'a>) -> Reading<()> {
        for alias in self.members(module.within("EventAliasList"), scope, Reads::Constants)? {
            let meaning = content(alias.element, "EventAliasExpression").or_else(|missing| {
                parts(alias.element).last().filter(|last| last.name.ends_with("Expression")).ok_or(missing)
            })?;
            let (name, labels) =
                (self.name(alias.element, &alias.scope)?, self.labels(meaning, &alias.scope)?);
            scope.instance.events.borrow_mut().insert(name, labels);
        }
        Ok(())
    }

    /// Of an identifier or a list. Arrays stay whole.
    pub fn labels<'a>(&self, element: &'a Element, scope: &Scope<'a>) -> Reading<Vec<Label>> {
        let (line, mut found) = (element.line, Vec::new());
        if element.name.contains("EventList") {
            for member in self.members(element.children.iter(), scope, Reads::Constants)? {
                found.extend(self.labels(member.element, &member.scope)?);
            }
            return Ok(found);
        } else if !element.name.ends_with("Identifier") {
            return Err(unsupported(line, &format!("labels such as {}", excerpt(&element.name))));
        }
        let ((name, indices), events) = (self.indexed_name(element, scope)?, scope.instance.events.borrow());
        let whole = name.clone() + &indices.concat();
        let of_array = whole.split_once('[').and_then(|(array, rest)| {
            Some((events.get(array)?, if array == name { indices } else { vec![format!("[{rest}")] }))
        });
        match events.get(&whole).map(|labels| (labels, Vec::new())).or(of_array) {
            Some((labels, indices)) => {
                for label in labels {
                    self.space.spend_on_item(label.name.len() + whole.len() + label.ranges.len(), line)?;
                    found.push(label.clone().at(&indices));
                }
            }
            None if whole.starts_with(':') => found.push(Label {
                name: whole,
                kind: Some(Kind::Proposition),
                is_observable: true,
                order: 0,
                ranges: Vec::new(),
            }),
            None => return Err(fault(line, format!("event {} is not declared", excerpt(&whole)))),
        }
        Ok(found)
    }

    /// The same, with each element of an array by itself.
    pub fn events<'a>(&self, element: &'a Element, scope: &Scope<'a>) -> Reading<Vec<Label>> {
        let (line, mut found, mut pending) = (element.line, Vec::new(), self.labels(element, scope)?);
        pending.reverse();
        while let Some(label) = pending.pop() {
            let Some(range) = label.ranges.first() else {
                found.push(label);
                continue;
            };
            let unclear = || {
                fault(line, format!("the range of the array {} cannot be worked out", excerpt(&label.name)))
            };
            let first = pending.len();
            for index in range.as_ref().ok_or_else(unclear)?.elements(line)? {
                let index = format!("[{}]", index.spelt(line)?);
                self.space.spend_on_item(label.name.len() + index.len() + label.ranges.len(), line)?;
                pending.push(label.clone().at(&[index]));
            }
            pending[first..].reverse();
        }
        Ok(found)
    }
}
