//! Classes of items, and the forests from which they come.

use std::sync::atomic::AtomicU32;

use rayon::prelude::*;

use crate::{Result, grb};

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
    pub(super) fn by_names(names: &[usize]) -> Self {
        let mut order: Vec<u32> = (0..names.len() as u32).collect();
        order.par_sort_unstable_by_key(|&item| (names[item as usize], item));
        let mut classes = Self { labels: vec![0; names.len()], firsts: Vec::new() };
        for members in order.chunk_by(|&a, &b| names[a as usize] == names[b as usize]) {
            members
                .iter()
                .for_each(|&item| classes.labels[item as usize] = classes.firsts.len() as u32);
            classes.firsts.push(members[0]);
        }
        classes
    }
}

/// A forest in which each item names itself, an earlier item of its class, or `DROPPED`.
///
/// Unlike the crate's `DisjointSets`, it starts from links that are already known.
pub(super) struct Sets(pub(super) Vec<u32>);

impl Sets {
    pub(super) fn root(&mut self, mut i: u32) -> u32 {
        while self.0[i as usize] != i {
            self.0[i as usize] = self.0[self.0[i as usize] as usize];
            i = self.0[i as usize];
        }
        i
    }

    pub(super) fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.root(a), self.root(b));
        self.0[a.max(b) as usize] = a.min(b);
    }

    /// The trees as classes, numbered in the order of their first members.
    pub(super) fn into_partition(self) -> Partition {
        let (mut labels, mut firsts) = (self.0, Vec::new());
        for item in 0..labels.len() {
            let parent = labels[item];
            if parent as usize == item {
                labels[item] = firsts.len() as u32;
                firsts.push(parent);
            } else if parent != DROPPED {
                labels[item] = labels[parent as usize];
            }
        }
        Partition { labels, firsts }
    }
}

/// Parents for threads to fill in, all `DROPPED` at first.
pub(super) fn atomics(count: usize) -> Result<Vec<AtomicU32>> {
    let mut parents = Vec::new();
    grb::reserve(&mut parents, count)?;
    parents.par_extend(
        (0..count).into_par_iter().with_min_len(1 << 16).map(|_| AtomicU32::new(DROPPED)),
    );
    Ok(parents)
}
