//! Which blocks read which, and models made of some of the blocks. Expressions refer to blocks by place, so no
//! block can simply be taken out.

use super::{Action, Block, Expr, Extras, Model, Term, Transition, Variable, VariableId};

impl Block {
    /// Tells `visit` of each variable and location that the block's expressions read.
    pub fn for_each_reading(&self, visit: &mut impl FnMut(&Term)) {
        for expression in self.expressions() {
            expression.for_each_reading(visit);
        }
    }

    pub fn mark_everywhere(&mut self) {
        self.marked.fill(true);
        self.extras.marked_when.clear();
    }

    /// Adds a loop, as the last choice, wherever the block might refuse an event of its alphabet.
    pub(super) fn accept_every_event(&mut self) {
        if let Some(deadline) = &mut self.extras.deadline {
            deadline.is_binding = false;
        }

        let unguarded = self.transitions.iter().filter(|step| step.action.is_none());
        let mut accepted: Vec<_> = unguarded.map(|step| (step.from, step.event)).collect();
        accepted.sort_unstable();

        for state in 0..self.states.len() {
            for &event in &self.alphabet {
                if accepted.binary_search(&(state, event)).is_err() {
                    self.transitions.push(Transition::plain(state, event, state));
                }
            }
        }
    }
}

impl Model {
    /// Whether the block at this place is more than a plain automaton.
    pub fn is_extended(&self, block: usize) -> bool {
        let Extras { is_stateless, actions, marked_when, invariant, .. } = &self.blocks[block].extras;
        *is_stateless
            || !(actions.is_empty() && marked_when.is_empty() && invariant.is_none())
            || self.variables_of(block).next().is_some()
    }

    /// The place of the block whose state or variable a reading is of.
    pub fn owner(&self, reading: &Term) -> Option<usize> {
        reading.coordinate().map(|coordinate| coordinate.block(self))
    }

    /// For each block, whether it is this one, or this one reads it, directly or through others.
    pub fn needed_by(&self, block: usize) -> Vec<bool> {
        self.needed_by_all(vec![block])
    }

    /// The same for several blocks together.
    pub fn needed_by_all(&self, mut pending: Vec<usize>) -> Vec<bool> {
        let mut needed = vec![false; self.blocks.len()];
        while let Some(block) = pending.pop() {
            if !needed[block] {
                needed[block] = true;
                self.blocks[block].for_each_reading(&mut |reading| pending.extend(self.owner(reading)));
            }
        }
        needed
    }

    /// All events and these blocks, which read no others. It has no problems, and a start only if that reads no others.
    pub fn keeping(&self, is_kept: &[bool]) -> Model {
        let renumbering = Renumbering {
            blocks: places(is_kept.iter().copied()),
            variables: places(self.variables.iter().map(|variable| is_kept[variable.block])),
        };
        let blocks = self.blocks.iter().zip(is_kept).filter(|(_, is_kept)| **is_kept);
        let variables = self.variables.iter().filter(|variable| is_kept[variable.block]);
        let mut start = self.start.as_ref();
        if let Some(condition) = start {
            condition.for_each_reading(&mut |reading| {
                start.take_if(|_| self.owner(reading).is_some_and(|block| !is_kept[block]));
            });
        }
        Model {
            events: self.events.clone(),
            start: start.map(|condition| renumbering.expression(condition)),
            blocks: blocks.map(|(block, _)| renumbering.block(block.clone())).collect(),
            variables: variables
                .map(|old| Variable { block: renumbering.blocks[old.block], ..old.clone() })
                .collect(),
            tick_microseconds: self.tick_microseconds,
            ..Model::default()
        }
    }

    /// The model in which a spec demands nothing. If another block reads it, it still moves where it can.
    pub fn relaxing(&self, spec: usize) -> Model {
        if !self.is_read_by_others(spec) {
            let is_kept: Vec<bool> = (0..self.blocks.len()).map(|block| block != spec).collect();
            return self.keeping(&is_kept);
        }
        let mut relaxed = self.clone();
        relaxed.blocks[spec].mark_everywhere();
        relaxed.blocks[spec].accept_every_event();
        relaxed
    }

    fn is_read_by_others(&self, block: usize) -> bool {
        let mut is_read = false;
        for other in (0..self.blocks.len()).filter(|&other| other != block) {
            self.blocks[other].for_each_reading(&mut |reading| is_read |= self.owner(reading) == Some(block));
        }
        is_read
    }
}

/// For each item, how many before it are kept.
fn places(is_kept: impl Iterator<Item = bool>) -> Vec<usize> {
    let mut places = Vec::new();
    let mut count = 0;
    for is_kept in is_kept {
        places.push(count);
        count += usize::from(is_kept);
    }
    places
}

/// The new places, by the old ones.
struct Renumbering {
    blocks: Vec<usize>,
    variables: Vec<usize>,
}

impl Renumbering {
    fn block(&self, mut block: Block) -> Block {
        let Extras { actions, marked_when, invariant, .. } = &mut block.extras;
        for Action { guard, updates } in actions {
            if let Some(guard) = guard {
                *guard = self.expression(guard);
            }
            for (variable, value) in updates {
                *variable = self.variable(*variable);
                *value = self.expression(value);
            }
        }
        for condition in marked_when.iter_mut().chain(invariant) {
            *condition = self.expression(condition);
        }
        block
    }

    fn variable(&self, old: VariableId) -> VariableId {
        VariableId::new(self.variables[old])
    }

    fn expression(&self, old: &Expr) -> Expr {
        Expr::new(match **old {
            Term::Number(_) | Term::Truth(_) | Term::Elapsed(_) => return old.clone(),
            Term::Variable(variable) => Term::Variable(self.variable(variable)),
            Term::Is(block, location) => Term::Is(self.blocks[block], location),
            _ => old.map_operands(|operand| self.expression(operand)),
        })
    }
}
