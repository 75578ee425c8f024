//! Breadth-first exploration of a product, on the fly. Time and memory are linear in the result.

use super::Product;
use super::interner::{Interner, hash};
use super::rules::{Options, Rules, contains, ones};
use crate::automaton::{Edge, Graph, MARKED, PREEMPTED};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::{EventId, TICK};

/// A flag of states that break a spec at once, beside those of [`Graph`]. They are given no edges.
pub(super) const DOOMED: u8 = 4;

/// Successors are looked up this many at a time, so that their cache misses overlap.
const BATCH: usize = 256;
const BATCHES_PER_REPORT: usize = 256;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Goal {
    Everything,
    /// Do not go on from states that no supervisor can keep.
    Supervisor,
}

pub(super) fn explore(rules: Rules, goal: Goal, budget: &Budget) -> Result<Product> {
    let run = if rules.is_narrow() { run::<true> } else { run::<false> };
    let (mut graph, mut keys) = run(&rules, goal, budget)?;
    graph.shrink_to_fit();
    keys.shrink_to_fit();
    Ok(Product { graph, rules, keys })
}

/// The successors of a few states, before they are numbered.
struct Batch {
    /// For each state, its flags and where its edges end.
    states: Vec<(u8, usize)>,
    edges: usize,
    events: Vec<EventId>,
    keys: Vec<u64>,
    hashes: Vec<u64>,
}

fn run<const NARROW: bool>(rules: &Rules, goal: Goal, budget: &Budget) -> Result<(Graph, Vec<u64>)> {
    let (words, _) = rules.widths::<NARROW>();
    let (mut graph, mut known, mut options) =
        (Graph::new(rules.events), Interner::new(words), Options::new(rules));
    let room = BATCH + rules.events;
    let keys = budget.filled(room.saturating_mul(words), 0)?;
    let mut batch =
        Batch { states: Vec::new(), edges: 0, events: vec![0; room], keys, hashes: vec![0; room] };
    known.make_room(1, budget)?;
    known.intern(&rules.initial, hash(&rules.initial));
    let mut batches = 0;
    while graph.states() < known.len() {
        batch.states.clear();
        batch.edges = 0;
        for key in known.keys[graph.states() * words..].chunks_exact(words).take(BATCH) {
            expand::<NARROW>(rules, goal, key, &mut options, &mut batch);
            if batch.edges >= BATCH {
                break;
            }
        }
        known.make_room(batch.edges, budget)?;
        graph.make_room(batch.states.len(), batch.edges, known.len() + batch.edges, budget)?;
        known.warm(&batch.hashes[..batch.edges]);
        let mut start = 0;
        for &(flags, end) in &batch.states {
            for edge in start..end {
                let target = known.intern(&batch.keys[edge * words..][..words], batch.hashes[edge]);
                graph.push_edge(Edge { event: batch.events[edge], target });
            }
            graph.push_state(flags);
            start = end;
        }
        // What follows exploration needs the graph a second time, but not the table.
        budget.admit(known.len(), known.bytes() + 2 * graph.bytes())?;
        batches += 1;
        if batches % BATCHES_PER_REPORT == 0 {
            budget.report("exploring", known.len(), None);
        }
    }
    Ok((graph, known.keys))
}

#[inline(always)]
fn expand<const NARROW: bool>(
    rules: &Rules,
    goal: Goal,
    key: &[u64],
    options: &mut Options,
    batch: &mut Batch,
) {
    let (words, sets) = rules.widths::<NARROW>();
    rules.options::<NARROW>(key, options);
    let (in_plant, enabled) = (&options.in_plant[..sets], &options.enabled[..sets]);
    let preempted = contains(in_plant, TICK) & !contains(enabled, TICK);
    let (mut refused, mut forcible) = (0, 0);
    for word in 0..sets {
        refused |= in_plant[word] & !enabled[word] & rules.uncontrollable[word];
        forcible |= enabled[word] & rules.forcible[word];
    }
    if goal == Goal::Supervisor && (refused != 0 || preempted && forcible == 0) {
        return batch.states.push((DOOMED, batch.edges));
    }
    for (word, &bits) in enabled.iter().enumerate() {
        for event in ones(bits).map(|bit| word * 64 + bit) {
            let next = &mut batch.keys[batch.edges * words..][..words];
            rules.successor::<NARROW>(key, options, event, next);
            batch.hashes[batch.edges] = hash(next);
            batch.events[batch.edges] = event;
            batch.edges += 1;
        }
    }
    batch.states.push(((u8::from(options.marked) * MARKED) | (u8::from(preempted) * PREEMPTED), batch.edges));
}
