//! The cuts of a sample sort across the ranks.

use super::ranks::Ranks;
use crate::Result;
use crate::primitives::hashing::mix;

/// Keys that cut all ranks' keys into nearly equal parts, one for each rank.
pub(crate) struct KeyRanges(Vec<[u64; 2]>);

impl KeyRanges {
    /// From about a thousand samples for each rank, of this rank's `count` keys and the others'.
    pub fn new(ranks: &Ranks, count: usize, key: impl Fn(usize) -> [u64; 2]) -> Result<Self> {
        let stride = (ranks.sum(count as u64)? as usize / (1024 * ranks.size())).max(1);
        // One from each stretch, at a place that no period in the input can follow.
        let picks =
            (0..count).step_by(stride).map(|start| start + mix(0, start as u64) as usize % stride);
        let mut sample = ranks.concat(&Vec::from_iter(picks.filter(|&i| i < count).map(key)))?;
        sample.sort_unstable();
        let cuts =
            (1..ranks.size()).filter_map(|rank| sample.get(rank * sample.len() / ranks.size()));
        Ok(Self(cuts.copied().collect()))
    }

    #[inline]
    pub fn rank_of(&self, key: [u64; 2]) -> usize {
        self.0.partition_point(|&cut| cut <= key)
    }
}
