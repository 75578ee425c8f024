//! A model with no scopes or definitions. It starts with CIF's meaning, and is rewritten until it has Retick's.

use super::limits::{MOST_DEPTH, MOST_TERMS, MOST_TRANSITIONS, MOST_WORK, too_many};
use super::syntax::Side;
use super::term::{Form, Range, Term, all, term, truth};
use crate::formats::Reading;
use std::cell::Cell;
use std::collections::{BTreeSet, HashSet};

pub(super) struct Event {
    pub name: String,
    pub is_controllable: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sort {
    Location,
    Bool,
    Int,
    /// The place of its first literal among the values.
    Enumeration(usize),
}

/// The first slots hold the locations of the model's own automata, in their order.
pub(super) struct Slot {
    pub automaton: usize,
    pub name: String,
    pub sort: Sort,
    pub start: i64,
}

/// An edge with one event.
#[derive(Clone)]
pub(super) struct Step {
    pub line: usize,
    /// `None` for a loop at every location.
    pub from: Option<usize>,
    pub to: Option<usize>,
    pub event: usize,
    pub guard: Term,
    pub updates: Vec<(usize, Term)>,
    /// Steps that can be taken at once have different outcomes.
    pub outcome: usize,
}

impl Step {
    pub fn new(line: usize, from: Option<usize>, to: Option<usize>, event: usize) -> Self {
        Step { line, from, to, event, guard: truth(true), updates: Vec::new(), outcome: 0 }
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        std::iter::once(&self.guard).chain(self.updates.iter().map(|(_, value)| value))
    }
}

pub(super) struct Automaton {
    pub name: String,
    pub line: usize,
    pub side: Side,
    /// Says why it is there, or differs from its source.
    pub remark: &'static str,
    /// One empty name, if it has no locations to speak of.
    pub locations: Vec<String>,
    pub start: usize,
    pub marked: Vec<bool>,
    pub marked_when: Vec<Term>,
    pub alphabet: BTreeSet<usize>,
    pub monitored: BTreeSet<usize>,
    pub steps: Vec<Step>,
}

impl Automaton {
    pub fn stateless(name: String, side: Side, remark: &'static str) -> Self {
        Automaton {
            name,
            line: 0,
            side,
            remark,
            locations: vec![String::new()],
            start: 0,
            marked: vec![true],
            marked_when: Vec::new(),
            alphabet: BTreeSet::new(),
            monitored: BTreeSet::new(),
            steps: Vec::new(),
        }
    }

    pub fn add(&mut self, step: Step) {
        self.alphabet.insert(step.event);
        if !step.guard.is(false) {
            self.steps.push(step);
        }
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.steps.iter().flat_map(Step::terms).chain(&self.marked_when)
    }
}

/// An invariant.
pub(super) struct Rule {
    pub line: usize,
    pub side: Side,
    /// The events that need the condition. With none, every state does.
    pub events: Vec<usize>,
    pub condition: Term,
}

/// A constant, an algebraic variable or a literal.
pub(super) struct Value {
    pub name: String,
    pub is_literal: bool,
    /// `None` if it is written in place.
    pub term: Option<Term>,
}

/// Counts what is made and looked at, so that a short file cannot ask for endless work.
#[derive(Default)]
pub(super) struct Meter {
    work: Cell<usize>,
    transitions: Cell<usize>,
}

impl Meter {
    pub fn spend(&self, line: usize, work: usize) -> Reading<()> {
        self.work.set(self.work.get().saturating_add(work));
        if self.work.get() > MOST_WORK {
            return Err(too_many(line, MOST_WORK, "terms in all its expressions, written out"));
        }
        Ok(())
    }

    pub fn transitions(&self, line: usize, count: usize) -> Reading<()> {
        self.transitions.set(self.transitions.get().saturating_add(count));
        if self.transitions.get() > MOST_TRANSITIONS {
            return Err(too_many(line, MOST_TRANSITIONS, "transitions"));
        }
        Ok(())
    }

    pub fn step(&self, step: &Step) -> Reading<()> {
        self.transitions(step.line, 1)?;
        step.terms().try_for_each(|term| self.spend(step.line, term.size))
    }

    /// For a term that becomes a part of the model.
    pub fn kept(&self, line: usize, term: Term) -> Reading<Term> {
        self.spend(line, term.size)?;
        within_limits(line, term)
    }
}

pub(super) fn within_limits(line: usize, term: Term) -> Reading<Term> {
    if term.depth > MOST_DEPTH {
        return Err(too_many(line, MOST_DEPTH, "levels in an expression, written out"));
    } else if term.size > MOST_TERMS {
        return Err(too_many(line, MOST_TERMS, "terms in an expression, written out"));
    }
    Ok(term)
}

/// Makes a name distinct from those that are taken.
pub(super) fn fresh(taken: &mut HashSet<String>, wanted: &str) -> String {
    let mut name = wanted.to_owned();
    while !taken.insert(name.clone()) {
        name.push('_');
    }
    name
}

#[derive(Default)]
pub(super) struct System {
    pub events: Vec<Event>,
    pub event_names: HashSet<String>,
    pub automata: Vec<Automaton>,
    pub slots: Vec<Slot>,
    /// By slot.
    pub ranges: Vec<Range>,
    pub values: Vec<Value>,
    pub rules: Vec<Rule>,
    /// What holds in the initial states, each with its line.
    pub initial: Vec<(usize, Term)>,
    pub meter: Meter,
    pub warnings: Vec<String>,
}

impl System {
    pub fn add_event(&mut self, name: &str, is_controllable: bool) -> usize {
        self.events.push(Event { name: fresh(&mut self.event_names, name), is_controllable });
        self.events.len() - 1
    }

    /// For a block that the source does not have.
    pub fn new_block(&self, name: &str, side: Side, remark: &'static str) -> Automaton {
        let mut taken = self.automata.iter().map(|automaton| automaton.name.clone()).collect();
        Automaton::stateless(fresh(&mut taken, name), side, remark)
    }

    /// The condition that one of the model's own automata is at a location.
    pub fn at(&self, automaton: usize, location: Option<usize>) -> Term {
        match location {
            Some(location) if self.ranges[automaton].1 > 0 => term(Form::Is(automaton, location as i64)),
            _ => truth(true),
        }
    }

    pub fn enabled(&self, automaton: usize, step: &Step) -> Term {
        all([self.at(automaton, step.from), step.guard.clone()])
    }

    /// The automata whose locations or variables a term reads.
    pub fn owners(&self, term: &Term) -> impl Iterator<Item = usize> {
        term.slots().into_iter().map(|slot| self.slots[slot].automaton)
    }

    /// A slot's value as a part of an event's name.
    pub fn label(&self, slot: usize, value: i64) -> String {
        let Slot { automaton, sort, .. } = self.slots[slot];
        match sort {
            Sort::Location => self.automata[automaton].locations[value as usize].clone(),
            Sort::Bool => (value == 1).to_string(),
            Sort::Int => value.to_string().replace('-', "minus_"),
            Sort::Enumeration(first) => {
                self.values[first + value as usize].name.rsplit('.').next().unwrap_or_default().to_owned()
            }
        }
    }

    /// A variable's value as an expression.
    pub fn literal(&self, slot: usize, value: i64) -> Term {
        let plain = term(Form::Number(value));
        match self.slots[slot].sort {
            Sort::Enumeration(first) => term(Form::Named(first + value as usize, plain)),
            _ => plain,
        }
    }
}
