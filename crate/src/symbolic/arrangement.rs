//! Puts things in a line so that those tied together lie close: the least total span, by heuristics.
//!
//! Lines are grown greedily from a few starts, and each is improved by moving one thing at a time to its best place.
//! A pass of that is the number of things times the size of all ties, and the work in all has a fixed limit.

const MOST_WORK: usize = 20_000_000;
const MOST_STARTS: usize = 8;

pub(super) struct Tie {
    pub members: Vec<usize>,
    pub weight: f32,
}

struct Problem {
    ties: Vec<Tie>,
    /// By thing.
    ties_of: Vec<Vec<usize>>,
}

pub(super) fn arrange(count: usize, ties: Vec<Tie>) -> Vec<usize> {
    let mut ties_of = vec![Vec::new(); count];
    ties.iter()
        .enumerate()
        .for_each(|(place, tie)| tie.members.iter().for_each(|&member| ties_of[member].push(place)));
    let pass = count * (count + ties.iter().map(|tie| tie.members.len()).sum::<usize>());
    let (problem, mut passes) = (Problem { ties, ties_of }, (MOST_WORK / pass.max(1)).max(2));
    let (mut best, mut start) = ((f32::INFINITY, Vec::new()), 0);
    for attempt in 0..MOST_STARTS.min(count) {
        let mut line = problem.grow(start);
        // A line that starts where another ended finds the far end of a chain.
        start = if attempt % 2 == 0 {
            problem.last_tied(&line)
        } else {
            line[attempt * count / MOST_STARTS % count]
        };
        let mut cost = problem.cost(&line);
        while passes > 0 {
            passes -= 1;
            (0..count).for_each(|thing| problem.settle(&mut line, thing));
            let before = std::mem::replace(&mut cost, problem.cost(&line));
            if cost >= 0.995 * before {
                break;
            }
        }
        if cost < best.0 {
            best = (cost, line);
        }
    }
    best.1
}

fn places(line: &[usize], count: usize) -> Vec<usize> {
    let mut places = vec![usize::MAX; count];
    line.iter().enumerate().for_each(|(place, &thing)| places[thing] = place);
    places
}

impl Tie {
    /// The first and the last of its members that have a place.
    fn span(&self, places: &[usize]) -> (usize, usize) {
        let placed = self.members.iter().map(|&member| places[member]).filter(|&place| place != usize::MAX);
        placed.fold((usize::MAX, 0), |(first, last), place| (first.min(place), last.max(place)))
    }
}

impl Problem {
    fn cost(&self, line: &[usize]) -> f32 {
        let places = places(line, line.len());
        self.ties
            .iter()
            .map(|tie| (tie.span(&places), tie.weight))
            .map(|((first, last), weight)| weight * (last - first) as f32)
            .sum()
    }

    fn last_tied(&self, line: &[usize]) -> usize {
        line.iter().copied().rfind(|&thing| !self.ties_of[thing].is_empty()).unwrap_or_default()
    }

    /// Takes next what is most tied to those before it, for its share of all its ties.
    fn grow(&self, start: usize) -> Vec<usize> {
        let share = |tie: &Tie| tie.weight / (tie.members.len() - 1) as f32;
        let totals: Vec<f32> =
            self.ties_of.iter().map(|own| own.iter().map(|&tie| self.ties[tie].weight).sum()).collect();
        let (mut pull, mut left) = (vec![0.0; totals.len()], Vec::from_iter((0..totals.len()).rev()));
        let (mut line, mut next) = (Vec::new(), left.iter().position(|&thing| thing == start));
        while let Some(place) = next {
            let thing = left.remove(place);
            line.push(thing);
            for tie in self.ties_of[thing].iter().map(|&tie| &self.ties[tie]) {
                tie.members.iter().for_each(|&member| pull[member] += share(tie) / totals[member]);
            }
            next = (0..left.len()).max_by(|&a, &b| f32::total_cmp(&pull[left[a]], &pull[left[b]]));
        }
        line
    }

    /// Moves one thing to the gap where it costs least.
    fn settle(&self, line: &mut Vec<usize>, thing: usize) {
        let Some(old) = line.iter().position(|&other| other == thing) else { return };
        line.remove(old);
        let places = places(line, line.len() + 1);
        // The differences between the costs of neighbouring gaps, and the differences of those.
        let (mut steps, mut slopes) = (vec![0.0; line.len() + 3], vec![0.0; line.len() + 3]);
        for (place, tie) in self.ties.iter().enumerate() {
            let (first, last) = tie.span(&places);
            if self.ties_of[thing].binary_search(&place).is_ok() {
                slopes[1] -= tie.weight;
                slopes[first + 1] += tie.weight;
                slopes[last + 2] += tie.weight;
            } else {
                steps[first + 1] += tie.weight;
                steps[last + 1] -= tie.weight;
            }
        }
        let (mut cost, mut slope, mut best) = (0.0, 0.0, (f32::INFINITY, old));
        for gap in 0..=line.len() {
            slope += slopes[gap];
            cost += slope + steps[gap];
            if cost < best.0 || cost == best.0 && gap == old {
                best = (cost, gap);
            }
        }
        line.insert(best.1, thing);
    }
}
