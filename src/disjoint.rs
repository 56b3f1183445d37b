//! Disjoint sets that many threads can join at once.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// A partition of `0..len`. The root of a set is its least member, whatever the order of joins.
///
/// A parent is never greater than its child and stays in its set, so a stale read still gives
/// an ancestor, and relaxed atomics suffice.
pub(crate) struct DisjointSets(Vec<AtomicU32>);

impl DisjointSets {
    /// Each of `len` members alone. `len` is below 2³².
    pub(crate) fn new(len: usize) -> Self {
        let mut parents = Vec::with_capacity(len);
        crate::grb::advise_huge_pages(parents.spare_capacity_mut());
        parents.extend((0..len as u32).map(AtomicU32::new));
        Self(parents)
    }

    /// The least member of the set of `member`.
    #[inline]
    pub(crate) fn root(&self, mut member: usize) -> usize {
        loop {
            let parent = self.0[member].load(Relaxed);
            let above = self.0[parent as usize].load(Relaxed);
            if parent == above {
                return parent as usize;
            }
            self.0[member].store(above, Relaxed);
            member = above as usize;
        }
    }

    /// Unites two sets, and says whether they were apart.
    #[inline]
    pub(crate) fn join(&self, mut a: usize, mut b: usize) -> bool {
        loop {
            (a, b) = (self.root(a), self.root(b));
            if a == b {
                return false;
            }
            let (low, high) = (a.min(b) as u32, a.max(b) as u32);
            if self.0[high as usize].compare_exchange(high, low, Relaxed, Relaxed).is_ok() {
                return true;
            }
        }
    }

    /// Brings members and their parents into the cache. These loads overlap, while a join waits
    /// for each in turn, so scattered joins are several times faster after this.
    #[inline]
    pub(crate) fn preload(&self, members: impl Iterator<Item = usize>) {
        let above = |member: usize| self.0[self.0[member].load(Relaxed) as usize].load(Relaxed);
        std::hint::black_box(members.fold(0, |all, member| all ^ above(member)));
    }

    /// Whether `member` is the least of its set.
    #[inline]
    pub(crate) fn is_root(&self, member: usize) -> bool {
        self.0[member].load(Relaxed) as usize == member
    }
}
