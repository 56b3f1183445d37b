//! Numbers the distinct keys of some sources in lexicographic order.
//!
//! 1. Each chunk of cells counts its keys by partition, a range of least vertices.
//! 2. It deals them into its own stretch of each partition.
//! 3. Each partition, small enough for the cache, is bucketed by least vertex and each bucket is
//!    sorted. Every key is then overwritten by its rank.
//! 4. A chunk that emits its keys again finds their ranks waiting in the same order.
//!
//! So all traffic to memory is sequential, no two threads write to one place, and the cost is
//! linear but for the sorting of the buckets.

use std::cmp::Ordering;
use std::ops::Range;

use super::facets::{Sink, Source};
use crate::grb::Buffer;
use crate::{Error, Result, parallel};

/// The number of keys that a partition should hold, and the most partitions to deal into at once.
const PARTITION: usize = 1 << 14;
const MOST_PARTITIONS: usize = 1 << 10;

/// A list of keys, in a few consecutive pieces.
type Pieces<const K: usize> = Vec<Buffer<[u32; K]>>;

/// Decides between keys whose first three words agree, by their fourth.
pub(super) type Tie<'a> = Option<&'a (dyn Fn(u32, u32) -> Ordering + Sync)>;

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

pub(super) struct Ranking<const K: usize> {
    /// The keys as dealt. The first word of each is now its rank within its partition.
    dealt: Buffer<[u32; K]>,
    shift: u32,
    /// The rank of the first key of each partition.
    bases: Vec<u32>,
    /// Where the distinct keys of each group of partitions lie, in order.
    distinct: Pieces<K>,
    /// The chunks of the first source and of the second.
    pub chunks: [Vec<Chunk>; 2],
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

impl<const K: usize> Ranking<K>
where
    [u32; K]: Key,
{
    /// Ranks the keys of two sources together. Every least vertex is below `vertices`.
    pub fn new(
        vertices: usize,
        first: &impl Source<K>,
        second: &impl Source<K>,
        tie: Tie<'_>,
    ) -> Result<Self> {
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

        let (bases, distinct) = rank_partitions(&mut dealt, &sizes, shift, vertices, tie)?;
        let of_second = chunks.split_off(of_first);
        Ok(Self { dealt, shift, bases, distinct, chunks: [chunks, of_second] })
    }

    /// The number of distinct keys.
    pub fn len(&self) -> usize {
        self.distinct.iter().map(|keys| keys.len()).sum()
    }

    /// Gives the rank of each key of a chunk, when they are asked for in the order it emits them.
    pub fn replay<'a>(&'a self, chunk: &Chunk) -> impl FnMut([u32; K]) -> usize + use<'a, K> {
        let mut next: Vec<(u32, u32)> = chunk
            .stretches
            .iter()
            .map(|at| at.start as u32)
            .zip(self.bases.iter().copied())
            .collect();
        let (dealt, shift) = (&*self.dealt, self.shift);
        move |key| {
            let (at, base) = &mut next[(u64::from(key[0]) >> shift) as usize];
            *at += 1;
            (*base + dealt[*at as usize - 1][0]) as usize
        }
    }

    /// The distinct keys, in order, in a few pieces.
    pub fn into_distinct(self) -> Pieces<K> {
        self.distinct
    }
}

/// A key, whose words after the first can be sorted as one integer.
pub(super) trait Key: bytemuck::Pod + Send + Sync {
    type Packed: Copy + Default + Ord;
    /// The words after the first, and then `index`.
    fn pack(self, index: u32) -> Self::Packed;
    fn unpack(least: u32, packed: Self::Packed) -> (Self, u32);
    /// Whether two agree in all but their last `words` words.
    fn agree(a: Self::Packed, b: Self::Packed, words: u32) -> bool;
}

macro_rules! key {
    ($($k:literal in $packed:ty),*) => {$(
        impl Key for [u32; $k] {
            type Packed = $packed;
            #[inline(always)]
            fn pack(self, index: u32) -> $packed {
                self[1..].iter().fold(0, |packed: $packed, &word| (packed | <$packed>::from(word)) << 32) | <$packed>::from(index)
            }
            #[inline(always)]
            fn unpack(least: u32, packed: $packed) -> (Self, u32) {
                (std::array::from_fn(|i| if i == 0 { least } else { (packed >> (32 * ($k - i))) as u32 }), packed as u32)
            }
            #[inline(always)]
            fn agree(a: $packed, b: $packed, words: u32) -> bool {
                (a ^ b).unbounded_shr(32 * words) == 0
            }
        }
    )*};
}
key!(2 in u64, 3 in u128, 4 in u128);

