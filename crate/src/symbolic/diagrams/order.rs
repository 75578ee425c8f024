//! The order of the variables of the diagrams, from the top down. Any order gives the same sets; a good one gives small
//! diagrams. It is found once, from the model's structure. The order in which the model declares things only breaks
//! ties, in the trial run too, and says from which vertices [`arrange`] starts.
//!
//! A *block* is one automaton of the model: a part of the plant, a spec, or a reconfiguration block, whose locations
//! are the modes. A *slot* is the location of a block, a variable or the timer of an event. The timers are set aside at
//! first. The other slots are the vertices of a hypergraph, with a hyperedge for the slots that one event reads or
//! writes, and one for those that a conjunct of an invariant or of a marking condition reads. Then:
//!
//! 1. *Hubs*, the slots that lie in unusually many hyperedges, go to the top. A mode that every machine reads is one.
//!    It cannot be near all that depend on it, and at the top its cases are told apart only once.
//! 2. The rest are put in a *line* in which the hyperedges span as little as possible, by [`arrange`]. A diagram has to
//!    carry a dependency across all the levels between its ends, so long spans make it wide.
//! 3. A line and its reverse have the same spans. The one is taken that follows the flow of the plant: what changes
//!    first in a trial run lies higher.
//! 4. A *satellite*, a few slots that are tied to nothing but each other and hubs, goes just below the lowest of those.
//!    Farther down, it would make the diagram carry their values across all that lies between.
//! 5. In a model with timers, the hubs go to the bottom instead, if they have few values and no timer of the line would
//!    have to follow them. At the top, each of their values would get a copy of the wide diagram of the line's timers.
//! 6. A wide variable goes above any other whose new value is made from it. Below, `x := x + y` would have a change of
//!    `x` for each pair of their values, where it now has one for each value of `y`.
//! 7. Each timer goes just below the lowest of its *deciders*, the slots on which it depends whether the plant has its
//!    event. Where the plant does not have it, the timer is 0, so that part of the diagram is trivial.
//!
//! The thresholds are heuristics, with no theory behind their exact values. The order bears on speed, and on which of
//! several equally good states an answer names, since a state is picked from a set by going down its diagram.

use super::arrangement::{Hyperedge, arrange, most_steps};
use super::layout::Layout;
use super::ranges::FEW_VALUES;
use crate::engine::Slot;
use crate::model::{Action, Block, EventId, Expr, Model, Role, Stepper, TICK, Term};
use std::collections::{BTreeMap, BTreeSet, HashMap};

// The degree of a slot is the number of distinct hyperedges that it lies in. A hub's degree meets at least one of the
// first two of these thresholds, and all of the other three.

/// This many times the median degree: it stands out from the usual slot.
const HUB_TIMES_MEDIAN: f32 = 3.0;
/// This share of all hyperedges: in a dense model, no slot can have several times the median.
const HUB_SHARE_OF_EDGES: f32 = 0.4;
/// This many times the median in any case, so that where all slots are alike, none is a hub.
const HUB_LEAST_TIMES_MEDIAN: f32 = 1.2;
/// This much for each vertex, so that what is busy only within one corner of a large model stays there.
const HUB_LEAST_DEGREE_PER_SLOT: f32 = 0.15;
/// This many outright: fewer hyperedges can all be kept short within the line.
const HUB_LEAST_DEGREE: f32 = 4.0;

/// The most slots of a satellite.
const MOST_IN_SATELLITE: usize = 3;

/// Above hubs that lie at the bottom, a diagram may have to tell apart every subset of their combinations of values. So
/// they go there only with this few.
const MOST_VALUES_AT_BOTTOM: u64 = 6;
/// A timer with more deciders than this in the line cannot be near them all, so it matters little where it goes.
const MOST_DECIDERS: usize = 3;

/// The trial run has this many rounds for each vertex, to let a workpiece pass along a whole production line.
const TRIAL_ROUNDS_PER_SLOT: usize = 2;
/// Roughly bounds the cost of the trial run, as rounds times events times blocks. A model too large for one round gets
/// none, and its line stays as it was found.
const MOST_TRIAL_WORK: usize = 2_000_000;
/// The same in the numbers and terms that it looks at, for a model whose size lies in its variables and guards.
const MOST_TRIAL_STEPS: usize = 50_000_000;

