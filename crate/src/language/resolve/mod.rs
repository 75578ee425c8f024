//! Turns an expanded document into a model, and reports the errors that need more than one line to see.

mod blocks;
mod measure;
mod overlap;
mod requirements;
mod scope;
mod terms;

use super::formula::Formula;
use super::limits::MOST_IMPLIED_TRANSITIONS;
use super::names::{EventNames, report_repeat};
use super::print::{quoted, word};
use super::syntax::{Document, EventLine, Name, Origin, ProblemSyntax, RequireKind, RequireLine};
use crate::diagnostic::{Reporter, Span};
use crate::model::{Bounds, Event, EventId, Expr, Kind, Model, Problem, Question, Role, TICK};
use crate::text::grouped;
use overlap::OverlapCheck;
use scope::{Reader, Scope};
use std::borrow::Cow;
use std::collections::HashMap;

/// With errors, the result is a best effort. It has one block for each block of the document, and after those
/// the specs of the requirements.
#[inline(never)]
pub(super) fn resolve(document: &Document, reporter: &mut Reporter) -> Model {
    let model = resolve_fragment(document, reporter);
    if model.plant().next().is_none() && !reporter.has_errors() {
        reporter.error(&(0..0), "the model has no plant", "Add a block such as `plant M { initial idle }`.");
    }
    check_uses_of_tick(document, &model, reporter);
    model
}

/// Without the checks that only a whole model can pass.
pub(super) fn resolve_fragment(document: &Document, reporter: &mut Reporter) -> Model {
    let events = declare_events(document, reporter);
    report_repeats("block", &mut document.blocks.iter().map(|block| (&block.name, &block.origin)), reporter);
    report_repeats("problem", &mut document.problems.iter().map(|each| (&each.name, &each.origin)), reporter);
    let constants = document.constants.iter().map(|(constant, _)| constant.clone()).collect();
    let model = Model {
        events: events.clone(),
        constants,
        tick_microseconds: document.tick_microseconds,
        ..Model::default()
    };
    let mut resolver = Resolver::new(&events, document, Cow::Owned(model), reporter);
    let states: Vec<_> = document.blocks.iter().map(|block| resolver.declare_block(block)).collect();
    resolver.declare_values();
    for (place, (syntax, states)) in document.blocks.iter().zip(states).enumerate() {
        resolver.fill_block(place, syntax, &states);
    }
    resolver.add_requirements();
    let problems = document.problems.iter().map(|problem| resolver.problem(problem)).collect();
    resolver.reporter.enter(&None);
    let start = document.start.as_ref().and_then(|formula| resolver.condition(formula, Reader::Start));
    Model { problems, start: start.map(|condition| condition.term), ..resolver.model.into_owned() }
}

/// The condition of a question, once it is expanded.
pub(super) fn resolve_condition(formula: &Formula, model: &Model, reporter: &mut Reporter) -> Option<Expr> {
    let document = Document::default();
    let mut resolver = Resolver::new(&model.events, &document, Cow::Borrowed(model), reporter);
    resolver.scope = Scope::of(model);
    resolver.condition(formula, Reader::Question).map(|condition| condition.term)
}

/// Reports each name that repeats an earlier one, and says for each name whether it is the first.
fn report_repeats<'a>(
    what: &str,
    names: &mut dyn Iterator<Item = (&'a Name<'a>, &'a Origin)>,
    reporter: &mut Reporter,
) -> Vec<bool> {
    let mut first: HashMap<&str, (usize, &Span)> = HashMap::new();
    let mut is_first = Vec::new();
    for (place, (name, origin)) in names.enumerate() {
        let (earliest, span) = *first.entry(&name.text).or_insert((place, &name.span));
        if earliest != place {
            reporter.enter(origin);
            report_repeat(what, name, span, reporter);
        }
        is_first.push(earliest == place);
    }
    is_first
}

