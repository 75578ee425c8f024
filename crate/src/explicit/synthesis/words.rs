//! Packed states and sets of events, both as a few 64-bit words.

use crate::model::EventId;

/// Words whose count is known when compiling, so that they live in registers, or else only when running.
pub(super) trait Words: AsRef<[u64]> + AsMut<[u64]> {
    /// The count to use for words of which there are `actual`. For an array it is a constant.
    fn count(actual: usize) -> usize;
    fn zeros(actual: usize) -> Self;
}

impl<const N: usize> Words for [u64; N] {
    #[inline(always)]
    fn count(_: usize) -> usize {
        N
    }

    #[inline(always)]
    fn zeros(_: usize) -> Self {
        [0; N]
    }
}

impl Words for Vec<u64> {
    #[inline(always)]
    fn count(actual: usize) -> usize {
        actual
    }

    fn zeros(actual: usize) -> Self {
        vec![0; actual]
    }
}

pub(super) fn members(set: &[u64]) -> impl Iterator<Item = EventId> {
    set.iter().enumerate().flat_map(|(word, &bits)| ones(bits).map(move |bit| EventId::new(word * 64 + bit)))
}

#[inline(always)]
pub(super) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then_some(bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

#[inline(always)]
pub(super) fn contains(set: &[u64], event: EventId) -> bool {
    set[event.index() / 64] >> (event.index() % 64) & 1 != 0
}

#[inline(always)]
pub(super) fn remove(set: &mut [u64], event: EventId) {
    set[event.index() / 64] &= !(1 << (event.index() % 64));
}

/// ANDs the first words of `other` into `words`.
#[inline(always)]
pub(super) fn intersect(words: &mut [u64], other: &[u64]) {
    let other = &other[..words.len()];
    for index in 0..words.len() {
        words[index] &= other[index];
    }
}
