//! The safe states: the largest set that is controllable and nonblocking, reachable or not.
//!
//! They are found backwards, in rounds that each remove some states. A state stays in a round of control if it is
//! *harmless*, which is when all its uncontrollable events lead to states that stay, and a wait through harmless states
//! leads from it to one that need not tick: the plant cannot, a forcible event leads to a state that stays, or the tick
//! changes nothing.
//!
//! Taking "stays" to mean "was there before the round" would be right, but slow. Where the controller can force its way
//! round a cycle while time runs out, each round would remove only one turn of that cycle. So along the steps that
//! [make progress](super::progress), a round is a least fixed point: it keeps only what is shown to stay. No endless run
//! is made of those steps, so that removes no safe state, whichever way the clocks are ranked.

use super::encoding::ZoneEncoding;
use super::federation::Federation;
use super::fixpoint::Fixpoint;
use super::growing::Growing;
use super::moves::Moves;
use super::place::Arrival;
use super::product::locate;
use super::progress::{Advance, Progress, Ranking, postorder};
use super::rays::steady_ticks;
use super::schedule::Schedule;
use super::set::ZoneSet;
use super::zone::Bound;
use crate::budget::Held;
use crate::engine::Edge;
use crate::error::Result;
use crate::model::TICK;
use crate::symbolic::sets::{Events, SetEncoding, StateSet};
use crate::symbolic::solver::Rounds;
use std::borrow::Cow;
use std::collections::BTreeSet;

/// What was left after each round.
pub(super) struct Safety {
    consistent: ZoneSet,
    progress: Progress,
    /// By place: what is left now.
    kept: Vec<Federation>,
    /// By place: each round from 1 on that removed states there, with what was left before it.
    history: Vec<Vec<(usize, Federation)>>,
    /// By round. `None` for round 0, and for those that removed the states that block.
    rankings: Vec<Option<Ranking>>,
    /// Every place where a plain round of control could remove something.
    stale: BTreeSet<usize>,
    schedule: Schedule,
    held: Held,
}

impl Safety {
    /// With only round 0 done.
    pub fn new(encoding: &ZoneEncoding) -> Result<Self> {
        let product = &*encoding.product;
        let kept = encoding.legal_states()?.to_list();
        Ok(Safety {
            consistent: encoding.consistent().clone(),
            progress: Progress::new(product)?,
            history: vec![Vec::new(); kept.len()],
            rankings: vec![None],
            stale: (0..kept.len()).collect(),
            schedule: Schedule::new(),
            held: product.meter.budget.hold(bytes_of(&kept))?,
            kept,
        })
    }

    /// So far.
    pub fn safe_states(&self) -> Result<ZoneSet> {
        self.left_before(usize::MAX)
    }

    /// Does all the rounds, or those until the initial state goes. If it fails, only the round in hand is lost.
    ///
    /// No round removes a state of a set that has both properties. Each turn of the loop but the last removes some, or
    /// leaves no place stale, or makes the next round a plain one.
    pub fn remove_all(&mut self, encoding: &ZoneEncoding) -> Result<()> {
        let product = &*encoding.product;
        let marked = encoding.marked()?;
        let initial = encoding.values(&encoding.stepper().initial());
        let order = postorder(product, |place, edge| self.advance(Ranking::Longest, place, edge).is_some())?;
        let fixpoint = Fixpoint::new(product, order);

        while self.has(&initial) {
            if self.stale.is_empty() {
                let kept = self.safe_states()?;
                let coreachable = kept.and(&marked)?.closure(&*encoding.backward(Events::All)?, &kept)?;
                self.end_round(None, coreachable.to_list().into_iter().enumerate())?;
                if self.stale.is_empty() {
                    break;
                }
            }

            let mut schedule = self.schedule;
            let ranking = schedule.next(product, &self.stale);
            match self.staying(&fixpoint, ranking, schedule.most_sweeps)? {
                Some(staying) => self.end_round(Some(ranking), staying.by_place)?,
                None => schedule.give_way(),
            }
            self.schedule = schedule;
        }
        Ok(())
    }

    fn has(&self, state: &[u32]) -> bool {
        let (place, point) = locate(state);
        self.kept[place].contains(&point)
    }

    fn advance(&self, ranking: Ranking, place: usize, edge: usize) -> Option<Advance> {
        self.progress.advance(&self.consistent.product, ranking, place, edge)
    }

    /// A round of control, at the stale places and those that depend on them. `None` if it takes too many sweeps.
    fn staying(&self, fixpoint: &Fixpoint, ranking: Ranking, most_sweeps: usize) -> Result<Option<Growing>> {
        let product = &*self.consistent.product;
        let depends = |place, edge| self.advance(ranking, place, edge).is_some();
        let mut staying = Growing::new(product)?;
        let mut pending: Vec<usize> = self.stale.iter().copied().collect();
        while let Some(place) = pending.pop() {
            if staying.by_place.insert(place, Federation::default()).is_none() {
                pending.extend(product.sources_of(place, depends));
            }
        }

        let open = staying.by_place.keys().copied().collect();
        let evaluate = |place, staying: &Growing| self.controllable(ranking, place, staying);
        let is_done = fixpoint.raise(&mut staying, open, depends, evaluate, most_sweeps)?;
        Ok(is_done.then_some(staying))
    }

