//! What a set of steps does to each variable, taken alone.

use super::relation::Move;
use super::store::{BOTTOM, Id, Store, value_level_at, variable_at};
use crate::budget::Room;
use crate::error::Result;

pub(crate) struct Effect {
    pub variable: usize,
    /// How many values it has.
    pub size: u32,
    /// Those of the steps that test the variable or its change.
    pub moves: Vec<Move>,
    /// Some step may leave it as it is.
    pub may_keep: bool,
}

impl Store {
    /// For each variable that the steps test, from the top down.
    pub fn effects(&mut self, steps: Id, room: &mut Room) -> Result<Vec<Effect>> {
        let mut effects = Vec::new();
        let mut rest = vec![steps];

        // `rest` is all that is left of the steps below the variables so far. Each round takes its topmost variable.
        while let Some(top) = rest.iter().map(|&node| self.level(node)).min()
            && top != BOTTOM
        {
            self.spend(rest.len())?;
            let level = value_level_at(top);
            let mut moves = Vec::new();
            for &node in &rest {
                if self.level(node) <= level + 1 {
                    self.add_moves(&mut moves, node, level, room)?;
                }
            }

            rest.retain(|&node| self.level(node) > level + 1);
            let may_keep = !rest.is_empty() || moves.iter().any(Move::keeps_value);
            room.reserve(&mut rest, moves.len())?;
            rest.extend(moves.iter().map(|each| each.next));
            rest.sort_unstable();
            rest.dedup();

            let size = self.sizes[level as usize];
            room.push(&mut effects, Effect { variable: variable_at(level), size, moves, may_keep })?;
        }
        Ok(effects)
    }
}
