//! Sorts keys into partitions by their least vertex, so that each can be worked on in the cache.
//!
//! The sort is stable, so a chunk of cells that emits its keys again finds whatever was left in
//! their places, in the same order.

use std::ops::Range;

use super::facets::{EachKey, KeySource};
use crate::complex::check_incidences;
use crate::primitives::{ChunkedItems, ChunkedSort, TryGrow, counting_sort};
use crate::{Result, parallel};

/// The number of keys that a partition should hold, and the most partitions to sort into at once.
const PARTITION: usize = 1 << 14;
const MOST_PARTITIONS: usize = 1 << 10;

/// Some consecutive cells of one source.
pub(super) struct Chunk {
    pub cells: Range<usize>,
    /// The number of its keys.
    pub keys: usize,
    /// Where they start in each partition.
    starts: Vec<usize>,
}

/// The keys of two sources, in chunks of cells.
struct TwoSources<'a, First, Second> {
    first: &'a First,
    second: &'a Second,
    cuts: &'a [Range<usize>],
    /// How many of the cuts are of the first source.
    of_first: usize,
    shift: u32,
}

impl<const K: usize, First: KeySource<K>, Second: KeySource<K>> ChunkedItems<[u32; K]>
    for TwoSources<'_, First, Second>
{
    fn chunks(&self) -> usize {
        self.cuts.len()
    }

    #[inline]
    fn visit(&self, chunk: usize, mut visit: impl FnMut(usize, [u32; K])) {
        let shift = self.shift;
        let sink =
            &mut EachKey(|key: [u32; K], _| visit((u64::from(key[0]) >> shift) as usize, key));
        let cells = self.cuts[chunk].clone();
        if chunk < self.of_first {
            self.first.emit(cells, sink)
        } else {
            self.second.emit(cells, sink)
        }
    }
}

pub(super) struct PartitionedKeys<const K: usize> {
    keys: Vec<[u32; K]>,
    /// The number of keys in each partition.
    sizes: Vec<usize>,
    /// A partition has 2^shift vertices.
    shift: u32,
    vertices: usize,
    /// The chunks of the first source and of the second.
    pub chunks: [Vec<Chunk>; 2],
}

/// The keys whose least vertex is in one range.
pub(super) struct KeyPartition<'a, const K: usize> {
    pub vertices: Range<usize>,
    pub keys: &'a mut [[u32; K]],
}

impl<const K: usize> PartitionedKeys<K>
where
    [u32; K]: bytemuck::Pod,
{
    /// Sorts the keys of two sources together. Every least vertex is below `vertices`.
    pub fn new(
        vertices: usize,
        first: &impl KeySource<K>,
        second: &impl KeySource<K>,
    ) -> Result<Self> {
        let work = first.work() + second.work();
        let wanted = (work / PARTITION).clamp(1, MOST_PARTITIONS);
        let shift = vertices.div_ceil(wanted).next_power_of_two().trailing_zeros();
        let partitions = (vertices >> shift) + 1;
        let mut cuts = parallel::ranges(first.cells(), first.work());
        let of_first = cuts.len();
        cuts.extend(parallel::ranges(second.cells(), second.work()));

        let sources = TwoSources { first, second, cuts: &cuts, of_first, shift };
        let sorted = ChunkedSort::new(partitions, &sources, check_incidences)?;
        let places = sorted.chunk_sizes.into_iter().zip(sorted.starts);
        let chunk = |(cells, (keys, starts))| Chunk { cells, keys, starts };
        let mut chunks: Vec<Chunk> = cuts.into_iter().zip(places).map(chunk).collect();
        let of_second = chunks.split_off(of_first);
        Ok(Self {
            keys: sorted.items,
            sizes: sorted.sizes,
            shift,
            vertices,
            chunks: [chunks, of_second],
        })
    }

    /// All partitions, in order.
    pub fn partitions(&mut self) -> impl Iterator<Item = KeyPartition<'_, K>> {
        let shift = self.shift;
        let vertices = self.vertices;
        let keys = parallel::split(&mut self.keys, self.sizes.iter().copied());
        keys.into_iter().enumerate().map(move |(i, keys)| KeyPartition {
            vertices: i << shift..vertices.min((i + 1) << shift),
            keys,
        })
    }

    /// Gives what stands in the place of each key of a chunk, and the item of `bases` for its
    /// partition, when asked with their least vertices in the order that the chunk emits them.
    pub fn replay<'a>(
        &'a self,
        chunk: &Chunk,
        bases: &[u32],
    ) -> impl FnMut(u32) -> (&'a [u32; K], u32) + use<'a, K> {
        let mut next: Vec<(u32, u32)> =
            chunk.starts.iter().map(|&start| start as u32).zip(bases.iter().copied()).collect();
        let keys = &*self.keys;
        let shift = self.shift;
        move |least| {
            let (at, base) = &mut next[(u64::from(least) >> shift) as usize];
            *at += 1;
            (&keys[*at as usize - 1], *base)
        }
    }
}

impl<const K: usize> KeyPartition<'_, K> {
    /// Sorts `item(key, position)` into `items` by least vertex, and sets `ends` to where the items
    /// of each vertex end. Linear.
    #[inline]
    pub fn bucket<T: Copy + Default>(
        &self,
        ends: &mut Vec<u32>,
        items: &mut Vec<T>,
        item: impl Fn([u32; K], u32) -> T,
    ) -> Result<()> {
        let lowest = self.vertices.start as u32;
        let bucket = |key: &[u32; K]| (key[0] - lowest) as usize;
        ends.clear();
        ends.try_resize(if self.keys.is_empty() { 0 } else { self.vertices.len() }, 0)?;
        items.try_resize(items.len().max(self.keys.len()), T::default())?;
        let mut places = counting_sort(ends, self.keys.iter().map(bucket));
        for (position, key) in self.keys.iter().enumerate() {
            items[places.take(bucket(key))] = item(*key, position as u32);
        }
        Ok(())
    }
}
