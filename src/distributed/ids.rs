//! From 64-bit names to small local numbers, in memory that follows the names.

use rustc_hash::FxHashMap;

use crate::Result;
use crate::complex::check_count;

/// A subset of `0..len`, which can count its members below any number.
#[derive(Clone, Debug, Default)]
pub(super) struct Marks {
    /// 64 bits, and the number of members before them.
    words: Vec<(u64, usize)>,
}

impl Marks {
    pub(super) fn new(len: usize, members: impl IntoIterator<Item = usize>) -> Self {
        let mut words = vec![(0u64, 0); len / 64 + 1];
        members.into_iter().for_each(|i| words[i / 64].0 |= 1 << (i % 64));
        let mut count = 0;
        for (bits, before) in &mut words {
            *before = count;
            count += bits.count_ones() as usize;
        }
        Self { words }
    }

    #[inline]
    pub(super) fn contains(&self, i: usize) -> bool {
        self.words[i / 64].0 >> (i % 64) & 1 == 1
    }

    /// The number of members below `i`.
    #[inline]
    pub(super) fn before(&self, i: usize) -> usize {
        let (bits, before) = self.words[i / 64];
        before + (bits & ((1 << (i % 64)) - 1)).count_ones() as usize
    }

    pub(super) fn count(&self) -> usize {
        self.words.last().map_or(0, |(bits, before)| before + bits.count_ones() as usize)
    }

    /// The members, ascending.
    pub(super) fn iter(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        self.words.iter().enumerate().flat_map(|(word, &(bits, _))| {
            let rests = std::iter::successors(Some(bits), |bits| Some(bits & bits.wrapping_sub(1)));
            rests
                .take_while(|&bits| bits != 0)
                .map(move |bits| 64 * word + bits.trailing_zeros() as usize)
        })
    }
}

/// Distinct names in ascending order, and the position of each.
pub(super) struct Ids {
    pub(super) sorted: Vec<u64>,
    index: Index,
}

enum Index {
    /// A bit for each name from this one up.
    Dense(u64, Marks),
    Sparse(FxHashMap<u64, u32>),
}

impl Ids {
    /// The names may repeat. Linear if they lie close together, and a sort otherwise.
    pub(super) fn new(names: impl Iterator<Item = u64> + Clone) -> Result<Self> {
        let range = |(low, high, count): (u64, u64, u64), name: u64| {
            (low.min(name), high.max(name), count + 1)
        };
        let (low, high, count) = names.clone().fold((u64::MAX, 0, 0), range);
        let ids = if count > 0 && (high - low) / 32 <= count {
            let marks =
                Marks::new((high - low) as usize + 1, names.map(|name| (name - low) as usize));
            Self {
                sorted: marks.iter().map(|offset| low + offset as u64).collect(),
                index: Index::Dense(low, marks),
            }
        } else {
            let mut sorted: Vec<u64> = names.collect();
            sorted.sort_unstable();
            sorted.dedup();
            sorted.shrink_to_fit();
            Self { index: Index::Sparse(sorted.iter().copied().zip(0..).collect()), sorted }
        };
        check_count(0, ids.len())?;
        Ok(ids)
    }

    pub(super) fn len(&self) -> usize {
        self.sorted.len()
    }

    /// The position of one of the names.
    #[inline]
    pub(super) fn position(&self, name: u64) -> usize {
        match &self.index {
            Index::Dense(low, marks) => marks.before((name - low) as usize),
            Index::Sparse(positions) => positions[&name] as usize,
        }
    }
}
