//! A whole model in CIF, for the data-based synthesis of Eclipse ESCET. It has the same states as the model.

mod expressions;
mod names;
mod steps;

use super::format::{Alias, Exported};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::formats::MAX_FILE_BYTES;
use crate::formats::logic::{all, size};
use crate::language::print::is_condition;
use crate::model::{EventId, Expr, Kind, Model, Role, TICK, Term};
use expressions::{Writer, shift};
use names::Names;
use std::collections::{BTreeSet, HashMap};
use std::io::Write;
use steps::{Step, Steps, after, can_take, steps};

/// Of one condition, with each `let` written out.
const MOST_TERMS: usize = 2_000_000;
/// The guarded transitions of a block on one event. Each may repeat the guards of those before it.
const MOST_GUARDED: usize = 1_000;

struct Cif<'a> {
    model: &'a Model,
    writer: Writer<'a>,
    steps: Vec<Steps>,
    text: String,
}

pub(crate) fn write(model: &Model, out: &mut dyn Write, budget: &Budget) -> Result<Exported> {
    for block in &model.blocks {
        let mut guarded = HashMap::<_, usize>::new();
        block
            .transitions
            .iter()
            .filter(|step| step.action.is_some())
            .for_each(|step| *guarded.entry(step.event).or_default() += 1);
        if guarded.values().any(|count| *count > MOST_GUARDED) {
            return Err(Error::TooLarge(format!(
                "for CIF, a block may have {MOST_GUARDED} transitions with guards or updates on one event, and `{}` has more",
                block.name
            )));
        }
    }
    let (is_unusual, overflows) = Default::default();
    let writer = Writer { model, names: Names::new(model), block: None, is_unusual, overflows };
    let steps = (0..model.blocks.len()).map(|place| steps(model, place)).collect();
    let mut cif = Cif { model, writer, steps, text: String::new() };
    cif.declarations()?;
    for place in 0..model.blocks.len() {
        budget.step("writing", place, model.blocks.len());
        cif.block(place)?;
    }
    cif.rest_of_plant(budget)?;
    if cif.writer.overflows.get() {
        return Err(Error::TooLarge(
            "CIF's integers have 32 bits, and an expression here may need more".into(),
        ));
    }
    let losses = cif.losses();
    losses.iter().try_for_each(|loss| writeln!(out, "// This file does not hold {loss}."))?;
    out.write_all(if losses.is_empty() { "" } else { "\n" }.as_bytes())?;
    out.write_all(cif.text.as_bytes())?;
    Ok(Exported { losses, aliases: cif.aliases(), mapping: None })
}

/// A comment with the model's name for something, where the file has another.
fn origin(name: &str, written: &str) -> String {
    if name == written { String::new() } else { format!(" // {}", name.escape_default()) }
}

