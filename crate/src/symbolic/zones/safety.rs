//! The safe states: the largest set that is controllable and nonblocking, reachable or not.
//!
//! They are found backwards, in rounds that each remove some states. A state stays in a round of control if it is
//! *harmless*, which is when all its uncontrollable events lead to states that stay, and a wait through harmless states
//! leads from it to one that need not tick: the plant cannot, a forcible event leads to a state that stays, or the tick
//! changes nothing.
//!
//! Taking "stays" to mean "was there before the round" would be right, but slow. Where the controller can force its way
//! round a cycle while a deadline runs out, each round would remove only one turn of that cycle. So along the edges that
//! [make progress](super::progress), a round is a least fixed point: it keeps only what is shown to stay. No endless run
//! is made of those edges, so both fixed points are the same.

use super::encoding::ZoneEncoding;
use super::federation::Federation;
use super::fixpoint::Fixpoint;
use super::moves::Moves;
use super::product::{Arrival, Product, locate};
use super::progress::progress_edges;
use super::rays::steady_ticks;
use super::set::ZoneSet;
use super::zone::Bound;
use crate::budget::Held;
use crate::engine::Edge;
use crate::error::Result;
use crate::model::TICK;
use crate::symbolic::sets::{Events, SetEncoding, StateSet};
use crate::symbolic::solver::Rounds;
use std::collections::BTreeSet;
use std::rc::Rc;

/// What was left after each round.
pub(super) struct Safety {
    consistent: ZoneSet,
    /// By place, and then by edge.
    makes_progress: Rc<[Vec<bool>]>,
    /// By place: what is left now.
    kept: Vec<Federation>,
    /// By place: each round from 1 on that removed states there, with what was left before it.
    history: Vec<Vec<(usize, Federation)>>,
    rounds: usize,
    /// Those that removed the states that block, in order. The others are rounds of control.
    blocking_rounds: Vec<usize>,
    held: Held,
}

impl Safety {
    /// It ends early if the initial state goes.
    pub fn new(encoding: &ZoneEncoding) -> Result<Self> {
        let product = &*encoding.product;
        let kept = encoding.legal_states()?.to_list();
        let mut safety = Safety {
            consistent: encoding.consistent().clone(),
            makes_progress: progress_edges(product)?.into(),
            history: vec![Vec::new(); kept.len()],
            rounds: 0,
            blocking_rounds: Vec::new(),
            held: product.meter.budget.hold(bytes_of(&kept))?,
            kept,
        };
        safety.remove_all(encoding)?;
        Ok(safety)
    }

    pub fn safe_states(&self) -> Result<ZoneSet> {
        self.left_before(usize::MAX)
    }

    /// No round removes a state of a set that has both properties. `stale` has every place where a round of control could
    /// remove something by itself. Each turn of the outer loop but the last removes states that block.
    fn remove_all(&mut self, encoding: &ZoneEncoding) -> Result<()> {
        let product = &*encoding.product;
        let makes_progress = self.makes_progress.clone();
        let fixpoint = Fixpoint::new(product, |place, edge| makes_progress[place][edge])?;
        let marked = encoding.marked()?;
        let initial = encoding.values(&encoding.stepper().initial());

        let mut stale: BTreeSet<usize> = (0..product.places.len()).collect();
        while !stale.is_empty() {
            let mut staying = self.kept.clone();
            let mut held = product.meter.budget.hold(bytes_of(&staying))?;
            while !stale.is_empty() {
                let open = with_dependants(&fixpoint, stale);
                for &place in &open {
                    held.replace(std::mem::take(&mut staying[place]).bytes(), 0)?;
                }
                let evaluate = |place, staying: &[Federation]| self.controllable(product, place, staying);
                fixpoint.raise(&mut staying, &mut held, open.iter().copied(), evaluate)?;

                // What depends on these by an edge that makes progress is up to date.
                let shrunk = self.end_round(product, open.iter().map(|&place| (place, &staying[place])))?;
                stale = sources_of(product, &shrunk, |source, edge| !makes_progress[source][edge]);
            }
            if self.round(&initial) <= self.rounds {
                break;
            }

            let kept = self.safe_states()?;
            let coreachable = kept.and(&marked)?.closure(&*encoding.backward(Events::All)?, &kept)?.to_list();
            let shrunk = self.end_round(product, coreachable.iter().enumerate())?;
            self.blocking_rounds.push(self.rounds);
            stale = sources_of(product, &shrunk, |_, _| true);
            stale.extend(shrunk);
        }
        Ok(())
    }

    /// The states of a place that stay, if those of `staying` do.
    fn controllable(&self, product: &Product, number: usize, staying: &[Federation]) -> Result<Federation> {
        let place = &product.places[number];
        let good = |edge: usize, arrival: &Arrival| {
            if self.makes_progress[number][edge] {
                &staying[arrival.place]
            } else {
                &self.kept[arrival.place]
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

    /// Takes what is left at some places, and gives those at which that is less than before.
    fn end_round<'a>(
        &mut self,
        product: &Product,
        left: impl Iterator<Item = (usize, &'a Federation)>,
    ) -> Result<Vec<usize>> {
        self.rounds += 1;
        let mut shrunk = Vec::new();
        for (place, zones) in left {
            if !zones.covers(&self.kept[place], &product.meter)? {
                self.held.add(zones.bytes() + size_of::<(usize, Federation)>())?;
                let before = std::mem::replace(&mut self.kept[place], zones.clone());
                self.history[place].push((self.rounds, before));
                shrunk.push(place);
            }
        }
        Ok(shrunk)
    }
}

fn bytes_of(federations: &[Federation]) -> u64 {
    federations.iter().map(|zones| (size_of::<Federation>() + zones.bytes()) as u64).sum()
}

/// These places, and all that depend on them.
fn with_dependants(
    fixpoint: &Fixpoint<impl Fn(usize, usize) -> bool>,
    mut places: BTreeSet<usize>,
) -> BTreeSet<usize> {
    let mut pending: Vec<usize> = places.iter().copied().collect();
    while let Some(place) = pending.pop() {
        pending.extend(fixpoint.dependants(place).filter(|&dependant| places.insert(dependant)));
    }
    places
}

/// The places that have one of some edges to one of these.
fn sources_of(product: &Product, places: &[usize], counts: impl Fn(usize, usize) -> bool) -> BTreeSet<usize> {
    let entries = places.iter().flat_map(|&place| &product.places[place].entries);
    entries.filter(|&&(source, edge)| counts(source, edge)).map(|&(source, _)| source).collect()
}

impl Rounds<ZoneSet> for Safety {
    fn states(&self) -> &ZoneSet {
        &self.consistent
    }

    fn round(&self, state: &[u32]) -> usize {
        let (place, point) = locate(state);
        if self.kept[place].contains(&point) {
            return self.rounds + 1;
        }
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
        if self.blocking_rounds.binary_search(&self.round(source)).is_ok() {
            return false;
        }
        if edge.event == TICK {
            return place.numbered_clocks().any(|(number, clock)| point[number] < clock.horizon);
        }
        let index = place.edges.partition_point(|other| other.event < edge.event);
        self.makes_progress[number][index]
    }

    fn steady_ticks(&self, state: &[u32]) -> u32 {
        steady_ticks(&self.consistent.product, state, |place, ray| {
            let earlier = self.history[place].iter().map(|(_, before)| before.next_crossing(ray));
            earlier.fold(self.kept[place].next_crossing(ray), i64::min)
        })
    }
}