/// A slot other than a timer, by its place in the list of those.
type Vertex = usize;
type Vertices = BTreeSet<Vertex>;

/// Where a slot goes. The slots are sorted by these fields in turn.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Position {
    /// The slots other than timers are ranked from 1. A timer has the rank of the slot that it goes below, or 0
    /// for the very top.
    rank: usize,
    /// The number of values of a timer, and 0 for any other slot. So within a rank that slot comes first, and then its
    /// timers from the shortest to the longest.
    timer_size: u64,
    slot: Slot,
}

/// Sorts the slots of a model from the top of the diagrams down.
pub(super) fn order(stepper: &Stepper, layout: &Layout) -> Vec<Slot> {
    let model = &*stepper.model;
    let slots = &layout.slots;
    let vertices = without_timers(slots);
    let graph = Hypergraph::new(model, &vertices);

    let hubs = graph.hubs();
    let mut line = graph.line_without(&hubs);
    if runs_against_flow(&line, &first_changes(stepper, &vertices)) {
        line.reverse();
    }

    let hub_sizes = hubs.iter().map(|&hub| layout.extent(model, vertices[hub]).width() + 1);
    let has_few_values = hub_sizes.fold(1, u64::saturating_mul) <= MOST_VALUES_AT_BOTTOM;
    let has_timers = vertices.len() < slots.len();
    let top_down = if has_timers && has_few_values && !graph.ties_timer_to_line(&hubs, slots) {
        [line, hubs].concat()
    } else {
        graph.with_hubs_on_top(&hubs, &line)
    };

    let top_down = sources_first(top_down, graph.wide_sources(model, layout));
    let mut ranks = vec![0; vertices.len()];
    for (place, vertex) in top_down.into_iter().enumerate() {
        ranks[vertex] = place + 1;
    }

    let mut positions = Vec::new();
    for &slot in slots {
        positions.push(match slot {
            Slot::Timer(event) => {
                let rank = graph.deciders[event].iter().map(|&vertex| ranks[vertex]).max().unwrap_or(0);
                Position { rank, timer_size: slot.declared(model).width() + 1, slot }
            }
            _ => Position { rank: ranks[graph.vertices[&slot]], timer_size: 0, slot },
        });
    }
    positions.sort_unstable();
    positions.into_iter().map(|position| position.slot).collect()
}

/// About the most steps that [`order`] takes, each a read of an array. Finding that out is linear in the model.
pub(super) fn cost_of_order(model: &Model, slots: &[Slot]) -> usize {
    let vertices = without_timers(slots);
    let memberships = Hypergraph::new(model, &vertices).edges.keys().map(Vertices::len).sum();
    let trial_run = trial_rounds(model, vertices.len()) * steps_per_round(model);
    most_steps(vertices.len(), memberships).saturating_add(trial_run)
}

fn without_timers(slots: &[Slot]) -> Vec<Slot> {
    slots.iter().copied().filter(|slot| !matches!(slot, Slot::Timer(_))).collect()
}

/// The same order, but that the sources of each vertex are brought up to just before it, as far as circles allow.
fn sources_first(order: Vec<Vertex>, mut sources: Vec<Vertices>) -> Vec<Vertex> {
    let mut is_met = vec![false; order.len()];
    let mut sorted = Vec::new();
    for vertex in order {
        // Depth first. Each round uses up a source, or places a vertex that has none left.
        let mut path = Vec::from_iter((!is_met[vertex]).then_some(vertex));
        while let Some(&last) = path.last() {
            is_met[last] = true;
            match sources[last].pop_first() {
                Some(source) if is_met[source] => {}
                Some(source) => path.push(source),
                None => sorted.extend(path.pop()),
            }
        }
    }
    sorted
}

/// Whether, on the whole, the slots that come later in the line change earlier: the covariance between their places
/// and the rounds of their first changes is negative.
fn runs_against_flow(line: &[Vertex], first_changes: &[usize]) -> bool {
    let middle = (line.len() as f32 - 1.0) / 2.0;
    let mut covariance = 0.0;
    for (place, &vertex) in line.iter().enumerate() {
        covariance += (place as f32 - middle) * first_changes[vertex] as f32;
    }
    covariance < 0.0
}

