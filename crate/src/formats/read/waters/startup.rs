//! Several initial states: the plant `Startup` chooses among them before anything else happens.

use super::blocks::{add_on_line, stateless_block};
use crate::formats::logic::number;
use crate::model::{Action, Event, EventId, Expr, Model, Operator, Role, Term, Transition, VariableId};

pub(super) enum Choice {
    /// A block, and its initial states.
    State(usize, Vec<usize>),
    /// A variable, and its initial values with their names.
    Value(VariableId, Vec<(String, i64)>),
}

/// Adds the block, which has every event that is in use. `fresh` gives a name that no event has.
pub(super) fn add(
    model: &mut Model,
    name: String,
    choices: &[(String, Choice)],
    mut fresh: impl FnMut(&str) -> String,
) {
    let mut startup = stateless_block(name, Role::Plant);
    startup.extras.is_stateless = false;
    startup.states =
        choices.iter().map(|(name, _)| format!("choose.{name}")).chain(["done".to_owned()]).collect();
    let done = choices.len();
    startup.marked = (0..=done).map(|state| state == done).collect();
    let mut used: Vec<EventId> =
        model.blocks.iter().flat_map(|block| block.alphabet.iter().copied()).collect();
    used.sort_unstable();
    used.dedup();
    startup.transitions.extend(used.iter().map(|&event| Transition::plain(done, event, done)));
    startup.alphabet = used;
    for (stage, (subject, choice)) in choices.iter().enumerate() {
        let mut declare = |model: &mut Model, option: &str| {
            let name = fresh(&format!("{}.{subject}.{option}", startup.name));
            model.events.push(Event { prohibitible: true, ..Event::named(&name) });
            let event = EventId::new(model.events.len() - 1);
            startup.alphabet.push(event);
            startup.transitions.push(Transition::plain(stage, event, stage + 1));
            event
        };
        match choice {
            Choice::State(place, states) => {
                for &state in states {
                    let option = model.blocks[*place].states[state].clone();
                    let (event, block) = (declare(model, &option), &mut model.blocks[*place]);
                    block.alphabet.push(event);
                    block.transitions.push(Transition::plain(block.initial, event, state));
                }
            }
            Choice::Value(variable, values) => {
                for (option, value) in values {
                    let event = declare(model, option);
                    let action = Action { guard: None, updates: vec![(*variable, number(*value))] };
                    add_on_line(&mut model.blocks[model.variables[*variable].block], event, action);
                }
            }
        }
    }
    let is_done = Expr::new(Term::Is(model.blocks.len(), done as u32));
    for invariant in model.blocks.iter_mut().filter_map(|block| block.extras.invariant.as_mut()) {
        *invariant = Expr::new(Term::Binary(Operator::Implies, is_done.clone(), invariant.clone()));
    }
    model.blocks.push(startup);
}