#[inline(never)]
fn declare_events(document: &Document, reporter: &mut Reporter) -> Vec<Event> {
    for line in &document.events {
        reporter.enter(&line.origin);
        check_bounds(line, reporter);
        check_outcomes(line, reporter);
    }
    let is_first = report_repeats(
        "event",
        &mut document.declarations().map(|(line, name)| (name, &line.origin)),
        reporter,
    );
    let mut events = vec![Event::named("tick")];
    let declared = document.events.iter().flat_map(EventLine::events);
    for (((line, name), event), is_first) in document.declarations().zip(declared).zip(is_first) {
        if name.text == "tick" {
            reporter.enter(&line.origin);
            reporter.error(&name.span, "`tick` is built in", "Remove it from this declaration.");
        } else if is_first {
            events.push(event);
        }
    }
    events
}

fn check_outcomes(line: &EventLine, reporter: &mut Reporter) {
    if line.joined.is_empty() {
        return;
    }
    for (flag, span) in [("prohibitible", &line.prohibitible), ("forcible", &line.forcible)] {
        let Some(span) = span else { continue };
        let help = "The plant picks the outcome. Let a command of its own start the event.";
        reporter.error(span, format!("the outcomes of an event cannot be {flag}"), help);
        reporter.fix(format!("Remove `{flag}`"), span, "");
    }
}

fn check_bounds(line: &EventLine, reporter: &mut Reporter) {
    let Some((Bounds { lower, upper: Some(upper) }, span)) = &line.bounds else { return };
    // A fix would write numbers over constants and durations.
    let is_plain = line.formulas.is_empty();
    if lower > upper {
        let swapped = format!("[{upper}, {lower}]");
        let message = format!("the lower bound {lower} is above the upper bound {upper}");
        reporter.error(span, message, format!("Did you mean {swapped}?"));
        if is_plain {
            reporter.fix("Swap the bounds", span, swapped);
        }
    }
    if let Some(flag) = &line.prohibitible {
        let help = format!(
            "An event with a deadline cannot be disabled. Write [{lower}, inf], or make it uncontrollable."
        );
        reporter.error(span, "a prohibitible event cannot have a finite upper bound", help);
        if is_plain {
            reporter.fix("Remove the upper bound", span, format!("[{lower}, inf]"));
        }
        reporter.fix("Make it uncontrollable", flag, "");
    }
}

fn check_uses_of_tick(document: &Document, model: &Model, reporter: &mut Reporter) {
    let kind = model.kind();
    let names = EventNames::new(&model.events);
    for block in &document.blocks {
        let (message, help) = match (kind, block.role == Role::Spec) {
            (Kind::Bounded, false) => (
                "a plant block cannot mention `tick` when events have time bounds",
                "Remove the bounds and write every tick yourself, or remove `tick` from the plant.",
            ),
            (Kind::Untimed, true) if !document.damaged => (
                "this spec mentions `tick`, but the plant has no clock",
                "Give an event time bounds, such as [0, inf], or remove `tick`.",
            ),
            _ => continue,
        };
        if let Some(name) = block.events().find(|name| names.get(&name.text) == Some(TICK)) {
            reporter.enter(&block.origin);
            reporter.error(&name.span, message, help);
        }
    }

    if kind != Kind::Untimed || document.damaged {
        return;
    }
    let needs_clock = |line: &&RequireLine| {
        matches!(line.kind, RequireKind::Within(_))
            || line.events.iter().any(|name| names.get(&name.text) == Some(TICK))
    };
    for line in document.requirements.iter().filter(needs_clock) {
        reporter.enter(&line.origin);
        let help = "Give an event time bounds, such as [0, inf].";
        reporter.error(&line.span, "this requirement counts ticks, but the plant has no clock", help);
    }
}

struct Resolver<'a, 'e, 'r> {
    document: &'a Document<'a>,
    /// As far as it is built. A question borrows a whole one.
    model: Cow<'a, Model>,
    names: EventNames<'a>,
    scope: Scope,
    /// Of the functions that walk formulas.
    recursion: usize,
    /// The size of all expressions so far.
    terms: usize,
    /// The transitions that `on` lines have stood for so far.
    implied: usize,
    overlaps: OverlapCheck,
    reporter: &'e mut Reporter<'r>,
}

