//! Edits to the states and transitions of one block.

use super::Draft;
use super::spelling::{Spelling, is_same};
use crate::diagnostic::{Span, is_line_end};
use crate::error::{Error, Result};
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
    spelling: Spelling<'a>,
}

impl<'a> Draft<'a> {
    fn block(&self, name: &str) -> Result<&'a BlockSyntax<'a>> {
        self.document.block(name).ok_or_else(|| Error::Input(format!("there is no block `{name}`")))
    }

    pub(super) fn remove_block(&mut self, name: &str) -> Result<()> {
        let block = self.block(name)?;
        if block.origin.is_some() {
            return Err(self
                .refusal(&block.name.span, "is in a loop or a template, and may stand for more than this"));
        }
        let before = &self.text[..block.span.start];
        let after = &self.text[block.span.end..];
        let gap = after.len() - after.trim_start().len();
        // The blank lines before it are enough.
        let is_alone = before.is_empty() || before.ends_with(is_line_end);
        let rest = after[..gap]
            .rfind(is_line_end)
            .filter(|_| is_alone)
            .map_or(0, |last| after[last..].chars().next().map_or(0, char::len_utf8) + last);
        self.replace(&(block.span.start..block.span.end + rest), "");
        Ok(())
    }

    pub(super) fn in_block(
        &mut self,
        name: &str,
        edit: impl FnOnce(&mut BlockDraft<'_, 'a>) -> Result<()>,
    ) -> Result<()> {
        let block = self.block(name)?;
        self.note_origin(&block.origin, &block.name.span);
        let mut draft = BlockDraft {
            spelling: self.spelling(&block.origin),
            draft: self,
            block,
            dropped: HashSet::new(),
            settled: HashSet::new(),
            new_lines: Vec::new(),
        };
        edit(&mut draft)?;
        draft.finish()
    }
}

