//! Where each location, variable and timer sits in a packed state.

use super::counter::counted_clock;
use super::tabulate::{bits_of, location_bits};
use crate::explicit::graph::bits_for;
use crate::model::Model;
use std::cmp::Reverse;

/// Some bits of one word of a packed state.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Field {
    pub word: usize,
    pub shift: u32,
    /// The field's bits, before the shift.
    pub mask: u64,
}

impl Field {
    pub fn width(&self) -> u32 {
        self.mask.count_ones()
    }

    #[inline(always)]
    pub fn get(&self, key: &[u64]) -> usize {
        // With a key whose length is known to be 1, this compiles to no indexing at all.
        let word = if key.len() == 1 { key[0] } else { key[self.word] };
        (word >> self.shift & self.mask) as usize
    }

    /// The field must be 0, or hold this value already.
    #[inline(always)]
    pub fn fill(&self, key: &mut [u64], value: u64) {
        key[if key.len() == 1 { 0 } else { self.word }] |= value << self.shift;
    }

    pub fn clear(&self, key: &mut [u64]) {
        key[self.word] &= !(self.mask << self.shift);
    }

    pub fn set(&self, key: &mut [u64], value: u64) {
        self.clear(key);
        self.fill(key, value);
    }

    /// Takes off the lowest bits.
    fn split_off(&mut self, width: u32) -> Field {
        let low = Field { mask: (1 << width) - 1, ..*self };
        self.shift = (self.shift + width) % u64::BITS;
        self.mask >>= width;
        low
    }
}

pub(super) struct Layout {
    pub words: usize,
    /// By block of the model.
    pub locations: Vec<Option<Field>>,
    /// By block: what the tables read of it. That is its location, and above that its variables if it is unfolded.
    pub tabled: Vec<Option<Field>>,
    /// By variable. Each holds the distance from the least value.
    pub variables: Vec<Option<Field>>,
    /// By event.
    pub timers: Vec<Option<Field>>,
    /// By block: the ticks of a deadline that has a [counter](super::counter).
    pub counts: Vec<Option<Field>>,
}

impl Layout {
    /// Takes for each block of the product whether it is unfolded, and the largest value of each timer.
    #[inline(never)]
    pub fn new(model: &Model, unfolded: &[Option<bool>], timers: &[Option<usize>]) -> Self {
        let location_bits = |block: usize| location_bits(&model.blocks[block]);
        let value_bits =
            |block| model.variables_of(block).map(|id| bits_of(&model.variables[id])).sum::<u32>();
        let of_blocks = (0..unfolded.len())
            .map(|block| Some(location_bits(block) + if unfolded[block]? { value_bits(block) } else { 0 }));
        let of_variables =
            model.variables.iter().map(|variable| (!unfolded[variable.block]?).then(|| bits_of(variable)));
        let of_timers = timers.iter().map(|most| most.map(bits_for));
        let of_counts = model.blocks.iter().zip(unfolded).map(|(block, in_product)| {
            in_product.and(counted_clock(block)).map(|clock| bits_for(clock.ticks as usize))
        });
        let widths: Vec<_> = of_blocks.chain(of_timers).chain(of_variables).chain(of_counts).collect();

        let (words, mut tabled) = pack(&widths);
        let counts = tabled.split_off(widths.len() - unfolded.len());
        let mut variables = tabled.split_off(unfolded.len() + timers.len());
        let timers = tabled.split_off(unfolded.len());
        let mut locations = tabled.clone();
        for (block, location) in locations.iter_mut().enumerate() {
            if let (Some(mut rest), Some(true)) = (*location, unfolded[block]) {
                *location = Some(rest.split_off(location_bits(block)));
                for id in model.variables_of(block) {
                    variables[id] = Some(rest.split_off(bits_of(&model.variables[id])));
                }
            }
        }
        Layout { words, locations, tabled, variables, timers, counts }
    }
}

/// First-fit decreasing, so that no field straddles two words and few bits are lost. Also counts the words.
fn pack(widths: &[Option<u32>]) -> (usize, Vec<Option<Field>>) {
    let mut fields = vec![None; widths.len()];
    let mut used = vec![0];
    let mut widths: Vec<_> =
        widths.iter().enumerate().filter_map(|(index, width)| Some((index, (*width)?))).collect();
    widths.sort_by_key(|(_, width)| Reverse(*width));
    let mut word = 0;
    let mut last_width = 0;

    for (index, width) in widths {
        // The words that were too full for the last field are too full for another of its width.
        if width != last_width {
            word = 0;
        }
        last_width = width;
        while used[word] + width > u64::BITS {
            word += 1;
            used.resize(used.len().max(word + 1), 0);
        }
        fields[index] = Some(Field { word, shift: used[word] % u64::BITS, mask: (1 << width) - 1 });
        used[word] += width;
    }
    (used.len(), fields)
}
