//! Where the controller has which decisions in the timed reachability game.
//!
//! It is played on the states of the supervisor. At each, the controller takes one decision, which is a set of
//! transitions, and the plant picks any member of it. The supervisor is the model restricted to a set of states: it has
//! each transition whose two ends are in that set. An event is "uncontrollable" if it is neither `tick` nor
//! prohibitible.
//!
//! - *Wait*: `tick` and the uncontrollable events. There must be at least one of them, and the state must not be
//!   *preempted*, which is when the plant could tick and the supervisor does not.
//! - *Allow* one event of any kind. This is only for a *quiescent* state, where the plant can neither tick nor do an
//!   uncontrollable event.
//! - *Force* a forcible event. Under strong forcing that is the only outcome. Under weak forcing it beats only `tick`,
//!   and the uncontrollable events are outcomes too.

use super::sets::{Events, SetEncoding, StateSet};
use crate::error::Result;
use crate::model::{Forcing, TICK};
use std::rc::Rc;

pub(super) struct Arena<E: SetEncoding> {
    pub encoding: Rc<E>,
    /// Those of the supervisor, and maybe more. No uncontrollable event leads out of this set.
    pub states: E::Set,
    /// The part of `states` that questions are about, which no step leaves.
    pub reachable: E::Set,
    pub forcing: Forcing,
    /// The plant can neither tick nor do an uncontrollable event, so the controller may allow any one event.
    pub quiescent: E::Set,
    /// Waiting is no decision here: the state is preempted or quiescent.
    cannot_wait: E::Set,
    /// It is certain that no cycle consists of uncontrollable events alone.
    pub is_plant_acyclic: bool,
}

impl<E: SetEncoding> Arena<E> {
    pub fn new(encoding: Rc<E>, states: E::Set, reachable: E::Set, forcing: Forcing) -> Result<Self> {
        let plant_moves = encoding.union_over(Events::Uncontrollable, |event| encoding.plant_can(event))?;
        let quiescent = states.minus(&encoding.plant_can(TICK)?)?.minus(&plant_moves)?;
        let cannot_wait = preempted(&*encoding, &states)?.or(&quiescent)?;

        // This looks for cycles without `tick`, in each automaton alone. So it may see one where there is none.
        let model = encoding.model();
        let may_lie_on_cycle = model.may_repeat_at_once(|event| !model.events[event].prohibitible);
        let is_plant_acyclic = !may_lie_on_cycle.contains(&true);

        Ok(Arena { encoding, states, reachable, forcing, quiescent, cannot_wait, is_plant_acyclic })
    }

    /// The states of `among` where waiting fails whatever the uncontrollable events do: it is no decision there, or
    /// the tick leads into `too_late`.
    pub fn must_act(&self, too_late: &E::Set, among: &E::Set) -> Result<E::Set> {
        let ticks_too_late = self.encoding.leading_into(too_late, Events::One(TICK), among)?;
        ticks_too_late.or(&self.cannot_wait.and(among)?)
    }

    /// For those who need to know how many steps a win takes: the states of `among` that have a decision whose
    /// outcomes other than `tick` are all `won`.
    ///
    /// `not_won` is the complement of `won`, at least among the successors of `among`. `must_act` is what
    /// [`must_act`](Self::must_act) gives for these states, which is how the tick is judged.
    pub fn won_in_one_step(
        &self,
        among: &E::Set,
        won: &E::Set,
        not_won: &E::Set,
        must_act: &E::Set,
    ) -> Result<E::Set> {
        let encoding = &self.encoding;
        let by_forcing = encoding.leading_into(won, Events::Forcible, among)?;
        let by_waiting = among.minus(must_act)?;
        let by_allowing = encoding.leading_into(won, Events::AllButTick, &self.quiescent.and(among)?)?;

        // The uncontrollable events are outcomes of waiting, and of weak forcing.
        match self.forcing {
            Forcing::Strong => {
                let safe = encoding.not_leading_into(not_won, Events::Uncontrollable, &by_waiting)?;
                safe.or(&by_forcing)?.or(&by_allowing)
            }
            Forcing::Weak => {
                let safe = encoding.not_leading_into(
                    not_won,
                    Events::Uncontrollable,
                    &by_waiting.or(&by_forcing)?,
                )?;
                safe.or(&by_allowing)
            }
        }
    }
}

/// The states where the plant can tick, and the graph of just these states does not.
pub(super) fn preempted<E: SetEncoding>(encoding: &E, states: &E::Set) -> Result<E::Set> {
    let plant_ticks = states.and(&encoding.plant_can(TICK)?)?;
    plant_ticks.minus(&encoding.enabling(TICK, states)?)
}