impl<'a> BlockDraft<'_, 'a> {
    fn listed<'n>(&self, keyword: &str, names: impl IntoIterator<Item = &'n str>) -> Option<String> {
        let names: Vec<_> = names.into_iter().map(|name| self.spelling.of(name)).collect();
        (!names.is_empty()).then(|| format!("{keyword} {}", names.join(", ")))
    }

    fn is_in_loop(&self, statement: &Statement) -> bool {
        !is_same(&statement.origin, &self.block.origin)
    }

    /// Each state once, in order of first mention.
    fn states(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let mut seen = HashSet::new();
        self.block.states().map(|state| &*state.text).filter(move |state| seen.insert(*state))
    }

    fn require(&self, state: &str) -> Result<()> {
        if self.states().any(|known| known == state) {
            return Ok(());
        }
        Err(Error::Input(format!("`{}` has no state `{state}`", self.block.name.text)))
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

    fn extend_or_add(&mut self, among: &[&Statement], keyword: &str, name: &str) {
        let is_plain = |each: &&&Statement| each.action.is_none() && !self.is_in_loop(each);
        match among.iter().rfind(is_plain).and_then(|statement| statement.list.last()) {
            Some(last) => self.draft.insert(last.span.end, format!(", {}", self.spelling.of(name))),
            None => self.new_lines.extend(self.listed(keyword, [name])),
        }
    }

    pub fn add_state(&mut self, state: &str) -> Result<()> {
        if self.require(state).is_ok() {
            return Err(Error::Input(format!("the name `{state}` is taken")));
        } else if self.states().next().is_none() {
            // A block without states is marked, and its first state takes that over.
            for marking in self.find(|kind| matches!(kind, StatementKind::MarkedAll)) {
                self.draft.remove_statement(&marking.span);
            }
            for keyword in ["initial", "marked"] {
                self.new_lines.extend(self.listed(keyword, [state]));
            }
            return Ok(());
        }
        self.extend_or_add(&self.find(|kind| matches!(kind, StatementKind::States)), "states", state);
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
            self.draft.replace(&statement.list[0].span, self.spelling.of(state));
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
        if let Some(condition) = self.find(|kind| matches!(kind, StatementKind::MarkedWhen(_))).first() {
            // Without a list beside it, a `marked when` holds for every state.
            let stays = |other: &&str| {
                let lists =
                    |each: &&Statement| is_all(each) || each.list.iter().any(|name| name.text == *other);
                *other != state && (markings.is_empty() || markings.iter().any(lists))
            };
            let others = self.listed("marked", self.states().filter(stays));
            if !marked && others.is_none() {
                return Err(self.draft.refusal(&condition.span, "needs a marked state"));
            } else if markings.is_empty() {
                self.new_lines.extend(others.filter(|_| !marked));
                return Ok(());
            }
        }
        if marked && !markings.iter().any(marks) {
            self.extend_or_add(&markings, "marked", state);
        }
        for statement in markings.into_iter().filter(|_| !marked) {
            match self.listed("marked", self.states().filter(|other| *other != state)) {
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
            &self.find(same_ends),
            &format!("{} -> {} :", self.spelling.of(from), self.spelling.of(to)),
            event,
        );
        self.settled.extend([from.to_owned(), to.to_owned()]);
        for statement in self.find(|kind| matches!(kind, StatementKind::States)) {
            if !self.is_in_loop(statement) {
                self.remove_names(statement, |state| state.text == from || state.text == to);
            }
        }
        Ok(())
    }

    pub fn remove_transition(&mut self, from: &str, event: &str) -> Result<()> {
        let leaves = |kind: &StatementKind| matches!(kind, StatementKind::Transition { from: source, .. } if source.text == from);
        let mut found = self.find(|kind| leaves(kind) || matches!(kind, StatementKind::On));
        found.retain(|statement| statement.list.iter().any(|name| name.text == event));
        match found[..] {
            [] => return Err(Error::Input(format!("state `{from}` has no transition on `{event}`"))),
            [only] if leaves(&only.kind) || self.states().nth(1).is_none() => {
                self.remove_names(only, |name| name.text == event)
            }
            [only] => return Err(self.draft.refusal(&only.span, "holds at every state")),
            [first, second, ..] => {
                let why = format!(
                    "and line {} both leave `{from}` on `{event}`",
                    self.draft.line_number(&second.span)
                );
                return Err(self.draft.refusal(&first.span, &why));
            }
        }
        Ok(())
    }

    /// Each is a source, an event and a target.
    pub fn change_transition(&mut self, [from, event, to]: [&str; 3], new: [&str; 3]) -> Result<()> {
        let joins = |kind: &StatementKind| matches!(kind, StatementKind::Transition { from: a, to: b } if a.text == from && b.text == to);
        let mut found = self.find(|kind| joins(kind) || from == to && matches!(kind, StatementKind::On));
        found.retain(|statement| statement.list.iter().any(|name| name.text == event));
        let statement = match found[..] {
            [] => {
                return Err(Error::Input(format!(
                    "there is no transition from `{from}` to `{to}` on `{event}`"
                )));
            }
            [only] => only,
            [first, ..] => return Err(self.draft.refusal(&first.span, "is one of several for this arrow")),
        };
        self.settled.extend([new[0].to_owned(), new[2].to_owned()]);
        match (&statement.kind, &statement.list[..]) {
            (StatementKind::Transition { from, to }, [event]) => {
                for (old, new) in [from, event, to].into_iter().zip(new).filter(|(old, new)| old.text != *new)
                {
                    self.dropped.insert(old.span.start);
                    self.draft.replace(&old.span, self.spelling.of(new));
                }
            }
            (StatementKind::Transition { .. }, [.., last]) => {
                let [source, label, target] = new.map(|name| self.spelling.of(name));
                let action = &self.draft.text[last.span.end..statement.span.end];
                self.new_lines.push(format!("{source} -> {target} : {label}{action}"));
                self.remove_names(statement, |name| name.text == event);
            }
            _ => return Err(self.draft.refusal(&statement.span, "holds at every state")),
        }
        Ok(())
    }

    fn finish(mut self) -> Result<()> {
        let is_changed = |span: &Span| {
            self.draft.changes.iter().any(|(change, _)| change.start < span.end && span.start < change.end)
        };
        let mut repeated = self.block.statements.iter().filter(|each| self.is_in_loop(each));
        if let Some(statement) = repeated.find(|each| is_changed(&each.span)) {
            return Err(self.draft.refusal(&statement.span, "is in a loop, and stands for more than this"));
        }
        // A state exists by being mentioned, so one that loses its last mention needs a line of its own.
        let still: HashSet<&str> = self
            .block
            .states()
            .filter(|state| !self.dropped.contains(&state.span.start))
            .map(|state| &*state.text)
            .collect();
        let orphans = self.states().filter(|state| !still.contains(state) && !self.settled.contains(*state));
        self.new_lines.extend(self.listed("states", orphans));

        let text = self.draft.text;
        let brace = self.block.span.end - 1;
        let leading = |at: usize| {
            Some(&text[self.draft.line(&(at..at)).start..at]).filter(|before| before.trim().is_empty())
        };
        let mut own = self.block.statements.iter().filter(|each| !self.is_in_loop(each));
        let indent = own.find_map(|statement| leading(statement.span.start)).unwrap_or("  ");
        let lines: String = self.new_lines.iter().map(|line| format!("{indent}{line}\n")).collect();
        match leading(brace) {
            _ if lines.is_empty() => {}
            Some(before) => self.draft.insert(brace - before.len(), lines),
            None => self.draft.insert(brace, format!("\n{lines}")),
        }
        Ok(())
    }
}
