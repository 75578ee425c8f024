//! The optimal decisions of a solved game, for all its states at once.
//!
//! A decision is optimal in a state if it keeps that state's promise and makes progress, so that any strategy which
//! takes only such decisions reaches a target in time.
//!
//! Unless events can repeat without a tick, whatever keeps the promise makes progress. Otherwise the states of one
//! promise get their decisions in *rounds*. In a short round, every outcome leads to a state of an earlier one, so the
//! strategy takes the fewest steps. But that takes a round for each step of the longest play, through large sets that
//! count those steps. So where there would be many, the rounds are long: only the [cut events](super::cuts) must lead to
//! an earlier round. The others are *free* to stay within the round, which they cannot do for ever.

use super::attractor::Arena;
use super::cuts::cut_events;
use super::encoding::Encoding;
use super::kernel::{Direction, Relation, Set};
use crate::engine::Choice;
use crate::error::Result;
use crate::memo::Memo;
use crate::model::{EventId, Forcing};
use crate::symbolic::sets::{Events, SetEncoding};

/// The rounds of one promise are short if their number, times that of the decisions, is no more than this. The
/// models of the unit tests are too small to get long rounds that way.
const MOST_JUDGEMENTS: usize = if cfg!(test) { 0 } else { 2_000 };

/// A decision, and the states where it is optimal.
pub(super) struct Optimal {
    pub choice: Choice,
    pub states: Set,
}

/// One for each decision that the controller may ever have, waiting first. The targets are where the goal can occur, and
/// the layers are those that [`Arena::solve`] gave for them.
pub(super) fn optimal_decisions(
    arena: &Arena,
    goal: EventId,
    targets: &Set,
    layers: &[Set],
) -> Result<Vec<Optimal>> {
    let encoding = &*arena.encoding;
    let nowhere = |choice| Optimal { choice, states: encoding.diagrams.empty() };
    let mut decisions: Vec<Optimal> = choices(arena).into_iter().map(nowhere).collect();
    let needs_rounds = encoding.model().may_repeat_at_once(|_| true).contains(&true);
    let cuts = Memo::default();

    for (ticks, unwon) in layers.iter().enumerate() {
        let too_late = if ticks == 0 { &arena.states } else { &layers[ticks - 1] };
        let pending = too_late.minus(targets)?.minus(unwon)?;
        if pending.is_empty() {
            continue;
        }
        let mut layer = Layer { arena, unwon, must_act: arena.must_act(too_late, &pending)?, pending };

        if !needs_rounds {
            layer.round(layer.pending.clone(), unwon)?.judge(&mut decisions)?;
        } else if let Some(rounds) = layer.short_rounds(MOST_JUDGEMENTS / decisions.len())? {
            for round in rounds {
                round.judge(&mut decisions)?;
            }
        } else {
            let cuts = cuts.get((), || Cuts::new(encoding, goal))?;
            // The pending states all win, so some get a decision in each round.
            while !layer.pending.is_empty() {
                layer.long_round(&cuts)?.judge(&mut decisions)?;
            }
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

/// The cut events, and the backward relations that long rounds need.
struct Cuts {
    /// By event.
    is_cut: Vec<bool>,
    cut_uncontrollable: Relation,
    free_uncontrollable: Relation,
    free_forcible: Relation,
    free: Relation,
}

impl Cuts {
    fn new(encoding: &Encoding, goal: EventId) -> Result<Self> {
        let is_cut = cut_events(encoding, goal)?;
        let backward = |events, are_cut| {
            let chosen = encoding.members(events).filter(|&event| is_cut[event] == are_cut);
            encoding.diagrams.relation(chosen.map(|event| &encoding.events[event].steps), Direction::Backward)
        };
        Ok(Cuts {
            cut_uncontrollable: backward(Events::Uncontrollable, true)?,
            free_uncontrollable: backward(Events::Uncontrollable, false)?,
            free_forcible: backward(Events::Forcible, false)?,
            free: backward(Events::AllButTick, false)?,
            is_cut,
        })
    }
}

/// The states that have one promise.
struct Layer<'a> {
    arena: &'a Arena,
    /// The states that cannot keep it.
    unwon: &'a Set,
    /// Those that have it, are no target, and have been in no round yet.
    pending: Set,
    /// Of those, the states where waiting is no decision, or where a tick would break the promise.
    must_act: Set,
}

impl<'a> Layer<'a> {
    /// A round in which no event may lead into `to_avoid`.
    fn round(&self, states: Set, to_avoid: &Set) -> Result<Round<'a>> {
        let arena = self.arena;
        let safe = arena.encoding.not_leading_into(to_avoid, Events::Uncontrollable, &states)?;
        let good = arena.states.minus(to_avoid)?;
        Ok(Round {
            arena,
            states,
            safe,
            must_act: self.must_act.clone(),
            after_cut: good.clone(),
            after_free: good,
            is_cut: &[],
        })
    }

    /// All of them, or `None` if there are more than `most`.
    fn short_rounds(&self, most: usize) -> Result<Option<Vec<Round<'a>>>> {
        let mut pending = self.pending.clone();
        let mut rounds = Vec::new();
        while !pending.is_empty() {
            if rounds.len() == most {
                return Ok(None);
            }
            let undecided = pending.or(self.unwon)?;
            let decided = self.arena.states.minus(&undecided)?;
            let won = self.arena.won_in_one_step(&pending, &decided, &undecided, &self.must_act)?;
            pending = pending.minus(&won)?;
            rounds.push(self.round(won, &undecided)?);
        }
        Ok(Some(rounds))
    }

    /// The next one. Its states are no longer pending.
    fn long_round<'b>(&mut self, cuts: &'b Cuts) -> Result<Round<'b>>
    where
        'a: 'b,
    {
        let Arena { encoding, states, .. } = self.arena;
        let decided = states.minus(self.unwon)?.minus(&self.pending)?;
        let may_lose = encoding.leading_into(self.unwon, Events::Uncontrollable, &self.pending)?;
        let exposed = may_lose.or(&self.pending.image(&cuts.cut_uncontrollable, &self.pending)?)?;

        let won = self.won_by_free_events(cuts, &decided, &exposed)?;
        assert!(!won.is_empty(), "a winning state has a decision that makes progress");
        self.pending = self.pending.minus(&won)?;

        let mut round: Round<'b> = self.round(won, &self.pending.or(self.unwon)?)?;
        round.safe = round.safe.minus(&exposed)?;
        Ok(Round { after_cut: decided, is_cut: &cuts.is_cut, ..round })
    }

    /// The pending states from which the controller gets into `decided` by free events, and then by any one event. In
    /// `exposed`, an uncontrollable event that is not free leads elsewhere.
    ///
    /// This is the fixed point of [`Arena::solve`] for one layer, in a plant that is known to have no cycle.
    fn won_by_free_events(&self, cuts: &Cuts, decided: &Set, exposed: &Set) -> Result<Set> {
        let Arena { encoding, forcing, quiescent, .. } = self.arena;
        let pending = &self.pending;
        let quiescent = quiescent.and(pending)?;
        let forced_out = encoding.leading_into(decided, Events::Forcible, pending)?;
        let mut won = encoding.leading_into(decided, Events::AllButTick, &quiescent)?;

        // All of `won` is in the answer. Each round but the last adds to it.
        loop {
            let mut stuck = self.must_act.clone();
            let mut attracted = won.closure(&cuts.free, &quiescent)?;
            if *forcing == Forcing::Strong {
                attracted = attracted.or(&forced_out)?.closure(&cuts.free_forcible, pending)?;
            } else {
                stuck = stuck.minus(&forced_out)?.minus(&attracted.image(&cuts.free_forcible, pending)?)?;
            }

            let unwon = pending.minus(&attracted)?;
            let not_yet = stuck.or(exposed)?.and(&unwon)?.closure(&cuts.free_uncontrollable, &unwon)?;
            let next = pending.minus(&not_yet)?;
            if next == won {
                return Ok(won);
            }
            won = next;
        }
    }
}

