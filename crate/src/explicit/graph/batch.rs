//! A graph's states and edges, many at a time. Hot loops run over all the edges of a batch and not state by
//! state, because the processor cannot predict where a state's edges end.

use super::rows::{Edge, Graph, StateIndex};
use crate::budget::Budget;
use crate::error::Result;

/// A state with no more edges than this is copied in one piece, whatever its real count.
const USUAL_DEGREE: usize = 8;
const EDGES_PER_RUN: usize = 2048;

/// Some states and their edges.
pub(crate) struct Batch {
    pub states: usize,
    pub flags: [u8; Batch::SIZE],
    /// For each state, where its edges end.
    pub ends: [u32; Batch::SIZE],
    pub edges: usize,
    pub events: Vec<u32>,
    pub targets: Vec<u32>,
}

impl Batch {
    /// A batch is full with this many states or edges. The edges of its last state may go beyond.
    pub const SIZE: usize = 512;

    /// For states of at most this many edges.
    pub fn new(degree: usize) -> Self {
        let flags = [0; Self::SIZE];
        let ends = [0; Self::SIZE];
        let room = vec![0; Self::SIZE + degree.max(USUAL_DEGREE)];
        Batch { states: 0, flags, ends, edges: 0, events: room.clone(), targets: room }
    }
}

impl Graph {
    /// All targets are below `targets`.
    #[inline(never)]
    pub fn append(&mut self, batch: &Batch, targets: usize, budget: &Budget) -> Result<()> {
        self.make_room(batch.states, batch.edges, targets, budget)?;
        let first_edge = self.packed.len() as u32;
        let event_bits = self.event_bits;
        let events = &batch.events[..batch.edges];
        let targets = &batch.targets[..batch.edges];
        self.flags.extend_from_slice(&batch.flags[..batch.states]);
        self.offsets.extend(batch.ends[..batch.states].iter().map(|end| first_edge + end));
        if event_bits == 0 {
            self.packed.extend_from_slice(targets);
            self.wide_events.extend_from_slice(events);
        } else {
            self.packed
                .extend(targets.iter().zip(events).map(|(target, event)| target << event_bits | event));
        }
        Ok(())
    }

    /// Fills a batch from the first of `states`.
    #[inline(never)]
    pub fn gather(&self, states: &[u32], batch: &mut Batch) {
        let mut count = 0;
        let mut edges = 0;
        while count < states.len().min(Batch::SIZE) && edges < Batch::SIZE {
            let state = states[count] as usize;
            let ids = self.edge_ids(state);
            match self.packed[ids.start..].first_chunk::<USUAL_DEGREE>() {
                Some(piece) if ids.len() <= USUAL_DEGREE && self.event_bits > 0 => {
                    batch.targets[edges..edges + USUAL_DEGREE].copy_from_slice(piece)
                }
                _ => self.copy_edges(state, edges, batch),
            }
            edges += ids.len();
            batch.flags[count] = self.flags[state];
            batch.ends[count] = edges as u32;
            count += 1;
        }

        batch.states = count;
        batch.edges = edges;
        if self.event_bits > 0 {
            for (event, packed) in batch.events[..edges].iter_mut().zip(&mut batch.targets) {
                *event = *packed & ((1 << self.event_bits) - 1);
                *packed >>= self.event_bits;
            }
        }
    }

    /// A reversed graph may have more edges in a state than there are events, so this makes room.
    fn copy_edges(&self, state: StateIndex, at: usize, batch: &mut Batch) {
        let ids = self.edge_ids(state);
        for (list, source) in [(&mut batch.targets, &self.packed), (&mut batch.events, &self.wide_events)] {
            list.resize(list.len().max(at + ids.len()), 0);
            if let Some(piece) = source.get(ids.clone()) {
                list[at..at + ids.len()].copy_from_slice(piece);
            }
        }
    }

    /// Tells `visit` of every edge in order, with its number and its source.
    #[inline(always)]
    pub fn for_each_edge(&self, mut visit: impl FnMut(usize, StateIndex, Edge)) {
        let mut sources = [0; EDGES_PER_RUN];
        let mut state = 0;
        for first in (0..self.transitions()).step_by(EDGES_PER_RUN) {
            let sources = &mut sources[..EDGES_PER_RUN.min(self.transitions() - first)];
            state = self.find_sources(first, state, sources);
            self.visit_run(first, sources, &mut visit);
        }
    }

    /// Takes the source of the edge before `first`, and returns that of the last edge.
    #[inline(never)]
    fn find_sources(&self, first: usize, mut state: StateIndex, sources: &mut [u32]) -> StateIndex {
        sources.fill(0);
        let mut latest = state as u32;
        while (self.offsets[state] as usize) < first + sources.len() {
            sources[(self.offsets[state] as usize).saturating_sub(first)] = state as u32;
            state += 1;
        }
        for source in sources {
            latest = latest.max(*source);
            *source = latest;
        }
        latest as usize
    }

    #[inline(never)]
    fn visit_run(&self, first: usize, sources: &[u32], visit: &mut impl FnMut(usize, StateIndex, Edge)) {
        let packed = &self.packed[first..][..sources.len()];
        for index in 0..sources.len() {
            visit(first + index, sources[index] as usize, self.unpack(first + index, packed[index]));
        }
    }

    /// The edges whose numbers `keep` accepts, turned round: each `target` is the edge's source. The result is
    /// for searching backwards only, as it is neither deterministic nor sorted.
    #[inline(never)]
    pub fn reversed(&self, keep: impl Fn(usize) -> bool, budget: &Budget) -> Result<Graph> {
        let states = self.states();
        let event_bits = self.event_bits;
        budget.report("indexing", 0, Some(2));
        let mut offsets = budget.filled(states + 2, 0u32)?;
        for (id, target) in self.targets(0..self.transitions()).enumerate() {
            offsets[target + 2] += u32::from(keep(id));
        }

        let mut total = 0;
        for offset in &mut offsets {
            total += *offset;
            *offset = total;
        }

        let mut packed = budget.filled(total as usize, 0)?;
        let mut wide_events = budget.filled(if event_bits == 0 { total as usize } else { 0 }, 0)?;
        let starts = &mut offsets[..];
        let edges = &mut packed[..];
        budget.report("indexing", 1, Some(2));
        self.for_each_edge(|id, source, Edge { event, target }| {
            if keep(id) {
                // Each start is kept one place on, and filling moves it to where it belongs.
                let slot = starts[target + 1] as usize;
                starts[target + 1] += 1;
                if event_bits == 0 {
                    edges[slot] = source as u32;
                    wide_events[slot] = event.index() as u32;
                } else {
                    edges[slot] = (source as u32) << event_bits | event.index() as u32;
                }
            }
        });
        offsets.pop();
        Ok(Graph {
            offsets,
            flags: budget.filled(states, 0)?,
            packed,
            event_bits,
            wide_events,
            events: self.events,
        })
    }
}
