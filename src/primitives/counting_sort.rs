//! The stable counting sort: count the items with each key, sum the counts, and place each item.
//!
//! [`counting_sort`] runs on one thread and gives places, so that the caller can fill any arrays.
//! [`ChunkedSort`] runs on all threads, and suits up to a few thousand buckets.

use std::slice::IterMut;

use bytemuck::Zeroable;

use super::prefix_sums::{self, Offset};
use super::{arrays, parallel};
use crate::Result;

/// Where the next item of each bucket goes.
pub(crate) struct Places<'a, I> {
    next: &'a mut [I],
    total: usize,
}

impl<I: Offset> Places<'_, I> {
    /// The number of items that were counted.
    pub fn total(&self) -> usize {
        self.total
    }

    /// The place of the next item with this key.
    #[inline(always)]
    pub fn take(&mut self, key: usize) -> usize {
        self.take_many(key, 1)
    }

    /// The place of the first of the next `count` items with this key.
    #[inline(always)]
    pub fn take_many(&mut self, key: usize, count: usize) -> usize {
        let next = &mut self.next[key];
        let place = next.to_usize();
        *next += I::from_usize(count);
        place
    }
}

/// Counts `keys`, and gives the places of their items. `ends` has a zero for each bucket; once every
/// place is taken, it says where each bucket ends. Linear in the keys and the buckets.
#[inline]
pub(crate) fn counting_sort<I: Offset>(
    ends: &mut [I],
    keys: impl Iterator<Item = usize>,
) -> Places<'_, I> {
    weighted_counting_sort(ends, keys.map(|key| (key, 1)))
}

/// [`counting_sort`] of runs of items, each given as its key and its length.
#[inline]
pub(crate) fn weighted_counting_sort<I: Offset>(
    ends: &mut [I],
    runs: impl Iterator<Item = (usize, usize)>,
) -> Places<'_, I> {
    runs.for_each(|(key, count)| ends[key] += I::from_usize(count));
    let total = prefix_sums::exclusive(ends);
    Places { next: ends, total }
}

/// Items in consecutive chunks, which are the same each time they are asked for.
pub(crate) trait ChunkedItems<T>: Sync {
    fn chunks(&self) -> usize;
    /// Visits the bucket and the value of each item of one chunk.
    fn visit(&self, chunk: usize, visit: impl FnMut(usize, T));
}

/// Items sorted by bucket, on all threads.
///
/// Each chunk counts its items by bucket, and then writes them into its own stretch of each. So all
/// traffic to memory is sequential, and no two threads write to one place.
pub(crate) struct ChunkedSort<T> {
    pub items: Vec<T>,
    /// The number of items in each bucket.
    pub sizes: Vec<usize>,
    /// For each chunk, where its items start in each bucket.
    pub starts: Vec<Vec<usize>>,
    /// The number of items that each chunk gave.
    pub chunk_sizes: Vec<usize>,
}

impl<T: Zeroable + Send> ChunkedSort<T> {
    /// `check` is told the number of items before they are stored, and may refuse it.
    pub fn new(
        buckets: usize,
        source: &impl ChunkedItems<T>,
        check: impl FnOnce(usize) -> Result<()>,
    ) -> Result<Self> {
        let chunks = source.chunks();
        let counts = parallel::map((0..chunks).collect(), |chunk| {
            let mut counts = vec![0_usize; buckets];
            source.visit(chunk, |bucket, _| counts[bucket] += 1);
            counts
        });
        let chunk_sizes: Vec<usize> = counts.iter().map(|counts| counts.iter().sum()).collect();
        let total = chunk_sizes.iter().sum();
        check(total)?;

        let mut items = arrays::zeroed(total)?;
        let mut sizes = vec![0; buckets];
        let mut starts = vec![Vec::new(); chunks];
        let mut stretches: Vec<Vec<IterMut<'_, T>>> = (0..chunks).map(|_| Vec::new()).collect();
        let mut rest = &mut items[..];
        for (bucket, size) in sizes.iter_mut().enumerate() {
            for chunk in 0..chunks {
                starts[chunk].push(total - rest.len());
                let (stretch, later) = rest.split_at_mut(counts[chunk][bucket]);
                rest = later;
                *size += stretch.len();
                stretches[chunk].push(stretch.iter_mut());
            }
        }
        parallel::map(stretches.into_iter().enumerate().collect(), |(chunk, mut stretches)| {
            source.visit(chunk, |bucket, item| {
                if let Some(place) = stretches[bucket].next() {
                    *place = item;
                }
            });
        });
        Ok(Self { items, sizes, starts, chunk_sizes })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::primitives::FlatLists;

    const BUCKETS: usize = 37;

    impl ChunkedItems<u32> for Vec<&[u32]> {
        fn chunks(&self) -> usize {
            self.len()
        }

        fn visit(&self, chunk: usize, mut visit: impl FnMut(usize, u32)) {
            self[chunk].iter().for_each(|&item| visit(item as usize % BUCKETS, item));
        }
    }

    #[test]
    fn both_agree_with_a_stable_sort() {
        let mut rng = fastrand::Rng::with_seed(1);
        for len in [0, 1, 20, 3000] {
            let items: Vec<u32> = (0..len).map(|_| rng.u32(..)).collect();
            let key = |item: &u32| item % BUCKETS as u32;
            let mut expected = items.clone();
            expected.sort_by_key(key);
            let lists = FlatLists::group(BUCKETS, items.iter().map(|item| (key(item), *item)));
            let lists = lists.unwrap();
            assert_eq!(lists.items(), expected);
            let chunks = Vec::from_iter(items.chunks(700));
            let sorted = ChunkedSort::new(BUCKETS, &chunks, |_| Ok(())).unwrap();
            assert_eq!(sorted.items, expected);
            assert!(lists.iter().map(<[u32]>::len).eq(sorted.sizes));
        }
    }
}
