//! What the tables hold of each block. One that reads only its own few values is unfolded, and then costs what a
//! plain automaton does. Of any other they hold the part that needs no expression.

use super::counter::tabled_clock;
use super::layout::{Field, Layout};
use crate::budget::{Budget, Held, Room};
use crate::error::Result;
use crate::explicit::graph::bits_for;
use crate::model::{Block, DeadlineClock, EventId, Model, Situation, Term, Transition, Variable, VariableId};
use std::borrow::Cow;

/// The most bits of an unfolded block. Larger tables would fall out of the cache.
const MOST_BITS: u32 = 12;
/// The most readings of a value that unfolding may take, for all blocks together.
const MOST_WORK: usize = 1 << 21;

/// A plain automaton on the values of a field.
pub(super) struct Table<'a> {
    pub field: Field,
    pub marked: Cow<'a, [bool]>,
    pub alphabet: &'a [EventId],
    pub transitions: Cow<'a, [Transition]>,
    /// For an unfolded block or a deadline, which is far larger than its text.
    _held: Option<Held>,
}

pub(super) fn bits_of(variable: &Variable) -> u32 {
    bits_for(variable.most.abs_diff(variable.least) as usize)
}

pub(super) fn location_bits(block: &Block) -> u32 {
    bits_for(tabled_clock(block).map_or(block.state_count() - 1, |clock| clock.last() as usize))
}

/// For each block, whether to unfold it.
pub(super) fn choose_unfolded(model: &Model) -> Vec<bool> {
    let mut allowance = MOST_WORK;
    let mut chosen = vec![false; model.blocks.len()];
    for (index, block) in model.blocks.iter().enumerate() {
        let value_bits: u32 = model.variables_of(index).map(|id| bits_of(&model.variables[id])).sum();
        if !model.is_extended(index) || value_bits + location_bits(block) > MOST_BITS {
            continue;
        }
        let mut readings = 1;
        let mut is_closed = true;
        block.for_each_reading(&mut |reading: &Term| {
            readings += 1;
            is_closed &= model.owner(reading) == Some(index);
        });
        let work = (block.transitions.len() + block.states.len())
            .saturating_mul(readings)
            .saturating_mul(1 << value_bits);
        if is_closed && work <= allowance {
            chosen[index] = true;
            allowance -= work;
        }
    }
    chosen
}

/// The events that have a guard or an update somewhere in a block, in order.
pub(super) fn guarded_events(block: &Block) -> Vec<EventId> {
    let guarded = block.transitions.iter().filter(|step| step.action.is_some());
    let mut events: Vec<_> = guarded.map(|step| step.event).collect();
    events.sort_unstable();
    events.dedup();
    events
}

/// A guarded event is a loop wherever it has a transition. Flat code does the rest.
pub(super) fn skeleton(block: &Block, field: Field) -> Table<'_> {
    let guarded = guarded_events(block);
    let mut transitions = Cow::from(&block.transitions);
    if !guarded.is_empty() {
        for step in transitions.to_mut() {
            if guarded.binary_search(&step.event).is_ok() {
                step.to = step.from;
            }
        }
    }
    Table { field, marked: Cow::from(&block.marked), alphabet: &block.alphabet, transitions, _held: None }
}

/// Takes a deadline's block, and its [`tabled_clock`].
pub(super) fn of_deadline<'a>(
    block: &'a Block,
    clock: DeadlineClock,
    field: Field,
    budget: &Budget,
) -> Result<Table<'a>> {
    let transitions = clock.transitions();
    Ok(Table {
        field,
        marked: (0..=clock.last() as usize).map(|location| block.is_marked_at(location)).collect(),
        alphabet: &block.alphabet,
        _held: Some(budget.hold_each(transitions.len(), size_of::<Transition>())?),
        transitions: transitions.into(),
    })
}

/// Its states are the values of the block's whole field. `situation` is room to work in.
#[inline(never)]
pub(super) fn unfolded<'a>(
    model: &'a Model,
    index: usize,
    layout: &Layout,
    field: Field,
    situation: &mut Situation,
    budget: &Budget,
) -> Result<Table<'a>> {
    let block = &model.blocks[index];
    let location_bits = location_bits(block);
    let within = |id: VariableId| {
        let own = layout.variables[id].unwrap_or_default();
        Field { word: 0, shift: own.shift.saturating_sub(field.shift), mask: own.mask }
    };
    let mut steps = block.transitions.clone();
    steps.sort_by_key(|step| (step.from, step.event));
    let mut room = Room::new(budget)?;
    let mut marked = room.filled(field.mask as usize + 1, false)?;
    let mut transitions = Vec::new();

    for values in (0..marked.len()).step_by(1 << location_bits) {
        let mut is_in_range = true;
        for id in model.variables_of(index) {
            situation.values[id] = model.variables[id].least + within(id).get(&[values as u64]) as i32;
            if situation.values[id] > model.variables[id].most {
                is_in_range = false;
                break;
            }
        }
        if !is_in_range {
            continue;
        }
        for location in 0..block.states.len() {
            situation.locations[index] = location as u32;
            marked[values + location] =
                block.marked[location] && block.extras.marked_when.iter().all(|each| each.holds(situation));
        }
        for rivals in steps.chunk_by(|a, b| (a.from, a.event) == (b.from, b.event)) {
            situation.locations[index] = rivals[0].from as u32;
            let is_open =
                |step: &&Transition| block.action(step).is_none_or(|action| action.is_open(model, situation));
            let Some(step) = rivals.iter().find(is_open) else { continue };
            let mut next = [(values + step.to) as u64];
            for (id, value) in block.action(step).iter().flat_map(|action| &action.updates) {
                within(*id)
                    .set(&mut next, (value.value(situation) - i64::from(model.variables[*id].least)) as u64);
            }
            room.push(&mut transitions, Transition::plain(values + step.from, step.event, next[0] as usize))?;
        }
    }
    Ok(Table {
        field,
        marked: marked.into(),
        alphabet: &block.alphabet,
        transitions: transitions.into(),
        _held: Some(room.into_held()),
    })
}
