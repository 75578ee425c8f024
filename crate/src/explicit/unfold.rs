//! A block with variables or guards as a plain automaton that can stand in for it.
//!
//! That is its product with the blocks that it reads. They refuse only what they refuse in the model anyway, and
//! their marking is left out, so the model behaves as before.

use super::built::{Built, Content};
use super::synthesis;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::model::{Action, EventId, Model, Role, Stepper, Transition};
use crate::text::grouped;
use std::rc::Rc;

/// A block may count without end and leave it to others to stop it, so this must not take all memory to refuse.
const MOST_STATES: usize = 1_000_000;

pub(crate) fn unfold(model: &Model, index: usize, budget: &Budget) -> Result<Built> {
    let needed = model.needed_by(index);
    let mut part = model.keeping(&needed);
    let own = needed[..index].iter().filter(|&&is| is).count();
    for event in &mut part.events {
        event.bounds = None;
    }

    for (place, block) in part.blocks.iter_mut().enumerate() {
        block.role = Role::Plant;
        if place != own {
            block.mark_everywhere();
        }
    }

    let heard = part.in_plant();
    let block = &mut part.blocks[own];
    if let Some(invariant) = block.extras.invariant.take() {
        // Where it fails, the automaton is stuck and not marked, and so no supervisor goes there.
        debug_assert!(
            block.extras.is_stateless && block.alphabet.is_empty(),
            "only a requirement has an invariant"
        );
        block.alphabet = EventId::below(heard.len()).filter(|&event| heard[event]).collect();
        let guarded = |&event| Transition { from: 0, event, to: 0, action: Some(0) };
        block.transitions = block.alphabet.iter().map(guarded).collect();
        block.extras.actions = vec![Action { guard: Some(invariant.clone()), updates: Vec::new() }];
        block.extras.marked_when.push(invariant);
    }

    let product =
        synthesis::activity_graph(&part, &budget.side(MOST_STATES)).map_err(|error| match error {
            Error::StateLimit { limit } => Error::TooLarge(format!(
                "this format has no variables or guards, and without them `{}` has more than {} states: \
             export it as .tdes, or export the supervisor",
                model.blocks[index].name,
                grouped(limit)
            )),
            other => other,
        })?;
    Built::new(Rc::new(Stepper::new(Rc::new(part))), Content::Product(Box::new(product)), budget)
}
