//! Hashes of integers, and a table that finds the first of equal items.

use super::TryGrow;
use crate::Result;

#[derive(Clone, Copy)]
struct Slot {
    key: u32,
    item: u32,
}

/// An open hash table from keys to the first value given for them.
#[derive(Default)]
pub(crate) struct FirstSeen {
    slots: Vec<Slot>,
}

const FREE: u32 = u32::MAX;

impl FirstSeen {
    /// A table with room for `keys` keys.
    #[cfg(feature = "mpi")]
    pub(crate) fn new(keys: usize) -> Self {
        Self { slots: vec![Slot { key: 0, item: FREE }; 2 * keys + 1] }
    }

    /// Empties the table, and makes room for `keys` keys.
    pub(crate) fn reset(&mut self, keys: usize) -> Result<()> {
        self.slots.clear();
        self.slots.try_resize(2 * keys + 1, Slot { key: 0, item: FREE })
    }

    /// The earlier value under `key` that `same` accepts, or else `value`, which is then stored.
    #[inline(always)]
    pub(crate) fn first(&mut self, key: u32, value: u32, mut same: impl FnMut(u32) -> bool) -> u32 {
        let mut at = scaled(key, self.slots.len());
        loop {
            let slot = &mut self.slots[at];
            if slot.item == FREE {
                *slot = Slot { key, item: value };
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