impl Cif<'_> {
    fn line(&mut self, line: String) -> Result<()> {
        self.text.extend([&line, "\n"]);
        match self.text.len() {
            0..=MAX_FILE_BYTES => Ok(()),
            _ => {
                Err(Error::TooLarge(format!("the CIF text would be larger than {} MB", MAX_FILE_BYTES >> 20)))
            }
        }
    }

    fn condition(&self, term: &Term) -> Result<String> {
        let too_large = || Error::TooLarge("a condition in CIF would have more than 2,000,000 terms".into());
        size(term, MOST_TERMS).map(|_| self.writer.condition(term)).ok_or_else(too_large)
    }

    fn list(&self, events: impl IntoIterator<Item = EventId>) -> String {
        Vec::from_iter(events.into_iter().map(|event| &*self.writer.names.events[event])).join(", ")
    }

    fn declarations(&mut self) -> Result<()> {
        for id in self.model.event_ids().skip(usize::from(self.model.kind() == Kind::Untimed)) {
            let (event, name) = (&self.model.events[id], &self.writer.names.events[id]);
            let kind = if event.prohibitible { "controllable" } else { "uncontrollable" };
            self.line(format!("{kind} {name};{}", origin(&event.name, name)))?;
        }
        for (name, value) in self.model.definitions().into_iter().filter(|(_, value)| is_condition(value)) {
            self.line(format!("alg bool {} = {};", self.writer.names.lets[name], self.condition(value)?))?;
        }
        Ok(())
    }

    fn block(&mut self, place: usize) -> Result<()> {
        let (model, block) = (self.model, &self.model.blocks[place]);
        let is_bare = block.extras.is_stateless && model.variables_of(place).next().is_none();
        self.line(String::new())?;
        if is_bare && block.role == Role::Spec && block.extras.marked_when.is_empty() && block.marked[0] {
            for &event in &block.alphabet {
                let condition = self.condition(&can_take(model, &self.steps, place, event))?;
                self.line(format!("requirement invariant {} needs {condition};", self.list([event])))?;
            }
        } else {
            self.writer.block = Some(place);
            self.automaton(place)?;
            self.writer.block = None;
        }
        let invariant = block.extras.invariant.as_ref().map(|each| self.condition(each)).transpose()?;
        invariant.map_or(Ok(()), |condition| self.line(format!("requirement invariant {condition};")))
    }

    fn automaton(&mut self, place: usize) -> Result<()> {
        let (model, block) = (self.model, &self.model.blocks[place]);
        let (kind, name) = (
            if block.role == Role::Spec { "requirement" } else { "plant" },
            &self.writer.names.blocks[place],
        );
        self.line(format!("{kind} automaton {name}:{}", origin(&block.name, name)))?;
        if !block.alphabet.is_empty() {
            self.line(format!("  alphabet {};", self.list(block.alphabet.iter().copied())))?;
        }
        for id in model.variables_of(place) {
            let (variable, name) = (&model.variables[id], &self.writer.names.variables[id]);
            let [least, most, initial] = [variable.least, variable.most, variable.initial]
                .map(|value| i64::from(value) + shift(variable));
            let meaning = if shift(variable) == 0 {
                variable.name.clone()
            } else {
                format!("{} + {}", variable.name, shift(variable))
            };
            self.line(format!("  disc int[{least}..{most}] {name} = {initial};{}", origin(&meaning, name)))?;
        }
        for condition in &block.extras.marked_when {
            self.line(format!("  marked {};", self.condition(condition)?))?;
        }
        let mut edges = vec![Vec::new(); block.states.len()];
        for step in self.steps[place].values().flatten() {
            edges[step.transition.from].extend(self.edge(place, step)?);
        }
        for (state, edges) in edges.into_iter().enumerate() {
            let flags = [(state == block.initial, "initial;"), (block.marked[state], "marked;")];
            let lines: Vec<_> =
                flags.iter().filter(|flag| flag.0).map(|flag| flag.1.to_owned()).chain(edges).collect();
            let name = &self.writer.names.states[place][state];
            self.line(match block.extras.is_stateless {
                true => "  location:".into(),
                false => format!(
                    "  location {name}{}{}",
                    if lines.is_empty() { ";" } else { ":" },
                    origin(&block.states[state], name)
                ),
            })?;
            lines.iter().try_for_each(|line| self.line(format!("    {line}")))?;
        }
        self.line("end".into())
    }

    /// `None` if it can never be taken.
    fn edge(&self, place: usize, Step { transition, is_taken, .. }: &Step) -> Result<Option<String>> {
        let mut text = format!("edge {}", self.list([transition.event]));
        match &*self.condition(is_taken)? {
            "false" => return Ok(None),
            "true" => {}
            guard => text += &format!(" when {guard}"),
        }
        let updates =
            self.model.blocks[place].action(transition).into_iter().flat_map(|action| &action.updates);
        for (index, (variable, value)) in updates.enumerate() {
            text.extend([if index == 0 { " do " } else { ", " }, &self.writer.assignment(*variable, value)]);
        }
        if transition.to != transition.from {
            text += &format!(" goto {}", self.writer.names.states[place][transition.to]);
        }
        Ok(Some(text + ";"))
    }

    /// A plant with one location.
    fn helper(
        &mut self,
        name: &str,
        purpose: &str,
        declaration: Option<String>,
        edges: &[String],
    ) -> Result<()> {
        let name = self.writer.names.fresh(name);
        self.line(format!("\n// {purpose}\nplant automaton {name}:"))?;
        declaration.iter().try_for_each(|line| self.line(format!("  {line};")))?;
        self.line("  location:\n    initial;\n    marked;".into())?;
        edges.iter().try_for_each(|edge| self.line(format!("    edge {edge};")))?;
        self.line("end".into())
    }

    /// What Retick's plant does without being told.
    fn rest_of_plant(&mut self, budget: &Budget) -> Result<()> {
        let model = self.model;
        let mut holders = vec![Vec::new(); model.events.len()];
        for (place, block) in model.blocks.iter().enumerate().filter(|(_, block)| block.role != Role::Spec) {
            block.alphabet.iter().for_each(|&event| holders[event].push(place));
        }
        let (idle, used): (Vec<_>, Vec<_>) =
            model.event_ids().skip(1).partition(|&event| holders[event].is_empty());
        if !idle.is_empty() {
            self.helper(
                "Never",
                "Events of no plant never occur.",
                Some(format!("alphabet {}", self.list(idle))),
                &[],
            )?;
        }
        if model.kind() != Kind::Bounded {
            return Ok(());
        }
        self.helper("Clock", "Time passes unless a timer stops it.", None, &[self.list([TICK])])?;
        let elapsed = self.writer.names.fresh("elapsed");
        for event in used.into_iter().filter(|&event| model.bounds(event) != Default::default()) {
            budget.step("writing", event.index(), model.events.len());
            let is_defined =
                all(holders[event].iter().map(|&block| can_take(model, &self.steps, block, event)));
            self.timer(event, &is_defined, &elapsed)?;
        }
        Ok(())
    }

    /// Counts the ticks for which an event has been defined. It is 0 as soon as the event is not.
    fn timer(&mut self, event: EventId, is_defined: &Expr, elapsed: &str) -> Result<()> {
        let (model, name, tick) = (self.model, self.list([event]), self.list([TICK]));
        let (bounds, defined) = (model.bounds(event), self.writer.names.fresh(&format!("{name}_defined")));
        let horizon = bounds.horizon();
        self.line(format!("\nalg bool {defined} = {};", self.condition(is_defined)?))?;
        let mut edges = vec![format!("{tick} when not {defined}")];
        if horizon > 0 {
            edges.push(format!(
                "{tick} when {defined} and {elapsed} < {horizon} do {elapsed} := {elapsed} + 1"
            ));
            edges.extend(
                bounds.upper.is_none().then(|| format!("{tick} when {defined} and {elapsed} = {horizon}")),
            );
            edges.push(format!("{name} when {elapsed} >= {} do {elapsed} := 0", bounds.lower));
            let mut read = BTreeSet::new();
            is_defined.for_each_reading(&mut |reading| read.extend(model.owner(reading)));
            let others =
                BTreeSet::from_iter(read.into_iter().flat_map(|block| self.steps[block].keys().copied()));
            for other in others.into_iter().filter(|other| *other != event) {
                let (stays, other) = (after(model, &self.steps, other, is_defined), self.list([other]));
                match &*self.condition(&stays)? {
                    "false" => edges.push(format!("{other} do {elapsed} := 0")),
                    text if text == "true" || stays == *is_defined => {}
                    text => edges.push(format!("{other} do {elapsed} := if {text}: {elapsed} else 0 end")),
                }
            }
        }
        let variable = (horizon > 0).then(|| format!("disc int[0..{horizon}] {elapsed} = 0"));
        self.helper(&format!("{name}_timer"), &format!("{name} has the bounds {bounds}."), variable, &edges)
    }

    fn aliases(&self) -> Vec<Alias> {
        let (model, names) = (self.model, &self.writer.names);
        let events =
            model.events.iter().zip(&names.events).map(|(event, alias)| ("event", &event.name, alias));
        let blocks = model.blocks.iter().zip(&names.states).filter(|(block, _)| !block.extras.is_stateless);
        let states = blocks.flat_map(|(block, aliases)| block.states.iter().zip(aliases));
        let changed = events
            .chain(states.map(|(name, alias)| ("state", name, alias)))
            .filter(|(_, name, alias)| name != alias);
        changed.map(|(kind, name, alias)| Alias { kind, name: name.clone(), alias: alias.clone() }).collect()
    }

    fn losses(&self) -> Vec<String> {
        let model = self.model;
        let forcing = match model.kind() {
            Kind::Untimed => "which events are forcible",
            _ => "forcing (`tick` is uncontrollable there, so the supervisor may be smaller, or empty)",
        };
        let losses = [
            (model.events.iter().any(|event| event.forcible), forcing),
            (
                model.blocks.iter().any(|block| block.role == Role::Reconfiguration),
                "which blocks are modes (they are plants there)",
            ),
            (!model.problems.is_empty(), "the saved questions"),
            (model.tick_microseconds.is_some(), "the length of a tick"),
            (model.events.iter().any(|event| !event.description.is_empty()), "the descriptions of events"),
            (!self.aliases().is_empty(), "names that CIF cannot spell (comments give them)"),
            (
                model.variables.iter().any(|variable| variable.least < 0),
                "negative values (such a variable is shifted to start at 0)",
            ),
            (
                self.writer.is_unusual.get(),
                "all arithmetic as plain sums (ESCET's synthesis may refuse a product, `min`, `max` or an inner `-`)",
            ),
        ];
        losses.into_iter().filter(|(is_lost, _)| *is_lost).map(|(_, loss)| loss.to_owned()).collect()
    }
}
