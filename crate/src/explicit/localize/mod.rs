//! Supervisor localization (Cai and Wonham), by the greedy merging of Su and Wonham.
//!
//! Each state is tried against each earlier cell, and a try may walk the whole graph before it fails. That
//! is cubic at worst, but most tries fail within a few steps, and one success merges many states.

use super::synthesis::Product;
use crate::budget::Budget;
use crate::error::Result;
use crate::explicit::graph::minimise::quotient;
use crate::explicit::graph::{Graph, NONE, StateNumber};
use crate::model::{Block, EventId, Kind, Model, Role, TICK, Transition};
use std::collections::HashSet;
use std::rc::Rc;

data! {
    /// What a local automaton is in charge of.
    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum LocalKind {
        /// It disables one prohibitible event.
        Controller,
        /// It withholds `tick` where one forcible event must come first.
        Preemptor,
        /// It only marks, in a model that has no controller to do so.
        Marker,
    }
}

pub(crate) type Duty = (LocalKind, Option<EventId>);

/// The model with its specs replaced by local automata, which are its last blocks.
pub(crate) struct Localized {
    pub model: Rc<Model>,
    pub duties: Vec<Duty>,
}

impl Localized {
    /// The place of the first local automaton among the blocks.
    pub fn first(&self) -> usize {
        self.model.blocks.len() - self.duties.len()
    }
}

// What the members of a cell demand. Each even bit clashes with the odd bit above it.
const ALLOWS: u8 = 1;
const WITHHOLDS: u8 = 2;
const MARKS: u8 = 4;
const UNMARKS: u8 = 8;

fn clashes(demands: u8) -> bool {
    demands & demands >> 1 & (ALLOWS | MARKS) != 0
}

pub(crate) fn localize(model: &Model, supervisor: &Product, budget: &Budget) -> Result<Localized> {
    let duties = duties(model, supervisor, budget)?;
    let mut blocks: Vec<Block> = model.plant().cloned().collect();
    let mut names: HashSet<String> = model.plant().map(|block| block.name.clone()).collect();
    let (graph, count) = (&supervisor.graph, duties.len());
    for (index, &duty) in duties.iter().enumerate() {
        let mut cells = Cells::new(graph, demands(supervisor, duty, budget)?, budget)?;
        let percent = |done: usize| (done as u64 * 100 / graph.states() as u64) as usize;
        cells.merge_greedily(|done| {
            budget.report("localizing", index * 100 + percent(done), Some(count * 100))
        });
        let mut name = match duty {
            (LocalKind::Controller, Some(event)) => format!("Control_{}", model.name(event)),
            (_, Some(event)) => format!("Preempt_{}", model.name(event)),
            (_, None) => "Marking".to_owned(),
        };
        while !names.insert(name.clone()) {
            name.push('\'');
        }
        blocks.push(block(name, &quotient(graph, |state| cells.root(state), budget)?, duty));
    }
    Ok(Localized {
        model: Rc::new(Model { events: model.events.clone(), blocks, problems: model.problems.clone() }),
        duties,
    })
}

fn duties(model: &Model, supervisor: &Product, budget: &Budget) -> Result<Vec<Duty>> {
    if supervisor.graph.states() == 0 {
        return Ok(Vec::new());
    }
    let events = || model.event_ids().zip(&model.events);
    let controllers = events().filter(|(_, event)| event.prohibitible);
    let mut duties: Vec<Duty> = controllers.map(|(id, _)| (LocalKind::Controller, Some(id))).collect();
    let marker = (LocalKind::Marker, None);
    if duties.is_empty() && demands(supervisor, marker, budget)?.contains(&UNMARKS) {
        duties.push(marker);
    }
    let preemptors = events().filter(|(_, event)| event.forcible && model.kind() != Kind::Untimed);
    duties.extend(preemptors.map(|(id, _)| (LocalKind::Preemptor, Some(id))));
    Ok(duties)
}

fn demands(supervisor: &Product, (kind, event): Duty, budget: &Budget) -> Result<Vec<u8>> {
    let (graph, mut options) = (&supervisor.graph, supervisor.options(0));
    let mut demands = budget.filled(graph.states(), 0)?;
    for (state, demand) in demands.iter_mut().enumerate() {
        let has = |event| graph.step(state, event).is_some();
        let bit = |bit: u8, holds: bool| if holds { bit } else { 0 };
        if kind == LocalKind::Preemptor {
            *demand =
                bit(ALLOWS, has(TICK)) | bit(WITHHOLDS, graph.is_preempted(state) && event.is_some_and(has));
            continue;
        }
        supervisor.read_options(state, &mut options);
        *demand = bit(if graph.is_marked(state) { MARKS } else { UNMARKS }, options.plant_marked);
        *demand |= event
            .map_or(0, |event| bit(if has(event) { ALLOWS } else { WITHHOLDS }, options.plant_can(event)));
    }
    Ok(demands)
}

