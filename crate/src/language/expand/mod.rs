//! Writes out loops and templates, and works out what must be constant. Every part keeps its span.
//!
//! A function that gives `None` has reported why, or has met something that was reported before.

mod captures;
mod constants;
mod quantities;
mod substitute;

use super::formula::Formula;
use super::limits::{BYTES_OF_A_WORD, MOST_BINDINGS, MOST_EXPANDED, MOST_NESTING, WORDS_OF_A_TURN};
use super::names::{report_repeat, report_unknown};
use super::syntax::{
    BlockSyntax, Definition, Document, Item, Loop, Name, ProblemSyntax, RequireKind, RequireLine, Source,
    Statement, StatementKind, Template, Use,
};
use crate::diagnostic::{Context, Reporter, Span};
use crate::model::Constant;
use crate::text::{counted, grouped};
use captures::Usage;
use constants::{Slot, Value};
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

/// Values in place of those in the text.
#[derive(Default)]
pub(crate) struct Overrides {
    pub constants: BTreeMap<String, i64>,
    /// In microseconds.
    pub tick: Option<u64>,
}

/// What a loop variable, a parameter or a local constant stands for.
struct Binding {
    name: String,
    value: Value,
    /// Where that value is written.
    span: Span,
    usage: Usage,
}

struct Expander<'a, 'e, 'r> {
    document: Document<'a>,
    overrides: &'e Overrides,
    /// Sorted, so that a suggestion can look at those near a name.
    constants: BTreeMap<String, Slot<'a>>,
    /// The values of those that a loop or a template will make, as an earlier pass found them.
    foreseen: HashMap<&'e str, i64>,
    templates: &'e [Template<'a>],
    template_places: HashMap<&'e str, usize>,
    /// From the outermost. A template sees only its own.
    bindings: Vec<Binding>,
    /// The templates that are being written out.
    using: Vec<usize>,
    /// Of loops and uses.
    nesting: usize,
    /// Of the functions that walk formulas.
    recursion: usize,
    /// What may still be written out. `None` once that has run out.
    allowance: Option<usize>,
    reporter: &'e mut Reporter<'r>,
}

#[inline(never)]
pub(super) fn expand<'a>(
    source: Source<'a>,
    overrides: &Overrides,
    foreseen: &[Constant],
    reporter: &mut Reporter,
) -> Document<'a> {
    let mut expander = Expander::new(&source.templates, overrides, reporter);
    expander.foreseen.extend(foreseen.iter().map(|each| (&*each.name, each.value)));
    expander.document.damaged = source.damaged;
    expander.declare_templates();
    expander.declare_constants(source.constants);
    expander.declare_tick(source.ticks);
    expander.override_tick();
    expander.items(source.items);
    expander.declare_start(source.starts);
    expander.document
}

/// The same for the condition of a question.
pub(super) fn expand_formula(
    formula: &mut Formula,
    constants: &[Constant],
    reporter: &mut Reporter,
) -> Option<()> {
    let overrides = Overrides::default();
    let mut expander = Expander::new(&[], &overrides, reporter);
    expander.constants.extend(constants.iter().map(|each| (each.name.clone(), Slot::known(each.value))));
    expander.substitute(formula)
}

