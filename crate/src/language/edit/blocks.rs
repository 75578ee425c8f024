//! Edits to the states and transitions of one block.

use super::Draft;
use crate::error::{Error, Result};
use crate::language::print::quoted;
use crate::language::syntax::{BlockSyntax, Name, Statement, StatementKind};
use std::collections::HashSet;

pub(super) struct BlockDraft<'d, 'a> {
    draft: &'d mut Draft<'a>,
    block: &'a BlockSyntax<'a>,
    /// Where the mentions of states start that the edit takes away.
    dropped: HashSet<usize>,
    /// The states that need no `states` line: the edit mentions them, or means them to go.
    settled: HashSet<String>,
    new_lines: Vec<String>,
}

impl<'a> Draft<'a> {
    pub(super) fn in_block(
        &mut self,
        name: &str,
        edit: impl FnOnce(&mut BlockDraft<'_, 'a>) -> Result<()>,
    ) -> Result<()> {
        let block =
            self.document.block(name).ok_or_else(|| Error::Input(format!("there is no block `{name}`")))?;
        let mut draft = BlockDraft {
            draft: self,
            block,
            dropped: HashSet::new(),
            settled: HashSet::new(),
            new_lines: Vec::new(),
        };
        edit(&mut draft)?;
        draft.finish();
        Ok(())
    }
}

fn listed<'a>(keyword: &str, names: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let names: Vec<_> = names.into_iter().map(quoted).collect();
    (!names.is_empty()).then(|| format!("{keyword} {}", names.join(", ")))
}

impl<'a> BlockDraft<'_, 'a> {
    /// Each state once, in order of first mention.
    fn states(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let mut seen = HashSet::new();
        self.block.states().map(|state| &*state.text).filter(move |state| seen.insert(*state))
    }

    fn require(&self, state: &str) -> Result<()> {
        let missing = || Error::Input(format!("`{}` has no state `{state}`", self.block.name.text));
        self.states().any(|known| known == state).then_some(()).ok_or_else(missing)
    }

    fn find(&self, wanted: impl Fn(&StatementKind) -> bool) -> Vec<&'a Statement<'a>> {
        self.block.statements.iter().filter(|statement| wanted(&statement.kind)).collect()
    }

    fn remove_names(&mut self, statement: &Statement, is_removed: impl Fn(&Name) -> bool) {
        let goes_whole = statement.list.iter().all(&is_removed);
        let is_state_list = statement.events().is_empty();
        let dropped = statement.states().filter(|state| goes_whole || is_state_list && is_removed(state));
        self.dropped.extend(dropped.map(|state| state.span.start));
        self.draft.remove_names(&statement.span, &statement.list, is_removed);
    }

    fn extend_or_add(&mut self, statement: Option<&Statement>, keyword: &str, name: &str) {
        match statement.and_then(|statement| statement.list.last()) {
            Some(last) => self.draft.insert(last.span.end, format!(", {}", quoted(name))),
            None => self.new_lines.extend(listed(keyword, [name])),
        }
    }

    pub fn add_state(&mut self, state: &str) -> Result<()> {
        if self.require(state).is_ok() {
            return Err(Error::Input(format!("the name `{state}` is taken")));
        }
        self.extend_or_add(self.find(|kind| matches!(kind, StatementKind::States)).pop(), "states", state);
        Ok(())
    }

    pub fn remove_state(&mut self, state: &str) -> Result<()> {
        self.require(state)?;
        let heir = self
            .states()
            .find(|other| *other != state)
            .ok_or_else(|| Error::Input("a block needs at least one state".into()))?;
        self.settled.insert(state.to_owned());
        for statement in &self.block.statements {
            match statement.kind {
                _ if statement.states().all(|other| other.text != state) => {}
                StatementKind::Initial => self.set_initial(heir)?,
                StatementKind::Transition { .. } => self.remove_names(statement, |_| true),
                _ => self.remove_names(statement, |other| other.text == state),
            }
        }
        Ok(())
    }

    pub fn set_initial(&mut self, state: &str) -> Result<()> {
        self.require(state)?;
        self.settled.insert(state.to_owned());
        if let Some(statement) = self.find(|kind| matches!(kind, StatementKind::Initial)).pop() {
            self.dropped.insert(statement.list[0].span.start);
            self.draft.replace(&statement.list[0].span, quoted(state));
        }
        Ok(())
    }

    pub fn set_marked(&mut self, state: &str, marked: bool) -> Result<()> {
        self.require(state)?;
        let markings = self.find(|kind| matches!(kind, StatementKind::Marked | StatementKind::MarkedAll));
        let is_all = |statement: &Statement| matches!(statement.kind, StatementKind::MarkedAll);
        let marks = |statement: &&Statement| {
            is_all(statement) || statement.list.iter().any(|name| name.text == state)
        };
        if marked && !markings.iter().any(marks) {
            self.extend_or_add(markings.last().copied(), "marked", state);
        }
        for statement in markings.into_iter().filter(|_| !marked) {
            match listed("marked", self.states().filter(|other| *other != state)) {
                _ if !is_all(statement) => self.remove_names(statement, |name| name.text == state),
                Some(others) => self.draft.replace(&statement.span, others),
                None => self.draft.remove_statement(&statement.span),
            }
        }
        Ok(())
    }

    pub fn add_transition(&mut self, from: &str, event: &str, to: &str) -> Result<()> {
        let same_ends = |kind: &StatementKind| matches!(kind, StatementKind::Transition { from: a, to: b } if a.text == from && b.text == to);
        self.extend_or_add(
            self.find(same_ends).pop(),
            &format!("{} -> {} :", quoted(from), quoted(to)),
            event,
        );
        self.settled.extend([from.to_owned(), to.to_owned()]);
        for statement in self.find(|kind| matches!(kind, StatementKind::States)) {
            self.remove_names(statement, |state| state.text == from || state.text == to);
        }
        Ok(())
    }

    pub fn remove_transition(&mut self, from: &str, event: &str) -> Result<()> {
        let leaves = |kind: &StatementKind| matches!(kind, StatementKind::Transition { from: source, .. } if source.text == from);
        let statement = self
            .find(leaves)
            .into_iter()
            .find(|statement| statement.list.iter().any(|name| name.text == event));
        let statement = statement
            .ok_or_else(|| Error::Input(format!("state `{from}` has no transition on `{event}`")))?;
        self.remove_names(statement, |name| name.text == event);
        Ok(())
    }

    fn finish(mut self) {
        // A state exists by being mentioned, so one that loses its last mention needs a line of its own.
        let still: HashSet<&str> = self
            .block
            .states()
            .filter(|state| !self.dropped.contains(&state.span.start))
            .map(|state| &*state.text)
            .collect();
        let orphans = self.states().filter(|state| !still.contains(state) && !self.settled.contains(*state));
        self.new_lines.extend(listed("states", orphans));
        let (text, brace) = (self.draft.text, self.block.span.end - 1);
        let leading = |at: usize| {
            Some(&text[self.draft.line(&(at..at)).start..at]).filter(|before| before.trim().is_empty())
        };
        let indent =
            self.block.statements.iter().find_map(|statement| leading(statement.span.start)).unwrap_or("  ");
        let lines: String = self.new_lines.iter().map(|line| format!("{indent}{line}\n")).collect();
        match leading(brace) {
            _ if lines.is_empty() => {}
            Some(before) => self.draft.insert(brace - before.len(), lines),
            None => self.draft.insert(brace, format!("\n{lines}")),
        }
    }
}
