//! Disjoint sets that many threads can join at once.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::{TryGrow, arrays};
use crate::Result;

/// A partition of `0..len`, for `len` below 2³². The root of a set is its least member, whatever
/// the order of joins.
///
/// A parent is never greater than its child and stays in its set, so a stale read still gives
/// an ancestor, and relaxed atomics suffice.
#[derive(Default)]
pub(crate) struct DisjointSets(Vec<AtomicU32>);

impl DisjointSets {
    /// Each of `len` members alone.
    pub fn new(len: usize) -> Result<Self> {
        Ok(Self(arrays::tabulate(len, |member| AtomicU32::new(member as u32))?))
    }

    /// [`new`](Self::new) for a few members, such as the facets of one cell.
    pub fn small(len: usize) -> Self {
        let mut sets = Self::default();
        sets.reset(len);
        sets
    }

    /// Starts again with a few members, each alone, in the same memory.
    #[inline]
    pub fn reset(&mut self, len: usize) {
        self.0.clear();
        self.0.extend((0..len as u32).map(AtomicU32::new));
    }

    /// The number of members.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Adds `count` members, each alone, and gives the number of the first.
    pub fn grow(&mut self, count: usize) -> Result<usize> {
        let first = self.len();
        self.0.try_extend((first as u32..(first + count) as u32).map(AtomicU32::new))?;
        Ok(first)
    }

    /// The least member of the set of `member`.
    #[inline]
    pub fn root(&self, mut member: usize) -> usize {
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
    pub fn join(&self, mut a: usize, mut b: usize) -> bool {
        loop {
            a = self.root(a);
            b = self.root(b);
            if a == b {
                return false;
            }
            let low = a.min(b) as u32;
            let high = a.max(b) as u32;
            if self.0[high as usize].compare_exchange(high, low, Relaxed, Relaxed).is_ok() {
                return true;
            }
        }
    }

    /// [`join`](Self::join) for the only thread that has the sets. It needs no locked instruction.
    #[inline]
    pub fn join_mut(&mut self, a: usize, b: usize) -> bool {
        let a = self.root(a);
        let b = self.root(b);
        *self.0[a.max(b)].get_mut() = a.min(b) as u32;
        a != b
    }

    /// Joins a root to the set of `earlier`, which is not greater, without a search. No other thread
    /// may attach or join that root meanwhile.
    #[inline]
    pub fn attach(&self, root: usize, earlier: usize) {
        debug_assert!(earlier <= root);
        self.0[root].store(earlier as u32, Relaxed);
    }

    /// Brings members and their parents into the cache. These loads overlap, while a join waits
    /// for each in turn, so scattered joins are several times faster after this.
    #[inline]
    pub fn preload(&self, members: impl Iterator<Item = usize>) {
        let above = |member: usize| self.0[self.0[member].load(Relaxed) as usize].load(Relaxed);
        std::hint::black_box(members.fold(0, |all, member| all ^ above(member)));
    }

    /// Whether `member` is the least of its set.
    #[inline]
    pub fn is_root(&self, member: usize) -> bool {
        self.0[member].load(Relaxed) as usize == member
    }

    /// The number of the set of each member, written over the parents. `name` is asked for the
    /// number of each root in ascending order.
    pub fn into_labels_with(self, mut name: impl FnMut(usize) -> Result<u32>) -> Result<Vec<u32>> {
        let mut labels: Vec<u32> = self.0.into_iter().map(AtomicU32::into_inner).collect();
        for member in 0..labels.len() {
            let parent = labels[member] as usize;
            labels[member] = if parent == member { name(member)? } else { labels[parent] };
        }
        Ok(labels)
    }

    /// The number of sets, and the set of each member, numbered in the order of their roots.
    pub fn into_labels(self) -> Result<(usize, Vec<u32>)> {
        let mut count = 0;
        let labels = self.into_labels_with(|_| {
            count += 1;
            Ok(count - 1)
        })?;
        Ok((count as usize, labels))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::primitives::parallel;

    #[test]
    fn threads_find_the_sets_that_relabelling_does() {
        let mut rng = fastrand::Rng::with_seed(1);
        let pairs: Vec<[usize; 2]> = (0..400).map(|_| [0; 2].map(|_| rng.usize(..500))).collect();
        let mut least: Vec<usize> = (0..500).collect();
        let mut alone = DisjointSets::small(500);
        for &[a, b] in &pairs {
            let low = least[a].min(least[b]);
            let high = least[a].max(least[b]);
            least.iter_mut().filter(|label| **label == high).for_each(|label| *label = low);
            assert_eq!(alone.join_mut(a, b), low != high);
        }
        let shared = DisjointSets::new(500).unwrap();
        parallel::map(pairs, |[a, b]| shared.join(a, b));
        assert!((0..500).map(|member| shared.root(member)).eq(least));
        assert_eq!(shared.into_labels().unwrap(), alone.into_labels().unwrap());
    }
}
