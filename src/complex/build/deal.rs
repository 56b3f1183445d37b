//! Deals keys into partitions by their least vertex, so that each can be worked on in the cache.
//!
//! Each chunk of cells counts its keys by partition, and then writes them into its own stretch of
//! each. A chunk that emits its keys again finds whatever was left in their places, in the same
//! order. So all traffic to memory is sequential, and no two threads write to one place.

use std::ops::Range;

use super::facets::{Sink, Source};
use crate::grb::Buffer;
use crate::{Error, Result, parallel};

/// The number of keys that a partition should hold, and the most partitions to deal into at once.
const PARTITION: usize = 1 << 14;
const MOST_PARTITIONS: usize = 1 << 10;

pub(crate) fn check_keys(count: usize) -> Result<()> {
    if count > crate::complex::MOST_CELLS {
        return Err(Error::limit(format!(
            "{count} incidences between two dimensions pass the limit of 2^32 - 2"
        )));
    }
    Ok(())
}

/// Some consecutive cells of one source.
pub(super) struct Chunk {
    pub cells: Range<usize>,
    /// Where its keys lie in each partition.
    stretches: Vec<Range<usize>>,
}

impl Chunk {
    pub fn keys(&self) -> usize {
        self.stretches.iter().map(Range::len).sum()
    }
}

struct Count<'a>(u32, &'a mut [usize]);

impl<const K: usize> Sink<K> for Count<'_> {
    #[inline(always)]
    fn key(&mut self, key: [u32; K], _: i8) {
        self.1[(u64::from(key[0]) >> self.0) as usize] += 1;
    }
}

struct Deal<'a, const K: usize>(u32, Vec<std::slice::IterMut<'a, [u32; K]>>);

impl<const K: usize> Sink<K> for Deal<'_, K> {
    #[inline(always)]
    fn key(&mut self, key: [u32; K], _: i8) {
        if let Some(place) = self.1[(u64::from(key[0]) >> self.0) as usize].next() {
            *place = key;
        }
    }
}

pub(super) struct Dealt<const K: usize> {
    keys: Buffer<[u32; K]>,
    /// The number of keys in each partition.
    sizes: Vec<usize>,
    /// A partition has 2^shift vertices.
    shift: u32,
    vertices: usize,
    /// The chunks of the first source and of the second.
    pub chunks: [Vec<Chunk>; 2],
}

/// The keys whose least vertex is in one range.
pub(super) struct Partition<'a, const K: usize> {
    pub vertices: Range<usize>,
    pub keys: &'a mut [[u32; K]],
}

