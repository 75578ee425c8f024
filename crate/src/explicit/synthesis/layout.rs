//! Where each location and each timer sits in a packed state.

use crate::explicit::graph::bits_for;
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

    #[inline(always)]
    pub fn add(&self, key: &mut [u64], value: u64) {
        key[if key.len() == 1 { 0 } else { self.word }] += value << self.shift;
    }

    pub fn clear(&self, key: &mut [u64]) {
        key[self.word] &= !(self.mask << self.shift);
    }
}

pub(super) struct Layout {
    pub words: usize,
    /// By block of the model.
    pub locations: Vec<Option<Field>>,
    /// By event.
    pub timers: Vec<Option<Field>>,
}

impl Layout {
    /// Takes the largest value of each location and timer. Packs first-fit decreasing, so that no field
    /// straddles two words and few bits are lost.
    #[inline(never)]
    pub fn new(locations: &[Option<usize>], timers: &[Option<usize>]) -> Self {
        let all = locations.iter().chain(timers).enumerate();
        let mut widths: Vec<_> = all.filter_map(|(index, most)| Some((index, bits_for((*most)?)))).collect();
        widths.sort_by_key(|(_, width)| Reverse(*width));
        let mut fields = vec![None; locations.len() + timers.len()];
        let mut used = vec![0];
        let (mut word, mut last_width) = (0, 0);
        for (index, width) in widths {
            word = if width == last_width { word } else { 0 };
            last_width = width;
            while used[word] + width > u64::BITS {
                word += 1;
                used.resize(used.len().max(word + 1), 0);
            }
            fields[index] = Some(Field { word, shift: used[word] % u64::BITS, mask: (1 << width) - 1 });
            used[word] += width;
        }
        let timers = fields.split_off(locations.len());
        Layout { words: used.len(), locations: fields, timers }
    }
}
