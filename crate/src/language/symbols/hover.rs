//! Describes the name under the pointer.

use super::mentions::Mention;
use super::written::{Declared, Kind, Placeholder, Written, touches};
use super::{Hover, Symbol, makers};
use crate::diagnostic::{Positions, Reporter, Span};
use crate::language::formula::Formula;
use crate::language::syntax::{BlockSyntax, Document, EventLine, Source, StatementKind};
use crate::language::times::{StatedTime, bounds_in, times_in};
use crate::language::units::duration;
use crate::language::{parse_quietly, parser};
use crate::model::Bounds;
use crate::text::{all_of, counted};
use std::collections::HashSet;

const MOST_LISTED: usize = 8;

type Found = (Span, Symbol, Vec<String>);

/// Describes what is named at `offset`. A duration counts as a mention of its event.
pub fn hover(text: &str, offset: usize) -> Option<Hover> {
    let source = parser::parse(text, &mut Reporter::new(text));
    let document = parse_quietly(text);
    let positions = Positions::new(text);
    let written = Written::new(text, &source);
    let byte = positions.byte_at(offset);
    let mentions = document.mentions();
    let place = Place { text, byte, positions, source: &source, written, document: &document, mentions };

    let (span, symbol, notes) = place
        .placeholder()
        .or_else(|| place.mention())
        .or_else(|| place.unexpanded())
        .or_else(|| place.duration())?;
    let utf16 = |byte| place.positions.at(byte).utf16;
    Some(Hover { symbol, from: utf16(span.start), to: utf16(span.end), notes })
}

struct Place<'a> {
    text: &'a str,
    byte: usize,
    positions: Positions<'a>,
    source: &'a Source<'a>,
    written: Written<'a>,
    document: &'a Document<'a>,
    mentions: Vec<Mention<'a>>,
}

/// Each once, and only the first few.
fn some_of<'a>(names: impl Iterator<Item = &'a str>) -> Option<String> {
    let mut seen = HashSet::new();
    let mut names: Vec<_> = names.filter(|name| seen.insert(*name)).map(str::to_owned).collect();
    if names.len() > MOST_LISTED {
        let rest = names.split_off(MOST_LISTED - 1).len();
        names.push(format!("{rest} more"));
    }
    (!names.is_empty()).then(|| all_of(names))
}

