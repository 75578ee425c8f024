//! The coordinates of a state as people see them: the locations of blocks, and the values of variables.

use super::{Coordinate, Model, Situation, VariableId};
use crate::expression::{Domain, Range};

impl Coordinate {
    /// The place of the block that it belongs to.
    pub fn block(self, model: &Model) -> usize {
        match self {
            Coordinate::Location(block) => block,
            Coordinate::Variable(variable) => model.variables[variable].block,
        }
    }

    /// Such as `M1` or `Belt.bottles`.
    pub fn name(self, model: &Model) -> String {
        match self {
            Coordinate::Location(block) => model.blocks[block].name.clone(),
            Coordinate::Variable(variable) => model.full_name(variable),
        }
    }

    /// Such as `M1 idle` or `Belt.bottles = 2`.
    pub fn label(self, model: &Model, situation: &Situation) -> String {
        let name = self.name(model);
        let value = self.value(situation);
        match self {
            Coordinate::Location(block) => {
                format!("{name} {}", model.blocks[block].state_name(value as usize))
            }
            Coordinate::Variable(_) => format!("{name} = {value}"),
        }
    }
}

/// Every state of each block, and the declared range of each variable.
impl Domain for Model {
    fn range(&self, coordinate: Coordinate) -> Range {
        match coordinate {
            Coordinate::Location(block) => Range::new(0, self.blocks[block].state_count() as i64 - 1),
            Coordinate::Variable(variable) => self.variables[variable].range(),
        }
    }
}

impl Model {
    /// The variables of the block at this place.
    pub fn variables_of(&self, block: usize) -> impl Iterator<Item = VariableId> + Clone + use<> {
        let first = self.variables.partition_point(|variable| variable.block < block);
        let end = self.variables.partition_point(|variable| variable.block <= block);
        (first..end).map(VariableId::new)
    }

    /// `Block.name`, without backticks.
    pub fn full_name(&self, variable: VariableId) -> String {
        let variable = &self.variables[variable];
        format!("{}.{}", self.blocks[variable.block].name, variable.name)
    }
}
