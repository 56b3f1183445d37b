//! Numbers the distinct keys of some sources in lexicographic order.
//!
//! The keys are sorted into partitions. Each is bucketed by least vertex, each bucket is sorted, and
//! every key is overwritten by its rank. The cost is linear but for the sorting of the buckets.

use std::cmp::Ordering;

use super::facets::KeySource;
use super::partitions::{Chunk, KeyPartition, PartitionedKeys};
use crate::grb::Buffer;
use crate::primitives::prefix_sums;
use crate::{Result, parallel};

/// A list of keys, in a few consecutive pieces.
type Pieces<const K: usize> = Vec<Buffer<[u32; K]>>;

/// Decides between keys whose first three words agree, by their fourth.
pub(super) type Tie<'a> = Option<&'a (dyn Fn(u32, u32) -> Ordering + Sync)>;

pub(super) struct Ranking<const K: usize> {
    /// The first word of each key is now its rank within its partition.
    partitioned: PartitionedKeys<K>,
    /// The rank of the first key of each partition.
    bases: Vec<u32>,
    distinct: Pieces<K>,
}

impl<const K: usize> Ranking<K>
where
    [u32; K]: Key,
{
    /// Ranks the keys of two sources together. Every least vertex is below `vertices`.
    pub fn new(
        vertices: usize,
        first: &impl KeySource<K>,
        second: &impl KeySource<K>,
        tie: Tie<'_>,
    ) -> Result<Self> {
        let mut partitioned = PartitionedKeys::new(vertices, first, second)?;
        // Least vertices crowd into the first partitions of a shuffled mesh.
        let groups = parallel::groups(partitioned.partitions().collect(), |part| part.keys.len());
        let ranked = parallel::map(groups, |group| {
            // Pages past the distinct keys are never touched, and cost nothing.
            let mut distinct =
                Buffer::zeroed(group.iter().map(|partition| partition.keys.len()).sum())?;
            let mut counts = Vec::new();
            let mut used = 0;
            let mut ends = Vec::new();
            let mut packed = Vec::new();
            for partition in group {
                partition.bucket(&mut ends, &mut packed, Key::pack)?;
                let count =
                    rank_partition(partition, &ends, &mut packed, &mut distinct[used..], tie);
                counts.push(count as u32);
                used += count;
            }
            distinct.truncate(used);
            Ok((counts, distinct))
        });
        let (counts, distinct): (Vec<Vec<u32>>, _) = ranked.into_iter().collect::<Result<_>>()?;
        let mut bases = counts.concat();
        prefix_sums::exclusive(&mut bases);
        Ok(Self { partitioned, bases, distinct })
    }

    /// The number of distinct keys.
    pub fn len(&self) -> usize {
        self.distinct.iter().map(|keys| keys.len()).sum()
    }

    /// The chunks of the first source and of the second.
    pub fn chunks(&self) -> &[Vec<Chunk>; 2] {
        &self.partitioned.chunks
    }

    /// Gives the rank of each key of a chunk, when they are asked for in the order it emits them.
    pub fn replay<'a>(&'a self, chunk: &Chunk) -> impl FnMut([u32; K]) -> usize + use<'a, K> {
        let mut next = self.partitioned.replay(chunk, &self.bases);
        move |key| {
            let (place, base) = next(key[0]);
            (base + place[0]) as usize
        }
    }

    /// The distinct keys, in order.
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

/// Overwrites each key of a bucketed partition with its rank, writes the distinct keys, and gives
/// their number.
fn rank_partition<const K: usize>(
    KeyPartition { vertices, keys }: KeyPartition<'_, K>,
    ends: &[u32],
    packed: &mut [<[u32; K] as Key>::Packed],
    distinct: &mut [[u32; K]],
    tie: Tie<'_>,
) -> usize
where
    [u32; K]: Key,
{
    let mut count = 0;
    let mut start = 0;
    for (vertex, &end) in (vertices.start as u32..).zip(ends) {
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
