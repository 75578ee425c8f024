//! The parts of a state that people see: the locations of blocks, and the values of variables.

use super::{Model, Situation, VariableId};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Part {
    /// Of a block, by its place in the model.
    Location(usize),
    Variable(VariableId),
}

impl Part {
    pub fn value(self, situation: &Situation) -> i64 {
        match self {
            Part::Location(block) => situation.locations[block].into(),
            Part::Variable(variable) => situation.values[variable].into(),
        }
    }

    /// The place of the block that it belongs to.
    pub fn block(self, model: &Model) -> usize {
        match self {
            Part::Location(block) => block,
            Part::Variable(variable) => model.variables[variable].block,
        }
    }

    /// Such as `M1` or `Belt.bottles`.
    pub fn name(self, model: &Model) -> String {
        let block = &model.blocks[self.block(model)].name;
        match self {
            Part::Location(_) => block.clone(),
            Part::Variable(variable) => format!("{block}.{}", model.variables[variable].name),
        }
    }

    /// Such as `M1 idle` or `Belt.bottles = 2`.
    pub fn label(self, model: &Model, situation: &Situation) -> String {
        let (block, value) = (&model.blocks[self.block(model)], self.value(situation));
        match self {
            Part::Location(_) => format!("{} {}", block.name, block.states[value as usize]),
            Part::Variable(_) => format!("{} = {value}", self.name(model)),
        }
    }
}

impl Model {
    /// The variables of the block at this place.
    pub fn variables_of(&self, block: usize) -> impl Iterator<Item = VariableId> + Clone + use<> {
        let start = |block| self.variables.partition_point(|variable| variable.block < block);
        (start(block)..start(block + 1)).map(VariableId::new)
    }
}
