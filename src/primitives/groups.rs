//! Visits the items of each key, on all threads and in the cache, however the items are ordered.
//!
//! It is a counting sort in two steps. The numbers of the items are first sorted into partitions of
//! consecutive keys, and each partition is then fetched and sorted by itself.

use std::ops::Range;

use super::{ChunkedItems, ChunkedSort, TryGrow, counting_sort, parallel};
use crate::Result;

/// The items that a partition should hold, and the most partitions to write to at once.
const PARTITION: usize = 1 << 13;
const MOST_PARTITIONS: usize = 1 << 11;

/// The numbers of the items, by partition.
struct Numbers<'a, Key> {
    chunks: Vec<Range<usize>>,
    key: &'a Key,
    /// A partition has 2^shift keys.
    shift: u32,
}

impl<Key: Fn(usize) -> u32 + Sync> ChunkedItems<u32> for Numbers<'_, Key> {
    fn chunks(&self) -> usize {
        self.chunks.len()
    }

    #[inline]
    fn visit(&self, chunk: usize, mut visit: impl FnMut(usize, u32)) {
        let shift = self.shift;
        for i in self.chunks[chunk].clone() {
            visit((self.key)(i) as usize >> shift, i as u32);
        }
    }
}

/// Calls `visit` for each key below `keys`, with `item(i)` for each i below `len` that has that
/// `key(i)`, in order. There are fewer than 2³² items. Each thread works with a state of its own,
/// and the states come back in the order of the keys. Linear.
#[inline]
pub(crate) fn visit_groups<T: Copy + Default, State: Default + Send>(
    (len, keys): (usize, usize),
    key: impl Fn(usize) -> u32 + Sync,
    item: impl Fn(usize) -> T + Sync,
    visit: impl Fn(&mut State, usize, &mut [T]) -> Result<()> + Sync,
) -> Result<Vec<State>> {
    let wanted = (len / PARTITION).clamp(1, MOST_PARTITIONS);
    let shift = keys.div_ceil(wanted).next_power_of_two().trailing_zeros();
    let partitions = keys.div_ceil(1 << shift);
    let numbers = Numbers { chunks: parallel::ranges(len, len), key: &key, shift };
    let sorted = ChunkedSort::new(partitions, &numbers, |_| Ok(()))?;
    let share = numbers.chunks.first().map_or(usize::MAX, |chunk| chunk.len() + 1);
    let shares = parallel::weighted_ranges(partitions, share, |partition| sorted.sizes[partition]);
    parallel::try_map(shares, |share| {
        let mut state = State::default();
        let mut own_keys: Vec<u32> = Vec::new();
        let mut ends: Vec<u32> = Vec::new();
        let mut items = Vec::new();
        for partition in share {
            let first = sorted.starts.first().map_or(0, |starts| starts[partition]);
            let members = &sorted.items[first..][..sorted.sizes[partition]];
            let lowest = partition << shift;
            // A loop of loads alone lets many cache misses overlap.
            own_keys.clear();
            own_keys.try_extend(members.iter().map(|&i| key(i as usize) - lowest as u32))?;
            ends.clear();
            ends.try_resize((keys - lowest).min(1 << shift), 0)?;
            items.try_resize(items.len().max(members.len()), T::default())?;
            let mut places = counting_sort(&mut ends, own_keys.iter().map(|&key| key as usize));
            for (&i, &key) in members.iter().zip(&own_keys) {
                items[places.take(key as usize)] = item(i as usize);
            }
            let mut start = 0;
            for (key, &end) in (lowest..).zip(&ends) {
                visit(&mut state, key, &mut items[start..end as usize])?;
                start = end as usize;
            }
        }
        Ok(state)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_key_gets_its_items_in_order() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (len, keys) in [(0, 0), (0, 5), (9, 1), (100, 1000), (100_000, 777)] {
            let key_of: Vec<u32> = (0..len).map(|_| rng.u32(..keys as u32)).collect();
            let mut expected: Vec<_> = (0..keys).map(|key| (key, Vec::new())).collect();
            (0..len).for_each(|i| expected[key_of[i] as usize].1.push(i));
            let note =
                |seen: &mut Vec<_>, key, items: &mut [usize]| seen.try_push((key, items.to_vec()));
            assert_eq!(
                visit_groups((len, keys), |i| key_of[i], |i| i, note).unwrap().concat(),
                expected
            );
        }
    }
}