impl Place<'_> {
    fn quote(&self, formula: &Formula) -> &str {
        &self.text[formula.span.clone()]
    }

    fn placeholder(&self) -> Option<Found> {
        self.written.placeholders.iter().find_map(|Placeholder { name, source, uses }| {
            let span = uses.iter().chain([&name.span]).find(|span| touches(span, self.byte))?;
            let notes = match *source {
                Declared::Parameter(template, place) => {
                    let uses =
                        self.written.uses.iter().filter(|each| each.template.text == template.name.text);
                    let given = some_of(uses.filter_map(|each| Some(self.quote(each.arguments.get(place)?))));
                    let given = given.map(|given| format!("It is given {given}."));
                    [format!("A parameter of {}.", template.name.text)].into_iter().chain(given).collect()
                }
                Declared::Range(range) => {
                    let counts =
                        format!("Counts from {} to {}.", self.quote(&range[0]), self.quote(&range[1]));
                    [counts].into_iter().chain(self.makes(|span| *span == name.span)).collect()
                }
                Declared::Constant(value) => vec![format!("Stands for {} here.", self.quote(value))],
            };
            let at = self.positions.at(name.span.start).utf16;
            Some((span.clone(), Symbol::Parameter { name: name.text.to_string(), at }, notes))
        })
    }

    /// What the loops or uses at some spans make.
    fn makes(&self, is_maker: impl Fn(&Span) -> bool) -> Vec<String> {
        let is_made = |origin| makers(origin).any(|maker| is_maker(&maker.span));
        let blocks = self.document.blocks.iter().filter(|block| is_made(&block.origin));
        let events = self.document.declarations().filter(|(line, _)| is_made(&line.origin));
        let requirements = self.document.requirements.iter().filter(|line| is_made(&line.origin)).count();
        let made = [
            some_of(blocks.map(|block| &*block.name.text)).map(|names| format!("Makes {names}.")),
            some_of(events.map(|(_, name)| &*name.text)).map(|names| format!("Declares {names}.")),
            (requirements > 0).then(|| format!("Adds {}.", counted(requirements, "requirement"))),
        ];
        made.into_iter().flatten().collect()
    }

    fn mention(&self) -> Option<Found> {
        let first = self.mentions.iter().find(|each| touches(&each.name.span, self.byte))?;
        let span = &first.name.span;
        let symbol = first.symbol.clone()?;
        let mut notes = self.about(&symbol);
        let made = self.mentions.iter().filter(|each| each.name.span == *span && !each.name.is_literal());
        notes.extend(some_of(made.map(|each| &*each.name.text)).map(|names| format!("Stands for {names}.")));
        Some((span.clone(), symbol, notes))
    }

    /// A name that is gone once the text is written out.
    fn unexpanded(&self) -> Option<Found> {
        let is_here = |span: &Span| touches(span, self.byte);
        if let Some((constant, span)) = self.document.constants.iter().find(|(_, span)| is_here(span)) {
            let symbol = Symbol::Constant { name: constant.name.clone() };
            return Some((span.clone(), symbol.clone(), self.about(&symbol)));
        }
        let (kind, name) = self.written.plain.iter().find(|(_, name)| is_here(&name.span))?;
        let symbol = match kind {
            Kind::Template => Symbol::Template { name: name.text.to_string() },
            Kind::Value => self.document.values().remove(&*name.text).or_else(|| {
                let usage = self.written.uses.iter().find(|each| is_here(&each.span))?;
                let mut named = self.mentions.iter().filter(|each| each.name.text == name.text);
                named.find(|each| makers(each.origin).any(|maker| maker.span == usage.span))?.symbol.clone()
            })?,
            _ => return None,
        };
        Some((name.span.clone(), symbol.clone(), self.about(&symbol)))
    }

    fn duration(&self) -> Option<Found> {
        let is_here = |time: &StatedTime| time.microseconds.is_some() && touches(&time.span, self.byte);
        let time = times_in(self.document).into_iter().find(is_here)?;
        let note = rounding(self.document, &time)?;
        Some((time.span, Symbol::Event { name: time.event }, vec![note]))
    }

    fn about(&self, symbol: &Symbol) -> Vec<String> {
        let document = self.document;
        let notes = || match symbol {
            Symbol::Event { name } => Some(about_event(document, name)),
            Symbol::State { block, name } => {
                let block =
                    document.block(block).filter(|block| block.states().any(|each| each.text == *name))?;
                Some(about_state(block, name))
            }
            Symbol::Block { name } => Some(about_block(document.block(name)?)),
            Symbol::Constant { name } => {
                let (constant, _) = document.constants.iter().find(|(each, _)| each.name == *name)?;
                Some(vec![format!("Its value is {}.", constant.value)])
            }
            Symbol::Let { name } => {
                let definition = document.lets.iter().find(|each| each.name.text == *name)?;
                Some(vec![format!("Short for {}.", self.quote(&definition.value))])
            }
            Symbol::Variable { block, name } => {
                let (_, variable) =
                    document.block(block)?.variables().find(|(_, each)| each.name.text == *name)?;
                let [least, most, initial] = variable.values?;
                Some(vec![format!("A variable of {block}, from {least} to {most}. It starts at {initial}.")])
            }
            Symbol::Template { name } => self.about_template(name),
            Symbol::Parameter { .. } => None,
        };
        notes().unwrap_or_default()
    }

    /// At a `use`, it tells only what that one makes.
    fn about_template(&self, name: &str) -> Option<Vec<String>> {
        let template = self.source.templates.iter().find(|each| each.name.text == name)?;
        let uses = self.written.uses.iter().filter(|each| each.template.text == name).map(|each| &each.span);
        let spans: HashSet<_> = match uses.clone().find(|span| touches(span, self.byte)) {
            Some(here) => [here].into(),
            None => uses.collect(),
        };
        let takes = match &template.parameters[..] {
            [] => "Takes no argument.".to_owned(),
            parameters => format!("Takes {}.", all_of(parameters.iter().map(|each| &each.text))),
        };
        let mut notes = vec![takes];
        if spans.is_empty() {
            notes.push("No line uses it.".to_owned());
        }
        notes.extend(self.makes(|span| spans.contains(span)));
        Some(notes)
    }
}

/// How many ticks a duration is.
fn rounding(document: &Document, time: &StatedTime) -> Option<String> {
    let length = time.microseconds?;
    let rounded = document.tick_microseconds?.checked_mul(time.ticks.into())?;
    let what = time.kind.name();
    let given = duration(length);
    let count = counted(time.ticks as usize, "tick");
    let way = if rounded < length { "down" } else { "up" };
    let note = match rounded == length {
        true => format!("The {what} {given} is exactly {count}."),
        false => format!("The {what} {given} is rounded {way} to {count} ({}).", duration(rounded)),
    };
    Some(note)
}

