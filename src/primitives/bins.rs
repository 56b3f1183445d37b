//! A parallel partition of many items into bins, each small enough to be worked on in the cache.
//!
//! Each bin lists its items in increasing order, so that the first item of a group is the same for
//! any number of threads. Unlike [`ChunkedSort`](super::ChunkedSort), it asks for each key only once.

use rayon::prelude::*;

use super::{FlatLists, TryGrow};
use crate::{Error, Result};

/// About this many items to a bin keep its table in the first or second cache.
pub(crate) const BIN_SIZE: usize = 1 << 13;

/// An item in a bin, with 32 bits of its key.
#[derive(Clone, Copy, Default)]
pub(crate) struct BinEntry {
    pub(crate) key: u32,
    pub(crate) item: u32,
}

/// The entries of some consecutive items, before they are sorted by bin.
#[derive(Default)]
pub(crate) struct UnbinnedEntries {
    entries: Vec<(u32, BinEntry)>,
    /// Whether an entry was lost for want of memory.
    is_short: bool,
}

impl UnbinnedEntries {
    #[inline(always)]
    pub(crate) fn push(&mut self, bin: usize, key: u32, item: usize) {
        let entry = BinEntry { key, item: item as u32 };
        if self.entries.try_push((bin as u32, entry)).is_err() {
            self.is_short = true;
        }
    }
}

/// For each run of consecutive items, what it put into each bin.
pub(crate) struct Bins(Vec<FlatLists<BinEntry>>);

impl Bins {
    /// Lets `fill` put each run of the items `0..items` into any of `bins` bins, in order.
    pub(crate) fn new(
        items: usize,
        bins: usize,
        fill: impl Fn(std::ops::Range<usize>, &mut UnbinnedEntries) + Sync,
    ) -> Result<Self> {
        // Runs grow with the bins, so that their offsets stay a small part of the entries.
        let length = (bins * 16).max(1 << 15);
        let runs = (0..items.div_ceil(length)).into_par_iter().map_init(
            UnbinnedEntries::default,
            |unsorted, run| {
                unsorted.entries.clear();
                fill(run * length..items.min((run + 1) * length), unsorted);
                if unsorted.is_short {
                    return Err(Error::OutOfMemory);
                }
                FlatLists::group(bins, unsorted.entries.iter().copied())
            },
        );
        Ok(Self(runs.collect::<Result<_>>()?))
    }

    /// Replaces `entries` by those of one bin.
    pub(crate) fn read(&self, bin: usize, entries: &mut Vec<BinEntry>) -> Result<()> {
        entries.clear();
        self.0.iter().try_for_each(|run| entries.try_extend_from_slice(run.list(bin)))
    }
}
