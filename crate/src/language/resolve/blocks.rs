//! Makes the automaton of a block.

use super::Resolver;
use super::overlap::Mention;
use super::scope::Reader;
use crate::diagnostic::Span;
use crate::language::print::quoted;
use crate::language::syntax::{ActionSyntax, BlockSyntax, Name, Statement, StatementKind};
use crate::model::{Action, Block, EventId, Extras, Role, Transition, VariableId};
use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

/// The name of the one state of a block that has none in the text.
const ONLY_STATE: &str = "s";

type StateIds<'a> = HashMap<&'a str, usize>;

/// With no transitions, and no state marked.
pub(super) fn bare(name: String, role: Role, states: Vec<String>) -> Block {
    let marked = vec![false; states.len()];
    Block {
        name,
        role,
        states,
        initial: 0,
        marked,
        alphabet: Vec::new(),
        transitions: Vec::new(),
        extras: Extras::default(),
    }
}

pub(super) fn stateless(name: String, role: Role) -> Block {
    let extras = Extras { is_stateless: true, ..Extras::default() };
    Block { marked: vec![true], extras, ..bare(name, role, vec![ONLY_STATE.to_owned()]) }
}

impl Block {
    /// Puts the events of its transitions in its alphabet.
    pub(super) fn complete_alphabet(&mut self) {
        self.alphabet.extend(self.transitions.iter().map(|step| step.event));
        self.alphabet.sort_unstable();
        self.alphabet.dedup();
    }
}

/// What is known of a block while its lines are read.
struct Filling<'a> {
    place: usize,
    block: Block,
    /// The transitions with no guard and no update.
    taken: HashMap<(usize, EventId), &'a Span>,
    /// By transition, in a block with guards or updates.
    mentions: Option<Vec<Mention<'a>>>,
}

impl<'a> Resolver<'a, '_, '_> {
    /// Gives the model the block's states, since an expression may read them from anywhere.
    pub(super) fn declare_block(&mut self, syntax: &'a BlockSyntax<'a>) -> StateIds<'a> {
        let mut ids = HashMap::new();
        let mut states = Vec::new();
        for name in syntax.states() {
            ids.entry(&*name.text).or_insert_with(|| {
                states.push(name.text.to_string());
                states.len() - 1
            });
        }

