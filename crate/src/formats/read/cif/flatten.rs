//! Makes one flat system of the instantiated scopes.

use super::limits::{MOST_INPUT_VALUES, too_many};
use super::scopes::{Declared, Meaning, Scopes, Source};
use super::syntax::{Edge, Invariant, Item, Name, Side, Start};
use super::system::{Automaton, Rule, Slot, Sort, Step, System, Value};
use super::term::{Form, Operator, Term, all, any, apply, not, term};
use super::values::{Resolver, equal};
use crate::formats::{Reading, excerpt, fault};
use std::collections::{BTreeMap, BTreeSet};

/// The predicates of the locations that have some, by automaton and location.
type Predicates = BTreeMap<(usize, usize), Vec<Term>>;

pub(super) fn flatten(scopes: &Scopes) -> Reading<System> {
    let mut resolver = Resolver::new(scopes, skeleton(scopes));
    resolver.variables()?;
    (0..scopes.values.len()).try_for_each(|index| resolver.value(index).map(drop))?;
    resolver.statements()?;
    Ok(resolver.system)
}

/// Everything that has a name, with nothing yet that an expression decides.
fn skeleton(scopes: &Scopes) -> System {
    let mut system = System::default();
    for Declared { path, what, .. } in &scopes.events {
        // `tick` is the clock, and an event `when` would make guards ambiguous.
        let is_taken = ["tick", "when"].iter().any(|word| word.eq_ignore_ascii_case(path));
        if is_taken {
            system.event_names.insert(path.clone());
        }
        let event = system.add_event(path, *what == Some(true));
        if is_taken {
            let name = &system.events[event].name;
            system.warnings.push(format!("`{path}` is a word of Retick's, so that event is called `{name}`"));
        }
    }
    for (automaton, Declared { name, path, what, .. }) in scopes.automata.iter().enumerate() {
        let mut new = Automaton { line: name.line, ..Automaton::stateless(path.clone(), what.side, "") };
        if !what.locations.is_empty() {
            new.locations = what.locations.iter().map(|location| location.name.text.to_owned()).collect();
            new.marked = vec![false; new.locations.len()];
        }
        system.slots.push(Slot { automaton, name: String::new(), sort: Sort::Location, start: 0 });
        system.ranges.push((0, new.locations.len() as i64 - 1));
        system.automata.push(new);
    }
    for Declared { name, what, .. } in &scopes.variables {
        let name = if what.start.is_some() { name.text } else { "value" }.to_owned();
        system.slots.push(Slot { automaton: what.automaton, name, sort: Sort::Int, start: 0 });
        system.ranges.push((0, 0));
    }
    let value = |each: &Declared<Source>| Value {
        name: each.path.clone(),
        is_literal: matches!(each.what, Source::Literal(_)),
        term: None,
    };
    system.values = scopes.values.iter().map(value).collect();
    system
}

impl Resolver<'_, '_> {
    fn variables(&mut self) -> Reading<()> {
        let variables = || self.scopes.variables.iter().zip(self.scopes.automata.len()..);
        let (first_pass, second_pass) = (variables(), variables());
        for (Declared { name, scope, what, .. }, slot) in first_pass {
            (self.system.slots[slot].sort, self.system.ranges[slot]) =
                self.domain(*name, what.data_type, *scope)?;
        }
        for (Declared { name, scope, what, .. }, slot) in second_pass {
            let (least, most) = self.system.ranges[slot];
            let condition = match what.start {
                None => {
                    self.input(name.line, slot)?;
                    continue;
                }
                Some(Start::Any) => continue,
                Some(Start::Default) => apply(
                    Operator::Equal,
                    [term(Form::Read(slot)), self.system.literal(slot, 0.clamp(least, most))],
                ),
                Some(Start::OneOf(values)) => {
                    let tests = values
                        .iter()
                        .map(|value| equal(value.line, self.read(slot), self.term(value, *scope)?));
                    any(tests.collect::<Reading<Vec<_>>>()?)
                }
            };
            self.add_initial(name.line, condition)?;
        }
        Ok(())
    }

