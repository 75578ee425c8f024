//! A whole model in CIF, for the data-based synthesis of Eclipse ESCET. It has the same states as the model.

mod expressions;
mod names;
mod steps;
mod sum;

use super::format::{Alias, Exported};
use super::names::note_alias;
use super::subject::{LOST_OUTCOMES, LOST_START};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::expression::simplify::{all, any};
use crate::formats::MAX_FILE_BYTES;
use crate::model::{Block, EventId, Expr, Kind, Model, Outcomes, Role, TICK, VariableId};
use expressions::Writer;
use std::collections::{BTreeSet, HashMap};
use std::io::Write;
use steps::{Step, Steps, after, can_take, steps};
use sum::lift;

/// Of one condition, with each `let` written out.
const MOST_TERMS: usize = 2_000_000;
/// The guarded transitions of a block on one event. Each may repeat the guards of those before it.
const MOST_GUARDED: usize = 1_000;
/// The location and the three edges for one tick of a deadline take at least this, with the shortest names.
const LEAST_BYTES_OF_A_TICK: usize = 76;

struct Cif<'a> {
    model: &'a Model,
    writer: Writer<'a>,
    steps: Vec<Steps>,
    text: String,
}

/// A deadline gets a location for each tick. If those do not fit the file, it counts in a variable.
pub(crate) fn write(model: &Model, out: &mut dyn Write, budget: &Budget) -> Result<Exported> {
    if model.blocks.iter().all(|block| block.extras.deadline.is_none()) {
        return write_automata(model, out, budget);
    }
    let listed = model.with_listed_deadlines(MAX_FILE_BYTES / LEAST_BYTES_OF_A_TICK);
    match listed.map(|listed| write_automata(&listed, out, budget)) {
        None | Some(Err(Error::TooLarge(_))) => write_automata(&model.with_counted_deadlines(), out, budget),
        Some(written) => written,
    }
}

/// Takes a model without deadlines. Nothing is written unless all of it fits.
fn write_automata(model: &Model, out: &mut dyn Write, budget: &Budget) -> Result<Exported> {
    for block in &model.blocks {
        check_guarded(block)?;
    }

    let writer = Writer::new(model);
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
    for loss in &losses {
        writeln!(out, "// This file does not hold {loss}.")?;
    }
    if !losses.is_empty() {
        writeln!(out)?;
    }
    out.write_all(cif.text.as_bytes())?;
    Ok(Exported { losses, aliases: cif.aliases(), mapping: None })
}

fn check_guarded(block: &Block) -> Result<()> {
    let mut counts: HashMap<EventId, usize> = HashMap::new();
    for transition in block.transitions.iter().filter(|transition| transition.action.is_some()) {
        *counts.entry(transition.event).or_default() += 1;
    }
    if counts.values().any(|&count| count > MOST_GUARDED) {
        return Err(Error::TooLarge(format!(
            "for CIF, a block may have {MOST_GUARDED} transitions with guards or updates on one event, and `{}` has more",
            block.name
        )));
    }
    Ok(())
}

/// A comment with the model's name for something, where the file has another.
fn origin(name: &str, written: &str) -> String {
    if name == written { String::new() } else { format!(" // {}", name.escape_default()) }
}

