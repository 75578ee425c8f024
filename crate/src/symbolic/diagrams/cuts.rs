//! Chooses some events to *cut*, so that a play towards a goal has no cycle of the other events without a tick.
//!
//! Each variable of the diagrams is looked at alone, as a graph on its values. A cycle of states is a cycle in each of
//! those graphs. So an event that always moves some variable, and lies on no cycle of that one's graph, cannot repeat.
//! Its arrows are then taken out of all the graphs, which may show the same of further events. When that gets no
//! further, one event is cut and taken out too. In a production line it is enough to cut the first machine's start.
//!
//! Any choice is right. The fewer cut events a play needs, the sooner its decisions are found. So the event to cut is
//! one that the controller can do without if possible, and the one that has least to do with the goal.

use super::encoding::Encoding;
use super::kernel::{Effect, Move};
use crate::budget::Room;
use crate::error::Result;
use crate::model::cycles::peel_acyclic;
use crate::model::{EventId, TICK, Transition};
use crate::symbolic::sets::SetEncoding;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

/// The graph of a variable with more values or arrows than this tells only up from down.
const MOST_ARROWS: usize = 4_096;
/// Once this many arrows and values have been looked at, all the events that are still in doubt are cut.
const MOST_PEELED: usize = 5_000_000;

/// What the events do to one variable.
#[derive(Default)]
struct ValueGraph {
    /// It has two values, and an arrow from the first to the second for each way up, and one back for each way down.
    is_coarse: bool,
    values: usize,
    /// None is a loop.
    arrows: Vec<Transition>,
    /// The events that never leave the variable as it is.
    movers: Vec<EventId>,
}

struct Cutter {
    /// By event.
    effects: Vec<Vec<Effect>>,
    /// By variable.
    graphs: BTreeMap<usize, ValueGraph>,
    /// By event: it is not cut, and may lie on a cycle of such events.
    is_in_doubt: Vec<bool>,
    /// The variables whose graphs have lost an event since they were last peeled.
    changed: BTreeSet<usize>,
    peeled: usize,
}

/// By event.
pub(super) fn cut_events(encoding: &Encoding, goal: EventId) -> Result<Vec<bool>> {
    let model = encoding.model();
    let mut room = Room::new(&encoding.budget)?;
    let mut effects = Vec::new();
    for event in model.event_ids() {
        let is_counted = event != TICK || event == goal;
        effects.push(if is_counted { encoding.events[event].steps.effects(&mut room)? } else { Vec::new() });
    }
    let graphs = value_graphs(&effects, &mut room)?;

    // A play ends where the goal can occur, so it never takes that event.
    let is_in_doubt = model.may_repeat_at_once(|event| event != goal);
    let changed = graphs.keys().copied().collect();
    let mut cutter = Cutter { effects, graphs, is_in_doubt, changed, peeled: 0 };

    let distances = cutter.distances_to(goal);
    let mut order: Vec<EventId> = model.event_ids().collect();
    order.sort_by_key(|&event| (!model.events[event].prohibitible, Reverse(distances[event])));

    let mut is_cut = vec![false; order.len()];
    for event in order {
        cutter.settle();
        if cutter.is_in_doubt[event] {
            is_cut[event] = true;
            cutter.take_out(event);
        }
    }
    Ok(is_cut)
}

/// Takes the effects of each event.
fn value_graphs(effects: &[Vec<Effect>], room: &mut Room) -> Result<BTreeMap<usize, ValueGraph>> {
    let mut arrow_counts: BTreeMap<usize, usize> = BTreeMap::new();
    for effect in effects.iter().flatten() {
        let count = arrow_counts.entry(effect.variable).or_default();
        *count = changing(effect).map(|each| each.from.len()).fold(*count, usize::saturating_add);
    }

    let mut graphs: BTreeMap<usize, ValueGraph> = BTreeMap::new();
    for (event, own) in EventId::below(effects.len()).zip(effects) {
        for effect in own {
            let graph = graphs.entry(effect.variable).or_default();
            graph.is_coarse = arrow_counts[&effect.variable].max(effect.size as usize) > MOST_ARROWS;
            graph.values = if graph.is_coarse { 2 } else { effect.size as usize };
            graph.add(event, effect, room)?;
        }
    }
    Ok(graphs)
}

/// None of these leads any value to itself.
fn changing(effect: &Effect) -> impl Iterator<Item = &Move> {
    effect.moves.iter().filter(|each| !each.keeps_value())
}

impl ValueGraph {
    fn add(&mut self, event: EventId, effect: &Effect, room: &mut Room) -> Result<()> {
        let mut ends = BTreeSet::new();
        for each in changing(effect) {
            if self.is_coarse {
                ends.insert(if each.to.start > each.from.start { (0, 1) } else { (1, 0) });
            } else {
                ends.extend(each.from.clone().map(|value| (value, each.targets(value..value + 1).start)));
            }
        }

        // Each arrow is copied once more, to find the distances.
        room.add(2 * ends.len() * size_of::<Transition>())?;
        for (from, to) in ends {
            room.push(&mut self.arrows, Transition::plain(from as usize, event, to as usize))?;
        }
        if !effect.may_keep {
            room.push(&mut self.movers, event)?;
        }
        Ok(())
    }
}

impl Cutter {
    /// By event: 1 if it leads a variable to a value that the goal asks for, 2 if it does that for such an event, and so
    /// on. The graphs must not have been peeled yet.
    fn distances_to(&self, goal: EventId) -> Vec<usize> {
        let mut entering = BTreeSet::new();
        for (&variable, graph) in &self.graphs {
            entering.extend(graph.arrows.iter().map(|arrow| (variable, arrow.to as u32, arrow.event)));
        }

        let mut distances = vec![usize::MAX; self.effects.len()];
        distances[goal] = 0;
        let mut queue = VecDeque::from([goal]);

        // Breadth first. An arrow leaves `entering` when it is first followed.
        while let Some(event) = queue.pop_front() {
            for Effect { variable, moves, .. } in &self.effects[event] {
                for each in moves {
                    let asked = if self.graphs[variable].is_coarse { 0..2 } else { each.from.clone() };
                    // No event comes before `tick`.
                    let arrows = (*variable, asked.start, TICK)..(*variable, asked.end, TICK);
                    while let Some(&arrow @ (_, _, before)) = entering.range(arrows.clone()).next() {
                        entering.remove(&arrow);
                        if distances[before] == usize::MAX {
                            distances[before] = distances[event] + 1;
                            queue.push_back(before);
                        }
                    }
                }
            }
        }
        distances
    }

    fn take_out(&mut self, event: EventId) {
        self.is_in_doubt[event] = false;
        self.changed.extend(self.effects[event].iter().map(|effect| effect.variable));
    }

    /// Takes out the events that some variable shows to lie on no cycle. A variable comes up again only after an event
    /// has gone, so this ends.
    fn settle(&mut self) {
        while self.peeled < MOST_PEELED
            && let Some(variable) = self.changed.pop_first()
            && let Some(ValueGraph { values, arrows, movers, .. }) = self.graphs.get_mut(&variable)
        {
            self.peeled += *values + arrows.len() + movers.len();
            arrows.retain(|arrow| self.is_in_doubt[arrow.event]);
            peel_acyclic(arrows, *values);

            let on_cycles: BTreeSet<EventId> = arrows.iter().map(|arrow| arrow.event).collect();
            let cleared: Vec<EventId> = movers.extract_if(.., |event| !on_cycles.contains(event)).collect();
            for event in cleared {
                if self.is_in_doubt[event] {
                    self.take_out(event);
                }
            }
        }
    }
}
