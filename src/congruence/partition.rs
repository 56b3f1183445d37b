//! Classes of items.

use rayon::prelude::*;

use crate::Result;
use crate::primitives::{DisjointSets, TryCollect, TryGrow, arrays};

/// The label of an item that belongs to no class.
pub(crate) const DROPPED: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub(crate) struct Partition {
    /// The class of each item.
    pub(crate) labels: Vec<u32>,
    /// The first item of each class.
    pub(crate) firsts: Vec<u32>,
}

impl Partition {
    /// The classes of equal names, numbered in the order of the names.
    pub(super) fn by_names(names: &[usize]) -> Result<Self> {
        let mut order = (0..names.len() as u32).try_vec()?;
        order.par_sort_unstable_by_key(|&item| (names[item as usize], item));
        let mut labels = arrays::zeroed(names.len())?;
        let mut firsts = Vec::new();
        for members in order.chunk_by(|&a, &b| names[a as usize] == names[b as usize]) {
            members.iter().for_each(|&item| labels[item as usize] = firsts.len() as u32);
            firsts.try_push(members[0])?;
        }
        Ok(Self { labels, firsts })
    }

    /// The sets as classes, numbered in the order of their first members, but for those whose first
    /// member is not `kept`.
    pub(super) fn of_sets(sets: DisjointSets, kept: impl Fn(usize) -> bool) -> Result<Self> {
        let mut firsts = Vec::new();
        let labels = sets.into_labels_with(|first| {
            if !kept(first) {
                return Ok(DROPPED);
            }
            firsts.try_push(first as u32)?;
            Ok(firsts.len() as u32 - 1)
        })?;
        Ok(Self { labels, firsts })
    }
}
