//! Edits to event declarations. They keep the order of declaration, on which state numbers depend.

use super::{Draft, valid};
use crate::diagnostic::Span;
use crate::error::{Error, Result};
use crate::language::formula::{Formula, Shape};
use crate::language::print::{attributes, before_keyword, quoted};
use crate::language::symbols::written::Declared;
use crate::language::symbols::{Symbol, makers};
use crate::language::syntax::EventLine;
use crate::language::units::duration;
use crate::model::Event;
use std::collections::HashMap;

impl Draft<'_> {
    pub(super) fn set_events(&mut self, events: &[Event]) -> Result<()> {
        let mut wanted: HashMap<&str, &Event> = events.iter().map(|event| (&*event.name, event)).collect();
        for line in &self.document.events {
            let old = |name: &str| line.event(name);
            let new: Vec<Event> = line
                .names
                .iter()
                .map(|name| wanted.remove(&*name.text).cloned().unwrap_or(old(&name.text)))
                .collect();
            if new.iter().any(|event| *event != old(&event.name)) {
                self.redeclare(line, &new)?;
            }
        }

        let mut added = Vec::new();
        for event in events {
            if let Some(event) = wanted.remove(&*event.name) {
                added.push((quoted(valid(&event.name)?).into_owned(), attributes(event)));
            }
        }
        let added = declarations(&added, "");
        match self.document.events.iter().rfind(|line| line.origin.is_none()) {
            _ if added.is_empty() => {}
            Some(last) if !self.text[last.span.end..self.line(&last.span).end].contains(['{', '}']) => {
                self.insert(self.line(&last.span).end, format!("\n{added}"));
            }
            _ => self.insert(self.text.len(), format!("\n{added}\n")),
        }
        Ok(())
    }

    /// Declares a new event. One that each copy of the block has of its own stands beside the block.
    pub(super) fn declare_for(&mut self, block: &str, event: &str) -> Result<()> {
        if let Some(block) = self.document.block(block) {
            let written = self.spelling(&block.origin).of(event);
            if written != before_keyword(event) && !written.starts_with('`') {
                self.insert(block.span.start, format!("event {written}\n{}", self.indent(&block.span)));
                return Ok(());
            }
        }
        self.set_events(&[Event::named(event)])
    }

    fn indent(&self, span: &Span) -> &str {
        let line = &self.text[self.line(span)];
        &line[..line.len() - line.trim_start().len()]
    }

    fn redeclare(&mut self, line: &EventLine, events: &[Event]) -> Result<()> {
        self.note_origin(&line.origin, &line.span);
        let mut all = Vec::new();
        for (name, event) in line.names.iter().zip(events) {
            let rest = attributes(&Event { bounds: None, ..event.clone() });
            all.push((self.text[name.span.clone()].to_owned(), self.bounds(line, event)? + &rest));
        }
        let lines = declarations(&all, self.indent(&line.span));
        if lines != self.text[line.span.clone()] {
            self.replace(&line.span, lines);
        }
        Ok(())
    }

    /// With a leading space. An end that keeps its value keeps its expression.
    fn bounds(&mut self, line: &EventLine, event: &Event) -> Result<String> {
        let Some(new) = event.bounds else { return Ok(String::new()) };
        let Some((old, _)) = line.bounds.as_ref().filter(|_| !line.formulas.is_empty()) else {
            return Ok(format!(" {new}"));
        };
        let source = self.written.events.iter().find(|each| each.span == line.span);
        let formulas = source.map_or(&[][..], |source| &source.formulas);
        let mut ends = Vec::new();
        for (end, (old, new)) in
            [(Some(old.lower), Some(new.lower)), (old.upper, new.upper)].into_iter().enumerate()
        {
            let was_duration =
                line.formulas.get(end).is_some_and(|each| matches!(*each.shape, Shape::Duration(_)));
            let tick = self.document.tick_microseconds.filter(|_| was_duration);
            let value = new.map_or("inf".to_owned(), |ticks| {
                tick.and_then(|tick| tick.checked_mul(ticks.into())).map_or(ticks.to_string(), duration)
            });
            ends.push(match formulas.get(end) {
                Some(formula) if old == new => self.text[formula.span.clone()].to_owned(),
                Some(formula) if !self.written.read_in(&formula.span).is_empty() => {
                    let why = format!("works this bound out from `{}`", &self.text[formula.span.clone()]);
                    let argument = self.argument(line, formula).filter(|_| new.is_some());
                    self.replace(&argument.ok_or_else(|| self.refusal(&line.span, &why))?, value);
                    self.text[formula.span.clone()].to_owned()
                }
                _ => value,
            });
        }
        Ok(format!(" [{}]", ends.join(", ")))
    }

    /// The argument that gives this bound and nothing else.
    fn argument(&self, line: &EventLine, bound: &Formula) -> Option<Span> {
        let parameter = self.written.placeholders.iter().find(|each| each.uses == [bound.span.clone()])?;
        let Declared::Parameter(_, place) = parameter.source else { return None };
        let usage = makers(&line.origin)
            .find_map(|maker| self.written.uses.iter().find(|each| each.span == maker.span))?;
        let span = usage.arguments.get(place)?.span.clone();
        (line.names.len() == 1 && self.written.read_in(&span).is_empty()).then_some(span)
    }

    pub(super) fn remove_event(&mut self, name: &str) -> Result<()> {
        let symbol = Some(Symbol::Event { name: name.to_owned() });
        if self.document.mentions().iter().filter(|mention| mention.symbol == symbol).count() > 1 {
            return Err(Error::Input(format!("`{name}` is still in use")));
        }
        for (line, _) in self.document.declarations().filter(|(_, declared)| declared.text == name) {
            self.note_origin(&line.origin, &line.span);
            self.remove_names(&line.span, &line.names, |declared| declared.text == name);
        }
        Ok(())
    }
}

/// From names and what follows each. Neighbours that are declared alike share a line.
fn declarations(events: &[(String, String)], indent: &str) -> String {
    let lines = events.chunk_by(|a, b| a.1 == b.1).map(|alike| {
        let names: Vec<_> = alike.iter().map(|(name, _)| &**name).collect();
        format!("event {}{}", names.join(", "), alike[0].1)
    });
    lines.collect::<Vec<_>>().join(&format!("\n{indent}"))
}
