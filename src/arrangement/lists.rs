//! Many short lists in one allocation.

use std::ops::Index;

use crate::primitives::DisjointSets;

/// A cell's number, and the sign with which it is taken.
pub(super) type Signed = (u32, i8);

#[derive(Clone)]
pub(super) struct Lists<T> {
    offsets: Vec<usize>,
    items: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    pub fn new() -> Self {
        Self { offsets: vec![0], items: Vec::new() }
    }

    /// `count` lists from pairs of a list's number and an item, each in the order given.
    pub fn group(count: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut offsets = vec![0; count + 2];
        pairs.clone().for_each(|(list, _)| offsets[list as usize + 2] += 1);
        for list in 2..count + 2 {
            offsets[list] += offsets[list - 1];
        }
        let mut items = vec![T::default(); offsets[count + 1]];
        pairs.for_each(|(list, item)| {
            let next = &mut offsets[list as usize + 1];
            items[*next] = item;
            *next += 1;
        });
        offsets.pop();
        Self { offsets, items }
    }

    #[inline]
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.offsets.push(self.items.len());
    }

    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    /// The items of all lists, one list after another.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn iter(&self) -> impl Iterator<Item = &[T]> + Clone {
        self.offsets.windows(2).map(|ends| &self.items[ends[0]..ends[1]])
    }

    /// Every item, after the number of its list.
    pub fn pairs(&self) -> impl Iterator<Item = (u32, T)> + Clone {
        self.iter().zip(0..).flat_map(|(items, list)| items.iter().map(move |&item| (list, item)))
    }

    pub fn list_mut(&mut self, list: usize) -> &mut [T] {
        &mut self.items[self.offsets[list]..self.offsets[list + 1]]
    }
}

impl<T> Index<u32> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: u32) -> &[T] {
        &self.items[self.offsets[list as usize]..self.offsets[list as usize + 1]]
    }
}

/// Sorts the terms of a formal sum, adds up those with one key, and drops the zeros.
pub(super) fn simplify<K: Ord + Copy>(terms: &mut Vec<(K, i32)>) {
    terms.sort_unstable_by_key(|term| term.0);
    terms.dedup_by(|later, first| {
        let same = later.0 == first.0;
        if same {
            first.1 += later.1;
        }
        same
    });
    terms.retain(|term| term.1 != 0);
}

/// A directed edge as its ends in increasing order, and the sign of that order.
pub(super) fn ascending([tail, head]: [u32; 2]) -> ([u32; 2], i32) {
    if tail < head { ([tail, head], 1) } else { ([head, tail], -1) }
}

/// The number of sets among `count` members, and the set of each, numbered by least members.
pub(super) fn classes(sets: &DisjointSets, count: usize) -> (usize, Vec<u32>) {
    let (mut roots, mut classes) = (0, Vec::with_capacity(count));
    for member in 0..count {
        let root = sets.root(member);
        classes.push(if root == member { roots } else { classes[root] });
        roots += u32::from(root == member);
    }
    (roots as usize, classes)
}
