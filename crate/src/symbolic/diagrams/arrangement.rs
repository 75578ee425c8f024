//! Minimum linear arrangement of a hypergraph, by heuristics.
//!
//! The vertices are put in a line. The span of a hyperedge is the distance between its first and its last member, and
//! the cost of the line is the weighted sum of the spans. Lines are grown greedily from a few starts, each is improved
//! by sifting, and the cheapest is taken.

/// Bounds the sifting of all lines together. A pass costs the number of vertices times the size of the hypergraph.
const MOST_WORK: usize = 20_000_000;
/// However large the hypergraph, there are this many passes to spend.
const LEAST_PASSES: usize = 2;
const MOST_STARTS: usize = 8;
/// A line seldom takes more passes than this to settle.
const USUAL_PASSES: usize = 4;
/// A line is sifted again only if the last pass took its cost below this share of what it was.
const WORTHWHILE_SHARE: f32 = 0.995;

/// In a list of places: the vertex is not in the line.
const UNPLACED: usize = usize::MAX;

pub(super) struct Hyperedge {
    /// At least two.
    pub members: Vec<usize>,
    pub weight: f32,
}

/// The places of the first and the last member of a hyperedge.
struct Span {
    first: usize,
    last: usize,
}

struct Arranger {
    edges: Vec<Hyperedge>,
    /// By vertex: the places of its hyperedges, in order.
    edges_of: Vec<Vec<usize>>,
    passes_left: usize,
}

/// The vertices below `count` in a line of low cost.
pub(super) fn arrange(count: usize, edges: Vec<Hyperedge>) -> Vec<usize> {
    let mut arranger = Arranger::new(count, edges);
    let mut best_line = Vec::new();
    let mut best_cost = f32::INFINITY;
    let mut start = 0;

    for attempt in 0..MOST_STARTS.min(count) {
        let mut line = arranger.grow(start);

        // A line that starts where another ended finds the far end of a chain. The starts in between are spread along
        // the line, for shapes that have no ends.
        start = if attempt % 2 == 0 {
            arranger.last_connected(&line)
        } else {
            line[attempt * count / MOST_STARTS]
        };

        let cost = arranger.improve(&mut line);
        if cost < best_cost {
            best_cost = cost;
            best_line = line;
        }
    }
    best_line
}

/// About the most steps that [`arrange`] takes, for hyperedges that have so many members together.
pub(super) fn most_steps(count: usize, memberships: usize) -> usize {
    let work_per_pass = work_per_pass(count, memberships);
    let passes = most_passes(work_per_pass).min(MOST_STARTS * USUAL_PASSES);
    let growing = MOST_STARTS * count * count;
    work_per_pass.saturating_mul(passes).saturating_add(growing)
}

fn work_per_pass(count: usize, memberships: usize) -> usize {
    count.saturating_mul(count + memberships)
}

fn most_passes(work_per_pass: usize) -> usize {
    (MOST_WORK / work_per_pass.max(1)).max(LEAST_PASSES)
}

impl Hyperedge {
    /// Among those of its members that have a place.
    fn span(&self, places: &[usize]) -> Span {
        let mut span = Span { first: usize::MAX, last: 0 };
        for &member in &self.members {
            let place = places[member];
            if place != UNPLACED {
                span.first = span.first.min(place);
                span.last = span.last.max(place);
            }
        }
        span
    }
}

impl Arranger {
    fn new(count: usize, edges: Vec<Hyperedge>) -> Self {
        let mut edges_of = vec![Vec::new(); count];
        for (place, edge) in edges.iter().enumerate() {
            for &member in &edge.members {
                edges_of[member].push(place);
            }
        }

        let memberships: usize = edges.iter().map(|edge| edge.members.len()).sum();
        let passes_left = most_passes(work_per_pass(count, memberships));
        Arranger { edges, edges_of, passes_left }
    }

    fn count(&self) -> usize {
        self.edges_of.len()
    }

    /// By vertex: its place in a line.
    fn places(&self, line: &[usize]) -> Vec<usize> {
        let mut places = vec![UNPLACED; self.count()];
        for (place, &vertex) in line.iter().enumerate() {
            places[vertex] = place;
        }
        places
    }

    fn cost(&self, line: &[usize]) -> f32 {
        let places = self.places(line);
        let mut cost = 0.0;
        for edge in &self.edges {
            let Span { first, last } = edge.span(&places);
            cost += edge.weight * (last - first) as f32;
        }
        cost
    }

    /// The last vertex of a line that lies in some hyperedge.
    fn last_connected(&self, line: &[usize]) -> usize {
        line.iter().copied().rfind(|&vertex| !self.edges_of[vertex].is_empty()).unwrap_or_default()
    }

    fn weight_at(&self, vertex: usize) -> f32 {
        self.edges_of[vertex].iter().map(|&edge| self.edges[edge].weight).sum()
    }