/// For each slot, the first round of a trial run at whose start some event leads to a state where it has left its
/// initial value. That is an estimate, since a value that comes and goes within a round is missed. A slot for which
/// that never happens gets the most rounds that the run may have, and so counts as last.
///
/// The run starts at the initial state and ignores time. In each round, the events that are possible at its start are
/// taken one after another, each if it still is.
fn first_changes(stepper: &Stepper, slots: &[Slot]) -> Vec<usize> {
    let model = &*stepper.model;
    let changes_mode = model.changes_mode();
    let rounds = trial_rounds(model, slots.len());

    let initial = stepper.initial();
    let mut situation = initial.clone();
    // Every event has just reached its lower bound, and stays so.
    situation.elapsed = model.event_ids().map(|event| model.bounds(event).lower).collect();
    let mut next = situation.clone();
    let mut first_rounds = vec![rounds; slots.len()];

    // `situation` is where the earlier rounds have led, and a slot that none of them could change still has `rounds`.
    for round in 0..rounds {
        let mut possible = Vec::new();
        for event in model.event_ids().filter(|&event| event != TICK) {
            if !stepper.step_into(&situation, event, &mut next) {
                continue;
            }
            possible.push(event);
            for (slot, first_round) in slots.iter().zip(&mut first_rounds) {
                if slot.value(&next) != slot.value(&initial) {
                    *first_round = round.min(*first_round);
                }
            }
        }
        if first_rounds.iter().all(|&first_round| first_round < rounds) {
            break;
        }

        // An event that changes a reconfiguration block has been noted above, but is not taken: the new mode might stop
        // the flow.
        for event in possible.into_iter().filter(|&event| !changes_mode[event]) {
            if stepper.step_into(&situation, event, &mut next) {
                situation.locations.clone_from(&next.locations);
                situation.values.clone_from(&next.values);
            }
        }
    }
    first_rounds
}

fn trial_rounds(model: &Model, vertices: usize) -> usize {
    // Every model has `tick` and at least one block.
    let by_blocks = MOST_TRIAL_WORK / model.events.len().saturating_mul(model.blocks.len());
    let by_steps = MOST_TRIAL_STEPS / steps_per_round(model);
    (TRIAL_ROUNDS_PER_SLOT * vertices).min(by_blocks).min(by_steps)
}

/// Each event makes a whole state, and each guard and update is worked out about once.
fn steps_per_round(model: &Model) -> usize {
    let timers = model.events.iter().filter(|event| event.bounds.is_some()).count();
    let numbers = model.blocks.len() + model.variables.len() + timers;
    let terms: usize = model.blocks.iter().flat_map(Block::expressions).map(Expr::size).sum();
    model.events.len().saturating_mul(numbers).saturating_add(terms)
}

/// Which slots depend on each other.
struct Hypergraph {
    /// A location or variable that has only one value is no slot, and is not in here.
    vertices: HashMap<Slot, Vertex>,
    /// Each hyperedge with its weight: the number of events and conjuncts that touch exactly those slots.
    edges: BTreeMap<Vertices, f32>,
    /// By timer: the slots that blocks other than specs touch for its event. These decide whether it is defined, and so whether its
    /// timer runs. Updates count too, since one that would leave its variable's range bars the transition. Specs have
    /// no say in that.
    deciders: Vec<Vertices>,
}

impl Hypergraph {
    fn new(model: &Model, slots: &[Slot]) -> Self {
        let mut graph = Hypergraph {
            vertices: slots.iter().copied().zip(0..).collect(),
            edges: BTreeMap::new(),
            deciders: vec![Vertices::new(); model.events.len()],
        };

        // By event: the slots that any block touches for it.
        let mut touched = vec![Vertices::new(); model.events.len()];
        let timers = model.timers();
        for (index, block) in model.blocks.iter().enumerate() {
            for (event, own) in graph.touched_by_block(model, index) {
                touched[event].extend(&own);
                if block.role != Role::Spec {
                    graph.deciders[timers[event]].extend(own);
                }
            }
            for condition in block.extras.invariant.iter().chain(&block.extras.marked_when) {
                graph.add_conjuncts(condition);
            }
        }

        // Every block that counts ticks has this event, so sharing it says nothing about what belongs together.
        touched[TICK].clear();
        for members in touched {
            graph.add_edge(members);
        }
        graph
    }

