//! What names mean at one place of one instance, and the loops and conditions that lists may hold.

use super::components::System;
use super::events::Label;
use super::library::in_module;
use super::values::{Reads, Value};
use crate::formats::logic::{all, is, truth};
use crate::formats::read::draft::tidy;
use crate::formats::read::xml::Element;
use crate::formats::{Fault, Reading, excerpt, fault, unsupported};
use crate::model::Expr;
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

#[derive(Default)]
pub(super) struct Instance {
    /// Such as `R[1].`, before the names of its components and its own events.
    pub prefix: String,
    /// The modules and the lines of the instances that lead here, from the outermost.
    pub path: Vec<(String, usize)>,
    pub constants: RefCell<HashMap<String, Value>>,
    pub events: RefCell<HashMap<String, Vec<Label>>>,
}

#[derive(Clone, Default)]
pub(super) struct Scope<'a> {
    pub instance: Rc<Instance>,
    loops: Vec<(&'a str, Value)>,
}

/// A member of a list, with the values of the loops and the conditions around it.
pub(super) struct Member<'a> {
    pub element: &'a Element,
    pub scope: Scope<'a>,
    pub guard: Expr,
}

/// The children that mean something.
pub(super) fn parts(element: &Element) -> impl Iterator<Item = &Element> {
    element.children.iter().filter(|child| !child.name.ends_with("Geometry") && child.name != "Comment")
}

/// The expression that an element such as `VariableRange` holds.
pub(super) fn content<'a>(parent: &'a Element, name: &'a str) -> Reading<&'a Element> {
    parent
        .within(name)
        .next()
        .ok_or_else(|| fault(parent.line, format!("{} has no `{name}`", excerpt(&parent.name))))
}

impl<'a> Scope<'a> {
    pub fn new(instance: Instance) -> Self {
        Scope { instance: Rc::new(instance), loops: Vec::new() }
    }

    pub fn constant(&self, name: &str) -> Option<Value> {
        let of_loop = self.loops.iter().rev().find(|(own, _)| *own == name).map(|(_, value)| value.clone());
        of_loop.or_else(|| self.instance.constants.borrow().get(name).cloned())
    }

    pub fn full(&self, name: &str) -> String {
        format!("{}{name}", self.instance.prefix)
    }

    /// For a fault that is found after the instance has been left.
    pub fn place(&self, fault: Fault) -> Fault {
        self.instance.path.iter().rev().fold(fault, |inner, (module, line)| in_module(inner, module, *line))
    }
}

impl System<'_> {
    /// The name in an attribute or an identifier, and its indices apart, each as in `[2]`.
    pub fn indexed_name(&self, element: &Element, scope: &Scope) -> Reading<(String, Vec<String>)> {
        if element.name == "QualifiedIdentifier" {
            let names = parts(element).map(|part| self.name(part, scope)).collect::<Reading<Vec<_>>>()?;
            return Ok((names.join("."), Vec::new()));
        }
        let Some(name) = element.get("Name") else {
            let identifier = parts(element).find(|child| child.name.ends_with("Identifier"));
            let missing = || fault(element.line, format!("{} has no name", excerpt(&element.name)));
            return self.indexed_name(identifier.ok_or_else(missing)?, scope);
        };
        self.space.spend(name.len(), element.line)?;
        let indices = parts(element).filter(|_| element.name == "IndexedIdentifier");
        let indices = indices
            .map(|index| Ok(format!("[{}]", self.value(index, scope, Reads::Constants)?.spelt(index.line)?)));
        Ok((name.to_owned(), indices.collect::<Reading<_>>()?))
    }

    pub fn name(&self, element: &Element, scope: &Scope) -> Reading<String> {
        let (name, indices) = self.indexed_name(element, scope)?;
        let name = name + &indices.concat();
        tidy(&name, element.line).map(|_| name)
    }

    /// Writes out the loops of a list. A condition in it may read the state only if `reads` allows that.
    pub fn members<'a>(
        &self,
        list: impl Iterator<Item = &'a Element>,
        scope: &Scope<'a>,
        reads: Reads,
    ) -> Reading<Vec<Member<'a>>> {
        let mut found = Vec::new();
        for element in list.filter(|element| !element.name.ends_with("Geometry")) {
            self.add_members(
                Member { element, scope: scope.clone(), guard: truth(true) },
                reads,
                &mut found,
            )?;
        }
        Ok(found)
    }

    fn add_members<'a>(&self, member: Member<'a>, reads: Reads, found: &mut Vec<Member<'a>>) -> Reading<()> {
        let (element, line) = (member.element, member.element.line);
        self.space.spend_on_item(8 * member.scope.loops.len(), line)?;
        let is_loop = element.name.starts_with("Foreach");
        if !is_loop && !element.name.starts_with("Conditional") {
            found.push(member);
            return Ok(());
        }
        let (lists, heads): (Vec<_>, Vec<_>) = parts(element).partition(|part| part.name.ends_with("List"));
        let mut turn = |scope: Scope<'a>, tests: &[&Element]| {
            let tests =
                tests.iter().map(|test| self.condition(test, &scope, reads)).collect::<Reading<Vec<_>>>()?;
            let guard = self.space.checked(all([member.guard.clone()].into_iter().chain(tests)), line)?;
            let mut body = lists.iter().flat_map(|list| parts(list)).filter(|_| !is(&guard, false));
            body.try_for_each(|element| {
                self.add_members(Member { element, scope: scope.clone(), guard: guard.clone() }, reads, found)
            })
        };
        match &heads[..] {
            [_] if !is_loop => turn(member.scope.clone(), &heads),
            [range, tests @ ..] if is_loop && tests.len() < 2 => {
                for value in self.value(range, &member.scope, Reads::Constants)?.elements(line)? {
                    self.space.spend_on_item(lists.len(), line)?;
                    let mut scope = member.scope.clone();
                    scope.loops.push((element.require("Name")?, value));
                    turn(scope, tests)?;
                }
                Ok(())
            }
            _ => Err(unsupported(line, &format!("{} of this form", excerpt(&element.name)))),
        }
    }
}
