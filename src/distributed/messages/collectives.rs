//! Sums, gatherings and trees over the ranks, all made of [`Ranks::exchange`].

use std::ops::Range;

use bytemuck::Pod;

use super::blocks::Blocks;
use super::ranks::Ranks;
use crate::Result;
use crate::primitives::hashing::{mix, scaled};

impl Ranks {
    /// An empty list for each rank.
    pub(crate) fn empty_lists<T>(&self) -> Vec<Vec<T>> {
        (0..self.size()).map(|_| Vec::new()).collect()
    }

    /// The items of every rank, one rank after another. For small lists.
    pub(crate) fn concat<T: Pod>(&self, items: &[T]) -> Result<Vec<T>> {
        Ok(self.exchange(vec![items.to_vec(); self.size()])?.concat())
    }

    /// The value of each rank.
    pub(crate) fn each<T: Pod>(&self, value: T) -> Result<Vec<T>> {
        self.concat(&[value])
    }

    pub(crate) fn sum(&self, value: u64) -> Result<u64> {
        Ok(self.each(value)?.into_iter().sum())
    }

    pub(crate) fn max<T: Pod + Ord>(&self, value: T) -> Result<T> {
        Ok(self.each(value)?.into_iter().fold(value, T::max))
    }

    /// Whether the value is true on any rank.
    pub fn any(&self, value: bool) -> Result<bool> {
        self.together(|| Ok(self.max(u8::from(value))? == 1))
    }

    /// Waits until every rank has come this far without failing.
    pub fn barrier(&self) -> Result<()> {
        self.any(false).map(drop)
    }

    /// The first text that any rank has.
    pub(crate) fn first_text(&self, text: Option<String>) -> Result<Option<String>> {
        let texts = self.exchange(vec![text.unwrap_or_default().into_bytes(); self.size()])?;
        Ok(texts
            .iter()
            .find(|text| !text.is_empty())
            .map(|text| String::from_utf8_lossy(text).into_owned()))
    }

    /// The sum of each rank's count.
    pub(crate) fn total(&self, count: usize) -> Result<usize> {
        Ok(self.sum(count as u64)? as usize)
    }

    /// Consecutive ranges of numbers, with `count` of them for this rank.
    pub(crate) fn blocks(&self, count: usize) -> Result<Blocks> {
        Ok(Blocks::of_lengths(&self.each(count as u64)?))
    }

    /// `0..total` in nearly equal ranges.
    pub(crate) fn even_blocks(&self, total: u64) -> Blocks {
        Blocks::even(total, self.size())
    }

    /// The *home* of a key: the rank that keeps whatever has it. Keys spread evenly, whatever their
    /// pattern.
    pub(crate) fn home(&self) -> impl Fn(u64) -> usize + use<> {
        let size = self.size();
        move |key| scaled(mix(mix(0, key), 1) as u32, size)
    }

    /// Merges the ranks' values in pairs, in ⌈log₂ P⌉ rounds, and gives the result on rank 0.
    ///
    /// `merge` gets the value of some consecutive ranks, the packed value of those that follow, and
    /// the range of both together.
    pub(crate) fn merge_up_a_tree<T>(
        &self,
        value: T,
        pack: impl Fn(T) -> Result<Vec<u64>>,
        merge: impl Fn(T, Vec<u64>, Range<usize>) -> Result<T>,
    ) -> Result<Option<T>> {
        let rank = self.rank();
        let mut value = Some(value);
        for step in (0..).map(|round| 1 << round).take_while(|&step| step < self.size()) {
            let mut outgoing = self.empty_lists();
            if let Some(value) = value.take_if(|_| rank & step != 0) {
                outgoing[rank - step] = pack(value)?;
            }
            let mut incoming = self.exchange(outgoing)?;
            if let Some(own) = value.take_if(|_| rank + step < self.size()) {
                let group = rank..self.size().min(rank + 2 * step);
                value = Some(merge(own, incoming.swap_remove(rank + step), group)?);
            }
        }
        Ok(value)
    }
}
