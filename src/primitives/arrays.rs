//! Vectors whose allocation can fail, and that lie on huge pages when they are large.
//!
//! Use these for any array that grows with the input, so that running out of memory is an `Err`.
//! Scratch space for one cell or one block needs none of this.

use bytemuck::Zeroable;
use rayon::prelude::*;

use super::huge_pages;
use crate::{Error, Result};

/// The error of an allocation that failed.
#[cold]
pub(crate) fn out_of_memory() -> Error {
    Error::OutOfMemory
}

fn advise<T>(items: &mut Vec<T>) {
    huge_pages::advise(items.as_mut_ptr().cast(), items.capacity() * size_of::<T>());
}

/// Makes room for `additional` more items. The capacity at least doubles if it has to grow.
#[inline]
pub(crate) fn reserve<T>(items: &mut Vec<T>, additional: usize) -> Result<()> {
    #[cold]
    fn grow<T>(items: &mut Vec<T>, additional: usize) -> Result<()> {
        items.try_reserve(additional).map_err(|_| out_of_memory())?;
        advise(items);
        Ok(())
    }
    if additional > items.capacity() - items.len() { grow(items, additional) } else { Ok(()) }
}

/// An empty vector with room for `capacity` items.
pub(crate) fn with_capacity<T>(capacity: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    reserve(&mut items, capacity)?;
    Ok(items)
}

/// `len` zeros. The pages of a large array cost nothing until they are written.
pub(crate) fn zeroed<T: Zeroable>(len: usize) -> Result<Vec<T>> {
    let mut items = bytemuck::allocation::try_zeroed_vec(len).map_err(|()| out_of_memory())?;
    advise(&mut items);
    Ok(items)
}

/// `len` copies of a value, as `vec![value; len]`.
pub(crate) fn filled<T: Clone>(value: T, len: usize) -> Result<Vec<T>> {
    let mut items = with_capacity(len)?;
    items.resize(len, value);
    Ok(items)
}

/// A copy of a slice.
pub(crate) fn copied<T: Clone>(items: &[T]) -> Result<Vec<T>> {
    let mut copy = with_capacity(items.len())?;
    copy.extend_from_slice(items);
    Ok(copy)
}

/// `item(0)`, …, `item(len − 1)`, made in parallel if they are many. Each should be cheap.
pub(crate) fn tabulate<T: Send>(len: usize, item: impl Fn(usize) -> T + Sync) -> Result<Vec<T>> {
    let mut items = with_capacity(len)?;
    super::fill::extend_in_parallel(&mut items, len, len, item);
    Ok(items)
}

/// The items of a parallel iterator of known length, in order.
pub(crate) fn collect_parallel<I: IndexedParallelIterator>(items: I) -> Result<Vec<I::Item>> {
    let mut all = with_capacity(items.len())?;
    items.collect_into_vec(&mut all);
    Ok(all)
}

/// Some vectors, one after another. Each is freed as soon as it is copied.
pub(crate) fn concatenated<T>(mut parts: Vec<Vec<T>>) -> Result<Vec<T>> {
    if parts.len() == 1 {
        return Ok(parts.swap_remove(0));
    }
    let mut all = with_capacity(parts.iter().map(Vec::len).sum())?;
    parts.into_iter().for_each(|mut part| all.append(&mut part));
    Ok(all)
}

/// The values of some results, or the first error.
pub(crate) fn collect_results<T>(results: impl Iterator<Item = Result<T>>) -> Result<Vec<T>> {
    let mut items = with_capacity(results.size_hint().0)?;
    for result in results {
        items.try_push(result?)?;
    }
    Ok(items)
}

/// A stable sort. That of the standard library allocates, and cannot fail.
pub(crate) fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) -> Result<()> {
    const SHORT: usize = 256;
    if items.len() <= SHORT {
        items.sort_by_key(key);
        return Ok(());
    }
    let mut sources = items.iter().map(key).zip(0_usize..).try_vec()?;
    sources.sort_unstable();
    // Each cycle of the permutation is followed once. A place that is done names itself.
    for first in 0..items.len() {
        let mut place = first;
        loop {
            let source = std::mem::replace(&mut sources[place].1, place);
            if source == first {
                break;
            }
            items.swap(place, source);
            place = source;
        }
    }
    Ok(())
}

/// The methods by which a `Vec` grows, with an error in place of an abort.
pub(crate) trait TryGrow<T> {
    fn try_push(&mut self, item: T) -> Result<()>;
    fn try_extend(&mut self, items: impl IntoIterator<Item = T>) -> Result<()>;
    fn try_extend_from_slice(&mut self, items: &[T]) -> Result<()>
    where
        T: Clone;
    fn try_resize(&mut self, len: usize, value: T) -> Result<()>
    where
        T: Clone;
}

impl<T> TryGrow<T> for Vec<T> {
    #[inline]
    fn try_push(&mut self, item: T) -> Result<()> {
        reserve(self, 1)?;
        self.push(item);
        Ok(())
    }

    #[inline]
    fn try_extend(&mut self, items: impl IntoIterator<Item = T>) -> Result<()> {
        let mut items = items.into_iter();
        let (least, most) = items.size_hint();
        reserve(self, least)?;
        if most.is_some_and(|most| most <= self.capacity() - self.len()) {
            self.extend(items);
            return Ok(());
        }
        items.try_for_each(|item| self.try_push(item))
    }

    #[inline]
    fn try_extend_from_slice(&mut self, items: &[T]) -> Result<()>
    where
        T: Clone,
    {
        reserve(self, items.len())?;
        self.extend_from_slice(items);
        Ok(())
    }

    #[inline]
    fn try_resize(&mut self, len: usize, value: T) -> Result<()>
    where
        T: Clone,
    {
        reserve(self, len.saturating_sub(self.len()))?;
        self.resize(len, value);
        Ok(())
    }
}

/// `collect` into a `Vec`, with an error in place of an abort.
pub(crate) trait TryCollect: Iterator + Sized {
    #[inline]
    fn try_vec(self) -> Result<Vec<Self::Item>> {
        let mut items = Vec::new();
        items.try_extend(self)?;
        Ok(items)
    }
}

impl<I: Iterator> TryCollect for I {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_impossible_size_is_an_error() {
        const HUGE: usize = 1 << 58;
        let errors = [
            zeroed::<u64>(HUGE).err(),
            filled(1_u64, HUGE).err(),
            tabulate(HUGE, |i| i).err(),
            (0..HUGE).try_vec().err(),
            vec![0_u64].try_resize(HUGE, 0).err(),
        ];
        for error in errors {
            assert!(error.unwrap().to_string().contains("memory"));
        }
    }

    #[test]
    fn the_sort_is_stable() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut items = Vec::from_iter((0..1000).map(|place| (rng.u8(..20), place)));
        let mut expected = items.clone();
        expected.sort_by_key(|item| item.0);
        sort_by_key(&mut items, |item| item.0).unwrap();
        assert_eq!(items, expected);
    }

    #[test]
    fn they_hold_what_plain_vectors_do() {
        let odd = || (0..200_000_usize).filter(|i| i % 2 == 1);
        assert_eq!(odd().try_vec().unwrap(), Vec::from_iter(odd()));
        assert_eq!(tabulate(100_000, |i| 2 * i + 1).unwrap(), Vec::from_iter(odd()));
        assert_eq!(concatenated(vec![vec![1], vec![], vec![2, 3]]).unwrap(), [1, 2, 3]);
    }
}
