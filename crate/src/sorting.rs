//! Sorting that costs the page's first download little.
//!
//! The standard sorts are compiled anew for each type and key, at about 5 kB each. With the `slim` feature, these
//! share one copy that sorts positions. Otherwise they are the standard sorts.

use std::cmp::Ordering;

pub(crate) trait Sorting<T> {
    /// Sorts the items.
    fn order(&mut self)
    where
        T: Ord;

    /// Sorts by a key. Items with equal keys keep their order.
    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K);
}

impl<T> Sorting<T> for [T] {
    fn order(&mut self)
    where
        T: Ord,
    {
        if cfg!(feature = "slim") { sort_shared(self, T::cmp) } else { self.sort_unstable() }
    }

    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        if cfg!(feature = "slim") {
            sort_shared(self, |a, b| key(a).cmp(&key(b)))
        } else {
            self.sort_by_key(key)
        }
    }
}

fn sort_shared<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let sources = sorted_positions(items.len(), &|a, b| compare(&items[a], &items[b]).is_lt());
    permute(sources, &mut |a, b| items.swap(a, b));
}

/// For each place, the position of the item that belongs there. Empty if all are in place.
#[inline(never)]
fn sorted_positions(count: usize, is_less: &dyn Fn(usize, usize) -> bool) -> Vec<usize> {
    if (1..count).all(|next| !is_less(next, next - 1)) {
        return Vec::new();
    }
    let mut positions: Vec<usize> = (0..count).collect();
    positions.sort_by(|&a, &b| match is_less(a, b) {
        true => Ordering::Less,
        false => is_less(b, a).cmp(&false),
    });
    positions
}

#[inline(never)]
fn permute(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..sources.len() {
        let mut place = start;
        loop {
            let source = std::mem::replace(&mut sources[place], place);
            if source == start {
                break;
            }
            swap(place, source);
            place = source;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::sort_shared;

    #[test]
    fn the_shared_sort_agrees_with_the_standard_stable_sort() {
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..2000 {
            let mut items: Vec<(u8, usize)> = (0..round % 90).map(|at| (random.u8(..12), at)).collect();
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            for _ in 0..2 {
                sort_shared(&mut items, |a, b| a.0.cmp(&b.0));
                assert_eq!(items, expected);
            }
        }
    }
}