    /// For each event that a block has a transition on: the block's location, and what those transitions read or write.
    fn touched_by_block(&self, model: &Model, index: usize) -> BTreeMap<EventId, Vertices> {
        let block = &model.blocks[index];
        let location = self.vertex(Slot::Location(index));
        if block.extras.deadline.is_some() {
            return block.alphabet.iter().map(|&event| (event, Vertices::from_iter(location))).collect();
        }

        let mut touched: BTreeMap<EventId, Vertices> = BTreeMap::new();
        // Many transitions may share one action, which need be read only once for each event.
        let mut seen = BTreeSet::new();

        for transition in &block.transitions {
            let own = touched.entry(transition.event).or_default();
            own.extend(location);
            if let Some(action) = block.action(transition)
                && seen.insert((transition.event, transition.action))
            {
                own.extend(self.touched_by_action(action));
            }
        }
        touched
    }

    fn touched_by_action(&self, action: &Action) -> Vertices {
        let mut touched = Vertices::new();
        if let Some(guard) = &action.guard {
            touched.extend(self.read_by(guard));
        }
        for (variable, value) in &action.updates {
            touched.extend(self.vertex(Slot::Variable(*variable)));
            touched.extend(self.read_by(value));
        }
        touched
    }

    /// By vertex: for a wide variable, the wide variables that its updates read.
    fn wide_sources(&self, model: &Model, layout: &Layout) -> Vec<Vertices> {
        let wide_vertex = |variable| {
            let slot = Slot::Variable(variable);
            self.vertex(slot).filter(|_| layout.extent(model, slot).width() >= FEW_VALUES)
        };

        let mut sources = vec![Vertices::new(); self.vertices.len()];
        let actions = model.blocks.iter().flat_map(|block| &block.extras.actions);
        for (variable, value) in actions.flat_map(|action| &action.updates) {
            let Some(target) = wide_vertex(*variable) else { continue };
            value.for_each_reading(&mut |reading| {
                if let Term::Variable(source) = *reading {
                    sources[target].extend(wide_vertex(source));
                }
            });
        }
        sources
    }

    fn read_by(&self, expr: &Expr) -> Vertices {
        let mut read = Vertices::new();
        expr.for_each_reading(&mut |reading| {
            if let Some(slot) = Slot::read_by(reading) {
                read.extend(self.vertex(slot));
            }
        });
        read
    }

    fn vertex(&self, slot: Slot) -> Option<Vertex> {
        self.vertices.get(&slot).copied()
    }

    /// Each conjunct gets a hyperedge of its own, since a conjunction does not make its parts depend on each other.
    fn add_conjuncts(&mut self, condition: &Expr) {
        match &**condition {
            Term::All(conjuncts) => {
                for conjunct in conjuncts {
                    self.add_conjuncts(conjunct);
                }
            }
            // A `let` of the model.
            Term::Named(_, inner) => self.add_conjuncts(inner),
            _ => self.add_edge(self.read_by(condition)),
        }
    }

    /// A single slot spans nothing, and makes no hyperedge.
    fn add_edge(&mut self, members: Vertices) {
        if members.len() > 1 {
            *self.edges.entry(members).or_default() += 1.0;
        }
    }

    /// The hubs, the one with the highest degree first.
    fn hubs(&self) -> Vec<Vertex> {
        let count = self.vertices.len();
        let mut degrees = vec![0.0; count];
        for &member in self.edges.keys().flatten() {
            degrees[member] += 1.0;
        }

        let mut by_degree: Vec<Vertex> = (0..count).collect();
        by_degree.sort_by(|&a, &b| f32::total_cmp(&degrees[b], &degrees[a]));
        let median = by_degree.get(count / 2).map_or(0.0, |&middle| degrees[middle]);

        let stands_out = (HUB_TIMES_MEDIAN * median).min(HUB_SHARE_OF_EDGES * self.edges.len() as f32);
        let threshold = stands_out
            .max(HUB_LEAST_TIMES_MEDIAN * median)
            .max(HUB_LEAST_DEGREE_PER_SLOT * count as f32)
            .max(HUB_LEAST_DEGREE);
        by_degree.into_iter().take_while(|&vertex| degrees[vertex] >= threshold).collect()
    }

