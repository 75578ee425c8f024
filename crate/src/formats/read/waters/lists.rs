//! Writes out the loops and conditions that a list of components, events or labels may hold.

use super::elements::parts;
use super::expressions::Reads;
use super::scope::Scope;
use super::system::System;
use crate::expression::simplify::{all, truth};
use crate::formats::read::xml::Element;
use crate::formats::{Reading, excerpt, unsupported};
use crate::model::Expr;

/// A member of a list, with the values of the loops and the conditions around it.
pub(super) struct Member<'a> {
    pub element: &'a Element,
    pub scope: Scope<'a>,
    pub guard: Expr,
}

impl System<'_> {
    /// A condition in the list may read the state only if `reads` allows that.
    pub fn members<'a>(
        &self,
        list: impl Iterator<Item = &'a Element>,
        scope: &Scope<'a>,
        reads: Reads,
    ) -> Reading<Vec<Member<'a>>> {
        let mut expansion = Expansion { system: self, reads, members: Vec::new() };
        for element in list.filter(|element| !element.name.ends_with("Geometry")) {
            expansion.add(Member { element, scope: scope.clone(), guard: truth(true) })?;
        }
        Ok(expansion.members)
    }
}

struct Expansion<'s, 'a> {
    system: &'s System<'s>,
    reads: Reads,
    members: Vec<Member<'a>>,
}

impl<'a> Expansion<'_, 'a> {
    /// Adds a plain member, or all that a loop or a condition stands for.
    fn add(&mut self, member: Member<'a>) -> Reading<()> {
        let element = member.element;
        let line = element.line;
        self.system.space.spend_on_item(8 * member.scope.loops.len(), line)?;

        let is_loop = element.name.starts_with("Foreach");
        if !is_loop && !element.name.starts_with("Conditional") {
            self.members.push(member);
            return Ok(());
        }

        // Before its body, a condition has its test. A loop has its range, and may have a test.
        let (body, head): (Vec<_>, Vec<_>) = parts(element).partition(|part| part.name.ends_with("List"));
        match head[..] {
            [test] if !is_loop => self.add_body(&member, &member.scope, Some(test), &body),
            [range] if is_loop => self.add_loop(&member, range, None, &body),
            [range, test] if is_loop => self.add_loop(&member, range, Some(test), &body),
            _ => Err(unsupported(line, &format!("{} of this form", excerpt(&element.name)))),
        }
    }

    /// Each round is paid for, so the limit of work ends a loop over a huge range.
    fn add_loop(
        &mut self,
        outer: &Member<'a>,
        range: &Element,
        test: Option<&Element>,
        body: &[&'a Element],
    ) -> Reading<()> {
        let line = outer.element.line;
        let range = self.system.value(range, &outer.scope, Reads::Constants)?;
        for value in range.elements(line)? {
            self.system.space.spend_on_item(body.len(), line)?;
            let mut scope = outer.scope.clone();
            scope.loops.push((outer.element.require("Name")?, value));
            self.add_body(outer, &scope, test, body)?;
        }
        Ok(())
    }

    /// Adds the lists in the body of `outer` once, unless its test is false.
    fn add_body(
        &mut self,
        outer: &Member<'a>,
        scope: &Scope<'a>,
        test: Option<&Element>,
        body: &[&'a Element],
    ) -> Reading<()> {
        let mut conditions = vec![outer.guard.clone()];
        if let Some(test) = test {
            conditions.push(self.system.condition(test, scope, self.reads)?);
        }
        let guard = all(conditions);
        self.system.space.check(&guard, outer.element.line)?;
        if guard.is(false) {
            return Ok(());
        }

        for element in body.iter().flat_map(|list| parts(list)) {
            self.add(Member { element, scope: scope.clone(), guard: guard.clone() })?;
        }
        Ok(())
    }
}
