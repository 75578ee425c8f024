//! Groups states in one pass, and links the groups in another.

use super::Numbered;
use crate::engine::{Aim, Cell, Census, Engine, Handle, Partition, Selection, Space, Survey};
use crate::error::Result;
use crate::model::Coordinate;
use std::collections::{HashMap, HashSet};

const PHASE: &str = "grouping";
const OUTSIDE: u32 = u32::MAX;

#[derive(Default)]
struct Tally {
    states: usize,
    winning: usize,
    slowest: Option<(u32, Handle)>,
    loser: Option<Handle>,
    has_target: bool,
}

impl From<Tally> for Cell {
    fn from(Tally { states, winning, slowest, loser, has_target }: Tally) -> Self {
        let slowest = slowest.map(|(_, state)| state);
        let survey = Survey { slowest, loser };
        Cell { census: Census { survey, states: states.into(), winning: winning.into() }, has_target }
    }
}

pub(super) fn partition(
    numbered: &Numbered,
    among: &Selection,
    parts: &[Coordinate],
    aim: &Aim,
    most: usize,
) -> Result<Option<Partition>> {
    let graph = numbered.graph();
    let budget = &numbered.budget;
    let game = numbered.game(aim)?;
    let targets = numbered.select(&aim.targets)?;
    let _held = budget.hold_each(graph.states(), 4)?;
    let mut places = budget.filled(graph.states(), OUTSIDE)?;
    let mut known: HashMap<Vec<i64>, usize> = HashMap::new();
    let mut tallies: Vec<Tally> = Vec::new();
    let mut situation = numbered.stepper().initial();
    let mut values = Vec::new();

    for state in numbered.select(among)?.ones() {
        budget.step(PHASE, state, graph.states());
        numbered.decode(state, &mut situation);
        values.clear();
        values.extend(parts.iter().map(|part| part.value(&situation)));
        let place = known.get(&values).copied().unwrap_or(tallies.len());
        if place == most {
            return Ok(None);
        }
        if place == tallies.len() {
            known.insert(values.clone(), place);
            tallies.push(Tally::default());
        }
        places[state] = place as u32;
        let tally = &mut tallies[place];
        let id = Handle::new(state);
        tally.states += 1;
        tally.has_target |= targets.contains(state);
        match game.promise(id)? {
            None => tally.loser = tally.loser.or(Some(id)),
            Some(promise) => {
                tally.winning += 1;
                if tally.slowest.is_none_or(|(ticks, _)| ticks < promise.ticks) {
                    tally.slowest = Some((promise.ticks, id));
                }
            }
        }
    }

    let mut partition = Partition::new(budget)?;
    partition.cells = tallies.into_iter().map(Cell::from).collect();
    // Most edges repeat a link, and a hash tells that sooner than the ordered set.
    let mut seen = HashSet::new();
    for (state, &from) in places.iter().enumerate().filter(|(_, from)| **from != OUTSIDE) {
        budget.step(PHASE, state, graph.states());
        for edge in graph.edges(state) {
            let to = places[edge.target];
            if to != from && to != OUTSIDE && seen.insert((from, to, edge.event)) {
                partition.link(from as usize, to as usize, edge.event)?;
            }
        }
    }
    Ok(Some(partition))
}