/// Step 3. Gives the first rank of each partition, and the distinct keys.
fn rank_partitions<const K: usize>(
    dealt: &mut [[u32; K]],
    sizes: &[usize],
    shift: u32,
    vertices: usize,
    tie: Tie<'_>,
) -> Result<(Vec<u32>, Pieces<K>)>
where
    [u32; K]: Key,
{
    // Groups of about equal size: least vertices crowd into the first partitions of a shuffled mesh.
    let share = parallel::ranges(dealt.len(), dealt.len()).first().map_or(0, Range::len);
    let (mut groups, mut load) = (vec![Vec::new()], 0);
    for partition in parallel::split(dealt, sizes.iter().copied()).into_iter().enumerate() {
        if load > share {
            groups.push(Vec::new());
            load = 0;
        }
        load += partition.1.len();
        let last = groups.len() - 1;
        groups[last].push(partition);
    }
    let ranked = parallel::map(groups, |group| {
        // Pages past the distinct keys are never touched, and cost nothing.
        let mut distinct = Buffer::zeroed(group.iter().map(|(_, keys)| keys.len()).sum())?;
        let (mut counts, mut used, mut ends, mut packed) = (Vec::new(), 0, Vec::new(), Vec::new());
        for (partition, keys) in group {
            let lowest = partition << shift;
            ends.clear();
            ends.resize(if keys.is_empty() { 0 } else { (vertices - lowest).min(1 << shift) }, 0);
            let count = rank_partition(
                keys,
                lowest as u32,
                &mut ends,
                &mut packed,
                &mut distinct[used..],
                tie,
            );
            counts.push(count as u32);
            used += count;
        }
        distinct.truncate(used);
        Ok((counts, distinct))
    });
    let (counts, distinct): (Vec<Vec<u32>>, _) = ranked.into_iter().collect::<Result<_>>()?;
    let mut bases = counts.concat();
    let mut start = 0;
    bases.iter_mut().for_each(|count| start += std::mem::replace(count, start));
    Ok((bases, distinct))
}

/// Overwrites each key with its rank, writes the distinct keys, and gives their number.
/// `ends` has a zero for each vertex from `lowest` on.
fn rank_partition<const K: usize>(
    keys: &mut [[u32; K]],
    lowest: u32,
    ends: &mut [u32],
    packed: &mut Vec<<[u32; K] as Key>::Packed>,
    distinct: &mut [[u32; K]],
    tie: Tie<'_>,
) -> usize
where
    [u32; K]: Key,
{
    keys.iter().for_each(|key| ends[(key[0] - lowest) as usize] += 1);
    let mut start = 0;
    ends.iter_mut().for_each(|count| start += std::mem::replace(count, start));
    packed.resize(packed.len().max(keys.len()), Default::default());
    for (index, key) in keys.iter().enumerate() {
        let at = &mut ends[(key[0] - lowest) as usize];
        packed[*at as usize] = key.pack(index as u32);
        *at += 1;
    }

    let (mut count, mut start) = (0, 0);
    for (vertex, &end) in (lowest..).zip(&*ends) {
        let bucket = &mut packed[std::mem::replace(&mut start, end as usize)..end as usize];
        bucket.sort_unstable();
        let agree = <[u32; K]>::agree;
        let last_word = |packed| <[u32; K]>::unpack(vertex, packed).0[K - 1];
        if let Some(compare) = tie {
            for run in bucket.chunk_by_mut(|&a, &b| agree(a, b, 2)) {
                run.sort_by(|&a, &b| compare(last_word(a), last_word(b)));
            }
        }
        for (i, &item) in bucket.iter().enumerate() {
            let before = bucket[i.saturating_sub(1)];
            let same = match tie {
                None => agree(before, item, 1),
                Some(compare) => {
                    i > 0
                        && agree(before, item, 2)
                        && compare(last_word(before), last_word(item)).is_eq()
                }
            };
            count += usize::from(!same | (i == 0));
            let (key, index) = <[u32; K]>::unpack(vertex, item);
            distinct[count - 1] = key;
            keys[index as usize][0] = count as u32 - 1;
        }
    }
    count
}
