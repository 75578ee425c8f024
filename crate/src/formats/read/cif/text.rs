//! Writes a system as `.tdes` text.

use super::syntax::Side;
use super::system::{Automaton, Sort, Step, System, fresh};
use super::term::{Form, Operator::*, Term, as_number};
use crate::formats::Reading;
use crate::formats::decode::check_size;
use crate::language::print::{in_formula, quoted};
use std::collections::{BTreeSet, HashSet};

/// A list of events goes on in a new line once it is this long.
const WIDTH: usize = 90;

/// From the loosest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    If,
    Implies,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Operand,
}

struct Writer<'s> {
    system: &'s System,
    /// The names of the values and of the variables, which may not hide one another.
    values: Vec<String>,
    variables: Vec<String>,
    /// The block that is being written.
    block: Option<usize>,
    text: String,
}

pub(super) fn write(system: &System, title: &str, left_out: &BTreeSet<usize>) -> Reading<String> {
    let values: Vec<String> = system.values.iter().map(|value| value.name.clone()).collect();
    let mut taken: HashSet<String> = values.iter().cloned().collect();
    let (mut variables, mut own) = (Vec::new(), vec![Vec::new(); system.automata.len()]);
    for (index, slot) in system.slots.iter().enumerate() {
        let (block, mut name) = (&system.automata[slot.automaton].name, slot.name.clone());
        if slot.sort != Sort::Location {
            while taken.contains(&name) || taken.contains(&format!("{block}.{name}")) {
                name.push('_');
            }
            fresh(&mut taken, &format!("{block}.{name}"));
            own[slot.automaton].push(index);
        }
        variables.push(name);
    }
    let title: String = title.chars().filter(|c| !c.is_control()).collect();
    let text = format!("# From {title}. To add time, give events bounds, as in `event e [1, inf]`.\n\n");
    let mut writer = Writer { system, values, variables, block: None, text };
    writer.declarations()?;
    for (index, automaton) in
        system.automata.iter().enumerate().filter(|(index, _)| !left_out.contains(index))
    {
        writer.block = Some(index);
        writer.automaton(automaton, &own[index])?;
    }
    writer.block = None;
    writer.requirements()?;
    Ok(writer.text)
}

