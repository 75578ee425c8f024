//! Turns a syntax tree into a model, and reports the errors that need more than one line to see.

use super::print::{quoted, word};
use super::syntax::{BlockSyntax, Document, EventLine, Name, ProblemSyntax, StatementKind};
use crate::diagnostic::{Reporter, Span};
use crate::model::{Block, Bounds, Event, EventId, Kind, Model, Problem, Question, Role, TICK, Transition};
use std::collections::HashMap;
use std::collections::hash_map::Entry;

/// Bounds the work of one suggestion, whatever the size of the model.
const MOST_CANDIDATES: usize = 2000;
const LONGEST_SUGGESTION: usize = 64;

/// The candidate that `typed` is most likely a slip for.
pub(crate) fn closest<'a>(typed: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let typed = typed.to_lowercase();
    let length = typed.chars().count();
    let allowed = (length / 3).max(1);
    if length == 0 || length > LONGEST_SUGGESTION {
        return None;
    }
    candidates
        .take(MOST_CANDIDATES)
        .filter(|candidate| {
            candidate.len() <= 4 * LONGEST_SUGGESTION && candidate.chars().count().abs_diff(length) <= allowed
        })
        .map(|candidate| (strsim::osa_distance(&typed, &candidate.to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= allowed && *distance < length)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, candidate)| candidate)
}

/// Finds events by name.
pub(crate) struct EventNames<'a> {
    events: &'a [Event],
    ids: HashMap<&'a str, EventId>,
}

impl<'a> EventNames<'a> {
    pub fn new(events: &'a [Event]) -> Self {
        EventNames {
            events,
            ids: events.iter().enumerate().map(|(id, event)| (&*event.name, EventId::new(id))).collect(),
        }
    }

    /// `Tick` is the clock too, unless the model declares an event of that spelling.
    pub fn get(&self, name: &str) -> Option<EventId> {
        self.ids.get(name).copied().or(name.eq_ignore_ascii_case("tick").then_some(TICK))
    }

    /// Without `tick`.
    pub fn declared(&self) -> impl ExactSizeIterator<Item = &'a str> {
        self.events[1..].iter().map(|event| &*event.name)
    }

    pub fn suggest(&self, name: &str) -> Option<&'a str> {
        closest(name, self.events.iter().map(|event| &*event.name))
    }
}

/// With errors, the result is a best effort that has one block for each block of the document.
#[inline(never)]
pub(super) fn resolve(document: &Document, reporter: &mut Reporter) -> Model {
    let model = resolve_part(document, reporter);
    if model.plant().next().is_none() && !reporter.has_errors() {
        reporter.error(&(0..0), "the model has no plant", "Add a block such as `plant M { initial idle }`.");
    }
    check_uses_of_tick(document, &model, reporter);
    model
}

/// Without the checks that only a whole model can pass.
pub(super) fn resolve_part(document: &Document, reporter: &mut Reporter) -> Model {
    let events = declare_events(document, reporter);
    report_repeats("block", document.blocks.iter().map(|block| &block.name), reporter);
    report_repeats("problem", document.problems.iter().map(|problem| &problem.name), reporter);
    let declare_at = document.events.first().map_or(0, |line| line.span.start);
    let mut resolver = Resolver { names: EventNames::new(&events), declare_at, reporter };
    let blocks = document.blocks.iter().map(|block| resolver.block(block)).collect();
    let problems = document.problems.iter().map(|problem| resolver.problem(problem)).collect();
    Model { events, blocks, problems, ..Model::default() }
}

/// Reports each name that repeats an earlier one, and says for each name whether it is the first.
fn report_repeats<'a>(
    what: &str,
    names: impl Iterator<Item = &'a Name<'a>>,
    reporter: &mut Reporter,
) -> Vec<bool> {
    let mut first: HashMap<&str, &Span> = HashMap::new();
    let is_first = |name: &'a Name| {
        let earlier = *first.entry(&name.text).or_insert(&name.span);
        if *earlier != name.span {
            let help = format!("The first is on line {}. Rename or remove one.", reporter.line(earlier));
            reporter.error(&name.span, format!("{what} `{}` is declared twice", name.text), help);
        }
        *earlier == name.span
    };
    names.map(is_first).collect()
}

#[inline(never)]
fn declare_events(document: &Document, reporter: &mut Reporter) -> Vec<Event> {
    document.events.iter().for_each(|line| check_bounds(line, reporter));
    let is_first = report_repeats("event", document.declarations().map(|(_, name)| name), reporter);
    let mut events = vec![Event::named("tick")];
    for ((line, name), is_first) in document.declarations().zip(is_first) {
        if name.text == "tick" {
            reporter.error(&name.span, "`tick` is built in", "Remove it from this declaration.");
        } else if is_first {
            events.push(line.event(&name.text));
        }
    }
    events
}

fn check_bounds(line: &EventLine, reporter: &mut Reporter) {
    let Some((Bounds { lower, upper: Some(upper) }, span)) = &line.bounds else { return };
    if lower > upper {
        let swapped = format!("[{upper}, {lower}]");
        let message = format!("the lower bound {lower} is above the upper bound {upper}");
        reporter.error(span, message, format!("Did you mean {swapped}?")).fix(
            "Swap the bounds",
            span,
            swapped,
        );
    }
    if let Some(flag) = &line.prohibitible {
        let help = format!(
            "An event with a deadline cannot be disabled. Write [{lower}, inf], or make it uncontrollable."
        );
        reporter
            .error(span, "a prohibitible event cannot have a finite upper bound", help)
            .fix("Remove the upper bound", span, format!("[{lower}, inf]"))
            .fix("Make it uncontrollable", flag, "");
    }
}

