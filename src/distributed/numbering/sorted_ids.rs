//! From 64-bit names to small local numbers, in memory that follows the names.

use rustc_hash::FxHashMap;

use super::bit_set::CountedBitSet;
use crate::Result;
use crate::complex::check_count;
use crate::primitives::TryCollect;

/// Distinct names in ascending order, and the position of each.
pub(crate) struct SortedIds {
    pub sorted: Vec<u64>,
    index: Index,
}

enum Index {
    /// A bit for each name from this one up.
    Dense(u64, CountedBitSet),
    Sparse(FxHashMap<u64, u32>),
}

impl SortedIds {
    /// The names may repeat. Linear if they lie close together, and a sort otherwise.
    pub fn new(names: impl Iterator<Item = u64> + Clone) -> Result<Self> {
        let range = |(low, high, count): (u64, u64, u64), name: u64| {
            (low.min(name), high.max(name), count + 1)
        };
        let (low, high, count) = names.clone().fold((u64::MAX, 0, 0), range);
        let ids = if count > 0 && (high - low) / 32 <= count {
            let bits = CountedBitSet::new(
                (high - low) as usize + 1,
                names.map(|name| (name - low) as usize),
            );
            Self {
                sorted: bits.iter().map(|offset| low + offset as u64).try_vec()?,
                index: Index::Dense(low, bits),
            }
        } else {
            let mut sorted: Vec<u64> = names.try_vec()?;
            sorted.sort_unstable();
            sorted.dedup();
            sorted.shrink_to_fit();
            let mut positions = FxHashMap::default();
            positions.try_reserve(sorted.len())?;
            positions.extend(sorted.iter().copied().zip(0..));
            Self { index: Index::Sparse(positions), sorted }
        };
        check_count(0, ids.len())?;
        Ok(ids)
    }

    pub fn len(&self) -> usize {
        self.sorted.len()
    }

    /// The position of one of the names.
    #[inline]
    pub fn position(&self, name: u64) -> usize {
        match &self.index {
            Index::Dense(low, bits) => bits.before((name - low) as usize),
            Index::Sparse(positions) => positions[&name] as usize,
        }
    }
}
