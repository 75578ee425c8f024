//! Edits to event declarations. They keep the order of declaration, on which state numbers depend.

use super::{Draft, valid};
use crate::error::{Error, Result};
use crate::language::print::{attributes, quoted};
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
                self.replace(&line.span, declarations(&new));
            }
        }
        let added: Vec<Event> =
            events.iter().filter_map(|event| wanted.remove(&*event.name).cloned()).collect();
        added.iter().try_for_each(|event| valid(&event.name).map(drop))?;
        match self.document.events.last() {
            _ if added.is_empty() => {}
            Some(last) if !self.text[last.span.end..self.line(&last.span).end].contains(['{', '}']) => {
                self.insert(self.line(&last.span).end, format!("\n{}", declarations(&added)));
            }
            _ => self.insert(self.text.len(), format!("\n{}\n", declarations(&added))),
        }
        Ok(())
    }

    pub(super) fn remove_event(&mut self, name: &str) -> Result<()> {
        if self.document.event_mentions().filter(|mention| mention.text == name).count() > 1 {
            return Err(Error::Input(format!("`{name}` is still in use")));
        }
        self.document
            .events
            .iter()
            .for_each(|line| self.remove_names(&line.span, &line.names, |declared| declared.text == name));
        Ok(())
    }
}

/// Neighbours that are declared alike share a line.
fn declarations(events: &[Event]) -> String {
    let lines = events.chunk_by(|a, b| attributes(a) == attributes(b)).map(|alike| {
        let names: Vec<_> = alike.iter().map(|event| quoted(&event.name)).collect();
        format!("event {}{}", names.join(", "), attributes(&alike[0]))
    });
    lines.collect::<Vec<_>>().join("\n")
}
