//! The transitions of each block on each event, with neighbouring states that behave alike taken together. That keeps
//! the code of a long counter as short as that of two states.

use super::names::{MOST_NAMED_STATES, Names};
use crate::model::{DeadlineClock, Model, Transition};

/// A block that has an event in its alphabet.
pub(super) struct Participant {
    pub block: usize,
    /// In the order of their states. A state without the event is in none.
    pub stretches: Vec<Stretch>,
}

/// Neighbouring states of a block that treat an event alike.
pub(super) struct Stretch {
    /// Those of the first state, in the order of the text.
    pub moves: Vec<Transition>,
    pub last: usize,
    /// Each state moves as far as the first does, and not to the same place.
    pub is_relative: bool,
}

/// By event, and then in the order of the blocks.
pub(super) fn participants(model: &Model, names: &Names) -> Vec<Vec<Participant>> {
    let mut participants: Vec<Vec<Participant>> = model.events.iter().map(|_| Vec::new()).collect();
    for (index, block) in model.blocks.iter().enumerate() {
        for &event in &block.alphabet {
            participants[event].push(Participant { block: index, stretches: Vec::new() });
        }

        // A state with a name is reached by that name, so only those without are counted through.
        let may_count = !names.has_named_states(index);
        let Some(clock) = block.extras.deadline else {
            add_states(&mut participants, block.transitions.clone(), may_count);
            continue;
        };

        // Past the states that may have names, each further tick only makes the last stretch of each event longer.
        let short = DeadlineClock { ticks: clock.ticks.min(MOST_NAMED_STATES as u32), ..clock };
        add_states(&mut participants, short.transitions(), may_count);
        for &event in &block.alphabet {
            if let Some(stretch) = participants[event].last_mut().and_then(|own| own.stretches.last_mut()) {
                stretch.last += (clock.ticks - short.ticks) as usize;
            }
        }
    }
    participants
}

/// Takes the transitions of the block that is the last participant of each of their events.
fn add_states(participants: &mut [Vec<Participant>], mut transitions: Vec<Transition>, may_count: bool) {
    transitions.sort_by_key(|step| (step.event, step.from));
    for moves in transitions.chunk_by(|one, other| one.event == other.event && one.from == other.from) {
        if let Some(participant) = participants[moves[0].event].last_mut() {
            participant.add_state(moves, may_count);
        }
    }
}

impl Participant {
    /// Takes the moves of a state that is later than all so far.
    fn add_state(&mut self, moves: &[Transition], may_count: bool) {
        if let Some(last) = self.stretches.last_mut()
            && last.absorb(moves, may_count)
        {
            return;
        }
        self.stretches.push(Stretch { moves: moves.to_vec(), last: moves[0].from, is_relative: false });
    }
}

impl Stretch {
    pub fn first(&self) -> usize {
        self.moves[0].from
    }

    /// Whether a move of the first state stands for a move of the same length from each of the states.
    pub fn keeps_distance(&self) -> bool {
        self.is_relative || self.first() == self.last
    }

    /// Takes in a state if it is the next, and is alike.
    fn absorb(&mut self, moves: &[Transition], may_count: bool) -> bool {
        if moves[0].from != self.last + 1 || moves.len() != self.moves.len() {
            return false;
        }

        let mut is_fixed = !self.is_relative;
        let mut is_relative = self.keeps_distance();
        for (own, other) in self.moves.iter().zip(moves) {
            if own.action != other.action {
                return false;
            }
            let goes_as_far = own.to + other.from == other.to + own.from;
            is_fixed &= own.to == other.to;
            is_relative &= goes_as_far && (may_count || own.to == own.from);
        }
        if !is_fixed && !is_relative {
            return false;
        }

        self.last += 1;
        self.is_relative = is_relative;
        true
    }
}
