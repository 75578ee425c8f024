//! What the labels of a module stand for: events, arrays of them, aliases and parameters.

use super::elements::{content, parts};
use super::expressions::{IndexedName, Reads};
use super::label::{Kind, Label};
use super::scope::Scope;
use super::system::System;
use crate::formats::read::supremica::declared_both_ways;
use crate::formats::read::xml::Element;
use crate::formats::{Reading, excerpt, fault, unsupported};
use std::collections::HashMap;

fn kind_of(declaration: &Element) -> Reading<Option<Kind>> {
    match declaration.get("Kind") {
        None => Ok(None),
        Some("CONTROLLABLE") => Ok(Some(Kind::Controllable)),
        Some("UNCONTROLLABLE") => Ok(Some(Kind::Uncontrollable)),
        Some("PROPOSITION") => Ok(Some(Kind::Proposition)),
        Some(other) => {
            let other = excerpt(other);
            let message = format!("an event is CONTROLLABLE, UNCONTROLLABLE or a PROPOSITION, not {other}");
            Err(fault(declaration.line, message))
        }
    }
}

/// What an alias stands for. It may be wrapped in an `EventAliasExpression`, or come last without that.
fn aliased(alias: &Element) -> Reading<&Element> {
    let is_wrapped = alias.within("EventAliasExpression").next().is_some();
    match parts(alias).last() {
        Some(last) if !is_wrapped && last.name.ends_with("Expression") => Ok(last),
        _ => content(alias, "EventAliasExpression"),
    }
}

/// The labels that are declared under a name or under its array, and the indices that still apply to them.
fn declared_as(declared: &HashMap<String, Vec<Label>>, name: IndexedName) -> Option<(&[Label], Vec<String>)> {
    let whole = name.whole();
    if let Some(labels) = declared.get(&whole) {
        return Some((labels, Vec::new()));
    }

    let bracket = whole.find('[')?;
    let (array, indices) = whole.split_at(bracket);
    let labels = declared.get(array)?;
    if array == name.base {
        return Some((labels, name.indices));
    }
    // The file has the brackets within a plain name, so they cannot be told apart.
    Some((labels, vec![indices.to_owned()]))
}

impl System<'_> {
    /// `argument` is what the instance gives for an event that is a parameter.
    pub fn declare(
        &mut self,
        declaration: &Element,
        scope: &Scope,
        argument: Option<Vec<Label>>,
    ) -> Reading<()> {
        let line = declaration.line;
        let name = self.name(declaration, scope)?;
        self.space.spend_on_item(scope.instance.prefix.len(), line)?;
        self.declarations += 1;
        let kind = kind_of(declaration)?;

        // A range that cannot be worked out is a fault only once the whole array is used.
        let ranges = declaration.within("RangeList");
        let ranges = ranges.map(|range| self.value(range, scope, Reads::Constants).ok()).collect();
        let label = Label {
            // The built-in propositions are the same in every instance.
            name: if name.starts_with(':') { name.clone() } else { scope.full_name(&name) },
            kind,
            is_observable: declaration.get("Observable") != Some("false"),
            order: self.declarations,
            ranges,
        };

        let labels = argument.unwrap_or_else(|| vec![label]);
        let earlier = scope.instance.events.borrow_mut().insert(name.clone(), labels);
        if earlier.iter().flatten().any(|label| label.kind != kind) {
            return Err(declared_both_ways(&name, line));
        }
        Ok(())
    }

    pub fn declare_aliases<'a>(&self, module: &'a Element, scope: &Scope<'a>) -> Reading<()> {
        for alias in self.members(module.within("EventAliasList"), scope, Reads::Constants)? {
            let meaning = aliased(alias.element)?;
            let name = self.name(alias.element, &alias.scope)?;
            let labels = self.labels(meaning, &alias.scope)?;
            scope.instance.events.borrow_mut().insert(name, labels);
        }
        Ok(())
    }

    /// Of an identifier or a list. Arrays stay whole.
    pub fn labels<'a>(&self, element: &'a Element, scope: &Scope<'a>) -> Reading<Vec<Label>> {
        if element.name.contains("EventList") {
            let mut labels = Vec::new();
            for member in self.members(element.children.iter(), scope, Reads::Constants)? {
                labels.extend(self.labels(member.element, &member.scope)?);
            }
            return Ok(labels);
        }
        if !element.name.ends_with("Identifier") {
            return Err(unsupported(element.line, &format!("labels such as {}", excerpt(&element.name))));
        }
        self.labels_of_identifier(element, scope)
    }

    fn labels_of_identifier(&self, identifier: &Element, scope: &Scope) -> Reading<Vec<Label>> {
        let line = identifier.line;
        let name = self.indexed_name(identifier, scope)?;
        let whole = name.whole();

        let declared = scope.instance.events.borrow();
        let Some((labels, indices)) = declared_as(&declared, name) else {
            if whole.starts_with(':') {
                return Ok(vec![Label::built_in(whole)]);
            }
            return Err(fault(line, format!("event {} is not declared", excerpt(&whole))));
        };

        let mut found = Vec::new();
        for label in labels {
            self.space.spend_on_item(label.name.len() + whole.len() + label.ranges.len(), line)?;
            found.push(label.at(&indices));
        }
        Ok(found)
    }

    /// Of an identifier or a list, with each element of an array by itself.
    pub fn events<'a>(&self, element: &'a Element, scope: &Scope<'a>) -> Reading<Vec<Label>> {
        let mut found = Vec::new();
        let mut pending = self.labels(element, scope)?;
        pending.reverse();

        // The result is `found`, and then the elements of `pending` from its top down. An array gives way to
        // labels with one index less to come, so the loop ends.
        while let Some(label) = pending.pop() {
            if label.ranges.is_empty() {
                found.push(label);
            } else {
                let elements = self.by_first_index(&label, element.line)?;
                pending.extend(elements.into_iter().rev());
            }
        }
        Ok(found)
    }

    /// An array at each value of its first index.
    fn by_first_index(&self, array: &Label, line: usize) -> Reading<Vec<Label>> {
        let Some(range) = &array.ranges[0] else {
            let name = excerpt(&array.name);
            return Err(fault(line, format!("the range of the array {name} cannot be worked out")));
        };

        let mut elements = Vec::new();
        for value in range.elements(line)? {
            let index = value.index(line)?;
            self.space.spend_on_item(array.name.len() + index.len() + array.ranges.len(), line)?;
            elements.push(array.at(&[index]));
        }
        Ok(elements)
    }
}
