//! A state of the model without time, with the clocks that run there and the edges that leave it.
//!
//! A clock is the timer of an event that is defined, or the count of a deadline that is on. The timer of a remote event
//! stops at its lower bound. Its clock runs on instead, and every set treats all values from there on alike.

use super::zone::{Bound, Zone};
use crate::model::{EventId, Situation};
use std::rc::Rc;

/// What a clock counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Counter {
    /// The outcomes of one event have that of the first.
    Timer(EventId),
    /// By its place among the blocks.
    Deadline(usize),
}

/// What happens once a clock has reached its horizon.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Expiry {
    /// The plant cannot tick.
    EventIsDue,
    SpecRefusesTick,
    Nothing,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Clock {
    pub counter: Counter,
    /// The lower bound of its event.
    pub lower: i64,
    pub horizon: i64,
    pub expiry: Expiry,
}

pub(super) struct Place {
    /// It has no timers, and each deadline in it is off or has just started.
    pub situation: Rc<Situation>,
    /// Clock 1 is the first.
    pub clocks: Box<[Clock]>,
    /// All the values that they can have.
    pub universe: Zone,
    /// Unless an event is due.
    pub plant_ticks: bool,
    /// The specs take `tick` too, unless a deadline is up.
    pub can_wait: bool,
    /// One for each event but `tick` that the plant defines here.
    pub edges: Vec<Transition>,
    /// The source of each edge that leads here, and its place among the edges there.
    pub entries: Vec<(usize, usize)>,
}

pub(super) struct Transition {
    pub event: EventId,
    /// Its lower bound. With none, it is a bound that always holds.
    pub guard: Bound,
    /// `None` if a spec refuses it, or the product ends here.
    pub arrival: Option<Arrival>,
}

/// Both lists begin with clock 0, and end with the further clock that a game or a search adds.
pub(super) struct Arrival {
    pub place: usize,
    /// For each clock there: the one here that it continues, or 0 if it starts.
    pub continued: Box<[usize]>,
    /// For each clock here: the one there that continues it, or [`FREE`](super::zone::FREE).
    pub successors: Box<[usize]>,
}

impl Clock {
    /// Whether time stops at its horizon.
    pub fn is_bounded(&self) -> bool {
        self.expiry != Expiry::Nothing
    }
}

impl Place {
    /// Each with its number.
    pub fn numbered_clocks(&self) -> impl Iterator<Item = (usize, &Clock)> {
        (1..).zip(&self.clocks)
    }

    pub fn number_of(&self, counter: Counter) -> Option<usize> {
        self.clocks.iter().position(|clock| clock.counter == counter).map(|index| index + 1)
    }

    pub fn edge(&self, event: EventId) -> Option<&Transition> {
        let index = self.edges.binary_search_by_key(&event, |edge| edge.event).ok()?;
        Some(&self.edges[index])
    }

    /// The part of a zone in which no clock is past its horizon. It has one point for each state.
    pub fn clipped(&self, zone: &Zone) -> Option<Zone> {
        let mut bounds = self.numbered_clocks().map(|(number, clock)| Bound::at_most(number, clock.horizon));
        bounds.try_fold(zone.clone(), Zone::meeting)
    }

    /// All the points that stand for the same states as those of a zone.
    pub fn saturated(&self, zone: Zone) -> Vec<Zone> {
        let mut pieces = vec![zone];
        for (number, clock) in self.numbered_clocks().filter(|(_, clock)| !clock.is_bounded()) {
            let run_out = Bound::at_least(number, clock.horizon);
            for piece in std::mem::take(&mut pieces) {
                let late = piece.clone().meeting(run_out).map(|late| late.freed(number, clock.horizon));
                match late {
                    Some(late) if !piece.includes(&late) => {
                        pieces.extend(piece.meeting(run_out.opposite()));
                        pieces.push(late);
                    }
                    _ => pieces.push(piece),
                }
            }
        }
        pieces
    }
}

impl Transition {
    /// Where it leads from a zone at its source, which may have a further clock.
    pub fn image(&self, arrival: &Arrival, zone: &Zone) -> Option<Zone> {
        let ready = zone.clone().meeting(self.guard)?;
        let lacking = arrival.successors.len() - zone.size();
        Some(ready.renamed(&arrival.continued[..arrival.continued.len() - lacking]))
    }

    /// From where it leads into a zone at its target. The clocks that end are left free, even to be negative.
    pub fn preimage(&self, arrival: &Arrival, zone: &Zone) -> Option<Zone> {
        let mut entered = zone.clone();
        for number in (1..zone.size()).filter(|&number| arrival.continued[number] == 0) {
            entered = entered.meeting(Bound::at_most(number, 0))?;
        }
        let lacking = arrival.continued.len() - zone.size();
        entered.renamed(&arrival.successors[..arrival.successors.len() - lacking]).meeting(self.guard)
    }
}