impl<const K: usize> Dealt<K>
where
    [u32; K]: bytemuck::Pod,
{
    /// Deals the keys of two sources together. Every least vertex is below `vertices`.
    pub fn new(vertices: usize, first: &impl Source<K>, second: &impl Source<K>) -> Result<Self> {
        let work = first.work() + second.work();
        let wanted = (work / PARTITION).clamp(1, MOST_PARTITIONS);
        let shift = vertices.div_ceil(wanted).next_power_of_two().trailing_zeros();
        let partitions = (vertices >> shift) + 1;
        let mut cuts = parallel::ranges(first.cells(), first.work());
        let of_first = cuts.len();
        cuts.extend(parallel::ranges(second.cells(), second.work()));

        let counts = parallel::map(cuts.iter().cloned().enumerate().collect(), |(chunk, cells)| {
            let mut counts = vec![0; partitions];
            let sink = &mut Count(shift, &mut counts);
            if chunk < of_first {
                first.emit(cells, sink)
            } else {
                second.emit(cells, sink)
            }
            counts
        });
        let mut chunks: Vec<Chunk> =
            cuts.into_iter().map(|cells| Chunk { cells, stretches: Vec::new() }).collect();
        let (mut total, mut sizes) = (0, vec![0; partitions]);
        for (partition, size) in sizes.iter_mut().enumerate() {
            for (chunk, counts) in chunks.iter_mut().zip(&counts) {
                chunk.stretches.push(total..total + counts[partition]);
                total += counts[partition];
                *size += counts[partition];
            }
        }
        check_keys(total)?;

        let mut dealt = Buffer::<[u32; K]>::zeroed(total)?;
        let lengths = (0..partitions)
            .flat_map(|partition| counts.iter().map(move |counts| counts[partition]));
        let mut sinks: Vec<Deal<'_, K>> = chunks.iter().map(|_| Deal(shift, Vec::new())).collect();
        for (i, stretch) in parallel::split(&mut dealt, lengths).into_iter().enumerate() {
            sinks[i % chunks.len()].1.push(stretch.iter_mut());
        }
        parallel::map(sinks.into_iter().enumerate().collect(), |(chunk, mut sink)| {
            let cells = chunks[chunk].cells.clone();
            if chunk < of_first {
                first.emit(cells, &mut sink)
            } else {
                second.emit(cells, &mut sink)
            }
        });

        let of_second = chunks.split_off(of_first);
        Ok(Self { keys: dealt, sizes, shift, vertices, chunks: [chunks, of_second] })
    }

    /// All partitions in order, in groups of about equal size for threads to take: least vertices
    /// crowd into the first partitions of a shuffled mesh.
    pub fn groups(&mut self) -> Vec<Vec<Partition<'_, K>>> {
        let share =
            parallel::ranges(self.keys.len(), self.keys.len()).first().map_or(0, Range::len);
        let (mut groups, mut group, mut load) = (Vec::new(), Vec::new(), 0);
        for (i, keys) in
            parallel::split(&mut self.keys, self.sizes.iter().copied()).into_iter().enumerate()
        {
            if load > share {
                groups.push(std::mem::take(&mut group));
                load = 0;
            }
            load += keys.len();
            group.push(Partition {
                vertices: i << self.shift..self.vertices.min((i + 1) << self.shift),
                keys,
            });
        }
        groups.push(group);
        groups
    }

    /// Gives what stands in the place of each key of a chunk, and the item of `bases` for its
    /// partition, when asked with their least vertices in the order that the chunk emits them.
    pub fn replay<'a>(
        &'a self,
        chunk: &Chunk,
        bases: &[u32],
    ) -> impl FnMut(u32) -> (&'a [u32; K], u32) + use<'a, K> {
        let mut next: Vec<(u32, u32)> =
            chunk.stretches.iter().map(|at| at.start as u32).zip(bases.iter().copied()).collect();
        let (keys, shift) = (&*self.keys, self.shift);
        move |least| {
            let (at, base) = &mut next[(u64::from(least) >> shift) as usize];
            *at += 1;
            (&keys[*at as usize - 1], *base)
        }
    }
}

impl<const K: usize> Partition<'_, K> {
    /// Sorts `item(key, position)` into `items` by least vertex, and sets `ends` to where the items
    /// of each vertex end. Linear.
    #[inline]
    pub fn bucket<T: Copy + Default>(
        &self,
        ends: &mut Vec<u32>,
        items: &mut Vec<T>,
        item: impl Fn([u32; K], u32) -> T,
    ) {
        let lowest = self.vertices.start as u32;
        ends.clear();
        ends.resize(if self.keys.is_empty() { 0 } else { self.vertices.len() }, 0);
        self.keys.iter().for_each(|key| ends[(key[0] - lowest) as usize] += 1);
        starts_from_counts(ends);
        items.resize(items.len().max(self.keys.len()), T::default());
        for (position, &key) in self.keys.iter().enumerate() {
            let at = &mut ends[(key[0] - lowest) as usize];
            items[*at as usize] = item(key, position as u32);
            *at += 1;
        }
    }
}

/// Replaces each count by the sum of those before it.
pub(super) fn starts_from_counts(counts: &mut [u32]) {
    let mut start = 0;
    counts.iter_mut().for_each(|count| start += std::mem::replace(count, start));
}
