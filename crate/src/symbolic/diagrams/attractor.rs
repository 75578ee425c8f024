//! Solves the timed reachability game: from which states can the controller make the plant reach a target, and within
//! how many ticks at worst?
//!
//! The game and its terms are in [`arena`](crate::symbolic::arena).
//!
//! Let `W(k)` be the states from which the controller can reach a target in finitely many steps, at most `k` of them
//! ticks, and let `W(-1)` be empty. Then `W(k)` is the least set `X` with
//!
//! ```text
//! X = targets
//!   ∪ { may wait, its tick (if any) leads into W(k-1), and all its uncontrollable events lead into X }
//!   ∪ { quiescent, and some event leads into X }
//!   ∪ { some forcible event leads into X; under weak forcing, all its uncontrollable events do too }
//! ```
//!
//! The code keeps the complements: layer `k` is `states − W(k)`, the states that are still *unwon* with `k` ticks.
//! The layers shrink, and the last one holds the states that lose with any number of ticks. The worst case of any other
//! state is the number of layers that have it.
//!
//! Iterating that equation would take a round for each step of the longest play. So within a layer, whole chains of
//! steps are taken as one closure: the controller's in [`Arena::attract`], and the plant's in [`Arena::solve_layer`],
//! unless the plant may go round a cycle without a tick. Then its steps are taken one in each round.
//!
//! The last argument of `image`, `closure` and `leading_into` is the set to which the states that they find are
//! cut. A closure also keeps the states that it starts from. Under a backward relation, all three find predecessors.
//!
//! Every set here is a [`Set`], which keeps its own nodes alive. Garbage collection needs no care in this file.

use super::encoding::Encoding;
use super::kernel::Set;
use crate::error::Result;
use crate::model::Forcing;
use crate::symbolic::sets::{Events, SetEncoding};

pub(super) type Arena = crate::symbolic::arena::Arena<Encoding>;

impl Arena {
    /// The layers: for each number of ticks from 0, the states that cannot promise so few. Each is a proper subset of
    /// the one before. Of the [reachable](Self::reachable) states, the last holds just those that lose, if any. The
    /// targets are among `states`.
    pub fn solve(&self, targets: &Set) -> Result<Vec<Set>> {
        // Under weak forcing: the unwon states where a forcible event leads to a won state. Under strong forcing such a
        // state is won at once, and this stays empty.
        let mut can_force_win = self.encoding.diagrams.empty();

        // With no tick to spend, every state is too late to tick into.
        let others = self.states.minus(targets)?;
        let unwon = self.attract(&self.states, &others, &mut can_force_win)?;
        let mut layers = vec![self.solve_layer(&unwon, &self.states, &mut can_force_win)?];

        // What is won with k ticks is won with k + 1, so each layer starts from the one before. It depends on nothing
        // else, so once a layer repeats, all later ones would. Until then they shrink, so this ends.
        while let Some(previous) = layers.last()
            && !previous.is_empty()
        {
            let next = self.solve_layer(previous, previous, &mut can_force_win)?;
            if next == *previous {
                break;
            }
            // No step leaves the reachable states, so the same holds for those alone, and the others may need far more
            // ticks. Finding that out costs about as much as a layer, so it is done ever more seldom.
            if layers.len().is_power_of_two() && !previous.minus(&next)?.intersects(&self.reachable)? {
                break;
            }
            layers.push(next);
        }
        Ok(layers)
    }

    /// Layer `k`. `too_late` is the complement of `W(k-1)`, into which a tick must not lead. `unwon` is where to start:
    /// all states outside it are known to be in `W(k)`, and [`attract`](Self::attract) has been applied to them.
    ///
    /// Call an unwon state *stuck* if it must act and has no forcible event into a won state. One that is not stuck can
    /// wait or weakly force, and that is good as far as the tick or the forced event goes. So it wins as soon as all
    /// its uncontrollable events lead to won states.
    fn solve_layer(&self, unwon: &Set, too_late: &Set, can_force_win: &mut Set) -> Result<Set> {
        let uncontrollable = self.encoding.backward(Events::Uncontrollable)?;
        let mut unwon = unwon.clone();
        let mut stuck = self.must_act(too_late, &unwon)?;

        // Invariant: all states outside `unwon` are in `W(k)`, and the controller cannot add to them by its own steps
        // alone. After the first line of a round, `stuck` is exactly the stuck states.
        //
        // A round that does not return takes at least one state out of `unwon`, so this ends. When none can be taken
        // out, the won states satisfy the equation, and so they are all of `W(k)`.
        loop {
            stuck = stuck.minus(can_force_win)?;

            // The states that this round cannot show to win.
            let not_yet = if self.is_plant_acyclic {
                // Those from which the plant can get to a stuck state, through unwon ones. From any other, its events
                // meet no stuck state and must run out, so by induction on their number that state wins.
                stuck.closure(&uncontrollable, &unwon)?
            } else {
                // The plant might go round a cycle of unwon states for ever, so only one step is certain. This is the
                // stuck states, and those with an uncontrollable event to any unwon state.
                stuck.or(&unwon.image(&uncontrollable, &unwon)?)?
            };
            if not_yet == unwon {
                return Ok(unwon);
            }

            unwon = self.attract(&unwon, &not_yet, can_force_win)?;

            // If the controller added nothing, the same states are stuck, and another round would only find the same
            // closure. Under weak forcing that does not follow, since `can_force_win` may have grown.
            if unwon == not_yet && self.is_plant_acyclic && self.forcing == Forcing::Strong {
                return Ok(unwon);
            }
            stuck = stuck.and(&unwon)?;
        }
    }

    /// The controller's attractor. Takes the states that were unwon when it last ran, and those that still are.
    /// Returns the latter without the states from which the controller gets into a won one by steps that have no
    /// rival: strongly forced events, and events allowed in a quiescent state. No tick passes in those.
    ///
    /// A weakly forced event does have rivals, so it wins nothing here. It only brings `can_force_win` up to date.
    fn attract(&self, unwon_before: &Set, unwon: &Set, can_force_win: &mut Set) -> Result<Set> {
        let forcible = self.encoding.backward(Events::Forcible)?;
        let quiescent = self.quiescent.and(unwon)?;

        // The latest gains would do as a start. But the closure of all that is won, within a set that never changes,
        // finds more of its work in the cache.
        let among = if self.forcing == Forcing::Strong { &self.states } else { unwon_before };
        let mut won = among.minus(unwon)?;

        // A chain may mix the two kinds of steps, so their closures alternate. After the first, `won` is closed under
        // strong forcing; if the second adds nothing, it is closed under both. Otherwise it has grown, so this ends.
        loop {
            if self.forcing == Forcing::Strong {
                won = won.closure(&forcible, among)?;
            }
            if quiescent.is_empty() {
                break;
            }

            let allowed = self.encoding.backward(Events::AllButTick)?;
            let with_allowed = won.closure(&allowed, &quiescent)?;
            if with_allowed == won {
                break;
            }
            won = with_allowed;
        }

        let still_unwon = among.minus(&won)?;
        if self.forcing == Forcing::Weak {
            let could_before = can_force_win.and(&still_unwon)?;
            let can_now = won.image(&forcible, &still_unwon)?;
            *can_force_win = could_before.or(&can_now)?;
        }
        Ok(still_unwon)
    }
}
