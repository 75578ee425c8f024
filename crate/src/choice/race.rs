//! Chooses between zones and diagrams, by letting them take turns.
//!
//! The cost of diagrams grows with the bounds, and that of zones with the states that the model has without time. So
//! zones are only a last resort if all bounds are short, and the longer those are, the more work zones get for each unit
//! that the diagrams get. The turns double. Whichever is first to have explored the model gets to finish. But a game on
//! diagrams will take a layer for each tick, so they do not win before zones have had the work of those layers.
//!
//! Zones that are quick at synthesis may still be slow at a game, as when the plant has a short cycle beside a long job.
//! So if they win, they only get the first turn at each question.

use super::trial::{Chosen, UNCAPPED, Way};
use super::{Candidate, EngineChoice};
use crate::budget::Budget;
use crate::engine::{Engine, Makeup};
use crate::error::{Error, Result};
use crate::model::Stepper;
use crate::symbolic::{Blueprint, Exploration, ZoneSynthesis, longest_clock, most_work};
use std::rc::Rc;

/// With no longer bound or deadline than this, zones have nothing to gain.
const SHORT_HORIZON: u64 = 7;
/// With this as the longest, both get the same work.
const EVEN_HORIZON: u64 = 32;
/// Neither gets more than so many times the work of the other.
const MOST_ODDS: u64 = 4;
/// About the least that one layer of a game takes on diagrams.
const WORK_PER_LAYER: u64 = 100;
/// The first turn at a question has the work of so many syntheses, or this much, or that of the layers.
const SYNTHESES_PER_QUESTION: u64 = 4;
const LEAST_WORK_PER_QUESTION: u64 = 2_000_000;
/// That of whichever gets more.
const FIRST_TURN: u64 = 1 << 18;
/// Zones leave the race at this many untimed states, or at so many for each tick of the longest horizon if that is more.
const MOST_PLACES: u64 = 20_000;
const MOST_PLACES_PER_TICK: u64 = 100;

/// The zones of a model, on their way to a synthesis.
struct ZoneEntrant {
    stepper: Rc<Stepper>,
    makeup: Makeup,
    budget: Budget,
    /// The longest bound or deadline.
    horizon: u64,
    /// The bounds are short, or the untimed states are too many.
    is_out: bool,
}

impl ZoneEntrant {
    /// `None` unless the model has clocks, and zones can hold it.
    fn new(candidate: &Candidate) -> Option<Self> {
        let Candidate { stepper, makeup, budget, thresholds, .. } = *candidate;
        // The thresholds of the tests stretch it, so that zones have a turn on small models.
        let horizon = thresholds.work(longest_clock(stepper, makeup)?.into());
        Some(ZoneEntrant {
            stepper: stepper.clone(),
            makeup,
            budget: budget.clone(),
            horizon,
            is_out: horizon <= SHORT_HORIZON,
        })
    }

    /// Explores the model without time. `None` if that takes more than this work, or has too many states.
    fn begin(&mut self, work: u64) -> Result<Option<Box<dyn Exploration>>> {
        if self.is_out {
            return Ok(None);
        }
        let most_places = MOST_PLACES.max(self.horizon.saturating_mul(MOST_PLACES_PER_TICK));
        let most_places = most_places.try_into().unwrap_or(usize::MAX);
        match ZoneSynthesis::new(&self.stepper, self.makeup, &self.budget, work, most_places) {
            Ok(synthesis) => return Ok(Some(Box::new(synthesis))),
            Err(Error::StateLimit { .. }) => self.is_out = true,
            Err(Error::TooLarge(_)) => {}
            Err(error) => return Err(error),
        }
        Ok(None)
    }
}

/// What each has done so far, maybe in a trial against the explicit engine.
#[derive(Default)]
pub(super) struct Entrants {
    zone_entrant: Option<ZoneEntrant>,
    zones: Option<Box<dyn Exploration>>,
    pub blueprint: Option<Blueprint>,
    pub diagrams: Option<Box<dyn Exploration>>,
}

/// How a turn ended.
#[derive(PartialEq)]
enum Turn {
    Won,
    Paused,
    Out,
}

impl Turn {
    /// To fail for work is only to have met the cap, unless that was as high as the limit.
    fn of(has_won: Result<bool>, is_at_limit: bool) -> Result<Turn> {
        match has_won {
            Ok(true) => Ok(Turn::Won),
            Ok(false) | Err(Error::TooLarge(_)) if !is_at_limit => Ok(Turn::Paused),
            Err(error) if !error.is_limit() => Err(error),
            _ => Ok(Turn::Out),
        }
    }
}

impl Entrants {
    pub fn new(candidate: &Candidate) -> Self {
        Entrants { zone_entrant: ZoneEntrant::new(candidate), ..Entrants::default() }
    }

