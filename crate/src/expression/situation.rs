//! What an expression reads.

use super::VariableId;

/// A state, by what it is.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Situation {
    /// By block.
    pub locations: Vec<u32>,
    /// By variable.
    pub values: Vec<i32>,
    /// By event: the ticks for which it has been defined, counted no further than its bounds can tell apart.
    pub elapsed: Vec<u32>,
}

/// One number of a state with its timers left aside.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Coordinate {
    /// Of a block, by its place in the model.
    Location(usize),
    Variable(VariableId),
}

impl Coordinate {
    pub fn value(self, situation: &Situation) -> i64 {
        match self {
            Coordinate::Location(block) => situation.locations[block].into(),
            Coordinate::Variable(variable) => situation.values[variable].into(),
        }
    }
}

impl Situation {
    /// The value must be in the coordinate's range.
    pub fn set(&mut self, coordinate: Coordinate, value: i64) {
        match coordinate {
            Coordinate::Location(block) => self.locations[block] = value as u32,
            Coordinate::Variable(variable) => self.values[variable] = value as i32,
        }
    }

    /// All of it as one flat list.
    pub fn numbers(&self) -> impl Iterator<Item = u32> {
        let values = self.values.iter().map(|&value| value as u32);
        self.locations.iter().chain(&self.elapsed).copied().chain(values)
    }

    /// The situation of the same model that has these [`numbers`](Self::numbers).
    pub fn with_numbers(&self, numbers: &[u32]) -> Situation {
        let (locations, rest) = numbers.split_at(self.locations.len());
        let (elapsed, values) = rest.split_at(self.elapsed.len());
        Situation {
            locations: locations.to_vec(),
            values: values.iter().map(|&value| value as i32).collect(),
            elapsed: elapsed.to_vec(),
        }
    }
}
