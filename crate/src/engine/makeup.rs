//! Which blocks, variables and timers the states of a graph have.

use crate::error::{Error, Result};
use crate::model::{Block, Coordinate, Expr, Model, Role, Situation, Term};

/// What the states of a graph are made of.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Makeup {
    /// They have no meaning of their own.
    Nothing,
    /// One block, by its place in the model.
    Block(usize),
    Activities,
    TimedPlant,
    TimedPlantAndSpecs,
}

impl Makeup {
    pub fn has_block(self, model: &Model, block: usize) -> bool {
        match self {
            Makeup::Nothing => false,
            Makeup::Block(own) => own == block,
            Makeup::Activities | Makeup::TimedPlant => model.blocks[block].role != Role::Spec,
            Makeup::TimedPlantAndSpecs => true,
        }
    }

    pub fn blocks(self, model: &Model) -> impl Iterator<Item = (usize, &Block)> {
        model.blocks.iter().enumerate().filter(move |(index, _)| self.has_block(model, *index))
    }

    /// Block by block. A single block is shown as it is written, so its variables have no values.
    pub fn parts(self, model: &Model) -> impl Iterator<Item = Coordinate> {
        let mut parts = Vec::with_capacity(model.blocks.len() + model.variables.len());
        for (index, block) in self.blocks(model) {
            if !block.extras.is_stateless {
                parts.push(Coordinate::Location(index));
            }
            if self.is_product() {
                parts.extend(model.variables_of(index).map(Coordinate::Variable));
            }
        }
        parts.into_iter()
    }

    /// Such as `M1 idle · Belt.bottles = 2`.
    pub fn label(self, model: &Model, situation: &Situation) -> String {
        let labels: Vec<String> = self.parts(model).map(|part| part.label(model, situation)).collect();
        labels.join(" · ")
    }

    /// Refuses a condition that reads what these states do not have.
    pub fn check(self, model: &Model, condition: &Expr) -> Result<()> {
        let mut is_known = true;
        condition.for_each_reading(&mut |reading| is_known &= self.can_read(model, reading));
        if !is_known {
            let message = "the condition reads a block, a variable or a timer that this stage does not have";
            return Err(Error::Input(message.into()));
        }
        Ok(())
    }

    fn can_read(self, model: &Model, reading: &Term) -> bool {
        match *reading {
            Term::Is(block, _) => self.has_block(model, block),
            Term::Variable(id) => self.is_product() && self.has_block(model, model.variables[id].block),
            _ => self.has_timers(),
        }
    }

    pub fn is_product(self) -> bool {
        !matches!(self, Makeup::Nothing | Makeup::Block(_))
    }

    pub fn has_timers(self) -> bool {
        matches!(self, Makeup::TimedPlant | Makeup::TimedPlantAndSpecs)
    }
}