/// Some states that get their decisions together.
struct Round<'a> {
    arena: &'a Arena,
    states: Set,
    /// Of those, the states whose uncontrollable events all lead where they may.
    safe: Set,
    must_act: Set,
    /// Where a cut event may lead, and where any other but `tick` may.
    after_cut: Set,
    after_free: Set,
    /// By event. Empty where that makes no difference.
    is_cut: &'a [bool],
}

impl Round<'_> {
    /// Adds its states to the decisions that are optimal there.
    fn judge(&self, decisions: &mut [Optimal]) -> Result<()> {
        let may_allow = self.arena.quiescent.and(&self.states)?;
        let may_force = if self.arena.forcing == Forcing::Weak { &self.safe } else { &self.states };
        for decision in decisions {
            let states = match decision.choice {
                Choice::Wait => self.safe.minus(&self.must_act)?,
                Choice::Allow(event) => self.making_progress(event, &may_allow)?,
                Choice::Force(event) => self.making_progress(event, may_force)?,
            };
            decision.states = decision.states.or(&states)?;
        }
        Ok(())
    }

    /// The states of `among` from which an event leads where it may.
    fn making_progress(&self, event: EventId, among: &Set) -> Result<Set> {
        let is_cut = self.is_cut.get(event.index()) == Some(&true);
        let good = if is_cut { &self.after_cut } else { &self.after_free };
        self.arena.encoding.leading_into(good, Events::One(event), among)
    }
}
