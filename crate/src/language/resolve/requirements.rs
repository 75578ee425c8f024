//! Makes one spec of each `require` line.

use super::Resolver;
use super::blocks::{bare, stateless};
use super::scope::Reader;
use crate::language::formula::Shape;
use crate::language::print::before_keyword;
use crate::language::syntax::{RequireKind, RequireLine};
use crate::language::units::duration;
use crate::model::{Action, Block, EventId, Model, Requirement, Role, TICK, Term, Transition};
use std::collections::{HashMap, HashSet};

/// A spec, and the names that it may get, from the shortest.
type Unnamed = (Block, [String; 3]);

impl Resolver<'_, '_, '_> {
    /// Each gets the shortest of its names that nothing else could have, so the order of lines does not matter.
    #[inline(never)]
    pub(super) fn add_requirements(&mut self) {
        let specs: Vec<Unnamed> =
            self.document.requirements.iter().filter_map(|line| self.requirement(line)).collect();
        let mut claims: HashMap<String, usize> = HashMap::new();
        specs
            .iter()
            .flat_map(|(_, names)| names)
            .for_each(|name| *claims.entry(name.clone()).or_default() += 1);
        let mut copies: HashMap<String, usize> = HashMap::new();
        for (block, names) in specs {
            let is_free = |name: &String| !self.scope.blocks.contains_key(name);
            let mut name =
                names.iter().find(|name| claims[*name] == 1 && is_free(name)).unwrap_or(&names[2]).clone();
            while !is_free(&name) {
                let count = copies.entry(names[2].clone()).or_insert(1);
                *count += 1;
                name = format!("{}_{count}", names[2]);
            }
            self.scope.blocks.insert(name.clone(), self.model.blocks.len());
            self.model.to_mut().blocks.push(Block { name, ..block });
        }
    }

    fn requirement(&mut self, line: &RequireLine) -> Option<Unnamed> {
        self.reporter.enter(&line.origin);
        let events: Vec<_> = line.events.iter().map(|name| self.event(name)).collect();
        let events: Option<Vec<EventId>> = events.into_iter().collect();
        let listed = |index: usize| before_keyword(&line.events[index].text);
        let (mut block, text, stem, detail);
        if let RequireKind::Within(ticks) = line.kind {
            let [due, start] = events?[..] else { return None };
            if due == start || due == TICK || start == TICK {
                let help = "It counts the ticks from one event to another.";
                return self.fail(
                    &line.span,
                    "a deadline needs two different events, and neither can be `tick`",
                    help,
                );
            }
            self.imply(3 * (ticks as usize + 2), &line.formula.span)?;
            let length = match *line.formula.shape {
                Shape::Duration(length) => duration(length.unsigned_abs()),
                _ => ticks.to_string(),
            };
            (block, text) = (
                deadline(due, ticks as usize, start),
                format!("{} within {length} after {}", listed(0), listed(1)),
            );
            (stem, detail) = (format!("{}_within", self.model.name(due)), self.model.name(start));
        } else {
            let (condition, mut events) = (self.condition(&line.formula, Reader::Requirement)?.term, events?);
            let shown = self.model.show(&condition);
            (block, detail) = (
                stateless(String::new(), Role::Spec),
                subject(&self.model, &condition).unwrap_or("constant".into()),
            );
            if let Some(&first) = events.first() {
                let names: Vec<_> = (0..events.len()).map(listed).collect();
                (text, stem) = (
                    format!("{} needs {shown}", names.join(", ")),
                    format!("{}_needs", self.model.name(first)),
                );
                let mut seen = HashSet::new();
                events.retain(|event| seen.insert(event.index()));
                block.transitions.extend(events.iter().map(|&event| Transition {
                    from: 0,
                    event,
                    to: 0,
                    action: Some(0),
                }));
                block.extras.actions.push(Action { guard: Some(condition), updates: Vec::new() });
            } else {
                text = format!("always {shown}");
                stem = format!("always_{detail}");
                block.extras.invariant = Some(condition);
            }
        }
        let hashed = format!("{stem}_{:04x}", fingerprint(&text));
        let longer =
            if line.kind == RequireKind::Always { hashed.clone() } else { format!("{stem}_{detail}") };
        block.complete_alphabet();
        block.extras.requirement =
            Some(Requirement { line: self.reporter.line(&line.span), text: format!("require {text}") });
        Some((block, [stem, longer, hashed]))
    }
}

/// Its states are `off`, and then the ticks that have passed.
fn deadline(due: EventId, ticks: usize, start: EventId) -> Block {
    let states = std::iter::once("off".to_owned()).chain((0..=ticks).map(|count| count.to_string()));
    let mut block = bare(String::new(), Role::Spec, states.collect());
    block.marked[0] = true;
    for state in 0..=ticks + 1 {
        block.transitions.push(Transition::plain(state, start, state.max(1)));
        block.transitions.push(Transition::plain(state, due, 0));
        if state <= ticks {
            block.transitions.push(Transition::plain(state, TICK, if state == 0 { 0 } else { state + 1 }));
        }
    }
    block
}

/// The first block or `let` that a condition reads.
fn subject(model: &Model, term: &Term) -> Option<String> {
    if let Term::Named(name, _) = term {
        return Some(name.to_string());
    }
    if let Some(block) = model.owner(term) {
        return Some(model.blocks[block].name.clone());
    }
    term.operands().find_map(|operand| subject(model, operand))
}

/// FNV-1a, folded. Stored questions may hold names made from it, so it must not change.
fn fingerprint(text: &str) -> u16 {
    let hash =
        text.bytes().fold(0x811c_9dc5u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    (hash ^ hash >> 16) as u16
}
