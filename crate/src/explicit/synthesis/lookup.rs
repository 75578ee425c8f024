//! What can happen in a state, by table. Neighbouring fields of a state are read as one number, which picks
//! a row, and the AND of a few rows is the answer.
//!
//! A row has four parts: the events that the plant can do, the events that the specs allow, one word that
//! says whether the state is marked, and what a tick adds to the state.

use super::layout::Field;
use super::rules::{Component, Rules, Timer};
use super::words::{Words, intersect, members, ones, remove};
use crate::budget::{Budget, Room};
use crate::error::Result;
use crate::model::EventId;

/// Small enough that the rows in use stay in the first-level cache.
const GROUP_BITS: u32 = 8;

pub(super) struct Lookup {
    /// Each group of fields, and where its rows begin.
    groups: Vec<(Field, usize)>,
    /// The first row holds in every state.
    rows: Vec<u64>,
    /// The words of a row's last part. Where rows are long, it has none, and no timer is in the tables.
    ageing_words: usize,
    /// The events whose timers are not in the tables.
    counted: Vec<u64>,
    room: Room,
}

/// The AND of a state's rows.
pub(super) struct Outlook<Key, Set> {
    pub in_plant: Set,
    pub allowed: Set,
    pub marked: bool,
    pub ageing: Key,
}

impl<Key: Words, Set: Words> Outlook<Key, Set> {
    #[inline(always)]
    pub fn new(rules: &Rules) -> Self {
        let set = || Set::zeros(rules.set_words);
        Outlook { in_plant: set(), allowed: set(), marked: false, ageing: Key::zeros(rules.layout.words) }
    }
}

/// A field, and what it is.
#[derive(Clone, Copy)]
enum Member<'a> {
    Location(&'a Component),
    Timer(EventId),
}

impl Lookup {
    #[inline(never)]
    pub fn new(rules: &Rules, rows_are_short: bool, budget: &Budget) -> Result<Self> {
        let group_bits = if rows_are_short { GROUP_BITS } else { 0 };
        let ageing_words = if rows_are_short { rules.layout.words } else { 0 };
        let mut fields: Vec<(Field, Member)> =
            rules.components.iter().map(|component| (component.field, Member::Location(component))).collect();
        let mut counted = rules.constrained.clone();
        let mut ageing = vec![0; ageing_words];
        for event in members(&rules.constrained) {
            let Timer { field, is_shared, .. } = rules.timers[event];
            if !is_shared && (1..=group_bits).contains(&field.width()) {
                remove(&mut counted, event);
                field.fill(&mut ageing, 1);
                fields.push((field, Member::Timer(event)));
            }
        }

        fields.sort_by_key(|(field, _)| (field.word, field.shift));
        let rows = [&rules.possible[..], &rules.possible, &[1], &ageing].concat();
        debug_assert!(
            fields.windows(2).all(|pair| {
                let low = pair[0].0;
                let high = pair[1].0;
                low.word < high.word
                    || low.shift + low.width() <= high.shift
                    || low.width() == 0
                    || high.width() == 0
            }),
            "fields do not overlap"
        );
        let mut lookup = Lookup { groups: Vec::new(), rows, ageing_words, counted, room: Room::new(budget)? };
        let mut rest = &fields[..];
        while let Some(&(first, _)) = rest.first() {
            let span = |field: Field| field.shift + field.width() - first.shift;
            let fits = |(field, _): &&(Field, Member)| field.word == first.word && span(*field) <= group_bits;
            let (group, later) = rest.split_at(rest.iter().take_while(fits).count().max(1));
            let width = group.iter().map(|(field, _)| span(*field)).max().unwrap_or(0);
            lookup.add_group(rules, Field { mask: (1 << width) - 1, ..first }, group)?;
            rest = later;
        }
        Ok(lookup)
    }

    #[inline(never)]
    fn add_group(&mut self, rules: &Rules, whole: Field, group: &[(Field, Member)]) -> Result<()> {
        let sets = rules.set_words;
        let start = self.rows.len();
        let stride = 2 * sets + 1 + self.ageing_words;
        let count = match group {
            [(_, Member::Location(only))] => only.marked.len(),
            _ => whole.mask as usize + 1,
        };
        self.room.reserve(&mut self.rows, count.saturating_mul(stride))?;
        self.rows.resize(start + count * stride, u64::MAX);

        for (number, row) in self.rows[start..].chunks_exact_mut(stride).enumerate() {
            let (in_plant, row) = row.split_at_mut(sets);
            let (allowed, row) = row.split_at_mut(sets);
            let (marked, ageing) = row.split_at_mut(1);
            for &(field, member) in group {
                let value = number >> (field.shift - whole.shift) & field.mask as usize;
                match member {
                    Member::Timer(event) => {
                        // A timer that has started belongs to a defined event, so it may hold back `tick`.
                        rules.timers[event].restrict(event, value, in_plant);
                        if value >= rules.timers[event].most {
                            field.clear(ageing);
                        }
                    }
                    Member::Location(component) if value < component.marked.len() => {
                        let permits = component.permits(value, sets);
                        marked[0] &= u64::from(component.marked[value]);
                        intersect(if component.is_spec { allowed } else { in_plant }, permits);
                        if !ageing.is_empty() {
                            rules.clear_idle_timers(component, value, ageing);
                        }
                    }
                    Member::Location(_) => {}
                }
            }
        }
        self.groups.push((whole, start));
        Ok(())
    }

    /// `restrict` may take more out of the events of the plant, and of those that the specs allow.
    #[inline(always)]
    pub fn read<Key: Words, Set: Words>(
        &self,
        rules: &Rules,
        key: &[u64],
        outlook: &mut Outlook<Key, Set>,
        restrict: impl FnOnce(&mut [u64], &mut [u64]),
    ) {
        let sets = Set::count(rules.set_words);
        let ageing_words = Key::count(self.ageing_words);
        let in_plant = outlook.in_plant.as_mut();
        let allowed = outlook.allowed.as_mut();
        let ageing = outlook.ageing.as_mut();
        let stride = 2 * sets + 1 + ageing_words;
        let row = &self.rows[..stride];
        in_plant.copy_from_slice(&row[..sets]);
        allowed.copy_from_slice(&row[sets..2 * sets]);
        ageing.fill(0);
        ageing[..ageing_words].copy_from_slice(&row[2 * sets + 1..]);
        let mut marked = 1;
        for (field, start) in &self.groups {
            let row = &self.rows[start + field.get(key) * stride..][..stride];
            intersect(in_plant, row);
            intersect(allowed, &row[sets..]);
            marked &= row[2 * sets];
            intersect(&mut ageing[..ageing_words], &row[2 * sets + 1..]);
        }

        outlook.marked = marked != 0;
        restrict(in_plant, allowed);
        for (word, counted) in self.counted[..sets].iter().enumerate() {
            for event in ones(in_plant[word] & counted).map(|bit| EventId::new(word * 64 + bit)) {
                let timer = &rules.timers[event];
                let elapsed = timer.field.get(key);
                debug_assert!(elapsed <= timer.most, "a timer stops at its horizon");
                timer.restrict(event, elapsed, in_plant);
                timer.field.fill(ageing, u64::from(elapsed < timer.most));
            }
        }
        for counter in &rules.counters {
            counter.read(key, allowed, ageing);
        }
    }
}
