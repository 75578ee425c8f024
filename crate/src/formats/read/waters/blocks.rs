//! Builds the blocks of the model that a module becomes.

use crate::expression::simplify::all;
use crate::model::{Action, Block, EventId, Expr, Extras, Model, Role, Transition};

/// With no states of its own.
pub(super) fn stateless_block(name: String, role: Role) -> Block {
    Block {
        name,
        role,
        states: vec![String::new()],
        initial: 0,
        marked: vec![true],
        alphabet: Vec::new(),
        transitions: Vec::new(),
        extras: Extras { is_stateless: true, ..Extras::default() },
    }
}

pub(super) fn add_transition(block: &mut Block, mut transition: Transition, mut action: Action) {
    action.guard = action.guard.filter(|guard| !guard.is(true));
    if action != Action::default() {
        // Transitions that follow one another with the same action share it.
        let actions = &mut block.extras.actions;
        if actions.last() != Some(&action) {
            actions.push(action);
        }
        transition.action = Some(actions.len() as u32 - 1);
    }
    block.transitions.push(transition);
}

/// An `on` line, which is a self-loop at every state.
pub(super) fn add_on_line(block: &mut Block, event: EventId, action: Action) {
    block.extras.has_on_lines = true;
    if let Err(place) = block.alphabet.binary_search(&event) {
        block.alphabet.insert(place, event);
    }
    for state in 0..block.states.len() {
        add_transition(block, Transition::plain(state, event, state), action.clone());
    }
}

/// Joins a condition to the block's invariant.
pub(super) fn add_invariant(block: &mut Block, condition: Expr) {
    let invariant = match block.extras.invariant.take() {
        Some(earlier) => all([earlier, condition]),
        None => all([condition]),
    };
    if !invariant.is(true) {
        block.extras.invariant = Some(invariant);
    }
}

/// The events that some block has, in order.
pub(super) fn events_in_use(model: &Model) -> Vec<EventId> {
    let mut events: Vec<EventId> = model.blocks.iter().flat_map(|block| &block.alphabet).copied().collect();
    events.sort_unstable();
    events.dedup();
    events
}