fn about_block(block: &BlockSyntax) -> Vec<String> {
    let role = block.role.keyword();
    let states: HashSet<_> = block.states().map(|state| &state.text).collect();
    let size = if block.is_stateless() {
        format!("A {role} block with no states of its own.")
    } else {
        format!("A {role} block of {}.", counted(states.len(), "state"))
    };

    let mut notes = vec![size];
    if let Some(names) = some_of(block.variables().map(|(_, variable)| &*variable.name.text)) {
        notes.push(format!("It keeps {names}."));
    }
    let made: Vec<_> = makers(&block.origin).map(|maker| &*maker.words).collect();
    if !made.is_empty() {
        notes.push(format!("Made {}.", made.join(", ")));
    }
    notes
}

fn about_event(document: &Document, name: &str) -> Vec<String> {
    let mut notes = match document.declarations().find(|(_, declared)| declared.text == name) {
        Some((line, _)) => {
            let roundings = bounds_in(line).iter().filter_map(|time| rounding(document, time)).collect();
            [meaning(line), Vec::from_iter(about_outcomes(line, name)), roundings].concat()
        }
        None if name.eq_ignore_ascii_case("tick") => {
            vec!["One unit of time. Only a forced event can hold it back.".to_owned()]
        }
        None => vec!["This event is not declared.".to_owned()],
    };
    let users: Vec<_> =
        document.blocks.iter().filter(|block| block.events().any(|event| event.text == name)).collect();
    if !users.is_empty() {
        notes.push(format!("Used by {}.", all_of(users.iter().map(|block| &block.name.text))));
    }
    notes
}

fn about_outcomes(line: &EventLine, name: &str) -> Option<String> {
    let group = line.groups().find(|group| group.len() > 1 && group.iter().any(|each| each.text == name))?;
    let names = some_of(group.iter().map(|each| &*each.text))?;
    Some(format!("{names} are the outcomes of one event: they share one timer, and the plant picks one."))
}

fn meaning(line: &EventLine) -> Vec<String> {
    let ticks = |count: u32| counted(count as usize, "tick");
    let timing = line.bounds.as_ref().map(|(bounds, _)| match *bounds {
        Bounds { lower: 0, upper: None } => "May occur at any time, or never.".to_owned(),
        Bounds { lower, upper: None } => format!("May occur after {} or more.", ticks(lower)),
        Bounds { lower, upper: Some(upper) } if lower == upper => {
            format!("Occurs after exactly {}.", ticks(upper))
        }
        Bounds { lower, upper: Some(upper) } => format!("Occurs after {lower} to {}.", ticks(upper)),
    });
    let control = match (line.prohibitible.is_some(), line.forcible.is_some()) {
        (true, true) => "The supervisor can disable it and force it.",
        (true, false) => "The supervisor can disable it, but not force it.",
        (false, true) => "The supervisor can force it, but not disable it.",
        (false, false) => "The supervisor can neither disable it nor force it.",
    };
    let description = Some(line.description.clone()).filter(|description| !description.is_empty());
    description.into_iter().chain(timing).chain([control.to_owned()]).collect()
}

fn about_state(block: &BlockSyntax, name: &str) -> Vec<String> {
    let mut initial = "";
    let mut marked = "an unmarked";
    let mut leaving = Vec::new();
    let has = |wanted: fn(&StatementKind) -> bool| block.statements.iter().any(|each| wanted(&each.kind));
    let is_conditional = has(|kind| matches!(kind, StatementKind::MarkedWhen(_)));
    if is_conditional && !has(|kind| matches!(kind, StatementKind::Marked)) {
        marked = "a marked";
    }
    for statement in &block.statements {
        let is_listed = statement.list.iter().any(|listed| listed.text == name);
        match &statement.kind {
            StatementKind::Initial if is_listed => initial = ", and its initial state",
            StatementKind::Marked if is_listed => marked = "a marked",
            StatementKind::MarkedAll => marked = "a marked",
            StatementKind::Transition { from, .. } if from.text == name => {
                leaving.extend(statement.list.iter().map(|event| &event.text))
            }
            StatementKind::On => leaving.extend(statement.list.iter().map(|event| &event.text)),
            _ => {}
        }
    }
    let mut seen = HashSet::new();
    leaving.retain(|event| seen.insert(*event));
    let events = if leaving.is_empty() { "No event".to_owned() } else { all_of(leaving) };
    let mut notes = vec![
        format!("This is {marked} state of {}{initial}.", block.name.text),
        format!("{events} can occur here."),
    ];
    if is_conditional && marked == "a marked" {
        notes.push("Each `marked when` must hold too.".to_owned());
    }
    notes
}
