//! Sparse vectors.

use std::ptr;

use super::buffer::Transfer;
use super::compressed::{check_pattern, check_values, expand};
use super::input::Input;
use super::{Array, BinaryOp, Buffer, Element, Expression, Result, View};
use crate::sys;

/// A sparse vector of length up to 2⁶⁰.
///
/// ```
/// use topoblas::grb::{self, BinaryOp, Buffer, Vector};
///
/// let dense = Vector::from_dense(Buffer::from_slice(&[1.0, 2.0, 3.0])?)?;
/// let sparse = Vector::from_tuples(3, &[2], &[10.0], BinaryOp::PLUS)?;
/// let product = grb::ewise_multiply(BinaryOp::TIMES, &dense, &sparse).evaluate()?;
/// assert_eq!(*product.into_dense(0.0)?, [0.0, 0.0, 30.0]);
/// # Ok::<(), grb::Error>(())
/// ```
pub type Vector<T> = Array<T, 1>;

impl<T: Element> Vector<T> {
    /// A vector with no entry.
    pub fn new(len: usize) -> Result<Self> {
        Self::empty([len, 1])
    }

    /// The vector with `values[k]` at `indices[k]`. The values of one place are combined in order by
    /// `repeats`. Costs a sort, unless they are sorted.
    pub fn from_tuples(
        len: usize,
        indices: &[usize],
        values: &[T],
        repeats: BinaryOp<T>,
    ) -> Result<Self> {
        Self::build([len, 1], indices, &Buffer::zeroed(indices.len())?, values, repeats)
    }

    /// The vector with this value in every place. It is stored once, so any length will do.
    pub fn filled(len: usize, value: T) -> Result<Self> {
        let mut vector = Self::new(len)?;
        vector.fill_all(value)?;
        Ok(vector)
    }

    /// Takes over an entry for every place, without a copy.
    pub fn from_dense(values: Buffer<T>) -> Result<Self> {
        let len = values.len();
        let mut vector = Self::new(len)?;
        if !vector.handle.library.shares_memory {
            let mut indices = Buffer::zeroed(len)?;
            indices.iter_mut().enumerate().for_each(|(i, index)| *index = i);
            return Self::from_tuples(len, &indices, &values, BinaryOp::SECOND);
        }
        let mut x = Transfer::new(values);
        // SAFETY: there is a value for every place, in a block of this size from the same allocator.
        vector.handle.write(|raw| unsafe {
            sys::GxB_Vector_pack_Full(raw.cast(), x.untyped(), x.bytes, false, ptr::null_mut())
        })?;
        Ok(vector)
    }

    /// Gives up the value of every place, with `missing` where there is no entry. If none is
    /// missing, there is no copy.
    pub fn into_dense(mut self, missing: T) -> Result<Buffer<T>> {
        let len = self.len();
        if !self.handle.library.shares_memory || len == 0 {
            let mut dense = expand(Buffer::from_slice(&[missing])?, len)?;
            self.iter()?.for_each(|(i, value)| dense[i] = value);
            return Ok(dense);
        }
        if self.nnz()? < len {
            let mut dense = Self::filled(len, missing)?;
            let entries = Input::new(&self.handle);
            let copy = Expression::new(Ok(entries.shape()), |target| target.copy(entries));
            dense.update().accumulate(BinaryOp::SECOND).set(copy)?;
            self = dense;
        }
        let mut x = Transfer::<T>::empty();
        // SAFETY: the places are valid. Given none for "iso", the library hands over `len` values.
        unsafe {
            self.handle.write(|raw| {
                sys::GxB_Vector_unpack_Full(
                    raw.cast(),
                    x.untyped(),
                    &mut x.bytes,
                    ptr::null_mut(),
                    ptr::null_mut(),
                )
            })?;
            x.into_buffer(len)
        }
    }

    /// Takes over strictly ascending indices and their values without a copy, after reading the
    /// indices once to check them. A single value may stand for all.
    pub fn from_compressed(len: usize, indices: Buffer<usize>, values: Buffer<T>) -> Result<Self> {
        let count = indices.len();
        check_values(values.len(), count)?;
        check_pattern(len, &[0, count], &indices)?;
        let mut vector = Self::new(len)?;
        if !vector.handle.library.shares_memory {
            return Self::from_tuples(len, &indices, &expand(values, count)?, BinaryOp::SECOND);
        }
        let uniform = values.len() == 1;
        let mut i = Transfer::new(indices);
        let mut x = Transfer::new(values);
        // SAFETY: the arrays were validated, and are blocks of these sizes from the same allocator.
        vector.handle.write(|raw| unsafe {
            sys::GxB_Vector_pack_CSC(
                raw.cast(),
                &mut i.block,
                x.untyped(),
                i.bytes,
                x.bytes,
                uniform,
                count,
                false,
                ptr::null_mut(),
            )
        })?;
        Ok(vector)
    }

    /// Gives up the ascending indices of the entries and a value for each, without a copy.
    pub fn into_compressed(mut self) -> Result<(Buffer<usize>, Buffer<T>)> {
        if !self.handle.library.shares_memory {
            return self.handle.tuples::<T>().map(|(indices, _, values)| (indices, values));
        }
        let mut i = Transfer::<usize>::empty();
        let mut x = Transfer::<T>::empty();
        let mut count = 0;
        // SAFETY: the places are valid. Given none for "iso" and "jumbled", the library hands over
        // `count` sorted indices and as many values.
        unsafe {
            self.handle.write(|raw| {
                let iso = ptr::null_mut();
                let jumbled = ptr::null_mut();
                let descriptor = ptr::null_mut();
                sys::GxB_Vector_unpack_CSC(
                    raw.cast(),
                    &mut i.block,
                    x.untyped(),
                    &mut i.bytes,
                    &mut x.bytes,
                    iso,
                    &mut count,
                    jumbled,
                    descriptor,
                )
            })?;
            Ok((i.into_buffer(count)?, x.into_buffer(count)?))
        }
    }

    /// The number of places, with or without an entry.
    #[allow(clippy::len_without_is_empty, reason = "it could mean no places or no entries")]
    pub fn len(&self) -> usize {
        self.handle.shape()[0]
    }

    /// As a matrix of one column, at no cost.
    pub fn as_column(&self) -> View<'_, T, 2> {
        self.cast().as_column()
    }

    /// As a matrix of one row, at no cost.
    pub fn as_row(&self) -> View<'_, T, 2> {
        self.cast().as_row()
    }

    /// The entry at `i`, by binary search.
    pub fn get(&self, i: usize) -> Result<Option<T>> {
        self.get_at(i, 0)
    }

    /// Sets the entry at `i`. New entries are sorted in by the next read.
    pub fn set(&mut self, i: usize, value: T) -> Result<()> {
        self.set_at(i, 0, value)
    }

    /// Removes the entry at `i`, if there is one.
    pub fn remove(&mut self, i: usize) -> Result<()> {
        self.remove_at(i, 0)
    }

    /// Changes the length, and drops the entries that fall outside.
    pub fn resize(&mut self, len: usize) -> Result<()> {
        self.handle.resize([len, 1])
    }

    /// A copy of every `(index, value)`, ascending.
    pub fn iter(&self) -> Result<impl ExactSizeIterator<Item = (usize, T)> + use<T>> {
        let (indices, _, values) = self.handle.tuples::<T>()?;
        Ok((0..values.len()).map(move |k| (indices[k], values[k])))
    }
}
