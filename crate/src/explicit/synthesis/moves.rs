//! What each event does to a packed state, apart from the ageing of timers under `tick`.
//!
//! An effect is two keys: the bits of a state that are kept, and the bits that are then set. A block that
//! has one target for an event, from wherever, is folded into that event's own effect.

use super::layout::Field;
use super::rules::{Component, Rules};
use super::tabulate::Table;
use super::words::intersect;
use crate::budget::{Budget, Room};
use crate::error::Result;
use crate::model::EventId;
use std::ops::Range;

/// What an event does to a block whose target depends on its location.
struct Move {
    field: Field,
    first_target: usize,
}

pub(super) struct Moves {
    /// One for each event, and then one for arriving at each location of each component.
    effects: Vec<u64>,
    /// By component: the effect of arriving at its first location.
    arrivals: Vec<usize>,
    moves: Vec<Move>,
    /// By event.
    moves_of: Vec<Range<usize>>,
    /// For each move and location, the number of an effect.
    targets: Vec<u32>,
    room: Room,
}

/// Where an event takes a block.
#[derive(Clone, Copy, PartialEq)]
enum Reach {
    Nowhere,
    One(usize),
    Several,
}

impl Moves {
    #[inline(never)]
    pub fn new(rules: &Rules, tables: &[Table], budget: &Budget) -> Result<Self> {
        let words = rules.layout.words;
        let mut all = Moves {
            effects: Vec::new(),
            arrivals: Vec::new(),
            moves: Vec::new(),
            moves_of: Vec::new(),
            targets: Vec::new(),
            room: Room::new(budget)?,
        };
        for timer in &rules.timers {
            timer.field.clear(all.add_effect(words)?.0);
        }
        for counter in &rules.counters {
            let kept_when_met = &mut all.effects[counter.clock.due.index() * 2 * words..];
            counter.count.clear(kept_when_met);
        }

        let mut moves: Vec<Vec<Move>> = (0..rules.events).map(|_| Vec::new()).collect();
        for (component, table) in rules.components.iter().zip(tables) {
            let first_effect = all.effects.len() / (2 * words);
            all.arrivals.push(first_effect);
            all.add_arrivals(rules, component)?;
            all.add_block(table, first_effect, words, &mut moves)?;
        }

        for of_event in moves {
            all.moves_of.push(all.moves.len()..all.moves.len() + of_event.len());
            all.moves.extend(of_event);
        }
        Ok(all)
    }

    /// One that changes nothing yet.
    fn add_effect(&mut self, words: usize) -> Result<(&mut [u64], &mut [u64])> {
        let start = self.effects.len();
        self.room.reserve(&mut self.effects, 2 * words)?;
        self.effects.resize(start + words, u64::MAX);
        self.effects.resize(start + 2 * words, 0);
        Ok(self.effects[start..].split_at_mut(words))
    }

    /// A timer returns to its default when its event stops being defined. Only a plant block that moves can
    /// cause that, so each location of one clears the timers of the events that it refuses.
    fn add_arrivals(&mut self, rules: &Rules, component: &Component) -> Result<()> {
        for location in 0..component.marked.len() {
            let (keep, set) = self.add_effect(rules.layout.words)?;
            component.field.clear(keep);
            component.field.fill(set, location as u64);
            rules.clear_idle_timers(component, location, keep);
        }
        Ok(())
    }

    fn add_block(
        &mut self,
        block: &Table,
        first_effect: usize,
        words: usize,
        moves: &mut [Vec<Move>],
    ) -> Result<()> {
        let field = block.field;
        let place = |event| block.alphabet.partition_point(|&other| other < event);
        let mut reaches = vec![(Reach::Nowhere, false); block.alphabet.len()];
        for step in block.transitions.iter() {
            let (reach, is_moved) = &mut reaches[place(step.event)];
            *reach = if [Reach::Nowhere, Reach::One(step.to)].contains(reach) {
                Reach::One(step.to)
            } else {
                Reach::Several
            };
            *is_moved |= step.from != step.to;
        }

        let mut first_targets = vec![None; block.alphabet.len()];
        for (index, &event) in block.alphabet.iter().enumerate() {
            match reaches[index] {
                (Reach::One(target), true) => {
                    let (own, arrival) = self.effects.split_at_mut((first_effect + target) * 2 * words);
                    let (keep, set) = own[event.index() * 2 * words..][..2 * words].split_at_mut(words);
                    intersect(keep, arrival);
                    field.fill(set, target as u64);
                }
                (Reach::Several, true) => {
                    let first_target = *first_targets[index].insert(self.targets.len());
                    moves[event].push(Move { field, first_target });
                    self.room.reserve(&mut self.targets, block.marked.len())?;
                    self.targets.resize(first_target + block.marked.len(), 0);
                }
                _ => {}
            }
        }

        for step in block.transitions.iter() {
            if let Some(first_target) = first_targets[place(step.event)] {
                self.targets[first_target + step.from] = (first_effect + step.to) as u32;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn apply(&self, effect: usize, key: &mut [u64]) {
        let words = key.len();
        let effect = &self.effects[effect * 2 * words..][..2 * words];
        for word in 0..words {
            key[word] = key[word] & effect[word] | effect[words + word];
        }
    }

    /// Puts a component at a location.
    #[inline(always)]
    pub fn arrive(&self, component: usize, location: usize, key: &mut [u64]) {
        self.apply(self.arrivals[component] + location, key);
    }

    /// Takes `next`, a copy of `key` whose timers may have aged, through an event that is enabled in `key`.
    #[inline(always)]
    pub fn step(&self, key: &[u64], event: EventId, next: &mut [u64]) {
        self.apply(event.index(), next);
        for Move { field, first_target } in &self.moves[self.moves_of[event].clone()] {
            self.apply(self.targets[first_target + field.get(key)] as usize, next);
        }
    }
}
