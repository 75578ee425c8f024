//! The optimal decisions of a solved game, for all its states at once.
//!
//! A decision is optimal in a state if it keeps that state's promise and makes progress, so that any strategy which
//! takes only such decisions reaches a target in time.

use super::attractor::Arena;
use super::diagram::Set;
use super::encoding::Events;
use crate::engine::Choice;
use crate::error::Result;
use crate::model::Forcing;

/// A decision, and the states where it is optimal.
pub(super) struct Optimal {
    pub choice: Choice,
    pub states: Set,
}

/// One for each decision that the controller may ever have, waiting first. Takes the layers that [`Arena::solve`] gave.
pub(super) fn optimal_decisions(arena: &Arena, targets: &Set, layers: &[Set]) -> Result<Vec<Optimal>> {
    let encoding = &*arena.encoding;
    let nowhere = |choice| Optimal { choice, states: encoding.diagrams.empty() };
    let mut decisions: Vec<Optimal> = choices(arena).into_iter().map(nowhere).collect();

    // Unless events can repeat without a tick, whatever keeps the promise makes progress. Otherwise a decision must
    // lead to states that got theirs in an earlier round.
    let needs_rounds = encoding.model().may_repeat_at_once(|_| true).contains(&true);

    for (ticks, unwon) in layers.iter().enumerate() {
        let too_late = if ticks == 0 { &arena.states } else { &layers[ticks - 1] };
        let mut undecided = too_late.minus(targets)?;
        let mut pending = undecided.minus(unwon)?;
        let must_act = arena.must_act(too_late, &pending)?;

        // `undecided` is the states that are no target and have no decision yet, and `pending` those of them that
        // promise exactly these ticks. They all win, so some get a decision in each round.
        while !pending.is_empty() {
            let to_avoid = if needs_rounds { &undecided } else { unwon };
            let round = Round::new(arena, &pending, to_avoid, &must_act)?;

            let mut decided = Vec::new();
            for decision in &mut decisions {
                let states = round.optimal_for(decision.choice)?;
                decision.states = decision.states.or(&states)?;
                decided.push(states);
            }
            let decided = encoding.diagrams.union(decided)?;
            assert!(!decided.is_empty(), "a winning state has a decision that makes progress");

            undecided = undecided.minus(&decided)?;
            pending = pending.minus(&decided)?;
        }
    }
    Ok(decisions)
}

fn choices(arena: &Arena) -> Vec<Choice> {
    let mut choices = vec![Choice::Wait];
    choices.extend(arena.encoding.members(Events::Forcible).map(Choice::Force));
    if !arena.quiescent.is_empty() {
        choices.extend(arena.encoding.members(Events::AllButTick).map(Choice::Allow));
    }
    choices
}

/// Judges the decisions of some states that have the same promise.
struct Round<'a> {
    arena: &'a Arena,
    pending: &'a Set,
    /// Of those, the states where waiting is no decision, or where a tick would break the promise.
    must_act: &'a Set,
    /// Where any event other than `tick` may lead.
    good: Set,
    /// The pending states whose uncontrollable events all lead there.
    safe: Set,
}

impl<'a> Round<'a> {
    fn new(arena: &'a Arena, pending: &'a Set, to_avoid: &Set, must_act: &'a Set) -> Result<Self> {
        let good = arena.states.minus(to_avoid)?;
        let safe = arena.encoding.not_leading_into(to_avoid, Events::Uncontrollable, pending)?;
        Ok(Round { arena, pending, must_act, good, safe })
    }

    /// The pending states where a decision is optimal.
    fn optimal_for(&self, choice: Choice) -> Result<Set> {
        let Arena { encoding, forcing, quiescent, .. } = self.arena;
        match choice {
            Choice::Wait => self.safe.minus(self.must_act),
            Choice::Allow(event) => {
                let may_allow = quiescent.and(self.pending)?;
                encoding.leading_into(&self.good, Events::One(event), &may_allow)
            }
            Choice::Force(event) => {
                let may_force = if *forcing == Forcing::Weak { &self.safe } else { self.pending };
                encoding.leading_into(&self.good, Events::One(event), may_force)
            }
        }
    }
}
