//! Hopcroft's minimisation, for partial automata with no dump state. O(m log m log n) for m transitions.

use super::{Edge, Graph, MARKED, NONE, StateNumber};
use crate::budget::Budget;
use crate::error::Result;

/// The result is numbered breadth first. States that differ only in being preempted are merged.
pub(crate) fn minimise(graph: &Graph, budget: &Budget) -> Result<Graph> {
    let reverse = graph.reversed(|_| true, budget)?;
    let mut partition = Partition::new(graph.states(), budget)?;
    partition.split((0..graph.states()).filter(|&state| graph.is_marked(state)));
    // Every cell splits the others once. The smaller half of a split is the new cell, so it comes up too.
    let (mut splitter, mut incoming) = (0, Vec::new());
    while let Some(cell) = partition.cells.get(splitter) {
        incoming.clear();
        for &state in &partition.states[cell.start as usize..cell.end as usize] {
            budget.make_room(&mut incoming, reverse.edge_ids(state as usize).len())?;
            incoming.extend(
                reverse.edges(state as usize).map(|edge| (edge.event.index() as u32, edge.target as u32)),
            );
        }
        incoming.sort_unstable();
        for same_event in incoming.chunk_by(|a, b| a.0 == b.0) {
            partition.split(same_event.iter().map(|&(_, source)| source as usize));
        }
        splitter += 1;
        budget.step("minimising", splitter, graph.states());
    }
    quotient(graph, |state| partition.cell_of[state] as usize, budget)
}

/// Merges the states of each cell, and numbers the cells breadth first. Successors of one cell under one
/// event must lie in one cell. A cell is marked when a member is. Cells are numbers below the count of states.
pub(crate) fn quotient(
    graph: &Graph,
    cell_of: impl Fn(StateNumber) -> usize,
    budget: &Budget,
) -> Result<Graph> {
    let mut first = budget.filled(graph.states(), NONE)?;
    let mut next = budget.filled(graph.states(), NONE)?;
    for (state, next) in next.iter_mut().enumerate() {
        *next = std::mem::replace(&mut first[cell_of(state)], state as u32);
    }
    let (mut numbers, mut order) = (budget.filled(graph.states(), NONE)?, budget.with_room(graph.states())?);
    if graph.states() > 0 {
        numbers[cell_of(0)] = 0;
        order.push(cell_of(0));
    }
    let (mut merged, mut edges) = (Graph::new(graph.events()), Vec::new());
    let mut seen_in = vec![usize::MAX; graph.events()];
    while let Some(&cell) = order.get(merged.states()) {
        let (mut member, mut flags) = (first[cell], 0);
        while member != NONE {
            let unseen = |edge: &Edge| std::mem::replace(&mut seen_in[edge.event], cell) != cell;
            edges.extend(graph.edges(member as usize).filter(unseen));
            flags |= graph.flags(member as usize) & MARKED;
            member = next[member as usize];
        }
        edges.sort_unstable_by_key(|edge| edge.event);
        merged.make_room(1, edges.len(), graph.states(), budget)?;
        for Edge { event, target } in edges.drain(..) {
            let number = &mut numbers[cell_of(target)];
            if *number == NONE {
                *number = order.len() as u32;
                order.push(cell_of(target));
            }
            merged.push_edge(Edge { event, target: *number as usize });
        }
        merged.push_state(flags);
    }
    Ok(merged)
}

/// A stretch of [`Partition::states`].
#[derive(Clone, Copy)]
struct Cell {
    start: u32,
    /// During a split, the chosen states are gathered before this place.
    boundary: u32,
    end: u32,
}

struct Partition {
    states: Vec<u32>,
    place_of: Vec<u32>,
    cell_of: Vec<u32>,
    cells: Vec<Cell>,
    touched: Vec<u32>,
}

impl Partition {
    fn new(count: usize, budget: &Budget) -> Result<Self> {
        let (mut states, mut place_of) = (budget.with_room(count)?, budget.with_room(count)?);
        states.extend(0..count as u32);
        place_of.extend(0..count as u32);
        let mut cells = budget.with_room(count + 1)?;
        cells.push(Cell { start: 0, boundary: 0, end: count as u32 });
        Ok(Partition {
            states,
            place_of,
            cell_of: budget.filled(count, 0)?,
            cells,
            touched: budget.with_room(count)?,
        })
    }

    /// Parts the `chosen` states, which must be distinct, from the others in their cells.
    fn split(&mut self, chosen: impl Iterator<Item = StateNumber>) {
        for state in chosen {
            let cell = &mut self.cells[self.cell_of[state] as usize];
            if cell.boundary == cell.start {
                self.touched.push(self.cell_of[state]);
            }
            let displaced = self.states[cell.boundary as usize] as usize;
            self.states.swap(cell.boundary as usize, self.place_of[state] as usize);
            self.place_of.swap(state, displaced);
            cell.boundary += 1;
        }
        while let Some(index) = self.touched.pop() {
            let Cell { start, boundary, end } = self.cells[index as usize];
            let (mut smaller, mut larger) = (start..boundary, boundary..end);
            if smaller.len() > larger.len() {
                std::mem::swap(&mut smaller, &mut larger);
            }
            self.cells[index as usize] =
                Cell { start: larger.start, boundary: larger.start, end: larger.end };
            if !smaller.is_empty() {
                smaller.clone().for_each(|place| {
                    self.cell_of[self.states[place as usize] as usize] = self.cells.len() as u32
                });
                self.cells.push(Cell { start: smaller.start, boundary: smaller.start, end: smaller.end });
            }
        }
    }
}