    /// The other vertices in a line. The hubs are left out of the hyperedges, or they would pull all of it together.
    fn line_without(&self, hubs: &[Vertex]) -> Vec<Vertex> {
        let mut edges = Vec::new();
        for (members, &weight) in &self.edges {
            let members: Vec<Vertex> =
                members.iter().copied().filter(|member| !hubs.contains(member)).collect();
            if members.len() > 1 {
                edges.push(Hyperedge { members, weight });
            }
        }

        let mut line = arrange(self.vertices.len(), edges);
        line.retain(|vertex| !hubs.contains(vertex));
        line
    }

    /// Whether some timer is decided both by a hub and by a few slots of the line, which it should stay near.
    fn ties_timer_to_line(&self, hubs: &[Vertex], slots: &[Slot]) -> bool {
        slots.iter().any(|slot| {
            let Slot::Timer(event) = *slot else { return false };
            let deciders = &self.deciders[event];
            let in_line = deciders.iter().filter(|vertex| !hubs.contains(vertex)).count();
            in_line < deciders.len() && (1..=MOST_DECIDERS).contains(&in_line)
        })
    }

    /// Each hub with its satellites, and then the rest of the line.
    fn with_hubs_on_top(&self, hubs: &[Vertex], line: &[Vertex]) -> Vec<Vertex> {
        let mut edges_of = vec![Vec::new(); self.vertices.len()];
        for members in self.edges.keys() {
            for &member in members {
                edges_of[member].push(members);
            }
        }

        // Those that go below each hub, and last those that go below all.
        let mut groups: Vec<Vec<Vertex>> = hubs.iter().map(|&hub| vec![hub]).collect();
        groups.push(Vec::new());
        for &vertex in line {
            let group = lowest_hub_of_satellite(vertex, hubs, &edges_of).unwrap_or(hubs.len());
            groups[group].push(vertex);
        }
        groups.concat()
    }
}

/// As a place among the hubs. `None` if the vertex lies in no satellite. Takes the hyperedges of each vertex.
fn lowest_hub_of_satellite(vertex: Vertex, hubs: &[Vertex], edges_of: &[Vec<&Vertices>]) -> Option<usize> {
    let mut satellite = vec![vertex];
    let mut lowest = None;

    // Breadth first: the hyperedges of the vertices before `next` have been followed.
    let mut next = 0;
    while let Some(&member) = satellite.get(next) {
        for &neighbour in edges_of[member].iter().copied().flatten() {
            let hub = hubs.iter().position(|&hub| hub == neighbour);
            lowest = lowest.max(hub);
            if hub.is_none() && !satellite.contains(&neighbour) {
                satellite.push(neighbour);
            }
            if satellite.len() > MOST_IN_SATELLITE {
                return None;
            }
        }
        next += 1;
    }
    lowest
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::rc::Rc;

    /// Machines in a chain, and a mode that all of them read. `more` is added to the text.
    fn ordered_blocks(bounds: &str, more: &str) -> Vec<String> {
        let text = format!(
            "event change prohibitible
            plant Mode {{\n initial a\n marked *\n a -> b : change\n b -> a : change\n }}
            for i in 1..8 {{
              event start.i prohibitible
              event done.i {bounds}
              plant M.i {{\n initial idle\n marked idle\n idle -> busy : start.i\n busy -> idle : done.i\n }}
            }}
            for i in 2..8 {{\n require start.i needs Mode is a and M.(i - 1) is idle\n }}
            {more}"
        );
        let stepper = Stepper::new(Rc::new(crate::language::read(&text).0.unwrap()));
        let mut names = Vec::new();
        for slot in order(&stepper, &Layout::new(&stepper.model).unwrap()) {
            if let Slot::Location(block) = slot {
                names.push(stepper.model.blocks[block].name.clone());
            }
        }
        names
    }

    #[test]
    fn a_hub_goes_below_the_timers_unless_it_decides_them() {
        assert_eq!(ordered_blocks("", "")[0], "Mode");
        assert_eq!(ordered_blocks("[1, 3]", "")[8], "Mode");
        assert_eq!(ordered_blocks("[1, 3]", "plant Hold {\n on done.1 when Mode is a\n }")[0], "Mode");
    }

    #[test]
    fn a_satellite_goes_just_below_its_hub() {
        let lamp = "event light prohibitible
            plant Lamp {\n initial off\n marked *\n off -> lit : light\n }
            require light needs Mode is b";
        assert_eq!(ordered_blocks("", lamp)[..2], ["Mode", "Lamp"]);
    }
}