fn block(name: String, local: &Graph, (kind, event): Duty) -> Block {
    let withheld = if kind == LocalKind::Preemptor { Some(TICK) } else { event };
    let states = 0..local.states();
    let mut transitions: Vec<Transition> = states
        .clone()
        .flat_map(|from| {
            local.edges(from).map(move |edge| Transition { from, event: edge.event, to: edge.target })
        })
        .collect();
    let mut alphabet: Vec<EventId> = transitions
        .iter()
        .filter(|step| step.from != step.to)
        .map(|step| step.event)
        .chain(withheld)
        .collect();
    alphabet.sort_unstable();
    alphabet.dedup();
    transitions.retain(|step| alphabet.binary_search(&step.event).is_ok());
    let marked = states.clone().map(|state| kind == LocalKind::Preemptor || local.is_marked(state)).collect();
    Block {
        name,
        role: Role::Spec,
        states: states.map(|state| state.to_string()).collect(),
        initial: 0,
        marked,
        alphabet,
        transitions,
    }
}

/// A partition of the supervisor's states, as a union-find whose latest merges can be undone.
struct Cells {
    events: usize,
    parents: Vec<u32>,
    sizes: Vec<u32>,
    /// These three are up to date at roots.
    demands: Vec<u8>,
    least: Vec<u32>,
    /// A row per state: under each event, the successor of some member.
    successors: Vec<u32>,
    /// The absorbed root, with the other's former demands and least member.
    merged: Vec<(u32, u8, u32)>,
    inherited: Vec<usize>,
    pairs: Vec<(u32, u32)>,
}

impl Cells {
    fn new(graph: &Graph, demands: Vec<u8>, budget: &Budget) -> Result<Self> {
        let (states, events) = (graph.states(), graph.events());
        let mut successors = budget.filled(states.saturating_mul(events), NONE)?;
        for state in 0..states {
            graph
                .edges(state)
                .for_each(|edge| successors[state * events + edge.event.index()] = edge.target as u32);
        }
        let parents: Vec<u32> = (0..states as u32).collect();
        let (least, sizes) = (parents.clone(), budget.filled(states, 1)?);
        Ok(Cells {
            events,
            parents,
            sizes,
            demands,
            least,
            successors,
            merged: Vec::new(),
            inherited: Vec::new(),
            pairs: Vec::new(),
        })
    }

    fn root(&self, mut state: StateNumber) -> StateNumber {
        while self.parents[state] as usize != state {
            state = self.parents[state] as usize;
        }
        state
    }

    fn leads_its_cell(&self, state: StateNumber) -> bool {
        self.least[self.root(state)] as usize == state
    }

    fn merge_greedily(&mut self, report: impl Fn(usize)) {
        let mut leaders: Vec<StateNumber> = (0..self.parents.len()).collect();
        let mut settled = 0;
        while let Some(&first) = leaders.get(settled) {
            settled += 1;
            for (tries, &other) in leaders[settled..].iter().enumerate() {
                if self.leads_its_cell(other) && !self.try_merge(first, other) {
                    self.undo();
                }
                if tries % 1024 == 0 {
                    report(self.parents.len() - (leaders.len() - settled));
                }
            }
            leaders.retain(|&state| self.leads_its_cell(state));
        }
    }

    /// Merges two cells, and then whatever must be merged to keep successors together.
    fn try_merge(&mut self, first: StateNumber, other: StateNumber) -> bool {
        self.merged.clear();
        self.inherited.clear();
        self.pairs.clear();
        self.pairs.push((first as u32, other as u32));
        let mut next = 0;
        while let Some(&(a, b)) = self.pairs.get(next) {
            next += 1;
            let (a, b) = (self.root(a as usize), self.root(b as usize));
            if a == b {
                continue;
            }
            // A cell whose leader comes before `first` has already failed to merge with every other.
            if clashes(self.demands[a] | self.demands[b])
                || (self.least[a].min(self.least[b]) as usize) < first
            {
                return false;
            }
            let (kept, absorbed) = if self.sizes[a] >= self.sizes[b] { (a, b) } else { (b, a) };
            self.merged.push((absorbed as u32, self.demands[kept], self.least[kept]));
            self.parents[absorbed] = kept as u32;
            self.sizes[kept] += self.sizes[absorbed];
            self.demands[kept] |= self.demands[absorbed];
            self.least[kept] = self.least[kept].min(self.least[absorbed]);
            for event in 0..self.events {
                let slot = kept * self.events + event;
                match (self.successors[slot], self.successors[absorbed * self.events + event]) {
                    (_, NONE) => {}
                    (NONE, theirs) => {
                        self.successors[slot] = theirs;
                        self.inherited.push(slot);
                    }
                    pair => self.pairs.push(pair),
                }
            }
        }
        true
    }

    fn undo(&mut self) {
        self.inherited.drain(..).for_each(|slot| self.successors[slot] = NONE);
        while let Some((absorbed, demands, least)) = self.merged.pop() {
            let kept = std::mem::replace(&mut self.parents[absorbed as usize], absorbed) as usize;
            self.sizes[kept] -= self.sizes[absorbed as usize];
            (self.demands[kept], self.least[kept]) = (demands, least);
        }
    }
}