impl Writer<'_> {
    fn line(&mut self, line: &str) -> Reading<()> {
        self.text += line;
        self.text.push('\n');
        check_size(self.text.len())
    }

    fn gap(&mut self) {
        if !self.text.ends_with("\n\n") {
            self.text.push('\n');
        }
    }

    fn declarations(&mut self) -> Reading<()> {
        for event in self.system.events_in_use().into_iter().map(|event| &self.system.events[event]) {
            let flag = if event.is_controllable { " prohibitible" } else { "" };
            self.line(&format!("event {}{flag}", quoted(&event.name)))?;
        }
        self.gap();
        for value in &self.system.values {
            if let Some(term) = &value.term {
                let keyword = if value.is_literal { "const" } else { "let" };
                self.line(&format!("{keyword} {} = {}", in_formula(&value.name), self.shown(term)?))?;
            }
        }
        Ok(())
    }

    /// One line, or several that differ only in their events.
    fn with_events(
        &mut self,
        before: &str,
        events: impl IntoIterator<Item = usize>,
        after: &str,
    ) -> Reading<()> {
        let mut list = String::new();
        for name in events.into_iter().map(|event| in_formula(&self.system.events[event].name)) {
            if !list.is_empty() && list.len() + name.len() > WIDTH.max(after.len()) {
                self.line(&format!("{before}{}{after}", std::mem::take(&mut list)))?;
            }
            list += if list.is_empty() { "" } else { ", " };
            list += &name;
        }
        if list.is_empty() { Ok(()) } else { self.line(&format!("{before}{list}{after}")) }
    }

    fn automaton(&mut self, automaton: &Automaton, variables: &[usize]) -> Reading<()> {
        self.gap();
        if !automaton.remark.is_empty() {
            self.line(&format!("# {}", automaton.remark))?;
        }
        let role = if automaton.side == Side::Plant { "plant" } else { "spec" };
        self.line(&format!("{role} {} {{", quoted(&automaton.name)))?;
        let has_states = !automaton.locations[0].is_empty();
        if has_states {
            self.states(automaton)?;
        } else if automaton.steps.is_empty() && variables.is_empty() {
            // The language takes a block for one with no states only if it has something else.
            self.line("  initial only\n  marked only")?;
        }
        for &slot in variables {
            let ((least, most), name) = (self.system.ranges[slot], in_formula(&self.variables[slot]));
            let start = self.shown(&self.system.literal(slot, self.system.slots[slot].start))?;
            self.line(&format!("  var {name} in {least}..{most} = {start}"))?;
        }
        if !automaton.marked.contains(&true) {
            self.line("  marked when (false)")?;
        }
        for condition in &automaton.marked_when {
            self.line(&format!("  marked when ({})", self.shown(condition)?))?;
        }
        let on_steps: HashSet<usize> = automaton.steps.iter().map(|step| step.event).collect();
        self.with_events(
            "  alphabet ",
            automaton.alphabet.iter().copied().filter(|event| !on_steps.contains(event)),
            "",
        )?;
        let are_alike =
            |a: &Step, b: &Step| (a.from, a.to, &a.guard, &a.updates) == (b.from, b.to, &b.guard, &b.updates);
        for steps in automaton.steps.chunk_by(are_alike) {
            let name = |location: usize| quoted(&automaton.locations[location]);
            let before = match steps[0].from.zip(steps[0].to).filter(|_| has_states) {
                Some((from, to)) => format!("  {} -> {} : ", name(from), name(to)),
                None => "  on ".to_owned(),
            };
            self.with_events(&before, steps.iter().map(|step| step.event), &self.action(&steps[0])?)?;
        }
        self.line("}")
    }

    fn states(&mut self, automaton: &Automaton) -> Reading<()> {
        let listed = |is_wanted: &dyn Fn(usize) -> bool| {
            let wanted = automaton.locations.iter().enumerate().filter(|(index, _)| is_wanted(*index));
            wanted.map(|(_, name)| in_formula(name)).collect::<Vec<_>>().join(", ")
        };
        let mut named: HashSet<usize> =
            automaton.steps.iter().flat_map(|step| [step.from, step.to]).flatten().collect();
        named.insert(automaton.start);
        let (lonely, marked) =
            (listed(&|index| !named.contains(&index)), listed(&|index| automaton.marked[index]));
        if !lonely.is_empty() {
            self.line(&format!("  states {lonely}"))?;
        }
        self.line(&format!("  initial {}", quoted(&automaton.locations[automaton.start])))?;
        if marked.is_empty() { Ok(()) } else { self.line(&format!("  marked {marked}")) }
    }

    fn action(&self, step: &Step) -> Reading<String> {
        let mut text =
            if step.guard.is(true) { String::new() } else { format!(" when {}", self.shown(&step.guard)?) };
        for (index, (slot, value)) in step.updates.iter().enumerate() {
            text += &format!(
                "{} {} := {}",
                if index == 0 { " do" } else { "," },
                self.variable(*slot),
                self.shown(value)?
            );
            check_size(text.len())?;
        }
        Ok(text)
    }

    fn requirements(&mut self) -> Reading<()> {
        self.gap();
        let mut written = HashSet::new();
        for rule in &self.system.rules {
            let condition = self.shown(&rule.condition)?;
            let mut is_new = |event| written.insert((event, condition.clone()));
            self.system.meter.spend(rule.line, rule.events.len().saturating_mul(condition.len() / 8))?;
            if rule.events.is_empty() && is_new(None) {
                self.line(&format!("require always {condition}"))?;
            }
            let events: Vec<usize> =
                rule.events.iter().copied().filter(|&event| is_new(Some(event))).collect();
            self.with_events("require ", events, &format!(" needs {condition}"))?;
        }
        self.text.truncate(self.text.trim_end().len());
        self.line("")
    }

    fn variable(&self, slot: usize) -> String {
        let (owner, name) = (self.system.slots[slot].automaton, &self.variables[slot]);
        let full = format!("{}.{name}", self.system.automata[owner].name);
        in_formula(if self.block == Some(owner) { name } else { &full }).into_owned()
    }

    fn has(&self, slot: usize, value: i64, holds: bool) -> String {
        let owner = &self.system.automata[self.system.slots[slot].automaton];
        if self.system.slots[slot].sort != Sort::Location {
            return format!("{} = {}", self.variable(slot), if holds { value } else { 1 - value });
        }
        let verb = if holds { "is" } else { "is not" };
        format!("{} {verb} {}", in_formula(&owner.name), in_formula(&owner.locations[value as usize]))
    }

    fn shown(&self, term: &Term) -> Reading<String> {
        self.within(term, Level::If)
    }

    /// In parentheses if it is looser than `loosest`.
    fn within(&self, term: &Term, loosest: Level) -> Reading<String> {
        let (text, level) = match &term.form {
            Form::Number(value) => (value.to_string(), Level::Operand),
            Form::Truth(value) => (value.to_string(), Level::Operand),
            Form::Read(slot) => (self.variable(*slot), Level::Operand),
            Form::Is(slot, value) => (self.has(*slot, *value, true), Level::Comparison),
            Form::Named(index, _) => (in_formula(&self.values[*index]).into_owned(), Level::Operand),
            Form::Apply(operator, parts) => self.applied(*operator, parts)?,
        };
        Ok(if level < loosest { format!("({text})") } else { text })
    }

    fn joined(&self, parts: &[Term], sign: &str, loosest: Level) -> Reading<String> {
        let mut text = self.within(&parts[0], loosest)?;
        for part in &parts[1..] {
            let (sign, part) = match &part.form {
                Form::Apply(Negative, inner) if sign == " + " => (" - ", inner[0].clone()),
                Form::Number(value) if sign == " + " && *value < 0 => (" - ", super::term::number(-value)),
                _ => (sign, part.clone()),
            };
            text += sign;
            text += &self.within(&part, loosest)?;
            check_size(text.len())?;
        }
        Ok(text)
    }

    fn applied(&self, operator: super::term::Operator, parts: &[Term]) -> Reading<(String, Level)> {
        let (sign, level, inner) = match operator {
            Not => {
                return Ok(match parts[0].form {
                    Form::Is(slot, value) => (self.has(slot, value, false), Level::Comparison),
                    _ => (format!("not {}", self.within(&parts[0], Level::Operand)?), Level::Not),
                });
            }
            Negative => return Ok((format!("-{}", self.within(&parts[0], Level::Operand)?), Level::Product)),
            Min | Max => {
                let name = if operator == Min { "min" } else { "max" };
                return Ok((format!("{name}({})", self.joined(parts, ", ", Level::If)?), Level::Operand));
            }
            If => {
                let (test, then) =
                    (self.within(&parts[0], Level::Implies)?, self.within(&parts[1], Level::Implies)?);
                return Ok((format!("if {test} then {then} else {}", self.shown(&parts[2])?), Level::If));
            }
            Equal | Unequal if parts[0].is_condition => {
                let counted = |part: &Term| match part.form {
                    Form::Is(slot, 1) if self.system.slots[slot].sort == Sort::Bool => {
                        super::term::term(Form::Read(slot))
                    }
                    _ => as_number(part.clone()),
                };
                return self.applied(operator, &[counted(&parts[0]), counted(&parts[1])]);
            }
            Implies => (" implies ", Level::Implies, Level::Or),
            // Parentheses around `and` within `or` help the reader.
            Any => (" or ", Level::Or, Level::Not),
            All => (" and ", Level::And, Level::Not),
            Equal => (" = ", Level::Comparison, Level::Sum),
            Unequal => (" != ", Level::Comparison, Level::Sum),
            Less => (" < ", Level::Comparison, Level::Sum),
            AtMost => (" <= ", Level::Comparison, Level::Sum),
            Greater => (" > ", Level::Comparison, Level::Sum),
            AtLeast => (" >= ", Level::Comparison, Level::Sum),
            Sum => (" + ", Level::Sum, Level::Product),
            Times => (" * ", Level::Product, Level::Operand),
            Quotient => (" / ", Level::Product, Level::Operand),
            Remainder => (" % ", Level::Product, Level::Operand),
        };
        Ok((self.joined(parts, sign, inner)?, level))
    }
}