    fn add_initial(&mut self, line: usize, condition: Term) -> Reading<()> {
        self.system.initial.push((line, self.system.meter.kept(line, condition)?));
        Ok(())
    }

    /// An input variable may change to any other value at any time, and nothing can prevent that.
    fn input(&mut self, line: usize, slot: usize) -> Reading<()> {
        let system = &mut self.system;
        let ((least, most), automaton) = (system.ranges[slot], system.slots[slot].automaton);
        if most - least >= MOST_INPUT_VALUES as i64 {
            return Err(too_many(line, MOST_INPUT_VALUES, "values of an input variable"));
        }
        system.automata[automaton].remark = "An input variable.";
        for value in (least..=most).filter(|_| least < most) {
            let name = format!("{}.to_{}", system.automata[automaton].name, system.label(slot, value));
            let (event, value) = (system.add_event(&name, false), system.literal(slot, value));
            let guard = apply(Operator::Unequal, [term(Form::Read(slot)), value.clone()]);
            let step =
                Step { guard, updates: vec![(slot, value)], ..Step::new(line, Some(0), Some(0), event) };
            system.meter.step(&step)?;
            system.meter.spend(line, name.len())?;
            system.automata[automaton].add(step);
        }
        Ok(())
    }

    fn events(&self, names: &[Name], scope: usize) -> Reading<Vec<usize>> {
        let event = |name: &Name| match self.scopes.find(*name, scope)? {
            Meaning::Event(event) if self.scopes.events[event].what.is_some() => Ok(event),
            Meaning::Event(event) => {
                let Declared { name, path, .. } = &self.scopes.events[event];
                Err(fault(
                    name.line,
                    format!(
                        "the event {} must be declared `controllable` or `uncontrollable`",
                        excerpt(path)
                    ),
                ))
            }
            _ => Err(fault(name.line, format!("{} is not an event", excerpt(name.text)))),
        };
        names.iter().map(event).collect()
    }

    fn statements(&mut self) -> Reading<()> {
        let (mut initial, mut marked, mut marking) = (Predicates::new(), Predicates::new(), Vec::new());
        let (mut alphabets, mut monitors) = (BTreeMap::<usize, BTreeSet<usize>>::new(), Vec::new());
        for &(item, scope, location) in &self.scopes.statements {
            let automaton = self.scopes.all[scope].automaton;
            match (item, automaton, location) {
                (Item::Initial(formulas) | Item::Marked(formulas), Some(automaton), Some(location)) => {
                    let predicates =
                        if matches!(item, Item::Initial(_)) { &mut initial } else { &mut marked };
                    predicates
                        .entry((automaton, location))
                        .or_default()
                        .push(self.conditions(formulas, scope)?);
                }
                (Item::Initial(formulas), ..) => {
                    for formula in formulas {
                        let condition = self.condition(formula, scope)?;
                        self.add_initial(formula.line, condition)?;
                    }
                }
                (Item::Marked(formulas), ..) => {
                    for formula in formulas {
                        let condition = self.condition(formula, scope)?;
                        let list =
                            automaton.map_or(&mut marking, |own| &mut self.system.automata[own].marked_when);
                        list.push(self.system.meter.kept(formula.line, condition)?);
                    }
                }
                (Item::Invariants(invariants), ..) => {
                    invariants.iter().try_for_each(|each| self.invariant(each, scope, location))?
                }
                (Item::Edge(edge), Some(automaton), Some(location)) => {
                    self.edge(edge, scope, automaton, location)?
                }
                (Item::Alphabet(names), Some(automaton), _) => {
                    alphabets.entry(automaton).or_default().extend(self.events(names, scope)?)
                }
                (Item::Monitor(names), Some(automaton), _) => {
                    monitors.push((automaton, self.events(names, scope)?))
                }
                _ => unreachable!("the parser takes each statement only in its place"),
            }
        }
        self.alphabets(alphabets, monitors)?;
        self.locations(&initial, marked)?;
        if !marking.is_empty() {
            let block = self.system.new_block(
                "Marking",
                Side::Requirement,
                "The marker predicates that stand outside automata.",
            );
            self.system.automata.push(Automaton { marked_when: marking, ..block });
        }
        Ok(())
    }

