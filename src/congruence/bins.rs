//! Grouping of many items by key: a parallel partition into bins, then a small table for each bin.
//!
//! A bin and its table fit in cache, and each bin lists its items in increasing order, so that the
//! first item of a group is the same for any number of threads.

use rayon::prelude::*;

/// About this many items to a bin keep its table in the first or second cache.
pub(super) const BIN_SIZE: usize = 1 << 13;

/// An item in a bin, with 32 bits of its key.
#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub(super) key: u32,
    pub(super) item: u32,
}

/// What one run of consecutive items put into the bins.
struct Run {
    starts: Vec<u32>,
    entries: Vec<Entry>,
}

/// The entries of a run, before they are sorted by bin.
#[derive(Default)]
pub(super) struct Sink {
    entries: Vec<(u32, Entry)>,
}

impl Sink {
    #[inline(always)]
    pub(super) fn push(&mut self, bin: usize, key: u32, item: usize) {
        self.entries.push((bin as u32, Entry { key, item: item as u32 }));
    }

    /// Empties the sink by a stable counting sort.
    fn drain(&mut self, bins: usize) -> Run {
        let mut starts = vec![0u32; bins + 2];
        for &(bin, _) in &self.entries {
            starts[bin as usize + 2] += 1;
        }
        for bin in 2..bins + 2 {
            starts[bin] += starts[bin - 1];
        }
        let mut entries = vec![Entry::default(); self.entries.len()];
        for (bin, entry) in self.entries.drain(..) {
            let next = &mut starts[bin as usize + 1];
            entries[*next as usize] = entry;
            *next += 1;
        }
        Run { starts, entries }
    }
}

pub(super) struct Bins(Vec<Run>);

impl Bins {
    /// Lets `fill` put each run of the items `0..items` into any of `bins` bins, in order.
    pub(super) fn new(
        items: usize,
        bins: usize,
        fill: impl Fn(std::ops::Range<usize>, &mut Sink) + Sync,
    ) -> Self {
        // Runs grow with the bins, so that their offsets stay a small part of the entries.
        let length = (bins * 16).max(1 << 15);
        let runs =
            (0..items.div_ceil(length)).into_par_iter().map_init(Sink::default, |sink, run| {
                fill(run * length..items.min((run + 1) * length), sink);
                sink.drain(bins)
            });
        Self(runs.collect())
    }

    /// Replaces `entries` by those of one bin.
    pub(super) fn read(&self, bin: usize, entries: &mut Vec<Entry>) {
        entries.clear();
        for run in &self.0 {
            entries.extend_from_slice(
                &run.entries[run.starts[bin] as usize..run.starts[bin + 1] as usize],
            );
        }
    }
}

/// An open hash table from keys to the first value given for them.
#[derive(Default)]
pub(crate) struct Table {
    slots: Vec<Entry>,
}

const FREE: u32 = u32::MAX;

impl Table {
    /// Empties the table, and makes room for `keys` keys.
    pub(crate) fn reset(&mut self, keys: usize) {
        self.slots.clear();
        self.slots.resize(2 * keys + 1, Entry { key: 0, item: FREE });
    }

    /// The earlier value under `key` that `same` accepts, or else `value`, which is then stored.
    #[inline(always)]
    pub(crate) fn first(&mut self, key: u32, value: u32, mut same: impl FnMut(u32) -> bool) -> u32 {
        let mut at = scaled(key, self.slots.len());
        loop {
            let slot = &mut self.slots[at];
            if slot.item == FREE {
                *slot = Entry { key, item: value };
                return value;
            }
            if slot.key == key && same(slot.item) {
                return slot.item;
            }
            at = if at + 1 == self.slots.len() { 0 } else { at + 1 };
        }
    }
}

/// Maps a hash evenly onto `0..range`, by its high bits.
#[inline(always)]
pub(crate) fn scaled(hash: u32, range: usize) -> usize {
    ((u64::from(hash) * range as u64) >> 32) as usize
}

/// Adds a word to a hash. Every bit of the word reaches every bit of the result.
#[inline(always)]
pub(crate) fn mix(hash: u64, word: u64) -> u64 {
    let product = u128::from(hash ^ word ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}