    /// The states of a place that stay, if those of `staying` do, and all at the places that it lacks.
    fn controllable(&self, ranking: Ranking, number: usize, staying: &Growing) -> Result<Federation> {
        let product = &*self.consistent.product;
        let place = &product.places[number];
        let good = |edge: usize, arrival: &Arrival| {
            let kept = &self.kept[arrival.place];
            match (self.advance(ranking, number, edge), staying.by_place.get(&arrival.place)) {
                (Some(Advance { run_out: None }), Some(staying)) => Cow::Borrowed(staying),
                (Some(Advance { run_out: Some(run_out) }), Some(staying)) => {
                    Cow::Owned(staying.zones().iter().chain(kept.meeting(run_out).zones()).cloned().collect())
                }
                _ => Cow::Borrowed(kept),
            }
        };
        let moves = Moves { product, place, good };
        let harmless = moves.harmless(&self.kept[number])?;

        let mut ends = moves.without_tick(&harmless)?;
        ends.add(&moves.leading_on(Events::Forcible, &harmless)?, &product.meter)?;
        if place.can_wait && !place.clocks.iter().any(|clock| clock.is_bounded()) {
            let run_out =
                place.numbered_clocks().map(|(number, clock)| Bound::at_least(number, clock.horizon));
            ends.add(&run_out.fold(harmless.clone(), |zones, bound| zones.meeting(bound)), &product.meter)?;
        }
        moves.waiting_for(ends, &harmless)
    }

    /// Takes what is left at some places. Those at which that is less than before become stale, with those that lead there.
    fn end_round(
        &mut self,
        ranking: Option<Ranking>,
        left: impl IntoIterator<Item = (usize, Federation)>,
    ) -> Result<()> {
        let product = &*self.consistent.product;
        let mut shrunk = Vec::new();
        for (place, zones) in left {
            if !zones.covers(&self.kept[place], &product.meter)? {
                self.held.add(zones.bytes() + size_of::<(usize, Federation)>())?;
                shrunk.push((place, zones));
            }
        }

        self.stale.clear();
        for (place, zones) in shrunk {
            let before = std::mem::replace(&mut self.kept[place], zones);
            self.history[place].push((self.rankings.len(), before));
            self.stale.insert(place);
            self.stale.extend(product.sources_of(place, |_, _| true));
        }
        self.rankings.push(ranking);
        Ok(())
    }
}

fn bytes_of(federations: &[Federation]) -> u64 {
    federations.iter().map(|zones| (size_of::<Federation>() + zones.bytes()) as u64).sum()
}

impl Rounds<ZoneSet> for Safety {
    fn states(&self) -> &ZoneSet {
        &self.consistent
    }

    fn round(&self, state: &[u32]) -> usize {
        if self.has(state) {
            return self.rankings.len();
        }
        let (place, point) = locate(state);
        let history = &self.history[place];
        let had_it = history.partition_point(|(_, before)| before.contains(&point));
        history[..had_it].last().map_or(0, |&(round, _)| round)
    }

    fn left_before(&self, round: usize) -> Result<ZoneSet> {
        let left = self.history.iter().zip(&self.kept).map(|(history, kept)| {
            let later = history.iter().find(|(removing, _)| *removing >= round);
            later.map_or(kept, |(_, before)| before).clone()
        });
        ZoneSet::new(&self.consistent.product, left.enumerate())
    }

    fn may_blame_within_round(&self, source: &[u32], edge: Edge) -> bool {
        let (number, point) = locate(source);
        let place = &self.consistent.product.places[number];
        let Some(ranking) = self.rankings[self.round(source)] else { return false };
        if edge.event == TICK {
            return place.numbered_clocks().any(|(number, clock)| point[number] < clock.horizon);
        }
        let index = place.edges.partition_point(|other| other.event < edge.event);
        let Some(Advance { run_out }) = self.advance(ranking, number, index) else { return false };
        let arrival = place.edges[index].arrival.as_ref();
        run_out
            .zip(arrival)
            .is_none_or(|(run_out, arrival)| point[arrival.continued[run_out.right]] < -run_out.most)
    }

    fn steady_ticks(&self, state: &[u32]) -> u32 {
        steady_ticks(&self.consistent.product, state, |place, ray| {
            let earlier = self.history[place].iter().map(|(_, before)| before.next_crossing(ray));
            earlier.fold(self.kept[place].next_crossing(ray), i64::min)
        })
    }
}