    fn alphabets(
        &mut self,
        stated: BTreeMap<usize, BTreeSet<usize>>,
        monitors: Vec<(usize, Vec<usize>)>,
    ) -> Reading<()> {
        let System { automata, events, .. } = &mut self.system;
        let outside = |automaton: &Automaton, verb: &str, event: usize| {
            let (name, event) = (excerpt(&automaton.name), excerpt(&events[event].name));
            fault(automaton.line, format!("{name} {verb} {event}, which is not in its alphabet"))
        };
        for (automaton, alphabet) in stated {
            if let Some(&event) = automata[automaton].alphabet.difference(&alphabet).next() {
                return Err(outside(&automata[automaton], "has an edge on", event));
            }
            automata[automaton].alphabet = alphabet;
        }
        for (automaton, monitored) in monitors {
            let automaton = &mut automata[automaton];
            if let Some(&event) = monitored.iter().find(|event| !automaton.alphabet.contains(event)) {
                return Err(outside(automaton, "monitors", event));
            } else if monitored.is_empty() && automaton.monitored.len() < automaton.alphabet.len() {
                automaton.monitored = automaton.alphabet.clone();
            }
            automaton.monitored.extend(monitored);
        }
        Ok(())
    }

    fn locations(&mut self, initial: &Predicates, marked: Predicates) -> Reading<()> {
        for (automaton, Declared { name, path, what, .. }) in self.scopes.automata.iter().enumerate() {
            let own = initial.range((automaton, 0)..(automaton + 1, 0));
            let condition = any(own.map(|(&(_, location), predicates)| {
                all([self.system.at(automaton, Some(location)), all(predicates.clone())])
            }));
            if !what.locations.is_empty() && condition.is(false) {
                return Err(fault(name.line, format!("{} has no initial location", excerpt(path))));
            } else if !what.locations.is_empty() {
                self.add_initial(name.line, condition)?;
            }
        }
        for ((automaton, location), predicates) in marked {
            let (condition, here) = (all(predicates), self.system.at(automaton, Some(location)));
            let own = &mut self.system.automata[automaton];
            own.marked[location] = !condition.is(false);
            if condition.constant().is_none() {
                own.marked_when
                    .push(self.system.meter.kept(own.line, apply(Operator::Implies, [here, condition]))?);
            }
        }
        Ok(())
    }

    fn invariant(&mut self, invariant: &Invariant, scope: usize, location: Option<usize>) -> Reading<()> {
        let (line, mut condition) = (invariant.condition.line, self.condition(&invariant.condition, scope)?);
        if invariant.disables {
            condition = not(condition);
        }
        if let Some(automaton) = self.scopes.all[scope].automaton {
            condition = apply(Operator::Implies, [self.system.at(automaton, location), condition]);
        }
        let (events, condition) =
            (self.events(&invariant.events, scope)?, self.system.meter.kept(line, condition)?);
        self.system.rules.push(Rule { line, side: invariant.side, events, condition });
        Ok(())
    }

    fn edge(&mut self, edge: &Edge, scope: usize, automaton: usize, from: usize) -> Reading<()> {
        let to = match edge.target.map(|target| (target, self.scopes.member(target.text, scope))) {
            None => from,
            Some((_, Some(Meaning::Location(own, to)))) if own == automaton => to,
            Some((target, _)) => {
                return Err(fault(
                    target.line,
                    format!("this automaton has no location {}", excerpt(target.text)),
                ));
            }
        };
        let (guard, updates) =
            (self.conditions(&edge.guards, scope)?, self.updates(&edge.updates, scope, edge.line)?);
        for event in self.events(&edge.events, scope)? {
            let step = Step {
                guard: guard.clone(),
                updates: updates.clone(),
                ..Step::new(edge.line, Some(from), Some(to), event)
            };
            self.system.meter.step(&step)?;
            self.system.automata[automaton].add(step);
        }
        Ok(())
    }
}