impl<'a, 'e, 'r> Resolver<'a, 'e, 'r> {
    fn new(
        events: &'a [Event],
        document: &'a Document<'a>,
        model: Cow<'a, Model>,
        reporter: &'e mut Reporter<'r>,
    ) -> Self {
        Resolver {
            document,
            model,
            names: EventNames::new(events),
            scope: Scope::default(),
            recursion: 0,
            terms: 0,
            implied: 0,
            overlaps: OverlapCheck::default(),
            reporter,
        }
    }

    fn fail<T>(&mut self, span: &Span, message: impl Into<String>, help: impl Into<String>) -> Option<T> {
        self.reporter.error(span, message.into(), help.into());
        None
    }

    /// Whether an unknown name is not worth a report: it may be declared in what could not be read.
    fn excuses(&self, name: &Name) -> bool {
        self.document.damaged || self.reporter.drops_error(&name.span)
    }

    fn event(&mut self, name: &Name) -> Option<EventId> {
        let found = self.names.get(&name.text);
        if found.is_none() && !self.excuses(name) {
            self.report_unknown_event(name);
        }
        found
    }

    #[inline(never)]
    fn report_unknown_event(&mut self, name: &Name) {
        let declaration = format!("event {}", quoted(&name.text));
        let near = self.names.suggest(&name.text);
        let help = match near {
            Some(near) => format!("Did you mean `{near}`? If not, declare it: `{declaration}`."),
            None => format!("Declare it: `{declaration}`."),
        };
        self.reporter.error(&name.span, format!("unknown event `{}`", name.text), help);
        if name.is_literal() {
            if let Some(near) = near {
                self.reporter.fix(format!("Change to {near}"), &name.span, quoted(near));
            }
            let first = self.document.events.iter().find(|line| line.origin.is_none());
            let at = first.map_or(0, |line| line.span.start);
            self.reporter.fix("Declare it", &(at..at), declaration + "\n");
        }
    }

    /// Counts transitions that the text stands for without listing them.
    fn imply(&mut self, count: usize, span: &Span) -> Option<()> {
        let was_within = self.implied <= MOST_IMPLIED_TRANSITIONS;
        self.implied = self.implied.saturating_add(count);
        if was_within && self.implied > MOST_IMPLIED_TRANSITIONS {
            let most = grouped(MOST_IMPLIED_TRANSITIONS);
            let message = format!("`on` lines stand for more than the limit of {most} transitions");
            self.reporter.limit(span, message, "Use fewer states, or a variable in their place.");
        }
        (self.implied <= MOST_IMPLIED_TRANSITIONS).then_some(())
    }

    #[inline(never)]
    fn problem(&mut self, syntax: &ProblemSyntax) -> Problem {
        self.reporter.enter(&syntax.origin);
        for name in syntax.after.iter().chain(&syntax.event) {
            self.event(name);
        }
        let Name { text: name, span, .. } = &syntax.name;
        let has_plain_target = syntax.event.is_some() || syntax.to.is_some();
        if !has_plain_target && syntax.reach.is_none() && !syntax.damaged {
            self.reporter.error(span, format!("problem `{name}` has no target"), "Add a line `event NAME`.");
        } else if has_plain_target && syntax.reach.is_some() {
            let help = "`reach` stands in place of `event` and `to`.";
            self.reporter.error(span, format!("problem `{name}` has two targets"), help);
        }
        let sources = [syntax.from.is_some(), !syntax.after.is_empty(), syntax.condition.is_some()];
        if sources.into_iter().filter(|is_given| *is_given).count() > 1 {
            let help = "Keep one of `after`, `from`, `where` and `anywhere`.";
            self.reporter.error(span, format!("problem `{name}` has two sources"), help);
        }
        let mut text = |formula: &Option<Formula>| {
            let condition = self.condition(formula.as_ref()?, Reader::Question)?;
            Some(self.model.show(&condition.term))
        };
        let question = Question {
            after: word(syntax.after.iter().map(|name| &*name.text)),
            from: syntax.from,
            condition: text(&syntax.condition),
            event: syntax.event.as_ref().map(|name| name.text.to_string()),
            to: syntax.to,
            reach: text(&syntax.reach),
            forcing: syntax.forcing,
        };
        Problem { name: name.to_string(), question }
    }
}