impl<'a, 'e, 'r> Expander<'a, 'e, 'r> {
    fn new(templates: &'e [Template<'a>], overrides: &'e Overrides, reporter: &'e mut Reporter<'r>) -> Self {
        Expander {
            document: Document::default(),
            overrides,
            constants: BTreeMap::new(),
            foreseen: HashMap::new(),
            templates,
            template_places: HashMap::new(),
            bindings: Vec::new(),
            using: Vec::new(),
            nesting: 0,
            recursion: 0,
            allowance: Some(MOST_EXPANDED),
            reporter,
        }
    }

    fn fail<T>(&mut self, span: &Span, message: impl Into<String>, help: impl Into<String>) -> Option<T> {
        self.reporter.error(span, message.into(), help.into());
        None
    }

    fn past_limit<T>(&mut self, span: &Span, message: String, help: &str) -> Option<T> {
        self.reporter.limit(span, message, help);
        None
    }

    fn spend(&mut self, size: usize, span: &Span) -> Option<()> {
        self.allowance = self.allowance?.checked_sub(size);
        if self.allowance.is_some() {
            return Some(());
        }
        let message =
            format!("this writes out more than the limit of {} words and signs", grouped(MOST_EXPANDED));
        self.past_limit(
            span,
            message,
            "Use shorter ranges. A variable can count without a state for each value.",
        )
    }

    fn declare_templates(&mut self) {
        for (place, Template { name, parameters, .. }) in self.templates.iter().enumerate() {
            let first = *self.template_places.entry(&name.text).or_insert(place);
            if first != place {
                report_repeat("template", name, &self.templates[first].name.span, self.reporter);
            }
            for (index, parameter) in parameters.iter().enumerate().take(MOST_BINDINGS) {
                if let Some(earlier) = parameters[..index].iter().find(|each| each.text == parameter.text) {
                    report_repeat("parameter", parameter, &earlier.span, self.reporter);
                }
            }
        }
    }

    fn declare_start(&mut self, mut conditions: Vec<Formula<'a>>) {
        if let [first, second, ..] = &conditions[..] {
            let help =
                format!("The first is on line {}. Join them with `and`.", self.reporter.line(&first.span));
            self.reporter.error(&second.span, "the model has two `starts when` lines", help);
        }
        conditions.truncate(1);
        if let Some(mut condition) = conditions.pop()
            && self.substitute(&mut condition).is_some()
        {
            self.document.start = Some(condition);
        }
    }

    fn bind(&mut self, name: &Name, value: Value, span: &Span) -> Option<()> {
        if self.bindings.len() >= MOST_BINDINGS {
            let message =
                format!("more than {MOST_BINDINGS} parameters, loop variables and local constants hold here");
            return self.past_limit(&name.span, message, "Split the template.");
        }
        self.bindings.push(Binding {
            name: name.text.to_string(),
            value,
            span: span.clone(),
            usage: Usage::default(),
        });
        Some(())
    }

    /// Does `work` in a new context, and then forgets what it has bound.
    fn within(
        &mut self,
        words: String,
        span: &Span,
        work: &mut dyn FnMut(&mut Self) -> Option<()>,
    ) -> Option<()> {
        if self.nesting >= MOST_NESTING {
            let message = format!("loops and templates nest deeper than the limit of {MOST_NESTING}");
            return self.past_limit(span, message, "Nest fewer of them.");
        }
        let context = Context { words, span: span.clone(), outer: self.reporter.context() };
        let outer = self.reporter.enter(&Some(Rc::new(context)));
        let bound = self.bindings.len();
        self.nesting += 1;
        let done = work(self);
        self.nesting -= 1;
        self.bindings.truncate(bound);
        self.reporter.enter(&outer);
        done
    }

    /// Does `turn` for each value of a range. The whole loop is paid for first, so a refusal is quick.
    fn repeat(
        &mut self,
        variable: &Name,
        range: &mut [Formula<'a>],
        size: usize,
        turn: &mut dyn FnMut(&mut Self) -> Option<()>,
    ) -> Option<()> {
        let span = range[0].span.start..range[1].span.end;
        let first = self.integer(&mut range[0])?;
        let last = self.integer(&mut range[1])?;
        let turns =
            usize::try_from(last.saturating_sub(first).saturating_add(1).max(0)).unwrap_or(usize::MAX);
        self.spend(turns.saturating_mul(size + WORDS_OF_A_TURN), &span)?;

        for value in first..=last {
            // An inner loop may have used up the allowance.
            self.allowance?;
            self.within(format!("for {} = {value}", variable.text), &variable.span, &mut |expander| {
                expander.bind(variable, Value::Integer(value), &variable.span)?;
                turn(expander)
            })?;
        }
        Some(())
    }

    fn items(&mut self, items: Vec<Item<'a>>) {
        for item in items {
            self.document.damaged |= self.item(item).is_none();
        }
    }

    fn item(&mut self, item: Item<'a>) -> Option<()> {
        let origin = self.reporter.context();
        match item {
            Item::Event(mut line) => {
                self.note_event_names(&line.names);
                self.names(&mut line.names)?;
                self.bounds(&mut line);
                line.origin = origin;
                self.document.events.push(line);
            }
            Item::Block(block) => self.block(BlockSyntax { origin, ..block })?,
            Item::Problem(problem) => self.problem(ProblemSyntax { origin, ..*problem })?,
            Item::Const(definition) => self.inner_constant(definition)?,
            Item::Let(Definition { mut name, mut value, .. }) => {
                self.name(&mut name)?;
                self.substitute(&mut value)?;
                self.document.lets.push(Definition { name, value, origin });
            }
            Item::Require(line) => _ = self.requirement(RequireLine { origin, ..*line }),
            Item::Use(usage) => self.use_template(usage)?,
            Item::Loop(each) => {
                let Loop { variable, mut range, body, size } = *each;
                self.repeat(&variable, &mut range, size, &mut |expander| {
                    expander.items(body.clone());
                    Some(())
                })?
            }
        }
        Some(())
    }

    #[inline(never)]
    fn use_template(&mut self, Use { span, template: name, mut arguments }: Use<'a>) -> Option<()> {
        let Some(&place) = self.template_places.get(&*name.text) else {
            if !self.document.damaged {
                let known = &mut self.templates.iter().map(|each| &*each.name.text);
                report_unknown(
                    "template",
                    &name,
                    known,
                    "Declare it: `template Name(a, b) { … }`.",
                    self.reporter,
                );
            }
            return None;
        };
        let Template { parameters, body, size, .. } = &self.templates[place];
        if self.using.contains(&place) {
            return self.fail(
                &span,
                format!("template `{}` uses itself", name.text),
                "Repeat with `for` instead.",
            );
        } else if parameters.len() != arguments.len() {
            let wanted = counted(parameters.len(), "argument");
            let message = format!("`{}` takes {wanted}, but gets {}", name.text, arguments.len());
            let line = self.reporter.line(&self.templates[place].name.span);
            return self.fail(&span, message, format!("Its parameters are on line {line}."));
        }

        let mut values = Vec::new();
        for argument in &mut arguments {
            values.push(self.argument(argument)?);
        }
        let listed = values.iter().map(Value::to_string).collect::<Vec<_>>().join(", ");
        let words = format!("in `use {}({listed})` on line {}", name.text, self.reporter.line(&span));
        self.spend(size + WORDS_OF_A_TURN + words.len() / BYTES_OF_A_WORD, &span)?;
        let outer = std::mem::take(&mut self.bindings);
        self.using.push(place);
        let done = self.within(words, &span, &mut |expander| {
            for (index, parameter) in parameters.iter().enumerate() {
                expander.bind(parameter, values[index].clone(), &arguments[index].span)?;
            }
            expander.items(body.clone());
            expander.warn_of_captures(parameters.len());
            Some(())
        });
        self.using.pop();
        self.bindings = outer;
        done
    }

    #[inline(never)]
    fn block(&mut self, mut block: BlockSyntax<'a>) -> Option<()> {
        self.note_block_name(&block.name);
        self.name(&mut block.name)?;
        if block.statements.iter().any(|statement| matches!(statement.kind, StatementKind::Loop(_))) {
            let written = std::mem::take(&mut block.statements);
            self.statements(written, &mut block);
        } else {
            let count = block.statements.len();
            block.statements.retain_mut(|statement| self.statement(statement).is_some());
            block.damaged |= block.statements.len() < count;
        }
        self.document.blocks.push(block);
        Some(())
    }

    fn statements(&mut self, statements: Vec<Statement<'a>>, block: &mut BlockSyntax<'a>) {
        for mut statement in statements {
            let done = match &mut statement.kind {
                StatementKind::Loop(each) => {
                    let Loop { variable, range, body, size } = &mut **each;
                    self.repeat(variable, range, *size, &mut |expander| {
                        expander.statements(body.clone(), block);
                        Some(())
                    })
                }
                _ => self.statement(&mut statement).map(|()| block.statements.push(statement)),
            };
            block.damaged |= done.is_none();
        }
    }

    fn statement(&mut self, statement: &mut Statement<'a>) -> Option<()> {
        statement.origin = self.reporter.context();
        self.names(&mut statement.list)?;
        match &mut statement.kind {
            StatementKind::Transition { from, to } => self.name(from).and(self.name(to))?,
            StatementKind::MarkedWhen(condition) => self.substitute(condition)?,
            StatementKind::Variable(variable) => {
                self.name(&mut variable.name)?;
                variable.values = self.variable_values(&mut variable.formulas);
            }
            _ => {}
        }
        let Some(action) = &mut statement.action else { return Some(()) };
        if let Some(guard) = &mut action.guard {
            self.substitute(guard)?;
        }
        for (name, value) in &mut action.updates {
            self.name(name)?;
            self.substitute(value)?;
        }
        Some(())
    }

    #[inline(never)]
    fn requirement(&mut self, mut line: RequireLine<'a>) -> Option<()> {
        self.names(&mut line.events)?;
        match &mut line.kind {
            RequireKind::Within(ticks) => *ticks = self.deadline(&mut line.formula)?,
            _ => self.substitute(&mut line.formula)?,
        }
        self.document.requirements.push(line);
        Some(())
    }

    #[inline(never)]
    fn problem(&mut self, mut problem: ProblemSyntax<'a>) -> Option<()> {
        let ProblemSyntax { name, after, event, condition, reach, .. } = &mut problem;
        self.names(after)?;
        if let Some(event) = event {
            self.name(event)?;
        }
        self.name(name)?;
        for formula in condition.iter_mut().chain(reach) {
            self.substitute(formula)?;
        }
        self.document.problems.push(problem);
        Some(())
    }
}
