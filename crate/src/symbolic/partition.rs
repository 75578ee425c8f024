//! Groups a set of states by the values of some locations and variables, and finds the events that lead between the
//! groups.

use super::diagram::{Diagrams, Set};
use super::encoding::Events;
use super::game::SolvedGame;
use super::region::Region;
use crate::engine::{Cell, Partition, Selection, Slot};
use crate::error::Result;
use crate::model::Coordinate;
use std::collections::HashMap;

const PHASE: &str = "grouping";

/// A value for each of some variables of the diagrams.
struct Valuation {
    values: Vec<u32>,
    /// All the states that have those values, reachable or not.
    states: Set,
}

/// `None` if there are more than `most` groups.
pub(super) fn partition(
    region: &Region,
    among: &Selection,
    coordinates: &[Coordinate],
    game: &SolvedGame,
    most: usize,
) -> Result<Option<Partition>> {
    let encoding = &region.encoding;
    let variables: Vec<usize> =
        coordinates.iter().filter_map(|&each| encoding.layout.place(slot_of(each))).collect();

    encoding.diagrams.name_work(PHASE);
    let selected = region.select(among)?;
    let groups = valuations(&encoding.diagrams, selected.clone(), &variables, most + 1)?;
    if groups.len() > most {
        return Ok(None);
    }
    let places: HashMap<_, _> = groups.iter().map(|group| &group.values).zip(0..).collect();

    let mut partition = Partition::new(&encoding.budget)?;
    for (from, group) in groups.iter().enumerate() {
        encoding.budget.report(PHASE, from, Some(groups.len()));

        let members = selected.and(&group.states)?;
        let others = selected.minus(&group.states)?;
        let has_target = members.intersects(game.targets())?;
        partition.cells.push(Cell { census: game.census_of(&members)?, has_target });

        for event in encoding.members(Events::All) {
            let forward = encoding.forward(Events::One(event))?;
            let reached = members.image(&forward, &others)?;
            for to in valuations(&encoding.diagrams, reached, &variables, most)? {
                partition.link(from, places[&to.values], event)?;
            }
        }
    }
    Ok(Some(partition))
}

fn slot_of(coordinate: Coordinate) -> Slot {
    match coordinate {
        Coordinate::Location(block) => Slot::Location(block),
        Coordinate::Variable(variable) => Slot::Variable(variable),
    }
}

/// The valuations of `variables` that occur in a set, up to `most` of them.
fn valuations(
    diagrams: &Diagrams,
    mut rest: Set,
    variables: &[usize],
    most: usize,
) -> Result<Vec<Valuation>> {
    let mut found = Vec::new();

    // `rest` is the members whose valuation has not been found. Each round takes out its first, and all like it.
    while found.len() < most
        && let Some(member) = rest.first()
    {
        let mut values = Vec::new();
        let mut conditions = Vec::new();
        for &variable in variables {
            let value = member[variable];
            values.push(value);
            conditions.push(diagrams.range(variable, value..value + 1)?);
        }

        let states = diagrams.intersection(conditions)?;
        rest = rest.minus(&states)?;
        found.push(Valuation { values, states });
    }
    Ok(found)
}
