//! Groups a set of states by the values of some locations and variables, and finds the events that lead between the
//! groups.

use super::game::SolvedGame;
use super::region::Region;
use super::sets::{Events, SetEncoding, StateSet};
use super::solver::Solver;
use crate::engine::{Cell, Partition, Selection};
use crate::error::Result;
use crate::model::{Coordinate, Expr, Operator, Term};
use std::collections::HashMap;

const PHASE: &str = "grouping";

/// A value for each of some coordinates.
struct Valuation<Set> {
    values: Vec<i64>,
    /// All the states that have those values, reachable or not.
    states: Set,
}

/// `None` if there are more than `most` groups.
pub(super) fn partition<E: Solver>(
    region: &Region<E>,
    among: &Selection,
    coordinates: &[Coordinate],
    game: &SolvedGame<E>,
    most: usize,
) -> Result<Option<Partition>> {
    let encoding = &*region.encoding;
    encoding.name_work(PHASE);
    let candidates = region.select_safe(among)?;
    let selected = region.states.and(&candidates)?;
    let groups = valuations(encoding, selected.clone(), coordinates, most + 1)?;
    if groups.len() > most {
        return Ok(None);
    }
    let places: HashMap<_, _> = groups.iter().map(|group| &group.values).zip(0..).collect();

    let mut partition = Partition::new(encoding.budget())?;
    for (from, group) in groups.iter().enumerate() {
        encoding.budget().report(PHASE, from, Some(groups.len()));

        let members = selected.and(&group.states)?;
        let others = candidates.minus(&group.states)?;
        let has_target = members.intersects(game.targets())?;
        partition.cells.push(Cell { census: game.census_of(&members)?, has_target });

        for event in encoding.members(Events::All) {
            let forward = encoding.forward(Events::One(event))?;
            let reached = members.image(&forward, &others)?;
            for to in valuations(encoding, reached, coordinates, most)? {
                partition.link(from, places[&to.values], event)?;
            }
        }
    }
    Ok(Some(partition))
}

/// The valuations of some coordinates that occur in a set, up to `most` of them.
fn valuations<E: SetEncoding>(
    encoding: &E,
    mut rest: E::Set,
    coordinates: &[Coordinate],
    most: usize,
) -> Result<Vec<Valuation<E::Set>>> {
    let mut found = Vec::new();

    // `rest` is the members whose valuation has not been found. Each round takes out its first, and all like it.
    while found.len() < most
        && let Some(member) = rest.first()
    {
        let situation = encoding.situation(&member);
        let mut values = Vec::new();
        let mut conditions = Vec::new();
        for &coordinate in coordinates {
            let value = coordinate.value(&situation);
            values.push(value);
            conditions.push(having(coordinate, value));
        }

        let states = encoding.satisfying(&conditions)?;
        rest = rest.minus(&states)?;
        found.push(Valuation { values, states });
    }
    Ok(found)
}

fn having(coordinate: Coordinate, value: i64) -> Expr {
    Expr::new(match coordinate {
        Coordinate::Location(block) => Term::Is(block, value as u32),
        Coordinate::Variable(variable) => {
            Term::Binary(Operator::Equal, Term::Variable(variable).into(), Term::Number(value).into())
        }
    })
}
