//! Many short lists in one allocation.

use std::ops::Index;

use super::{TryGrow, arrays, counting_sort};
use crate::Result;

/// Lists, numbered from 0, whose items lie one after another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct FlatLists<T> {
    offsets: Vec<usize>,
    items: Vec<T>,
}

impl<T: Copy + Default> FlatLists<T> {
    /// `count` lists from pairs of a list's number and an item, each in the order given. Linear.
    #[inline]
    pub fn group(count: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Result<Self> {
        let mut offsets = arrays::zeroed(count + 1)?;
        let keys = pairs.clone().map(|(list, _)| list as usize);
        let mut places = counting_sort(&mut offsets[1..], keys);
        let mut items = arrays::filled(T::default(), places.total())?;
        pairs.for_each(|(list, item)| items[places.take(list as usize)] = item);
        Ok(Self { offsets, items })
    }
}

impl<T: Copy> FlatLists<T> {
    /// No lists.
    pub fn new() -> Self {
        Self { offsets: vec![0], items: Vec::new() }
    }

    /// Takes out all lists, and keeps their room.
    pub fn clear(&mut self) {
        self.offsets.truncate(1);
        self.items.clear();
    }

    /// Adds a list.
    #[inline]
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) -> Result<()> {
        self.items.try_extend(list)?;
        self.offsets.try_push(self.items.len())
    }

    /// Adds the lists of another.
    pub fn append(&mut self, other: &Self) -> Result<()> {
        let start = self.items.len();
        self.items.try_extend_from_slice(&other.items)?;
        self.offsets.try_extend(other.offsets[1..].iter().map(|end| start + end))
    }

    /// The number of lists.
    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    /// Where each list starts among the items, and where the last ends.
    pub fn offsets(&self) -> &[usize] {
        &self.offsets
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

    #[inline]
    pub fn list(&self, list: usize) -> &[T] {
        &self.items[self.offsets[list]..self.offsets[list + 1]]
    }

    #[inline]
    pub fn list_mut(&mut self, list: usize) -> &mut [T] {
        &mut self.items[self.offsets[list]..self.offsets[list + 1]]
    }
}

impl<T: Copy> Index<u32> for FlatLists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: u32) -> &[T] {
        self.list(list as usize)
    }
}