    /// The one that is to go on alone.
    fn leader(&mut self, candidate: &Candidate, horizon: u64) -> Result<EngineChoice> {
        let weight = horizon.clamp(EVEN_HORIZON / MOST_ODDS, EVEN_HORIZON * MOST_ODDS);
        let limit = most_work(candidate.budget);
        let mut unit = FIRST_TURN / weight.max(EVEN_HORIZON);

        // The turns double, so one of the two is out at the limit on work, if not before.
        loop {
            let zone_work = unit.saturating_mul(weight);
            let advanced = self.advance_zones(zone_work);
            let is_out = self.zone_entrant.as_ref().is_some_and(|entrant| entrant.is_out);
            match Turn::of(advanced, is_out || zone_work >= limit)? {
                Turn::Won => return Ok(EngineChoice::Zones),
                Turn::Out => return Ok(EngineChoice::Diagrams),
                Turn::Paused => {}
            }

            let diagram_work = unit.saturating_mul(EVEN_HORIZON);
            match Turn::of(self.advance_diagrams(candidate, diagram_work), diagram_work >= limit)? {
                Turn::Won if zone_work >= self.work_of_layers(horizon, weight) => {
                    return Ok(EngineChoice::Diagrams);
                }
                Turn::Out => return Ok(EngineChoice::Zones),
                Turn::Won | Turn::Paused => {}
            }
            unit = unit.saturating_mul(2);
        }
    }

    /// A low guess at the work of a game on diagrams that have explored the model. With long bounds it takes many times
    /// the work of that.
    fn work_of_layers(&self, horizon: u64, weight: u64) -> u64 {
        let explored =
            self.diagrams.as_ref().filter(|_| horizon > EVEN_HORIZON).map_or(0, |diagrams| diagrams.work());
        horizon.saturating_mul(WORK_PER_LAYER).max(explored * weight / EVEN_HORIZON)
    }

    /// Unless that has been done, or zones are not in the race.
    pub fn begin_zones(&mut self, work: u64) -> Result<()> {
        if let Some(entrant) = self.zone_entrant.as_mut().filter(|_| self.zones.is_none()) {
            self.zones = entrant.begin(work)?;
        }
        Ok(())
    }

    pub fn blueprint(&mut self, stepper: &Rc<Stepper>, makeup: Makeup) -> Result<&Blueprint> {
        Ok(match &mut self.blueprint {
            Some(blueprint) => blueprint,
            none => none.insert(Blueprint::new(stepper, makeup)?),
        })
    }

    pub fn begun(&mut self, choice: EngineChoice) -> &mut Option<Box<dyn Exploration>> {
        if choice == EngineChoice::Zones { &mut self.zones } else { &mut self.diagrams }
    }

    /// Drops the other.
    pub fn take_only(&mut self, choice: EngineChoice) -> Option<Box<dyn Exploration>> {
        let taken = self.begun(choice).take();
        self.drop_begun();
        taken
    }

    /// Tells whether there was any.
    pub fn drop_begun(&mut self) -> bool {
        self.zones.take().is_some() | self.diagrams.take().is_some()
    }

    fn advance_zones(&mut self, work: u64) -> Result<bool> {
        self.begin_zones(work)?;
        self.zones.as_mut().map_or(Ok(false), |zones| zones.advance_for(work))
    }

    fn advance_diagrams(&mut self, candidate: &Candidate, work: u64) -> Result<bool> {
        if self.diagrams.is_none() {
            let blueprint = self.blueprint(candidate.stepper, candidate.makeup)?;
            blueprint.check_slots()?;
            self.diagrams = Some(Box::new(blueprint.encode(candidate.budget, work)?));
        }
        self.diagrams.as_mut().map_or(Ok(false), |diagrams| diagrams.advance_for(work))
    }

    /// The kinds of sets that are worth a try.
    pub fn likeliest_first(&self) -> Vec<EngineChoice> {
        match &self.zone_entrant {
            None => vec![EngineChoice::Diagrams],
            Some(zones) if zones.is_out || zones.horizon < EVEN_HORIZON => {
                vec![EngineChoice::Diagrams, EngineChoice::Zones]
            }
            Some(_) => vec![EngineChoice::Zones, EngineChoice::Diagrams],
        }
    }

    /// If the winner meets a limit, the other has its turn after all.
    pub fn race(mut self, candidate: &Candidate) -> Result<Chosen> {
        let mut order = self.likeliest_first();
        let horizon = self.zone_entrant.as_ref().map(|entrant| entrant.horizon);
        if let Some(horizon) = horizon
            && self.leader(candidate, horizon)? != order[0]
        {
            order.reverse();
        }

        let first = order[0];
        let begun = self.take_only(first);
        let mut turn =
            begun.as_ref().zip(horizon).filter(|_| first == EngineChoice::Zones).map(|(zones, horizon)| {
                let by_layers = horizon.saturating_mul(WORK_PER_LAYER);
                (zones.work() * SYNTHESES_PER_QUESTION).max(by_layers).max(LEAST_WORK_PER_QUESTION)
            });
        let engine = match (go_on_with(candidate, first, begun), order.get(1).copied()) {
            (Err(error), Some(other)) if error.is_limit() => {
                order = vec![other];
                turn = None;
                candidate.build(other, UNCAPPED).map_err(|_| error)?
            }
            (settled, _) => settled?,
        };
        let ways = order.into_iter().map(|choice| Way { turn, ..Way::uncapped(choice) }).collect();
        Ok(Chosen { engine, ways })
    }
}

/// A synthesis that was paused may have lacked the memory that one in a single go has.
fn go_on_with(
    candidate: &Candidate,
    choice: EngineChoice,
    begun: Option<Box<dyn Exploration>>,
) -> Result<Rc<dyn Engine>> {
    if let Some(synthesis) = begun {
        synthesis.cap_work(UNCAPPED);
        match synthesis.finish() {
            Err(Error::MemoryLimit { .. }) => {}
            settled => return settled,
        }
    }
    candidate.build(choice, UNCAPPED)
}