impl Cif<'_> {
    fn line(&mut self, line: String) -> Result<()> {
        self.text.extend([&line, "\n"]);
        if self.text.len() > MAX_FILE_BYTES {
            let message = format!("the CIF text would be larger than {} MB", MAX_FILE_BYTES >> 20);
            return Err(Error::TooLarge(message));
        }
        Ok(())
    }

    fn condition(&self, term: &Expr) -> Result<String> {
        if term.size() > MOST_TERMS {
            return Err(Error::TooLarge("a condition in CIF would have more than 2,000,000 terms".into()));
        }
        Ok(self.writer.condition(term))
    }

    fn list(&self, events: impl IntoIterator<Item = EventId>) -> String {
        Vec::from_iter(events.into_iter().map(|event| &*self.writer.names.events[event])).join(", ")
    }

    fn declarations(&mut self) -> Result<()> {
        for id in self.model.event_ids().skip(usize::from(self.model.kind() == Kind::Untimed)) {
            let event = &self.model.events[id];
            let name = &self.writer.names.events[id];
            let kind = if event.prohibitible { "controllable" } else { "uncontrollable" };
            self.line(format!("{kind} {name};{}", origin(&event.name, name)))?;
        }
        for (name, value) in self.model.definitions().into_iter().filter(|(_, value)| value.is_condition()) {
            self.line(format!("alg bool {} = {};", self.writer.names.lets[name], self.condition(value)?))?;
        }
        Ok(())
    }

    fn block(&mut self, place: usize) -> Result<()> {
        let model = self.model;
        let block = &model.blocks[place];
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
        if let Some(invariant) = &block.extras.invariant {
            self.line(format!("requirement invariant {};", self.condition(invariant)?))?;
        }
        Ok(())
    }

    fn automaton(&mut self, place: usize) -> Result<()> {
        let model = self.model;
        let block = &model.blocks[place];
        let kind = if block.role == Role::Spec { "requirement" } else { "plant" };
        let name = &self.writer.names.blocks[place];
        self.line(format!("{kind} automaton {name}:{}", origin(&block.name, name)))?;

        if !block.alphabet.is_empty() {
            self.line(format!("  alphabet {};", self.list(block.alphabet.iter().copied())))?;
        }
        for id in model.variables_of(place) {
            self.variable(id)?;
        }
        for condition in &block.extras.marked_when {
            self.line(format!("  marked {};", self.condition(condition)?))?;
        }

        let mut edges = vec![Vec::new(); block.states.len()];
        for step in self.steps[place].values().flatten() {
            edges[step.transition.from].extend(self.edge(place, step)?);
        }
        for (state, edges) in edges.into_iter().enumerate() {
            self.location(place, state, edges)?;
        }
        self.line("end".into())
    }

    fn variable(&mut self, id: VariableId) -> Result<()> {
        let variable = &self.model.variables[id];
        let name = &self.writer.names.variables[id];
        // In CIF the variable is shifted, so that it is never negative.
        let shift = lift(variable.range());
        let least = i128::from(variable.least) + shift;
        let most = i128::from(variable.most) + shift;
        let initial = i128::from(variable.initial) + shift;
        let meaning = if shift == 0 { variable.name.clone() } else { format!("{} + {shift}", variable.name) };
        self.line(format!("  disc int[{least}..{most}] {name} = {initial};{}", origin(&meaning, name)))
    }

    fn location(&mut self, place: usize, state: usize, edges: Vec<String>) -> Result<()> {
        let block = &self.model.blocks[place];
        let mut body = Vec::new();
        if state == block.initial {
            body.push("initial;".to_owned());
        }
        if block.marked[state] {
            body.push("marked;".to_owned());
        }
        body.extend(edges);

        if block.extras.is_stateless {
            self.line("  location:".into())?;
        } else {
            let name = &self.writer.names.states[place][state];
            let sign = if body.is_empty() { ";" } else { ":" };
            self.line(format!("  location {name}{sign}{}", origin(&block.states[state], name)))?;
        }
        for line in body {
            self.line(format!("    {line}"))?;
        }
        Ok(())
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
        if let Some(declaration) = declaration {
            self.line(format!("  {declaration};"))?;
        }
        self.line("  location:\n    initial;\n    marked;".into())?;
        for edge in edges {
            self.line(format!("    edge {edge};"))?;
        }
        self.line("end".into())
    }

    /// What Retick's plant does without being told.
    fn rest_of_plant(&mut self, budget: &Budget) -> Result<()> {
        let model = self.model;
        let mut holders = vec![Vec::new(); model.events.len()];
        for (place, block) in model.blocks.iter().enumerate().filter(|(_, block)| block.role != Role::Spec) {
            for &event in &block.alphabet {
                holders[event].push(place);
            }
        }
        let idle: Vec<_> = model.event_ids().skip(1).filter(|&event| holders[event].is_empty()).collect();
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
        let is_defined = |event: EventId| {
            all(holders[event].iter().map(|&block| can_take(model, &self.steps, block, event)))
        };
        let mut timers = Vec::new();
        for outcomes in
            model.outcomes().filter(|outcomes| model.bounds(outcomes.first()) != Default::default())
        {
            let used: Vec<EventId> = outcomes.events().filter(|&event| !holders[event].is_empty()).collect();
            if !used.is_empty() {
                timers.push((outcomes, any(used.into_iter().map(is_defined))));
            }
        }
        for (outcomes, is_defined) in timers {
            budget.step("writing", outcomes.first().index(), model.events.len());
            self.timer(&outcomes, &is_defined, &elapsed)?;
        }
        Ok(())
    }

    /// Counts the ticks for which some outcome of an event has been defined. It is 0 as soon as none is.
    ///
    /// It has one edge on `tick`, since ESCET multiplies out the edges that the automata have on one event.
    fn timer(&mut self, outcomes: &Outcomes, is_defined: &Expr, elapsed: &str) -> Result<()> {
        let name = self.list([outcomes.first()]);
        let events = self.list(outcomes.events());
        let bounds = self.model.bounds(outcomes.first());
        let horizon = bounds.horizon();
        let defined = self.writer.names.fresh(&format!("{name}_defined"));
        self.line(format!("\nalg bool {defined} = {};", self.condition(is_defined)?))?;

        let mut tick = self.list([TICK]);
        match bounds.upper {
            Some(0) => tick += &format!(" when not {defined}"),
            Some(upper) => tick += &format!(" when not {defined} or {elapsed} < {upper}"),
            None => {}
        }

        let mut variable = None;
        let mut edges = vec![tick];
        if horizon > 0 {
            variable = Some(format!("disc int[0..{horizon}] {elapsed} = 0"));
            edges[0] += &format!(
                " do {elapsed} := if {defined} and {elapsed} < {horizon}: {elapsed} + 1 else {elapsed} end"
            );
            edges.push(format!("{events} when {elapsed} >= {} do {elapsed} := 0", bounds.lower));
            edges.extend(self.resets(outcomes, is_defined, elapsed)?);
        }
        let verb = if outcomes.are_several() { "share" } else { "has" };
        self.helper(
            &format!("{name}_timer"),
            &format!("{events} {verb} the bounds {bounds}."),
            variable,
            &edges,
        )
    }

    /// The edges of a timer on the other events, after which its own may no longer be defined.
    fn resets(&self, outcomes: &Outcomes, is_defined: &Expr, elapsed: &str) -> Result<Vec<String>> {
        let mut read = BTreeSet::new();
        is_defined.for_each_reading(&mut |reading| read.extend(self.model.owner(reading)));
        let mut others: BTreeSet<EventId> =
            read.iter().flat_map(|&block| self.steps[block].keys()).copied().collect();
        for own in outcomes.events() {
            others.remove(&own);
        }

        let mut edges = Vec::new();
        for other in others {
            let stays = after(self.model, &self.steps, other, is_defined);
            let other = self.list([other]);
            match &*self.condition(&stays)? {
                "false" => edges.push(format!("{other} do {elapsed} := 0")),
                text if text == "true" || stays == *is_defined => {}
                text => edges.push(format!("{other} do {elapsed} := if {text}: {elapsed} else 0 end")),
            }
        }
        Ok(edges)
    }

    fn aliases(&self) -> Vec<Alias> {
        let names = &self.writer.names;
        let mut aliases = Vec::new();
        for (event, alias) in self.model.events.iter().zip(&names.events) {
            note_alias(&mut aliases, "event", &event.name, alias);
        }
        for (block, states) in self.model.blocks.iter().zip(&names.states) {
            if block.extras.is_stateless {
                continue;
            }
            for (name, alias) in block.states.iter().zip(states) {
                note_alias(&mut aliases, "state", name, alias);
            }
        }
        aliases
    }

    fn losses(&self) -> Vec<String> {
        let model = self.model;
        let forcing = match model.kind() {
            Kind::Untimed => "which events are forcible",
            _ => "forcing (`tick` is uncontrollable there, so the supervisor may be smaller, or empty)",
        };
        let outcomes = match model.kind() {
            Kind::Bounded => "which events are the outcomes of one (but they share their timer)",
            _ => LOST_OUTCOMES,
        };
        let losses = [
            (model.events.iter().any(|event| event.forcible), forcing),
            (
                model.blocks.iter().any(|block| block.role == Role::Reconfiguration),
                "which blocks are modes (they are plants there)",
            ),
            (model.outcomes().any(|outcomes| outcomes.are_several()), outcomes),
            (model.start.is_some(), LOST_START),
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
