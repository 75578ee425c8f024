//! Groups a set of states by peeling off one combination of values at a time.

use super::diagram::Set;
use super::encoding::Events;
use super::game::Layers;
use super::layout::Slot;
use super::region::Region;
use crate::engine::{Cell, Partition, Selection};
use crate::error::Result;
use crate::model::Part;
use std::collections::{BTreeSet, HashMap};

const PHASE: &str = "grouping";

/// The values of `variables` in a set, each with all the states that have them. Stops after `most`.
fn combinations(
    region: &Region,
    mut rest: Set,
    variables: &[usize],
    most: usize,
) -> Result<Vec<(Vec<u32>, Set)>> {
    let (diagrams, mut found) = (&region.encoding.diagrams, Vec::new());
    while let Some(member) = rest.first().filter(|_| found.len() < most) {
        let alike =
            diagrams.all(variables.iter().map(|&at| diagrams.range(at, member[at]..member[at] + 1)))?;
        rest = rest.minus(&alike)?;
        found.push((variables.iter().map(|&at| member[at]).collect(), alike));
    }
    Ok(found)
}

pub(super) fn partition(
    region: &Region,
    among: &Selection,
    parts: &[Part],
    layers: &Layers,
    most: usize,
) -> Result<Option<Partition>> {
    let encoding = &region.encoding;
    let slot = |part: &Part| match *part {
        Part::Location(block) => Slot::Location(block),
        Part::Variable(variable) => Slot::Variable(variable),
    };
    let variables: Vec<_> = parts.iter().filter_map(|part| encoding.layout.place(slot(part))).collect();
    encoding.begin(PHASE);
    let selected = region.select(among)?;
    let groups = combinations(region, selected.clone(), &variables, most + 1)?;
    if groups.len() > most {
        return Ok(None);
    }
    let places: HashMap<_, _> = groups.iter().map(|(values, _)| values).zip(0..).collect();
    let mut partition = Partition { cells: Vec::new(), links: BTreeSet::new() };
    for (from, (_, alike)) in groups.iter().enumerate() {
        encoding.budget.report(PHASE, from, Some(groups.len()));
        encoding.begin(PHASE);
        let (members, others) = (selected.and(alike)?, selected.minus(alike)?);
        let has_target = !members.and(layers.targets())?.is_empty();
        partition.cells.push(Cell { survey: layers.survey_of(&members)?, has_target });
        for event in encoding.members(Events::All) {
            let reached = members.image(&*encoding.forward(Events::One(event))?, &others)?;
            let ends = combinations(region, reached, &variables, most)?;
            partition.links.extend(ends.iter().map(|(values, _)| (from, places[values], event)));
        }
    }
    Ok(Some(partition))
}
