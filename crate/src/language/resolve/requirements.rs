//! Makes one spec of each `require` line.

use super::Resolver;
use super::blocks::{bare, stateless};
use super::scope::Reader;
use crate::language::formula::Shape;
use crate::language::print::before_keyword;
use crate::language::syntax::{RequireKind, RequireLine};
use crate::language::units::duration;
use crate::model::{
    Action, Block, DeadlineClock, EventId, Expr, Model, Requirement, Role, TICK, Term, Transition,
};
use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

/// The spec of a `require` line, before it has a name.
struct Draft {
    block: Block,
    /// What follows the word `require`.
    text: String,
    /// Its shortest name, such as `start_needs`.
    stem: String,
    /// What a longer name adds, such as the block that its condition reads.
    detail: Option<String>,
}

impl Draft {
    /// From the shortest.
    fn names(&self) -> [String; 3] {
        let hashed = format!("{}_{:04x}", self.stem, fingerprint(&self.text));
        let longer = match &self.detail {
            Some(detail) => format!("{}_{detail}", self.stem),
            None => hashed.clone(),
        };
        [self.stem.clone(), longer, hashed]
    }
}

impl Resolver<'_, '_, '_> {
    /// Each gets the shortest of its names that nothing else could have, so the order of lines does not matter.
    #[inline(never)]
    pub(super) fn add_requirements(&mut self) {
        let mut specs = Vec::new();
        let mut claims: HashMap<String, usize> = HashMap::new();
        for line in &self.document.requirements {
            let Some(draft) = self.requirement(line) else { continue };
            let names = draft.names();
            for name in &names {
                *claims.entry(name.clone()).or_default() += 1;
            }
            specs.push((draft.block, names));
        }

        let mut copies: HashMap<String, usize> = HashMap::new();
        for (block, names) in specs {
            let is_free = |name: &String| !self.scope.blocks.contains_key(name);
            let [.., longest] = &names;
            let mut name =
                names.iter().find(|name| claims[*name] == 1 && is_free(name)).unwrap_or(longest).clone();
            while !is_free(&name) {
                let count = copies.entry(longest.clone()).or_insert(1);
                *count += 1;
                name = format!("{longest}_{count}");
            }
            self.scope.blocks.insert(name.clone(), self.model.blocks.len());
            self.model.to_mut().blocks.push(Block { name, ..block });
        }
    }

    fn requirement(&mut self, line: &RequireLine) -> Option<Draft> {
        self.reporter.enter(&line.origin);
        // Every unknown event is reported, and so are the errors of the condition.
        let mut events = Vec::new();
        for name in &line.events {
            events.extend(self.event(name));
        }
        let events = (events.len() == line.events.len()).then_some(events);

        let mut draft = if let RequireKind::Within(ticks) = line.kind {
            self.within(line, &events?, ticks)?
        } else {
            let condition = self.condition(&line.formula, Reader::Requirement)?.term;
            match &events?[..] {
                [] => self.always(condition),
                events => self.needs(line, events, condition),
            }
        };
        draft.block.complete_alphabet();
        let text = format!("require {}", draft.text);
        draft.block.extras.requirement = Some(Requirement { line: self.reporter.line(&line.span), text });
        Some(draft)
    }

    /// `require due within ticks after start`
    fn within(&mut self, line: &RequireLine, events: &[EventId], ticks: u32) -> Option<Draft> {
        let [due, start] = *events else { return None };
        if due == start || due == TICK || start == TICK {
            let message = "a deadline needs two different events, and neither can be `tick`";
            return self.fail(&line.span, message, "It counts the ticks from one event to another.");
        }

        let length = match *line.formula.shape {
            Shape::Duration(length) => duration(length.unsigned_abs()),
            _ => ticks.to_string(),
        };
        let written = written_events(line);
        Some(Draft {
            block: deadline(DeadlineClock { due, start, ticks, is_binding: true }),
            text: format!("{} within {length} after {}", written[0], written[1]),
            stem: format!("{}_within", self.model.name(due)),
            detail: Some(self.model.name(start)),
        })
    }

    /// `require events needs condition`
    fn needs(&self, line: &RequireLine, events: &[EventId], condition: Expr) -> Draft {
        let text = format!("{} needs {}", written_events(line).join(", "), self.model.show(&condition));
        let stem = format!("{}_needs", self.model.name(events[0]));
        let detail = Some(self.subject(&condition));

        let mut block = stateless(String::new(), Role::Spec);
        block.extras.actions.push(Action { guard: Some(condition), updates: Vec::new() });
        let mut seen = HashSet::new();
        for &event in events {
            if seen.insert(event) {
                block.transitions.push(Transition { from: 0, event, to: 0, action: Some(0) });
            }
        }
        Draft { block, text, stem, detail }
    }

    /// `require always condition`
    fn always(&self, condition: Expr) -> Draft {
        let text = format!("always {}", self.model.show(&condition));
        let stem = format!("always_{}", self.subject(&condition));
        let mut block = stateless(String::new(), Role::Spec);
        block.extras.invariant = Some(condition);
        Draft { block, text, stem, detail: None }
    }

    fn subject(&self, condition: &Term) -> String {
        first_name_read(&self.model, condition).unwrap_or("constant".into())
    }
}

fn written_events<'l>(line: &'l RequireLine) -> Vec<Cow<'l, str>> {
    line.events.iter().map(|name| before_keyword(&name.text)).collect()
}

fn deadline(clock: DeadlineClock) -> Block {
    let mut block = bare(String::new(), Role::Spec, Vec::new());
    block.alphabet = vec![TICK, clock.due, clock.start];
    block.extras.deadline = Some(clock);
    block
}

/// The first block or `let` that a condition reads.
fn first_name_read(model: &Model, term: &Term) -> Option<String> {
    if let Term::Named(name, _) = term {
        return Some(name.to_string());
    }
    if let Some(block) = model.owner(term) {
        return Some(model.blocks[block].name.clone());
    }
    term.operands().find_map(|operand| first_name_read(model, operand))
}

/// FNV-1a, folded. Stored questions may hold names made from it, so it must not change.
fn fingerprint(text: &str) -> u16 {
    let mut hash = 0x811c_9dc5u32;
    for byte in text.bytes() {
        hash = (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    }
    (hash ^ hash >> 16) as u16
}
