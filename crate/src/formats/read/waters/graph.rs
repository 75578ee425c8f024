//! The nodes and edges of one automaton. Its edges are read later, since guards may name any component.

use super::components::System;
use super::events::{Kind, Label};
use super::scope::{Scope, parts};
use super::steps::{self, Step};
use super::values::Reads;
use super::{ACCEPTING, FORBIDDEN};
use crate::formats::logic::all;
use crate::formats::read::draft::{Draft, Notes};
use crate::formats::read::xml::Element;
use crate::formats::{Reading, excerpt, fault, past_limit};
use crate::model::{EventId, Transition};
use std::collections::HashMap;

/// Groups may hold groups, so a short file can name very many members.
const MOST_GROUP_MEMBERS: usize = 1_000_000;

pub(super) struct Automaton {
    /// Has the transitions only in a flat module.
    pub draft: Draft,
    pub initial: Vec<usize>,
    pub steps: Vec<Step>,
}

pub(super) struct Graph<'a> {
    pub automaton: Automaton,
    element: &'a Element,
    scope: Scope<'a>,
    groups: HashMap<&'a str, Vec<usize>>,
    mentions_marking: bool,
}

impl<'a> Graph<'a> {
    pub fn new(
        draft: Draft,
        element: &'a Element,
        scope: Scope<'a>,
        system: &mut System,
        notes: &mut Notes,
    ) -> Reading<Self> {
        let automaton = Automaton { draft, initial: Vec::new(), steps: Vec::new() };
        let mut own = Graph { automaton, element, scope, groups: HashMap::new(), mentions_marking: false };
        for graph in element.all("Graph") {
            for blocked in system.members(graph.within("LabelBlock"), &own.scope, Reads::Constants)? {
                for label in system.events(blocked.element, &blocked.scope)? {
                    own.event(&label, blocked.element.line, system, notes)?;
                }
            }
            let (groups, simple): (Vec<_>, Vec<_>) =
                graph.within("NodeList").partition(|node| node.name == "GroupNode");
            simple.into_iter().chain(groups).try_for_each(|node| own.node(node, system, notes))?;
        }
        Ok(own)
    }

    pub fn finish(mut self, system: &mut System, notes: &mut Notes) -> Reading<Automaton> {
        let mut edges = self.element.all("Graph").flat_map(|graph| graph.within("EdgeList"));
        let read = edges.try_for_each(|edge| self.edge(edge, system, notes));
        let (Automaton { draft, initial, steps }, is_flat) = (&mut self.automaton, system.is_flat);
        let checked = read.and_then(|()| match initial.first() {
            None if !is_flat => {
                Err(fault(draft.line, format!("{} has no initial state", excerpt(&draft.name))))
            }
            _ => steps::make_deterministic(steps, draft, &system.space),
        });
        checked.map_err(|fault| self.scope.place(fault))?;
        draft.initial = initial.first().copied();
        draft.states.iter_mut().for_each(|state| state.marked |= !self.mentions_marking);
        Ok(self.automaton)
    }

    /// `None` for a proposition.
    fn event(
        &mut self,
        label: &Label,
        line: usize,
        system: &mut System,
        notes: &mut Notes,
    ) -> Reading<Option<EventId>> {
        self.mentions_marking |= label.name == ACCEPTING;
        let kind = label.kind.ok_or_else(|| {
            fault(line, format!("event {} is declared with no `Kind`", excerpt(&label.name)))
        })?;
        if kind == Kind::Proposition {
            return Ok(None);
        } else if !label.is_observable {
            notes.dropped("that events are unobservable");
        }
        let draft = &mut self.automaton.draft;
        let event = draft.event(&label.name, line)?;
        if draft.events[event].prohibitible.replace(kind == Kind::Controllable).is_none() {
            system.event_order.insert(draft.events[event].name.clone(), label.order);
        }
        Ok(Some(event))
    }

    /// The states that a node stands for.
    fn states(&self, name: &str, line: usize, system: &mut System) -> Reading<Vec<usize>> {
        let Some(group) = self.groups.get(name) else {
            return Ok(vec![self.automaton.draft.listed_state(name, line)?]);
        };
        system.group_members += group.len();
        if system.group_members > MOST_GROUP_MEMBERS {
            return Err(past_limit(
                line,
                "the group nodes of this file stand for more than a million states",
            ));
        }
        Ok(group.clone())
    }

    fn node(&mut self, node: &'a Element, system: &mut System, notes: &mut Notes) -> Reading<()> {
        let (name, line) = (node.require("Name")?, node.line);
        system.space.spend_on_item(name.len() + node.children.len(), line)?;
        let mut states = Vec::new();
        if node.name == "GroupNode" {
            for member in node.all("NodeRef") {
                states.extend(self.states(member.require("Name")?, member.line, system)?);
            }
            self.groups.insert(name, states.clone());
        } else {
            states.push(self.automaton.draft.new_state(name, name, line, notes)?);
            self.automaton.initial.extend((node.flag("Initial")? == Some(true)).then_some(states[0]));
        }
        let (mut marked, mut forbidden) = (false, false);
        for member in system.members(node.within("EventList"), &self.scope, Reads::Constants)? {
            // A proposition needs no declaration here.
            let names = match system.events(member.element, &member.scope) {
                Ok(labels) => labels.into_iter().map(|label| label.name).collect(),
                Err(fault) if fault.is_limit => return Err(fault),
                Err(_) => vec![system.name(member.element, &member.scope)?],
            };
            for name in names {
                match &*name {
                    ACCEPTING => marked = true,
                    FORBIDDEN => forbidden = true,
                    other => notes.dropped(&format!("the proposition {}", excerpt(other))),
                }
            }
        }
        self.mentions_marking |= marked;
        for state in states {
            self.automaton.draft.states[state].marked |= marked;
            self.automaton.draft.states[state].forbidden |= forbidden;
        }
        Ok(())
    }

    fn edge(&mut self, edge: &'a Element, system: &mut System, notes: &mut Notes) -> Reading<()> {
        system.space.spend_on_item(edge.children.len(), edge.line)?;
        let written = edge.all("GuardActionBlock").flat_map(parts).flat_map(parts);
        let conditions = written.map(|each| system.condition(each, &self.scope, Reads::State));
        let guard = all(conditions.collect::<Reading<Vec<_>>>()?);
        let sources = self.states(edge.require("Source")?, edge.line, system)?;
        let targets = self.states(edge.require("Target")?, edge.line, system)?;
        for member in system.members(edge.within("LabelBlock"), &self.scope, Reads::State)? {
            let line = member.element.line;
            let effects = match system.is_flat {
                true => Vec::new(),
                false => steps::effects(all([guard.clone(), member.guard]), system, edge.line)?,
            };
            for label in system.events(member.element, &member.scope)? {
                let event = self.event(&label, line, system, notes)?.ok_or_else(|| {
                    fault(line, format!("the proposition {} cannot label an edge", excerpt(&label.name)))
                })?;
                let Automaton { draft, steps, .. } = &mut self.automaton;
                for (&from, &to) in targets.iter().flat_map(|to| sources.iter().zip(std::iter::repeat(to))) {
                    if system.is_flat {
                        draft.add_transition(Transition::plain(from, event, to), line, notes)?;
                        continue;
                    }
                    let bytes =
                        draft.states[from].name.len() + draft.states[to].name.len() + label.name.len();
                    system.space.spend(1, line)?;
                    for effect in &effects {
                        system.space.spend_on_item(bytes + effect.terms, line)?;
                        steps.push(Step { from, event, to, effect: effect.clone(), line });
                    }
                }
            }
        }
        Ok(())
    }
}