        let name = syntax.name.text.to_string();
        let blocks = &mut self.model.to_mut().blocks;
        self.scope.blocks.entry(name.clone()).or_insert(blocks.len());
        blocks.push(if syntax.is_stateless() {
            stateless(name, syntax.role)
        } else {
            bare(name, syntax.role, states)
        });
        ids
    }

    #[inline(never)]
    pub(super) fn fill_block(&mut self, place: usize, syntax: &'a BlockSyntax<'a>, ids: &StateIds) {
        let declared = &self.model.blocks[place];
        let marked = declared.marked.clone();
        let extras = declared.extras.clone();
        let block = Block { marked, extras, ..bare(declared.name.clone(), syntax.role, Vec::new()) };
        let mentions = syntax.statements.iter().any(|statement| statement.action.is_some()).then(Vec::new);
        let mut filling = Filling { place, block, taken: HashMap::new(), mentions };

        let mut initial = None;
        let mut lists_marked = false;
        let mut marks_all = false;
        let mut marks_when = false;
        for statement in &syntax.statements {
            self.reporter.enter(&statement.origin);
            let list = &statement.list;
            let block = &mut filling.block;
            match &statement.kind {
                StatementKind::Initial => {
                    if let Some(earlier) = initial.replace(&statement.span) {
                        let help = format!("The other is on line {}. Keep one.", self.reporter.line(earlier));
                        self.reporter.error(
                            &statement.span,
                            format!("`{}` has two initial states", block.name),
                            help,
                        );
                    }
                    block.initial = ids[&*list[0].text];
                }
                StatementKind::Marked => {
                    lists_marked = true;
                    for name in list {
                        block.marked[ids[&*name.text]] = true;
                    }
                }
                StatementKind::MarkedAll => marks_all = true,
                StatementKind::MarkedWhen(formula) => {
                    marks_when = true;
                    block
                        .extras
                        .marked_when
                        .extend(self.condition(formula, Reader::Block(place)).map(|each| each.term));
                }
                StatementKind::States | StatementKind::Variable(_) | StatementKind::Loop(_) => {}
                StatementKind::Alphabet => {
                    block.alphabet.extend(list.iter().filter_map(|name| self.event(name)))
                }
                StatementKind::Transition { from, to } => {
                    self.add_transitions(statement, Some((ids[&*from.text], ids[&*to.text])), &mut filling);
                }
                StatementKind::On => {
                    block.extras.has_on_lines = true;
                    if self.imply(block.marked.len().saturating_mul(list.len()), &statement.span).is_some() {
                        self.add_transitions(statement, None, &mut filling);
                    }
                }
            }
        }

        let Filling { mut block, mentions, .. } = filling;
        block.states = std::mem::take(&mut self.model.to_mut().blocks[place].states);
        if marks_all || marks_when && !lists_marked {
            block.marked.fill(true);
        }
        if initial.is_none() && !syntax.damaged && !block.extras.is_stateless {
            let line = format!("initial {}", quoted(block.states.first().map_or("idle", |state| state)));
            self.reporter.enter(&syntax.origin);
            self.reporter
                .error(
                    &syntax.name.span,
                    format!("`{}` has no initial state", block.name),
                    format!("Add a line such as `{line}`."),
                )
                .fix(format!("Add {line}"), &(syntax.body_start..syntax.body_start), format!("\n  {line}"));
        }
        block.complete_alphabet();
        self.model.to_mut().blocks[place] = block;
        if let Some(mentions) = mentions.filter(|_| !self.reporter.has_errors()) {
            self.overlaps.warn(&self.model, place, &mentions, self.reporter);
        }
    }

    /// `ends` is `None` for an `on` line.
    fn add_transitions(
        &mut self,
        statement: &'a Statement<'a>,
        ends: Option<(usize, usize)>,
        filling: &mut Filling<'a>,
    ) {
        let mut action = None;
        if let Some(syntax) = &statement.action {
            let actions = &mut filling.block.extras.actions;
            action = Some(actions.len() as u32);
            actions.push(self.action(syntax, filling.place));
        }

        let sources = ends.map_or(0..filling.block.marked.len(), |(from, _)| from..from + 1);
        for name in &statement.list {
            let Some(event) = self.event(name) else { continue };
            for from in sources.clone() {
                match action.is_none().then(|| filling.taken.entry((from, event))) {
                    Some(Entry::Occupied(earlier)) => {
                        self.report_second_transition(filling.place, from, name, earlier.get());
                        break;
                    }
                    Some(Entry::Vacant(free)) => _ = free.insert(&name.span),
                    None => {}
                }
                filling.block.transitions.push(Transition {
                    from,
                    event,
                    to: ends.map_or(from, |(_, to)| to),
                    action,
                });
                if let Some(mentions) = &mut filling.mentions {
                    mentions.push(Mention { line: statement, event: name });
                }
            }
        }
    }

    #[inline(never)]
    fn report_second_transition(&mut self, place: usize, state: usize, event: &Name, earlier: &Span) {
        let block = &self.model.blocks[place];
        let subject = match block.extras.is_stateless {
            true => format!("`{}`", block.name),
            false => format!("state `{}`", block.states[state]),
        };
        let help = format!(
            "The other is on line {}. Remove one, or give it an event of its own.",
            self.reporter.line(earlier)
        );
        self.reporter.error(&event.span, format!("{subject} has two transitions on `{}`", event.text), help);
    }

    /// What has an error is left out.
    #[inline(never)]
    fn action(&mut self, syntax: &ActionSyntax, place: usize) -> Action {
        let reader = Reader::Block(place);
        let mut action = Action::default();
        if let Some(formula) = &syntax.guard {
            action.guard = self.condition(formula, reader).map(|guard| guard.term);
        }

        let mut updated = HashSet::new();
        for (name, formula) in &syntax.updates {
            let Some(variable) = self.updated_variable(name, place) else { continue };
            if !updated.insert(variable.index()) {
                let help = "All updates read the values from before the event, so keep one.";
                self.reporter.error(&name.span, format!("`{}` is updated twice", name.text), help);
            } else if let Some(value) = self.whole(formula, false, reader) {
                action.updates.push((variable, value.term));
            }
        }
        action
    }

    fn updated_variable(&mut self, name: &Name, place: usize) -> Option<VariableId> {
        let Some(id) = self.variable(name, Reader::Block(place)) else {
            self.report_unknown_value("variable", name, Reader::Block(place));
            return None;
        };
        let owner = self.model.variables[id].block;
        if owner != place {
            let block = &self.model.blocks[place].name;
            let owner = &self.model.blocks[owner].name;
            let message = format!("`{block}` cannot update `{}`, which belongs to `{owner}`", name.text);
            let help = format!(
                "Update it in `{owner}`, on the same event: `on EVENT do {} := …`.",
                self.model.variables[id].name
            );
            return self.fail(&name.span, message, help);
        }
        Some(id)
    }
}