fn check_uses_of_tick(document: &Document, model: &Model, reporter: &mut Reporter) {
    let (kind, names) = (model.kind(), EventNames::new(&model.events));
    for block in &document.blocks {
        let (message, help) = match (kind, block.role == Role::Spec) {
            (Kind::Bounded, false) => (
                "a plant block cannot mention `tick` when events have time bounds",
                "Remove the bounds and write every tick yourself, or remove `tick` from the plant.",
            ),
            (Kind::Untimed, true) => (
                "this spec mentions `tick`, but the plant has no clock",
                "Give an event time bounds, such as [0, inf], or remove `tick`.",
            ),
            _ => continue,
        };
        if let Some(name) = block.events().find(|name| names.get(&name.text) == Some(TICK)) {
            reporter.error(&name.span, message, help);
        }
    }
}

struct Resolver<'a, 'r> {
    names: EventNames<'a>,
    /// Where a quick fix puts a missing declaration.
    declare_at: usize,
    reporter: &'a mut Reporter<'r>,
}

impl Resolver<'_, '_> {
    fn event(&mut self, name: &Name) -> Option<EventId> {
        let found = self.names.get(&name.text);
        if found.is_none() && !self.reporter.is_full() {
            let declaration = format!("event {}", quoted(&name.text));
            let message = format!("unknown event `{}`", name.text);
            if let Some(near) = self.names.suggest(&name.text) {
                let help = format!("Did you mean `{near}`? If not, declare it: `{declaration}`.");
                self.reporter.error(&name.span, message, help).fix(
                    format!("Change to {near}"),
                    &name.span,
                    quoted(near),
                );
            } else {
                self.reporter.error(&name.span, message, format!("Declare it: `{declaration}`."));
            }
            self.reporter.fix("Declare it", &(self.declare_at..self.declare_at), declaration + "\n");
        }
        found
    }

    #[inline(never)]
    fn block(&mut self, syntax: &BlockSyntax) -> Block {
        let (mut ids, mut states) = (HashMap::new(), Vec::new());
        for name in syntax.states() {
            ids.entry(&*name.text).or_insert_with(|| {
                states.push(name.text.to_string());
                states.len() - 1
            });
        }
        let (name, marked) = (syntax.name.text.to_string(), vec![false; states.len()]);
        let mut block = Block {
            extras: Default::default(),
            name,
            role: syntax.role,
            states,
            initial: 0,
            marked,
            alphabet: Vec::new(),
            transitions: Vec::new(),
        };
        let mut initial: Option<&Span> = None;
        let mut taken: HashMap<(usize, EventId), &Span> = HashMap::new();
        for statement in &syntax.statements {
            let list = &statement.list;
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
                StatementKind::Marked => list.iter().for_each(|name| block.marked[ids[&*name.text]] = true),
                StatementKind::MarkedAll => block.marked.fill(true),
                StatementKind::States => {}
                StatementKind::Alphabet => {
                    block.alphabet.extend(list.iter().filter_map(|name| self.event(name)))
                }
                StatementKind::Transition { from, to } => {
                    let (source, target) = (ids[&*from.text], ids[&*to.text]);
                    for name in list {
                        let Some(event) = self.event(name) else { continue };
                        match taken.entry((source, event)) {
                            Entry::Occupied(earlier) => {
                                self.report_second_transition(from, name, earlier.get())
                            }
                            Entry::Vacant(free) => {
                                free.insert(&name.span);
                                block.transitions.push(Transition::plain(source, event, target));
                            }
                        }
                    }
                }
            }
        }
        if initial.is_none() && !syntax.damaged {
            let line = format!("initial {}", quoted(block.states.first().map_or("idle", |state| state)));
            self.reporter
                .error(
                    &syntax.name.span,
                    format!("`{}` has no initial state", block.name),
                    format!("Add a line such as `{line}`."),
                )
                .fix(format!("Add {line}"), &(syntax.body_start..syntax.body_start), format!("\n  {line}"));
        }
        block.alphabet.extend(block.transitions.iter().map(|step| step.event));
        block.alphabet.sort_unstable();
        block.alphabet.dedup();
        block
    }

    fn report_second_transition(&mut self, state: &Name, event: &Name, earlier: &Span) {
        let message = format!("state `{}` has two transitions on `{}`", state.text, event.text);
        let help = format!(
            "The other is on line {}. Remove one, or give it an event of its own.",
            self.reporter.line(earlier)
        );
        self.reporter.error(&event.span, message, help);
    }

    #[inline(never)]
    fn problem(&mut self, syntax: &ProblemSyntax) -> Problem {
        for name in syntax.after.iter().chain(&syntax.event) {
            self.event(name);
        }
        let Name { text: name, span } = &syntax.name;
        if syntax.event.is_none() && syntax.to.is_none() && !syntax.damaged {
            self.reporter.error(span, format!("problem `{name}` has no target"), "Add a line `event NAME`.");
        }
        if syntax.from.is_some() && !syntax.after.is_empty() {
            self.reporter.error(
                span,
                format!("problem `{name}` has two sources"),
                "Keep either `after` or `from`.",
            );
        }
        let question = Question {
            after: word(syntax.after.iter().map(|name| &*name.text)),
            from: syntax.from,
            event: syntax.event.as_ref().map(|name| name.text.to_string()),
            to: syntax.to,
            forcing: syntax.forcing,
            ..Question::default()
        };
        Problem { name: name.to_string(), question }
    }
}
