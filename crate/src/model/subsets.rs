//! Which blocks read which, and models made of some of the blocks. Expressions refer to blocks by place, so no
//! block can simply be taken out.

use super::{Action, Block, Expr, Extras, Model, Term, Transition, Variable, VariableId};

impl Block {
    /// Tells `visit` of each variable and location that the block's expressions read.
    pub fn for_each_reading(&self, visit: &mut impl FnMut(&Term)) {
        let Extras { actions, marked_when, invariant, .. } = &self.extras;
        let of_actions = actions
            .iter()
            .flat_map(|action| action.guard.iter().chain(action.updates.iter().map(|(_, value)| value)));
        of_actions.chain(marked_when).chain(invariant).for_each(|each| each.for_each_reading(visit));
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
        match *reading {
            Term::Is(block, _) => Some(block),
            Term::Variable(variable) => Some(self.variables[variable].block),
            _ => None,
        }
    }

    /// For each block, whether it is this one, or this one reads it, directly or through others.
    pub fn needed_by(&self, block: usize) -> Vec<bool> {
        let (mut needed, mut pending) = (vec![false; self.blocks.len()], vec![block]);
        while let Some(block) = pending.pop() {
            if !std::mem::replace(&mut needed[block], true) {
                self.blocks[block].for_each_reading(&mut |reading| pending.extend(self.owner(reading)));
            }
        }
        needed
    }

    /// All events and these blocks, which read no others. It has no problems.
    pub fn keeping(&self, is_kept: &[bool]) -> Model {
        let renumbering = Renumbering {
            blocks: places(is_kept.iter().copied()),
            variables: places(self.variables.iter().map(|variable| is_kept[variable.block])),
        };
        let blocks = self.blocks.iter().zip(is_kept).filter(|(_, is_kept)| **is_kept);
        let variables = self.variables.iter().filter(|variable| is_kept[variable.block]);
        Model {
            events: self.events.clone(),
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
        let mut is_read = false;
        for (_, other) in self.blocks.iter().enumerate().filter(|(other, _)| *other != spec) {
            other.for_each_reading(&mut |reading| is_read |= self.owner(reading) == Some(spec));
        }
        if !is_read {
            return self.keeping(&Vec::from_iter((0..self.blocks.len()).map(|block| block != spec)));
        }
        let mut relaxed = self.clone();
        let block = &mut relaxed.blocks[spec];
        block.mark_everywhere();
        let mut sure: Vec<_> = block
            .transitions
            .iter()
            .filter(|step| step.action.is_none())
            .map(|step| (step.from, step.event))
            .collect();
        sure.sort_unstable();
        for state in 0..block.states.len() {
            let unsure = block.alphabet.iter().filter(|&&event| sure.binary_search(&(state, event)).is_err());
            block.transitions.extend(unsure.map(|&event| Transition::plain(state, event, state)));
        }
        relaxed
    }
}

impl Block {
    pub fn mark_everywhere(&mut self) {
        self.marked.fill(true);
        self.extras.marked_when.clear();
    }
}

/// For each item, how many before it are kept.
fn places(is_kept: impl Iterator<Item = bool>) -> Vec<usize> {
    is_kept.scan(0, |count, is_kept| Some(std::mem::replace(count, *count + usize::from(is_kept)))).collect()
}

struct Renumbering {
    blocks: Vec<usize>,
    variables: Vec<usize>,
}

impl Renumbering {
    fn block(&self, mut block: Block) -> Block {
        let Extras { actions, marked_when, invariant, .. } = &mut block.extras;
        for Action { guard, updates } in actions {
            guard.iter_mut().for_each(|guard| *guard = self.expression(guard));
            for (variable, value) in updates {
                (*variable, *value) = (VariableId::new(self.variables[*variable]), self.expression(value));
            }
        }
        marked_when.iter_mut().chain(invariant).for_each(|each| *each = self.expression(each));
        block
    }

    fn expression(&self, old: &Expr) -> Expr {
        let (one, all) = (
            |part| self.expression(part),
            |parts: &[Expr]| parts.iter().map(|part| self.expression(part)).collect(),
        );
        Expr::new(match &**old {
            Term::Number(_) | Term::Truth(_) | Term::Elapsed(_) => return old.clone(),
            Term::Named(name, inner) => Term::Named(name.clone(), one(inner)),
            Term::Variable(variable) => Term::Variable(VariableId::new(self.variables[*variable])),
            Term::Is(block, location) => Term::Is(self.blocks[*block], *location),
            Term::Not(inner) => Term::Not(one(inner)),
            Term::Negate(inner) => Term::Negate(one(inner)),
            Term::All(parts) => Term::All(all(parts)),
            Term::Any(parts) => Term::Any(all(parts)),
            Term::Sum(parts) => Term::Sum(all(parts)),
            Term::Binary(operator, left, right) => Term::Binary(*operator, one(left), one(right)),
            Term::If(test, yes, no) => Term::If(one(test), one(yes), one(no)),
        })
    }
}