    /// Grows a line from one vertex. The next is always the one with the most pull: the share of the weight of its
    /// hyperedges that is in the line already, where each hyperedge spreads its weight over its other members.
    fn grow(&self, start: usize) -> Vec<usize> {
        let weights: Vec<f32> = (0..self.count()).map(|vertex| self.weight_at(vertex)).collect();
        let mut pull = vec![0.0; self.count()];
        let mut line = Vec::new();
        // Descending, because `max_by` takes the last among equals, and that is to be the lowest vertex.
        let mut unplaced: Vec<usize> = (0..self.count()).rev().collect();
        let mut next = unplaced.iter().position(|&vertex| vertex == start);

        // Each round moves one vertex from `unplaced` to the line, and adds its part to the pull of its neighbours.
        while let Some(place) = next {
            let vertex = unplaced.remove(place);
            line.push(vertex);
            for &edge in &self.edges_of[vertex] {
                let Hyperedge { members, weight } = &self.edges[edge];
                let share = weight / (members.len() - 1) as f32;
                for &member in members {
                    pull[member] += share / weights[member];
                }
            }
            next =
                (0..unplaced.len()).max_by(|&a, &b| f32::total_cmp(&pull[unplaced[a]], &pull[unplaced[b]]));
        }
        line
    }

    /// Sifts every vertex in turn, for as long as that is worthwhile and there are passes left. Returns the cost.
    fn improve(&mut self, line: &mut Vec<usize>) -> f32 {
        let mut cost = self.cost(line);
        while self.passes_left > 0 {
            self.passes_left -= 1;
            for vertex in 0..self.count() {
                self.sift(line, vertex);
            }

            let before = cost;
            cost = self.cost(line);
            if cost >= WORTHWHILE_SHARE * before {
                break;
            }
        }
        cost
    }

    /// Moves one vertex to where the line costs least. It stays where it is unless another place is better.
    fn sift(&self, line: &mut Vec<usize>, vertex: usize) {
        let Some(old) = line.iter().position(|&other| other == vertex) else { return };
        line.remove(old);

        let mut best_gap = old;
        let mut best_cost = f32::INFINITY;
        for (gap, cost) in self.gap_costs(line, vertex).into_iter().enumerate() {
            if cost < best_cost || (cost == best_cost && gap == old) {
                best_gap = gap;
                best_cost = cost;
            }
        }
        line.insert(best_gap, vertex);
    }

    /// What it costs to put a vertex into each gap of a line that lacks it, less what it costs in the first. Gap `g`
    /// lies just before place `g`.
    ///
    /// As a function of the gap, the span of each hyperedge has only two breaks. So only the breaks are noted, and one
    /// pass sums them up.
    fn gap_costs(&self, line: &[usize], vertex: usize) -> Vec<f32> {
        let places = self.places(line);
        // By gap: by how much the cost jumps there, and by how much its slope changes.
        let mut jumps = vec![0.0; line.len() + 2];
        let mut bends = vec![0.0; line.len() + 2];

        for (place, edge) in self.edges.iter().enumerate() {
            let Span { first, last } = edge.span(&places);
            if self.edges_of[vertex].binary_search(&place).is_ok() {
                // Its span shrinks as the vertex nears the other members, stays among them, and grows past them.
                bends[1] -= edge.weight;
                bends[first + 1] += edge.weight;
                bends[last + 2] += edge.weight;
            } else {
                // Its span is one longer while the vertex lies among its members.
                jumps[first + 1] += edge.weight;
                jumps[last + 1] -= edge.weight;
            }
        }

        let mut costs = Vec::with_capacity(line.len() + 1);
        let mut cost = 0.0;
        let mut slope = 0.0;
        for gap in 0..=line.len() {
            slope += bends[gap];
            cost += slope + jumps[gap];
            costs.push(cost);
        }
        costs
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use fastrand::Rng;

    fn random_edge(rng: &mut Rng, count: usize) -> Hyperedge {
        let size = rng.usize(2..=count.min(4));
        Hyperedge { members: rng.choose_multiple(0..count, size), weight: f32::from(rng.u8(1..4)) }
    }

    #[test]
    fn the_costs_of_the_gaps_are_those_of_trying_each() {
        for seed in 0..200 {
            let rng = &mut Rng::with_seed(seed);
            let count = rng.usize(2..10);
            let edges = (0..rng.usize(..8)).map(|_| random_edge(rng, count)).collect();
            let arranger = Arranger::new(count, edges);
            let mut line: Vec<usize> = (0..count).collect();
            rng.shuffle(&mut line);
            let vertex = line.remove(0);

            let cost_in = |gap: usize| arranger.cost(&[&line[..gap], &[vertex], &line[gap..]].concat());
            let tried: Vec<f32> = (0..count).map(|gap| cost_in(gap) - cost_in(0)).collect();
            assert_eq!(arranger.gap_costs(&line, vertex), tried, "seed {seed}");
        }
    }
}
